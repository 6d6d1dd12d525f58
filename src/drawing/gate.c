#include "src/drawing/gate.h"

enum { GATE_INPUTS_MAX = 13 };

Gate gate_of_unit(const Unit *unit) {
    const Model *model = unit->model;
    const int inputs = __builtin_popcountll(model->inputs);
    if (!model->logic || __builtin_popcountll(model->outputs) != 1 || inputs < 1 || inputs > GATE_INPUTS_MAX) {
        return (Gate){GATE_NONE, false};
    }
    const bool at_lows = model->logic(0, unit->variant).high & model->outputs;
    const bool at_highs = model->logic(model->inputs, unit->variant).high & model->outputs;
    bool is_and = true;
    bool is_or = true;
    bool is_xor = inputs == 2;
    Signals in = 0;
    do {
        const Outputs outputs = model->logic(in, unit->variant);
        const bool changed = ((outputs.high & model->outputs) != 0) != at_lows;
        const bool driven = outputs.driven & model->outputs;
        is_and &= driven && changed == (in == model->inputs);
        is_or &= driven && changed == (in != 0);
        is_xor &= driven && changed == (__builtin_parityll(in) != 0);
        in = (in - model->inputs) & model->inputs;
    } while (in);
    const GateShape shape = is_and && is_or && at_lows != at_highs ? GATE_BUFFER
                            : is_and                               ? GATE_AND
                            : is_or                                ? GATE_OR
                            : is_xor                               ? GATE_XOR
                                                                   : GATE_NONE;
    return (Gate){shape, at_lows};
}

const char *gate_name(Gate gate) {
    static const char *const names[GATE_SHAPES][2] = {[GATE_NONE] = {"", ""},
                                                      [GATE_BUFFER] = {"buffer", "NOT"},
                                                      [GATE_AND] = {"AND", "NAND"},
                                                      [GATE_OR] = {"OR", "NOR"},
                                                      [GATE_XOR] = {"XOR", "XNOR"}};
    return names[gate.shape][gate.inverts];
}
