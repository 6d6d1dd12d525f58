/* Which sequences detect which dead chips, on the model and with exact readings: the list that twins.py works through.
 *
 * dead_chips BOARD SEED [COUNT]   prints JSON for COUNT of the chips that the default options fit, or for all of them,
 *                                 in an order drawn from SEED. Each chip's sequences come cheapest first.
 * dead_chips BOARD SEED COUNT REF...   tries only those of them, and gives the others no sequences. */
#include "src/faultsim/dictionary.h"
#include "src/report/report.h"
#include "src/run/sequences.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
    FaultDictionary *dictionary;
    uint32_t *chips;
    size_t chip_count;
    char **only;    /* References, ended by NULL; or NULL for all. */
    bool *detected; /* By chip, then by table. */
} Survey;

static void choose_chips(Survey *survey, const Session *session, uint64_t seed, size_t most) {
    const Circuit *circuit = session->board->circuit;
    survey->chips = mem_zeroed(circuit->part_count, sizeof *survey->chips);
    for (uint32_t i = 0; i < circuit->part_count; i++) {
        const Part *part = &circuit->parts[i];
        if (part_kind_is_chip(part->type->kind) && !part->external && setup_is_fitted(&session->setup, circuit, i)) {
            const size_t place = random_next(&seed) % ++survey->chip_count;
            survey->chips[survey->chip_count - 1] = survey->chips[place];
            survey->chips[place] = i;
        }
    }
    survey->chip_count = survey->chip_count < most ? survey->chip_count : most;
}

static void try_chip(void *context, size_t index, Probe *unit) {
    const Survey *survey = context;
    const FaultTable *table = survey->dictionary->tables[index % survey->dictionary->table_count];
    const Fault fault = {.kind = FAULT_DEAD, .a = survey->chips[index / survey->dictionary->table_count]};
    bool wanted = !survey->only;
    for (char **ref = survey->only; ref && *ref; ref++) {
        wanted |= strcmp(*ref, survey->dictionary->config.board->circuit->parts[fault.a].ref) == 0;
    }
    Outcome outcome = {0};
    if (wanted) {
        fault_table_learn(table, &fault, table->plan->move_count, unit, &outcome);
    }
    survey->detected[index] = outcome.fails;
}

static int cheaper_first(const void *a, const void *b) {
    const FaultTable *first = *(FaultTable *const *)a;
    const FaultTable *second = *(FaultTable *const *)b;
    const uint64_t costs[] = {first->cost[first->plan->move_count], second->cost[second->plan->move_count]};
    return (costs[0] > costs[1]) - (costs[0] < costs[1]);
}

static json_t *list_chips(const Survey *survey) {
    const FaultDictionary *dictionary = survey->dictionary;
    json_t *chips = json_array();
    for (size_t chip = 0; chip < survey->chip_count; chip++) {
        json_t *names = json_array();
        for (size_t i = 0; i < dictionary->table_count; i++) {
            if (survey->detected[chip * dictionary->table_count + i]) {
                json_array_append_new(names, text_json(dictionary->tables[i]->plan->sequence->name));
            }
        }
        const Part *part = &dictionary->config.board->circuit->parts[survey->chips[chip]];
        json_array_append_new(chips, json_pack("{so so so}", "ref", text_json(part->ref), "type",
                                               text_json(part->marking), "sequences", names));
    }
    return chips;
}

int main(int argc, char **argv) {
    if (argc < 3) {
        fputs("usage: dead_chips BOARD SEED [COUNT [REF...]]\n", stderr);
        return 2;
    }
    Problem problem;
    Session session;
    Sequences sequences = {0};
    if (!session_open(&session, &(SessionSpec){.board = argv[1]}, NULL, NULL, &problem) ||
        !sequences_read(&sequences, &session, NULL, 0, &problem)) {
        fprintf(stderr, "%s\n", problem.text);
        return 2;
    }
    FaultDictionary *dictionary =
        dictionary_new(&(DictionaryConfig){.board = session.board, .setup = &session.setup, .uncached = true});
    for (size_t i = 0; i < sequences.count; i++) {
        dictionary_table(dictionary, sequences.items[i]);
    }
    dictionary_prepare(dictionary);
    qsort(dictionary->tables, dictionary->table_count, sizeof(FaultTable *), cheaper_first);

    Survey survey = {.dictionary = dictionary, .only = argc > 4 ? argv + 4 : NULL};
    choose_chips(&survey, &session, strtoull(argv[2], NULL, 10), argc > 3 ? strtoull(argv[3], NULL, 10) : SIZE_MAX);
    const size_t trials = survey.chip_count * dictionary->table_count;
    survey.detected = mem_zeroed(trials + 1, sizeof *survey.detected);
    workers_run(dictionary->workers, "Trying dead chips", trials, try_chip, &survey);
    report_json_print(stdout, list_chips(&survey));

    free(survey.detected);
    free(survey.chips);
    dictionary_free(dictionary);
    sequences_free(&sequences);
    session_close(&session);
    return 0;
}
