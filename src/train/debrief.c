/* The end of an exercise: the expert works it too, and the two paths are compared. */
#include "src/board/fault_names.h"
#include "src/train/expert.h"
#include "src/train/progress.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* In points. A hint costs this much times its grade. */
enum { FULL_MARKS = 100, COST_PROBING = 3, COST_HINT = 4, COST_PART = 15, COST_WORK = 5, COST_PROOF = 5 };

typedef struct {
    Finding findings[HIDDEN_MAX];
    size_t count;
    size_t par;
} Expert;

/* One fault at a time, each mended before the next is looked for. */
static bool expert_work(Exercise *exercise, Expert *expert) {
    for (uint32_t left = (1U << exercise->hidden_count) - 1; left;) {
        Finding *finding = &expert->findings[expert->count++];
        if (!expert_find(exercise, left, finding)) {
            return false;
        }
        expert->par += finding->path.probings;
        left &= finding->path.fault ? left & -left : left - 1;
    }
    return true;
}

/* The expert too was led to make it. */
static bool is_excused(const Exercise *exercise, const Path *path, const TraineeAction *action) {
    for (const TraineeAction *vain = path->vain; vain && vain < path->vain + path->vain_count; vain++) {
        const bool tracks = action->kind == TRAINEE_CLEAR && vain->kind == TRAINEE_CLEAR;
        if (vain->kind == action->kind &&
            (vain->target == action->target || (tracks && circuit_point_net(exercise->circuit, vain->target) ==
                                                              circuit_point_net(exercise->circuit, action->target)))) {
            return true;
        }
    }
    return false;
}

/* A repair that nothing called for. The same mistake is not counted twice. */
static bool is_needless(const Exercise *exercise, const Expert *expert, const TraineeAction *action) {
    bool needless = action_is_repair(action) && !action->useful;
    for (const TraineeAction *earlier = exercise->actions; needless && earlier < action; earlier++) {
        needless = earlier->kind != action->kind || earlier->target != action->target;
    }
    for (size_t i = 0; needless && i < expert->count; i++) {
        needless = !is_excused(exercise, &expert->findings[i].path, action);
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

static void tell_expert_path(Exercise *exercise, const Expert *expert) {
    size_t number = 0;
    for (const Finding *finding = expert->findings; finding < expert->findings + expert->count; finding++) {
        for (size_t i = 0; i < finding->path.line_count; i++) {
            const Remark *line = &finding->path.lines[i];
            char label[32] = "";
            if (*line->label) {
                snprintf(label, sizeof label, "%3zu.", ++number);
            }
            say(exercise, line->tone, label, "%s", line->text);
        }
        say_gap(exercise);
    }
}

static void explain(Exercise *exercise, const Finding *finding) {
    const Fault *fault = &finding->left[finding->path.fault].fault;
    if (exercise->hidden_count > 1) {
        say(exercise, TONE_WARN, "", "Where %s:", phrase_of_fault(exercise->circuit, fault).text);
    }
    trail_tell(exercise, finding);
    say(exercise, TONE_PLAIN, "", "On a real board: %s", phrase_of_remedy(exercise->circuit, fault).text);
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
    if (finished) {
        tell_expert_path(exercise, &expert);
    } else {
        say(exercise, TONE_WARN, "", "It was stopped, so there is no par and no score yet. `debrief` tries again.");
    }
    say_heading(exercise, "The circuit");
    for (size_t i = 0; i < expert.count; i++) {
        if (finished) {
            explain(exercise, &expert.findings[i]);
        }
        finding_free(&expert.findings[i]);
    }
    say_paragraphs(exercise, exercise->assignment.lesson ? exercise->lesson.explanation : "");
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
