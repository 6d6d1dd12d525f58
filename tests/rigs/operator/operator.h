/* The rig's operator: does what the program's prompts ask, and takes the readings. It is given a prompt's items, as
 * docs/bench.md describes them, and never its words. */
#ifndef TESTS_RIGS_OPERATOR_OPERATOR_H
#define TESTS_RIGS_OPERATOR_OPERATOR_H

#include "probes/probe.h"
#include "tests/rigs/rig.h"

#define OPERATOR_OWNER "operator"

enum { OPERATOR_TIES_MAX = 48, SCOPE_CHANNELS = 8, ANSWER_MAX = 96 };

typedef struct RigOperator {
    Rig *rig;
    RigLead *ties[OPERATOR_TIES_MAX];
    size_t tie_count;
    struct Feed {
        Point point;
        double hertz, ohms;
    } feeds[CIRCUIT_GENERATORS];
    struct Channel {
        Point point;
        Trace trace; /* Empty while the channel is free. */
        bool averaging;
        double volts[2]; /* While it is averaging: when it last went low, and high. */
        Trace clocked;   /* The same by the board's clocks, in which no skip tears a character. */
    } channels[SCOPE_CHANNELS];
    struct Short {
        uint32_t a, b; /* Rails between which the meter last showed a short. */
    } * shorts;
    size_t short_count;
    uint8_t *eprom; /* What the diagnostic EPROM holds, once it has been made. */
    size_t eprom_length;
    Time eprom_duration; /* Its tests are over long before a hand has the probe in place. */
    bool at_monitor;     /* The board's monitor has been woken since the last reset. */
    json_t *clips;       /* By instrument and lead, the point that it is really on. */
    json_t *put_back;    /* The items of reminders that are still to be done. */
} RigOperator;

RigOperator *rig_operator_new(Rig *rig);
void rig_operator_free(RigOperator *self);
/* Gives a board that has just been switched on time to finish its greeting. */
void rig_operator_let_start(RigOperator *self);
/* Acts a prompt out. One that asks for work on a pin or a part which the board lacks is skipped whole. */
void rig_operator_obey(RigOperator *self, const json_t *items, QuestionKind kind, char answer[ANSWER_MAX]);
/* Keeps a command's reminder to put the board back, until another command asks for something. */
void rig_operator_remember(RigOperator *self, json_t *items);

#endif
