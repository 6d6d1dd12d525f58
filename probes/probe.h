/* The one seam between the program and a board. Everything done to a board, or asked of it, is a Request; an instrument
 * answers with a Reading. The model, a simulated unit and real instruments all stand behind it, so whatever is above
 * cannot tell them apart, and a list of Requests can be played again on any of them. */
#ifndef PROBES_PROBE_H
#define PROBES_PROBE_H

#include "emu/board/board.h"
#include "probes/signal/measure.h"

/* What is to be done, and the members of the Request that it takes. */
typedef enum {
    ACTION_MEASURE,    /* `quantity`. */
    ACTION_ARM,        /* Start recording for this measurement: its stimulus comes next. READ_NEEDLESS: it cannot. */
    ACTION_RESTART,    /* Let go of everything, arrange `setup`, and power up. `image`, `forget_loads`. */
    ACTION_ARRANGE,    /* Hands bring the board to `setup`. */
    ACTION_NUDGE,      /* Turn trimpot `part` by `travel`. Only a simulated unit can. */
    ACTION_OPERATE,    /* `part`, `operation`. */
    ACTION_DRIVE,      /* `points`, `drive`, `levels`. */
    ACTION_RELEASE,    /* Float every lead, and stop the generators. */
    ACTION_GENERATE,   /* A square wave of `hertz` on the point; 0 ends it. */
    ACTION_WAIT,       /* `duration`. */
    ACTION_WRITE,      /* `data`, from `address` on; if `last_address` is above, repeated up to it. */
    ACTION_LOOP_READ,  /* `address`. */
    ACTION_LOOP_WRITE, /* `address`, `byte`. */
    ACTION_END_STEP,   /* End any loop, and forget what was armed. */
    ACTION_LOAD,       /* `image`. */
    ACTION_RESET,
    ACTION_FREERUN,
    ACTION_SEND,   /* Type `data` at the console, each byte once the board is quiet. */
    ACTION_LISTEN, /* Let up to `duration` pass -> `text`, what the console received; `bits`, 1 if it is now quiet. */
    ACTION_PLAY,   /* Start `trace` on the point. It goes on while later requests let time pass. */
    ACTION_WORK,   /* Hands do `work`. A healthy simulation is the same afterwards. */
} Action;

/* What is asked, what it takes from the Request, and after "->" where the Reading has the answer. */
typedef enum {
    QUANTITY_LEVEL,      /* Watched for `window`, or 25 us -> `bits`, a Seen. */
    QUANTITY_PULSING,    /* Watched until it pulses -> `bits`, a Seen. */
    QUANTITY_BITS,       /* `points`, lowest first -> `bits`. */
    QUANTITY_VOLTAGE,    /* -> `value`. */
    QUANTITY_RESISTANCE, /* Two points, with the power off; `across_joint` -> `value`, INFINITY if open. */
    QUANTITY_FREQUENCY,  /* -> `value`. */
    QUANTITY_PERIOD,     /* -> `value`. */
    QUANTITY_WIDTH,      /* `pulse_high` -> `value`. */
    QUANTITY_DELAY,      /* From an edge of the first point to one of the second; `rising` -> `value`. */
    QUANTITY_COUNT,      /* Rising edges of the first point in one cycle of the second; `longest_cycle` -> `value`. */
    QUANTITY_SERIAL,     /* `baud`, `frame`, `mark_high`, `awaited` -> `text`. */
    QUANTITY_TAPE,       /* `baud`, `awaited` -> `text`. */
    QUANTITY_SIGNATURE,  /* The points are data, clock, start and stop; `rising` -> `bits`. */
    QUANTITY_BYTE,       /* `address` -> `bits`. If `last_address` is above, by less than BLOCK_READ_MAX, all up to it
                            -> `text`. */
    QUANTITY_CRC,        /* `address` to `last_address` -> `bits`, a CRC-32. */
    QUANTITY_MEMORY,     /* A march test of `address` to `last_address` -> `bits`, the bad bits at `address`; or 0. */
    QUANTITY_DECODE,     /* Where in `address` to `last_address` the point is selected late in a bus cycle;
                            `address_step`, `select_high`, `decode_writes` -> `text`: "$C060..$C06F $E060..$E06F", "none".
                          */
    QUANTITY_CONSOLE,    /* `awaited` -> `text`, all that came. */
    QUANTITY_SHOWS,      /* `part`, `readout` -> `bits`, or `text`, the stretch that holds `awaited`. */
    QUANTITY_ANSWER,     /* The operator is asked `question` -> `bits`, 1 for yes. */
    QUANTITY_DUTY, /* The share of the time for which the point is high, or low; `pulse_high` -> `value`, in percent. */
} Quantity;

typedef enum {
    SEEN_LOW,
    SEEN_HIGH,
    SEEN_FLOATING,
    SEEN_CONTENDED,
    SEEN_PULSING,
    SEEN_UNTOLD, /* Only with READ_NO_SIGNAL: a counter that shows nothing does not say where the signal rests. */
} Seen;

static inline bool seen_is_level(uint32_t seen) {
    return seen == SEEN_LOW || seen == SEEN_HIGH;
}

enum { REQUEST_POINTS_MAX = 24, BLOCK_READ_MAX = 128 };

typedef struct Reading Reading;

/* The limit of a check. The bench needs it to tell whether a healthy board too would fail a reading that came late, and
 * whether a rail has passed its test for a short. */
typedef struct {
    bool (*fails)(const void *context, const Reading *reading); /* NULL if there is no limit. */
    const void *context;
    double low; /* The least figure that passes. */
} RequestLimit;

/* Whoever makes a Request owns what it points to. Members that its action does not name are zero. */
typedef struct {
    Action action;
    Quantity quantity;
    Point points[REQUEST_POINTS_MAX];
    uint32_t point_count;

    /* A stimulus at points. */
    Drive drive;
    uint32_t levels; /* With DRIVE_HIGH, a bit for each point: those with a 0 are driven low. */
    double hertz;
    const Trace *trace;
    Time duration;

    /* Bus cycles, and the console. */
    uint32_t address, last_address, address_step;
    uint32_t byte;
    const char *data; /* May hold NULs. */
    size_t data_length;
    const Image *image;
    const char *monitor; /* The operator makes the cycles by typing at this: "the host's monitor". */
    const char *keys;    /* What to type there, if that is known. */

    /* Hands and eyes. */
    const Setup *setup;
    double travel; /* A signed fraction of a trimpot's whole travel. */
    Operation operation;
    Handwork work;
    uint32_t part;
    const char *readout; /* The name of one of the part's Readouts. */
    const char *question;
    bool forget_loads; /* A simulation forgets what was loaded into its ROMs. */
    bool unpowered;    /* Of ACTION_OPERATE: it is only for an ohmmeter, so the board stays off. */

    /* A measurement. */
    bool rising[4];     /* For each point whose edges count: the rising one does. */
    bool pulse_high;    /* The pulse to be timed is a high one. */
    bool longest_cycle; /* Count in the longest cycle of the window. */
    bool mark_high;     /* The serial line idles high. */
    bool select_high;   /* The point is high while it is selected. */
    bool decode_writes; /* The cycles are writes of $00, and not reads. */
    bool across_joint;  /* The resistance is between the first point and its own pad. */
    Time window;        /* How long to watch for it; 0 leaves that to the probe. */
    double baud;
    Frame frame;
    const char *awaited; /* The text that should come, which ends the wait. May hold NULs. */
    size_t awaited_length;
    double rough_value;     /* To choose a range or a time base by, or 0 if unknown. Never a result. */
    const char *limit_text; /* The limit in words, for an operator, or NULL. */
    RequestLimit limit;

    /* What comes next. */
    const Point *later_points; /* Every point that is measured from here to the end of the sequence; NULL if unknown. */
    size_t later_point_count;
    const Point *next_signatures; /* The points of the signatures that follow at once, with the same three triggers. */
    size_t next_signature_count;
} Request;

/* What a request does to one of its points: DRIVE_OFF unless it is an ACTION_DRIVE. */
Drive request_drive(const Request *request, uint32_t index);
/* Whether it takes a drive or a square wave off its points. */
bool request_lets_go(const Request *request);
/* What a measurement reads, for a sentence: "U1.3 frequency should be", "PANEL display should be". */
const char *request_noun(const Request *request);

typedef enum {
    READ_OK,
    READ_NO_SIGNAL, /* Measured, but there was nothing to count or time. `bits` is a Seen. */
    READ_UNABLE,    /* Not done: out of range or reach, refused as unsafe, or skipped by the operator. See `why`. */
    READ_NEEDLESS,  /* Means nothing here: a question about solder, put to a simulation. */
    READ_FAILED,    /* The instrument failed. See `why`. */
    READ_STOPPED,   /* The user stopped it. */
} ReadStatus;

enum { READING_TEXT_MAX = 512, READING_TRACE_EDGES = 2048 };

struct Reading {
    ReadStatus status;
    double value;
    double uncertainty;
    uint32_t bits;
    uint32_t address;
    uint32_t errors;             /* Framing and parity errors. */
    bool is_text;                /* For QUANTITY_SHOWS. */
    char text[READING_TEXT_MAX]; /* The end of it, if there was more. Raw bytes from the board, closed by a NUL. */
    size_t length;
    char why[256];
    bool caught_at_stimulus; /* The instrument took it in one go with the stimulus, so it cannot have come late. */
    bool hazard; /* With READ_UNABLE: the board is not as the netlist says, so no other instrument may try. */
    const char *instrument; /* The driver's name. */
    Trace trace;            /* The first point's waveform if there is one. Whoever asked frees it. */
};

/* Sets `status` and `why`. */
void reading_refuse(Reading *reading, ReadStatus status, const char *format, ...) PRINTF_LIKE(3, 4);
/* Appends to `text`, dropping the oldest bytes when it is full. */
void reading_append(Reading *reading, const void *bytes, size_t length);
bool reading_contains(const Reading *reading, const char *text, size_t length);

/* Fills a reading from one trace for each of the request's points, for the quantities that are traced, or
 * made of edges. `from` is when the measurement was asked for: what is before it was armed. The trace is not kept. */
void reading_from_traces(Reading *reading, const Request *request, const Trace *traces, Time from);
bool quantity_is_traced(Quantity quantity);
/* A frequency, a period, a width, a delay or a count. */
bool quantity_is_timing(Quantity quantity);
/* It is measured by making bus cycles. */
bool quantity_uses_bus(Quantity quantity);
/* As in sequences and in JSON: "frequency". */
const char *quantity_name(Quantity quantity);
/* "Hz", "s", "V", "ohm", "" for a count; NULL if the answer is not in `value`. */
const char *quantity_unit(Quantity quantity);

typedef enum { QUESTION_DONE, QUESTION_YES_NO, QUESTION_READING } QuestionKind;

typedef struct {
    QuestionKind kind; /* QUESTION_DONE asks for something to be done, and any answer means that it was. */
    const char *text;
    Point point;                 /* The pin to show, or NONE. */
    const struct Prompt *prompt; /* The data that `text` was made from. */
} Question;

/* The person at the bench, by way of the TUI or a plain terminal. Any member may be NULL. */
typedef struct {
    void *context;
    /* Called every few milliseconds during long work. False stops it. */
    bool (*poll)(void *context);
    /* Gives the answer as typed. False if it was skipped, or nobody is there. */
    bool (*ask)(void *context, const Question *question, char *answer, size_t capacity);
} Person;

bool person_poll(const Person *person);

typedef struct Probe Probe;

/* How well an instrument can do a request; the best one gets it. */
enum { FIT_NOT = 0, FIT_BY_HAND = 10, FIT_MOVE_CLIP = 30, FIT_GOOD = 50, FIT_EXACT = 100 };

/* How a real instrument meets the board, which decides what the bench must check and ask for first. */
typedef enum {
    CONTACT_LEADS, /* Logic leads on its pins. */
    CONTACT_PORT,  /* The board's own serial port. */
    CONTACT_NONE,  /* A recording: it needs neither power nor hands. */
    CONTACT_HANDS, /* The operator. */
} Contact;

typedef struct {
    const char *name;
    bool simulated;
    Contact contact;
    double min_volts, max_volts; /* What its leads stand. Both 0: a logic input, 0 to 5.5 V. */
    bool blind_to_floating;      /* It reads a floating net as a level, so it is given none that should float. */
    bool has_plug;               /* It makes bus cycles through a plug, which the bench has put on and taken off. */
    /* FIT_NOT, with the reason in `why`, or more. It must not touch the instrument. */
    uint32_t (*fit)(Probe *probe, const Request *request, Problem *why);
    /* `reading` comes zeroed, which is READ_OK. */
    void (*perform)(Probe *probe, const Request *request, Reading *reading);
    /* The level at a point right now, if that costs nothing and disturbs nothing. May be NULL. */
    bool (*glance)(Probe *probe, Point point, Level *level);
    /* What the video monitor `part` shows. May be NULL. */
    bool (*picture)(Probe *probe, uint32_t part, Picture *picture);
    /* The board is about to be switched off, or has been switched on. May be NULL. */
    void (*power)(Probe *probe, bool on);
    /* Tests the instrument itself and drives no lead. `report` says what was found, either way. May be NULL. */
    bool (*self_test)(Probe *probe, Problem *report);
    /* Floats every output, and frees the probe. */
    void (*close)(Probe *probe);
} ProbeOps;

/* A driver's own struct starts with this. The board and the person outlive it. */
struct Probe {
    const ProbeOps *ops;
    const Board *board;
    const Person *person;    /* May be NULL. */
    struct Leads *leads;     /* Its movable clips (leads.h), or NULL. */
    const Bus *plugged;      /* The bus that its plug is on, or NULL. The bench sets it. */
    const bool *unconfirmed; /* By pin; NULL if it is on no bench. The bench keeps it. */
};

/* Whether the point's wiring is inferred and the owner has not confirmed it, so that anything may be on that pin. */
bool probe_is_unconfirmed(const Probe *probe, Point point);

/* Zeroes the reading, and performs the request on one probe. */
void probe_perform(Probe *probe, const Request *request, Reading *reading);
void probe_close(Probe *probe);

static inline bool request_is_ohms(const Request *request) {
    return request->action == ACTION_MEASURE && request->quantity == QUANTITY_RESISTANCE;
}

#endif
