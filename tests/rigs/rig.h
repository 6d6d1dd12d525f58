/* The rig: one simulated board, the stand-in instruments that are wired to it, and the operator.
 *
 * Each file standin_NAME.c defines `const StandInType standin_NAME`, and each preload_NAME.c becomes a library that is
 * preloaded into COMMAND; the build lists the files. Time passes only while a stand-in, USB or the operator takes it,
 * so a run does not depend on how busy the machine is. */
#ifndef TESTS_RIGS_RIG_H
#define TESTS_RIGS_RIG_H

#include <jansson.h>

#include "emu/board/board.h"

typedef struct Rig Rig;

/* Any function but `open` and `serve` may be NULL. */
typedef struct {
    const char *name;     /* As prompts and --mishap give it: "pod". */
    const char *variable; /* "RIG_POD". */
    /* Gives its state, and writes its whole --probe value. It may set other variables of the environment. */
    void *(*open)(Rig *rig, char *value, size_t capacity);
    /* The descriptor on which the program's next words will come, or -1. */
    int (*descriptor)(void *self);
    /* Moves what bytes it can, without waiting. Gives how long the board should run before the next call: 0 if it is
     * waiting for the program. It is called at least every few milliseconds. */
    Time (*serve)(void *self);
    /* For a stand-in that acts between calls of `serve`: keeps in step up to that time, through rig_run_board(). Only
     * one may have it. */
    void (*advance)(void *self, Time until);
    /* Whether it is timing something on the board, or a character is on its way, so that no time may be skipped while
     * a delay on the board is running. */
    bool (*is_timing)(void *self);
    /* The operator puts a lead on a point, or with NONE takes it off. False if it has no such lead. */
    bool (*clip)(void *self, const char *lead, Point point);
    /* The same, where its plug's wire for `signal` meets the board. False also if there is no such wire. */
    bool (*clip_at_wire)(void *self, const char *lead, const char *signal);
    /* A point that anything watches has changed. */
    void (*observe)(void *self, Point point, Time time, Level level);
    /* "unplug", "noise"... False if it knows no such mishap. */
    bool (*mishap)(void *self, const char *kind);
    void (*close)(void *self);
} StandInType;

extern const StandInType *const standin_types[];
extern const char *const rig_preloads[];

/* Anything that can drive the board: a stand-in's pin, or a wire that the operator has tied. */
typedef struct {
    const char *owner, *name;
    Point point; /* NONE while it is on nothing. */
    Drive drive;
    double ohms; /* In series, or 0. The board sees its level only if the volts at the point reach it. */
    bool watched;
    bool fighting;
    Time fighting_since;
} RigLead;

enum { RIG_STAND_INS_MAX = 8, RIG_LEADS_MAX = 256, RIG_FAILED = 125 };

struct Rig {
    Board *board;
    const char *board_name; /* As it was given. */
    Sim *sim;               /* Read it freely, but run, drive and watch it through the functions below. */
    uint64_t seed;          /* For latencies and the operator: --seed. */
    bool faulty;
    bool powered;
    bool program_stopped;  /* By a mishap. Only then does time follow the wall clock. */
    Time now;              /* Of the board's clocks and the stand-ins'. It goes on while the power is off. */
    Time skipped;          /* What has passed besides, while they stood still. The program sees the sum. */
    Time sim_lag;          /* `now` less the Sim's own time. */
    bool running;          /* Within rig_run(). */
    const char *owns;      /* The operator's instruments, with commas between; NULL for all: --owns. */
    uint64_t slips_one_in; /* How seldom a probe lands on the wrong pin, or 0: --slips. */
    uint64_t draws;        /* How many delays have been drawn from the seed. */
    Time *clock;           /* Shared with the program. */
    json_t *facts;         /* For --report. Stand-ins may add to it, until they are closed. */
    size_t contentions, offences;
    size_t fights;       /* That are going on. */
    bool short_of_level; /* At some time a driven lead has not reached its level. */

    struct StandIn {
        const StandInType *type;
        void *self;
    } stand_ins[RIG_STAND_INS_MAX];
    size_t stand_in_count;
    RigLead leads[RIG_LEADS_MAX];
    size_t lead_count;
    struct RigWatch {
        Point point;
        uint32_t users;
    } watches[SIM_WATCHES_MAX];
    struct RigOperator *person;
};

Rig *rig_new(Board *board, const Setup *setup, const Fault *faults, size_t fault_count);
void rig_free(Rig *rig);
/* The rig cannot go on. */
_Noreturn void rig_die(const char *format, ...) PRINTF_LIKE(1, 2);
/* The program did what could harm a real board. The run goes on, and fails at its end. */
void rig_offence(Rig *rig, const char *format, ...) PRINTF_LIKE(2, 3);
/* NULL if there is none of that name. */
const struct StandIn *rig_stand_in(const Rig *rig, const char *name);

/* Lets time pass for the board and the stand-ins. */
void rig_run(Rig *rig, Time span);
void rig_run_board(Rig *rig, Time until);
/* Runs the board while `now` and the stand-ins stand still. The time counts as skipped. */
void rig_run_alone(Rig *rig, Time span);
/* These let the time pass that USB takes over one transfer (1 to 16 ms) and a hand over one action (1 to 5 s). The
 * start of it is run, and the rest skipped, so `now` moves by a few milliseconds at most. Stand-ins are advanced as by
 * rig_run(), so they may be served again before it returns. Within rig_run() they do nothing. */
void rig_usb_delay(Rig *rig);
void rig_hand_delay(Rig *rig);
/* The program's CLOCK_BOOTTIME is kept at `now` plus `skipped`. */
void rig_open_clock(Rig *rig);
void rig_set_clock(Rig *rig);
void rig_close_clock(Rig *rig);
void rig_power(Rig *rig, bool on);
/* Each call with true needs one with false. */
void rig_watch(Rig *rig, Point point, bool watched);

/* The strings must outlive the rig. */
RigLead *rig_add_lead(Rig *rig, const char *owner, const char *name);
/* A lead keeps its drive when it is moved. */
void rig_place(Rig *rig, RigLead *lead, Point point);
/* It is counted as contention if the board, or another lead, drives the point the other way. */
void rig_drive(Rig *rig, RigLead *lead, Drive drive);
/* The volts at a point, with what the leads there do to it. */
double rig_volts(const Rig *rig, Point point);
/* How many of the stand-ins' leads are driving the board. */
size_t rig_driving(const Rig *rig);

#endif
