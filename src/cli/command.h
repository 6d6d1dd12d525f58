/* The command line. Each file src/cli/commands/NAME.c defines `const Command command_NAME`; the build lists the files.
 */
#ifndef SRC_CLI_COMMAND_H
#define SRC_CLI_COMMAND_H

#include "src/report/exit_status.h"
#include "src/run/session.h"
#include "src/version.h"

typedef struct {
    const char *name;  /* "--seed", "-e". */
    const char *value; /* "N", or NULL if it takes none. */
    const char *help;
} Flag;

typedef struct {
    Strings words;    /* What is not a flag, after the command's name. */
    SessionSpec spec; /* For a command that takes a board: the first word, and the flags that describe the unit. */
    struct GivenFlag {
        const Flag *flag;
        const char *value;
    } * flags;
    size_t flag_count;
} Arguments;

/* The last value given for a flag, "" if it takes none, or NULL if it was not given. */
const char *arguments_value(const Arguments *arguments, const char *name);

typedef struct {
    const char *name;
    const char *usage; /* "BOARD [SEQUENCE...]". */
    const char *summary;
    uint32_t order; /* In the help. */
    size_t min_words, max_words;
    bool takes_unit;      /* --set, --fault, --probe and --load. */
    const Flag *flags[4]; /* Lists of its other flags, each closed by {0}. */
    ExitStatus (*run)(const Arguments *arguments);
} Command;

/* The command at `index`, or NULL past the last. */
const Command *command_at(size_t index);
/* A command's flag at `index`, or NULL past the last. */
const Flag *command_flag(const Command *command, size_t index);
extern const Flag flags_unit[];
extern const Flag flags_json[];
extern const Flag flags_all_faults[];

/* session_open() that reports its own failure. */
ExitStatus command_open(Session *session, const Arguments *arguments, const RunnerConfig *callbacks);
/* Tells how to put a real board back as it was found, if it was changed. */
void command_remind(const Session *session);
/* The person at a plain terminal: questions go to standard error and answers come from standard input. Polling gives
 * false once SIGINT, SIGTERM or SIGHUP has come. */
const Person *command_person(void);
/* Its prompts then say how many questions are left in this session's sequence. NULL ends that. */
void command_follow(const Session *session);
/* Standard input held something else, so answers come from the terminal, if there is one. */
void command_input_used_up(void);
bool command_interrupted(void);

/* A WorkProgress: a bar on standard error, if that is a terminal. With `what` NULL it is rubbed out. */
void command_progress(void *context, const char *what, size_t done, size_t total);

int command_main(int argc, char **argv);

/* By a clock that only goes forward. */
double command_seconds(void);

#endif
