#include "probes/bench/late.h"

#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "emu/parts/devices/terminal.h"
#include "probes/simulated/state.h"

#define FIRST_SLICE US(20)
#define AFTER_A_TIMER US(50)

/* How much of a delay is simulated edge by edge: between two stimuli, and before the reading. The rest is skipped. */
enum { EVENTS_A_GAP = 200000, EVENTS_A_READING = 3000000, EVENTS_A_MESSAGE = 20000000, TIMERS_MAX = 64 };

typedef struct {
    Request request;
    Time began, ended;
    bool on_model, on_unit;
} Entry;

/* A healthy board, on its way through the entries. */
typedef struct {
    Probe *probe;
    size_t next;
    bool timing;  /* A width or a delay has been armed in this step. */
    Time reached; /* The real time that it stands for. */
} Replay;

struct Late {
    const Board *board;
    struct timespec epoch;
    Sim *start;
    Time started;
    Entry *entries;
    size_t count;
    Pool pool;
    Image **images;
    size_t image_count;
    Replay delayed, prompt;
    Probe *trial, *look; /* Scratch boards. */
};

Late *late_new(const Board *board) {
    Late *late = mem_zeroed(1, sizeof *late);
    late->board = board;
    clock_gettime(CLOCK_BOOTTIME, &late->epoch);
    return late;
}

void late_free(Late *late) {
    late_restart(late, NULL, 0);
    probe_close(late->trial);
    probe_close(late->look);
    free(late);
}

Time late_now(const Late *late) {
    struct timespec now;
    clock_gettime(CLOCK_BOOTTIME, &now);
    return SECONDS(now.tv_sec - late->epoch.tv_sec) + NS(now.tv_nsec - late->epoch.tv_nsec);
}

void late_restart(Late *late, const Sim *model, Time since) {
    for (size_t i = 0; i < late->image_count; i++) {
        image_free(late->images[i]);
    }
    free(late->images);
    free(late->entries);
    pool_free(&late->pool);
    probe_close(late->delayed.probe);
    probe_close(late->prompt.probe);
    sim_free(late->start);
    *late = (Late){.board = late->board,
                   .epoch = late->epoch,
                   .start = model ? sim_clone(model) : NULL,
                   .started = since,
                   .trial = late->trial,
                   .look = late->look};
}

static const void *keep(Late *late, const void *bytes, size_t size) {
    return bytes ? pool_keep(&late->pool, mem_copy(bytes, size)) : NULL;
}

static const Image *keep_image(Late *late, const Image *image) {
    Image *copy = pool_keep(&late->pool, mem_zeroed(1, sizeof *copy));
    for (size_t i = 0; i < image->count; i++) {
        image_add(copy, image->blocks[i].address, image->blocks[i].bytes, image->blocks[i].length);
    }
    // NOLINTNEXTLINE(bugprone-sizeof-expression): it is a list of pointers.
    *APPEND(late->images, late->image_count) = copy;
    return copy;
}

static const Trace *keep_trace(Late *late, const Trace *trace) {
    Trace copy = trace_slice(trace, trace_start(trace), SIZE_MAX);
    pool_keep(&late->pool, copy.edges);
    return keep(late, &copy, sizeof copy);
}

static const char *keep_text(Late *late, const char *text, size_t length) {
    return text ? memcpy(pool_keep(&late->pool, mem_zeroed(length + 1, 1)), text, length) : NULL;
}

static const char *keep_string(Late *late, const char *text) {
    return text ? pool_string(&late->pool, text) : NULL;
}

static void add(Late *late, const Request *request, Time began, bool on_model, bool on_unit) {
    if (!late->start) {
        return;
    }
    Request copy = *request;
    copy.data = keep_text(late, request->data, request->data_length);
    copy.awaited = keep_text(late, request->awaited, request->awaited_length);
    copy.operation.action = keep_string(late, request->operation.action);
    copy.operation.text = keep_text(late, request->operation.text, request->operation.length);
    copy.readout = keep_string(late, request->readout);
    copy.question = keep_string(late, request->question);
    copy.setup = keep(late, request->setup, sizeof *request->setup);
    copy.image = request->image ? keep_image(late, request->image) : NULL;
    copy.trace = request->trace ? keep_trace(late, request->trace) : NULL;
    copy.later_points = keep(late, request->later_points, request->later_point_count * sizeof *request->later_points);
    copy.limit_text = copy.monitor = copy.keys = NULL;
    copy.limit = (RequestLimit){0};
    copy.next_signatures = NULL;
    copy.next_signature_count = 0;
    *APPEND(late->entries, late->count) = (Entry){copy, began, late_now(late), on_model, on_unit};
}

void late_note(Late *late, const Request *request, Time began, bool made) {
    add(late, request, began, true, made);
}

void late_note_again(Late *late, const Request *request) {
    add(late, request, late_now(late), false, true);
}

void late_power_cycle(Late *late, Time since) {
    if (late->count == 0) {
        late->started = since;
    } else {
        add(late, &(Request){.action = ACTION_RESTART}, since, false, true);
    }
}

static Probe *copy_of(const Late *late, Probe *probe, const Sim *sim) {
    if (!probe) {
        probe = simulated_open(late->board, NULL, NULL, 0, NULL);
        simulated_keep_traces(probe, false);
    }
    sim_copy(simulated_sim(probe), sim);
    return probe;
}

static bool fails(Probe *probe, const Request *request, const RequestLimit *limit) {
    Reading reading;
    probe_perform(probe, request, &reading);
    return limit && limit->fails(limit->context, &reading);
}

/* A check that is made at every moment at which the board may have changed. */
typedef struct {
    Late *late;
    const Request *request;
    const RequestLimit *limit;
    uint64_t events; /* Of the board, when it was last made. */
    uint64_t work;   /* The events that making it has cost. */
} Watch;

/* A check that is slow to make is made at fewer moments, but always at the `last`. */
static bool fails_now(Watch *watch, Sim *sim, bool last) {
    if (!watch || watch->events == sim_events(sim) || (!last && watch->work > EVENTS_A_READING)) {
        return false;
    }
    watch->events = sim_events(sim);
    watch->late->look = copy_of(watch->late, watch->late->look, sim);
    const bool failed = fails(watch->late->look, watch->request, watch->limit);
    watch->work += sim_events(simulated_sim(watch->late->look)) - watch->events;
    return failed;
}

/* What was recorded before a skip lies that much further back. Serial data is better left whole. */
static void age_recordings(Simulated *simulated, Time span) {
    for (Channel *channel = simulated->channels; channel < simulated->channels + simulated->channel_count; channel++) {
        for (size_t i = 0; i < channel->trace.count; i++) {
            channel->trace.edges[i].time -= span;
        }
    }
}

static Time shorter(Time a, Time b) {
    return a < b ? a : b;
}

/* Or a reset would cut a character that the real board had long sent. A program that has only just started is silent
 * too, so the silence is counted from now. */
static void let_console_finish(Probe *probe, Time span) {
    Sim *sim = simulated_sim(probe);
    const Time began = sim_now(sim);
    const Time end = began + span;
    const uint64_t before = sim_events(sim);
    TerminalStatus status;
    while (probe->board->console != NONE && terminal_status(sim, probe->board->console, &status) &&
           sim_now(sim) < end && sim_events(sim) - before < EVENTS_A_MESSAGE) {
        const Time character = time_from_seconds(frame_bits(status.frame) / status.baud);
        const Time silence = shorter(sim_now(sim) - status.quiet_since, sim_now(sim) - began);
        if (silence >= 2 * character || sim_run(sim, character) == SIM_OSCILLATING) {
            return;
        }
    }
}

/* Leaves a board to itself for `span`. True as soon as the check of `watch`, which may be NULL, fails. */
static bool pass(Probe *probe, Time span, uint64_t events, bool timing, Watch *watch) {
    Sim *sim = simulated_sim(probe);
    const uint64_t before = sim_events(sim);
    int timers = 0;
    for (Time ran = 0, next_look = 0; span > 0 && timers < TIMERS_MAX && sim_events(sim) - before < events;) {
        /* Looks come ever more seldom, but always just after a timer has ended. */
        const Time timer = sim_next_delay(sim, true);
        const Time grown = FIRST_SLICE + ran / 8;
        const Time slice = shorter(span, timer < grown ? timer + AFTER_A_TIMER : grown);
        if (sim_run(sim, slice) == SIM_OSCILLATING) {
            return false;
        }
        timers += timer < grown;
        ran += slice;
        span -= slice;
        if (timer < grown || ran >= next_look) {
            next_look = 2 * ran;
            if (fails_now(watch, sim, false)) {
                return true;
            }
        }
    }
    for (timers = 0; span > 0 && timers < TIMERS_MAX; timers++) {
        const Time skipped = sim_skip(sim, span);
        age_recordings((Simulated *)probe, timing ? skipped : 0);
        sim_run(sim, shorter(span - skipped, AFTER_A_TIMER));
        span -= skipped + AFTER_A_TIMER;
        if (fails_now(watch, sim, false)) {
            return true;
        }
    }
    return fails_now(watch, sim, true);
}

static bool is_span(Quantity quantity) {
    return quantity == QUANTITY_WIDTH || quantity == QUANTITY_DELAY;
}

static bool is_stimulus(const Request *request) {
    const Action action = request->action;
    return action != ACTION_MEASURE && action != ACTION_WAIT && action != ACTION_END_STEP;
}

/* A stimulus came at some time within its request. Taking it as the last moment for what went before, and as the first
 * for what follows, gives each delay its greatest length. Delays between two stimuli are saved up, and pass together.
 */
static bool play_delayed(Replay *replay, const Entry *entry, const RequestLimit *limit) {
    const Sim *sim = simulated_sim(replay->probe);
    if (is_stimulus(&entry->request)) {
        pass(replay->probe, entry->ended - replay->reached, EVENTS_A_GAP, replay->timing, NULL);
        if (entry->request.action == ACTION_RESET) {
            let_console_finish(replay->probe, entry->ended - replay->reached);
        }
        replay->reached = entry->began;
    }
    const Request *request = &entry->request;
    replay->timing = request->action != ACTION_END_STEP &&
                     (replay->timing || (request->action == ACTION_ARM && is_span(request->quantity)));
    const Time before = sim_now(sim);
    const bool failed = fails(replay->probe, &entry->request, limit);
    replay->reached += sim_now(sim) - before;
    return failed;
}

/* Plays every entry but the last. */
static void catch_up(Late *late, Replay *replay) {
    if (!replay->probe) {
        replay->probe = copy_of(late, NULL, late->start);
        ((Simulated *)replay->probe)->console_since = sim_now(late->start);
        replay->reached = late->started;
    }
    for (; replay->next + 1 < late->count; replay->next++) {
        const Entry *entry = &late->entries[replay->next];
        if (replay == &late->delayed && entry->on_unit) {
            play_delayed(replay, entry, NULL);
        } else if (replay == &late->prompt && entry->on_model) {
            fails(replay->probe, &entry->request, NULL);
        }
    }
}

static bool is_recorded(const Replay *replay, const Request *request) {
    const Simulated *simulated = (const Simulated *)replay->probe;
    const bool from_recording =
        is_span(request->quantity) || request->quantity == QUANTITY_SERIAL || request->quantity == QUANTITY_TAPE;
    for (size_t i = 0; from_recording && i < simulated->channel_count; i++) {
        if (simulated->channels[i].armed && simulated->channels[i].point == request->points[0]) {
            return true;
        }
    }
    return false;
}

bool late_spoils(Late *late, const RequestLimit *limit, Time least) {
    if (late->count == 0) {
        return false;
    }
    Entry *entry = &late->entries[late->count - 1];
    entry->ended = entry->ended - entry->began < least ? entry->began + least : entry->ended;
    Replay *delayed = &late->delayed;
    catch_up(late, delayed);
    bool spoilt = false;
    if (!is_recorded(delayed, &entry->request)) {
        late->trial = copy_of(late, late->trial, simulated_sim(delayed->probe));
        Watch watch = {late, &entry->request, limit, sim_events(simulated_sim(late->trial)), 0};
        spoilt = pass(late->trial, entry->ended - delayed->reached, EVENTS_A_READING, false, &watch);
    }
    spoilt |= play_delayed(delayed, entry, limit);
    delayed->next = late->count;
    if (!spoilt) {
        return false;
    }
    catch_up(late, &late->prompt);
    late->prompt.next = late->count;
    return !fails(late->prompt.probe, &entry->request, limit);
}
