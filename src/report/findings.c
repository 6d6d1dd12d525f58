#include "src/report/findings.h"

#include "src/board/fault_names.h"
#include "src/diagnose/wording.h"
#include "src/report/report.h"

static json_t *name_json(const Circuit *circuit, const Probing *probing, uint32_t index) {
    const bool of_part = test_is_of_a_part(&probing->test);
    if (index >= probing->point_count) {
        return json_null();
    }
    const Point point = probing->points[index];
    return text_json(of_part ? circuit->parts[circuit->pins[point].part].ref : circuit_point_label(circuit, point));
}

static json_t *probing_json(const Circuit *circuit, const Probing *probing) {
    return json_pack("{so so ss so so so so so sb sb sI}", "point", name_json(circuit, probing, 0), "to",
                     name_json(circuit, probing, 1), "quantity", probing->quantity, "action",
                     text_json(probing->action), "stimulus", text_json(probing->stimulus), "why",
                     text_json(probing->why), "model", text_json(probing->model), "board",
                     probing->made ? text_json(probing->board) : json_null(), "abnormal", probing->abnormal, "inferred",
                     probing->inferred, "suspects_before", (json_int_t)probing->suspects_before);
}

json_t *findings_json(const Board *board, const Diagnosis *diagnosis, DiagnosisState state) {
    static const char *const states[] = {[DIAGNOSIS_HEALTHY] = "healthy",
                                         [DIAGNOSIS_ADVISING] = "stopped",
                                         [DIAGNOSIS_FOUND] = "found",
                                         [DIAGNOSIS_TRACED] = "traced",
                                         [DIAGNOSIS_STOPPED] = "stopped"};
    json_t *suspects = json_array();
    json_t *probings = json_array();
    size_t count = 0;
    const Suspect *suspect = diagnosis_suspects(diagnosis, &count);
    for (size_t i = 0; i < count; i++) {
        char name[FAULT_NAME_MAX];
        fault_name(board->circuit, &suspect[i].fault, name);
        json_array_append_new(
            suspects,
            json_pack("{so sf sb so}", "fault", text_json(name), "likelihood", suspect[i].likelihood, "kind_known",
                      suspect[i].kind_known, "text",
                      text_json(phrase_of_suspect(board->circuit, &suspect[i].fault, suspect[i].kind_known).text)));
    }
    for (size_t i = 0; diagnosis_probing(diagnosis, i); i++) {
        json_array_append_new(probings, probing_json(board->circuit, diagnosis_probing(diagnosis, i)));
    }
    const Repeats repeats = diagnosis_repeats(diagnosis);
    return json_pack("{si so ss so so so so s{si si}}", "format", 1, "board", text_json(board->name), "outcome",
                     states[state], "symptom", text_json(diagnosis_symptom(diagnosis)), "conclusion",
                     text_json(diagnosis_conclusion(diagnosis)), "suspects", suspects, "probings", probings, "repeats",
                     "runs", (int)repeats.runs, "failures", (int)repeats.failures);
}

void findings_note_repair(RecordWriter *writer, const Circuit *circuit, const Suspect *suspect, bool proven) {
    const uint32_t part = fault_inside_part(circuit, &suspect->fault);
    Problem note;
    problem_set(&note, "Mended, with %s: %s", proven ? "proof" : "no proof",
                phrase_of_suspect(circuit, &suspect->fault, suspect->kind_known).text);
    if (part == NONE) {
        record_writer_repair(writer, note.text);
    } else {
        record_writer_note(writer, note.text, circuit->parts[part].ref);
    }
}
