/* Choosing what to hide. Every choice follows from the seed and from counts of simulated events, never from the clock,
 * the number of cores or the cache, so a seed gives the same exercise everywhere. */
#include "src/board/fault_names.h"
#include "src/faultsim/dictionary.h"
#include "src/train/expert.h"

#include <stdlib.h>

enum {
    CHEAP_EVENTS = 1000000,     /* A sequence that costs more is drawn from only when the cheap ones have nothing. */
    SEQUENCE_EVENTS = 20000000, /* Spent on one sequence before the next is tried. */
    DRAWS_LEAST = 8,
    DRAWS_MOST = 400,
    UNSEEN_MAX = 4, /* Faults that are passed over in the hope of one that an owner would notice. */
    PAIRS_MAX = 8,
    FLAKY_RUNS = 6,     /* A fault that shows less often than this would wear a trainee out. */
    KIND_SEQUENCES = 6, /* Are searched for the kind of fault that was drawn, before any kind will do. */
    LOCAL_PINS_MAX = 6,
};

typedef struct {
    Exercise *exercise;
    FaultDictionary *dictionary;
    uint64_t random;
    uint32_t kind; /* A FaultKind; FAULT_KINDS for one that comes and goes; or NONE for any. */
    bool stopped;
} Chooser;

static size_t *shuffled(Chooser *chooser, size_t count) {
    size_t *order = mem_zeroed(count + 1, sizeof *order);
    for (size_t i = 0; i < count; i++) {
        const size_t other = (size_t)(random_next(&chooser->random) % (i + 1));
        order[i] = order[other];
        order[other] = i;
    }
    return order;
}

static const FaultTable *prepared(Chooser *chooser, const Sequence *sequence) {
    const FaultTable *table = dictionary_table(chooser->dictionary, sequence);
    chooser->stopped |= !dictionary_prepare(chooser->dictionary);
    return table;
}

typedef struct {
    const FaultTable *table;
    const Fault *fault;
    Outcome *outcome;
} Query;

static void learn(void *context, size_t index, Probe *copy) {
    const Query *query = context;
    (void)index;
    fault_table_learn(query->table, query->fault, query->table->plan->move_count, copy, query->outcome);
}

static bool detects(Chooser *chooser, const FaultTable *table, size_t fault) {
    Query query = {table, &chooser->dictionary->faults[fault], &table->known[fault]};
    chooser->stopped =
        chooser->stopped || !workers_run(chooser->dictionary->workers, "Hiding a fault", 1, learn, &query);
    return !chooser->stopped && query.outcome->fails;
}

/* Whether the sequence fails on a board with these faults. If so, `step` is where. */
static bool fails(Chooser *chooser, const Hidden *hidden, size_t count, const Sequence *sequence, const Step **step) {
    Trial trial = trial_open(chooser->exercise, hidden, count);
    StepResult result = {0};
    size_t check = 0;
    RunEnd end = RUN_PASSED;
    for (int i = hidden[0].fault.flaky || hidden[count - 1].fault.flaky ? FLAKY_RUNS : 1; i > 0 && end == RUN_PASSED;
         i--) {
        step_result_free(&result);
        end = run_to_failure(chooser->exercise, trial.runner, sequence, sequence->steps, NULL, &result, &check);
    }
    *step = result.step;
    chooser->stopped |= end == RUN_STOPPED;
    step_result_free(&result);
    trial_close(&trial);
    return end == RUN_FAILED;
}

/* Any other repair leaves the healthy model. A trimpot stays where it is turned to, whatever straps a sequence moves.
 */
static bool can_be_repaired(Chooser *chooser, const Hidden *hidden) {
    if (hidden->fault.kind != FAULT_SETTING) {
        return true;
    }
    const Exercise *exercise = chooser->exercise;
    Hidden trimmed = *hidden;
    trimmed.fault.value = setup_position(&exercise->session->setup, exercise->circuit, hidden->fault.a);
    return sequence_adjusts(hidden->sequence, hidden->fault.a) &&
           !fails(chooser, &trimmed, 1, hidden->sequence, &trimmed.step) &&
           !(exercise->use && fails(chooser, &trimmed, 1, exercise->use, &trimmed.step));
}

static bool is_sound(Chooser *chooser, Hidden *hidden) {
    return fails(chooser, hidden, 1, hidden->sequence, &hidden->step) && can_be_repaired(chooser, hidden);
}

/* A whole bench finds anything. */
static bool can_be_found(const Chooser *chooser, const Hidden *hidden) {
    return chooser->exercise->assignment.kit == KIT_WHOLE || expert_can_find(chooser->exercise, hidden);
}

/* Two faults must need two repairs, and must not hide each other. */
static bool pair_is_sound(Chooser *chooser) {
    const Hidden *pair = chooser->exercise->hidden;
    const Step *step = NULL;
    for (size_t i = 0; i < 2; i++) {
        const TraineeAction repair = repair_for(chooser->exercise->circuit, &pair[i].fault);
        if (repair_cures(chooser->exercise, repair.kind, repair.target, &pair[1 - i].fault)) {
            return false;
        }
    }
    return fails(chooser, pair, 2, pair[0].sequence, &step) || fails(chooser, pair, 2, pair[1].sequence, &step);
}

/* The circuit that a sequence is about: the parts that it probes or trims, their nets, and the passives on those. */
typedef struct {
    bool *parts, *nets;

} Area;

/* A bus or a rail belongs to no one circuit. */
static bool is_local(const Circuit *circuit, uint32_t net) {
    uint32_t pins = 0;
    for (uint32_t i = 0; i < circuit->pin_count; i++) {
        pins += circuit->pins[i].net == net;
    }
    return pins <= LOCAL_PINS_MAX && circuit->nets[net].net_class != CLASS_RAIL;
}

static Area area_of(const Circuit *circuit, const FaultTable *table) {
    Area area = {mem_zeroed(circuit->part_count + 1, sizeof(bool)), mem_zeroed(circuit->net_count, sizeof(bool))};
    for (size_t i = 0; i < table->plan->move_count; i++) {
        const Move *move = &table->plan->moves[i];
        for (uint32_t n = 0; table->healthy_passes[i] && n < move->request.point_count; n++) {
            const uint32_t net = circuit_point_net(circuit, move->request.points[n]);
            if (net != NONE && circuit->nets[net].net_class != CLASS_RAIL) {
                area.nets[net] = true;
            }
        }
        if (table->healthy_passes[i] && move->statement->kind == STATEMENT_ADJUST) {
            area.parts[move->statement->a] = true;
        }
    }
    for (const Pin *pin = circuit->pins; pin < circuit->pins + circuit->pin_count; pin++) {
        area.parts[pin->part] |=
            pin->net != NONE && area.nets[pin->net] && circuit->parts[pin->part].type->kind != PART_CONNECTOR;
    }
    for (const Pin *pin = circuit->pins; pin < circuit->pins + circuit->pin_count; pin++) {
        if (pin->net != NONE && area.parts[pin->part] && is_local(circuit, pin->net)) {
            area.nets[pin->net] = true;
        }
    }
    for (const Pin *pin = circuit->pins; pin < circuit->pins + circuit->pin_count; pin++) {
        const PartKind kind = circuit->parts[pin->part].type->kind;
        area.parts[pin->part] |= pin->net != NONE && area.nets[pin->net] && part_kind_is_discrete(kind);
    }
    return area;
}

static bool area_holds(const Area *area, const Circuit *circuit, const Fault *fault) {
    if (fault->kind == FAULT_RAIL) {
        return true;
    }
    if (fault_inside_part(circuit, fault) != NONE || fault->kind == FAULT_OPEN) {
        return area->parts[fault_part(circuit, fault)];
    }
    const uint32_t net = circuit_point_net(circuit, fault->a);
    return net != NONE && area->nets[net];
}

static bool suits(const Chooser *chooser, const Fault *fault) {
    const Exercise *exercise = chooser->exercise;
    if (chooser->kind != NONE) {
        return chooser->kind == (fault->flaky ? FAULT_KINDS : fault->kind);
    }
    return exercise->assignment.difficulty != DIFFICULTY_EASY || fault->kind == FAULT_STUCK0 ||
           fault->kind == FAULT_STUCK1 ||
           (fault->kind == FAULT_DEAD && part_kind_is_chip(exercise->circuit->parts[fault->a].type->kind));
}

/* The first that was found stands in until one comes that an owner would notice. */
typedef struct {
    Hidden *hidden;
    size_t unseen;
    bool found, settled;
} Search;

static void search_sequence(Chooser *chooser, const FaultTable *table, bool anywhere, Search *search) {
    const Exercise *exercise = chooser->exercise;
    const FaultDictionary *dictionary = chooser->dictionary;
    const uint64_t affordable = SEQUENCE_EVENTS / (table->cost[table->plan->move_count] + 1);
    uint64_t draws = affordable < DRAWS_LEAST ? DRAWS_LEAST : affordable > DRAWS_MOST ? DRAWS_MOST : affordable;
    draws = anywhere && exercise->assignment.sequence ? DRAWS_MOST : draws;
    Area area = area_of(exercise->circuit, table);
    size_t *order = shuffled(chooser, dictionary->fault_count);
    for (size_t i = 0; i < dictionary->fault_count && draws && !search->settled && !chooser->stopped; i++) {
        Hidden hidden = {.fault = dictionary->faults[order[i]], .sequence = table->plan->sequence};
        if (!suits(chooser, &hidden.fault) || !(anywhere || area_holds(&area, exercise->circuit, &hidden.fault))) {
            continue;
        }
        draws--;
        if (!detects(chooser, table, order[i]) || !is_sound(chooser, &hidden) || !can_be_found(chooser, &hidden)) {
            continue;
        }
        const bool seen = !exercise->use || detects(chooser, prepared(chooser, exercise->use), order[i]);
        *search->hidden = seen || !search->found ? hidden : *search->hidden;
        search->found = true;
        search->settled = seen || ++search->unseen == UNSEEN_MAX;
    }
    free(order);
    free(area.parts);
    free(area.nets);
}

static bool draw_fault(Chooser *chooser, const Sequence *only, Hidden *hidden) {
    enum { PASS_CHEAP, PASS_ALL, PASS_ANYWHERE, PASSES };
    const Sequences *sequences = &chooser->exercise->sequences;
    Search search = {.hidden = hidden};
    size_t *order = shuffled(chooser, sequences->count);
    /* Most faults in the whole list are inside a pin, so the kind is drawn first. */
    static const uint32_t kinds[] = {FAULT_INSIDE, FAULT_WEAK, FAULT_CUT,   FAULT_SWAP, FAULT_REVERSED,
                                     FAULT_CELL,   FAULT_RAIL, FAULT_KINDS, NONE,       NONE};
    if (chooser->exercise->assignment.difficulty == DIFFICULTY_REAL) {
        chooser->kind = kinds[random_next(&chooser->random) % COUNT(kinds)];
    }
    for (size_t i = 0, tried = 0; chooser->kind != NONE && i < sequences->count && tried < KIND_SEQUENCES; i++) {
        const Sequence *sequence = sequences->items[order[i]];
        const FaultTable *table =
            search.found || chooser->stopped || (only && sequence != only) ? NULL : prepared(chooser, sequence);
        if (table && (only || table->cost[table->plan->move_count] <= CHEAP_EVENTS)) {
            search_sequence(chooser, table, chooser->kind == FAULT_CELL, &search);
            tried++;
        }
    }
    chooser->kind = NONE;
    for (int pass = only ? PASS_ALL : PASS_CHEAP; pass < PASSES && !search.found; pass++) {
        for (size_t i = 0; i < sequences->count && !search.found && !chooser->stopped; i++) {
            if (only && sequences->items[order[i]] != only) {
                continue;
            }
            const FaultTable *table = prepared(chooser, sequences->items[order[i]]);
            if (pass != PASS_CHEAP || table->cost[table->plan->move_count] <= CHEAP_EVENTS) {
                search_sequence(chooser, table, pass == PASS_ANYWHERE, &search);
            }
        }
    }
    free(order);
    return search.found;
}

static bool draw_faults(Chooser *chooser, Problem *problem) {
    Exercise *exercise = chooser->exercise;
    const Session *session = exercise->session;
    const Assignment *assignment = &exercise->assignment;
    const Sequence *only = assignment->sequence ? exercise_sequence(exercise, assignment->sequence, problem) : NULL;
    if (assignment->sequence && !only) {
        return false;
    }
    chooser->dictionary = dictionary_new(
        &(DictionaryConfig){.board = session->board,
                            .setup = &session->setup,
                            .person = exercise->person,
                            .scope = assignment->difficulty == DIFFICULTY_REAL ? FAULTS_ALL : FAULTS_PLAIN,
                            .threads = 1});
    bool found = draw_fault(chooser, only, &exercise->hidden[0]);
    exercise->hidden_count = assignment->difficulty == DIFFICULTY_HARD ? 2 : 1;
    bool paired = exercise->hidden_count == 1;
    for (int tries = 0; found && !paired && tries < PAIRS_MAX; tries++) {
        found = draw_fault(chooser, only, &exercise->hidden[1]);
        paired = found && pair_is_sound(chooser);
    }
    dictionary_free(chooser->dictionary);
    return (found && paired) || problem_set(problem, "no %s exercise could be made: %s %s too few faults%s; try %s",
                                            difficulty_name(assignment->difficulty),
                                            only ? only->name : "the board's sequences", only ? "detects" : "detect",
                                            assignment->kit == KIT_WHOLE ? "" : " that these instruments can find",
                                            only ? "another sequence" : "`boardwalk coverage`");
}

/* The choice that the seed gives; or, if the trainee's instruments cannot find that, the next that they can. */
static bool take_choice(Chooser *chooser, const LessonFault *fault, size_t first, Hidden *hidden, Problem *problem) {
    Exercise *exercise = chooser->exercise;
    const Session *session = exercise->session;
    for (size_t i = 0; i < fault->choices.count; i++) {
        const char *name = fault->choices.items[(first + i) % fault->choices.count];
        hidden->sequence = exercise_sequence(exercise, fault->sequence, problem);
        if (!hidden->sequence || !name_fault(session->board, &session->setup, name, &hidden->fault, problem)) {
            return problem_prefix(problem, "%s: ", fault->place);
        }
        if (!exercise_runs(exercise, hidden->sequence)) {
            return problem_set(problem, "%s: the lesson's `run` leaves out %s", fault->place, hidden->sequence->name);
        }
        if (is_sound(chooser, hidden) && can_be_found(chooser, hidden)) {
            return true;
        }
        if (exercise->assignment.kit == KIT_WHOLE) {
            return problem_set(problem, "%s: %s does not detect %s, or does not pass once it is repaired", fault->place,
                               hidden->sequence->name, name);
        }
    }
    return problem_set(problem, "the lesson \"%s\" needs more than %s; it can be taken with every instrument",
                       exercise->lesson.title, phrase_of_kit(exercise, false).text);
}

static bool take_lesson(Chooser *chooser, Problem *problem) {
    Exercise *exercise = chooser->exercise;
    const Lesson *lesson = &exercise->lesson;
    size_t rest = exercise->assignment.seed;
    for (const LessonFault *fault = lesson->faults; fault < lesson->faults + lesson->fault_count; fault++) {
        if (!take_choice(chooser, fault, rest % fault->choices.count, &exercise->hidden[exercise->hidden_count++],
                         problem)) {
            return false;
        }
        rest /= fault->choices.count;
    }
    return exercise->hidden_count == 1 || pair_is_sound(chooser) ||
           problem_set(problem, "%s: the two faults hide each other, or one repair cures both",
                       lesson->faults[1].place);
}

bool choice_make(Exercise *exercise, Problem *problem) {
    Chooser chooser = {.exercise = exercise, .random = exercise->assignment.seed, .kind = NONE};
    const bool made = exercise->assignment.lesson ? take_lesson(&chooser, problem) : draw_faults(&chooser, problem);
    return chooser.stopped ? problem_set(problem, "stopped") : made;
}
