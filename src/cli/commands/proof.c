#include "src/cli/run_files.h"
#include "src/record/repair_proof.h"
#include "src/record/saved_runs.h"
#include "src/report/proof_page.h"
#include "src/report/report.h"
#include "src/text/save.h"

static const Flag flags_proof[] = {
    {"--html", "FILE", "write it as one sheet of A4"},
    {"--since", "RUN", "leave out the runs before this one, such as an earlier repair's"},
    {0}};

static json_t *gather(const Arguments *arguments, Problem *problem) {
    const char *name = arguments->words.items[0];
    const char *since = arguments_value(arguments, "--since");
    json_t *heads = saved_runs_find(name, problem);
    json_t *firsts = heads && since ? saved_runs_find(since, problem) : NULL;
    json_t *proof = NULL;
    if (heads && since && !firsts) {
        problem_prefix(problem, "--since: ");
    } else if (heads) {
        const json_t *first = json_array_get(firsts, json_array_size(firsts) - 1);
        proof = repair_proof(heads, first ? record_text(first, "run") : NULL, problem);
        if (!proof) {
            problem_prefix(problem, "%s: ", name);
        }
    }
    json_decref(firsts);
    json_decref(heads);
    return proof;
}

static ExitStatus run(const Arguments *arguments) {
    Problem problem;
    const char *html = arguments_value(arguments, "--html");
    json_t *proof = !html || run_files_may_write(html, &problem) ? gather(arguments, &problem) : NULL;
    if (!proof) {
        return status_with_problem(STATUS_USAGE, &problem);
    }
    ProofPage page = proof_page(proof);
    if (arguments_value(arguments, "--json")) {
        report_json_print(stdout, json_incref(proof));
    } else {
        proof_page_print(stdout, &page);
    }
    fflush(stdout);
    ExitStatus status = record_is(proof, "verdict", "proven")  ? STATUS_PASSED
                        : record_is(proof, "verdict", "fails") ? STATUS_FAILED
                                                               : STATUS_INCOMPLETE;
    if (html && !save_file(html, proof_page_write_html, &page, &problem)) {
        status = status_with_problem(STATUS_USAGE, &problem);
    }
    proof_page_free(&page);
    json_decref(proof);
    return status;
}

const Command command_proof = {.name = "proof",
                               .usage = "UNIT",
                               .summary = "whether a unit's runs prove its repair, on one page",
                               .order = 124,
                               .min_words = 1,
                               .max_words = 1,
                               .flags = {flags_json, flags_proof},
                               .run = run};
