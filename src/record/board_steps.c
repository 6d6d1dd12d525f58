#include "src/record/board_steps.h"

#include "src/record/result_json.h"
#include "src/run/plan.h"
#include "src/run/sequences.h"

#include <stdlib.h>
#include <unistd.h>

static void add_steps(json_t *steps, const Session *session, const Sequence *sequence) {
    Plan *plan = plan_new(sequence, &session->setup, NULL);
    for (size_t i = 0; i < sequence->step_count; i++) {
        const PlannedStep *planned = &plan->steps[i];
        json_array_append_new(
            steps, json_pack("{so so ss so}", "sequence", text_json(sequence->name), "title",
                             text_json(sequence->steps[i].title), "verdict",
                             verdict_name(planned->skipped ? VERDICT_SKIPPED : VERDICT_NOT_RUN), "remark",
                             text_json(planned->skipped
                                           ? plan_why_skipped(session->board->circuit, &session->setup, planned).text
                                           : "")));
    }
    plan_free(plan);
}

static bool open_as_it_was(Session *session, const json_t *run, Problem *problem) {
    const char *path = record_text(run, "path");
    SessionSpec spec = {.board = access(path, R_OK) == 0 ? path : record_text(run, "board")};
    Pool pool = {0};
    json_t *options = json_object_get(run, "options");
    for (void *at = json_object_iter(options); at; at = json_object_iter_next(options, at)) {
        const char *name = json_object_iter_key(at);
        *APPEND(spec.sets.items, spec.sets.count) =
            pool_keep(&pool, mem_printf("%s=%s", name, record_text(options, name)));
    }
    const bool opened = session_open(session, &spec, NULL, NULL, problem);
    free(spec.sets.items);
    pool_free(&pool);
    return opened;
}

json_t *board_steps(const json_t *run, Problem *problem) {
    Session session;
    if (!open_as_it_was(&session, run, problem)) {
        return NULL;
    }
    Sequences sequences = {0};
    json_t *steps = sequences_read(&sequences, &session, NULL, 0, problem) ? json_array() : NULL;
    for (size_t i = 0; steps && i < sequences.count; i++) {
        add_steps(steps, &session, sequences.items[i]);
    }
    sequences_free(&sequences);
    session_close(&session);
    return steps;
}
