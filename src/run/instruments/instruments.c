#include "src/run/instruments/instruments.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

#include "probes/common/port.h"
#include "probes/ftdi/clips.h"
#include "probes/operator/operator.h"
#include "probes/pod/host/pod.h"
#include "probes/serial/serial.h"
#include "src/board/names.h"
#include "src/run/instruments/bench_file.h"
#include "src/run/instruments/captures.h"
#include "src/run/instruments/dialogues.h"
#include "src/text/text.h"
#include "src/text/units.h"

enum { BAUD_MIN = 45, BAUD_MAX = 1000000 };

static Probe *open_operator(const Board *board, const Setup *setup, const Person *person, const char *argument,
                            bool *failed, Problem *problem) {
    (void)setup;
    Kit kit = argument[0] ? 0 : KIT_WHOLE;
    if (argument[0] && strcasecmp(argument, "hands") != 0 && !kit_parse(argument, &kit, problem)) {
        *failed = false;
        problem_set(
            problem,
            "--probe operator:%.80s: %s. List what you own from meter, logic, scope, counter, eprom, generator and "
            "signature; or write operator:hands to be asked for no readings",
            argument, problem->text);
        return NULL;
    }
    /* A script that pipes its answers to a plain operator counts on one for each reading. */
    const bool queries = argument[0] || isatty(STDIN_FILENO);
    return operator_open(board, person, (NumberReaders){units_parse, units_parse_integer}, kit, argument[0] != '\0',
                         queries);
}

static bool read_serial_setting(char *setting, SerialSpec *spec, const char **monitor, Problem *problem) {
    char *value = strchr(setting, '=');
    if (value) {
        *value++ = '\0';
    }
    double baud = 0;
    if (value && strcasecmp(setting, "monitor") == 0) {
        *monitor = value;
    } else if (value && strcasecmp(setting, "frame") == 0) {
        return frame_parse(value, &spec->frame) || problem_set(problem, "\"%s\" is no frame such as 8N1 or 7E2", value);
    } else if (!value || strcasecmp(setting, "baud") != 0) {
        return problem_set(problem, "after the port come baud=N or baud=auto, frame=8N1 and monitor=NAME");
    } else if (strcasecmp(value, "auto") == 0) {
        spec->sweep = true;
    } else if (units_parse(value, "baud", &baud, NULL) && baud >= BAUD_MIN && baud <= BAUD_MAX) {
        spec->baud = (uint32_t)baud;
    } else {
        return problem_set(problem, "the baud rate is auto, or from %d to %d", BAUD_MIN, BAUD_MAX);
    }
    return true;
}

static Probe *open_serial(const Board *board, const Setup *setup, const Person *person, const char *argument,
                          bool *failed, Problem *problem) {
    char *words = mem_string(argument);
    char *rest = words;
    SerialSpec spec = {.port = strsep(&rest, ",")};
    const char *monitor = NULL;
    bool good = spec.port[0] || problem_set(problem, "the port comes first");
    while (good && rest) {
        good = read_serial_setting(strsep(&rest, ","), &spec, &monitor, problem);
    }
    *failed = (good || problem_prefix(problem, "--probe serial:%s: ", argument)) &&
              dialogues_find(board, monitor, &spec.dialogues, problem);
    Probe *probe = *failed ? serial_open(board, setup, person, &spec, problem) : NULL;
    dialogues_free(&spec.dialogues);
    free(words);
    return probe;
}

static Probe *open_pod(const Board *board, const Setup *setup, const Person *person, const char *argument, bool *failed,
                       Problem *problem) {
    *failed = pod_check_port(argument, problem);
    return *failed ? pod_open(argument, board, setup, person, problem) : NULL;
}

static const Driver drivers[] = {
    {"operator", "operator[:LIST]", false,
     "you; list what you own, such as meter,logic, or write hands for no readings",
     "level, pulsing, voltage, resistance, frequency, period, width, delay, count, signature; to the last digit typed",
     "whatever your instruments stand", "every point", open_operator},
    {"serial", "serial:PORT", true, "the board's own ACIA; add ,baud=N|auto ,frame=8N1 ,monitor=NAME",
     "the console; byte, crc, memory, write and load through a resident monitor; 45 baud to 1 Mbaud",
     "that of the adapter: RS-232, TTL or current loop, as the board is strapped", "the terminal's connector",
     open_serial},
    {"pod", "pod:PORT", true, "an Arduino Mega 2560 with our firmware; add ,clock=HZ ,supply=VOLTS if measured",
     "bus cycles, memory, decodes, drive, level, pulsing, voltage to 4.5 V, frequency to 6.4 MHz (0.5 %), "
     "width from 100 ns, serial, tape, signature",
     "0 to 5.5 V in; 5 V out", "the bus by its plug; a roving probe and 29 clips on logic nets", open_pod},
    {"ftdi", "ftdi[:SERIAL]", false, "an FT232H, FT2232H or FT232R as clip leads",
     "drive, level, bits; on the H chips pulsing, frequency 1 Hz to 7.5 MHz, width from 100 ns (to 33 ns), serial",
     "0 to 5.5 V in; 3.3 V out", "15 clips on logic nets; 8 on an FT232R", clips_open},
    {"sigrok", "sigrok:DRIVER", true, "a logic analyser, by way of sigrok-cli; add ,rate=HZ for other than 24 MHz",
     "level, bits, pulsing, frequency to a third of the rate, width, delay, count, serial, tape, signature; to a "
     "sample",
     "0 to 5.5 V in, if the analyser stands that", "its logic channels, as clips", captures_open_sigrok},
    {"capture", "capture:FILE", true, "a saved .sr, VCD, CSV or WAV; add ,CHANNEL=POINT to say where each was clipped",
     "level, bits, pulsing, voltage, frequency, period, width, delay, count, serial, tape, signature; to a sample",
     "none: it does not touch the board", "the points that its channels are named for", captures_open_file},
};

const Driver *instruments_driver(size_t index) {
    return index < COUNT(drivers) ? &drivers[index] : NULL;
}

/* What follows "NAME:", "" for a bare NAME, or NULL if the spec names something else. */
static const char *argument_of(const char *spec, const char *name) {
    const size_t length = strlen(name);
    if (strncasecmp(spec, name, length) != 0 || (spec[length] != ':' && spec[length] != '\0')) {
        return NULL;
    }
    return spec + length + (spec[length] == ':');
}

static void unknown_driver(const char *spec, Problem *problem) {
    char *name = mem_string(spec);
    name[strcspn(name, ":")] = '\0';
    problem_set(problem, "--probe %s: there is no driver \"%s\" (`boardwalk probes` lists them)", spec, name);
    Suggestion suggestion = suggest_start(name);
    for (size_t i = 0; i < COUNT(drivers); i++) {
        suggest_offer(&suggestion, drivers[i].name);
    }
    suggest_offer(&suggestion, "sim");
    suggest_offer(&suggestion, "bench");
    suggest_offer(&suggestion, "confirm");
    suggest_finish(&suggestion, problem);
    free(name);
}

static Probe *open_spec(const Board *board, const Setup *setup, const Person *person, const char *spec, bool *failed,
                        Problem *problem) {
    *failed = false;
    for (size_t i = 0; i < COUNT(drivers); i++) {
        const char *argument = argument_of(spec, drivers[i].name);
        if (argument && !argument[0] && drivers[i].needs_argument) {
            problem_set(problem, "--probe %s: write it as %s", spec, drivers[i].usage);
            return NULL;
        }
        if (argument) {
            *failed = true;
            Probe *probe = drivers[i].open(board, setup, person, argument, failed, problem);
            *failed = *failed && !probe;
            return probe;
        }
    }
    unknown_driver(spec, problem);
    return NULL;
}

static bool confirm(Bench *bench, const Board *board, const char *list, Problem *problem) {
    if (!list[0]) {
        return problem_set(problem, "--probe confirm: write it as confirm:all or confirm:PIN,PIN");
    }
    char *words = mem_string(list);
    char *rest = NULL;
    bool good = true;
    for (char *word = strtok_r(words, ", ", &rest); word && good; word = strtok_r(NULL, ", ", &rest)) {
        Point point = NONE;
        good = strcasecmp(word, "all") == 0 || name_point(board->circuit, word, &point, problem);
        if (good) {
            bench_confirm(bench, point, true);
        }
    }
    free(words);
    return good || problem_prefix(problem, "--probe confirm: ");
}

static size_t find_operator(const Bench *bench) {
    const Instrument *instrument;
    for (size_t i = 0; (instrument = bench_instrument(bench, i)); i++) {
        if (strcmp(instrument->name, "operator") == 0) {
            return i;
        }
    }
    return SIZE_MAX;
}

/* A port that the user names means the device that is there now. Only a reconnection follows the one that was. */
static void forget_port(const char *spec) {
    const char *colon = strchr(spec, ':');
    char *name = mem_string(colon ? colon + 1 : "");
    name[strcspn(name, ",")] = '\0';
    port_forget(name);
    free(name);
}

/* A second operator replaces the first, and no other instrument is opened twice. Gives its index, or SIZE_MAX. */
static size_t plug_in(Bench *bench, const char *spec, bool *failed, Problem *problem) {
    size_t count = 0;
    for (const Instrument *instrument; (instrument = bench_instrument(bench, count)); count++) {
        if (instrument->spec && strcmp(instrument->spec, spec) == 0) {
            return count;
        }
    }
    const size_t old_operator = argument_of(spec, "operator") ? find_operator(bench) : SIZE_MAX;
    forget_port(spec);
    if (!bench_connect(bench, spec, open_spec, failed, problem)) {
        return SIZE_MAX;
    }
    if (old_operator == SIZE_MAX) {
        return count;
    }
    bench_disconnect(bench, old_operator);
    return count - 1;
}

static bool hook_up_probe(Bench *bench, const BenchFile *bench_file, size_t probe, bool *failed, Problem *problem) {
    const size_t index = plug_in(bench, bench_file->probes[probe].spec, failed, problem);
    if (index == SIZE_MAX) {
        return problem_prefix(problem, "%s: ", bench_file->probes[probe].place);
    }
    for (size_t i = 0; i < bench_file->clip_count; i++) {
        const struct BenchFileClip *clip = &bench_file->clips[i];
        if (clip->probe == probe && !bench_expect_clip(bench, index, clip->lead, clip->point)) {
            return problem_set(problem, "%s: the %s has no lead %s", clip->place, bench_instrument(bench, index)->name,
                               clip->lead);
        }
    }
    return true;
}

static bool hook_up(Bench *bench, const Board *board, const char *file, bool *failed, Problem *problem) {
    char *path = file[0] ? mem_string(file) : bench_file_default_path(board);
    BenchFile bench_file;
    bool good = bench_file_read(board, path, &bench_file, problem);
    for (size_t i = 0; good && i < bench_file.probe_count; i++) {
        good = hook_up_probe(bench, &bench_file, i, failed, problem);
    }
    for (size_t i = 0; good && i < bench_file.confirmed_count; i++) {
        bench_confirm(bench, bench_file.confirmed[i], true);
    }
    bench_file_free(&bench_file);
    free(path);
    return good;
}

bool instruments_attach(Bench *bench, const Board *board, const Setup *setup, const Person *person, const char *spec,
                        bool *instrument_failed, Problem *problem) {
    (void)person;
    bench_assume(bench, setup);
    const char *pins = argument_of(spec, "confirm");
    const char *file = argument_of(spec, "bench");
    bool failed = false;
    bool good = pins   ? confirm(bench, board, pins, problem)
                : file ? hook_up(bench, board, file, &failed, problem)
                       : plug_in(bench, spec, &failed, problem) != SIZE_MAX;
    if (good && find_operator(bench) == SIZE_MAX) {
        good = plug_in(bench, "operator", &failed, problem) != SIZE_MAX;
    }
    if (instrument_failed) {
        *instrument_failed = failed;
    }
    return good;
}
