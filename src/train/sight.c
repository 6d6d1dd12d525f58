/* A terminal, a screen or a row of lamps, as the person in front of it sees it. */
#include "emu/circuit/catalog.h"
#include "src/train/state.h"

#include <stdio.h>
#include <string.h>

enum { ROWS_MAX = 6, COLUMNS_MAX = 62, COLUMNS_LEAST = 24, LAMPS = 8 };

typedef struct {
    char rows[ROWS_MAX][COLUMNS_MAX + 1];
    int count, width;
} Page;

bool reading_is_seen(const Request *request, const Reading *reading) {
    const Quantity quantity = request->quantity;
    return reading->status == READ_OK && (quantity == QUANTITY_CONSOLE || quantity == QUANTITY_SERIAL ||
                                          (quantity == QUANTITY_SHOWS && (reading->is_text || shows_lamps(request))));
}

bool shows_lamps(const Request *request) {
    return request->quantity == QUANTITY_SHOWS && words_find("display run lit", request->readout) != NONE;
}

/* A terminal scrolls, so its last rows are kept; of a screen, the first. Blank rows are left out. */
static Page page_of(const Reading *reading, size_t length, bool scrolls) {
    Page page = {.width = COLUMNS_LEAST};
    int column = 0;
    bool new_row = true;
    for (size_t i = 0; i < length; i++) {
        const unsigned char c = (unsigned char)reading->text[i];
        new_row |= c == '\n' || c == '\r';
        column = c == '\n' || c == '\r' ? 0 : column + (c != '\0');
        if (c == '\n' || c == '\r' || c == ' ' || c == '\0' || column > COLUMNS_MAX) {
            continue;
        }
        if (new_row && page.count == ROWS_MAX) {
            if (!scrolls) {
                break;
            }
            memmove(page.rows[0], page.rows[1], sizeof page.rows[0] * (size_t)--page.count);
        }
        if (new_row) {
            snprintf(page.rows[page.count++], sizeof page.rows[0], "%*s", COLUMNS_MAX, "");
            new_row = false;
        }
        page.rows[page.count - 1][column - 1] = (char)(c > ' ' && c <= '~' ? c : '?');
        page.width = column > page.width ? column : page.width;
    }
    return page;
}

static void say_edge(Exercise *exercise, const char *indent, int width, bool top) {
    const bool ascii = exercise->assignment.ascii;
    Problem edge = {0};
    for (int i = 0; i < width + 2; i++) {
        problem_set(&edge, "%s%s", edge.text, ascii ? "-" : "─");
    }
    say(exercise, TONE_DRAWING, indent, "%s%s%s",
        ascii ? "+"
        : top ? "┌"
              : "└",
        edge.text,
        ascii ? "+"
        : top ? "┐"
              : "┘");
}

static void say_text(Exercise *exercise, const char *label, const char *what, const Request *request,
                     const Reading *reading) {
    const bool screen = request->quantity == QUANTITY_SHOWS;
    /* A screen is read the moment that its text appears, when the rest may be half drawn. */
    const bool early =
        screen && request->awaited_length && strncmp(reading->text, request->awaited, request->awaited_length) == 0;
    const Page page = page_of(reading, early ? request->awaited_length : reading->length, !screen);
    const char *side = exercise->assignment.ascii ? "|" : "│";
    const Phrase blank = phrase_format("%*s", (int)strlen(label), "");
    const char *indent = blank.text;
    say(exercise, TONE_PLAIN, label, "%s:%s%s", what,
        page.count                                     ? ""
        : screen                                       ? " blank"
        : !reading->length                             ? " nothing at all"
        : memchr(reading->text, '\n', reading->length) ? " a new line, and nothing on it"
                                                       : " nothing that prints",
        reading->errors ? " (some characters are garbled)" : "");
    if (page.count) {
        say_edge(exercise, indent, page.width, true);
        for (int row = 0; row < page.count; row++) {
            say(exercise, TONE_DRAWING, indent, "%s %.*s %s", side, page.width, page.rows[row], side);
        }
        say_edge(exercise, indent, page.width, false);
    }
}

void say_sight(Exercise *exercise, const char *label, const char *what, const Request *request, const Column *column) {
    const Reading *reading = &column->reading;
    if (!reading_is_seen(request, reading)) {
        say(exercise, TONE_PLAIN, label, "%s: %s", what,
            reading->status == READ_NO_SIGNAL && request->quantity == QUANTITY_SERIAL ? "nothing at all"
                                                                                      : column->shown);
    } else if (!shows_lamps(request)) {
        say_text(exercise, label, what, request, reading);
    } else if (strcmp(request->readout, "display") != 0) {
        say(exercise, TONE_PLAIN, label, "%s: the lamp is %s", what, reading->bits ? "lit" : "dark");
    } else {
        Problem lamps = {0};
        for (uint32_t bit = LAMPS; bit-- > 0;) {
            const bool lit = signal_high(reading->bits, bit);
            problem_set(&lamps, "%s%s ", lamps.text, exercise->assignment.ascii ? (lit ? "*" : ".") : lit ? "●" : "○");
        }
        say(exercise, TONE_PLAIN, label, "%s: %s(%s)", what, lamps.text, column->shown);
    }
}
