#include "emu/board/hidden.h"

bool hidden_at(const Board *board, const Setup *setup, uint32_t address) {
    return board_region_at(board, setup, REGION_IO, address) != NULL;
}

uint32_t hidden_stretch_end(const Board *board, const Setup *setup, uint32_t first, uint32_t last) {
    const Region *region = board_region_at(board, setup, REGION_IO, first);
    uint32_t end = first;
    while (end < last && board_region_at(board, setup, REGION_IO, end + 1) == region) {
        end++;
    }
    return end;
}

Image hidden_strip(const Board *board, const Setup *setup, const Image *image) {
    Image rest = {0};
    for (size_t i = 0; i < image->count; i++) {
        const struct ImageBlock *block = &image->blocks[i];
        for (uint32_t offset = 0; offset < block->length; offset++) {
            if (!hidden_at(board, setup, block->address + offset)) {
                image_add(&rest, block->address + offset, block->bytes + offset, 1);
            }
        }
    }
    return rest;
}

bool hidden_plan_image(const Board *board, const Setup *setup, const Image *image, Placer *placer, Pokes *pokes,
                       Problem *problem) {
    Image rest = hidden_strip(board, setup, image);
    const bool planned = image_plan(rest.count ? &rest : image, placer, pokes, problem);
    image_free(&rest);
    return planned;
}

size_t hidden_in_image(const Board *board, const Setup *setup, const Image *image, Problem *words) {
    Problem places = {0};
    size_t count = 0;
    for (size_t i = 0; i < image->count; i++) {
        const struct ImageBlock *block = &image->blocks[i];
        const uint32_t last = block->address + (uint32_t)block->length - 1;
        for (uint32_t first = block->address, end; first - block->address < block->length; first = end + 1) {
            const Region *region = board_region_at(board, setup, REGION_IO, first);
            end = hidden_stretch_end(board, setup, first, last);
            if (!region) {
                continue;
            }
            problem_set(&places, "%s%s$%04X", places.text, count ? ", " : "", first);
            if (end > first) {
                problem_set(&places, "%s..$%04X", places.text, end);
            }
            if (region->name[0]) {
                problem_set(&places, "%s (%s)", places.text, region->name);
            }
            count += end - first + 1;
        }
    }
    if (count) {
        problem_set(words, "skipped %zu byte%s that I/O hides: %s", count, count == 1 ? "" : "s", places.text);
    }
    return count;
}

size_t hidden_in_range(const Board *board, const Setup *setup, uint32_t first, uint32_t last, Problem *words) {
    struct ImageBlock block = {.address = first, .length = (size_t)last - first + 1};
    return hidden_in_image(board, setup, &(Image){&block, 1}, words);
}
