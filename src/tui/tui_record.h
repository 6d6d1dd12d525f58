/* The TUI's side of the record: it is kept while a board is open, and an earlier one can be taken up. */
#ifndef SRC_TUI_TUI_RECORD_H
#define SRC_TUI_TUI_RECORD_H

#include "src/diagnose/diagnosis.h"
#include "src/record/writer.h"

typedef struct App App;

/* A zeroed TuiRecord records nothing. */
typedef struct {
    RecordWriter *writer;
    char name[128]; /* The unit's, or "". */
    bool warned;
    Problem unsaved; /* To be printed once the terminal has been given back; or "". */
} TuiRecord;

/* For a board that the user has just chosen: offers to resume, which may open it again with the record's options and
 * instruments; and otherwise asks whether it is being built. */
void tui_record_resume(App *app);
/* For the same unit, opened again. */
void tui_record_start(App *app);
/* Goes on under another name, with the results and notes so far. */
void tui_record_rename(App *app, const char *name);
/* Opens the board again as `spec` says, or failing that as it was, with a new record. That closes its views. Of the
 * results that are kept, those of skipped steps are left out, so that they can be run. */
bool tui_record_reopen(App *app, const SessionSpec *spec, bool keep_results, Problem *problem);
void tui_record_close(App *app);

/* Says so, once, if the record has fallen behind; and stops the work. */
void tui_record_watch(App *app);
void tui_record_diagnosis(App *app, DiagnosisState state);
/* The unit's last run before this one that has readings, or NULL. The caller owns it. */
json_t *tui_record_earlier_run(const App *app);
/* All of the unit's runs as saved_runs_find() lists them, once this one has been saved. The caller owns them. */
json_t *tui_record_unit_runs(App *app);

#endif
