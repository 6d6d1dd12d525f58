#include "src/run/instruments/bench_file.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "emu/circuit/catalog.h"
#include "probes/common/leads.h"
#include "src/board/operands.h"
#include "src/board/script.h"
#include "src/run/instruments/config.h"
#include "src/text/save.h"
#include "src/text/text.h"

#define STATEMENT_WORDS "bench board probe clip confirm"

enum { WORD_BENCH, WORD_BOARD, WORD_PROBE, WORD_CLIP, WORD_CONFIRM };
enum { VERSION = 1 };

typedef struct {
    const Board *board;
    BenchFile *bench_file;
    bool has_version, has_board;
} Reader;

char *bench_file_default_path(const Board *board) {
    return config_path(board->name, "bench");
}

static const char *place_of(BenchFile *bench_file, const Line *line, const Token *token) {
    return pool_keep(&bench_file->pool, mem_printf("%s:%u:%u", line->path, token->line, token->column));
}

static bool read_version(Reader *reader, Line *line) {
    uint32_t version = 0;
    reader->has_version = line_integer(line, "the file's version", UINT32_MAX, &version);
    return reader->has_version &&
           (version == VERSION ||
            line_fail(line, line_last(line), "this Boardwalk reads bench files of version %d, not %u", VERSION,
                      version));
}

static bool read_board(Reader *reader, Line *line) {
    const Token *name = line_word(line, "the board's name");
    reader->has_board = true;
    return name && (strcasecmp(name->text, reader->board->name) == 0 ||
                    line_fail(line, name, "this bench file is for %s, not for %s", name->text, reader->board->name));
}

static bool read_probe(BenchFile *bench_file, Line *line) {
    const Token *spec = line_quoted(line, "a --probe value in quotes");
    if (spec) {
        *APPEND(bench_file->probes, bench_file->probe_count) =
            (struct BenchFileProbe){pool_string(&bench_file->pool, spec->text), place_of(bench_file, line, spec)};
    }
    return spec != NULL;
}

static bool read_clip(const Reader *reader, Line *line) {
    BenchFile *bench_file = reader->bench_file;
    if (bench_file->probe_count == 0) {
        return line_fail(line, line_last(line), "a clip comes after the `probe` line of its instrument");
    }
    const Token *lead = line_word(line, "a lead's name");
    Point point = NONE;
    if (!lead || !operand_point(line, reader->board->circuit, &point)) {
        return false;
    }
    *APPEND(bench_file->clips, bench_file->clip_count) =
        (struct BenchFileClip){bench_file->probe_count - 1, pool_string(&bench_file->pool, lead->text), point,
                               place_of(bench_file, line, lead)};
    return true;
}

static bool read_confirm(const Reader *reader, Line *line) {
    BenchFile *bench_file = reader->bench_file;
    if (line_accept(line, "all")) {
        *APPEND(bench_file->confirmed, bench_file->confirmed_count) = NONE;
        return true;
    }
    Operands points;
    if (!operand_points(line, line->count, reader->board->circuit, &points)) {
        return false;
    }
    for (size_t i = 0; i < points.count; i++) {
        *APPEND(bench_file->confirmed, bench_file->confirmed_count) = points.items[i];
    }
    return true;
}

static bool read_arguments(Reader *reader, Line *line, uint32_t word) {
    if (word != WORD_BENCH && !reader->has_version) {
        return line_fail(line, line_last(line), "a bench file starts with `bench %d`", VERSION);
    }
    if (word != WORD_BENCH && word != WORD_BOARD && !reader->has_board) {
        return line_fail(line, line_last(line), "`board %s` must come before this", reader->board->name);
    }
    switch (word) {
    case WORD_BENCH: return read_version(reader, line);
    case WORD_BOARD: return read_board(reader, line);
    case WORD_PROBE: return read_probe(reader->bench_file, line);
    case WORD_CLIP: return read_clip(reader, line);
    default: return read_confirm(reader, line);
    }
}

static bool read_statement(void *context, Line *line, const Condition *when) {
    uint32_t word = 0;
    if (when->count > 0) {
        return line_fail(line, line_peek(line), "a bench file has no `if`");
    }
    return line_choice(line, STATEMENT_WORDS, &word) && read_arguments(context, line, word) && line_end(line, NULL);
}

static bool is_statement(const char *word) {
    return words_find(STATEMENT_WORDS, word) != NONE;
}

bool bench_file_read(const Board *board, const char *path, BenchFile *bench_file, Problem *problem) {
    *bench_file = (BenchFile){0};
    char *text = text_read(path, SOURCE_BYTES_MAX, problem);
    if (!text) {
        return false;
    }
    Reader reader = {.board = board, .bench_file = bench_file};
    Script *script = script_open(path, text, &(LexOptions){.header = "bench", .is_statement = is_statement}, problem);
    const bool read = script && script_run(script, &(Language){.context = &reader,
                                                               .circuit = board->circuit,
                                                               .statement = read_statement,
                                                               .block = ""});
    if (script) {
        script_close(script);
    }
    free(text);
    return read &&
           (reader.has_board || problem_set(problem, "%s:1:1: a bench file starts with `bench %d` and `board %s`", path,
                                            VERSION, board->name));
}

void bench_file_free(BenchFile *bench_file) {
    free(bench_file->probes);
    free(bench_file->clips);
    free(bench_file->confirmed);
    pool_free(&bench_file->pool);
    *bench_file = (BenchFile){0};
}

static void write_instrument(FILE *file, const Circuit *circuit, const Instrument *instrument) {
    fputs("\nprobe \"", file);
    for (const char *at = instrument->spec; *at; at++) {
        if ((unsigned char)*at < ' ') {
            fprintf(file, "\\x%02X", *at);
        } else {
            fprintf(file, "%s%c", strchr("\"\\{", *at) ? "\\" : "", *at);
        }
    }
    fputs("\"\n", file);
    const Leads *leads = instrument->probe ? instrument->probe->leads : NULL;
    for (uint32_t i = 0; leads && i < leads->count; i++) {
        if (leads->items[i].place != NONE) {
            fprintf(file, "  clip %s %s\n", leads->items[i].name, circuit_point_label(circuit, leads->items[i].place));
        }
    }
}

static void write_bench_file(FILE *file, const void *context) {
    const Bench *bench = context;
    const Board *board = bench_board(bench);
    fprintf(file, "bench %d\nboard %s\n", VERSION, board->name);
    if (bench_is_confirmed(bench, NONE)) {
        fputs("confirm all\n", file);
    }
    for (uint32_t pin = 0; !bench_is_confirmed(bench, NONE) && pin < board->circuit->pin_count; pin++) {
        if (bench_is_confirmed(bench, pin)) {
            fprintf(file, "confirm %s\n", board->circuit->pins[pin].label);
        }
    }
    const Instrument *instrument;
    for (size_t i = 0; (instrument = bench_instrument(bench, i)); i++) {
        if (instrument->spec) {
            write_instrument(file, board->circuit, instrument);
        }
    }
}

bool bench_file_save(const Bench *bench, const char *path, Problem *problem) {
    save_make_folders(path);
    return save_file(path, write_bench_file, bench, problem);
}
