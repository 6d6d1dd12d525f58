#include "probes/prompt/json.h"

#include <stdio.h>
#include <stdlib.h>

enum { FORMAT = 1 };

static const char *const KIND_NAMES[PROMPT_KIND_COUNT] = {
    [PROMPT_POWER] = "power",
    [PROMPT_CLIP] = "clip",
    [PROMPT_CLIP_AT_WIRE] = "clip_at_wire",
    [PROMPT_UNCLIP] = "unclip",
    [PROMPT_FIT] = "fit",
    [PROMPT_REMOVE] = "remove",
    [PROMPT_LINK] = "link",
    [PROMPT_UNLINK] = "unlink",
    [PROMPT_SET] = "set",
    [PROMPT_MARK] = "mark",
    [PROMPT_TURN] = "turn",
    [PROMPT_TURN_BACK] = "turn_back",
    [PROMPT_TRIM] = "trim",
    [PROMPT_ADJUST] = "adjust",
    [PROMPT_TIE] = "tie",
    [PROMPT_PULL] = "pull",
    [PROMPT_UNTIE] = "untie",
    [PROMPT_FEED] = "feed",
    [PROMPT_RESET] = "reset",
    [PROMPT_OPERATE] = "operate",
    [PROMPT_KEY_IN] = "key_in",
    [PROMPT_TYPE] = "type",
    [PROMPT_ARM] = "arm",
    [PROMPT_FIND_RAIL] = "find_rail",
    [PROMPT_REPLACE] = "replace",
    [PROMPT_RESOLDER] = "resolder",
    [PROMPT_CLEAR] = "clear",
    [PROMPT_EXCHANGE] = "exchange",
    [PROMPT_PRESS] = "press",
    [PROMPT_LET_GO] = "let_go",
    [PROMPT_AID] = "aid",
    [PROMPT_MONITOR_WRITE] = "monitor_write",
    [PROMPT_MONITOR_LOOP] = "monitor_loop",
    [PROMPT_MONITOR_STOP] = "monitor_stop",
    [PROMPT_MONITOR_READ] = "monitor_read",
    [PROMPT_READ_JOINT] = "read_joint",
    [PROMPT_INSTRUCTION] = "instruction",
    [PROMPT_NOTE] = "note",
    [PROMPT_READ] = "read",
    [PROMPT_READ_DISPLAY] = "read_display",
    [PROMPT_EXAMINE] = "examine",
    [PROMPT_ASK] = "ask",
    [PROMPT_ASK_CHARACTER] = "ask_character",
    [PROMPT_ASK_TERMINAL] = "ask_terminal",
    [PROMPT_ASK_DISPLAY] = "ask_display",
    [PROMPT_ASK_VOLTS] = "ask_volts",
    [PROMPT_ASK_CONSENT] = "ask_consent",
};

/* JSON must be UTF-8, and a sequence's text need not be. */
static void set_text(json_t *object, const char *key, const char *text) {
    json_t *string = json_string(text);
    if (!string) {
        char *ascii = mem_string(text);
        for (unsigned char *c = (unsigned char *)ascii; *c; c++) {
            *c = *c > '~' ? '?' : *c;
        }
        string = json_string(ascii);
        free(ascii);
    }
    json_object_set_new(object, key, string);
}

static void set_figure(json_t *object, const char *key, double value, int digits) {
    char shown[32];
    snprintf(shown, sizeof shown, "%.*g", digits, value);
    json_object_set_new(object, key, json_real(strtod(shown, NULL)));
}

static void set_integer(json_t *object, const char *key, size_t value) {
    json_object_set_new(object, key, json_integer((json_int_t)value));
}

static void set_flag(json_t *object, const char *key, bool value) {
    json_object_set_new(object, key, json_boolean(value));
}

static void append_to(json_t *object, const char *key, json_t *value) {
    if (!json_object_get(object, key)) {
        json_object_set_new(object, key, json_array());
    }
    json_array_append_new(json_object_get(object, key), value);
}

static void set_limit(json_t *object, const Request *request) {
    if (request->limit_text && request->limit_text[0]) {
        set_text(object, "expect", request->limit_text);
    }
}

static void set_reading(json_t *object, const PromptItem *item) {
    const Request *request = &item->request;
    set_text(object, "quantity", quantity_name(request->quantity));
    if (item->tool) {
        set_text(object, "with", item->tool);
    }
    if (request->quantity == QUANTITY_LEVEL && request->window > PROMPT_PATIENCE) {
        set_figure(object, "watch_for_seconds", time_to_seconds(request->window), PROMPT_WINDOW_DIGITS);
    }
    if (request->quantity == QUANTITY_WIDTH || request->quantity == QUANTITY_DUTY) {
        set_flag(object, "high", request->pulse_high);
    }
    if (request->quantity == QUANTITY_COUNT && request->longest_cycle) {
        set_figure(object, "longest_cycle_in_seconds", time_to_seconds(request->window), PROMPT_WINDOW_DIGITS);
    }
    if (request->quantity == QUANTITY_DELAY || request->quantity == QUANTITY_SIGNATURE) {
        for (size_t i = 0; i < item->point_count; i++) {
            const bool has_edge = i > 0 || request->quantity == QUANTITY_DELAY;
            append_to(object, "rising", has_edge ? json_boolean(request->rising[i]) : json_null());
        }
    }
    set_limit(object, request);
}

static void set_serial_line(json_t *object, const Request *request) {
    char frame[16];
    snprintf(frame, sizeof frame, "%u%c%u", request->frame.data_bits, request->frame.parity, request->frame.stop_bits);
    set_figure(object, "baud", request->baud, PROMPT_BAUD_DIGITS);
    set_text(object, "frame", frame);
    set_flag(object, "mark_high", request->mark_high);
}

static void set_details(json_t *object, const Circuit *circuit, const PromptItem *item) {
    switch (item->kind) {
    case PROMPT_POWER: set_flag(object, "on", item->on); break;
    case PROMPT_CLIP:
    case PROMPT_CLIP_AT_WIRE:
    case PROMPT_UNCLIP:
        set_text(object, "instrument", item->instrument);
        set_text(object, "lead", item->lead);
        if (item->signal) {
            set_text(object, "signal", item->signal);
        }
        break;
    case PROMPT_SET:
        set_text(object, "option", circuit->options[item->option].name);
        set_text(object, "value", circuit->options[item->option].values[item->value]);
        break;
    case PROMPT_TURN: set_figure(object, "percent", item->percent, PROMPT_TURN_DIGITS); break;
    case PROMPT_TRIM: set_figure(object, "percent", item->percent, PROMPT_TRIM_DIGITS); break;
    case PROMPT_ADJUST:
        set_text(object, "quantity", request_noun(&item->request));
        set_limit(object, &item->request);
        break;
    case PROMPT_PULL:
        set_flag(object, "high", item->high);
        set_figure(object, "ohms", item->ohms, PROMPT_OHMS_DIGITS);
        break;
    case PROMPT_FEED:
        set_figure(object, "hertz", item->hertz, PROMPT_HERTZ_DIGITS);
        set_figure(object, "ohms", item->ohms, PROMPT_OHMS_DIGITS);
        break;
    case PROMPT_OPERATE: set_text(object, "action", item->action); break;
    case PROMPT_KEY_IN:
    case PROMPT_EXAMINE:
        set_integer(object, "switches", item->switches);
        set_integer(object, "address", item->address);
        if (item->kind == PROMPT_EXAMINE) {
            set_integer(object, "count", item->address_count);
        }
        break;
    case PROMPT_AID:
        set_text(object, "aid", item->aid == AID_NOP_SOCKET ? "nop_socket" : item->aid == AID_HOST ? "host" : "eprom");
        set_flag(object, "on", item->on);
        break;
    case PROMPT_MONITOR_WRITE:
        set_integer(object, "address", item->address);
        set_integer(object, "count", item->address_count);
        break;
    case PROMPT_MONITOR_LOOP: set_integer(object, "address", item->address); break;
    case PROMPT_MONITOR_READ:
        set_integer(object, "address", item->address);
        set_limit(object, &item->request);
        break;
    case PROMPT_FIND_RAIL: set_text(object, "rail", circuit->nets[item->rail].name); break;
    case PROMPT_INSTRUCTION:
    case PROMPT_ASK:
        set_text(object, "text", item->text);
        set_flag(object, "plugging", prompt_is_plugging(item->text));
        break;
    case PROMPT_NOTE: set_text(object, "text", item->text); break;
    case PROMPT_READ: set_reading(object, item); break;
    case PROMPT_READ_DISPLAY:
        set_text(object, "readout", item->request.readout);
        set_limit(object, &item->request);
        break;
    case PROMPT_ASK_CHARACTER: set_serial_line(object, &item->request); break;
    case PROMPT_ASK_DISPLAY: set_text(object, "readout", item->request.readout); break;
    case PROMPT_ASK_VOLTS:
        set_figure(object, "min_volts", item->min_volts, PROMPT_VOLTS_DIGITS);
        set_figure(object, "max_volts", item->max_volts, PROMPT_VOLTS_DIGITS);
        break;
    default: break;
    }
}

static json_t *item_json(const Circuit *circuit, const PromptItem *item) {
    json_t *object = json_object();
    set_text(object, "kind", KIND_NAMES[item->kind]);
    for (size_t i = 0; i < item->point_count; i++) {
        append_to(object, "points", json_string(prompt_point_name(circuit, item, i)));
    }
    for (size_t i = 0; i < item->part_count; i++) {
        append_to(object, "parts", json_string(circuit->parts[item->parts[i]].ref));
    }
    for (size_t i = 0; i < item->byte_count; i++) {
        append_to(object, "bytes", json_integer(item->bytes[i]));
    }
    set_details(object, circuit, item);
    return object;
}

json_t *prompt_json(const Prompt *prompt, const char *answer, const char *words) {
    json_t *json = json_pack("{si ss s[]}", "format", FORMAT, "answer", answer, "items");
    for (size_t i = 0; i < prompt->count; i++) {
        append_to(json, "items", item_json(prompt->board->circuit, &prompt->items[i]));
    }
    set_text(json, "text", words);
    return json;
}
