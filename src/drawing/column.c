#include "src/drawing/column.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { BOX_EDGES = 2, NET_WIDTH_MIN = 8, BODY_WIDTH_MIN = 10 };

Column column_new(const Connections *connections, Point point, Side side, const DrawingStyle *style,
                  const DrawingCursor *cursor) {
    Column column = {.connections = connections, .style = style, .point = point, .side = side};
    column.branches = connections_branches(connections, point, side);
    column.cursor = cursor && cursor->side == side && cursor->branch < column.branches.count ? cursor : NULL;
    return column;
}

void column_free(Column *column) {
    free(column->branches.items);
    free(column->rows);
}

/* The branch that must be in sight: the cursor's, or the point's own, or the first. */
static size_t chief_branch(const Column *column) {
    for (size_t i = 0; !column->cursor && i < column->branches.count; i++) {
        if (column->branches.items[i].pin == column->point) {
            return i;
        }
    }
    return column->cursor ? column->cursor->branch : 0;
}

/* A part with one pin beyond needs no box. */
static size_t box_rows(const Branch *branch) {
    return branch->beyond_count > 1 ? branch->beyond_count + BOX_EDGES : 1;
}

static void list_rows(Column *column, size_t height) {
    size_t all = 0;
    for (size_t i = 0; i < column->branches.count; i++) {
        all += box_rows(&column->branches.items[i]);
    }
    const size_t chief = chief_branch(column);
    for (size_t i = 0; i < column->branches.count; i++) {
        const Branch *branch = &column->branches.items[i];
        const bool entered = column->cursor && column->cursor->beyond != NONE;
        const bool has_room = box_rows(branch) + column->branches.count - 1 <= height || column->branches.count == 1;
        if (box_rows(branch) == 1 || (all > height && !(i == chief && (entered || has_room)))) {
            *APPEND(column->rows, column->row_count) = (ColumnRow){ROW_LINE, i, 0};
            continue;
        }
        *APPEND(column->rows, column->row_count) = (ColumnRow){ROW_TOP, i, 0};
        for (size_t pin = 0; pin < branch->beyond_count; pin++) {
            *APPEND(column->rows, column->row_count) = (ColumnRow){ROW_PIN, i, pin};
        }
        *APPEND(column->rows, column->row_count) = (ColumnRow){ROW_BOTTOM, i, 0};
    }
}

static ColumnRow row_for_rest(const ColumnRow *rows, size_t count) {
    ColumnRow more = {ROW_MORE, 0, 0};
    for (size_t i = 0; i < count; i++) {
        more.index += rows[i].kind == ROW_LINE || rows[i].kind == ROW_PIN;
    }
    return more;
}

/* Keeps the rows round the chief branch. A box whose top would be lost keeps it, so that it has a name and a wire. */
static void cut_rows(Column *column, size_t height) {
    ColumnRow *rows = column->rows;
    const size_t chief = chief_branch(column);
    size_t first = 0;
    while (rows[first].branch != chief) {
        first++;
    }
    const size_t beyond = column->cursor && column->cursor->beyond != NONE ? column->cursor->beyond : 0;
    if (rows[first].kind == ROW_TOP && beyond + 4 > height) {
        const size_t dropped = beyond + 4 - height < beyond ? beyond + 4 - height : beyond;
        memmove(rows + first + 1, rows + first + 1 + dropped, (column->row_count - first - 1 - dropped) * sizeof *rows);
        column->row_count -= dropped;
        rows[first].index = dropped;
    }
    const size_t wanted = first + (rows[first].kind == ROW_TOP ? 1 + beyond - rows[first].index : 0);
    const size_t latest = column->row_count > height ? column->row_count + 1 - height : 0;
    size_t start = wanted > height / 2 + 1 ? wanted - height / 2 + 1 : 0;
    start = start < latest ? start : latest;
    while (start < first && (rows[start].kind == ROW_PIN || rows[start].kind == ROW_BOTTOM)) {
        start++;
    }
    start = start < first ? start : first;
    if (start > 1) {
        rows[0] = row_for_rest(rows, start);
        memmove(rows + 1, rows + start, (column->row_count - start) * sizeof *rows);
        column->row_count -= start - 1;
    }
    if (column->row_count > height) {
        const size_t last = height - 1 - (rows[height - 2].kind == ROW_TOP);
        rows[last] = row_for_rest(rows + last, column->row_count - last);
        column->row_count = last + 1;
    }
}

bool column_joins(const Column *column, size_t row) {
    const RowKind kind = row < column->row_count ? column->rows[row].kind : ROW_BOTTOM;
    return kind == ROW_LINE || (kind == ROW_PIN && column->rows[row - 1].kind == ROW_TOP);
}

/* What a row says. The body has words at the end that faces the net, and at the other. */
typedef struct {
    Label fields[FIELDS];
    Label inner;
} RowLabels;

static void label_own_pin(const Column *column, const ColumnRow *row, RowLabels *labels) {
    const Circuit *circuit = connections_circuit(column->connections);
    const Branch *branch = &column->branches.items[row->branch];
    const Label levels = label_of_levels(column->style, branch->pin);
    labels->fields[FIELD_OWN_PIN] = label_of_number(circuit, branch->pin);
    /* The net's levels are written once. A pin has its own only where the board's are not those. */
    if ((levels.ink == INK_WRONG || strchr(levels.text, '/')) &&
        strcmp(levels.text, label_of_levels(column->style, column->point).text) != 0) {
        labels->fields[FIELD_OWN_LEVELS] = levels;
    }
    snprintf(labels->inner.text, sizeof labels->inner.text, "%s",
             branch->gate.shape == GATE_NONE ? pin_function(circuit, branch->pin) : "");
    if (column->cursor && column->cursor->branch == row->branch && column->cursor->beyond == NONE) {
        labels->fields[FIELD_OWN_PIN].ink = INK_CURSOR;
    }
}

static void label_pin_beyond(const Column *column, const ColumnRow *row, RowLabels *labels) {
    const uint32_t pin = column->branches.items[row->branch].beyond[row->index];
    labels->fields[FIELD_PIN] = label_of_number(connections_circuit(column->connections), pin);
    labels->fields[FIELD_LEVELS] = label_of_levels(column->style, pin);
    labels->fields[FIELD_NET] = label_of_net(column->connections, pin);
    if (column->cursor && column->cursor->branch == row->branch && column->cursor->beyond == row->index) {
        labels->fields[FIELD_PIN].ink = labels->fields[FIELD_NET].ink = INK_CURSOR;
    }
}

static RowLabels labels_of(const Column *column, size_t index) {
    const Circuit *circuit = connections_circuit(column->connections);
    const ColumnRow *row = &column->rows[index];
    const Branch *branch = &column->branches.items[row->branch];
    RowLabels labels = {.inner.ink = INK_PIN};
    Label *body = &labels.fields[FIELD_BODY];
    if (column_joins(column, index)) {
        label_own_pin(column, row, &labels);
    }
    if (row->kind == ROW_PIN || (row->kind == ROW_LINE && branch->beyond_count == 1)) {
        label_pin_beyond(column, row, &labels);
    } else if (row->kind != ROW_MORE && row->kind != ROW_BOTTOM &&
               (row->kind == ROW_TOP ? row->index : branch->beyond_count)) {
        labels.fields[FIELD_NET].ink = INK_NOTE;
        snprintf(labels.fields[FIELD_NET].text, PART_TITLE_MAX, "%zu %s",
                 row->kind == ROW_TOP ? row->index : branch->beyond_count,
                 row->kind == ROW_TOP           ? "more"
                 : column->side == SIDE_DRIVERS ? "inputs"
                                                : "outputs");
    }
    if (row->kind == ROW_LINE || row->kind == ROW_TOP) {
        const uint32_t part = circuit->pins[branch->pin].part;
        body->ink = connections_fitted(column->connections, part) ? INK_PART : INK_NOTE;
        connections_title(column->connections, part, branch->gate, body->text);
    } else if (row->kind == ROW_PIN && branch->gate.shape == GATE_NONE) {
        body->ink = INK_PIN;
        snprintf(body->text, sizeof body->text, "%s", pin_function(circuit, branch->beyond[row->index]));
    } else if (row->kind == ROW_MORE) {
        body->ink = INK_NOTE;
        snprintf(body->text, sizeof body->text, "%zu more", row->index);
    }
    return labels;
}

void column_arrange(Column *column, size_t height) {
    free(column->rows);
    column->rows = NULL;
    column->row_count = 0;
    list_rows(column, height);
    if (column->row_count > height) {
        cut_rows(column, height);
    }
    memset(column->widths, 0, sizeof column->widths);
    for (size_t row = 0; row < column->row_count; row++) {
        const RowLabels labels = labels_of(column, row);
        const int inner = labels.inner.text[0] ? grid_columns(labels.inner.text) + 1 : 0;
        for (Field field = 0; field < FIELDS; field++) {
            const int text = grid_columns(labels.fields[field].text);
            /* Each field has a wire or a space beside it, and the body has its two sides. */
            const int needs = field == FIELD_BODY ? text + inner + BOX_EDGES : text + (text > 0);
            column->widths[field] = needs > column->widths[field] ? needs : column->widths[field];
        }
    }
}

int column_width(const Column *column) {
    int width = 0;
    for (Field field = 0; field < FIELDS; field++) {
        width += column->widths[field];
    }
    return width;
}

void column_narrow(Column *column, int width) {
    int *const net = &column->widths[FIELD_NET];
    int *const body = &column->widths[FIELD_BODY];
    while (column_width(column) > width && (*net > NET_WIDTH_MIN || *body > BODY_WIDTH_MIN)) {
        --*(*net - NET_WIDTH_MIN > *body - BODY_WIDTH_MIN ? net : body);
    }
}

/* The drivers are the mirror image of the loads, so places are counted from the net's wire outwards. */
typedef struct {
    Grid *grid;
    int x, y;
    bool leftwards;
} Ruler;

static void put_at(const Ruler *ruler, int from, int room, Ink ink, const char *text) {
    const int columns = grid_columns(text) < room ? grid_columns(text) : room;
    grid_put(ruler->grid, ruler->leftwards ? ruler->x - from - columns : ruler->x + 1 + from, ruler->y, room, ink,
             text);
}

/* So that it ends at `end`. */
static void put_before(const Ruler *ruler, int end, int room, const Label *label) {
    const int columns = grid_columns(label->text) < room ? grid_columns(label->text) : room;
    put_at(ruler, end - columns, columns, label->ink, label->text);
}

static void put_wire(const Ruler *ruler, int from, int end) {
    for (; from < end; from++) {
        put_at(ruler, from, 1, INK_WIRE, "─");
    }
}

static void draw_body(const Ruler *ruler, RowKind kind, const RowLabels *labels, int from, int end) {
    static const char *const sides[][2] = {[ROW_LINE] = {"│", "│"},
                                           [ROW_TOP] = {"┌", "┐"},
                                           [ROW_PIN] = {"│", "│"},
                                           [ROW_BOTTOM] = {"└", "┘"},
                                           [ROW_MORE] = {"", ""}};
    static const char *const joined[] = {"┤", "├"};
    const Label *body = &labels->fields[FIELD_BODY];
    const int inner = labels->inner.text[0] ? grid_columns(labels->inner.text) + 1 : 0;
    const int room = end - from - BOX_EDGES;
    const bool has_room = grid_columns(body->text) + inner <= room;
    if (kind == ROW_TOP || kind == ROW_BOTTOM) {
        put_wire(ruler, from, end);
    }
    put_at(ruler, from, 1, INK_WIRE, (labels->fields[FIELD_OWN_PIN].text[0] ? joined : sides[kind])[ruler->leftwards]);
    put_at(ruler, end - 1, 1, INK_WIRE, (labels->fields[FIELD_PIN].text[0] ? joined : sides[kind])[!ruler->leftwards]);
    put_at(ruler, from + 1, has_room ? room : 0, labels->inner.ink, labels->inner.text);
    if (ruler->leftwards || kind == ROW_PIN || (kind == ROW_LINE && inner && has_room)) {
        put_before(ruler, end - 1, room, body);
    } else {
        put_at(ruler, from + 1, room, body->ink, body->text);
    }
}

void column_draw(const Column *column, Grid *grid, int x, int y) {
    int starts[FIELDS + 1] = {0};
    for (Field field = 0; field < FIELDS; field++) {
        starts[field + 1] = starts[field] + column->widths[field];
    }
    for (size_t row = 0; row < column->row_count; row++) {
        const Ruler ruler = {grid, x, y + (int)row, column->side == SIDE_DRIVERS};
        const RowLabels labels = labels_of(column, row);
        const Label *fields = labels.fields;
        if (column_joins(column, row)) {
            put_wire(&ruler, 0, starts[FIELD_BODY]);
        }
        if (fields[FIELD_PIN].text[0]) {
            put_wire(&ruler, starts[FIELD_PIN], starts[FIELD_LEVELS]);
        }
        put_before(&ruler, starts[FIELD_OWN_PIN], column->widths[FIELD_OWN_LEVELS], &fields[FIELD_OWN_LEVELS]);
        put_before(&ruler, starts[FIELD_BODY], column->widths[FIELD_OWN_PIN], &fields[FIELD_OWN_PIN]);
        draw_body(&ruler, column->rows[row].kind, &labels, starts[FIELD_BODY], starts[FIELD_PIN]);
        for (Field field = FIELD_PIN; field < FIELDS; field++) {
            const int gap = field != FIELD_PIN;
            put_at(&ruler, starts[field] + gap, column->widths[field] - gap, fields[field].ink, fields[field].text);
        }
    }
}
