/* Runs many fault simulations on all cores. Each thread has a simulated board of its own. */
#ifndef SRC_FAULTSIM_WORKERS_H
#define SRC_FAULTSIM_WORKERS_H

#include "probes/probe.h"

typedef struct Workers Workers;

/* Called on the caller's thread every few milliseconds, with the person's context. */
typedef void (*WorkProgress)(void *context, const char *what, size_t done, size_t total);

/* `person` and `progress` may be NULL. `threads` 0 means one a core. The board and the person outlive it. */
Workers *workers_new(const Board *board, const Setup *setup, const Person *person, WorkProgress progress,
                     uint32_t threads);
void workers_free(Workers *workers);

/* `copy` is the thread's simulated probe. Once the work is stopped its readings are READ_STOPPED, and a job must not
 * keep what it has found. */
typedef void (*WorkerJob)(void *context, size_t index, Probe *copy);

/* Does jobs 0 to count - 1, in any order. False if the person stopped it. */
bool workers_run(Workers *workers, const char *what, size_t count, WorkerJob job, void *context);

/* The same for one of several runs that share a progress bar: this one takes it from `from` to `to`, of `whole`. */
typedef struct {
    size_t from, to, whole;
} ProgressRange;
bool workers_run_range(Workers *workers, const char *what, ProgressRange stretch, size_t count, WorkerJob job,
                       void *context);

/* Returns at once. After the delay, `list` gives the count of jobs, and they are done at the least priority, with no
 * word to the person. Call workers_stop() before any other use of the workers; the jobs not done by then are dropped.
 */
void workers_start(Workers *workers, uint32_t delay_s, size_t (*list)(void *context), WorkerJob job, void *context);
void workers_stop(Workers *workers);

#endif
