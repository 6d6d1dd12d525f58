#include "src/run/plan.h"

#include "src/run/result.h"
#include "src/run/stages.h"

#include <stdlib.h>
#include <string.h>

typedef struct {
    Plan *plan;
    const Image *image;
    Setup setup;
    bool unarranged;  /* Hands have moved something that no request has carried yet. */
    bool unpowered;   /* A restart is owed. It waits, so that it carries the hands statements that follow. */
    bool first_power; /* That restart begins the sequence. */
} Planner;

static bool fails(const void *statement, const Reading *reading) {
    return judge(statement, reading) == VERDICT_FAIL;
}

Request plan_request(const Statement *statement) {
    Request request = statement->request;
    if (statement_is_check(statement) && statement->limit.kind != LIMIT_NONE) {
        request.limit = (RequestLimit){fails, statement, statement->limit.low};
    }
    return request;
}

static void add_move(Planner *planner, const Statement *statement, Request request) {
    *APPEND(planner->plan->moves, planner->plan->move_count) = (Move){statement, request};
}

static void flush_hands(Planner *planner) {
    if (planner->unpowered || planner->unarranged) {
        const Setup *setup = pool_keep(&planner->plan->pool, mem_copy(&planner->setup, sizeof planner->setup));
        const Request restart = {
            .action = ACTION_RESTART, .setup = setup, .image = planner->image, .forget_loads = planner->first_power};
        add_move(planner, NULL, planner->unpowered ? restart : (Request){.action = ACTION_ARRANGE, .setup = setup});
    }
    planner->unpowered = planner->unarranged = planner->first_power = false;
}

bool plan_move_hands(Setup *setup, const Statement *statement) {
    switch (statement->kind) {
    case STATEMENT_SET: setup->options[statement->a] = (uint8_t)statement->b; return true;
    case STATEMENT_FIT: return setup_fit(setup, statement->a, statement->on);
    case STATEMENT_AID:
        setup->aid = statement->a;
        setup->aid_part = statement->b;
        return true;
    case STATEMENT_SETUP: *setup = *statement->setup; return true;
    case STATEMENT_LINK: return setup_link(setup, statement->a, statement->b, statement->on);
    default: return setup_turn(setup, statement->a, statement->position);
    }
}

static void plan_statements(Planner *planner, const Statement *statements, size_t count, PlannedStep *planned) {
    for (size_t i = 0; i < count; i++) {
        const Statement *statement = &statements[i];
        if (!condition_holds(&statement->when, planner->setup.options)) {
            continue;
        }
        switch (statement->kind) {
        case STATEMENT_SET:
        case STATEMENT_FIT:
        case STATEMENT_LINK:
        case STATEMENT_TURN:
        case STATEMENT_AID:
        case STATEMENT_SETUP:
            planned->overflowed |= !plan_move_hands(&planner->setup, statement);
            planner->unarranged = true;
            break;
        case STATEMENT_RESTART: planner->unpowered = true; break;
        default:
            flush_hands(planner);
            add_move(planner, statement, plan_request(statement));
            break;
        }
    }
}

/* A key that is worked between readings of resistance needs no power. */
static void find_unpowered(Plan *plan) {
    const Request *next = NULL; /* After the last reading, that one counts. */
    for (size_t pass = 0; pass < 2; pass++) {
        for (size_t i = plan->move_count; i-- > 0 && (pass > 0 || !next);) {
            Request *request = &plan->moves[i].request;
            const bool operates = move_is_request(&plan->moves[i]) && request->action == ACTION_OPERATE;
            request->unpowered = operates && next && request_is_ohms(next);
            next = operates || request->action == ACTION_END_STEP ? next : request;
        }
    }
}

/* Rates and widths do not depend on the phase of a free-running divider, which is all that pausing it loses. */
static bool depends_on_phase(const Request *request) {
    return request->action == ACTION_MEASURE &&
           (request->quantity == QUANTITY_LEVEL || request->quantity == QUANTITY_BITS ||
            request->quantity == QUANTITY_VOLTAGE);
}

/* Going backwards, the list only grows, so every move can share it. */
static void find_focus(Plan *plan) {
    size_t capacity = 0;
    for (size_t i = 0; i < plan->move_count; i++) {
        capacity += plan->moves[i].request.point_count;
    }
    Point *points = pool_keep(&plan->pool, mem_zeroed(capacity, sizeof *points));
    size_t count = 0;
    bool display_read = false; /* Then anything may matter. */
    for (size_t i = plan->move_count; i-- > 0;) {
        Request *request = &plan->moves[i].request;
        display_read |= request->action == ACTION_MEASURE && request->quantity == QUANTITY_SHOWS;
        request->later_points = display_read ? NULL : points;
        request->later_point_count = display_read ? 0 : count;
        for (uint32_t p = 0; depends_on_phase(request) && p < request->point_count; p++) {
            size_t known = 0;
            while (known < count && points[known] != request->points[p]) {
                known++;
            }
            points[known] = request->points[p];
            count += known == count;
        }
    }
}

static bool shares_a_window(const Request *a, const Request *b) {
    return a->action == ACTION_MEASURE && a->quantity == QUANTITY_SIGNATURE && b->action == a->action &&
           b->quantity == a->quantity && memcmp(a->points + 1, b->points + 1, 3 * sizeof *a->points) == 0 &&
           memcmp(a->rising, b->rising, sizeof a->rising) == 0;
}

/* A window is a whole pass of the address space, so a probe with many channels takes a run of signatures at once. */
static void find_next_signatures(Plan *plan) {
    Point *points = pool_keep(&plan->pool, mem_zeroed(plan->move_count, sizeof *points));
    for (size_t i = plan->move_count; i-- > 1;) {
        const Request *next = &plan->moves[i].request;
        Request *request = &plan->moves[i - 1].request;
        if (shares_a_window(request, next)) {
            points[i] = next->points[0];
            request->next_signatures = &points[i];
            request->next_signature_count = next->next_signature_count + 1;
        }
    }
}

static Planner start(const Sequence *sequence, const Setup *setup, const Image *image) {
    Plan *plan = mem_zeroed(1, sizeof *plan);
    plan->sequence = sequence;
    plan->steps = mem_zeroed(sequence->step_count, sizeof *plan->steps);
    return (Planner){.plan = plan, .image = sequence->image ? sequence->image : image, .setup = *setup};
}

static bool needs_are_met(const Condition *needs, const Setup *setup, PlannedStep *planned) {
    planned->skipped = !condition_holds(needs, setup->options);
    planned->unmet = *needs;
    return !planned->skipped;
}

Plan *plan_new(const Sequence *sequence, const Setup *setup, const Image *image) {
    Planner planner = start(sequence, setup, image);
    Plan *plan = planner.plan;
    planner.unpowered = planner.first_power = true;
    size_t first = 0;
    for (size_t i = 0; i < sequence->step_count; i++) {
        const Step *step = &sequence->steps[i];
        PlannedStep *planned = &plan->steps[i];
        planned->first = planned->end = first;
        if (!needs_are_met(&sequence->needs, setup, planned)) {
            continue;
        }
        if (i == 0) {
            plan_statements(&planner, sequence->opening, sequence->opening_count, planned);
        }
        if (needs_are_met(&step->needs, &planner.setup, planned)) {
            plan_statements(&planner, step->statements, step->statement_count, planned);
            flush_hands(&planner);
            add_move(&planner, NULL, (Request){.action = ACTION_END_STEP});
            first = planned->end = plan->move_count;
        }
    }
    find_unpowered(plan);
    find_focus(plan);
    find_next_signatures(plan);
    return plan;
}

Plan *plan_aside(const Sequence *sequence, size_t step, const Setup *setup, const Image *image) {
    Planner planner = start(sequence, setup, image);
    PlannedStep *planned = &planner.plan->steps[step];
    planner.plan->running_setup = pool_keep(&planner.plan->pool, mem_copy(setup, sizeof *setup));
    if (needs_are_met(&sequence->steps[step].needs, setup, planned)) {
        plan_statements(&planner, sequence->steps[step].statements, sequence->steps[step].statement_count, planned);
        flush_hands(&planner);
        planned->end = planner.plan->move_count;
    }
    return planner.plan;
}

void plan_free(Plan *plan) {
    if (plan) {
        pool_free(&plan->pool);
        free(plan->moves);
        free(plan->steps);
        free(plan);
    }
}

Problem plan_why_skipped(const Circuit *circuit, const Setup *setup, const PlannedStep *step) {
    const Condition *unmet = &step->unmet;
    Problem remark = {.text = "needs"};
    const Stages stages = stages_of(circuit);
    const uint32_t now = stages_at(&stages, setup);
    for (uint32_t later = 1; !stages_allow(&stages, unmet, now) && later < stages.count; later++) {
        const uint32_t stage = (now + later) % stages.count;
        if (stages_allow(&stages, unmet, stage)) {
            problem_set(&remark,
                        stage > now ? "its parts are not fitted until stage %s, and the board is at stage %s"
                                    : "it is for stage %s, and the board has gone on to stage %s",
                        stages.names[stage], stages.names[now]);
            return remark;
        }
    }
    for (uint32_t i = 0; i < unmet->count; i++) {
        if (unmet->terms[i].option == stages.option && unmet->count > 1 && stages_allow(&stages, unmet, now)) {
            continue;
        }
        const Option *option = &circuit->options[unmet->terms[i].option];
        problem_set(&remark, "%s %s", remark.text, option->name);
        const char *joint = "=";
        for (uint32_t value = 0; value < option->value_count; value++) {
            if (signal_high(unmet->terms[i].values, value)) {
                problem_set(&remark, "%s%s%s", remark.text, joint, option->values[value]);
                joint = "|";
            }
        }
    }
    return remark;
}
