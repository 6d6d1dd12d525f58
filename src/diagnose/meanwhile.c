/* Goes on simulating while a hand makes the test. It reads only what stays fixed until the next thought, and what it
 * finds is taken in then. */
#include "src/diagnose/runs.h"

#include <pthread.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <time.h>

/* No hand is quicker than this. A script that is gets the same advice on any machine. */
enum { QUICKEST_HAND_SECONDS = 2 };
enum { LEAST_PRIORITY = 19 };

struct Meanwhile {
    Runs runs;
    pthread_t thread;
    pthread_mutex_t lock;
    pthread_cond_t ended;
    atomic_bool over;
};

static bool goes_on(void *context) {
    Meanwhile *meanwhile = context;
    return !meanwhile->over;
}

static void *simulate(void *context) {
    Meanwhile *meanwhile = context;
    struct timespec until;
    clock_gettime(CLOCK_REALTIME, &until);
    until.tv_sec += QUICKEST_HAND_SECONDS;
    pthread_mutex_lock(&meanwhile->lock);
    while (!meanwhile->over && pthread_cond_timedwait(&meanwhile->ended, &meanwhile->lock, &until) == 0) {
    }
    pthread_mutex_unlock(&meanwhile->lock);
    if (!meanwhile->over) {
        /* The model may be catching up for the test. On Linux this is for one thread, and those that it starts. */
        setpriority(PRIO_PROCESS, 0, LEAST_PRIORITY);
        const DiagnosisConfig *config = &meanwhile->runs.diagnosis->config;
        const Person stopper = {.context = meanwhile, .poll = goes_on};
        Workers *workers = workers_new(config->board, config->setup, &stopper, NULL, 0);
        workers_run(workers, "", meanwhile->runs.count, runs_make, &meanwhile->runs);
        workers_free(workers);
    }
    return NULL;
}

void meanwhile_begin(Diagnosis *diagnosis) {
    if (!diagnosis->is_real) {
        return;
    }
    Meanwhile *meanwhile = mem_zeroed(1, sizeof *meanwhile);
    meanwhile->runs = (Runs){.diagnosis = diagnosis, .dearest = WORK_FIRST_ADVICE};
    runs_list(&meanwhile->runs, WORK_MEANWHILE);
    pthread_mutex_init(&meanwhile->lock, NULL);
    pthread_cond_init(&meanwhile->ended, NULL);
    meanwhile->over = pthread_create(&meanwhile->thread, NULL, simulate, meanwhile) != 0;
    diagnosis->meanwhile = meanwhile;
}

void meanwhile_end(Diagnosis *diagnosis) {
    Meanwhile *meanwhile = diagnosis->meanwhile;
    if (!meanwhile) {
        return;
    }
    pthread_mutex_lock(&meanwhile->lock);
    const bool started = !atomic_exchange(&meanwhile->over, true);
    pthread_cond_signal(&meanwhile->ended);
    pthread_mutex_unlock(&meanwhile->lock);
    if (started) {
        pthread_join(meanwhile->thread, NULL);
    }
    runs_take_in(&meanwhile->runs, diagnosis);
    pthread_mutex_destroy(&meanwhile->lock);
    pthread_cond_destroy(&meanwhile->ended);
    free(meanwhile->runs.items);
    free(meanwhile);
    diagnosis->meanwhile = NULL;
}
