/* The course and the random exercises. */
#include "src/board/library.h"
#include "src/run/instruments/kit_file.h"
#include "src/train/progress.h"
#include "src/tui/views/views.h"
#include "src/tui/widgets/dialog.h"
#include "src/tui/widgets/list.h"
#include "src/tui/work.h"

#include <stddef.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { PAGE_WIDTH = 100, ABOUT_ROWS = 6, BOARD_WIDTH = 10, STANDING_WIDTH = 18, SEED_DIGITS = 9 };

/* The rows are the lessons, and then a random exercise on each board. */
typedef struct {
    Lessons lessons;
    Entries boards;
    Progress *progress;
    Problem unreadable; /* Why there is no progress. */
    List list;
    Difficulty difficulty;
    Entries sequences; /* Of the board in row `sequences_row`. */
    int sequences_row;
    size_t sequence; /* 0 for any, or one more than its index. */
    char seed[SEED_DIGITS + 1];
    Kit own_kit; /* The user's instruments; 0 if they are not known, or are all of them. */
    bool uses_all;
} Menu;

static const Lesson *lesson_selected(const Menu *menu) {
    return (size_t)menu->list.selected < menu->lessons.count ? &menu->lessons.items[menu->list.selected] : NULL;
}

static const Entry *board_selected(const Menu *menu) {
    size_t index = (size_t)menu->list.selected - menu->lessons.count;
    return index < menu->boards.count ? &menu->boards.items[index] : NULL;
}

static const Entry *sequence_selected(const Menu *menu) {
    return menu->sequences_row == menu->list.selected && menu->sequence > 0 ? &menu->sequences.items[menu->sequence - 1]
                                                                            : NULL;
}

/* The first lesson that is not solved is selected. A board that is open is offered even if it is not in the library. */
static void open_view(App *app, void *state) {
    Menu *menu = state;
    menu->lessons = lessons_read();
    menu->boards = library_boards();
    menu->progress = progress_read(&menu->unreadable);
    menu->difficulty = DIFFICULTY_MEDIUM;
    menu->sequences_row = -1;
    Kit kit = app->options->training != NULL ? app->options->training->kit : 0;
    if (kit != 0 || kit_recall(&kit, NULL)) {
        menu->own_kit = exercise_kit_suffices(kit) && kit != KIT_WHOLE ? kit : 0;
    }
    while (lesson_selected(menu) != NULL && progress_standing(menu->progress, lesson_selected(menu)->name).solved > 0) {
        menu->list.selected++;
    }
    const Board *board = current_is_open(&app->current) ? app->current.session.board : NULL;
    bool listed = board == NULL;
    for (size_t i = 0; i < menu->boards.count && !listed; i++) {
        listed = strcmp(menu->boards.items[i].path, board->path) == 0;
    }
    if (!listed) {
        *APPEND(menu->boards.items, menu->boards.count) =
            (Entry){mem_string(board->path), mem_string(board->title), mem_string(board->path)};
    }
}

static void release(void *state) {
    Menu *menu = state;
    lessons_free(&menu->lessons);
    entries_free(&menu->boards);
    entries_free(&menu->sequences);
    progress_free(menu->progress);
}

static bool may_close_board(App *app) {
    const CurrentBoard *current = &app->current;
    if (current->exercise != NULL) {
        return exercise_may_close(app);
    }
    return (tally_sequences(current->sequences, current->sequence_count).run == 0 && !current_is_real(current)) ||
           dialog_confirm(app, "Close this board?", "An exercise has a simulated board of its own.");
}

static void start(App *app, void *state) {
    const Menu *menu = state;
    const Lesson *lesson = lesson_selected(menu);
    if (lesson != NULL && lesson->mistake != NULL) {
        dialog_tell(app, "This lesson cannot be read", lesson->mistake);
        return;
    }
    if ((lesson == NULL && board_selected(menu) == NULL) || !may_close_board(app)) {
        return;
    }
    /* Opening a board closes this view. */
    Pool pool = {0};
    SessionSpec spec =
        spec_copy(lesson != NULL ? &lesson->spec : &(SessionSpec){.board = board_selected(menu)->name}, &pool);
    Assignment assignment = {
        .lesson = lesson != NULL ? pool_string(&pool, lesson->path) : NULL,
        .sequence = sequence_selected(menu) != NULL ? pool_string(&pool, sequence_selected(menu)->name) : NULL,
        .difficulty = menu->difficulty,
        .kit = menu->uses_all ? 0 : menu->own_kit,
        .seed = *menu->seed != '\0' ? (uint32_t)strtoul(menu->seed, NULL, 10) : exercise_fresh_seed()};
    Problem problem;
    if (!exercise_open(app, &spec, &assignment, &problem) && !app_is_ending(app)) {
        app_push(app, &view_training);
        if (!app->work.stop) {
            dialog_tell(app, "The exercise cannot be started", problem.text);
        }
    }
    pool_free(&pool);
}

static void next_difficulty(App *app, void *state) {
    Menu *menu = state;
    if (board_selected(menu) == NULL) {
        app_notice(app, "A lesson has its own difficulty.");
        return;
    }
    menu->difficulty = (Difficulty)((menu->difficulty + 1) % DIFFICULTIES);
}

static void switch_instruments(App *app, void *state) {
    Menu *menu = state;
    if (menu->own_kit == 0) {
        app_notice(app, "You have every instrument. `train --probe operator:meter,logic` leaves you fewer.");
    }
    menu->uses_all = !menu->uses_all;
}

static void step_sequence(App *app, Menu *menu, bool on) {
    if (board_selected(menu) == NULL) {
        app_notice(app, "A lesson has its own sequence.");
        return;
    }
    if (menu->sequences_row != menu->list.selected) {
        Problem problem;
        Board *board = library_board(board_selected(menu)->path, &problem);
        if (board == NULL) {
            dialog_tell(app, "The board cannot be opened", problem.text);
            return;
        }
        entries_free(&menu->sequences);
        menu->sequences = library_sequences(board);
        menu->sequences_row = menu->list.selected;
        menu->sequence = 0;
        board_free(board);
    }
    menu->sequence = (menu->sequence + (on ? 1 : menu->sequences.count)) % (menu->sequences.count + 1);
}

static void next_sequence(App *app, void *menu) {
    step_sequence(app, menu, true);
}

static void previous_sequence(App *app, void *menu) {
    step_sequence(app, menu, false);
}

static bool type(App *app, void *state, Key key) {
    (void)app;
    char *seed = ((Menu *)state)->seed;
    size_t length = strlen(seed);
    if (key >= '0' && key <= '9' && length < SEED_DIGITS) {
        seed[length] = (char)key;
    } else if (key == K_BACKSPACE && length > 0) {
        seed[length - 1] = '\0';
    }
    return (key >= '0' && key <= '9') || key == K_BACKSPACE;
}

static void draw_about(App *app, const Menu *menu, Rect area) {
    const Lesson *lesson = lesson_selected(menu);
    Pen pen = canvas_rule(&app->canvas, &area, "Seed");
    pen_printf(&pen, STYLE_BOLD, "%s ", *menu->seed != '\0' ? menu->seed : "new each time; type digits to fix it");
    Prose prose = {0};
    prose_add(&prose, STYLE_WARN, "%s", menu->progress == NULL ? menu->unreadable.text : "");
    if (menu->own_kit != 0) {
        char *spec = kit_spec(menu->own_kit);
        prose_add(&prose, STYLE_PLAIN, "Instruments (b): %s%s",
                  menu->uses_all ? "all" : "your own: ", menu->uses_all ? "" : strchr(spec, ':') + 1);
        free(spec);
    }
    if (lesson != NULL) {
        const char *text = lesson->mistake != NULL ? lesson->mistake : lesson->teaching;
        prose_add(&prose, STYLE_PLAIN, "%.*s", (int)strcspn(text, "\n"), text);
    } else if (board_selected(menu) != NULL) {
        prose_add(&prose, STYLE_PLAIN, "%s", board_selected(menu)->title);
        prose_add(&prose, STYLE_PLAIN, "Difficulty (d):  %s: %s", difficulty_name(menu->difficulty),
                  difficulty_help(menu->difficulty));
        prose_add(&prose, STYLE_PLAIN, "Sequence (← →):  %s",
                  sequence_selected(menu) != NULL ? sequence_selected(menu)->title : "any");
    }
    prose_draw_fitted(&prose, &app->canvas, area, "…");
    prose_free(&prose);
}

static void draw(App *app, void *state, Rect area) {
    Menu *menu = state;
    area = rect_centre(area, PAGE_WIDTH, area.height);
    int rows = (int)(menu->lessons.count + menu->boards.count);
    Rect about = rect_take_bottom(&area, int_max(ABOUT_ROWS, area.height - rows - 2));
    Pen pen = canvas_rule(&app->canvas, &area, "The course, and random exercises");
    Standing random = progress_standing(menu->progress, NULL);
    pen_printf(&pen, STYLE_DIM, random.tried > 0 ? "(%s) " : "%s", random.words);
    list_fit(&menu->list, rows, area.height);
    for (int row = menu->list.top; row < list_end(&menu->list); row++) {
        pen = list_pen(&menu->list, &app->canvas, area, row);
        if ((size_t)row >= menu->lessons.count) {
            pen_printf(&pen, STYLE_PLAIN, "    A random exercise on %s",
                       menu->boards.items[(size_t)row - menu->lessons.count].name);
            continue;
        }
        const Lesson *lesson = &menu->lessons.items[row];
        Standing standing = progress_standing(menu->progress, lesson->name);
        pen_printf(&pen, STYLE_DIM, "%2d  ", row + 1);
        pen_field(&pen, STYLE_PLAIN, pen.end - pen.x - BOARD_WIDTH - STANDING_WIDTH, lesson->title);
        pen_field(&pen, STYLE_DIM, BOARD_WIDTH, lesson->spec.board != NULL ? lesson->spec.board : "");
        pen_put(&pen, standing.solved > 0 ? STYLE_GOOD : STYLE_WARN,
                lesson->mistake != NULL ? "cannot be read" : standing.words);
    }
    draw_about(app, menu, about);
    app_guide(app, STYLE_BOLD, "Space starts this %s.", lesson_selected(menu) != NULL ? "lesson" : "exercise");
}

static const KeyAction actions[] = {
    {{' ', K_ENTER}, "start", "Start the lesson or the exercise", start, WHEN_IDLE},
    {{'d'}, "difficulty", "Change a random exercise's difficulty", next_difficulty, WHEN_IDLE},
    {{'b'}, NULL, "Use only your own bench's instruments, or all of them", switch_instruments, WHEN_IDLE},
    {{K_RIGHT, 'c'}, "sequence", "Take a random exercise from the next sequence", next_sequence, WHEN_IDLE},
    {{K_LEFT}, NULL, "...or from the one before", previous_sequence, WHEN_IDLE},
    {.run = NULL},
};

const ViewType view_training = {
    .title = "Training",
    .about = "Learn fault finding on a simulated board with a hidden fault: a course of lessons, and endless random "
             "exercises. Type a seed, and everyone who types the same gets the same exercise.",
    .size = sizeof(Menu),
    .keymaps = {{actions, 0}, {list_actions, offsetof(Menu, list)}},
    .type = type,
    .open = open_view,
    .release = release,
    .draw = draw,
};
