#include "probes/prompt/words.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "emu/circuit/catalog.h"

enum { LINE_MAX_BYTES = 1024, WIRES_FOR_A_LIST = 3 };

typedef struct {
    const Circuit *circuit;
    char *text;
    const PromptItem *before; /* The item that was worded last, or NULL. */
} Wording;

static void append(Wording *out, const char *separator, const char *format, va_list arguments) {
    char words[LINE_MAX_BYTES];
    vsnprintf(words, sizeof words, format, arguments);
    char *text = out->text ? mem_printf("%s%s%s", out->text, separator, words) : mem_string(words);
    free(out->text);
    out->text = text;
}

/* Starts a line. */
PRINTF_LIKE(2, 3) static void line(Wording *out, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    append(out, "\n", format, arguments);
    va_end(arguments);
}

/* Goes on with it. */
PRINTF_LIKE(2, 3) static void more(Wording *out, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    append(out, "", format, arguments);
    va_end(arguments);
}

static void quote(Wording *out, const PromptItem *item) {
    more(out, "\"");
    for (size_t i = 0; i < item->byte_count; i++) {
        const uint8_t byte = item->bytes[i];
        if (byte == '\r' || byte == '\n') {
            more(out, "\\%c", byte == '\r' ? 'r' : 'n');
        } else if (byte < ' ' || byte > '~') {
            more(out, "\\x%02X", byte);
        } else {
            more(out, "%s%c", byte == '"' || byte == '\\' ? "\\" : "", byte);
        }
    }
    more(out, "\"");
}

static const char *place(const Wording *out, const PromptItem *item, size_t index) {
    return prompt_point_name(out->circuit, item, index);
}

static void list_places(Wording *out, const PromptItem *item) {
    for (size_t i = 0; i < item->point_count; i++) {
        more(out, "%s %s", i ? "," : "", place(out, item, i));
    }
}

static const Part *part_of(const Wording *out, const PromptItem *item) {
    return &out->circuit->parts[item->parts[0]];
}

/* Ends a sentence with what helps to find the point. `tool` may be NULL. */
static void remark(Wording *out, Point point, const char *tool) {
    const Circuit *circuit = out->circuit;
    const Point at = prompt_place(circuit, point);
    more(out, " (%s%s", tool ? tool : "", tool ? "; " : "");
    if (point_is_net(at)) {
        const uint32_t pin = circuit_point_pin(circuit, at);
        const bool guessed = pin != NONE && circuit->pins[pin].inferred && !circuit->pins[pin].owner;
        more(out, "for instance at %s%s).", pin == NONE ? "the supply" : circuit->pins[pin].label,
             guessed ? ", inferred" : "");
        return;
    }
    const Pin *pin = &circuit->pins[at];
    const Part *part = &circuit->parts[pin->part];
    if (part->type->kind == PART_CHIP || part->type->kind == PART_CPU) {
        more(out, "%s of the %s, ", pin->name, part->marking ? part->marking : part->type->name);
    }
    if (pin->net == NONE) {
        more(out, "on no net).");
    } else {
        more(out, "net %s%s).", circuit->nets[pin->net].name,
             pin->owner      ? ", by the owner's word"
             : pin->inferred ? ", inferred"
                             : "");
    }
}

/* Ends a sentence with a board file's help, which may be NULL. */
static void end_with_help(Wording *out, const char *help) {
    if (help && help[0]) {
        more(out, " (%s)", help);
    }
    more(out, ".");
}

static void move_parts(Wording *out, const PromptItem *item) {
    line(out, "%s", item->kind == PROMPT_FIT ? "Fit" : "Remove");
    for (size_t i = 0; i < item->part_count; i++) {
        more(out, "%s %s", i ? "," : "", out->circuit->parts[item->parts[i]].ref);
    }
    const Part *first = part_of(out, item);
    if (item->part_count == 1) {
        more(out, " (%s)", first->marking ? first->marking : first->type->name);
    }
    more(out, ".");
}

static void move_link(Wording *out, const PromptItem *item) {
    const bool link = item->kind == PROMPT_LINK;
    const bool guessed =
        circuit_point_inferred(out->circuit, item->points[0]) || circuit_point_inferred(out->circuit, item->points[1]);
    line(out, "%s %s %s %s%s.", link ? "Link" : "Unlink", place(out, item, 0), link ? "to" : "from",
         place(out, item, 1), guessed ? " (inferred: check it against your schematic first)" : "");
}

static void set_option(Wording *out, const PromptItem *item) {
    const Option *option = &out->circuit->options[item->option];
    line(out, "Set %s to %s", option->name, option->values[item->value]);
    end_with_help(out, option->help);
}

static void resistor(Wording *out, double ohms) {
    more(out, " through %.*g%s", PROMPT_OHMS_DIGITS, ohms < 1000 ? ohms : ohms / 1000, ohms < 1000 ? "R" : "k");
}

static void feed(Wording *out, const PromptItem *item) {
    line(out, "Feed %s with a TTL square wave of %.*g Hz", place(out, item, 0), PROMPT_HERTZ_DIGITS, item->hertz);
    if (item->ohms > 0) {
        resistor(out, item->ohms);
    }
    more(out, ".");
}

static void operate(Wording *out, const PromptItem *item) {
    line(out, "Operate %s: %s", part_of(out, item)->ref, item->action);
    if (item->byte_count > 0) {
        more(out, " ");
        quote(out, item);
    }
    const bool again = out->before && out->before->kind == PROMPT_OPERATE && out->before->parts[0] == item->parts[0];
    end_with_help(out, again ? NULL : part_of(out, item)->note);
}

static void key_in(Wording *out, const PromptItem *item) {
    line(out, "Key into %s from $%02X:", part_of(out, item)->ref, item->switches);
    for (size_t i = 0; i < item->byte_count; i++) {
        more(out, " %02X", item->bytes[i]);
    }
    more(out, " (at $%04X).", item->address);
}

static void examine(Wording *out, const PromptItem *item) {
    line(out, "Examine %s from $%02X to $%02zX (at $%04X; halt, and set each on the address switches).",
         part_of(out, item)->ref, item->switches, item->switches + item->address_count - 1, item->address);
    line(out, "Answer with %s.",
         item->address_count == 1 ? "the display in hexadecimal, such as 5A"
                                  : "each display in hexadecimal, such as 5A 00 FF");
}

/* One character, spelt out as the levels of its bits. */
static void character_question(Wording *out, const PromptItem *item) {
    const Request *request = &item->request;
    const Frame frame = request->frame;
    const uint8_t byte = item->bytes[0];
    const char mark = request->mark_high ? 'H' : 'L';
    const char space = request->mark_high ? 'L' : 'H';
    line(out, "Does the scope on %s show ", place(out, item, 0));
    quote(out, item);
    more(out, " at %.*g baud, %u%c%u, with a mark %s (bits of %.4g us: %c ", PROMPT_BAUD_DIGITS, request->baud,
         frame.data_bits, frame.parity, frame.stop_bits, request->mark_high ? "high" : "low", 1e6 / request->baud,
         space);
    for (uint32_t bit = 0; bit < frame.data_bits; bit++) {
        more(out, "%c", (uint32_t)byte >> bit & 1U ? mark : space);
    }
    if (frame.parity != 'N') {
        more(out, " %c", frame_parity(frame, byte) ? mark : space);
    }
    more(out, ", then %c)?", mark);
}

static const char *edge(bool rising) {
    return rising ? "rising" : "falling";
}

/* Gives what to answer with. */
static const char *point_reading(Wording *out, const PromptItem *item) {
    const Request *request = &item->request;
    const char *at = place(out, item, 0);
    const Point point = item->points[0];
    switch (request->quantity) {
    case QUANTITY_VOLTAGE:
        line(out, "Read the voltage at %s", at);
        remark(out, point, "meter");
        return "volts, such as 4.9";
    case QUANTITY_RESISTANCE:
        line(out, "Read the resistance between %s and %s (meter; the board is off).", at, place(out, item, 1));
        return "ohms, such as 4k7, or open";
    case QUANTITY_FREQUENCY:
        line(out, "Read the frequency at %s", at);
        remark(out, point, "counter or scope");
        return "hertz, such as 153.8k, or none";
    case QUANTITY_PERIOD:
        line(out, "Read the period at %s", at);
        remark(out, point, "counter or scope");
        return "a time, such as 20ms, or none";
    case QUANTITY_WIDTH:
        line(out, "Read the width of the %s pulse at %s", request->pulse_high ? "high" : "low", at);
        remark(out, point, "scope");
        return "a time, such as 250ns, or none";
    case QUANTITY_DUTY:
        line(out, "Read the share of the time for which %s is %s", at, request->pulse_high ? "high" : "low");
        remark(out, point, "scope");
        return "a percentage, such as 72, or none";
    case QUANTITY_DELAY:
        line(out, "Read the delay from %s %s to %s %s (scope).", edge(request->rising[0]), at, edge(request->rising[1]),
             place(out, item, 1));
        return "a time, such as 70ns, or none";
    case QUANTITY_COUNT:
        if (request->longest_cycle) {
            line(out, "Read the count of %s in the longest cycle of %s over %.*gms or more (scope).", at,
                 place(out, item, 1), PROMPT_WINDOW_DIGITS, 1e3 * time_to_seconds(request->window));
            return "a number, or none";
        }
        line(out, "Read the count of %s in one cycle of %s (scope, or a counter's ratio).", at, place(out, item, 1));
        return "a number, or none";
    case QUANTITY_SIGNATURE:
        line(out, "Read the signature at %s with clock %s %s start %s %s stop %s %s (signature analyser).", at,
             place(out, item, 1), edge(request->rising[1]), place(out, item, 2), edge(request->rising[2]),
             place(out, item, 3), edge(request->rising[3]));
        return "its four characters, or none";
    default:
        line(out, "Read the level at %s", at);
        remark(out, point, item->tool && strcmp(item->tool, "logic") != 0 ? item->tool : "logic probe");
        if (request->window > PROMPT_PATIENCE) {
            line(out, "Watch it for %.*g s or more.", PROMPT_WINDOW_DIGITS, time_to_seconds(request->window));
        }
        return item->tool && strcmp(item->tool, "meter") == 0
                   ? "volts, such as 3.4; or h or l"
                   : "high, low, floating or pulsing (h, l, z, p), or a meter's volts";
    }
}

static void end_reading(Wording *out, const PromptItem *item, const char *answer) {
    const char *limit = item->request.limit_text;
    if (limit && limit[0]) {
        line(out, "Expect %s.", strcmp(limit, "driven") == 0 ? "high, low or pulsing, but not floating" : limit);
    }
    line(out, "Answer with %s.", answer);
}

static void own_question(Wording *out, const char *text) {
    const size_t length = strlen(text);
    line(out, "%s%s", text, length > 0 && text[length - 1] == '?' ? "" : " Is that so?");
}

static void consent(Wording *out, const PromptItem *item) {
    line(out, "Note: the manual does not state this wiring, so check it against your schematic:");
    for (size_t i = 0; i < item->point_count; i++) {
        const uint32_t net = circuit_point_net(out->circuit, item->points[i]);
        more(out, "%s %s on %s", i ? "," : "", place(out, item, i),
             net == NONE ? "no net" : out->circuit->nets[net].name);
    }
    more(out, ".");
    line(out, "May the bench drive");
    list_places(out, item);
    more(out, "?");
}

static void replace(Wording *out, const Part *part) {
    if (part->type->kind == PART_TRIMPOT || part->type->kind == PART_TRIMMER) {
        line(out, "Trim %s again, or replace it if it will not trim.", part->ref);
    } else {
        line(out, "Replace %s (%s; mind which way round it goes).", part->ref,
             part->marking ? part->marking : part->type->name);
    }
}

static void exchange(Wording *out, const PromptItem *item) {
    const char *ref = part_of(out, item)->ref;
    if (item->part_count == 2) {
        line(out, "Exchange %s with %s (skip this if either is soldered in).", ref,
             out->circuit->parts[item->parts[1]].ref);
    } else {
        line(out, "Exchange %s with the spare (skip this if it is soldered in, or you have none).", ref);
    }
}

static void move_aid(Wording *out, const PromptItem *item) {
    if (item->aid == AID_HOST) {
        line(out, "%s",
             item->on ? "Plug the board into its host computer, which must run a monitor that does not use the board."
                      : "Take the board out of its host computer, and give it the bench's supplies.");
        return;
    }
    const char *ref = part_of(out, item)->ref;
    if (item->aid == AID_NOP_SOCKET) {
        line(out,
             item->on ? "Put the NOP socket between %s and its own socket." : "Take the NOP socket out from under %s.",
             ref);
    } else {
        line(out,
             item->on ? "Put the diagnostic EPROM in place of %s." : "Take the diagnostic EPROM out, and put %s back.",
             ref);
    }
}

static void list_bytes(Wording *out, const PromptItem *item) {
    for (size_t i = 0; i < item->byte_count; i++) {
        more(out, " $%02X", item->bytes[i]);
    }
}

static void monitor_write(Wording *out, const PromptItem *item) {
    if (!out->before || out->before->kind != PROMPT_MONITOR_WRITE) {
        line(out, "At %s, write in turn:", item->instrument);
    }
    line(out, " ");
    list_bytes(out, item);
    if (item->address_count > item->byte_count) {
        more(out, " all through $%04X to $%04zX", item->address, item->address + item->address_count - 1);
    } else {
        more(out, " %s $%04X", item->byte_count > 1 ? "from" : "to", item->address);
    }
    if (item->text) {
        more(out, " (type %s)", item->text);
    }
    more(out, ".");
}

static void monitor_loop(Wording *out, const PromptItem *item) {
    line(out, "At %s, run a loop that %s", item->instrument, item->byte_count ? "writes" : "reads");
    list_bytes(out, item);
    more(out, "%s $%04X (put %s anywhere in the host's own RAM, and go there).", item->byte_count ? " to" : "",
         item->address, item->text);
}

static void monitor_read(Wording *out, const PromptItem *item) {
    line(out, "At %s, examine $%04X", item->instrument, item->address);
    if (item->text) {
        more(out, " (type %s)", item->text);
    }
    more(out, ".");
    end_reading(out, item, "the byte in hexadecimal, such as 5A; or none");
}

static bool is_wire(const Wording *out, const PromptItem *item) {
    return (item->kind == PROMPT_TIE || item->kind == PROMPT_PULL || item->kind == PROMPT_UNTIE) &&
           !point_is_net(prompt_place(out->circuit, item->points[0]));
}

/* How many items from this one on do the same to pins of one part. */
static size_t like_wires(const Wording *out, const PromptItem *item, size_t left) {
    size_t count = 0;
    while (count < left && is_wire(out, &item[count]) && item[count].kind == item->kind &&
           item[count].high == item->high && item[count].ohms == item->ohms &&
           out->circuit->pins[prompt_place(out->circuit, item[count].points[0])].part ==
               out->circuit->pins[prompt_place(out->circuit, item->points[0])].part) {
        count++;
    }
    return count;
}

static int compare_places(const void *a, const void *b) {
    return (*(const Point *)a > *(const Point *)b) - (*(const Point *)a < *(const Point *)b);
}

static void word_wires(Wording *out, const PromptItem *item, size_t count) {
    const Pin *pins = out->circuit->pins;
    const char *ref = out->circuit->parts[pins[prompt_place(out->circuit, item->points[0])].part].ref;
    bool guessed = false;
    line(out, "%s %s pins", item->kind == PROMPT_TIE ? "Tie" : item->kind == PROMPT_PULL ? "Pull" : "Untie", ref);
    Point *places = mem_zeroed(count, sizeof *places);
    for (size_t i = 0; i < count; i++) {
        places[i] = prompt_place(out->circuit, item[i].points[0]);
    }
    qsort(places, count, sizeof *places, compare_places);
    for (size_t i = 0; i < count; i++) {
        const Pin *pin = &pins[places[i]];
        more(out, "%s %s", i == 0 ? "" : i + 1 < count ? "," : " and", pin->label + strlen(ref) + 1);
        guessed |= pin->inferred && !pin->owner;
    }
    free(places);
    if (item->kind != PROMPT_UNTIE) {
        more(out, " to %s", item->high ? "VCC" : "GND");
    }
    if (item->kind == PROMPT_PULL) {
        resistor(out, item->ohms);
        more(out, " each");
    }
    more(out, "%s.", guessed && item->kind != PROMPT_UNTIE ? " (inferred)" : "");
}

static void word_item(Wording *out, const PromptItem *item) {
    switch (item->kind) {
    case PROMPT_POWER: line(out, "Switch the board %s.", item->on ? "on" : "off"); break;
    case PROMPT_CLIP:
        line(out, "Put the %s's %s on %s", item->instrument, item->lead, place(out, item, 0));
        remark(out, item->points[0], NULL);
        break;
    case PROMPT_CLIP_AT_WIRE:
        line(out, "Put the %s's %s where its %s wire meets the board.", item->instrument, item->lead, item->signal);
        break;
    case PROMPT_UNCLIP: line(out, "Take the %s's %s off %s.", item->instrument, item->lead, place(out, item, 0)); break;
    case PROMPT_FIT:
    case PROMPT_REMOVE: move_parts(out, item); break;
    case PROMPT_LINK:
    case PROMPT_UNLINK: move_link(out, item); break;
    case PROMPT_SET: set_option(out, item); break;
    case PROMPT_MARK: line(out, "Mark where %s stands.", part_of(out, item)->ref); break;
    case PROMPT_TURN:
        line(out, "Turn %s to %.*g%% (of its travel from the pin 1 end).", part_of(out, item)->ref, PROMPT_TURN_DIGITS,
             item->percent);
        break;
    case PROMPT_TURN_BACK: line(out, "Turn %s back to its mark.", part_of(out, item)->ref); break;
    case PROMPT_TRIM:
        line(out,
             "Trim %s to suit (mark where it stands first; ours goes to %.*g%% of its travel, and yours may differ).",
             part_of(out, item)->ref, PROMPT_TRIM_DIGITS, item->percent);
        break;
    case PROMPT_ADJUST:
        line(out, "Adjust %s until the %s at %s is %s (turn it a little either way to find the direction).",
             part_of(out, item)->ref, request_noun(&item->request), place(out, item, 0),
             item->request.limit_text ? item->request.limit_text : "right");
        break;
    case PROMPT_TIE:
        line(out, "Tie %s to GND", place(out, item, 0));
        remark(out, item->points[0], NULL);
        break;
    case PROMPT_PULL:
        line(out, "Pull %s to %s", place(out, item, 0), item->high ? "VCC" : "GND");
        resistor(out, item->ohms);
        remark(out, item->points[0], NULL);
        break;
    case PROMPT_UNTIE: line(out, "Untie %s.", place(out, item, 0)); break;
    case PROMPT_FEED: feed(out, item); break;
    case PROMPT_RESET: line(out, "Reset the board."); break;
    case PROMPT_OPERATE: operate(out, item); break;
    case PROMPT_KEY_IN: key_in(out, item); break;
    case PROMPT_TYPE:
        line(out, "Type ");
        quote(out, item);
        more(out, " at the terminal.");
        break;
    case PROMPT_ARM:
        line(out, "Arm the scope on %s", place(out, item, 0));
        remark(out, item->points[0], "the pulse may come only once");
        break;
    case PROMPT_FIND_RAIL:
        line(out, "Find %s on %s with the meter (inferred:", out->circuit->nets[item->rail].name,
             part_of(out, item)->ref);
        list_places(out, item);
        more(out, "; %s).", item->rail == NET_GND ? "buzz it to a chip's ground pin" : "keep wires off it");
        break;
    case PROMPT_REPLACE: replace(out, part_of(out, item)); break;
    case PROMPT_RESOLDER:
        line(out, "Remake the joint at %s (look for a bent leg, a tired socket or a dry joint).", place(out, item, 0));
        break;
    case PROMPT_CLEAR:
        line(out, "Go over the track at %s, and mend it (look for a short, a break, a crossed wire or a bad supply).",
             place(out, item, 0));
        break;
    case PROMPT_EXCHANGE: exchange(out, item); break;
    case PROMPT_PRESS:
        line(out, "Press on %s and hold it (or flex the board there, or chill it with freeze spray).",
             part_of(out, item)->ref);
        break;
    case PROMPT_AID: move_aid(out, item); break;
    case PROMPT_MONITOR_WRITE: monitor_write(out, item); break;
    case PROMPT_MONITOR_LOOP: monitor_loop(out, item); break;
    case PROMPT_MONITOR_STOP:
        line(out, "Reset the computer to end the loop, and go back to %s.", item->instrument);
        break;
    case PROMPT_MONITOR_READ: monitor_read(out, item); break;
    case PROMPT_LET_GO: line(out, "Let go."); break;
    case PROMPT_READ_JOINT:
        line(out,
             "Read the resistance from the top of the leg of %s to its own pad, under the board (meter; the board is "
             "off).",
             place(out, item, 0));
        end_reading(out, item, "ohms, such as 0.2, or open");
        break;
    case PROMPT_INSTRUCTION: line(out, "%s", item->text); break;
    case PROMPT_NOTE:
        line(out, "Note: ");
        more(out, "%s", item->text);
        break;
    case PROMPT_READ: end_reading(out, item, point_reading(out, item)); break;
    case PROMPT_READ_DISPLAY:
        line(out, "Read the %s of %s", item->request.readout, part_of(out, item)->ref);
        end_with_help(out, part_of(out, item)->note);
        end_reading(out, item, "a number, such as $55 or %01010101");
        break;
    case PROMPT_EXAMINE: examine(out, item); break;
    case PROMPT_ASK: own_question(out, item->text); break;
    case PROMPT_ASK_CHARACTER: character_question(out, item); break;
    case PROMPT_ASK_TERMINAL:
        line(out, "Does the terminal show ");
        quote(out, item);
        more(out, "?");
        break;
    case PROMPT_ASK_DISPLAY:
        line(out, "Does the %s of %s show ", item->request.readout, part_of(out, item)->ref);
        quote(out, item);
        more(out, "?");
        break;
    case PROMPT_ASK_VOLTS:
        line(out,
             "Does the meter show %s within %.*g to %.*g V (say no as well if it leads to an RS-232 or current-loop "
             "line, which may float at 0 V)?",
             place(out, item, 0), PROMPT_VOLTS_DIGITS, item->min_volts, PROMPT_VOLTS_DIGITS, item->max_volts);
        break;
    case PROMPT_ASK_CONSENT: consent(out, item); break;
    case PROMPT_KIND_COUNT: break;
    }
}

char *prompt_words(const Prompt *prompt) {
    Wording out = {.circuit = prompt->board->circuit};
    for (size_t i = 0; i < prompt->count; i++) {
        const size_t wires = like_wires(&out, &prompt->items[i], prompt->count - i);
        if (wires >= WIRES_FOR_A_LIST) {
            word_wires(&out, &prompt->items[i], wires);
            i += wires - 1;
        } else {
            word_item(&out, &prompt->items[i]);
        }
        out.before = &prompt->items[i];
    }
    return out.text;
}
