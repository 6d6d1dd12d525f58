#define NCURSES_WIDECHAR 1
#include "src/tui/widgets/canvas.h"

#include <curses.h>
#include <langinfo.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <wchar.h>

/* Pairs 1 to 7 are colours on the terminal's own background; then comes each of a picture's inks on each paper. */
enum { PICTURE_COLOURS = 8, PAIR_PICTURE = 8, PAIRS_WANTED = PAIR_PICTURE + PICTURE_COLOURS * PICTURE_COLOURS };

static const struct {
    attr_t attributes;
    short pair;
} styles[] = {
    [STYLE_PLAIN] = {A_NORMAL, 0},
    [STYLE_DIM] = {A_DIM, 0},
    [STYLE_BOLD] = {A_BOLD, 0},
    [STYLE_ACCENT] = {A_BOLD, COLOR_CYAN},
    [STYLE_GOOD] = {A_NORMAL, COLOR_GREEN},
    [STYLE_BAD] = {A_BOLD, COLOR_RED},
    [STYLE_WARN] = {A_NORMAL, COLOR_YELLOW},
    [STYLE_MARK] = {A_BOLD | A_REVERSE, COLOR_YELLOW},
};

static const struct {
    const wchar_t *characters;
    const char *ascii;
} fallbacks[] = {
    {L"─–—−▔", "-"}, {L"│┤├┃", "|"},   {L"┌┐└┘┬┴┼✓", "+"}, {L"▸▶›→", ">"}, {L"◀←", "<"}, {L"▲↑", "^"},
    {L"▼↓", "v"},    {L"·░…", "."},    {L"█▒", "#"},       {L"━═", "="},   {L"┆", ":"},  {L"▁", "_"},
    {L"✗", "X"},     {L"●•", "*"},     {L"○°", "o"},       {L"∪", "U"},    {L"≠", "!"},  {L"▀‘’", "'"},
    {L"▄", ","},     {L"“”", "\""},    {L"µμ", "u"},       {L"×", "x"},    {L"±", "+-"}, {L"\u03A9\u2126", "ohm"},
    {L"φΦϕ", "phi"}, {L"\u00A0", " "},
};

Rect rect_take_top(Rect *area, int rows) {
    Rect strip = {area->x, area->y, area->width, int_clamp(rows, 0, area->height)};
    area->y += strip.height;
    area->height -= strip.height;
    return strip;
}

Rect rect_take_bottom(Rect *area, int rows) {
    rows = int_clamp(rows, 0, area->height);
    area->height -= rows;
    return (Rect){area->x, area->y + area->height, area->width, rows};
}

Rect rect_take_left(Rect *area, int columns) {
    Rect strip = {area->x, area->y, int_clamp(columns, 0, area->width), area->height};
    area->x += strip.width;
    area->width -= strip.width;
    return strip;
}

Rect rect_take_right(Rect *area, int columns) {
    columns = int_clamp(columns, 0, area->width);
    area->width -= columns;
    return (Rect){area->x + area->width, area->y, columns, area->height};
}

Rect rect_inset(Rect area, int columns, int rows) {
    return (Rect){area.x + columns, area.y + rows, int_max(0, area.width - 2 * columns),
                  int_max(0, area.height - 2 * rows)};
}

Rect rect_centre(Rect area, int width, int height) {
    width = int_min(width, area.width);
    height = int_min(height, area.height);
    return (Rect){area.x + (area.width - width) / 2, area.y + (area.height - height) / 2, width, height};
}

Canvas canvas_start(bool ascii) {
    const char *no_colour = getenv("NO_COLOR");
    Canvas canvas = {.unicode = !ascii && strcmp(nl_langinfo(CODESET), "UTF-8") == 0};
    canvas.colour = (no_colour == NULL || *no_colour == '\0') && has_colors() && start_color() == OK;
    if (canvas.colour) {
        short background = use_default_colors() == OK ? -1 : COLOR_BLACK;
        for (int pair = 1; pair < PAIR_PICTURE; pair++) {
            init_pair((short)pair, (short)pair, background);
        }
        for (int i = 0; COLOR_PAIRS >= PAIRS_WANTED && i < PICTURE_COLOURS * PICTURE_COLOURS; i++) {
            init_pair((short)(PAIR_PICTURE + i), (short)(i / PICTURE_COLOURS), (short)(i % PICTURE_COLOURS));
        }
    }
    return canvas;
}

/* Between canvas_begin() and canvas_show(), where the cursor is wanted. */
static struct {
    bool wanted;
    int x, y;
} cursor;

Rect canvas_begin(void) {
    erase();
    cursor.wanted = false;
    return (Rect){0, 0, COLS, LINES};
}

void canvas_show(void) {
    curs_set(cursor.wanted);
    if (cursor.wanted) {
        move(cursor.y, cursor.x);
    }
    refresh();
}

void canvas_cursor(int x, int y) {
    cursor.wanted = true;
    cursor.x = x;
    cursor.y = y;
}

void canvas_hide_cursor(void) {
    cursor.wanted = false;
}

uint32_t utf8_next(const char **text) {
    uint32_t character = (uint8_t) * (*text)++;
    if (character < 0x80) {
        return character;
    }
    if (character < 0xC2 || character > 0xF4) {
        return '?';
    }
    uint32_t following = character >= 0xF0 ? 3 : character >= 0xE0 ? 2 : 1;
    character &= 0x3FU >> following;
    for (; following > 0; following--) {
        if (((uint8_t) * *text & 0xC0U) != 0x80) {
            return '?';
        }
        character = character << 6 | ((uint8_t) * (*text)++ & 0x3FU);
    }
    return character;
}

size_t utf8_encode(uint32_t character, char bytes[5]) {
    static const uint8_t leads[] = {0, 0, 0xC0, 0xE0, 0xF0};
    size_t length = character < 0x80 ? 1 : character < 0x800 ? 2 : character < 0x10000 ? 3 : 4;
    bytes[length] = '\0';
    for (size_t i = length - 1; i > 0; i--, character >>= 6) {
        bytes[i] = (char)(0x80 | (character & 0x3F));
    }
    bytes[0] = (char)(leads[length] | character);
    return length;
}

/* What stands on the screen for a character. Gives its columns. */
static int shape(const Canvas *canvas, uint32_t character, wchar_t shown[4]) {
    shown[0] = character == '\t' || character == '\n' ? L' ' : (wchar_t)character;
    shown[1] = L'\0';
    if (shown[0] >= L' ' && shown[0] <= L'~') {
        return 1;
    }
    if (canvas->unicode && wcwidth(shown[0]) > 0) {
        return wcwidth(shown[0]);
    }
    for (size_t i = 0; character != 0 && i < COUNT(fallbacks); i++) {
        if (wcschr(fallbacks[i].characters, shown[0]) != NULL) {
            return (int)mbstowcs(shown, fallbacks[i].ascii, 4);
        }
    }
    shown[0] = L'?';
    return 1;
}

int canvas_span(const Canvas *canvas, const char *text, size_t length) {
    int width = 0;
    wchar_t shown[4];
    for (const char *at = text; (size_t)(at - text) < length && *at != '\0';) {
        width += shape(canvas, utf8_next(&at), shown);
    }
    return width;
}

int canvas_width(const Canvas *canvas, const char *text) {
    return canvas_span(canvas, text, SIZE_MAX);
}

/* Writes what fits before `end`. */
static void emit(Pen *pen, const char *text, int end) {
    while (*text != '\0') {
        wchar_t shown[4];
        int width = shape(pen->canvas, utf8_next(&text), shown);
        if (pen->x + width > end) {
            return;
        }
        mvaddwstr(pen->y, pen->x, shown);
        pen->x += width;
    }
}

static void use_style(const Pen *pen, Style style) {
    if (pen->reversed) {
        attr_set(A_REVERSE | (styles[style].attributes & A_BOLD), 0, NULL);
    } else {
        attr_set(styles[style].attributes, (short)(pen->canvas->colour ? styles[style].pair : 0), NULL);
    }
}

Pen pen_at(const Canvas *canvas, Rect area, int row) {
    bool inside = row >= 0 && row < area.height;
    return (Pen){canvas, area.x, area.y + row, area.x + (inside ? area.width : 0), false};
}

void pen_put(Pen *pen, Style style, const char *text) {
    use_style(pen, style);
    if (pen->x + canvas_width(pen->canvas, text) <= pen->end) {
        emit(pen, text, pen->end);
    } else {
        emit(pen, text, pen->end - 1);
        emit(pen, "…", pen->end);
    }
}

void pen_printf(Pen *pen, Style style, const char *format, ...) {
    char text[1024];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    pen_put(pen, style, text);
}

void pen_repeat(Pen *pen, Style style, const char *text, int times) {
    use_style(pen, style);
    for (int i = 0; i < times; i++) {
        emit(pen, text, pen->end);
    }
}

void pen_field(Pen *pen, Style style, int width, const char *text) {
    Pen field = *pen;
    field.end = int_min(pen->end, pen->x + width);
    pen_put(&field, style, text);
    pen->x = int_max(pen->x, field.end);
}

void pen_right(Pen *pen, Style style, const char *text) {
    Pen right = *pen;
    right.x = int_max(pen->x, pen->end - canvas_width(pen->canvas, text));
    pen->end = right.x;
    pen_put(&right, style, text);
}

void pen_highlight(Pen *pen) {
    pen->reversed = true;
    Pen fill = *pen;
    pen_repeat(&fill, STYLE_PLAIN, " ", pen->end - pen->x);
}

void pen_paint(Pen *pen, uint8_t ink, uint8_t paper, const char *text) {
    ink %= PICTURE_COLOURS;
    paper %= PICTURE_COLOURS;
    if (pen->canvas->colour && COLOR_PAIRS >= PAIRS_WANTED) {
        attr_set(A_NORMAL, (short)(PAIR_PICTURE + ink * PICTURE_COLOURS + paper), NULL);
    } else {
        attr_set(paper != 0 ? A_REVERSE : A_NORMAL, (short)(!pen->canvas->colour ? 0 : paper != 0 ? paper : ink), NULL);
    }
    emit(pen, text, pen->end);
}

void canvas_fade(Rect area) {
    for (int row = 0; row < area.height; row++) {
        mvchgat(area.y + row, area.x, area.width, A_DIM, 0, NULL);
    }
}

Rect canvas_box(const Canvas *canvas, Rect area, const char *title) {
    static const char *const pieces[][3] = {{"┌", "─", "┐"}, {"│", " ", "│"}, {"└", "─", "┘"}};
    for (int row = 0; row < area.height; row++) {
        const char *const *piece = pieces[row == 0 ? 0 : row == area.height - 1 ? 2 : 1];
        Pen pen = pen_at(canvas, area, row);
        pen_put(&pen, STYLE_ACCENT, piece[0]);
        pen_repeat(&pen, STYLE_ACCENT, piece[1], area.width - 2);
        pen_put(&pen, STYLE_ACCENT, piece[2]);
    }
    Pen pen = pen_at(canvas, rect_inset(area, 2, 0), 0);
    pen_printf(&pen, STYLE_BOLD, " %s ", title);
    return rect_inset(area, 1, 1);
}

Pen canvas_rule(const Canvas *canvas, Rect *area, const char *title) {
    Pen pen = pen_at(canvas, rect_take_top(area, 1), 0);
    Pen line = pen;
    pen_repeat(&line, STYLE_DIM, "─", area->width);
    if (*title != '\0') {
        pen_put(&pen, STYLE_DIM, "─ ");
        pen_printf(&pen, STYLE_PLAIN, "%s ", title);
    }
    return pen;
}

void canvas_centre(const Canvas *canvas, Rect area, int row, Style style, const char *text) {
    Pen pen = pen_at(canvas, rect_centre(area, canvas_width(canvas, text), area.height), row);
    pen_put(&pen, style, text);
}
