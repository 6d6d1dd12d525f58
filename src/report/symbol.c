#include "src/report/symbol.h"

#include "src/drawing/grid.h"
#include "src/report/markup.h"

#include <string.h>

enum { TITLE_HEIGHT = PIN_PITCH, GATE_HALF_WIDTH = 18, SMALL_HALF_WIDTH = 12, BUBBLE = 3, GAP = 3, LEG_MIN = 18 };

static int text_width(const char *text) {
    return LETTER_WIDTH * grid_columns(text);
}

static int count_side(const Symbol *symbol, bool right, size_t before) {
    int count = 0;
    for (size_t i = 0; i < before; i++) {
        count += symbol->pins[i].on_right == right;
    }
    return count;
}

static int rows_of(const Symbol *symbol) {
    return larger(1, larger(count_side(symbol, false, symbol->pin_count), count_side(symbol, true, symbol->pin_count)));
}

/* A resistor with one pin shown, or a gate from a damaged record, is drawn as a box. */
static bool is_box(const Symbol *symbol) {
    const int inputs = count_side(symbol, false, symbol->pin_count);
    return count_side(symbol, true, symbol->pin_count) != 1 ||
           (symbol->gate.shape == GATE_NONE && (symbol->outline == OUTLINE_BOX || inputs != 1));
}

int symbol_height(const Symbol *symbol) {
    return TITLE_HEIGHT + rows_of(symbol) * PIN_PITCH;
}

int symbol_pin_y(const Symbol *symbol, size_t pin) {
    const bool right = symbol->pins[pin].on_right;
    return TITLE_HEIGHT + (right && !is_box(symbol) ? rows_of(symbol) * HALF_PITCH
                                                    : count_side(symbol, right, pin) * PIN_PITCH + HALF_PITCH);
}

static int half_width(const Symbol *symbol) {
    if (!is_box(symbol)) {
        return symbol->gate.shape > GATE_BUFFER ? GATE_HALF_WIDTH : SMALL_HALF_WIDTH;
    }
    int names[2] = {0, 0};
    for (const SheetPin *pin = symbol->pins; pin < symbol->pins + symbol->pin_count; pin++) {
        names[pin->on_right] = larger(names[pin->on_right], text_width(pin->name));
    }
    return larger(SMALL_HALF_WIDTH, (names[0] + names[1]) / 2 + GAP + LETTER_WIDTH);
}

/* To where the numbers of one side end. */
static int numbers_end(const Symbol *symbol, bool right) {
    int length = LEG_MIN;
    for (const SheetPin *pin = symbol->pins; pin < symbol->pins + symbol->pin_count; pin++) {
        length = pin->on_right == right ? larger(length, text_width(pin->number) + 2 * GAP) : length;
    }
    return half_width(symbol) + length;
}

int symbol_leg_end(const PlacedSymbol *placed, size_t pin) {
    return numbers_end(placed->symbol, placed->symbol->pins[pin].on_right);
}

static int title_width(const Symbol *symbol) {
    return text_width(symbol->ref) + (*symbol->marking ? LETTER_WIDTH + text_width(symbol->marking) : 0) +
           (symbol->empty ? text_width(" (out)") : 0);
}

int symbol_reach(const PlacedSymbol *placed, bool right) {
    const Symbol *symbol = placed->symbol;
    int reach = larger(half_width(symbol), title_width(symbol) / 2);
    for (size_t i = 0; i < symbol->pin_count; i++) {
        const int name = placed->legs[i] == LEG_WIRED ? 0 : text_width(symbol->pins[i].net) + 2 * GAP;
        reach = symbol->pins[i].on_right == right ? larger(reach, symbol_leg_end(placed, i) + name) : reach;
    }
    return reach;
}

void stroke_write(FILE *out, Stroke stroke) {
    fprintf(out, "<path class=\"wire%s%s\" d=\"M%d %dL%d %d\"/>\n", stroke.dashed ? " inferred" : "",
            stroke.picked_out ? " centre" : "", stroke.x1, stroke.y1, stroke.x2, stroke.y2);
}

bool symbol_is_centre(const SheetPin *pin, const char *centre) {
    return pin->marked || (centre && *centre && strcmp(pin->net, centre) == 0);
}

/* The text runs away from `x`, to the right or to the left. */
static void write_text(FILE *out, const char *kind, int x, int y, bool rightwards, const char *text, const char *mark) {
    if (*text) {
        fprintf(out, "<text class=\"%s\" x=\"%d\" y=\"%d\"%s>", kind, x, y, rightwards ? "" : " text-anchor=\"end\"");
        markup(out, "%s%s</text>\n", text, mark);
    }
}

static void write_gate(FILE *out, Gate gate, int left, int top, int right, int bottom) {
    const int middle = (top + bottom) / 2;
    right -= gate.inverts ? 2 * BUBBLE : 0;
    const int hollow = (right - left) / 3;
    fputs("<path class=\"body gate\" d=\"", out);
    if (gate.shape == GATE_XOR) {
        fprintf(out, "M%d %dQ%d %d %d %dQ%d %d %d %d", left, top, left + hollow, middle, left, bottom, left + hollow,
                middle, left, top);
        left += GAP + 1;
    }
    const int half = (left + right) / 2;
    fprintf(out, "M%d %d", left, top);
    if (gate.shape == GATE_BUFFER) {
        fprintf(out, "L%d %dL%d %dZ", right, middle, left, bottom);
    } else if (gate.shape == GATE_AND) {
        fprintf(out, "H%dA%d %d 0 0 1 %d %dH%dZ", half, right - half, middle - top, half, bottom, left);
    } else {
        fprintf(out, "Q%d %d %d %dQ%d %d %d %dQ%d %d %d %d", right - hollow, top, right, middle, right - hollow, bottom,
                left, bottom, left + hollow, middle, left, top);
    }
    fputs("\"/>\n", out);
    if (gate.inverts) {
        fprintf(out, "<circle class=\"body\" cx=\"%d\" cy=\"%d\" r=\"%d\"/>\n", right + BUBBLE, middle, BUBBLE);
    }
}

static void write_body(FILE *out, const PlacedSymbol *placed) {
    const Symbol *symbol = placed->symbol;
    const int half = half_width(symbol);
    const int x = placed->x;
    const int top = placed->y + TITLE_HEIGHT;
    const int y = top + HALF_PITCH;
    if (is_box(symbol)) {
        fprintf(out, "<path class=\"body\" d=\"M%d %dh%dv%dh%dZ\"/>\n", x - half, top, 2 * half,
                rows_of(symbol) * PIN_PITCH, -2 * half);
    } else if (symbol->gate.shape != GATE_NONE) {
        write_gate(out, symbol->gate, x - half, top, x + half, placed->y + symbol_height(symbol));
    } else if (symbol->outline == OUTLINE_RESISTOR) {
        fprintf(out, "<path class=\"body\" d=\"M%d %dh%dv8h%dZ\"/>\n", x - half, y - 4, 2 * half, -2 * half);
    } else if (symbol->outline == OUTLINE_CAPACITOR) {
        fprintf(out, "<path class=\"line\" d=\"M%d %dH%dm0 -7v14m4 0v-14m0 7H%d\"/>\n", x - half, y, x - 2, x + half);
    } else {
        const int way = (strcmp(symbol->pins[0].name, "A") == 0) != symbol->pins[0].on_right ? 5 : -5;
        fprintf(out, "<path class=\"line\" d=\"M%d %dh%dM%d %dv12\"/>\n", x - half, y, 2 * half, x + way, y - 6);
        fprintf(out, "<path class=\"body\" d=\"M%d %dv12L%d %dZ\"/>\n", x - way, y - 6, x + way, y);
    }
}

static void write_leg(FILE *out, const PlacedSymbol *placed, size_t index, const char *centre) {
    const Symbol *symbol = placed->symbol;
    const SheetPin *pin = &symbol->pins[index];
    const bool is_centre = symbol_is_centre(pin, centre);
    const int way = pin->on_right ? 1 : -1;
    const int y = placed->y + symbol_pin_y(symbol, index);
    const int edge = placed->x + way * half_width(symbol);
    const int end = placed->x + way * symbol_leg_end(placed, index);
    /* The back of an OR is hollow, so its legs begin under it. */
    const bool is_hollow = !is_box(symbol) && symbol->gate.shape >= GATE_OR && !pin->on_right;
    if (pin->marked) {
        fprintf(out, "<rect class=\"marked\" x=\"%d\" y=\"%d\" width=\"%d\" height=\"15\" rx=\"3\"/>\n",
                pin->on_right ? edge : end, y - 12, way * (end - edge));
    }
    stroke_write(out, (Stroke){is_hollow ? placed->x - GAP : edge, y, end, y, pin->inferred, is_centre});
    write_text(out, "pin", edge + way * GAP, y - GAP, pin->on_right, pin->number, "");
    if (placed->legs[index] != LEG_WIRED) {
        write_text(out, is_centre ? "net centre" : "net", end + way * GAP,
                   placed->legs[index] == LEG_NAMED ? y + GAP : y - GAP, pin->on_right, pin->net, "");
    }
}

void symbol_write(FILE *out, const PlacedSymbol *placed, const char *centre) {
    const Symbol *symbol = placed->symbol;
    fprintf(out, "<g class=\"symbol%s\">\n", symbol->empty ? " empty" : "");
    for (size_t i = 0; i < symbol->pin_count; i++) {
        write_leg(out, placed, i, centre);
    }
    write_body(out, placed);
    for (size_t i = 0; is_box(symbol) && i < symbol->pin_count; i++) {
        const SheetPin *pin = &symbol->pins[i];
        write_text(out, "name", placed->x + (pin->on_right ? 1 : -1) * (half_width(symbol) - GAP),
                   placed->y + symbol_pin_y(symbol, i) + GAP, !pin->on_right, pin->name, "");
    }
    const int left = placed->x - title_width(symbol) / 2;
    const int y = placed->y + TITLE_HEIGHT - 2 * GAP;
    write_text(out, "ref", left, y, true, symbol->ref, "");
    write_text(out, "name", left + text_width(symbol->ref) + LETTER_WIDTH, y, true, symbol->marking,
               symbol->empty ? " (out)" : "");
    fputs("</g>\n", out);
}
