/* Where the user's settings are kept. */
#ifndef SRC_RUN_INSTRUMENTS_CONFIG_H
#define SRC_RUN_INSTRUMENTS_CONFIG_H

/* $XDG_CONFIG_HOME/boardwalk/NAME.ENDING. free() it. */
char *config_path(const char *name, const char *ending);

#endif
