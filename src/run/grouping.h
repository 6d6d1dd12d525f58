/* Fewer moves of a clip. Checks that follow one another with no stimulus between may be made in any order, so before a
 * clip is moved for one, the later ones that need no move are read. They are still reported in order. */
#ifndef SRC_RUN_GROUPING_H
#define SRC_RUN_GROUPING_H

#include "probes/bench/bench.h"
#include "src/run/plan.h"

/* Readings that were taken early. A zeroed Grouping has none. */
typedef struct {
    struct EarlyReading {
        const Move *move; /* NULL once it has been given out. */
        Reading reading;
    } * items;
    size_t count;
} Grouping;

/* Call it before the check `move` is made on a real unit; `end` is past its step's last move. */
void grouping_read_ahead(Grouping *grouping, Bench *unit, const Sim *model, const Move *move, const Move *end,
                         void (*read)(void *context, const Move *move, Reading *reading), void *context);
/* Hands over the move's reading, if it was taken early. */
bool grouping_take(Grouping *grouping, const Move *move, Reading *reading);
/* Leaves it zeroed. */
void grouping_free(Grouping *grouping);

#endif
