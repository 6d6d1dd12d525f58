#include "probes/operator/operator.h"

#include "probes/operator/mean.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "emu/circuit/catalog.h"
#include "probes/prompt/prompt.h"

enum { ANSWER_MAX = 128, ASKS_MAX = 5 };

typedef struct {
    Probe probe;
    AnswerReader reader;
    Kit kit;
    bool listed, queries;
    bool looping; /* A monitor has been left in a loop. */
    Point last;   /* Where the operator's probe is. */
    Point aimed;  /* Whose duty was last read, and the mean volts that it should show. */
    double aim;
    Problem explanation;
    const char *waiver;
    uint32_t through_1k;
} Operator;

static bool lacks_instrument(const Operator *self, const Request *request, Problem *why) {
    const Kit needed = kit_needed(self->reader.circuit, request);
    if (!self->kit || !needed || (needed & self->kit)) {
        return false;
    }
    problem_set(why, "it needs %s", kit_describe(needed).text);
    return true;
}

static uint32_t fit_measurement(const Operator *self, const Request *request, Problem *why) {
    switch (request->quantity) {
    case QUANTITY_SERIAL:
        if (request->awaited_length != 1) {
            problem_set(why, "hand instruments decode no more than one character");
            return FIT_NOT;
        }
        break;
    case QUANTITY_TAPE: problem_set(why, "hand instruments do not decode data"); return FIT_NOT;
    case QUANTITY_BYTE:
    case QUANTITY_CRC:
    case QUANTITY_MEMORY:
    case QUANTITY_DECODE: problem_set(why, "bus cycles need the pod, or a monitor on a serial port"); return FIT_NOT;
    default: break;
    }
    if (!self->kit && request->quantity != QUANTITY_ANSWER) {
        problem_set(why, "operator:hands takes no readings");
        return FIT_NOT;
    }
    if (lacks_instrument(self, request, why)) {
        return FIT_NOT;
    }
    return request->point_count > 0 && request->points[0] == self->last ? OPERATOR_FIT_IN_PLACE : FIT_BY_HAND;
}

static uint32_t fit(Probe *probe, const Request *request, Problem *why) {
    if (request->monitor) {
        return FIT_BY_HAND;
    }
    switch (request->action) {
    case ACTION_MEASURE:
    case ACTION_ARM: return fit_measurement((const Operator *)probe, request, why);
    case ACTION_GENERATE: return lacks_instrument((const Operator *)probe, request, why) ? FIT_NOT : FIT_BY_HAND;
    case ACTION_DRIVE:
    case ACTION_OPERATE:
    case ACTION_RESET:
    case ACTION_SEND: return FIT_BY_HAND;
    case ACTION_WRITE:
    case ACTION_LOAD: problem_set(why, "bus cycles need the pod, or a monitor on a serial port"); return FIT_NOT;
    case ACTION_LOOP_READ:
    case ACTION_LOOP_WRITE:
    case ACTION_FREERUN: problem_set(why, "bus cycles need the pod"); return FIT_NOT;
    case ACTION_LISTEN: problem_set(why, "the console needs --probe serial:PORT"); return FIT_NOT;
    default: return FIT_NOT;
    }
}

static Prompt begin(const Operator *self) {
    Prompt prompt = prompt_begin(self->probe.board, self->probe.person);
    if (self->explanation.text[0]) {
        prompt_note(&prompt, "%s.", self->explanation.text);
    }
    return prompt;
}

static void end_loop(Operator *self, const Request *request, Prompt *prompt) {
    if (request->monitor && self->looping) {
        prompt_stop_loop(prompt, request->monitor);
        self->looping = false;
    }
}

static char *trim(char *text) {
    size_t length = strlen(text);
    while (length > 0 && isspace((unsigned char)text[length - 1])) {
        text[--length] = '\0';
    }
    while (isspace((unsigned char)*text)) {
        text++;
    }
    return text;
}

static void skipped(Reading *reading) {
    reading_refuse(reading, READ_UNABLE, "skipped, or nobody was there to ask");
}

/* A slip of the fingers is asked again, and never judged. A figure that is queried stands unless another is given. */
static void take_reading(Operator *self, const Request *request, Point point, Reading *reading) {
    Problem why = {0};
    bool queried = false;
    for (int asks = 0; asks < ASKS_MAX; asks++) {
        Prompt prompt = begin(self);
        if (asks > 0) {
            prompt_note(&prompt, "%s.", why.text);
        }
        end_loop(self, request, &prompt);
        prompt_read(&prompt, request, point);
        prompt_with(&prompt, self->listed ? kit_word_for(self->kit, self->reader.circuit, request) : NULL);
        char answer[ANSWER_MAX];
        const bool answered = prompt_ask_reading(&prompt, answer, sizeof answer);
        const char *text = trim(answer);
        if (!answered || !text[0] || words_find("s skip", text) != NONE) {
            if (!queried) {
                skipped(reading);
            }
            return;
        }
        if (self->waiver && strcasecmp(text, self->waiver) == 0) {
            reading_refuse(reading, READ_NEEDLESS, "waived");
            return;
        }
        self->last = point;
        Reading typed = {.instrument = reading->instrument};
        if (!answer_parse(&self->reader, request, point, text, &typed, &why)) {
            continue;
        }
        *reading = typed;
        const char *query = queried || !self->queries ? NULL : answer_query(request, reading);
        if (!query) {
            return;
        }
        problem_set(&why, "%s", query);
        queried = true;
    }
    if (!queried) {
        reading_refuse(reading, READ_UNABLE, "the answer was not understood: %s", why.text);
    }
}

static void take_mean(Operator *self, const Request *request, Reading *reading) {
    const Point points[] = {request->points[0], mean_reference(self->reader.circuit, request->points[0])};
    Reading volts[COUNT(points)] = {0};
    for (size_t i = 0; i < COUNT(points); i++) {
        problem_set(&self->explanation, i == 0 ? "the meter shows a pulsing signal's mean, which gives its duty cycle"
                                               : "this second reading gives the swing");
        if (i == 0 && self->aimed == points[0]) {
            problem_set(&self->explanation, "the right duty cycle shows on the meter as %.2f V", self->aim);
        }
        take_reading(self, &(Request){.quantity = QUANTITY_VOLTAGE, .points = {points[i]}, .point_count = 1}, points[i],
                     &volts[i]);
        if (volts[i].status != READ_OK) {
            *reading = volts[i];
            return;
        }
    }
    mean_to_duty(&volts[0], &volts[1], points[1], request->pulse_high, reading);
    self->aimed = reading->status == READ_OK && request->rough_value > 0 ? points[0] : NONE;
    self->aim = mean_aim(&volts[0], &volts[1], points[1], request->pulse_high, request->rough_value);
}

static void take_bits(Operator *self, const Request *request, Reading *reading) {
    uint32_t bits = 0;
    for (uint32_t i = 0; i < request->point_count && reading->status == READ_OK; i++) {
        take_reading(self, request, request->points[i], reading);
        if (reading->status == READ_OK && reading->bits == SEEN_PULSING) {
            reading_refuse(reading, READ_UNABLE, "%s is pulsing, so it has no one level",
                           circuit_point_label(self->probe.board->circuit, request->points[i]));
        }
        bits |= (uint32_t)(reading->bits != SEEN_LOW) << i;
    }
    reading->bits = bits;
}

static void take_answer(const Operator *self, const Request *request, Reading *reading) {
    Prompt prompt = begin(self);
    prompt_read(&prompt, request, NONE);
    bool yes = false;
    if (!prompt_ask_yes(&prompt, &yes)) {
        skipped(reading);
    } else if (request->quantity == QUANTITY_ANSWER) {
        reading->bits = yes;
    } else {
        reading->is_text = true;
        reading_append(reading, request->awaited, yes ? request->awaited_length : 0);
    }
}

/* Like wires come together, so that they can be worded as one list. */
static void add_wires(const Operator *self, const Request *request, Prompt *prompt) {
    for (int lows = 1; lows >= 0; lows--) {
        for (uint32_t i = 0; i < request->point_count; i++) {
            const bool low =
                request->drive == DRIVE_LOW || (request->drive == DRIVE_HIGH && !(request->levels >> i & 1U));
            const Drive to_ground = self->through_1k >> i & 1U ? DRIVE_PULL_LOW : DRIVE_LOW;
            if (self->listed ? low == lows : lows) {
                prompt_tie(prompt, request->points[i], low ? to_ground : request->drive);
            }
        }
    }
}

static void ask_to_act(Operator *self, const Request *request, Reading *reading) {
    Prompt prompt = begin(self);
    end_loop(self, request, &prompt);
    switch (request->action) {
    case ACTION_WRITE:
    case ACTION_LOOP_READ:
    case ACTION_LOOP_WRITE:
        prompt_monitor(&prompt, request);
        self->looping = request->action != ACTION_WRITE;
        break;
    case ACTION_DRIVE: add_wires(self, request, &prompt); break;
    case ACTION_GENERATE:
        if (request->hertz > 0) {
            prompt_feed(&prompt, request->points[0], request->hertz, self->through_1k != 0);
        } else {
            prompt_tie(&prompt, request->points[0], DRIVE_OFF);
        }
        break;
    case ACTION_ARM: prompt_arm(&prompt, request); break;
    case ACTION_OPERATE: prompt_operate(&prompt, request); break;
    case ACTION_RESET: prompt_reset(&prompt); break;
    case ACTION_SEND: prompt_type(&prompt, request->data, request->data_length); break;
    default: break;
    }
    if (!prompt_ask(&prompt)) {
        skipped(reading);
    }
}

static void perform(Probe *probe, const Request *request, Reading *reading) {
    Operator *self = (Operator *)probe;
    if (request->action != ACTION_MEASURE) {
        ask_to_act(self, request, reading);
    } else if (prompt_is_question(request)) {
        take_answer(self, request, reading);
    } else if (request->quantity == QUANTITY_DUTY && !signal_high(self->kit, KIT_SCOPE)) {
        take_mean(self, request, reading);
    } else if (request->quantity == QUANTITY_BITS) {
        take_bits(self, request, reading);
    } else {
        take_reading(self, request, request->points[0], reading);
    }
    operator_advise(probe, &(OperatorAdvice){0});
}

static void note_power(Probe *probe, bool on) {
    (void)on;
    ((Operator *)probe)->looping = false;
    ((Operator *)probe)->aimed = NONE;
}

static void close_operator(Probe *probe) {
    free(probe);
}

static const ProbeOps operator_ops = {.name = "operator",
                                      .contact = CONTACT_HANDS,
                                      .fit = fit,
                                      .perform = perform,
                                      .power = note_power,
                                      .close = close_operator};

Probe *operator_open(const Board *board, const Person *person, NumberReaders readers, Kit kit, bool listed,
                     bool queries) {
    Operator *self = mem_zeroed(1, sizeof *self);
    self->probe = (Probe){.ops = &operator_ops, .board = board, .person = person};
    self->reader = (AnswerReader){board->circuit, readers};
    self->kit = kit;
    self->listed = listed;
    self->queries = queries;
    self->last = self->aimed = NONE;
    return &self->probe;
}

Kit operator_listed_kit(const Probe *probe) {
    const Operator *self = (const Operator *)probe;
    return probe->ops == &operator_ops && self->listed ? self->kit : 0;
}

void operator_advise(Probe *probe, const OperatorAdvice *advice) {
    if (probe->ops == &operator_ops) {
        Operator *self = (Operator *)probe;
        problem_set(&self->explanation, "%s", advice->note ? advice->note : "");
        self->waiver = advice->waiver;
        self->through_1k = advice->through_1k;
    }
}
