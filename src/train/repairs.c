/* Repairs, and their proof. A repair reads the same whether it was needed or not. */
#include "src/board/fault_names.h"
#include "src/train/state.h"

static bool on_same_copper(const Exercise *exercise, Point point, Point faulty) {
    const uint32_t net = circuit_point_net(exercise->circuit, point);
    if (point == faulty || (net != NONE && net == circuit_point_net(exercise->circuit, faulty))) {
        return true;
    }
    /* Straps carry a net on; but a rail is strapped to too much for that to count. */
    const Sim *model = runner_model(exercise->session->runner);
    return sim_class(model, point) != CLASS_RAIL && sim_joined(model, point, faulty);
}

bool fault_shorts_rails(const Exercise *exercise, const Fault *fault, Point rails[2]) {
    const Sim *model = runner_model(exercise->session->runner);
    if (fault->kind != FAULT_STUCK0 && fault->kind != FAULT_STUCK1 && fault->kind != FAULT_BRIDGE) {
        return false;
    }
    rails[0] = fault->a;
    rails[1] = fault->kind == FAULT_BRIDGE ? fault->b : point_of_net(fault->kind == FAULT_STUCK0 ? NET_GND : NET_VCC);
    return sim_class(model, rails[0]) == CLASS_RAIL && sim_class(model, rails[1]) == CLASS_RAIL;
}

bool repair_cures(const Exercise *exercise, TraineeActionKind kind, uint32_t target, const Fault *fault) {
    const TraineeAction needed = repair_for(exercise->circuit, fault);
    const Sim *model = runner_model(exercise->session->runner);
    Point rails[2];
    /* No reading tells where two rails meet, even if it is on a track that a strap ties to one of them. */
    if (kind == TRAINEE_CLEAR && fault_shorts_rails(exercise, fault, rails) &&
        (sim_joined(model, target, rails[0]) || sim_joined(model, target, rails[1]))) {
        return true;
    }
    if (needed.kind == TRAINEE_CLEAR) {
        return kind == TRAINEE_CLEAR && (on_same_copper(exercise, target, fault->a) ||
                                         (fault_has_two_points(fault) && on_same_copper(exercise, target, fault->b)));
    }
    if (needed.kind == TRAINEE_MEND && kind == TRAINEE_REPLACE) {
        return fault_is_cured_by(exercise->circuit, fault, &(Handwork){HANDWORK_REPLACE, target, NONE});
    }
    if (needed.kind == TRAINEE_REVERSE && kind == TRAINEE_REPLACE) {
        return target == needed.target;
    }
    return kind == needed.kind && target == needed.target;
}

TraineeAction repair_for(const Circuit *circuit, const Fault *fault) {
    const Handwork work = fault_repair(circuit, fault);
    return (TraineeAction){.kind = work.kind == HANDWORK_RESOLDER  ? TRAINEE_MEND
                                   : work.kind == HANDWORK_CLEAR   ? TRAINEE_CLEAR
                                   : fault->kind == FAULT_SETTING  ? TRAINEE_TURN
                                   : fault->kind == FAULT_REVERSED ? TRAINEE_REVERSE
                                                                   : TRAINEE_REPLACE,
                           .target = work.a};
}

/* This also tells the runner that the next step must start afresh. */
static void let_settle(const Exercise *exercise) {
    Reading model;
    Reading unit;
    runner_both(exercise->session->runner, &(Request){.action = ACTION_WAIT, .duration = US(20)}, &model, &unit);
}

static Phrase describe(const Exercise *exercise, TraineeActionKind kind, uint32_t target) {
    const Circuit *circuit = exercise->circuit;
    if (kind == TRAINEE_REPLACE || kind == TRAINEE_REVERSE) {
        return phrase_format(kind == TRAINEE_REPLACE ? "Replaced %s" : "Refitted %s the right way round",
                             circuit->parts[target].ref);
    }
    return phrase_format(kind == TRAINEE_MEND ? "Resoldered %s"
                         : sim_class(runner_model(exercise->session->runner), target) == CLASS_RAIL
                             ? "Went over the supply at %s for shorts, breaks and its voltage"
                             : "Went over the track at %s for shorts, breaks and crossed wires",
                         circuit_point_label(circuit, target));
}

void repair_make(Exercise *exercise, TraineeActionKind kind, uint32_t target) {
    TraineeAction *action = action_add(exercise, kind, target, "%s", describe(exercise, kind, target).text);
    replay_forget(exercise);
    for (Hidden *hidden = exercise->hidden; hidden < exercise->hidden + exercise->hidden_count; hidden++) {
        if (!hidden->cured && repair_cures(exercise, kind, target, &hidden->fault)) {
            hidden->cured = action->useful = sim_repair(exercise->faulty, &hidden->fault);
        }
    }
    say(exercise, TONE_PLAIN, "", "%s. `symptom` tries the board, and `prove` hands it in.", action->text);
    let_settle(exercise);
}

void repair_turn(Exercise *exercise, uint32_t part, double by) {
    Reading reading;
    runner_request(exercise->session->runner, &(Request){.action = ACTION_NUDGE, .part = part, .travel = by}, &reading);
    say(exercise, TONE_PLAIN, "", "Turned %s %s by %g %% of its travel, or to its stop.",
        exercise->circuit->parts[part].ref, by < 0 ? "anticlockwise" : "clockwise", (by < 0 ? -by : by) * 100);
    let_settle(exercise);
}

void repair_press(Exercise *exercise, uint32_t part) {
    const Part *parts = exercise->circuit->parts;
    exercise->pressed = part == exercise->pressed ? NONE : part;
    sim_work(exercise->faulty, &(Handwork){HANDWORK_PRESS, exercise->pressed, NONE});
    say(exercise, TONE_PLAIN, "",
        exercise->pressed == NONE ? "You let go of %s."
                                  : "You hold %s pressed, until you `press` it again or another. If it comes and goes, "
                                    "that keeps its fault in.",
        parts[part].ref);
    let_settle(exercise);
}

/* The sequence that judges a trimpot: its fault's, if it has one, and else the first that trims it. */
static const Sequence *sequence_for_pot(const Exercise *exercise, uint32_t part) {
    for (size_t i = 0; i < exercise->hidden_count; i++) {
        if (repair_cures(exercise, TRAINEE_TURN, part, &exercise->hidden[i].fault)) {
            return exercise->hidden[i].sequence;
        }
    }
    for (size_t i = 0; i < exercise->sequences.count; i++) {
        if (sequence_adjusts(exercise->sequences.items[i], part)) {
            return exercise->sequences.items[i];
        }
    }
    return NULL;
}

static bool is_in_proof(const Exercise *exercise, const Sequence *sequence) {
    bool wanted = false;
    for (size_t i = 0; i < exercise->hidden_count; i++) {
        wanted |= exercise->hidden[i].sequence == sequence;
    }
    for (const TraineeAction *action = exercise->actions; action && action < exercise->actions + exercise->action_count;
         action++) {
        wanted = wanted || (action->kind == TRAINEE_TURN && sequence_for_pot(exercise, action->target) == sequence);
    }
    return wanted;
}

/* Goes on from `end`, which is what came of the owner's use. */
static void prove_by_sequences(Exercise *exercise, RunEnd end) {
    for (size_t i = 0; i < exercise->sequences.count && end == RUN_PASSED; i++) {
        const Sequence *sequence = exercise->sequences.items[i];
        if (is_in_proof(exercise, sequence)) {
            end = play_sequence(exercise, sequence, NULL, play_times(exercise));
        }
    }
    if (end == RUN_STOPPED) {
        return;
    }
    action_add(exercise, TRAINEE_PROOF, 0, "The proof %s", end == RUN_PASSED ? "passed" : "failed")->useful =
        end == RUN_PASSED;
    say(exercise, end == RUN_PASSED ? TONE_GOOD : TONE_BAD, "", "%s",
        end == RUN_PASSED ? "The repair is proven." : "The board is not mended yet.");
    if (end == RUN_PASSED && exercise->ending == ENDING_NONE) {
        exercise->ending = ENDING_SOLVED;
        exercise->unsaved = true;
    }
}

void repair_prove(Exercise *exercise) {
    prove_by_sequences(exercise, play_use(exercise, play_times(exercise)));
}

bool exercise_audit(Exercise *exercise, Problem *problem) {
    for (size_t i = 0; i < exercise->hidden_count; i++) {
        const Fault *fault = &exercise->hidden[i].fault;
        const TraineeAction repair = repair_for(exercise->circuit, fault);
        char name[FAULT_NAME_MAX];
        fault_name(exercise->circuit, fault, name);
        prove_by_sequences(exercise, RUN_PASSED);
        if (exercise->ending != ENDING_NONE) {
            exercise->unsaved = false;
            return problem_set(problem, "the proof passes with %s still there", name);
        }
        if (repair.kind == TRAINEE_TURN) {
            repair_turn(exercise, repair.target,
                        setup_position(&exercise->session->setup, exercise->circuit, repair.target) - fault->value);
        } else {
            repair_make(exercise, repair.kind, repair.target);
        }
    }
    prove_by_sequences(exercise, RUN_PASSED);
    exercise->unsaved = false;
    return exercise->ending == ENDING_SOLVED || problem_set(problem, "the proof fails after the repair");
}
