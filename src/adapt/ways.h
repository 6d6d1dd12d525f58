/* One translation of a sequence, for one way of making its bus cycles. */
#ifndef SRC_ADAPT_WAYS_H
#define SRC_ADAPT_WAYS_H

#include "src/adapt/job.h"

/* What the sequence, as it was written, is doing with the bus. */
typedef enum { BUS_IS_FREE, BUS_IS_IDLE, BUS_IS_LOOPING, BUS_RUNS_FREE } BusUse;

/* What a check is worth beside the written one. */
#define WORTH_FULL 1.0
#define WORTH_OTHERWISE 0.8
#define WORTH_SAMPLE 0.7 /* The same question, at a few addresses. */
#define WORTH_ACTIVITY 0.5
#define WORTH_LIFE 0.1

#define THE_POD "the pod"

typedef struct {
    Job *job;
    Way way;
    Draft draft;
    Setup *setups; /* By step, at its start. */
    bool *closed;  /* By step: the way cannot be used in all of it. */

    Written *at;
    Setup setup;    /* As hands have it, but for what the way itself needs. */
    const Bus *bus; /* With that setup, or NULL. */
    Placer *placer; /* For that setup, or NULL until it is needed. */
    BusUse use;
    bool loop_writes;
    bool standing_in; /* The statement in hand is from an `otherwise`. */
    /* Since the last restart. */
    bool unwritten;           /* A write was not made. */
    bool unwritten_elsewhere; /* ...in this step, to an address that the board does not have. */
    bool bypassed;            /* An `otherwise` stood in for a stimulus. */
    bool wired;               /* Jumpers are on the bus. */
    const char *unstimulated; /* What another stimulus that was not made needs; or NULL. */
} Translation;

/* ways.c. Free it with translation_free(). */
Translation translate(Job *job, Way way);
void translation_free(Translation *translation);

/* translation.c. */
/* A card has no processor, so its bus cycles are its host's. */
bool board_is_card(const Circuit *circuit);
Item *translation_add(Translation *translation, const Statement *statement, Role role);
/* A stimulus that the sequence does not have. */
Item *translation_add_request(Translation *translation, const Request *request, Role role, const char *text);
/* A check of one point that stands in for `of`, with its origin. `needs` is NULL if it is as good. */
Item *translation_add_check(Translation *translation, const Statement *of, const Request *request, Limit limit,
                            const char *needs);
/* The same for a level. A high may be a floating line, unless a firm output is on it. */
Item *translation_add_level(Translation *translation, const Statement *of, Point point, bool high, const char *needs);
const Region *translation_region(const Translation *translation, uint32_t address);
/* False if no memory chip holds the address. */
bool translation_place(Translation *translation, uint32_t address, BitPlace bits[8]);
/* The addresses from one memory chip to the next. */
uint32_t translation_bank_size(Translation *translation, uint32_t address);
/* The range at `index` of a `decodes` check. False past the last. */
bool decoded_range(const Statement *check, size_t index, uint32_t *first, uint32_t *last);
/* A byte of a `crc` check's file that is not blank, or NULL. */
const uint8_t *first_programmed_byte(const Request *crc, uint32_t *address);

/* weaker.c. A check at pins, or of a display: in full if the bench can, otherwise by what it can. `needs` is what the
 * stimulus lacks, or NULL. */
void weaker_add(Translation *translation, const Statement *check, const char *needs);
/* That the point pulses. NULL if the bench cannot see that. */
Item *weaker_add_pulsing(Translation *translation, const Statement *check, const char *needs);
/* That a chip drives the point at all, which holds whatever the stimulus. */
void weaker_add_life(Translation *translation, const Statement *check);
/* What the bench lacks for the check itself, or NULL. */
const char *weaker_lack(const Translation *translation, const Statement *check);

/* jumpers.c and monitor.c. Each `add` is false if the statement cannot be translated. */
bool jumpers_are_possible(const Translation *translation);
bool jumpers_add(Translation *translation, const Statement *statement);
void jumpers_rest(Translation *translation);
bool monitor_is_possible(const Translation *translation);
bool monitor_add(Translation *translation, const Statement *statement);

#endif
