#include "tests/rigs/operator/operator.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "emu/circuit/catalog.h"
#include "tests/rigs/operator/actions.h"
#include "tests/rigs/operator/item.h"
#include "tests/rigs/operator/readings.h"
#include "tests/rigs/operator/scope.h"

RigOperator *rig_operator_new(Rig *rig) {
    RigOperator *self = mem_zeroed(1, sizeof *self);
    self->rig = rig;
    self->clips = json_object();
    self->put_back = json_array();
    return self;
}

void rig_operator_free(RigOperator *self) {
    scope_disarm(self);
    json_decref(self->clips);
    json_decref(self->put_back);
    free(self->shorts);
    free(self->eprom);
    free(self);
}

void rig_operator_remember(RigOperator *self, json_t *items) {
    json_array_extend(self->put_back, items);
}

static bool is_possible(const RigOperator *self, const json_t *items) {
    bool possible = true;
    for (size_t i = 0; i < json_array_size(items); i++) {
        possible &= actions_are_possible(self, json_array_get(items, i));
    }
    return possible;
}

/* A sequence's own words are judged here, and not by the program's `plugging`, which is what is being tested. */
static bool is_plugging(const char *text) {
    char *words = mem_string(text);
    char *rest = NULL;
    bool found = false;
    for (const char *word = strtok_r(words, " ,.:;", &rest); word && !found; word = strtok_r(NULL, " ,.:;", &rest)) {
        found = words_find("plug unplug replug disconnect reconnect", word) != NONE;
    }
    free(words);
    return found;
}

/* An item that is in none of the operator's lists is fatal, so that a new kind cannot pass for done. */
static void pass_over(const RigOperator *self, const json_t *item) {
    static const char *const kinds[] = {"note", "instruction", "ask", "ask_consent", "mark", "adjust", "find_rail"};
    if ((item_is(item, "instruction") || item_is(item, "ask")) && is_plugging(item_text(item, "text"))) {
        actions_need_power_off(self, item);
    }
    for (size_t i = 0; i < COUNT(kinds); i++) {
        if (item_is(item, kinds[i])) {
            return;
        }
    }
    rig_die("the operator does not know the item %s", item_describe(item));
}

/* Gives whether anything was done to the board. */
static bool follow(RigOperator *self, const json_t *items, char answer[ANSWER_MAX]) {
    bool worked = false;
    for (size_t i = 0; i < json_array_size(items); i++) {
        const json_t *item = json_array_get(items, i);
        if (actions_know(item)) {
            actions_do(self, item);
            worked = true;
        } else if (readings_know(item)) {
            readings_take(self, item, answer);
        } else {
            pass_over(self, item);
        }
    }
    return worked;
}

/* It ends by switching on, since a run takes the board to be on. Gives whether anything was done. */
static bool put_board_back(RigOperator *self) {
    bool worked = false;
    if (json_array_size(self->put_back) > 0 && is_possible(self, self->put_back)) {
        char unused[ANSWER_MAX];
        worked = follow(self, self->put_back, unused);
        if (!self->rig->powered && self->short_count == 0) {
            actions_switch_power(self, true);
        }
    }
    json_array_clear(self->put_back);
    return worked;
}

void rig_operator_obey(RigOperator *self, const json_t *items, QuestionKind kind, char answer[ANSWER_MAX]) {
    /* Consent is given, and the solder is good. A reading that cannot be taken is skipped. */
    snprintf(answer, ANSWER_MAX, "%s", kind == QUESTION_YES_NO ? "y" : kind == QUESTION_READING ? "s" : "");
    const Time began = self->rig->skipped;
    bool worked = put_board_back(self);
    if (is_possible(self, items)) {
        worked |= follow(self, items, answer);
    } else {
        snprintf(answer, ANSWER_MAX, "s");
    }
    /* The hand still has to reach the keyboard. */
    if (worked || self->rig->skipped == began) {
        rig_hand_delay(self->rig);
    }
}
