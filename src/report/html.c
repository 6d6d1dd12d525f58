/* A run as one page of HTML, which needs no other file and runs no script. */
#include "src/report/failure_circuit.h"
#include "src/report/markup.h"
#include "src/report/report.h"

#include <stdlib.h>
#include <string.h>

enum { FAILED_CHECKS_SHOWN = 6, FAILED_STEPS_SHOWN = 20, WAVES_A_STEP = 24, SUSPECTS_SHOWN = 12 };

static const char style[] =
    "body{font:14px/1.45 system-ui,sans-serif;color:#1b1f24;background:#fff;max-width:60em;margin:2em auto;"
    "padding:0 1em;overflow-wrap:anywhere}"
    "h1{font-size:1.6em;margin:0 0 .5em}h2{font-size:1.2em;border-bottom:2px solid #1b1f24;margin:1.8em 0 .5em}"
    "h3{font-size:1.1em;margin:1.6em 0 .3em}h4{font-size:1em;margin:1em 0 .2em}h2,h3,h4{break-after:avoid}"
    "p{margin:.25em 0}a{color:inherit}.dim{color:#59636e}.text{white-space:pre-wrap}"
    ".verdict{border:3px solid;border-radius:6px;padding:.6em 1em;margin:.6em 0}"
    ".verdict strong{font-size:1.7em;display:block}.verdict p{color:#1b1f24}"
    ".kind{border:1px solid;padding:.4em 1em;border-radius:6px;margin:.6em 0}.unreal{border:2px "
    "dashed;background:#fff8dc}"
    ".pass{color:#146c2e}.fail{color:#b3261e}.incomplete,.inconclusive,.partial{color:#8a5a00}"
    ".done,.skipped,.not-run{color:#59636e}.mark{font-weight:700;white-space:nowrap}"
    "table{border-collapse:collapse;width:100%;margin:.3em 0}tr{break-inside:avoid}"
    "th,td{text-align:left;vertical-align:top;padding:.15em .6em .15em 0;border-top:1px solid #d8dee4}"
    "thead th{border-top:0;color:#59636e;font-size:.9em}.facts th{width:10em}"
    ".checks{table-layout:fixed;font-size:.93em}.checks th:first-child{width:32%}.checks th:last-child{width:6em}"
    ".probings{font-size:.93em;overflow-wrap:normal}"
    ".more td{border-top:0;padding-left:1em}.when{white-space:nowrap;width:11em}"
    "svg{width:100%;max-width:720px;display:block}svg text{font-size:11px;fill:#59636e}"
    "svg path{fill:none;stroke-width:1.6}.model{stroke:#59636e}.board{stroke:#0b57d0}svg .grid{stroke:#d8dee4;"
    "stroke-width:1}"
    "@page{margin:15mm}@media print{body{margin:0;max-width:none;font-size:10pt}a{text-decoration:none}}";

static void put_mark(FILE *out, Verdict verdict) {
    markup(out, "<span class=\"mark %s\">%s</span>", verdict_name(verdict), report_mark(verdict));
}

static void put_paragraph(FILE *out, const char *kind, const char *label, const char *text) {
    if (text[0]) {
        markup(out, "<p class=\"%s\">%s%s</p>\n", kind, label, text);
    }
}

static void put_verdict(FILE *out, const json_t *run) {
    const RunTally tally = run_tally(run);
    markup(out, "<div class=\"verdict %s\"><strong>%s</strong><p>%zu check%s in %zu step%s",
           verdict_name(tally.verdict), report_verdict_words(tally.verdict), tally.checks, tally.checks == 1 ? "" : "s",
           tally.steps, tally.steps == 1 ? "" : "s");
    const char *joint = ". Steps: ";
    for (size_t i = COUNT(tally.with); i-- > 0;) {
        if (tally.with[i]) {
            markup(out, "%s%zu %s", joint, tally.with[i], report_step_words((Verdict)i));
            joint = ", ";
        }
    }
    const json_t *end = json_object_get(run, "end");
    markup(out, ".%s</p></div>\n",
           !end && !record_is(run, "command", "tui") ? " The record has no end: the program was killed, or still runs."
           : record_flag(end, "cut_short")           ? " The run stopped before its end."
                                                     : "");
    if (record_is(run, "unit", "real")) {
        fputs("<p class=\"kind\"><b>Real board.</b> The Board column was read through the instruments below.</p>\n",
              out);
    } else if (record_is(run, "unit", "simulated")) {
        fputs("<p class=\"kind unreal\"><b>Simulated unit.</b> No real board was tested: the Board column comes from "
              "a second simulation.</p>\n",
              out);
    } else {
        fputs("<p class=\"kind unreal\"><b>No unit under test.</b> No real board was tested: only the simulated model "
              "was checked against the manual.</p>\n",
              out);
    }
}

static void put_fact(FILE *out, const char *label, const char *text) {
    if (text[0]) {
        markup(out, "<tr><th>%s</th><td>%s</td></tr>\n", label, text);
    }
}

static void put_list(FILE *out, const json_t *run, const char *key, const char *label) {
    const json_t *item;
    RECORD_EACH(item, run, key) {
        put_fact(out, item_index ? "" : label, json_is_string(item) ? json_string_value(item) : "");
    }
}

static void put_facts(FILE *out, const json_t *run) {
    fputs("<table class=\"facts\">\n", out);
    put_fact(out, "Unit", record_is(run, "unit", "none") ? "" : record_text(run, "name"));
    markup(out, "<tr><th>Board</th><td>%s: %s</td></tr>\n", record_text(run, "board"), record_text(run, "title"));
    put_fact(out, "Manual", record_text(run, "manual"));
    put_list(out, run, "instruments", "Instruments");
    put_list(out, run, "faults", "Faults put in");
    put_list(out, run, "loads", "Loaded");
    const char *name;
    json_t *value;
    const char *joint = "";
    fputs("<tr><th>Options</th><td>", out);
    json_object_foreach(json_object_get(run, "options"), name, value) {
        markup(out, "%s%s=%s", joint, name, json_is_string(value) ? json_string_value(value) : "");
        joint = ", ";
    }
    markup(out, "%s</td></tr>\n", joint[0] ? "" : "none");
    const json_t *pin;
    RECORD_EACH(pin, run, "pins") {
        if (record_is(pin, "owner", "corrected")) {
            markup(out, "<tr><th>Wiring</th><td>%s is on %s: corrected by the owner</td></tr>\n",
                   record_text(pin, "pin"), record_text(pin, "net")[0] ? record_text(pin, "net") : "no net");
        }
    }
    put_fact(out, "Began", record_local_time(run).text);
    put_fact(out, "Ended", record_local_time(json_object_get(run, "end")).text);
    markup(out, "<tr><th>Run</th><td>%s, by Boardwalk %s (%s)</td></tr>\n", record_text(run, "run"),
           record_text(run, "program"), record_text(run, "command"));
    if (record_count(run, "damaged")) {
        markup(out, "<tr><th>Record</th><td>Lines that could not be read: %zu</td></tr>\n",
               record_count(run, "damaged"));
    }
    fputs("</table>\n", out);
}

static void put_notes(FILE *out, const json_t *run) {
    const json_t *note;
    RECORD_EACH(note, run, "notes") {
        fputs(note_index ? "" : "<h2>Notes and parts replaced</h2>\n<table>\n", out);
        markup(out, "<tr><td class=\"when dim\">%s</td><td class=\"text\">", record_local_time(note).text);
        if (record_text(note, "replaced")[0]) {
            markup(out, "<b>Replaced %s.</b> ", record_text(note, "replaced"));
        } else if (note_is_repair(note)) {
            fputs("<b>Repair:</b> ", out);
        }
        markup(out, "%s</td></tr>\n", record_text(note, "text"));
    }
    fputs(json_array_size(json_object_get(run, "notes")) ? "</table>\n" : "", out);
}

static void put_diagnosis(FILE *out, const json_t *diagnosis) {
    fputs("<h2>Diagnosis</h2>\n", out);
    put_paragraph(out, "dim", "", record_local_time(diagnosis).text);
    put_paragraph(out, "", "", record_text(diagnosis, "symptom"));
    markup(out, "<p><b>%s</b></p>\n",
           record_is(diagnosis, "outcome", "stopped")      ? "The diagnosis was stopped before its end."
           : record_is(diagnosis, "outcome", "incomplete") ? "No fault was found, but the board is not shown healthy."
                                                           : record_text(diagnosis, "conclusion"));
    const json_t *item;
    size_t shown = 0;
    RECORD_EACH(item, diagnosis, "suspects") {
        if (item_index < SUSPECTS_SHOWN) {
            fputs(shown++ ? "" : "<table><thead><tr><th>Suspect</th><th>Fault</th><th>Likelihood</th></tr></thead>\n",
                  out);
            markup(out, "<tr><td>%s</td><td>%s</td>", record_text(item, "text"), record_text(item, "fault"));
            fprintf(out, "<td>%.0f %%</td></tr>\n", 100 * json_number_value(json_object_get(item, "likelihood")));
        }
    }
    fputs(shown ? "</table>\n" : "", out);
    if (record_count(diagnosis, "suspect_count") > shown) {
        markup(out, "<p class=\"dim\">And %zu more.</p>\n", record_count(diagnosis, "suspect_count") - shown);
    }
    RECORD_EACH(item, diagnosis, "probings") {
        fputs(item_index ? ""
                         : "<table class=\"probings\"><thead><tr><th>Probing</th><th>With</th><th>Model</th><th>Board"
                           "</th><th></th></tr></thead>\n",
              out);
        markup(out,
               "<tr><td>%zu. %s%s%s%s %s</td><td>%s</td><td>%s</td><td>%s</td><td class=\"mark fail\">%s</td></tr>\n",
               item_index + 1, record_text(item, "point"), record_text(item, "to")[0] ? " to " : "",
               record_text(item, "to"), record_flag(item, "inferred") ? " (inferred)" : "",
               record_text(item, "quantity"), record_text(item, "stimulus"), record_text(item, "model"),
               record_text(item, "board")[0] ? record_text(item, "board") : "not measured",
               record_flag(item, "abnormal") ? "differs" : "");
    }
    fputs(json_array_size(json_object_get(diagnosis, "probings")) ? "</table>\n" : "", out);
}

static void put_check(FILE *out, const json_t *check, size_t *waves) {
    char *subject = check_subject(check);
    markup(out, "<tr title=\"%s\"><td>%s</td><td>%s <span class=\"dim\">%s</span></td><td>%s</td><td>%s</td><td>",
           record_local_time(check).text, subject, record_text(check, "expected"), check_origin(check),
           record_text(check, "model_text"),
           json_is_string(json_object_get(check, "board_text")) ? record_text(check, "board_text") : "no unit");
    free(subject);
    put_mark(out, record_verdict(check));
    fputs("</td></tr>\n", out);
    const bool has_wave = json_object_get(check, "model_wave") || json_object_get(check, "board_wave");
    const bool drawn = has_wave && (*waves)++ < WAVES_A_STEP;
    if (drawn || record_text(check, "remark")[0]) {
        fputs("<tr class=\"more\"><td colspan=\"5\">", out);
        put_paragraph(out, "dim", "", record_text(check, "remark"));
        if (drawn) {
            wave_write(out, check);
        }
        fputs("</td></tr>\n", out);
    }
}

/* Up to `most` of those whose verdict is `least` or worse. */
static void put_checks(FILE *out, const json_t *step, Verdict least, size_t most) {
    size_t count = 0;
    size_t waves = 0;
    const json_t *check;
    RECORD_EACH(check, step, "checks") {
        if (record_verdict(check) >= least && count++ < most) {
            fputs(count > 1 ? ""
                            : "<table class=\"checks\"><thead><tr><th>Check</th><th>Expected</th><th>Model</th>"
                              "<th>Board</th><th>Verdict</th></tr></thead>\n",
                  out);
            put_check(out, check, &waves);
        }
    }
    fputs(count ? "</table>\n" : "", out);
    if (count > most) {
        markup(out, "<p class=\"dim\">And %zu more, under Every step.</p>\n", count - most);
    }
}

static void put_attention(FILE *out, const json_t *run) {
    size_t count = 0;
    PageCircuits circuits = {0};
    static const Verdict worst_first[] = {VERDICT_FAIL, VERDICT_INCOMPLETE, VERDICT_INCONCLUSIVE};
    for (size_t i = 0; i < COUNT(worst_first); i++) {
        const Verdict verdict = worst_first[i];
        const json_t *step;
        RECORD_EACH(step, run, "steps") {
            if (record_verdict(step) != verdict || record_flag(step, "aside") || count++ >= FAILED_STEPS_SHOWN) {
                continue;
            }
            fputs(count == 1 ? "<h2>What did not pass</h2>\n<h4>" : "<h4>", out);
            put_mark(out, verdict);
            markup(out, " <a href=\"#step%zu\">%s: %s</a></h4>\n", step_index, record_text(step, "sequence"),
                   record_text(step, "title"));
            put_paragraph(out, "", "", record_text(step, "remark"));
            put_checks(out, step, VERDICT_INCONCLUSIVE, FAILED_CHECKS_SHOWN);
            put_paragraph(out, "", "Hint: ", verdict == VERDICT_INCOMPLETE ? "" : record_text(step, "hint"));
            failure_circuit_write(out, step, &circuits);
        }
    }
    if (count > FAILED_STEPS_SHOWN) {
        markup(out, "<p><b>And %zu more steps, under Every step.</b></p>\n", count - FAILED_STEPS_SHOWN);
    }
}

static void put_soak(FILE *out, const json_t *run) {
    fputs("<h2>Soak</h2>\n<table><thead><tr><th>Step</th><th>Times run</th><th>Failures</th><th></th></tr></thead>\n",
          out);
    const json_t *step;
    RECORD_EACH(step, run, "steps") {
        const size_t failures = record_count(step, "failures");
        const size_t runs = record_count(step, "runs");
        if (verdict_was_tried(record_verdict(step))) {
            markup(out, "<tr><td>%s: %s</td><td>%zu</td><td>%zu</td><td class=\"mark fail\">%s</td></tr>\n",
                   record_text(step, "sequence"), record_text(step, "title"), runs, failures,
                   report_soak_words(failures, runs));
        }
    }
    fputs("</table>\n", out);
}

static void put_errata(FILE *out, const json_t *run) {
    size_t count = 0;
    const json_t *step;
    RECORD_EACH(step, run, "steps") {
        const json_t *erratum;
        RECORD_EACH(erratum, step, "errata") {
            if (verdict_was_tried(record_verdict(step))) {
                fputs(count++ ? "" : "<h2>Errata met</h2>\n", out);
                markup(out, "<p>The manual has <q>%s</q>. %s <span class=\"dim\">(%s%s%s: %s)</span></p>\n",
                       record_text(erratum, "printed"), record_text(erratum, "reason"), record_text(erratum, "source"),
                       record_text(erratum, "source")[0] ? "; " : "", record_text(step, "sequence"),
                       record_text(step, "title"));
            }
        }
    }
}

static void put_unrun(FILE *out, const json_t *run) {
    size_t count = 0;
    fputs("<h2>Steps that never ran</h2>\n", out);
    const json_t *step;
    RECORD_EACH(step, run, "steps") {
        const Verdict verdict = record_verdict(step);
        if (!verdict_was_tried(verdict)) {
            const char *remark = record_text(step, "remark");
            fputs(count++ ? "" : "<table>\n", out);
            markup(out, "<tr><td>%s: %s</td><td class=\"dim\">%s%s</td></tr>\n", record_text(step, "sequence"),
                   record_text(step, "title"), verdict == VERDICT_NOT_RUN ? "not reached" : "skipped: ",
                   verdict == VERDICT_NOT_RUN || remark[0] ? remark : "it is only for a real board");
        }
    }
    fputs(count ? "</table>\n" : "<p>None.</p>\n", out);
}

static void put_steps(FILE *out, const json_t *run) {
    fputs("<h2>Every step</h2>\n<p class=\"dim\">Expected is the limit that the sequence gives, with where it comes "
          "from; Model was measured on a "
          "simulated healthy board; Board is the unit under test. An inferred pin is one whose connection the manual "
          "does not state.</p>\n",
          out);
    const char *sequence = NULL;
    const json_t *step;
    RECORD_EACH(step, run, "steps") {
        if (!verdict_was_tried(record_verdict(step))) {
            continue;
        }
        if (!sequence || !record_is(step, "sequence", sequence)) {
            const char *title = record_text(step, "sequence_title");
            sequence = record_text(step, "sequence");
            markup(out, "<h3>%s%s%s</h3>\n", sequence, title[0] ? ": " : "", title);
        }
        markup(out, "<h4 id=\"step%zu\">", step_index);
        put_mark(out, record_verdict(step));
        markup(out, " %s</h4>\n<p class=\"dim\">%s%s%s%s%s</p>\n", record_text(step, "title"),
               record_local_time(step).text, record_text(step, "carried")[0] ? ", in run " : "",
               record_text(step, "carried"), record_text(step, "source")[0] ? ". " : "", record_text(step, "source"));
        put_paragraph(out, "", "", record_text(step, "remark"));
        put_checks(out, step, VERDICT_NOT_RUN, SIZE_MAX);
    }
}

void html_write(FILE *out, const void *context) {
    const json_t *run = context;
    Problem title;
    problem_set(&title, "%.200s, %.200s: test report", record_text(run, "board"), record_text(run, "name"));
    markup_open_page(out, title.text, style);
    markup(out, "<h1>Test report: %s</h1>\n", record_text(run, "title"));
    put_verdict(out, run);
    put_facts(out, run);
    put_notes(out, run);
    if (json_object_get(run, "diagnosis")) {
        put_diagnosis(out, json_object_get(run, "diagnosis"));
    }
    put_attention(out, run);
    if (record_text(run, "soak")[0]) {
        put_soak(out, run);
    }
    put_errata(out, run);
    put_unrun(out, run);
    put_steps(out, run);
    fputs("</body>\n</html>\n", out);
}
