/* What hands have done to a board: options, parts taken out or put in, wires, and trimpots. It is a plain value, so it
 * can be copied, and two can be compared to tell an operator what to change. */
#ifndef EMU_CIRCUIT_SETUP_H
#define EMU_CIRCUIT_SETUP_H

#include "emu/circuit/circuit.h"

enum { SETUP_PARTS_MAX = 384, SETUP_WIRES_MAX = 64, SETUP_TURNS_MAX = 32 };

/* What a bench with no pod puts on the board, to have bus cycles made. */
typedef enum {
    AID_NONE,
    AID_NOP_SOCKET, /* The CPU sits in a socket that gives it nothing but NOPs. */
    AID_HOST,       /* The board is a card, and is plugged into a computer that runs a monitor. */
    AID_EPROM,      /* The diagnostic EPROM is in a ROM's socket. */
} Aid;

typedef struct {
    uint8_t options[OPTIONS_MAX]; /* The index of each option's value. */
    struct {
        uint32_t part;
        bool fitted;
    } parts[SETUP_PARTS_MAX]; /* These override the board's RULE_OMITs. */
    struct {
        Point a, b;
        bool cut; /* Opens a link of the board's; or, if both are on one net, lifts the pin (`b` if it is one). */
    } wires[SETUP_WIRES_MAX];
    struct {
        uint32_t part;
        double position;
    } turns[SETUP_TURNS_MAX];
    uint32_t part_count, wire_count, turn_count;
    uint32_t aid, aid_part; /* An Aid, and the CPU or the ROM that it is for; or 0. */
} Setup;

/* The board as its file describes it. */
void setup_init(Setup *setup, const Circuit *circuit);

/* Each of these is false, and changes nothing, when its list is full. */
bool setup_fit(Setup *setup, uint32_t part, bool fitted);
/* Linking what was cut, or cutting what was linked, undoes it. */
bool setup_link(Setup *setup, Point a, Point b, bool linked);
bool setup_turn(Setup *setup, uint32_t part, double position);

bool setup_is_fitted(const Setup *setup, const Circuit *circuit, uint32_t part);
double setup_value(const Setup *setup, const Circuit *circuit, uint32_t part);
double setup_position(const Setup *setup, const Circuit *circuit, uint32_t part);
/* The bus that the bench uses with these options, or NULL. */
const Bus *setup_bus(const Setup *setup, const Circuit *circuit);

#endif
