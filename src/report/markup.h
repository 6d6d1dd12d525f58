/* Pages made from a run (src/record/record.h): HTML for people, JUnit for CI. */
#ifndef SRC_REPORT_MARKUP_H
#define SRC_REPORT_MARKUP_H

#include "src/record/check_words.h"

/* Writes `format` as it is, but for %s, whose text is escaped for HTML and XML, and %zu. */
void markup(FILE *out, const char *format, ...) PRINTF_LIKE(2, 3);
/* All of a page of HTML up to its body. It may load nothing and run nothing. */
void markup_open_page(FILE *out, const char *title, const char *style);

/* For save_file(), with the run as the context. */
void html_write(FILE *out, const void *context);
void junit_write(FILE *out, const void *context);

/* A check's waveforms as one inline SVG; nothing if it has none. */
void wave_write(FILE *out, const json_t *check);

#endif
