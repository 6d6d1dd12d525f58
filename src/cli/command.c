/* Finds the command, reads its arguments, and gives help. */
#include "src/cli/command.h"

#include "emu/board/hidden.h"
#include "src/report/report.h"
#include "src/text/text.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <time.h>

/* Written by the build, from the files src/cli/cmd_*.c. */
extern const Command *const all_commands[];

const Flag flags_unit[] = {
    {"--set", "OPTION=VALUE", "move a strap or a switch; `list BOARD` shows them"},
    {"--fault", "FAULT", "test a simulated unit with this fault, such as stuck0:U1.3"},
    {"--probe", "SPEC", "test a unit through this instrument, or `sim` for a healthy simulated one"},
    {"--load", "[ADDRESS=]FILE", "put a raw, Intel HEX, S-record or MOS file where the CPU reads it"},
    {"--thorough", NULL, "with `--probe operator:LIST`, ask every question and not only those that catch most"},
    {0}};
const Flag flags_json[] = {{"--json", NULL, "write JSON to standard output"}, {0}};

const Command *command_at(size_t index) {
    for (const Command *const *command = all_commands; *command; command++) {
        size_t before = 0;
        for (const Command *const *other = all_commands; *other; other++) {
            before += (*other)->order < (*command)->order || ((*other)->order == (*command)->order && other < command);
        }
        if (before == index) {
            return *command;
        }
    }
    return NULL;
}

const Flag *command_flag(const Command *command, size_t index) {
    for (size_t list = 0; list <= COUNT(command->flags); list++) {
        const Flag *flag = list ? command->flags[list - 1] : command->takes_unit ? flags_unit : NULL;
        for (; flag && flag->name; flag++) {
            if (index-- == 0) {
                return flag;
            }
        }
    }
    return NULL;
}

const char *arguments_value(const Arguments *arguments, const char *name) {
    for (size_t i = arguments->flag_count; i-- > 0;) {
        if (strcmp(arguments->flags[i].flag->name, name) == 0) {
            return arguments->flags[i].value;
        }
    }
    return NULL;
}

ExitStatus command_open(Session *session, const Arguments *arguments, const RunnerConfig *callbacks) {
    Problem problem;
    bool instrument_failed = false;
    const RunnerConfig plain = {.person = command_person()};
    if (session_open(session, &arguments->spec, callbacks ? callbacks : &plain, &instrument_failed, &problem)) {
        if (session->overlay.warning.text[0]) {
            report_printf(stderr, "%s\n", session->overlay.warning.text);
        }
        if (hidden_in_image(session->board, &session->setup, &session->image, &problem)) {
            report_printf(stderr, "--load: %s\n", problem.text);
        }
        return STATUS_PASSED;
    }
    return status_with_problem(instrument_failed ? STATUS_INCOMPLETE : STATUS_USAGE, &problem);
}

void command_remind(const Session *session) {
    char *left = session->unit ? bench_left_changed(session->unit) : NULL;
    if (left) {
        report_printf(stderr, "To put the board back as it was: %s\n", left);
        free(left);
    }
}

static void print_row(const char *name, const char *detail, const char *help) {
    enum { HELP_COLUMN = 30 };
    const int used = printf("  %s %s", name, detail ? detail : "");
    printf("%s%*s%s\n", used < HELP_COLUMN ? "" : "\n", used < HELP_COLUMN ? HELP_COLUMN - used : HELP_COLUMN, "",
           help);
}

static ExitStatus print_help(const Command *command) {
    if (command) {
        printf("Usage: boardwalk %s %s\n  %s\n%s", command->name, command->usage, command->summary,
               command_flag(command, 0) ? "\nOptions:\n" : "");
        for (size_t i = 0; command_flag(command, i); i++) {
            const Flag *flag = command_flag(command, i);
            print_row(flag->name, flag->value, flag->help);
        }
        return STATUS_PASSED;
    }
    puts("Usage: boardwalk [COMMAND] [OPTION...]\n"
         "Tests a vintage 8-bit board against its manual and a pin-level model.\n"
         "With no command it opens the full-screen program.\n\nCommands:");
    for (size_t i = 0; (command = command_at(i)); i++) {
        print_row(command->name, command->usage, command->summary);
    }
    puts("\nOptions of the commands that run a board:");
    for (const Flag *flag = flags_unit; flag->name; flag++) {
        print_row(flag->name, flag->value, flag->help);
    }
    print_row(flags_json->name, NULL, flags_json->help);
    puts("\n`boardwalk COMMAND --help` gives all of a command's options; --version gives the version.\n"
         "Exit status: 0 all passed, 1 a check failed, 2 bad usage or a bad file, 3 incomplete.");
    return STATUS_PASSED;
}

static const Command *find_command(const char *name, Problem *problem) {
    Suggestion suggestion = suggest_start(name);
    for (const Command *const *command = all_commands; *command; command++) {
        if (strcasecmp((*command)->name, name) == 0) {
            return *command;
        }
        suggest_offer(&suggestion, (*command)->name);
    }
    problem_set(problem, "boardwalk: there is no command \"%s\" (--help lists them)", name);
    suggest_finish(&suggestion, problem);
    return NULL;
}

static const Flag *find_flag(const Command *command, const char *word, Problem *problem) {
    char name[64];
    snprintf(name, sizeof name, "%.*s", (int)strcspn(word, "="), word);
    Suggestion suggestion = suggest_start(name);
    const Flag *flag = NULL;
    for (size_t i = 0; (flag = command_flag(command, i)); i++) {
        if (strcmp(flag->name, name) == 0) {
            return flag;
        }
        suggest_offer(&suggestion, flag->name);
    }
    problem_set(problem, "there is no option %s", name);
    suggest_finish(&suggestion, problem);
    return NULL;
}

static void keep_flag(Arguments *arguments, const Flag *flag, const char *value) {
    SessionSpec *spec = &arguments->spec;
    Strings *const lists[] = {&spec->sets, &spec->faults, &spec->probes, &spec->loads};
    for (size_t i = 0; i < COUNT(lists); i++) {
        if (strcmp(flag->name, flags_unit[i].name) == 0) {
            *APPEND(lists[i]->items, lists[i]->count) = value;
        }
    }
    spec->thorough |= strcmp(flag->name, "--thorough") == 0;
    *APPEND(arguments->flags, arguments->flag_count) = (struct GivenFlag){flag, value};
}

static bool read_arguments(const Command *command, char **words, Arguments *arguments, Problem *problem) {
    bool flags_ended = false;
    for (; *words; words++) {
        const char *word = *words;
        if (flags_ended || word[0] != '-' || !word[1]) {
            *APPEND(arguments->words.items, arguments->words.count) = word;
            continue;
        }
        if (strcmp(word, "--") == 0) {
            flags_ended = true;
            continue;
        }
        const Flag *flag = find_flag(command, word, problem);
        const char *equals = strchr(word, '=');
        if (!flag) {
            return false;
        }
        if (flag->value ? !equals && !words[1] : equals != NULL) {
            return problem_set(problem, "%s takes %s", flag->name, flag->value ? flag->value : "no value");
        }
        keep_flag(arguments, flag, !flag->value ? "" : equals ? equals + 1 : *++words);
    }
    if (arguments->words.count < command->min_words) {
        return problem_set(problem, "an argument is missing");
    }
    if (arguments->words.count > command->max_words) {
        return problem_set(problem, "\"%s\" is one argument too many", arguments->words.items[command->max_words]);
    }
    arguments->spec.board = arguments->words.count ? arguments->words.items[0] : NULL;
    return true;
}

static bool has_word(char **words, const char *a, const char *b) {
    for (; *words && strcmp(*words, "--") != 0; words++) {
        if (strcmp(*words, a) == 0 || strcmp(*words, b) == 0) {
            return true;
        }
    }
    return false;
}

static ExitStatus run_command(const Command *command, char **words) {
    Arguments arguments = {0};
    Problem problem;
    ExitStatus status = STATUS_USAGE;
    if (read_arguments(command, words, &arguments, &problem)) {
        status = command->run(&arguments);
    } else {
        report_printf(stderr, "boardwalk %s: %s\nUsage: boardwalk %s %s\n", command->name, problem.text, command->name,
                      command->usage);
    }
    void *const lists[] = {arguments.words.items,       arguments.flags,
                           arguments.spec.sets.items,   arguments.spec.faults.items,
                           arguments.spec.probes.items, arguments.spec.loads.items};
    for (size_t i = 0; i < COUNT(lists); i++) {
        free(lists[i]);
    }
    return status;
}

static ExitStatus dispatch(char **words) {
    Problem problem;
    const bool wants_help = words[0] && strcasecmp(words[0], "help") == 0;
    words += wants_help;
    const bool named = words[0] && words[0][0] != '-';
    const Command *command = find_command(named ? words[0] : "tui", &problem);
    if (has_word(words, "--version", "-V")) {
        puts("boardwalk " BOARDWALK_VERSION);
        return STATUS_PASSED;
    }
    if ((wants_help || has_word(words, "--help", "-h")) && (command || !named)) {
        return print_help(named ? command : NULL);
    }
    return command ? run_command(command, words + named) : status_with_problem(STATUS_USAGE, &problem);
}

int command_main(int argc, char **argv) {
    const ExitStatus status = dispatch(argv + (argc > 0));
    if (fflush(stdout) != 0 || ferror(stdout)) {
        if (errno != EPIPE) {
            fprintf(stderr, "boardwalk: standard output could not be written: %s\n", strerror(errno));
        }
        return status == STATUS_PASSED ? STATUS_INCOMPLETE : (int)status;
    }
    return (int)status;
}

double command_seconds(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + (double)now.tv_nsec * 1e-9;
}
