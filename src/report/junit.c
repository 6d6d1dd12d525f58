/* A run as JUnit XML: a suite for each sequence, a case for each step. What could not be measured is an error. */
#include "src/report/markup.h"

#include <stdlib.h>

static bool is_error(Verdict verdict) {
    return verdict_needs_attention(verdict) && verdict != VERDICT_FAIL;
}

static double seconds_of(const json_t *step) {
    return json_number_value(json_object_get(step, "seconds"));
}

static void put_time(FILE *out, double seconds) {
    fprintf(out, " time=\"%.3f\"", seconds);
}

static void put_counts(FILE *out, const json_t *steps, size_t first, size_t end) {
    size_t with[VERDICT_COUNT] = {0};
    double seconds = 0;
    for (size_t i = first; i < end; i++) {
        seconds += seconds_of(json_array_get(steps, i));
        with[record_verdict(json_array_get(steps, i))]++;
    }
    markup(out, " tests=\"%zu\" failures=\"%zu\" errors=\"%zu\" skipped=\"%zu\"", end - first, with[VERDICT_FAIL],
           with[VERDICT_INCOMPLETE] + with[VERDICT_INCONCLUSIVE] + with[VERDICT_PARTIAL],
           with[VERDICT_SKIPPED] + with[VERDICT_NOT_RUN]);
    put_time(out, seconds);
}

static void put_checks(FILE *out, const json_t *step, Verdict least) {
    const json_t *check;
    RECORD_EACH(check, step, "checks") {
        if (record_verdict(check) >= least) {
            char *sentence = check_sentence(check);
            markup(out, "%s: %s%s%s\n", verdict_name(record_verdict(check)), sentence,
                   record_text(check, "remark")[0] ? "; " : "", record_text(check, "remark"));
            free(sentence);
        }
    }
}

static char *message_of(const json_t *step) {
    const json_t *check;
    RECORD_EACH(check, step, "checks") {
        if (record_verdict(check) == record_verdict(step)) {
            return check_sentence(check);
        }
    }
    return mem_string(record_text(step, "remark"));
}

static void put_case(FILE *out, const json_t *run, const json_t *step) {
    const Verdict verdict = record_verdict(step);
    markup(out, "    <testcase classname=\"%s.%s\" name=\"%s\"", record_text(run, "board"),
           record_text(step, "sequence"), record_text(step, "title"));
    put_time(out, seconds_of(step));
    fputs(">\n", out);
    if (verdict == VERDICT_FAIL || is_error(verdict)) {
        const char *element = verdict == VERDICT_FAIL ? "failure" : "error";
        char *message = message_of(step);
        markup(out, "      <%s type=\"%s\" message=\"%s\">", element, verdict_name(verdict), message);
        free(message);
        put_checks(out, step, VERDICT_PARTIAL);
        if (record_text(run, "soak")[0]) {
            markup(out, "Failed %zu of %zu times.\n", record_count(step, "failures"), record_count(step, "runs"));
        }
        markup(out, "%s\n%s\n%s</%s>\n", record_text(step, "remark"), record_text(step, "hint"),
               record_text(step, "source"), element);
    } else if (!verdict_was_tried(verdict)) {
        markup(out, "      <skipped message=\"%s\"/>\n",
               verdict == VERDICT_NOT_RUN ? "never ran" : record_text(step, "remark"));
    }
    if (json_array_size(json_object_get(step, "checks"))) {
        fputs("      <system-out>", out);
        put_checks(out, step, VERDICT_NOT_RUN);
        fputs("</system-out>\n", out);
    }
    fputs("    </testcase>\n", out);
}

static void put_suite(FILE *out, const json_t *run, const json_t *steps, size_t first, size_t end) {
    const json_t *lead = json_array_get(steps, first);
    char stamp[20];
    snprintf(stamp, sizeof stamp, "%s", record_text(json_object_get(lead, "time") ? lead : run, "time"));
    markup(out, "  <testsuite name=\"%s.%s\" timestamp=\"%s\"", record_text(run, "board"),
           record_text(lead, "sequence"), stamp);
    put_counts(out, steps, first, end);
    markup(out,
           ">\n    <properties>\n      <property name=\"unit\" value=\"%s\"/>\n"
           "      <property name=\"name\" value=\"%s\"/>\n    </properties>\n",
           record_text(run, "unit"), record_text(run, "name"));
    for (size_t i = first; i < end; i++) {
        put_case(out, run, json_array_get(steps, i));
    }
    fputs("  </testsuite>\n", out);
}

/* CI takes a skipped case for a good one, so a run that was left unfinished gets an error of its own. */
static json_t *cases_of(const json_t *run) {
    json_t *steps = json_array();
    json_t *step;
    RECORD_EACH(step, run, "steps") {
        if (!record_flag(step, "aside")) {
            json_array_append(steps, step);
        }
    }
    const RunTally tally = run_tally(run);
    if (tally.verdict == VERDICT_INCOMPLETE && !tally.with[VERDICT_INCOMPLETE] && !tally.with[VERDICT_INCONCLUSIVE] &&
        !tally.with[VERDICT_PARTIAL]) {
        json_array_append_new(steps, json_pack("{ss ss ss ss}", "sequence", "run", "title", "The run is complete",
                                               "verdict", "incomplete", "remark",
                                               "it stopped before its end, or compared nothing with the unit"));
    }
    return steps;
}

void junit_write(FILE *out, const void *context) {
    const json_t *run = context;
    json_t *steps = cases_of(run);
    const size_t count = json_array_size(steps);
    markup(out, "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites name=\"%s\"", record_text(run, "board"));
    put_counts(out, steps, 0, count);
    fputs(">\n", out);
    for (size_t first = 0, end = 1; first < count; end++) {
        if (end == count || record_count(json_array_get(steps, end), "index") == 0) {
            put_suite(out, run, steps, first, end);
            first = end;
        }
    }
    fputs("</testsuites>\n", out);
    json_decref(steps);
}
