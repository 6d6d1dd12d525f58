/* Rewrites a sequence into what an operator can do with the instruments that they have listed (docs/by-hand.md).
 *
 * 1. survey.c lists the statements that apply, and what each check's pin depends on.
 * 2. ways.c translates them once for each way of making bus cycles by hand: jumpers.c, monitor.c, or a NOP socket.
 *    weaker.c finds a check that the instruments can make.
 * 3. route.c picks a way for each step, and draft.c drops what a healthy board would not then pass.
 * 4. choose.c keeps the questions that catch most faults, and prune.c the stimuli that they need.
 *
 * The result is an ordinary sequence, so the model, the record and diagnosis all see what was really done. */
#ifndef SRC_ADAPT_ADAPT_H
#define SRC_ADAPT_ADAPT_H

#include "src/run/session.h"

/* In place, keeping its steps. It does nothing unless the session's operator has listed their instruments. Call it
 * again whenever those, or the options, may have changed: that is cheap if they have not, and earlier results stay
 * valid. False if the person stopped it, and then the sequence is as it was. */
bool adapt_sequence(const Session *session, Sequence *sequence, const Person *person);

#endif
