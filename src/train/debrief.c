/* The end of an exercise: the diagnoser works it too, and the two paths are compared. */
#include "src/board/fault_names.h"
#include "src/diagnose/diagnosis.h"
#include "src/train/progress.h"
#include "src/train/state.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* In points. A hint costs this much times its grade. */
enum { FULL_MARKS = 100, COST_PROBING = 3, COST_HINT = 4, COST_PART = 15, COST_WORK = 5, COST_PROOF = 5 };
enum { EXPERT_PROBINGS_MAX = 60 };

typedef struct {
    Remark *path;
    size_t length;
    size_t par;
    Fault *suspects; /* Those that it could not tell from the true faults: repairing one is no mistake. */
    size_t suspect_count;
} Expert;

static void note(Exercise *exercise, Expert *expert, size_t number, char *text) {
    char label[32];
    snprintf(label, sizeof label, number ? "%3zu." : "    ", number);
    *APPEND(expert->path, expert->length) =
        (Remark){TONE_PLAIN, pool_string(&exercise->pool, label), pool_keep(&exercise->pool, text)};
}

static bool follow_advice(Exercise *exercise, Diagnosis *diagnosis, Expert *expert) {
    DiagnosisState state = diagnosis_think(diagnosis);
    for (size_t i = 0; state == DIAGNOSIS_ADVISING && i < EXPERT_PROBINGS_MAX; i++) {
        if (!diagnosis_take(diagnosis, NULL)) {
            return false;
        }
        const Probing *made = diagnosis_probing(diagnosis, i);
        note(exercise, expert, ++expert->par,
             mem_printf("%s, %s: board %s, model %s. %s", made->action, made->stimulus, made->board, made->model,
                        made->why));
        state = diagnosis_think(diagnosis);
    }
    return state != DIAGNOSIS_STOPPED;
}

/* Diagnoses the board with the faults that are left, from the sequences that detect them. *found is the one to mend. */
static bool diagnose_once(Exercise *exercise, const Hidden *left, size_t count, Expert *expert, size_t *found) {
    Sequence *detecting[HIDDEN_MAX];
    Sequences sequences = {detecting, 0};
    for (size_t i = 0; i < exercise->sequences.count; i++) {
        Sequence *sequence = exercise->sequences.items[i];
        if (sequence == left[0].sequence || sequence == left[count - 1].sequence) {
            *found = sequences.count ? *found : sequence != left[0].sequence;
            detecting[sequences.count++] = sequence;
        }
    }
    Trial trial = trial_open(exercise, left, count);
    Diagnosis *diagnosis = diagnosis_new(&(DiagnosisConfig){.board = exercise->session->board,
                                                            .setup = &exercise->session->setup,
                                                            .person = exercise->person,
                                                            .progress = exercise->progress,
                                                            .runner = trial.runner,
                                                            .unit = trial.unit});
    Problem problem;
    bool finished = diagnosis_examine(diagnosis, &sequences, &problem) == VERDICT_FAIL;
    note(exercise, expert, 0, mem_string(diagnosis_symptom(diagnosis)));
    finished = finished && follow_advice(exercise, diagnosis, expert);
    note(exercise, expert, 0, mem_string(diagnosis_conclusion(diagnosis)));
    size_t suspect_count = 0;
    const Suspect *suspects = diagnosis_suspects(diagnosis, &suspect_count);
    for (size_t i = 0; i < suspect_count; i++) {
        *APPEND(expert->suspects, expert->suspect_count) = suspects[i].fault;
        for (size_t j = 0; j < count; j++) {
            const Handwork repair = fault_repair(exercise->circuit, &suspects[i].fault);
            *found = i == 0 && fault_is_cured_by(exercise->circuit, &left[j].fault, &repair) ? j : *found;
        }
    }
    diagnosis_free(diagnosis);
    trial_close(&trial);
    return finished;
}

static bool expert_work(Exercise *exercise, Expert *expert) {
    Hidden left[HIDDEN_MAX];
    memcpy(left, exercise->hidden, sizeof left);
    bool finished = true;
    for (size_t count = exercise->hidden_count; count && finished; count--) {
        size_t found = 0;
        finished = diagnose_once(exercise, left, count, expert, &found);
        left[found] = left[count - 1];
    }
    return finished;
}

/* A repair that nothing called for. The same mistake is not counted twice. */
static bool is_needless(const Exercise *exercise, const Expert *expert, const TraineeAction *action) {
    bool needless = action_is_repair(action) && !action->useful;
    for (const TraineeAction *earlier = exercise->actions; needless && earlier < action; earlier++) {
        needless = earlier->kind != action->kind || earlier->target != action->target;
    }
    for (size_t i = 0; needless && i < expert->suspect_count; i++) {
        needless = !repair_cures(exercise, action->kind, action->target, &expert->suspects[i]);
    }
    return needless;
}

/* The reading after a turn of the trimpot that needed it is part of the repair. */
static bool is_search(const Exercise *exercise, const TraineeAction *action) {
    return action->kind == TRAINEE_PROBING &&
           !(action > exercise->actions && action[-1].kind == TRAINEE_TURN && action[-1].useful);
}

static void tell_own_path(Exercise *exercise, const Expert *expert) {
    say_heading(exercise, "Your path");
    say(exercise, TONE_PLAIN, "    ", "%s", exercise->action_count ? "" : "You did nothing to the board.");
    size_t probings = 0;
    for (size_t i = 0; i < exercise->action_count; i++) {
        const TraineeAction *action = &exercise->actions[i];
        char label[32] = "    ";
        if (is_search(exercise, action)) {
            snprintf(label, sizeof label, "%3zu.", ++probings);
        }
        if (action->kind == TRAINEE_STEPS && action->target) {
            say(exercise, TONE_PLAIN, label, "%u step%s %s", action->target, action->target == 1 ? "" : "s",
                action->text);
        } else if (!action_is_repair(action)) {
            say(exercise, TONE_PLAIN, label, "%s", action->text);
        } else {
            const bool needless = is_needless(exercise, expert, action);
            say(exercise,
                action->useful ? TONE_GOOD
                : needless     ? TONE_BAD
                               : TONE_PLAIN,
                label, "%s: %s", action->text,
                action->useful ? "that was it"
                : needless     ? "nothing was wrong there"
                               : "not the fault, and not counted against you");
        }
    }
}

static int charge(Exercise *exercise, const char *what, size_t count, size_t points) {
    say(exercise, TONE_PLAIN, " ", "%-28s %4zu %5d", what, count, -(int)points);
    return (int)points;
}

static void tell_score(Exercise *exercise, const Expert *expert) {
    size_t probings = 0;
    size_t grades = 0;
    size_t parts = 0;
    size_t works = 0;
    size_t proofs = 0;
    for (size_t i = 0; i < exercise->action_count; i++) {
        const TraineeAction *action = &exercise->actions[i];
        probings += is_search(exercise, action);
        grades += action->kind == TRAINEE_HINT ? action->target : 0;
        parts += action->kind == TRAINEE_REPLACE && is_needless(exercise, expert, action);
        works += action_is_repair(action) && action->kind != TRAINEE_REPLACE && is_needless(exercise, expert, action);
        proofs += action->kind == TRAINEE_PROOF && !action->useful;
    }
    const size_t over = probings > expert->par ? probings - expert->par : 0;
    say_heading(exercise, "The score");
    say(exercise, TONE_PLAIN, " ", "You made %zu probing%s, and par is %zu.", probings, probings == 1 ? "" : "s",
        expert->par);
    int score = FULL_MARKS - charge(exercise, "Probings over par", over, over * COST_PROBING);
    score -= charge(exercise, "Hints", action_count(exercise, TRAINEE_HINT), grades * COST_HINT);
    score -= charge(exercise, "Good parts replaced", parts, parts * COST_PART);
    score -= charge(exercise, "Other needless work", works, works * COST_WORK);
    score -= charge(exercise, "Proofs that failed", proofs, proofs * COST_PROOF);
    const bool solved = exercise->ending == ENDING_SOLVED;
    score = solved && score > 0 ? score : 0;
    say(exercise, solved ? TONE_GOOD : TONE_WARN, "", "Score: %d of %d%s.", score, FULL_MARKS,
        solved ? "" : ", since you gave up");
    debrief_save(exercise, score, expert->par);
}

static void explain(Exercise *exercise, const Hidden *hidden) {
    const Circuit *circuit = exercise->circuit;
    const Fault *fault = &hidden->fault;
    const uint32_t part = fault_part(circuit, fault);
    if (part != NONE) {
        say(exercise, TONE_PLAIN, "", "The fault was %s %s.", !fault_is_at_point(fault) ? "in" : "at",
            phrase_of_part(circuit, part).text);
    }
    if (fault_is_at_point(fault)) {
        tell_of_point(exercise, fault->a);
    }
    if (fault_has_two_points(fault)) {
        tell_of_point(exercise, fault->b);
    }
    for (uint32_t i = 0; !fault_is_at_point(fault) && i < circuit->parts[part].pin_count; i++) {
        const uint32_t index = circuit->parts[part].first_pin + i;
        const Pin *pin = &circuit->pins[index];
        if (pin->net != NONE && (pin->roles == PIN_OUTPUT || !part_kind_is_chip(circuit->parts[part].type->kind))) {
            tell_of_point(exercise, index);
        }
    }
    const Step *step = hidden->step;
    say(exercise, TONE_PLAIN, "", "It shows in \"%s\", at the step \"%s\"%s%s%s. %s %s", hidden->sequence->title,
        step->title, *step->source ? " (" : "", step->source, *step->source ? ")" : "", step->instruction, step->hint);
    say(exercise, TONE_PLAIN, "", "On a real board: %s", phrase_of_remedy(circuit, fault).text);
    say_gap(exercise);
}

void exercise_debrief(Exercise *exercise) {
    if (exercise->ending != ENDING_SOLVED && exercise->ending != ENDING_GAVE_UP) {
        return;
    }
    Expert expert = {0};
    const bool finished = expert_work(exercise, &expert);
    say_heading(exercise, "Debrief");
    for (size_t i = 0; i < exercise->hidden_count; i++) {
        char name[FAULT_NAME_MAX];
        fault_name(exercise->circuit, &exercise->hidden[i].fault, name);
        say(exercise, TONE_WARN, "The fault:", "%s [%s]",
            phrase_of_fault(exercise->circuit, &exercise->hidden[i].fault).text, name);
    }
    if (finished) {
        tell_score(exercise, &expert);
    }
    tell_own_path(exercise, &expert);
    say_heading(exercise, "The expert's path");
    for (size_t i = 0; finished && i < expert.length; i++) {
        say(exercise, TONE_PLAIN, expert.path[i].label, "%s", expert.path[i].text);
    }
    say(exercise, TONE_WARN, "", "%s",
        finished ? "" : "The diagnoser did not finish, so there is no par and no score yet. `debrief` tries again.");
    say_heading(exercise, "The circuit");
    say_paragraphs(exercise, exercise->assignment.lesson ? exercise->lesson.explanation : "");
    for (size_t i = 0; i < exercise->hidden_count; i++) {
        explain(exercise, &exercise->hidden[i]);
    }
    free(expert.path);
    free(expert.suspects);
}

void debrief_save(Exercise *exercise, int score, size_t par) {
    if (!exercise->unsaved) {
        return;
    }
    exercise->unsaved = false;
    const Assignment *assignment = &exercise->assignment;
    const Attempt attempt = {.board = exercise->session->board->name,
                             .lesson = exercise->lesson.name,
                             .difficulty = assignment->lesson ? NULL : difficulty_name(assignment->difficulty),
                             .command = exercise->again,
                             .solved = exercise->ending == ENDING_SOLVED,
                             .score = score,
                             .par = par,
                             .probings = action_count(exercise, TRAINEE_PROBING),
                             .hints = action_count(exercise, TRAINEE_HINT)};
    Problem problem;
    if (!progress_add(&attempt, &problem)) {
        say(exercise, TONE_WARN, "", "This result was not saved: %s", problem.text);
    }
}
