/* The most that the operator's instruments can make of a check at pins. */
#include "src/adapt/ways.h"

/* A 6502 or a 6800 that runs free passes every address in 0.3 s, at half a megahertz. */
#define WHOLE_PASS MS(300)
/* A lamp that changes more seldom than this is taken for steady. */
#define SLOWEST_PERIOD_S 1.0

static bool can_make(const Translation *translation, const Request *request) {
    return bench_doer(translation->job->session->unit, request, &translation->setup) != DOER_NOBODY;
}

static bool is_logic(const Translation *translation, Point point) {
    const Circuit *circuit = translation->job->circuit;
    const uint32_t net = circuit_point_net(circuit, point);
    return net == NONE || circuit->nets[net].net_class == CLASS_TTL;
}

const char *weaker_lack(const Translation *translation, const Statement *check) {
    const Job *job = translation->job;
    const Kit needed = kit_needed(job->circuit, &check->request);
    return needed && !(needed & job->kit) && !can_make(translation, &check->request)
               ? pool_string(job->pool, kit_describe(needed).text)
               : NULL;
}

/* How long to watch for a pulse; 0 for the usual time. */
static Time patience_for(const Translation *translation, const Request *request) {
    const double figure = request->rough_value;
    if (request->quantity == QUANTITY_SERIAL) {
        return time_from_seconds(4 * frame_bits(request->frame) / request->baud);
    }
    if (translation->way == WAY_NOP_SOCKET && (translation->at->reach & FOLLOWS_BUS)) {
        return WHOLE_PASS;
    }
    const double period = request->quantity == QUANTITY_FREQUENCY && figure > 0 ? 1 / figure
                          : request->quantity == QUANTITY_PERIOD                ? figure
                                                                                : 0;
    return period > SLOWEST_PERIOD_S            ? TIME_NEVER
           : time_from_seconds(period) > MS(25) ? time_from_seconds(2 * period)
                                                : request->window;
}

Item *weaker_add_pulsing(Translation *translation, const Statement *check, const char *needs) {
    const Request *own = &check->request;
    const Request request = {.quantity = QUANTITY_PULSING,
                             .points = {own->points[0]},
                             .point_count = 1,
                             .window = patience_for(translation, own)};
    if (check->limit.kind == LIMIT_NONE || request.window == TIME_NEVER || !is_logic(translation, own->points[0]) ||
        !can_make(translation, &request)) {
        return NULL;
    }
    Item *item = translation_add_check(translation, check, &request, limit_exactly(SEEN_PULSING, "pulsing"), needs);
    item->worth = WORTH_ACTIVITY;
    item->repeats =
        own->quantity == QUANTITY_WIDTH || own->quantity == QUANTITY_DELAY || own->quantity == QUANTITY_SERIAL;
    return item;
}

void weaker_add_life(Translation *translation, const Statement *check) {
    const Request *own = &check->request;
    const Request request = {.quantity = QUANTITY_LEVEL, .points = {own->points[0]}, .point_count = 1};
    if (own->point_count == 0 || own->quantity == QUANTITY_RESISTANCE ||
        !signal_high(translation->job->kit, KIT_LOGIC) || !is_logic(translation, own->points[0]) ||
        !survey_is_firm(translation->job, &translation->setup, own->points[0])) {
        return;
    }
    Item *item = translation_add_check(translation, check, &request, limit_driven(), translation->at->needs);
    item->worth = WORTH_LIFE;
    item->last_resort = true;
}

/* One question a pin, so that each can be chosen, answered and taken back by itself. */
static void add_bits(Translation *translation, const Statement *check, const char *needs) {
    for (uint32_t i = 0; i < check->request.point_count; i++) {
        if (signal_high(check->limit.mask, i)) {
            Item *item = translation_add_level(translation, check, check->request.points[i],
                                               signal_high(check->limit.bits, i), needs);
            item->worth = needs ? WORTH_SAMPLE : WORTH_FULL;
        }
    }
}

void weaker_add(Translation *translation, const Statement *check, const char *needs) {
    const Request *request = &check->request;
    const Doer doer = bench_doer(translation->job->session->unit, request, &translation->setup);
    if (doer == DOER_OPERATOR && request->quantity == QUANTITY_BITS && check->limit.kind == LIMIT_BITS) {
        add_bits(translation, check, needs);
    } else if (doer != DOER_NOBODY) {
        Item *item = translation_add(translation, check, ROLE_CHECK);
        item->as_written = !translation->job->lacks_bus && check->limit.kind != LIMIT_DRIVEN;
        item->worth = needs ? WORTH_SAMPLE : WORTH_FULL;
        item->statement.partial = needs ? (Partial){check->text, needs} : check->partial;
    } else if (quantity_is_timing(request->quantity) || request->quantity == QUANTITY_SIGNATURE ||
               request->quantity == QUANTITY_DUTY) {
        weaker_add_pulsing(translation, check, translation->at->needs);
    } else if (request->quantity == QUANTITY_SERIAL) {
        weaker_add_pulsing(translation, check, translation->at->needs);
        /* Later checks may count on the time that the text takes. */
        const Time text =
            time_from_seconds((double)(request->awaited_length + 1) * frame_bits(request->frame) / request->baud);
        translation_add_request(translation, &(Request){.action = ACTION_WAIT, .duration = text}, ROLE_STIMULUS,
                                "wait for the text");
    }
}
