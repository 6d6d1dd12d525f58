/* A sheet's blocks, and their layout by Graphviz. */
#include "src/report/block.h"

#include "src/report/markup.h"

#include <errno.h>
#include <math.h>
#include <spawn.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

/* Graphviz draws at twice our size, which leaves room for a word in each half pitch. */
enum { DOT_SCALE = 2, POINTS_AN_INCH = 72, DOT_WIDTH = 120 };

extern char **environ;

static bool share_a_wire(const Symbol *a, const Symbol *b) {
    for (const SheetPin *pin = a->pins; pin < a->pins + a->pin_count; pin++) {
        for (size_t i = 0; pin->wire && i < b->pin_count; i++) {
            if (b->pins[i].wire == pin->wire) {
                return true;
            }
        }
    }
    return false;
}

static void add_symbol(Block *block, const Symbol *symbol) {
    *APPEND(block->symbols, block->symbol_count) = (PlacedSymbol){symbol, mem_zeroed(symbol->pin_count + 1, 1), 0, 0};
}

Blocks blocks_of(const Sheet *sheet) {
    Blocks blocks = {0};
    bool *taken = mem_zeroed(sheet->symbol_count + 1, sizeof *taken);
    for (size_t first = 0; first < sheet->symbol_count; first++) {
        if (taken[first]) {
            continue;
        }
        Block *block = APPEND(blocks.items, blocks.count);
        add_symbol(block, &sheet->symbols[first]);
        for (size_t own = 0; own < block->symbol_count; own++) {
            for (size_t i = first + 1; i < sheet->symbol_count; i++) {
                if (!taken[i] && share_a_wire(block->symbols[own].symbol, &sheet->symbols[i])) {
                    taken[i] = true;
                    add_symbol(block, &sheet->symbols[i]);
                }
            }
        }
    }
    free(taken);
    return blocks;
}

void blocks_free(Blocks *blocks) {
    for (Block *block = blocks->items; block && block < blocks->items + blocks->count; block++) {
        for (size_t i = 0; i < block->symbol_count; i++) {
            free(block->symbols[i].legs);
        }
        free(block->symbols);
        free(block->strokes);
        free(block->junctions);
    }
    free(blocks->items);
}

/* A row for each half pitch, so that Graphviz knows where the pins are. */
static void write_node(FILE *out, const Symbol *symbol, size_t index) {
    fprintf(out, "s%zu [label=<<table border=\"0\" cellspacing=\"0\" cellpadding=\"0\">", index);
    for (int y = 0; y < symbol_height(symbol); y += HALF_PITCH) {
        fprintf(out, "<tr><td port=\"y%d\" fixedsize=\"true\" width=\"%d\" height=\"%d\">", y, DOT_WIDTH,
                DOT_SCALE * HALF_PITCH);
        markup(out, "%s</td></tr>", y == 0 ? symbol->ref : "");
    }
    fputs("</table>>];\n", out);
}

static void write_edges(FILE *out, const Block *block, size_t from, size_t output) {
    const Symbol *source = block->symbols[from].symbol;
    for (size_t to = 0; to < block->symbol_count; to++) {
        const Symbol *load = block->symbols[to].symbol;
        for (size_t i = 0; to != from && i < load->pin_count; i++) {
            if (load->pins[i].wire == source->pins[output].wire && !load->pins[i].on_right) {
                fprintf(out, "s%zu:y%d:e -> s%zu:y%d:w;\n", from, symbol_pin_y(source, output), to,
                        symbol_pin_y(load, i));
            }
        }
    }
}

static bool has_source(const Block *block) {
    for (const PlacedSymbol *placed = block->symbols; placed < block->symbols + block->symbol_count; placed++) {
        for (size_t i = 0; i < placed->symbol->pin_count; i++) {
            if (placed->symbol->pins[i].wire && placed->symbol->pins[i].on_right) {
                return true;
            }
        }
    }
    return false;
}

void blocks_write_dot(FILE *out, const Blocks *blocks) {
    for (size_t index = 0; index < blocks->count; index++) {
        const Block *block = &blocks->items[index];
        fprintf(out,
                "digraph block%zu {\ngraph [rankdir=LR splines=line nodesep=%.4f];\nnode [shape=plain fontsize=8];\n",
                index, (double)(DOT_SCALE * HALF_PITCH) / POINTS_AN_INCH);
        for (size_t i = 0; i < block->symbol_count; i++) {
            /* With no edge to go by, Graphviz stacks them from the bottom. */
            const size_t own = has_source(block) ? i : block->symbol_count - 1 - i;
            write_node(out, block->symbols[own].symbol, own);
        }
        for (size_t i = 0; i < block->symbol_count; i++) {
            const Symbol *symbol = block->symbols[i].symbol;
            for (size_t pin = 0; pin < symbol->pin_count; pin++) {
                if (symbol->pins[pin].wire && symbol->pins[pin].on_right) {
                    write_edges(out, block, i, pin);
                }
            }
        }
        fputs("}\n", out);
    }
}

static bool run_graphviz(FILE *dot, FILE *plain, Problem *problem) {
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_adddup2(&actions, fileno(dot), STDIN_FILENO);
    posix_spawn_file_actions_adddup2(&actions, fileno(plain), STDOUT_FILENO);
    /* Its complaints would spoil the TUI's screen. */
    posix_spawn_file_actions_adddup2(&actions, fileno(plain), STDERR_FILENO);
    const char *const arguments[] = {"dot", "-q", "-Tplain", NULL};
    pid_t child = 0;
    const int error = posix_spawnp(&child, arguments[0], &actions, NULL, (char *const *)arguments, environ);
    posix_spawn_file_actions_destroy(&actions);
    if (error) {
        return problem_set(problem, "Graphviz's dot could not be run (%s); install the package graphviz",
                           strerror(error));
    }
    int status = -1;
    while (waitpid(child, &status, 0) < 0 && errno == EINTR) {
    }
    return status == 0 || problem_set(problem, "Graphviz's dot could not lay the circuit out");
}

/* Turns Graphviz's places into columns, and into whole half pitches from the top with no symbol on another. */
static void settle(Block *block) {
    PlacedSymbol *const end = block->symbols + block->symbol_count;
    int *columns = mem_zeroed(block->symbol_count, sizeof *columns);
    int top = INT32_MAX;
    for (const PlacedSymbol *own = block->symbols; own < end; own++) {
        top = own->y < top ? own->y : top;
        for (const PlacedSymbol *other = block->symbols; other < end; other++) {
            const PlacedSymbol *first = block->symbols;
            while (abs(first->x - other->x) > DOT_WIDTH / 4) {
                first++;
            }
            columns[own - block->symbols] += first == other && other->x < own->x - DOT_WIDTH / 4;
        }
    }
    for (PlacedSymbol *own = block->symbols; own < end; own++) {
        own->x = columns[own - block->symbols];
        own->y = (own->y - top + HALF_PITCH / 2) / HALF_PITCH * HALF_PITCH;
    }
    free(columns);
}

/* The lines are "node NAME X Y ...", in inches from the bottom left, and "stop" ends each graph. */
static bool read_places(Blocks *blocks, FILE *plain, Problem *problem) {
    static const char node[] = "node s";
    char *line = NULL;
    size_t capacity = 0;
    size_t index = 0;
    size_t placed = 0;
    while (index < blocks->count && getline(&line, &capacity, plain) > 0) {
        Block *block = &blocks->items[index];
        if (strncmp(line, node, sizeof node - 1) == 0) {
            char *rest = NULL;
            PlacedSymbol *symbol = &block->symbols[strtoul(line + sizeof node - 1, &rest, 10) % block->symbol_count];
            symbol->x = (int)lround(strtod(rest, &rest) * POINTS_AN_INCH / DOT_SCALE);
            symbol->y =
                -(int)lround(strtod(rest, NULL) * POINTS_AN_INCH / DOT_SCALE) - symbol_height(symbol->symbol) / 2;
            placed++;
        } else if (strcmp(line, "stop\n") == 0 && placed == block->symbol_count) {
            settle(block);
            placed = 0;
            index++;
        }
    }
    free(line);
    return index == blocks->count || problem_set(problem, "Graphviz's dot did not place every symbol");
}

bool blocks_place(Blocks *blocks, Problem *problem) {
    FILE *const files[] = {tmpfile(), tmpfile()};
    if (files[0]) {
        blocks_write_dot(files[0], blocks);
    }
    bool good = files[0] && files[1] && fflush(files[0]) == 0 && fseek(files[0], 0, SEEK_SET) == 0;
    good = good ? run_graphviz(files[0], files[1], problem) && fseek(files[1], 0, SEEK_SET) == 0 &&
                      read_places(blocks, files[1], problem)
                : problem_set(problem, "no temporary file can be written: %s", strerror(errno));
    for (size_t i = 0; i < COUNT(files); i++) {
        if (files[i]) {
            fclose(files[i]);
        }
    }
    return good;
}
