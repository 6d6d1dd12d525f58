/* One symbol of a schematic: its measurements, and its SVG. Its words all stand on its own legs, clear of any wire. */
#ifndef SRC_REPORT_SYMBOL_H
#define SRC_REPORT_SYMBOL_H

#include "src/drawing/sheet.h"

#include <stdio.h>

/* In pixels. Every pin is a whole number of half pitches below its symbol's top. */
enum { PIN_PITCH = 16, HALF_PITCH = PIN_PITCH / 2, LETTER_WIDTH = 6 };

static inline int larger(int a, int b) {
    return a > b ? a : b;
}

typedef enum {
    LEG_NAMED,      /* It ends at its net's name. */
    LEG_WIRED,      /* It ends in a wire. */
    LEG_WIRED_NAMED /* So it does, and the name stands on it. */
} LegKind;

typedef struct {
    const Symbol *symbol;
    uint8_t *legs; /* A LegKind for each pin. */
    int x, y;      /* The middle of its top. */
} PlacedSymbol;

int symbol_height(const Symbol *symbol);
int symbol_pin_y(const Symbol *symbol, size_t pin);
/* From the middle: to where a leg's own line ends, and to the end of all that is written on that side. */
int symbol_leg_end(const PlacedSymbol *placed, size_t pin);
int symbol_reach(const PlacedSymbol *placed, bool right);
/* `centre` is the net to pick out, or NULL. */
void symbol_write(FILE *out, const PlacedSymbol *placed, const char *centre);

/* A straight piece of wire or leg. */
typedef struct {
    int x1, y1, x2, y2;
    bool dashed, picked_out;
} Stroke;

void stroke_write(FILE *out, Stroke stroke);
bool symbol_is_centre(const SheetPin *pin, const char *centre);

#endif
