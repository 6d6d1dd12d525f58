#include "src/run/chip_test.h"

#include "emu/board/firm_outputs.h"
#include "src/run/stages.h"

#include <stdio.h>
#include <stdlib.h>

static bool is_added_at(const Session *session, const Stages *stages, uint32_t stage, uint32_t part) {
    const Circuit *circuit = session->board->circuit;
    Setup setup = session->setup;
    for (uint32_t i = 0; i < stages->count && i <= stage; i++) {
        setup.options[stages->option] = stages->values[i];
        if (setup_is_fitted(&setup, circuit, part)) {
            return i == stage;
        }
    }
    return stages->count == 0 && setup_is_fitted(&setup, circuit, part);
}

/* Above 0 if the pin is open once its chip is dead. One that the manual names, and that feeds most, is best. */
static uint32_t merit_of(const Circuit *circuit, uint32_t pin) {
    const uint32_t net = circuit->pins[pin].net;
    uint32_t merit = 1;
    if (net != NONE && circuit->nets[net].net_class != CLASS_TTL) {
        return 0;
    }
    for (const Pin *other = circuit->pins; net != NONE && other < circuit->pins + circuit->pin_count; other++) {
        if (other->net != net || other == &circuit->pins[pin] || circuit->parts[other->part].hidden) {
            continue;
        }
        const bool holds = (other->roles & PIN_OUTPUT) || circuit->parts[other->part].type->kind == PART_RESISTOR;
        if (holds) {
            return 0;
        }
        merit += (other->roles & PIN_INPUT) != 0;
    }
    return merit > 1 && !circuit->pins[pin].inferred ? merit + circuit->pin_count : merit;
}

/* Bit n stands for pin n + 1. */
static uint64_t pins_to_probe(const Session *session, const Part *part) {
    const uint64_t firm = part->external || part->hidden || part->ref_inferred ? 0 : firm_outputs(part->type);
    uint64_t chosen = 0;
    uint32_t best = 0;
    for (uint32_t i = 0; i < part->pin_count && firm; i++) {
        const uint32_t merit = signal_high(firm, i) ? merit_of(session->board->circuit, part->first_pin + i) : 0;
        if (merit > (session->thorough ? 0 : best)) {
            chosen = SIGNAL(i) | (session->thorough ? chosen : 0);
            best = merit;
        }
    }
    return chosen;
}

static void write_head(FILE *out, const Stages *stages, uint32_t stage) {
    fprintf(out, "sequence \"%s%s%s\" ours\n", stages->count ? "Stage " : "", stages->count ? stages->names[stage] : "",
            stages->count ? ": each chip is alive" : "Each chip is alive");
    for (uint32_t i = stage; i < stages->count; i++) {
        fprintf(out, "%s%s%s", i == stage ? "needs " STAGE_OPTION "=" : "|", stages->names[i],
                i + 1 == stages->count ? "\n" : "");
    }
    fputs("step \"Each chip drives an output\"\n"
          "say \"Each of these pins is low, high or pulsing on a live chip, however the board is wired. Skip a chip\"\n"
          "say \"whose marking is not the one shown.\"\n"
          "hint \"The chip is dead, has no supply, or has that leg bent under it. Try its supply pins first.\"\n",
          out);
}

Sequence *chip_test_make(const Session *session, uint32_t stage, size_t page) {
    const Circuit *circuit = session->board->circuit;
    const Stages stages = stages_of(circuit);
    char *text = NULL;
    size_t size = 0;
    size_t chips = 0;
    FILE *out = open_memstream(&text, &size);
    write_head(out, &stages, stage);
    for (uint32_t index = 0; index < circuit->part_count; index++) {
        const Part *part = &circuit->parts[index];
        const uint64_t pins = is_added_at(session, &stages, stage, index) ? pins_to_probe(session, part) : 0;
        if (!pins || chips++ / CHIP_TEST_CHIPS_MAX != page) {
            continue;
        }
        for (uint32_t i = 0; i < part->pin_count; i++) {
            if (signal_high(pins, i)) {
                fprintf(out, "expect %s driven as \"%s\" from datasheet however wired\n",
                        circuit->pins[part->first_pin + i].label, part->type->name);
            }
        }
    }
    fclose(out);
    Problem name;
    problem_set(&name, CHIP_TEST_NAME "%s%s", stages.count ? "-" : "", stages.count ? stages.names[stage] : "");
    if (page > 0) {
        problem_set(&name, "%s-%zu", name.text, page + 1);
    }
    Sequence *made =
        chips > page * CHIP_TEST_CHIPS_MAX ? sequence_parse(session->board, name.text, text, &(Problem){0}) : NULL;
    free(text);
    for (size_t i = 0; made && i < made->steps->statement_count; i++) {
        made->steps->statements[i].any_order = true; /* The data sheet names the pin, whatever it is joined to. */
    }
    return made;
}
