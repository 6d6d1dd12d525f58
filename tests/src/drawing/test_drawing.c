/* Logic drawn in text. */
#include "src/board/reader.h"
#include "src/drawing/grid.h"
#include "tests/support/scratch.h"

#include <stdio.h>
#include <stdlib.h>

static const char demo[] = "board demo\n"
                           "option strap in out\n"
                           "connector J1 1..3\n"
                           "part U1 74LS00\n"
                           "part U2 74LS139 \"Decodes\"\n"
                           "part U3 74LS374\n"
                           "part U4 74LS04\n"
                           "part R1 resistor 100\n"
                           "part R2 resistor 4k7\n"
                           "net A J1.1 U1.1 R2.1\n"
                           "net VCC R2.2\n"
                           "net B J1.2 U1.2? U3.11\n"
                           "net /EN U1.3 U2.1? R1.1\n"
                           "net FAR R1.2 U3.4\n"
                           "net Q U3.5\n"
                           "net TAP U4.1\n"
                           "if strap=in link U3.5 U4.1\n";

typedef struct {
    Board *board;
    Setup setup;
    DrawingStyle style;
    char text[8192];
} Desk;

static int open_desk(void **state) {
    Desk *desk = mem_zeroed(1, sizeof *desk);
    desk->board = board_parse("demo.board", demo, NULL);
    assert_non_null(desk->board);
    setup_init(&desk->setup, desk->board->circuit);
    desk->style.width = 78;
    *state = desk;
    return 0;
}

static int close_desk(void **state) {
    board_free(((Desk *)*state)->board);
    free(*state);
    return 0;
}

static Point at(const Desk *desk, const char *name) {
    const Point point = circuit_find_point(desk->board->circuit, name);
    assert_int_not_equal(point, NONE);
    return point;
}

static const char *text_of(Desk *desk, Drawing drawing) {
    size_t used = 0;
    for (size_t i = 0; i < drawing.line_count; i++) {
        used += (size_t)snprintf(desk->text + used, sizeof desk->text - used, "%s\n", drawing.lines[i].text);
    }
    drawing_free(&drawing);
    return desk->text;
}

static const char *around(Desk *desk, const char *name) {
    Connections *connections = connections_new(desk->board->circuit, &desk->setup);
    const char *text = text_of(desk, drawing_around(connections, at(desk, name), &desk->style));
    connections_free(connections);
    return text;
}

static void a_gate_drives_a_decoder_and_a_resistor(void **state) {
    assert_string_equal(around(*state, "U1.3"), "               /EN\n"
                                                "     ┌U1 NAND┐  │   ┌U2 74LS139┐\n"
                                                "A ──1┤       ├3─┼─1?┤/1G   /1Y0├4─\n"
                                                "B ─2?┤       │  │   │      /1Y1├5─\n"
                                                "     └───────┘  │   │      /1Y2├6─\n"
                                                "                │   │      /1Y3├7─\n"
                                                "                │   └──────────┘\n"
                                                "                └──1┤R1 100 ohm├2─ FAR\n");
}

static void a_series_resistor_drives_its_far_side(void **state) {
    assert_holds(around(*state, "FAR"), "/EN ─1┤R1 100 ohm├2─");
}

static void a_connector_drives_only_where_nothing_else_does(void **state) {
    const char *text = around(*state, "A");
    assert_holds(text, "│J1         ├1─");
    assert_holds(text, "VCC ─2┤R2 4.7 kohm├1─");
}

static void a_register_shows_only_the_bit_that_matters(void **state) {
    const char *text = around(*state, "U3.5");
    assert_holds(text, "FAR ──4┤");
    assert_holds(text, "B ─11┤");
    assert_null(strstr(text, "─3┤"));
}

static void straps_and_sockets_are_as_the_setup_has_them(void **state) {
    Desk *desk = *state;
    assert_holds(around(desk, "Q"), "strapped to TAP");
    assert_holds(desk->text, "1┤U4 NOT├2");
    setup_fit(&desk->setup, circuit_find_part(desk->board->circuit, "U4"), false);
    assert_holds(around(desk, "Q"), "1┤U4 empty├2");
    desk->setup.options[0] = 1;
    assert_holds(around(desk, "Q"), "feeds nothing");
    assert_holds(around(desk, "TAP"), "nothing drives it");
}

static void stuck_output(void *context, Point point, DrawnLevels *levels) {
    levels->wrong = point == at(context, "U1.3");
    snprintf(levels->model, sizeof levels->model, "1");
    snprintf(levels->board, sizeof levels->board, "%s", levels->wrong ? "0" : point == at(context, "U1.2") ? "1" : "");
}

static void a_path_runs_through_parts_with_its_levels(void **state) {
    Desk *desk = *state;
    desk->style = (DrawingStyle){.width = 60, .ascii = true, .levels = stuck_output, .context = desk};
    const PathStop stops[] = {{at(desk, "U1.2"), NULL},
                              {at(desk, "U1.3"), "the fault"},
                              {at(desk, "U2.1"), NULL},
                              {at(desk, "U4.1"), "two\nlines"}};
    Connections *connections = connections_new(desk->board->circuit, NULL);
    assert_string_equal(text_of(desk, drawing_path(connections, stops, COUNT(stops), &desk->style)),
                        "  | B\n"
                        "+-+-2?-------+ 1/1\n"
                        "| U1 NAND    |\n"
                        "+-+-3--------+ 1!0 < the fault\n"
                        "  | /EN\n"
                        "+-+-1? /1G---+ 1\n"
                        "| U2 74LS139 | Decodes\n"
                        "+------------+\n"
                        "  : /EN, and on to TAP\n"
                        "+-+-1--------+ 1 < two_lines\n"
                        "| U4 NOT     |\n"
                        "+------------+\n");
    connections_free(connections);
}

static void assert_fits(Drawing drawing, const DrawingStyle *style, bool has_cursor) {
    bool marked = false;
    assert_in_range(drawing.line_count, 2, style->height);
    for (const DrawingLine *line = drawing.lines; line < drawing.lines + drawing.line_count; line++) {
        assert_in_range(style->ascii ? (int)strlen(line->text) : grid_columns(line->text), 0, style->width);
        marked |= memchr(line->inks, INK_CURSOR, strlen(line->text)) != NULL;
    }
    assert_int_equal(marked, has_cursor);
    drawing_free(&drawing);
}

static void every_net_of_a_board_fits_with_its_cursor_in_sight(void **state) {
    (void)state;
    Board *board = board_read("boards/mon1/mon1.board", NULL);
    assert_non_null(board);
    Connections *connections = connections_new(board->circuit, NULL);
    uint64_t seed = 1;
    for (uint32_t net = 0; net < board->circuit->net_count; net++) {
        const DrawingStyle style = {.width = 40 + (int)(random_next(&seed) % 41),
                                    .height = 9 + (int)(random_next(&seed) % 10),
                                    .ascii = net % 2};
        assert_fits(drawing_around(connections, point_of_net(net), &style), &style, false);
        for (Side side = 0; side < SIDES; side++) {
            Branches branches = connections_branches(connections, point_of_net(net), side);
            for (size_t i = 0; i < branches.count; i++) {
                const size_t beyond = random_next(&seed) % (branches.items[i].beyond_count + 1);
                const DrawingCursor cursor = {side, i, (uint32_t)beyond - 1};
                assert_fits(drawing_around_cursor(connections, point_of_net(net), &style, &cursor), &style, true);
            }
            free(branches.items);
        }
    }
    connections_free(connections);
    board_free(board);
}

#define AT_DESK(test) cmocka_unit_test_setup_teardown(test, open_desk, close_desk)

int main(void) {
    const struct CMUnitTest tests[] = {
        AT_DESK(a_gate_drives_a_decoder_and_a_resistor),
        AT_DESK(a_series_resistor_drives_its_far_side),
        AT_DESK(a_connector_drives_only_where_nothing_else_does),
        AT_DESK(a_register_shows_only_the_bit_that_matters),
        AT_DESK(straps_and_sockets_are_as_the_setup_has_them),
        AT_DESK(a_path_runs_through_parts_with_its_levels),
        cmocka_unit_test(every_net_of_a_board_fits_with_its_cursor_in_sight),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
