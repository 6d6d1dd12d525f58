/* The failed check again: to see that it was no slip, whether it comes and goes, and whether something has cured it. */
#include "emu/board/hidden.h"
#include "probes/simulated/simulated.h"
#include "src/diagnose/misses.h"

#include <stdlib.h>

/* Eight passes or failures in a row leave under one chance in a hundred of a fault that is there half the time. */
enum { RUNS_BY_HAND = 2, RUNS_ENOUGH = 9, PATTERN_TRIES = 4 };
#define BETWEEN_RUNS MS(5)

bool unit_perform(Diagnosis *diagnosis, const Request *request, Reading *model, Reading *unit, Problem *problem) {
    runner_both(diagnosis->config.runner, request, model, unit);
    trace_free(&model->trace);
    trace_free(&unit->trace);
    const Reading *const readings[] = {model, unit};
    for (size_t i = 0; i < COUNT(readings); i++) {
        if (readings[i]->status == READ_FAILED || readings[i]->status == READ_STOPPED) {
            diagnosis->standing_in = SIZE_MAX;
            return problem_set(problem, "%s", readings[i]->why);
        }
    }
    return true;
}

bool unit_reach(Diagnosis *diagnosis, size_t moves, bool *there, Problem *problem) {
    diagnosis->standing_in = SIZE_MAX;
    *there = runner_reach(diagnosis->config.runner, diagnosis->lead->plan->sequence, moves, problem);
    bool broken = !person_poll(diagnosis->config.person);
    for (size_t i = 0; bench_instrument(diagnosis->config.unit, i); i++) {
        broken |= bench_instrument(diagnosis->config.unit, i)->failed;
    }
    return *there || !broken;
}

typedef struct {
    Diagnosis *diagnosis;
    Problem *problem;
    bool broken;
} OnUnit;

static bool perform_on_unit(void *context, const Request *request, Reading *reading) {
    OnUnit *on = context;
    Reading model;
    on->broken = !unit_perform(on->diagnosis, request, &model, reading, on->problem);
    return !on->broken && reading->status == READ_OK;
}

/* Runs of the check, one after another. */
typedef struct {
    enum {
        FROM_THE_START_AT_FIRST,
        NOT_SETTLED,
        FROM_THE_START,
        IN_PLACE
    } start;        /* Of the next. The second settles it. */
    uint64_t lines; /* Of a memory, those that were wrong at the last failure; or 0. */
} Series;

/* VERDICT_INCOMPLETE if it could not be made, and VERDICT_SKIPPED if the healthy model does not pass from here. Several
 * memory chips are often bad at once, so after a change to the board one bit that comes right is a pass. */
static bool run_once(Diagnosis *diagnosis, Verdict *verdict, uint64_t *lines, Problem *problem) {
    if (diagnosis->pattern) {
        OnUnit on = {diagnosis, problem, false};
        PatternReading reading;
        const bool made = pattern_play(diagnosis->pattern, perform_on_unit, &on, &reading);
        const PatternFault before =
            pattern_compare(diagnosis->pattern, &diagnosis->healthy_pattern, &diagnosis->seen_pattern);
        const PatternFault now = pattern_compare(diagnosis->pattern, &diagnosis->healthy_pattern, &reading);
        const bool fails = diagnosis->repeated && !lead_comes_and_goes(diagnosis)
                               ? (now.bits & before.bits) == before.bits
                               : (now.bits & before.bits) != 0;
        *lines = now.lines;
        /* Taken together, the runs of a fault that comes and goes show what it would do if it stayed. */
        if (made && fails && !diagnosis->repeated) {
            pattern_add_wrong_bits(&diagnosis->healthy_pattern, &reading, &diagnosis->seen_pattern);
            diagnosis->bits |= now.bits;
        }
        *verdict = !made ? VERDICT_INCOMPLETE : fails ? VERDICT_FAIL : VERDICT_PASS;
        return !on.broken;
    }
    const Move *check = lead_check(diagnosis);
    Reading model;
    Reading unit;
    if (!unit_perform(diagnosis, &check->request, &model, &unit, problem)) {
        return false;
    }
    *verdict = judge(check->statement, &model) == VERDICT_PASS ? judge(check->statement, &unit) : VERDICT_SKIPPED;
    /* Among many clips, it is another one that has slipped this time. */
    const uint32_t at_first = lead_wrong_points(diagnosis, lead_reading(diagnosis));
    if (*verdict == VERDICT_FAIL && !diagnosis->repeated && at_first && unit.status == READ_OK &&
        !(lead_wrong_points(diagnosis, &unit) & at_first)) {
        *verdict = VERDICT_PASS;
    }
    /* An instrument too coarse to pass the check can still show that a gross failure has gone. */
    if (*verdict == VERDICT_INCONCLUSIVE && !readings_fail_alike(&check->request, &unit, lead_reading(diagnosis))) {
        *verdict = VERDICT_PASS;
    }
    return true;
}

/* Whether the check can be made a second time with no stimulus between, which a copy of the model shows. */
static bool repeats_in_place(const Diagnosis *diagnosis) {
    const Quantity quantity = lead_check(diagnosis)->request.quantity;
    if (diagnosis->pattern) {
        return true;
    }
    if (quantity == QUANTITY_CONSOLE || quantity == QUANTITY_SERIAL || quantity == QUANTITY_TAPE ||
        quantity == QUANTITY_SHOWS || quantity == QUANTITY_BYTE) {
        return false; /* These show what was done earlier. */
    }
    Probe *copy = simulated_open(diagnosis->config.board, NULL, NULL, 0, diagnosis->config.person);
    simulated_keep_traces(copy, false);
    sim_copy(simulated_sim(copy), runner_model(diagnosis->config.runner));
    Reading reading;
    probe_perform(copy, &(Request){.action = ACTION_WAIT, .duration = BETWEEN_RUNS}, &reading);
    probe_perform(copy, &lead_check(diagnosis)->request, &reading);
    probe_close(copy);
    return judge(lead_check(diagnosis)->statement, &reading) == VERDICT_PASS;
}

static bool is_made_by_hand(const Diagnosis *diagnosis) {
    return bench_fit(diagnosis->config.unit, &lead_check(diagnosis)->request, runner_model(diagnosis->config.runner)) <
           FIT_MOVE_CLIP;
}

/* A plug does not slip, and nor does anything on a simulated unit. */
static uint32_t probes_that_may_slip(const Diagnosis *diagnosis) {
    const Request *check = &lead_check(diagnosis)->request;
    const uint32_t read = check->point_count ? check->point_count : is_made_by_hand(diagnosis);
    return diagnosis->is_real ? read + bench_drives_by_clip(diagnosis->config.unit) : 0;
}

static double chance_of_slip(const Diagnosis *diagnosis) {
    return odds_only_a_slip(diagnosis->repeats, probes_that_may_slip(diagnosis));
}

bool repeat_shows_a_slip(const Diagnosis *diagnosis) {
    return lead_comes_and_goes(diagnosis) && (diagnosis->repeats.failures == 1 || chance_of_slip(diagnosis) > 0.5);
}

/* Catching up with such a check could ask for the power that it has just shown to be unsafe. */
static bool is_between_rails(const Diagnosis *diagnosis) {
    const Sim *model = runner_model(diagnosis->config.runner);
    const Point *ends = lead_check(diagnosis)->request.points;
    return lead_is_metered(diagnosis) && sim_class(model, ends[0]) == CLASS_RAIL &&
           sim_class(model, ends[1]) == CLASS_RAIL && !sim_joined(model, ends[0], ends[1]);
}

/* One more run, if it can be made. */
static bool run_again(Diagnosis *diagnosis, Series *series, Repeats *repeats, Problem *problem) {
    Reading model;
    Reading unit;
    bool there = true;
    if (series->start == NOT_SETTLED) {
        series->start = repeats_in_place(diagnosis) ? IN_PLACE : FROM_THE_START;
    }
    const bool in_place = series->start == IN_PLACE || is_between_rails(diagnosis);
    series->start = series->start == FROM_THE_START_AT_FIRST ? NOT_SETTLED : series->start;
    /* A wait would have the board switched on. */
    if (in_place && !lead_is_metered(diagnosis) &&
        !unit_perform(diagnosis, &(Request){.action = ACTION_WAIT, .duration = BETWEEN_RUNS}, &model, &unit, problem)) {
        return false;
    }
    if (!in_place && !unit_reach(diagnosis, diagnosis->lead_move, &there, problem)) {
        return false;
    }
    Verdict verdict = VERDICT_INCOMPLETE;
    uint64_t lines = 0;
    if (there && !run_once(diagnosis, &verdict, &lines, problem)) {
        return false;
    }
    repeats->runs += verdict == VERDICT_PASS || verdict == VERDICT_FAIL;
    repeats->failures += verdict == VERDICT_FAIL;
    if (verdict == VERDICT_FAIL) {
        repeats->varied += series->lines && series->lines != lines;
        series->lines = lines;
    }
    return true;
}

bool repeat_check(Diagnosis *diagnosis, uint32_t times, Repeats *repeats, Problem *problem) {
    const uint32_t before = repeats->runs;
    Series series = {0};
    for (uint32_t run = 0; run < times && repeats->runs == before + run; run++) {
        if (!run_again(diagnosis, &series, repeats, problem)) {
            return false;
        }
    }
    return true;
}

/* A checksum does not say where a ROM is wrong, so it is read beside the model's. */
static bool find_bad_byte(Diagnosis *diagnosis, Problem *problem) {
    const Request *check = &lead_check(diagnosis)->request;
    const Setup *setup = evidence_setup(diagnosis->lead, diagnosis->lead_move);
    for (uint32_t first = check->address, end; first <= check->last_address; first = end) {
        for (end = first; end <= check->last_address && end - first < BLOCK_READ_MAX &&
                          !hidden_at(diagnosis->config.board, setup, end);) {
            end++;
        }
        if (end - first < 2) {
            end = first + 1;
            continue;
        }
        Reading model;
        Reading unit;
        if (!unit_perform(diagnosis, &(Request){.quantity = QUANTITY_BYTE, .address = first, .last_address = end - 1},
                          &model, &unit, problem)) {
            return false;
        }
        for (uint32_t i = 0; i < unit.length && i < model.length; i++) {
            if (unit.text[i] != model.text[i]) {
                diagnosis->address = first + i;
                return true;
            }
        }
        if (unit.status != READ_OK) {
            break;
        }
    }
    return true;
}

static bool perform_on_model(void *copy, const Request *request, Reading *reading) {
    probe_perform(copy, request, reading);
    return reading->status == READ_OK;
}

/* The pattern is kept only if it shows the fault. */
static bool take_pattern(Diagnosis *diagnosis, const Request *check, Problem *problem) {
    bool there = false;
    if (!unit_reach(diagnosis, diagnosis->lead_move, &there, problem) ||
        (there && check->quantity == QUANTITY_CRC && !find_bad_byte(diagnosis, problem))) {
        return false;
    }
    Pattern *pattern = pattern_new(diagnosis->config.board, evidence_setup(diagnosis->lead, diagnosis->lead_move),
                                   check, diagnosis->address, false);
    Probe *copy = simulated_open(diagnosis->config.board, NULL, NULL, 0, NULL);
    sim_copy(simulated_sim(copy), runner_model(diagnosis->config.runner));
    there = there && pattern_play(pattern, perform_on_model, copy, &diagnosis->healthy_pattern);
    probe_close(copy);
    OnUnit on = {diagnosis, problem, false};
    for (uint32_t tries = 0;
         there && tries < PATTERN_TRIES && pattern_play(pattern, perform_on_unit, &on, &diagnosis->seen_pattern);
         tries++) {
        const uint8_t bits = pattern_compare(pattern, &diagnosis->healthy_pattern, &diagnosis->seen_pattern).bits;
        if (bits) {
            diagnosis->bits = bits;
            diagnosis->pattern = pattern;
            diagnosis->repeats.runs += tries + 1;
            diagnosis->repeats.failures++;
            return true;
        }
        Reading waited;
        there = perform_on_unit(&on, &(Request){.action = ACTION_WAIT, .duration = BETWEEN_RUNS}, &waited);
    }
    free(pattern);
    return !on.broken;
}

static void note_where(Diagnosis *diagnosis) {
    const Move *check = lead_check(diagnosis);
    const Reading *reading = lead_reading(diagnosis);
    diagnosis->address = check->request.address;
    diagnosis->bits = 0;
    if (reading->status == READ_OK && check->request.quantity == QUANTITY_MEMORY) {
        diagnosis->address = reading->address;
    } else if (reading->status == READ_OK && check->request.quantity == QUANTITY_DECODE) {
        diagnosis->address = ranges_first_difference(&check->request, check->request.awaited, reading->text);
    } else if (reading->status == READ_OK && check->request.quantity == QUANTITY_BYTE) {
        diagnosis->bits = (uint8_t)((reading->bits ^ check->statement->limit.bits) & check->statement->limit.mask);
    }
}

/* Gives the test of memory that the failed check is, or stands for. One wrong byte of RAM stands for a test of its
 * region, if an instrument can make the cycles. */
static bool fails_in_memory(const Diagnosis *diagnosis, Request *test) {
    const Region *ram = board_region_at(diagnosis->config.board, evidence_setup(diagnosis->lead, diagnosis->lead_move),
                                        REGION_RAM, diagnosis->address);
    *test = lead_check(diagnosis)->request;
    if (test->quantity == QUANTITY_BYTE && ram && !is_made_by_hand(diagnosis)) {
        *test = (Request){.quantity = QUANTITY_MEMORY, .address = ram->first, .last_address = ram->last};
    }
    return (test->quantity == QUANTITY_MEMORY || test->quantity == QUANTITY_CRC) &&
           lead_reading(diagnosis)->status == READ_OK;
}

/* A hand is spared once a slip is settled either way, but for counting a fault that comes and goes. */
static bool wants_another_run(const Diagnosis *diagnosis) {
    const bool by_hand = is_made_by_hand(diagnosis);
    const bool slow =
        !diagnosis->pattern && (move_is_long_check(lead_check(diagnosis)) || diagnosis->lead->rough_work > WORK_A_COPY);
    const double slip = chance_of_slip(diagnosis);
    const bool settled = slip <= ODDS_SLIP_SETTLED && !lead_comes_and_goes(diagnosis);
    const uint32_t wanted = by_hand && slip > 1 - ODDS_SLIP_SETTLED ? 0
                            : settled && (by_hand || slow)          ? RUNS_BY_HAND
                                                                    : RUNS_ENOUGH;
    return diagnosis->repeats.runs < wanted;
}

bool repeat_first(Diagnosis *diagnosis, Problem *problem) {
    Repeats *repeats = &diagnosis->repeats;
    free(diagnosis->pattern);
    diagnosis->pattern = NULL;
    *repeats = (Repeats){.runs = 1, .failures = 1};
    note_where(diagnosis);
    Request in_memory;
    if (fails_in_memory(diagnosis, &in_memory) && !take_pattern(diagnosis, &in_memory, problem)) {
        return false;
    }
    const uint32_t before = repeats->runs;
    Series series = {0};
    for (uint32_t run = 0; repeats->runs == before + run && wants_another_run(diagnosis); run++) {
        const bool doubted = chance_of_slip(diagnosis) > ODDS_SLIP_SETTLED;
        if (doubted || run == 0) {
            bench_doubt_clips(diagnosis->config.unit);
        }
        /* A lead that drives may be the one that slipped, and it is placed again only from the start. */
        series.start = doubted && bench_drives_by_clip(diagnosis->config.unit) ? FROM_THE_START_AT_FIRST : series.start;
        if (!run_again(diagnosis, &series, repeats, problem)) {
            return false;
        }
    }
    diagnosis->first_repeats = *repeats;
    diagnosis->repeated = true;
    return true;
}

void repeat_note_probings(Diagnosis *diagnosis) {
    diagnosis->repeats = diagnosis->first_repeats;
    for (size_t i = 0; i < diagnosis->probing_count; i++) {
        diagnosis->repeats.runs += diagnosis->probings[i].repeats.runs;
        diagnosis->repeats.failures += diagnosis->probings[i].repeats.failures;
    }
}
