/* Hands a request to the instruments. */
#include <errno.h>
#include <time.h>

#include "probes/bench/stages.h"
#include "probes/common/safety.h"

#define NAP MS(20)

void perform_on(Bench *bench, size_t slot, const Request *request, Reading *reading) {
    Instrument *instrument = &bench->slots[slot].instrument;
    if (instrument->failed) {
        *reading = (Reading){.instrument = instrument->name};
        reading_refuse(reading, READ_FAILED, "%s", instrument->failure.text);
        return;
    }
    probe_perform(instrument->probe, request, reading);
    if (reading->status == READ_FAILED) {
        instrument->failed = true;
        problem_set(&instrument->failure, "%s", reading->why);
        bench_forget_work(bench, slot);
    }
}

void perform_on_all(Bench *bench, const Request *request, Reading *reading) {
    for (size_t i = 0; i < bench->slot_count; i++) {
        if (bench->slots[i].contact == CONTACT_HANDS || bench->slots[i].instrument.failed) {
            continue;
        }
        Reading own;
        perform_on(bench, i, request, &own);
        trace_free(&own.trace);
        if ((own.status == READ_FAILED || own.status == READ_STOPPED) && reading->status != READ_FAILED) {
            *reading = own;
        }
    }
}

void perform_on_ports(Bench *bench, const Request *request, Reading *reading) {
    for (size_t i = 0; i < bench->slot_count; i++) {
        if (bench->slots[i].contact == CONTACT_PORT && !bench->slots[i].instrument.failed) {
            perform_on(bench, i, request, reading);
        }
    }
}

void perform_request(Bench *bench, size_t slot, const Request *request, const Sim *model, Reading *reading) {
    const Contact contact = bench->slots[slot].contact;
    if (request->action == ACTION_RESET || request->action == ACTION_OPERATE) {
        perform_on_ports(bench, request, reading);
    }
    Request given = *request;
    if (contact == CONTACT_HANDS && request->quantity == QUANTITY_SERIAL) {
        /* A person is told the level that the scope will show. */
        given.mark_high = request->mark_high != (sim_class(model, request->points[0]) == CLASS_RS232);
    }
    bench->pending.gathering = pending_takes(bench, request);
    perform_on(bench, slot, &given, reading);
    bench->pending.gathering = false;
    pending_ask(bench, BENCH_STIMULI_A_PROMPT);
    if (safety_uses_bus(request) && reading->status == READ_OK) {
        bench->monitor_has_bus = contact == CONTACT_PORT || (request->monitor && bench->wanted.aid != AID_HOST);
    }
}

void perform_wait(Bench *bench, Time duration, Reading *reading) {
    if (duration >= BENCH_WAIT_WORTH_A_PROMPT) {
        pending_ask(bench, 1);
    }
    for (Time left = duration; left > 0; left -= NAP) {
        const struct timespec nap = {.tv_nsec = (left < NAP ? left : NAP) / NS(1) + 1};
        while (person_poll(bench->person) && clock_nanosleep(CLOCK_BOOTTIME, 0, &nap, NULL) == EINTR) {
        }
        if (!person_poll(bench->person)) {
            reading_refuse(reading, READ_STOPPED, "stopped");
            return;
        }
    }
}
