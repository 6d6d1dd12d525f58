/* The inside of the simulated probe, shared by simulated.c (stimulus), scope.c (measurements made of edges)
 * and console.c. */
#ifndef PROBES_SIMULATED_STATE_H
#define PROBES_SIMULATED_STATE_H

#include "probes/simulated/simulated.h"

enum { CHANNELS_MAX = 40 };

/* One point being recorded. */
typedef struct {
    Point point;
    bool armed; /* Kept until the end of the step. Otherwise it serves one measurement. */
    bool full;
    Trace trace;
} Channel;

typedef struct {
    Probe probe;
    Sim *sim;
    Setup first_setup;
    const Image *preloaded;
    Pokes preload;
    bool keep_traces;
    bool loads_by_cycles;
    Channel channels[CHANNELS_MAX];
    size_t channel_count;
    size_t edges_wanted; /* The run stops early when a channel has this many. 0: never. */
    struct {
        Point points[CHANNELS_MAX];
        uint32_t values[CHANNELS_MAX];
        size_t next, count;
        Time at;
    } signatures; /* Taken with an earlier one, and good until the simulation moves. */
    struct {
        Trace trace; /* Empty when nothing is playing. */
        size_t next;
        Time offset;
        Point point;
    } tape;
    Time console_since; /* The last reset or power-up. */
    uint64_t work;
    uint64_t work_limit; /* In events; 0: none. */
    uint64_t polled_at;  /* In events. */
} Simulated;

/* Lets time pass, playing the tape and polling the person. It ends early, with true, once `edges_wanted` is met. False
 * when the reading has been refused. */
bool simulated_run(Simulated *self, Time span, Reading *reading);
bool simulated_settle(Simulated *self, Reading *reading);
/* sim_focus() on the request's own points and its focus. */
void simulated_focus(Simulated *self, const Request *request, Time span);

void scope_observe(void *context, Point point, Time time, Level level);
void scope_arm(Simulated *self, const Request *request);
void scope_measure(Simulated *self, const Request *request, Reading *reading);
void scope_clear(Simulated *self);

/* ACTION_SEND, ACTION_LISTEN and QUANTITY_CONSOLE. */
void console_perform(Simulated *self, const Request *request, Reading *reading);

#endif
