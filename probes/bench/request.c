/* The way of a request: choose the instrument, check safety, ask for hands, perform, judge (stages.h). */
#include "probes/bench/stages.h"
#include "probes/common/around_io.h"
#include "probes/common/safety.h"

/* A board that is found switched on has been so for at least as long as it takes to start the program. */
#define ON_BEFORE_START SECONDS(10)

typedef enum {
    ATTEMPT_MADE,       /* The reading says how the instrument did. */
    ATTEMPT_REFUSED,    /* It is not safe with this instrument. */
    ATTEMPT_NOT_SET_UP, /* Then no other instrument can do it either. */
} Attempt;

static Attempt refuse(const Problem *why, Reading *reading) {
    reading_refuse(reading, READ_UNABLE, "refused: %s", why->text);
    return ATTEMPT_REFUSED;
}

static Attempt attempt(Bench *bench, size_t slot, const Request *request, const Sim *model, const char *note,
                       Reading *reading) {
    const bool touches_board = !bench->slots[slot].instrument.failed && bench->slots[slot].contact != CONTACT_NONE;
    Problem why;
    *reading = (Reading){0};
    if (touches_board && !guard_instrument(bench, slot, request, model, &why)) {
        return refuse(&why, reading);
    }
    if (touches_board && !hands_set_up(bench, request, model, reading)) {
        return ATTEMPT_NOT_SET_UP;
    }
    if (!hands_make_contact(bench, slot, request, model, note, &why)) {
        return refuse(&why, reading);
    }
    perform_request(bench, slot, request, model, reading);
    return ATTEMPT_MADE;
}

size_t request_carry_out(Bench *bench, const Request *request, const Sim *model, size_t only, Reading *reading) {
    Choice choice = choose_among(bench, request, model, only);
    size_t slot;
    while ((slot = choice_best(bench, &choice)) != NO_SLOT) {
        const Attempt outcome = attempt(bench, slot, request, model, choice_note(&choice), reading);
        if (outcome == ATTEMPT_NOT_SET_UP || reading->status != READ_UNABLE || reading->hazard) {
            break;
        }
        trace_free(&reading->trace);
        if (!person_poll(bench->person)) {
            reading_refuse(reading, READ_STOPPED, "stopped");
            break;
        }
        const char *name = outcome == ATTEMPT_REFUSED ? NULL : bench->slots[slot].instrument.name;
        choice_drop(bench, &choice, slot, request, name, reading->why);
    }
    if (slot == NO_SLOT) {
        choice_refuse(&choice, reading);
    }
    choice_free(&choice);
    const ReadStatus status = reading->status;
    return status == READ_OK || status == READ_NO_SIGNAL || status == READ_NEEDLESS ? slot : NO_SLOT;
}

/* An instrument with a clock of its own keeps the time; otherwise the host does. */
static void wait(Bench *bench, const Request *request, const Sim *model, Reading *reading) {
    if (choose_best(bench, request, model, NULL) != NO_SLOT) {
        request_carry_out(bench, request, model, NO_SLOT, reading);
    } else if (hands_set_up(bench, request, model, reading)) {
        perform_wait(bench, request->duration, reading);
    }
}

static void stimulate(Bench *bench, const Request *request, const Sim *model, Reading *reading) {
    if (!guard_stimulus(bench, request, model, reading)) {
        return;
    }
    drive_place_clips_ahead(bench, request, model, reading);
    if (reading->status != READ_OK) {
        bench_miss(bench, "%s", reading->why);
        return;
    }
    const Time began = late_now(bench->late);
    if (request->action == ACTION_DRIVE || request->action == ACTION_GENERATE) {
        drive_points(bench, request, model, reading);
    } else if (request->action == ACTION_WAIT) {
        wait(bench, request, model, reading);
    } else if (!bench_panel_defers(bench, request)) {
        request_carry_out(bench, request, model, NO_SLOT, reading);
        bench_panel_stand_in(bench, request, model, reading);
    }
    bench_panel_note(bench, request, reading);
    late_note(bench->late, request, began, true);
    if (reading->status != READ_OK && reading->status != READ_NEEDLESS) {
        bench_miss(bench, "%s", reading->why);
    } else if (request->action == ACTION_WRITE || request->action == ACTION_LOAD) {
        bench->memory_written = true;
        bench->memory_lost = false;
    } else if (request->action == ACTION_RESET) {
        bench->monitor_has_bus = false;
    }
}

static void measure(Bench *bench, const Request *request, const Sim *model, Reading *reading) {
    if (!guard_measurement(bench, request, model, reading)) {
        return;
    }
    const Time began = late_now(bench->late);
    size_t slot = request_carry_out(bench, request, model, NO_SLOT, reading);
    slot = slot == NO_SLOT ? bench_panel_stand_in(bench, request, model, reading) : slot;
    late_note(bench->late, request, began, slot != NO_SLOT && reading->status != READ_NEEDLESS);
    bench->cycles_unmade |= slot == NO_SLOT && safety_uses_bus(request);
    if (request->action == ACTION_ARM) {
        *APPEND(bench->armed, bench->armed_count) =
            (Armed){request->points[0], request->quantity, slot, reading->status == READ_OK};
        /* Whether it mattered shows at the measurement. */
        if (reading->status == READ_NEEDLESS || reading->status == READ_UNABLE) {
            *reading = (Reading){.instrument = reading->instrument};
        }
    } else if (slot != NO_SLOT && reading->status != READ_NEEDLESS) {
        judge_reading(bench, slot, request, model, reading);
    }
}

/* Later checks may count on the time that the model spent over one that could not be made. */
static void keep_up(Bench *bench, const Sim *model, Reading *reading) {
    const Time spent = sim_now(model) - bench->model_time;
    if (reading->status != READ_UNABLE || bench->missed[0] || spent < MS(1) || hands_are_needed(bench)) {
        return;
    }
    Reading waited = {0};
    wait(bench, &(Request){.action = ACTION_WAIT, .duration = spent}, model, &waited);
    if (waited.status == READ_FAILED || waited.status == READ_STOPPED) {
        reading_refuse(reading, waited.status, "%s", waited.why);
    }
}

typedef struct {
    Bench *bench;
    const Sim *model;
} BenchAndModel;

static void perform_part(void *context, const Request *request, Reading *reading) {
    const BenchAndModel *both = context;
    bench_perform(both->bench, request, both->model, reading);
}

void bench_perform(Bench *bench, const Request *request, const Sim *model, Reading *reading) {
    if (bench->simulated) {
        probe_perform(bench->simulated, request, reading);
        return;
    }
    *reading = (Reading){0};
    if (around_io(bench->board, &bench->wanted, request, perform_part, &(BenchAndModel){bench, model}, reading)) {
        return;
    }
    if (request->action == ACTION_RESTART || request->action == ACTION_END_STEP) {
        pending_ask(bench, 1);
        pending_settle(bench, reading);
    }
    switch (request->action) {
    case ACTION_RESTART:
        bench->armed_count = 0;
        late_restart(bench->late, model, late_now(bench->late) - ON_BEFORE_START);
        bench_restart(bench, request, reading);
        bench_refuse_risky_links(bench, model);
        break;
    case ACTION_ARRANGE:
        bench->wanted = *request->setup;
        bench_refuse_risky_links(bench, model);
        late_note(bench->late, request, late_now(bench->late), true);
        perform_on_all(bench, request, reading);
        break;
    case ACTION_END_STEP:
        late_note(bench->late, request, late_now(bench->late), true);
        bench->armed_count = 0;
        perform_on_all(bench, request, reading);
        break;
    case ACTION_RELEASE: {
        const Time began = late_now(bench->late);
        bench_release_all(bench, reading);
        late_note(bench->late, request, began, true);
        break;
    }
    case ACTION_NUDGE: reading_refuse(reading, READ_UNABLE, "a real trimpot is turned by hand"); break;
    case ACTION_WORK: hands_work(bench, request, model, reading); break;
    case ACTION_LISTEN: request_carry_out(bench, request, model, NO_SLOT, reading); break;
    case ACTION_MEASURE:
    case ACTION_ARM:
        measure(bench, request, model, reading);
        keep_up(bench, model, reading);
        break;
    default: {
        const Request firm = drive_firm_enough(request, model);
        stimulate(bench, &firm, model, reading);
        break;
    }
    }
    pending_settle(bench, reading);
    bench->model_time = model ? sim_now(model) : bench->model_time;
}
