/* The proof of a repair (src/record/repair_proof.h) in words, cut down so that it fills no more than one page. */
#ifndef SRC_REPORT_PROOF_PAGE_H
#define SRC_REPORT_PROOF_PAGE_H

#include "src/record/record.h"

/* The longest label, which is how far its text is set in. */
enum { PROOF_LABEL_WIDTH = 14 };

typedef enum { PROOF_PLAIN, PROOF_GOOD, PROOF_WARNING, PROOF_BAD } ProofTone;

typedef struct {
    const char *heading; /* Of the section that this row begins, or NULL. */
    ProofTone tone;
    const char *label, *text;
    const char *detail; /* A second line, or "". */
} ProofRow;

typedef struct {
    const char *title, *subtitle;
    ProofRow verdict;
    ProofRow *rows;
    size_t count;
    Pool pool;
} ProofPage;

ProofPage proof_page(const json_t *proof);
void proof_page_free(ProofPage *page);

void proof_page_print(FILE *out, const ProofPage *page);
/* For save_file(), with the page as the context. */
void proof_page_write_html(FILE *out, const void *context);

#endif
