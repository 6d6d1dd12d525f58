#include "src/record/entries.h"

#include "src/record/result_json.h"
#include "src/version.h"

#include <stdlib.h>
#include <string.h>
#include <zlib.h>

/* The changes that are kept of a waveform: a few cycles, or a dozen characters. */
enum { WAVE_CHANGES = 12, WAVE_DATA_CHANGES = 96 };

json_t *entry_new(const char *type, const char *run, json_t *body) {
    json_t *entry = json_pack("{ss ss so}", "type", type, "run", run, "time", record_now());
    json_object_del(body, "type");
    json_object_del(body, "run");
    json_object_update(entry, body);
    json_decref(body);
    return entry;
}

static json_t *texts_json(const Strings *texts) {
    json_t *array = json_array();
    for (size_t i = 0; i < texts->count; i++) {
        json_array_append_new(array, text_json(texts->items[i]));
    }
    return array;
}

static json_t *full_path(const char *path) {
    char *full = path ? realpath(path, NULL) : NULL;
    json_t *text = text_json(full ? full : "");
    free(full);
    return text;
}

static json_t *owner_pins(const Circuit *circuit) {
    json_t *pins = json_array();
    for (const Pin *pin = circuit->pins; pin && pin < circuit->pins + circuit->pin_count; pin++) {
        if (pin->owner != OWNER_SILENT) {
            json_array_append_new(pins, json_pack("{ss ss? ss}", "pin", pin->label, "net",
                                                  pin->net == NONE ? NULL : circuit->nets[pin->net].name, "owner",
                                                  owner_mark_name(pin->owner)));
        }
    }
    return pins;
}

json_t *entry_of_run(const Session *session, const SessionSpec *spec, const char *command, const char *name) {
    const Board *board = session->board;
    const char *unit = session_unit_name(session);
    const char *nameless = !session->unit ? "model" : bench_is_simulated(session->unit) ? "simulated" : "unnamed";
    const bool named = name && name[0];
    return json_pack("{si ss ss so so so so so sb ss so so so s[] so}", "format", RECORD_FORMAT, "program",
                     BOARDWALK_VERSION, "command", command, "board", text_json(board->name), "title",
                     text_json(board->title), "manual", text_json(board->manual), "path", full_path(board->path),
                     "name", text_json(named ? name : nameless), "named", named, "unit", unit, "options",
                     result_json_options(session), "faults", texts_json(&spec->faults), "loads",
                     texts_json(&spec->loads), "instruments", "pins", owner_pins(board->circuit));
}

json_t *entry_of_sequence(const Sequence *sequence, bool aside) {
    json_t *titles = json_array();
    for (size_t i = 0; i < sequence->step_count; i++) {
        json_array_append_new(titles, text_json(sequence->steps[i].title));
    }
    return json_pack("{so so so sb so}", "name", text_json(sequence->name), "title", text_json(sequence->title), "path",
                     full_path(sequence->path), "aside", aside, "steps", titles);
}

static uLong digest_statements(uLong digest, const Statement *statements, size_t count) {
    for (size_t i = 0; i < count; i++) {
        digest = crc32(digest, (const Bytef *)statements[i].text, (uInt)strlen(statements[i].text) + 1);
    }
    return digest;
}

size_t step_digest(const Sequence *sequence, const Step *step) {
    if (sequence->written) {
        step = &sequence->written->steps[step - sequence->steps];
        sequence = sequence->written;
    }
    return digest_statements(digest_statements(0, sequence->opening, sequence->opening_count), step->statements,
                             step->statement_count);
}

json_t *run_find_step(const json_t *run, const Sequence *sequence, const Step *step) {
    const size_t digest = step_digest(sequence, step);
    json_t *found = NULL;
    json_t *known;
    RECORD_EACH(known, run, "steps") {
        /* A step may have moved in its sequence; of two that read alike, the one in the same place is meant. */
        if (record_count(known, "digest") == digest && record_count(known, "runs") && !record_flag(known, "aside") &&
            record_is(known, "sequence", sequence->name) && record_is(known, "title", step->title) &&
            (!found || record_count(known, "index") == (size_t)(step - sequence->steps))) {
            found = known;
        }
    }
    return found;
}

json_t *entry_of_step(const Sequence *sequence, const Step *step) {
    return json_pack("{so so sI so so so so}", "sequence", text_json(sequence->name), "title", text_json(step->title),
                     "digest", (json_int_t)step_digest(sequence, step), "source", text_json(step->source),
                     "instruction", text_json(step->instruction), "hint", text_json(step->hint), "errata",
                     result_json_errata(step));
}

/* The first changes, with a margin on each side; or all of a trace that has none. */
static json_t *wave_json(const Trace *trace, size_t most) {
    const size_t last = trace->count - 1 < most ? trace->count - 1 : most;
    Time from = trace->edges[0].time;
    Time end = last + 1 < trace->count ? trace->edges[last + 1].time : trace->end;
    if (last > 1) {
        const Time margin = (trace->edges[last].time - trace->edges[1].time) / (last > 2 ? 12 : 2);
        from = trace->edges[1].time - margin > from ? trace->edges[1].time - margin : from;
        end = trace->edges[last].time + margin < end ? trace->edges[last].time + margin : end;
    }
    char levels[WAVE_DATA_CHANGES + 2] = "";
    json_t *times = json_array();
    for (size_t i = 0; i <= last; i++) {
        levels[i] = "01zx"[trace->edges[i].level];
        json_array_append_new(times, json_integer(i ? trace->edges[i].time - from : 0));
    }
    return json_pack("{ss so sI}", "levels", levels, "times", times, "end", (json_int_t)(end - from));
}

json_t *entry_of_check(const Session *session, const CheckResult *check) {
    const Statement *statement = check->statement;
    const Quantity quantity = statement->request.quantity;
    json_t *entry = result_json_check(session, check);
    json_object_set_new(entry, "statement", text_json(statement->text));
    if (check->board.present) {
        json_object_set_new(entry, "board_verdict", json_string(verdict_name(check->board.verdict)));
    }
    if (quantity == QUANTITY_ANSWER) {
        json_object_set_new(entry, "note", text_json(statement->request.question));
    }
    if (quantity == QUANTITY_WIDTH) {
        json_object_set_new(entry, "side", json_string(statement->request.pulse_high ? "high" : "low"));
    }
    const bool drawn = quantity_is_timing(quantity) || verdict_needs_attention(check->verdict);
    const size_t most = quantity == QUANTITY_SERIAL || quantity == QUANTITY_TAPE ? WAVE_DATA_CHANGES : WAVE_CHANGES;
    if (drawn && check->model.reading.trace.count) {
        json_object_set_new(entry, "model_wave", wave_json(&check->model.reading.trace, most));
    }
    if (drawn && check->board.reading.trace.count) {
        json_object_set_new(entry, "board_wave", wave_json(&check->board.reading.trace, most));
    }
    return entry;
}

json_t *entry_of_note(const char *text, const char *replaced) {
    return json_pack("{so so*}", "text", text_json(text), "replaced", replaced ? text_json(replaced) : NULL);
}

json_t *entry_of_repair(const char *text) {
    return json_pack("{so sb}", "text", text_json(text), "repair", true);
}
