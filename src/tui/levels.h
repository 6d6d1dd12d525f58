/* The levels on the pins of one part, on the model and on the unit, at one moment. */
#ifndef SRC_TUI_LEVELS_H
#define SRC_TUI_LEVELS_H

#include "src/run/session.h"

enum { LEVELS_PINS_MAX = 128, LEVEL_UNKNOWN = 0xFF };

typedef struct {
    uint32_t part; /* NONE if there is nothing to show. */
    bool fitted;
    bool has_board;                                         /* An instrument could see at least one pin. */
    uint8_t model[LEVELS_PINS_MAX], board[LEVELS_PINS_MAX]; /* Each a Seen, or LEVEL_UNKNOWN. */
} Levels;

/* The pin to show for a point, which may be NONE; NONE if it has none that a user could touch. */
uint32_t levels_pin(const Circuit *circuit, Point point);
/* The part that holds `point`, with no level known. */
Levels levels_unknown(const Session *session, Point point);
/* For the part that holds `point`. Neither board is disturbed. `glance` is whether the unit may be asked. */
Levels levels_take(const Session *session, Point point, bool glance);

/* The same at a check that has just been made, whose readings say more about its own pin than a glance does. */
Levels levels_at_check(const Session *session, const CheckResult *check);
/* The check has had its answer changed. */
void levels_amend(Levels *levels, const Circuit *circuit, const CheckResult *check);

/* The model's level at every pin, watched for long enough to see a baud clock pulse. free() it. */
uint8_t *levels_of_model(const Session *session);
/* What a glance at the unit shows, where the model has this level; or LEVEL_UNKNOWN. */
uint8_t levels_glance(const Session *session, uint32_t pin, uint8_t model);

/* As a level is written: "0", "1", "z", "X", "~"; or "" for LEVEL_UNKNOWN. */
const char *level_sign(uint8_t seen);

enum { READ_LEVELS_MAX = 128 };

/* The levels that have been read on the unit since it was last disturbed. `work` is always Work.finished, which
 * counts the pieces of work: one that reads no level may have changed the board, and ends the list. */
typedef struct {
    struct {
        uint32_t pin;
        uint8_t model, board;
    } items[READ_LEVELS_MAX];
    size_t count;
    uint64_t work;
} ReadLevels;

/* While the work that made the check is going on. `check` may be NULL. */
void read_levels_add(ReadLevels *read, uint64_t work, const Circuit *circuit, const CheckResult *check);
/* Puts a pin's reading in place of its levels, unless it has none or the model's steady level has changed since. */
void read_levels_apply(const ReadLevels *read, uint64_t work, uint32_t pin, uint8_t *model, uint8_t *board);

#endif
