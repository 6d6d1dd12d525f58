#include "src/run/sequences.h"

#include "src/board/library.h"
#include "src/import/first_test.h"
#include "src/run/assembly.h"
#include "src/run/generated.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

bool sequences_add(Sequences *sequences, Sequence *sequence) {
    if (sequence) {
        sequences->items = mem_grow(sequences->items, sequences->count, sizeof(Sequence *));
        sequences->items[sequences->count++] = sequence;
    }
    return sequence != NULL;
}

static size_t count_starting(const Entries *entries, const char *start) {
    size_t count = 0;
    for (size_t i = 0; i < entries->count; i++) {
        count += strncasecmp(entries->items[i].name, start, strlen(start)) == 0;
    }
    return count;
}

static bool add_starting(Sequences *sequences, const Board *board, const Entries *entries, const char *start,
                         Problem *problem) {
    bool good = true;
    for (size_t i = 0; good && i < entries->count; i++) {
        if (strncasecmp(entries->items[i].name, start, strlen(start)) == 0) {
            good = sequences_add(sequences, sequence_read(board, entries->items[i].path, problem));
        }
    }
    return good;
}

/* The number in "ch7", or 0. */
static unsigned long chapter_named(const char *name) {
    const char *digits = strncasecmp(name, "ch", 2) == 0 ? name + 2 : "";
    return digits[0] && !digits[strspn(digits, "0123456789")] ? strtoul(digits, NULL, 10) : 0;
}

unsigned long sequences_chapter_of(const Sequence *sequence) {
    static const char *const words[] = {"chapter ", "section "};
    for (const char *at = sequence->source; *at; at++) {
        for (size_t i = 0; i < COUNT(words); i++) {
            if (strncasecmp(at, words[i], strlen(words[i])) == 0 && isdigit((unsigned char)at[strlen(words[i])])) {
                return strtoul(at + strlen(words[i]), NULL, 10);
            }
        }
    }
    return 0;
}

/* Adds up to `most` of those that come from the chapter which `name` gives. False, with `problem` left as it is unless
 * the name is a chapter's, if there is none. */
static bool add_chapter(Sequences *sequences, const Board *board, const char *name, size_t most, Problem *problem) {
    const unsigned long chapter = chapter_named(name);
    if (!chapter) {
        return false;
    }
    Entries all = library_sequences(board);
    const size_t before = sequences->count;
    bool good = true;
    for (size_t i = 0; good && i < all.count && sequences->count - before < most; i++) {
        Sequence *sequence = sequence_read(board, all.items[i].path, problem);
        good = sequence != NULL;
        if (!good || sequences_chapter_of(sequence) != chapter || !sequences_add(sequences, sequence)) {
            sequence_free(sequence);
        }
    }
    entries_free(&all);
    return good &&
           (sequences->count > before ||
            problem_set(problem, "none of %s's sequences comes from a chapter %lu; `boardwalk list %s` lists them",
                        board->name, chapter, board->name));
}

static Sequence *first_test(const Session *session, Problem *problem) {
    char *text = first_test_write(session->board, &session->setup, &session->image, problem);
    Sequence *sequence = text ? sequence_parse(session->board, FIRST_TEST_NAME, text, problem) : NULL;
    free(text);
    return sequence;
}

static Sequence *find_by_name(const Session *session, const char *name, Problem *problem) {
    bool made = !strcasecmp(name, FIRST_TEST_NAME);
    Entries all = made ? library_sequences(session->board) : (Entries){0};
    for (size_t i = 0; i < all.count; i++) {
        made = made && strcasecmp(all.items[i].name, name) != 0;
    }
    entries_free(&all);
    Sequence *found = made ? first_test(session, problem) : sequence_find(session->board, name, problem);
    return found ? found : assembly_find(session->board, name);
}

Sequence *sequences_find(const Session *session, const char *name, Problem *problem) {
    Sequence *found = find_by_name(session, name, problem);
    Sequences several = {0};
    if (!found &&
        (generated_add_named(&several, session, name, problem) ||
         add_chapter(&several, session->board, name, 1, problem)) &&
        several.items) {
        found = several.items[0];
        several.items[0] = several.items[--several.count];
    }
    sequences_free(&several);
    return found;
}

/* Among the board's own, which are those from `first` on. */
static void add_generated(Sequences *sequences, const Session *session, size_t first) {
    Sequences written = *sequences;
    *sequences = (Sequences){0};
    for (size_t i = 0; i < written.count; i++) {
        sequences_add(sequences, written.items[i]);
        if (i >= first) {
            generated_add_after(sequences, session, written.items + first, written.count - first, i - first);
        }
    }
    free(written.items);
}

bool sequences_read(Sequences *sequences, const Session *session, const char *const *names, size_t count,
                    Problem *problem) {
    const Board *board = session->board;
    const size_t first = sequences->count;
    Entries all = library_sequences(board);
    bool good = count || all.count || sequences_add(sequences, first_test(session, problem)) ||
                problem_prefix(problem, "%s has no sequences (name a .seq file after the board), and ", board->name);
    for (size_t i = 0; good && i < count; i++) {
        good = sequences_add(sequences, find_by_name(session, names[i], problem)) ||
               generated_add_named(sequences, session, names[i], problem) ||
               (names[i][0] && count_starting(&all, names[i]) > 1 &&
                add_starting(sequences, board, &all, names[i], problem)) ||
               add_chapter(sequences, board, names[i], SIZE_MAX, problem);
    }
    good = good && (count || add_starting(sequences, board, &all, "", problem));
    if (good && count == 0) {
        add_generated(sequences, session, first);
    }
    entries_free(&all);
    return good;
}

void sequences_free(Sequences *sequences) {
    for (size_t i = 0; sequences->items && i < sequences->count; i++) {
        sequence_free(sequences->items[i]);
    }
    free(sequences->items);
    *sequences = (Sequences){0};
}
