#include "src/board/library.h"
#include "src/train/state.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

enum { FRESH_SEEDS = 100000 };

static const char *const difficulties[DIFFICULTIES][2] = {
    [DIFFICULTY_EASY] = {"easy", "a dead chip, or a net shorted to a rail"},
    [DIFFICULTY_MEDIUM] = {"medium", "one fault of any plain kind"},
    [DIFFICULTY_HARD] = {"hard", "two faults at once"},
    [DIFFICULTY_REAL] = {"real", "any fault, with cut tracks and those that come and go"},
};

const char *difficulty_name(Difficulty difficulty) {
    return difficulties[difficulty][0];
}

const char *difficulty_help(Difficulty difficulty) {
    return difficulties[difficulty][1];
}

bool exercise_kit_suffices(Kit kit) {
    return (kit & (1U << KIT_METER | 1U << KIT_LOGIC | 1U << KIT_SCOPE)) != 0;
}

uint32_t exercise_fresh_seed(void) {
    struct timespec now;
    clock_gettime(CLOCK_REALTIME, &now);
    uint64_t state = ((uint64_t)now.tv_sec << 32) ^ (uint64_t)now.tv_nsec ^ ((uint64_t)getpid() << 16);
    return (uint32_t)(random_next(&state) % FRESH_SEEDS);
}

const char *keep_formatted(Exercise *exercise, const char *format, va_list arguments) {
    va_list again;
    va_copy(again, arguments);
    const int length = vsnprintf(NULL, 0, format, again);
    va_end(again);
    const size_t size = length > 0 ? (size_t)length + 1 : 1;
    char *text = pool_keep(&exercise->pool, mem_zeroed(size, 1));
    vsnprintf(text, size, format, arguments);
    return text;
}

void say(Exercise *exercise, Tone tone, const char *label, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    const Remark remark = {tone, pool_string(&exercise->pool, label), keep_formatted(exercise, format, arguments)};
    va_end(arguments);
    if (remark.text[0]) {
        *APPEND(exercise->remarks, exercise->remark_count) = remark;
    }
}

void say_gap(Exercise *exercise) {
    if (exercise->remark_count && exercise->remarks[exercise->remark_count - 1].text[0]) {
        *APPEND(exercise->remarks, exercise->remark_count) = (Remark){TONE_PLAIN, "", ""};
    }
}

void say_heading(Exercise *exercise, const char *heading) {
    say_gap(exercise);
    say(exercise, TONE_HEADING, "", "%s", heading);
}

void say_paragraphs(Exercise *exercise, const char *text) {
    while (*text) {
        const size_t length = strcspn(text, "\n");
        say(exercise, TONE_PLAIN, "", "%.*s", (int)length, text);
        say_gap(exercise);
        text += length + (text[length] != '\0');
    }
}

TraineeAction *action_add(Exercise *exercise, TraineeActionKind kind, uint32_t target, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    const char *text = keep_formatted(exercise, format, arguments);
    va_end(arguments);
    /* What is tried out after the end is not scored. */
    TraineeAction *action = exercise->ending == ENDING_NONE ? APPEND(exercise->actions, exercise->action_count)
                                                            : pool_keep(&exercise->pool, mem_zeroed(1, sizeof *action));
    *action = (TraineeAction){.kind = kind, .target = target, .text = text};
    return action;
}

bool action_is_repair(const TraineeAction *action) {
    return action->kind == TRAINEE_REPLACE || action->kind == TRAINEE_MEND || action->kind == TRAINEE_CLEAR ||
           action->kind == TRAINEE_TURN || action->kind == TRAINEE_REVERSE;
}

static size_t count_repairs(const Exercise *exercise) {
    size_t count = 0;
    for (size_t i = 0; i < exercise->action_count; i++) {
        count += action_is_repair(&exercise->actions[i]);
    }
    return count;
}

size_t action_count(const Exercise *exercise, TraineeActionKind kind) {
    size_t count = 0;
    for (size_t i = 0; i < exercise->action_count; i++) {
        count += exercise->actions[i].kind == kind;
    }
    return count;
}

const Sequence *exercise_sequence(Exercise *exercise, const char *name, Problem *problem) {
    Sequence *named = sequences_find(exercise->session, name, problem);
    for (size_t i = 0; named && i < exercise->sequences.count; i++) {
        if (strcmp(exercise->sequences.items[i]->path, named->path) == 0) {
            sequence_free(named);
            return exercise->sequences.items[i];
        }
    }
    return sequences_add(&exercise->sequences, named) ? named : NULL;
}

bool exercise_runs(const Exercise *exercise, const Sequence *sequence) {
    bool runs = !exercise->run[0];
    for (size_t i = 0; i < RUN_MAX; i++) {
        runs |= exercise->run[i] == sequence;
    }
    return runs;
}

uint32_t exercise_left(const Exercise *exercise) {
    uint32_t left = 0;
    for (size_t i = 0; i < exercise->hidden_count; i++) {
        left |= (uint32_t)!exercise->hidden[i].cured << i;
    }
    return left;
}

bool exercise_is_flaky(const Exercise *exercise) {
    bool flaky = false;
    for (size_t i = 0; i < exercise->hidden_count; i++) {
        flaky |= !exercise->hidden[i].cured && exercise->hidden[i].fault.flaky;
    }
    return flaky;
}

void replay_forget(Exercise *exercise) {
    replay_free(exercise->replay);
    exercise->replay = NULL;
}

void stop_add(Exercise *exercise, const Failure *failure) {
    const Stop stop = {*failure, exercise_left(exercise)};
    size_t index = 0;
    while (index < exercise->stop_count &&
           (exercise->stops[index].left != stop.left || exercise->stops[index].failure.step != failure->step)) {
        index++;
    }
    *(index < exercise->stop_count ? &exercise->stops[index] : APPEND(exercise->stops, exercise->stop_count)) = stop;
    exercise->last_stop = index;
    replay_forget(exercise);
}

Failure *stop_latest(const Exercise *exercise) {
    Stop *stop = exercise->stop_count ? &exercise->stops[exercise->last_stop] : NULL;
    return stop && stop->left == exercise_left(exercise) ? &stop->failure : NULL;
}

/* Quoted for a shell, if it needs to be. */
static void add_word(Exercise *exercise, const char *flag, const char *word) {
    const bool plain = !word[strspn(word, "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789-_./=")];
    char *text = mem_printf("%s%s %s", exercise->again, flag, plain ? "" : "'");
    for (; *word; word++) {
        char *longer = *word == '\'' ? mem_printf("%s'\\''", text) : mem_printf("%s%c", text, *word);
        free(text);
        text = longer;
    }
    exercise->again = pool_keep(&exercise->pool, mem_printf("%s%s", text, plain ? "" : "'"));
    free(text);
}

static void name_exercise(Exercise *exercise, const SessionSpec *spec) {
    const Assignment *assignment = &exercise->assignment;
    exercise->again = "boardwalk train";
    if (assignment->lesson) {
        const bool in_course = strstr(assignment->lesson, "/sequences/lessons/") != NULL;
        add_word(exercise, " --lesson", in_course ? exercise->lesson.name : assignment->lesson);
    } else {
        add_word(exercise, "", spec->board);
        for (size_t i = 0; i < spec->sets.count; i++) {
            add_word(exercise, " --set", spec->sets.items[i]);
        }
        if (assignment->sequence) {
            add_word(exercise, " --sequence", assignment->sequence);
        }
        add_word(exercise, " --difficulty", difficulty_name(assignment->difficulty));
    }
    if (assignment->kit != KIT_WHOLE) {
        exercise->again = pool_keep(
            &exercise->pool, mem_printf("%s --probe operator:%s", exercise->again, phrase_of_kit(exercise, true).text));
    }
    exercise->again = pool_keep(&exercise->pool, mem_printf("%s --seed %u", exercise->again, assignment->seed));
    exercise->title =
        pool_keep(&exercise->pool, assignment->lesson ? mem_printf("Lesson: %s", exercise->lesson.title)
                                                      : mem_printf("Exercise %u, %s", assignment->seed,
                                                                   difficulty_name(assignment->difficulty)));
}

static bool read_files(Exercise *exercise, Problem *problem) {
    const Board *board = exercise->session->board;
    if (exercise->assignment.lesson) {
        lesson_read(&exercise->lesson, exercise->assignment.lesson);
        if (exercise->lesson.mistake) {
            return problem_set(problem, "%s", exercise->lesson.mistake);
        }
    }
    char *path = library_file(board->name, board->path, "owner.use");
    exercise->use = path ? sequence_read(board, path, problem) : NULL;
    const bool read = !path || exercise->use;
    free(path);
    if (!read || !sequences_read(&exercise->sequences, exercise->session, NULL, 0, problem)) {
        return false;
    }
    for (size_t i = 0; i < exercise->lesson.run_count; i++) {
        exercise->run[i] = exercise_sequence(exercise, exercise->lesson.run[i], problem);
        if (!exercise->run[i]) {
            return problem_prefix(problem, "%s: ", exercise->lesson.run_place);
        }
    }
    return true;
}

static bool install_unit(Exercise *exercise, const RunnerConfig *callbacks, Problem *problem) {
    Session *session = exercise->session;
    session->unit = bench_new(session->board, exercise->person);
    bench_add(session->unit, unit_open(exercise));
    RunnerConfig config = *callbacks;
    config.board = session->board;
    config.setup = &session->setup;
    config.image = &session->image;
    config.unit = session->unit;
    Runner *runner = runner_new(&config, problem);
    if (runner) {
        runner_free(session->runner);
        session->runner = runner;
    }
    return runner != NULL;
}

static bool introduce(Exercise *exercise, Problem *problem) {
    say_heading(exercise, exercise->title);
    say(exercise, TONE_PLAIN, "", "%s", exercise->session->board->title);
    say(exercise, TONE_PLAIN, "", "To repeat it: %s", exercise->again);
    if (exercise->assignment.kit != KIT_WHOLE) {
        say(exercise, TONE_PLAIN, "", "You have %s, and the fault can be found with no more.",
            phrase_of_kit(exercise, false).text);
    }
    say_gap(exercise);
    say_paragraphs(exercise, exercise->assignment.lesson ? exercise->lesson.teaching : "");
    say_heading(exercise, "The symptom");
    const RunEnd end = play_use(exercise, play_times(exercise));
    if (end == RUN_PASSED) {
        say(exercise, TONE_BAD, "", "%s",
            exercise->use ? "In everyday use the board seems to work, but it has been "
                            "sent back: it does not pass all of its checks."
                          : "The board does not pass all of its checks.");
    }
    say(exercise, TONE_BAD, "", "%s",
        exercise_is_flaky(exercise) ? "The trouble comes and goes, so a test may pass once and fail the next time."
                                    : "");
    say_gap(exercise);
    say(exercise, TONE_PLAIN, "",
        "Find what is wrong, repair it, and type `prove`. Begin with `run`, which works through %s up to the first "
        "failure. `help` lists the tools.",
        exercise->run[0] ? "this lesson's tests" : "the board's tests");
    return end != RUN_STOPPED || problem_set(problem, "stopped");
}

Exercise *exercise_start(Session *session, const SessionSpec *spec, const Assignment *assignment,
                         const RunnerConfig *callbacks, WorkProgress progress, Problem *problem) {
    Exercise *exercise = mem_zeroed(1, sizeof *exercise);
    *exercise = (Exercise){.session = session,
                           .circuit = session->board->circuit,
                           .person = callbacks->person,
                           .progress = progress,
                           .assignment = *assignment,
                           .pressed = NONE};
    exercise->assignment.kit = assignment->kit ? assignment->kit : KIT_WHOLE;
    exercise->assignment.lesson = assignment->lesson ? pool_string(&exercise->pool, assignment->lesson) : NULL;
    exercise->assignment.sequence = assignment->sequence ? pool_string(&exercise->pool, assignment->sequence) : NULL;
    if (read_files(exercise, problem) && choice_make(exercise, problem) && install_unit(exercise, callbacks, problem)) {
        name_exercise(exercise, spec);
        if (introduce(exercise, problem)) {
            return exercise;
        }
    }
    exercise_free(exercise);
    return NULL;
}

void exercise_free(Exercise *exercise) {
    if (!exercise) {
        return;
    }
    debrief_save(exercise, -1, 0);
    play_forget(exercise);
    replay_forget(exercise);
    free(exercise->stops);
    sequences_free(&exercise->sequences);
    sequence_free(exercise->use);
    lesson_free(&exercise->lesson);
    free(exercise->actions);
    free(exercise->remarks);
    pool_free(&exercise->pool);
    free(exercise);
}

Ending exercise_ending(const Exercise *exercise) {
    return exercise->ending;
}

int exercise_status(const Exercise *exercise) {
    return exercise->ending == ENDING_SOLVED ? 0 : exercise->ending == ENDING_GAVE_UP ? 1 : 3;
}

const Remark *exercise_remark(const Exercise *exercise, size_t index) {
    return index < exercise->remark_count ? &exercise->remarks[index] : NULL;
}

const char *exercise_title(const Exercise *exercise) {
    return exercise->title;
}

void exercise_tally(const Exercise *exercise, char text[EXERCISE_TALLY_MAX]) {
    const size_t probings = action_count(exercise, TRAINEE_PROBING);
    const size_t hints = action_count(exercise, TRAINEE_HINT);
    const size_t repairs = count_repairs(exercise);
    snprintf(text, EXERCISE_TALLY_MAX, "%zu probing%s, %zu hint%s, %zu repair%s", probings, probings == 1 ? "" : "s",
             hints, hints == 1 ? "" : "s", repairs, repairs == 1 ? "" : "s");
}

const CheckResult *exercise_last_check(const Exercise *exercise) {
    return exercise->last_check < exercise->last.check_count ? &exercise->last.checks[exercise->last_check] : NULL;
}

void exercise_note_step(Exercise *exercise, const StepResult *result) {
    TraineeAction *last = exercise->action_count ? &exercise->actions[exercise->action_count - 1] : NULL;
    const size_t failed = first_failed_check(exercise, result);
    if (failed != SIZE_MAX) {
        /* A face has its own copies of the sequences. */
        for (size_t i = 0; i < exercise->sequences.count; i++) {
            const Sequence *own = exercise->sequences.items[i];
            if (strcmp(own->path, result->sequence->path) == 0 && own->step_count == result->sequence->step_count &&
                own->steps[result->step - result->sequence->steps].statement_count == result->step->statement_count) {
                const Failure failure = failure_of(own, result, failed);
                stop_add(exercise, &failure);
            }
        }
        action_add(exercise, TRAINEE_STEPS, 0, "%s: \"%s\" failed", result->sequence->title, result->step->title);
    } else if (result->verdict == VERDICT_PASS && last && last->kind == TRAINEE_STEPS && last->target) {
        last->target += exercise->ending == ENDING_NONE;
    } else if (result->verdict == VERDICT_PASS) {
        action_add(exercise, TRAINEE_STEPS, 1, "of the sequences passed");
    }
}

void exercise_by_hand(Exercise *exercise, bool by_hand) {
    if (exercise) {
        exercise->by_hand = by_hand;
    }
}
