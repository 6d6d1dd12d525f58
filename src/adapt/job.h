/* What the files of this folder share while one sequence is adapted. */
#ifndef SRC_ADAPT_JOB_H
#define SRC_ADAPT_JOB_H

#include "probes/operator/kit.h"
#include "probes/serial/dialogue.h"
#include "src/run/session.h"

/* In place of a step's index. */
#define OPENING SIZE_MAX

/* What a pin depends on. */
enum {
    REACHES_BUS = 1,  /* The bus, by any path. */
    REACHES_DATA = 2, /* What has been written. */
    FOLLOWS_BUS = 4,  /* The cycle in hand, through gates alone. */
};

/* A statement that applies with the user's options. */
typedef struct {
    const Statement *statement;
    size_t step;
    uint8_t reach;     /* Of a check. */
    const char *needs; /* Of a check that cannot be made in full: "the pod". */
} Written;

typedef struct {
    const Session *session;
    const Circuit *circuit;
    const Person *person;
    const Sequence *sequence; /* As it was written. */
    Pool *pool;               /* The sequence's, for whatever the new statements point to. */
    Kit kit;
    Written *written;
    size_t written_count;
    bool *runs;     /* By step: it is not skipped. */
    bool lacks_bus; /* The sequence has bus cycles that no instrument can make. */
    Dialogues monitors;
    uint64_t *firm; /* By part: firm_outputs(), with the top bit set once it is known. */
} Job;

typedef enum { WAY_PLAIN, WAY_MONITOR, WAY_JUMPERS, WAY_NOP_SOCKET, WAY_COUNT } Way;

/* When a statement is needed. */
typedef enum {
    ROLE_HANDS,    /* Always: it costs nothing until the board is next used. */
    ROLE_STIMULUS, /* If any check after it is kept, or one of its own step. */
    ROLE_WIRES,    /* A level on some points: unless they are all moved again before the next check. */
    ROLE_STORE,    /* A write to RAM: if a later check may read it. */
    ROLE_TEDIOUS,  /* One of very many writes: only if a check of its own step is kept. */
    ROLE_LOOP,     /* If a check is kept before the next loop, or the end of its step. */
    ROLE_ARM,      /* If its check is kept. */
    ROLE_CHECK,    /* If it is chosen. */
} Role;

typedef struct {
    Statement statement;
    size_t step;
    Role role;
    Way way;
    Written *written; /* That it comes from; NULL for a change of way. */
    uint32_t address; /* Of a store, its first; of a check, the one that it reads from RAM; or NONE. */
    bool by_hand;     /* No instrument does it. */
    /* Of a check. */
    double worth;     /* Beside the written one, from 0 to 1. */
    bool extra;       /* Worth asking only if it catches a fault that the others miss. */
    bool as_written;  /* The board is as the sequence has it, so the check stands whatever the model does. */
    bool repeats;     /* It stands for a check of pulses that must go on coming. */
    bool last_resort; /* Worth asking only in a step that has no other check. */
    bool sound;       /* The healthy model passes it. */
    bool kept;
} Item;

/* Statements in the order of their steps. A zeroed Draft is empty; free() its `items`. */
typedef struct {
    Item *items;
    size_t count;
} Draft;

/* survey.c. It fills in the job's `written`, `runs` and `lacks_bus`. */
void survey_sequence(Job *job);
/* Whether a chip's firm output is on the point's net. */
bool survey_is_firm(const Job *job, const Setup *setup, Point point);
const char *job_printf(const Job *job, const char *format, ...) PRINTF_LIKE(2, 3);
bool statement_is_for_hands(const Statement *statement);
bool request_takes_bus(const Request *request);

/* route.c. `banned` has a bit for each Way, by step. */
Draft route_draft(Job *job, const uint8_t *banned);

/* draft.c. */
/* The sequence that the items marked in `live` make, or all of them. */
typedef struct {
    Sequence sequence;
    Statement *statements;
    size_t *items; /* For each of those, its index in the draft. */
} Playable;
Playable playable_open(const Job *job, const Draft *draft, const bool *live);
void playable_close(Playable *playable);
/* Plays them on the healthy model, and clears `sound` on each check that is not met. False if the person stopped it. */
bool draft_try(const Job *job, Draft *draft, const bool *live);

/* prune.c. */
typedef struct {
    size_t prompts, questions;
    size_t moves; /* Wires put on or taken off, switches worked, bytes typed. */
} Effort;
/* Marks in `live` the kept checks and what they need, and gives what that asks of the operator. */
Effort prune(const Job *job, const Draft *draft, bool *live);

/* choose.c. Sets `kept`. False if the person stopped it. */
bool choose_checks(const Job *job, Draft *draft);

/* allowance.c. The most prompts that the sequence may have. */
size_t allowance_of(const Job *job);

/* account.c. What the step leaves out, or NULL; and what the whole sequence needs. */
const char *account_of_step(const Job *job, const Draft *draft, size_t step);
const char *account_of_sequence(const Job *job, const Draft *draft, const bool *live, Effort effort);
/* The step's instruction, which speaks of the bench, with what is done in its place. */
const char *account_of_way(const Job *job, const Draft *draft, size_t step);

#endif
