#include "src/report/summary.h"

#include "src/report/markup.h"
#include "src/report/report.h"

#include <stdlib.h>

void summary_print_line(FILE *out, const json_t *run) {
    report_printf(out, "%s  %s  \"%s\", %s: %s (run %s)\n", record_local_time(run).text, record_text(run, "board"),
                  record_text(run, "name"), run_unit_words(run), report_verdict_words(run_tally(run).verdict),
                  record_text(run, "run"));
}

void summary_print_notes(FILE *out, const json_t *run) {
    const json_t *note;
    RECORD_EACH(note, run, "notes") {
        const char *part = record_text(note, "replaced");
        report_printf(out, "  %s  %s%s%s%s\n", record_local_time(note).text,
                      part[0]                ? "Replaced "
                      : note_is_repair(note) ? "Repair: "
                                             : "Note: ",
                      part, part[0] ? ". " : "", record_text(note, "text"));
    }
}

static void print_list(FILE *out, const json_t *run, const char *key, const char *label) {
    const json_t *item;
    RECORD_EACH(item, run, key) {
        report_printf(out, "  %s: %s\n", label, json_is_string(item) ? json_string_value(item) : "");
    }
}

static void print_step(FILE *out, const json_t *step, bool verbose) {
    if (record_count(step, "index") == 0) {
        report_printf(out, "\n%s: %s\n", record_text(step, "sequence"), record_text(step, "sequence_title"));
    }
    report_printf(out, "  %-8s %s\n", report_mark(record_verdict(step)), record_text(step, "title"));
    const json_t *check;
    RECORD_EACH(check, step, "checks") {
        if (verbose || verdict_needs_attention(record_verdict(check))) {
            char *sentence = check_sentence(check);
            report_printf(out, "    %-8s %s\n", report_mark(record_verdict(check)), sentence);
            free(sentence);
        }
    }
    if (record_text(step, "remark")[0]) {
        report_printf(out, "    %s\n", record_text(step, "remark"));
    }
}

void summary_print(FILE *out, const json_t *run, bool verbose) {
    summary_print_line(out, run);
    print_list(out, run, "instruments", "Instrument");
    print_list(out, run, "faults", "Fault put in");
    summary_print_notes(out, run);
    const json_t *step;
    RECORD_EACH(step, run, "steps") {
        print_step(out, step, verbose);
    }
    const json_t *diagnosis = json_object_get(run, "diagnosis");
    if (diagnosis) {
        report_printf(out, "\nDiagnosis (%s): %s\n", record_text(diagnosis, "outcome"),
                      record_text(diagnosis, "conclusion"));
    }
    if (record_text(run, "soak")[0]) {
        summary_print_soak(out, run);
    }
}

void summary_print_soak(FILE *out, const json_t *run) {
    size_t rounds = 0;
    size_t failing = 0;
    const json_t *step;
    RECORD_EACH(step, run, "steps") {
        rounds = record_count(step, "runs") > rounds ? record_count(step, "runs") : rounds;
        failing += record_count(step, "failures") > 0;
    }
    fprintf(out, "\nSoak: %zu round%s, %s\n", rounds, rounds == 1 ? "" : "s",
            failing ? "in which these failed:" : "and no step failed.");
    RECORD_EACH(step, run, "steps") {
        const size_t runs = record_count(step, "runs");
        if (record_count(step, "failures")) {
            report_printf(out, "  %zu of %zu times, %s: %s, \"%s\"\n", record_count(step, "failures"), runs,
                          report_soak_words(record_count(step, "failures"), runs), record_text(step, "sequence"),
                          record_text(step, "title"));
        }
        const char *key;
        json_t *tally;
        json_object_foreach(json_object_get(step, "failed_checks"), key, tally) {
            char *subject = check_subject(tally);
            report_printf(out, "    %s: %zu of %zu, first in round %zu and last in round %zu\n", subject,
                          record_count(tally, "failures"), runs, record_count(tally, "first_round"),
                          record_count(tally, "last_round"));
            free(subject);
        }
    }
}

void summary_print_comparison(FILE *out, const json_t *first, const json_t *second, const json_t *comparison) {
    fputs("A: ", out);
    summary_print_line(out, first);
    summary_print_notes(out, first);
    fputs("B: ", out);
    summary_print_line(out, second);
    summary_print_notes(out, second);
    if (!record_flag(comparison, "same_options")) {
        fputs("Their options differ, which may explain some of what follows.\n", out);
    }
    const json_t *last = NULL;
    const json_t *change;
    RECORD_EACH(change, comparison, "differences") {
        if (!last || !record_is(change, "title", record_text(last, "title")) ||
            !record_is(change, "sequence", record_text(last, "sequence"))) {
            report_printf(out, "\n%s, \"%s\"\n", record_text(change, "sequence"), record_text(change, "title"));
        }
        const json_t *a = json_object_get(change, "a");
        const json_t *b = json_object_get(change, "b");
        report_printf(out, "  %-8s %s: A %s (%s), B %s (%s)\n", record_text(change, "change"),
                      record_text(change, "check"), record_text(a, "reading"), record_text(a, "verdict"),
                      record_text(b, "reading"), record_text(b, "verdict"));
        last = change;
    }
    fprintf(out, "\nReadings in both: %zu. Mended: %zu. Broken: %zu. Otherwise changed: %zu.\n",
            record_count(comparison, "compared"), record_count(comparison, "mended"),
            record_count(comparison, "broken"), record_count(comparison, "changed"));
    fprintf(out, "Not passing in either: %zu. Measured only in A: %zu; only in B: %zu.\n",
            record_count(comparison, "still_bad"), record_count(comparison, "only_a"),
            record_count(comparison, "only_b"));
    if (record_count(comparison, "carried")) {
        fprintf(out, "Carried over, and not measured again: %zu.\n", record_count(comparison, "carried"));
    }
    if (record_count(comparison, "mended")) {
        fputs("`boardwalk proof` says whether a repair is proven.\n", out);
    }
}
