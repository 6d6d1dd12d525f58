#include "src/aids/nop_socket.h"
#include "src/aids/processors.h"
#include "src/cli/command.h"
#include "src/report/report.h"

#include <stdlib.h>

static const Flag flags_nop_socket[] = {{"--set", "OPTION=VALUE", "draw it for this position of a strap or a switch"},
                                        {0}};

static void explain(const Part *cpu, const char *drawing) {
    report_printf(stdout, "A NOP socket for %s (%s), seen from above\n\n%s\n", cpu->ref, cpu->marking, drawing);
    report_printf(stdout,
                  "To make it\n"
                  "  1. Take a spare %u-pin socket. Bend the legs of D0 to D7 outwards, so that\n"
                  "     they miss the socket below.\n"
                  "  2. Solder a 4.7 kohm resistor from each bent leg to the top of the supply\n"
                  "     leg shown. They spell $%02X, which is NOP. Do not use plain wires: the\n"
                  "     processor may write while it is reset.\n"
                  "To use it\n"
                  "  1. With the power off, take out %s. Put the NOP socket in its place, and\n"
                  "     the processor in that, with both notches as the processor's was.\n"
                  "  2. Take out any disk and unplug any printer, since every address is read.\n"
                  "  3. Switch on, and reset. The processor counts through all its addresses.\n"
                  "     R/W stays high, and every address line and select pulses. A0 runs at a\n"
                  "     quarter of the clock, and each line at half the rate of the one before:\n"
                  "     with a 1 MHz clock, A15 blinks 7.6 times a second.\n",
                  cpu->pin_count, processor_of(cpu)->nop, cpu->ref);
}

static ExitStatus run(const Arguments *arguments) {
    Session session;
    ExitStatus status = command_open(&session, arguments, NULL);
    if (status != STATUS_PASSED) {
        return status;
    }
    const Circuit *circuit = session.board->circuit;
    const uint32_t cpu = processor_find(circuit, &session.setup);
    char *drawing = cpu == NONE ? NULL : nop_socket_whole(circuit, cpu);
    if (drawing) {
        explain(&circuit->parts[cpu], drawing);
    } else {
        Problem problem;
        problem_set(&problem, "%s can have no NOP socket: %s", session.board->name,
                    cpu == NONE ? "it has no processor with these options" : "its processor's NOP is not known");
        status = status_with_problem(STATUS_USAGE, &problem);
    }
    free(drawing);
    session_close(&session);
    return status;
}

const Command command_nop_socket = {.name = "nop-socket",
                                    .usage = "BOARD",
                                    .summary = "draw a socket that makes the processor run on NOPs",
                                    .order = 68,
                                    .min_words = 1,
                                    .max_words = 1,
                                    .flags = {flags_nop_socket},
                                    .run = run};
