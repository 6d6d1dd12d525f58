#include "src/run/assembly.h"

#include "src/run/stages.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

#define NAME_START "stage-"
/* The step in which a stage's own sequence tells how to fit its parts has a title that starts so. */
#define ADVICE_TITLE "Stage "

static bool any_needs_power(const Statement *statements, size_t count) {
    for (const Statement *statement = statements; statement && statement < statements + count; statement++) {
        const Request *request = &statement->request;
        const bool unpowered = request->action == ACTION_MEASURE &&
                               (request->quantity == QUANTITY_RESISTANCE || request->quantity == QUANTITY_ANSWER);
        if ((statement->kind == STATEMENT_REQUEST || statement->kind == STATEMENT_ADJUST) && !unpowered) {
            return true;
        }
    }
    return false;
}

bool assembly_needs_power(const Sequence *sequence, size_t step) {
    bool needs = any_needs_power(sequence->opening, sequence->opening_count);
    for (size_t i = 0; !needs && i <= step; i++) {
        needs = any_needs_power(sequence->steps[i].statements, sequence->steps[i].statement_count);
    }
    return needs;
}

static bool tests_a_rail(const Circuit *circuit, const Step *step) {
    for (size_t i = 0; i < step->statement_count; i++) {
        const Request *request = &step->statements[i].request;
        if (request->quantity != QUANTITY_RESISTANCE || request->point_count < 2) {
            continue;
        }
        const uint32_t nets[] = {circuit_point_net(circuit, request->points[0]),
                                 circuit_point_net(circuit, request->points[1])};
        if ((nets[0] == NET_VCC && nets[1] == NET_GND) || (nets[0] == NET_GND && nets[1] == NET_VCC)) {
            return true;
        }
    }
    return false;
}

/* One that has the sockets soldered in, and then looks for a short itself, must not be put off. */
static bool powers_untested(const Circuit *circuit, const Sequence *sequence) {
    size_t step = 0;
    while (step + 1 < sequence->step_count && !tests_a_rail(circuit, &sequence->steps[step])) {
        step++;
    }
    return assembly_needs_power(sequence, step);
}

static bool is_sure_pin(const Circuit *circuit, uint32_t pin, uint32_t net) {
    const Part *part = &circuit->parts[circuit->pins[pin].part];
    return circuit->pins[pin].net == net && !circuit->pins[pin].inferred && !part->external && !part->hidden;
}

/* Two pins of one part are the easiest to reach. A rail that has no such pair is named itself, and the owner finds it.
 */
static void choose_ends(const Circuit *circuit, uint32_t rail, Point ends[2]) {
    ends[0] = point_of_net(rail);
    ends[1] = point_of_net(NET_GND);
    uint32_t most_pins = 0;
    for (uint32_t pin = 0; pin < circuit->pin_count; pin++) {
        const Part *part = &circuit->parts[circuit->pins[pin].part];
        if (!(circuit->pins[pin].roles & PIN_SUPPLY) || !is_sure_pin(circuit, pin, rail)) {
            continue;
        }
        /* The CPU's socket is there from the start, and is easy to find. */
        const uint32_t pins = part->type->kind == PART_CPU ? NONE : part->pin_count;
        for (uint32_t ground = part->first_pin; ground < part->first_pin + part->pin_count; ground++) {
            if (pins > most_pins && (circuit->pins[ground].roles & PIN_SUPPLY) &&
                is_sure_pin(circuit, ground, NET_GND)) {
                most_pins = pins;
                ends[0] = pin;
                ends[1] = ground;
            }
        }
    }
}

static char *rails_text(const Circuit *circuit) {
    char *text =
        mem_string("sequence \"Stage\" ours\n"
                   "step \"No supply is shorted\"\n"
                   "say \"With the power off, measure each supply to ground. Let the reading settle.\"\n"
                   "hint \"Look for a part that is in backwards, a bent leg, or a bridge at a supply pin.\"\n");
    for (uint32_t net = 0; net < circuit->net_count; net++) {
        if (circuit->nets[net].net_class != CLASS_RAIL || circuit->nets[net].volts == 0) {
            continue;
        }
        Point ends[2];
        choose_ends(circuit, net, ends);
        /* Under 10 ohms, 5 V would drive half an ampere before any chip drew a thing. */
        char *longer = mem_printf("%sexpect %s resistance %s above 10ohm from arithmetic however wired\n", text,
                                  circuit_point_label(circuit, ends[0]), circuit_point_label(circuit, ends[1]));
        free(text);
        text = longer;
    }
    return text;
}

static bool gives_advice(const Sequence *sequence) {
    return sequence && strncmp(sequence->steps->title, ADVICE_TITLE, strlen(ADVICE_TITLE)) == 0;
}

/* `next` is the sequence that begins the stage, or NULL. */
static Sequence *make(const Board *board, const Stages *stages, uint32_t stage, const Sequence *next) {
    char *text = rails_text(board->circuit);
    char *name = mem_printf(NAME_START "%s", stages->names[stage]);
    Sequence *made = sequence_parse(board, name, text, &(Problem){0});
    free(name);
    free(text);
    if (!made) {
        return NULL;
    }
    Pool *pool = &made->pool;
    made->title = stage == 0 ? "Before the first power"
                             : pool_keep(pool, mem_printf("Stage %s: fit its parts", stages->names[stage]));
    made->source = made->steps->source = pool_string(pool, next ? next->source : "");
    if (stage > 0 && gives_advice(next)) {
        made->about = pool_string(pool, next->steps->instruction);
    }
    return made;
}

Sequence *assembly_find(const Board *board, const char *name) {
    const Stages stages = stages_of(board->circuit);
    for (uint32_t stage = 0; strncasecmp(name, NAME_START, strlen(NAME_START)) == 0 && stage < stages.count; stage++) {
        if (strcasecmp(name + strlen(NAME_START), stages.names[stage]) == 0) {
            return make(board, &stages, stage, NULL);
        }
    }
    return NULL;
}

static void add_made(Assembly *assembly, Sequence *made, uint32_t stage) {
    if (made) {
        *APPEND(assembly->places, assembly->count) = (AssemblyPlace){.made = made, .stage = stage};
    }
}

Assembly assembly_arrange(const Board *board, Sequence *const *sequences, size_t count, bool to_the_end) {
    const Stages stages = stages_of(board->circuit);
    uint32_t *needed = mem_zeroed(count + 1, sizeof *needed);
    for (size_t i = 0, reached = 0; i < count; i++) {
        const uint32_t own = sequences[i] ? stages_needed_by(&stages, sequences[i]) : NONE;
        needed[i] = own == NONE ? (uint32_t)reached : own;
        reached = needed[i] > reached ? needed[i] : reached;
    }
    Assembly assembly = {0};
    for (uint32_t stage = 0; stage == 0 || stage < stages.count; stage++) {
        bool due = stages.count > 0;
        for (size_t turn = 0; turn < 2 * count; turn++) { /* Those that give advice have the first turn. */
            const size_t i = turn % count;
            const Sequence *sequence = sequences[i];
            if (needed[i] != stage || (stage > 0 && gives_advice(sequence)) != (turn < count)) {
                continue;
            }
            if (due && sequence && (stage > 0 || powers_untested(board->circuit, sequence))) {
                add_made(&assembly, make(board, &stages, stage, sequence), stage);
                due = false;
            }
            *APPEND(assembly.places, assembly.count) = (AssemblyPlace){.index = i, .stage = stage};
        }
        if (due && to_the_end && stage + 1 == stages.count) {
            add_made(&assembly, make(board, &stages, stage, NULL), stage);
        }
    }
    free(needed);
    return assembly;
}
