#include "src/train/lesson.h"

#include "src/board/library.h"
#include "src/board/script.h"
#include "src/text/text.h"

#include <dirent.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#define ENDING ".lesson"
#define DIGITS "0123456789"
#define STATEMENTS "lesson board set teach explain hide run"
enum { WORD_LESSON, WORD_BOARD, WORD_SET, WORD_TEACH, WORD_EXPLAIN, WORD_HIDE, WORD_RUN };

static const char *keep(Lesson *lesson, char *text) {
    return pool_keep(&lesson->pool, text);
}

/* With no text, the statement ends a paragraph. */
static bool read_text(Lesson *lesson, Line *line, const char **whole) {
    const char *text = "\n";
    if (line_peek(line) && !line_prose(line, "the text", &lesson->pool, &text)) {
        return false;
    }
    const size_t length = strlen(*whole);
    const bool joined = length && (*whole)[length - 1] != '\n' && *text != '\n';
    char *longer = mem_printf("%s%s%s", *whole, joined ? " " : "", text);
    *whole = keep(lesson, longer);
    return line_spend(line, length / 8);
}

/* The lexer parts words at a comma, which a bridge, a swap and a cut have in their names. */
static const char *read_fault(Lesson *lesson, Line *line) {
    const Token *word = line_at_quoted(line) ? line_quoted(line, "a fault") : line_word(line, "a fault");
    const char *name = word ? pool_string(&lesson->pool, word->text) : NULL;
    while (word && word->comma && line_peek(line) && !token_is(line_peek(line), "or") &&
           !token_is(line_peek(line), "in")) {
        word = line_word(line, "the fault's next point");
        name = word && line_spend(line, strlen(name) / 8) ? keep(lesson, mem_printf("%s,%s", name, word->text)) : NULL;
        word = name ? word : NULL;
    }
    return name;
}

static bool read_hide(Lesson *lesson, Line *line) {
    if (lesson->fault_count == HIDDEN_MAX) {
        return line_fail(line, line->tokens, "a lesson hides %d faults at most", HIDDEN_MAX);
    }
    LessonFault *fault = &lesson->faults[lesson->fault_count++];
    fault->place = keep(lesson, mem_printf("%s:%u:%u", line->path, line->tokens->line, line->tokens->column));
    do {
        const char *name = read_fault(lesson, line);
        if (!name) {
            return false;
        }
        *APPEND(fault->choices.items, fault->choices.count) = name;
    } while (line_accept(line, "or"));
    if (!line_accept(line, "in")) {
        return line_wants(line, "\"or\" and another fault, or \"in\" and the sequence that detects it");
    }
    const Token *sequence = line_at_quoted(line) ? line_quoted(line, "a sequence") : line_word(line, "a sequence");
    fault->sequence = sequence ? pool_string(&lesson->pool, sequence->text) : NULL;
    return sequence != NULL;
}

static bool read_run(Lesson *lesson, Line *line) {
    lesson->run_place = keep(lesson, mem_printf("%s:%u:%u", line->path, line->tokens->line, line->tokens->column));
    do {
        const Token *name = line_at_quoted(line) ? line_quoted(line, "a sequence") : line_word(line, "a sequence");
        if (!name || lesson->run_count == RUN_MAX) {
            return name && line_fail(line, name, "a lesson runs %d sequences at most", RUN_MAX);
        }
        lesson->run[lesson->run_count++] = pool_string(&lesson->pool, name->text);
    } while (line_peek(line));
    return true;
}

static bool read_board(Lesson *lesson, Line *line) {
    const Token *name = line_at_quoted(line) ? line_quoted(line, "a board") : line_word(line, "a board");
    if (!name) {
        return false;
    }
    char *beside = line_last(line)->quoted ? library_file(NULL, lesson->path, name->text) : NULL;
    lesson->spec.board = keep(lesson, beside ? beside : mem_string(name->text));
    return true;
}

static bool read_set(Lesson *lesson, Line *line) {
    const Token *option = line_word(line, "an option");
    const Token *value = option ? line_word(line, "its value") : NULL;
    if (value) {
        *APPEND(lesson->spec.sets.items, lesson->spec.sets.count) =
            keep(lesson, mem_printf("%s=%s", option->text, value->text));
    }
    return value != NULL;
}

static bool read_statement(void *context, Line *line, const Condition *when) {
    Lesson *lesson = context;
    uint32_t word = 0;
    if (when->count) {
        return line_fail(line, line->tokens, "a lesson has no conditions; give its options with \"set\"");
    }
    if (!line_choice(line, STATEMENTS, &word)) {
        return false;
    }
    bool read = false;
    switch (word) {
    case WORD_LESSON: read = line_prose(line, "the lesson's title", &lesson->pool, &lesson->title); break;
    case WORD_BOARD: read = read_board(lesson, line); break;
    case WORD_SET: read = read_set(lesson, line); break;
    case WORD_TEACH: read = read_text(lesson, line, &lesson->teaching); break;
    case WORD_EXPLAIN: read = read_text(lesson, line, &lesson->explanation); break;
    case WORD_RUN: read = read_run(lesson, line); break;
    default: read = read_hide(lesson, line); break;
    }
    return read && line_end(line, NULL);
}

static size_t stem_length(const char *name) {
    const size_t length = strlen(name);
    const bool ends = length > strlen(ENDING) && strcasecmp(name + length - strlen(ENDING), ENDING) == 0;
    return ends ? length - strlen(ENDING) : length;
}

void lesson_read(Lesson *lesson, const char *path) {
    *lesson = (Lesson){.teaching = "", .explanation = ""};
    const char *name = strrchr(path, '/') ? strrchr(path, '/') + 1 : path;
    lesson->path = pool_string(&lesson->pool, path);
    lesson->title = lesson->name = keep(lesson, mem_printf("%.*s", (int)stem_length(name), name));
    Problem problem;
    char *text = text_read(path, SOURCE_BYTES_MAX, &problem);
    Script *script = text ? script_open(path, text, &(LexOptions){.header = "lesson"}, &problem) : NULL;
    bool read = script && script_run(script, &(Language){.context = lesson, .statement = read_statement, .block = ""});
    if (read && (!lesson->spec.board || !lesson->fault_count)) {
        read = problem_set(&problem, "%s:1:1: the lesson has no line of the form: %s", path,
                           lesson->spec.board ? "hide FAULT in SEQUENCE" : "board NAME");
    }
    lesson->mistake = read ? NULL : pool_string(&lesson->pool, problem.text);
    if (script) {
        script_close(script);
    }
    free(text);
}

void lesson_free(Lesson *lesson) {
    for (size_t i = 0; i < lesson->fault_count; i++) {
        free(lesson->faults[i].choices.items);
    }
    free(lesson->spec.sets.items);
    pool_free(&lesson->pool);
    *lesson = (Lesson){0};
}

/* A lesson that is there already hides one of the same name. */
static void gather(Lessons *lessons, const char *root) {
    char *folder = mem_printf("%s/sequences/lessons", root);
    DIR *listing = opendir(folder);
    for (const struct dirent *item = NULL; listing && (item = readdir(listing)) != NULL;) {
        const size_t stem = stem_length(item->d_name);
        bool wanted = item->d_name[0] != '.' && item->d_name[stem];
        for (size_t i = 0; i < lessons->count; i++) {
            wanted &= strncasecmp(lessons->items[i].name, item->d_name, stem) != 0 || lessons->items[i].name[stem];
        }
        if (wanted) {
            char *path = mem_printf("%s/%s", folder, item->d_name);
            lesson_read(APPEND(lessons->items, lessons->count), path);
            free(path);
        }
    }
    if (listing) {
        closedir(listing);
    }
    free(folder);
}

/* Those with no number come last. */
static int earlier_first(const void *a, const void *b) {
    const char *names[] = {((const Lesson *)a)->name, ((const Lesson *)b)->name};
    const uint64_t first = strspn(names[0], DIGITS) ? strtoull(names[0], NULL, 10) : UINT64_MAX;
    const uint64_t second = strspn(names[1], DIGITS) ? strtoull(names[1], NULL, 10) : UINT64_MAX;
    return first != second ? (first > second) - (first < second) : strcmp(names[0], names[1]);
}

Lessons lessons_read(void) {
    Lessons lessons = {0};
    char *roots[] = {library_user_root(), library_root()};
    for (size_t i = 0; i < COUNT(roots); i++) {
        gather(&lessons, roots[i]);
        free(roots[i]);
    }
    if (lessons.count) {
        qsort(lessons.items, lessons.count, sizeof *lessons.items, earlier_first);
    }
    return lessons;
}

void lessons_free(Lessons *lessons) {
    for (size_t i = 0; i < lessons->count; i++) {
        lesson_free(&lessons->items[i]);
    }
    free(lessons->items);
    *lessons = (Lessons){0};
}

const Lesson *lessons_find(Lessons *lessons, const char *name, Problem *problem) {
    const Lesson *found = NULL;
    if (strchr(name, '/') || name[stem_length(name)]) {
        Lesson *added = APPEND(lessons->items, lessons->count);
        lesson_read(added, name);
        found = added;
    }
    const uint64_t number = name[strspn(name, DIGITS)] ? 0 : strtoull(name, NULL, 10);
    Suggestion suggestion = suggest_start(name);
    for (size_t i = 0; i < lessons->count && !found; i++) {
        const char *whole = lessons->items[i].name;
        const char *bare = whole + strspn(whole, DIGITS "-");
        suggest_offer(&suggestion, bare);
        if (number == i + 1 || strcasecmp(name, whole) == 0 || strcasecmp(name, bare) == 0) {
            found = &lessons->items[i];
        }
    }
    if (!found) {
        problem_set(problem, "there is no lesson \"%.80s\" (`boardwalk train --list` names them)", name);
        suggest_finish(&suggestion, problem);
    } else if (found->mistake) {
        problem_set(problem, "%s", found->mistake);
    }
    return found && !found->mistake ? found : NULL;
}
