/* One side of the drawing round a point: its drivers, or its loads, one below another. */
#ifndef SRC_DRAWING_COLUMN_H
#define SRC_DRAWING_COLUMN_H

#include "src/drawing/grid.h"

/* A box has a top, a row for each pin beyond, and a bottom. A part on one line has none of those. */
typedef enum { ROW_LINE, ROW_TOP, ROW_PIN, ROW_BOTTOM, ROW_MORE } RowKind;

typedef struct {
    RowKind kind;
    size_t branch;
    size_t index; /* Into the pins beyond; or, for ROW_MORE, how many pins are left out. */
} ColumnRow;

/* From the net outwards. */
typedef enum { FIELD_OWN_LEVELS, FIELD_OWN_PIN, FIELD_BODY, FIELD_PIN, FIELD_LEVELS, FIELD_NET, FIELDS } Field;

typedef struct {
    const Connections *connections;
    const DrawingStyle *style;
    Point point;
    Side side;
    Branches branches;
    const DrawingCursor *cursor; /* NULL unless it is on this side. */
    ColumnRow *rows;
    size_t row_count;
    int widths[FIELDS];
} Column;

Column column_new(const Connections *connections, Point point, Side side, const DrawingStyle *style,
                  const DrawingCursor *cursor);
void column_free(Column *column);
/* Chooses at most so many rows, and works out the widths that they need. */
void column_arrange(Column *column, size_t height);
int column_width(const Column *column);
/* Takes columns from the names until it fits, if it can. */
void column_narrow(Column *column, int width);
/* Whether a wire leaves this row for the net. */
bool column_joins(const Column *column, size_t row);
/* Beside the net's wire, which runs down column `x`, starting in row `y`. */
void column_draw(const Column *column, Grid *grid, int x, int y);

#endif
