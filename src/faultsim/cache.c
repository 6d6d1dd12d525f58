#include "src/faultsim/cache.h"

#include "src/text/text.h"

#include <dirent.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

enum { PROGRAM_SIZE_MAX = 256 << 20, KEPT_S = 30 * 24 * 3600 };
static const char ENDING[] = ".faults";

static void mix(uint64_t *hash, uint64_t value) {
    uint64_t seed = *hash ^ value;
    *hash = random_next(&seed);
}

static void mix_bytes(uint64_t *hash, const void *bytes, size_t length) {
    mix(hash, length);
    for (size_t i = 0; i < length; i += sizeof(uint64_t)) {
        uint64_t word = 0;
        memcpy(&word, (const uint8_t *)bytes + i, length - i < sizeof word ? length - i : sizeof word);
        mix(hash, word);
    }
}

static void mix_text(uint64_t *hash, const char *text) {
    mix_bytes(hash, text, strlen(text));
}

/* Structures are mixed member by member, since their padding is undefined. */
#define MIX_NUMBERS(hash, ...) mix_bytes(hash, (const double[]){__VA_ARGS__}, sizeof((const double[]){__VA_ARGS__}))

static void mix_condition(uint64_t *hash, const Condition *condition) {
    for (uint32_t i = 0; i < condition->count; i++) {
        mix(hash, condition->terms[i].option);
        mix(hash, condition->terms[i].values);
    }
}

static void mix_bus(uint64_t *hash, const Bus *bus) {
    mix_condition(hash, &bus->when);
    mix_bytes(hash, bus->address, bus->address_count * sizeof *bus->address);
    mix_bytes(hash, bus->data, sizeof bus->data);
    mix_bytes(hash, bus->parks, bus->park_count * sizeof *bus->parks);
    MIX_NUMBERS(hash, bus->style, bus->rw, bus->vma, bus->follows, (double)bus->period, bus->e, bus->e_inverted, bus->q,
                bus->idle_address);
    for (uint32_t i = 0; i < bus->select_count; i++) {
        MIX_NUMBERS(hash, bus->selects[i].point, bus->selects[i].active_high, bus->selects[i].first,
                    bus->selects[i].last);
    }
}

static void mix_circuit(uint64_t *hash, const Circuit *circuit) {
    for (uint32_t i = 0; i < circuit->part_count; i++) {
        const Part *part = &circuit->parts[i];
        mix_text(hash, part->ref);
        mix_text(hash, part->type->name);
        MIX_NUMBERS(hash, part->value, part->position, part->external);
        for (const char *setting = part->settings; *setting; setting += strlen(setting) + 1) {
            mix_text(hash, setting);
        }
    }
    for (uint32_t i = 0; i < circuit->pin_count; i++) {
        mix(hash, circuit->pins[i].net);
    }
    for (uint32_t i = 0; i < circuit->net_count; i++) {
        MIX_NUMBERS(hash, circuit->nets[i].net_class, circuit->nets[i].volts);
    }
    for (uint32_t i = 0; i < circuit->option_count; i++) {
        mix(hash, circuit->options[i].initial);
    }
    for (uint32_t i = 0; i < circuit->rule_count; i++) {
        const Rule *rule = &circuit->rules[i];
        mix_condition(hash, &rule->when);
        MIX_NUMBERS(hash, rule->kind, rule->a, rule->b, rule->value);
    }
    for (uint32_t i = 0; i < circuit->bus_count; i++) {
        mix_bus(hash, &circuit->buses[i]);
    }
}

uint64_t cache_board_key(const Board *board) {
    size_t length = 0;
    uint8_t *program = file_read("/proc/self/exe", PROGRAM_SIZE_MAX, &length, NULL);
    if (!program) {
        return 0;
    }
    uint64_t hash = 0;
    mix_bytes(&hash, program, length);
    free(program);
    mix_circuit(&hash, board->circuit);
    MIX_NUMBERS(&hash, board->console, board->reset, board->reset_high, (double)board->reset_time);
    for (size_t i = 0; i < board->firmware_count; i++) {
        const Pokes *pokes = &board->firmware[i].pokes;
        mix_condition(&hash, &board->firmware[i].when);
        for (size_t j = 0; j < pokes->count; j++) {
            MIX_NUMBERS(&hash, pokes->items[j].part, pokes->items[j].word, pokes->items[j].mask, pokes->items[j].value);
        }
    }
    return hash | 1U;
}

static void mix_setup(uint64_t *hash, const Setup *setup) {
    mix_bytes(hash, setup->options, sizeof setup->options);
    mix(hash, setup->aid);
    for (uint32_t i = 0; i < setup->part_count; i++) {
        MIX_NUMBERS(hash, setup->parts[i].part, setup->parts[i].fitted);
    }
    for (uint32_t i = 0; i < setup->wire_count; i++) {
        MIX_NUMBERS(hash, setup->wires[i].a, setup->wires[i].b, setup->wires[i].cut);
    }
    for (uint32_t i = 0; i < setup->turn_count; i++) {
        MIX_NUMBERS(hash, setup->turns[i].part, setup->turns[i].position);
    }
}

uint64_t cache_plan_key(uint64_t board_key, const Plan *plan) {
    uint64_t hash = board_key;
    for (size_t i = 0; i < plan->move_count; i++) {
        const Statement *statement = plan->moves[i].statement;
        const Request *request = &plan->moves[i].request;
        MIX_NUMBERS(&hash, request->action, request->address, request->levels, request->byte,
                    statement ? statement->limit.bits : 0);
        mix_text(&hash, statement ? statement->text : "");
        mix_bytes(&hash, request->points, request->point_count * sizeof *request->points);
        mix_bytes(&hash, request->data, request->data_length);
        mix_bytes(&hash, request->awaited, request->awaited_length);
        if (request->setup) {
            mix_setup(&hash, request->setup);
        }
        for (size_t j = 0; request->image && j < request->image->count; j++) {
            mix(&hash, request->image->blocks[j].address);
            mix_bytes(&hash, request->image->blocks[j].bytes, request->image->blocks[j].length);
        }
        for (size_t j = 0; request->trace && j < request->trace->count; j++) {
            mix(&hash, (uint64_t)request->trace->edges[j].time * 4 + request->trace->edges[j].level);
        }
    }
    return hash;
}

/* NULL if the user has no home. free() it. */
static char *cache_folder(void) {
    const char *cache = getenv("XDG_CACHE_HOME");
    const char *home = getenv("HOME");
    if (cache && cache[0] == '/') {
        return mem_printf("%s/boardwalk", cache);
    }
    return home && home[0] ? mem_printf("%s/.cache/boardwalk", home) : NULL;
}

static char *entry_path(const char *folder, uint64_t key) {
    return mem_printf("%s/%016" PRIx64 "%s", folder, key, ENDING);
}

/* An entry is its data, and then a hash of the key and the data. */
static uint64_t seal(uint64_t key, const void *data, size_t size) {
    mix_bytes(&key, data, size);
    return key;
}

void cache_read(uint64_t key, void *data, size_t size) {
    char *folder = cache_folder();
    char *path = folder ? entry_path(folder, key) : NULL;
    size_t length = 0;
    uint8_t *bytes = path ? file_read(path, size + sizeof key, &length, NULL) : NULL;
    if (bytes && length == size + sizeof key) {
        const uint64_t wanted = seal(key, bytes, size);
        if (memcmp(bytes + size, &wanted, sizeof wanted) == 0) {
            memcpy(data, bytes, size);
        }
    }
    free(bytes);
    free(path);
    free(folder);
}

static void remove_old(const char *folder) {
    DIR *entries = opendir(folder);
    if (!entries) {
        return;
    }
    for (const struct dirent *entry = readdir(entries); entry; entry = readdir(entries)) {
        struct stat facts;
        if (strstr(entry->d_name, ENDING) && fstatat(dirfd(entries), entry->d_name, &facts, 0) == 0 &&
            time(NULL) - facts.st_mtime > KEPT_S) {
            unlinkat(dirfd(entries), entry->d_name, 0);
        }
    }
    closedir(entries);
}

void cache_write(uint64_t key, const void *data, size_t size) {
    char *folder = cache_folder();
    if (!folder) {
        return;
    }
    char *slash = strrchr(folder, '/');
    *slash = '\0';
    mkdir(folder, 0700);
    *slash = '/';
    mkdir(folder, 0700);
    char *path = entry_path(folder, key);
    char *draft = mem_printf("%s.%ld", path, (long)getpid());
    FILE *file = fopen(draft, "wb");
    if (file) {
        const uint64_t sealed = seal(key, data, size);
        const bool written = fwrite(data, 1, size, file) == size && fwrite(&sealed, sizeof sealed, 1, file) == 1;
        if (fclose(file) != 0 || !written || rename(draft, path) != 0) {
            unlink(draft);
        }
    }
    remove_old(folder);
    free(draft);
    free(path);
    free(folder);
}
