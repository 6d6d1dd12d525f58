#include "src/run/instruments/kit_file.h"

#include <stdlib.h>
#include <unistd.h>

#include "src/board/script.h"
#include "src/run/instruments/config.h"
#include "src/text/save.h"
#include "src/text/text.h"

enum { VERSION = 1 };

typedef struct {
    Kit kit;
    bool has_version, has_list;
} Reader;

static char *kit_path(void) {
    return config_path("operator", "kit");
}

static bool read_version(Reader *reader, Line *line) {
    uint32_t version = 0;
    if (!line_accept(line, "kit")) {
        return line_fail(line, line_peek(line), "a kit file starts with `kit %d`", VERSION);
    }
    reader->has_version = line_integer(line, "the file's version", UINT32_MAX, &version);
    return reader->has_version &&
           (version == VERSION ||
            line_fail(line, line_last(line), "this Boardwalk reads kit files of version %d, not %u", VERSION, version));
}

static bool read_list(Reader *reader, Line *line) {
    reader->has_list = line_accept(line, "owns") || line_wants(line, "`owns` and a list of instruments");
    while (reader->has_list && line_peek(line)) {
        const Token *word = line_word(line, "an instrument");
        Kit one = 0;
        if (!word || (!kit_parse(word->text, &one, line->problem) && !line_blame(line, word))) {
            return false;
        }
        reader->kit |= one;
    }
    return reader->has_list;
}

static bool read_statement(void *context, Line *line, const Condition *when) {
    Reader *reader = context;
    if (when->count > 0) {
        return line_fail(line, line_peek(line), "a kit file has no `if`");
    }
    return (reader->has_version ? read_list(reader, line) : read_version(reader, line)) && line_end(line, NULL);
}

static bool read_file(const char *path, Reader *reader, Problem *problem) {
    char *text = text_read(path, SOURCE_BYTES_MAX, problem);
    Script *script = text ? script_open(path, text, &(LexOptions){.header = "kit"}, problem) : NULL;
    const bool read =
        script && script_run(script, &(Language){.context = reader, .statement = read_statement, .block = ""});
    if (script) {
        script_close(script);
    }
    free(text);
    return read && (reader->has_list ||
                    problem_set(problem, "%s:1:1: a kit file has the lines `kit %d` and `owns LIST`", path, VERSION));
}

bool kit_recall(Kit *kit, Problem *problem) {
    char *path = kit_path();
    Reader reader = {0};
    Problem why = {0};
    const bool read = access(path, F_OK) == 0 && read_file(path, &reader, &why);
    free(path);
    *kit = read ? reader.kit : *kit;
    if (problem) {
        *problem = why;
    }
    return read;
}

static void write_kit(FILE *file, const void *kit) {
    fprintf(file, "kit %d\nowns", VERSION);
    for (KitInstrument i = 0; i < KIT_INSTRUMENTS; i++) {
        if (signal_high(*(const Kit *)kit, i)) {
            fprintf(file, " %s", kit_word(i));
        }
    }
    fputc('\n', file);
}

bool kit_remember(Kit kit, Problem *problem) {
    char *path = kit_path();
    save_make_folders(path);
    const bool saved = save_file(path, write_kit, &kit, problem);
    free(path);
    return saved;
}

char *kit_spec(Kit kit) {
    Problem list = {0};
    for (KitInstrument i = 0; i < KIT_INSTRUMENTS; i++) {
        if (signal_high(kit, i)) {
            problem_set(&list, "%s%s%s", list.text, list.text[0] ? "," : "", kit_word(i));
        }
    }
    return mem_printf("operator:%s", kit ? list.text : "hands");
}
