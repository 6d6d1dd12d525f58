/* Whether a reading says anything of the board. */
#include "probes/bench/stages.h"
#include "probes/common/safety.h"

/* However soon an answer is typed, nobody sees a level that lasts for less. */
#define QUICKEST_EYE MS(100)
#define REPEATS_WITHIN MS(100)

static bool shows_same_level(const void *reading, const Reading *healthy) {
    return healthy->bits == ((const Reading *)reading)->bits;
}

/* Decoding that begins in the middle of a character gives errors, but that is no excuse for text that never came. */
static bool lacks_text(const void *context, const Reading *healthy) {
    const Request *request = context;
    return !reading_contains(healthy, request->awaited, request->awaited_length);
}

/* A mismatch that the healthy board too would have shown by then. With no limit, a level is held against the model's.
 * A memory test and a search of the decoder make their own stimulus as they go. */
static bool came_late(Bench *bench, size_t slot, const Request *request, const Sim *model, const Reading *reading) {
    const RequestLimit *limit = &request->limit;
    const Time least = bench->slots[slot].contact == CONTACT_HANDS ? QUICKEST_EYE : 0;
    bool judged = bench->slots[slot].contact != CONTACT_NONE && request->quantity != QUANTITY_MEMORY &&
                  request->quantity != QUANTITY_DECODE && request->quantity != QUANTITY_ANSWER &&
                  !reading->caught_at_stimulus;
    /* At an unconfirmed pin a mismatch is no failure anyway, so the work is spared unless a better reason is likely. */
    for (uint32_t i = 0; limit->fails && !bench->cycles_unmade && i < request->point_count; i++) {
        judged &= bench_trusts(bench, request->points[i]);
    }
    if (judged && limit->fails) {
        const bool is_data = request->quantity == QUANTITY_SERIAL || request->quantity == QUANTITY_TAPE;
        const RequestLimit text = {.fails = lacks_text, .context = request};
        return limit->fails(limit->context, reading) &&
               late_spoils(bench->late, is_data && lacks_text(request, reading) ? &text : limit, least);
    }
    return judged && request->quantity == QUANTITY_LEVEL && seen_is_level(reading->bits) &&
           (reading->bits == SEEN_HIGH) != sim_reads_high(model, request->points[0]) &&
           late_spoils(bench->late, &(RequestLimit){.fails = shows_same_level, .context = reading}, least);
}

/* A mismatch is no reading if a healthy board too could have shown it, with the delays that there were. */
static void refuse_if_late(Bench *bench, size_t slot, const Request *request, const Sim *model, Reading *reading) {
    if (!came_late(bench, slot, request, model, reading)) {
        return;
    }
    if (bench->cycles_unmade) {
        reading_refuse(reading, READ_UNABLE,
                       "a healthy board could show this too, since bus cycles before it were not made");
    } else {
        reading_refuse(reading, READ_UNABLE,
                       "it lasts too short a time for the %s to catch it: a healthy board too could show this by then",
                       bench->slots[slot].instrument.name);
    }
}

static bool reads_ram(const Bench *bench, const Request *request) {
    return (request->quantity == QUANTITY_BYTE || request->quantity == QUANTITY_CRC) &&
           board_region_at(bench->board, &bench->wanted, REGION_RAM, request->address) != NULL;
}

/* Nothing was found of a signal that the healthy board too gives only once, by an instrument that was not recording. */
static bool went_unrecorded(const Bench *bench, size_t slot, const Request *request, const Sim *model,
                            const Reading *reading) {
    const Armed *armed = bench_find_armed(bench, request);
    const bool is_data = request->quantity == QUANTITY_SERIAL || request->quantity == QUANTITY_TAPE;
    if (!armed || (armed->slot == slot && armed->recording) ||
        (reading->status == READ_OK &&
         (!is_data || reading_contains(reading, request->awaited, request->awaited_length)))) {
        return false;
    }
    return !safety_will_change(model, request->points[0], REPEATS_WITHIN);
}

void judge_reading(Bench *bench, size_t slot, const Request *request, const Sim *model, Reading *reading) {
    if (request->quantity == QUANTITY_RESISTANCE) {
        bench_note_ohms(bench, request, model, reading);
    } else if (went_unrecorded(bench, slot, request, model, reading)) {
        reading_refuse(reading, READ_UNABLE, "it comes only once, and no instrument was recording when it came");
    } else if (bench->memory_lost && reads_ram(bench, request)) {
        reading_refuse(reading, READ_UNABLE, "what was in memory was lost when the board was switched off");
    } else if (bench_panel_spoilt(bench, request, model, reading)) {
        reading_refuse(reading, READ_UNABLE, "the display was changed when the panel was used for bus cycles");
    } else if (!bench_needs_no_stimulus(request, model)) {
        refuse_if_late(bench, slot, request, model, reading);
    }
}
