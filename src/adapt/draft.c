/* Plays a draft on the healthy model. The model only ever rejects a check: no expected value is taken from it. */
#include "probes/simulated/simulated.h"
#include "src/adapt/job.h"
#include "src/run/plan.h"
#include "src/run/result.h"

#include <stdlib.h>

/* A single pulse has two edges, and is over before a probe is in place. */
enum { EDGES_OF_A_TRAIN = 3 };

Playable playable_open(const Job *job, const Draft *draft, const bool *live) {
    const Sequence *written = job->sequence;
    Playable playable = {.sequence = *written,
                         .statements = mem_zeroed(draft->count + 1, sizeof(Statement)),
                         .items = mem_zeroed(draft->count + 1, sizeof(size_t))};
    Sequence *sequence = &playable.sequence;
    sequence->steps = mem_copy(written->steps, written->step_count * sizeof *sequence->steps);
    /* Of the opening only the options stay where they were, since a step's `needs` is tested on them. */
    sequence->opening = NULL;
    sequence->opening_count = 0;
    for (size_t i = 0; i < written->opening_count; i++) {
        if (written->opening[i].kind == STATEMENT_SET) {
            *APPEND(sequence->opening, sequence->opening_count) = written->opening[i];
        }
    }
    for (size_t step = 0, i = 0, count = 0; step < sequence->step_count; step++) {
        const size_t first = count;
        for (; i < draft->count && draft->items[i].step == step; i++) {
            playable.items[count] = i;
            playable.statements[count] = draft->items[i].statement;
            count += !live || live[i];
        }
        if (job->runs[step]) {
            sequence->steps[step].statements = playable.statements + first;
            sequence->steps[step].statement_count = count - first;
        }
    }
    return playable;
}

void playable_close(Playable *playable) {
    free(playable->sequence.steps);
    free(playable->sequence.opening);
    free(playable->statements);
    free(playable->items);
}

static bool is_met(Probe *model, const Move *move, const Item *item) {
    for (size_t i = 0; i < (item->repeats ? EDGES_OF_A_TRAIN : 1); i++) {
        Reading reading;
        probe_perform(model, &move->request, &reading);
        const Verdict verdict = judge(move->statement, &reading);
        if (verdict_needs_attention(verdict)) {
            return false;
        }
    }
    return true;
}

static bool has_fight(const Sim *sim, const Request *request) {
    for (uint32_t i = 0; i < request->point_count; i++) {
        if (request_drive(request, i) != DRIVE_OFF && sim_level(sim, request->points[i]) == LEVEL_CONTENDED) {
            return true;
        }
    }
    return false;
}

bool draft_try(const Job *job, Draft *draft, const bool *live) {
    const Session *session = job->session;
    Playable playable = playable_open(job, draft, live);
    Plan *plan = plan_new(&playable.sequence, &session->setup, &session->image);
    Probe *model = simulated_open(session->board, &session->setup, NULL, 0, job->person);
    simulated_keep_traces(model, false);
    bool fought = false; /* The bench would refuse that wire, and make no check until the next restart. */
    for (const Move *move = plan->moves; move && move < plan->moves + plan->move_count && person_poll(job->person);
         move++) {
        Item *item = move_is_check(move) ? &draft->items[playable.items[move->statement - playable.statements]] : NULL;
        if (item) {
            item->sound &= (is_met(model, move, item) && !fought) || (item->as_written && !live);
        } else if (move_is_request(move)) {
            probe_perform(model, &move->request, &(Reading){0});
            fought =
                move->request.action != ACTION_RESTART && (fought || has_fight(simulated_sim(model), &move->request));
        }
    }
    probe_close(model);
    plan_free(plan);
    playable_close(&playable);
    return person_poll(job->person);
}
