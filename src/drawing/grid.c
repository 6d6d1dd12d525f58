#include "src/drawing/grid.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static const struct {
    const char *characters;
    const char *ascii;
} signs[] = {{"─", "-"}, {"│┤├", "|"}, {"┌┐└┘┬┴┼", "+"}, {"┆", ":"}, {"…", "."}, {"≠", "!"}, {"←", "<"}};

static size_t character_length(const char *text) {
    size_t length = 1;
    while (((unsigned char)text[length] & 0xC0) == 0x80) {
        length++;
    }
    return length;
}

int grid_columns(const char *text) {
    int columns = 0;
    for (; *text; text += character_length(text)) {
        columns++;
    }
    return columns;
}

/* Printable, and sure to take one column: ASCII, and the Latin, Greek and Cyrillic letters. */
static bool is_narrow(const unsigned char *bytes, size_t length) {
    if (length == 2 && (bytes[0] & 0xE0) == 0xC0) {
        const unsigned code = (bytes[0] & 0x1FU) << 6 | (bytes[1] & 0x3FU);
        return (code > 0xAD && code < 0x300) || (code >= 0x370 && code < 0x483);
    }
    return length == 1 && bytes[0] >= ' ' && bytes[0] <= '~';
}

static GridCell cell_of(const char *text, size_t length, Ink ink, bool ascii) {
    GridCell cell = {.ink = (uint8_t)ink};
    const char *instead = is_narrow((const unsigned char *)text, length) && (length == 1 || !ascii) ? NULL : "_";
    memcpy(cell.bytes, text, length < sizeof cell.bytes ? length : 0);
    for (size_t i = 0; length == 3 && ((unsigned char)text[0] & 0xF0) == 0xE0 && i < COUNT(signs); i++) {
        if (strstr(signs[i].characters, cell.bytes)) {
            instead = ascii ? signs[i].ascii : NULL;
        }
    }
    if (instead) {
        snprintf(cell.bytes, sizeof cell.bytes, "%s", instead);
    }
    return cell;
}

int grid_put(Grid *grid, int x, int y, int room, Ink ink, const char *text) {
    const int width = grid->style->width > 0 ? grid->style->width : 0;
    const int end = room < width - x ? x + room : width;
    while (grid->row_count <= (size_t)y) {
        APPEND(grid->rows, grid->row_count)->cells = mem_zeroed((size_t)width + 1, sizeof(GridCell));
    }
    for (; *text && x >= 0 && x < end; x++) {
        const size_t length = character_length(text);
        const char *character = x + 1 == end && text[length] ? "…" : text;
        grid->rows[y].cells[x] = cell_of(character, character_length(character), ink, grid->style->ascii);
        text += length;
    }
    return x;
}

void grid_fill(Grid *grid, int x, int y, int end, const char *character) {
    for (; x < end; x++) {
        grid_put(grid, x, y, 1, INK_WIRE, character);
    }
}

static DrawingLine line_of(const GridCell *cells, size_t count) {
    DrawingLine line = {mem_zeroed(count + 1, sizeof cells->bytes), mem_zeroed(count + 1, sizeof cells->bytes)};
    size_t length = 0;
    for (const GridCell *cell = cells; cell < cells + count; cell++) {
        for (const char *byte = cell->bytes[0] ? cell->bytes : " "; *byte; byte++) {
            line.inks[length] = cell->ink;
            line.text[length++] = *byte;
        }
    }
    while (length > 0 && line.text[length - 1] == ' ') {
        line.text[--length] = '\0';
    }
    return line;
}

Drawing grid_finish(Grid *grid) {
    Drawing drawing = {0};
    for (size_t y = 0; y < grid->row_count; y++) {
        *APPEND(drawing.lines, drawing.line_count) =
            line_of(grid->rows[y].cells, grid->style->width > 0 ? (size_t)grid->style->width : 0);
        free(grid->rows[y].cells);
    }
    free(grid->rows);
    return drawing;
}

void drawing_free(Drawing *drawing) {
    for (size_t i = 0; i < drawing->line_count; i++) {
        free(drawing->lines[i].text);
        free(drawing->lines[i].inks);
    }
    free(drawing->lines);
    *drawing = (Drawing){0};
}

Label label_of_number(const Circuit *circuit, uint32_t pin) {
    Label label = {.ink = INK_PIN};
    snprintf(label.text, sizeof label.text, "%s%s", pin_number(circuit, pin), circuit->pins[pin].inferred ? "?" : "");
    return label;
}

Label label_of_levels(const DrawingStyle *style, Point point) {
    DrawnLevels levels = {0};
    if (style->levels) {
        style->levels(style->context, point, &levels);
    }
    Label label = {.ink = levels.wrong ? INK_WRONG : INK_LEVEL};
    snprintf(label.text, sizeof label.text, "%s%s%s", levels.model,
             levels.wrong      ? "≠"
             : levels.board[0] ? "/"
                               : "",
             levels.board);
    return label;
}

Label label_of_net(const Connections *connections, Point point) {
    const char *own = connections_net_name(connections, point);
    const char *joined = connections_net_name(connections, connections_node(connections, point));
    const bool strapped = connections_on_rail(connections, point) && strcmp(own, joined) != 0;
    Label label = {.ink = INK_NET};
    snprintf(label.text, sizeof label.text, "%s%s%s", own, strapped ? "=" : "", strapped ? joined : "");
    return label;
}
