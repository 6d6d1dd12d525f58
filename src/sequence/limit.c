/* The manual's column: what a check expects. */
#include "src/sequence/compiler.h"

#include "src/text/units.h"

#include <ctype.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <zlib.h>

#define SHORT_OHMS 2.0
#define OPEN_OHMS 1e6

enum { WORD_BYTES_MAX = 64, DECODE_STEP = 256, DECODE_TRIES_MAX = 1 << 16 };

Limit limit_exactly(uint32_t bits, const char *text) {
    return (Limit){.kind = LIMIT_BITS, .bits = bits, .mask = UINT32_MAX, .text = text};
}

Limit limit_level(Seen seen) {
    return limit_exactly(seen, seen == SEEN_LOW ? "0" : seen == SEEN_HIGH ? "1" : "z");
}

Limit limit_driven(void) {
    return (Limit){.kind = LIMIT_DRIVEN, .text = "driven"};
}

/* The next number and its unit as one word in ASCII. */
static bool read_word(Line *line, const char *what, const char *unit, char word[WORD_BYTES_MAX]) {
    const Token *token = line_measure(line, what, unit);
    return token && (units_to_ascii(token->text, word, WORD_BYTES_MAX) || line_fail(line, token, "this is too long"));
}

static bool value_of(const Line *line, const Token *place, const char *word, const char *unit, double *value) {
    return units_parse(word, unit, value, line->problem) || line_blame(line, place);
}

static void set_range(Compiler *compiler, Statement *check, double low, double high, double scale, const char *first,
                      const char *second) {
    char *text = pool_keep(&compiler->sequence->pool, mem_printf("%s%s%s", first, *second ? " " : "", second));
    for (char *comma = text; (comma = strchr(comma, ',')) != NULL;) {
        *comma = '.';
    }
    check->limit = (Limit){.kind = LIMIT_RANGE, .low = low, .high = high, .text = text};
    check->request.rough_value = scale;
}

static bool read_bound(Compiler *compiler, Line *line, bool above, const char *unit, Statement *check) {
    const Token *place = line_peek(line);
    char word[WORD_BYTES_MAX];
    double bound = 0;
    if (!read_word(line, "a value", unit, word) || !value_of(line, place, word, unit, &bound)) {
        return false;
    }
    set_range(compiler, check, above ? bound : -INFINITY, above ? INFINITY : bound, bound, above ? "above" : "below",
              word);
    return true;
}

static bool read_range(Compiler *compiler, const Line *line, const Token *place, const char *word, const char *unit,
                       Statement *check) {
    const char *right = strstr(word, "..") + 2;
    const size_t length = (size_t)(right - 2 - word);
    const char *suffix = right + strspn(right, "0123456789.,+-");
    /* In 0.5..2us the unit is that of both ends. */
    const bool shared = strspn(word, "0123456789.,+-") >= length && !strpbrk(suffix, "0123456789");
    char left[2 * WORD_BYTES_MAX];
    snprintf(left, sizeof left, "%.*s%s", (int)length, word, shared ? suffix : "");
    double low = 0;
    double high = 0;
    if (!value_of(line, place, right, unit, &high) || !value_of(line, place, left, unit, &low)) {
        return false;
    }
    set_range(compiler, check, low, high, low / 2 + high / 2, word, "");
    return low <= high || line_fail(line, place, "the range from %s to %s runs backwards", left, right);
}

static bool read_tolerance(Line *line, const char *unit, double nominal, char word[WORD_BYTES_MAX], double *margin) {
    (void)(line_accept(line, "\u00B1") || line_accept(line, "+-") || line_accept(line, "+/-"));
    const Token *place = line_peek(line);
    if (!read_word(line, "a tolerance, such as 2%", unit, word)) {
        return false;
    }
    const size_t sign = !strncmp(word, "+-", 2) ? 2 : !strncmp(word, "+/-", 3) ? 3 : 0;
    memmove(word, word + sign, strlen(word + sign) + 1);
    if (!strchr(word, '%')) {
        return value_of(line, place, word, unit, margin) &&
               (*margin >= 0 || line_fail(line, place, "a tolerance cannot be negative"));
    }
    if (!units_parse_percent(word, margin, line->problem)) {
        return line_blame(line, place);
    }
    *margin *= fabs(nominal);
    return nominal != 0 || line_fail(line, place, "%s of nothing is nothing: give a bound, such as below 0.1V", word);
}

bool limit_numeric(Compiler *compiler, Line *line, const char *unit, Statement *check) {
    if (line_accept(line, "below") || line_accept(line, "above")) {
        return read_bound(compiler, line, token_is(line_last(line), "above"), unit, check);
    }
    if (!strcmp(unit, "ohm") && line_accept(line, "short")) {
        set_range(compiler, check, -INFINITY, SHORT_OHMS, SHORT_OHMS, "short", "");
        return true;
    }
    if (!strcmp(unit, "ohm") && line_accept(line, "open")) {
        set_range(compiler, check, OPEN_OHMS, INFINITY, OPEN_OHMS, "open", "");
        return true;
    }
    const Token *place = line_peek(line);
    if (place && !place->quoted && isalpha((unsigned char)*place->text)) {
        return line_choice(line, strcmp(unit, "ohm") ? "VALUE below above" : "VALUE below above short open",
                           &(uint32_t){0}) &&
               line_fail(line, place, "put a number here");
    }
    char word[WORD_BYTES_MAX];
    char tolerance[WORD_BYTES_MAX] = "";
    double nominal = 0;
    double margin = 0;
    if (!read_word(line, "a value and a tolerance, a range or a bound", unit, word)) {
        return false;
    }
    if (strstr(word, "..")) {
        return read_range(compiler, line, place, word, unit, check);
    }
    const bool exact = !*unit && line_find(line, "within as from in") == line->at;
    if (!value_of(line, place, word, unit, &nominal) ||
        (!exact && !read_tolerance(line, unit, nominal, tolerance, &margin))) {
        return false;
    }
    set_range(compiler, check, nominal - margin, nominal + margin, nominal, word, tolerance);
    return true;
}

bool limit_percent(Compiler *compiler, Line *line, Statement *check) {
    static const char WHAT[] = "a range such as 45%..55%";
    const Token *word = line_word(line, WHAT);
    const char *dots = word ? strstr(word->text, "..") : NULL;
    if (!dots) {
        return word && line_fail(line, word, "a duty cycle's limit is %s", WHAT);
    }
    double low = 0;
    double high = 0;
    const char *first = compiler_printf(compiler, "%.*s%s", (int)(dots - word->text), word->text,
                                        dots > word->text && dots[-1] == '%' ? "" : "%");
    if (!units_parse_percent(first, &low, line->problem) || !units_parse_percent(dots + 2, &high, line->problem)) {
        return line_blame(line, word);
    }
    set_range(compiler, check, 100 * low, 100 * high, 50 * (low + high), word->text, "");
    return low <= high || line_fail(line, word, "the range from %s to %s runs backwards", first, dots + 2);
}

bool limit_bits(Compiler *compiler, Line *line, uint32_t width, Statement *check) {
    const uint32_t all = width < 32 ? (1U << width) - 1 : UINT32_MAX;
    Limit *limit = &check->limit;
    *limit = (Limit){.kind = LIMIT_BITS, .mask = all};
    if (!line_integer(line, "the value expected", all, &limit->bits)) {
        return false;
    }
    const char *value = line_last(line)->text;
    const bool masked = line_accept(line, "mask");
    if (masked && !line_integer(line, "the bits to compare", all, &limit->mask)) {
        return false;
    }
    if (check->request.quantity == QUANTITY_BYTE) {
        limit->text = compiler_printf(compiler, masked ? "$%02X mask $%02X" : "$%02X", limit->bits, limit->mask);
    } else {
        limit->text = compiler_printf(compiler, masked ? "%s mask %s" : "%s", value, line_last(line)->text);
    }
    limit->bits &= limit->mask;
    return limit->mask || line_fail(line, line_last(line), "with a mask of 0 the check could never fail");
}

/* Copies the image's bytes that lie in the block. True if they fill it, or are the whole image. */
static bool lay_out(const Image *image, uint32_t first, uint8_t *bytes, size_t length) {
    size_t inside = 0;
    size_t outside = 0;
    memset(bytes, 0xFF, length);
    for (size_t i = 0; i < image->count; i++) {
        for (size_t j = 0; j < image->blocks[i].length; j++) {
            const size_t at = image->blocks[i].address + j - first;
            if (at < length) {
                bytes[at] = image->blocks[i].bytes[j];
            }
            inside += at < length;
            outside += at >= length;
        }
    }
    return inside >= length || !outside;
}

static bool crc_of_file(Compiler *compiler, const Line *line, const Token *name, Request *request, uint32_t *crc) {
    const size_t length = (size_t)request->last_address - request->address + 1;
    if (!line_spend(line, length / 32)) {
        return false;
    }
    /* The request keeps the file's bytes, to stand for any that I/O hides. */
    Pool *pool = &compiler->sequence->pool;
    uint8_t *bytes = pool_keep(pool, mem_zeroed(length, 1));
    struct ImageBlock *block = pool_keep(pool, mem_zeroed(1, sizeof *block));
    *block = (struct ImageBlock){request->address, bytes, length};
    request->image = pool_keep(pool, mem_copy(&(Image){block, 1}, sizeof(Image)));
    const uint32_t addresses[] = {NONE, request->address};
    bool readable = false;
    bool fits = false;
    for (size_t i = 0; i < COUNT(addresses) && !fits; i++) {
        Image image = {0};
        readable = operand_image(line, name, compiler->board, addresses[i], &image);
        fits = readable && lay_out(&image, request->address, bytes, length);
        image_free(&image);
    }
    *crc = (uint32_t)crc32(0, bytes, (uInt)length);
    return fits || (readable && line_fail(line, name, "\"%s\" neither fills the block nor fits in it", name->text));
}

bool limit_crc(Compiler *compiler, Line *line, Statement *check) {
    uint32_t crc = 0;
    const bool ok = line_at_quoted(line) ? crc_of_file(compiler, line, &line->tokens[line->at++], &check->request, &crc)
                                         : line_integer(line, "a CRC-32, or a file's name in quotes", UINT32_MAX, &crc);
    check->limit = limit_exactly(crc, compiler_printf(compiler, "$%08X", crc));
    return ok;
}

typedef struct {
    uint32_t first, last;
    const Token *place;
} Span;

static int compare_spans(const void *a, const void *b) {
    const uint32_t x = ((const Span *)a)->first;
    const uint32_t y = ((const Span *)b)->first;
    return (x > y) - (x < y);
}

static size_t merge_spans(Span *spans, size_t count) {
    size_t kept = 0;
    qsort(spans, count, sizeof *spans, compare_spans);
    for (size_t i = 0; i < count; i++) {
        if (!kept || spans[i].first > spans[kept - 1].last + 1) {
            spans[kept++] = spans[i];
        } else if (spans[i].last > spans[kept - 1].last) {
            spans[kept - 1].last = spans[i].last;
        }
    }
    return kept;
}

static const char decode_words[] = "over every writing within as from in";

static bool read_decode_clauses(Compiler *compiler, Line *line, Request *request) {
    request->last_address = 0xFFFF;
    bool ok = compiler_needs_bus(compiler, line);
    for (size_t before = 0; ok && before != line->at;) {
        before = line->at;
        if (line_accept(line, "over")) {
            ok = compiler_span(compiler, line, request);
        } else if (line_accept(line, "every")) {
            ok = line_integer(line, "a number of addresses", compiler_last_address(compiler), &request->address_step) &&
                 (request->address_step || line_fail(line, line_last(line), "the step cannot be 0"));
        } else if (line_accept(line, "writing")) {
            request->decode_writes = true;
        }
    }
    return ok && (line_find(line, decode_words) == line->at || line_end(line, decode_words));
}

/* The first of the spans that does not start and end on a step, or NULL. */
static const Span *misaligned(const Span *spans, size_t count, uint32_t origin, uint32_t step) {
    for (size_t i = 0; i < count; i++) {
        if ((spans[i].first - origin) % step || (spans[i].last + 1 - origin) % step) {
            return &spans[i];
        }
    }
    return NULL;
}

/* `spans` has room for one more. */
static bool choose_step(const Line *line, Span *spans, size_t count, Request *request) {
    spans[count++] = (Span){request->address, request->last_address, line->tokens};
    for (size_t i = 0; i < count; i++) {
        if (spans[i].first < request->address || spans[i].last > request->last_address) {
            return line_fail(line, spans[i].place, "$%04X..$%04X lies outside the addresses tried, $%04X..$%04X",
                             spans[i].first, spans[i].last, request->address, request->last_address);
        }
    }
    if (!request->address_step) {
        for (request->address_step = DECODE_STEP; misaligned(spans, count, 0, request->address_step);) {
            request->address_step /= 2;
        }
    }
    const Span *bad = misaligned(spans, count, request->address, request->address_step);
    if (bad) {
        return line_fail(line, bad->place, "$%04X..$%04X does not start and end on a step of \"every %u\"", bad->first,
                         bad->last, request->address_step);
    }
    return (request->last_address - request->address) / request->address_step < DECODE_TRIES_MAX ||
           line_fail(line, line->tokens, "this would try more than the limit of %d addresses", DECODE_TRIES_MAX);
}

bool limit_decodes(Compiler *compiler, Line *line, bool expecting, Statement *check) {
    Span *spans = pool_keep(line->scratch, mem_zeroed(line->count + 1, sizeof *spans));
    size_t count = 0;
    for (bool more = expecting && !line_accept(line, "none"); more; count++) {
        spans[count].place = line_peek(line);
        if (!line_span(line, compiler_last_address(compiler), &spans[count].first, &spans[count].last)) {
            return false;
        }
        more = line_peek(line) && !isalpha((unsigned char)*line_peek(line)->text);
    }
    count = merge_spans(spans, count);
    if (!read_decode_clauses(compiler, line, &check->request) || !choose_step(line, spans, count, &check->request)) {
        return false;
    }
    char text[READING_TEXT_MAX] = "none";
    for (size_t i = 0, used = 0; i < count; i++) {
        used += (size_t)snprintf(text + used, sizeof text - used, "%s$%04X..$%04X", i ? " " : "", spans[i].first,
                                 spans[i].last);
        if (used >= sizeof text) {
            return line_fail(line, spans[i].place, "one check holds %zu ranges at most: split it with \"over\"", i);
        }
    }
    if (expecting) {
        check->request.awaited = pool_string(&compiler->sequence->pool, text);
        check->request.awaited_length = strlen(text);
        check->limit = (Limit){.kind = LIMIT_TEXT, .text = check->request.awaited};
    }
    return true;
}
