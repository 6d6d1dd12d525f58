#include "src/run/generated.h"

#include "probes/operator/kit.h"
#include "src/run/chip_test.h"
#include "src/run/eprom_test.h"
#include "src/run/stages.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum { PROMPTS_TO_SET_UP = 2, PROMPTS_FOR_THE_EPROM = 40 };

static bool owns(const Session *session, KitInstrument instrument) {
    return session->unit && signal_high(bench_listed_kit(session->unit), instrument);
}

static void add_chips(Sequences *sequences, const Session *session, uint32_t stage) {
    for (size_t page = 0; sequences_add(sequences, chip_test_make(session, stage, page)); page++) {
    }
}

static Sequences all_chips(const Session *session) {
    const Stages stages = stages_of(session->board->circuit);
    Sequences all = {0};
    for (uint32_t stage = 0; stage == 0 || stage < stages.count; stage++) {
        add_chips(&all, session, stage);
    }
    return all;
}

/* A stage's chips are probed after the first sequence that needs it, which is the one that has them fitted. */
static size_t place_of(const Stages *stages, uint32_t stage, Sequence *const *written, size_t count) {
    size_t place = 0;
    while (place + 1 < count &&
           (stages->count == 0 || !written[place] || stages_needed_by(stages, written[place]) != stage)) {
        place++;
    }
    return place;
}

void generated_add_after(Sequences *sequences, const Session *session, Sequence *const *written, size_t count,
                         size_t index) {
    if (!owns(session, KIT_LOGIC)) {
        return;
    }
    const Stages stages = stages_of(session->board->circuit);
    for (uint32_t stage = 0; stage == 0 || stage < stages.count; stage++) {
        if (place_of(&stages, stage, written, count) == index) {
            add_chips(sequences, session, stage);
        }
    }
    if (index + 1 == count && owns(session, KIT_EPROM)) {
        sequences_add(sequences, eprom_test_make(session, &(Problem){0}));
    }
}

bool generated_add_named(Sequences *sequences, const Session *session, const char *name, Problem *problem) {
    if (strcasecmp(name, EPROM_TEST_NAME) == 0) {
        return sequences_add(sequences, eprom_test_make(session, problem));
    }
    const size_t before = sequences->count;
    Sequences all =
        strncasecmp(name, CHIP_TEST_NAME, strlen(CHIP_TEST_NAME)) == 0 ? all_chips(session) : (Sequences){0};
    for (size_t i = 0; i < all.count; i++) {
        if (strcasecmp(name, CHIP_TEST_NAME) == 0 || strcasecmp(name, all.items[i]->name) == 0) {
            sequences_add(sequences, all.items[i]);
        } else {
            sequence_free(all.items[i]);
        }
    }
    free(all.items);
    return sequences->count > before;
}

size_t generated_prompts(const Session *session) {
    Sequences all = owns(session, KIT_LOGIC) ? all_chips(session) : (Sequences){0};
    size_t prompts = PROMPTS_FOR_THE_EPROM; /* Owned or not, so that buying a programmer loses no question. */
    for (size_t i = 0; i < all.count; i++) {
        prompts += PROMPTS_TO_SET_UP + all.items[i]->steps->statement_count;
    }
    sequences_free(&all);
    return prompts;
}
