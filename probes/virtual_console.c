/* Types at, and listens to, the terminal of a simulated board. */
#include "probes/virtual.h"

typedef struct {
    Virtual *bench;
    uint32_t part;
    Time character; /* One frame. */
    Reading *reading;
} Console;

static TerminalStatus status_of(const Console *console) {
    TerminalStatus status = {0};
    terminal_status(console->bench->sim, console->part, &status);
    return status;
}

/* Nothing has moved for a few characters' time. A board that has just started gets longer to say something. */
static bool is_quiet(const Console *console, Time patience) {
    const TerminalStatus status = status_of(console);
    const Time now = sim_now(console->bench->sim);
    const Time silence = console->character * 3 / 2 + patience;
    if (status.quiet_since <= console->bench->console_since) {
        return !status.sending && now - console->bench->console_since >= silence + MS(10);
    }
    return !status.sending && now - status.quiet_since >= silence;
}

static bool pass_time(const Console *console) {
    return virtual_run(console->bench, console->character / 4, console->reading);
}

/* A board that never stops talking is typed at all the same, after 256 characters. */
static void send_text(const Console *console, const Request *request) {
    for (size_t i = 0; i < request->length; i++) {
        const Time give_up = sim_now(console->bench->sim) + 256 * console->character;
        while (!is_quiet(console, 0) && sim_now(console->bench->sim) < give_up) {
            if (!pass_time(console)) {
                return;
            }
        }
        terminal_type(console->bench->sim, console->part, (uint8_t)request->text[i]);
        while (status_of(console).sending) {
            if (!pass_time(console)) {
                return;
            }
        }
    }
}

static void listen_for(const Console *console, Time span) {
    Reading *reading = console->reading;
    if (virtual_run(console->bench, span, reading)) {
        reading->length =
            terminal_take(console->bench->sim, console->part, (uint8_t *)reading->text, READING_TEXT_MAX - 1);
        reading->bits = is_quiet(console, MS(100)) && !status_of(console).waiting;
    }
}

/* Takes no more than the text, so that what follows it is there for the next check. Without `within`, it gives up
 * after a quarter of a second of silence, or 1024 characters' time. */
static void await_text(const Console *console, const Request *request) {
    Sim *sim = console->bench->sim;
    Reading *reading = console->reading;
    const Time start = sim_now(sim);
    const Time limit = request->time ? request->time : 1024 * console->character + MS(250);
    const Time patience = request->length ? MS(250) : MS(20);
    do {
        for (uint8_t byte = 0; terminal_take(sim, console->part, &byte, 1);) {
            reading_append(reading, &byte, 1);
            if (request->length && reading_contains(reading, request->text, request->length)) {
                return;
            }
        }
    } while (sim_now(sim) - start < limit &&
             (request->time || sim_now(sim) - start < patience || !is_quiet(console, patience)) && pass_time(console));
}

void console_perform(Virtual *bench, const Request *request, Reading *reading) {
    Console console = {bench, bench->probe.board->console, 0, reading};
    TerminalStatus status;
    if (console.part == NONE || !terminal_status(bench->sim, console.part, &status)) {
        reading_refuse(reading, READ_UNABLE, "no terminal is connected with these options");
        return;
    }
    console.character = time_from_seconds(frame_bits(status.frame) / status.baud);
    if (request->action == ACTION_SEND) {
        send_text(&console, request);
    } else if (request->action == ACTION_LISTEN) {
        listen_for(&console, request->time);
    } else {
        await_text(&console, request);
    }
}
