/* Goes through a sequence, and keeps each check that still means something when its bus cycles are made one way. */
#include "src/adapt/ways.h"

#include "emu/circuit/catalog.h"
#include "src/run/plan.h"

#include <stdlib.h>

/* The model skips a wait only while its CPU is stopped, as the pod would have it. A longer one takes it minutes. */
#define LONGEST_WAIT SECONDS(1)

static bool is_in_host(const Translation *translation) {
    return translation->way == WAY_MONITOR && board_is_card(translation->job->circuit);
}

static bool can_run_free(const Translation *translation) {
    const Bus *bus = translation->bus;
    const Circuit *circuit = translation->job->circuit;
    return bus->park_count > 0 && circuit->parts[bus->parks[0]].type->kind == PART_CPU &&
           setup_is_fitted(&translation->setup, circuit, bus->parks[0]);
}

static bool is_open(const Translation *translation) {
    if (translation->way == WAY_PLAIN || !translation->bus) {
        return translation->way == WAY_PLAIN;
    }
    return translation->way == WAY_JUMPERS   ? jumpers_are_possible(translation)
           : translation->way == WAY_MONITOR ? monitor_is_possible(translation)
                                             : can_run_free(translation);
}

static Setup setup_for_way(const Translation *translation) {
    Setup setup = translation->setup;
    if (!is_open(translation)) {
        return setup;
    }
    for (uint32_t i = 0; translation->way == WAY_JUMPERS && i < translation->bus->park_count; i++) {
        setup_fit(&setup, translation->bus->parks[i], false);
    }
    if (translation->way == WAY_NOP_SOCKET) {
        setup.aid = AID_NOP_SOCKET;
        setup.aid_part = translation->bus->parks[0];
    }
    setup.aid = is_in_host(translation) ? AID_HOST : setup.aid;
    return setup;
}

static void move_hands(Translation *translation, const Statement *statement) {
    plan_move_hands(&translation->setup, statement);
    translation->bus = setup_bus(&translation->setup, translation->job->circuit);
    placer_free(translation->placer);
    translation->placer = NULL;
    Item *item = translation_add(translation, statement, ROLE_HANDS);
    if (translation->way != WAY_PLAIN) {
        const Setup setup = setup_for_way(translation);
        item->statement.kind = STATEMENT_SETUP;
        item->statement.setup = pool_keep(translation->job->pool, mem_copy(&setup, sizeof setup));
    }
}

static void restart(Translation *translation, const Statement *statement) {
    translation_add(translation, statement, ROLE_HANDS);
    translation->use = BUS_IS_FREE;
    translation->unwritten = translation->unwritten_elsewhere = translation->wired = false;
    translation->unstimulated = NULL;
}

static bool has_cpu_out(const Translation *translation) {
    const Bus *bus = translation->bus;
    return !bus || bus->park_count == 0 ||
           !setup_is_fitted(&translation->setup, translation->job->circuit, bus->parks[0]);
}

static bool looks_for_activity(const Statement *check) {
    const Quantity quantity = check->request.quantity;
    return check->limit.kind != LIMIT_STEADY &&
           (quantity == QUANTITY_PULSING || quantity == QUANTITY_SIGNATURE || quantity_is_timing(quantity));
}

/* How far a check at pins still means what it did. */
typedef enum { HOLDS_NOT, HOLDS_AS_ACTIVITY, HOLDS } Holding;

static Holding holds_while_taken(const Translation *translation, const Statement *check, uint8_t reach) {
    const bool looping = translation->use == BUS_IS_LOOPING;
    const bool active = looks_for_activity(check);
    switch (translation->way) {
    case WAY_JUMPERS: return translation->use == BUS_IS_IDLE && !active ? HOLDS : HOLDS_NOT;
    case WAY_MONITOR:
        /* The monitor's own cycles go on all the time. */
        if (translation->use == BUS_RUNS_FREE || (looping && !is_in_host(translation))) {
            return HOLDS_NOT;
        }
        if (!(reach & FOLLOWS_BUS) || (looping && check->request.quantity == QUANTITY_PULSING && active)) {
            return HOLDS;
        }
        return active && is_in_host(translation) ? HOLDS_AS_ACTIVITY : HOLDS_NOT;
    case WAY_NOP_SOCKET:
        return translation->use == BUS_RUNS_FREE              ? HOLDS
               : looping && active && !(reach & REACHES_DATA) ? HOLDS_AS_ACTIVITY
                                                              : HOLDS_NOT;
    default: return HOLDS_NOT;
    }
}

static Holding holding_of(const Translation *translation, const Statement *check) {
    const uint8_t reach = translation->at->reach;
    const Request *request = &check->request;
    const bool plain = translation->way == WAY_PLAIN;
    if (request->quantity == QUANTITY_RESISTANCE) {
        return plain || (!translation->wired && !is_in_host(translation)) ? HOLDS : HOLDS_NOT;
    }
    if (translation->standing_in) {
        return plain || !(reach & REACHES_BUS) || translation->use != BUS_IS_FREE ? HOLDS : HOLDS_NOT;
    }
    if (translation->unstimulated || (translation->unwritten && (reach & REACHES_DATA))) {
        return HOLDS_NOT;
    }
    if (!(reach & REACHES_BUS)) {
        return HOLDS;
    }
    if (translation->use != BUS_IS_FREE) {
        return holds_while_taken(translation, check, reach);
    }
    const bool as_written = plain || (translation->way == WAY_MONITOR && !is_in_host(translation)) ||
                            (translation->way == WAY_JUMPERS && has_cpu_out(translation) && !translation->wired);
    return as_written ? HOLDS : HOLDS_NOT;
}

/* A NOP socket only reads, and a select that answers writes alone could be hiding behind any of our guesses. */
static bool is_read_too(const Translation *translation, Point point) {
    const Circuit *circuit = translation->job->circuit;
    const uint32_t pin = circuit_point_pin(circuit, point);
    return translation->way != WAY_NOP_SOCKET || !translation->loop_writes ||
           (pin != NONE && words_find(circuit->parts[circuit->pins[pin].part].type->pinout, "R/W") != NONE);
}

static void add_pin_check(Translation *translation, const Statement *check) {
    const Holding holding = holding_of(translation, check);
    const uint8_t reach = translation->at->reach;
    if (holding == HOLDS) {
        if (translation->way == WAY_JUMPERS && translation->use == BUS_IS_IDLE && (reach & REACHES_BUS)) {
            jumpers_rest(translation);
        }
        weaker_add(translation, check, translation->bypassed && (reach & REACHES_DATA) ? THE_POD : NULL);
        return;
    }
    Item *item = holding == HOLDS_AS_ACTIVITY ? weaker_add_pulsing(translation, check, THE_POD) : NULL;
    if (item && !is_read_too(translation, check->request.points[0])) {
        item->statement.limit.origin = ORIGIN_DESIGN;
        item->statement.limit.origin_declared = true;
    }
}

static bool add_by_way(Translation *translation, const Statement *statement) {
    const Action action = statement->request.action;
    if (!is_open(translation)) {
        return false;
    }
    switch (translation->way) {
    case WAY_JUMPERS: return jumpers_add(translation, statement);
    case WAY_MONITOR: return monitor_add(translation, statement);
    case WAY_NOP_SOCKET:
        if (action == ACTION_FREERUN || action == ACTION_LOOP_READ || action == ACTION_LOOP_WRITE) {
            translation_add_request(translation, &(Request){.action = ACTION_RESET}, ROLE_STIMULUS, "reset");
            return true;
        }
        return false;
    default: return false;
    }
}

static bool bench_makes(const Translation *translation, const Request *request) {
    const bool off_limits = translation->way != WAY_PLAIN && request_takes_bus(request);
    return !off_limits && bench_doer(translation->job->session->unit, request, &translation->setup) != DOER_NOBODY;
}

/* False if it was not made. */
static bool add_bus_statement(Translation *translation, const Statement *statement) {
    const Request *request = &statement->request;
    const bool check = statement_is_check(statement);
    const bool spoilt =
        translation->unstimulated ||
        (translation->unwritten && (!request->point_count || (translation->at->reach & REACHES_DATA))) ||
        (translation->unwritten_elsewhere && !request->point_count);
    if (check && spoilt && !translation->standing_in) {
        return false;
    }
    if (bench_makes(translation, request)) {
        translation_add(translation, statement, check ? ROLE_CHECK : ROLE_STIMULUS)->as_written = true;
        return true;
    }
    const bool made = add_by_way(translation, statement);
    translation->loop_writes = request->action == ACTION_LOOP_WRITE;
    translation->use = request->action == ACTION_FREERUN                                 ? BUS_RUNS_FREE
                       : request->action == ACTION_LOOP_READ || translation->loop_writes ? BUS_IS_LOOPING
                                                                                         : BUS_IS_IDLE;
    return made;
}

static bool drives_bus(const Translation *translation, const Request *request) {
    const Circuit *circuit = translation->job->circuit;
    const Bus *bus = translation->bus;
    for (uint32_t i = 0; bus && request->action == ACTION_DRIVE && i < request->point_count; i++) {
        const uint32_t net = circuit_point_net(circuit, request->points[i]);
        for (uint32_t line = 0; line < bus->address_count + COUNT(bus->data); line++) {
            if (net == circuit_point_net(circuit, line < bus->address_count ? bus->address[line]
                                                                            : bus->data[line - bus->address_count])) {
                return true;
            }
        }
    }
    return false;
}

static bool add_stimulus(Translation *translation, const Statement *statement) {
    const Request *request = &statement->request;
    const bool cpu_runs = translation->way == WAY_MONITOR || translation->way == WAY_NOP_SOCKET;
    const bool left_running = cpu_runs || (translation->way == WAY_PLAIN && translation->use != BUS_IS_FREE);
    if (request->action == ACTION_WAIT && request->duration > LONGEST_WAIT && left_running &&
        !board_is_card(translation->job->circuit)) {
        return false;
    }
    const bool by_itself = request->action == ACTION_WAIT || request->action == ACTION_RELEASE;
    if (!by_itself && (!bench_makes(translation, request) || (cpu_runs && drives_bus(translation, request)))) {
        return request->action == ACTION_ARM;
    }
    translation->wired &= request->action != ACTION_RELEASE;
    translation->use =
        request->action == ACTION_RESET && translation->way != WAY_NOP_SOCKET ? BUS_IS_FREE : translation->use;
    const bool level = request->action == ACTION_DRIVE && request->drive != DRIVE_OFF;
    translation_add(translation, statement,
                    request->action == ACTION_ARM ? ROLE_ARM
                    : level                       ? ROLE_WIRES
                                                  : ROLE_STIMULUS);
    return true;
}

static bool has_full_check(const Translation *translation, size_t first) {
    for (size_t i = first; i < translation->draft.count; i++) {
        if (translation->draft.items[i].role == ROLE_CHECK && translation->draft.items[i].worth == WORTH_FULL) {
            return true;
        }
    }
    return false;
}

/* False if it was not made in full. */
static bool add_statement(Translation *translation, const Statement *statement) {
    const size_t first = translation->draft.count;
    if (statement_is_for_hands(statement)) {
        move_hands(translation, statement);
    } else if (statement->kind == STATEMENT_RESTART) {
        restart(translation, statement);
    } else if (statement->kind == STATEMENT_DO) {
        translation_add(translation, statement, ROLE_STIMULUS);
    } else if (!statement_is_check(statement)) {
        return request_takes_bus(&statement->request) ? add_bus_statement(translation, statement)
                                                      : add_stimulus(translation, statement);
    } else if (request_takes_bus(&statement->request)) {
        return add_bus_statement(translation, statement) && has_full_check(translation, first);
    } else {
        add_pin_check(translation, statement);
        return has_full_check(translation, first);
    }
    return true;
}

static void note_unmade(Translation *translation, const Request *request) {
    if (request->action == ACTION_WRITE && !translation_region(translation, request->address)) {
        translation->unwritten_elsewhere = true;
    } else if (request->action == ACTION_WRITE) {
        translation->unwritten = true;
    } else if (request->action == ACTION_GENERATE || request->action == ACTION_PLAY) {
        translation->unstimulated = request->action == ACTION_PLAY ? THE_POD : "a signal generator";
    } else if (request->action == ACTION_LOAD || !request_takes_bus(request)) {
        translation->unstimulated = THE_POD;
    }
}

/* False if a stimulus among them was not made. */
static bool add_otherwise(Translation *translation, const Statement *line) {
    const size_t first = translation->draft.count;
    bool made = true;
    translation->standing_in = true;
    for (size_t i = 0; i < line->otherwise->count && made; i++) {
        const Statement *statement = &line->otherwise->statements[i];
        made = !condition_holds(&statement->when, translation->setup.options) ||
               add_statement(translation, statement) || statement_is_check(statement);
    }
    translation->standing_in = false;
    translation->bypassed |= !statement_is_check(line) && line->otherwise->count > 0;
    for (Item *item = translation->draft.items + first; item < translation->draft.items + translation->draft.count;
         item++) {
        if (item->role == ROLE_CHECK) {
            item->worth *= WORTH_OTHERWISE;
            item->as_written = false;
            item->statement.partial = (Partial){line->text, translation->at->needs};
        }
    }
    return made;
}

static void add_written(Translation *translation, bool first_of_line) {
    Written *written = translation->at;
    const Statement *statement = written->statement;
    const size_t first = translation->draft.count;
    const BusUse use = translation->use;
    const bool ends_wave = statement->request.action == ACTION_GENERATE && request_lets_go(&statement->request);
    if (statement_is_check(statement) && !written->needs) {
        const char *lack = weaker_lack(translation, statement);
        written->needs = translation->unstimulated ? translation->unstimulated : lack ? lack : THE_POD;
    }
    if (ends_wave && translation->unstimulated) {
        translation->unstimulated = NULL;
        return;
    }
    if (add_statement(translation, statement)) {
        return;
    }
    bool made = false;
    if (statement->otherwise) {
        /* A weaker check stays beside those that stand in. */
        translation->draft.count = statement_is_check(statement) ? translation->draft.count : first;
        translation->use =
            statement_is_check(statement) && translation->way == WAY_PLAIN ? BUS_IS_FREE : translation->use;
        made = !first_of_line || add_otherwise(translation, statement);
        translation->use = translation->use == BUS_IS_FREE && statement_is_check(statement) ? use : translation->use;
    }
    if (!statement_is_check(statement) && !made) {
        note_unmade(translation, &statement->request);
    } else if (statement_is_check(statement) && translation->draft.count == first && !made) {
        weaker_add_life(translation, statement);
    }
}

/* The statements of one line are neighbours. Its `otherwise` comes once, for the first that is no mere arming. */
static bool begins_line(const Job *job, const Written *written) {
    return written == job->written || written[-1].statement->otherwise != written->statement->otherwise ||
           written[-1].statement->request.action == ACTION_ARM;
}

Translation translate(Job *job, Way way) {
    const size_t steps = job->sequence->step_count;
    Translation translation = {.job = job,
                               .way = way,
                               .setups = mem_zeroed(steps + 1, sizeof(Setup)),
                               .closed = mem_zeroed(steps + 1, sizeof(bool)),
                               .setup = job->session->setup,
                               .bus = setup_bus(&job->session->setup, job->circuit)};
    Written *written = job->written;
    Written *end = job->written + job->written_count;
    for (size_t step = OPENING; step == OPENING || step < steps; step++) {
        if (step != OPENING) {
            translation.setups[step] = setup_for_way(&translation);
            translation.closed[step] = !is_open(&translation);
        }
        for (; written < end && written->step == step; written++) {
            translation.at = written;
            add_written(&translation, begins_line(job, written));
            translation.closed[step == OPENING ? steps : step] |= !is_open(&translation);
        }
        translation.use = translation.use == BUS_IS_LOOPING ? BUS_IS_IDLE : translation.use;
        translation.unwritten_elsewhere = false;
    }
    return translation;
}

void translation_free(Translation *translation) {
    placer_free(translation->placer);
    free(translation->draft.items);
    free(translation->setups);
    free(translation->closed);
}
