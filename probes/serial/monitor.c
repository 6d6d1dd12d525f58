#include "probes/serial/monitor.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { ANSWER_MS = 1000, WAKE_MS = 100, LOOSE_CHARACTERS_MAX = 160, PATTERNS = 3 };
/* Typed ahead of their echo. With more, a board whose clock is a little slow would be overrun. */
enum { WRITE_BATCH_BYTES = 8, SPELT_MAX = EXCHANGE_TEXT_MAX };

typedef enum { HEARD_RIGHT, HEARD_WRONG, HEARD_NOTHING, HEARD_BROKEN } Heard;

/* Where a reply has a digit of a byte that is being read. */
enum { ANY_DIGIT = 0x7F };

void dialogues_free(Dialogues *dialogues) {
    for (size_t i = 0; i < dialogues->count; i++) {
        image_free(&dialogues->items[i].echo);
        image_free(&dialogues->items[i].bootstrap.monitor);
    }
    free(dialogues->items);
    *dialogues = (Dialogues){0};
}

/* Monitors lay their replies out with these, and pad them for a Teletype. */
static bool is_layout(int character) {
    return character <= ' ' || character == 0x7F;
}

/* Fills in the address and the byte, or marks for it if there is none. The result is no longer than the text. */
static void spell(const char *text, uint32_t address, const uint8_t *byte, bool layout, char spelt[SPELT_MAX]) {
    while (*text) {
        if (strncmp(text, DIALOGUE_ADDRESS, strlen(DIALOGUE_ADDRESS)) == 0) {
            spelt += snprintf(spelt, 5, "%04X", address & 0xFFFF);
            text += strlen(DIALOGUE_ADDRESS);
        } else if (strncmp(text, DIALOGUE_BYTE, strlen(DIALOGUE_BYTE)) == 0) {
            spelt += byte ? snprintf(spelt, 3, "%02X", *byte) : snprintf(spelt, 3, "%c%c", ANY_DIGIT, ANY_DIGIT);
            text += strlen(DIALOGUE_BYTE);
        } else if (layout || !is_layout(*text)) {
            *spelt++ = *text++;
        } else {
            text++;
        }
    }
    *spelt = '\0';
}

void dialogue_keys(const Dialogue *dialogue, PhraseKind kind, uint32_t address, uint8_t byte, Problem *keys) {
    for (size_t i = 0; i < dialogue->phrases[kind].count; i++) {
        char typed[SPELT_MAX];
        spell(dialogue->phrases[kind].exchanges[i].typed, address, &byte, true, typed);
        problem_set(keys, "%s%s", keys->text, typed);
    }
}

static bool type(const Monitor *monitor, const Exchange *exchange, uint32_t address, const uint8_t *byte) {
    char typed[SPELT_MAX];
    spell(exchange->typed, address, byte, true, typed);
    return wire_send(monitor->wire, typed, strlen(typed));
}

static Heard hear_exactly(Wire *wire, const char *reply, uint8_t *read) {
    for (size_t layout = 0; *reply;) {
        const int taken = wire_take(wire, ANSWER_MS + wire_characters_ms(wire, 2));
        if (taken < 0) {
            return taken == WIRE_SILENT ? HEARD_NOTHING : HEARD_BROKEN;
        }
        const int character = taken & 0x7F;
        if (is_layout(character) && ++layout < LOOSE_CHARACTERS_MAX) {
            continue;
        }
        if (*reply == ANY_DIGIT && read && isxdigit(character)) {
            *read = (uint8_t)(*read << 4 | (isdigit(character) ? character - '0' : toupper(character) - 'A' + 10));
        } else if (*reply != character) {
            return HEARD_WRONG;
        }
        reply++;
    }
    return HEARD_RIGHT;
}

static Heard hear_loosely(Wire *wire, const char *reply) {
    const int64_t limit_ms = wire_clock_ms() + WAKE_MS + wire_characters_ms(wire, LOOSE_CHARACTERS_MAX);
    if (!wire_listen(wire, wire->active_ms + WAKE_MS + wire_characters_ms(wire, 2)) ||
        !wire_await_silence(wire, WIRE_LATENCY_MS + wire_characters_ms(wire, 3), limit_ms)) {
        return HEARD_BROKEN;
    }
    size_t wanted = strlen(reply);
    size_t left = wire->heard_count;
    const bool silent = left == 0;
    wire->heard_count = 0;
    while (wanted > 0 && left > 0) {
        const int character = wire->heard[--left] & 0x7F;
        if (!is_layout(character) && character != reply[--wanted]) {
            return HEARD_WRONG;
        }
    }
    return wanted == 0 ? HEARD_RIGHT : silent ? HEARD_NOTHING : HEARD_WRONG;
}

static Heard hear(const Monitor *monitor, const Exchange *exchange, uint32_t address, const uint8_t *written,
                  uint8_t *read) {
    char reply[SPELT_MAX];
    spell(exchange->reply, address, written, false, reply);
    return exchange->loose ? hear_loosely(monitor->wire, reply) : hear_exactly(monitor->wire, reply, read);
}

static Heard say(const Monitor *monitor, PhraseKind kind, uint32_t address, const uint8_t *written, uint8_t *read) {
    const Phrase *phrase = &monitor->dialogue->phrases[kind];
    Heard heard = HEARD_RIGHT;
    for (size_t i = 0; i < phrase->count && heard == HEARD_RIGHT; i++) {
        const Exchange *exchange = &phrase->exchanges[i];
        heard =
            type(monitor, exchange, address, written) ? hear(monitor, exchange, address, written, read) : HEARD_BROKEN;
    }
    return heard;
}

static bool report(const Monitor *monitor, Heard heard, uint32_t address) {
    const Wire *wire = monitor->wire;
    if (heard == HEARD_WRONG) {
        reading_refuse(wire->reading, READ_FAILED,
                       "the monitor's answer at $%04X on %s is garbled: noise on the line, or a baud rate that is off. "
                       "Check the cable and its ground",
                       address, port_name(wire->port));
    } else if (heard == HEARD_NOTHING) {
        reading_refuse(wire->reading, READ_FAILED,
                       "the monitor on %s fell silent at $%04X. Check the cable and the board's power",
                       port_name(wire->port), address);
    }
    return heard == HEARD_RIGHT;
}

bool monitor_wake(const Monitor *monitor) {
    monitor->wire->heard_count = 0;
    return say(monitor, PHRASE_WAKE, 0, NULL, NULL) == HEARD_RIGHT;
}

static Heard read_block(const Monitor *monitor, uint32_t *address, uint8_t *bytes, size_t length) {
    Heard heard = say(monitor, PHRASE_READ_START, *address, NULL, &bytes[0]);
    for (size_t i = 1; i < length && heard == HEARD_RIGHT; i++) {
        heard = say(monitor, PHRASE_READ_NEXT, ++*address, NULL, &bytes[i]);
    }
    return heard == HEARD_RIGHT ? say(monitor, PHRASE_READ_END, *address, NULL, NULL) : heard;
}

bool monitor_identify(const Monitor *monitor) {
    const Dialogue *dialogue = monitor->dialogue;
    uint8_t bytes[SIGNATURE_BYTES_MAX] = {0};
    uint32_t address = dialogue->signature_address;
    const size_t length = dialogue->signature_length;
    return monitor_wake(monitor) && (length == 0 || (read_block(monitor, &address, bytes, length) == HEARD_RIGHT &&
                                                     memcmp(bytes, dialogue->signature, length) == 0));
}

uint32_t monitor_obstacle(const Dialogue *dialogue, uint32_t first, uint32_t last, bool writing) {
    for (uint32_t address = first; address <= last; address++) {
        if (address > 0xFFFF) {
            return address;
        }
        for (size_t i = 0; i < dialogue->area_count; i++) {
            const Area *area = &dialogue->areas[i];
            if ((writing || !area->readable) && (address & area->mask) >= area->first &&
                (address & area->mask) <= area->last) {
                return address;
            }
        }
    }
    return NONE;
}

bool monitor_read(const Monitor *monitor, uint32_t address, uint8_t *bytes, size_t length) {
    const Heard heard = read_block(monitor, &address, bytes, length);
    return report(monitor, heard, address);
}

static Heard write_batch(const Monitor *monitor, uint32_t address, const uint8_t *bytes, size_t length) {
    const Phrase *next = &monitor->dialogue->phrases[PHRASE_WRITE_NEXT];
    const bool ahead = next->count == 1 && !next->exchanges[0].loose;
    for (uint32_t i = 0; ahead && i < length; i++) {
        if (!type(monitor, next->exchanges, address + i, &bytes[i])) {
            return HEARD_BROKEN;
        }
    }
    Heard heard = HEARD_RIGHT;
    for (uint32_t i = 0; i < length && heard == HEARD_RIGHT; i++) {
        heard = ahead ? hear(monitor, next->exchanges, address + i, &bytes[i], NULL)
                      : say(monitor, PHRASE_WRITE_NEXT, address + i, &bytes[i], NULL);
    }
    return heard;
}

bool monitor_write(const Monitor *monitor, uint32_t address, const uint8_t *bytes, size_t length) {
    Heard heard = say(monitor, PHRASE_WRITE_START, address, NULL, NULL);
    uint32_t at = address;
    for (uint32_t done = 0; done < length && heard == HEARD_RIGHT; done += WRITE_BATCH_BYTES) {
        at = address + done;
        heard = write_batch(monitor, at, bytes + done,
                            length - done < WRITE_BATCH_BYTES ? length - done : WRITE_BATCH_BYTES);
    }
    return report(monitor, heard == HEARD_RIGHT ? say(monitor, PHRASE_WRITE_END, at, NULL, NULL) : heard, at);
}

bool monitor_go(const Monitor *monitor, uint32_t address) {
    return report(monitor, say(monitor, PHRASE_GO, address, NULL, NULL), address);
}

/* The address's parity makes every bit differ between two addresses that one line tells apart, so it shows a fault at
 * a single one-bit chip. Its complement then tries each cell's other state, and the last pattern bridged lines. */
static uint8_t pattern(int pass, uint32_t address) {
    if (pass < 2) {
        return __builtin_parity(address) == pass ? 0x00 : 0xFF;
    }
    return (uint8_t)(address * 0x1D + (address >> 8) * 0x47 + 0x55);
}

static bool test_pattern(const Monitor *monitor, int pass, uint32_t first, uint8_t *bytes, size_t length) {
    Reading *reading = monitor->wire->reading;
    for (uint32_t i = 0; i < length; i++) {
        bytes[i] = pattern(pass, first + i);
    }
    if (!monitor_write(monitor, first, bytes, length) || !monitor_read(monitor, first, bytes, length)) {
        return false;
    }
    for (uint32_t i = 0; i < length; i++) {
        if (bytes[i] == pattern(pass, first + i)) {
            continue;
        }
        /* Noise can turn one digit into another, so a cell is blamed only if it is wrong twice. */
        if (!monitor_read(monitor, first + i, &bytes[i], 1)) {
            return false;
        }
        reading->address = first + i;
        reading->bits = bytes[i] ^ pattern(pass, first + i);
        return reading->bits || report(monitor, HEARD_WRONG, first + i);
    }
    return true;
}

bool monitor_test(const Monitor *monitor, uint32_t first, uint32_t last) {
    const size_t length = last - first + 1;
    uint8_t *bytes = mem_zeroed(length, 1);
    bool done = true;
    for (int pass = 0; pass < PATTERNS && done && !monitor->wire->reading->bits; pass++) {
        done = test_pattern(monitor, pass, first, bytes, length);
    }
    free(bytes);
    return done;
}
