/* Which instrument gets a request. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "emu/kernel/bus.h"
#include "probes/bench/stages.h"
#include "probes/common/safety.h"
#include "probes/operator/operator.h"

static void add_reason(Problem *reasons, const char *name, const char *why) {
    const size_t length = strlen(reasons->text);
    if (why[0] && !strstr(reasons->text, why)) {
        snprintf(reasons->text + length, sizeof reasons->text - length, "%s%s%s%s", length ? "; " : "",
                 name ? name : "", name ? ": " : "", why);
    }
}

static bool may_touch(const Bench *bench, const Probe *probe, const Request *request, const Sim *model, Problem *why) {
    Point points[SAFETY_POINTS_MAX + REQUEST_POINTS_MAX];
    size_t count = safety_driven_points(bench->board, &bench->wanted, request, points);
    for (uint32_t i = 0; i < request->point_count; i++) {
        points[count++] = request->points[i];
    }
    for (size_t i = 0; i < count; i++) {
        if (!safety_may_touch(model, probe->ops, points[i], why)) {
            return false;
        }
    }
    return true;
}

static bool should_float(const Request *request, const Sim *model) {
    return request->action == ACTION_MEASURE && request->quantity == QUANTITY_LEVEL &&
           sim_level(model, request->points[0]) == LEVEL_FLOATING;
}

/* Taking the CPU out for the plug would lose a program that is being loaded, or what one has done. */
static bool prefers_monitor(const Bench *bench, const Request *request) {
    const Bus *bus = setup_bus(&bench->wanted, bench->board->circuit);
    return safety_uses_bus(request) && bus_parts_out(bus) > 0 && !bench->plug.parking &&
           (request->action == ACTION_LOAD || bench->monitor_has_bus || bench->plug.cpu_ran);
}

Choice choose_among(Bench *bench, const Request *request, const Sim *model, size_t only) {
    Choice choice = {.fits = mem_zeroed(bench->slot_count + 1, sizeof *choice.fits)};
    Problem others = {0};
    for (size_t i = 0; i < bench->slot_count; i++) {
        Probe *probe = bench->slots[i].instrument.probe;
        if (only != NO_SLOT && only != i) {
            continue;
        }
        if (!probe) {
            /* What it could do is unknown, and the user should hear of it before being asked to stand in. */
            choice.fits[i] = FIT_BY_HAND * 2;
            continue;
        }
        Problem why = {0};
        choice.fits[i] = probe->ops->fit(probe, request, &why);
        if (choice.fits[i] == FIT_NOT) {
            add_reason(&others, probe->ops->name, why.text);
        } else if (!may_touch(bench, probe, request, model, &choice.hazard)) {
            choice.fits[i] = FIT_NOT;
            add_reason(&choice.reasons, "refused", choice.hazard.text);
        } else if (probe->ops->blind_to_floating && should_float(request, model)) {
            choice.fits[i] = FIT_NOT;
            add_reason(&others, probe->ops->name, "it cannot tell a floating net from a level");
        } else if (probe->ops->contact == CONTACT_PORT && prefers_monitor(bench, request)) {
            choice.fits[i] = UINT32_MAX;
        }
    }
    const Armed *armed = bench_find_armed(bench, request);
    if (armed && armed->slot != NO_SLOT && choice.fits[armed->slot] != FIT_NOT) {
        choice.fits[armed->slot] = UINT32_MAX;
    }
    if (!choice.reasons.text[0]) {
        choice.reasons = others;
    }
    return choice;
}

size_t choice_best(const Bench *bench, const Choice *choice) {
    size_t best = NO_SLOT;
    for (size_t i = 0; i < bench->slot_count; i++) {
        if (choice->fits[i] != FIT_NOT && (best == NO_SLOT || choice->fits[i] > choice->fits[best])) {
            best = i;
        }
    }
    return best;
}

void choice_drop(const Bench *bench, Choice *choice, size_t slot, const Request *request, const char *name,
                 const char *why) {
    add_reason(&choice->tried, name, why);
    choice->fits[slot] = FIT_NOT;
    if (bench->slots[slot].contact == CONTACT_PORT && !safety_uses_bus(request)) {
        /* The adapter is where the terminal would be, so nobody can use the console in its place. */
        memset(choice->fits, FIT_NOT, bench->slot_count * sizeof *choice->fits);
    }
}

const char *choice_note(const Choice *choice) {
    return choice->hazard.text[0] ? choice->hazard.text : choice->tried.text;
}

void choice_refuse(Choice *choice, Reading *reading) {
    Problem *first = choice->hazard.text[0] ? &choice->reasons : &choice->tried;
    add_reason(first, NULL, first == &choice->tried ? choice->reasons.text : choice->tried.text);
    *reading = (Reading){0};
    reading_refuse(reading, READ_UNABLE, "%s", first->text[0] ? first->text : "no instrument on the bench does that");
}

void choice_free(Choice *choice) {
    free(choice->fits);
}

size_t choose_best(Bench *bench, const Request *request, const Sim *model, uint32_t *fit) {
    Choice choice = choose_among(bench, request, model, NO_SLOT);
    const size_t best = choice_best(bench, &choice);
    if (fit) {
        *fit = best == NO_SLOT ? FIT_NOT : choice.fits[best];
    }
    choice_free(&choice);
    return best;
}

uint32_t bench_fit(Bench *bench, const Request *request, const Sim *model) {
    uint32_t fit = FIT_NOT;
    choose_best(bench, request, model, &fit);
    return fit;
}

Doer bench_doer(Bench *bench, const Request *request, const Setup *setup) {
    Doer doer = bench_panel_reaches(bench, request, setup) ? DOER_PANEL : DOER_NOBODY;
    for (const Slot *slot = bench->slots; slot < bench->slots + bench->slot_count; slot++) {
        Probe *probe = slot->instrument.probe;
        Problem why;
        if (probe && probe->ops->fit(probe, request, &why) != FIT_NOT) {
            doer = slot->contact == CONTACT_HANDS && doer != DOER_INSTRUMENT ? DOER_OPERATOR : DOER_INSTRUMENT;
        }
    }
    return doer;
}

bool bench_is_in_place(Bench *bench, const Request *request, const Sim *model) {
    const uint32_t fit = bench_fit(bench, request, model);
    return fit >= FIT_GOOD || fit == OPERATOR_FIT_IN_PLACE;
}
