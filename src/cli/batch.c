#include "src/cli/batch.h"

#include "probes/simulated/simulated.h"
#include "src/adapt/adapt.h"
#include "src/cli/building.h"
#include "src/cli/recorders.h"
#include "src/report/picture.h"
#include "src/report/report.h"
#include "src/report/summary.h"
#include "src/text/units.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

const Flag flags_batch[] = {
    {"--vcd", "FILE", "record every net of the simulated unit, or else of the model"},
    {"--wav", "POINT=FILE", "record one of those nets as sound, such as a cassette output"},
    {"--png", "FILE", "at the end, save the picture on that board's video monitor"},
    {"--verbose", NULL, "show every check"},
    {"--stop", NULL, "stop at the first step that fails"},
    {"--soak", "N|TIME|forever", "repeat N times, or for 90s, 30min or 8h, and count the failures"},
    {0}};

/* How long to go on. A plain run is one round. */
typedef struct {
    size_t rounds;  /* SIZE_MAX for no limit. */
    double seconds; /* 0 for no limit. */
} Soak;

typedef struct {
    const Arguments *arguments;
    const Sequences *sequences;
    bool verbose;
    Soak soak;
    RunFiles files;
    Report report; /* Each step's worst result. */
    Session *session;
    Building *building; /* NULL without --build. */
    size_t first;       /* The steps before it were run on an earlier day. */
    bool amended_to_fail;
} Batch;

static bool read_soak(const char *text, Soak *soak, Problem *problem) {
    static const struct {
        const char *name;
        double seconds;
    } units[] = {{"s", 1}, {"min", 60}, {"h", 3600}};
    *soak = (Soak){.rounds = text ? SIZE_MAX : 1};
    if (!text || strcasecmp(text, "forever") == 0) {
        return true;
    }
    uint32_t rounds = 0;
    if (!text[strspn(text, "0123456789")] && units_parse_integer(text, &rounds, NULL) && rounds) {
        soak->rounds = rounds;
        return true;
    }
    char *unit = NULL;
    const double number = strtod(text, &unit);
    for (size_t i = 0; number > 0 && i < COUNT(units); i++) {
        if (strcasecmp(unit + strspn(unit, " "), units[i].name) == 0) {
            soak->seconds = number * units[i].seconds;
            return true;
        }
    }
    return problem_set(problem, "--soak %s: give a count of rounds, a time such as 90s, 30min or 8h, or forever", text);
}

static bool poll_batch(void *context) {
    return run_files_poll(&((Batch *)context)->files);
}

static StepResult *result_of(void *context, const Sequence *sequence, size_t step) {
    const Report *report = &((Batch *)context)->report;
    for (size_t i = 0; i < report->step_count; i++) {
        if (report->steps[i].step == &sequence->steps[step]) {
            return &report->steps[i];
        }
    }
    return NULL;
}

/* A step that has been shown is shown again. */
static void on_amend(void *context, const StepResult *result, size_t check) {
    Batch *batch = context;
    (void)check;
    for (size_t i = 0; i < batch->report.step_count; i++) {
        batch->amended_to_fail |= result == &batch->report.steps[i] && result->verdict == VERDICT_FAIL;
        if (result == &batch->report.steps[i] && !arguments_value(batch->arguments, "--json")) {
            puts("\nWith the new answer:");
            report_print_step(stdout, &batch->report, i, batch->verbose);
        }
    }
}

/* False if it was stopped. */
static bool begin_sequence(const Batch *batch, const Sequence *sequence) {
    for (size_t i = 0; i < batch->sequences->count; i++) {
        if (batch->sequences->items[i] == sequence &&
            !adapt_sequence(batch->report.session, batch->sequences->items[i], command_person())) {
            return false;
        }
    }
    if (sequence->bench_needs) {
        fflush(stdout);
        report_printf(stderr, "\n%s: %s\n", sequence->name, sequence->bench_needs);
    }
    return true;
}

/* After the first round a step is shown only when it does worse than before. Gives whether to go on. */
static bool run_step(Batch *batch, size_t round, size_t index) {
    StepResult *worst = &batch->report.steps[index];
    if (batch->building &&
        !building_reach(batch->building, batch->session, batch->sequences, worst->sequence, batch->files.writer)) {
        return false;
    }
    if ((index == batch->first || worst->step == worst->sequence->steps) && !begin_sequence(batch, worst->sequence)) {
        return false;
    }
    StepResult result;
    runner_step(batch->report.session->runner, worst->sequence, (size_t)(worst->step - worst->sequence->steps),
                &result);
    const bool failed = result.verdict == VERDICT_FAIL;
    const bool going =
        !result.stopped && !((failed || batch->amended_to_fail) && arguments_value(batch->arguments, "--stop"));
    const bool as_text = !arguments_value(batch->arguments, "--json");
    const bool worse = verdict_outweighs(result.verdict, worst->verdict) && (round == 1 || failed || !result.stopped);
    if (result.stopped && (!as_text || !worse)) {
        report_printf(stderr, "%s\n", result.remark);
    }
    if (!worse) {
        step_result_free(&result);
        return going;
    }
    step_result_free(worst);
    *worst = result;
    if (as_text && round > 1) {
        command_progress(NULL, NULL, 0, 0);
        printf("\nIn round %zu:\n", round);
    }
    if (as_text) {
        report_print_step(stdout, &batch->report, index, batch->verbose);
    }
    return going;
}

static void run_rounds(Batch *batch) {
    const Soak *soak = &batch->soak;
    const double began = command_seconds();
    for (size_t round = 1; round <= soak->rounds; round++) {
        if (arguments_value(batch->arguments, "--soak")) {
            record_writer_round(batch->files.writer, round);
        }
        for (size_t i = batch->first; i < batch->report.step_count; i++) {
            if (!run_step(batch, round, i)) {
                /* Ctrl-C is how a soak with no limit is meant to end. */
                const bool endless = soak->rounds == SIZE_MAX && soak->seconds == 0;
                batch->report.cut_short = soak->rounds > 1 && !(endless && command_interrupted());
                return;
            }
        }
        const double spent = command_seconds() - began;
        if (soak->seconds > 0 && spent >= soak->seconds) {
            return;
        }
        if (soak->rounds > 1) {
            const bool counted = soak->rounds != SIZE_MAX;
            command_progress(NULL, "Soaking; Ctrl-C stops", counted || soak->seconds == 0 ? round : (size_t)spent,
                             counted ? soak->rounds : (size_t)soak->seconds);
        }
        if (!run_files_poll(&batch->files) && round < soak->rounds) { /* Steps that are all skipped never poll. */
            batch->report.cut_short = soak->rounds != SIZE_MAX || soak->seconds > 0 || !command_interrupted();
            return;
        }
    }
}

static json_t *soak_json(const Batch *batch) {
    json_t *document = report_json(&batch->report);
    const json_t *counted = json_object_get(record_writer_run(batch->files.writer), "steps");
    json_t *step;
    RECORD_EACH(step, document, "steps") {
        const json_t *counts = json_array_get(counted, step_index);
        json_object_set_new(step, "runs", json_integer((json_int_t)record_count(counts, "runs")));
        json_object_set_new(step, "failures", json_integer((json_int_t)record_count(counts, "failures")));
    }
    return document;
}

static void run_steps(Batch *batch) {
    Report *report = &batch->report;
    const bool as_text = !arguments_value(batch->arguments, "--json");
    const bool soaking = arguments_value(batch->arguments, "--soak");
    for (size_t i = 0; i < batch->sequences->count; i++) {
        const Sequence *sequence = batch->sequences->items[i];
        for (size_t step = 0; step < sequence->step_count; step++) {
            *APPEND(report->steps, report->step_count) =
                (StepResult){.sequence = sequence, .step = &sequence->steps[step]};
        }
    }
    if (as_text) {
        report_print_head(stdout, report);
    }
    if (batch->building) {
        batch->first = building_take_up(batch->building, batch->sequences, batch->files.writer, report);
    }
    run_rounds(batch);
    if (soaking) {
        command_progress(NULL, NULL, 0, 0);
    }
    if (!as_text) {
        report_json_print(stdout, soaking ? soak_json(batch) : report_json(report));
        return;
    }
    if (soaking) {
        summary_print_soak(stdout, record_writer_run(batch->files.writer));
    }
    report_print_tail(stdout, report);
}

static ExitStatus run_and_report(Batch *batch, const char *command, const Session *session) {
    const Arguments *arguments = batch->arguments;
    Problem problem;
    const char *png = arguments_value(arguments, "--png");
    const uint32_t monitor = picture_monitor(session->board->circuit);
    if (png && monitor == NONE) {
        problem_set(&problem, "--png: %s has no video monitor", session->board->name);
        return status_with_problem(STATUS_USAGE, &problem);
    }
    Recorders recorders;
    if (!recorders_start(&recorders, arguments, session, &problem)) {
        return status_with_problem(STATUS_USAGE, &problem);
    }
    ExitStatus status = run_files_start(&batch->files, arguments, command, session, batch->sequences);
    if (status != STATUS_PASSED) {
        recorders_stop(&recorders, NULL);
        return status;
    }
    batch->report = (Report){.session = session, .spec = &arguments->spec, .by_hand = strcmp(command, "exec") == 0};
    run_steps(batch);
    status =
        run_files_finish(&batch->files, batch->report.cut_short, status_of_verdict(report_verdict(&batch->report)));
    report_free(&batch->report);
    if (!recorders_stop(&recorders, &problem)) {
        status = status_with_problem(status == STATUS_PASSED ? STATUS_INCOMPLETE : status, &problem);
    }
    const Sim *shown = session->simulated ? simulated_sim(session->simulated) : runner_model(session->runner);
    if (png && !picture_save_next(shown, monitor, png, &problem)) {
        status = status_with_problem(status == STATUS_PASSED ? STATUS_INCOMPLETE : status, &problem);
    }
    command_remind(session);
    return status;
}

ExitStatus batch_run(const Arguments *arguments, const char *command, bool verbose,
                     bool (*choose)(const Arguments *arguments, const Session *session, Sequences *chosen,
                                    Problem *problem)) {
    Sequences sequences = {0};
    Batch batch = {
        .arguments = arguments, .sequences = &sequences, .verbose = verbose || arguments_value(arguments, "--verbose")};
    Problem problem;
    if (!read_soak(arguments_value(arguments, "--soak"), &batch.soak, &problem)) {
        return status_with_problem(STATUS_USAGE, &problem);
    }
    const bool soaking = arguments_value(arguments, "--soak");
    Building building = {0};
    batch.building = arguments_value(arguments, "--build") ? &building : NULL;
    if (batch.building && soaking) {
        problem_set(&problem, "--soak repeats the tests of a board as it stands, so it cannot go with --build");
        return status_with_problem(STATUS_USAGE, &problem);
    }
    const Person person = {&batch, poll_batch, command_person()->ask};
    /* A soak keeps only each step's worst round. */
    const RunnerConfig callbacks = {.person = &person, .result_of = soaking ? NULL : result_of, .on_amend = on_amend};
    Session session;
    batch.session = &session;
    ExitStatus status = batch.building ? building_open(&building, &session, arguments, &callbacks)
                                       : command_open(&session, arguments, &callbacks);
    if (status == STATUS_PASSED) {
        const bool chosen = choose(arguments, &session, &sequences, &problem);
        if (chosen && batch.building) {
            building_arrange(&building, &session, &sequences);
        }
        command_follow(&session);
        status = chosen ? run_and_report(&batch, command, &session) : status_with_problem(STATUS_USAGE, &problem);
        command_follow(NULL);
        sequences_free(&sequences);
        session_close(&session);
    }
    building_free(&building);
    return status;
}
