/* What the files of the sequence compiler share. Failures are as in src/text/line.h. */
#ifndef SRC_SEQUENCE_COMPILER_H
#define SRC_SEQUENCE_COMPILER_H

#include "src/board/operands.h"
#include "src/sequence/sequence.h"

enum { SEQUENCE_STATEMENTS_MAX = 100000, SEQUENCE_ARMED_MAX = 8, TABLE_COLUMNS_MAX = 96 };

typedef struct {
    Point point;
    const char *label;
} Column;

typedef struct {
    bool declared;
    Origin origin;
} OriginInForce;

typedef struct {
    const Board *board;
    const Circuit *circuit;
    Sequence *sequence;
    bool loose; /* For sequence_parse(). */
    bool begun;
    size_t total; /* Statements and steps so far. */

    const Condition *when; /* Of the line in hand, */
    const char *text;      /* and that line, once a statement has been made of it. */
    const char *path;
    Condition step_when; /* Of the line that began the step. */
    OriginInForce sequence_origin, step_origin;

    /* The statements of the last line but for `otherwise` ones, and what stands in for them. */
    struct {
        size_t count; /* They end the step, or the opening. */
        Otherwise *otherwise;
        bool open; /* The line in hand begins with `otherwise`. */
    } above;

    /* The run of stimulus that leads up to the next check. */
    struct {
        size_t start;
        size_t armed;
        bool stimulated;
        bool checked;
    } run;

    struct {
        Column columns[TABLE_COLUMNS_MAX];
        size_t input_count, count; /* There is no table while `count` is 0. */
    } table;
} Compiler;

/* A statement, as help shows it and as it is read. `read` takes the words after the keyword. */
typedef struct {
    Keyword keyword;
    bool (*read)(Compiler *compiler, Line *line);
} Form;

/* Each list is closed by {0}. */
extern const Form describing_forms[], hands_forms[], stimulus_forms[], play_forms[], check_forms[];

/* Adds a statement to the step, with its condition and place; and before its stimulus, an ACTION_ARM if it needs one.
 */
bool compiler_emit(Compiler *compiler, const Line *line, Statement statement);
bool compiler_request(Compiler *compiler, const Line *line, Request request);
Step *compiler_add_step(Compiler *compiler, const Line *line, const char *title);
/* The step in hand. `what` names the statement for the message, if it is too early for one. */
Step *compiler_step(Compiler *compiler, const Line *line, const char *what);
/* Quoted text, which may not be empty, as the request's `text`. */
bool compiler_text(Compiler *compiler, Line *line, const char *what, const char **text, size_t *length);
const char *compiler_printf(Compiler *compiler, const char *format, ...) PRINTF_LIKE(2, 3);

/* One of the origins that a sequence can declare. */
bool compiler_origin(Line *line, Origin *origin);

bool compiler_needs_bus(const Compiler *compiler, const Line *line);
bool compiler_needs_console(const Compiler *compiler, const Line *line);
uint32_t compiler_last_address(const Compiler *compiler);
/* These two need a bus. */
bool compiler_address(const Compiler *compiler, Line *line, uint32_t *address);
bool compiler_span(const Compiler *compiler, Line *line, Request *request);
/* One of the part's actions, or else readouts, as the request's `word`. */
bool compiler_part_word(Compiler *compiler, Line *line, bool action, Request *request);

/* limit.c. Each fills the check's limit, and its request's `scale` where there is one. */
bool limit_numeric(Compiler *compiler, Line *line, const char *unit, Statement *check);
bool limit_bits(Compiler *compiler, Line *line, uint32_t width, Statement *check);
bool limit_crc(Compiler *compiler, Line *line, Statement *check);
/* Also reads `over`, `every` and `writing`, which is all there is unless `expecting`. */
bool limit_decodes(Compiler *compiler, Line *line, bool expecting, Statement *check);
bool limit_percent(Compiler *compiler, Line *line, Statement *check);

/* checks.c */
bool check_emit(Compiler *compiler, const Line *line, Statement check);

/* otherwise.c. The first is called after every line that is not one of these, with the statements that it made. */
void otherwise_note_line(Compiler *compiler, size_t statements);
bool otherwise_begin(Compiler *compiler, const Line *line);
bool otherwise_add(Compiler *compiler, const Line *line, const Statement *statement);

/* table.c */
bool table_begin(Compiler *compiler, Line *line);
bool table_row(Compiler *compiler, Line *line);

#endif
