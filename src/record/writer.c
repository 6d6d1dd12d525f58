#include "src/record/writer.h"

#include "src/record/circuit_json.h"
#include "src/record/entries.h"
#include "src/record/file.h"
#include "src/record/reference.h"
#include "src/record/result_json.h"
#include "src/record/saved_runs.h"

#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

enum { SUSPECTS_KEPT = 24 };

struct RecordWriter {
    const Session *session;
    json_t *run;
    char id[9];
    char *path;
    RecordFile *record_file;
    bool started, troubled;
    Problem trouble;
    struct Planned {
        const Sequence *sequence;
        size_t first; /* The number of its first step in the run. */
    } * planned;
    size_t planned_count;
    size_t round, step, check;
    StepCircuits circuits;
    struct timespec began; /* The step in hand. */
    Problem warning;
    json_t *references;       /* Runs of known-good boards; the last is tried first. */
    const json_t *known_run;  /* The one that has the step in hand, or NULL; */
    const json_t *known_step; /* and that step. */
};

static void add(RecordWriter *writer, const char *type, json_t *body) {
    json_t *entry = entry_new(type, writer->id, body);
    if (writer->record_file) {
        record_file_queue(writer->record_file, entry);
    }
    run_apply(writer->run, entry);
}

void record_writer_flush(RecordWriter *writer) {
    writer->started = true;
    writer->troubled = writer->record_file && !record_file_flush(writer->record_file, &writer->trouble);
}

static json_t *numbered(json_t *body, const char *key, size_t number) {
    json_object_set_new(body, key, json_integer((json_int_t)number));
    return body;
}

static size_t step_count(const RecordWriter *writer) {
    return json_array_size(json_object_get(writer->run, "steps"));
}

static size_t first_step_of(RecordWriter *writer, const Sequence *sequence) {
    for (size_t i = 0; i < writer->planned_count; i++) {
        if (writer->planned[i].sequence == sequence) {
            return writer->planned[i].first;
        }
    }
    const size_t first = step_count(writer);
    *APPEND(writer->planned, writer->planned_count) = (struct Planned){sequence, first};
    add(writer, "sequence", entry_of_sequence(sequence, false));
    return first;
}

void record_writer_plan(RecordWriter *writer, const Sequence *sequence) {
    first_step_of(writer, sequence);
}

/* Instruments may be connected at any time. */
static void note_instruments(RecordWriter *writer) {
    const Bench *unit = writer->session->unit;
    const Instrument *instrument;
    for (size_t i = 0; unit && (instrument = bench_instrument(unit, i)); i++) {
        json_t *spec = text_json(instrument->spec ? instrument->spec : instrument->name);
        bool known = false;
        const json_t *other;
        RECORD_EACH(other, writer->run, "instruments") {
            known |= json_equal(spec, other) != 0;
        }
        if (!known) {
            add(writer, "instrument", json_pack("{sO}", "spec", spec));
        }
        json_decref(spec);
    }
}

/* Of the run of a known-good board, the last that has it; or NULL. */
static const json_t *find_known_step(const RecordWriter *writer, const StepResult *result, const json_t **run) {
    const json_t *step = NULL;
    for (size_t i = json_array_size(writer->references); !step && i-- > 0;) {
        *run = json_array_get(writer->references, i);
        step = run_find_step(*run, result->sequence, result->step);
    }
    return step;
}

static void on_begin(void *context, const StepResult *result, bool aside) {
    RecordWriter *writer = context;
    note_instruments(writer);
    if (aside) { /* Its sequence is short-lived, so it is not remembered. */
        writer->step = step_count(writer);
        add(writer, "sequence",
            json_pack("{ss ss sb s[o]}", "name", "prompt", "title", "Typed at the bench prompt", "aside", true, "steps",
                      text_json(result->step->statement_count ? result->step->statements[0].text : "")));
    } else {
        writer->step = first_step_of(writer, result->sequence) + (size_t)(result->step - result->sequence->steps);
    }
    writer->check = 0;
    writer->circuits.count = 0;
    clock_gettime(CLOCK_MONOTONIC, &writer->began);
    writer->known_step = aside ? NULL : find_known_step(writer, result, &writer->known_run);
    json_t *body = numbered(entry_of_step(result->sequence, result->step), "step", writer->step);
    if (aside) { /* It keeps the names that it was planned under. */
        json_object_del(body, "sequence");
        json_object_del(body, "title");
    }
    add(writer, "step", writer->round ? numbered(body, "round", writer->round) : body);
    record_writer_flush(writer);
}

static void on_check(void *context, CheckResult *check) {
    RecordWriter *writer = context;
    const size_t index = writer->check++;
    const json_t *known = json_array_get(json_object_get(writer->known_step, "checks"), index);
    if (known && check->board.present) {
        reference_apply(writer->session, check, known, record_text(writer->known_run, "name"));
    }
    /* A simulation that soaks all night would fill the disk with the same passes. */
    if (writer->round > 1 && !verdict_needs_attention(check->verdict) && !record_is(writer->run, "unit", "real")) {
        return;
    }
    json_t *body = numbered(numbered(entry_of_check(writer->session, check), "step", writer->step), "check", index);
    if (known) {
        json_object_set_new(body, "reference", json_string(record_text(known, "board_text")));
    }
    /* Of a soak, reports show only a step's first failure. */
    const json_t *step = json_array_get(json_object_get(writer->run, "steps"), writer->step);
    if (writer->round <= 1 || (check->verdict == VERDICT_FAIL && !record_count(step, "failures"))) {
        circuit_json_add(body, writer->session, check, &writer->circuits);
    }
    add(writer, "check", body);
    if (!writer->troubled) { /* Otherwise it is tried again once a step. */
        record_writer_flush(writer);
    }
}

static json_t *result_of(size_t step, Verdict verdict, const char *remark, bool stopped) {
    return json_pack("{sI ss so sb}", "step", (json_int_t)step, "verdict", verdict_name(verdict), "remark",
                     text_json(remark), "stopped", stopped);
}

static void on_end(void *context, const StepResult *result) {
    RecordWriter *writer = context;
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    const int64_t ms = (now.tv_sec - writer->began.tv_sec) * 1000 + (now.tv_nsec - writer->began.tv_nsec) / 1000000;
    json_t *body = result_of(writer->step, result->verdict, result->remark, result->stopped);
    json_object_set_new(body, "seconds", json_real((double)ms / 1000));
    add(writer, "result", body);
    record_writer_flush(writer);
}

static void on_amend(void *context, StepResult *result, size_t index, const char *was, bool ended) {
    RecordWriter *writer = context;
    const json_t *known_run = writer->known_run;
    const json_t *known_step = ended ? find_known_step(writer, result, &known_run) : writer->known_step;
    const json_t *known = json_array_get(json_object_get(known_step, "checks"), index);
    json_t *body = json_pack("{so}", "was", text_json(was));
    if (known) {
        reference_apply(writer->session, &result->checks[index], known, record_text(known_run, "name"));
        json_object_set_new(body, "reference", json_string(record_text(known, "board_text")));
    }
    step_result_conclude(result);
    if (ended) {
        json_object_set_new(body, "step_verdict", json_string(verdict_name(result->verdict)));
    }
    json_object_update_new(body, entry_of_check(writer->session, &result->checks[index]));
    const size_t step = ended
                            ? first_step_of(writer, result->sequence) + (size_t)(result->step - result->sequence->steps)
                            : writer->step;
    add(writer, "amend", numbered(numbered(body, "step", step), "check", index));
    record_writer_flush(writer);
}

bool record_writer_refer_to(RecordWriter *writer, json_t *run, Problem *problem) {
    if (!reference_suits(run, writer->run, problem)) {
        json_decref(run);
        return false;
    }
    json_array_append_new(writer->references, run);
    return true;
}

static void refer_to_file(RecordWriter *writer, const char *path) {
    Problem problem;
    json_t *runs = record_read(path, RECORD_WHOLE, &problem);
    if (!runs) {
        problem_set(&writer->warning, "%s%s%s: a reference is passed over: %s", writer->warning.text,
                    writer->warning.text[0] ? "\n" : "", writer->session->overlay.path, problem.text);
    }
    json_t *run;
    for (size_t i = 0; (run = json_array_get(runs, i)); i++) {
        if (record_is(run, "unit", record_text(writer->run, "unit"))) {
            record_writer_refer_to(writer, json_incref(run), NULL);
        }
    }
    json_decref(runs);
}

const char *record_writer_warning(const RecordWriter *writer) {
    return writer->warning.text;
}

RecordWriter *record_writer_open(const RecordSpec *wanted, const Session *session, const SessionSpec *spec,
                                 Problem *problem) {
    if (wanted->path && !record_file_may_add_to(wanted->path, problem)) {
        problem_prefix(problem, "--record leaves the file as it is: ");
        return NULL;
    }
    RecordWriter *writer = mem_zeroed(1, sizeof *writer);
    struct timespec now;
    clock_gettime(CLOCK_REALTIME, &now);
    uint64_t seed = (uint64_t)now.tv_sec << 30 ^ (uint64_t)now.tv_nsec ^ (uint64_t)getpid() << 44;
    snprintf(writer->id, sizeof writer->id, "%08x", (uint32_t)random_next(&seed));
    json_t *head = entry_new("run", writer->id, entry_of_run(session, spec, wanted->command, wanted->name));
    if (wanted->soak) {
        json_object_set_new(head, "soak", text_json(wanted->soak));
    }
    writer->session = session;
    writer->path = wanted->path                    ? mem_string(wanted->path)
                   : session->unit || wanted->name ? saved_runs_path(head)
                                                   : NULL;
    if (writer->path) {
        writer->record_file = record_file_new(writer->path, record_is(head, "unit", "real"));
        record_file_queue(writer->record_file, head);
    }
    writer->run = run_begin(head);
    writer->references = json_array();
    for (size_t i = 0; session->unit && i < session->overlay.reference_count; i++) {
        refer_to_file(writer, session->overlay.reference_files[i]);
    }
    note_instruments(writer);
    runner_observe(session->runner, (RunObserver){writer, on_begin, on_check, on_end, on_amend});
    return writer;
}

void record_writer_end(RecordWriter *writer, bool cut_short) {
    if (writer->started) {
        json_t *body = json_pack("{sb}", "cut_short", cut_short);
        add(writer, "end", writer->round ? numbered(body, "rounds", writer->round) : body);
        record_writer_flush(writer);
    }
}

void record_writer_free(RecordWriter *writer) {
    if (writer) {
        runner_observe(writer->session->runner, (RunObserver){0});
        record_file_free(writer->record_file);
        json_decref(writer->run);
        json_decref(writer->references);
        free(writer->planned);
        free(writer->path);
        free(writer);
    }
}

const json_t *record_writer_run(const RecordWriter *writer) {
    return writer->run;
}

const char *record_writer_path(const RecordWriter *writer) {
    return writer->path;
}

const char *record_writer_trouble(const RecordWriter *writer) {
    return writer->troubled ? writer->trouble.text : NULL;
}

void record_writer_carry(RecordWriter *writer, const Sequence *sequence, size_t index, const json_t *step) {
    const size_t number = first_step_of(writer, sequence) + index;
    json_t *body = numbered(entry_of_step(sequence, &sequence->steps[index]), "step", number);
    json_object_set_new(body, "time", json_string(record_text(step, "time")));
    json_object_set_new(body, "carried",
                        json_string(record_text(step, record_text(step, "carried")[0] ? "carried" : "run")));
    add(writer, "step", body);
    json_t *check;
    RECORD_EACH(check, step, "checks") {
        add(writer, "check", numbered(json_copy(check), "step", number));
    }
    add(writer, "result",
        result_of(number, record_verdict(step), record_text(step, "remark"), record_flag(step, "stopped")));
}

void record_writer_carry_notes(RecordWriter *writer, const json_t *run) {
    json_t *note;
    RECORD_EACH(note, run, "notes") {
        add(writer, "note", json_copy(note));
    }
}

void record_writer_round(RecordWriter *writer, size_t round) {
    writer->round = round;
}

void record_writer_note(RecordWriter *writer, const char *text, const char *replaced) {
    add(writer, "note", entry_of_note(text, replaced));
    record_writer_flush(writer);
}

void record_writer_repair(RecordWriter *writer, const char *text) {
    add(writer, "note", entry_of_repair(text));
    record_writer_flush(writer);
}

void record_writer_assembly(RecordWriter *writer, json_t *progress) {
    add(writer, "assembly", progress);
}

void record_writer_diagnosis(RecordWriter *writer, json_t *findings) {
    json_t *suspects = json_object_get(findings, "suspects");
    numbered(findings, "suspect_count", json_array_size(suspects));
    while (json_array_size(suspects) > SUSPECTS_KEPT) {
        json_array_remove(suspects, json_array_size(suspects) - 1);
    }
    add(writer, "diagnosis", findings);
    record_writer_flush(writer);
}

void record_writer_finding(RecordWriter *writer, const char *title, json_t *check) {
    const size_t number = step_count(writer);
    const Verdict verdict = record_verdict(check);
    add(writer, "sequence",
        json_pack("{ss s[o]}", "name", record_text(writer->run, "command"), "steps", text_json(title)));
    add(writer, "step", numbered(json_object(), "step", number));
    add(writer, "check", numbered(check, "step", number));
    add(writer, "result", result_of(number, verdict, "", false));
    record_writer_flush(writer);
}
