/* The bench, with scripted instruments and a scripted operator, driven by the runner. */
#include "tests/support/testbed.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "probes/common/leads.h"
#include "probes/operator/operator.h"
#include "src/board/reader.h"
#include "src/run/runner.h"
#include "src/text/units.h"

static const char board_text[] = "board demo \"Buffers\"\n"
                                 "option mode switch a b \"A switch\"\n"
                                 "option line ttl rs232 \"A strap\"\n"
                                 "part U1 74LS04\n"
                                 "part U2 74LS125\n"
                                 "part U3 74LS123\n"
                                 "part R1 resistor 47k\n"
                                 "part C1 capacitor 100nF\n"
                                 "part Y1 clock 1MHz\n"
                                 "connector J 8\n"
                                 "rail +12V 12V J.8\n"
                                 "net IN J.1 U1.1\n"
                                 "net OUT U1.2\n"
                                 "net GUESS J.2? U1.3?\n"
                                 "net /OE J.3 U2.1\n"
                                 "net BUS J.4 U2.3\n"
                                 "net CLK Y1.1 U2.4\n"
                                 "net SOMETIMES U2.6\n"
                                 "net LINE J.5\n"
                                 "net LOOP J.6\n"
                                 "net RC U3.15 R1.1 C1.1\n"
                                 "net CEXT U3.14 C1.2\n"
                                 "net VCC R1.2 U3.2 U3.3\n"
                                 "connector K 4\n"
                                 "part R2 resistor 470\n"
                                 "part R3 resistor 470\n"
                                 "part R4 resistor 470\n"
                                 "part VR1 trimpot 10k\n"
                                 "net STIFF K.1 R2.1\n"
                                 "net STIFF_GUESS K.2? R3.1\n"
                                 "net SAGGING K.3 R4.1\n"
                                 "net VCC R2.2 R3.2\n"
                                 "net GND R4.2 K.4?\n"
                                 "class loop LOOP\n"
                                 "reset J.7\n"
                                 "if line=rs232 class rs232 LINE\n";

typedef struct {
    Board *board;
    Person person;
    Bench *bench;
    Runner *runner;
    Sequence *sequence;
    StepResult result;
    const char *answers; /* One a line, for readings and questions; "-" skips. Prompt are done unless `idle`. */
    bool idle;
    char log[4096]; /* Prompts without their remarks, and what the instrument was made to do. */
    bool unplugged;
    ReadStatus next_status;
    Seen seen;
} World;

static World world;

static void note(const char *text, size_t length) {
    snprintf(world.log + strlen(world.log), sizeof world.log - strlen(world.log), "%.*s|", (int)length, text);
}

static bool ask(void *context, const Question *question, char *answer, size_t capacity) {
    (void)context;
    for (const char *line = question->text; *line; line += *line == '\n') {
        const size_t length = strcspn(line, "\n");
        const char *remark = strstr(line, " (");
        if (strncmp(line, "Answer", 6) != 0 && strncmp(line, "Expect", 6) != 0) {
            note(line, remark && remark < line + length ? (size_t)(remark - line) : length - 1);
        }
        line += length;
    }
    if (question->kind == QUESTION_DONE) {
        return !world.idle;
    }
    const size_t length = strcspn(world.answers, "\n");
    snprintf(answer, capacity, "%.*s", (int)length, world.answers);
    world.answers += length + (world.answers[length] == '\n');
    return length > 0 && strcmp(answer, "-") != 0;
}

typedef struct {
    Probe probe;
    Leads leads;
} Clips;

static uint32_t clips_fit(Probe *probe, const Request *request, Problem *why) {
    const bool level = request->action == ACTION_MEASURE && request->quantity == QUANTITY_LEVEL;
    return level || request->action == ACTION_DRIVE ? leads_fit(probe, request, why) : FIT_NOT;
}

static void clips_perform(Probe *probe, const Request *request, Reading *reading) {
    uint32_t which[REQUEST_POINTS_MAX];
    if (world.unplugged) {
        reading_refuse(reading, READ_FAILED, "unplugged");
    } else if (request->action == ACTION_RELEASE) {
        for (uint32_t i = 0; i < probe->leads->count; i++) {
            if (probe->leads->items[i].driving) {
                note("<float>", 7);
            }
            probe->leads->items[i].driving = false;
        }
    } else if (request->action == ACTION_DRIVE && leads_place(probe, request, which, reading)) {
        probe->leads->items[which[0]].driving = request->drive != DRIVE_OFF;
        note("<drive>", 7);
    } else if (request->action == ACTION_MEASURE && leads_place(probe, request, which, reading)) {
        reading_refuse(reading, world.next_status, "%s", world.next_status == READ_OK ? "" : "out of range");
        reading->bits = world.seen;
    }
}

static void clips_close(Probe *probe) {
    free(probe);
}

static Probe *clips_open(const Board *board, const Setup *setup, const Person *person, const char *spec, bool *failed,
                         Problem *problem) {
    static const ProbeOps ops = {
        .name = "tester", .blind_to_floating = true, .fit = clips_fit, .perform = clips_perform, .close = clips_close};
    (void)setup, (void)spec;
    *failed = world.unplugged;
    if (world.unplugged) {
        problem_set(problem, "still unplugged");
        return NULL;
    }
    Clips *clips = mem_zeroed(1, sizeof *clips);
    clips->probe = (Probe){.ops = &ops, .board = board, .person = person, .leads = &clips->leads};
    leads_add(&clips->leads, "A");
    leads_add(&clips->leads, "B");
    return &clips->probe;
}

static int with_operator(void **state) {
    (void)state;
    Problem problem;
    world = (World){.person = {.ask = ask}, .answers = "", .board = board_parse("demo.board", board_text, &problem)};
    if (!world.board) {
        print_error("%s\n", problem.text);
        return 1;
    }
    world.bench = bench_new(world.board, &world.person);
    bench_add(world.bench, operator_open(world.board, &world.person, (NumberReaders){units_parse, units_parse_integer},
                                         KIT_WHOLE, false, false));
    world.runner =
        runner_new(&(RunnerConfig){.board = world.board, .unit = world.bench, .person = &world.person}, &problem);
    return 0;
}

static int with_clips(void **state) {
    bool failed = false;
    return with_operator(state) || !bench_connect(world.bench, "clips", clips_open, &failed, NULL);
}

static void forget_run(void) {
    step_result_free(&world.result);
    if (world.sequence) {
        sequence_free(world.sequence);
    }
    world.sequence = NULL;
    world.log[0] = '\0';
}

static int tear_down(void **state) {
    (void)state;
    forget_run();
    runner_free(world.runner);
    bench_free(world.bench);
    board_free(world.board);
    return 0;
}

static void run(const char *text, const char *answers) {
    forget_run();
    Problem problem;
    world.answers = answers;
    world.sequence = sequence_parse(world.board, "test", text, &problem);
    if (!world.sequence) {
        fail_msg("%s", problem.text);
    }
    runner_aside(world.runner, world.sequence, 0, &world.result);
}

static const Column *column(size_t check) {
    assert_true(check < world.result.check_count);
    return &world.result.checks[check].board;
}

static void assert_holds(const char *text, const char *part) {
    if (!strstr(text, part)) {
        fail_msg("\"%s\" is not in \"%s\"", part, text);
    }
}

static void assert_unable(size_t check, const char *why) {
    assert_int_equal(column(check)->reading.status, READ_UNABLE);
    assert_holds(column(check)->reading.why, why);
}

static void the_best_instrument_comes_first_and_the_operator_last(void **state) {
    (void)state;
    run("expect OUT level 0\nexpect VCC voltage 5V 5%", "5.01");
    assert_string_equal(column(0)->reading.instrument, "tester");
    assert_string_equal(column(1)->reading.instrument, "operator");
    world.next_status = READ_UNABLE;
    run("expect OUT level 0", "l");
    assert_string_equal(world.log, "Note: tester: out of range|Read the level at U1.2|");
    assert_int_equal(column(0)->verdict, VERDICT_PASS);
    run("expect OUT level 0", "-");
    assert_unable(0, "tester: out of range; operator: skipped");
}

static void a_net_that_should_float_skips_an_instrument_that_cannot_tell(void **state) {
    (void)state;
    run("expect BUS level z", "z");
    assert_string_equal(column(0)->reading.instrument, "operator");
}

static void a_net_that_the_board_drives_is_never_driven(void **state) {
    (void)state;
    const char *const cases[][2] = {{"restart\ndrive OUT 1", "the board is driving OUT, from U1.2"},
                                    {"restart\ndrive SOMETIMES 0", "from U2.6"},
                                    {"restart\nclock OUT 1kHz", "from U1.2"},
                                    {"restart\ndrive VCC 0", "supply rail"},
                                    {"restart\nlink J.1 GND\ndrive IN 1", "supply rail"}};
    for (size_t i = 0; i < COUNT(cases); i++) {
        run(cases[i][0], "");
        assert_holds(world.result.remark, cases[i][1]);
        assert_string_equal(world.log, "");
    }
}

static void a_pull_is_safe_on_an_output(void **state) {
    (void)state;
    run("pull OUT 1", "");
    assert_string_equal(world.log, "Pull U1.2 to VCC through 1k|");
}

static void leads_let_go_before_a_stimulus_turns_the_board_against_them(void **state) {
    (void)state;
    run("drive J.4 0\ndrive J.3 0\nexpect OUT level 0", "");
    assert_string_equal(world.log, "Put the tester's A on J.4|<drive>|<float>|");
    assert_unable(0, "the board is driving J.4, from U2.3");
}

static void a_logic_input_stays_off_nets_outside_its_rating(void **state) {
    (void)state;
    run("measure +12V level\nmeasure J.6 level\nset line rs232\nmeasure J.5 level", "-\n-\n-");
    assert_unable(0, "a supply net at 12 V, outside the tester's rating");
    assert_unable(1, "current-loop");
    assert_unable(2, "RS-232");
    assert_null(strstr(world.log, "Put the"));
}

static void a_clip_comes_off_before_a_strap_makes_its_net_dangerous(void **state) {
    (void)state;
    run("drive J.5 0\nrelease J.5", "");
    run("set line rs232\nmeasure VCC voltage", "5");
    assert_holds(world.log, "Take the tester's A off J.5|Set line to rs232|Switch the board on|");
}

static void an_inferred_pin_is_driven_only_with_consent(void **state) {
    (void)state;
    run("drive J.2 0\nexpect U1.4 level 1", "no");
    assert_null(strstr(world.log, "<drive>"));
    assert_null(strstr(world.log, "Tie"));
    assert_unable(0, "J.2 is inferred");
    run("restart\ndrive J.2 0\ndrive J.2 1", "perhaps\nyes\nyes");
    assert_holds(world.log, "May the bench drive J.2|Note: J.2 is inferred");
    assert_holds(world.log, "Does the meter show J.2 within 0 to 5.5 V|Put the tester's A on J.2|<drive>|<drive>|");
    assert_false(bench_trusts(world.bench, circuit_find_point(world.board->circuit, "J.2")));
}

static void a_confirmed_pin_needs_no_consent_and_can_fail(void **state) {
    (void)state;
    run("pull U1.1 0\nmeasure U1.3 voltage\nexpect U1.3 steady", "1.5\np");
    assert_int_equal(column(1)->verdict, VERDICT_INCONCLUSIVE);
    bench_confirm(world.bench, circuit_find_point(world.board->circuit, "U1.3"), true);
    assert_false(bench_trusts(world.bench, circuit_find_point(world.board->circuit, "J.2")));
    run("drive U1.3 0\nexpect U1.3 level 0", "p");
    assert_null(strstr(world.log, "May"));
    assert_int_equal(column(0)->verdict, VERDICT_FAIL);
    bench_confirm(world.bench, NONE, true);
    assert_true(bench_trusts(world.bench, circuit_find_point(world.board->circuit, "J.2")));
}

static void prompt_are_asked_once_for_the_net_change_when_it_matters(void **state) {
    (void)state;
    run("remove U1 U2\nfit U1\nlink J.1 J.2\nset line rs232\nset line ttl", "");
    assert_string_equal(world.log, "");
    run("measure VCC voltage", "5");
    assert_string_equal(world.log,
                        "Switch the board off|Remove U2|Link J.1 to J.2|Switch the board on|Read the voltage at VCC|");
    run("set mode b\nmeasure VCC voltage", "5");
    assert_string_equal(world.log, "Set mode to b|Read the voltage at VCC|");
    char *left = bench_left_changed(world.bench);
    assert_holds(left, "Switch the board off.\nUnlink J.1 from J.2 (inferred: check it against your schematic first).\n"
                       "Set mode to a");
    free(left);
}

static void the_board_stays_off_for_ohms_and_questions(void **state) {
    (void)state;
    run("remove U1\nask \"Clean?\"\nmeasure VCC resistance GND\nmeasure J.1 resistance GND", "y\nopen\n4k7");
    assert_holds(world.log, "Switch the board off|Remove U1|");
    assert_null(strstr(world.log + 1, "Switch the board"));
    run("measure VCC voltage", "5");
    assert_string_equal(world.log, "Switch the board on|Read the voltage at VCC|");
}

static void leads_float_while_the_power_is_off(void **state) {
    (void)state;
    run("drive J.1 1", "");
    run("remove U3\nmeasure VCC voltage", "5");
    assert_holds(world.log, "<float>|Switch the board off|Remove U3|Switch the board on|<drive>|");
}

static void ties_are_asked_for_once_and_undone_with_the_next_power_cycle(void **state) {
    (void)state;
    run("drive J.1 J.3 %10\ndrive J.1 J.3 %11\nrestart\nmeasure VCC voltage", "5");
    assert_string_equal(world.log, "Tie J.1 to GND|Pull J.3 to VCC through 1k|Pull J.1 to VCC through 1k|"
                                   "Switch the board off|Untie J.3|Untie J.1|Switch the board on|"
                                   "Read the voltage at VCC|");
}

static void checks_after_a_missed_stimulus_are_not_judged(void **state) {
    (void)state;
    const char *const stimuli[] = {"drive J.1 1", "remove U3\nwait 1us", "do \"Cut the track.\"", "reset"};
    for (size_t i = 0; i < COUNT(stimuli); i++) {
        run("restart", "");
        world.idle = true;
        run(stimuli[i], "");
        world.idle = false;
        run("expect OUT level 0\nexpect VCC voltage 5V 5%", "5");
        assert_unable(0, "an earlier stimulus was not applied");
        assert_int_equal(column(1)->verdict, VERDICT_PASS);
    }
    run("restart\nexpect OUT level 0", "");
    assert_int_equal(column(0)->verdict, VERDICT_PASS);
}

static void a_level_too_brief_for_the_instrument_is_no_failure(void **state) {
    (void)state;
    run("drive U3.1 1\nwait 5ms\ndrive U3.1 0\nexpect U3.13 level 1\nexpect OUT level 0", "l\nh");
    assert_unable(0, "too short a time");
    assert_int_equal(column(1)->verdict, VERDICT_FAIL);
}

static void a_failed_instrument_is_reconnected_with_its_clips(void **state) {
    (void)state;
    run("drive J.1 1", "");
    world.unplugged = true;
    run("expect OUT level 0", "");
    assert_int_equal(column(0)->reading.status, READ_FAILED);
    assert_true(bench_instrument(world.bench, 1)->failed);
    run("restart\nexpect OUT level 0", "");
    assert_string_equal(column(0)->reading.why, "still unplugged");
    world.unplugged = false;
    assert_true(bench_reconnect(world.bench, 1, NULL));
    run("expect OUT level 0", "");
    assert_holds(world.log, "Put the tester's A on J.1|");
    assert_int_equal(column(0)->verdict, VERDICT_PASS);
}

static void a_lead_that_an_instrument_dropped_counts_as_missed(void **state) {
    (void)state;
    run("drive J.1 1", "");
    assert_true(bench_reconnect(world.bench, 1, NULL));
    run("expect OUT level 0", "");
    assert_unable(0, "the tester let go of J.1");
}

static void clips_move_as_seldom_as_they_can(void **state) {
    (void)state;
    run("expect U1.2 U1.4 level 0", "");
    assert_string_equal(world.log, "Put the tester's A on U1.2|Put the tester's B on U1.4|");
    /* In the order written, these would take four moves. */
    run("expect U1.6 U1.8 U1.2 U1.4 level 0", "");
    assert_string_equal(world.log, "Put the tester's A on U1.6|Put the tester's B on U1.8|");
    assert_string_equal(world.result.checks[2].statement->label, "U1.2");
    assert_int_equal(world.result.verdict, VERDICT_PASS);
}

static void the_operator_finishes_with_one_point_before_the_next(void **state) {
    (void)state;
    run("expect U1.2 level 0\nexpect U2.4 pulsing\nexpect U1.2 voltage below 0.4V", "l\n0.15\np");
    assert_string_equal(world.log, "Read the level at U1.2|Read the voltage at U1.2|Read the level at U2.4|");
    assert_int_equal(world.result.verdict, VERDICT_PASS);
}

static void assert_lacks(const char *text, const char *part) {
    if (strstr(text, part)) {
        fail_msg("\"%s\" is in \"%s\"", part, text);
    }
}

static void a_shorted_rail_keeps_the_power_off_until_it_passes(void **state) {
    (void)state;
    run("expect J.8 resistance GND above 10ohm\nexpect VCC voltage 5V 5%\nask \"Is it cool?\"", "2\n-");
    assert_unable(1, "+12V to GND read 2 ohm, so the board stays off");
    assert_unable(2, "stays off");
    assert_lacks(world.log, "Switch the board on");
    const char *const answers[] = {"-", " ", "y\nyes\nok\nignore\non", "3", "10"};
    for (size_t i = 0; i < COUNT(answers); i++) {
        run("restart\ndo \"Switch on.\"\ndrive J.1 0\nmeasure VCC voltage", answers[i]);
        assert_holds(world.log, "Read the resistance between J.8 and GND");
        assert_lacks(world.log, "board on");
        assert_lacks(world.log, "Switch on");
    }
    run("expect VCC resistance GND above 10ohm\nmeasure VCC voltage", "4k7");
    assert_unable(1, "stays off");
    run("restart\nexpect VCC voltage 5V 5%", "open\n2");
    assert_lacks(world.log, "board on");
    run("restart\nexpect VCC voltage 5V 5%", "4k7\n4k7\n5");
    assert_holds(world.log, "Switch the board on|Read the voltage at VCC|");
    assert_int_equal(column(0)->verdict, VERDICT_PASS);
}

static void a_short_is_cleared_by_its_own_test_or_waived_in_words(void **state) {
    (void)state;
    run("measure U1.14 resistance U1.7\nmeasure VCC resistance GND\nmeasure VCC voltage", "short\n300\n300\n5");
    assert_holds(world.log, "Read the resistance between U1.14 and U1.7|Switch the board on|");
    run("expect VCC resistance GND above 100ohm\nmeasure VCC voltage", "50\nIgnore the short\n5");
    assert_holds(world.log, "Switch the board on|Read the voltage at VCC|");
}

static void only_a_low_reading_between_two_rails_is_a_short(void **state) {
    (void)state;
    run("expect J.1 resistance GND above 10ohm\nexpect U1.14 resistance VCC short\nmeasure VCC voltage", "0\n0\n5");
    assert_holds(world.log, "Switch the board on");
    assert_lacks(world.log, "Mend");
}

static void a_short_at_a_guessed_pin_is_measured_again_at_the_rail(void **state) {
    (void)state;
    run("expect VCC resistance K.4 above 10ohm\nexpect VCC resistance K.4 above 10ohm\nmeasure VCC voltage",
        "0\nopen\n900\n900\n5");
    assert_holds(world.log, "Read the resistance between VCC and GND|Switch the board on|");
}

static void nothing_is_plugged_with_the_power_on(void **state) {
    (void)state;
    run("do \"Unplug the keyboard.\"\nmeasure VCC voltage\ndo \"Connect the scope to J.1.\"", "5");
    assert_string_equal(world.log, "Switch the board off|Note: the board is off; leave it so|Unplug the keyboard|"
                                   "Switch the board on|Read the voltage at VCC|Connect the scope to J.1|");
    run("measure J.1 resistance GND\nask \"Does it hum?\"\ndo \"Connect the printer.\"", "open\nn");
    assert_holds(world.log, "Does it hum|Switch the board off|Note: the board is off; leave it so|");
}

static void a_pull_that_gives_no_level_becomes_a_wire_or_is_refused(void **state) {
    (void)state;
    run("pull J.1 0\npull K.1 0", "");
    assert_string_equal(world.log, "Pull J.1 to GND through 1k|Tie K.1 to GND|");
    run("drive K.3 1\nexpect OUT level 0", "l");
    assert_unable(0, "only to 1.6 V, which is no high");
}

static void prompt_give_an_unconfirmed_pin_its_level_through_1k(void **state) {
    (void)state;
    run("drive J.2 0\nclock J.2 1kHz", "y");
    assert_holds(world.log, "Pull J.2 to GND through 1k|Feed J.2 with a TTL square wave of 1000 Hz through 1k|");
    bench_confirm(world.bench, NONE, true);
    run("drive J.2 0", "");
    assert_string_equal(world.log, "Tie J.2 to GND|");
}

static void a_wire_goes_on_an_unconfirmed_pin_only_after_the_meter(void **state) {
    (void)state;
    /* A rail; then an output that is high. */
    const char *const driven[] = {"y\n5.0", "3.4\n1.9"};
    for (size_t i = 0; i < COUNT(driven); i++) {
        run("restart\ndrive K.2 0\nexpect OUT level 0", driven[i]);
        assert_holds(world.log, "Read the voltage at K.2|Untie K.2|");
        assert_lacks(world.log, "Tie K.2");
        assert_unable(0, "the meter has not shown that nothing drives K.2");
    }
    run("restart\ndrive K.2 0", "3.4\n0.9");
    assert_holds(world.log, "Pull K.2 to GND through 100R|Read the voltage at K.2|Tie K.2 to GND|");
}

static void a_lead_stays_off_an_unconfirmed_pin_beside_12_volts(void **state) {
    (void)state;
    run("drive J.2 0\nmeasure U1.3 level\nmeasure J.2 level", "y\nn\nl");
    assert_lacks(world.log, "tester's A on J.2");
    assert_holds(world.log, "Pull J.2 to GND through 1k|Put the tester's A on U1.3|");
    assert_holds(world.log, "use the meter first|Read the level at J.2|");
    run("restart\ndrive J.2 0\nrelease J.2", "y");
    assert_holds(world.log, "Put the tester's B on J.2");
    run("set line rs232\nmeasure VCC voltage", "5");
    assert_holds(world.log, "Take the tester's B off J.2");
}

static void a_trimpot_is_marked_and_turned_back(void **state) {
    (void)state;
    run("turn VR1 10%\nmeasure VCC voltage", "5");
    assert_holds(world.log, "Mark where VR1 stands|Turn VR1 to 10%|");
    char *left = bench_left_changed(world.bench);
    assert_string_equal(left, "Turn VR1 back to its mark.");
    free(left);
}

#define CLIPS(test) cmocka_unit_test_setup_teardown(test, with_clips, tear_down)
#define HANDS(test) cmocka_unit_test_setup_teardown(test, with_operator, tear_down)

int main(void) {
    const struct CMUnitTest tests[] = {
        CLIPS(the_best_instrument_comes_first_and_the_operator_last),
        CLIPS(a_net_that_should_float_skips_an_instrument_that_cannot_tell),
        CLIPS(a_net_that_the_board_drives_is_never_driven),
        HANDS(a_pull_is_safe_on_an_output),
        CLIPS(leads_let_go_before_a_stimulus_turns_the_board_against_them),
        CLIPS(a_logic_input_stays_off_nets_outside_its_rating),
        CLIPS(a_clip_comes_off_before_a_strap_makes_its_net_dangerous),
        CLIPS(an_inferred_pin_is_driven_only_with_consent),
        HANDS(a_confirmed_pin_needs_no_consent_and_can_fail),
        HANDS(prompt_are_asked_once_for_the_net_change_when_it_matters),
        HANDS(the_board_stays_off_for_ohms_and_questions),
        CLIPS(leads_float_while_the_power_is_off),
        HANDS(ties_are_asked_for_once_and_undone_with_the_next_power_cycle),
        CLIPS(checks_after_a_missed_stimulus_are_not_judged),
        HANDS(a_level_too_brief_for_the_instrument_is_no_failure),
        CLIPS(a_failed_instrument_is_reconnected_with_its_clips),
        CLIPS(a_lead_that_an_instrument_dropped_counts_as_missed),
        CLIPS(clips_move_as_seldom_as_they_can),
        HANDS(the_operator_finishes_with_one_point_before_the_next),
        HANDS(a_shorted_rail_keeps_the_power_off_until_it_passes),
        HANDS(a_short_is_cleared_by_its_own_test_or_waived_in_words),
        HANDS(only_a_low_reading_between_two_rails_is_a_short),
        HANDS(a_short_at_a_guessed_pin_is_measured_again_at_the_rail),
        HANDS(nothing_is_plugged_with_the_power_on),
        HANDS(a_pull_that_gives_no_level_becomes_a_wire_or_is_refused),
        HANDS(prompt_give_an_unconfirmed_pin_its_level_through_1k),
        HANDS(a_wire_goes_on_an_unconfirmed_pin_only_after_the_meter),
        HANDS(a_trimpot_is_marked_and_turned_back),
        CLIPS(a_lead_stays_off_an_unconfirmed_pin_beside_12_volts),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
