#include "src/tui/widgets/dip.h"

#include "src/text/units.h"

#include <stdio.h>
#include <string.h>

enum { BODY_WIDTH = 7, NET_WIDTH_MAX = 12, FRAME_ROWS = 4 };

typedef struct {
    const Dip *dip;
    const Part *part;
    bool dual;
    int rows;
    int name_width, net_width, levels_width;
} Drawing;

static bool is_dual(const Part *part) {
    bool numbered_socket = part->type->kind == PART_CONNECTOR && strstr(part->marking, "socket") != NULL;
    return part->pin_count % 2 == 0 && part->pin_count >= 6 &&
           (part->type->kind == PART_CHIP || part->type->kind == PART_CPU || numbered_socket);
}

static int pin_rows(const Part *part) {
    int count = int_min((int)part->pin_count, LEVELS_PINS_MAX);
    return is_dual(part) ? count / 2 : count;
}

int dip_height(const Circuit *circuit, Point point) {
    uint32_t pin = levels_pin(circuit, point);
    return pin == NONE ? 0 : pin_rows(&circuit->parts[circuit->pins[pin].part]) + FRAME_ROWS;
}

static const Pin *pin_at(const Drawing *drawing, int index) {
    return &drawing->dip->circuit->pins[drawing->part->first_pin + (uint32_t)index];
}

static const char *pin_number(const Pin *pin) {
    const char *dot = strrchr(pin->label, '.');
    return dot != NULL ? dot + 1 : pin->label;
}

static const char *net_name(const Drawing *drawing, const Pin *pin) {
    return pin->net == NONE ? "" : drawing->dip->circuit->nets[pin->net].name;
}

/* A connector's pins have no names but their numbers, so their nets stand in. */
static const char *pin_name(const Drawing *drawing, const Pin *pin) {
    bool nameless = strcmp(pin->name, pin_number(pin)) == 0;
    return !nameless ? pin->name : drawing->net_width > 0 ? "" : net_name(drawing, pin);
}

static bool is_marked(const Drawing *drawing, int index) {
    for (uint32_t i = 0; i < drawing->dip->point_count; i++) {
        if (levels_pin(drawing->dip->circuit, drawing->dip->points[i]) == drawing->part->first_pin + (uint32_t)index) {
            return true;
        }
    }
    return false;
}

static bool differs(const Levels *levels, int index) {
    return levels->board[index] != LEVEL_UNKNOWN && levels->board[index] != levels->model[index];
}

static void put_level(Pen *pen, uint8_t seen, bool wrong) {
    static const Style looks[] = {[SEEN_LOW] = STYLE_PLAIN,
                                  [SEEN_HIGH] = STYLE_GOOD,
                                  [SEEN_FLOATING] = STYLE_DIM,
                                  [SEEN_CONTENDED] = STYLE_BAD,
                                  [SEEN_PULSING] = STYLE_ACCENT};
    if (seen >= COUNT(looks)) {
        pen_put(pen, STYLE_DIM, "·");
    } else {
        pen_put(pen, wrong ? STYLE_BAD : looks[seen], level_sign(seen));
    }
}

static void put_levels(const Drawing *drawing, Pen *pen, int index) {
    const Levels *levels = drawing->dip->levels;
    put_level(pen, levels->model[index], false);
    if (levels->has_board) {
        pen_put(pen, differs(levels, index) ? STYLE_BAD : STYLE_DIM, differs(levels, index) ? "≠" : "/");
        put_level(pen, levels->board[index], differs(levels, index));
    }
}

static void put_aligned(Pen *pen, Style style, int width, const char *text, bool to_right) {
    int padding = to_right ? int_max(0, width - canvas_width(pen->canvas, text)) : 0;
    pen->x += padding;
    pen_field(pen, style, width - padding, text);
}

/* The name, and the mark of an inferred connection, which is never what gets cut. */
static void put_name(const Drawing *drawing, Pen *pen, int index, bool left) {
    const Pin *pin = pin_at(drawing, index);
    char name[64];
    snprintf(name, sizeof name, "%.*s%s", int_max(0, drawing->name_width - pin->inferred), pin_name(drawing, pin),
             pin->inferred ? "?" : "");
    put_aligned(pen, is_marked(drawing, index) ? STYLE_MARK : STYLE_PLAIN, drawing->name_width, name, left);
}

static int side_width(const Drawing *drawing) {
    return (drawing->net_width > 0 ? drawing->net_width + 1 : 0) + drawing->levels_width + 1 + drawing->name_width + 1;
}

static void put_left_side(const Drawing *drawing, Pen *pen, int index) {
    if (drawing->net_width > 0) {
        put_aligned(pen, STYLE_DIM, drawing->net_width, net_name(drawing, pin_at(drawing, index)), true);
        pen->x++;
    }
    put_levels(drawing, pen, index);
    pen->x++;
    put_name(drawing, pen, index, true);
    pen_put(pen, is_marked(drawing, index) ? STYLE_MARK : STYLE_DIM, is_marked(drawing, index) ? "▶" : " ");
}

static void put_right_side(const Drawing *drawing, Pen *pen, int index) {
    pen_put(pen, is_marked(drawing, index) ? STYLE_MARK : STYLE_DIM, is_marked(drawing, index) ? "◀" : " ");
    put_name(drawing, pen, index, false);
    pen->x++;
    put_levels(drawing, pen, index);
    if (drawing->net_width > 0) {
        pen->x++;
        pen_field(pen, STYLE_DIM, drawing->net_width, net_name(drawing, pin_at(drawing, index)));
    }
}

static void put_number(const Drawing *drawing, Pen *pen, int index, int width, bool to_right) {
    put_aligned(pen, is_marked(drawing, index) ? STYLE_MARK : STYLE_DIM, width, pin_number(pin_at(drawing, index)),
                to_right);
}

static void draw_pins(const Drawing *drawing, Pen pen, int row, bool notched) {
    int right = drawing->dual ? 2 * drawing->rows - 1 - row : row;
    if (drawing->dual) {
        put_left_side(drawing, &pen, row);
        pen_put(&pen, STYLE_PLAIN, "┤");
        put_number(drawing, &pen, row, 2, false);
        pen_put(&pen, STYLE_PLAIN, notched ? "∪" : " ");
        put_number(drawing, &pen, right, 2, true);
    } else {
        pen_put(&pen, STYLE_PLAIN, "│");
        put_number(drawing, &pen, right, BODY_WIDTH - 2, true);
    }
    pen_put(&pen, STYLE_PLAIN, "├");
    put_right_side(drawing, &pen, right);
}

static void draw_end(const Drawing *drawing, Pen pen, const char *end, bool cut) {
    pen.x += drawing->dual ? side_width(drawing) : 0;
    pen_put(&pen, cut ? STYLE_DIM : STYLE_PLAIN, cut ? "┆     ┆" : end);
}

static int total_width(const Drawing *drawing) {
    return (drawing->dual ? 2 : 1) * side_width(drawing) + BODY_WIDTH;
}

static void size_columns(Drawing *drawing, const Canvas *canvas, int width) {
    int count = drawing->rows * (drawing->dual ? 2 : 1);
    int sides = drawing->dual ? 2 : 1;
    for (int i = 0; width >= 2 * DIP_PANEL_WIDTH && i < count; i++) {
        int net_width = canvas_width(canvas, net_name(drawing, pin_at(drawing, i)));
        drawing->net_width = int_clamp(net_width, drawing->net_width, NET_WIDTH_MAX);
    }
    int room = (width - total_width(drawing)) / sides;
    for (int i = 0; i < count; i++) {
        const Pin *pin = pin_at(drawing, i);
        int name_width = canvas_width(canvas, pin_name(drawing, pin)) + pin->inferred;
        drawing->name_width = int_clamp(name_width, drawing->name_width, room);
    }
}

static void draw_title(const Drawing *drawing, const Canvas *canvas, Rect area) {
    const Part *part = drawing->part;
    char value[UNITS_TEXT_MAX] = "";
    if (part->type->value_unit != NULL) {
        units_format(part->value, part->type->value_unit, value);
    }
    char title[160];
    snprintf(title, sizeof title, "%s %s%s%s%s", part->ref, part->marking, *value ? " " : "", value,
             drawing->dip->levels->fitted ? "" : " (not fitted)");
    canvas_centre(canvas, area, 0, STYLE_BOLD, title);
}

static void draw_key(const Drawing *drawing, const Canvas *canvas, Rect area) {
    bool inferred = false;
    for (int i = 0; i < (int)drawing->part->pin_count; i++) {
        inferred = inferred || pin_at(drawing, i)->inferred;
    }
    char key[96];
    if (drawing->dip->moment == NULL) {
        snprintf(key, sizeof key, "%s", inferred ? "? inferred" : "");
    } else {
        snprintf(key, sizeof key, "%s %s%s", drawing->dip->levels->has_board ? "model/board" : "model",
                 drawing->dip->moment, inferred ? "; ? inferred" : "");
    }
    canvas_centre(canvas, area, 0, STYLE_DIM, key);
}

static int marked_row(const Drawing *drawing) {
    const Dip *dip = drawing->dip;
    uint32_t index = dip->point_count > 0 ? levels_pin(dip->circuit, dip->points[0]) - drawing->part->first_pin : 0;
    int row = index < drawing->part->pin_count ? (int)index : 0;
    return drawing->dual && row >= drawing->rows ? 2 * drawing->rows - 1 - row : row;
}

int dip_draw(const Dip *dip, const Canvas *canvas, Rect area) {
    if (dip->levels->part == NONE) {
        return 0;
    }
    const Part *part = &dip->circuit->parts[dip->levels->part];
    Drawing drawing = {dip, part, is_dual(part), pin_rows(part), 0, 0, dip->levels->has_board ? 3 : 1};
    size_columns(&drawing, canvas, area.width);
    area.height = int_min(area.height, drawing.rows + (dip->bare ? 2 : FRAME_ROWS));
    if (!dip->bare) {
        draw_title(&drawing, canvas, rect_take_top(&area, 1));
        draw_key(&drawing, canvas, rect_take_bottom(&area, 1));
    }
    area = rect_centre(area, total_width(&drawing), area.height);

    /* Every pin matters more than the package's ends do. */
    bool ends = area.height >= drawing.rows + 2 || area.height < drawing.rows;
    bool top_end = ends || area.height > drawing.rows;
    int shown = int_min(drawing.rows, area.height - top_end - ends);
    int centred = int_clamp(marked_row(&drawing) - shown / 2, 0, drawing.rows - shown);
    int first = int_clamp(centred + dip->scroll, 0, drawing.rows - shown);
    if (top_end) {
        draw_end(&drawing, pen_at(canvas, area, 0), drawing.dual ? "┌──∪──┐" : "┌─────┐", first > 0);
    }
    for (int i = 0; i < shown; i++) {
        draw_pins(&drawing, pen_at(canvas, area, i + top_end), first + i, !top_end && i == 0);
    }
    if (ends) {
        draw_end(&drawing, pen_at(canvas, area, shown + 1), "└─────┘", first + shown < drawing.rows);
    }
    return first - centred;
}
