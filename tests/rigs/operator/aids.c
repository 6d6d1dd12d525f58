#include "tests/rigs/operator/aids.h"

#include <stdlib.h>
#include <string.h>

#include "emu/circuit/catalog.h"
#include "emu/kernel/bus.h"
#include "src/aids/eprom.h"
#include "src/board/library.h"
#include "tests/rigs/operator/actions.h"
#include "tests/rigs/operator/item.h"

/* From the board's file, as `boardwalk eprom` would: a twin's own wiring is not known to its owner. */
static void burn(RigOperator *self) {
    Problem problem;
    Eprom eprom;
    Board *board = library_board(self->rig->board_name, &problem);
    if (!board || !eprom_make(board, sim_setup(self->rig->sim), &eprom, &problem)) {
        rig_die("the operator cannot make the diagnostic EPROM: %s", problem.text);
    }
    free(self->eprom);
    self->eprom = mem_copy(eprom.bytes, eprom.length);
    self->eprom_duration = eprom.duration;
    self->eprom_length = eprom.length;
    eprom_free(&eprom);
    board_free(board);
}

/* The ROM takes its faults with it, and brings them back. */
static void exchange_rom(RigOperator *self, uint32_t rom) {
    sim_work(self->rig->sim, &(Handwork){HANDWORK_EXCHANGE, rom, NONE});
}

void aids_move(RigOperator *self, const json_t *item) {
    const char *name = item_text(item, "aid");
    const Aid aid = strcmp(name, "host") == 0 ? AID_HOST : strcmp(name, "eprom") == 0 ? AID_EPROM : AID_NOP_SOCKET;
    const uint32_t part = aid == AID_HOST ? 0 : item_part(self->rig, item, 0);
    const bool on = item_flag(item, "on");
    Setup setup = *sim_setup(self->rig->sim);
    actions_need_power_off(self, item);
    if (aid == AID_EPROM && on) {
        burn(self);
    }
    if (aid == AID_EPROM) {
        exchange_rom(self, part);
    }
    if (aid == AID_HOST) {
        bus_release(self->rig->sim);
    }
    setup.aid = on ? aid : AID_NONE;
    setup.aid_part = on ? part : 0;
    sim_arrange(self->rig->sim, &setup);
}

void aids_start(RigOperator *self) {
    Sim *sim = self->rig->sim;
    const Setup *setup = sim_setup(sim);
    uint8_t *words = setup->aid == AID_EPROM ? sim_memory(sim, setup->aid_part) : NULL;
    if (words) {
        const size_t room = sim_circuit(sim)->parts[setup->aid_part].type->memory.words;
        memcpy(words, self->eprom, self->eprom_length < room ? self->eprom_length : room);
        sim_refresh(sim);
    }
    aids_host_rest(self);
}

static bool has_host(const Rig *rig) {
    return rig->powered && sim_setup(rig->sim)->aid == AID_HOST && setup_bus(sim_setup(rig->sim), rig->board->circuit);
}

/* A cycle moves the Sim's time on by itself. */
static void catch_up(Rig *rig) {
    rig->sim_lag = rig->now - sim_now(rig->sim);
}

bool aids_host_cycle(RigOperator *self, uint32_t address, bool write, uint8_t *byte) {
    const bool done = has_host(self->rig) && bus_cycle(self->rig->sim, address, write, byte) == BUS_DONE;
    catch_up(self->rig);
    return done;
}

void aids_host_loop(RigOperator *self, uint32_t address, bool write, uint8_t byte) {
    if (has_host(self->rig)) {
        bus_loop(self->rig->sim, address, write, byte);
        catch_up(self->rig);
    }
}

void aids_host_rest(RigOperator *self) {
    if (has_host(self->rig)) {
        aids_host_loop(self, setup_bus(sim_setup(self->rig->sim), self->rig->board->circuit)->idle_address, false, 0);
    }
}
