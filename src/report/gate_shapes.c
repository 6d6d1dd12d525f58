#include "src/report/gate_shapes.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#define COLOUR_START "#fefd"
#define BUBBLE_RADIUS 3.5

void gate_colour(Gate gate, char colour[GATE_COLOUR_MAX]) {
    snprintf(colour, GATE_COLOUR_MAX, COLOUR_START "%x%d", (unsigned)gate.shape & 7U, gate.inverts);
}

typedef struct {
    double left, top, right, bottom;
} Box;

/* From the list "x,y x,y ..." of a rectangle's corners. */
static Box box_of(const char *points) {
    Box box = {INFINITY, INFINITY, -INFINITY, -INFINITY};
    for (int corner = 0; corner < 4; corner++) {
        char *rest = NULL;
        const double x = strtod(points, &rest);
        const double y = strtod(rest + (*rest == ','), &rest);
        box = (Box){fmin(box.left, x), fmin(box.top, y), fmax(box.right, x), fmax(box.bottom, y)};
        points = rest;
    }
    return box;
}

static void write_outline(FILE *out, GateShape shape, Box box) {
    const double width = box.right - box.left;
    const double middle = (box.top + box.bottom) / 2;
    const double half = box.left + width / 2;
    if (shape == GATE_XOR) {
        fprintf(out, "M%.1f,%.1f Q%.1f,%.1f %.1f,%.1f Q%.1f,%.1f %.1f,%.1f ", box.left, box.top, box.left + width / 4,
                middle, box.left, box.bottom, box.left + width / 4, middle, box.left, box.top);
        box.left += width / 8;
    }
    fprintf(out, "M%.1f,%.1f ", box.left, box.top);
    if (shape == GATE_BUFFER) {
        fprintf(out, "L%.1f,%.1f L%.1f,%.1f Z", box.right, middle, box.left, box.bottom);
    } else if (shape == GATE_AND) {
        fprintf(out, "H%.1f A%.1f,%.1f 0 0 1 %.1f,%.1f H%.1f Z", half, width / 2, middle - box.top, half, box.bottom,
                box.left);
    } else {
        const double shoulder = box.left + width * 2 / 3;
        fprintf(out, "Q%.1f,%.1f %.1f,%.1f Q%.1f,%.1f %.1f,%.1f Q%.1f,%.1f %.1f,%.1f", shoulder, box.top, box.right,
                middle, shoulder, box.bottom, box.left, box.bottom, box.left + width / 4, middle, box.left, box.top);
    }
}

bool gate_redraw(FILE *out, const char *line) {
    static const char start[] = "<polygon fill=\"" COLOUR_START;
    static const char list[] = "points=\"";
    const char *points = strncmp(line, start, sizeof start - 1) == 0 ? strstr(line, list) : NULL;
    if (!points) {
        return false;
    }
    const GateShape shape = (GateShape)(line[sizeof start - 1] - '0');
    const bool inverts = line[sizeof start] == '1';
    Box box = box_of(points + sizeof list - 1);
    box.right -= inverts ? 2 * BUBBLE_RADIUS : 0;
    fputs("<path class=\"gate\" fill=\"#fff8dc\" stroke=\"black\" d=\"", out);
    write_outline(out, shape, box);
    fputs("\"/>\n", out);
    if (inverts) {
        fprintf(out, "<circle fill=\"white\" stroke=\"black\" cx=\"%.1f\" cy=\"%.1f\" r=\"%.1f\"/>\n",
                box.right + BUBBLE_RADIUS, (box.top + box.bottom) / 2, BUBBLE_RADIUS);
    }
    return true;
}
