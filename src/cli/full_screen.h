/* What the commands that open the TUI at a board share. */
#ifndef SRC_CLI_FULL_SCREEN_H
#define SRC_CLI_FULL_SCREEN_H

#include "src/cli/command.h"

extern const Flag flags_full_screen[];

/* The second word, if there is one, names a sequence. */
ExitStatus full_screen_run(const Arguments *arguments, const SessionSpec *spec);

#endif
