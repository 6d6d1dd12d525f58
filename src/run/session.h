/* A board opened with the user's options, faults, probes and loads: what every command, and the TUI, starts from. */
#ifndef SRC_RUN_SESSION_H
#define SRC_RUN_SESSION_H

#include "src/board/overlay.h"
#include "src/run/runner.h"

typedef struct {
    const char **items;
    size_t count;
} Strings;

/* Fewer than a Sim holds, which leaves room for the trimpots that the user turns. */
enum { SESSION_FAULTS_MAX = 8 };

/* As on the command line. */
typedef struct {
    const char *board;
    Strings sets, faults, probes, loads;
    bool thorough; /* An operator who has listed their instruments is asked every question. */
    bool building; /* The board is being assembled (assembly.h). With no stage among `sets` it is at its first. */
} SessionSpec;

typedef struct {
    Board *board; /* With the wiring of the owner's overlay. */
    Overlay overlay;
    Setup setup;
    Image image;
    bool thorough;
    Bench *unit;      /* NULL without faults or probes. */
    Probe *simulated; /* The unit, if it is simulated: only for recording its nets. */
    Answers *answers; /* NULL unless the unit is real, and there is a person. */
    Runner *runner;
} Session;

/* `callbacks` gives the person and the on_ functions, or is NULL. After a failure there is nothing to close, and
 * *instrument_failed (may be NULL) tells an instrument's failure from a mistake in the spec. */
bool session_open(Session *session, const SessionSpec *spec, const RunnerConfig *callbacks, bool *instrument_failed,
                  Problem *problem);
void session_close(Session *session);

/* Whether one of the `sets` gives the stage of assembly. */
bool session_spec_has_stage(const SessionSpec *spec);
/* Takes the board to that stage (stages.h), as runner_rebuild() does. */
bool session_move_stage(Session *session, uint32_t stage);

/* "none", "simulated" or "real". */
const char *session_unit_name(const Session *session);
/* What the owner has said of a check's inferred pins; OWNER_SILENT unless they have spoken for them all. */
OwnerMark session_owner_mark(const Session *session, const CheckResult *check);

#endif
