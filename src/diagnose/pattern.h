/* A few dozen bus cycles that stand in for a memory test, a checksum or a sweep of a decoder. They are quick to
 * simulate, and say more than the check did: which data bits go wrong, and with which address lines. */
#ifndef SRC_DIAGNOSE_PATTERN_H
#define SRC_DIAGNOSE_PATTERN_H

#include "probes/probe.h"

enum { PATTERN_CYCLES_MAX = 256 };

typedef struct {
    Request check;
    struct PatternCycle {
        uint32_t address;
        bool write;
        uint8_t byte;
        uint8_t line; /* The reads that try one address line have the same. */
    } cycles[PATTERN_CYCLES_MAX];
    size_t count;
    uint8_t ignored; /* Data bits that are not compared. */
} Pattern;

/* By cycle: the byte that was read, or whether the point was selected. */
typedef struct {
    uint8_t got[PATTERN_CYCLES_MAX];
} PatternReading;

/* Where a reading differs from a healthy one. */
typedef struct {
    uint64_t lines;
    uint8_t bits;
} PatternFault;

bool pattern_suits(const Request *check);
/* Around `address`. It keeps to the check's range, and off the board's I/O unless the check sweeps a decoder. With
 * `wide` it reads the other addresses back too, so as to try more chips. */
Pattern *pattern_new(const Board *board, const Setup *setup, const Request *check, uint32_t address, bool wide);
/* False from `perform` ends it. */
bool pattern_play(const Pattern *pattern, bool (*perform)(void *context, const Request *request, Reading *reading),
                  void *context, PatternReading *reading);
/* What a decoder's list of ranges, such as "$C060..$C06F $E060..$E06F", says of the pattern's addresses. */
PatternReading pattern_from_ranges(const Pattern *pattern, const char *ranges);
PatternFault pattern_compare(const Pattern *pattern, const PatternReading *healthy, const PatternReading *reading);
/* Makes every bit that is wrong in `reading` wrong in `sum` too. */
void pattern_add_wrong_bits(const PatternReading *healthy, const PatternReading *reading, PatternReading *sum);
/* If a memory went wrong on only a few of its address lines, a bit for each; and else 0. */
uint32_t pattern_address_lines(const Pattern *pattern, PatternFault fault);

bool ranges_hold(const char *ranges, uint32_t address);
/* The first address of a decoder's sweep at which two lists of ranges differ; or its first. */
uint32_t ranges_first_difference(const Request *check, const char *a, const char *b);

#endif
