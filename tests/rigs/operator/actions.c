#include "tests/rigs/operator/actions.h"

#include <math.h>
#include <string.h>

#include "emu/circuit/catalog.h"
#include "probes/prompt/prompt.h"
#include "src/text/units.h"
#include "tests/rigs/operator/aids.h"
#include "tests/rigs/operator/item.h"
#include "tests/rigs/operator/monitor.h"
#include "tests/rigs/operator/scope.h"

#define AFTER_AN_ACTION US(50)
#define AFTER_A_HALT MS(3) /* People are slow: an ACIA at 9600 baud has sent what it held. */

enum { TEXT_BYTES = 1024 };

/* Through a resistor, a wave is lost on a net that the board drives or pulls hard. */
static void apply_feed(RigOperator *self, const struct Feed *feed) {
    Sim *sim = self->rig->sim;
    const bool lost = feed->ohms > 0 && sim_volts_through(sim, feed->point, 0, feed->ohms, false) > TTL_LOW_MAX_VOLTS;
    const bool driven = sim_driver(sim, feed->point) != NONE;
    if (feed->hertz > 0 && feed->ohms <= 0 && driven && self->rig->powered && !self->rig->faulty) {
        rig_offence(self->rig, "contention: the operator's generator fought the board at %s",
                    circuit_point_label(self->rig->board->circuit, feed->point));
    }
    sim_generate(sim, feed->point, lost || (feed->ohms > 0 && driven) ? 0 : feed->hertz);
}

static void feed(RigOperator *self, Point point, double hertz, double ohms) {
    struct Feed *chosen = NULL;
    for (struct Feed *slot = self->feeds; slot < self->feeds + CIRCUIT_GENERATORS; slot++) {
        if (slot->hertz > 0 ? slot->point == point : !chosen) {
            chosen = slot;
        }
    }
    if (chosen) {
        *chosen = (struct Feed){point, hertz, ohms};
        apply_feed(self, chosen);
    }
}

static void tie(RigOperator *self, Point point, Drive drive, double ohms) {
    RigLead *chosen = NULL;
    for (size_t i = 0; i < self->tie_count; i++) {
        if (self->ties[i]->point == point || (self->ties[i]->point == NONE && !chosen)) {
            chosen = self->ties[i];
        }
    }
    if (!chosen && self->tie_count == OPERATOR_TIES_MAX) {
        rig_die("the operator has run out of wire");
    }
    if (!chosen) {
        chosen = self->ties[self->tie_count++] = rig_add_lead(self->rig, OPERATOR_OWNER, "wire");
    }
    feed(self, point, 0, 0);
    rig_drive(self->rig, chosen, DRIVE_OFF);
    chosen->ohms = ohms;
    rig_place(self->rig, chosen, drive == DRIVE_OFF ? NONE : point);
    rig_drive(self->rig, chosen, drive);
}

void actions_work_panel(RigOperator *self, uint32_t panel, const char *action, uint32_t value) {
    sim_operate(self->rig->sim, panel, &(Operation){action, value, "", 0}, NULL);
    rig_run(self->rig, AFTER_AN_ACTION);
}

/* People are slow: whatever the board has begun to say at the terminal is over before they go on. */
static void let_console_finish(Rig *rig, Time silence_in_characters, int32_t most) {
    TerminalStatus status;
    for (int32_t waits = 0;
         waits < most && rig->board->console != NONE && terminal_status(rig->sim, rig->board->console, &status);
         waits++) {
        const Time character = time_from_seconds(frame_bits(status.frame) / status.baud);
        if (!status.sending && sim_now(rig->sim) - status.quiet_since >= silence_in_characters * character) {
            return;
        }
        rig_run(rig, character);
    }
}

/* A program that stood still through a delay may be just about to speak. */
static void let_console_begin(Rig *rig, Time characters) {
    TerminalStatus status;
    if (rig->board->console != NONE && terminal_status(rig->sim, rig->board->console, &status)) {
        rig_run(rig, characters * time_from_seconds(frame_bits(status.frame) / status.baud));
    }
}

void rig_operator_let_start(RigOperator *self) {
    Rig *rig = self->rig;
    TerminalStatus status;
    if (rig->powered && rig->board->console != NONE && terminal_status(rig->sim, rig->board->console, &status)) {
        rig_run(rig, time_from_seconds(2 / status.baud)); /* Long enough to see a greeting begin. */
        let_console_finish(rig, 1, A_LISTING_CHARACTERS);
    }
}

/* A part that is put back as the options have it follows them again. */
static void fit(Setup *setup, const Circuit *circuit, uint32_t part, bool fitted) {
    for (uint32_t i = 0; i < setup->part_count; i++) {
        if (setup->parts[i].part == part) {
            setup->parts[i] = setup->parts[--setup->part_count];
        }
    }
    if (setup_is_fitted(setup, circuit, part) != fitted) {
        setup_fit(setup, part, fitted);
    }
}

void actions_need_power_off(const RigOperator *self, const json_t *item) {
    if (self->rig->powered) {
        rig_offence(self->rig, "the operator was told to do this with the power on: %s", item_describe(item));
    }
}

void actions_switch_power(RigOperator *self, bool on) {
    if (on && self->short_count > 0) {
        const Net *nets = self->rig->board->circuit->nets;
        rig_offence(self->rig, "the operator was told to switch on, having read a short from %s to %s",
                    nets[self->shorts[0].a].name, nets[self->shorts[0].b].name);
    }
    const bool starts = on && !self->rig->powered;
    rig_power(self->rig, on);
    if (starts) {
        self->at_monitor = false;
        aids_start(self);
    }
    for (const struct Feed *feed = self->feeds; feed < self->feeds + CIRCUIT_GENERATORS; feed++) {
        if (feed->hertz > 0) {
            apply_feed(self, feed);
        }
    }
    scope_disarm(self);
    rig_operator_let_start(self);
}

static void switch_power(RigOperator *self, const json_t *item) {
    actions_switch_power(self, item_flag(item, "on"));
}

static bool is_plug(const json_t *item) {
    return strcmp(item_text(item, "lead"), "plug") == 0;
}

static _Noreturn void lack_lead(const json_t *item) {
    rig_die("a prompt names a lead that the rig does not have: %s", item_describe(item));
}

static Problem name_of_lead(const json_t *item) {
    Problem name;
    problem_set(&name, "%s %s", item_text(item, "instrument"), item_text(item, "lead"));
    return name;
}

/* A clip that is seen to be in its place is left there. */
static Point point_clipped(RigOperator *self, const json_t *item) {
    const json_t *now = json_object_get(self->clips, name_of_lead(item).text);
    const Point wanted = item_point(self->rig, item, 0);
    return now && json_integer_value(now) == wanted ? wanted : item_point_touched(self->rig, item);
}

static void move_lead(RigOperator *self, const json_t *item, Point point) {
    const struct StandIn *stand_in = rig_stand_in(self->rig, item_text(item, "instrument"));
    if (is_plug(item)) {
        actions_need_power_off(self, item);
    }
    if (!stand_in || !stand_in->type->clip || !stand_in->type->clip(stand_in->self, item_text(item, "lead"), point)) {
        lack_lead(item);
    }
    json_object_set_new(self->clips, name_of_lead(item).text, json_integer(point));
}

/* One who has the board knows where its bus is, whatever pin the prompt names for the plug. */
static void clip(RigOperator *self, const json_t *item) {
    const Circuit *circuit = self->rig->board->circuit;
    const Bus *bus = is_plug(item) ? setup_bus(sim_setup(self->rig->sim), circuit) : NULL;
    move_lead(self, item, bus ? prompt_place(circuit, bus->address[0]) : point_clipped(self, item));
}

static void unclip(RigOperator *self, const json_t *item) {
    move_lead(self, item, NONE);
}

static void clip_at_wire(RigOperator *self, const json_t *item) {
    const struct StandIn *stand_in = rig_stand_in(self->rig, item_text(item, "instrument"));
    if (!stand_in || !stand_in->type->clip_at_wire ||
        !stand_in->type->clip_at_wire(stand_in->self, item_text(item, "lead"), item_text(item, "signal"))) {
        lack_lead(item);
    }
}

static void tie_low(RigOperator *self, const json_t *item) {
    tie(self, item_point(self->rig, item, 0), DRIVE_LOW, 0);
}

static void pull(RigOperator *self, const json_t *item) {
    tie(self, item_point(self->rig, item, 0), item_flag(item, "high") ? DRIVE_PULL_HIGH : DRIVE_PULL_LOW,
        item_number(item, "ohms"));
}

static void untie(RigOperator *self, const json_t *item) {
    tie(self, item_point(self->rig, item, 0), DRIVE_OFF, 0);
}

static void feed_wave(RigOperator *self, const json_t *item) {
    untie(self, item);
    feed(self, item_point(self->rig, item, 0), item_number(item, "hertz"), item_number(item, "ohms"));
}

/* The board's own button, which fights nothing. */
static void reset(RigOperator *self, const json_t *item) {
    (void)item;
    const Board *board = self->rig->board;
    self->at_monitor = false;
    if (board->reset != NONE) {
        let_console_begin(self->rig, 2);
        let_console_finish(self->rig, 2, A_LISTING_CHARACTERS);
        sim_drive(self->rig->sim, board->reset, board->reset_high ? DRIVE_HIGH : DRIVE_LOW);
        rig_run(self->rig, board->reset_time);
        sim_drive(self->rig->sim, board->reset, DRIVE_OFF);
        rig_run(self->rig, sim_setup(self->rig->sim)->aid == AID_EPROM ? self->eprom_duration : 0);
    }
}

static void operate(RigOperator *self, const json_t *item) {
    char text[TEXT_BYTES];
    Operation operation = {item_text(item, "action"), NAN, text, item_bytes(item, text, sizeof text)};
    uint32_t integer = 0;
    if (units_parse_integer(text, &integer, NULL)) {
        operation.number = integer;
    } else if (!units_parse(text, "", &operation.number, NULL)) {
        operation.number = NAN;
    }
    if (words_find("plug unplug replug disconnect reconnect", operation.action) != NONE) {
        actions_need_power_off(self, item);
    }
    /* A switch on a dead part still moves. */
    sim_operate(self->rig->sim, item_part(self->rig, item, 0), &operation, NULL);
    rig_run(self->rig, strcmp(operation.action, "halt") == 0 ? AFTER_A_HALT : 0);
}

static void key_in(RigOperator *self, const json_t *item) {
    char bytes[TEXT_BYTES];
    const size_t count = item_bytes(item, bytes, sizeof bytes);
    const uint32_t panel = item_part(self->rig, item, 0);
    const uint32_t first = (uint32_t)item_number(item, "switches");
    for (uint32_t i = 0; i < count; i++) {
        actions_work_panel(self, panel, "address", first + i);
        actions_work_panel(self, panel, "load", (uint8_t)bytes[i]);
    }
}

void actions_type(RigOperator *self, const char *text, size_t length, int32_t most) {
    Rig *rig = self->rig;
    for (size_t i = 0; i < length && rig->board->console != NONE; i++) {
        terminal_type(rig->sim, rig->board->console, (uint8_t)text[i]);
        let_console_finish(rig, 2, most);
    }
}

static void type(RigOperator *self, const json_t *item) {
    char text[TEXT_BYTES];
    actions_type(self, text, item_bytes(item, text, sizeof text), A_LISTING_CHARACTERS);
}

static void arm(RigOperator *self, const json_t *item) {
    scope_arm(self, item_point(self->rig, item, 0));
}

static void move_parts(RigOperator *self, const json_t *item) {
    Setup setup = *sim_setup(self->rig->sim);
    actions_need_power_off(self, item);
    for (size_t i = 0; i < item_count(item, "parts"); i++) {
        fit(&setup, self->rig->board->circuit, item_part(self->rig, item, i), item_is(item, "fit"));
    }
    sim_arrange(self->rig->sim, &setup);
}

static void move_link(RigOperator *self, const json_t *item) {
    Setup setup = *sim_setup(self->rig->sim);
    actions_need_power_off(self, item);
    setup_link(&setup, item_point(self->rig, item, 0), item_point(self->rig, item, 1), item_is(item, "link"));
    sim_arrange(self->rig->sim, &setup);
}

/* An option that brings or takes away a part plugs something in, even if the board file calls it a switch. */
static void set_option(RigOperator *self, const json_t *item) {
    const Circuit *circuit = self->rig->board->circuit;
    const Setup *before = sim_setup(self->rig->sim);
    Setup setup = *before;
    const uint32_t index = circuit_find_option(circuit, item_text(item, "option"));
    const Option *option = &circuit->options[index];
    const uint32_t value = circuit_find_value(option, item_text(item, "value"));
    if (value == NONE) {
        rig_die("the option %s has no value %s", option->name, item_text(item, "value"));
    }
    setup.options[index] = (uint8_t)value;
    bool live = option->live;
    for (uint32_t part = 0; live && part < circuit->part_count; part++) {
        live = setup_is_fitted(&setup, circuit, part) == setup_is_fitted(before, circuit, part);
    }
    if (!live) {
        actions_need_power_off(self, item);
    }
    sim_arrange(self->rig->sim, &setup);
}

static void turn(RigOperator *self, const json_t *item) {
    Setup setup = *sim_setup(self->rig->sim);
    setup_turn(&setup, item_part(self->rig, item, 0), item_number(item, "percent") / 100);
    sim_arrange(self->rig->sim, &setup);
}

/* To where this board has it with the options as they are, which its owner knows. */
static void turn_back(RigOperator *self, const json_t *item) {
    Setup setup = *sim_setup(self->rig->sim);
    for (uint32_t i = setup.turn_count; i-- > 0;) {
        if (setup.turns[i].part == item_part(self->rig, item, 0)) {
            setup.turns[i] = setup.turns[--setup.turn_count];
        }
    }
    sim_arrange(self->rig->sim, &setup);
}

static void repair(RigOperator *self, const json_t *item) {
    Rig *rig = self->rig;
    Handwork work = {item_is(item, "resolder") ? HANDWORK_RESOLDER : HANDWORK_CLEAR, NONE, NONE};
    if (item_count(item, "parts") > 0) {
        work = (Handwork){item_is(item, "replace") ? HANDWORK_REPLACE : HANDWORK_EXCHANGE, item_part(rig, item, 0),
                          item_count(item, "parts") > 1 ? item_part(rig, item, 1) : NONE};
    } else {
        work.a = item_point(rig, item, 0);
    }
    actions_need_power_off(self, item);
    if (work.b != NONE && rig->board->circuit->parts[work.a].type != rig->board->circuit->parts[work.b].type) {
        rig_offence(rig, "the operator was told to exchange two parts of different types: %s", item_describe(item));
        return;
    }
    sim_work(rig->sim, &work);
}

static void press(RigOperator *self, const json_t *item) {
    sim_work(self->rig->sim,
             &(Handwork){HANDWORK_PRESS, item_is(item, "press") ? item_part(self->rig, item, 0) : NONE, NONE});
}

typedef struct {
    const char *kind;
    void (*act)(RigOperator *self, const json_t *item);
} ActionType;

static const ActionType ACTIONS[] = {
    {"power", switch_power},
    {"clip", clip},
    {"clip_at_wire", clip_at_wire},
    {"unclip", unclip},
    {"tie", tie_low},
    {"pull", pull},
    {"untie", untie},
    {"feed", feed_wave},
    {"reset", reset},
    {"operate", operate},
    {"key_in", key_in},
    {"type", type},
    {"arm", arm},
    {"remove", move_parts},
    {"fit", move_parts},
    {"link", move_link},
    {"unlink", move_link},
    {"set", set_option},
    {"turn", turn},
    {"turn_back", turn_back},
    {"trim", turn_back},
    {"replace", repair},
    {"resolder", repair},
    {"clear", repair},
    {"exchange", repair},
    {"press", press},
    {"let_go", press},
    {"aid", aids_move},
    {"monitor_write", monitor_write_item},
    {"monitor_loop", monitor_loop_item},
    {"monitor_stop", monitor_stop_item},
};

static const ActionType *type_of(const json_t *item) {
    for (const ActionType *action = ACTIONS; action < ACTIONS + COUNT(ACTIONS); action++) {
        if (item_is(item, action->kind)) {
            return action;
        }
    }
    return NULL;
}

bool actions_know(const json_t *item) {
    return type_of(item) != NULL;
}

bool actions_are_possible(const RigOperator *self, const json_t *item) {
    const bool needs_no_pin = item_is(item, "unclip") || (item_is(item, "clip") && is_plug(item));
    return !actions_know(item) || needs_no_pin || item_is_on_board(self->rig, item);
}

void actions_do(RigOperator *self, const json_t *item) {
    rig_hand_delay(self->rig);
    type_of(item)->act(self, item);
    rig_run(self->rig, AFTER_AN_ACTION);
}
