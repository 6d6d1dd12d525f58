#include "src/report/markup.h"

#include "src/text/text.h"

#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

static void put_escaped(FILE *out, const char *text) {
    char *harmless = text_harmless(text);
    for (const char *at = harmless; *at; at++) {
        if (strchr("<>&\"'", *at)) {
            fprintf(out, "&#%d;", *at);
        } else if (strncmp(at, "\xEF\xBF\xBE", 3) == 0 || strncmp(at, "\xEF\xBF\xBF", 3) == 0) {
            fputc('?', out); /* XML has no U+FFFE or U+FFFF. */
            at += 2;
        } else {
            fputc(*at, out);
        }
    }
    free(harmless);
}

void markup(FILE *out, const char *format, ...) {
    va_list args;
    va_start(args, format);
    for (const char *at = format; *at; at++) {
        if (strncmp(at, "%s", 2) == 0) {
            put_escaped(out, va_arg(args, const char *));
            at++;
        } else if (strncmp(at, "%zu", 3) == 0) {
            fprintf(out, "%zu", va_arg(args, size_t));
            at += 2;
        } else {
            fputc(*at, out);
        }
    }
    va_end(args);
}

void markup_open_page(FILE *out, const char *title, const char *style) {
    markup(out,
           "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\"/>\n"
           "<meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; style-src 'unsafe-inline'\"/>\n"
           "<meta name=\"viewport\" content=\"width=device-width\"/>\n<title>%s</title>\n",
           title);
    fprintf(out, "<style>%s</style>\n</head>\n<body>\n", style);
}
