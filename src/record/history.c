#include "src/record/history.h"

#include "src/record/result_json.h"
#include "src/record/saved_runs.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

const char *history_stage(const json_t *run) {
    return record_text(json_object_get(run, "options"), "stage");
}

Problem history_other_options(const History *history, const json_t *run) {
    Problem list = {0};
    json_t *options = json_object_get(run, "options");
    for (void *at = json_object_iter(options); at; at = json_object_iter_next(options, at)) {
        const char *name = json_object_iter_key(at);
        const json_t *wanted = json_object_get(json_object_get(history->last, "options"), name);
        if (wanted && !json_equal(wanted, json_object_iter_value(at)) && strcmp(name, "stage") != 0) {
            problem_set(&list, "%s%s%s=%s", list.text, list.text[0] ? " " : "", name, record_text(options, name));
        }
    }
    return list;
}

static int rank_of(const json_t *head) {
    const int unit = record_is(head, "unit", "real") ? 2 : record_is(head, "unit", "simulated");
    return unit ? 2 * unit + run_has_sequences(head) : 0;
}

static const json_t *choose_last(const json_t *heads, size_t first) {
    const json_t *last = NULL;
    for (size_t i = first; i < json_array_size(heads); i++) {
        const json_t *head = json_array_get(heads, i);
        last = rank_of(head) && rank_of(head) >= rank_of(last) ? head : last;
    }
    return last;
}

/* "" for a run of the same unit. */
static Problem why_another(const json_t *head, const json_t *last) {
    Problem why = {0};
    if (strcasecmp(record_text(head, "board"), record_text(last, "board")) != 0) {
        problem_set(&why, "of another board, %s", record_text(head, "board"));
    } else if (!record_is(head, "unit", record_text(last, "unit"))) {
        problem_set(&why, "on %s", run_unit_words(head));
    } else if (strcasecmp(record_text(head, "name"), record_text(last, "name")) != 0) {
        problem_set(&why, "of another unit, \"%s\"", record_text(head, "name"));
    }
    return why;
}

static void leave_out(History *history, const json_t *run, const char *why) {
    json_array_append_new(history->left_out,
                          json_pack("{ss ss ss so}", "run", record_text(run, "run"), "time", record_text(run, "time"),
                                    "verdict", verdict_name(run_tally(run).verdict), "why", text_json(why)));
}

/* The TUI copies earlier steps and notes into its record, with their own times. `seen` has those already taken. */
static bool is_copy(const json_t *entry, const json_t *run, json_t *seen) {
    char *key = mem_printf("%s\n%s\n%s\n%s\n%s", record_text(entry, "time"), record_text(entry, "sequence"),
                           record_text(entry, "title"), record_text(entry, "replaced"), record_text(entry, "text"));
    const bool copy = json_object_get(seen, key) && !record_is(seen, key, record_text(run, "run"));
    if (!copy) {
        json_object_set_new(seen, key, json_string(record_text(run, "run")));
    }
    free(key);
    return copy;
}

static void take_events(History *history, const json_t *run, bool wanted, json_t *seen) {
    const bool other_options = history_other_options(history, run).text[0];
    const int64_t end_ms = record_time_ms(json_object_get(run, "end"));
    const json_t *entry;
    RECORD_EACH(entry, run, "history") {
        const int64_t ms = record_time_ms(entry);
        if (!is_copy(entry, run, seen) && wanted) {
            /* What is added to a run afterwards tells of what followed that run, whenever it was written down. */
            const HistoryEvent event = {entry, run, other_options, history->count,
                                        end_ms != INT64_MIN && ms > end_ms && record_is(entry, "type", "note") ? end_ms
                                                                                                               : ms};
            *APPEND(history->events, history->count) = event;
        }
    }
}

static int earlier_first(const void *a, const void *b) {
    const HistoryEvent *x = a;
    const HistoryEvent *y = b;
    const int order = (x->time_ms > y->time_ms) - (x->time_ms < y->time_ms);
    return order ? order : (x->place > y->place) - (x->place < y->place);
}

static bool take_run(History *history, const json_t *head, bool too_early, json_t *seen, Problem *problem) {
    const Problem another = why_another(head, history->last);
    json_t *run = saved_runs_load(head, another.text[0] ? RECORD_BRIEF : RECORD_HISTORY, problem);
    if (!run) {
        return false;
    }
    Problem options = history_other_options(history, run);
    take_events(history, run, !another.text[0] && !too_early, seen);
    if (another.text[0] || too_early) {
        leave_out(history, run, another.text[0] ? another.text : "from before the first that was asked for");
        json_decref(run);
        return true;
    }
    if (options.text[0]) {
        problem_prefix(&options, "with other options, ");
        leave_out(history, run, options.text);
    }
    json_array_append_new(history->runs, run);
    history->last = head == history->last ? run : history->last;
    return true;
}

bool history_read(History *history, const json_t *heads, const char *since, Problem *problem) {
    size_t first = 0;
    while (since && first < json_array_size(heads) && !record_is(json_array_get(heads, first), "run", since)) {
        first++;
    }
    if (since && first == json_array_size(heads)) {
        return problem_set(problem, "run %s is not one of this unit's", since);
    }
    const json_t *last = choose_last(heads, first);
    if (!last) {
        return problem_set(problem, "only the model has been run; give --probe to test a unit");
    }
    *history = (History){.last = last, .runs = json_array(), .left_out = json_array()};
    json_t *seen = json_object();
    bool good = true;
    for (size_t i = 0; good && i < json_array_size(heads); i++) {
        good = take_run(history, json_array_get(heads, i), i < first, seen, problem);
    }
    json_decref(seen);
    if (!good) {
        history_free(history);
    } else if (history->count) {
        qsort(history->events, history->count, sizeof *history->events, earlier_first);
    }
    return good;
}

void history_free(History *history) {
    json_decref(history->runs);
    json_decref(history->left_out);
    free(history->events);
    *history = (History){0};
}
