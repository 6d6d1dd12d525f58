#include "src/train/state.h"

Trial trial_open(const Exercise *exercise, const Hidden *hidden, size_t count) {
    const Session *session = exercise->session;
    Trial trial = {.unit = bench_new(session->board, exercise->person)};
    bench_add(trial.unit, unit_open_unseen(exercise, hidden, count));
    /* With no image to load, this cannot fail. */
    trial.runner = runner_new(
        &(RunnerConfig){
            .board = session->board, .setup = &session->setup, .unit = trial.unit, .person = exercise->person},
        NULL);
    return trial;
}

void trial_close(Trial *trial) {
    runner_free(trial->runner);
    bench_free(trial->unit);
}

static bool lacks_stimulus(const Exercise *exercise, const Step *step) {
    bool lacks = false;
    for (size_t i = 0; i < step->statement_count; i++) {
        lacks |= !statement_is_check(&step->statements[i]) && step->statements[i].kind == STATEMENT_REQUEST &&
                 kit_lacks(exercise, &step->statements[i].request, false);
    }
    return lacks;
}

size_t first_failed_check(const Exercise *exercise, const StepResult *result) {
    for (size_t i = 0; i < result->check_count && !result->stopped && !lacks_stimulus(exercise, result->step); i++) {
        const CheckResult *made = &result->checks[i];
        const bool left_out =
            made->board.reading.status == READ_UNABLE && kit_lacks(exercise, &made->statement->request, false);
        if (made->model.verdict == VERDICT_PASS && made->board.verdict != VERDICT_PASS && !left_out) {
            return i;
        }
    }
    return SIZE_MAX;
}

RunEnd run_to_failure(const Exercise *exercise, Runner *runner, const Sequence *sequence, const Step *from,
                      Exercise *watcher, StepResult *result, size_t *check) {
    *result = (StepResult){0};
    for (size_t step = (size_t)(from - sequence->steps); step < sequence->step_count; step++) {
        step_result_free(result);
        runner_step(runner, sequence, step, result);
        if (result->stopped) {
            return RUN_STOPPED;
        }
        if (watcher) {
            exercise_note_step(watcher, result);
        }
        *check = first_failed_check(exercise, result);
        if (*check != SIZE_MAX) {
            return RUN_FAILED;
        }
    }
    return RUN_PASSED;
}

bool sequence_adjusts(const Sequence *sequence, uint32_t part) {
    for (const Step *step = sequence->steps; step < sequence->steps + sequence->step_count; step++) {
        for (size_t i = 0; i < step->statement_count; i++) {
            if (step->statements[i].kind == STATEMENT_ADJUST && step->statements[i].a == part) {
                return true;
            }
        }
    }
    return false;
}
