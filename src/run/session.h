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
} SessionSpec;

typedef struct {
    Board *board; /* With the wiring of the owner's overlay. */
    Overlay overlay;
    Setup setup;
    Image image;
    Bench *unit;      /* NULL without faults or probes. */
    Probe *simulated; /* The unit, if it is simulated: only for recording its nets. */
    Runner *runner;
} Session;

/* `callbacks` gives the person and the on_ functions, or is NULL. After a failure there is nothing to close, and
 * *instrument_failed (may be NULL) tells an instrument's failure from a mistake in the spec. */
bool session_open(Session *session, const SessionSpec *spec, const RunnerConfig *callbacks, bool *instrument_failed,
                  Problem *problem);
void session_close(Session *session);

/* "none", "simulated" or "real". */
const char *session_unit_name(const Session *session);
/* What the owner has said of a check's inferred pins; OWNER_SILENT unless they have spoken for them all. */
OwnerMark session_owner_mark(const Session *session, const CheckResult *check);

#endif
