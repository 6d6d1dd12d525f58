#include "src/diagnose/paths.h"

#include "src/diagnose/odds.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
    uint32_t part;
    uint32_t first_cause, cause_count;
    bool drove;
} Way;

/* An output pin, in the chain of those on one copper. */
typedef struct {
    uint32_t pin, way, next;
} Source;

struct Paths {
    const Circuit *circuit;
    uint32_t *copper;       /* By net, and then by pin. */
    bool (*saw)[2];         /* Likewise; and by level. */
    uint32_t *first_source; /* By copper. */
    Way *ways;
    Source *sources;
    uint32_t *causes;
    size_t way_count, source_count, cause_count;
};

size_t paths_copper_count(const Circuit *circuit) {
    return (size_t)circuit->net_count + circuit->pin_count;
}

static uint32_t slot_of(const Paths *paths, Point point) {
    return point_is_net(point) ? point_index(point) : paths->circuit->net_count + point;
}

uint32_t paths_copper(const Paths *paths, Point point) {
    return paths->copper[slot_of(paths, point)];
}

static void add_passage(void *context, const Passage *passage) {
    Paths *paths = context;
    for (size_t i = 0; i < passage->output_count; i++) {
        *APPEND(paths->sources, paths->source_count) = (Source){passage->outputs[i], (uint32_t)paths->way_count, NONE};
    }
    *APPEND(paths->ways, paths->way_count) =
        (Way){passage->part, (uint32_t)paths->cause_count, (uint32_t)passage->cause_count, passage->drove};
    for (size_t i = 0; i < passage->cause_count; i++) {
        *APPEND(paths->causes, paths->cause_count) = passage->causes[i];
    }
}

Paths *paths_new(const Circuit *circuit, Influence *influence) {
    const size_t slots = paths_copper_count(circuit);
    Paths *paths = mem_zeroed(1, sizeof *paths);
    *paths = (Paths){.circuit = circuit,
                     .copper = mem_zeroed(slots, sizeof(uint32_t)),
                     .saw = mem_zeroed(slots, sizeof(bool[2])),
                     .first_source = mem_zeroed(slots, sizeof(uint32_t))};
    influence_passages(influence, add_passage, paths);
    for (uint32_t slot = 0; slot < slots; slot++) {
        const Point point = slot < circuit->net_count ? point_of_net(slot) : slot - circuit->net_count;
        paths->copper[slot] = influence_copper(influence, point);
        paths->saw[slot][0] = influence_saw(influence, point, false);
        paths->saw[slot][1] = influence_saw(influence, point, true);
        paths->first_source[slot] = NONE;
    }
    for (uint32_t i = 0; i < paths->source_count; i++) {
        const uint32_t copper = paths_copper(paths, paths->sources[i].pin);
        if (copper != NONE) {
            paths->sources[i].next = paths->first_source[copper];
            paths->first_source[copper] = i;
        }
    }
    return paths;
}

void paths_free(Paths *paths) {
    if (paths) {
        free(paths->copper);
        free(paths->saw);
        free(paths->first_source);
        free(paths->ways);
        free(paths->sources);
        free(paths->causes);
        free(paths);
    }
}

/* Coppers wait in a ring, each once at most. */
typedef struct {
    Reach *reach;
    const float *through;
    uint32_t *ring;
    bool *waiting;
    size_t size, head, count;
    float *ways;
} Search;

static void lift_to(float *strength, float to) {
    *strength = to > *strength ? to : *strength;
}

static void arrive(Search *search, Point point, float strength, bool is_root) {
    Reach *reach = search->reach;
    const uint32_t copper = paths_copper(reach->paths, point);
    if (!point_is_net(point)) {
        lift_to(&reach->pin[point], strength);
    }
    if (copper == NONE) {
        const uint32_t net = circuit_point_net(reach->paths->circuit, point);
        if (net != NONE) {
            lift_to(&reach->tied[net], strength);
        }
        return;
    }
    strength *= search->through && !is_root ? search->through[copper] : 1;
    if (strength > reach->copper[copper]) {
        reach->copper[copper] = strength;
        if (!search->waiting[copper]) {
            search->waiting[copper] = true;
            search->ring[(search->head + search->count++) % search->size] = copper;
        }
    }
}

static void go_back_from(Search *search, uint32_t copper) {
    Reach *reach = search->reach;
    const Paths *paths = reach->paths;
    const float strength = reach->copper[copper];
    for (uint32_t i = paths->first_source[copper]; i != NONE; i = paths->sources[i].next) {
        const Source *source = &paths->sources[i];
        const Way *way = &paths->ways[source->way];
        lift_to(&reach->pin[source->pin], way->drove ? strength : 0);
        lift_to(&reach->part[way->part], way->drove ? strength : strength * (float)ODDS_THROUGH_STEADY);
        if (strength > search->ways[source->way]) {
            search->ways[source->way] = strength;
            for (uint32_t cause = 0; cause < way->cause_count; cause++) {
                arrive(search, paths->causes[way->first_cause + cause], strength * (float)ODDS_THROUGH_PART, false);
            }
        }
    }
}

void reach_trace(Reach *reach, const Paths *paths, const Point *pins, size_t count, const float *through) {
    const Circuit *circuit = paths->circuit;
    const size_t slots = paths_copper_count(circuit);
    *reach = (Reach){
        .paths = paths,
        .copper = mem_zeroed(slots + circuit->pin_count + circuit->part_count + circuit->net_count, sizeof(float))};
    reach->pin = reach->copper + slots;
    reach->part = reach->pin + circuit->pin_count;
    reach->tied = reach->part + circuit->part_count;
    Search search = {reach,
                     through,
                     mem_zeroed(slots, sizeof(uint32_t)),
                     mem_zeroed(slots, sizeof(bool)),
                     slots,
                     .ways = mem_zeroed(paths->way_count, sizeof(float))};
    for (size_t i = 0; i < count; i++) {
        arrive(&search, pins[i], 1, true);
    }
    while (search.count > 0) {
        const uint32_t copper = search.ring[search.head];
        search.head = (search.head + 1) % slots;
        search.count--;
        search.waiting[copper] = false;
        go_back_from(&search, copper);
    }
    free(search.ring);
    free(search.waiting);
    free(search.ways);
}

void reach_free(Reach *reach) {
    free(reach->copper);
    *reach = (Reach){0};
}

double reach_at(const Reach *reach, Point point) {
    const uint32_t copper = paths_copper(reach->paths, point);
    return copper == NONE ? 0 : reach->copper[copper];
}

/* A net that is only strapped to a rail still has inputs of its own. */
static double reach_of_track(const Reach *reach, Point point) {
    const Circuit *circuit = reach->paths->circuit;
    const uint32_t net = circuit_point_net(circuit, point);
    if (paths_copper(reach->paths, point) != NONE) {
        return reach_at(reach, point);
    }
    return net != NONE && circuit->nets[net].net_class != CLASS_RAIL ? reach->tied[net] : 0;
}

static double reach_of_pin(const Reach *reach, uint32_t index) {
    const Circuit *circuit = reach->paths->circuit;
    const Pin *pin = &circuit->pins[index];
    if (pin->roles & PIN_SUPPLY) {
        return fmaxf(reach->pin[index], reach->part[pin->part]);
    }
    /* The bench itself reaches the board through a connector's pins and a socket's. */
    const PartKind kind = circuit->parts[pin->part].type->kind;
    return kind == PART_CONNECTOR || kind == PART_CPU ? fmax(reach->pin[index], reach_of_track(reach, index))
                                                      : reach->pin[index];
}

double reach_of_fault(const Reach *reach, const Fault *fault) {
    if (!fault_is_at_point(fault)) {
        return reach->part[fault->a];
    }
    const bool drives = fault->kind == FAULT_INSIDE && fault->b != LEVEL_FLOATING &&
                        (reach->paths->circuit->pins[fault->a].roles & PIN_OUTPUT);
    if (fault->kind == FAULT_OPEN || fault->kind == FAULT_WEAK || (fault->kind == FAULT_INSIDE && !drives)) {
        return reach_of_pin(reach, fault->a);
    }
    if (fault->kind == FAULT_SWAP) {
        return fmax(fmax(reach_of_track(reach, fault->a), reach_of_pin(reach, fault->a)),
                    fmax(reach_of_track(reach, fault->b), reach_of_pin(reach, fault->b)));
    }
    /* A signal cannot move a rail that it is bridged to; but whatever else happens to a rail may matter anywhere. */
    const Point other = fault_has_two_points(fault) ? fault->b : fault->a;
    const bool on_rails = paths_copper(reach->paths, fault->a) == NONE && paths_copper(reach->paths, other) == NONE;
    return on_rails ? fmax(ODDS_THROUGH_RAIL, reach_of_track(reach, fault->a))
                    : fmax(reach_at(reach, fault->a), reach_at(reach, other));
}

static bool is_led_to(const Paths *paths, const Way *way, const bool *reached) {
    for (uint32_t i = 0; i < way->cause_count; i++) {
        const uint32_t copper = paths_copper(paths, paths->causes[way->first_cause + i]);
        if (copper != NONE && reached[copper]) {
            return way->drove && !paths->circuit->parts[way->part].type->memory.words;
        }
    }
    return false;
}

bool *paths_up_to_memory(const Paths *paths, const Point *points, size_t count) {
    bool *reached = mem_zeroed(paths_copper_count(paths->circuit), sizeof *reached);
    for (size_t i = 0; i < count; i++) {
        if (paths_copper(paths, points[i]) != NONE) {
            reached[paths_copper(paths, points[i])] = true;
        }
    }
    for (bool grew = true; grew;) {
        grew = false;
        for (size_t i = 0; i < paths->source_count; i++) {
            const uint32_t copper = paths_copper(paths, paths->sources[i].pin);
            if (copper != NONE && !reached[copper] && is_led_to(paths, &paths->ways[paths->sources[i].way], reached)) {
                reached[copper] = grew = true;
            }
        }
    }
    return reached;
}

bool paths_excite(const Paths *paths, const Fault *fault) {
    if (!fault_is_at_point(fault) || paths_copper(paths, fault->a) == NONE) {
        return true;
    }
    const bool *saw = paths->saw[slot_of(paths, fault->a)];
    switch (fault->kind) {
    case FAULT_STUCK0:
    case FAULT_WEAK: return saw[1];
    case FAULT_STUCK1: return saw[0];
    case FAULT_INSIDE: return fault->b == LEVEL_FLOATING || saw[fault->b == LEVEL_LOW];
    default: return true;
    }
}

bool reach_would_show(const Reach *reach, const Fault *fault) {
    return paths_excite(reach->paths, fault) && reach_of_fault(reach, fault) > ODDS_THROUGH_STEADY;
}
