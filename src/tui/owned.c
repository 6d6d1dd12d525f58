#include "src/tui/owned.h"

#include "src/run/instruments/instruments.h"
#include "src/run/instruments/kit_file.h"
#include "src/tui/views/wiring.h"
#include "src/tui/widgets/dialog.h"
#include "src/tui/widgets/tick_list.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum { KIT_USUAL = 1U << KIT_METER | 1U << KIT_LOGIC };

static const char *operator_spec(const Bench *bench) {
    const Instrument *instrument;
    for (size_t i = 0; (instrument = bench_instrument(bench, i)); i++) {
        if (strcmp(instrument->name, "operator") == 0 && instrument->spec != NULL) {
            return instrument->spec;
        }
    }
    return "";
}

static bool ask(App *app, Kit *kit) {
    static const char *const uses[KIT_INSTRUMENTS] = {
        [KIT_METER] = "volts and ohms",
        [KIT_LOGIC] = "high, low, open or pulsing",
        [KIT_SCOPE] = "pulse widths, delays and frequencies",
        [KIT_COUNTER] = "frequencies",
        [KIT_EPROM] = "for a diagnostic EPROM",
        [KIT_GENERATOR] = "square waves",
        [KIT_SIGNATURE] = "signatures",
    };
    Problem phrases[KIT_INSTRUMENTS];
    Tick items[KIT_INSTRUMENTS];
    for (KitInstrument i = 0; i < KIT_INSTRUMENTS; i++) {
        phrases[i] = kit_describe(1U << i);
        items[i] = (Tick){phrases[i].text, "", uses[i], signal_high(*kit, i)};
    }
    const TickList ticks = {.title = "What do you own?",
                            .text = "You will be asked only for readings that you can take. This is remembered, and "
                                    "the instruments screen (i) changes it.",
                            .items = items,
                            .count = KIT_INSTRUMENTS};
    if (tick_list_ask(app, &ticks) != TICKS_DONE) {
        return false;
    }
    *kit = 0;
    for (KitInstrument i = 0; i < KIT_INSTRUMENTS; i++) {
        *kit |= (Kit)items[i].ticked << i;
    }
    Problem problem;
    if (!kit_remember(*kit, &problem)) {
        dialog_tell(app, "Your instruments will not be remembered", problem.text);
    }
    return true;
}

/* It takes the place of the operator that is there. */
static void connect_operator(App *app, Kit kit) {
    Session *session = &app->current.session;
    char *spec = kit_spec(kit);
    instruments_attach(session->unit, session->board, &session->setup, &app->person, spec, NULL, &(Problem){0});
    free(spec);
    wiring_keep_in_spec(&app->current);
}

bool owned_apply(App *app) {
    const Bench *bench = app->current.session.unit;
    if (!current_is_real(&app->current) || strcasecmp(operator_spec(bench), "operator") != 0) {
        return false;
    }
    Kit kit = KIT_USUAL;
    Problem problem;
    bool known = kit_recall(&kit, &problem);
    if (!known && !app->owned_asked && bench_instrument(bench, 1) == NULL) {
        if (problem.text[0] != '\0') {
            dialog_tell(app, "The list of your instruments cannot be read", problem.text);
        }
        app->owned_asked = true;
        known = ask(app, &kit);
    }
    if (known) {
        connect_operator(app, kit);
    }
    return known;
}

/* The sequences are read again, since they are suited to the instruments. */
bool owned_change(App *app) {
    const char *list = strchr(operator_spec(app->current.session.unit), ':');
    Kit kit = KIT_USUAL;
    if (list != NULL && !kit_parse(list + 1, &kit, &(Problem){0})) {
        kit = 0;
    }
    const Kit before = kit;
    if (!ask(app, &kit) || (list != NULL && kit == before)) {
        return false;
    }
    connect_operator(app, kit);
    Problem problem;
    if (!tui_record_reopen(app, &app->current.spec, true, &problem)) {
        dialog_tell(app, "The board cannot be opened again", problem.text);
    }
    return true;
}
