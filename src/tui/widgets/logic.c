#include "src/tui/widgets/logic.h"

void logic_draw(const Drawing *drawing, const Canvas *canvas, Rect area) {
    static const Style styles[] = {
        [INK_WIRE] = STYLE_DIM,    [INK_PART] = STYLE_BOLD, [INK_PIN] = STYLE_PLAIN, [INK_NET] = STYLE_ACCENT,
        [INK_LEVEL] = STYLE_PLAIN, [INK_WRONG] = STYLE_BAD, [INK_NOTE] = STYLE_DIM,  [INK_CURSOR] = STYLE_MARK};
    int width = 0;
    for (size_t row = 0; row < drawing->line_count; row++) {
        width = int_max(width, canvas_width(canvas, drawing->lines[row].text));
    }
    rect_take_left(&area, (area.width - width) / 2);
    for (size_t row = 0; row < drawing->line_count; row++) {
        const DrawingLine *line = &drawing->lines[row];
        Pen pen = pen_at(canvas, area, (int)row);
        for (int from = 0, end = 0; line->text[from] != '\0'; from = end) {
            while (line->text[end] != '\0' && line->inks[end] == line->inks[from]) {
                end++;
            }
            pen_printf(&pen, styles[line->inks[from]], "%.*s", end - from, line->text + from);
        }
    }
}
