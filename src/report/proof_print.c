/* The proof of a repair as text, and as a sheet of A4 that needs no other file. */
#include "src/report/markup.h"
#include "src/report/proof_page.h"
#include "src/report/report.h"
#include "src/version.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { LINE_WIDTH = 79, TEXT_COLUMN = PROOF_LABEL_WIDTH + 4 };
/* A4 within its margins, less the title, the verdict and the footer. */
enum { SHEET_WIDTH_PT = 527, ROOM_FOR_ROWS_PT = 650, TYPE_LARGEST_PT = 10, TYPE_SMALLEST_PT = 5 };

static const char style[] =
    "body{font:10.5pt/1.25 system-ui,sans-serif;color:#1b1f24;background:#fff;max-width:186mm;margin:0 auto;"
    "overflow-wrap:anywhere}"
    "h1{font-size:14pt;margin:0}h2{font-size:1.15em;border-bottom:1.5pt solid #1b1f24;margin:.7em 0 .1em}"
    "p{margin:.15em 0}.dim{color:#4a535c}.good{color:#146c2e}.bad{color:#b3261e}.warning{color:#8a5a00}"
    ".verdict{border:2pt solid;border-radius:4pt;padding:.4em .8em;margin:.5em 0}"
    ".verdict strong{font-size:15pt}.verdict p{color:#1b1f24}"
    "table{border-collapse:collapse;width:100%;table-layout:fixed}"
    "th,td{text-align:left;vertical-align:top;padding:.12em 0}tr+tr>*{border-top:.5pt solid #d8dee4}"
    "th{width:9.5em}td p{margin:0}footer{margin-top:.7em;font-size:8pt}"
    "@page{size:A4;margin:12mm}@media screen{body{max-width:60em;margin:2em auto;padding:0 1em}}";

/* The first line goes on from `column`, where the others begin too. */
static void print_wrapped(FILE *out, const char *text, int column) {
    const size_t room = (size_t)(LINE_WIDTH - column);
    for (;;) {
        size_t length = strnlen(text, room);
        while (text[length] && text[length] != ' ' && length > 0) {
            length--;
        }
        length = length ? length : strcspn(text, " ");
        report_printf(out, "%.*s\n", (int)length, text);
        text += length + strspn(text + length, " ");
        if (!text[0]) {
            return;
        }
        fprintf(out, "%*s", column, "");
    }
}

void proof_page_print(FILE *out, const ProofPage *page) {
    report_printf(out, "%s\n%s\n\n%s\n", page->title, page->subtitle, page->verdict.label);
    print_wrapped(out, page->verdict.text, 0);
    if (page->verdict.detail[0]) {
        print_wrapped(out, page->verdict.detail, 0);
    }
    for (const ProofRow *row = page->rows; row < page->rows + page->count; row++) {
        if (row->heading) {
            fprintf(out, "\n%s\n", row->heading);
        }
        fprintf(out, "  %-*s", TEXT_COLUMN - 2, row->label);
        print_wrapped(out, row->text, TEXT_COLUMN);
        if (row->detail[0]) {
            fprintf(out, "%*s", TEXT_COLUMN, "");
            print_wrapped(out, row->detail, TEXT_COLUMN);
        }
    }
}

/* The height that the rows take in type of that size, in a font as wide as any that a system is likely to have. */
static double height_pt(const ProofPage *page, size_t size_pt) {
    const double size = (double)size_pt;
    const double letters_a_line = (SHEET_WIDTH_PT - 9.5 * size) / (0.6 * size);
    double ems = 0;
    for (const ProofRow *row = page->rows; row < page->rows + page->count; row++) {
        const double lines =
            ceil((double)strlen(row->text) / letters_a_line) + ceil((double)strlen(row->detail) / letters_a_line);
        ems += 1.25 * lines + 0.35 + (row->heading ? 2.7 : 0);
    }
    return ems * size;
}

static size_t size_that_fits_pt(const ProofPage *page) {
    size_t size_pt = TYPE_LARGEST_PT;
    while (size_pt > TYPE_SMALLEST_PT && height_pt(page, size_pt) > ROOM_FOR_ROWS_PT) {
        size_pt--;
    }
    return size_pt;
}

void proof_page_write_html(FILE *out, const void *context) {
    static const char *const tones[] = {
        [PROOF_PLAIN] = "plain", [PROOF_GOOD] = "good", [PROOF_WARNING] = "warning", [PROOF_BAD] = "bad"};
    const ProofPage *page = context;
    char *fitted = mem_printf("%s@media print{body{font-size:%zupt}}", style, size_that_fits_pt(page));
    markup_open_page(out, page->title, fitted);
    free(fitted);
    markup(out, "<h1>%s</h1>\n<p class=\"dim\">%s</p>\n", page->title, page->subtitle);
    markup(out, "<div class=\"verdict %s\"><strong>%s</strong><p>%s</p><p><b>%s</b></p></div>\n",
           tones[page->verdict.tone], page->verdict.label, page->verdict.text, page->verdict.detail);
    for (const ProofRow *row = page->rows; row < page->rows + page->count; row++) {
        if (row->heading) {
            fputs(row == page->rows ? "" : "</table>\n", out);
            markup(out, "<h2>%s</h2>\n<table>\n", row->heading);
        }
        markup(out, "<tr><th class=\"%s\">%s</th><td><p>%s</p><p class=\"dim\">%s</p></td></tr>\n", tones[row->tone],
               row->label, row->text, row->detail);
    }
    markup(out,
           "</table>\n<footer class=\"dim\">Made by Boardwalk %s from this unit's records, which hold every "
           "reading.</footer>\n</body>\n</html>\n",
           BOARDWALK_VERSION);
}
