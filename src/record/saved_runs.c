#include "src/record/saved_runs.h"

#include "src/board/library.h"
#include "src/text/text.h"

#include <ctype.h>
#include <glob.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

enum { SLUG_MAX = 48 };

typedef struct {
    char text[SLUG_MAX];
} Slug;

/* A folder's name that is safe whatever the text. Two names may share one: runs are told apart by what they hold. */
static Slug slug_of(const char *text) {
    Slug slug = {"_"};
    for (size_t i = 0; text[i] && i + 1 < SLUG_MAX; i++) {
        slug.text[i] = (char)((unsigned char)text[i] < 0x80 && (isalnum(text[i]) || text[i] == '-') ? text[i] : '_');
    }
    return slug;
}

char *saved_runs_path(const json_t *run) {
    char *root = library_user_root();
    const char *time = record_text(run, "time");
    char *path =
        mem_printf("%s/records/%s/%s/%.13s%.2s%.2s-%s.jsonl", root, slug_of(record_text(run, "board")).text,
                   slug_of(record_text(run, "name")).text, time, time + 14, time + 17, record_text(run, "run"));
    free(root);
    return path;
}

static int older_first(const void *a, const void *b) {
    const int64_t x = record_time_ms(*(json_t *const *)a);
    const int64_t y = record_time_ms(*(json_t *const *)b);
    return (x > y) - (x < y);
}

static char *saved_runs_pattern(void) {
    char *root = library_user_root();
    char *escaped = mem_zeroed(2 * strlen(root) + 1, 1);
    for (size_t from = 0, to = 0; root[from]; from++) {
        if (strchr("*?[\\", root[from])) {
            escaped[to++] = '\\';
        }
        escaped[to++] = root[from];
    }
    char *pattern = mem_printf("%s/records/*/*/*.jsonl", escaped);
    free(escaped);
    free(root);
    return pattern;
}

static void name_file(json_t *run, const char *path) {
    json_object_set_new(run, "file", json_string_nocheck(path)); /* A path need not be UTF-8. */
}

json_t *saved_runs_heads(void) {
    char *pattern = saved_runs_pattern();
    glob_t found = {0};
    glob(pattern, 0, NULL, &found);
    json_t **heads = mem_zeroed(found.gl_pathc + 1, sizeof(json_t *));
    size_t count = 0;
    for (size_t i = 0; i < found.gl_pathc; i++) {
        heads[count] = record_head(found.gl_pathv[i]);
        if (heads[count]) {
            name_file(heads[count++], found.gl_pathv[i]);
        }
    }
    qsort(heads, count, sizeof(json_t *), older_first);
    json_t *list = json_array();
    for (size_t i = 0; i < count; i++) {
        json_array_append_new(list, heads[i]);
    }
    free(heads);
    globfree(&found);
    free(pattern);
    return list;
}

json_t *saved_runs_of_file(const char *path, Problem *problem) {
    json_t *runs = record_read(path, RECORD_BRIEF, problem);
    for (size_t i = 0; i < json_array_size(runs); i++) {
        name_file(json_array_get(runs, i), path);
    }
    if (runs && !json_array_size(runs)) {
        problem_set(problem, "%s: the record holds no run", path);
        json_decref(runs);
        return NULL;
    }
    return runs;
}

static json_t *runs_named(const char *name, Problem *problem) {
    static const char *const keys[] = {"name", "run", "board"};
    json_t *heads = saved_runs_heads();
    json_t *runs = json_array();
    Suggestion suggestion = suggest_start(name);
    for (size_t key = 0; key < COUNT(keys) && !json_array_size(runs); key++) {
        for (size_t i = 0; i < json_array_size(heads); i++) {
            json_t *head = json_array_get(heads, i);
            suggest_offer(&suggestion, record_text(head, keys[key]));
            if (strcasecmp(record_text(head, keys[key]), name) == 0) {
                json_array_append(runs, head);
            }
        }
    }
    json_decref(heads);
    if (json_array_size(runs)) {
        return runs;
    }
    json_decref(runs);
    problem_set(problem, "\"%s\" is no file, and names no unit, run or board in the records (`boardwalk records`)",
                name);
    suggest_finish(&suggestion, problem);
    return NULL;
}

static json_t *find_all(const char *name, Problem *problem) {
    json_t *runs = access(name, F_OK) == 0 ? saved_runs_of_file(name, problem) : NULL;
    return runs ? runs : runs_named(name, access(name, F_OK) == 0 ? &(Problem){0} : problem);
}

json_t *saved_runs_find(const char *name, Problem *problem) {
    json_t *runs = find_all(name, problem);
    const char *at = strrchr(name, '@');
    char *end = NULL;
    const long number = at ? strtol(at + 1, &end, 10) : 0;
    if (runs || !at || end == at + 1 || *end) {
        return runs;
    }
    char *base = mem_printf("%.*s", (int)(at - name), name);
    runs = find_all(base, problem);
    const long count = (long)json_array_size(runs);
    json_t *chosen = json_array_get(runs, (size_t)(number < 0 ? count + number : number - 1));
    if (runs && !chosen) {
        problem_set(problem, "%s: \"%s\" has %ld run%s, counted from 1", name, base, count, count == 1 ? "" : "s");
    }
    json_t *one = chosen ? json_pack("[O]", chosen) : NULL;
    json_decref(runs);
    free(base);
    return one;
}

json_t *saved_runs_load(const json_t *head, RecordDepth depth, Problem *problem) {
    const char *path = record_text(head, "file");
    json_t *runs = record_read(path, depth, problem);
    json_t *found = NULL;
    for (size_t i = json_array_size(runs); !found && i-- > 0;) {
        if (record_is(json_array_get(runs, i), "run", record_text(head, "run"))) {
            found = json_incref(json_array_get(runs, i));
            name_file(found, path);
        }
    }
    if (runs && !found) {
        problem_set(problem, "%s: the run has gone from it", path);
    }
    json_decref(runs);
    return found;
}

json_t *saved_runs_open(const char *name, Problem *problem) {
    json_t *heads = saved_runs_find(name, problem);
    json_t *run =
        heads ? saved_runs_load(json_array_get(heads, json_array_size(heads) - 1), RECORD_WHOLE, problem) : NULL;
    json_decref(heads);
    return run;
}
