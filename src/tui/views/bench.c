/* The bench prompt: any statement, on the boards as they stand. */
#include "src/tui/complete.h"
#include "src/tui/panels.h"
#include "src/tui/views/views.h"
#include "src/tui/widgets/dip.h"
#include "src/tui/widgets/editor.h"
#include "src/tui/work.h"

#include <stddef.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { LOG_MAX = 200, PAGE_ROWS = 8, CHOICE_ROWS_MAX = 3, USAGE_INDENT = 4, SHORT_READING = 7 };
#define PROMPT "bench> "
#define FILE_NAME "prompt"

typedef struct {
    char *line;
    Sequence *sequence;
    StepRun run;
} Logged;

typedef struct {
    Editor editor;
    Scope scope;
    Logged log[LOG_MAX];
    size_t count;
    int scrolled; /* Rows back from the end of the log. */
    Problem mistake;
    size_t mistake_at;         /* In the line. */
    Completions choices;       /* After a Tab that had several. */
    char noted_at[EDITOR_MAX]; /* The line that those two belong to. */
} BenchView;

static void logged_free(Logged *logged) {
    step_run_free(&logged->run);
    sequence_free(logged->sequence);
    free(logged->line);
}

static void release(void *state) {
    BenchView *prompt = state;
    for (size_t i = 0; i < prompt->count; i++) {
        logged_free(&prompt->log[i]);
    }
    completions_free(&prompt->choices);
    editor_free(&prompt->editor);
}

static void clear_notes(BenchView *prompt) {
    prompt->mistake.text[0] = '\0';
    completions_free(&prompt->choices);
    memcpy(prompt->noted_at, prompt->editor.text, sizeof prompt->noted_at);
}

/* Takes the place off "prompt:1:COLUMN: cause", to show it as a mark under the line. */
static void note_mistake(BenchView *prompt, const Problem *problem) {
    static const char place[] = FILE_NAME ":1:";
    const char *cause = problem->text;
    const char *at = prompt->editor.text;
    if (strncmp(cause, place, strlen(place)) == 0) {
        char *end = NULL;
        for (long column = strtol(cause + strlen(place), &end, 10); column > 1 && *at != '\0'; column--) {
            utf8_next(&at);
        }
        cause = end + strspn(end, ": ");
    }
    problem_set(&prompt->mistake, "%s", cause);
    prompt->mistake_at = (size_t)(at - prompt->editor.text);
}

static bool only_measures(const Logged *logged) {
    const Step *step = logged->sequence->steps;
    for (size_t i = 0; logged->sequence->step_count > 0 && i < step->statement_count; i++) {
        if (!statement_is_check(&step->statements[i])) {
            return false;
        }
    }
    return logged->run.result.check_count > 0;
}

static bool can_repeat(const BenchView *prompt) {
    return prompt->editor.text[0] == '\0' && prompt->count > 0 && only_measures(&prompt->log[prompt->count - 1]);
}

static void run_line(App *app, void *state) {
    BenchView *prompt = state;
    const Board *board = app->current.session.board;
    if (can_repeat(prompt)) {
        editor_set(&prompt->editor, prompt->log[prompt->count - 1].line);
    }
    clear_notes(prompt);
    const char *typed = prompt->editor.text + strspn(prompt->editor.text, " ");
    if (*typed == '\0') {
        return;
    }
    char *word = mem_printf("%.*s", (int)strcspn(typed, " "), typed);
    bool bare = typed[strlen(word) + strspn(typed + strlen(word), " ")] == '\0' && complete_keyword(word) == NULL &&
                circuit_find_point(board->circuit, word) != NONE;
    char *line = bare ? mem_printf("measure %s level", word) : mem_string(prompt->editor.text);
    free(word);
    Problem problem;
    Sequence *sequence = sequence_parse(board, FILE_NAME, line, &problem);
    if (sequence == NULL) {
        note_mistake(prompt, &problem);
        free(line);
        return;
    }
    editor_commit(&prompt->editor);
    if (prompt->count == LOG_MAX) {
        logged_free(&prompt->log[0]);
        memmove(prompt->log, prompt->log + 1, --prompt->count * sizeof *prompt->log);
    }
    Logged *logged = &prompt->log[prompt->count++];
    *logged = (Logged){.line = line, .sequence = sequence};
    prompt->scrolled = 0;
    if (sequence->step_count > 0) {
        work_aside(app, sequence, 0, &logged->run);
        app_count(app, logged->run.result.verdict);
    }
    prompt->scope = (Scope){0};
}

static void complete(App *app, void *state) {
    BenchView *prompt = state;
    Editor *editor = &prompt->editor;
    Completions found = complete_word(app->current.session.board->circuit, editor->text, editor->cursor);
    if (found.count > 0) {
        bool whole = found.count == 1 && found.words[0][found.common - 1] != '.';
        char *text = mem_printf("%.*s%s", (int)found.common, found.words[0], whole ? " " : "");
        editor_replace(editor, found.from, text);
        free(text);
    }
    clear_notes(prompt);
    if (found.count > 1) {
        prompt->choices = found;
    } else {
        completions_free(&found);
    }
}

static void scroll_back(App *app, void *prompt) {
    (void)app;
    ((BenchView *)prompt)->scrolled += PAGE_ROWS;
}

static void scroll_on(App *app, void *prompt) {
    (void)app;
    ((BenchView *)prompt)->scrolled -= PAGE_ROWS;
}

static void show_chip(App *app, void *prompt) {
    (void)prompt;
    app_push(app, &view_chip);
}

static void show_waveform(App *app, void *prompt) {
    (void)prompt;
    app_push(app, &view_waveform);
}

static bool type(App *app, void *state, Key key) {
    (void)app;
    Editor *editor = &((BenchView *)state)->editor;
    return !(key == '?' && editor->text[0] == '\0') && editor_type(editor, key);
}

/* The last line's check, for its waveform; but the chip is live, and is that of the point being typed if there is one.
 */
static Subject subject_of(App *app, void *state) {
    BenchView *prompt = state;
    const Circuit *circuit = app->current.session.board->circuit;
    Subject subject = {.point = NONE};
    for (size_t i = prompt->count; i-- > 0 && subject.point == NONE;) {
        const StepRun *run = &prompt->log[i].run;
        if (run->result.check_count > 0) {
            subject = panel_subject(run, run->result.check_count - 1);
            subject.check = i + 1 == prompt->count ? subject.check : NULL;
        } else {
            subject = (Subject){.point = complete_point(circuit, prompt->log[i].line)};
        }
    }
    subject.levels = NULL;
    Point typed = complete_point(circuit, prompt->editor.text);
    if (typed != NONE) {
        subject.point = typed;
        subject.statement = NULL;
    }
    return subject;
}

static void log_check(const App *app, const CheckResult *check, Prose *prose) {
    char point[CELL_TEXT_MAX];
    panel_point_text(app->current.session.board->circuit, check->statement, point);
    const VerdictLook *look = verdict_look(check->verdict);
    const char *joint = check->board.present && strlen(check->model.shown) > SHORT_READING ? "\n" : "  ";
    char *text = mem_printf("%s%smodel %s%s%s%s%s", point, joint, check->model.shown,
                            !check->board.present ? ""
                            : *joint == '\n'      ? "\nboard "
                                                  : "  board ",
                            check->board.present ? check->board.shown : "", *check->remark ? "\n" : "", check->remark);
    char *label = mem_printf("  %s", check->verdict == VERDICT_DONE ? "=" : look->text);
    prose_labelled(prose, look->style, label, USAGE_INDENT, text);
    free(label);
    free(text);
}

static void compose_log(const App *app, const BenchView *prompt, Prose *prose) {
    if (prompt->count == 0) {
        prose_add(prose, STYLE_DIM,
                  "Probe anything, on the board as the last step left it. For example:\n\n"
                  "POINT            its level, and its chip\nmeasure POINT frequency\ndrive POINT 0\n"
                  "read $ADDR\nloop write $ADDR $BYTE\n\nA point is a net's name or REF.PIN. ? lists every statement.");
    }
    for (const Logged *logged = prompt->log; logged < prompt->log + prompt->count; logged++) {
        const StepResult *result = &logged->run.result;
        prose_labelled(prose, STYLE_ACCENT, "›", 2, logged->line);
        for (size_t i = 0; i < result->check_count; i++) {
            log_check(app, &result->checks[i], prose);
        }
        prose_labelled(prose, STYLE_WARN, "  !", USAGE_INDENT, result->remark);
    }
}

static void draw_log(App *app, BenchView *prompt, Rect area) {
    Prose prose = {0};
    compose_log(app, prompt, &prose);
    int hidden = prose_height(&prose, &app->canvas, area.width) - area.height;
    prompt->scrolled = int_clamp(prompt->scrolled, 0, hidden);
    prose_draw(&prose, &app->canvas, area, int_max(0, hidden) - prompt->scrolled);
    prose_free(&prose);
}

/* What stands under the line: its mistake, the words that could finish it, or the statement's usage. */
static void compose_note(const App *app, const BenchView *prompt, int width, Prose *prose) {
    const Keyword *keyword = complete_keyword(prompt->editor.text);
    if (prompt->mistake.text[0] != '\0') {
        int column = (int)strlen(PROMPT) + canvas_span(&app->canvas, prompt->editor.text, prompt->mistake_at);
        prose_add(prose, STYLE_BAD, "%*s", int_min(column + 1, width), "^");
        prose_add(prose, STYLE_BAD, "%s", prompt->mistake.text);
    } else if (prompt->choices.count > 0) {
        char text[1024] = "";
        size_t shown = 0;
        for (; shown < prompt->choices.count && strlen(text) < (size_t)int_min(900, CHOICE_ROWS_MAX * (width - 16));
             shown++) {
            snprintf(text + strlen(text), sizeof text - strlen(text), "%s  ", prompt->choices.words[shown]);
        }
        prose_add(prose, STYLE_PLAIN, shown < prompt->choices.count ? "%sand %zu more" : "%s", text,
                  prompt->choices.count - shown);
    } else if (keyword != NULL) {
        prose_add(prose, STYLE_DIM, "%s: %s", keyword->usage, keyword->help);
    }
}

static void draw(App *app, void *state, Rect area) {
    BenchView *prompt = state;
    const Canvas *canvas = &app->canvas;
    if (strcmp(prompt->noted_at, prompt->editor.text) != 0) {
        clear_notes(prompt);
    }
    Prose note = {0};
    compose_note(app, prompt, area.width, &note);
    prose_draw(&note, canvas, rect_take_bottom(&area, int_clamp(prose_height(&note, canvas, area.width), 2, 8)), 0);
    prose_free(&note);
    Rect line = rect_take_bottom(&area, 2);
    canvas_rule(canvas, &line, "");
    Pen pen = pen_at(canvas, line, 0);
    pen_put(&pen, STYLE_ACCENT, PROMPT);
    editor_draw(&prompt->editor, pen);

    Subject subject = subject_of(app, prompt);
    ScopeLane lanes[2];
    int count = panel_lanes(&subject, lanes);
    if (count > 0) {
        int lane_rows = area.height > 28 ? 4 : 2;
        scope_draw(&prompt->scope, canvas, rect_take_bottom(&area, count * lane_rows + 1), lanes, count);
    }
    if (levels_pin(app->current.session.board->circuit, subject.point) != NONE) {
        panel_draw_chip(app, &subject, rect_take_right(&area, int_max(DIP_PANEL_WIDTH, area.width / 3)), 0, false);
        rect_take_right(&area, 1);
    }
    draw_log(app, prompt, area);
    app_guide(app, STYLE_BOLD, "%s",
              prompt->mistake.text[0] != '\0' ? "Mend the line at the mark, then Enter."
              : can_repeat(prompt)            ? "Enter measures again; or type another statement. Esc goes back."
                                              : "Type a statement or a point, then Enter. Tab completes.");
}

static void more_help(Prose *prose) {
    const Keyword *(*const lists[])(size_t) = {sequence_statement, sequence_quantity};
    for (size_t list = 0; list < COUNT(lists); list++) {
        prose_gap(prose);
        prose_add(prose, STYLE_BOLD, "%s", list == 0 ? "Statements" : "Quantities, for expect and measure");
        for (size_t i = 0; lists[list](i) != NULL; i++) {
            prose_add(prose, STYLE_ACCENT, " %s", lists[list](i)->usage);
            prose_labelled(prose, STYLE_PLAIN, "", USAGE_INDENT, lists[list](i)->help);
        }
    }
}

static const KeyAction actions[] = {
    {{K_ENTER}, "run", "Run the line; on an empty one, measure again", run_line, WHEN_IDLE},
    {{K_TAB}, "complete", "Complete a statement, quantity, point, part or option", complete, WHEN_IDLE},
    {{K_CONTROL('P')}, "pins", "The whole chip, with its nets", show_chip, WHEN_IDLE},
    {{K_CONTROL('G')}, "circuit", "What drives the point, and what it feeds", circuit_open, WHEN_IDLE},
    {{K_CONTROL('T')}, "wave", "The last waveform, large, with zoom", show_waveform, WHEN_IDLE},
    {{K_PAGE_UP}, NULL, "Scroll the log back", scroll_back, ANY_TIME},
    {{K_PAGE_DOWN}, NULL, "Scroll the log on", scroll_on, ANY_TIME},
    {.run = NULL},
};

const ViewType view_bench = {
    .title = "Bench prompt",
    .about = "Probe anything: measure a pin, drive a net, read or write the bus. It takes the statements of the "
             "sequences, on the board as the last step left it. A point alone gives its level.",
    .size = sizeof(BenchView),
    .kept = true,
    .keymaps = {{actions, 0},
                {editor_history_actions, offsetof(BenchView, editor)},
                {editor_actions, offsetof(BenchView, editor)}},
    .type = type,
    .release = release,
    .draw = draw,
    .subject = subject_of,
    .more_help = more_help,
};
