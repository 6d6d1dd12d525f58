#include "tests/rigs/operator/readings.h"

#include <ctype.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "emu/circuit/catalog.h"
#include "src/text/units.h"
#include "tests/rigs/operator/actions.h"
#include "tests/rigs/operator/item.h"
#include "tests/rigs/operator/monitor.h"
#include "tests/rigs/operator/scope.h"

#define SHORT_OHMS 10
#define DISPLAY_PATIENCE MS(20)
#define TEXT_PATIENCE MS(300)
#define LOGIC_PROBE_LOOK US(500)

static const char *limit_of(const json_t *item) {
    return json_object_get(item, "expect") ? item_text(item, "expect") : "";
}

static Request request_of(const Rig *rig, const json_t *item) {
    static const struct {
        Quantity quantity;
        uint32_t point_count;
    } KNOWN[] = {{QUANTITY_LEVEL, 1},     {QUANTITY_VOLTAGE, 1}, {QUANTITY_RESISTANCE, 2}, {QUANTITY_FREQUENCY, 1},
                 {QUANTITY_PERIOD, 1},    {QUANTITY_WIDTH, 1},   {QUANTITY_DELAY, 2},      {QUANTITY_COUNT, 2},
                 {QUANTITY_SIGNATURE, 4}, {QUANTITY_DUTY, 1}};
    Request request = {0};
    for (size_t i = 0; i < COUNT(KNOWN); i++) {
        if (strcmp(item_text(item, "quantity"), quantity_name(KNOWN[i].quantity)) == 0) {
            request.quantity = KNOWN[i].quantity;
            request.point_count = KNOWN[i].point_count;
        }
    }
    if (request.point_count == 0) {
        rig_die("the operator has no instrument for %s", item_describe(item));
    }
    for (uint32_t i = 0; i < request.point_count; i++) {
        request.points[i] = item_point(rig, item, i);
        request.rising[i] = json_is_true(json_array_get(json_object_get(item, "rising"), i));
    }
    request.pulse_high =
        (request.quantity == QUANTITY_WIDTH || request.quantity == QUANTITY_DUTY) && item_flag(item, "high");
    const json_t *window = json_object_get(item, "longest_cycle_in_seconds");
    request.longest_cycle = window != NULL;
    request.window = time_from_seconds(json_number_value(window ? window : json_object_get(item, "watch_for_seconds")));
    return request;
}

static void word_reading(const Request *request, const Reading *reading, char answer[ANSWER_MAX]) {
    /* Two outputs in a fight show on a meter as a voltage between the levels. */
    static const char *const SEEN[] = {"low", "high", "floating", "1.2 V", "pulsing"};
    if (request->quantity == QUANTITY_LEVEL) {
        snprintf(answer, ANSWER_MAX, "%s", SEEN[reading->bits]);
    } else if (reading->status != READ_OK) {
        snprintf(answer, ANSWER_MAX, "none");
    } else if (request->quantity == QUANTITY_SIGNATURE) {
        signature_format((uint16_t)reading->bits, answer);
    } else if (request->quantity == QUANTITY_COUNT || request->quantity == QUANTITY_DUTY) {
        snprintf(answer, ANSWER_MAX, "%.*f", request->quantity == QUANTITY_DUTY, reading->value);
    } else {
        const bool hertz = request->quantity == QUANTITY_FREQUENCY;
        snprintf(answer, ANSWER_MAX, "%.3f %s", reading->value * (hertz ? 1 : 1e9), hertz ? "Hz" : "ns");
    }
}

/* People are slow, so a display has some time in which to come right. */
static void read_display(RigOperator *self, const json_t *item, char answer[ANSWER_MAX]) {
    const uint32_t part = item_part(self->rig, item, 0);
    const char *what = item_text(item, "readout");
    uint32_t wanted = 0;
    const bool known = units_parse_integer(limit_of(item), &wanted, NULL);
    Readout readout;
    for (Time waited = 0; sim_show(self->rig->sim, part, what, &readout); waited += US(100)) {
        if (!known || readout.number == wanted || waited >= DISPLAY_PATIENCE) {
            snprintf(answer, ANSWER_MAX, "$%02X", readout.number);
            return;
        }
        rig_run(self->rig, US(100));
    }
}

static void look_for_character(RigOperator *self, const json_t *item, char answer[ANSWER_MAX]) {
    char text[READING_TEXT_MAX];
    const Point point = item_point(self->rig, item, 0);
    Request request = {.quantity = QUANTITY_SERIAL, .points = {point}, .point_count = 1, .awaited = text};
    request.awaited_length = item_bytes(item, text, sizeof text);
    if (!frame_parse(item_text(item, "frame"), &request.frame)) {
        rig_die("the operator does not know the frame of %s", item_describe(item));
    }
    request.baud = item_number(item, "baud");
    request.mark_high = item_flag(item, "mark_high") != (sim_class(self->rig->sim, point) == CLASS_RS232);
    snprintf(answer, ANSWER_MAX, "%s", scope_sees_character(self, &request) ? "y" : "n");
}

static void examine(RigOperator *self, const json_t *item, char answer[ANSWER_MAX]) {
    const uint32_t panel = item_part(self->rig, item, 0);
    const uint32_t first = (uint32_t)item_number(item, "switches");
    const uint32_t count = (uint32_t)item_number(item, "count");
    Readout readout;
    size_t length = 0;
    for (uint32_t at = first; at < first + count && length + 4 < ANSWER_MAX; at++) {
        actions_work_panel(self, panel, "examine", at);
        if (sim_show(self->rig->sim, panel, "display", &readout)) {
            length += (size_t)snprintf(answer + length, ANSWER_MAX - length, "%02X ", readout.number);
        }
    }
}

static void look_for_text(RigOperator *self, const char *what, uint32_t part, const json_t *item,
                          char answer[ANSWER_MAX]) {
    char text[READING_TEXT_MAX];
    item_bytes(item, text, sizeof text);
    Readout readout;
    snprintf(answer, ANSWER_MAX, "n");
    for (Time waited = 0; waited < TEXT_PATIENCE && sim_show(self->rig->sim, part, what, &readout); waited += MS(1)) {
        if (strstr(readout.text, text)) {
            snprintf(answer, ANSWER_MAX, "y");
            return;
        }
        rig_run(self->rig, MS(1));
    }
}

/* A lead's resistor may leave a point between the levels, which the kernel does not show. */
static void read_scope(RigOperator *self, const Request *request, const char *expected, char answer[ANSWER_MAX]) {
    Reading reading = {0};
    scope_measure(self, request, expected, &reading);
    word_reading(request, &reading, answer);
    if (request->quantity == QUANTITY_LEVEL && reading.bits <= SEEN_HIGH) {
        const double volts = rig_volts(self->rig, request->points[0]);
        if (volts > TTL_LOW_MAX_VOLTS && volts < TTL_HIGH_MIN_VOLTS) {
            snprintf(answer, ANSWER_MAX, "%.2f V", volts);
        }
    }
}

static uint32_t rail_at(const Circuit *circuit, Point point) {
    const uint32_t net = circuit_point_net(circuit, point);
    return net != NONE && circuit->nets[net].net_class == CLASS_RAIL ? net : NONE;
}

static void read_ohms(RigOperator *self, Point from, Point to, char answer[ANSWER_MAX]) {
    Rig *rig = self->rig;
    const double ohms = sim_ohms(rig->sim, from, to);
    snprintf(answer, ANSWER_MAX, isinf(ohms) ? "open" : "%.2f", ohms);
    if (rig->powered) {
        rig_offence(rig, "the operator was told to use an ohmmeter with the power on");
    }
    const uint32_t a = rail_at(rig->board->circuit, from);
    const uint32_t b = rail_at(rig->board->circuit, to);
    const Net *nets = rig->board->circuit->nets;
    for (size_t i = self->short_count; i-- > 0;) {
        const struct Short old = self->shorts[i];
        if ((old.a == a && old.b == b) || (old.a == b && old.b == a)) {
            self->shorts[i] = self->shorts[--self->short_count];
        }
    }
    if (a != NONE && b != NONE && nets[a].volts != nets[b].volts && ohms < SHORT_OHMS) {
        *APPEND(self->shorts, self->short_count) = (struct Short){a, b};
    }
}

static void read_joint(RigOperator *self, const json_t *item, char answer[ANSWER_MAX]) {
    actions_need_power_off(self, item);
    const Point pin = item_point(self->rig, item, 0);
    const bool open = item_point_touched(self->rig, item) != pin || sim_joint_is_open(self->rig->sim, pin);
    snprintf(answer, ANSWER_MAX, "%s", open ? "open" : "0.00");
}

static void need_instrument(Rig *rig, Quantity quantity) {
    static const char *const SERVE[] = {[QUANTITY_LEVEL] = "logic meter scope",
                                        [QUANTITY_VOLTAGE] = "meter scope",
                                        [QUANTITY_RESISTANCE] = "meter",
                                        [QUANTITY_FREQUENCY] = "counter scope",
                                        [QUANTITY_PERIOD] = "counter scope",
                                        [QUANTITY_WIDTH] = "scope",
                                        [QUANTITY_DELAY] = "scope",
                                        [QUANTITY_DUTY] = "scope",
                                        [QUANTITY_COUNT] = "counter scope",
                                        [QUANTITY_SIGNATURE] = "signature"};
    bool owned = !rig->owns;
    char word[WORD_MAX];
    for (const char *rest = SERVE[quantity]; !owned && words_next(&rest, word);) {
        owned = strstr(rig->owns, word) != NULL;
    }
    if (!owned) {
        rig_offence(rig, "the operator was asked for a %s, and owns only %s", quantity_name(quantity), rig->owns);
    }
}

/* Between the levels neither lamp is lit, as for an open pin. */
static void read_logic_probe(RigOperator *self, Request *request, const char *expected, char answer[ANSWER_MAX]) {
    request->window = request->window > LOGIC_PROBE_LOOK ? request->window : LOGIC_PROBE_LOOK;
    read_scope(self, request, expected, answer);
    if (isdigit((unsigned char)answer[0])) {
        snprintf(answer, ANSWER_MAX, "floating");
    }
}

/* The best that is owned. Only an operator who has listed their instruments is held to their limits. */
static bool must_use(const Rig *rig, const char *instrument, const char *better) {
    return rig->owns && strstr(rig->owns, instrument) && !strstr(rig->owns, "scope") &&
           !(better && strstr(rig->owns, better));
}

static void read_point(RigOperator *self, const json_t *item, char answer[ANSWER_MAX]) {
    Rig *rig = self->rig;
    Request request = request_of(rig, item);
    need_instrument(rig, request.quantity);
    request.points[0] = item_point_touched(rig, item);
    const bool level = request.quantity == QUANTITY_LEVEL;
    const bool wants_meter = json_object_get(item, "with") && strcmp(item_text(item, "with"), "meter") == 0;
    if (request.quantity == QUANTITY_RESISTANCE) {
        read_ohms(self, request.points[0], request.points[1], answer);
    } else if ((level || request.quantity == QUANTITY_VOLTAGE) && rig->owns &&
               (wants_meter || must_use(rig, "meter", level ? "logic" : NULL))) {
        snprintf(answer, ANSWER_MAX, "%.2f V", scope_mean_volts(self, request.points[0]));
    } else if (request.quantity == QUANTITY_VOLTAGE) {
        snprintf(answer, ANSWER_MAX, "%.3f V", rig_volts(rig, request.points[0]));
    } else if (level && must_use(rig, "logic", NULL)) {
        read_logic_probe(self, &request, limit_of(item), answer);
    } else {
        read_scope(self, &request, limit_of(item), answer);
    }
}

/* The owner knows an RS-232 line or a current loop by tracing it, even while it floats at 0 V. */
static void check_volts(RigOperator *self, const json_t *item, char answer[ANSWER_MAX]) {
    const Point point = item_point(self->rig, item, 0);
    const NetClass net_class = sim_class(self->rig->sim, point);
    const double volts = sim_volts(self->rig->sim, point);
    const bool within = net_class != CLASS_RS232 && net_class != CLASS_LOOP &&
                        volts >= item_number(item, "min_volts") && volts <= item_number(item, "max_volts");
    snprintf(answer, ANSWER_MAX, "%s", within ? "y" : "n");
}

static void look_at_terminal(RigOperator *self, const json_t *item, char answer[ANSWER_MAX]) {
    if (self->rig->board->console != NONE) {
        look_for_text(self, "text", self->rig->board->console, item, answer);
    }
}

static void look_at_display(RigOperator *self, const json_t *item, char answer[ANSWER_MAX]) {
    look_for_text(self, item_text(item, "readout"), item_part(self->rig, item, 0), item, answer);
}

typedef struct {
    const char *kind;
    void (*take)(RigOperator *self, const json_t *item, char answer[ANSWER_MAX]);
} ReadingType;

static const ReadingType READINGS[] = {
    {"read", read_point},
    {"read_joint", read_joint},
    {"read_display", read_display},
    {"examine", examine},
    {"ask_character", look_for_character},
    {"ask_terminal", look_at_terminal},
    {"ask_display", look_at_display},
    {"ask_volts", check_volts},
    {"monitor_read", monitor_read_item},
};

static const ReadingType *type_of(const json_t *item) {
    for (const ReadingType *type = READINGS; type < READINGS + COUNT(READINGS); type++) {
        if (item_is(item, type->kind)) {
            return type;
        }
    }
    return NULL;
}

bool readings_know(const json_t *item) {
    return type_of(item) != NULL;
}

void readings_take(RigOperator *self, const json_t *item, char answer[ANSWER_MAX]) {
    if (!item_is_on_board(self->rig, item)) {
        snprintf(answer, ANSWER_MAX, "s");
        return;
    }
    rig_hand_delay(self->rig);
    type_of(item)->take(self, item, answer);
}
