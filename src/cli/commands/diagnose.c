#include "src/adapt/adapt.h"
#include "src/board/fault_names.h"
#include "src/cli/run_files.h"
#include "src/diagnose/wording.h"
#include "src/report/findings.h"
#include "src/report/report.h"

#include <math.h>
#include <string.h>
#include <strings.h>

/* A board that has had this many repairs needs more thought than a loop can give it. */
enum { SUSPECTS_LISTED_MAX = 12, REPAIRS_MAX = 12 };

static const Flag flags_diagnose[] = {{"--repair", NULL, "have each fault mended, test again, and go on to the next"},
                                      {0}};

/* Passes questions on to the terminal, and notices the answer "back". */
typedef struct {
    bool probing;
    bool wants_back;
    const Board *board;
    RunFiles files;
    json_t *waits; /* The seconds that each advice took. */
} Listener;

static bool go_on(void *context) {
    return run_files_poll(&((Listener *)context)->files);
}

static bool ask(void *context, const Question *question, char *answer, size_t capacity) {
    Listener *listener = context;
    command_progress(NULL, NULL, 0, 0);
    if (listener->wants_back || !command_person()->ask(NULL, question, answer, capacity)) {
        return false;
    }
    listener->wants_back = listener->probing && question->kind == QUESTION_READING && strcasecmp(answer, "back") == 0;
    return !listener->wants_back;
}

/* Gives DIAGNOSIS_STOPPED, with `problem` set, if it could not go on. */
static DiagnosisState follow_advice(Diagnosis *diagnosis, Listener *listener, FILE *out, Problem *problem) {
    problem_set(problem, "Stopped before the end.");
    listener->probing = true;
    for (;;) {
        const double began = command_seconds();
        const DiagnosisState state = diagnosis_think(diagnosis);
        json_array_append_new(listener->waits, json_real(round((command_seconds() - began) * 1000) / 1000));
        command_progress(NULL, NULL, 0, 0);
        if (state != DIAGNOSIS_ADVISING) {
            listener->probing = false;
            problem_set(problem, "%s", diagnosis_conclusion(diagnosis));
            return state;
        }
        const size_t index = diagnosis_probing_count(diagnosis);
        const Probing *advice = diagnosis_advice(diagnosis);
        if (out) {
            report_printf(out, "\n%zu. %s, %s.\n   %s\n", index + 1, advice->action, advice->stimulus, advice->why);
            fflush(out);
        }
        if (!diagnosis_take(diagnosis, problem)) {
            return DIAGNOSIS_STOPPED;
        }
        record_writer_diagnosis(listener->files.writer, findings_json(listener->board, diagnosis, DIAGNOSIS_STOPPED));
        if (listener->wants_back) {
            listener->wants_back = false;
            diagnosis_take_back(diagnosis, index ? index - 1 : 0);
        } else if (out) {
            const Probing *made = diagnosis_probing(diagnosis, index);
            if (made->made) {
                report_printf(out, "   Model %s, board %s%s\n", made->model, made->board,
                              made->abnormal ? ": they differ." : ".");
            } else {
                report_printf(out, "   Not measured.\n");
            }
        }
    }
}

static void print_ending(const Board *board, const Diagnosis *diagnosis) {
    size_t count = 0;
    const Suspect *suspects = diagnosis_suspects(diagnosis, &count);
    report_printf(stdout, "\n%s\n%s", diagnosis_conclusion(diagnosis), count ? "\nSuspects:\n" : "");
    for (size_t i = 0; i < count && i < SUSPECTS_LISTED_MAX; i++) {
        char name[FAULT_NAME_MAX];
        fault_name(board->circuit, &suspects[i].fault, name);
        report_printf(stdout, "  %3.0f %%  %s\n", suspects[i].likelihood * 100, name);
    }
    if (count > SUSPECTS_LISTED_MAX) {
        printf("  and %zu more\n", count - SUSPECTS_LISTED_MAX);
    }
}

typedef struct {
    const Session *session;
    const Sequences *sequences;
    Listener *listener;
    Diagnosis *diagnosis;
    FILE *out; /* For the running account, or NULL. */
    bool as_json;
    Verdict verdict; /* Of the sequences. */
    Problem unfinished, stopped;
    DiagnosisState state;
} Search;

/* Gives the findings. */
static json_t *find_one(Search *search, bool examining) {
    if (examining) {
        search->verdict = diagnosis_examine(search->diagnosis, search->sequences, &search->unfinished);
    }
    const Repeats repeats = diagnosis_repeats(search->diagnosis);
    if (search->out && examining && diagnosis_symptom(search->diagnosis)[0]) {
        report_printf(search->out, "%s\n", diagnosis_symptom(search->diagnosis));
        if (repeats.runs > 1) {
            report_printf(search->out, "It has failed %u times in %u.\n", repeats.failures, repeats.runs);
        }
        if (!bench_is_simulated(search->session->unit)) {
            report_printf(search->out, "When asked for a reading, answer \"back\" to take back the one before.\n");
        }
    }
    search->listener->waits = json_array();
    search->state = follow_advice(search->diagnosis, search->listener, search->out, &search->stopped);
    json_t *findings = findings_json(search->session->board, search->diagnosis, search->state);
    if (search->state == DIAGNOSIS_HEALTHY && verdict_needs_attention(search->verdict)) {
        json_object_set_new(findings, "outcome", json_string("incomplete"));
    }
    record_writer_diagnosis(search->listener->files.writer, json_deep_copy(findings));
    json_object_set_new(findings, "seconds", search->listener->waits);
    if (!search->as_json) {
        print_ending(search->session->board, search->diagnosis);
    }
    return findings;
}

/* Has the first suspect mended, unless it is more likely innocent. */
static MendResult mend(Search *search) {
    size_t count = 0;
    const Suspect *suspects = diagnosis_suspects(search->diagnosis, &count);
    if ((search->state != DIAGNOSIS_FOUND && search->state != DIAGNOSIS_TRACED) || count == 0 ||
        suspects[0].likelihood < 0.5) {
        return MEND_NOT_DONE;
    }
    const Circuit *circuit = search->session->board->circuit;
    const Suspect suspect = suspects[0];
    const Phrase what = phrase_of_suspect(circuit, &suspect.fault, suspect.kind_known);
    if (search->out) {
        report_printf(search->out, "\nMend this%s: %s.\n",
                      search->state == DIAGNOSIS_FOUND ? "" : " if you think it worth a try", what.text);
    }
    Problem problem;
    const MendResult result = diagnosis_mend(search->diagnosis, &problem);
    if (result != MEND_NOT_DONE) {
        findings_note_repair(search->listener->files.writer, circuit, &suspect, search->state == DIAGNOSIS_FOUND);
    }
    if (search->out) {
        report_printf(search->out, "%s\n",
                      result == MEND_NOT_DONE      ? problem.text
                      : result == MEND_STILL_FAILS ? "The check still fails, so that was not it."
                                                   : "Testing again from that sequence.");
    }
    return result;
}

static ExitStatus diagnose(const Session *session, const Sequences *sequences, const Person *person,
                           const Arguments *arguments) {
    const bool real = !bench_is_simulated(session->unit);
    const bool as_json = arguments_value(arguments, "--json") != NULL;
    const bool repairing = arguments_value(arguments, "--repair") != NULL;
    const DiagnosisConfig config = {session->board,   &session->setup, &session->image, person,
                                    command_progress, session->runner, session->unit};
    Search search = {
        session,           sequences, person->context, diagnosis_new(&config), !as_json ? stdout : real ? stderr : NULL,
        .as_json = as_json};
    if (search.out) {
        report_printf(search.out, "%s, %s: running the sequences up to the first failure.\n", session->board->name,
                      real ? "a real unit" : "a simulated unit");
    }
    json_t *findings = find_one(&search, true);
    json_t *repairs = json_array();
    for (MendResult result;
         repairing && json_array_size(repairs) < REPAIRS_MAX && (result = mend(&search)) != MEND_NOT_DONE;) {
        json_array_append_new(repairs, findings);
        findings = find_one(&search, result == MEND_CHANGED);
    }
    json_object_set_new(findings, "repairs", repairs);
    if (as_json) {
        report_json_print(stdout, findings);
    } else {
        json_decref(findings);
    }
    diagnosis_free(search.diagnosis);
    if (search.state == DIAGNOSIS_HEALTHY && verdict_needs_attention(search.verdict)) {
        problem_prefix(&search.unfinished, "But the board is not shown to be healthy: ");
        return status_with_problem(search.verdict == VERDICT_FAIL ? STATUS_FAILED : STATUS_INCOMPLETE,
                                   &search.unfinished);
    }
    return search.state == DIAGNOSIS_STOPPED   ? status_with_problem(STATUS_INCOMPLETE, &search.stopped)
           : search.state == DIAGNOSIS_HEALTHY ? STATUS_PASSED
                                               : STATUS_FAILED;
}

static ExitStatus run(const Arguments *arguments) {
    Listener listener = {0};
    command_person(); /* Signals are caught from here on. */
    const Person person = {.context = &listener, .poll = go_on, .ask = ask};
    const char *simulated = "sim";
    Arguments with_unit = *arguments;
    if (!arguments->spec.probes.count) {
        with_unit.spec.probes = (Strings){&simulated, 1};
    }
    Session session;
    ExitStatus status = command_open(&session, &with_unit, &(RunnerConfig){.person = &person});
    if (status == STATUS_PASSED) {
        Sequences sequences = {0};
        Problem problem;
        const bool read =
            sequences_read(&sequences, &session, arguments->words.items + 1, arguments->words.count - 1, &problem);
        status = read ? run_files_start(&listener.files, &with_unit, "diagnose", &session, &sequences)
                      : status_with_problem(STATUS_USAGE, &problem);
        if (status == STATUS_PASSED) {
            listener.board = session.board;
            for (size_t i = 0; i < sequences.count && adapt_sequence(&session, sequences.items[i], &person); i++) {
            }
            status = diagnose(&session, &sequences, &person, arguments);
            status = run_files_finish(&listener.files, false, status);
        }
        sequences_free(&sequences);
        session_close(&session);
    }
    return status;
}

const Command command_diagnose = {.name = "diagnose",
                                  .usage = "BOARD [SEQUENCE...]",
                                  .summary = "guided fault finding, from the first check that fails",
                                  .order = 100,
                                  .min_words = 1,
                                  .max_words = SIZE_MAX,
                                  .takes_unit = true,
                                  .flags = {flags_diagnose, flags_json, flags_record},
                                  .run = run};
