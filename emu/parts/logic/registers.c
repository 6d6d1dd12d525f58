/* Parallel registers, transparent latches and addressable latches. */
#include "emu/parts/logic/logic.h"

/* A unit lists these controls, its data, its outputs, and then any inverted outputs. Loading and driving each need
 * both of their enables low. A variant is the width and these flags. */
enum { CLOCK, CLEAR, LOAD_ENABLES, OUTPUT_ENABLES = LOAD_ENABLES + 2, DATA = OUTPUT_ENABLES + 2 };
enum { WIDTH = 0x0F, TRANSPARENT = 0x10, INVERTING = 0x20, COMPLEMENTS = 0x40, CLEARED_BY_HIGH = 0x80 };

static void register_eval(Sim *sim, Cell *cell, void *state) {
    uint32_t *word = state;
    const uint32_t width = cell->variant & WIDTH;
    const bool open = (cell->variant & TRANSPARENT) && signal_high(cell->in, CLOCK);
    if (signal_high(cell->in, CLEAR) == ((cell->variant & CLEARED_BY_HIGH) != 0)) {
        *word = 0;
    } else if (open || (cell_rose(cell, CLOCK) && signal_field(cell->in, LOAD_ENABLES, 2) == 0)) {
        *word = signal_field(cell->in, DATA, width);
    }
    const Signals levels =
        SIGNAL(CLEAR) | SIGNALS(OUTPUT_ENABLES, 2) | (open ? SIGNAL(CLOCK) | SIGNALS(DATA, width) : 0);
    cell_listen(cell, levels | SIGNAL(CLOCK), levels);

    const uint32_t both = *word | (~*word << width);
    logic_offer(sim, cell, DATA + width, (cell->variant & COMPLEMENTS) ? 2 * width : width,
                (cell->variant & INVERTING) ? ~both : both, signal_field(cell->in, OUTPUT_ENABLES, 2) == 0);
}

enum { ADDRESSED_GATE, ADDRESSED_CLEAR, ADDRESSED_DATA, ADDRESSED_SELECT, ADDRESSED_Q = ADDRESSED_SELECT + 3 };

static void addressable_eval(Sim *sim, Cell *cell, void *state) {
    uint32_t *word = state;
    const bool open = !signal_high(cell->in, ADDRESSED_GATE);
    if (signal_high(cell->in, ADDRESSED_CLEAR) == ((cell->variant & CLEARED_BY_HIGH) != 0)) {
        *word = 0;
    }
    if (open) {
        const uint32_t bit = 1U << signal_field(cell->in, ADDRESSED_SELECT, 3);
        *word = signal_high(cell->in, ADDRESSED_DATA) ? *word | bit : *word & ~bit;
    }
    const Signals heard = SIGNALS(0, open ? ADDRESSED_Q : ADDRESSED_DATA);
    cell_listen(cell, heard, heard);
    logic_drive(sim, cell, ADDRESSED_Q, 8, *word);
}

#define REGISTER_MODEL(width, output_count)                                                                            \
    {                                                                                                                  \
        .inputs = SIGNALS(0, DATA + (width)), .outputs = SIGNALS(DATA + (width), output_count),                        \
        .lanes = SIGNALS(DATA, width), .state_size = sizeof(uint32_t), .eval = register_eval                           \
    }
static const Model two_complemented = REGISTER_MODEL(2, 4);
static const Model four = REGISTER_MODEL(4, 4);
static const Model four_complemented = REGISTER_MODEL(4, 8);
static const Model six = REGISTER_MODEL(6, 6);
static const Model eight = REGISTER_MODEL(8, 8);
static const Model addressable = CLOCKED_MODEL(addressable_eval, uint32_t, ADDRESSED_Q, 8);

#define UNITS_75                                                                                                       \
    {&two_complemented, "G12 =1 =0 =0 =0 =0 D1 D2 Q1 Q2 /Q1 /Q2", 15, 2 | TRANSPARENT | COMPLEMENTS}, {                \
        &two_complemented, "G34 =1 =0 =0 =0 =0 D3 D4 Q3 Q4 /Q3 /Q4", 15, 2 | TRANSPARENT | COMPLEMENTS                 \
    }
#define PINS_173 "/M /N Q1 Q2 Q3 Q4 CLK GND /G1 /G2 D4 D3 D2 D1 CLR VCC"
#define UNIT_173(ns)                                                                                                   \
    { &four, "CLK CLR /G1 /G2 /M /N D1..D4 Q1..Q4", ns, 4 | CLEARED_BY_HIGH }
#define PINS_174(first) first " Q1 D1 D2 Q2 D3 Q3 GND CLK Q4 D4 Q5 D5 D6 Q6 VCC"
#define UNIT_174(controls, ns)                                                                                         \
    { &six, "CLK " controls " =0 =0 =0 D1..D6 Q1..Q6", ns, 6 }
#define PINS_175(first) first " Q1 /Q1 D1 D2 /Q2 Q2 GND CLK Q3 /Q3 D3 D4 /Q4 Q4 VCC"
#define UNIT_175(controls, ns)                                                                                         \
    { &four_complemented, "CLK " controls " =0 =0 =0 D1..D4 Q1..Q4 /Q1../Q4", ns, 4 | COMPLEMENTS }
#define PINS_373(first, clock) first " Q0 D0 D1 Q1 Q2 D2 D3 Q3 GND " clock " Q4 D4 D5 Q5 Q6 D6 D7 Q7 VCC"
#define PINS_573(clock) "/OE D0 D1 D2 D3 D4 D5 D6 D7 GND " clock " Q7 Q6 Q5 Q4 Q3 Q2 Q1 Q0 VCC"
#define OCTAL_LATCH(flags)                                                                                             \
    { &eight, "LE =1 =0 =0 /OE =0 D0..D7 Q0..Q7", 16, 8 | TRANSPARENT | (flags) }
#define OCTAL_REGISTER(flags)                                                                                          \
    { &eight, "CLK =1 =0 =0 /OE =0 D0..D7 Q0..Q7", 17, 8 | (flags) }

const PartType parts_registers[] = {
    CHIP("74LS75", "Quad latch", "/Q1 D1 D2 G34 VCC D3 D4 /Q4 Q4 Q3 /Q3 GND G12 /Q2 Q2 Q1", UNITS_75),
    CHIP("74LS173", "4-bit three-state register", PINS_173, UNIT_173(19)),
    CHIP("74LS174", "Hex D flip-flop with clear", PINS_174("/CLR"), UNIT_174("/CLR =0", 20)),
    CHIP("74LS175", "Quad D flip-flop with clear", PINS_175("/CLR"), UNIT_175("/CLR =0", 16)),
    CHIP("74LS259", "8-bit addressable latch", "S0 S1 S2 Q0 Q1 Q2 Q3 GND Q4 Q5 Q6 Q7 D /G /CLR VCC",
         {&addressable, "/G /CLR D S0..S2 Q0..Q7", 18, 0}),
    CHIP("74LS273", "Octal D flip-flop with clear", PINS_373("/CLR", "CLK"),
         {&eight, "CLK /CLR =0 =0 =0 =0 D0..D7 Q0..Q7", 18, 8}),
    CHIP("74LS373", "Octal three-state latch", PINS_373("/OE", "LE"), OCTAL_LATCH(0)),
    CHIP("74LS374", "Octal three-state D flip-flop", PINS_373("/OE", "CLK"), OCTAL_REGISTER(0)),
    CHIP("74LS375", "Quad latch", "D1 /Q1 Q1 G12 Q2 /Q2 D2 GND D3 /Q3 Q3 G34 Q4 /Q4 D4 VCC", UNITS_75),
    CHIP("74LS377", "Octal D flip-flop with enable", PINS_373("/G", "CLK"),
         {&eight, "CLK =1 /G =0 =0 =0 D0..D7 Q0..Q7", 18, 8}),
    CHIP("74LS378", "Hex D flip-flop with enable", PINS_174("/G"), UNIT_174("=1 /G", 18)),
    CHIP("74LS379", "Quad D flip-flop with enable", PINS_175("/G"), UNIT_175("=1 /G", 18)),
    CHIP("74LS533", "Octal inverting three-state latch", PINS_373("/OE", "LE"), OCTAL_LATCH(INVERTING)),
    CHIP("74LS534", "Octal inverting three-state D flip-flop", PINS_373("/OE", "CLK"), OCTAL_REGISTER(INVERTING)),
    CHIP("74LS563", "Octal inverting three-state latch", PINS_573("LE"), OCTAL_LATCH(INVERTING)),
    CHIP("74LS564", "Octal inverting three-state D flip-flop", PINS_573("CLK"), OCTAL_REGISTER(INVERTING)),
    CHIP("74LS573", "Octal three-state latch", PINS_573("LE"), OCTAL_LATCH(0)),
    CHIP("74LS574", "Octal three-state D flip-flop", PINS_573("CLK"), OCTAL_REGISTER(0)),
    CHIP("4076", "4-bit three-state register", PINS_173, UNIT_173(300)),
    CHIP("4099", "8-bit addressable latch", "Q7 CLR D /G S0 S1 S2 GND Q0 Q1 Q2 Q3 Q4 Q5 Q6 VCC",
         {&addressable, "/G CLR D S0..S2 Q0..Q7", 200, CLEARED_BY_HIGH}),
    CHIP("40174", "Hex D flip-flop with clear", PINS_174("/CLR"), UNIT_174("/CLR =0", 150)),
    CHIP("40175", "Quad D flip-flop with clear", PINS_175("/CLR"), UNIT_175("/CLR =0", 220)),
    {0},
};
