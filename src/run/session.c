#include "src/run/session.h"

#include "probes/simulated/simulated.h"
#include "src/aids/nop_socket.h"
#include "src/aids/processors.h"
#include "src/board/fault_names.h"
#include "src/board/library.h"
#include "src/formats/rom.h"
#include "src/run/instruments/crash.h"
#include "src/run/instruments/instruments.h"
#include "src/run/stages.h"
#include "src/text/units.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

/* [ADDRESS=]FILE. A file whose own name holds "=" is taken whole. */
static bool read_load(const char *text, Image *image, Problem *problem) {
    const char *equals = access(text, F_OK) == 0 ? NULL : strchr(text, '=');
    uint32_t address = NONE;
    char number[64];
    if (equals) {
        snprintf(number, sizeof number, "%.*s", (int)(equals - text), text);
        if (!number[0]) {
            return problem_set(problem, "there is no address before \"=\"; a shell needs '$FF00' in quotes, or 0xFF00");
        }
        if (!units_parse_integer(number, &address, problem)) {
            return false;
        }
    }
    return rom_read(equals ? equals + 1 : text, address, image, problem);
}

static bool read_spec(Session *session, const SessionSpec *spec, Fault faults[SIM_FAULTS_MAX], Problem *problem) {
    const Board *board = session->board;
    setup_init(&session->setup, board->circuit);
    const Stages stages = spec->building ? stages_of(board->circuit) : (Stages){0};
    if (stages.count > 0) {
        session->setup.options[stages.option] = stages.values[0];
    }
    for (size_t i = 0; i < spec->sets.count; i++) {
        if (!name_setting(board->circuit, spec->sets.items[i], &session->setup, problem)) {
            return problem_prefix(problem, "--set %s: ", spec->sets.items[i]);
        }
    }
    if (spec->faults.count > SESSION_FAULTS_MAX) {
        return problem_set(problem, "--fault: a board may have %d faults at most", SESSION_FAULTS_MAX);
    }
    for (size_t i = 0; i < spec->faults.count; i++) {
        if (!name_fault(board, &session->setup, spec->faults.items[i], &faults[i], problem)) {
            return problem_prefix(problem, "--fault %s: ", spec->faults.items[i]);
        }
    }
    for (size_t i = 0; i < spec->loads.count; i++) {
        if (!read_load(spec->loads.items[i], &session->image, problem)) {
            return problem_prefix(problem, "--load: ");
        }
    }
    return true;
}

static bool attach_unit(Session *session, const SessionSpec *spec, const Fault *faults, const Person *person,
                        bool *instrument_failed, Problem *problem) {
    size_t real = 0;
    for (size_t i = 0; i < spec->probes.count; i++) {
        real += strcasecmp(spec->probes.items[i], "sim") != 0;
    }
    const bool simulated = spec->faults.count || real < spec->probes.count;
    if (simulated && real) {
        return problem_set(problem, "--fault and --probe sim make a simulated unit, which no real instrument can "
                                    "reach; leave out one or the other");
    }
    session->answers = real && person ? answers_new(person) : NULL;
    session->unit =
        simulated || real ? bench_new(session->board, real ? answers_person(session->answers) : person) : NULL;
    if (simulated) {
        session->simulated = simulated_open(session->board, &session->setup, faults, spec->faults.count, person);
        bench_add(session->unit, session->simulated);
    }
    for (size_t i = 0; i < real; i++) {
        if (!instruments_attach(session->unit, session->board, &session->setup, person, spec->probes.items[i],
                                instrument_failed, problem)) {
            return false;
        }
    }
    return true;
}

static void heed_overlay(Session *session) {
    const Circuit *circuit = session->board->circuit;
    if (!session->unit) {
        return;
    }
    for (uint32_t pin = 0; pin < circuit->pin_count; pin++) {
        if (circuit->pins[pin].owner != OWNER_SILENT) {
            bench_confirm(session->unit, pin, true);
        }
    }
}

static void explain_aids(const Session *session) {
    const Circuit *circuit = session->board->circuit;
    uint32_t cpu = processor_find(circuit, &session->setup);
    if (!session->unit) {
        return;
    }
    /* At an early stage of assembly it is not yet fitted. */
    for (uint32_t part = 0; part < circuit->part_count && cpu == NONE; part++) {
        cpu = processor_of(&circuit->parts[part]) ? part : NONE;
    }
    char *drawing = cpu != NONE ? nop_socket_drawing(circuit, cpu) : NULL;
    if (drawing) {
        bench_explain_aid(session->unit, AID_NOP_SOCKET, drawing);
    }
    char *command = mem_printf("`boardwalk eprom %s --output FILE`, with the same options, writes its image.",
                               session->board->name);
    bench_explain_aid(session->unit, AID_EPROM, command);
    free(command);
    free(drawing);
}

bool session_open(Session *session, const SessionSpec *spec, const RunnerConfig *callbacks, bool *instrument_failed,
                  Problem *problem) {
    RunnerConfig config = callbacks ? *callbacks : (RunnerConfig){0};
    Fault faults[SIM_FAULTS_MAX];
    memset(session, 0, sizeof *session);
    if (instrument_failed) {
        *instrument_failed = false;
    }
    session->thorough = spec->thorough;
    session->board = library_board(spec->board, problem);
    if (session->board && overlay_open(&session->overlay, &session->board, problem) &&
        read_spec(session, spec, faults, problem) &&
        attach_unit(session, spec, faults, config.person, instrument_failed, problem)) {
        crash_guard_bench(session->unit);
        heed_overlay(session);
        explain_aids(session);
        config.board = session->board;
        config.setup = &session->setup;
        config.image = &session->image;
        config.unit = session->unit;
        config.answers = session->answers;
        session->runner = runner_new(&config, problem);
        if (session->runner) {
            return true;
        }
        problem_prefix(problem, "%s: ", spec->loads.count ? "--load" : spec->board);
    }
    session_close(session);
    return false;
}

void session_close(Session *session) {
    runner_free(session->runner);
    if (session->unit) {
        crash_forget_bench(session->unit);
        bench_free(session->unit);
    }
    answers_free(session->answers);
    overlay_free(&session->overlay);
    image_free(&session->image);
    board_free(session->board);
    memset(session, 0, sizeof *session);
}

bool session_spec_has_stage(const SessionSpec *spec) {
    for (size_t i = 0; i < spec->sets.count; i++) {
        if (strncasecmp(spec->sets.items[i], STAGE_OPTION "=", strlen(STAGE_OPTION "=")) == 0) {
            return true;
        }
    }
    return false;
}

bool session_move_stage(Session *session, uint32_t stage) {
    const Stages stages = stages_of(session->board->circuit);
    Setup setup = session->setup;
    setup.options[stages.option] = stages.values[stage];
    const bool moved = runner_rebuild(session->runner, &setup);
    session->setup = moved ? setup : session->setup;
    return moved;
}

const char *session_unit_name(const Session *session) {
    return !session->unit ? "none" : bench_is_simulated(session->unit) ? "simulated" : "real";
}

OwnerMark session_owner_mark(const Session *session, const CheckResult *check) {
    const Circuit *circuit = session->board->circuit;
    const Request *request = &check->statement->request;
    OwnerMark mark = OWNER_SILENT;
    for (uint32_t i = 0; check->inferred && i < request->point_count; i++) {
        if (!circuit_point_inferred(circuit, request->points[i])) {
            continue;
        }
        const uint32_t pin = circuit_point_pin(circuit, request->points[i]);
        const OwnerMark own = circuit->pins[pin].owner;
        if (own == OWNER_SILENT && !(session->unit && bench_is_confirmed(session->unit, pin))) {
            return OWNER_SILENT;
        }
        mark = own == OWNER_CORRECTED || mark == OWNER_CORRECTED ? OWNER_CORRECTED : OWNER_CONFIRMED;
    }
    return mark;
}
