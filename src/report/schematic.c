#include "src/report/schematic.h"

#include "src/report/block.h"
#include "src/report/markup.h"

#include <stdlib.h>

/* A page is no wider than a screen shows at full size, unless one block is; it grows downwards. */
enum { PAGE_WIDTH = 1280, MARGIN = 12, SPACING = 24, HEADING_HEIGHT = 48, HEADING_WIDTH = 480, LOOK_BACK = 900 };

/* Each rule names the picture's class, so that it outweighs those of a page round it. */
static const char style[] =
    ".schematic text{font:10px 'DejaVu Sans Mono',Menlo,Consolas,monospace;fill:#1b1f24}"
    ".schematic .ref{font-weight:bold}.schematic .title{font-weight:bold;font-size:14px}"
    ".schematic .net{fill:#0050a0}.schematic .net.centre{fill:#c00000;font-weight:bold}"
    ".schematic .wire,.schematic .line{fill:none;stroke:#1b1f24;stroke-width:1}"
    ".schematic .wire.centre{stroke:#c00000;stroke-width:1.6}.schematic .inferred{stroke-dasharray:4 3}"
    ".schematic .body{fill:#fff8dc;stroke:#1b1f24;stroke-width:1.2}.schematic .empty .body{fill:#fff;stroke:#8c959f}"
    ".schematic .marked{fill:#ffe14d}";

typedef struct {
    Junction *corners; /* By block. */
    int width, height;
} Page;

static bool is_clear(const Blocks *blocks, const Page *page, size_t index, Junction at) {
    const Block *block = &blocks->items[index];
    for (size_t i = index; i-- > 0;) {
        const Junction other = page->corners[i];
        if (at.x < other.x + blocks->items[i].width + SPACING && other.x < at.x + block->width + SPACING &&
            at.y < other.y + blocks->items[i].height + SPACING && other.y < at.y + block->height + SPACING) {
            return false;
        }
    }
    return at.x == 0 || at.x + block->width <= PAGE_WIDTH;
}

/* Each block in turn goes into the highest hole beside or below another, but not far back from its neighbours. */
static Page pack(const Blocks *blocks) {
    Page page = {.corners = mem_zeroed(blocks->count + 1, sizeof *page.corners)};
    for (size_t index = 0; index < blocks->count; index++) {
        Junction best = {0, index ? page.height + SPACING : 0};
        for (size_t i = 0; i < index; i++) {
            const Junction corner = page.corners[i];
            const int below = corner.y + blocks->items[i].height + SPACING;
            const Junction holes[] = {
                {corner.x + blocks->items[i].width + SPACING, corner.y}, {corner.x, below}, {0, below}};
            for (const Junction *hole = holes; hole < holes + COUNT(holes); hole++) {
                const bool is_better = hole->y < best.y || (hole->y == best.y && hole->x < best.x);
                best = is_better && hole->y + LOOK_BACK >= page.height && is_clear(blocks, &page, index, *hole) ? *hole
                                                                                                                : best;
            }
        }
        page.corners[index] = best;
        page.width = larger(page.width, best.x + blocks->items[index].width);
        page.height = larger(page.height, best.y + blocks->items[index].height);
    }
    return page;
}

static void write_block(FILE *out, const Block *block, int x, int y, const char *centre) {
    /* The half pixel keeps thin lines sharp. */
    fprintf(out, "<g class=\"block\" transform=\"translate(%d.5 %d.5)\">\n", x, y);
    for (size_t i = 0; i < block->symbol_count; i++) {
        symbol_write(out, &block->symbols[i], centre);
    }
    for (size_t i = 0; i < block->stroke_count; i++) {
        stroke_write(out, block->strokes[i]);
    }
    for (size_t i = 0; i < block->junction_count; i++) {
        fprintf(out, "<circle class=\"junction\" cx=\"%d\" cy=\"%d\" r=\"2.5\"/>\n", block->junctions[i].x,
                block->junctions[i].y);
    }
    fputs("</g>\n", out);
}

static void write_page(FILE *out, const Blocks *blocks, const char *centre, const char *title) {
    const Page page = pack(blocks);
    const int top = MARGIN + (title ? HEADING_HEIGHT : 0);
    const int width = 2 * MARGIN + (title && page.width < HEADING_WIDTH ? HEADING_WIDTH : page.width);
    const int height = top + page.height + MARGIN;
    fprintf(out,
            "<svg xmlns=\"http://www.w3.org/2000/svg\" class=\"schematic\" width=\"%d\" height=\"%d\" viewBox=\"0 0 %d "
            "%d\"",
            width, height, width, height);
    if (!title) {
        fprintf(out, " style=\"width:%dpx;max-width:100%%;height:auto\"", width);
    }
    fprintf(out, ">\n<style>%s</style>\n<rect width=\"%d\" height=\"%d\" fill=\"#fff\"/>\n", style, width, height);
    if (title) {
        fprintf(out, "<text class=\"title\" x=\"%d\" y=\"24\">", MARGIN);
        markup(out, "%s</text>\n", title);
        fprintf(out, "<text x=\"%d\" y=\"40\">%s</text>\n", MARGIN,
                "Pins with the same net name are joined. A dashed connection is inferred.");
    }
    for (size_t i = 0; i < blocks->count; i++) {
        write_block(out, &blocks->items[i], MARGIN + page.corners[i].x, top + page.corners[i].y, centre);
    }
    fputs("</svg>\n", out);
    free(page.corners);
}

void schematic_write_dot(FILE *out, const Sheet *sheet) {
    Blocks blocks = blocks_of(sheet);
    blocks_write_dot(out, &blocks);
    blocks_free(&blocks);
}

bool schematic_write_svg(FILE *out, const Sheet *sheet, const char *title, Problem *problem) {
    Blocks blocks = blocks_of(sheet);
    const bool placed = blocks_place(&blocks, problem);
    for (size_t i = 0; placed && i < blocks.count; i++) {
        block_wire(&blocks.items[i], sheet->centre);
    }
    if (placed) {
        write_page(out, &blocks, sheet->centre, title);
    }
    blocks_free(&blocks);
    return placed;
}
