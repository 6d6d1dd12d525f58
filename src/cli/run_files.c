#include "src/cli/run_files.h"

#include "src/board/names.h"
#include "src/record/saved_runs.h"
#include "src/report/markup.h"
#include "src/report/report.h"
#include "src/text/save.h"

#include <errno.h>
#include <libgen.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define HTML_FLAG                                                                                                      \
    { "--html", "FILE", "write a report as one printable page" }
#define JUNIT_FLAG                                                                                                     \
    { "--junit", "FILE", "write the steps as JUnit XML" }

const Flag flags_pages[] = {HTML_FLAG, JUNIT_FLAG, {0}};
const Flag flags_record[] = {{"--unit", "NAME", "the unit's name in the records, such as its serial number"},
                             {"--record", "FILE", "add the run to this record, in place of the data folder"},
                             {"--note", "TEXT", "put a note in the record"},
                             {"--replaced", "REF", "note that this part was replaced before the run"},
                             {"--repaired", "TEXT", "note other work on the board before the run, such as a joint"},
                             {"--reference", "RUN", "hold the readings to those of this known-good unit or record"},
                             HTML_FLAG,
                             JUNIT_FLAG,
                             {0}};

static const struct {
    const char *flag;
    void (*write)(FILE *out, const void *run);
} pages[] = {{"--html", html_write}, {"--junit", junit_write}};

bool run_files_may_write(const char *path, Problem *problem) {
    char *copy = mem_string(path);
    const bool writable = access(access(path, F_OK) == 0 ? path : dirname(copy), W_OK) == 0 ||
                          problem_set(problem, "%s cannot be written: %s", path, strerror(errno));
    free(copy);
    return writable && record_may_be_replaced(path, problem);
}

static bool check_flags(const Arguments *arguments, const Session *session, Problem *problem) {
    const char *record = arguments_value(arguments, "--record");
    for (size_t i = 0; i < COUNT(pages); i++) {
        const char *path = arguments_value(arguments, pages[i].flag);
        if (path && record && strcmp(path, record) == 0) {
            return problem_set(problem, "%s and --record name the same file", pages[i].flag);
        }
        if (path && !run_files_may_write(path, problem)) {
            return false;
        }
    }
    for (size_t i = 0; i < arguments->flag_count; i++) {
        uint32_t part = NONE;
        if (strcmp(arguments->flags[i].flag->name, "--replaced") == 0 &&
            !name_part(session->board->circuit, arguments->flags[i].value, &part, problem)) {
            return problem_prefix(problem, "--replaced: ");
        }
    }
    return true;
}

static bool take_reference(RecordWriter *writer, const char *name, const Session *session, Problem *problem) {
    if (!session->unit) {
        return problem_set(problem, "--reference needs a unit under test: add --probe");
    }
    json_t *known = saved_runs_open(name, problem);
    return (known && record_writer_refer_to(writer, known, problem)) ||
           problem_prefix(problem, "--reference %s: ", name);
}

static void take_notes(RecordWriter *writer, const Arguments *arguments, const Circuit *circuit) {
    for (const struct GivenFlag *given = arguments->flags; given && given < arguments->flags + arguments->flag_count;
         given++) {
        if (strcmp(given->flag->name, "--note") == 0) {
            record_writer_note(writer, given->value, NULL);
        } else if (strcmp(given->flag->name, "--repaired") == 0) {
            record_writer_repair(writer, given->value);
        } else if (strcmp(given->flag->name, "--replaced") == 0) {
            record_writer_note(writer, "", circuit->parts[circuit_find_part(circuit, given->value)].ref);
        }
    }
}

ExitStatus run_files_start(RunFiles *files, const Arguments *arguments, const char *command, const Session *session,
                           const Sequences *sequences) {
    const RecordSpec wanted = {command, arguments_value(arguments, "--record"), arguments_value(arguments, "--unit"),
                               arguments_value(arguments, "--soak")};
    const char *reference = arguments_value(arguments, "--reference");
    Problem problem;
    *files = (RunFiles){.arguments = arguments};
    RecordWriter *writer = check_flags(arguments, session, &problem)
                               ? record_writer_open(&wanted, session, &arguments->spec, &problem)
                               : NULL;
    if (!writer || (reference && !take_reference(writer, reference, session, &problem))) {
        record_writer_free(writer);
        return status_with_problem(STATUS_USAGE, &problem);
    }
    if (record_writer_warning(writer)[0]) {
        report_printf(stderr, "%s\n", record_writer_warning(writer));
    }
    for (size_t i = 0; sequences && i < sequences->count; i++) {
        record_writer_plan(writer, sequences->items[i]);
    }
    take_notes(writer, arguments, session->board->circuit);
    record_writer_flush(writer);
    if (wanted.path && record_writer_trouble(writer)) {
        problem_set(&problem, "%s; nothing was run", record_writer_trouble(writer));
        record_writer_free(writer);
        return status_with_problem(access(wanted.path, W_OK) == 0 ? STATUS_INCOMPLETE : STATUS_USAGE, &problem);
    }
    files->writer = writer;
    /* A simulated run can be made again, and whoever starts with no data folder is told so before the first reading. */
    files->vital = wanted.path || (session->unit && !session->simulated && !record_writer_trouble(writer));
    return STATUS_PASSED;
}

bool run_files_poll(void *context) {
    RunFiles *files = context;
    const char *trouble = files->writer ? record_writer_trouble(files->writer) : NULL;
    const bool must_stop = trouble && files->vital;
    if (trouble && !files->warned) {
        fflush(stdout);
        report_printf(stderr, "Warning: %s. %s\n", trouble,
                      must_stop ? "The run stops here."
                                : "The run goes on, and is saved if room is made before it ends.");
        files->warned = true;
    }
    return !must_stop && !command_interrupted();
}

bool run_files_write_pages(const Arguments *arguments, const json_t *run) {
    bool written = true;
    fflush(stdout);
    for (size_t i = 0; i < COUNT(pages); i++) {
        const char *path = arguments_value(arguments, pages[i].flag);
        Problem problem;
        if (path && !(run_files_may_write(path, &problem) && save_file(path, pages[i].write, run, &problem))) {
            status_with_problem(STATUS_INCOMPLETE, &problem);
            written = false;
        }
    }
    return written;
}

ExitStatus run_files_finish(RunFiles *files, bool cut_short, ExitStatus status) {
    const Arguments *arguments = files->arguments;
    RecordWriter *writer = files->writer;
    record_writer_end(writer, cut_short);
    bool kept = run_files_write_pages(arguments, record_writer_run(writer));
    if (record_writer_trouble(writer)) {
        report_printf(stderr, "This run is not saved in full: %s\n", record_writer_trouble(writer));
        kept = kept && !files->vital;
    } else if (record_writer_path(writer) && !arguments_value(arguments, "--json")) {
        report_printf(stdout, "Saved as run %s in %s\n", record_text(record_writer_run(writer), "run"),
                      record_writer_path(writer));
    }
    record_writer_free(writer);
    files->writer = NULL;
    return status == STATUS_PASSED && !kept ? STATUS_INCOMPLETE : status;
}
