/* A signal's way through parts, drawn from the top down. */
#include "src/drawing/grid.h"

#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { WIRE_X = 2, PIN_X = 4 };

/* One part on the way. Either stop may be missing, and its pin is then NONE. */
typedef struct {
    PathStop in, out;
    uint32_t part;
    Gate gate;
} Box;

typedef struct {
    Grid grid;
    const Connections *connections;
    Box *boxes;
    size_t count;
    int right; /* The column of the boxes' right side. */
} Path;

static void add_stop(Path *path, PathStop stop) {
    const Connections *connections = path->connections;
    const uint32_t part = connections_circuit(connections)->pins[stop.point].part;
    Box *last = path->count ? &path->boxes[path->count - 1] : NULL;
    const uint32_t before = !last ? NONE : last->out.point != NONE ? last->out.point : last->in.point;
    const bool joined = last && connections_node(connections, before) == connections_node(connections, stop.point);
    if (last && last->part == part && !joined && (last->out.point == NONE || last->in.point == NONE)) {
        last->in = last->in.point == NONE ? last->out : last->in;
        last->out = stop;
        last->gate = connections_branch(connections, stop.point, SIDE_DRIVERS).gate;
        return;
    }
    const bool leaves =
        !joined && !connections_on_rail(connections, stop.point) && connections_drives(connections, stop.point);
    const PathStop none = {NONE, NULL};
    *APPEND(path->boxes, path->count) =
        (Box){leaves ? none : stop, leaves ? stop : none, part,
              connections_branch(connections, stop.point, leaves ? SIDE_DRIVERS : SIDE_LOADS).gate};
}

static Label pin_label(const Path *path, const Box *box, uint32_t pin) {
    const Circuit *circuit = connections_circuit(path->connections);
    Label label = {.ink = INK_PIN};
    if (pin != NONE) {
        const char *name = box->gate.shape == GATE_NONE ? pin_function(circuit, pin) : "";
        snprintf(label.text, sizeof label.text, "%s%s%s", label_of_number(circuit, pin).text, *name ? " " : "", name);
    }
    return label;
}

static void measure(Path *path) {
    for (const Box *box = path->boxes; box < path->boxes + path->count; box++) {
        char title[PART_TITLE_MAX];
        connections_title(path->connections, box->part, box->gate, title);
        const int needs[] = {WIRE_X + grid_columns(title),
                             PIN_X + grid_columns(pin_label(path, box, box->in.point).text),
                             PIN_X + grid_columns(pin_label(path, box, box->out.point).text)};
        for (size_t i = 0; i < COUNT(needs); i++) {
            path->right = needs[i] + 1 > path->right ? needs[i] + 1 : path->right;
        }
    }
    const int most = path->grid.style->width * 2 / 3;
    path->right = path->right < most ? path->right : most;
}

static void draw_edge(Path *path, const Box *box, int y, bool top) {
    Grid *grid = &path->grid;
    const PathStop *stop = top ? &box->in : &box->out;
    grid_fill(grid, 1, y, path->right, "─");
    grid_put(grid, 0, y, 1, INK_WIRE, top ? "┌" : "└");
    grid_put(grid, path->right, y, 1, INK_WIRE, top ? "┐" : "┘");
    if (stop->point == NONE) {
        return;
    }
    grid_put(grid, WIRE_X, y, 1, INK_WIRE, top ? "┴" : "┬");
    grid_put(grid, PIN_X, y, path->right - PIN_X, INK_PIN, pin_label(path, box, stop->point).text);
    const Label levels = label_of_levels(grid->style, stop->point);
    int x = grid_put(grid, path->right + 2, y, INT_MAX, levels.ink, levels.text) + (levels.text[0] != '\0');
    if (stop->note && *stop->note) {
        x = grid_put(grid, x, y, INT_MAX, INK_PART, "← ");
        grid_put(grid, x, y, INT_MAX, INK_PART, stop->note);
    }
}

/* The line between two boxes, either of which may be NULL. Gives the next row. */
static int draw_wire(Path *path, const Box *above, const Box *below, int y) {
    const Connections *connections = path->connections;
    const uint32_t from = above ? (above->out.point != NONE ? above->out.point : above->in.point) : NONE;
    const uint32_t to = below ? below->in.point : NONE;
    if (!(above && below) && (above ? above->out.point : to) == NONE) {
        return y;
    }
    const bool joined =
        !above || !below || (to != NONE && connections_node(connections, from) == connections_node(connections, to));
    const Label first = label_of_net(connections, from != NONE ? from : to);
    const Label second = to != NONE ? label_of_net(connections, to) : first;
    grid_put(&path->grid, WIRE_X, y, 1, INK_WIRE, joined ? "│" : "┆");
    int x = grid_put(&path->grid, PIN_X, y, INT_MAX, INK_NET, first.text);
    if (strcmp(first.text, second.text) != 0) {
        x = grid_put(&path->grid, x, y, INT_MAX, INK_NOTE, joined ? ", strapped to " : ", and on to ");
        grid_put(&path->grid, x, y, INT_MAX, INK_NET, second.text);
    }
    return y + 1;
}

Drawing drawing_path(const Connections *connections, const PathStop *stops, size_t count, const DrawingStyle *style) {
    const Circuit *circuit = connections_circuit(connections);
    Path path = {.grid = {.style = style}, .connections = connections};
    for (size_t i = 0; i < count; i++) {
        const PathStop stop = {circuit_point_pin(circuit, stops[i].point), stops[i].note};
        if (stop.point != NONE) {
            add_stop(&path, stop);
        }
    }
    measure(&path);
    int y = 0;
    for (size_t i = 0; i < path.count; i++) {
        const Box *box = &path.boxes[i];
        char title[PART_TITLE_MAX];
        connections_title(connections, box->part, box->gate, title);
        y = draw_wire(&path, i ? box - 1 : NULL, box, y);
        draw_edge(&path, box, y++, true);
        grid_put(&path.grid, 0, y, 1, INK_WIRE, "│");
        grid_put(&path.grid, WIRE_X, y, path.right - WIRE_X, INK_PART, title);
        grid_put(&path.grid, path.right, y, 1, INK_WIRE, "│");
        grid_put(&path.grid, path.right + 2, y++, INT_MAX, INK_NOTE, circuit->parts[box->part].note);
        draw_edge(&path, box, y++, false);
    }
    if (path.count) {
        draw_wire(&path, &path.boxes[path.count - 1], NULL, y);
    }
    free(path.boxes);
    return grid_finish(&path.grid);
}
