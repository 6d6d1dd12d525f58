/* The course: lessons read from .lesson files (docs/training.md). */
#ifndef SRC_TRAIN_LESSON_H
#define SRC_TRAIN_LESSON_H

#include "src/run/session.h"

enum { HIDDEN_MAX = 2, RUN_MAX = 8 };

/* One fault to hide. */
typedef struct {
    const char *place; /* "file:line:column", for messages. */
    const char *sequence;
    Strings choices; /* The seed picks one. */
} LessonFault;

typedef struct {
    const char *name; /* The file's, without ".lesson". */
    const char *path;
    const char *title;
    const char *mistake; /* If this is not NULL the file could not be read, and what follows is incomplete. */
    SessionSpec spec;    /* Its board and options. */
    const char *teaching, *explanation; /* Paragraphs, with "\n" between them. */
    LessonFault faults[HIDDEN_MAX];
    size_t fault_count;
    const char *run[RUN_MAX]; /* The sequences of a bare `run`; with none, it runs all. */
    size_t run_count;
    const char *run_place;
    Pool pool;
} Lesson;

void lesson_read(Lesson *lesson, const char *path);
void lesson_free(Lesson *lesson);

typedef struct {
    Lesson *items;
    size_t count;
} Lessons;

/* The user's and those that come with the program, in order of name. */
Lessons lessons_read(void);
void lessons_free(Lessons *lessons);
/* By its number in the course, its name with or without the number, or its path, which adds it to the list. NULL if
 * there is none, or it has a mistake. */
const Lesson *lessons_find(Lessons *lessons, const char *name, Problem *problem);

#endif
