#include "src/record/circuit_json.h"

#include "src/drawing/drawing.h"
#include "src/record/result_json.h"
#include "src/run/check_pins.h"

#include <string.h>

enum { PINS_A_SIDE = 6, SYMBOLS_MAX = 40, WORD_LENGTH_MAX = 2 * PART_TITLE_MAX };

static const char *const outlines[OUTLINES] = {[OUTLINE_BOX] = "box",
                                               [OUTLINE_RESISTOR] = "resistor",
                                               [OUTLINE_CAPACITOR] = "capacitor",
                                               [OUTLINE_DIODE] = "diode"};

/* NONE if the check names no one place. */
static Point wrong_point(const Session *session, const CheckResult *check) {
    const Request *request = &check->statement->request;
    const Limit *limit = &check->statement->limit;
    const Reading *reading = check->board.present ? &check->board.reading : &check->model.reading;
    const uint32_t wrong = reading->status == READ_OK ? (reading->bits ^ limit->bits) & limit->mask : 0;
    const uint32_t first_wrong = wrong ? (uint32_t)__builtin_ctz(wrong) : 0;
    if (request->point_count > 0) {
        return request
            ->points[request->quantity == QUANTITY_BITS && first_wrong < request->point_count ? first_wrong : 0];
    }
    uint32_t pins[CHECK_PINS_MAX];
    const size_t count = check_pins(session->board, runner_setup(session->runner), request, pins);
    if (request->quantity == QUANTITY_BYTE) {
        return __builtin_popcount(wrong) == 1 && first_wrong < count ? pins[first_wrong] : NONE;
    }
    return request->quantity == QUANTITY_CONSOLE && count > 0 ? pins[0] : NONE;
}

/* A record has many of these, so what is empty or false is left out. */
static json_t *text_or_none(const char *text) {
    return *text ? text_json(text) : NULL;
}

static json_t *true_or_none(bool flag) {
    return flag ? json_true() : NULL;
}

static json_t *symbol_json(const Symbol *symbol) {
    json_t *pins = json_array();
    for (const SheetPin *pin = symbol->pins; pin < symbol->pins + symbol->pin_count; pin++) {
        json_array_append_new(pins,
                              json_pack("{so so* so* so* so* so* so*}", "pin", text_json(pin->number), "name",
                                        text_or_none(pin->name), "net", text_or_none(pin->net), "wire",
                                        pin->wire ? json_integer(pin->wire) : NULL, "out", true_or_none(pin->on_right),
                                        "inferred", true_or_none(pin->inferred), "marked", true_or_none(pin->marked)));
    }
    return json_pack("{so so* ss so* so}", "ref", text_json(symbol->ref), "marking", text_or_none(symbol->marking),
                     "shape", symbol->gate.shape != GATE_NONE ? gate_name(symbol->gate) : outlines[symbol->outline],
                     "empty", true_or_none(symbol->empty), "pins", pins);
}

static json_t *circuit_json(const Session *session, Point point) {
    const Circuit *circuit = session->board->circuit;
    Connections *connections = connections_new(circuit, runner_setup(session->runner));
    Sheet sheet = sheet_around(connections, point, PINS_A_SIDE);
    Drawing drawing =
        drawing_around(connections, point, &(DrawingStyle){.width = CIRCUIT_TEXT_WIDTH, .height = CIRCUIT_TEXT_LINES});
    json_t *symbols = json_array();
    json_t *lines = json_array();
    for (size_t i = 0; i < sheet.symbol_count; i++) {
        json_array_append_new(symbols, symbol_json(&sheet.symbols[i]));
    }
    for (size_t i = 0; i < drawing.line_count; i++) {
        json_array_append_new(lines, text_json(drawing.lines[i].text));
    }
    json_t *object =
        json_pack("{so so sI so so}", "point", text_json(circuit_point_label(circuit, point)), "net",
                  text_json(sheet.centre), "left_out", (json_int_t)sheet.left_out, "symbols", symbols, "text", lines);
    drawing_free(&drawing);
    sheet_free(&sheet);
    connections_free(connections);
    return object;
}

void circuit_json_add(json_t *entry, const Session *session, const CheckResult *check, StepCircuits *step) {
    const bool failed = check->verdict == VERDICT_FAIL || check->verdict == VERDICT_INCONCLUSIVE;
    const Point point = failed && step->count < COUNT(step->points) ? wrong_point(session, check) : NONE;
    if (point != NONE && (step->count == 0 || step->points[0] != point)) {
        step->points[step->count++] = point;
        json_object_set_new(entry, "circuit", circuit_json(session, point));
    }
}

static const char *word_at(const json_t *object, const char *key) {
    const char *text = record_text(object, key);
    return strlen(text) <= WORD_LENGTH_MAX ? text : "";
}

static void read_symbol(Symbol *symbol, const json_t *object) {
    *symbol = (Symbol){
        .ref = word_at(object, "ref"), .marking = word_at(object, "marking"), .empty = record_flag(object, "empty")};
    for (Outline outline = 0; outline < OUTLINES; outline++) {
        symbol->outline = record_is(object, "shape", outlines[outline]) ? outline : symbol->outline;
    }
    for (GateShape shape = GATE_BUFFER; shape < GATE_SHAPES; shape++) {
        for (int inverts = 0; inverts < 2; inverts++) {
            const Gate gate = {shape, inverts};
            symbol->gate = record_is(object, "shape", gate_name(gate)) ? gate : symbol->gate;
        }
    }
    const json_t *pin;
    RECORD_EACH(pin, object, "pins") {
        if (pin_index < BRANCH_PINS_MAX) {
            *APPEND(symbol->pins, symbol->pin_count) = (SheetPin){.number = word_at(pin, "pin"),
                                                                  .name = word_at(pin, "name"),
                                                                  .net = word_at(pin, "net"),
                                                                  .wire = (uint32_t)record_count(pin, "wire"),
                                                                  .on_right = record_flag(pin, "out"),
                                                                  .inferred = record_flag(pin, "inferred"),
                                                                  .marked = record_flag(pin, "marked")};
        }
    }
}

Sheet circuit_json_sheet(const json_t *circuit) {
    Sheet sheet = {.centre = record_text(circuit, "net"), .left_out = record_count(circuit, "left_out")};
    const json_t *symbol;
    RECORD_EACH(symbol, circuit, "symbols") {
        if (symbol_index < SYMBOLS_MAX && json_array_size(json_object_get(symbol, "pins")) > 0) {
            read_symbol(APPEND(sheet.symbols, sheet.symbol_count), symbol);
        }
    }
    return sheet;
}
