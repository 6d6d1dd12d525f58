#include "src/train/expert.h"

#include "src/diagnose/diagnosis.h"

enum { OTHER_FAILURES_MAX = 4, ADVICE_MAX = 40, VAIN_WEIGHT = 12, VAIN_FAIR = 2, SIMPLER_BY = 8 };

typedef struct {
    Exercise *exercise;
    Finding *finding;
    Trial trial;
    Fault faults[HIDDEN_MAX];
    size_t failures_tried;
    bool stopped;
} Search;

/* A repair that does not help weighs as much as a dozen readings. */
static size_t effort_of(const Path *path) {
    return path->found ? path->probings + VAIN_WEIGHT * (path->vain_count + path->guessed) : SIZE_MAX;
}

static bool is_clean(const Path *path) {
    return path->found && !path->vain_count && !path->guessed;
}

static void try_method(Search *search, Path *best, const Stretch *stretch, Method method, const char *approach) {
    const Finding *finding = search->finding;
    Walk walk = {.exercise = search->exercise,
                 .failure = &finding->failure,
                 .replay = finding->replay,
                 .stretch = stretch,
                 .method = method,
                 .hidden = finding->left,
                 .hidden_count = finding->left_count};
    if (*approach) {
        path_reason(search->exercise, &walk.path, "%s", approach);
    }
    walk_back(&walk);
    walk.path.halfway = walk.wrong.count > 2 ? walk.wrong.items[(walk.wrong.count - 1) / 2] : NONE;
    /* The simpler instrument has had its turn, and keeps the job unless this one saves much. */
    if (walk.path.found && effort_of(&walk.path) + (is_clean(best) ? SIMPLER_BY : 0) < effort_of(best)) {
        path_free(best);
        *best = walk.path;
    } else {
        path_free(&walk.path);
    }
}

static void try_standing(Search *search, Path *best, const Request *loop, const char *approach) {
    const Exercise *exercise = search->exercise;
    const Stretch *stretch = replay_stand(search->finding->replay, loop);
    Problem words;
    if (kit_has(exercise, KIT_LOGIC) || kit_has(exercise, KIT_SCOPE)) {
        try_method(search, best, stretch, BY_PROBE, approach);
    }
    if (kit_has(exercise, KIT_COUNTER) || kit_has(exercise, KIT_SCOPE)) {
        problem_set(&words, "%s%sA probe cannot tell a right rate from a wrong one, so count whatever is a clock.",
                    approach, *approach ? " " : "");
        try_method(search, best, stretch, BY_COUNTER, words.text);
    }
    if (kit_has(exercise, KIT_METER) && !kit_has(exercise, KIT_SCOPE)) {
        problem_set(&words, "%s%sOn a pin that pulses the meter shows the mean, which changes with its time high.",
                    approach, *approach ? " " : "");
        try_method(search, best, stretch, BY_METER, words.text);
    }
}

static void try_methods(Search *search, Path *best) {
    const Failure *failure = &search->finding->failure;
    Replay *replay = search->finding->replay;
    Request loop;
    Problem words = {0};
    if (walk_needs_no_signal(failure, search->exercise->circuit)) {
        try_method(search, best, NULL, BY_METER, "");
        return;
    }
    const bool loops = failure_loop(failure, &loop);
    if (loops) {
        problem_set(&words, "The bench is left %s $%04X over and over.",
                    loop.action == ACTION_LOOP_READ ? "reading" : "writing to", loop.address);
    }
    try_standing(search, best, loops ? &loop : NULL, words.text);
    if (failure->cycle_count > 1 && !is_clean(best)) {
        const Request writing = {
            .action = ACTION_LOOP_WRITE, .address = loop.address, .byte = (uint8_t)failure->cycles[0].byte};
        problem_set(&words, "The byte may never have been stored, so look at the writing: `loop write $%04X $%02X`.",
                    writing.address, writing.byte);
        try_standing(search, best, &writing, words.text);
        replay_stand(replay, &loop);
    }
    if (kit_has(search->exercise, KIT_SCOPE)) {
        try_method(search, best, replay_check(replay), BY_WATCH,
                   "A probe shows too little here, so `watch` each pin with the scope while the check is made "
                   "again. A cause must go wrong before its effect.");
        try_method(search, best, replay_whole(replay), BY_WATCH_WHOLE,
                   "What went wrong came before the check, so `watch` each pin with the scope, and go by the time "
                   "from power-up. A cause must go wrong before its effect.");
    }
}

/* Takes the step's first failed check, if it has one, and works from it. */
static void work_from(Search *search, const StepResult *result, size_t check, const char *how) {
    Exercise *exercise = search->exercise;
    const Session *session = exercise->session;
    Finding *finding = search->finding;
    Failure *failure = &finding->failure;
    *failure = failure_of(result->sequence, result, check);
    if (move_is_long_check(&(Move){failure->check.statement, failure->check.statement->request})) {
        failure_return_to(failure, search->trial.runner, &session->setup, &session->image);
    }
    replay_free(finding->replay);
    finding->replay = replay_new(session, exercise->person, failure, search->faults, finding->left_count, false);
    search->stopped |= !finding->replay;
    search->failures_tried++;
    path_reason(exercise, &finding->path, "%s \"%s\", at \"%s\": %s", how, failure->sequence->title,
                failure->step->title, phrase_of_failure(&failure->check).text);
    if (failure->cycle_count > 1) {
        path_reason(exercise, &finding->path, "The shortest way to see it is %s.", failure_cycles_text(failure).text);
    }
    Walk short_cut = {.exercise = exercise,
                      .failure = failure,
                      .hidden = finding->left,
                      .hidden_count = finding->left_count,
                      .path.halfway = NONE};
    walk_short_cut(&short_cut);
    path_append(&finding->path, &short_cut.path);
    path_free(&short_cut.path);
    if (finding->path.found) {
        return;
    }
    Path best = {0};
    if (finding->replay) {
        try_methods(search, &best);
    }
    if (best.found) {
        path_append(&finding->path, &best);
    } else {
        path_reason(exercise, &finding->path,
                    "Walking back from there leads to no one place with these instruments. Other tests are free.");
    }
    path_free(&best);
}

static bool is_over(const Search *search) {
    return search->stopped || search->finding->path.found;
}

/* Gives whether the steps failed. */
static bool try_steps(Search *search, const Sequence *sequence, const Step *from, const char *how) {
    StepResult result;
    size_t check = 0;
    const RunEnd end = run_to_failure(search->exercise, search->trial.runner, sequence, from, NULL, &result, &check);
    search->stopped |= end == RUN_STOPPED;
    if (end == RUN_FAILED) {
        work_from(search, &result, check, how);
    }
    step_result_free(&result);
    return end == RUN_FAILED;
}

static bool was_seen(const Exercise *exercise, uint32_t left, const Sequence *sequence) {
    for (size_t i = 0; i < exercise->stop_count; i++) {
        if (exercise->stops[i].left == left && exercise->stops[i].failure.sequence == sequence) {
            return true;
        }
    }
    return false;
}

static void try_stops(Search *search, uint32_t left) {
    const Exercise *exercise = search->exercise;
    for (const Stop *stop = exercise->stops; stop && stop < exercise->stops + exercise->stop_count; stop++) {
        if (stop->left == left && !is_over(search) && search->failures_tried < OTHER_FAILURES_MAX) {
            try_steps(search, stop->failure.sequence, stop->failure.step,
                      search->failures_tried ? "You were also stopped in" : "You were stopped in");
        }
    }
}

/* Those of a bare `run` first, and then the others. */
static void try_sequences(Search *search, uint32_t left) {
    const Exercise *exercise = search->exercise;
    const Finding *finding = search->finding;
    for (size_t i = 0; i < 2 * exercise->sequences.count && !is_over(search); i++) {
        const Sequence *sequence = exercise->sequences.items[i % exercise->sequences.count];
        const bool own =
            sequence == finding->left[0].sequence || sequence == finding->left[finding->left_count - 1].sequence;
        if (exercise_runs(exercise, sequence) == (i < exercise->sequences.count) &&
            !was_seen(exercise, left, sequence) && (own || search->failures_tried < OTHER_FAILURES_MAX)) {
            try_steps(search, sequence, sequence->steps,
                      search->failures_tried ? "Another that fails is" : "`run` stops in");
        }
    }
}

/* The last resort, for a fault that the method does not reach. */
static void ask_diagnosis(Search *search) {
    Exercise *exercise = search->exercise;
    Finding *finding = search->finding;
    Sequence *failing = (Sequence *)finding->failure.sequence;
    Diagnosis *diagnosis = diagnosis_new(&(DiagnosisConfig){.board = exercise->session->board,
                                                            .setup = &exercise->session->setup,
                                                            .person = exercise->person,
                                                            .progress = exercise->progress,
                                                            .runner = search->trial.runner,
                                                            .unit = search->trial.unit});
    Problem problem;
    path_reason(exercise, &finding->path, "So ask guided diagnosis, which weighs every fault that could do this.");
    const bool failed = diagnosis_examine(diagnosis, &(Sequences){&failing, 1}, &problem) == VERDICT_FAIL;
    DiagnosisState state = failed ? diagnosis_think(diagnosis) : DIAGNOSIS_HEALTHY;
    for (size_t i = 0; state == DIAGNOSIS_ADVISING && i < ADVICE_MAX; i++) {
        const Probing *made = diagnosis_take(diagnosis, NULL) ? diagnosis_probing(diagnosis, i) : NULL;
        if (made && made->made) {
            path_probing(exercise, &finding->path, made->abnormal ? TONE_BAD : TONE_PLAIN,
                         "%s, %s: board %s, model %s.", made->action, made->stimulus, made->board, made->model);
        }
        state = made ? diagnosis_think(diagnosis) : DIAGNOSIS_STOPPED;
    }
    search->stopped |= state == DIAGNOSIS_STOPPED;
    path_reason(exercise, &finding->path, "%s", diagnosis_conclusion(diagnosis));
    size_t count = 0;
    const Suspect *suspects = diagnosis_suspects(diagnosis, &count);
    finding->path.fault = finding->failure.sequence != finding->left[0].sequence ? finding->left_count - 1 : 0;
    for (size_t i = 0; i < count; i++) {
        *APPEND(finding->path.vain, finding->path.vain_count) = repair_for(exercise->circuit, &suspects[i].fault);
    }
    diagnosis_free(diagnosis);
}

static Search search_start(Exercise *exercise, Finding *finding) {
    Search search = {.exercise = exercise, .finding = finding};
    Hidden held[HIDDEN_MAX];
    for (size_t i = 0; i < finding->left_count; i++) {
        held[i] = finding->left[i];
        held[i].fault.flaky = false;
        search.faults[i] = held[i].fault;
    }
    search.trial = trial_open(exercise, held, finding->left_count);
    return search;
}

bool expert_find(Exercise *exercise, uint32_t left, Finding *finding) {
    *finding = (Finding){.path.halfway = NONE};
    bool flaky = false;
    for (uint32_t i = 0; i < exercise->hidden_count; i++) {
        if (signal_high(left, i)) {
            finding->left[finding->left_count++] = exercise->hidden[i];
            flaky |= exercise->hidden[i].fault.flaky;
        }
    }
    if (flaky) {
        path_reason(exercise, &finding->path,
                    "The owner said that it comes and goes, so one right reading clears nothing. These are the "
                    "readings while it is there: take each a few times, or `press` the part that you are reading.");
    }
    Search search = search_start(exercise, finding);
    try_stops(&search, left);
    try_sequences(&search, left);
    if (!is_over(&search) && search.failures_tried) {
        ask_diagnosis(&search);
    }
    trial_close(&search.trial);
    return !search.stopped;
}

void finding_free(Finding *finding) {
    path_free(&finding->path);
    replay_free(finding->replay);
    *finding = (Finding){0};
}

bool expert_can_find(Exercise *exercise, const Hidden *hidden) {
    Finding finding = {.left = {*hidden}, .left_count = 1};
    Search search = search_start(exercise, &finding);
    try_steps(&search, hidden->sequence, hidden->sequence->steps, "");
    const bool found = finding.path.found && finding.path.vain_count <= VAIN_FAIR;
    trial_close(&search.trial);
    finding_free(&finding);
    return found;
}
