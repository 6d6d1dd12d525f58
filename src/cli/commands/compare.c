#include "src/record/compare.h"
#include "src/cli/command.h"
#include "src/record/reference.h"
#include "src/record/saved_runs.h"
#include "src/report/report.h"
#include "src/report/summary.h"
#include "src/text/units.h"

#include <strings.h>

static const Flag flags_compare[] = {
    {"--tolerance", "PERCENT", "how far figures may lie apart and count as the same; 5% by default"}, {0}};

/* A diagnosis stops at its first failure, so it makes a poor side while there are two other runs. */
static void drop_diagnoses(json_t *heads) {
    size_t others = 0;
    for (size_t i = 0; i < json_array_size(heads); i++) {
        others += !record_is(json_array_get(heads, i), "command", "diagnose");
    }
    for (size_t i = json_array_size(heads); others >= 2 && i-- > 0;) {
        if (record_is(json_array_get(heads, i), "command", "diagnose")) {
            json_array_remove(heads, i);
        }
    }
}

static bool open_runs(const Strings *names, json_t *runs[2], Problem *problem) {
    if (names->count == 2) {
        runs[0] = saved_runs_open(names->items[0], problem);
        runs[1] = runs[0] ? saved_runs_open(names->items[1], problem) : NULL;
        return runs[1] != NULL;
    }
    json_t *heads = saved_runs_find(names->items[0], problem);
    drop_diagnoses(heads);
    const size_t count = json_array_size(heads);
    if (count == 1) {
        problem_set(problem, "%s has only one run; name another to compare it with", names->items[0]);
    } else if (count) {
        runs[0] = saved_runs_load(json_array_get(heads, count - 2), RECORD_WHOLE, problem);
        runs[1] = runs[0] ? saved_runs_load(json_array_get(heads, count - 1), RECORD_WHOLE, problem) : NULL;
    }
    json_decref(heads);
    return runs[1] != NULL;
}

static ExitStatus compare(const Arguments *arguments, json_t *const runs[2], double tolerance) {
    Problem problem;
    if (strcasecmp(record_text(runs[0], "board"), record_text(runs[1], "board")) != 0) {
        problem_set(&problem, "the runs are of different boards, %s and %s", record_text(runs[0], "board"),
                    record_text(runs[1], "board"));
        return status_with_problem(STATUS_USAGE, &problem);
    }
    json_t *comparison = compare_runs(runs[0], runs[1], tolerance);
    const bool differ = json_array_size(json_object_get(comparison, "differences"));
    const bool met = record_count(comparison, "compared");
    if (arguments_value(arguments, "--json")) {
        report_json_print(stdout, comparison);
    } else {
        summary_print_comparison(stdout, runs[0], runs[1], comparison);
        json_decref(comparison);
    }
    problem_set(&problem, "The runs have no reading in common, so nothing was compared.");
    return !met ? status_with_problem(STATUS_INCOMPLETE, &problem) : differ ? STATUS_FAILED : STATUS_PASSED;
}

static ExitStatus run(const Arguments *arguments) {
    Problem problem;
    const char *percent = arguments_value(arguments, "--tolerance");
    double tolerance = REFERENCE_TOLERANCE;
    json_t *runs[2] = {NULL, NULL};
    const bool ready =
        (!percent || units_parse_percent(percent, &tolerance, &problem) || problem_prefix(&problem, "--tolerance: ")) &&
        open_runs(&arguments->words, runs, &problem);
    const ExitStatus status = ready ? compare(arguments, runs, tolerance) : status_with_problem(STATUS_USAGE, &problem);
    json_decref(runs[0]);
    json_decref(runs[1]);
    return status;
}

const Command command_compare = {.name = "compare",
                                 .usage = "RUN [RUN]",
                                 .summary = "what differs between two saved runs, or a unit's last two",
                                 .order = 123,
                                 .min_words = 1,
                                 .max_words = 2,
                                 .flags = {flags_json, flags_compare},
                                 .run = run};
