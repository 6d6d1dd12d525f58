/* A board's home: its sequences with their progress, and the tools. */
#include "src/run/sequences.h"
#include "src/tui/panels.h"
#include "src/tui/views/views.h"
#include "src/tui/widgets/dialog.h"

#include <stddef.h>
#include <stdio.h>

enum {
    WIDE = 110,
    SIDE_WIDTH = 52,
    ABOUT_ROWS = 5,
    PROGRESS_WIDTH = 12,
    COUNT_WIDTH = 8,
    VERDICT_WIDTH = 14,
    CHAPTER_WIDTH = 5
};

/* The rows are the sequences, and then the tools that this board has. */
typedef struct {
    List list;
    size_t followed; /* The current board's sequence when this was last drawn: the selection follows a walk. */
} Home;

static const Tool *tool_in_row(const App *app, int row) {
    size_t at = app->current.sequence_count;
    for (size_t i = 0; tool_at(i) != NULL; i++) {
        if (tool_is_available(app, tool_at(i)) && at++ == (size_t)row) {
            return tool_at(i);
        }
    }
    return NULL;
}

static const SequenceRun *sequence_in_row(const App *app, int row) {
    return (size_t)row < app->current.sequence_count ? &app->current.sequences[row] : NULL;
}

static void walk_from(App *app, Home *view, int row, WalkMode mode) {
    const SequenceRun *sequence = sequence_in_row(app, row);
    if (sequence == NULL) {
        return;
    }
    if (sequence->mistake != NULL) {
        dialog_tell(app, "This sequence cannot be run", sequence->mistake);
        return;
    }
    view->list.selected = row;
    view->followed = app->current.sequence = (size_t)row;
    app->current.step = mode == WALK_LOOK ? sequence_first_open(sequence) % sequence->step_count : 0;
    walk_open(app, mode);
}

static void choose(App *app, void *state) {
    Home *view = state;
    const Tool *tool = tool_in_row(app, view->list.selected);
    if (tool != NULL) {
        app_push(app, tool->view);
    } else {
        walk_from(app, view, view->list.selected, WALK_LOOK);
    }
}

static void run_sequence(App *app, void *state) {
    walk_from(app, state, ((Home *)state)->list.selected, WALK_RUN_SEQUENCE);
}

static void run_all(App *app, void *state) {
    walk_from(app, state, 0, WALK_RUN_ALL);
}

static void close_board(App *app, void *state) {
    (void)state;
    if (app->current.exercise != NULL) {
        if (exercise_may_close(app)) {
            app_close_board(app);
            app_push(app, &view_training);
        }
    } else if (tally_sequences(app->current.sequences, app->current.sequence_count).run == 0 ||
               dialog_confirm(app, "Close this board?",
                              app->record.writer != NULL && record_writer_path(app->record.writer) != NULL
                                  ? "The results so far are in its record."
                                  : "The results so far will be forgotten.")) {
        app_close_board(app);
    }
}

static unsigned long chapter_of(const SequenceRun *sequence) {
    return sequence->parsed != NULL ? sequences_chapter_of(sequence->parsed) : 0;
}

static bool has_chapters(const CurrentBoard *current) {
    bool found = false;
    for (size_t i = 0; !found && i < current->sequence_count; i++) {
        found = chapter_of(&current->sequences[i]) > 0;
    }
    return found;
}

static void put_sequence(Pen *pen, const SequenceRun *sequence, bool with_chapter) {
    if (with_chapter) {
        char chapter[32] = "";
        if (chapter_of(sequence) > 0) {
            snprintf(chapter, sizeof chapter, "ch%lu", chapter_of(sequence));
        }
        pen_field(pen, STYLE_DIM, CHAPTER_WIDTH, chapter);
    }
    Tally tally = tally_sequences(sequence, 1);
    pen_field(pen, sequence->fits_stage ? STYLE_BOLD : STYLE_PLAIN,
              pen->end - pen->x - PROGRESS_WIDTH - COUNT_WIDTH - VERDICT_WIDTH - 2, sequence->title);
    pen->x++;
    if (sequence->mistake != NULL) {
        pen_put(pen, STYLE_BAD, "✗ cannot be read");
        return;
    }
    Pen progress = *pen;
    panel_put_progress(&progress, sequence, SIZE_MAX, PROGRESS_WIDTH);
    pen->x += PROGRESS_WIDTH;
    char count[48];
    snprintf(count, sizeof count, "%zu/%zu", tally.run, tally.steps);
    pen_printf(pen, STYLE_DIM, "%*s  ", COUNT_WIDTH - 1, count);
    if (verdict_needs_attention(tally.worst) || tally.run == tally.steps) {
        pen_put(pen, verdict_look(tally.worst)->style, verdict_look(tally.worst)->text);
    }
}

static void put_tool(Pen *pen, const Tool *tool) {
    char name[KEY_NAME_MAX];
    key_spell(pen->canvas, tool->key, name);
    pen_printf(pen, STYLE_ACCENT, "%s  ", name);
    pen_put(pen, STYLE_PLAIN, tool->view->title);
}

static void draw_about(App *app, int row, Rect area) {
    const Canvas *canvas = &app->canvas;
    const SequenceRun *sequence = sequence_in_row(app, row);
    const Tool *tool = tool_in_row(app, row);
    canvas_rule(canvas, &area, sequence != NULL ? sequence->title : tool->view->title);
    Prose prose = {0};
    if (sequence == NULL || sequence->mistake != NULL) {
        prose_add(&prose, STYLE_PLAIN, "%s", sequence != NULL ? sequence->mistake : tool->view->about);
    } else {
        prose_add(&prose, STYLE_PLAIN, "%s", sequence->parsed->about);
        prose_add(&prose, STYLE_DIM, "%s", sequence->parsed->ours ? "Not in the manual: written for Boardwalk." : "");
        prose_add(&prose, STYLE_DIM, "%s", sequence->parsed->source);
    }
    Rect text = rect_take_top(&area, prose_height(&prose, canvas, area.width));
    prose_draw_fitted(&prose, canvas, text, "… the rest is in the details of its steps");
    prose_free(&prose);
    if (sequence != NULL) {
        rect_take_top(&area, text.height > 0 && area.height > ABOUT_ROWS);
        panel_draw_steps(canvas, sequence, SIZE_MAX, area);
    }
}

static void guide(App *app, int row) {
    const SequenceRun *sequence = sequence_in_row(app, row);
    if (sequence == NULL) {
        app_guide(app, STYLE_BOLD, "Space opens it.");
    } else if (sequence->mistake != NULL) {
        app_guide(app, STYLE_BOLD, "Space shows what is wrong with this sequence's file.");
    } else if (sequence_first_open(sequence) % sequence->step_count > 0) {
        app_guide(app, STYLE_BOLD, "Space goes on with this sequence, at step %zu.", sequence_first_open(sequence) + 1);
    } else {
        app_guide(app, STYLE_BOLD, "Space %s this sequence.",
                  sequence_first_open(sequence) == 0 ? "starts" : "reopens");
    }
}

static void draw(App *app, void *state, Rect area) {
    Home *view = state;
    const CurrentBoard *current = &app->current;
    const Canvas *canvas = &app->canvas;
    if (view->followed != current->sequence) {
        view->followed = current->sequence;
        view->list.selected = (int)current->sequence;
    }
    app_heading(app, current->session.board->title);
    int rows = (int)current->sequence_count;
    while (tool_in_row(app, rows) != NULL) {
        rows++;
    }
    bool wide = area.width >= WIDE;
    Rect about = wide ? rect_take_right(&area, SIDE_WIDTH)
                      : rect_take_bottom(&area, int_max(ABOUT_ROWS, area.height - rows - 2));
    rect_take_right(&area, wide ? 2 : 0);

    Tally tally = tally_sequences(current->sequences, current->sequence_count);
    char words[TALLY_TEXT_MAX];
    tally_describe(&tally, words);
    Pen pen =
        canvas_rule(canvas, &area, current->sequence_count > 0 ? "Sequences and tools" : "No sequences yet; tools");
    if (current->stages.count > 0 && (current->spec.building || current->stage + 1 < current->stages.count)) {
        pen_printf(&pen, STYLE_PLAIN, "· stage %s ", current->stages.names[current->stage]);
    }
    pen_printf(&pen, STYLE_DIM, "· %zu of %zu steps run%s%s ", tally.run, tally.steps, *words ? ": " : "", words);

    list_fit(&view->list, rows, area.height);
    for (int row = view->list.top; row < list_end(&view->list); row++) {
        pen = list_pen(&view->list, canvas, area, row);
        if (sequence_in_row(app, row) != NULL) {
            put_sequence(&pen, sequence_in_row(app, row), has_chapters(current));
        } else {
            put_tool(&pen, tool_in_row(app, row));
        }
    }
    draw_about(app, view->list.selected, about);
    guide(app, view->list.selected);
}

static const KeyAction actions[] = {
    {{' ', K_ENTER, K_RIGHT}, "open", "Open the sequence, or the tool", choose, WHEN_IDLE},
    {{'c'}, "run sequence", "Run the sequence, up to the first failure", run_sequence, WHEN_IDLE},
    {{'a'}, "run all", "Run every sequence, up to the first failure", run_all, WHEN_IDLE},
    {{K_ESCAPE}, NULL, "Close the board, and choose another", close_board, WHEN_IDLE},
    {.run = NULL},
};

const ViewType view_sequences = {
    .title = "Sequences",
    .about = "The board's sequences, in the order of its manual. Each mark beside one is a step: ✓ pass, ✗ fail, "
             "~ partial, ? inconclusive, ! incomplete, • done (nothing to compare), - skipped, · not run.",
    .size = sizeof(Home),
    .lists_tools = true,
    .keymaps = {{actions, 0}, {list_actions, offsetof(Home, list)}},
    .draw = draw,
};
