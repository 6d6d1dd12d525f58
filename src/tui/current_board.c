#include "src/tui/current_board.h"

#include "src/board/library.h"
#include "src/import/first_test.h"
#include "src/run/assembly.h"
#include "src/run/generated.h"
#include "src/run/sequences.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

void step_run_free(StepRun *run) {
    step_result_free(&run->result);
    free(run->levels);
    *run = (StepRun){0};
}

static Strings strings_copy(Strings strings, Pool *pool) {
    Strings copy = {pool_keep(pool, mem_zeroed(strings.count + 1, sizeof(char *))), strings.count};
    for (size_t i = 0; i < strings.count; i++) {
        copy.items[i] = pool_string(pool, strings.items[i]);
    }
    return copy;
}

SessionSpec spec_copy(const SessionSpec *spec, Pool *pool) {
    SessionSpec copy = *spec;
    copy.board = pool_string(pool, spec->board);
    copy.sets = strings_copy(spec->sets, pool);
    copy.faults = strings_copy(spec->faults, pool);
    copy.probes = strings_copy(spec->probes, pool);
    copy.loads = strings_copy(spec->loads, pool);
    return copy;
}

static SequenceRun *add_sequence(CurrentBoard *current, const char *name, const char *title, Sequence *parsed) {
    SequenceRun *sequence = APPEND(current->sequences, current->sequence_count);
    sequence->name = pool_string(&current->pool, name);
    sequence->title = pool_string(&current->pool, *title != '\0' ? title : name);
    sequence->parsed = parsed;
    sequence->step_count = parsed != NULL ? parsed->step_count : 0;
    sequence->runs = mem_zeroed(sequence->step_count + 1, sizeof *sequence->runs);
    sequence->mistake = sequence->step_count == 0 ? "This sequence has no steps." : NULL;
    return sequence;
}

Sequence **current_parsed(const CurrentBoard *current) {
    Sequence **parsed = mem_zeroed(current->sequence_count + 1, sizeof(Sequence *));
    for (size_t i = 0; i < current->sequence_count; i++) {
        parsed[i] = current->sequences[i].parsed;
    }
    return parsed;
}

static void arrange_for_building(CurrentBoard *current) {
    Sequence **parsed = current_parsed(current);
    const Assembly assembly = assembly_arrange(current->session.board, parsed, current->sequence_count, true);
    SequenceRun *listed = current->sequences;
    current->sequences = NULL;
    current->sequence_count = 0;
    for (size_t i = 0; i < assembly.count; i++) {
        Sequence *made = assembly.places[i].made;
        if (made != NULL) {
            add_sequence(current, made->name, made->title, made)->fits_stage = true;
        } else {
            *APPEND(current->sequences, current->sequence_count) = listed[assembly.places[i].index];
        }
        current->sequences[i].stage = assembly.places[i].stage;
    }
    free(listed);
    free(assembly.places);
    free(parsed);
    while (current->sequence + 1 < current->sequence_count &&
           current->sequences[current->sequence].stage < current->stage) {
        current->sequence++;
    }
}

void current_note_stage(CurrentBoard *current) {
    current->stage = stages_at(&current->stages, &current->session.setup);
    Strings *sets = &current->spec.sets;
    const char **items = pool_keep(&current->pool, mem_zeroed(sets->count + 1, sizeof(char *)));
    memcpy(items, sets->items, sets->count * sizeof(char *));
    items[sets->count] =
        pool_keep(&current->pool, mem_printf(STAGE_OPTION "=%s", current->stages.names[current->stage]));
    *sets = (Strings){items, sets->count + 1};
    diagnosis_free(current->diagnosis);
    current->diagnosis = NULL;
    current->diagnosed = NULL;
}

static void free_sequences(CurrentBoard *current) {
    for (size_t i = 0; i < current->sequence_count; i++) {
        SequenceRun *sequence = &current->sequences[i];
        for (size_t step = 0; step < sequence->step_count; step++) {
            step_run_free(&sequence->runs[step]);
        }
        free(sequence->runs);
        if (sequence->parsed != NULL) {
            sequence_free(sequence->parsed);
        }
    }
    free(current->sequences);
    current->sequences = NULL;
    current->sequence_count = current->sequence = current->step = 0;
}

static void add_generated(CurrentBoard *current) {
    Sequence **parsed = current_parsed(current);
    SequenceRun *listed = current->sequences;
    const size_t count = current->sequence_count;
    current->sequences = NULL;
    current->sequence_count = 0;
    for (size_t i = 0; i < count; i++) {
        Sequences made = {0};
        *APPEND(current->sequences, current->sequence_count) = listed[i];
        generated_add_after(&made, &current->session, parsed, count, i);
        for (size_t j = 0; j < made.count; j++) {
            add_sequence(current, made.items[j]->name, made.items[j]->title, made.items[j]);
        }
        free(made.items);
    }
    free(listed);
    free(parsed);
}

void current_list_sequences(CurrentBoard *current) {
    free_sequences(current);
    Entries entries = library_sequences(current->session.board);
    for (size_t i = 0; i < entries.count; i++) {
        Problem mistake;
        Sequence *parsed = sequence_read(current->session.board, entries.items[i].path, &mistake);
        SequenceRun *sequence = add_sequence(current, entries.items[i].name, entries.items[i].title, parsed);
        if (parsed == NULL) {
            sequence->mistake = pool_string(&current->pool, mistake.text);
        }
    }
    Sequence *made = entries.count == 0 ? sequences_find(&current->session, FIRST_TEST_NAME, &(Problem){0}) : NULL;
    if (made != NULL) {
        add_sequence(current, made->name, made->title, made);
    }
    entries_free(&entries);
    add_generated(current);
    if (current->spec.building && current->sequences != NULL) {
        arrange_for_building(current);
    }
}

bool current_open(CurrentBoard *current, const SessionSpec *spec, const RunnerConfig *callbacks,
                  bool *instrument_failed, Problem *problem) {
    *current = (CurrentBoard){0};
    current->spec = spec_copy(spec, &current->pool);
    if (!session_open(&current->session, &current->spec, callbacks, instrument_failed, problem)) {
        pool_free(&current->pool);
        *current = (CurrentBoard){0};
        return false;
    }
    current->ticked =
        pool_keep(&current->pool, mem_zeroed(current->session.board->circuit->part_count + 1, sizeof(bool)));
    current->stages = stages_of(current->session.board->circuit);
    current->stage = stages_at(&current->stages, &current->session.setup);
    current_list_sequences(current);
    return true;
}

void current_close(CurrentBoard *current) {
    if (!current_is_open(current)) {
        return;
    }
    exercise_free(current->exercise);
    diagnosis_free(current->diagnosis);
    session_close(&current->session);
    free_sequences(current);
    pool_free(&current->pool);
    *current = (CurrentBoard){0};
}

bool current_is_real(const CurrentBoard *current) {
    return current->session.unit != NULL && !bench_is_simulated(current->session.unit);
}

bool current_go_to(CurrentBoard *current, const char *sequence, Problem *problem) {
    Sequence *found = sequences_find(&current->session, sequence, problem);
    if (found == NULL) {
        return false;
    }
    size_t index = 0;
    while (index < current->sequence_count && (current->sequences[index].parsed == NULL ||
                                               strcmp(current->sequences[index].parsed->path, found->path) != 0)) {
        index++;
    }
    if (index < current->sequence_count) {
        sequence_free(found);
    } else {
        const uint32_t stage = stages_needed_by(&current->stages, found);
        add_sequence(current, found->name, found->title, found)->stage = stage != NONE ? stage : 0;
    }
    current->sequence = index;
    current->step = 0;
    return current->sequences[index].mistake == NULL ||
           problem_set(problem, "%s: %s", sequence, current->sequences[index].mistake);
}

Tally tally_sequences(const SequenceRun *sequences, size_t count) {
    Tally tally = {0};
    for (size_t i = 0; i < count; i++) {
        for (size_t step = 0; step < sequences[i].step_count; step++) {
            Verdict verdict = sequences[i].runs[step].result.verdict;
            tally.steps++;
            tally.run += verdict != VERDICT_NOT_RUN;
            tally.with[verdict]++;
            tally.worst = verdict_worse(verdict, tally.worst);
        }
    }
    return tally;
}

void tally_describe(const Tally *tally, char text[TALLY_TEXT_MAX]) {
    static const struct {
        Verdict verdict;
        const char *word;
    } words[] = {
        {VERDICT_FAIL, "failed"},     {VERDICT_INCOMPLETE, "incomplete"}, {VERDICT_INCONCLUSIVE, "inconclusive"},
        {VERDICT_PARTIAL, "partial"}, {VERDICT_PASS, "passed"},           {VERDICT_DONE, "done"},
        {VERDICT_SKIPPED, "skipped"}};
    text[0] = '\0';
    for (size_t i = 0; i < COUNT(words); i++) {
        size_t used = strlen(text);
        if (tally->with[words[i].verdict] > 0) {
            snprintf(text + used, TALLY_TEXT_MAX - used, "%s%zu %s", used > 0 ? ", " : "",
                     tally->with[words[i].verdict], words[i].word);
        }
    }
}

size_t sequence_first_open(const SequenceRun *sequence) {
    size_t step = 0;
    while (step < sequence->step_count && sequence->runs[step].result.verdict != VERDICT_NOT_RUN &&
           !sequence->runs[step].result.stopped) {
        step++;
    }
    return step;
}
