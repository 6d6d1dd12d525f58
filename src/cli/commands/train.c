#include "src/cli/command.h"
#include "src/report/report.h"
#include "src/text/text.h"
#include "src/text/units.h"
#include "src/train/progress.h"
#include "src/tui/tui.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

enum { PAGE_WIDTH = 79, TYPED_MAX = 4096 };

static const Flag flags_train[] = {
    {"--seed", "N", "gives the same exercise every time, on any machine"},
    {"--lesson", "LESSON", "a lesson of the course, by number, name or path"},
    {"--sequence", "SEQUENCE", "hides a fault in the circuit that this sequence tests"},
    {"--chapter", "SEQUENCE", "the same as --sequence"},
    {"--difficulty", "LEVEL", "easy, medium (the default), hard or real"},
    {"--set", "OPTION=VALUE", "moves a strap or a switch"},
    {"--probe", "operator:LIST", "leaves you only these instruments, such as operator:meter,logic"},
    {"--list", NULL, "the course, and your progress"},
    {"--check", NULL, "shows that the lessons' faults are detected and can be repaired"},
    {"--plain", NULL, "the line-by-line dialogue, even on a terminal"},
    {"--ascii", NULL, "draws the TUI with plain ASCII"},
    {0}};

/* Lines are broken only for a person: a script gets each paragraph whole. */
static void print_remark(const Remark *remark) {
    const int indent = *remark->label ? (int)strlen(remark->label) + 1 : 0;
    const size_t room = isatty(STDOUT_FILENO) && remark->tone != TONE_DRAWING && remark->tone != TONE_WAVE
                            ? (size_t)(PAGE_WIDTH - indent)
                            : SIZE_MAX;
    const char *label = remark->label;
    const char *text = remark->text;
    do {
        size_t length = strlen(text);
        for (size_t space = room; length > room && space > 0; space--) {
            length = text[space] == ' ' ? space : length;
        }
        report_printf(stdout, "%-*s%s%.*s\n", indent, label, remark->tone == TONE_HEADING ? "== " : "", (int)length,
                      text);
        text += length + strspn(text + length, " ");
        label = "";
    } while (*text);
}

static void print_news(const Exercise *exercise, size_t *printed) {
    command_progress(NULL, NULL, 0, 0);
    for (const Remark *remark = NULL; (remark = exercise_remark(exercise, *printed)) != NULL; ++*printed) {
        const Remark *next = exercise_remark(exercise, *printed + 1);
        if (!isatty(STDIN_FILENO) || (remark->tone != TONE_TYPED && !(next && next->tone == TONE_TYPED))) {
            print_remark(remark);
        }
    }
    fflush(stdout);
}

/* One line, however the script was saved; NULL at the end of the input. free() it. */
static char *read_line(void) {
    uint8_t bytes[TYPED_MAX];
    size_t length = 0;
    int c = getchar();
    for (; c != EOF && c != '\n' && c != '\r'; c = getchar()) {
        if (c != '\0' && length < sizeof bytes) { /* Without its NULs, UTF-16 of plain commands is ASCII. */
            bytes[length++] = (uint8_t)c;
        }
    }
    if (c == EOF && !length) {
        return NULL;
    }
    const size_t mark = length >= 2 && bytes[0] + bytes[1] == 0xFF + 0xFE ? 2 : 0;
    char *line = length < sizeof bytes ? text_decode("input", bytes + mark, length - mark, NULL) : NULL;
    if (!line) {
        fputs("A line of the input is too long, or is not text, and was passed over.\n", stderr);
    }
    return line ? line : mem_string("");
}

static ExitStatus converse(Exercise *exercise, const Person *person) {
    size_t printed = 0;
    print_news(exercise, &printed);
    while (exercise_ending(exercise) == ENDING_NONE && person_poll(person)) {
        fputs(isatty(STDIN_FILENO) ? "\n> " : "", stdout);
        fflush(stdout);
        char *line = read_line();
        if (!line) {
            break;
        }
        exercise_command(exercise, line);
        free(line);
        print_news(exercise, &printed);
    }
    exercise_debrief(exercise);
    print_news(exercise, &printed);
    const ExitStatus status = (ExitStatus)exercise_status(exercise);
    fputs(status == STATUS_INCOMPLETE ? "\nLeft unfinished. The fault is still hidden.\n" : "", stdout);
    return status;
}

/* Plays the exercise as a dialogue; or, with `audit`, by itself. */
static ExitStatus play(const SessionSpec *spec, const Assignment *assignment, bool audit) {
    const Person silent = {.poll = command_person()->poll};
    const RunnerConfig callbacks = {.person = &silent};
    Session session;
    Problem problem;
    if (!session_open(&session, spec, &callbacks, NULL, &problem)) {
        problem_prefix(&problem, assignment->lesson ? "%s: " : "%s", assignment->lesson ? assignment->lesson : "");
        return status_with_problem(STATUS_USAGE, &problem);
    }
    Exercise *exercise = exercise_start(&session, spec, assignment, &callbacks, command_progress, &problem);
    ExitStatus status = STATUS_PASSED;
    if (!exercise) {
        status = status_with_problem(person_poll(&silent) ? STATUS_USAGE : STATUS_INCOMPLETE, &problem);
    } else if (!audit) {
        status = converse(exercise, &silent);
    } else if (!exercise_audit(exercise, &problem)) {
        problem_prefix(&problem, "%s, seed %u: ", exercise_title(exercise), assignment->seed);
        status = status_with_problem(STATUS_FAILED, &problem);
    }
    exercise_free(exercise);
    session_close(&session);
    return status;
}

static bool is_for(const Lesson *lesson, const char *board) {
    return !board || !lesson->spec.board || strcasecmp(lesson->spec.board, board) == 0;
}

static ExitStatus check_lesson(const Lesson *lesson) {
    Problem problem;
    if (lesson->mistake) {
        problem_set(&problem, "%s", lesson->mistake);
        return status_with_problem(STATUS_USAGE, &problem);
    }
    size_t variants = 1;
    for (size_t i = 0; i < lesson->fault_count; i++) {
        variants *= lesson->faults[i].choices.count;
    }
    ExitStatus status = STATUS_PASSED;
    for (uint32_t seed = 0; seed < variants && status == STATUS_PASSED; seed++) {
        status = play(&lesson->spec, &(Assignment){.lesson = lesson->path, .seed = seed}, true);
    }
    if (status == STATUS_PASSED) {
        report_printf(stdout, "%s: %zu exercise%s detected and repaired\n", lesson->name, variants,
                      variants == 1 ? "" : "s");
    }
    return status;
}

static ExitStatus check_course(const Lessons *lessons, const char *board) {
    ExitStatus worst = STATUS_PASSED;
    for (size_t i = 0; i < lessons->count && worst != STATUS_INCOMPLETE; i++) {
        const ExitStatus status = is_for(&lessons->items[i], board) ? check_lesson(&lessons->items[i]) : STATUS_PASSED;
        worst = status_worse(status, worst);
    }
    return worst;
}

static ExitStatus list_course(const Lessons *lessons, const char *board) {
    Problem problem;
    Progress *progress = progress_read(&problem);
    for (size_t i = 0; i < lessons->count; i++) {
        const Lesson *lesson = &lessons->items[i];
        if (is_for(lesson, board)) {
            report_printf(stdout, "%2zu  %-40s %-9s %s\n", i + 1, lesson->title,
                          lesson->spec.board ? lesson->spec.board : "",
                          lesson->mistake ? lesson->mistake : progress_standing(progress, lesson->name).words);
        }
    }
    const Standing random = progress_standing(progress, NULL);
    printf(
        "\nRandom exercises: %s.\n`boardwalk train --lesson N` starts a lesson, and `boardwalk train BOARD` a random "
        "exercise.\n",
        random.tried ? random.words : "none yet");
    const ExitStatus status = progress ? STATUS_PASSED : status_with_problem(STATUS_USAGE, &problem);
    progress_free(progress);
    return status;
}

static bool read_kit(const Strings *probes, Kit *kit, Problem *problem) {
    static const char listed[] = "operator:";
    for (size_t i = 0; i < probes->count; i++) {
        const char *spec = probes->items[i];
        *kit = KIT_WHOLE;
        if (strcasecmp(spec, "operator") == 0) {
            continue;
        }
        if (strncasecmp(spec, listed, strlen(listed)) != 0) {
            problem_set(problem, "an exercise has a simulated board, and takes only a list of instruments");
        } else if (kit_parse(spec + strlen(listed), kit, problem) &&
                   (exercise_kit_suffices(*kit) ||
                    problem_set(problem, "a fault cannot be found with no meter, logic probe or scope"))) {
            continue;
        }
        return problem_set(problem, "--probe %.80s: %s; try operator:meter,logic", spec, problem->text);
    }
    return true;
}

static bool read_assignment(const Arguments *arguments, Assignment *assignment, Problem *problem) {
    const char *seed = arguments_value(arguments, "--seed");
    const char *sequence = arguments_value(arguments, "--sequence");
    const char *difficulty = arguments_value(arguments, "--difficulty");
    *assignment = (Assignment){.sequence = sequence ? sequence : arguments_value(arguments, "--chapter"),
                               .difficulty = difficulty ? DIFFICULTY_EASY : DIFFICULTY_MEDIUM,
                               .seed = exercise_fresh_seed()};
    if (!read_kit(&arguments->spec.probes, &assignment->kit, problem)) {
        return false;
    }
    if (seed && !units_parse_integer(seed, &assignment->seed, problem)) {
        return problem_prefix(problem, "--seed: ");
    }
    while (difficulty && strcasecmp(difficulty, difficulty_name(assignment->difficulty)) != 0) {
        if (++assignment->difficulty == DIFFICULTIES) {
            return problem_set(problem, "--difficulty %.40s: it is easy, medium, hard or real", difficulty);
        }
    }
    const bool random = difficulty || assignment->sequence || arguments->spec.sets.count;
    if (arguments_value(arguments, "--lesson")) {
        return !random || problem_set(problem, "a lesson has its own sequence, difficulty and options");
    }
    return arguments->spec.board || !(random || seed) ||
           problem_set(problem, "name a board, as in `boardwalk train BOARD --seed 1`, or give --lesson");
}

static ExitStatus train(const Arguments *arguments, Lessons *lessons) {
    const char *board = arguments->spec.board;
    const char *name = arguments_value(arguments, "--lesson");
    Assignment assignment;
    Problem problem;
    const Lesson *lesson = name ? lessons_find(lessons, name, &problem) : NULL;
    if ((name && !lesson) || !read_assignment(arguments, &assignment, &problem)) {
        return status_with_problem(STATUS_USAGE, &problem);
    }
    if (lesson && !is_for(lesson, board)) {
        problem_set(&problem, "the lesson %s is for %s, not %s", lesson->name, lesson->spec.board, board);
        return status_with_problem(STATUS_USAGE, &problem);
    }
    assignment.lesson = lesson ? lesson->path : NULL;
    const SessionSpec *spec = lesson ? &lesson->spec : &(SessionSpec){.board = board, .sets = arguments->spec.sets};
    const bool plain = arguments_value(arguments, "--plain") || !isatty(STDIN_FILENO) || !isatty(STDOUT_FILENO);
    assignment.ascii = plain;
    if (arguments_value(arguments, "--check")) {
        return lesson                                 ? check_lesson(lesson)
               : arguments_value(arguments, "--seed") ? play(spec, &assignment, true)
                                                      : check_course(lessons, board);
    }
    if (arguments_value(arguments, "--list") || (plain && !spec->board)) {
        return list_course(lessons, board);
    }
    return plain ? play(spec, &assignment, false)
                 : (ExitStatus)tui_main(&(TuiOptions){
                       .spec = *spec, .training = &assignment, .ascii = arguments_value(arguments, "--ascii") != NULL});
}

static ExitStatus run(const Arguments *arguments) {
    Lessons lessons = lessons_read();
    const ExitStatus status = train(arguments, &lessons);
    lessons_free(&lessons);
    return status;
}

const Command command_train = {.name = "train",
                               .usage = "[BOARD]",
                               .summary = "an exercise with a hidden fault, or a lesson of the course",
                               .order = 110,
                               .max_words = 1,
                               .flags = {flags_train},
                               .run = run};
