#include "src/run/answers.h"

#include "probes/prompt/prompt.h"
#include "probes/prompt/words.h"
#include "src/run/plan.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum { ANSWER_MAX = 128 };
#define NO_ANSWER SIZE_MAX

/* How often things have been done to the board. */
typedef struct {
    size_t moves, switchings;
} Doings;

/* A check may have several: one for each pin of its bits. */
typedef struct {
    Asked asked;
    Point point;
    char text[ANSWER_MAX]; /* "" if it was skipped. */
    char *caution;         /* The note that came with the question, or NULL. */
    Doings doings;
    bool concluded, amended;
} Answer;

struct Answers {
    Person person;
    const Person *face;
    const Bench *bench;
    AmendCheck amend;
    void *context;
    Answer *items; /* In the order given. */
    size_t count;
    Asked in_hand; /* Its statement is NULL if there is none. */
    Doings doings;
    bool allowed, asking_again, may_go_back;
    bool amending;     /* The bench may then have the board switched off, which is no time to go further back. */
    bool prompt_moves; /* The prompt that waits has something done, which the operator may have begun on. */
};

/* The operator's own code reads the answers again: from the list, but for the one that is asked for. */
typedef struct {
    Answers *answers;
    Asked asked;
    size_t wanted; /* Or NO_ANSWER. */
    bool ask_rest; /* Ask what has not been asked before, as when a pin that was said to pulse cut a check short. */
    bool answered, further_back;
    Answer was;
} Replay;

static const PromptItem *last_item(const Question *question) {
    return &question->prompt->items[question->prompt->count - 1];
}

static Point point_of(const Question *question) {
    return last_item(question)->point_count > 0 ? last_item(question)->points[0] : NONE;
}

static bool reads_ohms(const Question *question) {
    return question->kind == QUESTION_READING && last_item(question)->request.quantity == QUANTITY_RESISTANCE;
}

/* The bench has questions of its own, about safety and about the panel. */
static bool is_for_check(const Answers *answers, const Question *question) {
    const Statement *statement = answers->in_hand.statement;
    const PromptKind kind = last_item(question)->kind;
    return statement && question->kind != QUESTION_DONE && kind != PROMPT_ASK_CONSENT && kind != PROMPT_ASK_VOLTS &&
           kind != PROMPT_EXAMINE && reads_ohms(question) == (statement->request.quantity == QUANTITY_RESISTANCE);
}

static Doings doings_of(const Question *question) {
    Doings doings = {0};
    for (size_t i = 0; i + (question->kind != QUESTION_DONE) < question->prompt->count; i++) {
        const PromptKind kind = question->prompt->items[i].kind;
        doings.moves += kind != PROMPT_NOTE && kind != PROMPT_ARM;
        doings.switchings += kind == PROMPT_POWER;
    }
    return doings;
}

static size_t find(const Answers *answers, const Statement *statement, Point point) {
    for (size_t i = answers->count; i-- > 0;) {
        if (answers->items[i].asked.statement == statement && answers->items[i].point == point) {
            return i;
        }
    }
    return NO_ANSWER;
}

/* A slip that is asked for again replaces itself. A figure that is queried stands if the query is skipped. */
static Answer *keep(Answers *answers, const Asked *asked, const Question *question, const char *text) {
    const size_t old = find(answers, asked->statement, point_of(question));
    Answer *answer = old == NO_ANSWER ? APPEND(answers->items, answers->count) : &answers->items[old];
    if (old == NO_ANSWER) {
        const PromptItem *before = question->prompt->count > 1 ? last_item(question) - 1 : NULL;
        *answer = (Answer){.asked = *asked, .point = point_of(question), .doings = answers->doings};
        answer->caution = before && before->kind == PROMPT_NOTE ? mem_string(before->text) : NULL;
    }
    if (text) {
        snprintf(answer->text, sizeof answer->text, "%s", text);
    }
    return answer;
}

static bool is_take_back(const char *answer) {
    char word[8] = "";
    char more = 0;
    return sscanf(answer, " %7s %c", word, &more) == 1 &&
           (strcasecmp(word, ANSWER_TAKE_BACK) == 0 || strcasecmp(word, "undo") == 0);
}

/* With notes in front. */
static bool ask_face(const Answers *answers, const Question *question, const char *note, const char *caution,
                     char *answer, size_t capacity) {
    Prompt prompt = prompt_begin(question->prompt->board, NULL);
    const char *const notes[] = {note, caution};
    for (size_t i = 0; i < COUNT(notes); i++) {
        if (notes[i]) {
            prompt_note(&prompt, "%s", notes[i]);
        }
    }
    for (size_t i = 0; i < question->prompt->count; i++) {
        *APPEND(prompt.items, prompt.count) = question->prompt->items[i];
    }
    char *words = prompt_words(&prompt);
    const Question whole = {question->kind, words, question->point, &prompt};
    const bool answered = answers->face->ask(answers->face->context, &whole, answer, capacity);
    free(words);
    prompt_clear(&prompt);
    return answered;
}

static Problem reminder(const Answers *answers, const Answer *answer) {
    const bool switched = answers->doings.switchings != answer->doings.switchings;
    const bool moved = answers->doings.moves != answer->doings.moves;
    Problem words;
    problem_set(&words, answer->text[0] ? "you answered \"%.60s\"" : "you skipped this%s", answer->text);
    if (switched || moved) {
        problem_set(&words, "%s. %s since, so do not measure again: give what you saw then.", words.text,
                    switched ? "The power has been switched" : "Wires or switches have moved");
    } else {
        problem_set(&words, "%s. Nothing has moved since%s.", words.text,
                    answers->prompt_moves ? ", unless you have begun on the last prompt" : "");
    }
    return words;
}

static bool replay_ask(void *context, const Question *question, char *answer, size_t capacity) {
    Replay *replay = context;
    Answers *answers = replay->answers;
    const size_t index = find(answers, replay->asked.statement, point_of(question));
    if (index != NO_ANSWER && index != replay->wanted) {
        snprintf(answer, capacity, "%s", answers->items[index].text);
        return answer[0] != '\0';
    }
    if (index == NO_ANSWER && !replay->ask_rest) {
        return false;
    }
    const Problem note = reminder(answers, &replay->was);
    answers->asking_again = true;
    answers->may_go_back = index != NO_ANSWER && index > 0;
    bool answered = false;
    do {
        answered = ask_face(answers, question, index == NO_ANSWER ? NULL : note.text,
                            index == NO_ANSWER ? NULL : replay->was.caution, answer, capacity);
    } while (answered && is_take_back(answer) && !answers->may_go_back);
    answers->asking_again = false;
    replay->further_back = answered && is_take_back(answer);
    if (!answered || replay->further_back || !answer[0]) {
        return false;
    }
    replay->answered = true;
    keep(answers, &replay->asked, question, answer);
    return true;
}

/* On an operator of its own, since the bench's is in the middle of a request. */
static void read_again(Replay *replay, Reading *reading) {
    const Bench *bench = replay->answers->bench;
    const Person person = {.context = replay, .ask = replay_ask};
    const Request request = plan_request(replay->asked.statement);
    *reading = (Reading){0};
    reading_refuse(reading, READ_UNABLE, "the operator's instruments have changed");
    const Instrument *instrument;
    for (size_t i = 0; (instrument = bench_instrument(bench, i)); i++) {
        if (!instrument->probe || instrument->probe->ops->contact != CONTACT_HANDS || !instrument->open) {
            continue;
        }
        bool failed = false;
        Probe *spare = instrument->open(bench_board(bench), NULL, &person, instrument->spec, &failed, &(Problem){0});
        if (spare && spare->ops->fit(spare, &request, &(Problem){0}) != FIT_NOT) {
            probe_perform(spare, &request, reading);
        }
        probe_close(spare);
    }
}

static void mark(Answers *answers, const Statement *statement, bool concluded, bool amended) {
    for (size_t i = 0; i < answers->count; i++) {
        if (answers->items[i].asked.statement == statement) {
            answers->items[i].concluded = concluded;
            answers->items[i].amended = amended;
        }
    }
}

/* Goes back from that answer until one is given afresh, or is left as it is. */
static Amended take_back(Answers *answers, size_t index) {
    for (;; index--) {
        const Answer was = answers->items[index];
        Replay replay = {.answers = answers, .asked = was.asked, .wanted = NO_ANSWER, .was = was};
        Reading before;
        Reading after;
        read_again(&replay, &before);
        replay.wanted = index;
        read_again(&replay, &after);
        if (replay.further_back || !replay.answered) {
            answers->items[index] = was;
            if (replay.further_back) {
                continue;
            }
            return AMENDED_READING;
        }
        if (was.concluded) {
            replay.wanted = NO_ANSWER;
            replay.ask_rest = true;
            read_again(&replay, &after);
        }
        mark(answers, was.asked.statement, was.concluded, !was.concluded);
        answers->amending = true;
        const Amended amended =
            was.concluded ? answers->amend(answers->context, &was.asked, &before, &after) : AMENDED_READING;
        answers->amending = false;
        return amended;
    }
}

/* The answer before this question, which is not its own earlier one. */
static size_t previous(const Answers *answers, const Question *question) {
    const size_t own =
        is_for_check(answers, question) ? find(answers, answers->in_hand.statement, point_of(question)) : NO_ANSWER;
    const size_t end = own == NO_ANSWER ? answers->count : own;
    return answers->allowed && !answers->amending && end > 0 ? end - 1 : NO_ANSWER;
}

/* A prompt that was worded before a rail was known to be shorted may ask for the power; and one that has a short
 * measured again is needless once that is withdrawn. */
static bool is_overtaken(const Answers *answers, const Question *question, Amended amended) {
    return amended == AMENDED_TO_SHORT
               ? !reads_ohms(question)
               : amended == AMENDED_FROM_SHORT && reads_ohms(question) && !is_for_check(answers, question);
}

static bool ask(void *context, const Question *question, char *answer, size_t capacity) {
    Answers *answers = context;
    const Doings doings = doings_of(question);
    const char *note = NULL;
    bool answered = false;
    for (;;) {
        const size_t before = previous(answers, question);
        answers->may_go_back = before != NO_ANSWER;
        answered = ask_face(answers, question, note, NULL, answer, capacity);
        if (!answered || !answers->allowed || !is_take_back(answer)) {
            break;
        }
        answers->prompt_moves = doings.moves > 0;
        note = before == NO_ANSWER ? "there is no answer to take back." : NULL;
        if (before != NO_ANSWER && is_overtaken(answers, question, take_back(answers, before))) {
            return false;
        }
    }
    answers->may_go_back = answers->prompt_moves = false;
    answers->doings.moves += answered ? doings.moves : 0;
    answers->doings.switchings += answered ? doings.switchings : 0;
    if (is_for_check(answers, question)) {
        keep(answers, &answers->in_hand, question, answered && answer[0] ? answer : NULL)->doings = answers->doings;
    }
    return answered;
}

static bool poll_face(void *context) {
    return person_poll(((Answers *)context)->face);
}

Answers *answers_new(const Person *face) {
    Answers *answers = mem_zeroed(1, sizeof *answers);
    answers->person = (Person){answers, poll_face, face->ask ? ask : NULL};
    answers->face = face;
    return answers;
}

void answers_free(Answers *answers) {
    for (size_t i = 0; answers && i < answers->count; i++) {
        free(answers->items[i].caution);
    }
    free(answers ? answers->items : NULL);
    free(answers);
}

const Person *answers_person(const Answers *answers) {
    return answers ? &answers->person : NULL;
}

void answers_serve(Answers *answers, const Bench *bench, AmendCheck amend, void *context) {
    if (answers) {
        answers->bench = bench;
        answers->amend = amend;
        answers->context = context;
    }
}

void answers_allow(Answers *answers, bool allowed) {
    if (answers) {
        answers->allowed = allowed;
    }
}

void answers_end_step(Answers *answers) {
    answers_forget_step(answers, NULL, 0);
}

void answers_forget_step(Answers *answers, const Sequence *sequence, size_t step) {
    size_t kept = 0;
    for (size_t i = 0; answers && i < answers->count; i++) {
        const Answer *answer = &answers->items[i];
        if (!answer->concluded || (answer->asked.sequence == sequence && answer->asked.step == step)) {
            free(answers->items[i].caution);
        } else {
            answers->items[kept++] = answers->items[i];
        }
    }
    if (answers) {
        answers->count = kept;
    }
}

void answers_are_for(Answers *answers, const Asked *asked) {
    if (answers) {
        answers->in_hand = asked ? *asked : (Asked){0};
    }
}

static size_t last_of(const Answers *answers, const Statement *statement) {
    for (size_t i = answers ? answers->count : 0; i-- > 0;) {
        if (answers->items[i].asked.statement == statement) {
            return i;
        }
    }
    return NO_ANSWER;
}

bool answers_conclude(Answers *answers, const Statement *statement, Reading *reading) {
    const size_t last = last_of(answers, statement);
    if (last == NO_ANSWER) {
        return false;
    }
    bool amended = false;
    for (size_t i = 0; i <= last; i++) {
        amended |= answers->items[i].asked.statement == statement && answers->items[i].amended;
    }
    if (amended) {
        read_again(
            &(Replay){.answers = answers, .asked = answers->items[last].asked, .wanted = NO_ANSWER, .ask_rest = true},
            reading);
    }
    mark(answers, statement, true, false);
    return amended;
}

void answers_note_stimulus(Answers *answers) {
    if (answers) {
        answers->doings.moves++;
    }
}

size_t answers_given_so_far(const Answers *answers, const Statement *statement) {
    size_t count = 0;
    for (size_t i = answers ? answers->count : 0; i-- > 0;) {
        count += answers->items[i].asked.statement == statement && !answers->items[i].concluded;
    }
    return count;
}

bool answers_may_go_back(const Answers *answers) {
    return answers && answers->may_go_back;
}

bool answers_is_asking_again(const Answers *answers) {
    return answers && answers->asking_again;
}

bool answers_has(const Answers *answers, const Statement *statement) {
    const size_t last = last_of(answers, statement);
    return last != NO_ANSWER && answers->items[last].concluded;
}

void answers_take_back(Answers *answers, const Statement *statement) {
    if (answers_has(answers, statement)) {
        take_back(answers, last_of(answers, statement));
    }
}
