/* What a run's entries add up to. */
#include "src/record/record.h"

#include <string.h>
#include <time.h>

const char *record_text(const json_t *object, const char *key) {
    const char *text = json_string_value(json_object_get(object, key));
    return text ? text : "";
}

bool record_is(const json_t *object, const char *key, const char *text) {
    return strcmp(record_text(object, key), text) == 0;
}

size_t record_count(const json_t *object, const char *key) {
    const json_int_t value = json_integer_value(json_object_get(object, key));
    return value > 0 && value <= UINT32_MAX ? (size_t)value : 0;
}

bool record_flag(const json_t *object, const char *key) {
    return json_is_true(json_object_get(object, key));
}

Verdict record_verdict_at(const json_t *object, const char *key) {
    for (Verdict verdict = 0; verdict < VERDICT_COUNT; verdict++) {
        if (record_is(object, key, verdict_name(verdict))) {
            return verdict;
        }
    }
    return VERDICT_NOT_RUN;
}

Verdict record_verdict(const json_t *object) {
    return record_verdict_at(object, "verdict");
}

bool note_is_repair(const json_t *entry) {
    /* The words are those of diagnosis, in records from before the flag. */
    static const char mended[] = "Mended, with ";
    return record_is(entry, "type", "note") && (record_flag(entry, "repair") || record_text(entry, "replaced")[0] ||
                                                strncmp(record_text(entry, "text"), mended, sizeof mended - 1) == 0);
}

const char *record_wiring(const json_t *check) {
    if (!record_flag(check, "inferred")) {
        return "stated";
    }
    return record_is(check, "owner", "confirmed")   ? "confirmed by the owner"
           : record_is(check, "owner", "corrected") ? "corrected by the owner"
                                                    : "inferred";
}

json_t *record_now(void) {
    struct timespec now;
    struct tm utc;
    char text[32];
    clock_gettime(CLOCK_REALTIME, &now);
    strftime(text, sizeof text, "%Y-%m-%dT%H:%M:%S", gmtime_r(&now.tv_sec, &utc));
    return json_sprintf("%s.%03ldZ", text, now.tv_nsec / 1000000);
}

int64_t record_time_ms(const json_t *object) {
    struct tm parts = {0};
    const char *rest = strptime(record_text(object, "time"), "%Y-%m-%d", &parts);
    rest = rest && *rest ? strptime(rest + 1, "%H:%M:%S", &parts) : NULL;
    if (!rest) {
        return INT64_MIN;
    }
    int64_t ms = 0;
    rest += *rest == '.';
    for (int64_t weight = 100; *rest >= '0' && *rest <= '9'; weight /= 10) {
        ms += weight * (*rest++ - '0');
    }
    struct tm zone = {0}; /* Another tool may have rewritten the time with an offset. */
    strptime(rest, "%z", &zone);
    return (int64_t)(timegm(&parts) - zone.tm_gmtoff) * 1000 + ms;
}

LocalTime record_local_time(const json_t *object) {
    LocalTime local = {""};
    const int64_t ms = record_time_ms(object);
    const time_t moment = (time_t)(ms / 1000);
    struct tm parts;
    if (ms != INT64_MIN && localtime_r(&moment, &parts)) {
        strftime(local.text, sizeof local.text, "%Y-%m-%d %H:%M:%S", &parts);
    }
    return local;
}

json_t *run_begin(json_t *entry) {
    json_object_set_new(entry, "steps", json_array());
    json_object_set_new(entry, "notes", json_array());
    json_object_del(entry, "in_hand");
    json_object_del(entry, "history");
    return entry;
}

static void plan(json_t *run, const json_t *entry) {
    json_t *title;
    RECORD_EACH(title, entry, "steps") {
        json_array_append_new(json_object_get(run, "steps"),
                              json_pack("{ss ss ss sI sO ss sb s[]}", "sequence", record_text(entry, "name"),
                                        "sequence_title", record_text(entry, "title"), "path",
                                        record_text(entry, "path"), "index", (json_int_t)title_index, "title", title,
                                        "verdict", "not-run", "aside", record_flag(entry, "aside"), "checks"));
    }
}

void record_count_up(json_t *object, const char *key) {
    json_object_set_new(object, key, json_integer((json_int_t)record_count(object, key) + 1));
}

/* For a soak: how often, and in which rounds, each check has failed. */
static void count_failures(json_t *step, const json_t *attempt) {
    if (!json_is_object(json_object_get(step, "failed_checks"))) {
        json_object_set_new(step, "failed_checks", json_object());
    }
    json_t *tallies = json_object_get(step, "failed_checks");
    const json_int_t round = (json_int_t)record_count(attempt, "round");
    const json_t *check;
    RECORD_EACH(check, attempt, "checks") {
        if (record_verdict(check) != VERDICT_FAIL) {
            continue;
        }
        char key[24];
        snprintf(key, sizeof key, "%zu", record_count(check, "check"));
        if (!json_object_get(tallies, key)) {
            json_object_set_new(tallies, key,
                                json_pack("{ss ss ss sI}", "point", record_text(check, "point"), "quantity",
                                          record_text(check, "quantity"), "note", record_text(check, "note"),
                                          "first_round", round));
        }
        record_count_up(json_object_get(tallies, key), "failures");
        json_object_set_new(json_object_get(tallies, key), "last_round", json_integer(round));
    }
}

static json_t *step_of(const json_t *run, const json_t *attempt) {
    return json_array_get(json_object_get(run, "steps"), record_count(attempt, "step"));
}

/* In the TUI a step is run again after a repair, so its last result stands. Elsewhere its worst does. */
static void settle(json_t *run, json_t *attempt) {
    json_t *step = step_of(run, attempt);
    const Verdict verdict = record_verdict(attempt);
    const bool last_stands = record_is(run, "command", "tui");
    if (!last_stands && record_flag(attempt, "stopped") && verdict != VERDICT_FAIL && record_count(step, "runs")) {
        return;
    }
    json_object_del(attempt, "runs");
    if (!step) { /* Its sequence's line is damaged. A failure must not vanish with it. */
        step = json_object();
        json_array_append_new(json_object_get(run, "steps"), step);
    }
    record_count_up(step, "runs");
    if (verdict == VERDICT_FAIL) {
        record_count_up(step, "failures");
        count_failures(step, attempt);
    }
    const bool worse = verdict_outweighs(verdict, record_verdict(step));
    if (worse || record_count(attempt, "round") <= 1) { /* A night's soak would not fit in memory. */
        json_array_append(json_object_get(run, "history"), attempt);
    }
    if (last_stands || worse) {
        json_object_del(step, "carried");
        json_object_update(step, attempt);
    }
}

static void conclude(json_t *run, json_t *result) {
    json_t *attempt = json_object_get(run, "in_hand");
    if (attempt) {
        json_object_set_new(attempt, "verdict", json_string(verdict_name(record_verdict(result))));
        json_object_set_new(attempt, "remark", json_string(record_text(result, "remark")));
        json_object_set_new(attempt, "stopped", json_boolean(record_flag(result, "stopped")));
        json_object_set(attempt, "seconds", json_object_get(result, "seconds"));
        settle(run, attempt);
        json_object_del(run, "in_hand");
    }
}

/* A step whose result never came. */
static void abandon(json_t *run) {
    bool failed = false;
    const json_t *check;
    RECORD_EACH(check, json_object_get(run, "in_hand"), "checks") {
        failed |= record_verdict(check) == VERDICT_FAIL;
    }
    json_t *result = json_pack("{ss ss sb}", "verdict", failed ? "fail" : "incomplete", "remark",
                               "the record breaks off during this step", "stopped", true);
    conclude(run, result);
    json_decref(result);
}

/* An answer was taken back. The check that it replaces is missing if the record was read in brief. */
static void amend(json_t *run, json_t *entry) {
    const bool ended = json_object_get(entry, "step_verdict") != NULL;
    json_t *step = ended ? step_of(run, entry) : json_object_get(run, "in_hand");
    if (record_count(step, "step") != record_count(entry, "step")) {
        return;
    }
    json_t *checks = json_object_get(step, "checks");
    size_t at = 0;
    while (at < json_array_size(checks) &&
           record_count(json_array_get(checks, at), "check") != record_count(entry, "check")) {
        at++;
    }
    json_array_remove(checks, at);
    json_array_insert(checks, at, entry);
    if (ended) {
        const Verdict verdict = record_verdict_at(entry, "step_verdict");
        const json_int_t failures = (json_int_t)record_count(step, "failures") + (verdict == VERDICT_FAIL) -
                                    (record_verdict(step) == VERDICT_FAIL);
        json_object_set_new(step, "failures", json_integer(failures));
        json_object_set_new(step, "verdict", json_string(verdict_name(verdict)));
        if (record_count(step, "runs") == 1) {
            json_object_del(step, "failed_checks");
            count_failures(step, step);
        }
    }
}

void run_apply(json_t *run, json_t *entry) {
    if (!entry) {
        abandon(run);
    } else if (record_is(entry, "type", "check")) {
        json_t *attempt = json_object_get(run, "in_hand");
        if (record_count(entry, "step") == record_count(attempt, "step")) {
            json_array_append(json_object_get(attempt, "checks"), entry);
        }
    } else if (record_is(entry, "type", "step")) {
        abandon(run);
        json_object_set_new(entry, "checks", json_array());
        json_object_set(run, "in_hand", entry);
    } else if (record_is(entry, "type", "result")) {
        if (record_count(entry, "step") == record_count(json_object_get(run, "in_hand"), "step")) {
            conclude(run, entry);
        }
    } else if (record_is(entry, "type", "amend")) {
        amend(run, entry);
    } else if (record_is(entry, "type", "assembly")) {
        json_object_set(run, "assembly", entry);
        json_object_set(json_object_get(run, "options"), "stage", json_object_get(entry, "stage"));
    } else if (record_is(entry, "type", "sequence")) {
        plan(run, entry);
    } else if (record_is(entry, "type", "note")) {
        json_array_append(json_object_get(run, "notes"), entry);
        json_array_append(json_object_get(run, "history"), entry);
    } else if (record_is(entry, "type", "instrument")) {
        json_array_append(json_object_get(run, "instruments"), json_object_get(entry, "spec"));
    } else if (record_is(entry, "type", "diagnosis") || record_is(entry, "type", "end")) {
        json_object_set(run, record_text(entry, "type"), entry);
        json_array_append(json_object_get(run, "history"), entry);
    }
    json_decref(entry);
}

RunTally run_tally(const json_t *run) {
    RunTally tally = {0};
    const json_t *step;
    RECORD_EACH(step, run, "steps") {
        if (!record_flag(step, "aside")) {
            tally.steps++;
            tally.with[record_verdict(step)]++;
            tally.checks += json_array_size(json_object_get(step, "checks"));
        }
    }
    const json_t *end = json_object_get(run, "end");
    const bool cut_short = record_flag(end, "cut_short") || (!end && !record_is(run, "command", "tui"));
    const size_t open = tally.with[VERDICT_NOT_RUN] + tally.with[VERDICT_PARTIAL] + tally.with[VERDICT_INCONCLUSIVE] +
                        tally.with[VERDICT_INCOMPLETE];
    const bool meant_to_compare =
        record_is(run, "command", "run") || (record_is(run, "command", "exec") && tally.with[VERDICT_SKIPPED]);
    const bool compared_nothing = meant_to_compare && !record_is(run, "unit", "none") && !tally.with[VERDICT_PASS];
    tally.verdict = tally.with[VERDICT_FAIL]                ? VERDICT_FAIL
                    : open || cut_short || compared_nothing ? VERDICT_INCOMPLETE
                    : tally.with[VERDICT_PASS]              ? VERDICT_PASS
                                                            : VERDICT_DONE;
    return tally;
}

const char *run_unit_words(const json_t *run) {
    return record_is(run, "unit", "real")        ? "a real board"
           : record_is(run, "unit", "simulated") ? "a simulated board"
                                                 : "the model alone";
}

bool run_has_sequences(const json_t *run) {
    return record_is(run, "command", "tui") || record_is(run, "command", "run") ||
           record_is(run, "command", "diagnose");
}

bool run_same_options(const json_t *a, const json_t *b) {
    const char *name;
    json_t *value;
    json_object_foreach(json_object_get(a, "options"), name, value) {
        const json_t *other = json_object_get(json_object_get(b, "options"), name);
        if (other && !json_equal(value, other)) {
            return false;
        }
    }
    return true;
}
