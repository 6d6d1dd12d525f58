/* The items of a prompt: what is to be done, read or answered, with no words. Points are kept as the caller gave them.
 */
#ifndef PROBES_PROMPT_ITEM_H
#define PROBES_PROMPT_ITEM_H

#include "probes/probe.h"

/* Each kind, and the members of the PromptItem that it takes. */
typedef enum {
    PROMPT_POWER,         /* `on`. */
    PROMPT_CLIP,          /* `instrument`, `lead`, a point. */
    PROMPT_CLIP_AT_WIRE,  /* `instrument`, `lead`, `signal`. */
    PROMPT_UNCLIP,        /* `instrument`, `lead`, a point. */
    PROMPT_FIT,           /* `parts`. */
    PROMPT_REMOVE,        /* `parts`. */
    PROMPT_LINK,          /* Two points. */
    PROMPT_UNLINK,        /* Two points. */
    PROMPT_SET,           /* `option`, `value`. */
    PROMPT_MARK,          /* A part. */
    PROMPT_TURN,          /* A part, `percent`. */
    PROMPT_TURN_BACK,     /* A part. */
    PROMPT_TRIM,          /* A part, `percent`. */
    PROMPT_ADJUST,        /* A part, a point, `request`. */
    PROMPT_TIE,           /* A point. */
    PROMPT_PULL,          /* A point, `high`, `ohms`. */
    PROMPT_UNTIE,         /* A point. */
    PROMPT_FEED,          /* A point, `hertz`, `ohms` (0 for a bare wire). */
    PROMPT_RESET,         /* Nothing. */
    PROMPT_OPERATE,       /* A part, `action`, `bytes`. */
    PROMPT_KEY_IN,        /* A part, `switches`, `address`, `bytes`. */
    PROMPT_TYPE,          /* `bytes`. */
    PROMPT_ARM,           /* A point. */
    PROMPT_FIND_RAIL,     /* `rail`, a part, `points`. */
    PROMPT_REPLACE,       /* A part. */
    PROMPT_RESOLDER,      /* A point. */
    PROMPT_CLEAR,         /* A point. */
    PROMPT_EXCHANGE,      /* Two parts; or one, for a spare. */
    PROMPT_PRESS,         /* A part. */
    PROMPT_LET_GO,        /* Nothing. */
    PROMPT_AID,           /* `aid`, `on`, a part unless it is the host. */
    PROMPT_MONITOR_WRITE, /* `instrument`, `address`, `address_count`, `bytes`; `text`, the keys, or NULL. */
    PROMPT_MONITOR_LOOP,  /* `instrument`, `address`; `bytes` if it writes; `text`, its machine code. */
    PROMPT_MONITOR_STOP,  /* `instrument`. */
    PROMPT_MONITOR_READ,  /* `instrument`, `address`, `text`, `request`. */
    PROMPT_INSTRUCTION,   /* `text`. */
    PROMPT_NOTE,          /* `text`. */
    PROMPT_READ,          /* `points`, `request`. */
    PROMPT_READ_JOINT,    /* A point, `request`. */
    PROMPT_READ_DISPLAY,  /* A part, `request`. */
    PROMPT_EXAMINE,       /* A part, `switches`, `address`, `address_count`. */
    PROMPT_ASK,           /* `text`. */
    PROMPT_ASK_CHARACTER, /* A point, one of `bytes`, `request`. */
    PROMPT_ASK_TERMINAL,  /* `bytes`. */
    PROMPT_ASK_DISPLAY,   /* A part, `bytes`, `request`. */
    PROMPT_ASK_VOLTS,     /* A point, `min_volts`, `max_volts`. */
    PROMPT_ASK_CONSENT,   /* `points`. */
    PROMPT_KIND_COUNT
} PromptKind;

/* The Prompt owns what an item points to. Members that its kind does not name are zero. */
typedef struct {
    PromptKind kind;
    const Point *points;
    size_t point_count;
    const uint32_t *parts;
    size_t part_count;
    const char *instrument, *lead, *signal, *action, *text;
    const uint8_t *bytes;
    size_t byte_count;
    bool on, high;
    uint32_t option, value, rail, aid;
    const char *tool; /* What a reading is taken with, if the operator has listed their instruments. */
    double percent, ohms, hertz, min_volts, max_volts;
    uint8_t switches;
    uint32_t address;
    size_t address_count;
    Request request; /* Only what says how to measure, and `limit_text`. */
} PromptItem;

/* A level that must be watched for longer than this is asked for with its time. */
#define PROMPT_PATIENCE MS(50)

/* Significant digits. The JSON is rounded as the words are, so that it tells no more than they do. */
enum {
    PROMPT_TURN_DIGITS = 3,
    PROMPT_TRIM_DIGITS = 2,
    PROMPT_OHMS_DIGITS = 4,
    PROMPT_HERTZ_DIGITS = 9,
    PROMPT_VOLTS_DIGITS = 3,
    PROMPT_BAUD_DIGITS = 6,
    PROMPT_WINDOW_DIGITS = 6,
};

#endif
