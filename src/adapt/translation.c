/* What every way needs: adding statements to a translation, and finding what is at an address. */
#include "src/adapt/ways.h"

#include <stdlib.h>
#include <string.h>

/* A steady level is seen at once, and a short look keeps the fault simulation cheap. */
#define GLANCE US(1)
enum { USUAL_BANK_SIZE = 2048 };

bool board_is_card(const Circuit *circuit) {
    for (uint32_t part = 0; part < circuit->part_count; part++) {
        if (circuit->parts[part].type->kind == PART_CPU) {
            return false;
        }
    }
    return true;
}

Item *translation_add(Translation *translation, const Statement *statement, Role role) {
    Item *item = APPEND(translation->draft.items, translation->draft.count);
    *item = (Item){.statement = *statement,
                   .step = translation->at->step,
                   .role = role,
                   .way = translation->way,
                   .written = translation->at,
                   .address = NONE,
                   .worth = WORTH_FULL,
                   .sound = true};
    item->by_hand =
        bench_doer(translation->job->session->unit, &statement->request, &translation->setup) != DOER_INSTRUMENT;
    item->statement.when = (Condition){0};
    item->statement.otherwise = NULL;
    return item;
}

Item *translation_add_request(Translation *translation, const Request *request, Role role, const char *text) {
    const Statement *at = translation->at->statement;
    return translation_add(translation,
                           &(Statement){.request = *request,
                                        .limit.text = "",
                                        .label = "",
                                        .note = "",
                                        .text = text,
                                        .file = at->file,
                                        .line = at->line,
                                        .column = at->column},
                           role);
}

Item *translation_add_check(Translation *translation, const Statement *of, const Request *request, Limit limit,
                            const char *needs) {
    const Job *job = translation->job;
    Item *item = translation_add(translation, of, ROLE_CHECK);
    Statement *check = &item->statement;
    limit.origin = of->limit.origin;
    limit.origin_declared = of->limit.origin_declared;
    limit.however_wired = of->limit.however_wired;
    check->kind = STATEMENT_REQUEST;
    check->request = *request;
    check->request.action = ACTION_MEASURE;
    check->request.limit_text = limit.text;
    check->limit = limit;
    item->by_hand = bench_doer(job->session->unit, &check->request, &translation->setup) != DOER_INSTRUMENT;
    const bool as_of = request->point_count == 1 && of->request.point_count > 0 &&
                       of->request.quantity != QUANTITY_BITS && request->points[0] == of->request.points[0];
    check->label = as_of                  ? of->label
                   : request->point_count ? circuit_point_label(job->circuit, request->points[0])
                                          : job_printf(job, "$%04X", request->address);
    const bool says_itself = limit.kind == LIMIT_DRIVEN || request->quantity == QUANTITY_PULSING;
    check->text = job_printf(job, "expect %s %s%s%s", check->label, says_itself ? "" : quantity_name(request->quantity),
                             says_itself ? "" : " ", limit.text);
    check->partial = needs ? (Partial){of->text, needs} : of->partial;
    return item;
}

Item *translation_add_level(Translation *translation, const Statement *of, Point point, bool high, const char *needs) {
    Request request = {.quantity = QUANTITY_LEVEL, .points = {point}, .point_count = 1, .window = GLANCE};
    if (high && !survey_is_firm(translation->job, &translation->setup, point)) {
        request.quantity = QUANTITY_BITS;
        return translation_add_check(translation, of, &request, limit_exactly(1, "1"), needs);
    }
    return translation_add_check(translation, of, &request, limit_level(high ? SEEN_HIGH : SEEN_LOW), needs);
}

const Region *translation_region(const Translation *translation, uint32_t address) {
    static const RegionKind kinds[] = {REGION_IO, REGION_RAM, REGION_ROM};
    const Region *region = NULL;
    for (size_t i = 0; i < COUNT(kinds) && !region; i++) {
        region = board_region_at(translation->job->session->board, &translation->setup, kinds[i], address);
    }
    return region;
}

bool translation_place(Translation *translation, uint32_t address, BitPlace bits[8]) {
    if (!translation->placer) {
        translation->placer = placer_new(translation->job->circuit, &translation->setup);
    }
    return placer_find(translation->placer, address, bits) && bits[0].part != NONE;
}

uint32_t translation_bank_size(Translation *translation, uint32_t address) {
    BitPlace bits[8];
    return translation_place(translation, address, bits)
               ? translation->job->circuit->parts[bits[0].part].type->memory.words
               : USUAL_BANK_SIZE;
}

bool decoded_range(const Statement *check, size_t index, uint32_t *first, uint32_t *last) {
    const char *at = strchr(check->limit.text, '$');
    for (size_t i = 0; at && i < 2 * index; i++) {
        at = strchr(at + 1, '$');
    }
    char *end = NULL;
    *first = at ? (uint32_t)strtoul(at + 1, &end, 16) : 0;
    *last = at ? (uint32_t)strtoul(end + strlen("..$"), NULL, 16) : 0;
    return at != NULL;
}

const uint8_t *first_programmed_byte(const Request *crc, uint32_t *address) {
    const struct ImageBlock *block = crc->image ? crc->image->blocks : NULL;
    for (uint32_t i = 0; block && i < block->length; i++) {
        if (block->bytes[i] != UINT8_MAX) {
            *address = block->address + i;
            return &block->bytes[i];
        }
    }
    return NULL;
}
