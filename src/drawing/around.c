/* The drawing round a point: its two columns, and the net between them. */
#include "src/drawing/column.h"

#include <limits.h>
#include <stdio.h>
#include <string.h>

/* The least for a column: a box's top and one pin, with a count above and below. */
enum { COLUMN_ROWS_MIN = 4 };

/* The net's name and levels, and the other nets that straps join to it. */
typedef struct {
    Label name, levels, remark;
} Heading;

static Heading heading_of(const Column *column) {
    const Connections *connections = column->connections;
    const Circuit *circuit = connections_circuit(connections);
    const Point point = column->point;
    Heading heading = {label_of_net(connections, point), label_of_levels(column->style, point), {.ink = INK_NOTE}};
    char *remark = heading.remark.text;
    for (uint32_t net = 0; !connections_on_rail(connections, point) && net < circuit->net_count; net++) {
        if (connections_node(connections, point_of_net(net)) == connections_node(connections, point) &&
            strcmp(circuit->nets[net].name, heading.name.text) != 0) {
            const size_t used = strlen(remark);
            snprintf(remark + used, sizeof heading.remark.text - used, "%s%s", used ? ", " : "strapped to ",
                     circuit->nets[net].name);
        }
    }
    if (!heading.name.text[0]) {
        snprintf(heading.name.text, sizeof heading.name.text, "%s", circuit_point_label(circuit, point));
    }
    return heading;
}

static int heading_width(const Heading *heading) {
    const int levels = grid_columns(heading->levels.text);
    return grid_columns(heading->name.text) + (levels ? levels + 1 : 0);
}

/* Gives the column after it. */
static int draw_heading(Grid *grid, const Heading *heading, int x, int y) {
    x = grid_put(grid, x, y, INT_MAX, INK_NET, heading->name.text);
    const Label *rest[] = {&heading->levels, &heading->remark};
    for (size_t i = 0; i < COUNT(rest); i++) {
        if (rest[i]->text[0]) {
            x = grid_put(grid, grid_put(grid, x, y, 1, INK_WIRE, " "), y, INT_MAX, rest[i]->ink, rest[i]->text);
        }
    }
    return x;
}

static void draw_joint(Grid *grid, int x, int y, bool up, bool down, bool left, bool right) {
    static const char *const joints[2][2][2][2] = {{{{"", "─"}, {"─", "─"}}, {{"│", "┌"}, {"┐", "┬"}}},
                                                   {{{"│", "└"}, {"┘", "┴"}}, {{"│", "├"}, {"┤", "┼"}}}};
    grid_put(grid, x, y, 1, INK_WIRE, joints[up][down][left][right]);
}

/* Whether the net's wire must reach this row of a column. */
static bool is_wired(const Column *column, size_t row) {
    return column_joins(column, row) || (row < column->row_count && column->rows[row].kind == ROW_MORE);
}

static size_t wired_rows(const Column *column) {
    size_t count = column->row_count;
    while (count > 0 && !is_wired(column, count - 1)) {
        count--;
    }
    return count;
}

static const char *absence(const Column *column) {
    if (column->branches.count) {
        return "";
    }
    return column->side == SIDE_LOADS                                ? "feeds nothing"
           : connections_on_rail(column->connections, column->point) ? "the supply"
                                                                     : "nothing drives it";
}

static int width_of(const Column *column) {
    return column->branches.count ? column_width(column) : grid_columns(absence(column)) + 1;
}

static void draw_side_by_side(Grid *grid, const Column columns[SIDES]) {
    const Column *drivers = &columns[SIDE_DRIVERS];
    const Column *loads = &columns[SIDE_LOADS];
    const Heading heading = heading_of(drivers);
    const int x = width_of(drivers);
    const int before = grid_columns(heading.name.text) / 2;
    draw_heading(grid, &heading, x > before ? x - before : 0, 0);
    const size_t rows = wired_rows(drivers) > wired_rows(loads) ? wired_rows(drivers) : wired_rows(loads);
    for (size_t row = 0; row < rows; row++) {
        draw_joint(grid, x, 1 + (int)row, true, row + 1 < rows, column_joins(drivers, row), column_joins(loads, row));
    }
    grid_put(grid, 0, 1, INT_MAX, INK_NOTE, absence(drivers));
    grid_put(grid, x + 2, 1, INT_MAX, INK_NOTE, absence(loads));
    column_draw(drivers, grid, x, 1);
    column_draw(loads, grid, x, 1);
}

/* The wire comes down from the drivers on the right, runs back under them with its name on it, and goes on down. */
static void draw_stacked(Grid *grid, const Column columns[SIDES]) {
    const Column *drivers = &columns[SIDE_DRIVERS];
    const Column *loads = &columns[SIDE_LOADS];
    const Heading heading = heading_of(drivers);
    const int named = heading_width(&heading) + grid_columns(heading.remark.text) + 6;
    int x = width_of(drivers) > named ? width_of(drivers) : named;
    x = x < grid->style->width ? x : grid->style->width - 1;
    int y = 0;
    for (bool begun = false; y < (int)drivers->row_count; y++) {
        const bool wired = is_wired(drivers, (size_t)y);
        if (begun || wired) {
            draw_joint(grid, x, y, begun, true, column_joins(drivers, (size_t)y), false);
        }
        begun |= wired;
    }
    column_draw(drivers, grid, x, 0);
    if (!drivers->row_count) {
        grid_put(grid, 0, y++, INT_MAX, INK_NOTE, absence(drivers));
    }
    grid_put(grid, 0, y, 2, INK_WIRE, "┌─");
    const int end = draw_heading(grid, &heading, 3, y);
    if (drivers->row_count) {
        grid_fill(grid, end + 1, y, x, "─");
        grid_put(grid, x, y, 1, INK_WIRE, "┘");
    }
    y++;
    for (size_t row = 0; row < wired_rows(loads); row++) {
        draw_joint(grid, 0, y + (int)row, true, row + 1 < wired_rows(loads), false, column_joins(loads, row));
    }
    if (!loads->row_count) {
        grid_put(grid, 0, y, INT_MAX, INK_NOTE, absence(loads));
    }
    column_draw(loads, grid, 0, y);
}

/* Each column gets half of the rows, and what the other leaves. */
static void share_rows(Column columns[SIDES], size_t rows) {
    const size_t half = rows / 2 > COLUMN_ROWS_MIN ? rows / 2 : COLUMN_ROWS_MIN;
    Column *shorter = &columns[columns[SIDE_LOADS].row_count < columns[SIDE_DRIVERS].row_count];
    column_arrange(shorter, half);
    const size_t taken = shorter->row_count ? shorter->row_count : 1;
    column_arrange(&columns[shorter == columns], rows > taken + COLUMN_ROWS_MIN ? rows - taken : COLUMN_ROWS_MIN);
}

Drawing drawing_around_cursor(const Connections *connections, Point point, const DrawingStyle *style,
                              const DrawingCursor *cursor) {
    const size_t rows = style->height <= 0                ? INT_MAX
                        : style->height > COLUMN_ROWS_MIN ? (size_t)style->height - 1
                                                          : COLUMN_ROWS_MIN;
    Grid grid = {.style = style};
    Column columns[SIDES];
    for (Side side = 0; side < SIDES; side++) {
        columns[side] = column_new(connections, point, side, style, cursor);
        column_arrange(&columns[side], rows);
    }
    if (width_of(&columns[SIDE_DRIVERS]) + 1 + width_of(&columns[SIDE_LOADS]) <= style->width) {
        draw_side_by_side(&grid, columns);
    } else {
        share_rows(columns, rows);
        column_narrow(&columns[SIDE_DRIVERS], style->width - 1);
        column_narrow(&columns[SIDE_LOADS], style->width - 1);
        draw_stacked(&grid, columns);
    }
    column_free(&columns[SIDE_DRIVERS]);
    column_free(&columns[SIDE_LOADS]);
    return grid_finish(&grid);
}

Drawing drawing_around(const Connections *connections, Point point, const DrawingStyle *style) {
    return drawing_around_cursor(connections, point, style, NULL);
}
