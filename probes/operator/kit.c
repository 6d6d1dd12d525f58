#include "probes/operator/kit.h"

#include "probes/operator/mean.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum { METER = 1U << KIT_METER, LOGIC = 1U << KIT_LOGIC, SCOPE = 1U << KIT_SCOPE, COUNTER = 1U << KIT_COUNTER };

static const struct {
    const char *word, *phrase;
} INSTRUMENTS[KIT_INSTRUMENTS] = {
    [KIT_METER] = {"meter", "a meter"},
    [KIT_LOGIC] = {"logic", "a logic probe"},
    [KIT_SCOPE] = {"scope", "a scope"},
    [KIT_COUNTER] = {"counter", "a counter"},
    [KIT_EPROM] = {"eprom", "an EPROM programmer"},
    [KIT_GENERATOR] = {"generator", "a signal generator"},
    [KIT_SIGNATURE] = {"signature", "a signature analyser"},
};

const char *kit_word(KitInstrument instrument) {
    return INSTRUMENTS[instrument].word;
}

bool kit_parse(const char *list, Kit *kit, Problem *problem) {
    char *words = mem_string(list);
    char *rest = NULL;
    bool good = true;
    *kit = 0;
    for (char *word = strtok_r(words, ", ", &rest); word && good; word = strtok_r(NULL, ", ", &rest)) {
        uint32_t i = 0;
        while (i < KIT_INSTRUMENTS && strcasecmp(word, INSTRUMENTS[i].word) != 0) {
            i++;
        }
        *kit |= 1U << i;
        good = i < KIT_INSTRUMENTS || problem_set(problem, "there is no instrument \"%.40s\"", word);
    }
    free(words);
    return good && (*kit || problem_set(problem, "the list is empty"));
}

bool point_is_rs232(const Circuit *circuit, Point point) {
    const uint32_t net = circuit_point_net(circuit, point);
    return net != NONE && circuit->nets[net].net_class == CLASS_RS232;
}

/* RS-232 would destroy a logic probe. */
static Kit logic_probe_for(const Circuit *circuit, const Request *request) {
    for (uint32_t i = 0; i < request->point_count; i++) {
        if (point_is_rs232(circuit, request->points[i])) {
            return 0;
        }
    }
    return LOGIC;
}

Kit kit_needed(const Circuit *circuit, const Request *request) {
    if (request->action != ACTION_MEASURE && request->action != ACTION_ARM) {
        return request->action == ACTION_GENERATE && request->hertz > 0 ? 1U << KIT_GENERATOR : 0;
    }
    switch (request->quantity) {
    case QUANTITY_LEVEL:
    case QUANTITY_BITS: return METER | SCOPE | logic_probe_for(circuit, request);
    case QUANTITY_PULSING: return SCOPE | logic_probe_for(circuit, request);
    case QUANTITY_VOLTAGE: return METER | SCOPE;
    case QUANTITY_RESISTANCE: return METER;
    case QUANTITY_FREQUENCY:
    case QUANTITY_PERIOD: return SCOPE | COUNTER;
    case QUANTITY_COUNT: return request->longest_cycle ? SCOPE : SCOPE | COUNTER;
    case QUANTITY_WIDTH:
    case QUANTITY_DELAY:
    case QUANTITY_SERIAL: return SCOPE;
    case QUANTITY_DUTY: return SCOPE | (mean_reference(circuit, request->points[0]) != NONE ? METER : 0);
    case QUANTITY_SIGNATURE: return 1U << KIT_SIGNATURE;
    default: return 0;
    }
}

Problem kit_describe(Kit any_of) {
    Problem words = {0};
    for (uint32_t i = 0; i < KIT_INSTRUMENTS; i++) {
        if (signal_high(any_of, i)) {
            problem_set(&words, "%s%s%s", words.text, words.text[0] ? " or " : "", INSTRUMENTS[i].phrase);
        }
    }
    return words;
}

KitInstrument kit_handiest(Kit any_of) {
    static const KitInstrument order[] = {KIT_LOGIC, KIT_COUNTER, KIT_METER, KIT_SCOPE, KIT_SIGNATURE, KIT_GENERATOR};
    for (size_t i = 0; i < COUNT(order); i++) {
        if (signal_high(any_of, order[i])) {
            return order[i];
        }
    }
    return KIT_EPROM;
}

const char *kit_word_for(Kit kit, const Circuit *circuit, const Request *request) {
    const Kit able = kit & kit_needed(circuit, request);
    return able ? INSTRUMENTS[kit_handiest(able)].word : NULL;
}
