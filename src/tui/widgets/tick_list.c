#include "src/tui/widgets/tick_list.h"

#include "src/tui/widgets/list.h"

#include <stddef.h>

enum { BOX_WIDTH = 76, ROWS_LEAST = 6, NAME_WIDTH_MAX = 24 };

/* The row after the last item finishes. */
typedef struct {
    TickList ticks;
    List list;
    TicksEnding ending;
} State;

static size_t count_ticked(const TickList *ticks) {
    size_t count = 0;
    for (size_t i = 0; i < ticks->count; i++) {
        count += ticks->items[i].ticked;
    }
    return count;
}

static void select_unticked(State *state, size_t from) {
    const TickList *ticks = &state->ticks;
    state->list.selected = (int)ticks->count;
    for (size_t i = ticks->count; i-- > 0;) {
        const size_t row = (from + i) % ticks->count;
        state->list.selected = ticks->items[row].ticked ? state->list.selected : (int)row;
    }
}

static void end(App *app, State *state, TicksEnding ending) {
    state->ending = ending;
    app_leave(app, state);
}

static void tell(App *app, const State *state) {
    if (state->ticks.on_tick != NULL) {
        state->ticks.on_tick(app, &state->ticks, state->ticks.context);
    }
}

static void finish(App *app, void *own) {
    State *state = own;
    if (!state->ticks.all_needed || count_ticked(&state->ticks) == state->ticks.count) {
        end(app, state, TICKS_DONE);
    } else {
        select_unticked(state, 0);
        app_notice(app, "This one is not ticked yet.");
    }
}

static void tick(App *app, void *own) {
    State *state = own;
    const size_t row = (size_t)state->list.selected;
    if (row == state->ticks.count) {
        finish(app, state);
        return;
    }
    state->ticks.items[row].ticked = !state->ticks.items[row].ticked;
    if (state->ticks.all_needed) {
        select_unticked(state, row);
    }
    tell(app, state);
}

static void tick_all(App *app, void *own) {
    State *state = own;
    for (size_t i = 0; i < state->ticks.count; i++) {
        state->ticks.items[i].ticked = true;
    }
    select_unticked(state, 0);
    tell(app, state);
}

static void skip(App *app, void *state) {
    end(app, state, TICKS_SKIPPED);
}

static void take_back(App *app, void *state) {
    if (answers_may_go_back(app->current.session.answers)) {
        end(app, state, TICKS_TAKE_BACK);
    } else {
        app_notice(app, "There is no answer to take back.");
    }
}

static void escape(App *app, void *state) {
    end(app, state, TICKS_ESCAPED);
}

static void guide(App *app, const State *state) {
    const TickList *ticks = &state->ticks;
    const Tick *item = (size_t)state->list.selected < ticks->count ? &ticks->items[state->list.selected] : NULL;
    if (item == NULL) {
        app_guide(app, STYLE_BOLD, "%sSpace goes on.", ticks->all_needed ? "" : "Up picks a line to change. ");
    } else if (ticks->all_needed && !item->ticked) {
        app_guide(app, STYLE_BOLD, "Press Space when %s is in.", item->name);
    } else {
        app_guide(app, STYLE_BOLD, "Space %s %s.%s", item->ticked ? "unticks" : "ticks", item->name,
                  ticks->all_needed ? "" : " Enter goes on.");
    }
}

static void draw(App *app, void *own, Rect area) {
    State *state = own;
    const TickList *ticks = &state->ticks;
    const Canvas *canvas = &app->canvas;
    const int rows = (int)ticks->count + 1;
    Prose prose = {0};
    prose_add(&prose, STYLE_PLAIN, "%s", ticks->text);
    const int text_rows =
        int_min(prose_height(&prose, canvas, BOX_WIDTH - 4), area.height - 3 - int_min(rows, ROWS_LEAST));
    canvas_fade(area);
    const Rect frame = rect_centre(area, BOX_WIDTH, text_rows + rows + 3);
    for (int row = 0; row < frame.height; row++) {
        Pen pen = pen_at(canvas, area, frame.y - area.y + row);
        pen_repeat(&pen, STYLE_PLAIN, " ", area.width);
    }
    Problem title;
    problem_set(&title, ticks->all_needed ? "%s: %zu of %zu ticked" : "%s", ticks->title, count_ticked(ticks),
                ticks->count);
    Rect inside = rect_inset(canvas_box(canvas, frame, title.text), 1, 0);
    prose_draw_fitted(&prose, canvas, rect_take_top(&inside, text_rows), "…");
    prose_free(&prose);
    rect_take_top(&inside, 1);
    int name_width = 0;
    int kind_width = 0;
    for (size_t i = 0; i < ticks->count; i++) {
        name_width = int_clamp(canvas_width(canvas, ticks->items[i].name), name_width, NAME_WIDTH_MAX);
        kind_width = int_max(canvas_width(canvas, ticks->items[i].kind), kind_width);
    }
    list_fit(&state->list, rows, inside.height);
    for (int row = state->list.top; row < list_end(&state->list); row++) {
        Pen pen = list_pen(&state->list, canvas, inside, row);
        if (row + 1 == rows) {
            pen_put(&pen, STYLE_ACCENT, ticks->all_needed ? "They are all in" : "That is all");
            continue;
        }
        const Tick *item = &ticks->items[row];
        pen_put(&pen, item->ticked ? STYLE_GOOD : STYLE_PLAIN, item->ticked ? "[✓] " : "[ ] ");
        pen_field(&pen, STYLE_BOLD, name_width + 2, item->name);
        pen_field(&pen, STYLE_PLAIN, kind_width + 2, item->kind);
        pen_put(&pen, STYLE_DIM, item->note);
    }
    guide(app, state);
}

static const KeyAction choice_actions[] = {
    {{' '}, "tick", "Tick the line, or untick it", tick, WHEN_IDLE},
    {{K_ENTER}, "go on", "Go on with what is ticked", finish, WHEN_IDLE},
    {{K_ESCAPE}, "not now", "Leave things as they are", escape, WHEN_IDLE},
    {.run = NULL},
};

static const KeyAction chore_actions[] = {
    {{' ', K_ENTER}, "tick", "Tick the line, or untick it; on the last, go on", tick, WHEN_IDLE},
    {{'a'}, "all", "Tick them all", tick_all, WHEN_IDLE},
    {{'s'}, "skip", "They are not fitted; what depends on them is not tested", skip, WHEN_IDLE},
    {{'u'}, "undo", "Take back the last answer", take_back, WHEN_IDLE},
    {{K_ESCAPE}, "stop", "Stop; the ticks are kept", escape, WHEN_IDLE},
    {.run = NULL},
};

#define TICK_LIST .title = "Tick-list", .size = sizeof(State), .overlay = true, .draw = draw
static const ViewType view_choice = {TICK_LIST,
                                     .keymaps = {{choice_actions, 0}, {list_actions, offsetof(State, list)}}};
static const ViewType view_chores = {TICK_LIST, .keymaps = {{chore_actions, 0}, {list_actions, offsetof(State, list)}}};

TicksEnding tick_list_ask(App *app, const TickList *ticks) {
    app_drop_keys(app);
    State *state = app_push(app, ticks->all_needed ? &view_chores : &view_choice);
    *state = (State){.ticks = *ticks, .list.selected = (int)ticks->count, .ending = TICKS_ESCAPED};
    if (ticks->all_needed) {
        select_unticked(state, 0);
    }
    app_wait_for(app, state);
    return state->ending;
}
