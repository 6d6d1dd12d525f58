/* Reads record files. */
#include "src/record/record.h"
#include "src/text/text.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

enum { RUNS_MAX = 100000, WIDE_FILE_MAX = 256 << 20, HEAD_MAX = 1 << 16 };

static const char run_opening[] = "{\"type\":\"run\"";
static const char check_opening[] = "{\"type\":\"check\"";

typedef struct {
    const char *name;
    RecordDepth depth;
    size_t line, damaged;
    json_t *runs;
    json_t *by_id;
    Problem *problem;
} Reader;

static json_t *parse_line(const char *text, size_t length) {
    return json_loadb(text, length, JSON_ALLOW_NUL, NULL);
}

static bool take_run(Reader *reader, json_t *entry) {
    const size_t format = record_count(entry, "format");
    if (format != RECORD_FORMAT || json_array_size(reader->runs) == RUNS_MAX) {
        json_decref(entry);
        if (format > RECORD_FORMAT) {
            return problem_set(reader->problem,
                               "%s:%zu: this record is of format %zu, from a newer Boardwalk; this one reads up to "
                               "format %d. Upgrade to open it",
                               reader->name, reader->line, format, RECORD_FORMAT);
        }
        return format
                   ? problem_set(reader->problem, "%s:%zu: more than %d runs", reader->name, reader->line, RUNS_MAX)
                   : problem_set(reader->problem, "%s:%zu: the run has no format number", reader->name, reader->line);
    }
    json_array_append_new(reader->runs, run_begin(entry));
    if (reader->depth == RECORD_HISTORY) {
        json_object_set_new(entry, "history", json_array());
    }
    json_object_set(reader->by_id, record_text(entry, "run"), entry);
    return true;
}

static bool take_line(Reader *reader, const char *text, size_t length) {
    if (reader->depth == RECORD_BRIEF && json_array_size(reader->runs) &&
        strncmp(text, check_opening, sizeof check_opening - 1) == 0 && !strstr(text, "\"verdict\":\"fail\"")) {
        return true;
    }
    json_t *entry = parse_line(text, length);
    if (record_is(entry, "type", "run")) {
        return take_run(reader, entry);
    }
    json_t *run = json_is_object(entry) ? json_object_get(reader->by_id, record_text(entry, "run")) : NULL;
    if (run) {
        run_apply(run, entry);
        return true;
    }
    json_decref(entry);
    reader->damaged++;
    const bool torn_opening =
        memcmp(text, run_opening, length < sizeof run_opening ? length : sizeof run_opening - 1) == 0;
    return json_array_size(reader->runs) || torn_opening ||
           problem_set(reader->problem, "%s:%zu: this is not a Boardwalk record, which starts with %s", reader->name,
                       reader->line, run_opening);
}

static bool take_lines(Reader *reader, FILE *file) {
    char *buffer = NULL;
    size_t capacity = 0;
    bool good = true;
    for (ssize_t got; good && (got = getline(&buffer, &capacity, file)) >= 0;) {
        const char *text = buffer + (++reader->line == 1 && strncmp(buffer, "\xEF\xBB\xBF", 3) == 0 ? 3 : 0);
        const char *end = buffer + got;
        text += strspn(text, " \t\r\n");
        while (end > text && end[-1] && strchr(" \t\r\n", end[-1])) {
            end--;
        }
        good = end == text || take_line(reader, text, (size_t)(end - text));
    }
    free(buffer);
    return good && (!ferror(file) || problem_set(reader->problem, "%s: %s", reader->name, strerror(errno)));
}

json_t *record_parse(const char *name, FILE *file, RecordDepth depth, Problem *problem) {
    Reader reader = {.name = name, .depth = depth, .runs = json_array(), .by_id = json_object(), .problem = problem};
    const bool good = take_lines(&reader, file);
    json_decref(reader.by_id);
    if (!good) {
        json_decref(reader.runs);
        return NULL;
    }
    for (size_t i = 0; i < json_array_size(reader.runs); i++) {
        json_t *run = json_array_get(reader.runs, i);
        run_apply(run, NULL);
        json_object_set_new(run, "damaged", json_integer((json_int_t)reader.damaged));
    }
    return reader.runs;
}

bool record_is_wide(const char *path) {
    uint8_t start[2] = {0};
    FILE *file = fopen(path, "r");
    const bool wide = file && fread(start, 1, 2, file) == 2 && (start[0] >= 0xFE || !start[0] || !start[1]);
    if (file) {
        fclose(file);
    }
    return wide;
}

static json_t *read_wide(const char *path, RecordDepth depth, Problem *problem) {
    char *text = text_read(path, WIDE_FILE_MAX, problem);
    FILE *file = text ? fmemopen(text, strlen(text), "r") : NULL;
    json_t *runs = file ? record_parse(path, file, depth, problem) : NULL;
    if (file) {
        fclose(file);
    } else if (text) {
        problem_set(problem, "%s: %s", path, strerror(errno));
    }
    free(text);
    return runs;
}

static FILE *open_regular(const char *path, Problem *problem) {
    struct stat facts;
    const bool special = stat(path, &facts) == 0 && !S_ISREG(facts.st_mode);
    FILE *file = special ? NULL : fopen(path, "r");
    if (!file) {
        problem_set(problem, "%s: %s", path, special ? "a record must be an ordinary file" : strerror(errno));
    }
    return file;
}

json_t *record_read(const char *path, RecordDepth depth, Problem *problem) {
    FILE *file = open_regular(path, problem);
    if (!file) {
        return NULL;
    }
    json_t *runs = record_is_wide(path) ? read_wide(path, depth, problem) : record_parse(path, file, depth, problem);
    fclose(file);
    return runs;
}

json_t *record_head(const char *path) {
    FILE *file = open_regular(path, NULL);
    if (!file) {
        return NULL;
    }
    char *line = mem_zeroed(HEAD_MAX, 1);
    json_t *entry = fgets(line, HEAD_MAX, file) ? parse_line(line, strlen(line)) : NULL;
    free(line);
    fclose(file);
    if (!record_is(entry, "type", "run")) {
        json_decref(entry);
        return NULL;
    }
    return run_begin(entry);
}

bool record_may_be_replaced(const char *path, Problem *problem) {
    json_t *runs = record_read(path, RECORD_BRIEF, NULL);
    json_t *head = record_head(path); /* Of any format. */
    const bool is_record = head || json_array_size(runs);
    json_decref(head);
    json_decref(runs);
    return !is_record || problem_set(problem, "%s is a record, which is never written over", path);
}

void record_copy_run(const char *path, const char *id, FILE *out) {
    FILE *file = open_regular(path, NULL);
    char *line = NULL;
    size_t capacity = 0;
    while (file && getline(&line, &capacity, file) >= 0) {
        const char *text = line + strcspn(line, "{");
        json_t *entry = parse_line(text, strlen(text));
        if (entry && record_is(entry, "run", id)) {
            fputs(text, out);
        }
        json_decref(entry);
    }
    free(line);
    if (file) {
        fclose(file);
    }
}
