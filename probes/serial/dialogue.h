/* How to talk to one resident monitor: the contents of a .monitor file (docs/monitors.md). */
#ifndef PROBES_SERIAL_DIALOGUE_H
#define PROBES_SERIAL_DIALOGUE_H

#include "emu/board/board.h"

typedef enum {
    PHRASE_WAKE,
    PHRASE_READ_START,
    PHRASE_READ_NEXT,
    PHRASE_READ_END,
    PHRASE_WRITE_START,
    PHRASE_WRITE_NEXT,
    PHRASE_WRITE_END,
    PHRASE_GO,
    PHRASE_COUNT
} PhraseKind;

/* In the texts of an exchange, these stand for hexadecimal digits. */
#define DIALOGUE_ADDRESS "<address>"
#define DIALOGUE_BYTE "<byte>"

enum { PHRASE_EXCHANGES_MAX = 6, EXCHANGE_TEXT_MAX = 64, DIALOGUE_AREAS_MAX = 16, SIGNATURE_BYTES_MAX = 8 };

typedef struct {
    char typed[EXCHANGE_TEXT_MAX];
    char reply[EXCHANGE_TEXT_MAX];
    bool loose; /* The reply ends whatever comes before the line falls silent. */
} Exchange;

typedef struct {
    Exchange exchanges[PHRASE_EXCHANGES_MAX];
    size_t count;
} Phrase;

/* The addresses that lie in the range once they are masked. */
typedef struct {
    uint32_t first, last, mask;
    bool readable; /* The monitor's code, as against its variables and its ACIA. */
} Area;

typedef struct {
    char title[128];
    Condition needs;
    bool by_hand; /* Only an operator types at it. */
    Phrase phrases[PHRASE_COUNT];
    Area areas[DIALOGUE_AREAS_MAX];
    size_t area_count;
    uint32_t signature_address;
    uint8_t signature[SIGNATURE_BYTES_MAX];
    size_t signature_length;
    Image echo; /* A program that sends back 256 bytes and returns to the monitor; or empty. */
    struct {
        Image monitor;        /* Empty if the board has no bootstrap. */
        uint32_t first, last; /* After a reset it fills these addresses from the serial line... */
        uint32_t option;      /* ...if this switch has this value... */
        uint8_t value;
        uint32_t rom; /* ...and this part is fitted. */
    } bootstrap;
} Dialogue;

typedef struct {
    Dialogue *items;
    size_t count;
} Dialogues;

/* Appends what is typed for one phrase, with the address and the byte filled in. */
void dialogue_keys(const Dialogue *dialogue, PhraseKind kind, uint32_t address, uint8_t byte, Problem *keys);

void dialogues_free(Dialogues *dialogues);

#endif
