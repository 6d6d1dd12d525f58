/* What the operator has answered, so that it can be taken back. It stands between the bench and the face's Person. When
 * a prompt is answered with "u", an earlier question is put again from within that prompt, so the bench is never
 * unwound and the power is not touched. Every function takes NULL for `answers`, and then does nothing. */
#ifndef SRC_RUN_ANSWERS_H
#define SRC_RUN_ANSWERS_H

#include "probes/bench/bench.h"
#include "src/sequence/sequence.h"

#define ANSWER_TAKE_BACK "u"

typedef struct Answers Answers;

/* A check, as it was asked. */
typedef struct {
    const Sequence *sequence;
    size_t step;
    const Statement *statement;
    uint8_t options[OPTIONS_MAX]; /* The user's, at the time. */
} Asked;

/* What an amended answer means for the prompt that is waiting. */
typedef enum { AMENDED_READING, AMENDED_TO_SHORT, AMENDED_FROM_SHORT } Amended;

/* Gives a check that has been made its new reading. `as_answered` is what the old answers came to. */
typedef Amended (*AmendCheck)(void *context, const Asked *asked, const Reading *as_answered, const Reading *reading);

/* `face` outlives it. */
Answers *answers_new(const Person *face);
void answers_free(Answers *answers);
/* For the bench. */
const Person *answers_person(const Answers *answers);
void answers_serve(Answers *answers, const Bench *bench, AmendCheck amend, void *context);

/* "u" is an answer like any other until it is allowed. */
void answers_allow(Answers *answers, bool allowed);
void answers_forget_step(Answers *answers, const Sequence *sequence, size_t step);
/* Forgets those for checks that were read ahead, and that the step did not come to. */
void answers_end_step(Answers *answers);
/* The questions that follow are this check's; with NULL, nobody's. */
void answers_are_for(Answers *answers, const Asked *asked);
/* The check is being made now. True, with a new `reading`, if one of its answers has been taken back already. */
bool answers_conclude(Answers *answers, const Statement *statement, Reading *reading);
/* An instrument has done something to the board. */
void answers_note_stimulus(Answers *answers);

/* How many a check has had that is not yet concluded. */
size_t answers_given_so_far(const Answers *answers, const Statement *statement);
/* Of the prompt that is being put: whether "u" leads anywhere, and whether it is an earlier question put again. */
bool answers_may_go_back(const Answers *answers);
bool answers_is_asking_again(const Answers *answers);
bool answers_has(const Answers *answers, const Statement *statement);
/* Puts the check's last question again. */
void answers_take_back(Answers *answers, const Statement *statement);

#endif
