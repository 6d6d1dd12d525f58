/* A sheet as SVG, laid out by running Graphviz. */
#ifndef SRC_REPORT_SCHEMATIC_H
#define SRC_REPORT_SCHEMATIC_H

#include "src/drawing/sheet.h"

#include <stdio.h>

/* What Graphviz is given. */
void schematic_write_dot(FILE *out, const Sheet *sheet);
/* One svg element: with a title, a file by itself; with NULL, a figure for a page of HTML. Writes nothing if Graphviz
 * cannot be run, or fails. */
bool schematic_write_svg(FILE *out, const Sheet *sheet, const char *title, Problem *problem);

#endif
