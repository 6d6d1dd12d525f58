/* The stimuli that the kept checks need, and what the whole then asks of the operator. */
#include "src/adapt/job.h"

#include <stdlib.h>
#include <string.h>

enum { PANEL_BYTES_A_LINE = 8, PANEL_LINES_A_PROMPT = 4, STORES_MAX = 256, PROMPTS_FOR_AN_INFERRED_PIN = 2 };
enum { MOVES_FOR_A_LOOP = 6, MOVES_FOR_A_WRITE = 2 };

/* Two names for one net are one place for a wire. */
static size_t place_of(const Circuit *circuit, Point point) {
    const uint32_t net = circuit_point_net(circuit, point);
    return net != NONE ? net : circuit->net_count + point;
}

/* What is wanted after an item, going backwards. */
typedef struct {
    bool check, check_in_loop, any_store;
    const Item *next_checks[STORES_MAX]; /* The kept ones of this step that could have been armed. */
    size_t next_count;
    uint32_t stores[STORES_MAX]; /* Addresses that are read. */
    size_t store_count;
    size_t *moved; /* By place: `look`, if it is moved again before the board is next looked at. */
    size_t look;
} Wanted;

static void want_check(Wanted *wanted, const Item *item) {
    wanted->check = wanted->check_in_loop = true;
    if (wanted->next_count < STORES_MAX) {
        wanted->next_checks[wanted->next_count++] = item;
    }
    if (item->address != NONE && wanted->store_count < STORES_MAX) {
        wanted->stores[wanted->store_count++] = item->address;
    } else if (item->address != NONE ||
               (item->way != WAY_JUMPERS && item->written && (item->written->reach & REACHES_DATA))) {
        wanted->any_store = true;
    }
}

static bool is_store_wanted(const Wanted *wanted, const Item *item) {
    const Request *request = &item->statement.request;
    const uint32_t last = request->last_address > item->address
                              ? request->last_address
                              : item->address + (request->data_length ? (uint32_t)request->data_length - 1 : 0);
    bool read = wanted->any_store;
    for (size_t i = 0; i < wanted->store_count; i++) {
        read |= wanted->stores[i] >= item->address && wanted->stores[i] <= last;
    }
    return read;
}

static bool is_arm_wanted(const Wanted *wanted, const Request *arm) {
    bool found = false;
    for (size_t i = 0; i < wanted->next_count; i++) {
        const Request *check = &wanted->next_checks[i]->statement.request;
        found |= check->points[0] == arm->points[0] && check->quantity == arm->quantity;
    }
    return found;
}

static bool are_wires_wanted(const Job *job, const Wanted *wanted, const Request *drive) {
    bool stays = false;
    for (uint32_t i = 0; i < drive->point_count; i++) {
        stays |= wanted->moved[place_of(job->circuit, drive->points[i])] != wanted->look;
    }
    return stays && wanted->check;
}

static bool is_live(const Job *job, const Wanted *wanted, const Item *item, bool step_is_made) {
    const Request *request = &item->statement.request;
    switch (item->role) {
    case ROLE_HANDS: return true;
    case ROLE_CHECK: return item->kept;
    case ROLE_STORE: return is_store_wanted(wanted, item);
    case ROLE_TEDIOUS: return wanted->next_count > 0;
    case ROLE_LOOP: return wanted->check_in_loop;
    case ROLE_ARM: return is_arm_wanted(wanted, request);
    case ROLE_WIRES: return are_wires_wanted(job, wanted, request);
    default: break;
    }
    /* After the last check only what leaves the board as the step promises is done. A restart takes the wires off. */
    const bool tidies = item->statement.kind == STATEMENT_DO || request->action == ACTION_OPERATE;
    return item->statement.kind == STATEMENT_DO ? step_is_made : wanted->check || (step_is_made && tidies);
}

/* By step: 1 if it has a kept check, and 2 if it was written with none, and so is all for its stimulus. */
static uint8_t *find_made_steps(const Job *job, const Draft *draft) {
    uint8_t *made = mem_zeroed(job->sequence->step_count + 1, sizeof *made);
    for (size_t step = 0; step < job->sequence->step_count; step++) {
        made[step] = 2;
    }
    for (size_t i = 0; i < job->written_count; i++) {
        if (statement_is_check(job->written[i].statement)) {
            made[job->written[i].step] = 0;
        }
    }
    for (size_t i = 0; i < draft->count; i++) {
        made[draft->items[i].step] |= draft->items[i].kept;
    }
    return made;
}

static void find_live(const Job *job, const Draft *draft, bool *live) {
    uint8_t *made = find_made_steps(job, draft);
    Wanted wanted = {.moved = mem_zeroed(job->circuit->net_count + job->circuit->pin_count, sizeof(size_t)), .look = 1};
    for (size_t i = draft->count; i-- > 0;) {
        const Item *item = &draft->items[i];
        const Request *request = &item->statement.request;
        if (i + 1 == draft->count || item[1].step != item->step) {
            wanted.check_in_loop = false;
            wanted.next_count = 0;
        }
        const bool for_itself = made[item->step] == 2 || (item->written && item->written->step == OPENING &&
                                                          item->statement.kind == STATEMENT_DO);
        live[i] = for_itself || is_live(job, &wanted, item, made[item->step]);
        wanted.check |= for_itself;
        if (item->statement.kind == STATEMENT_RESTART) {
            wanted = (Wanted){.moved = wanted.moved, .look = wanted.look + 1};
        } else if (item->role == ROLE_LOOP) {
            wanted.check_in_loop = false;
        } else if (item->kept) {
            want_check(&wanted, item);
        }
        const bool wires = item->statement.kind == STATEMENT_REQUEST && request->action == ACTION_DRIVE &&
                           (item->role == ROLE_WIRES || (item->role == ROLE_STIMULUS && request->drive == DRIVE_OFF));
        wanted.look += live[i] && !wires && item->role != ROLE_HANDS;
        for (uint32_t p = 0; live[i] && wires && p < request->point_count; p++) {
            wanted.moved[place_of(job->circuit, request->points[p])] = wanted.look;
        }
    }
    free(wanted.moved);
    free(made);
}

/* Follows the bench's own habits, erring towards more. */
typedef struct {
    const Job *job;
    Effort effort;
    uint8_t *wires;  /* By place, a Drive. */
    bool *consented; /* By place. */
    size_t waiting;  /* Stimuli. */
    bool unarranged, off;
} Count;

static void ask_waiting(Count *count, size_t least) {
    count->effort.prompts +=
        count->waiting >= least ? (count->waiting + BENCH_STIMULI_A_PROMPT - 1) / BENCH_STIMULI_A_PROMPT : 0;
    count->waiting = 0;
}

static void use_board(Count *count, bool off) {
    if (count->unarranged || count->off != off) {
        ask_waiting(count, 1);
        count->effort.prompts++;
        count->effort.moves++;
    }
    count->unarranged = false;
    count->off = off;
}

static void count_wires(Count *count, const Request *request) {
    size_t moves = 0;
    for (uint32_t i = 0; i < request->point_count; i++) {
        const size_t place = place_of(count->job->circuit, request->points[i]);
        const Drive drive = request_drive(request, i);
        moves += count->wires[place] != drive;
        count->wires[place] = (uint8_t)drive;
        if (drive != DRIVE_OFF && !count->consented[place] &&
            !bench_trusts(count->job->session->unit, request->points[i])) {
            count->consented[place] = true;
            count->effort.prompts += i == 0 ? PROMPTS_FOR_AN_INFERRED_PIN : 0;
        }
    }
    count->effort.moves += moves;
    count->waiting += moves > 0;
}

static size_t bytes_of(const Request *request) {
    size_t bytes = request->last_address > request->address ? request->last_address - request->address + 1 : 1;
    for (size_t i = 0; request->action == ACTION_LOAD && i < request->image->count; i++) {
        bytes += request->image->blocks[i].length + PANEL_BYTES_A_LINE;
    }
    return request->action == ACTION_WRITE && request->data_length > bytes ? request->data_length : bytes;
}

/* As the plan will find it. */
static bool is_unpowered(const Draft *draft, const bool *live, size_t index) {
    while (index + 1 < draft->count &&
           (!live[index] || draft->items[index].statement.request.action == ACTION_OPERATE)) {
        index++;
    }
    return live[index] && request_is_ohms(&draft->items[index].statement.request);
}

static void count_request(Count *count, const Item *item, bool unpowered) {
    const Request *request = &item->statement.request;
    const bool by_panel = request_takes_bus(request) && !request->monitor && item->by_hand;
    const size_t lines = (bytes_of(request) + PANEL_BYTES_A_LINE - 1) / PANEL_BYTES_A_LINE;
    const bool asks = request->action == ACTION_MEASURE && request->quantity == QUANTITY_ANSWER;
    use_board(count, asks ? count->off || count->unarranged : unpowered);
    if (request->action == ACTION_MEASURE) {
        const size_t questions = !item->by_hand                       ? 0
                                 : by_panel                           ? lines
                                 : request->quantity == QUANTITY_DUTY ? 2
                                 : request->quantity == QUANTITY_BITS ? request->point_count
                                                                      : 1;
        ask_waiting(count, BENCH_STIMULI_BEFORE_A_QUESTION + 1);
        count->effort.questions += questions;
        count->effort.prompts += questions + (item->statement.kind == STATEMENT_ADJUST);
    } else if (by_panel) {
        ask_waiting(count, BENCH_STIMULI_BEFORE_A_QUESTION + 1);
        count->effort.prompts += (lines + PANEL_LINES_A_PROMPT - 1) / PANEL_LINES_A_PROMPT;
        count->effort.moves += bytes_of(request);
    } else if (request->action == ACTION_DRIVE) {
        count_wires(count, request);
    } else if (request->action == ACTION_RELEASE) {
        count->effort.prompts++;
    } else if (request->action != ACTION_WAIT) {
        count->effort.moves += item->role == ROLE_LOOP ? MOVES_FOR_A_LOOP : request->monitor ? MOVES_FOR_A_WRITE : 1;
        count->waiting++;
        count->effort.prompts += request->action == ACTION_RESET || request->action == ACTION_GENERATE;
    } else if (request->duration >= BENCH_WAIT_WORTH_A_PROMPT) {
        ask_waiting(count, 1);
    }
}

Effort prune(const Job *job, const Draft *draft, bool *live) {
    const size_t places = job->circuit->net_count + job->circuit->pin_count;
    Count count = {
        .job = job, .wires = mem_zeroed(places, sizeof(uint8_t)), .consented = mem_zeroed(places, sizeof(bool))};
    find_live(job, draft, live);
    for (size_t i = 0; i < draft->count; i++) {
        const Item *item = &draft->items[i];
        if (item->statement.kind == STATEMENT_RESTART) {
            memset(count.wires, DRIVE_OFF, places);
        }
        if (item->role == ROLE_HANDS) {
            count.unarranged = true;
        } else if (live[i] && item->statement.kind == STATEMENT_DO) {
            use_board(&count, true);
            count.effort.prompts++;
        } else if (live[i]) {
            count_request(&count, item, is_unpowered(draft, live, i));
        }
        if (i + 1 == draft->count || item[1].step != item->step) {
            ask_waiting(&count, 1);
        }
    }
    free(count.wires);
    free(count.consented);
    return count.effort;
}
