#include "src/report/failure_circuit.h"

#include "src/record/circuit_json.h"
#include "src/report/markup.h"
#include "src/report/schematic.h"

static void write_text(FILE *out, const json_t *circuit) {
    fputs("<pre style=\"line-height:1.15;font-size:12px;overflow-x:auto\">", out);
    const json_t *line;
    RECORD_EACH(line, circuit, "text") {
        if (line_index < CIRCUIT_TEXT_LINES && json_is_string(line)) {
            markup(out, "%s\n", json_string_value(line));
        }
    }
    fputs("</pre>\n", out);
}

static void write_figure(FILE *out, const json_t *circuit, size_t number) {
    Sheet sheet = circuit_json_sheet(circuit);
    markup(out, "<figure id=\"circuit%zu\" style=\"margin:.6em 0;break-inside:avoid\">\n", number);
    const bool drawn = sheet.symbol_count > 0 && schematic_write_svg(out, &sheet, NULL, NULL);
    if (!drawn) {
        write_text(out, circuit);
    }
    markup(out, "<figcaption class=\"dim\">The circuit round %s. %s", record_text(circuit, "point"),
           drawn ? "A dashed connection is inferred." : "A ? marks an inferred connection.");
    if (drawn && sheet.left_out > 0) {
        markup(out, " The net has %zu more pin%s.", sheet.left_out, sheet.left_out == 1 ? "" : "s");
    }
    fputs("</figcaption>\n</figure>\n", out);
    sheet_free(&sheet);
}

void failure_circuit_write(FILE *out, const json_t *step, PageCircuits *page) {
    const json_t *check;
    RECORD_EACH(check, step, "checks") {
        const json_t *circuit = json_object_get(check, "circuit");
        size_t number = 0;
        while (circuit && number < page->count && !json_equal(page->circuits[number], circuit)) {
            number++;
        }
        if (circuit && number < page->count) {
            markup(out, "<p class=\"dim\">The circuit round %s is <a href=\"#circuit%zu\">drawn above</a>.</p>\n",
                   record_text(circuit, "point"), number);
        } else if (json_is_object(circuit) && number < PAGE_CIRCUITS_MAX) {
            page->circuits[page->count++] = circuit;
            write_figure(out, circuit, number);
        }
    }
}
