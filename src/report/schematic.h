/* A sheet as SVG, laid out by running Graphviz. */
#ifndef SRC_REPORT_SCHEMATIC_H
#define SRC_REPORT_SCHEMATIC_H

#include "src/report/sheet.h"

/* What Graphviz is given. */
void schematic_write_dot(FILE *out, const Sheet *sheet, const char *title);
/* Writes nothing if Graphviz cannot be run, or fails. */
bool schematic_write_svg(FILE *out, const Sheet *sheet, const char *title, Problem *problem);

#endif
