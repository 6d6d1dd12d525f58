/* How a fault made its symptom: the pins that went wrong between the two, drawn and told. Unlike the expert's walk,
 * this knows the answer. */
#include "src/train/expert.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { SHARERS_LEAST = 3 };

typedef struct {
    Exercise *exercise;
    const Circuit *circuit;
    const Fault *fault;
    const Stretch *stretch;
    bool *visited; /* By pin. */
    Pins pins;     /* From the symptom back to the fault. */
} Trail;

static const Difference *difference_at(const Trail *trail, uint32_t pin) {
    return &trail->stretch->differences[pin];
}

static const Part *part_at(const Trail *trail, uint32_t pin) {
    return &trail->circuit->parts[trail->circuit->pins[pin].part];
}

static bool is_in_wiring(const Trail *trail) {
    return fault_inside_part(trail->circuit, trail->fault) == NONE && trail->fault->kind != FAULT_RAIL;
}

/* The fault's own pin on this track, or NONE. */
static uint32_t fault_on_track(const Trail *trail, const Sim *wiring, uint32_t pin) {
    const Fault *fault = trail->fault;
    const Point ends[] = {fault->a, fault_has_two_points(fault) ? fault->b : fault->a};
    for (size_t i = 0; i < COUNT(ends) && is_in_wiring(trail); i++) {
        const bool tied = sim_class(wiring, pin) == CLASS_RAIL;
        if (tied ? ends[i] == pin || fault->kind != FAULT_OPEN : sim_joined(wiring, ends[i], pin)) {
            return tied ? pin : circuit_point_pin(trail->circuit, ends[i]);
        }
    }
    return NONE;
}

/* The pin of the faulty part, or of its supply or its timing, that makes this output wrong; or NONE. */
static uint32_t fault_behind(const Trail *trail, const Sim *wiring, uint32_t output) {
    const Fault *fault = trail->fault;
    const Circuit *circuit = trail->circuit;
    const uint32_t part = circuit->pins[output].part;
    const Pins timing = causes_timing_pins(wiring, output);
    const Pins parts = causes_timing_parts(wiring, &timing);
    /* A fault on the track of one of its other gates is nothing to this output. */
    const bool own_pin = fault_is_at_point(fault) && !point_is_net(fault->a) && circuit->pins[fault->a].part == part;
    const Pins inputs = causes_inputs(wiring, output);
    if (own_pin ? fault->a == output || (circuit->pins[fault->a].roles & PIN_SUPPLY) || pins_hold(&inputs, fault->a) ||
                      pins_hold(&timing, fault->a) || !sim_is_combinational(wiring, output)
                : !fault_is_at_point(fault) && fault->a == part) {
        return own_pin ? fault->a : output;
    }
    for (size_t i = 0; i < parts.count; i++) {
        if (fault_touches_part(circuit, fault, parts.items[i])) {
            return circuit->parts[parts.items[i]].first_pin;
        }
    }
    for (size_t i = 0; i < timing.count; i++) {
        if (fault_on_track(trail, wiring, timing.items[i]) != NONE) {
            return timing.items[i];
        }
    }
    return fault->kind == FAULT_RAIL ? output : NONE;
}

static void add_stop(Trail *trail, uint32_t pin) {
    pins_add(&trail->pins, pin);
}

static bool reads_high(Level level) {
    return level == LEVEL_HIGH || level == LEVEL_FLOATING;
}

static bool follow(Trail *trail, uint32_t pin);

static bool follow_output(Trail *trail, const Difference *difference, uint32_t output) {
    const size_t before = trail->pins.count;
    const Pins inputs = causes_inputs(difference->wiring, output);
    const Pins timing = causes_timing_pins(difference->wiring, output);
    const uint32_t origin = fault_behind(trail, difference->wiring, output);
    add_stop(trail, output);
    /* A fault on one of the part's tracks is met by way of that track. */
    const bool on_input = origin != NONE && is_in_wiring(trail) && !(trail->circuit->pins[origin].roles & PIN_SUPPLY) &&
                          !pins_hold(&timing, origin) && part_at(trail, origin) == part_at(trail, output);
    /* An input that floats where it should be high differs, but is taken as right; so such come last. */
    for (size_t i = 0; i < 2 * inputs.count && (origin == NONE || on_input); i++) {
        const uint32_t input = inputs.items[i % inputs.count];
        const Difference *cause = difference_at(trail, input);
        const bool misread = reads_high(cause->model.level) != reads_high(cause->board.level);
        if (cause->since <= difference->since && misread == (i < inputs.count) &&
            !sim_joined(difference->wiring, input, output) && follow(trail, input)) {
            return true;
        }
    }
    if (origin != NONE && !on_input) {
        /* A timing part is drawn above the pin that it hangs on. */
        uint32_t way_in = timing.count && part_at(trail, origin) != part_at(trail, output) ? timing.items[0] : NONE;
        for (size_t i = 0; way_in != NONE && i < timing.count; i++) {
            way_in = sim_joined(difference->wiring, timing.items[i], origin) ? timing.items[i] : way_in;
        }
        add_stop(trail, way_in);
        add_stop(trail, origin);
        return true;
    }
    trail->pins.count = before;
    return false;
}

/* Adds the pin and all behind it, if they lead to the fault. */
static bool follow(Trail *trail, uint32_t pin) {
    const Difference *difference = difference_at(trail, pin);
    const size_t before = trail->pins.count;
    if (difference->since == TIME_NEVER || trail->visited[pin] || before + 3 > PINS_MAX) {
        return false;
    }
    trail->visited[pin] = true;
    add_stop(trail, pin);
    const uint32_t on_track = fault_on_track(trail, difference->wiring, pin);
    const uint32_t inside = fault_inside_part(trail->circuit, trail->fault);
    if (on_track != NONE || (trail->fault->kind == FAULT_REVERSED && inside == trail->circuit->pins[pin].part)) {
        add_stop(trail, on_track);
        return true;
    }
    /* What drives it out of turn, what should, and then whatever could. */
    Pins outputs = {0};
    pins_add(&outputs, difference->board.driver != difference->model.driver ? difference->board.driver : NONE);
    pins_add(&outputs, difference->board.rival != difference->model.driver ? difference->board.rival : NONE);
    pins_add(&outputs, difference->model.driver);
    const size_t drivers = outputs.count;
    const Pins others = causes_fellows(difference->wiring, pin);
    for (size_t i = 0; i < others.count && sim_class(difference->wiring, pin) != CLASS_RAIL; i++) {
        pins_add(&outputs, others.items[i]);
    }
    pins_add(&outputs, pin);
    for (size_t i = 0; i < 2 * outputs.count; i++) {
        const uint32_t output = outputs.items[i % outputs.count];
        const bool drives = (trail->circuit->pins[output].roles & PIN_OUTPUT) != 0;
        const bool likely = i % outputs.count < drivers || !part_kind_is_chip(part_at(trail, output)->type->kind);
        if (likely == (i < outputs.count) && (likely || drives) && follow_output(trail, difference, output)) {
            return true;
        }
    }
    trail->pins.count = before;
    return false;
}

/* Once a program has gone astray, its further trips round the bus explain nothing, and would blame good memory. */
static void pass_processor_once(Trail *trail) {
    Pins *pins = &trail->pins;
    for (size_t out = 0; out < pins->count; out++) {
        const Part *part = part_at(trail, pins->items[out]);
        size_t in = pins->count - 1;
        while (in > out && part_at(trail, pins->items[in]) != part) {
            in--;
        }
        if (part->type->kind == PART_CPU && out > 0 && in > out + 1) {
            memmove(&pins->items[out + 1], &pins->items[in], (pins->count - in) * sizeof *pins->items);
            pins->count -= in - out - 1;
        }
    }
}

static bool find_trail(Trail *trail, const Failure *failure, const Replay *replay) {
    const Pins starts = causes_of_failure(trail->exercise->session->board, replay_model(replay), failure);
    const Stretch *stretches[] = {replay_check(replay), replay_whole(replay)};
    bool found = false;
    trail->visited = mem_zeroed(trail->circuit->pin_count, sizeof(bool));
    for (size_t i = 0; i < COUNT(stretches) && !found; i++) {
        trail->stretch = stretches[i];
        memset(trail->visited, 0, trail->circuit->pin_count * sizeof(bool));
        for (size_t j = 0; j < starts.count && !found; j++) {
            found = follow(trail, starts.items[j]);
        }
    }
    free(trail->visited);
    pass_processor_once(trail);
    return found;
}

static void give_levels(void *context, Point point, DrawnLevels *levels) {
    const Trail *trail = context;
    const Difference *difference = point_is_net(point) ? NULL : difference_at(trail, point);
    if (difference && difference->since != TIME_NEVER) {
        snprintf(levels->model, sizeof levels->model, "%c", "01zX"[difference->model.level]);
        snprintf(levels->board, sizeof levels->board, "%c", "01zX"[difference->board.level]);
        levels->wrong = true;
    }
}

static void draw(Trail *trail, const char *end) {
    PathStop stops[PINS_MAX];
    const Phrase both = phrase_format("the fault, and %s", end);
    const size_t count = trail->pins.count;
    for (size_t i = 0; i < count; i++) {
        stops[i] = (PathStop){trail->pins.items[count - 1 - i], count == 1       ? both.text
                                                                : i == 0         ? "the fault"
                                                                : i + 1 == count ? end
                                                                                 : NULL};
    }
    Connections *connections =
        connections_new(trail->circuit, sim_setup(difference_at(trail, trail->pins.items[0])->wiring));
    DrawingStyle style = drawing_style(trail->exercise);
    style.levels = give_levels;
    style.context = trail;
    say_drawing(trail->exercise, drawing_path(connections, stops, count, &style));
    connections_free(connections);
}

static const char *first_effect(const Trail *trail, uint32_t pin) {
    const Fault *fault = trail->fault;
    const uint8_t roles = trail->circuit->pins[pin].roles;
    switch (fault->kind) {
    case FAULT_STUCK0:
    case FAULT_STUCK1: return "No output can win against a short, so every pin on the track is held with it.";
    case FAULT_BRIDGE: return "Whenever the two signals should differ they fight, and one of them is wrong.";
    case FAULT_OPEN:
        return roles & PIN_SUPPLY   ? "Without its supply the whole chip does nothing."
               : roles == PIN_INPUT ? "The pin no longer gets its signal. An open TTL input acts as a 1."
                                    : "Nothing passes between the pin and its track.";
    case FAULT_CUT: return "The pins beyond the break lose their signal, and those before it keep it.";
    case FAULT_SWAP: return "Each of the two pins has the track that belongs to the other.";
    case FAULT_INSIDE:
        return roles & PIN_OUTPUT ? "The pin does not follow its chip, although its joint and its track are sound."
                                  : "The signal is right on the leg, but the chip does not get it.";
    case FAULT_WEAK: return "Its high lies between 0.8 V and 2 V, which the inputs that it feeds take for a low.";
    case FAULT_REVERSED: return "It has no supply, and each of its legs is on the track of the opposite one.";
    case FAULT_RAIL: return "The parts on that rail cannot work as they should.";
    case FAULT_CELL: return "The chip works, except that it gives a wrong bit when a bad word is read.";
    case FAULT_VALUE:
    case FAULT_SETTING: return "The circuit still works, but with the wrong time or level.";
    case FAULT_WRONG: return "Its outputs follow the rule of another part.";
    default:
        return part_kind_is_chip(part_at(trail, pin)->type->kind) ? "It drives none of its outputs."
                                                                  : "It passes nothing.";
    }
}

static const char *kind_of_part(const Part *part) {
    return part->type->memory.words ? (part->type->memory.rom ? "the ROM " : "the RAM ")
           : part->type->kind == PART_CPU && strcmp(part->ref, "CPU") != 0 ? "the processor "
                                                                           : "";
}

/* Along a track, from pin `from` to pin `to` of another part. */
static void tell_of_track(const Trail *trail, uint32_t from, uint32_t to, Problem *words) {
    const Pin *pins = trail->circuit->pins;
    const Sim *wiring = difference_at(trail, to)->wiring;
    const Part *source = part_at(trail, from);
    const Part *target = part_at(trail, to);
    const bool first = from == trail->pins.items[trail->pins.count - 1];
    const uint32_t net = pins[from].net != NONE ? pins[from].net : pins[to].net;
    if (net == NONE || !sim_joined(wiring, from, to)) {
        return;
    }
    const char *name = trail->circuit->nets[net].name;
    const PinChange *board = &difference_at(trail, to)->board;
    const bool bus = part_kind_is_chip(source->type->kind) && part_kind_is_chip(target->type->kind) &&
                     causes_fellows(wiring, to).count >= SHARERS_LEAST;
    const uint32_t meant = difference_at(trail, to)->model.driver;
    if (first && is_in_wiring(trail) && bus && trail->fault->kind != FAULT_OPEN) {
        problem_set(words,
                    "%s The net %s is a shared line: %s%s and %s%s are both on it. So a fault at the one spoils it "
                    "for the other, wherever on the track it lies.",
                    words->text, name, kind_of_part(source), source->ref, kind_of_part(target), target->ref);
    } else if (meant != NONE && meant != from && (board->driver == from || board->rival == from)) {
        problem_set(
            words,
            "%s %s shares the bus with %s%s, and now drives %s out of turn. So %s seems bad although it is good.",
            words->text, source->ref, kind_of_part(part_at(trail, meant)), part_at(trail, meant)->ref, name,
            part_at(trail, meant)->ref);
    } else if (first || (trail->pins.count > 1 && from == trail->pins.items[trail->pins.count - 2])) {
        problem_set(words, "%s The net %s takes that to %s%s.", words->text, name, kind_of_part(target), target->ref);
    }
}

/* Through a part, from its pin `in` to its pin `out`. A gate needs no words beside the drawing. */
static void tell_of_passage(const Trail *trail, uint32_t in, uint32_t out, Problem *words) {
    const Pin *input = &trail->circuit->pins[in];
    const Part *part = part_at(trail, in);
    const char *effect = NULL;
    if (!(input->roles & PIN_INPUT) || !part_kind_is_chip(part->type->kind) ||
        difference_at(trail, in)->since == TIME_NEVER ||
        (in == trail->pins.items[trail->pins.count - 1] && !is_in_wiring(trail))) {
        return;
    }
    if (part->type->kind == PART_CPU) {
        effect = pin_is_control(input) ? "so it does not run as it should"
                                       : "so it reads a wrong byte, and its program goes astray";
    } else if (part->type->memory.words) {
        effect = pin_is_control(input)   ? "so it is turned on or off at the wrong times"
                 : input->name[0] == 'A' ? "so it gives the wrong word, although nothing is wrong with it"
                                         : "so it stores a wrong bit, although nothing is wrong with it";
    } else if (!sim_is_combinational(difference_at(trail, in)->wiring, out)) {
        effect = strstr(input->name, "CS")    ? "so it is not selected when it should be"
                 : strstr(input->name, "CLK") ? "so it does not step when it should"
                                              : NULL;
    }
    if (effect) {
        problem_set(words, "%s %c%s%s gets a wrong %s, %s.", words->text, *kind_of_part(part) ? 'T' : *part->ref,
                    *kind_of_part(part) ? kind_of_part(part) + 1 : "", part->ref + !*kind_of_part(part), input->name,
                    effect);
    }
}

static void tell(const Trail *trail, bool with_cause, const char *end) {
    Problem words = {0};
    if (with_cause) {
        problem_set(&words, " %s", first_effect(trail, trail->pins.items[trail->pins.count - 1]));
    }
    const uint32_t net = trail->circuit->pins[trail->pins.items[0]].net;
    if (trail->pins.count == 1 && net != NONE) {
        problem_set(&words, "%s The net %s is the very one that is read.", words.text, trail->circuit->nets[net].name);
    }
    for (size_t i = trail->pins.count - 1; i > 0; i--) {
        const uint32_t from = trail->pins.items[i];
        const uint32_t to = trail->pins.items[i - 1];
        (part_at(trail, from) == part_at(trail, to) ? tell_of_passage : tell_of_track)(trail, from, to, &words);
    }
    say(trail->exercise, TONE_PLAIN, "", "%s%s%s", words.text + (words.text[0] == ' '), words.text[0] ? " " : "", end);
    say_gap(trail->exercise);
}

static void tell_without_trail(Trail *trail, const Failure *failure) {
    const Fault *fault = trail->fault;
    const Point place = fault_is_at_point(fault) ? fault->a : trail->circuit->parts[fault->a].first_pin;
    const uint32_t pin = circuit_point_pin(trail->circuit, place);
    tell_of_point(trail->exercise, place);
    say(trail->exercise, TONE_PLAIN, "", "%s So the check fails: %s", pin == NONE ? "" : first_effect(trail, pin),
        phrase_of_failure(&failure->check).text);
    say_gap(trail->exercise);
}

static void tell_of_owner(Trail *trail) {
    Exercise *exercise = trail->exercise;
    const Failure *complaint = &exercise->complaint;
    Replay *replay = replay_new(exercise->session, exercise->person, complaint, trail->fault, 1, true);
    const Statement *check = complaint->check.statement;
    const Pins to_check = trail->pins;
    trail->pins.count = 0;
    const bool found = replay && find_trail(trail, complaint, replay);
    if (found && (trail->pins.count != to_check.count || trail->pins.items[0] != to_check.items[0])) {
        say(exercise, TONE_PLAIN, "", "And from the fault to what the owner saw:");
        draw(trail, *check->note ? check->note : "the symptom");
        tell(trail, false, complaint->step->hint);
    } else if (found || exercise->hidden_count == 1) {
        say(exercise, TONE_PLAIN, "", "The same fault made the owner's complaint. %s", complaint->step->hint);
        say_gap(exercise);
    }
    replay_free(replay);
}

void trail_tell(Exercise *exercise, const Finding *finding) {
    const Failure *failure = &finding->failure;
    Trail trail = {
        .exercise = exercise, .circuit = exercise->circuit, .fault = &finding->left[finding->path.fault].fault};
    Point rails[2];
    if (!finding->replay) {
        return;
    }
    if (fault_shorts_rails(exercise, trail.fault, rails)) {
        tell_of_point(exercise, rails[0]);
        say(exercise, TONE_PLAIN, "",
            "That track is on a supply rail, so the short takes the supply from every part that uses it. %s",
            exercise->complaint.sequence ? exercise->complaint.step->hint : "");
        say_gap(exercise);
        return;
    }
    if (!walk_needs_no_signal(failure, trail.circuit) && find_trail(&trail, failure, finding->replay)) {
        say(exercise, TONE_PLAIN, "",
            "From the fault to the check that failed. Beside each pin are the model's level and the board's, when "
            "they first differ; z is floating, and X is between the levels.");
        draw(&trail, "the check");
        tell(&trail, true, phrase_format("So the check fails: %s", phrase_of_failure(&failure->check).text).text);
    } else {
        tell_without_trail(&trail, failure);
    }
    if (exercise->complaint.sequence) {
        tell_of_owner(&trail);
    }
}
