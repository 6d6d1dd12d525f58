#include "emu/board/firm_outputs.h"

#include "emu/kernel/sim.h"

enum { PATTERNS = 32, PINS_MAX = 64 };

uint64_t firm_outputs(const PartType *type) {
    if (!part_kind_is_chip(type->kind)) {
        return 0;
    }
    Circuit *circuit = circuit_new();
    const uint32_t index = circuit_add_part(circuit, "U1", type);
    circuit_finish(circuit);
    const Part *part = &circuit->parts[index];
    Sim *sim = sim_new(circuit, NULL, NULL, 0);
    uint64_t firm = part->pin_count < PINS_MAX ? SIGNALS(0, part->pin_count) : 0;
    uint64_t seed = 0;
    for (uint32_t pattern = 0; pattern < PATTERNS && firm; pattern++) {
        const uint64_t levels = pattern == 0 ? ALL_SIGNALS : pattern == 1 ? 0 : random_next(&seed);
        for (uint32_t i = 0; i < part->pin_count; i++) {
            if (circuit->pins[part->first_pin + i].roles == PIN_INPUT) {
                sim_drive(sim, part->first_pin + i, signal_high(levels, i) ? DRIVE_HIGH : DRIVE_LOW);
            }
        }
        sim_settle(sim);
        for (uint32_t i = 0; i < part->pin_count; i++) {
            const uint32_t pin = part->first_pin + i;
            firm &= (circuit->pins[pin].roles & PIN_OUTPUT) && sim_level(sim, pin) != LEVEL_FLOATING ? ALL_SIGNALS
                                                                                                     : ~SIGNAL(i);
        }
    }
    sim_free(sim);
    circuit_free(circuit);
    return firm;
}
