/* The trainee's instruments, and what each can show. */
#include "src/train/state.h"

#include <math.h>

/* Below this, whether a lamp is pulsing is a matter of patience. */
#define FLICKER_HZ 50.0

bool kit_has(const Exercise *exercise, KitInstrument instrument) {
    return signal_high(exercise->assignment.kit, instrument);
}

/* Any one of them will do; 0 if it needs none. */
static Kit instruments_for(const Exercise *exercise, const Request *request, bool by_hand) {
    const Kit needed = kit_needed(exercise->circuit, request);
    if (request->action != ACTION_MEASURE) {
        return request->action == ACTION_ARM ? 0 : needed;
    }
    switch (request->quantity) {
    /* A sequence's sweep stands for looping on each address in turn, and looking for pulses. */
    case QUANTITY_DECODE: return 1U << KIT_SCOPE | (by_hand ? 0 : 1U << KIT_LOGIC);
    case QUANTITY_TAPE: return 1U << KIT_SCOPE;
    /* A meter can confirm a level that is expected, but cannot tell what a pin is doing. */
    case QUANTITY_LEVEL:
    case QUANTITY_BITS: return by_hand ? needed & ~(1U << KIT_METER) : needed;
    default: return needed;
    }
}

Kit kit_lacks(const Exercise *exercise, const Request *request, bool by_hand) {
    const Kit needed = instruments_for(exercise, request, by_hand);
    return needed & exercise->assignment.kit ? 0 : needed;
}

Seen kit_seen(const Exercise *exercise, Seen seen) {
    return seen == SEEN_CONTENDED && !kit_has(exercise, KIT_SCOPE) ? SEEN_FLOATING : seen;
}

double meter_rounded(double volts) {
    return round(volts * 100) / 100;
}

/* A logic probe cannot time or decode a signal, but shows that there is none. */
static bool shows_silence(const Exercise *exercise, const Request *request) {
    const double figure = request->rough_value;
    const double hertz = request->quantity == QUANTITY_FREQUENCY              ? figure
                         : request->quantity == QUANTITY_PERIOD && figure > 0 ? 1 / figure
                                                                              : 0;
    const uint32_t net = circuit_point_net(exercise->circuit, request->points[0]);
    const bool clock = request->limit.fails && hertz >= FLICKER_HZ &&
                       (net == NONE || exercise->circuit->nets[net].net_class == CLASS_TTL);
    const bool pulses = (request->quantity == QUANTITY_WIDTH || request->quantity == QUANTITY_SERIAL) &&
                        !point_is_rs232(exercise->circuit, request->points[0]);
    return kit_has(exercise, KIT_LOGIC) && (clock || pulses);
}

void kit_limit(const Exercise *exercise, const Request *request, bool by_hand, Reading *reading) {
    const Kit lacking = kit_lacks(exercise, request, by_hand);
    const bool silent =
        reading->status == READ_NO_SIGNAL && quantity_is_traced(request->quantity) && reading->bits != SEEN_PULSING;
    if (request->action != ACTION_MEASURE || (reading->status != READ_OK && reading->status != READ_NO_SIGNAL)) {
        return;
    }
    if (!kit_has(exercise, KIT_SCOPE)) {
        trace_free(&reading->trace);
    }
    if (silent || request->quantity == QUANTITY_LEVEL || request->quantity == QUANTITY_PULSING) {
        reading->bits = kit_seen(exercise, (Seen)reading->bits);
    }
    if (lacking && !(silent && shows_silence(exercise, request))) {
        *reading = (Reading){.trace = reading->trace};
        reading_refuse(reading, READ_UNABLE, "it needs %s", kit_describe(lacking).text);
    }
}

Phrase phrase_of_kit(const Exercise *exercise, bool as_flag) {
    Problem words = {0};
    for (uint32_t i = 0; i < KIT_INSTRUMENTS; i++) {
        const char *joint = !words.text[0] ? "" : as_flag ? "," : exercise->assignment.kit >> i > 1 ? ", " : " and ";
        if (kit_has(exercise, (KitInstrument)i)) {
            problem_set(&words, "%s%s%s", words.text, joint,
                        as_flag ? kit_word((KitInstrument)i) : kit_describe(1U << i).text);
        }
    }
    return phrase_format("%s", words.text);
}
