/* The stages of assembly of a board that has a `stage` option. A stage is known by its place in their order. */
#ifndef SRC_RUN_STAGES_H
#define SRC_RUN_STAGES_H

#include "src/sequence/sequence.h"

#define STAGE_OPTION "stage"

typedef struct {
    uint32_t option;                   /* NONE if the board has no stages. */
    uint32_t count;                    /* 0 if it has none. */
    uint8_t values[OPTION_VALUES_MAX]; /* By how many parts are fitted, and then as declared; "complete" is last. */
    const char *names[OPTION_VALUES_MAX];
} Stages;

Stages stages_of(const Circuit *circuit);
/* 0 for a board that has none. */
uint32_t stages_at(const Stages *stages, const Setup *setup);
/* Whether what the condition says of the stage holds at that one. */
bool stages_allow(const Stages *stages, const Condition *condition, uint32_t stage);
/* The first stage at which as many of its steps apply as at any; NONE if all stages are alike to it. */
uint32_t stages_needed_by(const Stages *stages, const Sequence *sequence);

#endif
