/* Picks a way for each step. A change of way needs the power off, so it must bring enough more to be worth that. */
#include "src/adapt/ways.h"

#include <math.h>
#include <stdlib.h>

/* In steps that are made in full. */
#define CHANGE_OF_WAY 0.2
/* With nothing to choose, the ways are preferred in their order. */
#define LATER_WAY 0.001
enum { WRITES_A_STEP_MAX = 40 };

/* The mean worth of its written checks; or for a step that has none, whether anything is done in it. */
static double worth_of(const Job *job, const Translation *translation, size_t step) {
    double *best = mem_zeroed(job->written_count + 1, sizeof *best);
    bool acts = false;
    for (const Item *item = translation->draft.items;
         item && item < translation->draft.items + translation->draft.count; item++) {
        if (item->step == step && item->role == ROLE_CHECK) {
            best[item->written - job->written] = fmax(best[item->written - job->written], item->worth);
        }
        acts |= item->step == step && item->role != ROLE_HANDS;
    }
    double sum = 0;
    size_t checks = 0;
    for (size_t i = 0; i < job->written_count; i++) {
        sum += best[i];
        checks += job->written[i].step == step && statement_is_check(job->written[i].statement);
    }
    free(best);
    /* Any real check at all is most of the gain, so that no step is left out to save a change. */
    return checks == 0 ? acts : sum == 0 ? 0 : CHANGE_OF_WAY + sqrt(sum / (double)checks);
}

typedef struct {
    double total; /* Of the best route that has this way at this step. */
    Way before;
} Leg;

/* By step; free() it. */
static Way *best_route(const Job *job, const Translation *translations, size_t way_count, const uint8_t *banned) {
    const size_t steps = job->sequence->step_count;
    Leg(*legs)[WAY_COUNT] = mem_zeroed(steps + 1, sizeof *legs);
    for (size_t step = 0; step < steps; step++) {
        for (Way way = 0; way < way_count; way++) {
            Leg *leg = &legs[step + 1][way];
            *leg = (Leg){legs[step][way].total, way};
            for (Way other = 0; other < way_count && job->runs[step]; other++) {
                if (legs[step][other].total - CHANGE_OF_WAY > leg->total) {
                    *leg = (Leg){legs[step][other].total - CHANGE_OF_WAY, other};
                }
            }
            if (job->runs[step]) {
                const double worth = signal_high(banned[step], way) ? 0 : worth_of(job, &translations[way], step);
                leg->total += translations[way].closed[step] ? -INFINITY : worth - LATER_WAY * way;
            }
        }
    }
    Way *route = mem_zeroed(steps + 1, sizeof *route);
    Way way = WAY_PLAIN;
    for (Way other = 0; other < way_count; other++) {
        way = legs[steps][other].total > legs[steps][way].total ? other : way;
    }
    for (size_t step = steps; step-- > 0; way = legs[step + 1][way].before) {
        route[step] = way;
    }
    free(legs);
    return route;
}

static void add_item(Draft *draft, const Item *item, size_t step) {
    Item *copy = APPEND(draft->items, draft->count);
    *copy = *item;
    copy->step = step;
}

static void add_hands(Draft *draft, const Job *job, Statement statement, Way way, size_t step) {
    statement.label = statement.note = statement.limit.text = "";
    statement.file = job->sequence->path;
    add_item(draft, &(Item){.statement = statement, .role = ROLE_HANDS, .way = way, .address = NONE}, step);
}

/* Sets the board up for the way, and gives it the stimuli so far. An instruction that has been followed is not given
 * again. */
static void change_way(Draft *draft, const Job *job, const Translation *translation, size_t step, bool first_step) {
    static const char *const words[] = {[WAY_PLAIN] = "the board as it stands",
                                        [WAY_MONITOR] = "bus cycles by a monitor",
                                        [WAY_JUMPERS] = "bus cycles by wires",
                                        [WAY_NOP_SOCKET] = "bus cycles by the NOP socket"};
    const Setup *setup = pool_keep(job->pool, mem_copy(&translation->setups[step], sizeof *setup));
    add_hands(draft, job, (Statement){.kind = STATEMENT_SETUP, .setup = setup, .text = words[translation->way]},
              translation->way, step);
    add_hands(draft, job, (Statement){.kind = STATEMENT_RESTART, .text = "restart"}, translation->way, step);
    const size_t restarted = draft->count;
    const Draft *own = &translation->draft;
    for (const Item *item = own->items;
         item && item < own->items + own->count && (item->step == OPENING || item->step < step); item++) {
        const StatementKind kind = item->statement.kind;
        if (kind == STATEMENT_RESTART) {
            draft->count = restarted;
        } else if (item->role != ROLE_HANDS && item->role != ROLE_CHECK && item->role != ROLE_ARM &&
                   item->role != ROLE_LOOP && (first_step || kind != STATEMENT_DO)) {
            add_item(draft, item, step);
        }
    }
}

static void mark_tedious(Draft *draft, size_t step) {
    size_t writes = 0;
    for (int marking = 0; marking < 2 && (!marking || writes > WRITES_A_STEP_MAX); marking++) {
        for (Item *item = draft->items; item && item < draft->items + draft->count; item++) {
            if (item->written && item->written->step == step && item->role == ROLE_STIMULUS &&
                item->statement.request.monitor) {
                writes++;
                item->role = marking ? ROLE_TEDIOUS : item->role;
            }
        }
    }
}

Draft route_draft(Job *job, const uint8_t *banned) {
    const size_t way_count = job->lacks_bus ? WAY_COUNT : 1;
    Translation *translations = mem_zeroed(way_count, sizeof *translations);
    for (Way way = 0; way < way_count; way++) {
        translations[way] = translate(job, way);
    }
    Way *route = best_route(job, translations, way_count, banned);
    Draft draft = {0};
    Way way = WAY_COUNT;
    for (size_t step = 0; step < job->sequence->step_count; step++) {
        const Translation *translation = &translations[route[step]];
        if (job->runs[step] && route[step] != way) {
            change_way(&draft, job, translation, step, way == WAY_COUNT);
            way = route[step];
        }
        for (size_t i = 0; i < translation->draft.count; i++) {
            if (translation->draft.items[i].step == step) {
                add_item(&draft, &translation->draft.items[i], step);
            }
        }
    }
    for (size_t step = 0; step < job->sequence->step_count; step++) {
        mark_tedious(&draft, step);
    }
    for (size_t i = 0; i < way_count; i++) {
        translation_free(&translations[i]);
    }
    free(translations);
    free(route);
    return draft;
}
