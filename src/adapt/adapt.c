#include "src/adapt/adapt.h"

#include "src/adapt/job.h"
#include "src/run/instruments/dialogues.h"

#include <stdlib.h>
#include <string.h>

enum { TRIES = 4 };

/* What a sequence's `written` points to. */
typedef struct {
    Sequence written;
    /* What it was last adapted to. */
    Setup setup;
    Kit kit;
    size_t instruments;
    bool thorough;
} Adapted;

static bool has_way(const Draft *draft, size_t step, Way *way) {
    bool tried = false;
    for (const Item *item = draft->items; item && item < draft->items + draft->count; item++) {
        if (item->step == step && item->role == ROLE_CHECK && !item->last_resort) {
            *way = item->way;
            tried = true;
            if (item->sound) {
                return true;
            }
        }
    }
    return !tried;
}

/* A step for which the model rejects every check gets another way. */
static Draft sound_draft(Job *job) {
    uint8_t *banned = mem_zeroed(job->sequence->step_count + 1, sizeof *banned);
    Draft draft = {0};
    for (size_t tries = 0, news = 1; tries < TRIES && news && person_poll(job->person); tries++) {
        free(draft.items);
        draft = route_draft(job, banned);
        draft_try(job, &draft, NULL);
        news = 0;
        for (size_t step = 0; step < job->sequence->step_count && job->lacks_bus; step++) {
            Way way = WAY_PLAIN;
            if (!has_way(&draft, step, &way) && !signal_high(banned[step], way)) {
                banned[step] |= (uint8_t)(1U << way);
                news++;
            }
        }
    }
    free(banned);
    return draft;
}

/* Logic that remembers, such as a counter that is clocked by hand, needs every move of its wires. So does a check that
 * rests on an earlier one's read. True if there was such a check, and something more to keep for it. */
static bool keep_more_stimuli(Draft *draft, const Item *before) {
    bool more = false;
    for (size_t i = 0; i < draft->count; i++) {
        bool mended = false;
        for (size_t j = i; before[i].sound && !draft->items[i].sound && j-- > 0;) {
            Item *item = &draft->items[j];
            if (mended && item->step != draft->items[i].step) {
                break;
            }
            if (item->role == ROLE_WIRES || item->role == ROLE_STORE) {
                item->role = ROLE_STIMULUS;
                mended = true;
            }
        }
        draft->items[i].sound |= mended;
        more |= mended;
    }
    return more;
}

static bool is_whole(const Draft *draft, const bool *live) {
    for (size_t i = 0; i < draft->count; i++) {
        if (!live[i] && draft->items[i].role != ROLE_ARM) {
            return false;
        }
    }
    return true;
}

/* Chooses the checks, and makes sure that the healthy model passes them with only the stimuli that are left. */
static bool settle(const Job *job, Draft *draft, bool *live) {
    for (size_t tries = 1;; tries++) {
        if (!choose_checks(job, draft)) {
            return false;
        }
        prune(job, draft, live);
        Item *before = mem_copy(draft->items, draft->count * sizeof *before);
        const bool stopped = !is_whole(draft, live) && !draft_try(job, draft, live);
        const bool again = !stopped && tries < TRIES && keep_more_stimuli(draft, before);
        free(before);
        if (!again) {
            for (size_t i = 0; i < draft->count; i++) {
                draft->items[i].kept &= draft->items[i].sound;
            }
            return !stopped;
        }
    }
}

static bool is_order_free(const Statement *statement) {
    const Quantity quantity = statement->request.quantity;
    const bool looks = quantity == QUANTITY_LEVEL || quantity == QUANTITY_BITS || quantity == QUANTITY_PULSING ||
                       quantity == QUANTITY_VOLTAGE || quantity == QUANTITY_FREQUENCY || quantity == QUANTITY_PERIOD;
    return statement->kind == STATEMENT_REQUEST && statement_is_check(statement) &&
           (looks || quantity == QUANTITY_RESISTANCE);
}

/* By whether the power is on, and then chip by chip in the order of the pins. */
static uint64_t rank_of(const Circuit *circuit, const Statement *check, bool off_first) {
    const bool off = check->request.quantity == QUANTITY_RESISTANCE;
    return (uint64_t)(off != off_first) << 32 | circuit_point_pin(circuit, check->request.points[0]);
}

/* Checks with no stimulus between them may be made in any order. A run that begins with the power on, whose readings
 * may rest on what is in memory, ends with it off. */
static void group_checks(const Circuit *circuit, Statement *statements, size_t count) {
    for (size_t first = 0, i = 0; i < count; i++) {
        first = is_order_free(&statements[i]) ? first : i + 1;
        const Statement moved = statements[i];
        size_t at = i;
        const bool off_first = first <= i && statements[first].request.quantity == QUANTITY_RESISTANCE;
        for (; at > first && rank_of(circuit, &statements[at - 1], off_first) > rank_of(circuit, &moved, off_first);
             at--) {
            statements[at] = statements[at - 1];
        }
        statements[at] = moved;
    }
}

/* The statements that it had stay in its pool, for the results that point to them. */
static void replace_statements(Sequence *sequence, const Sequence *from) {
    pool_keep(&sequence->pool, sequence->opening);
    sequence->opening = from->opening_count ? mem_copy(from->opening, from->opening_count * sizeof(Statement)) : NULL;
    sequence->opening_count = from->opening_count;
    for (size_t i = 0; i < sequence->step_count; i++) {
        Step *step = &sequence->steps[i];
        pool_keep(&sequence->pool, step->statements);
        step->statement_count = from->steps[i].statement_count;
        step->statements = step->statement_count
                               ? mem_copy(from->steps[i].statements, step->statement_count * sizeof(Statement))
                               : NULL;
        step->instruction = from->steps[i].instruction;
        step->left_out = NULL;
    }
    sequence->bench_needs = NULL;
}

static void install(const Job *job, const Draft *draft, bool *live, Sequence *sequence) {
    const Effort effort = prune(job, draft, live);
    Playable playable = playable_open(job, draft, live);
    replace_statements(sequence, &playable.sequence);
    playable_close(&playable);
    for (size_t i = 0; i < sequence->step_count; i++) {
        if (job->runs[i]) {
            group_checks(job->circuit, sequence->steps[i].statements, sequence->steps[i].statement_count);
            sequence->steps[i].instruction = account_of_way(job, draft, i);
            sequence->steps[i].left_out = account_of_step(job, draft, i);
        }
    }
    sequence->bench_needs = account_of_sequence(job, draft, live, effort);
}

static bool rewrite(const Session *session, Sequence *sequence, const Person *person) {
    const Circuit *circuit = session->board->circuit;
    Job job = {.session = session,
               .circuit = circuit,
               .person = person,
               .sequence = sequence->written,
               .pool = &sequence->pool,
               .kit = bench_listed_kit(session->unit),
               .firm = mem_zeroed(circuit->part_count, sizeof(uint64_t))};
    survey_sequence(&job);
    if (job.lacks_bus) {
        /* A monitor file with a mistake only takes that way away; the serial driver is the one that reports it. */
        dialogues_find(session->board, NULL, &job.monitors, &(Problem){0});
    }
    bool done = true;
    if (job.written_count > 0) {
        Draft draft = sound_draft(&job);
        bool *live = mem_zeroed(draft.count + 1, sizeof *live);
        done = person_poll(person) && settle(&job, &draft, live);
        if (done) {
            install(&job, &draft, live, sequence);
        }
        free(live);
        free(draft.items);
    } else {
        replace_statements(sequence, sequence->written);
    }
    dialogues_free(&job.monitors);
    free(job.written);
    free(job.runs);
    free(job.firm);
    return done;
}

static Adapted *keep_written(Sequence *sequence) {
    if (!sequence->written) {
        Adapted *adapted = pool_keep(&sequence->pool, mem_zeroed(1, sizeof *adapted));
        adapted->written = *sequence;
        adapted->written.steps =
            pool_keep(&sequence->pool, mem_copy(sequence->steps, sequence->step_count * sizeof(Step)));
        sequence->written = &adapted->written;
    }
    return (Adapted *)sequence->written;
}

bool adapt_sequence(const Session *session, Sequence *sequence, const Person *person) {
    const Kit kit = session->unit ? bench_listed_kit(session->unit) : 0;
    if ((!kit && !sequence->written) || sequence->step_count == 0) {
        return true;
    }
    size_t instruments = 0;
    while (kit && bench_instrument(session->unit, instruments)) {
        instruments++;
    }
    Adapted *adapted = keep_written(sequence);
    if (adapted->kit == kit && adapted->instruments == instruments && adapted->thorough == session->thorough &&
        memcmp(adapted->setup.options, session->setup.options, sizeof session->setup.options) == 0) {
        return true;
    }
    if (!kit) {
        replace_statements(sequence, sequence->written);
    } else if (!rewrite(session, sequence, person)) {
        return false;
    }
    *adapted = (Adapted){adapted->written, session->setup, kit, instruments, session->thorough};
    return true;
}
