#include "src/run/amendment.h"

#include "probes/bench/late.h"
#include "probes/simulated/simulated.h"
#include "src/run/check.h"
#include "src/run/doubt/doubt.h"

/* How long the reading really took is no longer known. */
#define SLOW_HAND SECONDS(60)

static size_t move_of(const Plan *plan, const Statement *statement) {
    size_t move = 0;
    while (move + 1 < plan->move_count && plan->moves[move].statement != statement) {
        move++;
    }
    return move;
}

void amendment_refuse_if_late(const RunnerConfig *config, const Plan *plan, const Setup *setup, const Sim *model,
                              const Statement *statement, Reading *reading) {
    const Quantity quantity = statement->request.quantity;
    if (judge(statement, reading) != VERDICT_FAIL || quantity == QUANTITY_ANSWER || quantity == QUANTITY_RESISTANCE) {
        return;
    }
    const size_t move = move_of(plan, statement);
    Probe *fresh = simulated_open(config->board, setup, NULL, 0, NULL);
    Late *late = late_new(config->board);
    late_restart(late, plan->running_setup ? model : simulated_sim(fresh), late_now(late));
    for (size_t i = plan->running_setup ? move : 0; i <= move; i++) {
        const Move *made = &plan->moves[i];
        if (move_is_request(made)) {
            late_note(late, &made->request, late_now(late),
                      i == move || !move_is_check(made) || bench_fit(config->unit, &made->request, model) != FIT_NOT);
        }
    }
    if (late_spoils(late, &plan->moves[move].request.limit, SLOW_HAND)) {
        reading_refuse(reading, READ_UNABLE,
                       "a healthy board too could show this, by the time that a hand has read it");
    }
    late_free(late);
    probe_close(fresh);
}

/* The step's earlier passes rule out the same rewirings as they did. `driven` has the inferred pins that were driven,
 * perhaps before a plan of the bench prompt began; or is NULL. */
static void weigh(const RunnerConfig *config, const Plan *plan, const Setup *setup, const Doubt *driven,
                  StepResult *result, size_t index) {
    Doubts *doubts = doubts_new(config->unit, setup, config->person);
    for (uint32_t i = 0; driven && i < driven->pin_count; i++) {
        doubts_follow(
            doubts,
            &(Request){.action = ACTION_DRIVE, .drive = DRIVE_LOW, .points = {driven->pins[i]}, .point_count = 1});
    }
    const Setup *hands = setup;
    size_t next = 0;
    for (size_t i = 0; i < plan->move_count && next <= index; i++) {
        const Move *move = &plan->moves[i];
        hands = move->request.setup ? move->request.setup : hands;
        if (move_is_request(move)) {
            doubts_follow(doubts, &move->request);
        }
        if (move->statement == result->checks[next].statement) {
            CheckResult earlier = result->checks[next];
            if (next == index || earlier.verdict == VERDICT_PASS) {
                doubts_weigh(doubts, plan, i, hands, next == index ? &result->checks[index] : &earlier);
            }
            next++;
        }
    }
    doubts_free(doubts);
}

void amendment_judge(const RunnerConfig *config, const Plan *plan, const Setup *setup, const Sim *model,
                     const char *refusal, StepResult *result, size_t index) {
    CheckResult *check = &result->checks[index];
    if (refusal && judge(check->statement, &check->board.reading) == VERDICT_FAIL) {
        reading_refuse(&check->board.reading, READ_UNABLE, "%s", refusal);
    }
    amendment_refuse_if_late(config, plan, setup, model, check->statement, &check->board.reading);
    check_conclude(check, model);
    const Doubt earlier = check->doubt;
    check->doubt = (Doubt){.kind = DOUBT_NONE};
    weigh(config, plan, setup, earlier.kind == DOUBT_STIMULUS ? &earlier : NULL, result, index);
}
