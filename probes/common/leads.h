/* An instrument's movable clips, and which of them to move. A driver keeps one Leads and points its Probe's `leads` at
 * it. The bench then saves the clips in the bench file, keeps them over a reconnection, and has one taken off before a
 * strap gives its net a voltage that the instrument does not stand. */
#ifndef PROBES_COMMON_LEADS_H
#define PROBES_COMMON_LEADS_H

#include "probes/probe.h"

enum { LEADS_MAX = 32 };

typedef struct {
    const char *name; /* One word, as prompts give it. It lasts as long as the probe. */
    Point place;      /* As prompt_place() gives it, or NONE. */
    bool driving;     /* Set by the driver. Such a lead is never moved. */
    bool special;     /* Set by the driver: it has a job of its own, and only leads_put() moves it. */
    bool doubted;     /* It may have slipped, so it is asked for again when it is next used. */
    uint64_t used;
} Lead;

/* A zeroed Leads has none. */
typedef struct Leads {
    Lead items[LEADS_MAX];
    uint32_t count;
    uint64_t uses;
} Leads;

void leads_add(Leads *leads, const char *name);
/* The lead, other than a special one, that is on the point; or NONE. */
uint32_t leads_find(const Probe *probe, Point point);

/* For the request's points: FIT_GOOD if each has its lead, FIT_MOVE_CLIP if leads can be found, else FIT_NOT. */
uint32_t leads_fit(const Probe *probe, const Request *request, Problem *why);
/* Gives each point a lead in `which`, and asks once for all the moves. It takes a free lead first, then one whose point
 * is not in the request's `later_points`, then the longest unused. False, with READ_UNABLE, if that was skipped. */
bool leads_place(Probe *probe, const Request *request, uint32_t which[REQUEST_POINTS_MAX], Reading *reading);

/* The same two for one given lead. */
uint32_t leads_fit_one(const Probe *probe, uint32_t lead, Point point);
bool leads_put(Probe *probe, uint32_t lead, Point point, Reading *reading);

#endif
