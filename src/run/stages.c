#include "src/run/stages.h"

#include <strings.h>

static uint32_t count_fitted(const Circuit *circuit, uint32_t option, uint8_t value) {
    Setup setup;
    setup_init(&setup, circuit);
    setup.options[option] = value;
    uint32_t count = 0;
    for (uint32_t part = 0; part < circuit->part_count; part++) {
        count += setup_is_fitted(&setup, circuit, part);
    }
    return count;
}

Stages stages_of(const Circuit *circuit) {
    Stages stages = {.option = circuit_find_option(circuit, STAGE_OPTION)};
    if (stages.option == NONE) {
        return stages;
    }
    const Option *option = &circuit->options[stages.option];
    uint32_t fitted[OPTION_VALUES_MAX] = {0};
    for (; stages.count < option->value_count; stages.count++) {
        const uint8_t value = (uint8_t)stages.count;
        fitted[value] =
            strcasecmp(option->values[value], "complete") == 0 ? NONE : count_fitted(circuit, stages.option, value);
        uint32_t at = stages.count;
        for (; at > 0 && fitted[stages.values[at - 1]] > fitted[value]; at--) {
            stages.values[at] = stages.values[at - 1];
        }
        stages.values[at] = value;
    }
    for (uint32_t i = 0; i < stages.count; i++) {
        stages.names[i] = option->values[stages.values[i]];
    }
    return stages;
}

uint32_t stages_at(const Stages *stages, const Setup *setup) {
    uint32_t stage = 0;
    while (stage + 1 < stages->count && stages->values[stage] != setup->options[stages->option]) {
        stage++;
    }
    return stage;
}

bool stages_allow(const Stages *stages, const Condition *condition, uint32_t stage) {
    for (uint32_t i = 0; i < condition->count; i++) {
        if (condition->terms[i].option == stages->option &&
            !(condition->terms[i].values >> stages->values[stage] & 1U)) {
            return false;
        }
    }
    return true;
}

uint32_t stages_needed_by(const Stages *stages, const Sequence *sequence) {
    uint32_t best = NONE;
    size_t most = 0;
    size_t fewest = SIZE_MAX;
    for (uint32_t stage = 0; stage < stages->count; stage++) {
        size_t steps = 0;
        for (size_t i = 0; i < sequence->step_count; i++) {
            steps +=
                stages_allow(stages, &sequence->needs, stage) && stages_allow(stages, &sequence->steps[i].needs, stage);
        }
        best = steps > most ? stage : best;
        most = steps > most ? steps : most;
        fewest = steps < fewest ? steps : fewest;
    }
    return fewest < most ? best : NONE;
}
