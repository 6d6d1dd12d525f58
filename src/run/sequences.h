/* Several sequences, in the order in which they are to run. A zeroed Sequences is empty. */
#ifndef SRC_RUN_SEQUENCES_H
#define SRC_RUN_SEQUENCES_H

#include "src/run/session.h"

typedef struct {
    Sequence **items;
    size_t count;
} Sequences;

/* Takes a sequence over. False if it is NULL, so that a reader's result can be passed straight in. */
bool sequences_add(Sequences *sequences, Sequence *sequence);
/* As sequence_find(), but "first-test" is made from the memory map unless a file has that name. */
Sequence *sequences_find(const Session *session, const char *name, Problem *problem);
/* Adds those named, where the start of several names stands for them all; with no names, all of the board's, or its
 * first test if it has none. It may fail after adding some. */
bool sequences_read(Sequences *sequences, const Session *session, const char *const *names, size_t count,
                    Problem *problem);
/* The first chapter, or section, that a sequence cites; or 0. */
unsigned long sequences_chapter_of(const Sequence *sequence);
void sequences_free(Sequences *sequences);

#endif
