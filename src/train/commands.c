/* What the trainee types. */
#include "emu/circuit/catalog.h"
#include "src/board/names.h"
#include "src/text/text.h"
#include "src/text/units.h"
#include "src/train/state.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum { WORDS_MAX = 24, USAGE_WIDTH = 22 };

/* The words after the command's own. A command that fails has said why in `problem`. */
typedef struct {
    const char *words[WORDS_MAX];
    size_t count;
    Problem problem;
} Order;

typedef struct {
    Keyword keyword;
    size_t least, most;
    bool (*obey)(Exercise *exercise, Order *order);
} Form;

static bool on_board(const Exercise *exercise, uint32_t part, Order *order) {
    const Part *found = &exercise->circuit->parts[part];
    return !found->external ||
           problem_set(&order->problem, "%s is not on the board, and is known to be good", found->ref);
}

static bool find_part(const Exercise *exercise, Order *order, uint32_t *part) {
    return name_part(exercise->circuit, order->words[0], part, &order->problem) && on_board(exercise, *part, order);
}

/* Nothing is measured unless every point is known. */
static bool measure_each(Exercise *exercise, Order *order, const char *quantity, bool draw) {
    Point points[WORDS_MAX];
    for (size_t i = 0; i < order->count; i++) {
        if (!name_point(exercise->circuit, order->words[i], &points[i], &order->problem)) {
            return false;
        }
    }
    for (size_t i = 0; i < order->count; i++) {
        char *text = mem_printf("measure %s %s", circuit_point_label(exercise->circuit, points[i]), quantity);
        play_statement(exercise, text, draw);
        free(text);
    }
    return true;
}

static bool probe(Exercise *exercise, Order *order) {
    /* Held for long enough to catch a slow pulse. */
    return measure_each(exercise, order, phrase_format("level within %gs", time_to_seconds(HOLD_TIME)).text, false);
}

static bool counter(Exercise *exercise, Order *order) {
    return measure_each(exercise, order, "frequency", false);
}

static bool scope(Exercise *exercise, Order *order) {
    if (!kit_has(exercise, KIT_SCOPE)) {
        return problem_set(&order->problem, "That needs a scope, and you have %s.",
                           phrase_of_kit(exercise, false).text);
    }
    return measure_each(exercise, order, "period", true);
}

static bool watch(Exercise *exercise, Order *order) {
    for (size_t i = 0; i < order->count; i++) {
        Point point = NONE;
        if (!name_point(exercise->circuit, order->words[i], &point, &order->problem) ||
            !play_watch(exercise, point, &order->problem)) {
            return false;
        }
    }
    return true;
}

static bool find_joint(const Exercise *exercise, Order *order, const char *form, Point *point) {
    if (!strchr(order->words[0], '.')) {
        return problem_set(&order->problem, "a joint is at one pin: %s", form);
    }
    if (!name_point(exercise->circuit, order->words[0], point, &order->problem)) {
        return false;
    }
    if (point_is_net(*point)) {
        return problem_set(&order->problem, "%s is a net, and a joint is at one pin: %s", order->words[0], form);
    }
    return on_board(exercise, exercise->circuit->pins[*point].part, order);
}

static bool meter(Exercise *exercise, Order *order) {
    Point second = NONE;
    if (order->count == 1) {
        return measure_each(exercise, order, "voltage", false);
    }
    if (strcasecmp(order->words[1], "pad") == 0 && circuit_find_point(exercise->circuit, "pad") == NONE) {
        return find_joint(exercise, order, "meter REF.PIN pad", &second) &&
               play_joint(exercise, second, &order->problem);
    }
    if (!name_point(exercise->circuit, order->words[--order->count], &second, &order->problem)) {
        return false;
    }
    char *quantity = mem_printf("resistance %s", circuit_point_label(exercise->circuit, second));
    const bool known = measure_each(exercise, order, quantity, false);
    free(quantity);
    return known;
}

static bool look(Exercise *exercise, Order *order) {
    const uint32_t part = circuit_find_part(exercise->circuit, order->words[0]);
    Point point = NONE;
    if (part != NONE) {
        tell_of_part(exercise, part);
    } else if (name_point(exercise->circuit, order->words[0], &point, &order->problem)) {
        tell_of_point(exercise, point);
    }
    return part != NONE || point != NONE;
}

/* Nothing is moved unless every part is known. */
static bool move_part(Exercise *exercise, Order *order, const char *statement) {
    Problem text = {0};
    problem_set(&text, "%s", statement);
    for (size_t i = 0; i < order->count; i++) {
        uint32_t part = NONE;
        if (!name_part(exercise->circuit, order->words[i], &part, &order->problem) ||
            !on_board(exercise, part, order)) {
            return false;
        }
        problem_set(&text, "%s %s", text.text, exercise->circuit->parts[part].ref);
    }
    play_statement(exercise, text.text, false);
    return true;
}

static bool pull(Exercise *exercise, Order *order) {
    return move_part(exercise, order, "remove");
}

static bool refit(Exercise *exercise, Order *order) {
    return move_part(exercise, order, "fit");
}

static bool press(Exercise *exercise, Order *order) {
    uint32_t part = NONE;
    if (!find_part(exercise, order, &part)) {
        return false;
    }
    repair_press(exercise, part);
    return true;
}

static bool replace(Exercise *exercise, Order *order) {
    uint32_t part = NONE;
    if (!find_part(exercise, order, &part)) {
        return false;
    }
    if (exercise->circuit->parts[part].type->kind == PART_CONNECTOR) {
        return problem_set(&order->problem, "a connector is mended pin by pin: mend %s.PIN", order->words[0]);
    }
    const Session *session = exercise->session;
    if (!setup_is_fitted(runner_setup(session->runner), exercise->circuit, part) &&
        setup_is_fitted(&session->setup, exercise->circuit, part)) {
        refit(exercise, order);
    }
    repair_make(exercise, TRAINEE_REPLACE, part);
    return true;
}

static bool mend(Exercise *exercise, Order *order) {
    Point point = NONE;
    if (!find_joint(exercise, order, "mend REF.PIN", &point)) {
        return false;
    }
    repair_make(exercise, TRAINEE_MEND, point);
    return true;
}

static bool clear(Exercise *exercise, Order *order) {
    Point point = NONE;
    if (!name_point(exercise->circuit, order->words[0], &point, &order->problem)) {
        return false;
    }
    repair_make(exercise, TRAINEE_CLEAR, point);
    return true;
}

static bool turn(Exercise *exercise, Order *order) {
    uint32_t part = NONE;
    if (!find_part(exercise, order, &part)) {
        return false;
    }
    const PartKind kind = exercise->circuit->parts[part].type->kind;
    if (part_kind_is_chip(kind) && strcasecmp(order->words[1], "round") == 0) {
        repair_make(exercise, TRAINEE_REVERSE, part);
        return true;
    }
    if (kind != PART_TRIMPOT && kind != PART_TRIMMER) {
        return problem_set(&order->problem, "%s is not a trimpot", order->words[0]);
    }
    const char sign = order->words[1][0];
    char amount[64];
    double by = 0;
    snprintf(amount, sizeof amount, "%s%s", order->words[1] + 1, order->count > 2 ? order->words[2] : "");
    if ((sign != '+' && sign != '-') || !units_parse_percent(amount, &by, NULL)) {
        return problem_set(&order->problem, "say which way and how far: turn %s +5%%, or -5%%", order->words[0]);
    }
    repair_turn(exercise, part, sign == '-' ? -by : by);
    return true;
}

static bool run(Exercise *exercise, Order *order) {
    const bool all = order->count && strcasecmp(order->words[0], "all") == 0;
    const bool named = order->count && !all;
    const Sequence *only = named ? exercise_sequence(exercise, order->words[0], &order->problem) : NULL;
    RunEnd end = RUN_PASSED;
    for (size_t i = 0; i < exercise->sequences.count && end == RUN_PASSED; i++) {
        const Sequence *sequence = exercise->sequences.items[i];
        if (named ? sequence == only : all || exercise_runs(exercise, sequence)) {
            end = play_sequence(exercise, sequence, exercise, 1);
        }
    }
    return !named || only;
}

static bool sequences(Exercise *exercise, Order *order) {
    (void)order;
    for (size_t i = 0; i < exercise->sequences.count; i++) {
        say(exercise, TONE_PLAIN, "", "%-*s %s", USAGE_WIDTH, exercise->sequences.items[i]->name,
            exercise->sequences.items[i]->title);
    }
    return true;
}

static bool symptom(Exercise *exercise, Order *order) {
    if (!exercise->use) {
        return problem_set(&order->problem, "this board has no everyday use to try; `run` its checks");
    }
    if (play_use(exercise, 1) == RUN_PASSED) {
        say(exercise, TONE_GOOD, "", "In everyday use the board seems to work.");
    }
    if (stop_latest(exercise)) {
        say(exercise, TONE_PLAIN, "", "The board is now as its owner left it. `run %s` brings back the failed check.",
            stop_latest(exercise)->sequence->name);
    }
    return true;
}

static bool lesson(Exercise *exercise, Order *order) {
    if (!exercise->assignment.lesson) {
        return problem_set(&order->problem, "this is a random exercise, with no lesson");
    }
    say_paragraphs(exercise, exercise->lesson.teaching);
    return true;
}

static bool hint(Exercise *exercise, Order *order) {
    (void)order;
    hint_give(exercise);
    return true;
}

static bool prove(Exercise *exercise, Order *order) {
    (void)order;
    repair_prove(exercise);
    return true;
}

static bool give_up(Exercise *exercise, Order *order) {
    if (strcasecmp(order->words[0], "up") != 0) {
        return problem_set(&order->problem, "the form is: give up");
    }
    if (exercise->ending != ENDING_NONE) {
        return problem_set(&order->problem, "the exercise is over");
    }
    exercise->ending = ENDING_GAVE_UP;
    exercise->unsaved = true;
    return true;
}

static bool debrief(Exercise *exercise, Order *order) {
    if (exercise->ending == ENDING_NONE) {
        return problem_set(&order->problem, "the debrief comes after `prove` has passed, or after `give up`");
    }
    exercise_debrief(exercise);
    return true;
}

static bool quit(Exercise *exercise, Order *order) {
    (void)order;
    exercise->ending = exercise->ending == ENDING_NONE ? ENDING_LEFT : exercise->ending;
    return true;
}

static bool help(Exercise *exercise, Order *order) {
    (void)order;
    for (size_t i = 0; exercise_keyword(i); i++) {
        char usage[64];
        snprintf(usage, sizeof usage, "%-*s", USAGE_WIDTH, exercise_keyword(i)->usage);
        say(exercise, TONE_PLAIN, usage, "%s", exercise_keyword(i)->help);
    }
    say(exercise, TONE_PLAIN, "",
        "A point is REF.PIN or a net's name. Statements of the sequences work too, such as `drive POINT 0`, `loop read "
        "$ADDR`, `measure POINT width low` and `restart`. Each reading of your own is a probing; the sequences, "
        "`look` and `symptom` are free.");
    return true;
}

static const Form forms[] = {
    {{"symptom", "symptom", "tries the board as its owner would"}, 0, 0, symptom},
    {{"sequences", "sequences", "lists the board's tests"}, 0, 0, sequences},
    {{"run", "run [SEQUENCE|all]", "runs the tests, or one, up to the first failure"}, 0, 1, run},
    {{"look", "look REF|POINT", "a part's pins, or the circuit round a point"}, 1, 1, look},
    {{"probe", "probe POINT...", "the logic probe: 0, 1, z (floating) or pulsing"}, 1, WORDS_MAX, probe},
    {{"meter", "meter POINT [POINT]", "mean volts; or ohms to another point, or to `pad`"}, 1, 2, meter},
    {{"counter", "counter POINT...", "the frequency"}, 1, WORDS_MAX, counter},
    {{"scope", "scope POINT", "the waveform, and its period"}, 1, 1, scope},
    {{"watch", "watch POINT...", "the scope, while the failed check is made again"}, 1, WORDS_MAX, watch},
    {{"press", "press REF", "holds a part, and so a fault that comes and goes"}, 1, 1, press},
    {{"pull", "pull REF...", "takes parts out, until `refit` or a sequence"}, 1, WORDS_MAX, pull},
    {{"refit", "refit REF...", "puts them back"}, 1, WORDS_MAX, refit},
    {{"replace", "replace REF", "fits a new part"}, 1, 1, replace},
    {{"mend", "mend REF.PIN", "solders a joint afresh"}, 1, 1, mend},
    {{"clear", "clear POINT", "mends a short, a cut, crossed wires or a supply"}, 1, 1, clear},
    {{"turn", "turn REF +5%|-5%|round", "turns a trimpot, or a chip that is in backwards"}, 2, 3, turn},
    {{"prove", "prove", "runs the checks; if they pass, you have finished"}, 0, 0, prove},
    {{"hint", "hint", "the next of four, each plainer and dearer"}, 0, 0, hint},
    {{"lesson", "lesson", "the teaching text again"}, 0, 0, lesson},
    {{"give", "give up", "ends it, and shows the answer"}, 1, 1, give_up},
    {{"debrief", "debrief", "after the end, the debrief again"}, 0, 0, debrief},
    {{"quit", "quit", "leaves, and keeps the answer hidden"}, 0, 0, quit},
    {{"help", "help", "this list"}, 0, WORDS_MAX, help},
};

const Keyword *exercise_keyword(size_t index) {
    return index < COUNT(forms) ? &forms[index].keyword : NULL;
}

bool exercise_takes_points(const Keyword *keyword) {
    return words_find("look probe meter counter scope watch mend clear", keyword->word) != NONE;
}

static bool is_statement(const char *word, Suggestion *suggestion) {
    for (size_t i = 0; sequence_statement(i); i++) {
        suggest_offer(suggestion, sequence_statement(i)->word);
        if (strcasecmp(word, sequence_statement(i)->word) == 0) {
            return true;
        }
    }
    return false;
}

static bool dispatch(Exercise *exercise, const char *line, const char *word, Order *order) {
    word = strcasecmp(word, "chapters") == 0 ? "sequences" : word; /* A released name. */
    Suggestion suggestion = suggest_start(word);
    /* With a level after it, `pull` is the statement that puts a resistor on a point. */
    const bool pulls_level = strcasecmp(word, "pull") == 0 && order->count > 1 &&
                             circuit_find_part(exercise->circuit, order->words[0]) == NONE;
    for (const Form *form = forms; form < forms + COUNT(forms) && !pulls_level; form++) {
        suggest_offer(&suggestion, form->keyword.word);
        if (strcasecmp(word, form->keyword.word) == 0) {
            return order->count >= form->least && order->count <= form->most
                       ? form->obey(exercise, order)
                       : problem_set(&order->problem, "the form is: %s", form->keyword.usage);
        }
    }
    if (is_statement(word, &suggestion)) {
        play_statement(exercise, line, false);
        return true;
    }
    if (!order->count && circuit_find_point(exercise->circuit, word) != NONE) {
        order->words[order->count++] = word;
        return probe(exercise, order);
    }
    if (strcmp(word, "?") == 0) {
        return help(exercise, order);
    }
    problem_set(&order->problem, "there is no command \"%.60s\" (`help` lists them)", word);
    return suggest_finish(&suggestion, &order->problem);
}

void exercise_command(Exercise *exercise, const char *line) {
    static const char spaces[] = " \t\r\n";
    char *copy = mem_string(line);
    char *rest = NULL;
    const char *word = strtok_r(copy, spaces, &rest);
    Order order = {0};
    if (word && *word != '#') {
        for (const char *next = NULL; (next = strtok_r(NULL, spaces, &rest)) != NULL && *next != '#'; order.count++) {
            order.words[order.count % WORDS_MAX] = next; /* Only a statement may have more, and it needs none. */
        }
        play_forget(exercise);
        say_gap(exercise);
        say(exercise, TONE_TYPED, ">", "%.*s", (int)strcspn(line, "\r\n"), line);
        if (!dispatch(exercise, line, word, &order)) {
            say(exercise, TONE_WARN, "", "%s", order.problem.text);
        }
    }
    free(copy);
}
