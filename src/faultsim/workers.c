#include "src/faultsim/workers.h"

#include "probes/simulated/simulated.h"

#include <pthread.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <time.h>
#include <unistd.h>

enum { THREADS_MAX = 64, POLL_INTERVAL_MS = 30, LEAST_PRIORITY = 19 };

typedef struct {
    Workers *workers;
    Probe *copy;
    pthread_t thread;
    bool started;
} Worker;

struct Workers {
    const Person *person;
    WorkProgress progress;
    Person stopper; /* The copies' person, who only ever says whether to go on. */
    Worker workers[THREADS_MAX];
    size_t worker_count;

    WorkerJob job;
    void *context;
    size_t count;
    atomic_size_t next, done;
    atomic_bool stopped;
    pthread_mutex_t lock;
    pthread_cond_t changed;
    size_t working;

    /* Of workers_start(). */
    Worker starter;
    uint32_t delay_s;
    size_t (*list)(void *context);
};

static bool goes_on(void *context) {
    Workers *workers = context;
    return !workers->stopped;
}

Workers *workers_new(const Board *board, const Setup *setup, const Person *person, WorkProgress progress,
                     uint32_t threads) {
    Workers *workers = mem_zeroed(1, sizeof *workers);
    const long wanted = threads ? (long)threads : sysconf(_SC_NPROCESSORS_ONLN);
    workers->person = person;
    workers->progress = progress;
    workers->stopper = (Person){.context = workers, .poll = goes_on};
    workers->worker_count = wanted < 1 ? 1 : wanted > THREADS_MAX ? THREADS_MAX : (size_t)wanted;
    for (size_t i = 0; i < workers->worker_count; i++) {
        workers->workers[i].workers = workers;
        workers->workers[i].copy = simulated_open(board, setup, NULL, 0, &workers->stopper);
        simulated_keep_traces(workers->workers[i].copy, false);
    }
    pthread_mutex_init(&workers->lock, NULL);
    pthread_cond_init(&workers->changed, NULL);
    return workers;
}

void workers_free(Workers *workers) {
    for (size_t i = 0; i < workers->worker_count; i++) {
        probe_close(workers->workers[i].copy);
    }
    pthread_mutex_destroy(&workers->lock);
    pthread_cond_destroy(&workers->changed);
    free(workers);
}

static void *work(void *argument) {
    const Worker *worker = argument;
    Workers *workers = worker->workers;
    for (size_t index = workers->next++; index < workers->count && !workers->stopped; index = workers->next++) {
        workers->job(workers->context, index, worker->copy);
        workers->done++;
    }
    pthread_mutex_lock(&workers->lock);
    workers->working--;
    pthread_cond_signal(&workers->changed);
    pthread_mutex_unlock(&workers->lock);
    return NULL;
}

static bool has_finished(const Workers *workers) {
    return !workers->working;
}

static bool is_stopped(const Workers *workers) {
    return workers->stopped;
}

/* False if the time ran out first. */
static bool wait_until(Workers *workers, bool (*holds)(const Workers *workers), long limit_ms) {
    struct timespec until;
    clock_gettime(CLOCK_REALTIME, &until);
    until.tv_nsec += limit_ms % 1000 * 1000000;
    until.tv_sec += limit_ms / 1000 + until.tv_nsec / 1000000000;
    until.tv_nsec %= 1000000000;
    pthread_mutex_lock(&workers->lock);
    while (!holds(workers) && pthread_cond_timedwait(&workers->changed, &workers->lock, &until) == 0) {
    }
    const bool held = holds(workers);
    pthread_mutex_unlock(&workers->lock);
    return held;
}

static void start_threads(Workers *workers, size_t count) {
    const size_t threads = count < workers->worker_count ? count : workers->worker_count;
    workers->count = count;
    workers->next = workers->done = 0;
    workers->working = threads;
    for (Worker *worker = workers->workers; worker < workers->workers + threads; worker++) {
        worker->started = pthread_create(&worker->thread, NULL, work, worker) == 0;
        if (!worker->started) {
            work(worker);
        }
    }
}

static void join(Worker *first, size_t count) {
    for (Worker *worker = first; worker < first + count; worker++) {
        if (worker->started) {
            pthread_join(worker->thread, NULL);
        }
        worker->started = false;
    }
}

static void set_job(Workers *workers, WorkerJob job, void *context) {
    workers->job = job;
    workers->context = context;
    workers->stopped = false;
}

bool workers_run(Workers *workers, const char *what, size_t count, WorkerJob job, void *context) {
    return workers_run_range(workers, what, (ProgressRange){0, count, count}, count, job, context);
}

bool workers_run_range(Workers *workers, const char *what, ProgressRange stretch, size_t count, WorkerJob job,
                       void *context) {
    set_job(workers, job, context);
    start_threads(workers, count);
    while (!wait_until(workers, has_finished, POLL_INTERVAL_MS)) {
        if (workers->progress && count) {
            workers->progress(workers->person ? workers->person->context : NULL, what,
                              stretch.from + (stretch.to - stretch.from) * workers->done / count, stretch.whole);
        }
        workers->stopped = workers->stopped || !person_poll(workers->person);
    }
    join(workers->workers, workers->worker_count);
    return !workers->stopped;
}

static void *work_after_delay(void *argument) {
    Workers *workers = argument;
    if (!wait_until(workers, is_stopped, 1000L * workers->delay_s)) {
        /* On Linux this is for one thread, and those that it starts. */
        setpriority(PRIO_PROCESS, 0, LEAST_PRIORITY);
        start_threads(workers, workers->list(workers->context));
        join(workers->workers, workers->worker_count);
    }
    return NULL;
}

void workers_start(Workers *workers, uint32_t delay_s, size_t (*list)(void *context), WorkerJob job, void *context) {
    set_job(workers, job, context);
    workers->delay_s = delay_s;
    workers->list = list;
    workers->starter.started = pthread_create(&workers->starter.thread, NULL, work_after_delay, workers) == 0;
}

void workers_stop(Workers *workers) {
    pthread_mutex_lock(&workers->lock);
    workers->stopped = true;
    pthread_cond_signal(&workers->changed);
    pthread_mutex_unlock(&workers->lock);
    join(&workers->starter, 1);
}
