/* Goes on simulating while a hand makes the test. It reads only what stays fixed until the next thought, and what it
 * finds is taken in then. */
#include "src/diagnose/runs.h"

#include <stdlib.h>

/* No hand is quicker than this. A script that is gets the same advice on any machine. */
enum { QUICKEST_HAND_SECONDS = 2 };

static size_t list_runs(void *context) {
    Runs *runs = context;
    runs_list(runs, WORK_IN_BACKGROUND);
    return runs->count;
}

void background_begin(Diagnosis *diagnosis) {
    if (diagnosis->is_real) {
        const Runs runs = runs_new(diagnosis, WORK_FIRST_ADVICE);
        diagnosis->background = mem_copy(&runs, sizeof runs);
        workers_start(diagnosis->workers, QUICKEST_HAND_SECONDS, list_runs, runs_make, diagnosis->background);
    }
}

void background_end(Diagnosis *diagnosis) {
    if (diagnosis->background) {
        workers_stop(diagnosis->workers);
        runs_take_in(diagnosis->background, diagnosis);
        free(diagnosis->background->items);
        free(diagnosis->background);
        diagnosis->background = NULL;
    }
}
