/* Bus cycles by hand, on the front panel that the board's bus names, when no instrument can make them. The panel halts
 * the CPU, which stands for the model's being parked, and its switches are put back as the sequence had them. */
#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "emu/circuit/catalog.h"
#include "probes/bench/stages.h"
#include "probes/common/memtest.h"

enum { PANEL_BYTES = 256, BYTES_A_LINE = 8, LINES_A_PROMPT = 4, ASKS_MAX = 5 };

/* The bytes of one request, by the setting of the address switches. */
typedef struct {
    Bench *bench;
    const Bus *bus;
    uint8_t bytes[PANEL_BYTES];
    bool touched[PANEL_BYTES];
    bool out_of_reach;
} Page;

static const Bus *panel_bus(const Bench *bench, const Setup *setup) {
    const Bus *bus = setup_bus(setup, bench->board->circuit);
    return bus && bus->panel != NONE && setup_is_fitted(setup, bench->board->circuit, bus->panel) ? bus : NULL;
}

static void add_operation(Prompt *prompt, uint32_t panel, const char *action, const uint8_t *argument) {
    char text[4] = "";
    if (argument) {
        snprintf(text, sizeof text, "$%02X", *argument);
    }
    prompt_operate(prompt, &(Request){.part = panel,
                                      .operation.action = action,
                                      .operation.text = text,
                                      .operation.length = strlen(text)});
}

void bench_panel_rest(const Bench *bench, Prompt *prompt) {
    if (bench->panel.left) {
        add_operation(prompt, bench->panel.moved - 1, "address", &(uint8_t){0});
        add_operation(prompt, bench->panel.moved - 1, "switches", &(uint8_t){0});
        add_operation(prompt, bench->panel.moved - 1, "run", NULL);
    }
}

static bool page_cycle(void *context, uint32_t address, bool write, uint8_t *data) {
    Page *page = context;
    if (address < page->bus->panel_first || address > page->bus->panel_last) {
        page->out_of_reach = true;
        return false;
    }
    const uint32_t at = address - page->bus->panel_first;
    page->touched[at] = true;
    if (write) {
        page->bytes[at] = *data;
    }
    *data = page->bytes[at];
    return true;
}

/* Plays the request on the page, which finds the bytes that it writes or needs. */
static void play(Page *page, const Request *request, Reading *reading) {
    *reading = (Reading){0};
    if (request->action != ACTION_LOAD) {
        memtest_perform(&(BusAccess){page, page_cycle, NULL}, request, reading);
        return;
    }
    for (size_t i = 0; i < request->image->count; i++) {
        const struct ImageBlock *block = &request->image->blocks[i];
        for (uint32_t j = 0; j < block->length; j++) {
            page_cycle(page, block->address + j, true, &(uint8_t){block->bytes[j]});
        }
    }
}

/* Moves *at to the next bytes that are touched, and gives how many of them go on a line. */
static uint32_t next_line(const Page *page, uint32_t *at) {
    while (*at < PANEL_BYTES && !page->touched[*at]) {
        ++*at;
    }
    uint32_t count = 0;
    while (count < BYTES_A_LINE && *at + count < PANEL_BYTES && page->touched[*at + count]) {
        count++;
    }
    return count;
}

static bool key_in(const Page *page, Prompt *prompt) {
    for (uint32_t at = 0, lines = 0, count; (count = next_line(page, &at)) > 0; at += count, lines++) {
        if (lines % LINES_A_PROMPT == 0) {
            if (!prompt_ask(prompt)) {
                return false;
            }
            prompt_note(prompt, "halt; for each byte, set the address and data switches, and press Load.");
        }
        prompt_key_in(prompt, page->bus->panel, (uint8_t)at, page->bus->panel_first + at, page->bytes + at, count);
    }
    return true;
}

/* Exactly `count` bytes of two digits, with or without "$", spaces and commas. */
static bool parse_bytes(const char *text, uint8_t *bytes, uint32_t count) {
    static const char gaps[] = " \t,$";
    for (uint32_t i = 0; i < count; i++, text += 2) {
        text += strspn(text, gaps);
        if (!isxdigit((unsigned char)text[0]) || !isxdigit((unsigned char)text[1])) {
            return false;
        }
        bytes[i] = (uint8_t)strtoul((char[]){text[0], text[1], '\0'}, NULL, 16);
    }
    return text[strspn(text, gaps)] == '\0';
}

static bool examine(Page *page, Prompt *prompt) {
    for (uint32_t at = 0, count; (count = next_line(page, &at)) > 0; at += count) {
        char answer[128];
        int asks = 0;
        do {
            if (asks == ASKS_MAX) {
                return false;
            }
            if (asks++ > 0) {
                prompt_note(prompt, "that is not %u byte%s of two hexadecimal digits.", count, count == 1 ? "" : "s");
            }
            prompt_examine(prompt, page->bus->panel, (uint8_t)at, page->bus->panel_first + at, count);
            if (!prompt_ask_reading(prompt, answer, sizeof answer) || !answer[0]) {
                return false;
            }
        } while (!parse_bytes(answer, page->bytes + at, count));
    }
    return true;
}

/* The operator's slot; or NO_SLOT, also if there is a plug, which may be keeping the bus from the panel. */
static size_t operator_slot(const Bench *bench, bool reads) {
    size_t found = NO_SLOT;
    for (size_t i = 0; i < bench->slot_count; i++) {
        Probe *probe = bench->slots[i].instrument.probe;
        if (bench->slots[i].has_plug) {
            return NO_SLOT;
        }
        const Request look = {.action = ACTION_MEASURE, .quantity = QUANTITY_SHOWS};
        if (bench->slots[i].contact == CONTACT_HANDS && (!reads || probe->ops->fit(probe, &look, NULL) != FIT_NOT)) {
            found = i;
        }
    }
    return found;
}

static bool work_panel(Page *page, const Request *request, const Sim *model) {
    Bench *bench = page->bench;
    Panel *panel = &bench->panel;
    const uint32_t part = page->bus->panel;
    const bool reads = request->action == ACTION_MEASURE;
    Readout readout;
    panel->model_display = sim_show(model, part, "display", &readout) ? readout.number : 0;
    panel->used = true;
    panel->moved = part + 1;
    panel->has_bus |= request->action != ACTION_LOAD; /* A load alone does not park the model's CPU. */
    bench->monitor_has_bus = false;
    perform_on_ports(bench, &(Request){.action = ACTION_OPERATE, .part = part, .operation.action = "halt"},
                     &(Reading){0});

    Prompt prompt = prompt_begin(bench->board, bench->person);
    if (!(reads ? examine(page, &prompt) : key_in(page, &prompt))) {
        return false;
    }
    if (!panel->has_bus) {
        add_operation(&prompt, part, "address", &panel->set.address);
        add_operation(&prompt, part, "switches", &panel->set.data);
    }
    if (!panel->has_bus && !panel->set.halt) {
        add_operation(&prompt, part, "run", NULL);
    }
    return prompt_ask(&prompt);
}

static bool is_read(const Request *request) {
    return request->action == ACTION_MEASURE &&
           (request->quantity == QUANTITY_BYTE || request->quantity == QUANTITY_CRC);
}

static bool suits_panel(const Request *request) {
    return is_read(request) || request->action == ACTION_WRITE || request->action == ACTION_LOAD;
}

bool bench_panel_reaches(const Bench *bench, const Request *request, const Setup *setup) {
    Page page = {.bus = panel_bus(bench, setup)};
    if (!page.bus || !suits_panel(request) || operator_slot(bench, is_read(request)) == NO_SLOT) {
        return false;
    }
    Reading unused;
    play(&page, request, &unused);
    return !page.out_of_reach;
}

size_t bench_panel_stand_in(Bench *bench, const Request *request, const Sim *model, Reading *reading) {
    Page page = {.bench = bench, .bus = panel_bus(bench, &bench->wanted)};
    const size_t slot = operator_slot(bench, is_read(request));
    if (reading->status != READ_UNABLE || !page.bus || slot == NO_SLOT || !suits_panel(request)) {
        return NO_SLOT;
    }
    Reading own;
    play(&page, request, &own);
    if (page.out_of_reach) {
        const size_t length = strlen(reading->why);
        snprintf(reading->why + length, sizeof reading->why - length, "; the panel reaches only $%04X..$%04X",
                 page.bus->panel_first, page.bus->panel_last);
        return NO_SLOT;
    }
    own = (Reading){0};
    if (!hands_set_up(bench, request, model, &own)) {
        *reading = own;
        return NO_SLOT;
    }
    if (!work_panel(&page, request, model)) {
        /* Part of it may have been done. */
        bench_miss(bench, "%s; the panel was not worked", reading->why);
        reading->status = person_poll(bench->person) ? READ_UNABLE : READ_STOPPED;
        return NO_SLOT;
    }
    play(&page, request, reading);
    reading->instrument = bench->slots[slot].instrument.name;
    return slot;
}

static bool works_panel(const Bench *bench, const Request *request) {
    const Bus *bus = panel_bus(bench, &bench->wanted);
    return bus && request->action == ACTION_OPERATE && request->part == bus->panel;
}

static bool is_among(const char *word, const char *words) {
    return words_find(words, word) != NONE;
}

bool bench_panel_defers(const Bench *bench, const Request *request) {
    return bench->panel.has_bus && works_panel(bench, request) && strcmp(request->operation.action, "run") == 0;
}

static void note_switches(Panel *panel, const Request *request) {
    panel->moved = request->part + 1;
    if (is_among(request->operation.action, "run halt examine load hold")) {
        panel->set.halt = !is_among(request->operation.action, "run");
    }
    if (!(request->operation.number >= 0 && request->operation.number <= UINT8_MAX)) {
        return;
    }
    if (is_among(request->operation.action, "address examine")) {
        panel->set.address = (uint8_t)request->operation.number;
    } else if (is_among(request->operation.action, "switches load")) {
        panel->set.data = (uint8_t)request->operation.number;
    }
}

void bench_panel_note(Bench *bench, const Request *request, Reading *reading) {
    Panel *panel = &bench->panel;
    if (reading->status != READ_OK) {
        return;
    }
    if (works_panel(bench, request)) {
        note_switches(panel, request);
    } else if (request->action == ACTION_RESET && panel->has_bus) {
        Prompt prompt = prompt_begin(bench->board, bench->person);
        add_operation(&prompt, panel->moved - 1, "address", &panel->set.address);
        add_operation(&prompt, panel->moved - 1, "switches", &panel->set.data);
        if (!panel->set.halt) {
            add_operation(&prompt, panel->moved - 1, "run", NULL);
        }
        panel->has_bus = false;
        if (!prompt_ask(&prompt)) {
            reading_refuse(reading, READ_UNABLE, "the panel's switches were not put back");
        }
    }
}

bool bench_panel_is_in_the_way(const Bench *bench, const Request *request) {
    return bench->panel.has_bus && request->action == ACTION_MEASURE &&
           (request->point_count > 0 || request->quantity == QUANTITY_SHOWS);
}

/* A halted panel shows memory, and a running CPU may have written the display since. */
bool bench_panel_spoilt(const Bench *bench, const Request *request, const Sim *model, const Reading *reading) {
    const Panel *panel = &bench->panel;
    Readout readout;
    return panel->used && !panel->set.halt && request->quantity == QUANTITY_SHOWS &&
           request->part == panel->moved - 1 && strcmp(request->readout, "display") == 0 &&
           sim_show(model, request->part, request->readout, &readout) && readout.number == panel->model_display &&
           reading->bits != readout.number;
}
