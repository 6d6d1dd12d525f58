/* The states in which the board is probed, and what every pin shows in them. */
#include "emu/kernel/bus.h"
#include "probes/simulated/simulated.h"
#include "src/diagnose/state.h"
#include "src/run/check_pins.h"

#include <math.h>
#include <stdlib.h>

/* A faulty copy is looked at briefly, and the healthy board also for a frame of video, twice. */
#define SHORT_LOOK US(200)
#define LONG_LOOK MS(22)
#define ADDRESS_HELD NS(200) /* For less, the lines were only changing. */
#define BUS_LOOP_INTERVAL US(10)
enum { SAMPLES = 6, REGULAR_RISES = 4 };

static void add_scene(Diagnosis *diagnosis, Scene scene) {
    for (const Scene *other = diagnosis->scenes; other < diagnosis->scenes + diagnosis->scene_count; other++) {
        if (other->acts == scene.acts && other->loops == scene.loops && other->writes == scene.writes &&
            other->address == scene.address && other->byte == scene.byte) {
            return;
        }
    }
    if (diagnosis->scene_count < SCENES_MAX) {
        diagnosis->scenes[diagnosis->scene_count++] = scene;
    }
}

/* The address that the pattern tried beside the failed one, on the first line that went wrong; or with `wrong` false,
 * right. */
static uint32_t neighbour_in_pattern(const Act *act, uint32_t address, bool wrong) {
    const uint64_t lines = pattern_compare(act->pattern, &act->healthy_pattern, &act->seen_pattern).lines;
    for (const struct PatternCycle *cycle = act->pattern->cycles; cycle < act->pattern->cycles + act->pattern->count;
         cycle++) {
        if (cycle->address != address && signal_high(lines, cycle->line) == wrong) {
            return cycle->address;
        }
    }
    return address;
}

/* A failed bus cycle is over in a microsecond, so it is looped to be probed. */
static void add_bus_scenes(Diagnosis *diagnosis, size_t lead) {
    const Act *act = &diagnosis->lead->acts[lead];
    const Request *check = &lead_check(diagnosis)->request;
    Scene scene = {.acts = lead,
                   .loops = true,
                   .address = diagnosis->address,
                   .writes = check->decode_writes,
                   .fills = (act->pattern ? &act->pattern->check : check)->quantity == QUANTITY_MEMORY};
    add_scene(diagnosis, scene);
    /* With only the bad bits set, the chips that carry them stand out from the others. */
    if (scene.fills && !wiring_is_confirmed(diagnosis)) {
        add_scene(
            diagnosis,
            (Scene){.acts = lead, .loops = true, .address = scene.address, .fills = true, .byte = diagnosis->bits});
    }
    for (int i = 1; scene.fills && i < 4; i++) {
        add_scene(diagnosis, (Scene){.acts = lead,
                                     .loops = true,
                                     .address = scene.address,
                                     .writes = i > 1,
                                     .fills = i == 1,
                                     .byte = i % 2 ? UINT8_MAX : 0});
    }
    for (int wrong = 1; act->pattern && wrong >= 0; wrong--) {
        scene.address = neighbour_in_pattern(act, diagnosis->address, wrong);
        add_scene(diagnosis, scene);
    }
}

/* What the step last wrote may have gone astray. */
static void add_write_scene(Diagnosis *diagnosis, size_t lead) {
    const Evidence *evidence = diagnosis->lead;
    for (size_t i = lead, found = 0; i-- > 0 && found < 2;) {
        const Request *request = &evidence->plan->moves[evidence->acts[i].move].request;
        if (request->action == ACTION_END_STEP || request->action == ACTION_RESET) {
            return;
        }
        if (request->action == ACTION_WRITE && request->data_length > 0) {
            add_scene(diagnosis, (Scene){.acts = lead,
                                         .loops = true,
                                         .writes = true,
                                         .address = request->address,
                                         .byte = (uint8_t)request->data[0]});
            found++;
        }
    }
}

/* Other stimuli under which the step failed, such as the further rows of a truth table. */
static void add_other_failures(Diagnosis *diagnosis, size_t lead) {
    const Evidence *evidence = diagnosis->lead;
    bool stimulated = false;
    for (size_t i = lead + 1, found = 0; i < evidence->act_count && found < 2; i++) {
        const Move *move = &evidence->plan->moves[evidence->acts[i].move];
        stimulated |= !move_is_check(move);
        if (stimulated && evidence->acts[i].seen && evidence->acts[i].seen->failed &&
            !quantity_uses_bus(move->request.quantity)) {
            add_scene(diagnosis, (Scene){.acts = i});
            stimulated = false;
            found++;
        }
    }
}

void scenes_plan(Diagnosis *diagnosis) {
    const size_t lead = lead_act(diagnosis);
    if (quantity_uses_bus(lead_check(diagnosis)->request.quantity)) {
        add_bus_scenes(diagnosis, lead);
    } else {
        add_scene(diagnosis, (Scene){.acts = lead});
    }
    if (!lead_is_metered(diagnosis)) {
        add_write_scene(diagnosis, lead);
        add_other_failures(diagnosis, lead);
        add_scene(diagnosis, (Scene){.acts = 1});
    }
}

/* The address that the processor is reading, or NONE. */
static uint32_t address_being_read(const Sim *sim, const Bus *bus) {
    uint32_t address = 0;
    for (uint32_t line = 0; line < bus->address_count; line++) {
        address |= (uint32_t)sim_reads_high(sim, bus->address[line]) << line;
    }
    const bool reads =
        (bus->rw == NONE || sim_reads_high(sim, bus->rw)) && (bus->vma == NONE || sim_reads_high(sim, bus->vma));
    return reads ? address : NONE;
}

/* A program that has gone wrong spoils every pin, and no two runs alike. With the bench making one of its cycles, only
 * the fault shows. One address is taken in each kind of region. */
void scenes_plan_for_program(Diagnosis *diagnosis) {
    const Scene *failing = &diagnosis->scenes[0];
    if (!failing->pins || failing->running == NONE || lead_is_metered(diagnosis) ||
        bench_fit(diagnosis->config.unit, &(Request){.action = ACTION_LOOP_READ}, failing->sim) < FIT_MOVE_CLIP) {
        return;
    }
    Sim *sim = sim_clone(failing->sim);
    const Bus *bus = setup_bus(sim_setup(sim), diagnosis->circuit);
    bool found[REGION_IO + 1] = {false};
    uint32_t before = NONE;
    for (Time spent = 0; spent < SHORT_LOOK; spent += ADDRESS_HELD) {
        sim_run(sim, ADDRESS_HELD);
        const uint32_t address = address_being_read(sim, bus);
        /* I/O may hide memory, so it is tried first. */
        for (size_t kind = COUNT(found); address != NONE && address == before && kind-- > 0;) {
            if (board_region_at(diagnosis->config.board, sim_setup(sim), (RegionKind)kind, address)) {
                if (!found[kind]) {
                    add_scene(diagnosis, (Scene){.acts = failing->acts, .loops = true, .address = address});
                }
                found[kind] = true;
                break;
            }
        }
        before = address;
    }
    sim_free(sim);
}

size_t scene_moves(const Diagnosis *diagnosis, const Scene *scene) {
    return diagnosis->lead->acts[scene->acts].move;
}

size_t scene_requests(const Scene *scene, Request requests[2]) {
    size_t count = 0;
    if (scene->fills) {
        requests[count++] = (Request){
            .action = ACTION_WRITE, .address = scene->address, .data = (const char *)&scene->byte, .data_length = 1};
    }
    if (scene->loops) {
        requests[count++] = (Request){.action = scene->writes ? ACTION_LOOP_WRITE : ACTION_LOOP_READ,
                                      .address = scene->address,
                                      .byte = scene->byte};
    }
    return count;
}

static void start_loop(const Scene *scene, Probe *copy) {
    Request requests[2];
    for (size_t i = 0, count = scene_requests(scene, requests); i < count; i++) {
        Reading reading;
        probe_perform(copy, &requests[i], &reading);
    }
}

static PinState state_of(const Sim *sim, uint32_t pin, uint8_t levels) {
    const bool floats = signal_high(levels, LEVEL_FLOATING);
    const bool contended = signal_high(levels, LEVEL_CONTENDED);
    const bool low = signal_high(levels, LEVEL_LOW);
    const bool high = signal_high(levels, LEVEL_HIGH);
    const bool floats_low = floats && sim_class(sim, pin) == CLASS_RS232;
    if (high) {
        return low || contended || floats_low ? PIN_PULSES : floats ? PIN_HIGH_OR_FLOATS : PIN_HIGH;
    }
    if (floats && !floats_low && (low || contended)) {
        return PIN_LOW_OR_FLOATS;
    }
    return contended ? PIN_CONTENDED : low ? PIN_LOW : PIN_FLOATS;
}

static PinState sample_of(const Sim *sim, uint32_t pin) {
    static const PinState states[] = {[LEVEL_LOW] = PIN_LOW,
                                      [LEVEL_HIGH] = PIN_HIGH,
                                      [LEVEL_FLOATING] = PIN_FLOATS,
                                      [LEVEL_CONTENDED] = PIN_CONTENDED};
    return states[sim_level(sim, pin)];
}

/* The bench samples a write only with $00. */
static bool is_sampled(const Scene *scene) {
    return scene->loops && (!scene->writes || scene->byte == 0);
}

static bool make_cycle(const Scene *scene, Sim *sim) {
    return is_sampled(scene) && bus_cycle(sim, scene->address, scene->writes, &(uint8_t){0}) == BUS_DONE;
}

static double hertz_of(const PinSurvey *survey) {
    const bool regular = survey->rises >= REGULAR_RISES && survey->longest < survey->shortest * 5 / 4;
    return regular ? (survey->rises - 1) / time_to_seconds(survey->last_rise - survey->first_rise) : 0;
}

static void look_for_long(Scene *scene, Sim *sim, Time span, PinSurvey *surveys) {
    for (int round = 0; round < 2; round++) {
        sim_survey(sim, span, surveys);
        for (uint32_t pin = 0; pin < sim_circuit(sim)->pin_count; pin++) {
            HealthyPin *healthy = &scene->pins[pin];
            const PinState state = state_of(sim, pin, surveys[pin].levels);
            healthy->steady &= state == healthy->look.state;
            healthy->slow = state == PIN_PULSES && !healthy->steady && (round == 0 || healthy->slow);
            const Time since_last = sim_now(sim) - surveys[pin].last_rise;
            healthy->pauses |= surveys[pin].longest > scene->window / 2 || since_last > scene->window / 2;
            healthy->hertz = round == 0 || healthy->hertz > 0 ? hertz_of(&surveys[pin]) : 0;
        }
    }
}

/* An instrument that has the bus sets the pace of it, so the frequency of what follows its loop means nothing. */
static void forget_the_bench_pace(Scene *scene, uint32_t pin_count) {
    for (HealthyPin *pin = scene->pins; bus_is_taken(scene->sim) && pin < scene->pins + pin_count; pin++) {
        const bool follows_loop = fabs(pin->hertz * time_to_seconds(BUS_LOOP_INTERVAL) - 1) < 0.25;
        pin->hertz = scene->loops || follows_loop ? 0 : pin->hertz;
    }
}

static void take_samples(Scene *scene, Sim *sim) {
    for (int round = 0; round < SAMPLES && make_cycle(scene, sim); round++) {
        for (uint32_t pin = 0; pin < sim_circuit(sim)->pin_count; pin++) {
            HealthyPin *healthy = &scene->pins[pin];
            /* A clock that is faster than the loop may be caught in either half. */
            healthy->samplable = round == 0 ? healthy->rises <= 3 * scene->window / BUS_LOOP_INTERVAL / 2
                                            : healthy->samplable && healthy->look.sample == sample_of(sim, pin);
            healthy->look.sample = sample_of(sim, pin) & 3U;
        }
        sim_run(sim, US(7) * (round + 1));
    }
}

static void trace_to_failure(const Diagnosis *diagnosis, Scene *scene) {
    const Setup *setup = evidence_setup(diagnosis->lead, diagnosis->lead_move);
    const Request *check = &lead_check(diagnosis)->request;
    const Bus *bus = setup_bus(setup, diagnosis->circuit);
    const bool reads_for_program = scene->loops && !scene->writes && !quantity_uses_bus(check->quantity);
    const uint8_t bits = reads_for_program ? UINT8_MAX : diagnosis->bits;
    Point roots[CHECK_ROOTS_MAX];
    size_t count = bits && bus ? 0 : check_roots(diagnosis->config.board, setup, check, roots);
    for (uint32_t bit = 0; bits && bus && bit < COUNT(bus->data); bit++) {
        roots[count] = bus->data[bit];
        count += signal_high(bits, bit);
    }
    reach_trace(&scene->to_failure, scene->paths, roots, count, NULL);
}

static void trace_to_program(const Diagnosis *diagnosis, Scene *scene) {
    const Circuit *circuit = diagnosis->circuit;
    const Bus *bus = setup_bus(sim_setup(scene->sim), circuit);
    const uint32_t lowest = bus && !scene->loops ? circuit_point_pin(circuit, bus->address[0]) : NONE;
    scene->running = NONE;
    for (uint32_t i = 0; lowest != NONE && scene->pins[lowest].look.state == PIN_PULSES && i < circuit->part_count;
         i++) {
        if (circuit->parts[i].type->kind == PART_CPU && sim_is_live(scene->sim, i)) {
            scene->running = i;
            reach_trace(&scene->to_program, scene->paths, bus->data, COUNT(bus->data), NULL);
        }
    }
}

/* As long as the failed check looked, if a copy can afford that. */
static Time choose_window(const Diagnosis *diagnosis, const Scene *scene, double events_a_second) {
    const Act *lead = &diagnosis->lead->acts[lead_act(diagnosis)];
    const bool traced = quantity_is_traced(lead_check(diagnosis)->request.quantity) && !scene->loops;
    const double seconds = fmin(time_to_seconds(traced && lead->took < LONG_LOOK ? lead->took
                                                : traced                         ? LONG_LOOK
                                                                                 : 0),
                                WORK_A_COPY / 10 / events_a_second);
    return seconds > time_to_seconds(SHORT_LOOK) ? time_from_seconds(seconds) : SHORT_LOOK;
}

static void find_sole_drivers(Scene *scene) {
    const Circuit *circuit = sim_circuit(scene->sim);
    uint32_t *sources = mem_zeroed(paths_copper_count(circuit), sizeof *sources);
    uint32_t *last = mem_zeroed(paths_copper_count(circuit), sizeof *last);
    for (uint32_t pin = 0; pin < circuit->pin_count; pin++) {
        const Part *part = &circuit->parts[circuit->pins[pin].part];
        const uint32_t copper = paths_copper(scene->paths, pin);
        const bool drives = (circuit->pins[pin].roles & PIN_OUTPUT) || part_kind_is_discrete(part->type->kind);
        if (copper != NONE && drives && sim_is_live(scene->sim, circuit->pins[pin].part)) {
            sources[copper]++;
            last[copper] = pin;
        }
    }
    for (uint32_t pin = 0; pin < circuit->pin_count; pin++) {
        const uint32_t copper = paths_copper(scene->paths, pin);
        const bool sole = copper != NONE && sources[copper] == 1 && scene->pins[pin].look.state != PIN_FLOATS &&
                          circuit->pins[last[copper]].roles == PIN_OUTPUT &&
                          !circuit->parts[circuit->pins[last[copper]].part].hidden;
        scene->pins[pin].driver = sole ? last[copper] : NONE;
    }
    free(sources);
    free(last);
}

/* No two boards wake with the same bytes in their RAM, so a pin that shows those is not worth a probe. */
static void forget_what_noise_shows(const Diagnosis *diagnosis, Scene *scene, Probe *copy) {
    if (!diagnosis->is_real || evidence_starts_late(diagnosis->lead, scene->acts) || scene->work > WORK_A_COPY) {
        return;
    }
    sim_invert_noise(simulated_sim(copy), true);
    PinLook *looks = scene_look(diagnosis, scene, NULL, copy);
    sim_invert_noise(simulated_sim(copy), false);
    for (uint32_t pin = 0; looks && pin < diagnosis->circuit->pin_count; pin++) {
        HealthyPin *healthy = &scene->pins[pin];
        healthy->steady &= looks[pin].state == healthy->look.state;
        healthy->samplable &= looks[pin].sample == healthy->look.sample;
    }
    free(looks);
}

void scene_prepare(const Diagnosis *diagnosis, Scene *scene, Probe *copy) {
    const uint32_t pin_count = diagnosis->circuit->pin_count;
    Sim *sim = simulated_sim(copy);
    if (!evidence_reach(diagnosis, diagnosis->lead, scene->acts, NULL, copy)) {
        return;
    }
    start_loop(scene, copy);
    scene->sim = sim_clone(sim);
    sim_run(sim, SHORT_LOOK);
    const double events_a_second = (double)(sim_events(sim) - sim_events(scene->sim) + 1) / time_to_seconds(SHORT_LOOK);
    scene->window = choose_window(diagnosis, scene, events_a_second);
    sim_copy(sim, scene->sim);

    PinSurvey *surveys = mem_zeroed(pin_count, sizeof *surveys);
    Influence *influence = influence_start(sim);
    sim_survey(sim, scene->window, surveys);
    scene->pins = mem_zeroed(pin_count, sizeof *scene->pins);
    for (uint32_t pin = 0; pin < pin_count; pin++) {
        scene->pins[pin] = (HealthyPin){
            .look.state = state_of(sim, pin, surveys[pin].levels) & 7U, .steady = true, .rises = surveys[pin].rises};
    }
    /* A survey watches every net, which about doubles the cost of an event. */
    scene->work = evidence_work(diagnosis, diagnosis->lead, scene->acts) +
                  2 * events_a_second * time_to_seconds(scene->window) + 4.0 * pin_count;
    look_for_long(scene, sim, time_from_seconds(fmin(time_to_seconds(LONG_LOOK), 2 * WORK_A_COPY / events_a_second)),
                  surveys);
    /* The short look may have fallen where a picture is blanked. */
    scene->paths = paths_new(diagnosis->circuit, influence);
    influence_free(influence);
    scene->preparing = 2 * scene->work + 2 * (double)(sim_events(sim) - sim_events(scene->sim));
    forget_the_bench_pace(scene, pin_count);
    take_samples(scene, sim);
    forget_what_noise_shows(diagnosis, scene, copy);
    find_sole_drivers(scene);
    trace_to_failure(diagnosis, scene);
    trace_to_program(diagnosis, scene);
    scene->through = mem_zeroed(paths_copper_count(diagnosis->circuit), sizeof *scene->through);
    free(surveys);
}

static RateOutcome rate_of(uint32_t rises, uint32_t healthy) {
    const uint32_t slack = 1 + healthy / COUNTABLE_RISES;
    return rises == 0                ? RATE_NONE
           : rises + slack < healthy ? RATE_LOWER
           : rises > healthy + slack ? RATE_HIGHER
                                     : RATE_RIGHT;
}

PinLook *scene_look(const Diagnosis *diagnosis, const Scene *scene, const Fault *fault, Probe *copy) {
    const uint32_t pin_count = diagnosis->circuit->pin_count;
    Sim *sim = simulated_sim(copy);
    if (!evidence_reach(diagnosis, diagnosis->lead, scene->acts, fault, copy)) {
        return NULL;
    }
    start_loop(scene, copy);
    PinSurvey *surveys = mem_zeroed(pin_count, sizeof *surveys);
    PinLook *looks = mem_zeroed(pin_count, sizeof *looks);
    sim_survey(sim, scene->window, surveys);
    make_cycle(scene, sim);
    for (uint32_t pin = 0; pin < pin_count; pin++) {
        looks[pin] = (PinLook){state_of(sim, pin, surveys[pin].levels) & 7U, sample_of(sim, pin) & 3U,
                               rate_of(surveys[pin].rises, scene->pins[pin].rises) & 3U};
    }
    free(surveys);
    return looks;
}

void scenes_free(Diagnosis *diagnosis) {
    for (Scene *scene = diagnosis->scenes; scene < diagnosis->scenes + diagnosis->scene_count; scene++) {
        free(scene->pins);
        free(scene->through);
        sim_free(scene->sim);
        paths_free(scene->paths);
        reach_free(&scene->to_failure);
        reach_free(&scene->to_program);
    }
    diagnosis->scene_count = 0;
}
