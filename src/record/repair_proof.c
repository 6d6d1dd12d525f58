#include "src/record/repair_proof.h"

#include "src/record/board_steps.h"
#include "src/record/result_json.h"
#include "src/record/step_story.h"

#include <stdlib.h>
#include <string.h>

typedef struct {
    History history;
    StepStory *stories;
    size_t count;
    json_t *places;  /* Of the stories, from 1, by key. */
    json_t *listed;  /* The board's steps, or NULL. */
    size_t repairs;  /* Made in all. */
    size_t asides;   /* Statements typed at the bench prompt. */
    Problem unknown; /* Why the board's steps are not known. */
} Gathering;

/* The same in any run of the step. Typed statements have no title that tells them apart. free() it. */
static char *key_of(const json_t *steps, size_t index, const json_t *try, bool typed) {
    const json_t *step = json_array_get(steps, index);
    size_t repeat = 0;
    for (size_t i = index; i-- > 0 && record_is(json_array_get(steps, i), "sequence", record_text(step, "sequence"));) {
        repeat += record_is(json_array_get(steps, i), "title", record_text(step, "title"));
    }
    return typed ? mem_printf("%zu\n%s", record_count(try, "digest"),
                              record_count(try, "digest")
                                  ? ""
                                  : record_text(json_array_get(json_object_get(try, "checks"), 0), "point"))
                 : mem_printf("%s\n%s\n%zu", record_text(step, "sequence"), record_text(step, "title"), repeat);
}

static StepStory *story_of(Gathering *gathering, const json_t *steps, size_t index, const json_t *try, bool typed) {
    char *key = key_of(steps, index, try, typed);
    if (!record_count(gathering->places, key)) {
        const json_t *listed = json_array_get(steps, index);
        *APPEND(gathering->stories, gathering->count) = (StepStory){listed ? listed : try, .required = !typed};
        json_object_set_new(gathering->places, key, json_integer((json_int_t)gathering->count));
    }
    StepStory *story = &gathering->stories[record_count(gathering->places, key) - 1];
    free(key);
    return story;
}

static bool board_has_sequence(const Gathering *gathering, const char *name) {
    for (size_t i = 0; i < json_array_size(gathering->listed); i++) {
        if (record_is(json_array_get(gathering->listed, i), "sequence", name)) {
            return true;
        }
    }
    return false;
}

/* Those of the board, and then those of any other sequence that was asked for. */
static void list_steps(Gathering *gathering) {
    for (size_t i = 0; i < json_array_size(gathering->listed); i++) {
        story_of(gathering, gathering->listed, i, NULL, false);
    }
    for (size_t i = 0; i < json_array_size(gathering->history.runs); i++) {
        const json_t *run = json_array_get(gathering->history.runs, i);
        const json_t *step;
        RECORD_EACH(step, run, "steps") {
            if (run_has_sequences(run) && record_verdict(step) == VERDICT_NOT_RUN && !record_flag(step, "aside") &&
                !board_has_sequence(gathering, record_text(step, "sequence"))) {
                story_of(gathering, json_object_get(run, "steps"), step_index, NULL, false);
            }
        }
    }
}

static void take_try(Gathering *gathering, const HistoryEvent *event, size_t repairs) {
    const json_t *steps = json_object_get(event->run, "steps");
    const size_t index = record_count(event->entry, "step");
    if (record_flag(json_array_get(steps, index), "aside")) {
        gathering->asides += json_array_size(json_object_get(event->entry, "checks"));
        return;
    }
    const size_t known = gathering->count;
    StepStory *story = story_of(gathering, steps, index, event->entry, !run_has_sequences(event->run));
    /* A step that has since left one of the board's sequences cannot be run again. */
    if (gathering->count > known && board_has_sequence(gathering, record_text(story->listed, "sequence"))) {
        story->required = false;
    }
    const bool same_stage = strcmp(history_stage(event->run), history_stage(gathering->history.last)) == 0;
    *APPEND(story->tries, story->count) =
        (StepTry){event, repairs, repairs == gathering->repairs && same_stage && !event->other_options};
}

static void take_tries(Gathering *gathering) {
    const History *history = &gathering->history;
    for (size_t i = 0; i < history->count; i++) {
        gathering->repairs += note_is_repair(history->events[i].entry);
    }
    size_t repairs = 0;
    for (size_t i = 0; i < history->count; i++) {
        repairs += note_is_repair(history->events[i].entry);
        if (record_is(history->events[i].entry, "type", "step")) {
            take_try(gathering, &history->events[i], repairs);
        }
    }
}

/* NULL for a step, and for a diagnosis that came to no end. */
static json_t *work_json(const HistoryEvent *event) {
    const json_t *entry = event->entry;
    const bool concluded = record_is(entry, "outcome", "found") || record_is(entry, "outcome", "traced");
    if (!record_is(entry, "type", "note") && !concluded) {
        return NULL;
    }
    const json_t *suspect = json_array_get(json_object_get(entry, "suspects"), 0);
    const char *kind = concluded ? record_text(entry, "outcome") : note_is_repair(entry) ? "repair" : "note";
    json_t *work =
        json_pack("{ss ss ss ss ss}", "kind", kind, "time", record_text(entry, "time"), "run",
                  record_text(event->run, "run"), "replaced", record_text(entry, "replaced"), "text",
                  suspect ? record_text(suspect, "text") : record_text(entry, concluded ? "conclusion" : "text"));
    if (suspect) {
        json_object_set_new(work, "likelihood", json_real(json_number_value(json_object_get(suspect, "likelihood"))));
        json_object_set_new(work, "probings",
                            json_integer((json_int_t)json_array_size(json_object_get(entry, "probings"))));
    }
    return work;
}

/* Whether it was written down only after steps that it is placed before. */
static bool is_noted_late(const History *history, size_t index) {
    const int64_t written_ms = record_time_ms(history->events[index].entry);
    for (size_t i = index + 1; i < history->count && history->events[i].time_ms < written_ms; i++) {
        if (record_is(history->events[i].entry, "type", "step")) {
            return true;
        }
    }
    return false;
}

static json_t *all_work_json(const History *history) {
    json_t *all = json_array();
    for (size_t i = 0; i < history->count; i++) {
        json_t *work = work_json(&history->events[i]);
        const json_t *before = json_array_get(all, json_array_size(all) - 1);
        /* A diagnosis is recorded again whenever it is looked at. */
        if (json_object_get(work, "probings") && record_is(before, "kind", record_text(work, "kind")) &&
            record_is(before, "text", record_text(work, "text"))) {
            json_array_remove(all, json_array_size(all) - 1);
        }
        if (work && is_noted_late(history, i)) {
            json_object_set_new(work, "noted_late", json_true());
        }
        if (work) {
            json_array_append_new(all, work);
        }
    }
    return all;
}

/* The checks that pass now, and the instruments that made them. */
static json_t *checks_json(const Gathering *gathering) {
    json_t *by_instrument = json_object();
    json_t *counts = json_pack("{si si si}", "passed", 0, "partial", 0, "in_doubt", 0);
    for (size_t i = 0; i < gathering->count; i++) {
        const StepTry *standing = step_story_standing(&gathering->stories[i]);
        const json_t *check;
        RECORD_EACH(check, standing && standing->fresh ? standing->event->entry : NULL, "checks") {
            const Verdict verdict = record_verdict(check);
            if (verdict == VERDICT_PASS || verdict == VERDICT_PARTIAL) {
                record_count_up(counts, record_text(check, "doubt")[0] ? "in_doubt"
                                        : verdict == VERDICT_PASS      ? "passed"
                                                                       : "partial");
            }
            if ((verdict == VERDICT_PASS || verdict == VERDICT_PARTIAL) && record_text(check, "instrument")[0]) {
                record_count_up(by_instrument, record_text(check, "instrument"));
            }
        }
    }
    json_object_set_new(counts, "by_instrument", by_instrument);
    return counts;
}

static json_t *runs_json(const History *history) {
    static const char *const keys[] = {"run", "time", "command", "instruments", "faults", "loads", "soak", "damaged"};
    json_t *runs = json_array();
    for (size_t i = 0; i < json_array_size(history->runs); i++) {
        const json_t *run = json_array_get(history->runs, i);
        if (history_other_options(history, run).text[0]) {
            continue;
        }
        json_t *summary = json_pack("{ss}", "verdict", verdict_name(run_tally(run).verdict));
        for (size_t key = 0; key < COUNT(keys); key++) {
            json_object_set(summary, keys[key], json_object_get(run, keys[key]));
        }
        json_array_append_new(runs, summary);
    }
    return runs;
}

bool repair_proof_is_settled(const json_t *failure) {
    return record_is(failure, "outcome", "mended") || record_is(failure, "outcome", "not-seen-again");
}

static bool is_tested(const json_t *step) {
    return record_is(step, "state", "pass") || record_is(step, "state", "in-doubt") ||
           record_is(step, "state", "done") || record_is(step, "state", "skipped");
}

static const char *verdict_of(const json_t *proof) {
    bool mended = false;
    bool unsettled = false;
    bool whole = !json_object_get(proof, "steps_unknown");
    const json_t *step;
    RECORD_EACH(step, proof, "steps") {
        const json_t *failure = json_object_get(step, "failure");
        if (record_is(failure, "outcome", "fails")) {
            return "fails";
        }
        mended |= record_is(failure, "outcome", "mended");
        unsettled |= failure && !repair_proof_is_settled(failure);
        whole &= is_tested(step);
    }
    return unsettled || !mended ? "not-proven" : whole ? "proven" : "mended";
}

static json_t *proof_json(const Gathering *gathering) {
    static const char *const keys[] = {"board", "title", "manual", "name", "named", "unit", "options"};
    const History *history = &gathering->history;
    json_t *proof = json_pack("{si ss}", "format", 1, "verdict", "");
    for (size_t i = 0; i < COUNT(keys); i++) {
        json_object_set(proof, keys[i], json_object_get(history->last, keys[i]));
    }
    json_t *steps = json_array();
    for (size_t i = 0; i < gathering->count; i++) {
        json_t *step = step_story_json(&gathering->stories[i], history, gathering->repairs);
        if (step) {
            json_array_append_new(steps, step);
        }
    }
    json_object_update_new(proof,
                           json_pack("{sI so so sI so sO so* so}", "repairs", (json_int_t)gathering->repairs, "work",
                                     all_work_json(history), "checks", checks_json(gathering), "typed_at_prompt",
                                     (json_int_t)gathering->asides, "runs", runs_json(history), "left_out",
                                     history->left_out, "steps_unknown",
                                     gathering->listed ? NULL : text_json(gathering->unknown.text), "steps", steps));
    json_object_set_new(proof, "verdict", json_string(verdict_of(proof)));
    return proof;
}

json_t *repair_proof(const json_t *heads, const char *since, Problem *problem) {
    Gathering gathering = {0};
    if (!history_read(&gathering.history, heads, since, problem)) {
        return NULL;
    }
    gathering.places = json_object();
    gathering.listed = board_steps(gathering.history.last, &gathering.unknown);
    list_steps(&gathering);
    take_tries(&gathering);
    json_t *proof = proof_json(&gathering);
    for (size_t i = 0; i < gathering.count; i++) {
        free(gathering.stories[i].tries);
    }
    free(gathering.stories);
    json_decref(gathering.places);
    json_decref(gathering.listed);
    history_free(&gathering.history);
    return proof;
}
