/* Tells the owner what an adapted sequence needs, and what it leaves out. */
#include "src/adapt/ways.h"

#include <stdlib.h>
#include <string.h>

enum { PHRASES_MAX = 12 };

typedef struct {
    const char *items[PHRASES_MAX];
    size_t count;
} Phrases;

static void add_phrase(Phrases *phrases, const char *phrase) {
    for (size_t i = 0; i < phrases->count; i++) {
        if (strcmp(phrases->items[i], phrase) == 0) {
            return;
        }
    }
    if (phrases->count < PHRASES_MAX) {
        phrases->items[phrases->count++] = phrase;
    }
}

static Problem list_of(const Phrases *phrases) {
    Problem words = {0};
    for (size_t i = 0; i < phrases->count; i++) {
        problem_set(&words, "%s%s%s", words.text,
                    i == 0                   ? ""
                    : i + 1 < phrases->count ? ", "
                                             : " and ",
                    phrases->items[i]);
    }
    return words;
}

typedef struct {
    size_t written, beyond; /* Written checks; those that the bench has no way to make. */
    size_t spared;          /* Questions that are left for --thorough. */
    Phrases needs;
} Tally;

/* Of one step, or with OPENING of them all. */
static Tally tally_of(const Job *job, const Draft *draft, size_t step) {
    Tally tally = {0};
    bool *possible = mem_zeroed(job->written_count + 1, sizeof *possible);
    for (const Item *item = draft->items; item && item < draft->items + draft->count; item++) {
        if (item->role == ROLE_CHECK && item->sound && (step == OPENING || item->step == step)) {
            possible[item->written - job->written] = true;
            tally.spared += !item->kept && (step == OPENING || !item->extra);
            if (step == OPENING && item->kept && item->statement.partial.of) {
                add_phrase(&tally.needs, item->statement.partial.needs);
            }
        }
    }
    for (size_t i = 0; i < job->written_count; i++) {
        const Written *written = &job->written[i];
        const Statement *statement = written->statement;
        const bool only_reads = statement->limit.kind == LIMIT_NONE && statement->request.quantity == QUANTITY_BYTE;
        const bool stood_in_for = statement->otherwise && i > 0 &&
                                  written[-1].statement->otherwise == statement->otherwise && possible[i - 1];
        possible[i] |= stood_in_for;
        if (statement_is_check(statement) && !only_reads && (step == OPENING || written->step == step)) {
            tally.written++;
            tally.beyond += !possible[i];
            if (!possible[i]) {
                add_phrase(&tally.needs, written->needs);
            }
        }
    }
    free(possible);
    return tally;
}

static bool has_unmade_stimulus(const Job *job, const Draft *draft, size_t step) {
    for (const Written *written = job->written; written < job->written + job->written_count; written++) {
        bool made = written->step != step || written->statement->request.action == ACTION_ARM;
        for (size_t i = 0; i < draft->count && !made; i++) {
            made = draft->items[i].written == written;
        }
        if (!made) {
            return true;
        }
    }
    return false;
}

const char *account_of_step(const Job *job, const Draft *draft, size_t step) {
    const Tally tally = tally_of(job, draft, step);
    Problem words = {0};
    if (tally.written == 0) {
        return has_unmade_stimulus(job, draft, step) ? "not made by hand: it needs " THE_POD : NULL;
    }
    if (tally.beyond == tally.written) {
        problem_set(&words, "not made by hand: it needs %s", list_of(&tally.needs).text);
    } else if (tally.beyond > 0) {
        problem_set(&words, "%zu of its %zu checks need%s %s", tally.beyond, tally.written,
                    tally.beyond == 1 ? "s" : "", list_of(&tally.needs).text);
    }
    if (tally.spared > 0) {
        problem_set(&words, "%s%s--thorough asks %zu more question%s", words.text, words.text[0] ? "; " : "",
                    tally.spared, tally.spared == 1 ? "" : "s");
    }
    return words.text[0] ? pool_string(job->pool, words.text) : NULL;
}

static void note_tools(const Job *job, const Item *item, Phrases *tools) {
    const Request *request = &item->statement.request;
    const Setup *setup = item->statement.setup;
    const Kit able =
        item->by_hand && item->statement.kind != STATEMENT_DO ? job->kit & kit_needed(job->circuit, request) : 0;
    if (able && item->role != ROLE_HANDS) {
        add_phrase(tools, pool_string(job->pool, kit_describe(1U << kit_handiest(able)).text));
    }
    if (item->statement.kind == STATEMENT_LINK || (request->action == ACTION_DRIVE && request->drive != DRIVE_OFF)) {
        add_phrase(tools, "jumper wires");
    }
    for (uint32_t i = 0; i < request->point_count; i++) {
        if (request_drive(request, i) != DRIVE_OFF && request_drive(request, i) != DRIVE_LOW) {
            add_phrase(tools, "1k resistors");
        }
    }
    if (setup && setup->aid != AID_NONE) {
        add_phrase(tools, setup->aid == AID_NOP_SOCKET ? "a NOP socket"
                          : setup->aid == AID_HOST     ? "the host computer"
                                                       : "the diagnostic EPROM");
    }
    if (request->action == ACTION_SEND || request->quantity == QUANTITY_CONSOLE ||
        (request->monitor && !board_is_card(job->circuit))) {
        add_phrase(tools, "a terminal");
    }
}

const char *account_of_sequence(const Job *job, const Draft *draft, const bool *live, Effort effort) {
    const Tally tally = tally_of(job, draft, OPENING);
    Phrases tools = {0};
    for (size_t i = 0; i < draft->count; i++) {
        if (live[i]) {
            note_tools(job, &draft->items[i], &tools);
        }
    }
    Problem words;
    problem_set(&words, "%zu question%s", effort.questions, effort.questions == 1 ? "" : "s");
    if (tally.spared > 0) {
        problem_set(&words, "%s (%zu more with --thorough)", words.text, tally.spared);
    }
    problem_set(&words, "%s.%s%s%s", words.text, tools.count ? " You need " : "", list_of(&tools).text,
                tools.count ? "." : "");
    if (tally.needs.count > 0) {
        problem_set(&words, "%s The full test also needs %s.", words.text, list_of(&tally.needs).text);
    }
    return pool_string(job->pool, words.text);
}

static bool types_at_monitor(const Draft *draft, size_t step) {
    bool types = false;
    for (size_t i = 0; i < draft->count; i++) {
        types |= draft->items[i].step == step && draft->items[i].statement.request.monitor;
    }
    return types;
}

const char *account_of_way(const Job *job, const Draft *draft, size_t step) {
    static const char *const words[WAY_COUNT] = {
        [WAY_PLAIN] = "By hand, you make a weaker check: follow the prompts.",
        [WAY_MONITOR] = "By hand, you type the bench's part at the monitor.",
        [WAY_JUMPERS] = "By hand, wires in the CPU's socket do the bench's part.",
        [WAY_NOP_SOCKET] = "By hand, the NOP socket does the bench's part, and you look only for pulses."};
    const char *instruction = job->sequence->steps[step].instruction;
    for (const Item *item = draft->items; item && item < draft->items + draft->count; item++) {
        const bool by_way = item->way != WAY_PLAIN && (item->way != WAY_MONITOR || types_at_monitor(draft, step)) &&
                            item->written &&
                            (item->written->reach || request_takes_bus(&item->written->statement->request));
        if (item->step == step && item->kept && (by_way || item->statement.partial.of)) {
            return pool_keep(job->pool, mem_printf("%s%s%s", instruction, instruction[0] ? " " : "",
                                                   words[by_way && !item->last_resort ? item->way : WAY_PLAIN]));
        }
    }
    return instruction;
}
