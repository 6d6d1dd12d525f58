#include "src/record/step_story.h"

#include "src/record/check_words.h"
#include "src/record/result_json.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Eight passes in a row leave under one chance in a hundred of a fault that is there half the time. */
enum { PASSES_AGAINST_CHANCE = 8 };
static const double CHANCE_LEFT = 0.01;

static Verdict verdict_of(const StepTry *try) {
    return record_verdict(try->event->entry);
}

static const json_t *check_with(const json_t *step, Verdict verdict) {
    const json_t *check;
    RECORD_EACH(check, step, "checks") {
        if (record_verdict(check) == verdict) {
            return check;
        }
    }
    return NULL;
}

/* A try that was skipped, stopped or weaker takes nothing from a pass of the same board. */
static bool takes_over(const StepTry *later, const StepTry *earlier) {
    const Verdict verdict = verdict_of(later);
    if (!earlier || !verdict_was_tried(verdict_of(earlier))) {
        return true;
    }
    const bool says_less = (verdict == VERDICT_PARTIAL || verdict == VERDICT_INCOMPLETE) &&
                           !check_with(later->event->entry, VERDICT_INCONCLUSIVE);
    return verdict_was_tried(verdict) && !(says_less && earlier->fresh && verdict_of(earlier) == VERDICT_PASS);
}

const StepTry *step_story_standing(const StepStory *story) {
    const StepTry *standing = NULL;
    for (const StepTry *try = story->tries; try && try < story->tries + story->count; try++) {
        standing = !try->event->other_options && takes_over(try, standing) ? try : standing
            ;
    }
    return standing;
}

/* In rising order of how little a try shows of a check that had failed. */
typedef enum { REMADE_PASSES, REMADE_IN_DOUBT, REMADE_NOT } Remade;

/* A weaker check stands only for itself; a full one also stands for the weaker ones that are made in its place. */
static bool stands_for(const json_t *check, const json_t *failed) {
    const json_t *weaker = json_object_get(failed, "partial");
    if (json_object_get(check, "partial") && !weaker) {
        return false;
    }
    return (weaker && record_is(weaker, "of", record_text(check, "statement"))) ||
           (record_is(check, "statement", record_text(failed, "statement")) &&
            record_is(check, "point", record_text(failed, "point")) &&
            record_is(check, "note", record_text(failed, "note")));
}

static Remade remade_in(const json_t *step, const json_t *failed, const json_t **again) {
    Remade worst = REMADE_PASSES;
    *again = NULL;
    const json_t *check;
    RECORD_EACH(check, step, "checks") {
        if (stands_for(check, failed)) {
            const Verdict verdict = record_verdict(check);
            const Remade remade = verdict != VERDICT_PASS && verdict != VERDICT_PARTIAL ? REMADE_NOT
                                  : record_text(check, "doubt")[0]                      ? REMADE_IN_DOUBT
                                                                                        : REMADE_PASSES;
            const bool same_place = record_count(check, "check") == record_count(failed, "check");
            *again = !*again || remade > worst || (remade == worst && same_place) ? check : *again;
            worst = remade > worst ? remade : worst;
        }
    }
    return *again ? worst : REMADE_NOT;
}

/* What a try shows of every check that failed up to `last_failure`. */
static Remade remade_by(const StepStory *story, const StepTry *last_failure, const StepTry *later) {
    Remade worst = REMADE_PASSES;
    for (const StepTry *try = story->tries; try <= last_failure; try++) {
        const json_t *step = try->event->entry;
        if (verdict_of(try) == VERDICT_FAIL && !check_with(step, VERDICT_FAIL) && verdict_of(later) != VERDICT_PASS) {
            return REMADE_NOT; /* The failed check's line is damaged, so only a pass of them all will do. */
        }
        const json_t *check;
        RECORD_EACH(check, step, "checks") {
            const json_t *again = NULL;
            const bool counts = record_verdict(check) == VERDICT_FAIL && !try->event->other_options;
            const Remade remade = counts ? remade_in(later->event->entry, check, &again) : REMADE_PASSES;
            worst = remade > worst ? remade : worst;
        }
    }
    return worst;
}

/* A soak's step, which counts its rounds; otherwise NULL. */
static const json_t *soaked(const StepTry *try) {
    const HistoryEvent *event = try->event;
    return record_count(event->entry, "round")
               ? json_array_get(json_object_get(event->run, "steps"), record_count(event->entry, "step"))
               : NULL;
}

static size_t passes_against_intermittence(const StepTry *failure) {
    const size_t rounds = record_count(soaked(failure), "runs");
    const size_t failures = record_count(soaked(failure), "failures");
    if (!failures || failures >= rounds) {
        return 1;
    }
    return (size_t)fmax(PASSES_AGAINST_CHANCE, ceil(log(CHANCE_LEFT) / log(1 - (double)failures / (double)rounds)));
}

typedef struct {
    const StepTry *first, *last; /* The tries that failed. */
    const StepTry *again;        /* The fresh try since then that tells most. */
    Remade remade;               /* By that try. */
    size_t passes, needed;
} Failure;

/* A failure with other options may be no more than a wrong option, so any later pass of the step withdraws it. */
static bool is_withdrawn(const StepStory *story, const StepTry *failure) {
    bool passed = false;
    for (const StepTry *try = failure; failure->event->other_options && try < story->tries + story->count; try++) {
        passed |= verdict_of(try) == VERDICT_PASS;
    }
    return passed;
}

static Failure find_failure(const StepStory *story, size_t repairs) {
    Failure failure = {.remade = REMADE_NOT, .needed = 1};
    const StepTry *end = story->tries + story->count;
    for (const StepTry *try = story->tries; try < end; try++) {
        if (verdict_of(try) == VERDICT_FAIL && !is_withdrawn(story, try)) {
            const size_t needed = passes_against_intermittence(try);
            failure.first = failure.first ? failure.first : try;
            failure.last = try;
            failure.needed = needed > failure.needed ? needed : failure.needed;
        }
    }
    if (!failure.last || failure.last->event->other_options) {
        return failure;
    }
    if (failure.last->repairs == repairs && failure.needed < PASSES_AGAINST_CHANCE) {
        failure.needed = PASSES_AGAINST_CHANCE;
    }
    for (const StepTry *try = failure.last + 1; try < end; try++) {
        if (!try->fresh || !verdict_was_tried(verdict_of(try))) {
            continue;
        }
        const Remade remade = remade_by(story, failure.last, try);
        const bool mismatch = remade == REMADE_NOT && check_with(try->event->entry, VERDICT_INCONCLUSIVE);
        if (remade <= failure.remade || mismatch) {
            failure.again = try;
            failure.remade = remade;
        }
        const size_t rounds = soaked(try) ? record_count(soaked(try), "runs") : 1;
        failure.passes = mismatch ? 0 : failure.passes + (remade == REMADE_PASSES ? rounds : 0);
    }
    return failure;
}

static const char *outcome_of(const Failure *failure, size_t repairs) {
    const bool repaired = failure->last->repairs < repairs;
    if (failure->remade == REMADE_PASSES) {
        return failure->passes < failure->needed ? (repaired ? "too-few-passes" : "unexplained")
               : repaired                        ? "mended"
                                                 : "not-seen-again";
    }
    return failure->remade == REMADE_IN_DOUBT ? "in-doubt"
           : !repaired                        ? "fails"
           : failure->again                   ? "not-remade"
                                              : "not-run-again";
}

static json_t *failure_json(const StepStory *story, const History *history, size_t repairs) {
    const Failure failure = story->count ? find_failure(story, repairs) : (Failure){0};
    if (!failure.last) {
        return NULL;
    }
    const char *outcome = outcome_of(&failure, repairs);
    const HistoryEvent *event = (strcmp(outcome, "fails") == 0 ? failure.last : failure.first)->event;
    const json_t *check = check_with(event->entry, VERDICT_FAIL);
    const json_t *again = NULL;
    if (failure.again && check) {
        remade_in(failure.again->event->entry, check, &again);
    }
    char *subject = check ? check_subject(check) : mem_string("");
    json_t *object = json_pack("{ss ss ss ss so ss ss ss ss so sI sI}", "outcome", outcome, "time",
                               record_text(event->entry, "time"), "run", record_text(event->run, "run"), "last_run",
                               record_text(failure.last->event->run, "run"), "check", text_json(subject), "expected",
                               record_text(check, "expected"), "origin", check_origin(check), "before",
                               record_text(check, "board_text"), "now", record_text(again, "board_text"), "options",
                               text_json(history_other_options(history, failure.last->event->run).text), "passes",
                               (json_int_t)failure.passes, "passes_needed", (json_int_t)failure.needed);
    free(subject);
    return object;
}

/* The bench wraps a cause in the statement and the instrument that met it, which would set like causes apart. */
static Problem cause_in(const char *remark) {
    const char *opening = strstr(remark, "was not applied (");
    const char *start = opening ? strchr(opening, '(') + 1 : remark;
    const char *end = start + strcspn(start, ";");
    end -= opening && end > start && end[-1] == ')';
    for (const char *at = start; at + 1 < end; at++) {
        start = at[0] == ':' && at[1] == ' ' ? at + 2 : start;
    }
    Problem cause;
    problem_set(&cause, "%.*s", (int)(end - start), start);
    return cause;
}

/* Why a step is no full pass, which is most often the instrument that it lacked. */
static Problem shortfall_of(const json_t *step) {
    const json_t *check = check_with(step, record_verdict(step));
    const char *needs = record_text(json_object_get(check, "partial"), "needs");
    Problem why = {0};
    if (record_verdict(step) == VERDICT_PARTIAL && needs[0]) {
        problem_set(&why, "needs %s", needs);
    } else if (record_verdict(step) == VERDICT_INCONCLUSIVE && record_text(check, "doubt")[0]) {
        problem_set(&why, "a mismatch on wiring or a figure that is our guess");
    } else if (record_verdict(step) == VERDICT_SKIPPED && !record_text(step, "remark")[0]) {
        problem_set(&why, "only for a real board");
    } else {
        why = cause_in(record_text(record_text(check, "remark")[0] ? check : step, "remark"));
    }
    return why;
}

static bool could_have_failed(const json_t *step) {
    const json_t *check;
    RECORD_EACH(check, step, "checks") {
        if (record_verdict(check) == VERDICT_PASS && !record_text(check, "doubt")[0]) {
            return true;
        }
    }
    return false;
}

static const char *state_of(const json_t *step, bool fresh) {
    const Verdict verdict = record_verdict(step);
    if (verdict_was_tried(verdict) && verdict != VERDICT_DONE && !fresh) {
        return verdict == VERDICT_PASS ? "older" : "not-run-again";
    }
    return verdict == VERDICT_PASS && !could_have_failed(step) ? "in-doubt" : verdict_name(verdict);
}

json_t *step_story_json(const StepStory *story, const History *history, size_t repairs) {
    const StepTry *standing = step_story_standing(story);
    /* A step that an earlier stage skipped applies now, if the board lists it so. */
    standing = standing && verdict_of(standing) == VERDICT_SKIPPED &&
                       strcmp(history_stage(standing->event->run), history_stage(history->last)) != 0
                   ? NULL
                   : standing;
    const json_t *step = standing ? standing->event->entry : story->listed;
    const bool fresh = standing && standing->fresh;
    json_t *failure = failure_json(story, history, repairs);
    if (!story->required && !failure && !(fresh && verdict_was_tried(record_verdict(step)))) {
        return NULL;
    }
    const Verdict verdict = record_verdict(step);
    const bool falls_short =
        verdict == VERDICT_SKIPPED || (fresh && verdict_needs_attention(verdict) && verdict != VERDICT_FAIL);
    return json_pack("{ss ss sb ss so ss* ss* so*}", "sequence", record_text(story->listed, "sequence"), "title",
                     record_text(story->listed, "title"), "required", story->required, "state", state_of(step, fresh),
                     "why", text_json(falls_short ? shortfall_of(step).text : ""), "time",
                     standing ? record_text(step, "time") : NULL, "run",
                     standing ? record_text(standing->event->run, "run") : NULL, "failure", failure);
}
