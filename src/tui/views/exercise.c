/* The trainee's bench: what the exercise has said, and a line to type its commands on. */
#include "src/tui/complete.h"
#include "src/tui/panels.h"
#include "src/tui/views/views.h"
#include "src/tui/widgets/dialog.h"
#include "src/tui/widgets/dip.h"
#include "src/tui/widgets/editor.h"
#include "src/tui/work.h"

#include <stddef.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum { WIDE = 110, SCOPE_ROWS = 5, CHOICES_MAX = 256 };
#define PROMPT "train> "

typedef struct {
    Editor editor;
    Scope scope;
    size_t news;  /* The first remark that is new: it is not scrolled off before it has been read. */
    int scrolled; /* Rows on from there, or from the end of the log. */
    int page;
    bool more;
    Point point; /* In the last command, or NONE. */
    char choices[CHOICES_MAX];
} ExerciseView;

static size_t count_remarks(const Exercise *exercise) {
    size_t count = 0;
    while (exercise_remark(exercise, count) != NULL) {
        count++;
    }
    return count;
}

static void release(void *state) {
    editor_free(&((ExerciseView *)state)->editor);
}

static void scroll_on(App *app, void *state) {
    (void)app;
    ExerciseView *view = state;
    view->scrolled += view->page;
}

static void scroll_back(App *app, void *state) {
    (void)app;
    ExerciseView *view = state;
    view->scrolled -= view->page;
}

static void obey(App *app, ExerciseView *view, const char *line) {
    Exercise *exercise = app->current.exercise;
    bool going_on = exercise_ending(exercise) == ENDING_NONE;
    view->news = count_remarks(exercise);
    view->scrolled = 0;
    view->point = complete_point(app->current.session.board->circuit, line);
    work_begin(app);
    app->work.hands_off = true;
    exercise_command(exercise, line);
    read_levels_add(&app->current.read, app->work.finished, app->current.session.board->circuit,
                    exercise_last_check(exercise));
    if (going_on) {
        exercise_debrief(exercise);
    }
    work_end(app);
    view->scope = (Scope){0};
    if (exercise_ending(exercise) == ENDING_LEFT || strcasecmp(line, "quit") == 0) {
        app_close_board(app);
        app_push(app, &view_training);
    }
}

static void run_line(App *app, void *state) {
    ExerciseView *view = state;
    char line[EDITOR_MAX];
    snprintf(line, sizeof line, "%s", view->editor.text + strspn(view->editor.text, " "));
    view->choices[0] = '\0';
    if (*line != '\0') {
        editor_commit(&view->editor);
        obey(app, view, line);
    } else if (view->more) {
        scroll_on(app, view);
    } else if (exercise_ending(app->current.exercise) != ENDING_NONE) {
        app_push(app, &view_training);
    }
}

static const Keyword *keyword_of(const char *line) {
    size_t length = strcspn(line, " ");
    const Keyword *found = NULL;
    for (size_t i = 0; length > 0 && exercise_keyword(i) != NULL; i++) {
        const char *word = exercise_keyword(i)->word;
        if (strncasecmp(word, line, length) == 0 && (word[length] == '\0' || (found == NULL && line[length] == '\0'))) {
            found = exercise_keyword(i);
        }
    }
    return found;
}

/* A command's operands are completed as those of a statement that takes the same. */
static void complete(App *app, void *state) {
    ExerciseView *view = state;
    Editor *editor = &view->editor;
    const Keyword *keyword = keyword_of(editor->text);
    size_t from = editor->cursor;
    while (from > 0 && editor->text[from - 1] != ' ') {
        from--;
    }
    char *line = keyword == NULL || from == 0 ? mem_printf("%.*s", (int)editor->cursor, editor->text)
                                              : mem_printf("%s %.*s", exercise_takes_points(keyword) ? "arm" : "fit",
                                                           (int)(editor->cursor - from), editor->text + from);
    Completions found = complete_word(app->current.session.board->circuit, line, strlen(line));
    char *text = NULL;
    view->choices[0] = '\0';
    if (keyword != NULL && from == 0) {
        text = mem_printf("%s ", keyword->word);
    } else if (found.count > 0) {
        bool whole = found.count == 1 && found.words[0][found.common - 1] != '.';
        text = mem_printf("%.*s%s", (int)found.common, found.words[0], whole ? " " : "");
        for (size_t i = 0; found.count > 1 && i < found.count; i++) {
            size_t used = strlen(view->choices);
            snprintf(view->choices + used, sizeof view->choices - used, "%s  ", found.words[i]);
        }
    }
    if (text != NULL) {
        editor_replace(editor, from, text);
    }
    completions_free(&found);
    free(text);
    free(line);
}

static bool type(App *app, void *state, Key key) {
    ExerciseView *view = state;
    view->choices[0] = '\0';
    if (key == ' ' && view->editor.text[0] == '\0') {
        scroll_on(app, view);
        return true;
    }
    return !(key == '?' && view->editor.text[0] == '\0') && editor_type(&view->editor, key);
}

static Subject subject_of(App *app, void *state) {
    const ExerciseView *view = state;
    const CheckResult *check = exercise_last_check(app->current.exercise);
    Point typed = complete_point(app->current.session.board->circuit, view->editor.text);
    Point checked = check != NULL && check->statement->request.point_count > 0 ? check->statement->request.points[0]
                    : view->news > 0                                           ? view->point
                                                                               : NONE;
    return (Subject){.point = typed != NONE ? typed : checked, .check = check};
}

static void show_chip(App *app, void *state) {
    (void)state;
    app_push(app, &view_chip);
}

static void show_waveform(App *app, void *state) {
    (void)state;
    app_push(app, &view_waveform);
}

static void go_back(App *app, void *state) {
    app_leave(app, state);
}

/* A line of a picture is cut off at the edge, where a paragraph would wrap. */
static char *clipped(const Canvas *canvas, const Remark *remark, int width) {
    size_t length = strlen(remark->text);
    const int room = width - (int)strlen(remark->label) - 1;
    while (remark->tone == TONE_DRAWING && length > 0 &&
           (canvas_span(canvas, remark->text, length) > room || (remark->text[length] & 0xC0) == 0x80)) {
        length--;
    }
    return mem_printf("%.*s", (int)length, remark->text);
}

static void add_remark(Prose *prose, const Canvas *canvas, const Remark *remark, int width) {
    static const Style styles[] = {
        [TONE_HEADING] = STYLE_ACCENT, [TONE_TYPED] = STYLE_BOLD, [TONE_GOOD] = STYLE_GOOD,
        [TONE_BAD] = STYLE_BAD,        [TONE_WARN] = STYLE_WARN,  [TONE_DRAWING] = STYLE_PLAIN};
    if (*remark->text == '\0') {
        prose_gap(prose);
    } else if (remark->tone != TONE_WAVE) { /* The scope draws it better. */
        char *text = clipped(canvas, remark, width);
        prose_labelled(prose, styles[remark->tone], remark->label,
                       *remark->label != '\0' ? (int)strlen(remark->label) + 1 : 0, text);
        prose->paragraphs[prose->count - 1].style = styles[remark->tone];
        free(text);
    }
}

static void draw_log(App *app, ExerciseView *view, Rect area) {
    const Exercise *exercise = app->current.exercise;
    Prose prose = {0};
    int news_row = 0;
    for (size_t i = 0; exercise_remark(exercise, i) != NULL; i++) {
        news_row = i == view->news ? prose_height(&prose, &app->canvas, area.width) : news_row;
        add_remark(&prose, &app->canvas, exercise_remark(exercise, i), area.width);
    }
    int hidden = int_max(0, prose_height(&prose, &app->canvas, area.width) - area.height);
    int first = app->work.nesting > 0 ? hidden : int_min(news_row, hidden);
    view->scrolled = int_clamp(view->scrolled, -first, hidden - first);
    view->page = int_max(1, area.height - 1);
    view->more = first + view->scrolled < hidden;
    prose_draw(&prose, &app->canvas, area, first + view->scrolled);
    prose_free(&prose);
}

static void draw_line(App *app, const ExerciseView *view, Rect area) {
    char tally[EXERCISE_TALLY_MAX];
    exercise_tally(app->current.exercise, tally);
    canvas_rule(&app->canvas, &area, tally);
    Pen pen = pen_at(&app->canvas, area, 0);
    pen_put(&pen, STYLE_ACCENT, PROMPT);
    editor_draw(&view->editor, pen);
    const Keyword *keyword = keyword_of(view->editor.text);
    keyword = keyword != NULL ? keyword : complete_keyword(view->editor.text);
    pen = pen_at(&app->canvas, area, 1);
    if (view->choices[0] != '\0') {
        pen_put(&pen, STYLE_PLAIN, view->choices);
    } else if (keyword != NULL) {
        pen_printf(&pen, STYLE_DIM, "%s: %s", keyword->usage, keyword->help);
    } else {
        pen_put(&pen, STYLE_DIM, "run look probe meter counter scope watch replace mend clear turn hint prove");
    }
}

static void draw(App *app, void *state, Rect area) {
    ExerciseView *view = state;
    const Exercise *exercise = app->current.exercise;
    if (exercise == NULL) {
        canvas_centre(&app->canvas, area, area.height / 2, STYLE_BOLD, "Hiding a fault…");
        return;
    }
    app_heading(app, exercise_title(exercise));
    draw_line(app, view, rect_take_bottom(&area, 3));
    Subject subject = subject_of(app, view);
    ScopeLane lanes[2];
    int count = panel_lanes(&subject, lanes);
    if (subject.check != NULL && count > 0 && quantity_unit(subject.check->statement->request.quantity) != NULL) {
        scope_draw(&view->scope, &app->canvas, rect_take_bottom(&area, SCOPE_ROWS), lanes, count);
    }
    /* On a narrow screen the text needs the room, unless a point is being typed. */
    bool wanted = area.width >= WIDE || complete_point(app->current.session.board->circuit, view->editor.text) != NONE;
    if (wanted && app->work.nesting == 0 && levels_pin(app->current.session.board->circuit, subject.point) != NONE) {
        panel_draw_chip(app, &subject, rect_take_right(&area, DIP_PANEL_WIDTH), 0, false);
        rect_take_right(&area, 1);
    }
    draw_log(app, view, area);
    app_guide(app, STYLE_BOLD, "%s",
              view->editor.text[0] != '\0'               ? "Enter does it. Tab completes."
              : view->more                               ? "Space shows more; or type a command."
              : exercise_ending(exercise) != ENDING_NONE ? "Enter goes on to the course. The board can still be probed."
                                                         : "Type a command, then Enter. help lists them.");
}

static void more_help(Prose *prose) {
    enum { USAGE_WIDTH = 22 };
    prose_gap(prose);
    for (size_t i = 0; exercise_keyword(i) != NULL; i++) {
        prose_labelled(prose, STYLE_ACCENT, exercise_keyword(i)->usage, USAGE_WIDTH, exercise_keyword(i)->help);
    }
}

static bool available(const App *app) {
    return app->current.exercise != NULL;
}

static const KeyAction actions[] = {
    {{K_ENTER}, NULL, "Do the command; on an empty line, read on", run_line, WHEN_IDLE},
    {{K_TAB}, NULL, "Complete a command, a point or a part", complete, WHEN_IDLE},
    {{K_ESCAPE}, "sequences", "The sequences, the console and the screen; x comes back", go_back, WHEN_IDLE},
    {{K_PAGE_UP}, "scroll", "Scroll back", scroll_back, ANY_TIME},
    {{K_PAGE_DOWN}, NULL, "Scroll on", scroll_on, ANY_TIME},
    {{K_CONTROL('P')}, "pins", "The whole chip, with its nets", show_chip, WHEN_IDLE},
    {{K_CONTROL('G')}, "circuit", "What drives the point, and what it feeds", circuit_open, WHEN_IDLE},
    {{K_CONTROL('T')}, "wave", "The last waveform, large, with zoom", show_waveform, WHEN_IDLE},
    {.run = NULL},
};

const ViewType view_exercise = {
    .title = "The exercise",
    .about = "Probe the faulty board, repair it, and prove the repair. The levels beside a chip are the healthy "
             "model's: the board's cost a probing each.",
    .size = sizeof(ExerciseView),
    .kept = true,
    .keymaps = {{actions, 0},
                {editor_history_actions, offsetof(ExerciseView, editor)},
                {editor_actions, offsetof(ExerciseView, editor)}},
    .type = type,
    .available = available,
    .release = release,
    .draw = draw,
    .subject = subject_of,
    .more_help = more_help,
};

bool exercise_open(App *app, const SessionSpec *spec, const Assignment *assignment, Problem *problem) {
    if (!app_open_board(app, spec, NULL, problem)) {
        return false;
    }
    CurrentBoard *current = &app->current;
    app_push(app, &view_exercise);
    RunnerConfig callbacks = work_callbacks(app);
    work_begin(app);
    app->work.hands_off = true;
    Assignment own = *assignment;
    own.ascii = !app->canvas.unicode;
    Exercise *exercise = exercise_start(&current->session, &current->spec, &own, &callbacks, work_progress, problem);
    work_end(app);
    current->exercise = exercise;
    if (exercise == NULL) {
        app_close_board(app);
    }
    return exercise != NULL;
}

bool exercise_may_close(App *app) {
    return exercise_ending(app->current.exercise) != ENDING_NONE ||
           dialog_confirm(app, "Leave this exercise?", "It is not finished, and will not count.");
}
