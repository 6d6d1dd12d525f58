#include "probes/prompt/prompt.h"

#include <ctype.h>
#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "emu/circuit/catalog.h"

enum { NOTE_MAX_BYTES = 1024, SERIES_OHMS = 1000 };

Prompt prompt_begin(const Board *board, const Person *person) {
    return (Prompt){.board = board, .person = person, .point = NONE};
}

void prompt_clear(Prompt *prompt) {
    free(prompt->items);
    pool_free(&prompt->pool);
    *prompt = prompt_begin(prompt->board, prompt->person);
}

Point prompt_place(const Circuit *circuit, Point point) {
    if (!point_is_net(point) || circuit->nets[point_index(point)].net_class == CLASS_RAIL) {
        return point;
    }
    const uint32_t pin = circuit_point_pin(circuit, point);
    return pin == NONE ? point : pin;
}

/* A wire's ends keep the sequence's own names: a net stands for a strap's pad. */
const char *prompt_point_name(const Circuit *circuit, const PromptItem *item, size_t index) {
    const bool wire = item->kind == PROMPT_LINK || item->kind == PROMPT_UNLINK;
    return circuit_point_label(circuit, wire ? item->points[index] : prompt_place(circuit, item->points[index]));
}

static const void *keep(Prompt *prompt, const void *block, size_t size) {
    return size ? pool_keep(&prompt->pool, mem_copy(block, size)) : NULL;
}

static const char *keep_text(Prompt *prompt, const char *text) {
    return text ? pool_string(&prompt->pool, text) : NULL;
}

static PromptItem *add(Prompt *prompt, PromptKind kind) {
    PromptItem *item = APPEND(prompt->items, prompt->count);
    item->kind = kind;
    return item;
}

static PromptItem *add_at_points(Prompt *prompt, PromptKind kind, const Point *points, size_t count) {
    PromptItem *item = add(prompt, kind);
    item->points = keep(prompt, points, count * sizeof *points);
    item->point_count = count;
    for (size_t i = 0; i < count && prompt->point == NONE; i++) {
        prompt->point = circuit_point_pin(prompt->board->circuit, points[i]);
    }
    return item;
}

static PromptItem *add_at_point(Prompt *prompt, PromptKind kind, Point point) {
    return add_at_points(prompt, kind, &point, 1);
}

static void set_parts(Prompt *prompt, PromptItem *item, const uint32_t *parts, size_t count) {
    item->parts = keep(prompt, parts, count * sizeof *parts);
    item->part_count = count;
}

static PromptItem *add_on_part(Prompt *prompt, PromptKind kind, uint32_t part) {
    PromptItem *item = add(prompt, kind);
    set_parts(prompt, item, &part, 1);
    return item;
}

static void set_bytes(Prompt *prompt, PromptItem *item, const void *bytes, size_t count) {
    item->bytes = keep(prompt, bytes, count);
    item->byte_count = count;
}

static void set_lead(Prompt *prompt, PromptItem *item, const char *instrument, const char *lead) {
    item->instrument = keep_text(prompt, instrument);
    item->lead = keep_text(prompt, lead);
}

static void set_request(Prompt *prompt, PromptItem *item, const Request *request) {
    item->request = (Request){.quantity = request->quantity,
                              .readout = keep_text(prompt, request->readout),
                              .window = request->window,
                              .pulse_high = request->pulse_high,
                              .longest_cycle = request->longest_cycle,
                              .mark_high = request->mark_high,
                              .baud = request->baud,
                              .frame = request->frame,
                              .limit_text = keep_text(prompt, request->limit_text)};
    memcpy(item->request.rising, request->rising, sizeof request->rising);
}

void prompt_append(Prompt *prompt, const Prompt *more) {
    for (const PromptItem *from = more->items; from && from < more->items + more->count; from++) {
        PromptItem *item = add(prompt, from->kind);
        *item = *from;
        item->points = keep(prompt, from->points, from->point_count * sizeof *from->points);
        set_parts(prompt, item, from->parts, from->part_count);
        set_bytes(prompt, item, from->bytes, from->byte_count);
        set_lead(prompt, item, from->instrument, from->lead);
        set_request(prompt, item, &from->request);
        item->signal = keep_text(prompt, from->signal);
        item->action = keep_text(prompt, from->action);
        item->text = keep_text(prompt, from->text);
    }
    prompt->point = more->point != NONE ? more->point : prompt->point;
}

void prompt_power(Prompt *prompt, bool on) {
    add(prompt, PROMPT_POWER)->on = on;
}

void prompt_clip(Prompt *prompt, const char *instrument, const char *lead, Point point) {
    set_lead(prompt, add_at_point(prompt, PROMPT_CLIP, point), instrument, lead);
}

void prompt_clip_at_wire(Prompt *prompt, const char *instrument, const char *lead, const char *signal) {
    PromptItem *item = add(prompt, PROMPT_CLIP_AT_WIRE);
    set_lead(prompt, item, instrument, lead);
    item->signal = keep_text(prompt, signal);
}

void prompt_unclip(Prompt *prompt, const char *instrument, const char *lead, Point point) {
    set_lead(prompt, add_at_point(prompt, PROMPT_UNCLIP, point), instrument, lead);
}

void prompt_fit(Prompt *prompt, const uint32_t *parts, size_t count, bool fitted) {
    if (count > 0) {
        set_parts(prompt, add(prompt, fitted ? PROMPT_FIT : PROMPT_REMOVE), parts, count);
    }
}

static bool has_wire(const Setup *setup, Point a, Point b, bool cut) {
    for (uint32_t i = 0; i < setup->wire_count; i++) {
        const Point x = setup->wires[i].a;
        const Point y = setup->wires[i].b;
        if (setup->wires[i].cut == cut && ((x == a && y == b) || (x == b && y == a))) {
            return true;
        }
    }
    return false;
}

/* Counts the wires of `setup` with this `cut` that `other` lacks and, given a prompt, asks to link or unlink them. */
static size_t own_wires(Prompt *prompt, const Setup *setup, const Setup *other, bool cut, bool link) {
    size_t count = 0;
    for (uint32_t i = 0; i < setup->wire_count; i++) {
        const Point a = setup->wires[i].a;
        const Point b = setup->wires[i].b;
        if (setup->wires[i].cut != cut || has_wire(other, a, b, cut)) {
            continue;
        }
        count++;
        if (prompt) {
            PromptItem *item = add(prompt, link ? PROMPT_LINK : PROMPT_UNLINK);
            item->points = keep(prompt, (const Point[]){a, b}, 2 * sizeof(Point));
            item->point_count = 2;
        }
    }
    return count;
}

static bool is_moved_by_name(const Setup *setup, uint32_t part) {
    for (uint32_t i = 0; i < setup->part_count; i++) {
        if (setup->parts[i].part == part) {
            return true;
        }
    }
    return false;
}

/* What an option takes away beside the board, such as a host card, goes without saying. */
static void changed_parts(Prompt *prompt, const Circuit *circuit, const Setup *from, const Setup *to, bool fitted) {
    uint32_t *parts = NULL;
    size_t count = 0;
    for (uint32_t part = 0; part < circuit->part_count; part++) {
        const bool named = !circuit->parts[part].external || is_moved_by_name(from, part) || is_moved_by_name(to, part);
        if (named && !circuit->parts[part].hidden && setup_is_fitted(to, circuit, part) == fitted &&
            setup_is_fitted(from, circuit, part) != fitted) {
            *APPEND(parts, count) = part;
        }
    }
    prompt_fit(prompt, parts, count, fitted);
    free(parts);
}

static bool is_at(const Setup *setup, const Circuit *circuit, uint32_t part, double position) {
    return fabs(setup_position(setup, circuit, part) - position) <= 1e-6;
}

static bool is_unturned(const Setup *setup, const Circuit *circuit, uint32_t part) {
    Setup unturned = *setup;
    unturned.turn_count = 0;
    return is_at(&unturned, circuit, part, setup_position(setup, circuit, part));
}

/* The owner's own setting is not the board file's, so it is marked before the first turn, and returned to. */
static void turn(Prompt *prompt, const Setup *from, const Setup *to, uint32_t part) {
    const Circuit *circuit = prompt->board->circuit;
    const double position = setup_position(to, circuit, part);
    if (is_at(from, circuit, part, position)) {
        return;
    }
    const bool was_unturned = is_unturned(from, circuit, part);
    const bool ends_unturned = is_unturned(to, circuit, part);
    if (ends_unturned && !was_unturned) {
        add_on_part(prompt, PROMPT_TURN_BACK, part);
        return;
    }
    if (was_unturned && ends_unturned) {
        add_on_part(prompt, PROMPT_TRIM, part)->percent = position * 100;
        return;
    }
    if (was_unturned) {
        add_on_part(prompt, PROMPT_MARK, part);
    }
    add_on_part(prompt, PROMPT_TURN, part)->percent = position * 100;
}

static void move_aid(Prompt *prompt, const Setup *setup, const Setup *other, bool on) {
    if (setup->aid != AID_NONE && setup->aid != other->aid) {
        PromptItem *item = add(prompt, PROMPT_AID);
        set_parts(prompt, item, &setup->aid_part, setup->aid != AID_HOST);
        item->aid = setup->aid;
        item->on = on;
    }
}

void prompt_arrange(Prompt *prompt, const Setup *from, const Setup *to) {
    const Circuit *circuit = prompt->board->circuit;
    move_aid(prompt, from, to, false);
    own_wires(prompt, from, to, false, false);
    own_wires(prompt, to, from, true, false);
    for (uint32_t i = 0; i < circuit->option_count; i++) {
        if (from->options[i] != to->options[i]) {
            PromptItem *item = add(prompt, PROMPT_SET);
            item->option = i;
            item->value = to->options[i];
        }
    }
    changed_parts(prompt, circuit, from, to, false);
    changed_parts(prompt, circuit, from, to, true);
    own_wires(prompt, from, to, true, true);
    own_wires(prompt, to, from, false, true);
    for (uint32_t part = 0; part < circuit->part_count; part++) {
        const PartKind kind = circuit->parts[part].type->kind;
        if (kind != PART_TRIMPOT && kind != PART_TRIMMER) {
            continue;
        }
        turn(prompt, from, to, part);
    }
    move_aid(prompt, to, from, true);
}

bool prompt_need_power_off(const Circuit *circuit, const Setup *from, const Setup *to) {
    size_t moves = from->aid != to->aid;
    for (int cut = 0; cut < 2; cut++) {
        moves += own_wires(NULL, from, to, cut, false) + own_wires(NULL, to, from, cut, false);
    }
    for (uint32_t i = 0; i < circuit->option_count; i++) {
        moves += from->options[i] != to->options[i] &&
                 (!circuit->options[i].live || prompt_is_plugging(circuit->options[i].help));
    }
    /* A switch that brings or takes away a device stands for its plug. */
    for (uint32_t part = 0; part < circuit->part_count; part++) {
        moves +=
            !circuit->parts[part].hidden && setup_is_fitted(from, circuit, part) != setup_is_fitted(to, circuit, part);
    }
    return moves > 0;
}

static bool has_word(const char *text, const char *words) {
    while (text && *text) {
        size_t length = 0;
        while (isalpha((unsigned char)text[length])) {
            length++;
        }
        char word[WORD_MAX];
        snprintf(word, sizeof word, "%.*s", (int)length, text);
        if (words_find(words, word) != NONE) {
            return true;
        }
        text += length ? length : 1;
    }
    return false;
}

/* Probes are connected to a live board all the time, and disks and tapes inserted. */
bool prompt_is_plugging(const char *text) {
    return has_word(text, "plug unplug replug reseat") ||
           (has_word(text, "connect disconnect reconnect attach detach") &&
            !has_word(text, "scope oscilloscope meter multimeter voltmeter probe counter")) ||
           (has_word(text, "insert remove pull push fit swap replace") &&
            has_word(text, "cable cables connector connectors card cards socket sockets chip chips"));
}

static void pull(Prompt *prompt, Point point, bool high, double ohms) {
    PromptItem *item = add_at_point(prompt, PROMPT_PULL, point);
    item->high = high;
    item->ohms = ohms;
}

void prompt_tie(Prompt *prompt, Point point, Drive drive) {
    if (drive == DRIVE_OFF || drive == DRIVE_LOW) {
        add_at_point(prompt, drive == DRIVE_OFF ? PROMPT_UNTIE : PROMPT_TIE, point);
    } else {
        pull(prompt, point, drive != DRIVE_PULL_LOW, SERIES_OHMS);
    }
}

void prompt_load(Prompt *prompt, Point point, double ohms) {
    pull(prompt, point, false, ohms);
}

void prompt_feed(Prompt *prompt, Point point, double hertz, bool through_1k) {
    PromptItem *item = add_at_point(prompt, PROMPT_FEED, point);
    item->hertz = hertz;
    item->ohms = through_1k ? SERIES_OHMS : 0;
}

void prompt_adjust(Prompt *prompt, uint32_t part, const Request *request) {
    PromptItem *item = add_at_point(prompt, PROMPT_ADJUST, request->points[0]);
    set_parts(prompt, item, &part, 1);
    set_request(prompt, item, request);
}

void prompt_reset(Prompt *prompt) {
    add(prompt, PROMPT_RESET);
}

void prompt_operate(Prompt *prompt, const Request *request) {
    PromptItem *item = add_on_part(prompt, PROMPT_OPERATE, request->part);
    item->action = keep_text(prompt, request->operation.action);
    set_bytes(prompt, item, request->operation.text, request->operation.length);
}

void prompt_key_in(Prompt *prompt, uint32_t panel, uint8_t switches, uint32_t address, const uint8_t *bytes,
                   size_t count) {
    PromptItem *item = add_on_part(prompt, PROMPT_KEY_IN, panel);
    item->switches = switches;
    item->address = address;
    set_bytes(prompt, item, bytes, count);
}

void prompt_examine(Prompt *prompt, uint32_t panel, uint8_t switches, uint32_t address, size_t count) {
    PromptItem *item = add_on_part(prompt, PROMPT_EXAMINE, panel);
    item->switches = switches;
    item->address = address;
    item->address_count = count;
}

void prompt_type(Prompt *prompt, const char *text, size_t length) {
    set_bytes(prompt, add(prompt, PROMPT_TYPE), text, length);
}

void prompt_arm(Prompt *prompt, const Request *request) {
    for (uint32_t i = 0; i < request->point_count; i++) {
        add_at_point(prompt, PROMPT_ARM, request->points[i]);
    }
}

void prompt_work(Prompt *prompt, const Handwork *work) {
    switch (work->kind) {
    case HANDWORK_REPLACE: add_on_part(prompt, PROMPT_REPLACE, work->a); break;
    case HANDWORK_RESOLDER: add_at_point(prompt, PROMPT_RESOLDER, work->a); break;
    case HANDWORK_CLEAR: add_at_point(prompt, PROMPT_CLEAR, work->a); break;
    case HANDWORK_EXCHANGE:
        set_parts(prompt, add(prompt, PROMPT_EXCHANGE), (const uint32_t[]){work->a, work->b}, work->b == NONE ? 1 : 2);
        break;
    case HANDWORK_PRESS:
        set_parts(prompt, add(prompt, work->a == NONE ? PROMPT_LET_GO : PROMPT_PRESS), &work->a, work->a != NONE);
        break;
    }
}

void prompt_instruct(Prompt *prompt, const char *text) {
    add(prompt, PROMPT_INSTRUCTION)->text = keep_text(prompt, text);
}

void prompt_note(Prompt *prompt, const char *format, ...) {
    char text[NOTE_MAX_BYTES];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    add(prompt, PROMPT_NOTE)->text = keep_text(prompt, text);
}

bool prompt_is_question(const Request *request) {
    return request->quantity == QUANTITY_ANSWER || request->quantity == QUANTITY_CONSOLE ||
           request->quantity == QUANTITY_SERIAL || (request->quantity == QUANTITY_SHOWS && request->awaited_length > 0);
}

static void add_question(Prompt *prompt, const Request *request) {
    if (request->quantity == QUANTITY_ANSWER) {
        add(prompt, PROMPT_ASK)->text = keep_text(prompt, request->question);
        return;
    }
    const bool serial = request->quantity == QUANTITY_SERIAL;
    PromptItem *item = serial ? add_at_point(prompt, PROMPT_ASK_CHARACTER, request->points[0])
                       : request->quantity == QUANTITY_CONSOLE ? add(prompt, PROMPT_ASK_TERMINAL)
                                                               : add_on_part(prompt, PROMPT_ASK_DISPLAY, request->part);
    set_bytes(prompt, item, request->awaited, serial ? 1 : request->awaited_length);
    set_request(prompt, item, request);
}

/* Whatever has no instrument of its own is read as a level, one point at a time. */
static void add_reading(Prompt *prompt, const Request *request, Point point) {
    Request asked = *request;
    size_t count = 1;
    switch (request->quantity) {
    case QUANTITY_VOLTAGE:
    case QUANTITY_FREQUENCY:
    case QUANTITY_PERIOD:
    case QUANTITY_DUTY:
    case QUANTITY_WIDTH: break;
    case QUANTITY_RESISTANCE:
    case QUANTITY_DELAY:
    case QUANTITY_COUNT: count = 2; break;
    case QUANTITY_SIGNATURE: count = 4; break;
    default: asked.quantity = QUANTITY_LEVEL; break;
    }
    asked.points[0] = point;
    asked.limit_text = request->quantity == QUANTITY_BITS && request->point_count > 1 ? NULL : request->limit_text;
    set_request(prompt, add_at_points(prompt, PROMPT_READ, asked.points, count), &asked);
}

static PromptItem *add_at_monitor(Prompt *prompt, PromptKind kind, const Request *request) {
    PromptItem *item = add(prompt, kind);
    set_lead(prompt, item, request->monitor, NULL);
    item->address = request->address;
    item->text = keep_text(prompt, request->keys);
    return item;
}

void prompt_monitor(Prompt *prompt, const Request *request) {
    if (request->action != ACTION_WRITE) {
        set_bytes(prompt, add_at_monitor(prompt, PROMPT_MONITOR_LOOP, request), &(uint8_t){(uint8_t)request->byte},
                  request->action == ACTION_LOOP_WRITE);
        return;
    }
    PromptItem *item = add_at_monitor(prompt, PROMPT_MONITOR_WRITE, request);
    set_bytes(prompt, item, request->data, request->data_length);
    item->address_count =
        request->last_address > request->address ? request->last_address - request->address + 1 : request->data_length;
}

void prompt_stop_loop(Prompt *prompt, const char *monitor) {
    set_lead(prompt, add(prompt, PROMPT_MONITOR_STOP), monitor, NULL);
}

void prompt_with(Prompt *prompt, const char *tool) {
    prompt->items[prompt->count - 1].tool = tool;
}

void prompt_read(Prompt *prompt, const Request *request, Point point) {
    if (prompt_is_question(request)) {
        add_question(prompt, request);
    } else if (request->quantity == QUANTITY_SHOWS) {
        set_request(prompt, add_on_part(prompt, PROMPT_READ_DISPLAY, request->part), request);
    } else if (request->monitor) {
        set_request(prompt, add_at_monitor(prompt, PROMPT_MONITOR_READ, request), request);
    } else if (request->across_joint) {
        set_request(prompt, add_at_point(prompt, PROMPT_READ_JOINT, point), request);
    } else {
        add_reading(prompt, request, point);
    }
}

void prompt_consent(Prompt *prompt, const Point *pins, size_t count) {
    add_at_points(prompt, PROMPT_ASK_CONSENT, pins, count);
}

void prompt_meter(Prompt *prompt, Point pin, double min_volts, double max_volts) {
    PromptItem *item = add_at_point(prompt, PROMPT_ASK_VOLTS, pin);
    item->min_volts = min_volts;
    item->max_volts = max_volts;
}

void prompt_find_rail(Prompt *prompt, uint32_t rail, const Point *pins, size_t count) {
    PromptItem *item = add_at_points(prompt, PROMPT_FIND_RAIL, pins, count);
    set_parts(prompt, item, &prompt->board->circuit->pins[pins[0]].part, 1);
    item->rail = rail;
}
