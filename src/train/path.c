/* The expert's path, as the debrief will tell it. */
#include "src/train/walk.h"

#include <stdlib.h>

void path_free(Path *path) {
    free(path->lines);
    free(path->vain);
    *path = (Path){0};
}

void path_append(Path *path, const Path *more) {
    for (size_t i = 0; i < more->line_count; i++) {
        *APPEND(path->lines, path->line_count) = more->lines[i];
    }
    for (size_t i = 0; i < more->vain_count; i++) {
        *APPEND(path->vain, path->vain_count) = more->vain[i];
    }
    path->probings += more->probings;
    path->found = more->found;
    path->fault = more->fault;
    path->halfway = more->halfway;
}

void path_reason(Exercise *exercise, Path *path, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    *APPEND(path->lines, path->line_count) = (Remark){TONE_PLAIN, "", keep_formatted(exercise, format, arguments)};
    va_end(arguments);
}

/* The debrief puts its number in place of the label. */
void path_probing(Exercise *exercise, Path *path, Tone tone, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    *APPEND(path->lines, path->line_count) = (Remark){tone, "#", keep_formatted(exercise, format, arguments)};
    va_end(arguments);
    path->probings++;
}
