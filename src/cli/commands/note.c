#include "src/board/library.h"
#include "src/board/names.h"
#include "src/cli/command.h"
#include "src/record/entries.h"
#include "src/record/file.h"
#include "src/record/saved_runs.h"
#include "src/report/summary.h"

#include <stdlib.h>
#include <string.h>

static const Flag flags_note[] = {{"--replaced", "REF", "this part was replaced after the run"},
                                  {"--repaired", "TEXT", "this other work was done on the board after the run"},
                                  {0}};

/* The part as its board spells it; or as typed, if that board is no longer at hand. free() it. */
static char *find_part(const json_t *saved, const char *ref, Problem *problem) {
    Board *board = library_board(record_text(saved, "path"), NULL);
    board = board ? board : library_board(record_text(saved, "board"), NULL);
    uint32_t part = NONE;
    char *found = !board                                           ? mem_string(ref)
                  : name_part(board->circuit, ref, &part, problem) ? mem_string(board->circuit->parts[part].ref)
                                                                   : NULL;
    board_free(board);
    return found;
}

static ExitStatus add_note(const json_t *saved, const char *text, const char *ref, bool repair) {
    Problem problem;
    const char *path = record_text(saved, "file");
    char *part = ref ? find_part(saved, ref, &problem) : NULL;
    if ((ref && !part) || !record_file_may_add_to(path, &problem)) {
        free(part);
        return status_with_problem(STATUS_USAGE, &problem);
    }
    json_t *entry =
        entry_new("note", record_text(saved, "run"), repair ? entry_of_repair(text) : entry_of_note(text, part));
    RecordFile *record_file = record_file_new(path, true);
    record_file_queue(record_file, entry);
    const bool written = record_file_flush(record_file, &problem);
    record_file_free(record_file);
    json_decref(entry);
    free(part);
    return written ? STATUS_PASSED : status_with_problem(STATUS_INCOMPLETE, &problem);
}

static ExitStatus run(const Arguments *arguments) {
    Problem problem = {.text = "boardwalk note: give the note in quotes, --replaced REF or --repaired TEXT"};
    const char *text = arguments->words.count > 1 ? arguments->words.items[1] : "";
    json_t *heads = text[0] || arguments->flag_count ? saved_runs_find(arguments->words.items[0], &problem) : NULL;
    if (!heads) {
        return status_with_problem(STATUS_USAGE, &problem);
    }
    const json_t *head = json_array_get(heads, json_array_size(heads) - 1);
    const bool alone = text[0] && !arguments_value(arguments, "--replaced");
    ExitStatus status = alone ? add_note(head, text, NULL, false) : STATUS_PASSED;
    for (size_t i = 0; status == STATUS_PASSED && i < arguments->flag_count; i++) {
        const struct GivenFlag *given = &arguments->flags[i];
        status = strcmp(given->flag->name, "--repaired") == 0 ? add_note(head, given->value, NULL, true)
                                                              : add_note(head, text, given->value, false);
    }
    json_t *saved = status == STATUS_PASSED ? saved_runs_load(head, RECORD_BRIEF, NULL) : NULL;
    if (saved) {
        summary_print_line(stdout, saved);
        summary_print_notes(stdout, saved);
    }
    json_decref(saved);
    json_decref(heads);
    return status;
}

const Command command_note = {.name = "note",
                              .usage = "RUN [TEXT]",
                              .summary = "add a note, or a repair, to a saved run",
                              .order = 122,
                              .min_words = 1,
                              .max_words = 2,
                              .flags = {flags_note},
                              .run = run};
