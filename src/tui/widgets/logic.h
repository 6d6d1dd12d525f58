/* A widget: a drawing of logic (src/drawing), in colour. */
#ifndef SRC_TUI_WIDGETS_LOGIC_H
#define SRC_TUI_WIDGETS_LOGIC_H

#include "src/drawing/drawing.h"
#include "src/tui/widgets/canvas.h"

/* At the top of the area, and in the middle of its width. */
void logic_draw(const Drawing *drawing, const Canvas *canvas, Rect area);

#endif
