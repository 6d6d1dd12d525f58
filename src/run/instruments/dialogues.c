#include "src/run/instruments/dialogues.h"

#include <dirent.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "emu/circuit/catalog.h"
#include "src/board/names.h"
#include "src/board/operands.h"
#include "src/board/script.h"
#include "src/text/text.h"

#define EXTENSION ".monitor"
/* In the order of PhraseKind. */
#define PHRASE_WORDS "wake read-start read-next read-end write-start write-next write-end go"
#define STATEMENT_WORDS PHRASE_WORDS " monitor needs code uses signature echo bootstrap by-hand"

enum {
    WORD_MONITOR = PHRASE_COUNT,
    WORD_NEEDS,
    WORD_CODE,
    WORD_USES,
    WORD_SIGNATURE,
    WORD_ECHO,
    WORD_BOOTSTRAP,
    WORD_BY_HAND
};
enum { ADDRESS_MAX = 0xFFFF };

typedef struct {
    const Board *board;
    Dialogue *dialogue;
} Reader;

static bool read_text(Line *line, const char *what, char *text, size_t capacity) {
    const Token *token = line_quoted(line, what);
    if (!token) {
        return false;
    }
    if (token->length >= capacity || strlen(token->text) != token->length) {
        return line_fail(line, token, "%s is at most %zu characters, and none is \\x00", what, capacity - 1);
    }
    memcpy(text, token->text, token->length + 1);
    return true;
}

static bool read_exchange(Line *line, PhraseKind kind, Phrase *phrase) {
    if (phrase->count == PHRASE_EXCHANGES_MAX) {
        return line_fail(line, line_last(line), "there are more than %d of these lines", PHRASE_EXCHANGES_MAX);
    }
    Exchange *exchange = &phrase->exchanges[phrase->count++];
    if (!read_text(line, "the text to type", exchange->typed, sizeof exchange->typed)) {
        return false;
    }
    if (kind != PHRASE_WRITE_NEXT && strstr(exchange->typed, DIALOGUE_BYTE)) {
        return line_fail(line, line_last(line), "only write-next has a " DIALOGUE_BYTE " to type");
    }
    exchange->loose = line_accept(line, "ends") || kind == PHRASE_WAKE;
    if (!read_text(line, "the reply", exchange->reply, sizeof exchange->reply)) {
        return false;
    }
    return !exchange->loose || !strstr(exchange->reply, DIALOGUE_BYTE) ||
           line_fail(line, line_last(line), "a reply that only ends what comes cannot hold a " DIALOGUE_BYTE);
}

static bool read_area(Line *line, bool readable, Dialogue *dialogue) {
    if (dialogue->area_count == DIALOGUE_AREAS_MAX) {
        return line_fail(line, line_last(line), "there are more than %d code and uses lines", DIALOGUE_AREAS_MAX);
    }
    Area *area = &dialogue->areas[dialogue->area_count++];
    *area = (Area){.mask = ADDRESS_MAX, .readable = readable};
    return line_span(line, ADDRESS_MAX, &area->first, &area->last) &&
           (!line_accept(line, "mask") || line_integer(line, "a mask", ADDRESS_MAX, &area->mask));
}

static bool read_signature(Line *line, Dialogue *dialogue) {
    if (!line_integer(line, "an address", ADDRESS_MAX, &dialogue->signature_address)) {
        return false;
    }
    dialogue->signature_length = 0;
    do {
        uint32_t byte = 0;
        if (!line_integer(line, "a byte", UINT8_MAX, &byte)) {
            return false;
        }
        dialogue->signature[dialogue->signature_length++] = (uint8_t)byte;
    } while (line_peek(line) && dialogue->signature_length < SIGNATURE_BYTES_MAX);
    return true;
}

static bool read_image(Line *line, const Board *board, Image *image) {
    const Token *name = line_quoted(line, "a file's name");
    image_free(image);
    return name && operand_image(line, name, board, NONE, image);
}

static bool read_bootstrap(Line *line, const Board *board, Dialogue *dialogue) {
    const Circuit *circuit = board->circuit;
    uint32_t unused = 0;
    if (!line_span(line, ADDRESS_MAX, &dialogue->bootstrap.first, &dialogue->bootstrap.last) ||
        !read_image(line, board, &dialogue->bootstrap.monitor) || !line_choice(line, "rom", &unused) ||
        !operand_part(line, circuit, &dialogue->bootstrap.rom) || !line_choice(line, "set", &unused)) {
        return false;
    }
    const Token *option = line_word(line, "a switch");
    const Token *value = option ? line_word(line, "its value") : NULL;
    if (!value) {
        return false;
    }
    if (!name_option(circuit, option->text, value->text, &dialogue->bootstrap.option, &dialogue->bootstrap.value,
                     line->problem)) {
        return line_blame(line, option);
    }
    return circuit->options[dialogue->bootstrap.option].live ||
           line_fail(line, option, "%s is not a switch, so moving it would lose what was loaded", option->text);
}

static bool read_arguments(const Reader *reader, Line *line, uint32_t word) {
    Dialogue *dialogue = reader->dialogue;
    switch (word) {
    case WORD_MONITOR: return read_text(line, "the monitor's title", dialogue->title, sizeof dialogue->title);
    case WORD_BY_HAND: dialogue->by_hand = true; return true;
    case WORD_NEEDS: return operand_condition(line, reader->board->circuit, &dialogue->needs);
    case WORD_CODE:
    case WORD_USES: return read_area(line, word == WORD_CODE, dialogue);
    case WORD_SIGNATURE: return read_signature(line, dialogue);
    case WORD_ECHO: return read_image(line, reader->board, &dialogue->echo);
    case WORD_BOOTSTRAP: return read_bootstrap(line, reader->board, dialogue);
    default: return read_exchange(line, (PhraseKind)word, &dialogue->phrases[word]);
    }
}

static bool read_statement(void *context, Line *line, const Condition *when) {
    uint32_t word = 0;
    if (when->count > 0) {
        return line_fail(line, line_peek(line), "a monitor's file has no `if`; write `needs`, or a second file");
    }
    return line_choice(line, STATEMENT_WORDS, &word) && read_arguments(context, line, word) && line_end(line, NULL);
}

static bool is_statement(const char *word) {
    return words_find(STATEMENT_WORDS, word) != NONE;
}

static bool phrase_has(const Phrase *phrase, const char *mark, bool typed) {
    for (size_t i = 0; i < phrase->count; i++) {
        if (strstr(typed ? phrase->exchanges[i].typed : phrase->exchanges[i].reply, mark)) {
            return true;
        }
    }
    return false;
}

/* What a dialogue lacks, or NULL. */
static const char *lack_of(const Dialogue *dialogue) {
    const Phrase *phrases = dialogue->phrases;
    const struct {
        bool present;
        const char *what;
    } needs[] = {
        {dialogue->title[0] != '\0', "`monitor \"TITLE\"` line"},
        {phrases[PHRASE_WAKE].count > 0, "`wake` line"},
        {phrase_has(&phrases[PHRASE_READ_START], DIALOGUE_ADDRESS, true), "`read-start` that types the <address>"},
        {phrase_has(&phrases[PHRASE_READ_START], DIALOGUE_BYTE, false), "`read-start` whose reply has the <byte>"},
        {dialogue->by_hand || phrase_has(&phrases[PHRASE_READ_NEXT], DIALOGUE_BYTE, false),
         "`read-next` whose reply has the <byte>"},
        {phrase_has(&phrases[PHRASE_WRITE_START], DIALOGUE_ADDRESS, true), "`write-start` that types the <address>"},
        {phrase_has(&phrases[PHRASE_WRITE_NEXT], DIALOGUE_BYTE, true), "`write-next` that types the <byte>"},
        {dialogue->echo.count == 0 || phrases[PHRASE_GO].count > 0, "`go` line to start its echo program with"},
    };
    for (size_t i = 0; i < COUNT(needs); i++) {
        if (!needs[i].present) {
            return needs[i].what;
        }
    }
    return NULL;
}

bool dialogues_read(const Board *board, const char *path, Dialogues *dialogues, Problem *problem) {
    char *text = text_read(path, SOURCE_BYTES_MAX, problem);
    if (!text) {
        return false;
    }
    Reader reader = {board, APPEND(dialogues->items, dialogues->count)};
    Script *script = script_open(path, text, &(LexOptions){.header = "monitor", .is_statement = is_statement}, problem);
    const Language language = {.context = &reader,
                               .circuit = board->circuit,
                               .statement = read_statement,
                               .block = "",
                               .board_name = board->name};
    const bool read = script && script_run(script, &language);
    if (script) {
        script_close(script);
    }
    free(text);
    const char *lack = read ? lack_of(reader.dialogue) : NULL;
    return lack ? problem_set(problem, "%s:1:1: the file has no %s", path, lack) : read;
}

static int is_dialogue(const struct dirent *entry) {
    const char *dot = strrchr(entry->d_name, '.');
    return entry->d_name[0] != '.' && dot && strcasecmp(dot, EXTENSION) == 0;
}

bool dialogues_find(const Board *board, const char *name, Dialogues *dialogues, Problem *problem) {
    if (name && strpbrk(name, "/.")) {
        return dialogues_read(board, name, dialogues, problem);
    }
    const char *slash = board->path ? strrchr(board->path, '/') : NULL;
    char *folder = slash ? mem_printf("%.*s", (int)(slash - board->path + 1), board->path) : mem_string("./");
    struct dirent **entries = NULL;
    const int count = board->path && board->path[0] ? scandir(folder, &entries, is_dialogue, alphasort) : 0;
    Suggestion suggestion = suggest_start(name ? name : "");
    bool good = true;
    for (int i = 0; i < count; i++) {
        char *path = mem_printf("%s%s", folder, entries[i]->d_name);
        *strrchr(entries[i]->d_name, '.') = '\0';
        suggest_offer(&suggestion, entries[i]->d_name);
        if (good && (!name || strcasecmp(name, entries[i]->d_name) == 0)) {
            good = dialogues_read(board, path, dialogues, problem);
        }
        free(path);
        free(entries[i]);
    }
    free(entries);
    if (good && name && dialogues->count == 0) {
        problem_set(problem, "there is no %s" EXTENSION " in %s", name, folder);
        good = suggest_finish(&suggestion, problem);
    }
    free(folder);
    return good;
}
