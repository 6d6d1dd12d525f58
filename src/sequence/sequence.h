/* A sequence (docs/sequences.md), compiled against one board: names are resolved, and loops and tables are unrolled.
 * It is constant once read, and owns everything that it points to. */
#ifndef SRC_SEQUENCE_SEQUENCE_H
#define SRC_SEQUENCE_SEQUENCE_H

#include "probes/probe.h"

typedef enum {
    LIMIT_NONE,     /* `measure` and `read`. */
    LIMIT_RANGE,    /* `low` <= value <= `high`; either may be infinite. */
    LIMIT_BITS,     /* (bits & `mask`) == `bits`: levels (a Seen), bytes, signatures, answers, memory tests (0). */
    LIMIT_CONTAINS, /* The text holds the request's text, with no framing or parity error. */
    LIMIT_TEXT,     /* The text is the request's text. */
    LIMIT_STEADY,   /* Any Seen but SEEN_PULSING. */
    LIMIT_DRIVEN,   /* Low, high or pulsing. */
} LimitKind;

/* Where an expected value comes from. A sequence can declare the first four. */
typedef enum {
    ORIGIN_MANUAL,
    ORIGIN_DATASHEET,
    ORIGIN_ARITHMETIC,
    ORIGIN_DESIGN, /* Our own choice of circuit, value, limit or firmware. */
    ORIGIN_USER,   /* Typed at the bench. */
    ORIGIN_COUNT
} Origin;

/* As in sequences and in JSON: "datasheet". */
const char *origin_name(Origin origin);
/* What stands before or above the value: "data sheet", "our design". */
const char *origin_heading(Origin origin);

/* The expected value. */
typedef struct {
    LimitKind kind;
    double low, high;
    uint32_t bits, mask;
    const char *text; /* In ASCII, for people and for JSON: "153.6kHz 1%", "$55", "0"; "" for LIMIT_NONE. */
    Origin origin;
    bool origin_declared; /* Otherwise it is only presumed, from the kind of sequence. */
    bool however_wired;   /* The manual promises the behaviour, so no healthy rewiring can miss the figure. */
} Limit;

Limit limit_exactly(uint32_t bits, const char *text);
Limit limit_level(Seen seen);
Limit limit_driven(void);

static inline bool limit_is_our_design(const Limit *limit) {
    return limit->origin_declared && limit->origin == ORIGIN_DESIGN;
}

typedef enum {
    STATEMENT_REQUEST, /* `request` goes to the model and the unit as it is. With ACTION_MEASURE it is a check. */
    STATEMENT_SET,     /* Option `a` gets value `b`. */
    STATEMENT_FIT,     /* Part `a` is put in (`on`) or taken out. One statement a part. */
    STATEMENT_LINK,    /* Points `a` and `b` are linked (`on`) or unlinked. */
    STATEMENT_TURN,    /* Trimpot `a` goes to `position`. */
    STATEMENT_RESTART, /* Power off and on, with the board as hands have left it. */
    STATEMENT_DO,      /* The operator of a real board is asked to do `instruction`. */
    STATEMENT_ADJUST,  /* A check, while trimpot `a` is turned. */
    STATEMENT_AID,     /* Part `b` gets the Aid `a`. Only a generated sequence has one. */
    STATEMENT_SETUP,   /* Hands bring the board to `setup`. Only an adapted sequence has one. */
} StatementKind;

/* What a weaker check stands in for. Both are NULL for a full one. */
typedef struct {
    const char *of;    /* The full check's text. */
    const char *needs; /* "a scope or a counter". */
} Partial;

/* The `otherwise` lines under a line: what a bench that cannot do that line does in its place. */
typedef struct {
    struct Statement *statements;
    size_t count;
} Otherwise;

typedef struct Statement {
    StatementKind kind;
    Condition when; /* From the `if`s around it; tested when it is reached. */
    uint32_t a, b;
    bool on;
    double position;
    const char *instruction;
    const Setup *setup;
    Request request;   /* `later_points` is left for the runner. */
    Limit limit;       /* Of a check. */
    bool any_order;    /* Of a check: the manual gives its pins as a set, and all of them should read alike. */
    const char *label; /* Of a check, its point as written: "X13.15", "$FC00", "$FC00..$FFFF", "console", "PANEL". */
    const char *note;  /* Of a check, its `as "..."`, or its table row's inputs ("A11=0 A10=1"); or "". */
    const char *text;  /* The statement as one line, after substitution. */
    Partial partial;
    const Otherwise *otherwise; /* Shared by the statements of its line; or NULL. */
    const char *file;
    uint32_t line, column;
} Statement;

typedef struct {
    const char *printed;
    const char *reason;
    const char *source; /* Where the misprint stands, if not at the step's source; or "". */
} Erratum;

typedef struct {
    const char *title;
    const char *source;      /* The sequence's, unless it has its own. Texts are "" when absent, never NULL. */
    const char *instruction; /* Its `say`s, joined by spaces. */
    const char *hint;
    Erratum *errata;
    size_t erratum_count;
    Condition needs; /* Tested before the step; if it does not hold the step is skipped. */
    Statement *statements;
    size_t statement_count;
    const char *left_out; /* Which of its checks an adapted sequence does not make, and why; or NULL. */
} Step;

typedef struct Sequence {
    const char *name; /* The file's name without ".seq". */
    const char *title;
    const char *source;
    const char *about; /* The `say`s before the first step. */
    const char *path;
    bool ours;          /* Written for Boardwalk, not taken from a manual. */
    Condition needs;    /* Tested on the user's options; if it does not hold every step is skipped. */
    Statement *opening; /* The statements before the first step. They hold no check. */
    size_t opening_count;
    Step *steps;
    size_t step_count;
    const Image *image; /* In memory at every power-up, in place of the user's; or NULL. */
    /* Once it has been adapted to a bench (src/adapt): the sequence as it was written, and what the owner will need. */
    const struct Sequence *written;
    const char *bench_needs;
    Pool pool;
} Sequence;

/* NULL with "file:line:column: cause" in `problem`. */
Sequence *sequence_read(const Board *board, const char *path, Problem *problem);
/* The same by a name, as library_sequence_path() takes it. */
Sequence *sequence_find(const Board *board, const char *name, Problem *problem);
/* The same from text, for `exec` and the bench prompt: it needs no `sequence` line, and statements before any `step`
 * make a step of their own. `name` stands for the file in messages. */
Sequence *sequence_parse(const Board *board, const char *name, const char *text, Problem *problem);
void sequence_free(Sequence *sequence);

static inline bool statement_is_check(const Statement *statement) {
    return statement->kind == STATEMENT_ADJUST ||
           (statement->kind == STATEMENT_REQUEST && statement->request.action == ACTION_MEASURE);
}

/* For help and completion: the statements, then the quantities. NULL past the last. */
typedef struct {
    const char *word;
    const char *usage;
    const char *help;
} Keyword;

const Keyword *sequence_statement(size_t index);
const Keyword *sequence_quantity(size_t index);

#endif
