/* The unit under test: the instruments on one board, working together. Each request goes to the one that fits it best,
 * then to the next, and at last to the operator. A simulated probe simply gets them all.
 *
 * On a real board the bench also refuses what is unsafe, and asks for hands and the power switch when the next request
 * that needs the board comes. Once a stimulus could not be applied the board no longer matches the model, so until the
 * next restart nothing is driven and every check that could depend on it is READ_UNABLE. */
#ifndef PROBES_BENCH_BENCH_H
#define PROBES_BENCH_BENCH_H

#include "probes/probe.h"

typedef struct Bench Bench;

Bench *bench_new(const Board *board, const Person *person);
/* Closes every probe, which floats its outputs. */
void bench_free(Bench *bench);
/* Takes the probe over. */
void bench_add(Bench *bench, Probe *probe);

/* `model` is the healthy model in the same state, which says what is safe to drive and to touch. It may have had the
 * request already. */
void bench_perform(Bench *bench, const Request *request, const Sim *model, Reading *reading);
/* See ProbeOps. False if no instrument can. */
bool bench_glance(Bench *bench, Point point, Level *level);
bool bench_picture(Bench *bench, uint32_t part, Picture *picture);
/* Whether the instrument that would get the request is on its points already. */
bool bench_is_in_place(Bench *bench, const Request *request, const Sim *model);
/* How well the best instrument for it would do: FIT_NOT if none can, and below FIT_MOVE_CLIP if it falls to the
 * operator. */
uint32_t bench_fit(Bench *bench, const Request *request, const Sim *model);
/* Who would get the request on a board that is set up like this, whatever state it is in. */
typedef enum { DOER_NOBODY, DOER_OPERATOR, DOER_PANEL, DOER_INSTRUMENT } Doer;
Doer bench_doer(Bench *bench, const Request *request, const Setup *setup);
/* The instruments that the operator has listed (a Kit), or 0. */
uint32_t bench_listed_kit(const Bench *bench);
/* What the operator is told when asked for the aid: how to make it. The text is copied. */
void bench_explain_aid(Bench *bench, Aid aid, const char *text);
/* An operator who has listed their instruments, and has no other, gets several stimuli in one prompt: so many at most,
 * and so few at the top of the next question. */
enum { BENCH_STIMULI_A_PROMPT = 16, BENCH_STIMULI_BEFORE_A_QUESTION = 4 };
/* A shorter wait passes anyway while the hand goes from a wire to the probe. */
#define BENCH_WAIT_WORTH_A_PROMPT MS(500)

/* Asks the operator of a real board to do what a sequence says, once the board has been set up for it. */
bool bench_do(Bench *bench, const char *text, const Sim *model);
/* Follows a resistance that has been measured, by the bench or on an earlier evening. A shorted rail keeps the power
 * off.
 */
void bench_note_ohms(Bench *bench, const Request *request, const Sim *model, const Reading *reading);
/* The same for an answer that has been taken back. It may be called while a prompt waits. Gives 1 if a rail is now
 * shorted, and the operator has been asked to switch off; -1 if a short is withdrawn; otherwise 0. */
int bench_amend_ohms(Bench *bench, const Request *request, const Sim *model, const Reading *before,
                     const Reading *after);
/* After a check of a trimpot has failed. If the bench itself had that pot moved from where the owner kept it, the
 * operator is asked to trim it. True if that was done, so that the check should be made again. */
bool bench_retrim(Bench *bench, uint32_t part, const Request *request);

bool bench_is_simulated(const Bench *bench);
/* Whether the unit is known to be wired at this point as the netlist says: it is stated, or simulated, or confirmed. */
bool bench_trusts(const Bench *bench, Point point);
/* The owner confirms the wiring at a point, or with NONE everywhere; or takes that back. */
void bench_confirm(Bench *bench, Point point, bool confirmed);
bool bench_is_confirmed(const Bench *bench, Point point);

/* How a real board is set up before anything runs, if not as its file describes it. Only the first call counts. */
void bench_assume(Bench *bench, const Setup *setup);
/* After a restart: hands bring the board to its setup now, for good, and leave it off. False if that was not done. */
bool bench_rebuild(Bench *bench, const Sim *model);
/* The board may have been switched off, so the next restart asks for the power. */
void bench_doubt_power(Bench *bench);
/* The prompt that would put a real board back as it was found, or NULL. free() it. */
char *bench_left_changed(const Bench *bench);

/* Opens what a --probe value names. NULL on failure; *failed tells the instrument's fault from a mistake in `spec`. */
typedef Probe *(*InstrumentOpener)(const Board *board, const Setup *setup, const Person *person, const char *spec,
                                   bool *failed, Problem *problem);

typedef struct {
    Probe *probe;     /* NULL while a reconnection has failed. */
    const char *name; /* The driver's. */
    char *spec;       /* NULL if it came by bench_add(). */
    InstrumentOpener open;
    bool failed; /* Until it is reconnected, which each restart tries. */
    Problem failure;
} Instrument;

/* Opens an instrument and adds it. */
bool bench_connect(Bench *bench, const char *spec, InstrumentOpener open, bool *failed, Problem *problem);
/* Closes it and opens it again, expecting its clips where they were. */
bool bench_reconnect(Bench *bench, size_t index, Problem *problem);
/* Where a bench file has a lead. The operator is asked to put it there before the board is next used, since nothing
 * says that it stayed. False if the instrument has no such lead. */
bool bench_expect_clip(Bench *bench, size_t index, const char *lead, Point point);
/* The operator is asked to put each clip in its place again when it is next used, in case one has slipped. */
void bench_doubt_clips(Bench *bench);
/* Whether an instrument's lead is driving a point now. */
bool bench_drives_by_clip(const Bench *bench);
void bench_disconnect(Bench *bench, size_t index);
typedef enum { SELF_TEST_ABSENT, SELF_TEST_PASSED, SELF_TEST_FAILED } SelfTest;
/* `report` says what was found. */
SelfTest bench_self_test(Bench *bench, size_t index, Problem *report);
/* NULL past the last. The address holds until one is added or taken away. */
const Instrument *bench_instrument(const Bench *bench, size_t index);
const Board *bench_board(const Bench *bench);

#endif
