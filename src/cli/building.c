#include "src/cli/building.h"

#include "src/run/assembly.h"
#include "src/run/stages.h"

#include <stdlib.h>

ExitStatus building_open(Building *building, Session *session, const Arguments *arguments,
                         const RunnerConfig *callbacks) {
    *building = (Building){.whole = arguments->words.count == 1};
    Arguments own = *arguments;
    own.spec.building = true;
    const ExitStatus status = command_open(session, &own, callbacks);
    if (status != STATUS_PASSED || session_spec_has_stage(&own.spec) || !session->answers) {
        return status;
    }
    const RecordSpec wanted = {"run", arguments_value(arguments, "--record"), arguments_value(arguments, "--unit"),
                               NULL};
    json_t *runs = resume_gather(&wanted, session, &own.spec);
    const json_t *newest = json_array_get(runs, 0);
    /* Nobody is asked, so a unit with no name is not taken for one that has. */
    if (!resume_was_building(newest) || record_flag(newest, "named") != (wanted.name != NULL)) {
        json_decref(runs);
        return status;
    }
    building->runs = runs;
    own.spec.sets = resume_options(newest, session->board->circuit, &building->pool);
    session_close(session);
    return command_open(session, &own, callbacks);
}

void building_free(Building *building) {
    json_decref(building->runs);
    pool_free(&building->pool);
}

void building_arrange(Building *building, const Session *session, Sequences *sequences) {
    const Stages stages = stages_of(session->board->circuit);
    const uint32_t first = building->whole && !building->runs ? stages_at(&stages, &session->setup) : 0;
    const Assembly assembly = assembly_arrange(session->board, sequences->items, sequences->count, building->whole);
    Sequences arranged = {0};
    building->stages = pool_keep(&building->pool, mem_zeroed(assembly.count + 1, sizeof *building->stages));
    for (size_t i = 0; i < assembly.count; i++) {
        const AssemblyPlace *place = &assembly.places[i];
        Sequence *sequence = place->made ? place->made : sequences->items[place->index];
        building->stages[arranged.count] = place->stage;
        if (place->stage < first || !sequences_add(&arranged, sequence)) {
            sequence_free(sequence);
        }
    }
    free(assembly.places);
    free(sequences->items);
    *sequences = arranged;
}

static void note_progress(const Building *building, const Session *session, const Sequence *sequence,
                          RecordWriter *writer) {
    resume_note_assembly(writer, session,
                         &(AssemblyNote){.building = true,
                                         .resumed = building->runs != NULL,
                                         .sequence = sequence ? sequence->name : NULL});
    record_writer_flush(writer);
}

size_t building_take_up(const Building *building, const Sequences *sequences, RecordWriter *writer, Report *report) {
    const Session *session = report->session;
    note_progress(building, session, NULL, writer);
    if (!building->runs) {
        return 0;
    }
    if (session->answers) {
        bench_doubt_power(session->unit);
    }
    if (!building->whole) {
        return 0;
    }
    const ResumePlace place = resume_place(building->runs, sequences->items, sequences->count);
    const Sequence *next = sequences->items[place.sequence];
    size_t first = 0;
    for (; report->steps[first].step != &next->steps[place.step]; first++) {
        StepResult *result = &report->steps[first];
        const size_t index = (size_t)(result->step - result->sequence->steps);
        const json_t *saved = resume_saved_step(building->runs, result->sequence, index);
        if (saved) {
            resume_carry(writer, session, result->sequence, index, saved);
            *result = resume_result(result->sequence, index, saved);
        }
    }
    const Stages stages = stages_of(session->board->circuit);
    report_printf(stderr, "Going on from the build of %.16s, at \"%s\", step %zu.%s%s%s\n",
                  record_local_time(json_array_get(building->runs, 0)).text, next->title, place.step + 1,
                  stages.count ? " --set stage=" : "", stages.count ? stages.names[0] : "",
                  stages.count ? " starts afresh." : "");
    return first;
}

bool building_reach(const Building *building, Session *session, const Sequences *sequences, const Sequence *sequence,
                    RecordWriter *writer) {
    const Stages stages = stages_of(session->board->circuit);
    size_t index = 0;
    while (sequences->items[index] != sequence) {
        index++;
    }
    const uint32_t stage = building->stages[index];
    if (stage <= stages_at(&stages, &session->setup)) {
        return true;
    }
    fflush(stdout);
    if (session->answers) {
        report_printf(stderr, "\nOn to stage %s. %s\n", stages.names[stage], sequence->about);
    }
    const bool moved = session_move_stage(session, stage);
    note_progress(building, session, sequence, writer);
    if (!moved) {
        report_printf(stderr, "The parts of stage %s were not fitted, so the build stops here.\n", stages.names[stage]);
    }
    return moved;
}
