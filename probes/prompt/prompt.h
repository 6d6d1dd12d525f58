/* A prompt for the person at the bench: a list of items (item.h), to be done in order. This module builds the list and
 * asks it. words.h words it, json.h writes it as data, and log.h hands that data to a script. */
#ifndef PROBES_PROMPT_PROMPT_H
#define PROBES_PROMPT_PROMPT_H

#include "probes/probe.h"
#include "probes/prompt/item.h"

/* A prompt in the making. Asking frees its items and leaves it empty. */
typedef struct Prompt {
    const Board *board;
    const Person *person;
    PromptItem *items;
    size_t count;
    Pool pool;
    Point point; /* The first pin named, for the TUI to show. */
} Prompt;

Prompt prompt_begin(const Board *board, const Person *person);
void prompt_clear(Prompt *prompt);
/* True at once if there is nothing to do. False if the operator skipped it, or nobody is there. */
bool prompt_ask(Prompt *prompt);
/* These two end a reading and a question; false as above. Whatever is neither yes nor no is asked again. */
bool prompt_ask_reading(Prompt *prompt, char *answer, size_t capacity);
bool prompt_ask_yes(Prompt *prompt, bool *yes);
/* Ends a prompt that is to be shown as a reminder, with no answer awaited, and logs it as one. Gives its words, to be
 * released with free(), or NULL if it is empty. */
char *prompt_take_words(Prompt *prompt);

/* The place that a prompt names for a point: a net's best pin, but a rail itself. */
Point prompt_place(const Circuit *circuit, Point point);
/* What both the words and the JSON call one of an item's points. */
const char *prompt_point_name(const Circuit *circuit, const PromptItem *item, size_t index);

/* Copies the items of another. */
void prompt_append(Prompt *prompt, const Prompt *more);

void prompt_power(Prompt *prompt, bool on);
/* `instrument` is the driver's name and `lead` one word: "pod" and "probe", "ftdi" and "AD3". */
void prompt_clip(Prompt *prompt, const char *instrument, const char *lead, Point point);
/* Where the plug's wire for `signal` meets the board, which only the owner knows. */
void prompt_clip_at_wire(Prompt *prompt, const char *instrument, const char *lead, const char *signal);
void prompt_unclip(Prompt *prompt, const char *instrument, const char *lead, Point point);
void prompt_fit(Prompt *prompt, const uint32_t *parts, size_t count, bool fitted);
/* Every strap, switch, chip, wire and trimpot that differs. It says nothing of the power. */
void prompt_arrange(Prompt *prompt, const Setup *from, const Setup *to);
/* Whether that moves more than switches and trimpots. */
bool prompt_need_power_off(const Circuit *circuit, const Setup *from, const Setup *to);

/* Whether a sequence's own words have something plugged in or unplugged. */
bool prompt_is_plugging(const char *text);

/* A high is always given through 1k, as the manuals do. */
void prompt_tie(Prompt *prompt, Point point, Drive drive);
/* A resistor to ground, for the meter to read across. */
void prompt_load(Prompt *prompt, Point point, double ohms);
void prompt_feed(Prompt *prompt, Point point, double hertz, bool through_1k);
void prompt_adjust(Prompt *prompt, uint32_t part, const Request *request);
void prompt_reset(Prompt *prompt);
void prompt_operate(Prompt *prompt, const Request *request);
/* `switches` is what the panel's address switches are set to for `address`. */
void prompt_key_in(Prompt *prompt, uint32_t panel, uint8_t switches, uint32_t address, const uint8_t *bytes,
                   size_t count);
void prompt_examine(Prompt *prompt, uint32_t panel, uint8_t switches, uint32_t address, size_t count);
void prompt_type(Prompt *prompt, const char *text, size_t length);
void prompt_arm(Prompt *prompt, const Request *request);
void prompt_work(Prompt *prompt, const Handwork *work);
/* In a sequence's own words. */
void prompt_instruct(Prompt *prompt, const char *text);
void prompt_note(Prompt *prompt, const char *format, ...) PRINTF_LIKE(2, 3);

/* The reading or the question for a measurement. `point` stands for the request's first. */
void prompt_read(Prompt *prompt, const Request *request, Point point);
/* Names the instrument for the reading just added, by its word in a kit. The word is not copied. */
void prompt_with(Prompt *prompt, const char *tool);
/* A write or a loop, by way of the request's monitor. */
void prompt_monitor(Prompt *prompt, const Request *request);
void prompt_stop_loop(Prompt *prompt, const char *monitor);
/* Whether prompt_read() makes it a question for yes or no. */
bool prompt_is_question(const Request *request);
void prompt_consent(Prompt *prompt, const Point *pins, size_t count);
/* Asks whether a pin is safe for a lead that stands these volts. */
void prompt_meter(Prompt *prompt, Point pin, double min_volts, double max_volts);
/* `pins` are where the board file guesses that the rail comes out, all on one connector or socket. */
void prompt_find_rail(Prompt *prompt, uint32_t rail, const Point *pins, size_t count);

#endif
