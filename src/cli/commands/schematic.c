#include "src/report/schematic.h"
#include "src/board/names.h"
#include "src/cli/command.h"

#include <stdlib.h>

static const Flag flags_schematic[] = {{"--set", "OPTION=VALUE", "moves a strap or a switch"},
                                       {"--dot", NULL, "prints what Graphviz is given, in place of the SVG"},
                                       {0}};

static ExitStatus draw(const Session *session, const Arguments *arguments) {
    const Circuit *circuit = session->board->circuit;
    Problem problem;
    Point point = NONE;
    if (arguments->words.count > 1 && !name_point(circuit, arguments->words.items[1], &point, &problem)) {
        return status_with_problem(STATUS_USAGE, &problem);
    }
    char *title = point == NONE
                      ? mem_string(session->board->name)
                      : mem_printf("%s, around %s", session->board->name, circuit_point_label(circuit, point));
    Connections *connections = connections_new(circuit, &session->setup);
    Sheet sheet = point == NONE ? sheet_of_board(connections) : sheet_around(connections, point, SIZE_MAX);
    connections_free(connections);
    bool drawn = true;
    if (arguments_value(arguments, "--dot")) {
        schematic_write_dot(stdout, &sheet);
    } else {
        drawn = schematic_write_svg(stdout, &sheet, title, &problem);
    }
    sheet_free(&sheet);
    free(title);
    return drawn ? STATUS_PASSED : status_with_problem(STATUS_INCOMPLETE, &problem);
}

static ExitStatus run(const Arguments *arguments) {
    Session session;
    ExitStatus status = command_open(&session, arguments, NULL);
    if (status == STATUS_PASSED) {
        status = draw(&session, arguments);
        session_close(&session);
    }
    return status;
}

const Command command_schematic = {.name = "schematic",
                                   .usage = "BOARD [POINT]",
                                   .summary = "draws the board, or the circuit around a point, as SVG",
                                   .order = 75,
                                   .min_words = 1,
                                   .max_words = 2,
                                   .flags = {flags_schematic},
                                   .run = run};
