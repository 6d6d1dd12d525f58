/* The squared paper that this folder draws on, with one character a column. */
#ifndef SRC_DRAWING_GRID_H
#define SRC_DRAWING_GRID_H

#include "src/drawing/drawing.h"

typedef struct {
    char bytes[4]; /* "" for a blank. */
    uint8_t ink;
} GridCell;

/* It grows downwards as it is written on. Start with a style and nothing else. */
typedef struct {
    const DrawingStyle *style;
    struct {
        GridCell *cells;
    } * rows;
    size_t row_count;
} Grid;

int grid_columns(const char *text);
/* Writes at most `room` columns, ending in an ellipsis if that or the edge cuts it short. Gives the next column. */
int grid_put(Grid *grid, int x, int y, int room, Ink ink, const char *text);
/* Repeats one character, up to but not in column `end`. */
void grid_fill(Grid *grid, int x, int y, int end, const char *character);
/* Frees the grid. */
Drawing grid_finish(Grid *grid);

/* Some words about a pin or a point, ready to be put. */
typedef struct {
    char text[PART_TITLE_MAX];
    Ink ink;
} Label;

/* "14?" */
Label label_of_number(const Circuit *circuit, uint32_t pin);
/* "1/1", "1≠0", "1", or "". */
Label label_of_levels(const DrawingStyle *style, Point point);
/* "/BOOT"; "/BOOT=GND" if it is strapped to a rail; or "". */
Label label_of_net(const Connections *connections, Point point);

#endif
