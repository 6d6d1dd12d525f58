/* The machine code of each processor, as a table of the few operations that the diagnostic EPROM is written in. They
 * use three registers and no memory: the accumulator A, the test's number N, and an index. */
#ifndef SRC_AIDS_PROCESSORS_H
#define SRC_AIDS_PROCESSORS_H

#include "emu/circuit/setup.h"

typedef enum {
    OP_LOAD,           /* A = value. */
    OP_READ,           /* A = the byte at the address. */
    OP_TOUCH,          /* Reads the address, and keeps A. */
    OP_WRITE,          /* Stores A at the address. */
    OP_COMPARE,        /* Zero if A equals the byte at the address. */
    OP_COMPARE_VALUE,  /* Zero if A equals the value. */
    OP_XOR,            /* With the byte at the address. */
    OP_AND,            /* With the value. */
    OP_SHIFT_LEFT,     /* A. */
    OP_SHIFT_RIGHT,    /* A, into the carry. */
    OP_SHIFT_MEMORY,   /* The byte at the address, to the left. */
    OP_SET_NUMBER,     /* N = value. */
    OP_NEXT_NUMBER,    /* N = N + 1. */
    OP_GET_NUMBER,     /* A = N. */
    OP_COMPARE_NUMBER, /* Zero if N equals the value. */
    OP_ONLY_DIGIT,     /* A = N in ASCII, for N up to 9. */
    OP_LAST_DIGIT,     /* A = the last decimal digit of N, in ASCII. */
    OP_JUMP,
    OP_IF_ZERO, /* These branch to an address nearby. */
    OP_IF_NOT_ZERO,
    OP_IF_CARRY,
    OP_IF_NO_CARRY,
    OP_IF_ASCII,   /* Bit 7 of the character that was read is clear. */
    OP_IF_BELOW,   /* After OP_COMPARE_NUMBER. */
    OP_TEXT_START, /* Points the index at the address, which is `value` bytes into the texts. */
    OP_TEXT_READ,  /* A = the character there, and zero at a NUL. The address is that of the texts. */
    OP_TEXT_NEXT,
    OP_PAUSE, /* For `value` times its cycles. It keeps N and the index. */

    /* Optional, and they save room: a loop in which the index is $FF, $7F, $3F... 1 and 0, and is added to addresses.
       Each differs from the last in one line. */
    OP_FIRST_OFFSET,
    OP_NEXT_OFFSET, /* Sets the carry unless the index was 0. It keeps A, but not N. */
    OP_WRITE_OFFSET,
    OP_COMPARE_OFFSET,
    OP_SHIFT_OFFSET,
    OP_COUNT
} Op;

typedef struct {
    /* Bytes in hexadecimal, among which "hi" and "lo" are the address, "to" the way to it, and "nn" the value. */
    const char *code;
    uint32_t cycles; /* At most. */
} Instruction;

typedef struct {
    const char *name; /* Of the part type. */
    uint8_t nop;
    uint32_t vectors;   /* The first address of the vectors, which run to $FFFF. */
    const char *vector; /* The code of one. */
    Instruction ops[OP_COUNT];
} Processor;

/* NULL for a part that is not a processor in the table. */
const Processor *processor_of(const Part *part);
/* The CPU that is fitted with this setup, or NONE. */
uint32_t processor_find(const Circuit *circuit, const Setup *setup);

#endif
