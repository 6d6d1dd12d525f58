#include "src/report/schematic.h"

#include "src/report/markup.h"
#include "src/text/units.h"

#include <errno.h>
#include <spawn.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#define BODY "bgcolor=\"#fff8dc\""
#define NET_COLOUR "#0050a0"
#define HIGHLIGHT "#c00000"

extern char **environ;

/* The pins that a symbol shows down one side. */
typedef struct {
    uint32_t *pins;
    size_t count;
} Side;

static Side side_of(const Sheet *sheet, size_t symbol, bool right) {
    const Part *part = &sheet->circuit->parts[sheet->symbols[symbol].part];
    Side side = {0};
    for (uint32_t pin = part->first_pin; pin < part->first_pin + part->pin_count; pin++) {
        if (sheet->pins[pin].symbol == symbol && sheet->pins[pin].shown && sheet->pins[pin].on_right == right) {
            *APPEND(side.pins, side.count) = pin;
        }
    }
    return side;
}

static const char *number_of(const Circuit *circuit, uint32_t pin) {
    return circuit->pins[pin].label + strlen(circuit->parts[circuit->pins[pin].part].ref) + 1;
}

/* Two cells outside the body: the pin's number, and beyond it the name of its net unless a wire shows that. */
static void write_leg(FILE *out, const Sheet *sheet, uint32_t pin, size_t rows) {
    if (pin == NONE) {
        fputs("<td></td><td></td>", out);
        return;
    }
    const SheetPin *own = &sheet->pins[pin];
    const char *net = sheet->nodes[own->node].wired ? "" : sheet_node_name(sheet, own->node);
    const char *align = own->on_right ? "left" : "right";
    for (int cell = 0; cell < 2; cell++) {
        if ((cell == 0) == own->on_right) {
            markup(out, "<td port=\"p%zu\" rowspan=\"%zu\" align=\"%s\">%s</td>", (size_t)pin, rows, align,
                   number_of(sheet->circuit, pin));
        } else if (net[0]) {
            markup(out, "<td rowspan=\"%zu\" align=\"%s\"><font color=\"" NET_COLOUR "\">%s%s</font></td>", rows, align,
                   net, sheet->circuit->pins[pin].inferred ? "?" : "");
        } else {
            markup(out, "<td rowspan=\"%zu\"></td>", rows);
        }
    }
}

static void write_gate_rows(FILE *out, const Sheet *sheet, Gate gate, const Side sides[2]) {
    char colour[GATE_COLOUR_MAX];
    gate_colour(gate, colour);
    for (size_t row = 0; row < sides[0].count; row++) {
        fputs("<tr>", out);
        write_leg(out, sheet, sides[0].pins[row], 1);
        if (row == 0) {
            markup(out, "<td colspan=\"2\" rowspan=\"%zu\" width=\"44\" height=\"30\" bgcolor=\"%s\"></td>",
                   sides[0].count, colour);
            write_leg(out, sheet, sides[1].count ? sides[1].pins[0] : NONE, sides[0].count);
        }
        fputs("</tr>", out);
    }
}

static void write_box_rows(FILE *out, const Sheet *sheet, const Side sides[2]) {
    const size_t rows = sides[0].count > sides[1].count ? sides[0].count : sides[1].count;
    for (size_t row = 0; row < rows; row++) {
        uint32_t pins[2];
        for (size_t i = 0; i < COUNT(pins); i++) {
            pins[i] = row < sides[i].count ? sides[i].pins[row] : NONE;
        }
        fputs("<tr>", out);
        write_leg(out, sheet, pins[0], 1);
        for (size_t i = 0; i < COUNT(pins); i++) {
            const char *name = pins[i] == NONE ? "" : sheet->circuit->pins[pins[i]].name;
            markup(out, "<td " BODY " width=\"22\" border=\"1\" sides=\"%s%s%s\" align=\"%s\">%s</td>", i ? "r" : "l",
                   row == 0 ? "t" : "", row + 1 == rows ? "b" : "", i ? "right" : "left",
                   name[0] && strcmp(name, number_of(sheet->circuit, pins[i])) != 0 ? name : "");
        }
        write_leg(out, sheet, pins[1], 1);
        fputs("</tr>", out);
    }
}

static void write_symbol(FILE *out, const Sheet *sheet, size_t index) {
    const Symbol *symbol = &sheet->symbols[index];
    const Part *part = &sheet->circuit->parts[symbol->part];
    const Side sides[] = {side_of(sheet, index, false), side_of(sheet, index, true)};
    char value[UNITS_TEXT_MAX] = "";
    if (part->type->value_unit) {
        units_format(part->value, part->type->value_unit, value);
    }
    markup(out,
           "s%zu [label=<<table border=\"0\" cellspacing=\"0\" cellpadding=\"2\"><tr><td></td><td></td><td "
           "colspan=\"2\"><b>%s</b><br/>%s</td><td></td><td></td></tr>",
           index, part->ref, value[0] ? value : part->marking);
    if (symbol->gate.shape != GATE_NONE) {
        write_gate_rows(out, sheet, symbol->gate, sides);
    } else {
        write_box_rows(out, sheet, sides);
    }
    fputs("</table>>];\n", out);
    free(sides[0].pins);
    free(sides[1].pins);
}

static void write_wires(FILE *out, const Sheet *sheet) {
    for (uint32_t node = 0; node < sheet->node_count; node++) {
        const char *name = sheet_node_name(sheet, node);
        if (sheet->nodes[node].wired && name[0]) {
            markup(out, "n%zu [margin=0.02 shape=plaintext width=0 height=0 fontcolor=\"%s\" label=<%s>];\n",
                   (size_t)node, node == sheet->centre ? HIGHLIGHT : NET_COLOUR, name);
        } else if (sheet->nodes[node].wired) {
            fprintf(out, "n%u [shape=point];\n", node);
        }
    }
    for (uint32_t index = 0; index < sheet->circuit->pin_count; index++) {
        const SheetPin *pin = &sheet->pins[index];
        if (!pin->shown || !sheet->nodes[pin->node].wired) {
            continue;
        }
        if (pin->on_right) {
            fprintf(out, "s%u:p%u:e -> n%u:w", pin->symbol, index, pin->node);
        } else {
            fprintf(out, "n%u:e -> s%u:p%u:w", pin->node, pin->symbol, index);
        }
        fprintf(out, " [style=%s color=\"%s\"];\n", sheet->circuit->pins[index].inferred ? "dashed" : "solid",
                pin->node == sheet->centre ? HIGHLIGHT : "black");
    }
}

void schematic_write_dot(FILE *out, const Sheet *sheet, const char *title) {
    markup(out,
           "digraph schematic {\ngraph [rankdir=LR nodesep=0.15 ranksep=0.3 pack=true fontname=\"Helvetica\" "
           "fontsize=11 labelloc=t "
           "label=<<b>%s</b><br/>A dashed wire, or a net with ?, is inferred: no manual states it.>];\n",
           title);
    fputs("node [shape=plain fontname=\"Helvetica\" fontsize=10];\nedge [dir=none];\n", out);
    for (size_t i = 0; i < sheet->symbol_count; i++) {
        if (sheet->symbols[i].shown) {
            write_symbol(out, sheet, i);
        }
    }
    write_wires(out, sheet);
    fputs("}\n", out);
}

static bool run_graphviz(FILE *dot, FILE *svg, Problem *problem) {
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_adddup2(&actions, fileno(dot), STDIN_FILENO);
    posix_spawn_file_actions_adddup2(&actions, fileno(svg), STDOUT_FILENO);
    const char *const arguments[] = {"dot", "-q", "-Tsvg", NULL};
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

static void copy_with_gates(FILE *out, FILE *svg) {
    char *line = NULL;
    size_t capacity = 0;
    while (getline(&line, &capacity, svg) > 0) {
        if (!gate_redraw(out, line)) {
            fputs(line, out);
        }
    }
    free(line);
}

bool schematic_write_svg(FILE *out, const Sheet *sheet, const char *title, Problem *problem) {
    FILE *const files[] = {tmpfile(), tmpfile()};
    if (files[0]) {
        schematic_write_dot(files[0], sheet, title);
    }
    bool good = files[0] && files[1] && fflush(files[0]) == 0 && fseek(files[0], 0, SEEK_SET) == 0;
    good = good ? run_graphviz(files[0], files[1], problem)
                : problem_set(problem, "no temporary file can be written: %s", strerror(errno));
    if (good && fseek(files[1], 0, SEEK_SET) == 0) {
        copy_with_gates(out, files[1]);
    }
    for (size_t i = 0; i < COUNT(files); i++) {
        if (files[i]) {
            fclose(files[i]);
        }
    }
    return good;
}
