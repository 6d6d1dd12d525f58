#include "src/record/result_json.h"

#include <math.h>
#include <stdlib.h>

json_t *text_json(const char *text) {
    json_t *string = json_string(text);
    if (!string) {
        char *ascii = mem_string(text);
        for (char *c = ascii; *c; c++) {
            *c = (char)((unsigned char)*c < 0x80 ? *c : '?');
        }
        string = json_string(ascii);
        free(ascii);
    }
    return string;
}

/* Bytes from a board become the characters U+0000 to U+00FF, so that none is lost. */
static json_t *bytes_as_text(const char *bytes, size_t length) {
    char utf8[2 * READING_TEXT_MAX];
    size_t used = 0;
    for (size_t i = 0; i < length; i++) {
        const uint8_t byte = (uint8_t)bytes[i];
        if (byte >= 0x80) {
            utf8[used++] = (char)(0xC0 | byte >> 6);
        }
        utf8[used++] = (char)(byte >= 0x80 ? byte & 0xBF : byte);
    }
    return json_stringn(used ? utf8 : "", used);
}

static json_t *finite_or_null(double value) {
    return isfinite(value) ? json_real(value) : json_null();
}

static json_t *column_value(const Request *request, const Column *column) {
    const Reading *reading = &column->reading;
    if (!column->present || reading->status != READ_OK) {
        return json_null();
    }
    if (quantity_unit(request->quantity)) {
        return isfinite(reading->value) ? json_real(reading->value) : json_string(column->shown);
    }
    switch (request->quantity) {
    case QUANTITY_BITS:
    case QUANTITY_BYTE:
    case QUANTITY_CRC: return json_integer(reading->bits);
    case QUANTITY_SHOWS:
        return reading->is_text ? bytes_as_text(reading->text, reading->length) : json_integer(reading->bits);
    case QUANTITY_SERIAL:
    case QUANTITY_TAPE:
    case QUANTITY_DECODE:
    case QUANTITY_CONSOLE: return bytes_as_text(reading->text, reading->length);
    default: return json_string(column->shown);
    }
}

static void add_doubt(json_t *check, const Circuit *circuit, const Doubt *doubt) {
    if (doubt->kind == DOUBT_NONE) {
        return;
    }
    json_t *pins = json_array();
    for (uint32_t i = 0; i < doubt->pin_count; i++) {
        json_array_append_new(pins, text_json(circuit->pins[doubt->pins[i]].label));
    }
    json_object_set_new(check, "doubt", json_string(doubt_name(doubt->kind)));
    json_object_set_new(check, "confirm", pins);
}

json_t *result_json_check(const Session *session, const CheckResult *check) {
    const Statement *statement = check->statement;
    const Request *request = &statement->request;
    const Limit *limit = &statement->limit;
    json_t *object = json_pack("{so ss so so so ss sb ss ss? so so}", "point", text_json(statement->label), "quantity",
                               quantity_name(request->quantity), "expected",
                               limit->kind == LIMIT_NONE ? json_null() : text_json(limit->text), "model",
                               column_value(request, &check->model), "board", column_value(request, &check->board),
                               "verdict", verdict_name(check->verdict), "inferred", check->inferred, "model_text",
                               check->model.shown, "board_text", check->board.present ? check->board.shown : NULL,
                               "note", text_json(statement->note), "remark", text_json(check->remark));
    json_object_set_new(object, "origin",
                        json_pack("s?", limit->kind == LIMIT_NONE ? NULL : origin_name(limit->origin)));
    add_doubt(object, session->board->circuit, &check->doubt);
    if (statement->partial.of) {
        json_object_set_new(
            object, "partial",
            json_pack("{so so}", "of", text_json(statement->partial.of), "needs", text_json(statement->partial.needs)));
    }
    const char *owner = owner_mark_name(session_owner_mark(session, check));
    if (owner) {
        json_object_set_new(object, "owner", json_string(owner));
    }
    if (limit->kind == LIMIT_RANGE) {
        json_object_set_new(object, "low", finite_or_null(limit->low));
        json_object_set_new(object, "high", finite_or_null(limit->high));
    }
    if (check->board.present) {
        json_object_set_new(object, "instrument", json_pack("s?", check->board.reading.instrument));
        json_object_set_new(object, "uncertainty", finite_or_null(check->board.reading.uncertainty));
    }
    return object;
}

json_t *result_json_errata(const Step *step) {
    json_t *errata = json_array();
    for (size_t i = 0; i < step->erratum_count; i++) {
        const Erratum *erratum = &step->errata[i];
        json_array_append_new(errata, json_pack("{so so so}", "printed", text_json(erratum->printed), "reason",
                                                text_json(erratum->reason), "source",
                                                text_json(erratum->source[0] ? erratum->source : step->source)));
    }
    return errata;
}

json_t *result_json_options(const Session *session) {
    const Circuit *circuit = session->board->circuit;
    json_t *options = json_object();
    for (uint32_t i = 0; i < circuit->option_count; i++) {
        const Option *option = &circuit->options[i];
        json_object_set_new(options, option->name, text_json(option->values[session->setup.options[i]]));
    }
    return options;
}
