#include "src/board/library.h"

#include "src/board/reader.h"
#include "src/text/substitute.h"
#include "src/text/text.h"

#include <ctype.h>
#include <dirent.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>
#include <unistd.h>

#define DIGITS "0123456789"

static bool is_folder(const char *path) {
    struct stat status;
    return !stat(path, &status) && S_ISDIR(status.st_mode);
}

static bool is_file(const char *path) {
    struct stat status;
    return !stat(path, &status) && S_ISREG(status.st_mode);
}

static bool has_folder(const char *folder, const char *name) {
    char *path = mem_printf("%s/%s", folder, name);
    const bool found = is_folder(path);
    free(path);
    return found;
}

static bool ends_with(const char *name, const char *ending) {
    return strlen(name) > strlen(ending) && !strcasecmp(name + strlen(name) - strlen(ending), ending);
}

/* The length of a path up to and with its last "/". */
static int folder_length(const char *path) {
    const char *slash = path ? strrchr(path, '/') : NULL;
    return slash ? (int)(slash - path) + 1 : 0;
}

char *library_root(void) {
    char folder[PATH_MAX] = "";
    if (readlink("/proc/self/exe", folder, sizeof folder - 1) < 0) {
        return mem_string(".");
    }
    for (char *slash = NULL; (slash = strrchr(folder, '/')) != NULL;) {
        *slash = 0;
        if (has_folder(folder, "share/boardwalk/boards")) {
            return mem_printf("%s/share/boardwalk", folder);
        }
        if (has_folder(folder, "boards") && has_folder(folder, "sequences")) {
            return mem_string(folder);
        }
    }
    return mem_string(".");
}

char *library_user_root(void) {
    const char *data = getenv("XDG_DATA_HOME");
    const char *home = getenv("HOME");
    return data && *data == '/' ? mem_printf("%s/boardwalk", data)
                                : mem_printf("%s/.local/share/boardwalk", home && *home ? home : ".");
}

/* Takes over `path`, and gives it back if the file exists, perhaps with its name in another letter case. */
static char *existing(char *path) {
    if (is_file(path)) {
        return path;
    }
    const int length = folder_length(path);
    char *folder = mem_printf("%.*s.", length, path);
    char *found = NULL;
    DIR *listing = opendir(folder);
    for (const struct dirent *item = NULL; listing && !found && (item = readdir(listing)) != NULL;) {
        if (!strcasecmp(item->d_name, path + length)) {
            memcpy(path + length, item->d_name, strlen(item->d_name));
            found = is_file(path) ? mem_string(path) : NULL;
        }
    }
    if (listing) {
        closedir(listing);
    }
    free(folder);
    free(path);
    return found;
}

char *library_file(const char *board_name, const char *from, const char *name) {
    const int length = *name == '/' ? 0 : folder_length(from);
    char *path = existing(mem_printf("%.*s%s", length, length ? from : "", name));
    if (path || *name == '/' || !board_name) {
        return path;
    }
    static const char *const folders[] = {"boards", "build/firmware", "firmware"};
    char *roots[] = {library_user_root(), library_root()};
    for (size_t i = 0; i < COUNT(roots); i++) {
        for (size_t j = 0; j < COUNT(folders) && !path; j++) {
            path = existing(mem_printf("%s/%s/%s/%s", roots[i], folders[j], board_name, name));
        }
        free(roots[i]);
    }
    return path;
}

void entries_free(Entries *entries) {
    for (size_t i = 0; i < entries->count; i++) {
        free(entries->items[i].name);
        free(entries->items[i].title);
        free(entries->items[i].path);
    }
    free(entries->items);
    *entries = (Entries){0};
}

static const Entry *entry_named(const Entries *entries, const char *name) {
    for (size_t i = 0; i < entries->count; i++) {
        if (!strcasecmp(entries->items[i].name, name)) {
            return &entries->items[i];
        }
    }
    return NULL;
}

/* Takes over `name` and `path`, which may be NULL. An earlier entry of the same name hides this one. */
static void entries_add(Entries *entries, char *name, char *path) {
    if (path && !entry_named(entries, name)) {
        *APPEND(entries->items, entries->count) = (Entry){name, NULL, path};
    } else {
        free(name);
        free(path);
    }
}

/* Takes over `folder`. */
static void gather(Entries *entries, char *folder, bool boards) {
    DIR *listing = opendir(folder);
    for (const struct dirent *item = NULL; listing && (item = readdir(listing)) != NULL;) {
        const char *name = item->d_name;
        const char *ending = boards ? ".board" : ".seq";
        if (*name != '.' && ends_with(name, ending)) {
            entries_add(entries, mem_printf("%.*s", (int)(strlen(name) - strlen(ending)), name),
                        existing(mem_printf("%s/%s", folder, name)));
        } else if (*name != '.' && boards) {
            entries_add(entries, mem_string(name), existing(mem_printf("%s/%s/%s.board", folder, name, name)));
        }
    }
    if (listing) {
        closedir(listing);
    }
    free(folder);
}

int library_compare_names(const char *first, const char *second) {
    const char *a = first;
    const char *b = second;
    while (*a && *b) {
        if (isdigit((unsigned char)*a) && isdigit((unsigned char)*b)) {
            const unsigned long long x = strtoull(a, NULL, 10);
            const unsigned long long y = strtoull(b, NULL, 10);
            if (x != y) {
                return x < y ? -1 : 1;
            }
            a += strspn(a, DIGITS);
            b += strspn(b, DIGITS);
        } else if (tolower((unsigned char)*a) == tolower((unsigned char)*b)) {
            a++;
            b++;
        } else {
            break;
        }
    }
    const int order = tolower((unsigned char)*a) - tolower((unsigned char)*b);
    return order ? order : strcmp(first, second);
}

static int compare_entries(const void *first, const void *second) {
    return library_compare_names(((const Entry *)first)->name, ((const Entry *)second)->name);
}

static Entries sorted(Entries entries) {
    if (entries.count) {
        qsort(entries.items, entries.count, sizeof *entries.items, compare_entries);
    }
    return entries;
}

static char *read_title(const char *path, const char *header) {
    char *text = text_read(path, SOURCE_BYTES_MAX, NULL);
    Source *source = text ? source_lex(path, text, &(LexOptions){.header = header, .header_only = true}, NULL) : NULL;
    Pool pool = {0};
    Token title = {.text = ""};
    for (uint32_t i = 1; source && i < source->token_count && token_is(source->tokens, header) && !title.quoted; i++) {
        title = source->tokens[i].quoted ? source->tokens[i] : title;
    }
    substitute(&title, NULL, &pool, NULL);
    char *harmless = text_harmless(title.text);
    pool_free(&pool);
    source_free(source);
    free(text);
    return harmless;
}

static Entries titled(Entries entries, const char *header) {
    for (size_t i = 0; i < entries.count; i++) {
        entries.items[i].title = read_title(entries.items[i].path, header);
    }
    return entries;
}

static Entries find_boards(void) {
    Entries entries = {0};
    char *roots[] = {library_user_root(), library_root()};
    for (size_t i = 0; i < COUNT(roots); i++) {
        gather(&entries, mem_printf("%s/boards", roots[i]), true);
        free(roots[i]);
    }
    return sorted(entries);
}

static Entries find_sequences(const Board *board) {
    Entries entries = {0};
    const char *path = board->path ? board->path : "";
    const int folder = folder_length(path);
    char *roots[] = {library_user_root(), library_root()};
    gather(&entries, mem_printf("%s/sequences/%s", roots[0], board->name), false);
    /* A board that was named by its path may lie in a tree like the library's, or have its sequences beside it. */
    gather(&entries, mem_printf("%.*ssequences/%s", folder, path, board->name), false);
    char *in_tree = mem_printf("%.*s../../sequences/%s", folder, path, board->name);
    char *resolved = realpath(in_tree, NULL);
    free(in_tree);
    if (resolved) {
        gather(&entries, resolved, false);
    }
    gather(&entries, mem_printf("%s/sequences/%s", roots[1], board->name), false);
    if (!entries.count) {
        gather(&entries, folder ? mem_printf("%.*s", folder - 1, path) : mem_string("."), false);
    }
    free(roots[0]);
    free(roots[1]);
    return sorted(entries);
}

Entries library_boards(void) {
    return titled(find_boards(), "board");
}

Entries library_sequences(const Board *board) {
    return titled(find_sequences(board), "sequence");
}

static bool is_path(const char *name, const char *ending) {
    return strchr(name, '/') || ends_with(name, ending);
}

/* The board in a folder that bears its name. */
static char *board_in_folder(const char *folder) {
    char *full = is_folder(folder) ? realpath(folder, NULL) : NULL;
    char *path = full ? existing(mem_printf("%s/%s.board", full, full + folder_length(full))) : NULL;
    free(full);
    return path;
}

Board *library_board(const char *name, Problem *problem) {
    Entries entries = is_path(name, ".board") ? (Entries){0} : find_boards();
    const Entry *entry = entry_named(&entries, name);
    char *inside = entry ? NULL : board_in_folder(name);
    Board *board = NULL;
    if (entry || inside || is_path(name, ".board") || is_file(name)) {
        board = board_read(entry ? entry->path : inside ? inside : name, problem);
    } else {
        Suggestion suggestion = suggest_start(name);
        for (size_t i = 0; i < entries.count; i++) {
            suggest_offer(&suggestion, entries.items[i].name);
        }
        problem_set(problem, "there is no board \"%.80s\" (`boardwalk list` names them)", name);
        suggest_finish(&suggestion, problem);
    }
    free(inside);
    entries_free(&entries);
    return board;
}

/* "07b-buffers" without its number is "buffers". */
static const char *unnumbered(const char *name) {
    const char *dash = strchr(name, '-');
    return isdigit((unsigned char)*name) && dash ? dash + 1 : name;
}

enum { MATCH_WHOLE, MATCH_UNNUMBERED, MATCH_NUMBER, MATCH_START, MATCH_KINDS };

static bool matches(const char *name, const char *wanted, int kind) {
    const size_t length = strlen(wanted);
    switch (kind) {
    case MATCH_WHOLE: return !strcasecmp(name, wanted);
    case MATCH_UNNUMBERED: return !strcasecmp(unnumbered(name), wanted);
    case MATCH_NUMBER: return !strncasecmp(name, wanted, length) && name[length] == '-';
    default: return length && (!strncasecmp(name, wanted, length) || !strncasecmp(unnumbered(name), wanted, length));
    }
}

static const Entry *match_sequence(const Board *board, const Entries *entries, const char *name, Problem *problem) {
    for (int kind = 0; kind < MATCH_KINDS; kind++) {
        const Entry *found = NULL;
        for (size_t i = 0; i < entries->count; i++) {
            const Entry *entry = &entries->items[i];
            if (matches(entry->name, name, kind) && found) {
                problem_set(problem, "\"%.80s\" fits more than one sequence, such as %s and %s", name, found->name,
                            entry->name);
                return NULL;
            }
            found = matches(entry->name, name, kind) ? entry : found;
        }
        if (found) {
            return found;
        }
    }
    Suggestion suggestion = suggest_start(name);
    for (size_t i = 0; i < entries->count; i++) {
        suggest_offer(&suggestion, entries->items[i].name);
        suggest_offer(&suggestion, unnumbered(entries->items[i].name));
    }
    problem_set(problem, "%s has no sequence \"%.80s\" (`boardwalk list %s` names them)", board->name, name,
                board->name);
    suggest_finish(&suggestion, problem);
    return NULL;
}

char *library_sequence_path(const Board *board, const char *name, Problem *problem) {
    if (strchr(name, '/') || (ends_with(name, ".seq") && is_file(name))) {
        return mem_string(name);
    }
    char *bare = mem_printf("%.*s", (int)(strlen(name) - (ends_with(name, ".seq") ? strlen(".seq") : 0)), name);
    Entries entries = find_sequences(board);
    const Entry *entry = match_sequence(board, &entries, bare, problem);
    char *path = entry || is_file(name) ? mem_string(entry ? entry->path : name) : NULL;
    entries_free(&entries);
    free(bare);
    return path;
}
