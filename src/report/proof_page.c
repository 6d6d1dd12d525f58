#include "src/report/proof_page.h"

#include "src/record/repair_proof.h"
#include "src/report/report.h"

#include <ctype.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

/* These keep the fullest page to one sheet of A4, in small type. */
enum { FAILURES_SHOWN = 5, WORK_SHOWN = 7, CAUSES_SHOWN = 3, ITEMS_SHOWN = 4, TEXT_MAX = 200, DETAIL_MAX = 230 };
enum { LIST_MAX = 70, WORD_MAX = 64 };

typedef struct {
    ProofPage page;
    const json_t *proof;
    const char *heading; /* For the next row. */
} Wording;

static const char *words(Wording *wording, const char *format, ...) PRINTF_LIKE(2, 3);
static const char *words(Wording *wording, const char *format, ...) {
    char text[2048];
    va_list args;
    va_start(args, format);
    vsnprintf(text, sizeof text, format, args);
    va_end(args);
    return pool_string(&wording->page.pool, text);
}

/* On one line, and cut between characters. */
static const char *clipped(Wording *wording, const char *text, size_t most) {
    size_t length = strnlen(text, most);
    while (length && ((unsigned char)text[length] & 0xC0) == 0x80) {
        length--;
    }
    char *copy = pool_keep(&wording->page.pool, mem_printf("%.*s%s", (int)length, text, text[length] ? "..." : ""));
    for (char *at = copy; (at = strpbrk(at, "\n\t"));) {
        *at = ' ';
    }
    return copy;
}

static const char *joined(Wording *wording, const char *list, const char *joint, const char *item) {
    return item[0] ? words(wording, "%s%s%s", list, list[0] ? joint : "", item) : list;
}

static const char *counted(Wording *wording, size_t count, const char *noun) {
    return words(wording, "%zu %s%s", count, noun, count == 1 ? "" : "s");
}

static const char *minute_of(Wording *wording, const json_t *object) {
    return words(wording, "%.16s", record_local_time(object).text);
}

static void add_row(Wording *wording, ProofTone tone, const char *label, const char *text, const char *detail) {
    const ProofRow row = {wording->heading, tone, label, clipped(wording, text, TEXT_MAX),
                          clipped(wording, detail, DETAIL_MAX)};
    *APPEND(wording->page.rows, wording->page.count) = row;
    wording->heading = NULL;
}

/* The number that a sequence's name begins with, or else the whole name. */
static const char *short_name(Wording *wording, const json_t *step) {
    const char *name = record_text(step, "sequence");
    return isdigit((unsigned char)name[0]) ? words(wording, "%.*s", (int)strcspn(name, "-"), name) : name;
}

/* "01, 06d to 07m": the sequences that the `chosen` steps are in. */
static const char *sequences_of(Wording *wording, const json_t *chosen) {
    json_t *names = json_object();
    for (size_t i = 0; i < json_array_size(chosen); i++) {
        json_object_set_new(names, record_text(json_array_get(chosen, i), "sequence"), json_true());
    }
    const char *list = "";
    const char *stretch_end = "";
    size_t stretch = 0;
    const json_t *steps = json_object_get(wording->proof, "steps");
    for (size_t i = 0; i <= json_array_size(steps); i++) {
        const json_t *step = json_array_get(steps, i);
        const char *name = record_text(step, "sequence");
        if (step && i && record_is(json_array_get(steps, i - 1), "sequence", name)) {
            continue;
        }
        if (step && json_object_del(names, name) == 0) {
            stretch_end = short_name(wording, step);
            list = stretch++ ? list : joined(wording, list, ", ", stretch_end);
        } else if (stretch) {
            list = stretch > 1 ? joined(wording, list, stretch > 2 ? " to " : ", ", stretch_end) : list;
            stretch = 0;
        }
    }
    json_decref(names);
    return clipped(wording, list, LIST_MAX);
}

static const char *steps_in(Wording *wording, const json_t *chosen, const char *noun) {
    return words(wording, "%s, in %s", counted(wording, json_array_size(chosen), noun), sequences_of(wording, chosen));
}

/* The steps with that state, or whose failure has that outcome. The caller owns the array. */
static json_t *steps_with(const json_t *proof, const char *key, const char *value) {
    json_t *chosen = json_array();
    json_t *step;
    RECORD_EACH(step, proof, "steps") {
        if (record_is(strcmp(key, "outcome") == 0 ? json_object_get(step, "failure") : step, key, value)) {
            json_array_append(chosen, step);
        }
    }
    return chosen;
}

static size_t count_with(const json_t *proof, const char *key, const char *value) {
    json_t *chosen = steps_with(proof, key, value);
    const size_t count = json_array_size(chosen);
    json_decref(chosen);
    return count;
}

/* The worst first. */
static const struct Outcome {
    const char *name;
    ProofTone tone;
    const char *label, *meaning;
} outcomes[] = {
    {"fails", PROOF_BAD, "FAILS", ""},
    {"not-run-again", PROOF_BAD, "not run again", "It has not been run since the last repair."},
    {"not-remade", PROOF_BAD, "not shown", "It was run again, but a check that had failed has not passed in full."},
    {"in-doubt", PROOF_WARNING, "in doubt", "That check could not have failed this time: confirm its wiring."},
    {"unexplained", PROOF_WARNING, "unexplained", "No repair is noted since, so the fault may come back."},
    {"too-few-passes", PROOF_WARNING, "too few runs", "It failed only now and then in a soak."},
    {"not-seen-again", PROOF_PLAIN, "not seen again", "No repair is noted since."},
    {"mended", PROOF_GOOD, "mended", ""},
};

static void add_failure(Wording *wording, const struct Outcome *outcome, const json_t *step) {
    const json_t *failure = json_object_get(step, "failure");
    const char *now = record_text(failure, "now");
    const char *origin = record_text(failure, "origin");
    const char *detail =
        !record_text(failure, "check")[0]
            ? ""
            : words(wording, "%s: %s %s; read %s%s%s.", clipped(wording, record_text(failure, "check"), WORD_MAX),
                    origin[0] ? origin : "expected", clipped(wording, record_text(failure, "expected"), WORD_MAX / 2),
                    clipped(wording, record_text(failure, "before"), WORD_MAX / 2), now[0] ? ", now " : "",
                    clipped(wording, now, WORD_MAX / 2));
    if (record_text(failure, "options")[0]) {
        detail = joined(wording, detail, " ", words(wording, "That was with %s.", record_text(failure, "options")));
    }
    detail = joined(wording, detail, " ", outcome->meaning);
    if (record_count(failure, "passes") && record_count(failure, "passes_needed") > 1) {
        detail = words(wording, "%s Passes in a row: %zu, of the %zu needed.", detail, record_count(failure, "passes"),
                       record_count(failure, "passes_needed"));
    }
    const char *title = record_text(step, "title");
    add_row(wording, outcome->tone, outcome->label,
            words(wording, "%s%s%s (%s)", clipped(wording, record_text(step, "sequence"), WORD_MAX / 2),
                  title[0] ? ": " : "", clipped(wording, title, WORD_MAX), minute_of(wording, failure)),
            detail);
}

static void add_failures(Wording *wording) {
    size_t shown = 0;
    const char *rest = "";
    ProofTone worst = PROOF_PLAIN;
    wording->heading = "What failed";
    for (const struct Outcome *outcome = outcomes; outcome < outcomes + COUNT(outcomes); outcome++) {
        json_t *steps = steps_with(wording->proof, "outcome", outcome->name);
        for (; shown < FAILURES_SHOWN && json_array_size(steps); shown++) {
            add_failure(wording, outcome, json_array_get(steps, 0));
            json_array_remove(steps, 0);
        }
        if (json_array_size(steps)) {
            worst = rest[0] ? worst : outcome->tone;
            rest =
                joined(wording, rest, "; ", words(wording, "%s: %s", outcome->label, steps_in(wording, steps, "step")));
        }
        json_decref(steps);
    }
    if (rest[0]) {
        add_row(wording, worst, "and more", rest, "");
    } else if (!shown) {
        add_row(wording, PROOF_PLAIN, "nothing", "No failure is on record.", "");
    }
}

static void add_work_item(Wording *wording, const json_t *work) {
    const char *text = record_text(work, "text");
    const char *part = record_text(work, "replaced");
    const char *label = record_is(work, "kind", "repair") ? "repair" : "note";
    if (record_is(work, "kind", "found")) {
        label = "found";
        text = words(wording, "%s, with proof, after %s.", text,
                     counted(wording, record_count(work, "probings"), "probing"));
    } else if (record_is(work, "kind", "traced")) {
        label = "suspected";
        text = !json_object_get(work, "likelihood")
                   ? text
                   : words(wording, "%s: %.0f %% likely, with no proof.", text,
                           100 * json_number_value(json_object_get(work, "likelihood")));
    } else if (part[0]) {
        text = joined(wording, words(wording, "Replaced %s.", part), " ", text);
    }
    add_row(wording, PROOF_PLAIN, label, words(wording, "%s  %s", minute_of(wording, work), text),
            record_flag(work, "noted_late")
                ? words(wording, "Noted later, as following run %s.", record_text(work, "run"))
                : "");
}

/* With too many to show, the notes go first, and then the oldest of the rest. */
static void add_work(Wording *wording) {
    const json_t *all = json_object_get(wording->proof, "work");
    const size_t count = json_array_size(all);
    const size_t excess = count > WORK_SHOWN ? count - WORK_SHOWN + 1 : 0;
    size_t notes = 0;
    for (size_t i = 0; i < count; i++) {
        notes += notes < excess && record_is(json_array_get(all, i), "kind", "note");
    }
    size_t others = excess - notes;
    const char *parts = "";
    json_t *shown = json_array();
    for (size_t i = 0; i < count; i++) {
        json_t *work = json_array_get(all, i);
        size_t *to_drop = record_is(work, "kind", "note") ? &notes : &others;
        if (*to_drop) {
            --*to_drop;
            parts = joined(wording, parts, ", ", record_text(work, "replaced"));
        } else {
            json_array_append(shown, work);
        }
    }
    wording->heading = "What was found and done";
    if (excess) {
        add_row(wording, PROOF_PLAIN, "not shown",
                words(wording, "%zu older entries, which `boardwalk records` has%s%s.", excess,
                      parts[0] ? ". They replaced " : "", parts),
                "");
    }
    for (size_t i = 0; i < json_array_size(shown); i++) {
        add_work_item(wording, json_array_get(shown, i));
    }
    json_decref(shown);
    if (!record_count(wording->proof, "repairs")) {
        add_row(wording, PROOF_WARNING, "no repair", "None is noted. --replaced REF or --repaired TEXT notes one.", "");
    }
}

static void add_passes(Wording *wording) {
    json_t *steps = steps_with(wording->proof, "state", "pass");
    const json_t *checks = json_object_get(wording->proof, "checks");
    const size_t doubted = record_count(checks, "in_doubt");
    wording->heading = record_count(wording->proof, "repairs") ? "What passes since the last repair" : "What passes";
    add_row(wording, json_array_size(steps) ? PROOF_GOOD : PROOF_PLAIN, "pass",
            json_array_size(steps) ? steps_in(wording, steps, "step") : "No step.",
            words(wording, "%s passed in full%s.", counted(wording, record_count(checks, "passed"), "check"),
                  doubted ? words(wording,
                                  ". Another %zu could not have failed, on wiring that is not confirmed, "
                                  "and prove nothing",
                                  doubted)
                          : ""));
    json_decref(steps);
}

/* "needs a scope (12); stopped (1)", the commonest first. */
static const char *causes_of(Wording *wording, const json_t *steps) {
    json_t *counts = json_object();
    for (size_t i = 0; i < json_array_size(steps); i++) {
        record_count_up(counts, record_text(json_array_get(steps, i), "why"));
    }
    json_object_del(counts, "");
    const char *list = "";
    for (size_t shown = 0; shown < CAUSES_SHOWN && json_object_size(counts); shown++) {
        const char *commonest = "";
        for (void *at = json_object_iter(counts); at; at = json_object_iter_next(counts, at)) {
            const char *cause = json_object_iter_key(at);
            commonest = record_count(counts, cause) > record_count(counts, commonest) ? cause : commonest;
        }
        list =
            joined(wording, list, "; ",
                   words(wording, "%s (%zu)", clipped(wording, commonest, WORD_MAX), record_count(counts, commonest)));
        json_object_del(counts, commonest);
    }
    list = joined(wording, list, "; ", json_object_size(counts) ? "and others" : "");
    json_decref(counts);
    return list;
}

static void add_gaps(Wording *wording) {
    static const struct {
        const char *state;
        ProofTone tone;
        const char *label, *meaning;
    } gaps[] = {
        {"inconclusive", PROOF_WARNING, "inconclusive", ""},
        {"not-run-again", PROOF_WARNING, "not run again",
         "Did not pass in full before the board was last changed, and not run since."},
        {"older", PROOF_WARNING, "older pass", "Passed before the board was last changed, and not run since."},
        {"partial", PROOF_WARNING, "partial", ""},
        {"incomplete", PROOF_WARNING, "not made", ""},
        {"not-run", PROOF_WARNING, "never run", ""},
        {"in-doubt", PROOF_PLAIN, "in doubt", "Passed, but no check could have failed."},
        {"skipped", PROOF_PLAIN, "skipped", ""},
    };
    wording->heading = "What is not tested";
    if (json_object_get(wording->proof, "steps_unknown")) {
        add_row(wording, PROOF_WARNING, "not known", "The board's own list of steps is not at hand.",
                record_text(wording->proof, "steps_unknown"));
    }
    for (size_t i = 0; i < COUNT(gaps); i++) {
        json_t *steps = steps_with(wording->proof, "state", gaps[i].state);
        if (json_array_size(steps)) {
            add_row(wording, gaps[i].tone, gaps[i].label, steps_in(wording, steps, "step"),
                    gaps[i].meaning[0] ? gaps[i].meaning : causes_of(wording, steps));
        }
        json_decref(steps);
    }
    if (wording->heading) {
        add_row(wording, PROOF_PLAIN, "nothing", "Every step of the board's sequences has been run.", "");
    }
}

/* The members of an object as "NAME", "NAME=TEXT" or, with a noun, "NAME (3 checks)". */
static const char *members_of(Wording *wording, json_t *object, const char *noun, size_t most) {
    const char *list = "";
    size_t shown = 0;
    for (void *at = json_object_iter(object); at && shown++ < most; at = json_object_iter_next(object, at)) {
        const char *key = json_object_iter_key(at);
        const char *name = clipped(wording, key, WORD_MAX);
        const char *value = record_text(object, key);
        list = joined(wording, list, ", ",
                      noun       ? words(wording, "%s (%s)", name, counted(wording, record_count(object, key), noun))
                      : value[0] ? words(wording, "%s=%s", name, value)
                                 : name);
    }
    return joined(wording, list, ", ", json_object_size(object) > most ? "and others" : "");
}

/* The texts that any of the runs lists under `key`. */
static const char *used_by_runs(Wording *wording, const char *key) {
    json_t *all = json_object();
    const json_t *run;
    RECORD_EACH(run, wording->proof, "runs") {
        const json_t *item;
        RECORD_EACH(item, run, key) {
            json_object_set_new(all, json_is_string(item) ? json_string_value(item) : "", json_true());
        }
    }
    const char *list = members_of(wording, all, NULL, ITEMS_SHOWN);
    json_decref(all);
    return list;
}

static void add_fact(Wording *wording, ProofTone tone, const char *label, const char *text) {
    if (text[0]) {
        add_row(wording, tone, label, text, "");
    }
}

static void add_runs(Wording *wording) {
    const json_t *runs = json_object_get(wording->proof, "runs");
    const json_t *first = json_array_get(runs, 0);
    const json_t *last = json_array_get(runs, json_array_size(runs) - 1);
    bool damaged = false;
    const json_t *run;
    RECORD_EACH(run, wording->proof, "runs") {
        damaged |= record_count(run, "damaged") > 0;
    }
    const size_t typed = record_count(wording->proof, "typed_at_prompt");
    add_row(
        wording, damaged ? PROOF_WARNING : PROOF_PLAIN, "runs",
        words(wording, "%zu, %s %s (%s)%s", json_array_size(runs), first == last ? "at" : "from",
              minute_of(wording, first), record_text(first, "run"),
              first == last ? "" : words(wording, " to %s (%s)", minute_of(wording, last), record_text(last, "run"))),
        joined(wording, damaged ? "Some lines of their records are damaged, and were passed over." : "", " ",
               typed
                   ? words(wording, "Typed at the bench prompt, and not counted: %s.", counted(wording, typed, "check"))
                   : ""));
    json_t *reasons = json_object();
    size_t failed = 0;
    RECORD_EACH(run, wording->proof, "left_out") {
        record_count_up(reasons, record_text(run, "why"));
        failed += record_verdict(run) == VERDICT_FAIL;
    }
    if (json_object_size(reasons)) {
        add_row(wording, PROOF_WARNING, "left out", members_of(wording, reasons, "run", CAUSES_SHOWN),
                failed ? words(wording, "Of these, %zu failed.", failed) : "");
    }
    json_decref(reasons);
}

static void add_bench(Wording *wording) {
    json_t *by_instrument = json_object_get(json_object_get(wording->proof, "checks"), "by_instrument");
    const char *makers = members_of(wording, by_instrument, "check", ITEMS_SHOWN);
    wording->heading = "How it was tested";
    add_row(wording, PROOF_PLAIN, "instruments", used_by_runs(wording, "instruments"),
            makers[0] ? words(wording, "What passes now was read by: %s.", makers) : "");
    add_fact(wording, PROOF_PLAIN, "options",
             members_of(wording, json_object_get(wording->proof, "options"), NULL, SIZE_MAX));
    add_fact(wording, PROOF_PLAIN, "loaded", used_by_runs(wording, "loads"));
    add_fact(wording, PROOF_PLAIN, "faults put in", used_by_runs(wording, "faults"));
    add_runs(wording);
    add_fact(wording, PROOF_WARNING, "no name",
             record_flag(wording->proof, "named") ? "" : "These runs had no --unit, and may be of different boards.");
}

static const char *why_not_proven(Wording *wording, size_t failures) {
    const json_t *step;
    const json_t *unexplained = NULL;
    size_t open = 0;
    RECORD_EACH(step, wording->proof, "steps") {
        const json_t *failure = json_object_get(step, "failure");
        open += failure && !repair_proof_is_settled(failure);
        unexplained = record_is(failure, "outcome", "unexplained") ? failure : unexplained;
    }
    if (!open) {
        return failures ? "What failed has not been seen again, but no repair is noted."
                        : "No failure is on record, so there is no repair to prove.";
    }
    return words(wording, "Of the %s that failed, %zu %s not shown to be mended.%s", counted(wording, failures, "step"),
                 open, open == 1 ? "is" : "are",
                 unexplained
                     ? words(wording, " A repair that was made is noted by `boardwalk note %s --repaired TEXT`.",
                             record_text(unexplained, "last_run"))
                     : "");
}

static ProofRow verdict_row(Wording *wording) {
    const json_t *proof = wording->proof;
    size_t failures = 0;
    for (size_t i = 0; i < COUNT(outcomes); i++) {
        failures += count_with(proof, "outcome", outcomes[i].name);
    }
    const char *mended = words(wording, "The %s that failed now pass%s",
                               failures == 1 ? "step" : counted(wording, failures, "step"), failures == 1 ? "es" : "");
    ProofRow row = {.detail =
                        record_is(proof, "unit", "real") ? "" : "This is a simulated unit. No real board was tested."};
    if (record_is(proof, "verdict", "proven")) {
        row.tone = PROOF_GOOD;
        row.label = "REPAIR PROVEN";
        row.text = words(wording, "%s, and every step that applies has been run since the last repair.", mended);
    } else if (record_is(proof, "verdict", "mended")) {
        row.tone = PROOF_WARNING;
        row.label = "MENDED, BUT NOT FULLY TESTED";
        row.text = "Each check that failed now passes, but not every step has passed in full since the last repair.";
    } else if (record_is(proof, "verdict", "fails")) {
        const size_t failing = count_with(proof, "outcome", "fails");
        row.tone = PROOF_BAD;
        row.label = "STILL FAILS";
        row.text = words(wording, "%s failed, with no repair and no pass since.", counted(wording, failing, "step"));
    } else {
        row.tone = PROOF_WARNING;
        row.label = "NOT PROVEN";
        row.text = why_not_proven(wording, failures);
    }
    return row;
}

ProofPage proof_page(const json_t *proof) {
    Wording wording = {.proof = proof};
    wording.page.title =
        words(&wording, "Proof of repair: \"%s\", %s, %s", clipped(&wording, record_text(proof, "name"), WORD_MAX),
              clipped(&wording, record_text(proof, "board"), WORD_MAX), run_unit_words(proof));
    wording.page.subtitle = clipped(&wording, record_text(proof, "title"), 2 * (size_t)WORD_MAX);
    wording.page.verdict = verdict_row(&wording);
    add_failures(&wording);
    add_work(&wording);
    add_passes(&wording);
    add_gaps(&wording);
    add_bench(&wording);
    return wording.page;
}

void proof_page_free(ProofPage *page) {
    free(page->rows);
    pool_free(&page->pool);
    *page = (ProofPage){0};
}
