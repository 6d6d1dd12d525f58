#include "probes/common/leads.h"

#include "probes/prompt/prompt.h"

void leads_add(Leads *leads, const char *name) {
    leads->items[leads->count++] = (Lead){.name = name, .place = NONE};
}

static uint32_t find(const Leads *leads, const Circuit *circuit, Point point) {
    const Point place = prompt_place(circuit, point);
    for (uint32_t i = 0; i < leads->count; i++) {
        if (leads->items[i].place == place && !leads->items[i].special) {
            return i;
        }
    }
    return NONE;
}

uint32_t leads_find(const Probe *probe, Point point) {
    return find(probe->leads, probe->board->circuit, point);
}

/* How well the lead can be spared: 2 if it is free, 1 if its point is not looked at again, else 0. */
static size_t idleness(const Lead *lead, const Circuit *circuit, const Request *request) {
    if (lead->place == NONE) {
        return 2;
    }
    for (size_t i = 0; i < request->later_point_count; i++) {
        if (prompt_place(circuit, request->later_points[i]) == lead->place) {
            return 0;
        }
    }
    return 1;
}

static uint32_t spare_lead(const Leads *leads, const Circuit *circuit, const Request *request) {
    uint32_t best = NONE;
    size_t best_idleness = 0;
    for (uint32_t i = 0; i < leads->count; i++) {
        const Lead *lead = &leads->items[i];
        if (lead->driving || lead->special || lead->used == leads->uses) {
            continue;
        }
        const size_t idle = idleness(lead, circuit, request);
        if (best == NONE || idle > best_idleness || (idle == best_idleness && lead->used < leads->items[best].used)) {
            best = i;
            best_idleness = idle;
        }
    }
    return best;
}

/* Moves the leads, on paper. Gives how many moved, or NONE if there are too few. */
static uint32_t plan(Leads *leads, const Circuit *circuit, const Request *request, uint32_t *which) {
    leads->uses++;
    for (uint32_t i = 0; i < request->point_count; i++) {
        const uint32_t lead = find(leads, circuit, request->points[i]);
        if (lead != NONE) {
            leads->items[lead].used = leads->uses;
        }
    }
    uint32_t moves = 0;
    for (uint32_t i = 0; i < request->point_count; i++) {
        which[i] = find(leads, circuit, request->points[i]);
        if (which[i] == NONE) {
            which[i] = spare_lead(leads, circuit, request);
            if (which[i] == NONE) {
                return NONE;
            }
            leads->items[which[i]].place = prompt_place(circuit, request->points[i]);
            leads->items[which[i]].used = leads->uses;
            moves++;
        }
    }
    return moves;
}

uint32_t leads_fit(const Probe *probe, const Request *request, Problem *why) {
    Leads planned = *probe->leads;
    uint32_t which[REQUEST_POINTS_MAX];
    const uint32_t moves = plan(&planned, probe->board->circuit, request, which);
    if (moves == NONE) {
        problem_set(why, "it has too few leads to spare");
        return FIT_NOT;
    }
    return moves == 0 ? FIT_GOOD : FIT_MOVE_CLIP;
}

/* `needed` has a bit for each lead that is about to be used. */
static bool move(Probe *probe, Leads *planned, uint32_t needed, Reading *reading) {
    Prompt prompt = prompt_begin(probe->board, probe->person);
    for (uint32_t i = 0; i < planned->count; i++) {
        if (planned->items[i].place != probe->leads->items[i].place ||
            (planned->items[i].doubted && !planned->items[i].driving && signal_high(needed, i))) {
            planned->items[i].doubted = false;
            prompt_clip(&prompt, probe->ops->name, planned->items[i].name, planned->items[i].place);
        }
    }
    if (!prompt_ask(&prompt)) {
        reading_refuse(reading, READ_UNABLE, "its clip was not moved");
        return false;
    }
    *probe->leads = *planned;
    return true;
}

bool leads_place(Probe *probe, const Request *request, uint32_t which[REQUEST_POINTS_MAX], Reading *reading) {
    Leads planned = *probe->leads;
    if (plan(&planned, probe->board->circuit, request, which) == NONE) {
        reading_refuse(reading, READ_UNABLE, "it has too few leads to spare");
        return false;
    }
    uint32_t needed = 0;
    for (uint32_t i = 0; i < request->point_count; i++) {
        needed |= 1U << which[i];
    }
    return move(probe, &planned, needed, reading);
}

uint32_t leads_fit_one(const Probe *probe, uint32_t lead, Point point) {
    return probe->leads->items[lead].place == prompt_place(probe->board->circuit, point) ? FIT_GOOD : FIT_MOVE_CLIP;
}

bool leads_put(Probe *probe, uint32_t lead, Point point, Reading *reading) {
    Leads planned = *probe->leads;
    planned.items[lead].place = prompt_place(probe->board->circuit, point);
    return move(probe, &planned, 1U << lead, reading);
}
