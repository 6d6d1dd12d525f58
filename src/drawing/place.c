#include "src/drawing/place.h"

#include <stdlib.h>

static Side opposite(Side side) {
    return side == SIDE_DRIVERS ? SIDE_LOADS : SIDE_DRIVERS;
}

/* False if the side has no such branch. */
static bool branch_at(const Connections *connections, Point point, DrawingCursor cursor, Branch *branch) {
    const Branches branches = connections_branches(connections, point, cursor.side);
    const bool exists = cursor.branch < branches.count;
    if (exists) {
        *branch = branches.items[cursor.branch];
    }
    free(branches.items);
    return exists;
}

/* Puts the cursor on the point's own pin, if it is on this side. The way back from it leads to the pin `from`. */
static bool stand_on_point(const Connections *connections, Place *place, Side side, uint32_t from) {
    const Branches branches = connections_branches(connections, place->point, side);
    bool found = false;
    for (size_t i = 0; !found && i < branches.count; i++) {
        found = branches.items[i].pin == place->point || point_is_net(place->point);
        place->cursor = found ? (DrawingCursor){side, i, NONE} : place->cursor;
        place->last[side].branch = found ? i : 0;
        for (uint32_t pin = 0; found && pin < branches.items[i].beyond_count; pin++) {
            place->last[side].beyond = branches.items[i].beyond[pin] == from ? pin : place->last[side].beyond;
        }
    }
    free(branches.items);
    return found;
}

static Place place_from(const Connections *connections, Point point, Side side, uint32_t from) {
    Place place = {point, {side, 0, NONE}, {{SIDE_DRIVERS, 0, 0}, {SIDE_LOADS, 0, 0}}};
    if (!stand_on_point(connections, &place, side, from)) {
        stand_on_point(connections, &place, opposite(side), NONE);
    }
    return place;
}

Place place_at(const Connections *connections, Point point) {
    return place_from(connections, point, SIDE_DRIVERS, NONE);
}

uint32_t place_pin(const Connections *connections, const Place *place) {
    Branch branch;
    if (!branch_at(connections, place->point, place->cursor, &branch)) {
        return NONE;
    }
    return place->cursor.beyond < branch.beyond_count ? branch.beyond[place->cursor.beyond] : branch.pin;
}

static void move_to(Place *place, DrawingCursor cursor) {
    DrawingCursor *last = &place->last[cursor.side];
    last->beyond = cursor.beyond != NONE ? cursor.beyond : cursor.branch == last->branch ? last->beyond : 0;
    last->branch = cursor.branch;
    place->cursor = cursor;
}

/* Over the net, to the other side's pins. */
static bool cross(const Connections *connections, Place *place, Side to) {
    const DrawingCursor cursor = {to, place->last[to].branch, NONE};
    Branch branch;
    const bool exists = branch_at(connections, place->point, cursor, &branch);
    if (exists) {
        move_to(place, cursor);
    }
    return exists;
}

bool place_step(const Connections *connections, Place *place, Side towards) {
    const DrawingCursor at = place->cursor;
    Branch branch;
    if (!branch_at(connections, place->point, at, &branch)) {
        return false;
    }
    const bool is_beyond = at.beyond < branch.beyond_count;
    if (at.side != towards && !is_beyond) {
        return cross(connections, place, towards);
    }
    if (at.side != towards) {
        move_to(place, (DrawingCursor){at.side, at.branch, NONE});
    } else if (is_beyond) {
        *place = place_from(connections, branch.beyond[at.beyond], opposite(towards), branch.pin);
        if (place->cursor.side != towards) {
            cross(connections, place, towards);
        }
    } else if (branch.beyond_count > 0) {
        move_to(place, (DrawingCursor){at.side, at.branch, place->last[at.side].beyond});
    }
    return at.side != towards || branch.beyond_count > 0;
}

void place_shift(const Connections *connections, Place *place, int by) {
    const DrawingCursor at = place->cursor;
    const Branches branches = connections_branches(connections, place->point, at.side);
    DrawingCursor *stops = NULL;
    size_t count = 0;
    long index = 0;
    for (size_t i = 0; i < branches.count; i++) {
        for (uint32_t pin = 0; pin < (at.beyond == NONE ? 1 : branches.items[i].beyond_count); pin++) {
            index = i == at.branch && (at.beyond == NONE || at.beyond == pin) ? (long)count : index;
            *APPEND(stops, count) = (DrawingCursor){at.side, i, at.beyond == NONE ? NONE : pin};
        }
    }
    index += by;
    if (stops != NULL) {
        move_to(place, stops[index < 0 ? 0 : (size_t)index < count ? (size_t)index : count - 1]);
    }
    free(stops);
    free(branches.items);
}
