#include "src/aids/processors.h"

#include <string.h>

static const Processor PROCESSORS[] =
    {
        /* N is Y and the index is X. S holds the index during a pause. */
        {.name = "6502",
         .nop = 0xEA,
         .vectors = 0xFFFA,
         .vector = "lo hi",
         .ops =
             {
                 [OP_LOAD] = {"A9 nn", 2},                             /* LDA # */
                 [OP_READ] = {"AD lo hi", 4},                          /* LDA */
                 [OP_TOUCH] = {"2C lo hi", 4},                         /* BIT */
                 [OP_WRITE] = {"8D lo hi", 4},                         /* STA */
                 [OP_COMPARE] = {"CD lo hi", 4},                       /* CMP */
                 [OP_COMPARE_VALUE] = {"C9 nn", 2},                    /* CMP # */
                 [OP_XOR] = {"4D lo hi", 4},                           /* EOR */
                 [OP_AND] = {"29 nn", 2},                              /* AND # */
                 [OP_SHIFT_LEFT] = {"0A", 2},                          /* ASL A */
                 [OP_SHIFT_RIGHT] = {"4A", 2},                         /* LSR A */
                 [OP_SHIFT_MEMORY] = {"0E lo hi", 6},                  /* ASL */
                 [OP_SET_NUMBER] = {"A0 nn", 2},                       /* LDY # */
                 [OP_NEXT_NUMBER] = {"C8", 2},                         /* INY */
                 [OP_GET_NUMBER] = {"98", 2},                          /* TYA */
                 [OP_COMPARE_NUMBER] = {"C0 nn", 2},                   /* CPY # */
                 [OP_ONLY_DIGIT] = {"98 09 30", 4},                    /* TYA, ORA # */
                 [OP_LAST_DIGIT] = {"98 D8 38 E9 0A B0 FC 69 3A", 68}, /* TYA, CLD, SEC, SBC #, BCS, ADC # */
                 [OP_JUMP] = {"4C lo hi", 3},                          /* JMP */
                 [OP_IF_ZERO] = {"F0 to", 4},                          /* BEQ */
                 [OP_IF_NOT_ZERO] = {"D0 to", 4},                      /* BNE */
                 [OP_IF_CARRY] = {"B0 to", 4},                         /* BCS */
                 [OP_IF_NO_CARRY] = {"90 to", 4},                      /* BCC */
                 [OP_IF_ASCII] = {"10 to", 4},                         /* BPL */
                 [OP_IF_BELOW] = {"90 to", 4},                         /* BCC */
                 [OP_TEXT_START] = {"A2 nn", 2},                       /* LDX # */
                 [OP_TEXT_READ] = {"BD lo hi", 5},                     /* LDA ,X */
                 [OP_TEXT_NEXT] = {"E8", 2},                           /* INX */
                 /* TXS, CLD, SEC, LDA #, DEX, BNE, SBC #, BCS, TSX. The first turn is short, so it makes one more. */
                 [OP_PAUSE] = {"9A D8 38 A9 nn CA D0 FD E9 01 B0 F9 BA", 1284},
                 [OP_FIRST_OFFSET] = {"A2 FF", 2},          /* LDX # */
                 [OP_NEXT_OFFSET] = {"A8 8A 4A AA 98", 10}, /* TAY, TXA, LSR A, TAX, TYA */
                 [OP_WRITE_OFFSET] = {"9D lo hi", 5},       /* STA ,X */
                 [OP_COMPARE_OFFSET] = {"DD lo hi", 4},     /* CMP ,X */
                 [OP_SHIFT_OFFSET] = {"1E lo hi", 7},       /* ASL ,X */
             }},
        /* N is B and the index is X. SP holds the index during a pause. */
        {.name = "6800",
         .nop = 0x01,
         .vectors = 0xFFF8,
         .vector = "hi lo",
         .ops =
             {
                 [OP_LOAD] = {"86 nn", 2},                       /* LDAA # */
                 [OP_READ] = {"B6 hi lo", 4},                    /* LDAA */
                 [OP_TOUCH] = {"B5 hi lo", 4},                   /* BITA */
                 [OP_WRITE] = {"B7 hi lo", 5},                   /* STAA */
                 [OP_COMPARE] = {"B1 hi lo", 4},                 /* CMPA */
                 [OP_COMPARE_VALUE] = {"81 nn", 2},              /* CMPA # */
                 [OP_XOR] = {"B8 hi lo", 4},                     /* EORA */
                 [OP_AND] = {"84 nn", 2},                        /* ANDA # */
                 [OP_SHIFT_LEFT] = {"48", 2},                    /* ASLA */
                 [OP_SHIFT_RIGHT] = {"44", 2},                   /* LSRA */
                 [OP_SHIFT_MEMORY] = {"78 hi lo", 6},            /* ASL */
                 [OP_SET_NUMBER] = {"C6 nn", 2},                 /* LDAB # */
                 [OP_NEXT_NUMBER] = {"5C", 2},                   /* INCB */
                 [OP_GET_NUMBER] = {"17", 2},                    /* TBA */
                 [OP_COMPARE_NUMBER] = {"C1 nn", 2},             /* CMPB # */
                 [OP_ONLY_DIGIT] = {"17 8A 30", 4},              /* TBA, ORAA # */
                 [OP_LAST_DIGIT] = {"17 80 0A 24 FC 8B 3A", 64}, /* TBA, SUBA #, BCC, ADDA # */
                 [OP_JUMP] = {"7E hi lo", 3},                    /* JMP */
                 [OP_IF_ZERO] = {"27 to", 4},                    /* BEQ */
                 [OP_IF_NOT_ZERO] = {"26 to", 4},                /* BNE */
                 [OP_IF_CARRY] = {"25 to", 4},                   /* BCS */
                 [OP_IF_NO_CARRY] = {"24 to", 4},                /* BCC */
                 [OP_IF_ASCII] = {"2A to", 4},                   /* BPL */
                 [OP_IF_BELOW] = {"25 to", 4},                   /* BCS */
                 [OP_TEXT_START] = {"CE hi lo", 3},              /* LDX # */
                 [OP_TEXT_READ] = {"A6 00", 5},                  /* LDAA ,X */
                 [OP_TEXT_NEXT] = {"08", 4},                     /* INX */
                 [OP_PAUSE] = {"35 CE nn 00 09 26 FD 30", 2048}, /* TXS, LDX #, DEX, BNE, TSX */
             }},
};

const Processor *processor_of(const Part *part) {
    for (size_t i = 0; i < COUNT(PROCESSORS); i++) {
        if (strcmp(PROCESSORS[i].name, part->type->name) == 0) {
            return &PROCESSORS[i];
        }
    }
    return NULL;
}

uint32_t processor_find(const Circuit *circuit, const Setup *setup) {
    for (uint32_t part = 0; part < circuit->part_count; part++) {
        if (circuit->parts[part].type->kind == PART_CPU && setup_is_fitted(setup, circuit, part)) {
            return part;
        }
    }
    return NONE;
}
