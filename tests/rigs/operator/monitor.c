#include "tests/rigs/operator/monitor.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>

#include "emu/parts/devices/terminal.h"
#include "src/run/instruments/dialogues.h"
#include "tests/rigs/operator/actions.h"
#include "tests/rigs/operator/aids.h"
#include "tests/rigs/operator/item.h"

enum { BYTES_MAX = 64, HEARD_MAX = 4096, ADDRESS_DIGITS = 4, A_GLANCE_CHARACTERS = 16 };

static bool is_hosted(const RigOperator *self) {
    return sim_setup(self->rig->sim)->aid == AID_HOST;
}

static void say(RigOperator *self, PhraseKind kind, uint32_t address, uint8_t byte) {
    Dialogues all = {0};
    Problem keys = {0};
    dialogues_find(self->rig->board, NULL, &all, &(Problem){0});
    for (size_t i = 0; i < all.count && !keys.text[0]; i++) {
        if (condition_holds(&all.items[i].needs, sim_setup(self->rig->sim)->options)) {
            dialogue_keys(&all.items[i], kind, address, byte, &keys);
        }
    }
    dialogues_free(&all);
    actions_type(self, keys.text, strlen(keys.text),
                 kind == PHRASE_READ_START ? A_GLANCE_CHARACTERS : A_LISTING_CHARACTERS);
}

static void wake(RigOperator *self) {
    if (!self->at_monitor) {
        say(self, PHRASE_WAKE, 0, 0);
    }
    self->at_monitor = true;
}

void monitor_write_item(RigOperator *self, const json_t *item) {
    char bytes[BYTES_MAX];
    const size_t length = item_bytes(item, bytes, sizeof bytes);
    const uint32_t address = (uint32_t)item_number(item, "address");
    const uint32_t count = (uint32_t)item_number(item, "count");
    if (is_hosted(self)) {
        for (uint32_t i = 0; i < count; i++) {
            aids_host_cycle(self, address + i, true, &(uint8_t){(uint8_t)bytes[i % length]});
        }
        aids_host_rest(self);
        return;
    }
    wake(self);
    say(self, PHRASE_WRITE_START, address, 0);
    for (uint32_t i = 0; i < count; i++) {
        say(self, PHRASE_WRITE_NEXT, address + i, (uint8_t)bytes[i % length]);
    }
    say(self, PHRASE_WRITE_END, address, 0);
}

void monitor_loop_item(RigOperator *self, const json_t *item) {
    char bytes[BYTES_MAX] = "";
    const bool writes = item_count(item, "bytes") > 0 && item_bytes(item, bytes, sizeof bytes) > 0;
    aids_host_loop(self, (uint32_t)item_number(item, "address"), writes, (uint8_t)bytes[0]);
}

void monitor_stop_item(RigOperator *self, const json_t *item) {
    (void)item;
    aids_host_rest(self);
}

/* The byte is the first pair of digits after the address, and after any repeat of the address. */
static void find_byte(const char *heard, uint32_t address, char answer[ANSWER_MAX]) {
    char digits[ADDRESS_DIGITS + 1];
    snprintf(digits, sizeof digits, "%04X", address & UINT16_MAX);
    for (const char *at = strstr(heard, digits); at; at = strstr(at + 1, digits)) {
        const char *next = at + ADDRESS_DIGITS + strspn(at + ADDRESS_DIGITS, " :\r\n");
        if (isxdigit((unsigned char)next[0]) && isxdigit((unsigned char)next[1]) && !isxdigit((unsigned char)next[2])) {
            snprintf(answer, ANSWER_MAX, "%.2s", next);
            return;
        }
    }
}

static void read_at_terminal(RigOperator *self, uint32_t address, char answer[ANSWER_MAX]) {
    Rig *rig = self->rig;
    uint8_t heard[HEARD_MAX + 1];
    wake(self);
    terminal_take(rig->sim, rig->board->console, heard, HEARD_MAX);
    say(self, PHRASE_READ_START, address, 0);
    const size_t count = terminal_take(rig->sim, rig->board->console, heard, HEARD_MAX);
    say(self, PHRASE_READ_END, address, 0);
    for (size_t i = 0; i < count; i++) {
        heard[i] = heard[i] & INT8_MAX ? heard[i] & INT8_MAX : ' ';
    }
    heard[count] = '\0';
    find_byte((const char *)heard, address, answer);
}

void monitor_read_item(RigOperator *self, const json_t *item, char answer[ANSWER_MAX]) {
    const uint32_t address = (uint32_t)item_number(item, "address");
    uint8_t byte = 0;
    snprintf(answer, ANSWER_MAX, "none");
    if (!is_hosted(self) && self->rig->board->console != NONE) {
        read_at_terminal(self, address, answer);
    } else if (aids_host_cycle(self, address, false, &byte)) {
        snprintf(answer, ANSWER_MAX, "%02X", byte);
        aids_host_rest(self);
    }
}
