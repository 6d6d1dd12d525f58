/* The circuit, readings and repairs in words and drawings. The circuit is the healthy board's, so reading it is free.
 */
#include "src/text/units.h"
#include "src/train/state.h"

#include <stdio.h>

enum { DRAWING_COLUMNS = 76, DRAWING_ROWS = 14 };

Phrase phrase_of_failure(const CheckResult *check) {
    static const char *const rests[] = {
        "it stays low", "it stays high", "it floats", "it lies between the levels", "it pulses, but not as it should",
        "there is none"};
    const Statement *statement = check->statement;
    const Request *request = &statement->request;
    const Reading *reading = &check->board.reading;
    const Phrase what = phrase_format("%s %s%s%s%s", statement->label,
                                      request->quantity == QUANTITY_DECODE ? "range" : request_noun(request),
                                      *statement->note ? " (" : "", statement->note, *statement->note ? ")" : "");
    if (reading->status == READ_NO_SIGNAL && quantity_is_traced(request->quantity) && reading->bits < COUNT(rests)) {
        return reading_is_seen(request, &check->model.reading)
                   ? phrase_format("%s should carry text, but %s.", statement->label, rests[reading->bits])
                   : phrase_format("%s should be %s, but %s.", what.text, statement->limit.text, rests[reading->bits]);
    }
    if (reading->status == READ_NO_SIGNAL && reading->why[0]) {
        return phrase_format("%s cannot be read: %s.", statement->label, reading->why);
    }
    if (reading_is_seen(request, reading) && !shows_lamps(request)) {
        return phrase_format("%s does not %s what it should.",
                             request->quantity == QUANTITY_CONSOLE ? "the terminal" : statement->label,
                             request->quantity == QUANTITY_SERIAL ? "carry" : "show");
    }
    if (request->quantity == QUANTITY_MEMORY && reading->status == READ_OK) {
        return phrase_format("the memory test of %s finds the bits $%02X wrong at $%04X.", statement->label,
                             reading->bits, reading->address);
    }
    return phrase_format("%s should be %s, and is %s.", what.text, statement->limit.text, check->board.shown);
}

Phrase phrase_of_difference(const Difference *difference, bool from_power_up) {
    static const char *const levels[] = {"0", "1", "z", "contended"};
    char time[UNITS_TEXT_MAX];
    if (difference->since == TIME_NEVER) {
        return phrase_format("as the model %s", from_power_up ? "since power-up" : "throughout the check");
    }
    units_format(time_to_seconds(difference->since), "s", time);
    const Phrase when = difference->since
                            ? phrase_format("first %s %s", time, from_power_up ? "after power-up" : "into the check")
                            : phrase_format("%s", from_power_up ? "from power-up" : "from the start of the check");
    return phrase_format("board %s, model %s, %s", levels[difference->board.level], levels[difference->model.level],
                         when.text);
}

Phrase phrase_of_repair(const Circuit *circuit, TraineeActionKind kind, uint32_t target) {
    if (kind == TRAINEE_MEND || kind == TRAINEE_CLEAR) {
        return phrase_format("%s %s", kind == TRAINEE_MEND ? "mend" : "clear", circuit_point_label(circuit, target));
    }
    return phrase_format("%s %s%s", kind == TRAINEE_REPLACE ? "replace" : "turn", circuit->parts[target].ref,
                         kind == TRAINEE_REVERSE ? " round" : "");
}

Phrase phrase_of_part(const Circuit *circuit, uint32_t part) {
    const Part *found = &circuit->parts[part];
    const char *purpose = *found->note || !found->type->summary ? found->note : found->type->summary;
    Phrase phrase;
    snprintf(phrase.text, sizeof phrase.text, "%s (%s%s%s)", found->ref, found->marking, *purpose ? ": " : "", purpose);
    return phrase;
}

DrawingStyle drawing_style(const Exercise *exercise) {
    return (DrawingStyle){.width = DRAWING_COLUMNS, .ascii = exercise->assignment.ascii};
}

void say_drawing(Exercise *exercise, Drawing drawing) {
    for (size_t i = 0; i < drawing.line_count; i++) {
        say(exercise, TONE_DRAWING, " ", "%s", drawing.lines[i].text);
    }
    drawing_free(&drawing);
}

void tell_of_point(Exercise *exercise, Point point) {
    Connections *connections = connections_new(exercise->circuit, runner_setup(exercise->session->runner));
    DrawingStyle style = drawing_style(exercise);
    style.height = DRAWING_ROWS;
    say_drawing(exercise, drawing_around(connections, point, &style));
    connections_free(connections);
}

void tell_of_part(Exercise *exercise, uint32_t part) {
    static const char *const roles[] = {"", "in", "out", "in/out"};
    const Circuit *circuit = exercise->circuit;
    const Part *found = &circuit->parts[part];
    say(exercise, TONE_PLAIN, "", "%s", phrase_of_part(circuit, part).text);
    for (uint32_t i = 0; i < found->pin_count; i++) {
        const Pin *pin = &circuit->pins[found->first_pin + i];
        if (pin->net != NONE || found->type->kind != PART_CONNECTOR) {
            say(exercise, TONE_PLAIN, " ", "%-10s %-8s %-6s %s%s", pin->label, pin->name,
                roles[pin->roles & (PIN_INPUT | PIN_OUTPUT)], pin->net != NONE ? circuit->nets[pin->net].name : "-",
                pin->inferred ? " (inferred)" : "");
        }
    }
}
