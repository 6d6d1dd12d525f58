#include "src/record/resume.h"

#include "src/record/check_words.h"
#include "src/record/entries.h"
#include "src/record/result_json.h"
#include "src/record/saved_runs.h"
#include "src/run/plan.h"
#include "src/run/stages.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum { RUNS_GATHERED_MAX = 40 };

static json_t *list_heads(const char *path) {
    return path ? saved_runs_of_file(path, NULL) : saved_runs_heads();
}

static bool same_member(const json_t *a, const json_t *b, const char *key) {
    return json_equal(json_object_get(a, key), json_object_get(b, key));
}

static bool same_unit(const json_t *a, const json_t *b) {
    return same_member(a, b, "board") && same_member(a, b, "unit") &&
           strcasecmp(record_text(a, "name"), record_text(b, "name")) == 0;
}

/* A run may have gone on to another stage than it began at. */
static bool same_but_for_stage(const json_t *a, const json_t *b) {
    json_t *copy = json_pack("{so*}", "options", json_copy(json_object_get(a, "options")));
    json_object_del(json_object_get(copy, "options"), STAGE_OPTION);
    const bool same = run_same_options(copy, b);
    json_decref(copy);
    return same;
}

/* What the user has left unsaid is taken from the record. */
static bool may_be_resumed(const json_t *head, const json_t *now, const RecordSpec *wanted, const SessionSpec *spec) {
    if (!run_has_sequences(head) || !same_member(head, now, "board") ||
        (wanted->name && strcasecmp(record_text(head, "name"), wanted->name) != 0) ||
        (spec->sets.count > 0 && !same_but_for_stage(head, now))) {
        return false;
    }
    if (!record_is(now, "unit", "none")) {
        return same_member(head, now, "unit") && same_member(head, now, "faults");
    }
    return wanted->name || wanted->path || record_is(head, "unit", "real");
}

bool resume_was_building(const json_t *run) {
    return record_flag(json_object_get(run, "assembly"), "building");
}

/* A run of the TUI has taken up all that came before it, or has declined to; and a build may have begun afresh. */
static bool is_a_beginning(const json_t *run) {
    return record_is(run, "command", "tui") ||
           (resume_was_building(run) && !record_flag(json_object_get(run, "assembly"), "resumed"));
}

json_t *resume_gather(const RecordSpec *wanted, const Session *session, const SessionSpec *spec) {
    json_t *now = entry_of_run(session, spec, wanted->command, wanted->name);
    json_t *heads = list_heads(wanted->path);
    json_t *runs = json_array();
    for (size_t i = json_array_size(heads); i-- > 0 && json_array_size(runs) < RUNS_GATHERED_MAX;) {
        const json_t *head = json_array_get(heads, i);
        const json_t *newest = json_array_get(runs, 0);
        const bool likely = !newest ? may_be_resumed(head, now, wanted, spec)
                                    : run_has_sequences(head) && same_unit(head, newest) &&
                                          same_member(head, newest, "faults") && same_but_for_stage(head, newest);
        json_t *run = likely ? saved_runs_load(head, RECORD_WHOLE, NULL) : NULL;
        const bool any_stage =
            newest ? resume_was_building(newest) && resume_was_building(run) : !session_spec_has_stage(spec);
        if (!run || !(any_stage || run_same_options(run, newest ? newest : now))) {
            json_decref(run);
        } else if (json_array_append_new(runs, run) == 0 && is_a_beginning(run)) {
            break;
        }
    }
    json_decref(heads);
    json_decref(now);
    return runs;
}

json_t *resume_unit_heads(const char *path, const json_t *now) {
    json_t *heads = list_heads(path);
    for (size_t i = json_array_size(heads); i-- > 0;) {
        if (!same_unit(json_array_get(heads, i), now)) {
            json_array_remove(heads, i);
        }
    }
    return heads;
}

json_t *resume_earlier_run(const char *path, const json_t *now) {
    json_t *heads = resume_unit_heads(path, now);
    json_t *run = NULL;
    for (size_t i = json_array_size(heads); !run && i-- > 0;) {
        const json_t *head = json_array_get(heads, i);
        if (run_has_sequences(head) && !same_member(head, now, "run")) {
            run = saved_runs_load(head, RECORD_WHOLE, NULL);
        }
    }
    json_decref(heads);
    return run;
}

Strings resume_options(const json_t *run, const Circuit *circuit, Pool *pool) {
    json_t *options = json_object_get(run, "options");
    Strings sets = {pool_keep(pool, mem_zeroed(json_object_size(options) + 1, sizeof(char *))), 0};
    for (void *at = json_object_iter(options); at; at = json_object_iter_next(options, at)) {
        const char *name = json_object_iter_key(at);
        if (circuit_find_option(circuit, name) != NONE) {
            sets.items[sets.count++] = pool_keep(pool, mem_printf("%s=%s", name, record_text(options, name)));
        }
    }
    return sets;
}

const json_t *resume_saved_step(const json_t *runs, const Sequence *sequence, size_t index) {
    const json_t *step = NULL;
    for (size_t i = 0; !step && i < json_array_size(runs); i++) {
        step = run_find_step(json_array_get(runs, i), sequence, &sequence->steps[index]);
    }
    return step;
}

ResumePlace resume_place(const json_t *runs, Sequence *const *sequences, size_t count) {
    const json_t *assembly = json_object_get(json_array_get(runs, 0), "assembly");
    ResumePlace place = {0};
    size_t standing = SIZE_MAX;
    const char *latest = "";
    for (size_t i = 0; i < count; i++) {
        const size_t steps = sequences[i] ? sequences[i]->step_count : 0;
        standing = steps && record_is(assembly, "sequence", sequences[i]->name) ? i : standing;
        for (size_t index = 0; index < steps; index++) {
            const json_t *step = resume_saved_step(runs, sequences[i], index);
            place.steps++;
            place.saved += step != NULL;
            place.failed += record_verdict(step) == VERDICT_FAIL;
            if (!step || strcmp(record_text(step, "time"), latest) < 0) {
                continue;
            }
            latest = record_text(step, "time");
            const bool over = record_verdict(step) != VERDICT_FAIL && !record_flag(step, "stopped");
            const bool next_sequence = over && index + 1 == steps && i + 1 < count;
            place.sequence = i + next_sequence;
            place.step = next_sequence ? 0 : index + (over && index + 1 < steps);
        }
    }
    if (standing != SIZE_MAX && standing != place.sequence && strcmp(record_text(assembly, "time"), latest) > 0) {
        place.sequence = standing;
        place.step = 0;
    }
    return place;
}

/* A rail that was shorted yesterday is taken to be shorted still. */
static void recall_resistances(const Session *session, const Step *step, const json_t *saved) {
    const json_t *check;
    RECORD_EACH(check, saved, "checks") {
        const json_t *ohms = json_object_get(check, "board");
        for (size_t i = 0; json_is_number(ohms) && i < step->statement_count; i++) {
            const Statement *statement = &step->statements[i];
            if (statement->request.quantity == QUANTITY_RESISTANCE && record_is(check, "statement", statement->text) &&
                record_is(check, "point", statement->label)) {
                const Request request = plan_request(statement);
                const Reading reading = {.value = json_number_value(ohms),
                                         .uncertainty = json_number_value(json_object_get(check, "uncertainty"))};
                bench_note_ohms(session->unit, &request, runner_model(session->runner), &reading);
            }
        }
    }
}

void resume_carry(RecordWriter *writer, const Session *session, const Sequence *sequence, size_t index,
                  const json_t *saved) {
    record_writer_carry(writer, sequence, index, saved);
    if (session->unit && !bench_is_simulated(session->unit)) {
        recall_resistances(session, &sequence->steps[index], saved);
    }
}

StepResult resume_result(const Sequence *sequence, size_t index, const json_t *saved) {
    const Verdict verdict = record_verdict(saved);
    StepResult result = {.sequence = sequence,
                         .step = &sequence->steps[index],
                         .verdict = verdict,
                         .stopped = verdict == VERDICT_FAIL || record_flag(saved, "stopped")};
    char *reading = NULL;
    const json_t *check;
    RECORD_EACH(check, saved, "checks") {
        reading = !reading && record_verdict(check) == verdict ? check_sentence(check) : reading;
    }
    snprintf(result.remark, sizeof result.remark, "From the record of %.16s: %s. %s", record_local_time(saved).text,
             verdict_name(verdict), reading ? reading : record_text(saved, "remark"));
    free(reading);
    return result;
}

void resume_note_assembly(RecordWriter *writer, const Session *session, const AssemblyNote *note) {
    const Circuit *circuit = session->board->circuit;
    const Stages stages = stages_of(circuit);
    json_t *ticked = json_array();
    for (size_t i = 0; i < note->ticked_count; i++) {
        json_array_append_new(ticked, text_json(circuit->parts[note->ticked[i]].ref));
    }
    record_writer_assembly(writer,
                           json_pack("{so* sb sb so* so}", "stage",
                                     stages.count ? text_json(stages.names[stages_at(&stages, &session->setup)]) : NULL,
                                     "building", note->building, "resumed", note->resumed, "sequence",
                                     note->sequence ? text_json(note->sequence) : NULL, "ticked", ticked));
}

bool resume_is_ticked(const json_t *run, const char *ref) {
    const json_t *ticked;
    RECORD_EACH(ticked, json_object_get(run, "assembly"), "ticked") {
        if (json_is_string(ticked) && strcmp(json_string_value(ticked), ref) == 0) {
            return true;
        }
    }
    return false;
}
