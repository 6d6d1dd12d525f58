/* How many prompts a sequence may have. A board's sequences share a whole: each gets what it could use, up to a limit
 * that is the same for all. */
#include "src/adapt/job.h"
#include "src/run/generated.h"
#include "src/run/sequences.h"

#include <string.h>

enum { PROMPTS_A_SEQUENCE = 40, PROMPTS_A_BOARD = 800, PROMPTS_LEAST = 12 };

/* One for each pin that it looks at, more for a check that becomes several, and some for setting up. */
static size_t could_use(const Sequence *sequence) {
    size_t prompts = 2 + sequence->step_count;
    for (const Step *step = sequence->steps; step < sequence->steps + sequence->step_count; step++) {
        for (const Statement *statement = step->statements;
             statement && statement < step->statements + step->statement_count; statement++) {
            const Request *request = &statement->request;
            const size_t pins = request->quantity == QUANTITY_BITS ? request->point_count : 1;
            prompts += !statement_is_check(statement)         ? statement->kind != STATEMENT_REQUEST
                       : request->quantity == QUANTITY_MEMORY ? PROMPTS_LEAST
                       : quantity_uses_bus(request->quantity) || statement->otherwise ? 3
                                                                                      : pins;
        }
    }
    return prompts;
}

static size_t total_within(const Sequences *all, size_t limit) {
    size_t total = 0;
    for (size_t i = 0; i < all->count; i++) {
        const size_t prompts = could_use(all->items[i]);
        total += prompts < limit ? prompts : limit;
    }
    return total;
}

size_t allowance_of(const Job *job) {
    Session unlisted = *job->session;
    unlisted.unit = NULL;
    Sequences all = {0};
    sequences_read(&all, &unlisted, NULL, 0, &(Problem){0});
    const size_t generated = generated_prompts(job->session);
    size_t limit = PROMPTS_A_SEQUENCE;
    while (generated + total_within(&all, limit) > PROMPTS_A_BOARD && limit > PROMPTS_LEAST) {
        limit--;
    }
    bool shares = false;
    for (size_t i = 0; i < all.count; i++) {
        shares |= strcmp(all.items[i]->path, job->sequence->path) == 0;
    }
    sequences_free(&all);
    const size_t prompts = could_use(job->sequence);
    return !shares || limit == PROMPTS_A_SEQUENCE ? PROMPTS_A_SEQUENCE : prompts < limit ? prompts : limit;
}
