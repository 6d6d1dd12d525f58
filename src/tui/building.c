#include "src/tui/building.h"

#include "probes/prompt/prompt.h"
#include "probes/prompt/words.h"
#include "src/board/library.h"
#include "src/record/resume.h"
#include "src/run/assembly.h"
#include "src/run/stages.h"
#include "src/tui/widgets/dialog.h"
#include "src/tui/widgets/tick_list.h"
#include "src/tui/work.h"

#include <stdio.h>
#include <stdlib.h>
#include <strings.h>

void building_offer(App *app) {
    CurrentBoard *current = &app->current;
    if (!current_is_real(current) || current->spec.building || session_spec_has_stage(&current->spec) ||
        current->stages.count < 2 ||
        !dialog_confirm(app, "Are you building this board?",
                        "Yes: start from the bare board. You are told which parts to fit, a few at a time, and each "
                        "stage is tested before the next.\n\nNo: it is complete, with every part fitted.")) {
        return;
    }
    SessionSpec spec = current->spec;
    spec.building = true;
    Problem problem;
    if (!tui_record_reopen(app, &spec, false, &problem)) {
        dialog_tell(app, "The board cannot be opened again", problem.text);
    }
}

void building_note(App *app, bool standing) {
    const CurrentBoard *current = &app->current;
    if (app->record.writer == NULL) {
        return;
    }
    uint32_t *ticked = NULL;
    AssemblyNote note = {.building = current->spec.building};
    for (uint32_t part = 0; part < current->session.board->circuit->part_count; part++) {
        if (current->ticked[part]) {
            *APPEND(ticked, note.ticked_count) = part;
        }
    }
    note.ticked = ticked;
    note.sequence = standing && current->sequence_count > 0 ? current->sequences[current->sequence].name : NULL;
    resume_note_assembly(app->record.writer, &current->session, &note);
    free(ticked);
    if (standing) {
        record_writer_flush(app->record.writer);
    }
}

/* The last that looks for shorts at this stage or before it; or SIZE_MAX. */
static size_t find_fitting(const CurrentBoard *current, uint32_t stage) {
    size_t found = SIZE_MAX;
    for (size_t i = 0; i < current->sequence_count; i++) {
        found = current->sequences[i].fits_stage && current->sequences[i].stage <= stage ? i : found;
    }
    return found;
}

bool building_move_to(App *app, uint32_t stage, const char *advice) {
    CurrentBoard *current = &app->current;
    work_begin(app);
    app->work.advice = advice;
    const bool moved = session_move_stage(&current->session, stage);
    app->work.advice = NULL;
    current->in_step = false;
    work_end(app);
    if (!moved) {
        return false;
    }
    current_note_stage(current);
    const size_t fitting = find_fitting(current, stage);
    for (size_t i = 0; i < current->sequence_count; i++) {
        for (size_t step = 0; step < current->sequences[i].step_count; step++) {
            StepRun *run = &current->sequences[i].runs[step];
            if (i == fitting || run->result.verdict == VERDICT_SKIPPED) {
                step_run_free(run);
            }
        }
    }
    building_note(app, true);
    return true;
}

bool building_is_ahead(const App *app) {
    const CurrentBoard *current = &app->current;
    return current->spec.building && current->sequences[current->sequence].stage > current->stage;
}

bool building_has_told(const App *app) {
    const CurrentBoard *current = &app->current;
    const SequenceRun *here = &current->sequences[current->sequence];
    return current->sequence > 0 && current->step == 0 && here[-1].fits_stage && *here[-1].parsed->about != '\0' &&
           !building_is_ahead(app);
}

bool building_prepare(App *app, size_t *first) {
    CurrentBoard *current = &app->current;
    const SequenceRun *sequence = &current->sequences[current->sequence];
    const bool moves = building_is_ahead(app);
    const size_t fitting = find_fitting(current, moves ? sequence->stage : current->stage);
    *first = SIZE_MAX;
    if (moves &&
        !building_move_to(app, sequence->stage, fitting != SIZE_MAX ? current->sequences[fitting].parsed->about : "")) {
        app_notice(app, "The parts of stage %s are not all in.", current->stages.names[sequence->stage]);
        return false;
    }
    if (fitting != SIZE_MAX && !sequence->fits_stage && assembly_needs_power(sequence->parsed, current->step)) {
        const StepResult *result = &current->sequences[fitting].runs->result;
        *first = !verdict_was_tried(result->verdict) || result->stopped ? fitting : SIZE_MAX;
    }
    return true;
}

static bool sets_stage(const Prompt *prompt, const PromptItem *item) {
    return item->kind == PROMPT_SET &&
           strcasecmp(prompt->board->circuit->options[item->option].name, STAGE_OPTION) == 0;
}

/* The index of the item that is worth a list, or the prompt's count. */
static size_t find_list(const Prompt *prompt) {
    bool new_stage = false;
    for (size_t i = 0; i < prompt->count; i++) {
        const PromptItem *item = &prompt->items[i];
        new_stage = new_stage || sets_stage(prompt, item);
        if (item->kind == PROMPT_FIT && (new_stage || item->part_count > 1)) {
            return i;
        }
    }
    return prompt->count;
}

bool building_has_list(const Question *question) {
    return question->kind == QUESTION_DONE && find_list(question->prompt) < question->prompt->count;
}

/* Puts the items from `first` up to `end` as a prompt of their own. Gives whether they were done. */
static bool ask_part(App *app, const Question *question, size_t first, size_t end, char *answer, size_t capacity) {
    Prompt part = prompt_begin(question->prompt->board, NULL);
    for (size_t i = first; i < end; i++) {
        const PromptItem *item = &question->prompt->items[i];
        if (!sets_stage(&part, item)) {
            *APPEND(part.items, part.count) = *item;
            part.point = item->point_count > 0 ? question->point : part.point;
        }
    }
    char *words = prompt_words(&part);
    const bool answered =
        words == NULL || dialog_ask(app, &(Question){QUESTION_DONE, words, part.point, &part}, answer, capacity);
    free(words);
    prompt_clear(&part);
    return answered;
}

static void keep_ticks(App *app, const TickList *list, void *parts) {
    for (size_t i = 0; i < list->count; i++) {
        app->current.ticked[((const uint32_t *)parts)[i]] = list->items[i].ticked;
    }
    building_note(app, true);
}

/* By their references, as people count: IC9 before IC10. */
static void sort_parts(const Circuit *circuit, uint32_t *parts, size_t count) {
    for (size_t i = 1; i < count; i++) {
        const uint32_t part = parts[i];
        size_t at = i;
        for (; at > 0 && library_compare_names(circuit->parts[parts[at - 1]].ref, circuit->parts[part].ref) > 0; at--) {
            parts[at] = parts[at - 1];
        }
        parts[at] = part;
    }
}

static TicksEnding tick_off(App *app, const PromptItem *item) {
    const Circuit *circuit = app->current.session.board->circuit;
    uint32_t *parts = mem_copy(item->parts, item->part_count * sizeof *parts);
    sort_parts(circuit, parts, item->part_count);
    const char *advice = app->work.advice;
    const TickList list = {.title = "Fit these parts",
                           .text = advice != NULL && *advice != '\0'
                                       ? advice
                                       : "The power stays off. Mind which way round each part goes.",
                           .items = mem_zeroed(item->part_count, sizeof(Tick)),
                           .count = item->part_count,
                           .all_needed = true,
                           .on_tick = keep_ticks,
                           .context = parts};
    for (size_t i = 0; i < list.count; i++) {
        const Part *part = &circuit->parts[parts[i]];
        list.items[i] = (Tick){part->ref, part->marking != NULL ? part->marking : part->type->name, part->note,
                               app->current.ticked[parts[i]]};
    }
    const TicksEnding ending = tick_list_ask(app, &list);
    /* They may come out and go in again. The record keeps the ticks until it is next told of assembly. */
    for (size_t i = 0; ending == TICKS_DONE && i < list.count; i++) {
        app->current.ticked[parts[i]] = false;
    }
    if (ending == TICKS_DONE && advice == NULL) {
        building_note(app, true);
    }
    free(list.items);
    free(parts);
    return ending;
}

bool building_ask(App *app, const Question *question, char *answer, size_t capacity) {
    const size_t at = find_list(question->prompt);
    answer[0] = '\0';
    const bool ready = ask_part(app, question, 0, at, answer, capacity);
    if (!ready || answer[0] != '\0') {
        return ready;
    }
    switch (tick_off(app, &question->prompt->items[at])) {
    case TICKS_DONE: return ask_part(app, question, at + 1, question->prompt->count, answer, capacity);
    case TICKS_TAKE_BACK: snprintf(answer, capacity, ANSWER_TAKE_BACK); return true;
    case TICKS_ESCAPED: app->work.stop = true; return false;
    default: return false;
    }
}
