/* A run as plain text. */
#include "src/report/report.h"
#include "src/text/text.h"

#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

void report_printf(FILE *out, const char *format, ...) {
    char text[4096];
    va_list args;
    va_start(args, format);
    vsnprintf(text, sizeof text, format, args);
    va_end(args);
    char *harmless = text_harmless(text);
    fputs(harmless, out);
    free(harmless);
}

const char *report_mark(Verdict verdict) {
    static const char *const marks[] = {"not run", "skipped", "done", "pass", "partial", "UNSURE", "NOT MADE", "FAIL"};
    return marks[verdict];
}

const char *report_verdict_words(Verdict verdict) {
    return verdict == VERDICT_PASS   ? "PASS"
           : verdict == VERDICT_FAIL ? "FAIL"
           : verdict == VERDICT_DONE ? "DONE, with nothing compared"
                                     : "INCOMPLETE";
}

const char *report_step_words(Verdict verdict) {
    static const char *const words[] = {"not run", "skipped",      "with no limit", "passed",
                                        "partial", "inconclusive", "incomplete",    "failed"};
    return words[verdict];
}

const char *report_soak_words(size_t failures, size_t runs) {
    return !failures ? "" : failures < runs ? "intermittent" : "every time";
}

void report_print_head(FILE *out, const Report *report) {
    const Session *session = report->session;
    report_printf(out, "%s: %s\n", session->board->name, session->board->title);
    if (session->overlay.path) {
        report_printf(out, "With the owner's overlay, %s\n", session->overlay.path);
    }
    if (!session->unit) {
        fputs("No unit under test: the model alone is checked.\n", out);
        return;
    }
    fprintf(out, "Unit under test: %s", session_unit_name(report->session));
    const Strings *names = session->simulated ? &report->spec->faults : &report->spec->probes;
    for (size_t i = 0; i < names->count; i++) {
        report_printf(out, "%s%s", i ? ", " : session->simulated ? ", with " : ", through ", names->items[i]);
    }
    fputs("\n", out);
}

static void print_check(FILE *out, const Session *session, const CheckResult *check) {
    static const char *const wirings[] = {" (inferred)", " (confirmed by the owner)", " (corrected by the owner)"};
    const Statement *statement = check->statement;
    const Request *request = &statement->request;
    if (request->quantity == QUANTITY_ANSWER) {
        report_printf(out, "    %-8s %s %s\n", report_mark(check->verdict), request->question, check->board.shown);
    } else {
        const char *side = request->quantity != QUANTITY_WIDTH ? "" : request->pulse_high ? " high" : " low";
        const char *what = request->quantity == QUANTITY_SHOWS     ? request->readout
                           : request->quantity == QUANTITY_CONSOLE ? "text"
                                                                   : quantity_name(request->quantity);
        report_printf(out, "    %-8s %s%s %s%s%s%s%s:", report_mark(check->verdict), statement->label,
                      check->inferred ? wirings[session_owner_mark(session, check)] : "", what, side,
                      statement->note[0] ? " [" : "", statement->note, statement->note[0] ? "]" : "");
        if (statement->limit.kind != LIMIT_NONE) {
            report_printf(out, " %s %s,", origin_heading(statement->limit.origin), statement->limit.text);
        }
        report_printf(out, " model %s%s%s\n", check->model.shown, check->board.present ? ", board " : "",
                      check->board.shown);
    }
    if (check->remark[0] && check->verdict != VERDICT_SKIPPED) {
        report_printf(out, "             %s\n", check->remark);
    }
}

static bool is_notable(const CheckResult *check) {
    const Quantity quantity = check->statement->request.quantity;
    return verdict_needs_attention(check->verdict) || check->verdict == VERDICT_DONE ||
           (check->verdict == VERDICT_PASS && check->remark[0]) || quantity_is_timing(quantity);
}

void report_print_step(FILE *out, const Report *report, size_t index, bool verbose) {
    const StepResult *result = &report->steps[index];
    const Step *step = result->step;
    if (result->sequence->title[0] && (index == 0 || report->steps[index - 1].sequence != result->sequence)) {
        report_printf(out, "\n%s: %s\n", result->sequence->name, result->sequence->title);
    }
    report_printf(out, "  %-8s %s", report_mark(result->verdict), step->title);
    if (result->check_count > 1) {
        fprintf(out, " (%zu checks)", result->check_count);
    }
    fputs("\n", out);
    for (size_t i = 0; i < result->check_count; i++) {
        if (verbose || is_notable(&result->checks[i])) {
            print_check(out, report->session, &result->checks[i]);
        }
    }
    if (result->remark[0]) {
        report_printf(out, "    %s\n", result->remark);
    }
    for (size_t i = 0; i < step->erratum_count; i++) {
        const Erratum *erratum = &step->errata[i];
        report_printf(out, "    Erratum: the manual has \"%s\"%s%s%s. %s\n", erratum->printed,
                      erratum->source[0] ? " (" : "", erratum->source, erratum->source[0] ? ")" : "", erratum->reason);
    }
    if (result->verdict == VERDICT_FAIL && step->source[0]) {
        report_printf(out, "    Source: %s\n", step->source);
    }
    if (result->verdict == VERDICT_FAIL && step->hint[0]) {
        report_printf(out, "    Hint: %s\n", step->hint);
    }
    fflush(out);
}

void report_print_tail(FILE *out, const Report *report) {
    size_t counts[VERDICT_COUNT] = {0};
    size_t checks = 0;
    const StepResult *first_failure = NULL;
    for (size_t i = report->step_count; i-- > 0;) {
        counts[report->steps[i].verdict]++;
        checks += report->steps[i].check_count;
        first_failure = report->steps[i].verdict == VERDICT_FAIL ? &report->steps[i] : first_failure;
    }
    const Verdict verdict = report_verdict(report);
    fprintf(out, "\n%s: %zu check%s in %zu step%s",
            report_verdict_words(verdict == VERDICT_PASS && !counts[VERDICT_PASS] ? VERDICT_DONE : verdict), checks,
            checks == 1 ? "" : "s", report->step_count, report->step_count == 1 ? "" : "s");
    const char *joint = "; steps: ";
    for (size_t i = COUNT(counts); i-- > 0;) {
        if (counts[i] && report->step_count > 1) {
            fprintf(out, "%s%zu %s", joint, counts[i], report_step_words((Verdict)i));
            joint = ", ";
        }
    }
    fputs("\n", out);
    if (report_compared_nothing(report)) {
        fputs("Nothing was compared with the unit under test.\n", out);
    }
    if (first_failure && report->step_count > 1) {
        report_printf(out, "First failure: %s, \"%s\"\n", first_failure->sequence->name, first_failure->step->title);
    }
}
