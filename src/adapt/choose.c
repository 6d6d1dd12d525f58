/* Keeps the questions that catch most for the hand's effort. A sample of the faults that can reach the checks is
 * simulated, and each question in turn is the one that catches most of those that are left. */
#include "src/adapt/job.h"
#include "src/faultsim/dictionary.h"
#include "src/faultsim/reach.h"
#include "src/run/result.h"

#include <stdlib.h>

/* The work is counted in events, so the same questions are chosen on every machine. It is about a second. */
static const uint64_t WORK = 12000000, WORK_BEYOND_HEALTHY = 20000;
enum { FAULTS_MAX = 512, FAULTS_LEAST = 12, WORDS = FAULTS_MAX / 64, WEIGHED_A_ROUND = 6, MOVES_A_SEQUENCE = 240 };

/* Gains, in shares of the sampled faults. No step should go untested, and then no written check. */
#define GAIN_FOR_A_STEP 10.0
#define GAIN_FOR_A_CHECK 0.02
#define GAIN_FOR_A_QUESTION 0.002
/* A dead chip is worth so many of the other faults, which are rarer, and far more in number. */
#define DEAD_CHIP 8.0
/* A check that rests on a guess can only raise a doubt. */
#define IN_DOUBT 0.3
/* Beside one prompt. */
#define EFFORT_OF_A_MOVE 0.2

typedef struct {
    uint64_t words[WORDS];
} Caught;

typedef struct {
    const Draft *draft;
    const Playable *playable;
    const FaultTable *table;
    Fault faults[FAULTS_MAX];
    size_t count;
    bool *fails; /* By fault, and then by item. */
} Sample;

typedef struct {
    const Sample *sample;
    bool *fails;
} Trial;

static bool note_failure(void *context, size_t move, const Reading *reading) {
    const Trial *trial = context;
    const Playable *playable = trial->sample->playable;
    const Statement *check = trial->sample->table->plan->moves[move].statement;
    trial->fails[playable->items[check - playable->statements]] = judge(check, reading) == VERDICT_FAIL;
    return true;
}

static void try_fault(void *context, size_t index, Probe *copy) {
    const Sample *sample = context;
    Trial trial = {sample, sample->fails + index * sample->draft->count};
    const Play play = {.fault = &sample->faults[index],
                       .end = sample->table->plan->move_count,
                       .visit = note_failure,
                       .context = &trial,
                       .allowance = WORK_BEYOND_HEALTHY};
    fault_table_play(sample->table, &play, copy);
}

typedef struct {
    const FaultDictionary *dictionary;
    const FaultTable *table;
    bool *reached;
} Reach;

static void find_reach(void *context, size_t index, Probe *copy) {
    Reach *reach = context;
    (void)index;
    reach->reached = fault_table_reach(reach->dictionary, reach->table, copy);
}

static bool is_dead_chip(const Circuit *circuit, const Fault *fault) {
    return fault->kind == FAULT_DEAD && part_kind_is_chip(circuit->parts[fault->a].type->kind);
}

/* Dead chips are the commonest fault of the list, so they get up to two thirds of the sample. */
static void draw_faults(Sample *sample, const FaultDictionary *dictionary, const bool *reached, size_t most) {
    uint64_t seed = 0;
    for (int dead = 1; dead >= 0; dead--) {
        const size_t first = sample->count;
        const size_t room = dead ? most * 2 / 3 : most - first;
        for (size_t i = 0, seen = 0; i < dictionary->fault_count; i++) {
            if (reached[i] && is_dead_chip(dictionary->config.board->circuit, &dictionary->faults[i]) == dead) {
                const size_t place = seen < room ? seen : random_next(&seed) % (seen + 1);
                sample->count += seen++ < room;
                sample->faults[first + (place < room ? place : 0)] =
                    place < room ? dictionary->faults[i] : sample->faults[first];
            }
        }
    }
}

/* By item, the sampled faults that fail it. Gives how many were sampled. */
static size_t simulate(const Job *job, const Draft *draft, Caught *caught, Caught *dead) {
    const Session *session = job->session;
    bool *live = mem_zeroed(draft->count, sizeof *live);
    for (size_t i = 0; i < draft->count; i++) {
        /* A pass of the NOP socket through every address costs more than all the work that is allowed. */
        live[i] =
            draft->items[i].way != WAY_NOP_SOCKET && (draft->items[i].role != ROLE_CHECK || draft->items[i].sound);
    }
    Playable playable = playable_open(job, draft, live);
    FaultDictionary *dictionary = dictionary_new(&(DictionaryConfig){.board = session->board,
                                                                     .setup = &session->setup,
                                                                     .image = &session->image,
                                                                     .person = job->person,
                                                                     .uncached = true});
    Sample *sample = mem_zeroed(1, sizeof *sample);
    *sample =
        (Sample){.draft = draft, .playable = &playable, .table = dictionary_table(dictionary, &playable.sequence)};
    Reach reach = {dictionary, sample->table, NULL};
    const uint64_t most =
        dictionary_prepare(dictionary) ? WORK / (sample->table->cost[sample->table->plan->move_count] + 1) : 0;
    if (most >= FAULTS_LEAST && workers_run(dictionary->workers, "Choosing questions", 1, find_reach, &reach)) {
        draw_faults(sample, dictionary, reach.reached, most < FAULTS_MAX ? most : FAULTS_MAX);
    }
    sample->fails = mem_zeroed(sample->count * draft->count + 1, sizeof *sample->fails);
    workers_run(dictionary->workers, "Choosing questions", sample->count, try_fault, sample);
    const size_t count = sample->count;
    for (size_t i = 0; i < count * draft->count; i++) {
        caught[i % draft->count].words[i / draft->count / 64] |= (uint64_t)sample->fails[i] << i / draft->count % 64;
    }
    for (size_t i = 0; i < count; i++) {
        dead->words[i / 64] |= (uint64_t)is_dead_chip(job->circuit, &sample->faults[i]) << i % 64;
    }
    free(sample->fails);
    free(sample);
    free(reach.reached);
    dictionary_free(dictionary);
    playable_close(&playable);
    free(live);
    return count;
}

typedef struct {
    const Job *job;
    Draft *draft;
    Caught *caught; /* By item. */
    size_t faults;
    Caught dead, surely, at_all;
    bool *step_tested, *check_tested; /* By step, and by written statement. */
    bool *too_dear;                   /* By item. */
    bool *live;
    Effort effort;
} Choice;

static bool is_sure(const Job *job, const Statement *check) {
    const Bench *unit = job->session->unit;
    bool sure = !limit_is_our_design(&check->limit) || bench_is_confirmed(unit, NONE);
    for (uint32_t i = 0; i < check->request.point_count; i++) {
        sure &= check->any_order || bench_trusts(unit, check->request.points[i]);
    }
    return sure;
}

static double gain_of(const Choice *choice, size_t index) {
    const Item *item = &choice->draft->items[index];
    if (item->role != ROLE_CHECK || !item->sound || item->kept || choice->too_dear[index]) {
        return 0;
    }
    const bool sure = is_sure(choice->job, &item->statement);
    const bool tested = choice->check_tested[item->written - choice->job->written];
    double more = 0;
    for (size_t i = 0; i < WORDS; i++) {
        const uint64_t fresh = choice->caught[index].words[i] & ~(sure ? choice->surely : choice->at_all).words[i];
        more += __builtin_popcountll(fresh) + (DEAD_CHIP - 1) * __builtin_popcountll(fresh & choice->dead.words[i]);
    }
    double gain = choice->faults ? more / (double)choice->faults : 0;
    if (!item->extra) {
        gain += item->worth * (tested ? GAIN_FOR_A_QUESTION : GAIN_FOR_A_CHECK);
        gain *= choice->step_tested[item->step] ? 1 : GAIN_FOR_A_STEP;
        gain += choice->step_tested[item->step] ? 0 : GAIN_FOR_A_STEP * item->worth;
    }
    return sure ? gain : gain * IN_DOUBT;
}

static void keep(Choice *choice, size_t index) {
    Item *item = &choice->draft->items[index];
    item->kept = choice->step_tested[item->step] = choice->check_tested[item->written - choice->job->written] = true;
    for (size_t i = 0; i < WORDS; i++) {
        choice->at_all.words[i] |= choice->caught[index].words[i];
        choice->surely.words[i] |= is_sure(choice->job, &item->statement) ? choice->caught[index].words[i] : 0;
    }
}

static double size_of(Effort effort) {
    return (double)effort.prompts + EFFORT_OF_A_MOVE * (double)effort.moves;
}

static bool is_too_much(Effort effort, size_t allowance) {
    return effort.prompts > allowance || effort.moves > MOVES_A_SEQUENCE;
}

/* Effort is dear to count, so only that of the few with most gain is. False once there is none. */
static bool keep_next(Choice *choice, size_t allowance) {
    Draft *draft = choice->draft;
    double *gains = mem_zeroed(draft->count + 1, sizeof *gains);
    for (size_t i = 0; i < draft->count; i++) {
        gains[i] = gain_of(choice, i);
    }
    size_t best = SIZE_MAX;
    double best_yield = 0;
    for (size_t weighed = 0; weighed < WEIGHED_A_ROUND && choice->effort.prompts < allowance;) {
        size_t next = 0;
        for (size_t i = 0; i < draft->count; i++) {
            next = gains[i] > gains[next] ? i : next;
        }
        if (gains[next] <= 0) {
            break;
        }
        draft->items[next].kept = true;
        const Effort effort = prune(choice->job, draft, choice->live);
        draft->items[next].kept = false;
        const double more = size_of(effort) - size_of(choice->effort);
        const double yield = gains[next] / (more > 1 ? more : 1);
        choice->too_dear[next] = is_too_much(effort, allowance);
        weighed += !choice->too_dear[next];
        if (!choice->too_dear[next] && yield > best_yield) {
            best = next;
            best_yield = yield;
        }
        gains[next] = 0;
    }
    free(gains);
    if (best != SIZE_MAX) {
        keep(choice, best);
        choice->effort = prune(choice->job, draft, choice->live);
    }
    return best != SIZE_MAX;
}

/* That a chip drives a pin at all is asked only in a step that has nothing better. */
static void drop_last_resorts(Draft *draft, size_t steps) {
    bool *has_better = mem_zeroed(steps + 1, sizeof *has_better);
    for (const Item *item = draft->items; item && item < draft->items + draft->count; item++) {
        has_better[item->step] |= item->role == ROLE_CHECK && item->sound && !item->last_resort;
    }
    for (Item *item = draft->items; item && item < draft->items + draft->count; item++) {
        item->sound &= !item->last_resort || !has_better[item->step];
    }
    free(has_better);
}

bool choose_checks(const Job *job, Draft *draft) {
    drop_last_resorts(draft, job->sequence->step_count);
    Choice choice = {.job = job, .draft = draft, .live = mem_zeroed(draft->count + 1, sizeof(bool))};
    bool has_extras = false;
    for (Item *item = draft->items; item && item < draft->items + draft->count; item++) {
        item->kept = item->role == ROLE_CHECK && item->sound;
        has_extras |= item->kept && item->extra;
    }
    const size_t allowance = job->session->thorough ? SIZE_MAX : allowance_of(job);
    if (!job->session->thorough && (has_extras || is_too_much(prune(job, draft, choice.live), allowance))) {
        choice.caught = mem_zeroed(draft->count + 1, sizeof *choice.caught);
        choice.step_tested = mem_zeroed(job->sequence->step_count + 1, sizeof(bool));
        choice.check_tested = mem_zeroed(job->written_count + 1, sizeof(bool));
        choice.too_dear = mem_zeroed(draft->count + 1, sizeof(bool));
        choice.faults = simulate(job, draft, choice.caught, &choice.dead);
        for (size_t i = 0; i < draft->count; i++) {
            const bool costs_nothing = draft->items[i].kept && !draft->items[i].by_hand && !draft->items[i].extra;
            draft->items[i].kept = false;
            if (costs_nothing) {
                keep(&choice, i);
            }
        }
        choice.effort = prune(job, draft, choice.live);
        while (keep_next(&choice, allowance)) {
        }
    }
    free(choice.caught);
    free(choice.step_tested);
    free(choice.check_tested);
    free(choice.too_dear);
    free(choice.live);
    return person_poll(job->person);
}
