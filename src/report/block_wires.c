/* A block's wires. Each has one upright track in a gap between two columns, and a level run to each of its pins. */
#include "src/report/block.h"

#include <stdlib.h>

enum { TRACK_PITCH = 10 };

/* A pin that faces a gap. Gap n lies before column n. */
typedef struct {
    PlacedSymbol *placed;
    size_t index;
    const SheetPin *pin;
    int gap, y;
} End;

typedef struct {
    uint32_t number;
    End *ends;
    size_t count;
    int gap, top, bottom;
    int track; /* Counted from 1 at the gap's left. It is 0 until one is found. */
} Wire;

typedef struct {
    Wire *items;
    size_t count;
} Wires;

static void add_end(Wires *wires, End end) {
    Wire *wire = wires->items;
    while (wire && wire < wires->items + wires->count && (wire->number != end.pin->wire || wire->gap != end.gap)) {
        wire++;
    }
    if (!wire || wire == wires->items + wires->count) {
        wire = APPEND(wires->items, wires->count);
        *wire = (Wire){.number = end.pin->wire, .gap = end.gap, .top = end.y, .bottom = end.y};
    }
    *APPEND(wire->ends, wire->count) = end;
    wire->top = end.y < wire->top ? end.y : wire->top;
    wire->bottom = larger(wire->bottom, end.y);
}

/* A net that faces several gaps has a wire in each, and its name joins them. */
static Wires find_wires(Block *block) {
    Wires wires = {0};
    for (PlacedSymbol *placed = block->symbols; placed < block->symbols + block->symbol_count; placed++) {
        for (size_t i = 0; i < placed->symbol->pin_count; i++) {
            const SheetPin *pin = &placed->symbol->pins[i];
            if (pin->wire) {
                add_end(&wires,
                        (End){placed, i, pin, placed->x + pin->on_right, placed->y + symbol_pin_y(placed->symbol, i)});
            }
        }
    }
    return wires;
}

static bool is_waiting(const Wire *wire) {
    return wire->count > 1 && wire->track == 0;
}

/* With `first` on the left of `second`, one's run would lie on the other's. */
static bool would_merge(const Wire *first, const Wire *second) {
    for (const End *a = first->ends; a < first->ends + first->count; a++) {
        for (const End *b = second->ends; b < second->ends + second->count; b++) {
            if (a->y == b->y && !a->pin->on_right && b->pin->on_right) {
                return true;
            }
        }
    }
    return false;
}

/* How many runs to one side of the gap would cross the other wire's track. */
static int runs_across(const Wire *wire, bool from_left, const Wire *other) {
    int count = 0;
    for (const End *end = wire->ends; end < wire->ends + wire->count; end++) {
        count += end->pin->on_right == from_left && end->y > other->top && end->y < other->bottom;
    }
    return count;
}

/* What it costs in crossings to give this wire the next track; INT32_MAX if another must come first. */
static int cost_of(const Wires *wires, const Wire *wire) {
    int cost = 0;
    for (const Wire *other = wires->items; other < wires->items + wires->count; other++) {
        if (other == wire || other->gap != wire->gap || !is_waiting(other)) {
            continue;
        }
        if (would_merge(wire, other)) {
            return INT32_MAX;
        }
        cost += runs_across(wire, false, other) + runs_across(other, true, wire) - runs_across(other, false, wire) -
                runs_across(wire, true, other);
    }
    return cost;
}

static void give_tracks(Wires *wires) {
    for (size_t round = 0; round < wires->count; round++) {
        Wire *best = NULL;
        int least = INT32_MAX;
        for (Wire *wire = wires->items; wire < wires->items + wires->count; wire++) {
            const int cost = is_waiting(wire) ? cost_of(wires, wire) : INT32_MAX;
            if (is_waiting(wire) && (!best || cost < least)) {
                best = wire;
                least = cost;
            }
        }
        if (best && least == INT32_MAX) {
            best->count = 0; /* Each waits for another, so one is left to its name. */
        } else if (best) {
            int track = 1;
            for (const Wire *other = wires->items; other < wires->items + wires->count; other++) {
                const bool overlaps = other->gap == best->gap && other->top <= best->bottom + PIN_PITCH &&
                                      best->top <= other->bottom + PIN_PITCH;
                track = overlaps ? larger(track, other->track + 1) : track;
            }
            best->track = track;
        }
    }
}

static void name_legs(const Wire *wire) {
    const End *named = wire->ends;
    for (const End *end = wire->ends; end < wire->ends + wire->count; end++) {
        end->placed->legs[end->index] = LEG_WIRED;
        named = end->pin->on_right > named->pin->on_right ||
                        (end->pin->on_right == named->pin->on_right && end->y < named->y)
                    ? end
                    : named;
    }
    named->placed->legs[named->index] = LEG_WIRED_NAMED;
}

/* Gives the symbols their places across, and each gap its left edge. */
static void space_columns(Block *block, const Wires *wires, int *gap_starts, int columns) {
    int *middles = mem_zeroed((size_t)columns + 1, sizeof *middles);
    PlacedSymbol *const end = block->symbols + block->symbol_count;
    for (int column = 0; column <= columns; column++) {
        int tracks = 0;
        int reaches[2] = {0, 0};
        for (size_t i = 0; i < wires->count; i++) {
            tracks = wires->items[i].gap == column ? larger(tracks, wires->items[i].track) : tracks;
        }
        for (const PlacedSymbol *placed = block->symbols; placed < end; placed++) {
            for (int side = 0; placed->x == column && side < 2; side++) {
                reaches[side] = larger(reaches[side], symbol_reach(placed, side));
            }
        }
        gap_starts[column] = block->width;
        middles[column] = block->width + (tracks + (column > 0 || tracks > 0)) * TRACK_PITCH + reaches[0];
        block->width = middles[column] + reaches[1];
    }
    for (PlacedSymbol *placed = block->symbols; placed < end; placed++) {
        placed->x = middles[placed->x];
        block->height = larger(block->height, placed->y + symbol_height(placed->symbol));
    }
    free(middles);
}

/* The track from `y` down to the next run. It is dashed if all that lies to one side of it is inferred. */
static void draw_track_below(Block *block, const Wire *wire, int x, int y, bool picked_out) {
    int next = wire->bottom;
    int runs = 0;
    bool stated[2] = {false, false};
    for (const End *end = wire->ends; end < wire->ends + wire->count; end++) {
        next = end->y > y && end->y < next ? end->y : next;
        runs += end->y == y;
        stated[end->y > y] |= !end->pin->inferred;
    }
    if (next > y) {
        *APPEND(block->strokes, block->stroke_count) = (Stroke){x, y, x, next, !stated[0] || !stated[1], picked_out};
    }
    if (runs + (y > wire->top) + (y < wire->bottom) > 2) {
        *APPEND(block->junctions, block->junction_count) = (Junction){x, y};
    }
}

static void draw_wire(Block *block, const Wire *wire, int x, const char *centre) {
    for (const End *end = wire->ends; end < wire->ends + wire->count; end++) {
        const bool picked_out = symbol_is_centre(end->pin, centre);
        const int from = end->placed->x + (end->pin->on_right ? 1 : -1) * symbol_leg_end(end->placed, end->index);
        *APPEND(block->strokes, block->stroke_count) =
            (Stroke){from, end->y, x, end->y, end->pin->inferred, picked_out};
        const End *first = wire->ends;
        while (first->y != end->y) {
            first++;
        }
        if (first == end) {
            draw_track_below(block, wire, x, end->y, picked_out);
        }
    }
}

void block_wire(Block *block, const char *centre) {
    int columns = 0;
    for (size_t i = 0; i < block->symbol_count; i++) {
        columns = larger(columns, block->symbols[i].x + 1);
    }
    Wires wires = find_wires(block);
    give_tracks(&wires);
    for (size_t i = 0; i < wires.count; i++) {
        if (wires.items[i].track) {
            name_legs(&wires.items[i]);
        }
    }
    int *gap_starts = mem_zeroed((size_t)columns + 1, sizeof *gap_starts);
    space_columns(block, &wires, gap_starts, columns);
    for (size_t i = 0; i < wires.count; i++) {
        const Wire *wire = &wires.items[i];
        if (wire->track) {
            draw_wire(block, wire, gap_starts[wire->gap] + wire->track * TRACK_PITCH, centre);
        }
        free(wire->ends);
    }
    free(gap_starts);
    free(wires.items);
}
