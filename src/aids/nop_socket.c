#include "src/aids/nop_socket.h"

#include "src/aids/processors.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* A CPU may write while it is reset, and a plain wire would then short its output. */
#define RESISTOR "[4k7]"

typedef struct {
    const Pin *pins; /* Pin 1 first. */
    uint32_t count;
    uint8_t nop;
} Package;

static bool find_package(const Circuit *circuit, uint32_t cpu, Package *package) {
    const Part *part = &circuit->parts[cpu];
    const Processor *processor = processor_of(part);
    *package = (Package){&circuit->pins[part->first_pin], part->pin_count, processor ? processor->nop : 0};
    return processor != NULL;
}

/* The number of the last pin of that name, which for GND is on the side of the data pins. */
static uint32_t number_of(const Package *package, const char *name) {
    uint32_t number = package->count;
    while (number > 1 && strcmp(package->pins[number - 1].name, name) != 0) {
        number--;
    }
    return number;
}

/* Where the resistor of a data pin goes; false for any other pin. */
static bool tie_of(const Package *package, uint32_t number, char *tie, size_t capacity) {
    const char *name = package->pins[number - 1].name;
    if (name[0] != 'D' || name[1] < '0' || name[1] > '7' || name[2]) {
        return false;
    }
    const bool high = signal_high(package->nop, (uint32_t)(name[1] - '0'));
    snprintf(tie, capacity, "pin %u (%s)", number_of(package, high ? "VCC" : "GND"), high ? "+5 V" : "0 V");
    return true;
}

/* Frees the line. */
static void add_line(char **text, char *line) {
    char *longer = mem_printf("%s%s\n", *text ? *text : "", line);
    free(*text);
    free(line);
    *text = longer;
}

char *nop_socket_drawing(const Circuit *circuit, uint32_t cpu) {
    Package package;
    if (!find_package(circuit, cpu, &package)) {
        return NULL;
    }
    char *text = NULL;
    add_line(&text, mem_printf("Bend these pins of a spare %u-pin socket", package.count));
    add_line(&text, mem_string("outwards, and wire each through a resistor"));
    add_line(&text, mem_string("to a supply pin of the same socket:"));
    add_line(&text, mem_string("  ------+"));
    for (uint32_t number = package.count; number; number--) {
        char tie[32];
        if (tie_of(&package, number, tie, sizeof tie)) {
            add_line(&text, mem_printf("  %s %2u |---" RESISTOR "--- %s", package.pins[number - 1].name, number, tie));
        }
    }
    add_line(&text, mem_string("  ------+"));
    return text;
}

char *nop_socket_whole(const Circuit *circuit, uint32_t cpu) {
    Package package;
    if (!find_package(circuit, cpu, &package)) {
        return NULL;
    }
    char tie[32];
    int margin = 2;
    for (uint32_t number = 1; number <= package.count / 2; number++) {
        margin = tie_of(&package, number, tie, sizeof tie) ? 28 : margin;
    }
    char *text = NULL;
    add_line(&text, mem_printf("%*s+----------\\_/----------+", margin, ""));
    for (uint32_t left = 1, right = package.count; left < right; left++, right--) {
        char before[64] = "";
        char after[64] = "";
        if (tie_of(&package, left, tie, sizeof tie)) {
            snprintf(before, sizeof before, "%s ---" RESISTOR "---", tie);
        }
        if (tie_of(&package, right, tie, sizeof tie)) {
            snprintf(after, sizeof after, "---" RESISTOR "--- %s", tie);
        }
        add_line(&text, mem_printf("%*s| %2u %-7s %7s %2u |%s", margin, before, left, package.pins[left - 1].name,
                                   package.pins[right - 1].name, right, after));
    }
    add_line(&text, mem_printf("%*s+-----------------------+", margin, ""));
    return text;
}
