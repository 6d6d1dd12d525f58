/* What every pin of a simulation does over a stretch of time. */
#ifndef SRC_TRAIN_PIN_LOG_H
#define SRC_TRAIN_PIN_LOG_H

#include "probes/probe.h"

/* A logic probe or a meter is held on a pin for so long: a whole field of video, or two cycles of mains. */
#define HOLD_TIME MS(40)

/* What a logic probe, a counter and a meter would each make of it. */
typedef struct {
    uint8_t levels; /* Bit n stands for Level n. */
    bool moved;     /* As a logic input sees it. */
    uint32_t rises;
    Time first_rise, last_rise, shortest, longest;
    double volts; /* The mean. */
} Activity;

Seen activity_seen(const Activity *activity);
/* 0 with fewer than two rises. */
double activity_hertz(const Activity *activity);

typedef struct {
    Time time;
    uint32_t driver; /* The output that drives it; NONE for the bench, a resistor or nothing. */
    uint32_t rival;  /* Another that fights it; or NONE. */
    Level level;
} PinChange;

typedef struct PinLog PinLog;

/* It takes the Sim's tracer while it listens, which it does at first. It keeps the changes of the pins that are set in
 * `wanted`, which may be altered later. */
PinLog *pin_log_new(Sim *sim, const bool *wanted);
void pin_log_free(PinLog *log);
void pin_log_listen(PinLog *log, bool on);
/* Since pin_log_forget_changes(); the first is how the pin stood then. */
const PinChange *pin_log_changes(const PinLog *log, uint32_t pin, size_t *count);
/* When it ran out of room for changes; or TIME_NEVER. */
Time pin_log_full_at(const PinLog *log);
void pin_log_forget_changes(PinLog *log);
/* Fills in every pin's since the last call. */
void pin_log_take_activity(PinLog *log, Activity *by_pin);
/* How often the board has been rewired. */
uint32_t pin_log_rewirings(const PinLog *log);

/* What a meter shows at a point: the mean over HOLD_TIME. The Sim is left as it is. */
double mean_volts(const Sim *sim, Point point);

#endif
