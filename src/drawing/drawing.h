/* Logic drawn in text, for the TUI, the trainer and reports. It shows the healthy board's wiring, and knows of levels
 * only what its caller tells it. A ? after a pin's number marks an inferred connection.
 *
 *     Connections *connections = connections_new(circuit, setup);
 *     Drawing drawing = drawing_around(connections, point, &(DrawingStyle){.width = 78, .height = 12});
 *     for (size_t i = 0; i < drawing.line_count; i++) puts(drawing.lines[i].text);
 *     drawing_free(&drawing);
 *     connections_free(connections);
 *
 * The lines hold no control character and no space at their ends. They must be shown as they are, not wrapped. */
#ifndef SRC_DRAWING_DRAWING_H
#define SRC_DRAWING_DRAWING_H

#include "src/drawing/connections.h"

enum { DRAWN_LEVEL_MAX = 16 };

/* Shown as "model/board": "1/1", "~/~". With no `board` it is the model's alone. */
typedef struct {
    char model[DRAWN_LEVEL_MAX], board[DRAWN_LEVEL_MAX];
    bool wrong; /* Then ≠ parts the two, or ! in ASCII. */
} DrawnLevels;

typedef struct {
    int width;  /* No line has more columns. Below about 40, names are cut short. */
    int height; /* For drawing_around(): the most lines, of which it needs 9; or 0 for all that it takes. */
    bool ascii; /* In place of UTF-8. */
    /* Fills in `levels`, which is zeroed, for a pin or for the point that was given. May be NULL. */
    void (*levels)(void *context, Point point, DrawnLevels *levels);
    void *context;
} DrawingStyle;

typedef enum { INK_WIRE, INK_PART, INK_PIN, INK_NET, INK_LEVEL, INK_WRONG, INK_NOTE, INK_CURSOR } Ink;

typedef struct {
    char *text;
    uint8_t *inks; /* An Ink for each byte of the text. */
} DrawingLine;

typedef struct {
    DrawingLine *lines;
    size_t line_count;
} Drawing;

void drawing_free(Drawing *drawing);

/* What drives a point, its net, and what it feeds. The drivers stand above the loads if they do not fit side by side.
 * Where there are too many, each takes one line, and then the rest are counted.
 *
 *                    ┌X13 74LS139┐  /F400 0≠1
 *      /FXXX 0/0 ──15┤/2G    /2Y1├10─┬─1?┤X12 NAND├3?─ 1≠0 IO_PAGE
 *        A11 0/0 ─14?┤2A         │   └─2?┤X12 NAND├3?─ 1≠0 IO_PAGE
 *        A10 1/1 ─13?┤2B         │
 *                    └───────────┘ */
Drawing drawing_around(const Connections *connections, Point point, const DrawingStyle *style);

/* A place in that drawing: a branch's own pin, or one of those beyond it. */
typedef struct {
    Side side;
    size_t branch;
    uint32_t beyond; /* An index into the branch's; or NONE for its own pin. */
} DrawingCursor;

/* The same, with the cursor in sight and in INK_CURSOR. */
Drawing drawing_around_cursor(const Connections *connections, Point point, const DrawingStyle *style,
                              const DrawingCursor *cursor);

typedef struct {
    Point point;      /* A pin. A net stands for its best pin. */
    const char *note; /* Written beside it, such as "the fault"; or NULL. */
} PathStop;

/* A signal's way, from the top down. Two stops in a row on one part are the way in and the way out of it. Between
 * parts runs the net, or a dotted line if the stops are not joined. A part takes four lines.
 *
 *      ┌─────────────┐
 *      │ X23 NOT     │ Address buffers, A4 to A9
 *      └─┬─2? 1Y─────┘ 0≠1 ← the fault
 *        │ /A4
 *      ┌─┴─7? A4─────┐ 0≠1
 *      │ X15 2102    │ RAM, data bit 0
 *      └─┬─12? DO────┘ 1≠0 ← the check
 *        │ BD0 */
Drawing drawing_path(const Connections *connections, const PathStop *stops, size_t count, const DrawingStyle *style);

#endif
