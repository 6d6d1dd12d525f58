#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "probes/bench/state.h"
#include "probes/operator/operator.h"
#include "probes/prompt/prompt.h"

static void list_unconfirmed(Bench *bench) {
    const Circuit *circuit = bench->board->circuit;
    for (uint32_t pin = 0; pin < circuit->pin_count; pin++) {
        bench->unconfirmed[pin] = circuit_point_inferred(circuit, pin) && !bench_is_confirmed(bench, pin);
    }
}

Bench *bench_new(const Board *board, const Person *person) {
    Bench *bench = mem_zeroed(1, sizeof *bench);
    bench->board = board;
    bench->person = pending_begin(bench, person);
    bench->wiring = mem_zeroed(board->circuit->pin_count + 1, sizeof *bench->wiring);
    bench->unconfirmed = mem_zeroed(board->circuit->pin_count + 1, sizeof *bench->unconfirmed);
    list_unconfirmed(bench);
    bench->metered = mem_zeroed(board->circuit->pin_count + 1, sizeof *bench->metered);
    bench->turned = mem_zeroed(board->circuit->part_count + 1, sizeof *bench->turned);
    bench->late = late_new(board);
    setup_init(&bench->found, board->circuit);
    bench->actual = bench->wanted = bench->found;
    return bench;
}

void bench_free(Bench *bench) {
    if (!bench) {
        return;
    }
    while (bench->slot_count > 0) {
        bench_disconnect(bench, bench->slot_count - 1);
    }
    prompt_clear(&bench->pending.prompt);
    for (size_t i = 0; i < COUNT(bench->aid_notes); i++) {
        free(bench->aid_notes[i]);
    }
    free(bench->slots);
    free(bench->wiring);
    free(bench->unconfirmed);
    free(bench->metered);
    free(bench->turned);
    free(bench->shorts);
    late_free(bench->late);
    free(bench->driven_points);
    free(bench->stale_ties);
    free(bench->armed);
    free(bench);
}

void bench_add(Bench *bench, Probe *probe) {
    Slot *slot = APPEND(bench->slots, bench->slot_count);
    slot->instrument.probe = probe;
    probe->unconfirmed = bench->unconfirmed;
    slot->instrument.name = probe->ops->name;
    slot->contact = probe->ops->contact;
    slot->has_plug = probe->ops->has_plug;
    if (probe->ops->simulated) {
        bench->simulated = probe;
    }
}

bool bench_connect(Bench *bench, const char *spec, InstrumentOpener open, bool *failed, Problem *problem) {
    Probe *probe = open(bench->board, &bench->wanted, bench->person, spec, failed, problem);
    if (!probe) {
        return false;
    }
    bench_add(bench, probe);
    bench->slots[bench->slot_count - 1].instrument.spec = mem_string(spec);
    bench->slots[bench->slot_count - 1].instrument.open = open;
    return true;
}

size_t bench_operator(const Bench *bench) {
    for (size_t i = 0; i < bench->slot_count; i++) {
        if (bench->slots[i].contact == CONTACT_HANDS) {
            return i;
        }
    }
    return NO_SLOT;
}

uint32_t bench_listed_kit(const Bench *bench) {
    const size_t slot = bench_operator(bench);
    return slot == NO_SLOT || !bench->slots[slot].instrument.probe
               ? 0
               : operator_listed_kit(bench->slots[slot].instrument.probe);
}

void bench_explain_aid(Bench *bench, Aid aid, const char *text) {
    free(bench->aid_notes[aid]);
    bench->aid_notes[aid] = mem_string(text);
}

void bench_miss(Bench *bench, const char *format, ...) {
    if (bench->missed[0]) {
        return;
    }
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(bench->missed, sizeof bench->missed, format, arguments);
    va_end(arguments);
}

void bench_forget_work(Bench *bench, size_t slot) {
    size_t kept = 0;
    for (size_t i = 0; i < bench->driven_count; i++) {
        if (bench->driven_points[i].slot != slot) {
            bench->driven_points[kept++] = bench->driven_points[i];
        } else {
            bench_miss(bench, "the %s let go of %s", bench->slots[slot].instrument.name,
                       circuit_point_label(bench->board->circuit, bench->driven_points[i].point));
        }
    }
    bench->driven_count = kept;
    for (size_t i = 0; i < bench->armed_count; i++) {
        if (bench->armed[i].slot == slot) {
            bench->armed[i].slot = NO_SLOT;
        }
    }
}

static void close_slot(Bench *bench, size_t index) {
    Slot *slot = &bench->slots[index];
    Probe *probe = slot->instrument.probe;
    if (!probe) {
        return;
    }
    if (probe->leads) {
        slot->clips = *probe->leads;
    }
    if (probe == bench->simulated) {
        bench->simulated = NULL;
    }
    bench_forget_work(bench, index);
    probe_close(probe);
    slot->instrument.probe = NULL;
}

bool bench_reconnect(Bench *bench, size_t index, Problem *problem) {
    Slot *slot = &bench->slots[index];
    Instrument *instrument = &slot->instrument;
    if (!instrument->open) {
        return problem_set(problem, "the %s cannot be opened again", instrument->name);
    }
    close_slot(bench, index);
    bool failed = false;
    instrument->probe =
        instrument->open(bench->board, &bench->wanted, bench->person, instrument->spec, &failed, &instrument->failure);
    instrument->failed = !instrument->probe;
    if (instrument->failed) {
        return problem_set(problem, "%s", instrument->failure.text);
    }
    instrument->probe->unconfirmed = bench->unconfirmed;
    Leads *leads = instrument->probe->leads;
    for (uint32_t i = 0; leads && i < leads->count && i < slot->clips.count; i++) {
        leads->items[i].place = slot->clips.items[i].place;
    }
    slot->clips_unchecked = true;
    return true;
}

bool bench_expect_clip(Bench *bench, size_t index, const char *lead, Point point) {
    Slot *slot = &bench->slots[index];
    Leads *leads = slot->instrument.probe ? slot->instrument.probe->leads : NULL;
    for (uint32_t i = 0; leads && i < leads->count; i++) {
        if (strcasecmp(leads->items[i].name, lead) == 0) {
            if (!leads->items[i].driving) {
                leads->items[i].place = prompt_place(bench->board->circuit, point);
            }
            slot->clips_unchecked = true;
            return true;
        }
    }
    return false;
}

void bench_doubt_clips(Bench *bench) {
    for (Slot *slot = bench->slots; slot < bench->slots + bench->slot_count; slot++) {
        Leads *leads = slot->instrument.probe ? slot->instrument.probe->leads : NULL;
        for (uint32_t i = 0; leads && i < leads->count; i++) {
            leads->items[i].doubted = true;
        }
    }
}

bool bench_drives_by_clip(const Bench *bench) {
    for (size_t i = 0; i < bench->driven_count; i++) {
        if (bench->slots[bench->driven_points[i].slot].contact == CONTACT_LEADS) {
            return true;
        }
    }
    return false;
}

void bench_disconnect(Bench *bench, size_t index) {
    close_slot(bench, index);
    free(bench->slots[index].instrument.spec);
    bench->slot_count--;
    memmove(&bench->slots[index], &bench->slots[index + 1], (bench->slot_count - index) * sizeof *bench->slots);
    for (size_t i = 0; i < bench->driven_count; i++) {
        bench->driven_points[i].slot -= bench->driven_points[i].slot > index;
    }
    for (size_t i = 0; i < bench->armed_count; i++) {
        bench->armed[i].slot -= bench->armed[i].slot > index && bench->armed[i].slot != NO_SLOT;
    }
}

SelfTest bench_self_test(Bench *bench, size_t index, Problem *report) {
    const Instrument *instrument = &bench->slots[index].instrument;
    if (instrument->failed) {
        *report = instrument->failure;
        return SELF_TEST_FAILED;
    }
    if (!instrument->probe->ops->self_test) {
        problem_set(report, "there is nothing to test");
        return SELF_TEST_ABSENT;
    }
    return instrument->probe->ops->self_test(instrument->probe, report) ? SELF_TEST_PASSED : SELF_TEST_FAILED;
}

const Instrument *bench_instrument(const Bench *bench, size_t index) {
    return index < bench->slot_count ? &bench->slots[index].instrument : NULL;
}

const Board *bench_board(const Bench *bench) {
    return bench->board;
}

bool bench_glance(Bench *bench, Point point, Level *level) {
    for (size_t i = 0; i < bench->slot_count; i++) {
        const Instrument *instrument = &bench->slots[i].instrument;
        if (!instrument->failed && instrument->probe->ops->glance &&
            instrument->probe->ops->glance(instrument->probe, point, level)) {
            return true;
        }
    }
    return false;
}

bool bench_picture(Bench *bench, uint32_t part, Picture *picture) {
    for (size_t i = 0; i < bench->slot_count; i++) {
        const Instrument *instrument = &bench->slots[i].instrument;
        if (!instrument->failed && instrument->probe->ops->picture &&
            instrument->probe->ops->picture(instrument->probe, part, picture)) {
            return true;
        }
    }
    return false;
}

bool bench_is_simulated(const Bench *bench) {
    return bench->simulated != NULL;
}

bool bench_is_confirmed(const Bench *bench, Point point) {
    if (bench->all_confirmed || point == NONE) {
        return bench->all_confirmed;
    }
    const uint32_t pin = circuit_point_pin(bench->board->circuit, point);
    return pin != NONE && bench->wiring[pin] == WIRING_CONFIRMED;
}

bool bench_trusts(const Bench *bench, Point point) {
    return bench->simulated || !circuit_point_inferred(bench->board->circuit, point) ||
           bench_is_confirmed(bench, point);
}

void bench_confirm(Bench *bench, Point point, bool confirmed) {
    const uint32_t pin = point == NONE ? NONE : circuit_point_pin(bench->board->circuit, point);
    if (point == NONE) {
        bench->all_confirmed = confirmed;
        list_unconfirmed(bench);
    } else if (pin != NONE) {
        bench->wiring[pin] = confirmed ? WIRING_CONFIRMED : WIRING_UNKNOWN;
        bench->unconfirmed[pin] = circuit_point_inferred(bench->board->circuit, pin) && !bench_is_confirmed(bench, pin);
    }
}

void bench_assume(Bench *bench, const Setup *setup) {
    if (!bench->setup_known) {
        bench->found = bench->actual = bench->wanted = *setup;
        bench->setup_known = true;
    }
}

char *bench_left_changed(const Bench *bench) {
    if (bench->simulated) {
        return NULL;
    }
    Prompt prompt = prompt_begin(bench->board, NULL);
    /* A plug that is in nothing's way may stay. */
    const Bus *bus = setup_bus(&bench->found, bench->board->circuit);
    const Bus *plug = bus && bus == bench->plug.on && bus->park_count == 0 ? bus : NULL;
    if (plug != bench->plug.on || prompt_need_power_off(bench->board->circuit, &bench->actual, &bench->found)) {
        prompt_power(&prompt, false);
    }
    for (size_t i = 0; i < bench->stale_tie_count; i++) {
        prompt_tie(&prompt, bench->stale_ties[i], DRIVE_OFF);
    }
    for (size_t i = 0; i < bench->driven_count; i++) {
        if (bench->slots[bench->driven_points[i].slot].contact == CONTACT_HANDS) {
            prompt_tie(&prompt, bench->driven_points[i].point, DRIVE_OFF);
        }
    }
    bench_rearrange(bench, &bench->found, plug, &prompt);
    return prompt_take_words(&prompt);
}
