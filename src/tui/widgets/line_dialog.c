#include "src/tui/widgets/line_dialog.h"

#include "src/tui/widgets/editor.h"

#include <stddef.h>

enum { PROMPT_WIDTH = 74, PROMPT_HEIGHT = 5 };

typedef struct {
    const char *title;
    Editor editor;
    bool entered;
} Prompt;

static void enter(App *app, void *state) {
    ((Prompt *)state)->entered = true;
    app_leave(app, state);
}

static bool type(App *app, void *state, Key key) {
    (void)app;
    return editor_type(&((Prompt *)state)->editor, key);
}

static void draw_prompt(App *app, void *state, Rect area) {
    Prompt *prompt = state;
    canvas_fade(area);
    Rect inside = canvas_box(&app->canvas, rect_centre(area, PROMPT_WIDTH, PROMPT_HEIGHT), prompt->title);
    editor_draw(&prompt->editor, pen_at(&app->canvas, rect_inset(inside, 1, 0), 1));
    app_guide(app, STYLE_BOLD, "Type it, then Enter. Esc leaves things as they are.");
}

static const KeyAction prompt_actions[] = {{{K_ENTER}, "take it", "Take what is typed", enter, WHEN_IDLE},
                                           {.run = NULL}};

static const ViewType view_prompt = {.title = "Dialog",
                                     .size = sizeof(Prompt),
                                     .overlay = true,
                                     .keymaps = {{prompt_actions, 0}, {editor_actions, offsetof(Prompt, editor)}},
                                     .type = type,
                                     .draw = draw_prompt};

const char *line_dialog(App *app, const char *title, const char *offered) {
    Prompt *prompt = app_push(app, &view_prompt);
    prompt->title = title;
    editor_set(&prompt->editor, offered);
    app_wait_for(app, prompt);
    return prompt->entered ? prompt->editor.text : NULL;
}
