/* Finds boards and sequences by name: in the user's data folder first, then among those that come with the program. */
#ifndef SRC_BOARD_LIBRARY_H
#define SRC_BOARD_LIBRARY_H

#include "emu/board/board.h"

typedef struct {
    char *name;  /* The folder's name for a board; the file's name without ".seq" for a sequence. */
    char *title; /* From the file's first statement, without reading the rest. */
    char *path;
} Entry;

typedef struct {
    Entry *items;
    size_t count;
} Entries;

void entries_free(Entries *entries);

/* As strcmp(), but numbers in names sort as numbers. */
int library_compare_names(const char *first, const char *second);

/* In order of name, which for sequences is the manual's order. */
Entries library_boards(void);
Entries library_sequences(const Board *board);

/* By path, or by name in any letter case. A sequence is also found by the start of its name, or by its name without
 * the leading number, where only one fits. NULL with a suggestion in `problem`. */
Board *library_board(const char *name, Problem *problem);
/* free() it. */
char *library_sequence_path(const Board *board, const char *name, Problem *problem);

/* The path of a file that a board or a sequence names: beside `from`, in the board's folder, or among its built
 * firmware. NULL if there is none; free() it. */
char *library_file(const char *board_name, const char *from, const char *name);

/* The folder that holds boards/ and sequences/, found from the program's own path; and $XDG_DATA_HOME/boardwalk, which
 * may not exist yet. free() them. */
char *library_root(void);
char *library_user_root(void);

#endif
