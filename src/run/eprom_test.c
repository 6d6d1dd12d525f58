#include "src/run/eprom_test.h"

#include "src/aids/eprom.h"
#include "src/run/stages.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static void write_result(FILE *out, const Circuit *circuit, const Eprom *eprom) {
    fputs("step \"Its tests pass\"\n"
          "say \"Take out any disk. The EPROM needs no RAM, and shows its result on three pins of the CPU.\"\n"
          "hint \"If all three are high a test has failed. Its number is on",
          out);
    for (size_t i = 0; i < eprom->number_pin_count; i++) {
        fprintf(out, " %s,", circuit_point_label(circuit, eprom->number_pins[i]));
    }
    fprintf(out,
            " lowest bit first: pulsing is 1. Any other mix means that it is not running.\"\n"
            "reset\nwait %.0fus\n",
            time_to_seconds(eprom->duration) * 1e6 + 1);
    for (const struct EpromPin *result = eprom->result; result < eprom->result + EPROM_RESULT_PINS; result++) {
        fprintf(out, "expect %s %s from arithmetic%s\n", circuit_point_label(circuit, result->pin),
                result->passed == SEEN_PULSING ? "pulsing"
                : result->passed == SEEN_HIGH  ? "level 1"
                                               : "level 0",
                eprom->order_inferred ? "" : " however wired");
    }
}

static void write_selects(FILE *out, const Circuit *circuit, const Eprom *eprom) {
    if (eprom->select_count > 0) {
        fputs("step \"It works each select in turn\"\n"
              "hint \"Go back from the pin to its decoder, and probe that chip's inputs.\"\n",
              out);
    }
    for (size_t i = 0; i < eprom->select_count; i++) {
        fprintf(out, "expect %s pulsing within 5ms\n", circuit_point_label(circuit, eprom->selects[i]));
    }
}

static void name_tests(Sequence *sequence, const Eprom *eprom) {
    char *hint = mem_string(sequence->steps->hint);
    for (size_t i = 0; i < eprom->test_count; i++) {
        char *longer = mem_printf("%s %u: %s.", hint, eprom->tests[i].number, eprom->tests[i].words);
        free(hint);
        hint = longer;
    }
    sequence->steps->hint = pool_keep(&sequence->pool, hint);
}

static void give_image(Sequence *sequence, const Eprom *eprom) {
    Image *image = pool_keep(&sequence->pool, mem_copy(&eprom->image, sizeof *image));
    image->blocks = pool_keep(&sequence->pool, mem_copy(image->blocks, image->count * sizeof *image->blocks));
    for (struct ImageBlock *block = image->blocks; block < image->blocks + image->count; block++) {
        block->bytes = pool_keep(&sequence->pool, mem_copy(block->bytes, block->length));
    }
    sequence->image = image;
    *APPEND(sequence->opening, sequence->opening_count) = (Statement){.kind = STATEMENT_AID,
                                                                      .a = AID_EPROM,
                                                                      .b = eprom->rom,
                                                                      .limit.text = "",
                                                                      .label = "",
                                                                      .note = "",
                                                                      .text = "fit the diagnostic EPROM",
                                                                      .file = sequence->path};
}

Sequence *eprom_test_make(const Session *session, Problem *problem) {
    const Circuit *circuit = session->board->circuit;
    const Stages stages = stages_of(circuit);
    Setup finished = session->setup;
    if (stages.count > 0) {
        finished.options[stages.option] = stages.values[stages.count - 1];
    }
    Eprom eprom;
    if (!eprom_make(session->board, &finished, &eprom, problem)) {
        return NULL;
    }
    char *text = NULL;
    size_t size = 0;
    FILE *out = open_memstream(&text, &size);
    fputs("sequence \"The diagnostic EPROM\" ours\norigin arithmetic\n", out);
    if (stages.count > 0) {
        fprintf(out, "needs " STAGE_OPTION "=%s\n", stages.names[stages.count - 1]);
    }
    write_result(out, circuit, &eprom);
    write_selects(out, circuit, &eprom);
    fclose(out);
    Sequence *made = sequence_parse(session->board, EPROM_TEST_NAME, text, problem);
    if (made) {
        name_tests(made, &eprom);
        give_image(made, &eprom);
    }
    free(text);
    eprom_free(&eprom);
    return made;
}
