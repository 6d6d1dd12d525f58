/* Fewer prompts for a hand that holds a probe. A wire to move or a byte to type waits, and heads the next prompt. Any
 * prompt takes them along, so the order of everything asked stays as it was. */
#include "probes/bench/state.h"
#include "probes/prompt/words.h"

#include <stdlib.h>

static bool put(const Pending *pending, const Prompt *prompt, QuestionKind kind, char *answer, size_t capacity) {
    char *words = prompt_words(prompt);
    const bool answered = pending->face->ask(
        pending->face->context, &(Question){.kind = kind, .text = words, .point = prompt->point, .prompt = prompt},
        answer, capacity);
    free(words);
    return answered;
}

/* They are taken out first, since an answer that is taken back is asked for within this prompt. */
static Prompt take(Pending *pending) {
    const Prompt waiting = pending->prompt;
    pending->prompt = prompt_begin(waiting.board, NULL);
    pending->stimuli = 0;
    return waiting;
}

void pending_ask(Bench *bench, size_t least) {
    Pending *pending = &bench->pending;
    if (pending->stimuli > 0 && pending->stimuli >= least) {
        Prompt waiting = take(pending);
        char answer[64];
        pending->refused |= !put(pending, &waiting, QUESTION_DONE, answer, sizeof answer);
        prompt_clear(&waiting);
    }
}

static bool is_switching(const Prompt *prompt) {
    return prompt->count > 0 && prompt->items[0].kind == PROMPT_POWER;
}

static bool ask(void *context, const Question *question, char *answer, size_t capacity) {
    Bench *bench = context;
    Pending *pending = &bench->pending;
    if (pending->gathering && question->kind == QUESTION_DONE) {
        prompt_append(&pending->prompt, question->prompt);
        pending->stimuli++;
        return true;
    }
    /* A call to switch off is never put second. */
    pending_ask(bench, is_switching(question->prompt) ? 1 : BENCH_STIMULI_BEFORE_A_QUESTION + 1);
    if (pending->stimuli == 0) {
        return (!pending->refused || question->kind == QUESTION_DONE) &&
               pending->face->ask(pending->face->context, question, answer, capacity);
    }
    Prompt waiting = take(pending);
    Prompt both = prompt_begin(bench->board, NULL);
    prompt_append(&both, &waiting);
    prompt_append(&both, question->prompt);
    const bool answered = put(pending, &both, question->kind, answer, capacity);
    /* Skipping a reading says nothing of the wires, so they are asked for by themselves. */
    char unused[64];
    pending->refused |= !answered && (question->kind == QUESTION_DONE || !person_poll(pending->face) ||
                                      !put(pending, &waiting, QUESTION_DONE, unused, sizeof unused));
    prompt_clear(&both);
    prompt_clear(&waiting);
    return answered;
}

static bool poll_face(void *context) {
    return person_poll(((const Bench *)context)->pending.face);
}

const Person *pending_begin(Bench *bench, const Person *face) {
    bench->pending = (Pending){.person = {.context = bench, .poll = poll_face, .ask = ask},
                               .face = face,
                               .prompt = prompt_begin(bench->board, NULL)};
    return face && face->ask ? &bench->pending.person : face;
}

bool pending_takes(const Bench *bench, const Request *request) {
    return bench->slot_count == 1 && bench_listed_kit(bench) && request->action != ACTION_MEASURE;
}

void pending_settle(Bench *bench, Reading *reading) {
    static const char WHY[] = "the operator did not apply it";
    if (bench->pending.refused) {
        bench->pending.refused = false;
        bench_miss(bench, "%s", WHY);
        reading_refuse(reading, person_poll(bench->person) ? READ_UNABLE : READ_STOPPED, "a stimulus was skipped");
    }
}
