/* expect, measure, adjust and ask. */
#include "src/sequence/compiler.h"

#include "src/text/text.h"

#include <stdio.h>
#include <string.h>

#define BAUD_MIN 1.0
#define BAUD_MAX 10e6

typedef struct {
    Compiler *compiler;
    Line *line;
    bool expecting; /* Otherwise there is no limit to read. */
    Statement statement;
    Request *request;
} Check;

/* How long `count longest` watches, unless `within` says otherwise. */
#define LONGEST_CYCLE_WINDOW MS(100)

static bool add_point(Check *check) {
    return operand_point(check->line, check->compiler->circuit, &check->request->points[check->request->point_count++]);
}

static bool read_edge(Line *line, bool *rising) {
    uint32_t choice = 0;
    const bool ok = line_choice(line, "falling rising", &choice);
    *rising = choice == 1;
    return ok;
}

static bool read_numeric(Check *check) {
    return !check->expecting ||
           limit_numeric(check->compiler, check->line, quantity_unit(check->request->quantity), &check->statement);
}

static bool read_second_point(Check *check) {
    return add_point(check) && read_numeric(check);
}

static bool is_point(const Check *check, const Token *token) {
    return circuit_find_point(check->compiler->circuit, token->text) != NONE;
}

static bool read_count(Check *check) {
    const Token *next = line_peek(check->line);
    check->request->longest_cycle = next && !is_point(check, next) && line_accept(check->line, "longest");
    check->request->window = check->request->longest_cycle ? LONGEST_CYCLE_WINDOW : 0;
    return read_second_point(check);
}

static bool read_level(Check *check) {
    static const Seen levels[] = {SEEN_LOW, SEEN_HIGH, SEEN_FLOATING, SEEN_LOW, SEEN_HIGH};
    uint32_t choice = 0;
    if (check->expecting && !line_choice(check->line, "0 1 z low high", &choice)) {
        return false;
    }
    check->statement.limit = check->expecting ? limit_level(levels[choice]) : (Limit){0};
    return true;
}

static bool read_pulsing(Check *check) {
    check->statement.limit = check->expecting ? limit_exactly(SEEN_PULSING, "pulsing") : (Limit){0};
    return true;
}

static bool read_steady(Check *check) {
    check->statement.limit = check->expecting ? (Limit){.kind = LIMIT_STEADY, .text = "steady"} : (Limit){0};
    return true;
}

static bool read_driven(Check *check) {
    check->statement.limit = check->expecting ? limit_driven() : (Limit){0};
    return true;
}

static bool read_duty(Check *check) {
    return operand_polarity(check->line, &check->request->pulse_high) &&
           (!check->expecting || limit_percent(check->compiler, check->line, &check->statement));
}

static bool read_bits(Check *check) {
    return !check->expecting ||
           limit_bits(check->compiler, check->line, check->request->point_count, &check->statement);
}

static bool read_width(Check *check) {
    return operand_polarity(check->line, &check->request->pulse_high) && read_numeric(check);
}

static bool read_delay(Check *check) {
    return read_edge(check->line, &check->request->rising[0]) && add_point(check) &&
           read_edge(check->line, &check->request->rising[1]) && read_numeric(check);
}

static bool read_contains(Check *check) {
    Request *request = check->request;
    if (!check->expecting) {
        request->awaited = "";
        return true;
    }
    if (!compiler_text(check->compiler, check->line, "the text expected", &request->awaited,
                       &request->awaited_length)) {
        return false;
    }
    if (request->awaited_length >= READING_TEXT_MAX) {
        return line_fail(check->line, line_last(check->line), "a check can look for %d bytes at most",
                         READING_TEXT_MAX - 1);
    }
    char escaped[4 * READING_TEXT_MAX];
    text_escape(request->awaited, request->awaited_length, escaped, sizeof escaped);
    check->statement.limit = (Limit){.kind = LIMIT_CONTAINS, .text = compiler_printf(check->compiler, "%s", escaped)};
    return true;
}

static bool read_baud(Check *check) {
    const Token *place = line_peek(check->line);
    double *baud = &check->request->baud;
    return line_value(check->line, "a baud rate", "baud", baud) &&
           ((*baud >= BAUD_MIN && *baud <= BAUD_MAX) ||
            line_fail(check->line, place, "a baud rate must be from %.0f to %.0f", BAUD_MIN, BAUD_MAX));
}

static bool read_serial(Check *check) {
    const Token *frame = read_baud(check) ? line_word(check->line, "a frame, such as 8N1") : NULL;
    if (!frame) {
        return false;
    }
    if (!frame_parse(frame->text, &check->request->frame)) {
        return line_fail(check->line, frame, "\"%s\" is not a frame, such as 8N1 or 7E2", frame->text);
    }
    check->request->mark_high = !line_accept(check->line, "inverted");
    return read_contains(check);
}

static bool read_tape(Check *check) {
    return read_baud(check) && read_contains(check);
}

static bool read_signature(Check *check) {
    static const char *const leads[] = {"clock", "start", "stop"};
    Line *line = check->line;
    if (check->expecting) {
        const Token *word = line_word(line, "a signature, such as UUUU");
        uint16_t signature = 0;
        char text[5];
        if (!word) {
            return false;
        }
        if (!signature_parse(word->text, &signature)) {
            return line_fail(line, word, "\"%s\" is not a signature: four of 0 to 9, A, C, F, H, P and U", word->text);
        }
        signature_format(signature, text);
        check->statement.limit = limit_exactly(signature, compiler_printf(check->compiler, "%s", text));
    }
    for (size_t i = 0; i < COUNT(leads); i++) {
        if (!line_choice(line, leads[i], &(uint32_t){0}) || !add_point(check) ||
            !read_edge(line, &check->request->rising[i + 1])) {
            return false;
        }
    }
    return true;
}

static bool read_byte(Check *check) {
    return !check->expecting || limit_bits(check->compiler, check->line, 8, &check->statement);
}

static bool read_crc(Check *check) {
    return !check->expecting || limit_crc(check->compiler, check->line, &check->statement);
}

static bool read_memory(Check *check) {
    check->statement.limit = check->expecting ? limit_exactly(0, "good") : (Limit){0};
    return true;
}

static bool read_decodes(Check *check) {
    return operand_polarity(check->line, &check->request->select_high) &&
           limit_decodes(check->compiler, check->line, check->expecting, &check->statement);
}

static bool read_console(Check *check) {
    return compiler_needs_console(check->compiler, check->line) && read_contains(check);
}

static bool read_shows(Check *check) {
    if (!compiler_part_word(check->compiler, check->line, false, check->request)) {
        return false;
    }
    return !check->expecting || line_at_quoted(check->line)
               ? read_contains(check)
               : limit_bits(check->compiler, check->line, 32, &check->statement);
}

/* What stands before the quantity. */
typedef enum { EACH_POINT, ALL_POINTS, AN_ADDRESS, A_BLOCK, A_PART, NOTHING } Subject;

static const struct Measure {
    Keyword keyword;
    Quantity quantity;
    Subject subject;
    bool (*read)(Check *check);
} measures[] = {
    {{"level", "POINT... level 0|1|z [for TIME]", "a steady level"}, QUANTITY_LEVEL, EACH_POINT, read_level},
    {{"pulsing", "POINT... pulsing", "activity"}, QUANTITY_PULSING, EACH_POINT, read_pulsing},
    {{"steady", "POINT... steady [for TIME]", "no activity"}, QUANTITY_PULSING, EACH_POINT, read_steady},
    {{"driven", "POINT... driven", "low, high or pulsing, but not floating"}, QUANTITY_LEVEL, EACH_POINT, read_driven},
    {{"bits", "POINT... bits VALUE [mask BITS]", "levels as a number, lowest bit first"},
     QUANTITY_BITS,
     ALL_POINTS,
     read_bits},
    {{"voltage", "POINT voltage 5V 5%", "against 0 V"}, QUANTITY_VOLTAGE, EACH_POINT, read_numeric},
    {{"resistance", "POINT resistance POINT above 10ohm|short|open", "with the power off"},
     QUANTITY_RESISTANCE,
     EACH_POINT,
     read_second_point},
    {{"frequency", "POINT frequency 1MHz 2%", "the mean over whole cycles"},
     QUANTITY_FREQUENCY,
     EACH_POINT,
     read_numeric},
    {{"period", "POINT period 20ms 1%", "the mean over whole cycles"}, QUANTITY_PERIOD, EACH_POINT, read_numeric},
    {{"width", "POINT width low|high 250ns 10%", "the median pulse"}, QUANTITY_WIDTH, EACH_POINT, read_width},
    {{"duty", "POINT duty low|high 45%..55%", "the share of the time at that level"},
     QUANTITY_DUTY,
     EACH_POINT,
     read_duty},
    {{"delay", "POINT delay rising|falling POINT rising|falling 50ns..90ns",
      "from an edge to the next at another point"},
     QUANTITY_DELAY,
     EACH_POINT,
     read_delay},
    {{"count", "POINT count [longest] POINT 312", "its cycles in one cycle of another point"},
     QUANTITY_COUNT,
     EACH_POINT,
     read_count},
    {{"serial", "POINT serial 9600 8N1 [inverted] \"TEXT\"", "decoded serial data"},
     QUANTITY_SERIAL,
     EACH_POINT,
     read_serial},
    {{"tape", "POINT tape 300 \"TEXT\"", "decoded Kansas City audio"}, QUANTITY_TAPE, EACH_POINT, read_tape},
    {{"signature", "POINT signature UUUU clock POINT EDGE start POINT EDGE stop POINT EDGE", "an HP signature"},
     QUANTITY_SIGNATURE,
     EACH_POINT,
     read_signature},
    {{"byte", "$ADDR byte $VALUE [mask $BITS]", "a bus read"}, QUANTITY_BYTE, AN_ADDRESS, read_byte},
    {{"crc", "$FIRST..$LAST crc $VALUE|\"FILE\"", "the CRC-32 of a block"}, QUANTITY_CRC, A_BLOCK, read_crc},
    {{"memory", "$FIRST..$LAST memory", "a march test, which overwrites the block"},
     QUANTITY_MEMORY,
     A_BLOCK,
     read_memory},
    {{"decodes", "POINT decodes low|high RANGE...|none [over RANGE] [every N] [writing]",
      "the addresses that select it"},
     QUANTITY_DECODE,
     EACH_POINT,
     read_decodes},
    {{"console", "console \"TEXT\"", "what comes back at the serial console"}, QUANTITY_CONSOLE, NOTHING, read_console},
    {{"shows", "REF shows WHAT VALUE|\"TEXT\"", "a display, a lamp or a screen"}, QUANTITY_SHOWS, A_PART, read_shows},
};

const Keyword *sequence_quantity(size_t index) {
    return index < COUNT(measures) ? &measures[index].keyword : NULL;
}

static const struct Measure *measure_named(const Token *token) {
    for (size_t i = 0; i < COUNT(measures); i++) {
        if (token_is(token, measures[i].keyword.word)) {
            return &measures[i];
        }
    }
    return NULL;
}

/* The quantity's position, or the line's end. A net may be called TAPE or COUNT, so in a list of points a word that is
 * both is a point if another quantity follows with only points between. */
static size_t find_measure(const Check *check) {
    const Line *line = check->line;
    size_t found = line->count;
    for (size_t at = line->at + 1; at < line->count; at++) {
        const Token *token = &line->tokens[at];
        const struct Measure *measure = measure_named(token);
        found = measure && measure->subject != NOTHING ? at : found;
        if (found < line->count && !is_point(check, token) && !strstr(token->text, "..")) {
            break;
        }
    }
    const struct Measure *first = measure_named(line_peek(line));
    return found == line->count && first && first->subject == NOTHING ? line->at : found;
}

static bool no_measure(const Check *check) {
    Line *line = check->line;
    if (!line_peek(line)) {
        return line_wants(line, "a point, an address or \"console\"");
    }
    if (measure_named(line_peek(line)) && !is_point(check, line_peek(line))) {
        return line_fail(line, line_peek(line), "what to measure comes first: %s",
                         measure_named(line_peek(line))->keyword.usage);
    }
    const bool alone = line->at + 1 == line->count || line->tokens[line->at + 1].quoted;
    line->at += !alone || is_point(check, line_peek(line)) || *line_peek(line)->text == '$';
    while (line_peek(line) && (is_point(check, line_peek(line)) || strchr(line_peek(line)->text, '.'))) {
        line->at++;
    }
    Suggestion suggestion = suggest_start(line_peek(line) ? line_peek(line)->text : "");
    for (size_t i = 0; i < COUNT(measures); i++) {
        suggest_offer(&suggestion, measures[i].keyword.word);
    }
    line_wants(line, "a quantity, such as level, frequency or byte");
    return suggest_finish(&suggestion, line->problem);
}

static bool read_all_points(Check *check, size_t end) {
    Line *line = check->line;
    char label[256] = "";
    for (size_t at = line->at; at < end; at++) {
        const size_t used = strlen(label);
        snprintf(label + used, sizeof label - used, "%s%s", used ? " " : "", line->tokens[at].text);
    }
    Operands points;
    if (!operand_points(line, end, check->compiler->circuit, &points)) {
        return false;
    }
    if (points.count > REQUEST_POINTS_MAX) {
        return line_fail(line, &points.words[REQUEST_POINTS_MAX], "\"bits\" takes %d points at most",
                         REQUEST_POINTS_MAX);
    }
    memcpy(check->request->points, points.items, points.count * sizeof(Point));
    check->request->point_count = (uint32_t)points.count;
    check->statement.label = compiler_printf(check->compiler, "%s", label);
    return true;
}

/* Leaves `each` empty unless there is one check a point. */
static bool read_subject(Check *check, Subject subject, size_t end, Operands *each) {
    Compiler *compiler = check->compiler;
    Request *request = check->request;
    bool ok = true;
    switch (subject) {
    case EACH_POINT: request->point_count = 1; return operand_points(check->line, end, compiler->circuit, each);
    case ALL_POINTS: return read_all_points(check, end);
    case AN_ADDRESS:
        ok = compiler_address(compiler, check->line, &request->address);
        check->statement.label = compiler_printf(compiler, "$%04X", request->address);
        break;
    case A_BLOCK:
        ok = compiler_span(compiler, check->line, request);
        check->statement.label = compiler_printf(compiler, "$%04X..$%04X", request->address, request->last_address);
        break;
    case A_PART:
        ok = operand_part(check->line, compiler->circuit, &request->part);
        check->statement.label = compiler_printf(compiler, "%s", line_last(check->line)->text);
        break;
    case NOTHING: check->statement.label = "console"; break;
    }
    return ok && (check->line->at == end || line_end(check->line, NULL));
}

/* Records know a check by its text, and it is the same check wherever its figure comes from. */
static bool read_from(Compiler *compiler, Line *line, Statement *check) {
    Line before = *line;
    before.count = line->at - 1;
    check->limit.origin_declared = true;
    bool ok = compiler_origin(line, &check->limit.origin);
    if (ok && check->limit.origin != ORIGIN_DESIGN && line_accept(line, "however")) {
        check->limit.however_wired = true;
        ok = line_choice(line, "wired", &(uint32_t){0});
    }
    check->text = line_peek(line) ? NULL : pool_keep(&compiler->sequence->pool, line_text(&before));
    return ok;
}

static bool read_any_order(Check *check) {
    Line *line = check->line;
    const Token *start = line_last(line);
    const Limit *limit = &check->statement.limit;
    const uint32_t bits = limit->bits & limit->mask;
    const uint32_t all = (1U << check->request->point_count) - 1;
    if (check->request->quantity == QUANTITY_BITS && ((limit->mask & all) != all || (bits != 0 && bits != all))) {
        return line_fail(line, start, "\"in any order\" needs the same level on every pin, with no mask");
    }
    check->statement.any_order = true;
    return line_choice(line, "any", &(uint32_t){0}) && line_choice(line, "order", &(uint32_t){0});
}

/* A level's `window` is how long it must hold, so the time that it has to arrive in is a wait before the check. */
static bool read_endings(Check *check) {
    Line *line = check->line;
    const bool holds = check->request->quantity == QUANTITY_LEVEL || check->statement.limit.kind == LIMIT_STEADY;
    Request wait = {.action = ACTION_WAIT};
    bool ok = true;
    while (ok && line_peek(line)) {
        if (line_accept(line, "as")) {
            ok = line_prose(line, "a note", &check->compiler->sequence->pool, &check->statement.note);
        } else if (line_accept(line, "within")) {
            ok = line_time(line, holds ? &wait.duration : &check->request->window);
        } else if (line_accept(line, "for")) {
            ok = line_time(line, &check->request->window);
        } else if (line_accept(line, "in")) {
            ok = read_any_order(check);
        } else if (line_accept(line, "from")) {
            ok = read_from(check->compiler, line, &check->statement);
        } else if (!check->expecting) {
            return line_fail(line, line_peek(line), "\"measure\" takes no limit; did you mean \"expect\"?");
        } else {
            return line_end(line, "within as for from in mask");
        }
    }
    return ok && (!wait.duration || compiler_request(check->compiler, line, wait));
}

static Origin presumed_origin(const Compiler *compiler) {
    if (compiler->sequence->ours) {
        return ORIGIN_DESIGN;
    }
    return compiler->loose ? ORIGIN_USER : ORIGIN_MANUAL;
}

bool check_emit(Compiler *compiler, const Line *line, Statement check) {
    if (!check.limit.origin_declared) {
        check.limit.origin_declared = compiler->step_origin.declared;
        check.limit.origin = compiler->step_origin.declared ? compiler->step_origin.origin : presumed_origin(compiler);
    }
    check.request.action = ACTION_MEASURE;
    check.request.limit_text = check.limit.kind == LIMIT_NONE ? NULL : check.limit.text;
    return compiler_emit(compiler, line, check);
}

static bool read_check(Compiler *compiler, Line *line, bool expecting, Statement statement) {
    Check check = {compiler, line, expecting, statement, &check.statement.request};
    const size_t at = find_measure(&check);
    const struct Measure *measure = at < line->count ? measure_named(&line->tokens[at]) : NULL;
    if (!measure) {
        return no_measure(&check);
    }
    Operands each = {0};
    check.request->quantity = measure->quantity;
    if (!read_subject(&check, measure->subject, at, &each)) {
        return false;
    }
    line->at++;
    if (!measure->read(&check) || !read_endings(&check)) {
        return false;
    }
    if (statement.kind == STATEMENT_ADJUST && each.count > 1) {
        return line_fail(line, &each.words[1], "\"adjust\" watches one point");
    }
    bool ok = each.count || check_emit(compiler, line, check.statement);
    for (size_t i = 0; ok && i < each.count; i++) {
        check.request->points[0] = each.items[i];
        check.statement.label = pool_string(&compiler->sequence->pool, each.words[i].text);
        ok = check_emit(compiler, line, check.statement);
    }
    return ok;
}

static bool read_expect(Compiler *compiler, Line *line) {
    return read_check(compiler, line, token_is(line->tokens, "expect"), (Statement){0});
}

static bool read_adjust(Compiler *compiler, Line *line) {
    Statement statement = {.kind = STATEMENT_ADJUST};
    return operand_trimpot(line, compiler->circuit, &statement.a) && line_choice(line, "until", &(uint32_t){0}) &&
           read_check(compiler, line, true, statement);
}

static bool read_ask(Compiler *compiler, Line *line) {
    Pool *pool = &compiler->sequence->pool;
    Statement check = {.request.quantity = QUANTITY_ANSWER, .limit = limit_exactly(1, "yes"), .label = "operator"};
    if (!line_prose(line, "the question", pool, &check.request.question)) {
        return false;
    }
    return (!line_accept(line, "as") || line_prose(line, "a note", pool, &check.note)) &&
           (!line_accept(line, "from") || read_from(compiler, line, &check)) && check_emit(compiler, line, check);
}

const Form check_forms[] = {
    {{"expect", "expect WHAT QUANTITY LIMIT [within TIME] [as \"NOTE\"] [from ORIGIN]", "measures, and compares"},
     read_expect},
    {{"measure", "measure WHAT QUANTITY [within TIME]", "measures, and only shows"}, read_expect},
    {{"adjust", "adjust REF until POINT QUANTITY LIMIT", "a check with a live meter, while a trimpot is turned"},
     read_adjust},
    {{"ask", "ask \"QUESTION\"", "the operator of a real board must answer yes"}, read_ask},
    {{"table", "table drive POINT... expect POINT...", "a truth table: rows of 0, 1, z and x follow, up to `end`"},
     table_begin},
    {{0}, NULL},
};
