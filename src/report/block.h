/* A group of a sheet's symbols that wires join, and which is laid out by itself. Graphviz stands its symbols in
 * columns; the wires then run square, in the gaps between columns, where nothing is written. */
#ifndef SRC_REPORT_BLOCK_H
#define SRC_REPORT_BLOCK_H

#include "src/report/symbol.h"

typedef struct {
    int x, y;
} Junction;

typedef struct {
    PlacedSymbol *symbols;
    size_t symbol_count;
    Stroke *strokes;
    size_t stroke_count;
    Junction *junctions;
    size_t junction_count;
    int width, height;
} Block;

typedef struct {
    Block *items;
    size_t count;
} Blocks;

/* Not yet laid out. They are in the order of their first symbols, and point into the sheet. */
Blocks blocks_of(const Sheet *sheet);
void blocks_free(Blocks *blocks);

/* What Graphviz is given: a graph for each block. */
void blocks_write_dot(FILE *out, const Blocks *blocks);
/* Runs Graphviz, and gives each symbol its `y`, and as its `x` the number of its column. */
bool blocks_place(Blocks *blocks, Problem *problem);
/* After that: draws the wires, and gives the symbols and the block their true places and sizes. A pin that no wire can
 * reach through one gap keeps its net's name instead. */
void block_wire(Block *block, const char *centre);

#endif
