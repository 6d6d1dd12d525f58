/* The hand instruments that the user has said they own, kept in the config folder (docs/tui.md). */
#ifndef SRC_RUN_INSTRUMENTS_KIT_FILE_H
#define SRC_RUN_INSTRUMENTS_KIT_FILE_H

#include "probes/operator/kit.h"

/* False if nothing is remembered, and `problem` (may be NULL) is then ""; or if the file is bad, with
 * "file:line:column: cause". The kit may be empty. */
bool kit_recall(Kit *kit, Problem *problem);
/* A failure leaves the old file as it was. */
bool kit_remember(Kit kit, Problem *problem);
/* As --probe takes it: "operator:meter,logic", or "operator:hands" for an empty kit. free() it. */
char *kit_spec(Kit kit);

#endif
