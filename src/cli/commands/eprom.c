#include "src/aids/eprom.h"
#include "src/cli/command.h"
#include "src/record/result_json.h"
#include "src/report/report.h"

#include <math.h>
#include <string.h>
#include <unistd.h>

enum { COLUMNS = 79 };

static const Flag flags_eprom[] = {{"--set", "OPTION=VALUE", "write it for this position of a strap or a switch"},
                                   {"--output", "FILE", "save the image: .hex is Intel HEX, .s19 S-record, others raw"},
                                   {"--force", NULL, "write over a file that exists"},
                                   {0}};

static const char *level_name(Seen seen) {
    return seen == SEEN_PULSING ? "pulsing" : seen == SEEN_HIGH ? "high" : "low";
}

/* Continues a line that has reached `*column`, and breaks it between words. */
static void print_words(const char *words, size_t indent, size_t *column) {
    for (size_t length = 0; *words; words += length + strspn(words + length, " ")) {
        length = strcspn(words, " ");
        if (*column > indent && *column + 1 + length > COLUMNS) {
            printf("\n%*s", (int)indent, "");
            *column = indent;
        }
        report_printf(stdout, "%s%.*s", *column ? " " : "", (int)length, words);
        *column += (*column != 0) + length;
    }
}

static void print_use(const Board *board, const Eprom *eprom, const char *path) {
    const Part *rom = &board->circuit->parts[eprom->rom];
    report_printf(stdout, "A diagnostic EPROM for %s: %zu bytes for a %s in the socket of %s.\n", board->name,
                  eprom->length, rom->marking, rom->ref);
    if (path) {
        report_printf(stdout, "It is saved in %s, from the chip's address 0.\n", path);
    } else {
        puts("Nothing was saved: give --output FILE.");
    }
    if (eprom->order_inferred) {
        puts("The order of that socket's address and data lines is inferred. Check it against\nyour schematic first.");
    }
    printf("\nTake out any disk, fit the EPROM with the power off, switch on and reset.\n"
           "Within %.0f ms a logic probe on the processor shows the result:\n\n  %-18s %-9s %s\n",
           ceil(time_to_seconds(eprom->duration) * 1000), "Pin", "Passed", "Failed");
    for (const struct EpromPin *shown = eprom->result; shown < eprom->result + COUNT(eprom->result); shown++) {
        const Pin *pin = &board->circuit->pins[shown->pin];
        report_printf(stdout, "  %-12s %-5s %-9s %s\n", pin->label, pin->name, level_name(shown->passed),
                      level_name(shown->failed));
    }
    puts("\nAnything else means that the program is not running: look at the clock, the\n"
         "reset, the processor, its buffers and the ROM's select.");
    if (eprom->console_passed) {
        printf("The console shows %s, or %sand the number of the test.\n", eprom->console_passed,
               eprom->console_failed);
    }
}

static void print_tests(const Circuit *circuit, const Eprom *eprom) {
    puts("\nAfter a failure, add up the pins that pulse to get the number of the test.\n"
         "If none does, the program is not running.\n");
    for (size_t bit = 0; bit < eprom->number_pin_count; bit++) {
        const Pin *pin = &circuit->pins[eprom->number_pins[bit]];
        report_printf(stdout, "  %-12s %-5s %2u\n", pin->label, pin->name, 1U << bit);
    }
    printf("\n  Test  %-20s Chips\n", "Of");
    bool inferred = false;
    for (const EpromTest *test = eprom->tests; test < eprom->tests + eprom->test_count; test++) {
        const size_t indent = (size_t)printf("  %4u  %-20s", test->number, test->words);
        size_t column = indent;
        for (uint32_t i = 0; i < test->chip_count; i++) {
            print_words(circuit->parts[test->chips[i]].ref, indent, &column);
        }
        puts(test->inferred ? " ?" : "");
        inferred |= test->inferred;
    }
    puts(inferred ? "\n? marks chips whose selects are inferred: others may be at that address.\n" : "");
}

static void print_rest(const Circuit *circuit, const Eprom *eprom) {
    size_t column = 0;
    print_words(eprom->select_count ? "After a pass these selects pulse:" : "No select is known to pulse.", 0, &column);
    for (size_t i = 0; i < eprom->select_count; i++) {
        print_words(circuit_point_label(circuit, eprom->selects[i]), 0, &column);
    }
    putchar('\n');
    for (size_t i = 0; i < eprom->omission_count; i++) {
        column = 0;
        print_words(eprom->omissions[i], 0, &column);
        putchar('\n');
    }
}

static json_t *points_json(const Circuit *circuit, const Point *points, size_t count) {
    json_t *list = json_array();
    for (size_t i = 0; i < count; i++) {
        json_array_append_new(list, text_json(circuit_point_label(circuit, points[i])));
    }
    return list;
}

static json_t *tests_json(const Circuit *circuit, const Eprom *eprom) {
    json_t *tests = json_array();
    for (const EpromTest *test = eprom->tests; test < eprom->tests + eprom->test_count; test++) {
        json_t *chips = json_array();
        for (uint32_t i = 0; i < test->chip_count; i++) {
            json_array_append_new(chips, text_json(circuit->parts[test->chips[i]].ref));
        }
        json_array_append_new(tests, json_pack("{sI ss so sb}", "number", (json_int_t)test->number, "title",
                                               test->words, "chips", chips, "inferred", test->inferred));
    }
    return tests;
}

static void print_json(const Board *board, const Eprom *eprom, const char *path) {
    const Circuit *circuit = board->circuit;
    json_t *result = json_array();
    for (const struct EpromPin *shown = eprom->result; shown < eprom->result + COUNT(eprom->result); shown++) {
        json_array_append_new(result,
                              json_pack("{so ss ss}", "point", text_json(circuit->pins[shown->pin].label), "passed",
                                        level_name(shown->passed), "failed", level_name(shown->failed)));
    }
    json_t *omissions = json_array();
    for (size_t i = 0; i < eprom->omission_count; i++) {
        json_array_append_new(omissions, text_json(eprom->omissions[i]));
    }
    json_t *console = eprom->console_passed
                          ? json_pack("{ss ss}", "passed", eprom->console_passed, "failed", eprom->console_failed)
                          : json_null();
    json_t *document =
        json_pack("{si so so so so sI sb sf so so so so so so}", "format", 1, "board", text_json(board->name), "file",
                  path ? text_json(path) : json_null(), "socket", text_json(circuit->parts[eprom->rom].ref), "type",
                  text_json(circuit->parts[eprom->rom].marking), "length", (json_int_t)eprom->length, "order_inferred",
                  eprom->order_inferred, "seconds", time_to_seconds(eprom->duration), "result", result, "number_points",
                  points_json(circuit, eprom->number_pins, eprom->number_pin_count), "tests",
                  tests_json(circuit, eprom), "selects", points_json(circuit, eprom->selects, eprom->select_count),
                  "console", console, "omissions", omissions);
    json_dumpf(document, stdout, JSON_INDENT(2));
    putchar('\n');
    json_decref(document);
}

static ExitStatus run(const Arguments *arguments) {
    const char *path = arguments_value(arguments, "--output");
    Problem problem;
    if (path && access(path, F_OK) == 0 && !arguments_value(arguments, "--force")) {
        problem_set(&problem, "%s exists, and may be the only copy of a ROM; --force writes over it", path);
        return status_with_problem(STATUS_USAGE, &problem);
    }
    Session session;
    ExitStatus status = command_open(&session, arguments, NULL);
    if (status != STATUS_PASSED) {
        return status;
    }
    Eprom eprom;
    if (!eprom_make(session.board, &session.setup, &eprom, &problem) || (path && !eprom_save(&eprom, path, &problem))) {
        status = status_with_problem(STATUS_USAGE, &problem);
    } else if (arguments_value(arguments, "--json")) {
        print_json(session.board, &eprom, path);
    } else {
        print_use(session.board, &eprom, path);
        print_tests(session.board->circuit, &eprom);
        print_rest(session.board->circuit, &eprom);
    }
    eprom_free(&eprom);
    session_close(&session);
    return status;
}

const Command command_eprom = {.name = "eprom",
                               .usage = "BOARD",
                               .summary = "write a diagnostic EPROM that needs no RAM",
                               .order = 67,
                               .min_words = 1,
                               .max_words = 1,
                               .flags = {flags_eprom, flags_json},
                               .run = run};
