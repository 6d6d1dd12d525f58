/* A failure played again on a healthy board and a faulty one, in step, to see where and when their pins first part. */
#ifndef SRC_TRAIN_REPLAY_H
#define SRC_TRAIN_REPLAY_H

#include "src/run/session.h"
#include "src/train/failure.h"
#include "src/train/pin_log.h"

typedef struct {
    Time since; /* From the start of the stretch; TIME_NEVER if the pin never differs, and the rest is then its end. */
    PinChange model, board;
    const Sim *wiring; /* The healthy board, with the parts and straps that it had then. */
} Difference;

/* A stretch of the replay. Each array is by pin. */
typedef struct {
    Difference *differences;
    Activity *model, *board;
} Stretch;

typedef struct Replay Replay;

/* A long check has been visited. A fault that comes and goes is held in. A `brief` one ends as soon as a pin that the
 * check looks at has differed. NULL if the person stopped it. */
Replay *replay_new(const Session *session, const Person *person, const Failure *failure, const Fault *faults,
                   size_t count, bool brief);
void replay_free(Replay *replay);

/* From the power-up, and from the check before; both to the end of the failed one. */
const Stretch *replay_whole(const Replay *replay);
const Stretch *replay_check(const Replay *replay);
/* Goes on, with this loop if it is not NULL, for as long as a probe is held. The next call overwrites the result. */
const Stretch *replay_stand(Replay *replay, const Request *loop);

const Sim *replay_model(const Replay *replay);
const Sim *replay_board(const Replay *replay);
/* Whether the bench has put a lead or its plug on the pin. */
bool replay_drives(const Replay *replay, uint32_t pin);

#endif
