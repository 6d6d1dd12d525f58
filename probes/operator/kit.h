/* The instruments that the operator owns, and the requests that each can serve. */
#ifndef PROBES_OPERATOR_KIT_H
#define PROBES_OPERATOR_KIT_H

#include "probes/probe.h"

typedef enum {
    KIT_METER,
    KIT_LOGIC,
    KIT_SCOPE,
    KIT_COUNTER,
    KIT_EPROM,
    KIT_GENERATOR,
    KIT_SIGNATURE,
    KIT_INSTRUMENTS
} KitInstrument;

/* A bit for each KitInstrument. */
typedef uint32_t Kit;
enum { KIT_WHOLE = (1U << KIT_INSTRUMENTS) - 1 };

/* The instrument's word in a list: "meter". */
const char *kit_word(KitInstrument instrument);
/* From a list such as "meter,logic". */
bool kit_parse(const char *list, Kit *kit, Problem *problem);
/* The instruments, any one of which can do the request; 0 if it needs none. */
Kit kit_needed(const Circuit *circuit, const Request *request);
/* Such as "a counter or a scope". */
Problem kit_describe(Kit any_of);
/* The one that a person would reach for, of some. */
KitInstrument kit_handiest(Kit any_of);
/* The word for the handiest of the kit's instruments that can do it, such as "logic"; or NULL. */
const char *kit_word_for(Kit kit, const Circuit *circuit, const Request *request);
bool point_is_rs232(const Circuit *circuit, Point point);

#endif
