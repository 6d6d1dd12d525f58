#include "src/tui/widgets/dialog.h"

#include "probes/prompt/prompt.h"
#include "src/tui/panels.h"
#include "src/tui/widgets/dip.h"
#include "src/tui/widgets/editor.h"

#include <stddef.h>
#include <stdio.h>

enum { TEXT_WIDTH = 64, TEXT_WIDTH_BESIDE_CHIP = 48, STEP_ROWS = 4 };

typedef struct {
    const char *title, *text, *guide;
    Point point;
    bool typed; /* The answer is. */
    bool spelt; /* It is a signature, which may start with the letter that takes an answer back. */
    Editor editor;
    bool answered, escaped;
    bool seen;                /* The end of the text has been shown. */
    int scroll, hidden, page; /* In rows of a text that does not fit. */
} Dialog;

static void answer_with(App *app, Dialog *dialog, const char *text) {
    editor_set(&dialog->editor, text);
    dialog->answered = true;
    app_leave(app, dialog);
}

static void scroll_on(App *app, void *dialog) {
    (void)app;
    ((Dialog *)dialog)->scroll += ((Dialog *)dialog)->page;
}

static void scroll_back(App *app, void *dialog) {
    (void)app;
    ((Dialog *)dialog)->scroll -= ((Dialog *)dialog)->page;
}

/* Nobody can have done, or vouch for, what they have not seen: the key shows more in place of answering. */
static bool shows_more(App *app, Dialog *dialog) {
    if (!dialog->seen) {
        scroll_on(app, dialog);
    }
    return !dialog->seen;
}

static void done(App *app, void *dialog) {
    if (!shows_more(app, dialog)) {
        answer_with(app, dialog, "");
    }
}

static void go_ahead(App *app, void *dialog) {
    answer_with(app, dialog, "");
}

/* The first letter of `word` has been pressed. In the middle of a typed answer it is only a letter. */
static void press(App *app, Dialog *dialog, const char *word, const char *answer) {
    if (dialog->editor.text[0] != '\0') {
        editor_type(&dialog->editor, (Key)word[0]);
        return;
    }
    if (!shows_more(app, dialog)) {
        answer_with(app, dialog, answer);
    }
    app_expect_habit(app, word + 1);
}

static void yes(App *app, void *dialog) {
    press(app, dialog, "yes", "yes");
}

static void no(App *app, void *dialog) {
    press(app, dialog, "no", "no");
}

static void high(App *app, void *dialog) {
    press(app, dialog, "high", "high");
}

static void low(App *app, void *dialog) {
    press(app, dialog, "low", "low");
}

static void pulsing(App *app, void *dialog) {
    press(app, dialog, "pulsing", "pulsing");
}

static void open_circuit(App *app, void *dialog) {
    press(app, dialog, "open", "open");
}

static void floating(App *app, void *dialog) {
    press(app, dialog, "z", "open");
}

static void take_back(App *app, void *state) {
    Dialog *dialog = state;
    if (dialog->spelt || dialog->editor.text[0] != '\0') {
        editor_type(&dialog->editor, 'u');
        return;
    }
    app_expect_habit(app, "ndo");
    if (answers_may_go_back(app->current.session.answers)) {
        answer_with(app, dialog, ANSWER_TAKE_BACK);
    } else {
        app_notice(app, "There is no answer to take back.");
    }
}

static void submit(App *app, void *state) {
    Dialog *dialog = state;
    dialog->answered = !shows_more(app, dialog) && dialog->editor.text[0] != '\0';
    if (dialog->answered) {
        app_leave(app, dialog);
    }
}

static void leave(App *app, void *dialog) {
    app_leave(app, dialog);
}

static void skip(App *app, void *dialog) {
    app_expect_habit(app, "kip");
    app_leave(app, dialog);
}

static void escape(App *app, void *dialog) {
    ((Dialog *)dialog)->escaped = true;
    app_leave(app, dialog);
}

static bool type(App *app, void *state, Key key) {
    Dialog *dialog = state;
    if (key == ' ' && dialog->editor.text[0] == '\0') {
        shows_more(app, dialog);
        return true;
    }
    return editor_type(&dialog->editor, key);
}

static void draw(App *app, void *state, Rect area) {
    Dialog *dialog = state;
    const Canvas *canvas = &app->canvas;
    const Circuit *circuit = current_is_open(&app->current) ? app->current.session.board->circuit : NULL;
    int chip_rows = circuit != NULL ? dip_height(circuit, dialog->point) : 0;
    Prose prose = {0};
    prose_add(&prose, STYLE_PLAIN, "%s", dialog->text);

    int chip_width = chip_rows > 0 ? DIP_PANEL_WIDTH : 0;
    int width = int_min(chip_rows > 0 ? TEXT_WIDTH_BESIDE_CHIP : TEXT_WIDTH, area.width - chip_width - 4);
    int text_rows = prose_height(&prose, canvas, width) + (dialog->typed ? 2 : 0);
    int rows = int_max(text_rows + 2, chip_rows) + 2;
    canvas_fade(area);
    if (app->work.run != NULL) { /* The step's title and instruction stay in view. */
        rect_take_top(&area, int_min(STEP_ROWS, area.height - text_rows - 2));
        rect_take_top(&area, int_min(area.height / 4, area.height - rows));
    }
    Rect frame = rect_centre(area, width + chip_width + 4, rows);
    for (int row = 0; row < frame.height; row++) { /* Scraps of words beside the box would be noise. */
        Pen pen = pen_at(canvas, area, frame.y - area.y + row);
        pen_repeat(&pen, STYLE_PLAIN, " ", area.width);
    }
    Rect inside = rect_inset(canvas_box(canvas, frame, dialog->title), 1, 0);
    if (chip_rows > 0) {
        panel_draw_chip(app, &(Subject){.point = dialog->point}, rect_take_right(&inside, chip_width), 0, false);
    }
    inside = rect_centre(inside, width, text_rows);
    if (dialog->typed) {
        Pen pen = pen_at(canvas, rect_take_bottom(&inside, 1), 0);
        pen_put(&pen, STYLE_ACCENT, "Reading: ");
        editor_draw(&dialog->editor, pen);
    }
    dialog->page = int_max(1, inside.height - 1);
    dialog->hidden = int_max(0, prose_height(&prose, canvas, width) - inside.height);
    dialog->scroll = int_clamp(dialog->scroll, 0, dialog->hidden);
    dialog->seen = dialog->seen || dialog->scroll == dialog->hidden;
    prose_draw(&prose, canvas, inside, dialog->scroll);
    prose_free(&prose);
    app_guide(app, STYLE_BOLD, "%s", dialog->scroll < dialog->hidden ? "There is more: PgDn shows it." : dialog->guide);
}

static const KeyAction scroll_actions[] = {
    {{K_PAGE_DOWN, K_DOWN}, NULL, "Scroll a long text on", scroll_on, ANY_TIME},
    {{K_PAGE_UP, K_UP}, NULL, "Scroll it back", scroll_back, ANY_TIME},
    {.run = NULL},
};

static const KeyAction tell_actions[] = {
    {{' ', K_ENTER}, "go on", "Close this message", done, WHEN_IDLE},
    {.run = NULL},
};

static const KeyAction confirm_actions[] = {
    {{'y', K_ENTER, ' '}, "yes", "Go ahead", go_ahead, WHEN_IDLE},
    {{'n'}, "no", "Leave things as they are", leave, WHEN_IDLE},
    {.run = NULL},
};

#define TAKE_BACK                                                                                                      \
    { {'u'}, "undo", "Take back the answer before this, and give it again", take_back, WHEN_IDLE }

static const KeyAction do_actions[] = {
    {{' ', K_ENTER}, "done", "It has been done", done, WHEN_IDLE},
    {{'s'}, "skip", "It has not been done; what depends on it is incomplete", skip, WHEN_IDLE},
    TAKE_BACK,
    {{K_ESCAPE}, "stop", "Stop the step", escape, WHEN_IDLE},
    {.run = NULL},
};

/* Space has no meaning here: a thumb that rests on it must not vouch for the board. */
static const KeyAction yes_no_actions[] = {
    {{'y', 'Y'}, "yes", "Answer yes", yes, WHEN_IDLE},
    {{'n', 'N'}, "no", "Answer no", no, WHEN_IDLE},
    {{'s'}, "skip", "Give no answer; the check is incomplete", skip, WHEN_IDLE},
    TAKE_BACK,
    {{K_ESCAPE}, "stop", "Stop the step", escape, WHEN_IDLE},
    {.run = NULL},
};

static const KeyAction reading_actions[] = {
    {{K_ENTER}, "answer", "Give the reading as typed", submit, WHEN_IDLE},
    {{K_TAB}, "skip", "Give no reading; the check is incomplete", leave, WHEN_IDLE},
    TAKE_BACK,
    {{K_ESCAPE}, "stop", "Stop the step", escape, WHEN_IDLE},
    {.run = NULL},
};

static const KeyAction level_actions[] = {
    {{'h', 'H'}, "high", "The level is high", high, WHEN_IDLE},
    {{'l', 'L'}, "low", "It is low", low, WHEN_IDLE},
    {{'p', 'P'}, "pulsing", "It is pulsing", pulsing, WHEN_IDLE},
    {{'z', 'Z'}, "open", "It is neither high nor low", floating, WHEN_IDLE},
    {{'o', 'O'}, NULL, "The same: open", open_circuit, WHEN_IDLE},
    {{K_ENTER}, NULL, "Give the volts as typed", submit, WHEN_IDLE},
    {{K_TAB}, "skip", "Give no reading; the check is incomplete", leave, WHEN_IDLE},
    TAKE_BACK,
    {{K_ESCAPE}, "stop", "Stop the step", escape, WHEN_IDLE},
    {.run = NULL},
};

#define DIALOG .title = "Dialog", .size = sizeof(Dialog), .overlay = true, .draw = draw
static const ViewType view_tell = {DIALOG, .keymaps = {{tell_actions, 0}, {scroll_actions, 0}}};
static const ViewType view_confirm = {DIALOG, .keymaps = {{confirm_actions, 0}, {scroll_actions, 0}}};
static const ViewType view_do = {DIALOG, .keymaps = {{do_actions, 0}, {scroll_actions, 0}}};
static const ViewType view_yes_no = {DIALOG, .keymaps = {{yes_no_actions, 0}, {scroll_actions, 0}}};
static const ViewType view_reading = {
    DIALOG, .keymaps = {{reading_actions, 0}, {scroll_actions, 0}, {editor_actions, offsetof(Dialog, editor)}},
    .type = type};

static const ViewType view_level = {
    DIALOG, .keymaps = {{level_actions, 0}, {scroll_actions, 0}, {editor_actions, offsetof(Dialog, editor)}},
    .type = type};

static const Dialog *converse(App *app, const ViewType *view, Dialog contents) {
    app_drop_keys(app);
    Dialog *dialog = app_push(app, view);
    *dialog = contents;
    app_wait_for(app, dialog);
    return dialog;
}

void dialog_tell(App *app, const char *title, const char *text) {
    converse(app, &view_tell, (Dialog){.title = title, .text = text, .guide = "Space goes on.", .point = NONE});
}

bool dialog_confirm(App *app, const char *title, const char *text) {
    Dialog contents = {.title = title, .text = text, .guide = "Space goes ahead; n or Esc does not.", .point = NONE};
    return converse(app, &view_confirm, contents)->answered;
}

bool dialog_ask(App *app, const Question *question, char *answer, size_t capacity) {
    static const struct {
        const ViewType *view;
        const char *title, *guide;
    } kinds[] = {
        [QUESTION_DONE] = {&view_do, "Do this", "Press Space when it is done."},
        [QUESTION_YES_NO] = {&view_yes_no, "Yes or no?", "Press y for yes, or n for no."},
        [QUESTION_READING] = {&view_reading, "Take a reading", "Type what the instrument shows, then Enter."},
    };
    const Session *session = &app->current.session;
    const PromptItem *asked = &question->prompt->items[question->prompt->count - 1];
    const bool level = asked->kind == PROMPT_READ && asked->request.quantity == QUANTITY_LEVEL;
    const bool again = answers_is_asking_again(session->answers);
    const size_t left = session->runner != NULL && !again ? runner_questions_left(session->runner) : 0;
    Problem title;
    problem_set(&title, left > 0 ? "%s · %zu question%s left" : "%s",
                again ? "Answer again, or skip to keep it" : kinds[question->kind].title, left, left == 1 ? "" : "s");
    const Dialog *dialog = converse(
        app, level ? &view_level : kinds[question->kind].view,
        (Dialog){.title = title.text,
                 .text = question->text,
                 .guide = level ? "Press h, l, p or z; or type the volts, then Enter." : kinds[question->kind].guide,
                 .point = question->point,
                 .typed = question->kind == QUESTION_READING,
                 .spelt = asked->request.quantity == QUANTITY_SIGNATURE});
    app->work.stop = app->work.stop || dialog->escaped;
    snprintf(answer, capacity, "%s", dialog->answered ? dialog->editor.text : "");
    return dialog->answered;
}
