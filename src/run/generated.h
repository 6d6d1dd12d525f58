/* Sequences that are written from the netlist, for an operator who has listed their instruments (docs/by-hand.md). */
#ifndef SRC_RUN_GENERATED_H
#define SRC_RUN_GENERATED_H

#include "src/run/sequences.h"

/* Adds those that follow `written[index]`, of all the board's own. An entry of `written` may be NULL. */
void generated_add_after(Sequences *sequences, const Session *session, Sequence *const *written, size_t count,
                         size_t index);
/* By name, whatever the instruments; "chips" stands for those of every stage. False if there is none, and then
 * `problem` is set only if the name is right. */
bool generated_add_named(Sequences *sequences, const Session *session, const char *name, Problem *problem);
/* The most prompts that they all come to, unless the session is thorough. */
size_t generated_prompts(const Session *session);

#endif
