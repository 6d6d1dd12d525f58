/* What the bench knows of its instruments and of the real board, shared by the files of this folder. */
#ifndef PROBES_BENCH_STATE_H
#define PROBES_BENCH_STATE_H

#include "probes/bench/bench.h"
#include "probes/bench/late.h"
#include "probes/common/leads.h"
#include "probes/prompt/prompt.h"

/* In place of the index of a Slot. */
#define NO_SLOT SIZE_MAX

/* An instrument's place on the bench. */
typedef struct {
    Instrument instrument;
    Contact contact;
    bool has_plug;
    Leads clips; /* Kept while it is being reconnected. */
    bool clips_unchecked;
} Slot;

/* A point that is being driven. */
typedef struct {
    Point point;
    Drive drive; /* DRIVE_OFF for a square wave. */
    double hertz;
    size_t slot;
} DrivenPoint;

typedef struct {
    Point point;
    Quantity quantity;
    size_t slot;    /* NO_SLOT if no instrument could be armed. */
    bool recording; /* Otherwise it will see only what repeats. */
} Armed;

/* All but the first two members are since the last restart. */
typedef struct {
    const Bus *on; /* Or NULL. The parts that it parks are out, whatever the bench's setups say. */
    const char *owner;
    bool parking; /* Bus cycles have been asked for. */
    bool cpu_ran, operated;
    bool program_lost; /* The model's CPU did work that the real board forgot when its CPU came out. */
    bool only_loaded;  /* The model's CPU is still in. */
} Plug;

/* The front panel of the board's bus. */
typedef struct {
    struct PanelSwitches {
        uint8_t address, data;
        bool halt;
    } set;          /* As the sequence has them. */
    uint32_t moved; /* One more than its part, once a switch has been moved; or 0. */
    bool left;      /* They were moved before the last restart, and are not yet back. */
    bool has_bus;   /* It stands in for the bench's cycles, so the CPU stays halted until the next reset. */
    bool used;
    uint32_t model_display; /* When it was last used. */
} Panel;

typedef enum { WIRING_UNKNOWN, WIRING_DECLINED, WIRING_CONSENTED, WIRING_CONFIRMED } Wiring;

/* What the owner's meter has shown of an unconfirmed pin. */
enum { METERED_WITHIN = 1, METERED_OUTSIDE = 2, METERED_UNDRIVEN = 4 };

/* Two supply rails that have failed their test with the ohmmeter. */
typedef struct {
    Point ends[2];
    double ohms, least;
    uint32_t passes; /* In a row, since. */
    bool seen_again; /* A second reading has shown it, so taking one back does not withdraw it. */
} Short;

/* Stimuli that the operator has not been asked for yet. */
typedef struct {
    Person person;      /* Stands for `face`, and puts them at the top of whatever is asked next. */
    const Person *face; /* May be NULL. */
    Prompt prompt;
    size_t stimuli;
    bool gathering; /* The request in hand is one of them. */
    bool refused;   /* They were not done. */
} Pending;

struct Bench {
    const Board *board;
    const Person *person;
    Pending pending;
    char *aid_notes[AID_EPROM + 1];
    Slot *slots;
    size_t slot_count;
    Probe *simulated;

    uint8_t *wiring; /* A Wiring for each pin. */
    bool all_confirmed;
    bool *unconfirmed;         /* For each pin, as the probes see it. */
    uint8_t *metered;          /* For each pin, since the last strap was moved. */
    const Bus *supplies_found; /* The bus whose ground and supplies the owner has found with the meter. */

    Short *shorts;
    size_t short_count;
    bool short_offered; /* Measuring again has been offered since the last restart. */

    bool setup_known;
    Setup found, actual, wanted; /* The board as it came, as it is, and as the next request needs it. */
    bool *turned;                /* For each part: the operator has been asked to turn it. */
    bool power_off;
    bool power_unsure; /* It is off, but the operator was let switch it on for a while. */
    bool used;         /* Since the power came on. */
    bool cycle_due;    /* A restart awaits the power switch. */
    bool memory_written, memory_lost;
    bool cycles_unmade;   /* The model has made bus cycles for a check that no instrument could. */
    bool monitor_has_bus; /* The model's CPU is parked, but the real one is running a monitor. */

    Plug plug;
    Panel panel;

    DrivenPoint *driven_points;
    size_t driven_count;
    Point *stale_ties; /* Tied by hand before a restart, and not yet untied. */
    size_t stale_tie_count;
    Armed *armed;
    size_t armed_count;
    Late *late;
    Time model_time;  /* After the last request. */
    char missed[224]; /* Why the board no longer matches the model, or "". */
};

/* Gives the Person through whom the bench asks. */
const Person *pending_begin(Bench *bench, const Person *face);
/* Whether the request can wait for the next prompt. */
bool pending_takes(const Bench *bench, const Request *request);
/* Asks for them now, unless fewer than `least` are waiting. */
void pending_ask(Bench *bench, size_t least);
/* If some were not done, the board no longer matches the model, and the reading is refused. */
void pending_settle(Bench *bench, Reading *reading);

/* The operator's slot, or NO_SLOT. */
size_t bench_operator(const Bench *bench);
void bench_miss(Bench *bench, const char *format, ...) PRINTF_LIKE(2, 3);

/* The index of the driven point on the point's net, or SIZE_MAX. */
size_t bench_find_driven(const Bench *bench, const Sim *model, Point point);
/* Notes what a request that an instrument has done leaves driven. */
void bench_note_driven(Bench *bench, size_t slot, const Request *request, const Sim *model);
void bench_release_all(Bench *bench, Reading *reading);
void bench_restart(Bench *bench, const Request *request, Reading *reading);
/* An instrument that is closed or has failed no longer drives or records anything. */
void bench_forget_work(Bench *bench, size_t slot);
/* What was armed for this measurement, or NULL. */
Armed *bench_find_armed(const Bench *bench, const Request *request);
/* Whether a measurement holds whatever has or has not been done to the board. */
bool bench_needs_no_stimulus(const Request *request, const Sim *model);

/* Asks once for each inferred pin that the instrument would drive. */
bool bench_has_consent(Bench *bench, size_t slot, const Request *request, Problem *why);
/* Takes out of the wanted setup any link that, if an unconfirmed end is not what we guessed, could join logic to a line
 * or a supply that it does not stand. That counts as a stimulus not applied. */
void bench_refuse_risky_links(Bench *bench, const Sim *model);
/* False if the pin needs the meter before the probe's lead goes on it. The second asks for that, once for each pin. */
bool bench_is_metered(const Bench *bench, const Probe *probe, const Sim *model, Point point, Problem *why);
bool bench_meter_first(Bench *bench, size_t slot, const Request *request, const Sim *model, Problem *why);
/* Whether a level that the operator is to read could destroy a logic probe. `caution` then says so. */
bool bench_wants_meter(const Bench *bench, const Request *request, const Sim *model, Problem *caution);
/* Chooses between 1k and a bare wire for what hands are to drive. False if neither is both safe and enough. */
bool bench_plan_ties(Bench *bench, const Request *request, const Sim *model, uint32_t *through_1k, Problem *why);
/* Asks to find a bus's ground and supplies, where they are inferred. */
void bench_find_supplies(const Bench *bench, const Bus *bus, Prompt *prompt);

/* False, with the reason in `reading`, while a rail is shorted. It offers once a restart to measure it again. */
bool bench_may_have_power(Bench *bench, Reading *reading);

/* Notes what the request needs of the plug. False if moving it would leave the board unlike the model. */
bool bench_plan_plug(Bench *bench, size_t slot, const Request *request, Problem *why);
/* The bus that the plug should be on now, or NULL. */
const Bus *bench_plug_goal(const Bench *bench);
/* Asks to bring the board to `setup`, with the plug on `bus`. It says nothing of the power. */
void bench_rearrange(const Bench *bench, const Setup *setup, const Bus *bus, Prompt *prompt);
void bench_plug_moved(Bench *bench);
void bench_tell_power(Bench *bench, bool on);

/* If `reading` says that no instrument could make these bus cycles, has the operator make them on the panel. Gives the
 * operator's slot if that was done, or NO_SLOT. */
size_t bench_panel_stand_in(Bench *bench, const Request *request, const Sim *model, Reading *reading);
bool bench_panel_reaches(const Bench *bench, const Request *request, const Setup *setup);
/* Whether the request would let the CPU run while the model's is parked. It is then left until after the reset. */
bool bench_panel_defers(const Bench *bench, const Request *request);
/* Follows a stimulus that has been tried. */
void bench_panel_note(Bench *bench, const Request *request, Reading *reading);
bool bench_panel_is_in_the_way(const Bench *bench, const Request *request);
/* Whether a display differs from the model's only because the panel was used. */
bool bench_panel_spoilt(const Bench *bench, const Request *request, const Sim *model, const Reading *reading);
/* Asks to put its switches where a sequence begins, which switching off does not do. */
void bench_panel_rest(const Bench *bench, Prompt *prompt);

#endif
