/* The rig's command line, and the loop that serves COMMAND. */
#include <ctype.h>
#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <poll.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include "probes/prompt/log.h"
#include "src/board/fault_names.h"
#include "src/board/library.h"
#include "tests/rigs/operator/operator.h"
#include "tests/rigs/twin/twin.h"

#define USAGE                                                                                                          \
    "usage: tests/rig BOARD [--fault FAULT] [--set OPTION=VALUE] [--mishap WHO:WHAT[@TEXT]] [--report FILE]\n"         \
    "                 [--twin SEED] [--seed N] [--slips N] [--owns LIST] [--no-hands] [--answers FILE] -- COMMAND..."
#define FLOAT_PATIENCE SECONDS(5)

enum { IDLE_POLL_MS = 2, MISHAPS_MAX = 16, CHUNK_BYTES = 4096, WORDS_PATIENCE_MS = 500 };

typedef struct {
    char *who, *what;
    const char *when; /* Text in the prompt after which it happens; NULL for the start. */
    bool done;
} Mishap;

typedef struct {
    Rig *rig;
    const char *report;
    const char *answers_file; /* The command keeps our terminal, and someone else types what is written here. */
    bool no_hands;
    Mishap mishaps[MISHAPS_MAX];
    size_t mishap_count;

    pid_t child;
    int answers;           /* Its standard input, or -1. */
    int errors;            /* Its standard error, or -1. */
    int prompts;           /* The pipe that it logs its prompts to, or -1. */
    int input;             /* Ours, while it may still have something for it; or -1. */
    bool input_started;    /* Ours is its input, so no prompt can be answered. */
    bool line_open;        /* What last came on its standard error did not end a line. */
    bool errors_elsewhere; /* Nothing came there for the last question. */
    char *line;            /* What has come of the next prompt. */
    size_t line_length;
    size_t prompt_count;
} Run;

static void add_mishap(Run *run, char *text) {
    char *colon = strchr(text, ':');
    if (!colon || run->mishap_count == MISHAPS_MAX) {
        rig_die("--mishap %s: write it as WHO:WHAT[@TEXT], up to %d times", text, MISHAPS_MAX);
    }
    char *at = strchr(colon, '@');
    *colon = '\0';
    if (at) {
        *at = '\0';
    }
    run->mishaps[run->mishap_count++] = (Mishap){text, colon + 1, at ? at + 1 : NULL, false};
}

static uint64_t read_number(const char *option, const char *text) {
    char *end = NULL;
    errno = 0;
    const uint64_t seed = strtoull(text, &end, 10);
    if (!isdigit((unsigned char)*text) || *end || errno) {
        rig_die("%s %s: write a whole number from 0 to %" PRIu64, option, text, UINT64_MAX);
    }
    return seed;
}

/* The board comes first, since the other options name its parts. `twin` gets what was drawn, if it is a twin. */
static Board *read_board(char **words, uint64_t *seed, json_t **twin) {
    const char *twin_seed = NULL;
    for (char **word = words + 1; word[0] && word[1] && strcmp(word[0], "--") != 0; word++) {
        twin_seed = strcmp(word[0], "--twin") == 0 ? word[1] : twin_seed;
    }
    Problem problem;
    Board *board = NULL;
    if (twin_seed) {
        json_t *drawn = json_array();
        *seed = read_number("--twin", twin_seed);
        *twin = json_pack("{ss so}", "seed", twin_seed, "drawn", drawn);
        board = twin_read_listing(words[0], *seed, drawn, &problem);
    } else {
        board = library_board(words[0], &problem);
    }
    if (!board) {
        rig_die("%s", problem.text);
    }
    return board;
}

/* The instruments that the command says the operator has; or NULL. */
static const char *listed_in(char **command) {
    static Problem list;
    for (; *command; command++) {
        const char *at = strstr(*command, "operator:");
        at = at ? at + strlen("operator:") : "";
        problem_set(&list, "%.*s", (int)strspn(at, "abcdefghijklmnopqrstuvwxyz,"), at);
        if (list.text[0] && strcmp(list.text, "hands") != 0) {
            return list.text;
        }
    }
    return NULL;
}

/* Gives COMMAND. Settings are read before faults, whose addresses depend on them. */
static char **read_arguments(Run *run, char **words) {
    Problem problem;
    if (!words[0] || words[0][0] == '-') {
        rig_die(USAGE);
    }
    uint64_t seed = 0;
    uint64_t slips_one_in = 0;
    const char *owns = NULL;
    json_t *twin = NULL;
    const char *board_name = words[0];
    Board *board = read_board(words++, &seed, &twin);
    Setup setup;
    setup_init(&setup, board->circuit);
    const char *fault_names[SIM_FAULTS_MAX];
    size_t fault_count = 0;
    for (; words[0] && words[1] && strcmp(words[0], "--") != 0; words++) {
        if (strcmp(words[0], "--no-hands") == 0) {
            run->no_hands = true;
        } else if (strcmp(words[0], "--set") == 0) {
            if (!name_setting(board->circuit, *++words, &setup, &problem)) {
                rig_die("--set %s: %s", *words, problem.text);
            }
        } else if (strcmp(words[0], "--fault") == 0 && fault_count < SIM_FAULTS_MAX) {
            fault_names[fault_count++] = *++words;
        } else if (strcmp(words[0], "--seed") == 0) {
            seed = read_number("--seed", *++words);
        } else if (strcmp(words[0], "--slips") == 0) {
            slips_one_in = read_number("--slips", *++words);
        } else if (strcmp(words[0], "--owns") == 0) {
            owns = *++words;
        } else if (strcmp(words[0], "--twin") == 0) {
            words++;
        } else if (strcmp(words[0], "--mishap") == 0) {
            add_mishap(run, *++words);
        } else if (strcmp(words[0], "--answers") == 0) {
            run->answers_file = *++words;
        } else if (strcmp(words[0], "--report") == 0) {
            run->report = *++words;
        } else {
            rig_die("%s is not expected here\n" USAGE, words[0]);
        }
    }
    if (!words[0] || !words[1]) {
        rig_die("there is no COMMAND\n" USAGE);
    }
    Fault faults[SIM_FAULTS_MAX];
    for (size_t i = 0; i < fault_count; i++) {
        if (!name_fault(board, &setup, fault_names[i], &faults[i], &problem)) {
            rig_die("--fault %s: %s", fault_names[i], problem.text);
        }
    }
    run->rig = rig_new(board, &setup, faults, fault_count);
    run->rig->seed = seed;
    run->rig->slips_one_in = slips_one_in;
    run->rig->owns = owns ? owns : listed_in(words + 1);
    run->rig->board_name = board_name;
    if (twin) {
        json_object_set_new(run->rig->facts, "twin", twin);
    }
    return words + 1;
}

static void extend_variable(const char *name, const char *addition) {
    const char *old = getenv(name);
    char *value = old && old[0] ? mem_printf("%s:%s", old, addition) : mem_string(addition);
    setenv(name, value, 1);
    free(value);
}

static void open_stand_ins(Rig *rig) {
    for (const StandInType *const *type = standin_types; *type && rig->stand_in_count < RIG_STAND_INS_MAX; type++) {
        char value[256] = "";
        void *self = (*type)->open(rig, value, sizeof value);
        rig->stand_ins[rig->stand_in_count++] = (struct StandIn){*type, self};
        setenv((*type)->variable, value, 1);
    }
    char *root = library_root();
    for (const char *const *preload = rig_preloads; *preload; preload++) {
        char *path = mem_printf("%s/%s", root, *preload);
        extend_variable("LD_PRELOAD", path);
        free(path);
    }
    free(root);
    extend_variable("ASAN_OPTIONS", "verify_asan_link_order=0");
}

static void signal_program(Run *run, const char *name) {
    static const struct {
        const char *name;
        int number;
    } SIGNALS[] = {{"INT", SIGINT},   {"TERM", SIGTERM}, {"HUP", SIGHUP},  {"KILL", SIGKILL},
                   {"STOP", SIGSTOP}, {"SEGV", SIGSEGV}, {"ABRT", SIGABRT}};
    for (size_t i = 0; i < COUNT(SIGNALS) && run->child > 0; i++) {
        if (strcmp(name, SIGNALS[i].name) == 0) {
            run->rig->program_stopped = SIGNALS[i].number == SIGSTOP;
            kill(run->child, SIGNALS[i].number);
            return;
        }
    }
    rig_die("--mishap program:%s: write INT, TERM, HUP, KILL, STOP, SEGV or ABRT, and @TEXT", name);
}

/* `prompt` is NULL at the start. */
static void cause_mishaps(Run *run, const char *prompt) {
    for (Mishap *mishap = run->mishaps; mishap < run->mishaps + run->mishap_count; mishap++) {
        if (mishap->done || (mishap->when && !(prompt && strstr(prompt, mishap->when)))) {
            continue;
        }
        mishap->done = true;
        json_object_set_new(run->rig->facts, "driving_at_mishap", json_integer((json_int_t)rig_driving(run->rig)));
        const struct StandIn *stand_in = rig_stand_in(run->rig, mishap->who);
        if (strcmp(mishap->who, "program") == 0) {
            signal_program(run, mishap->what);
        } else if (!stand_in || !stand_in->type->mishap || !stand_in->type->mishap(stand_in->self, mishap->what)) {
            rig_die("--mishap %s:%s: the rig knows no such mishap; docs/rig.md lists them", mishap->who, mishap->what);
        }
    }
}

/* Our own writing end stays open, so that the pipe outlasts each of the command's programs. */
static int open_prompts(void) {
    int ends[2];
    if (pipe(ends) != 0) {
        rig_die("cannot make a pipe for the prompts: %s", strerror(errno));
    }
    fcntl(ends[0], F_SETFD, FD_CLOEXEC);
    fcntl(ends[1], F_SETFD, FD_CLOEXEC);
    char path[64];
    snprintf(path, sizeof path, "/proc/%ld/fd/%d", (long)getpid(), ends[1]);
    setenv(PROMPT_LOG_VARIABLE, path, 1);
    return ends[0];
}

static void start_program(Run *run, char **command) {
    const bool piped = !run->no_hands && !run->answers_file;
    run->prompts = run->no_hands ? -1 : open_prompts();
    int input[2] = {STDIN_FILENO, -1};
    int errors[2] = {-1, STDERR_FILENO};
    if ((piped && (pipe(input) != 0 || pipe(errors) != 0)) || (run->child = fork()) < 0) {
        rig_die("cannot start %s: %s", command[0], strerror(errno));
    }
    if (run->child == 0) {
        prctl(PR_SET_PDEATHSIG, SIGKILL);
        dup2(input[0], STDIN_FILENO);
        dup2(errors[1], STDERR_FILENO);
    }
    const int theirs[] = {input[0], errors[1], input[1], errors[0]};
    for (size_t i = 0; i < (run->child == 0 ? 4U : 2U) && piped; i++) {
        close(theirs[i]);
    }
    if (run->child == 0) {
        execvp(command[0], command);
        fprintf(stderr, "rig: cannot run %s: %s\n", command[0], strerror(errno));
        _exit(RIG_FAILED);
    }
    run->answers =
        run->answers_file ? open(run->answers_file, O_WRONLY | O_CREAT | O_APPEND, S_IRUSR | S_IWUSR) : input[1];
    run->errors = errors[0];
    run->input = !piped || isatty(STDIN_FILENO) ? -1 : STDIN_FILENO;
    if (piped) {
        fcntl(run->answers, F_SETFL, O_NONBLOCK);
    }
    /* Ctrl-C reaches the program too, which then needs the stand-ins in order to end tidily. */
    signal(SIGINT, SIG_IGN);
    signal(SIGPIPE, SIG_IGN);
}

/* False if nothing came in time. */
static bool pass_errors(Run *run, int wait_ms) {
    if (run->errors < 0 || poll(&(struct pollfd){.fd = run->errors, .events = POLLIN}, 1, wait_ms) <= 0) {
        return false;
    }
    char bytes[CHUNK_BYTES];
    const ssize_t got = read(run->errors, bytes, sizeof bytes);
    if (got <= 0) {
        close(run->errors);
        run->errors = -1;
        return false;
    }
    fwrite(bytes, 1, (size_t)got, stderr);
    run->line_open = bytes[got - 1] != '\n';
    run->errors_elsewhere = false;
    return true;
}

/* Only for the transcript, where an answer should follow its question: the data comes first, and the words then leave
 * their last line open. */
static void let_words_pass(Run *run) {
    while (pass_errors(run, run->line_open || run->errors_elsewhere ? 0 : WORDS_PATIENCE_MS)) {
    }
    run->errors_elsewhere = !run->line_open;
    run->line_open = false;
}

static QuestionKind question_kind(const char *answer) {
    static const char *const ANSWERS[] = {
        [QUESTION_DONE] = "done", [QUESTION_YES_NO] = "yes_no", [QUESTION_READING] = "reading"};
    for (size_t kind = 0; kind < COUNT(ANSWERS); kind++) {
        if (strcmp(answer, ANSWERS[kind]) == 0) {
            return (QuestionKind)kind;
        }
    }
    rig_die("a prompt awaits the answer \"%s\", which the operator does not know", answer);
}

static void take_prompt(Run *run) {
    json_error_t error;
    json_t *prompt = json_loadb(run->line, run->line_length, 0, &error);
    json_t *items = NULL;
    const char *awaited = NULL;
    const char *words = "";
    if (!prompt ||
        json_unpack_ex(prompt, &error, 0, "{ss so s?s}", "answer", &awaited, "items", &items, "text", &words) != 0) {
        rig_die("a line in " PROMPT_LOG_VARIABLE " is no prompt: %s", error.text);
    }
    if (strcmp(awaited, "none") == 0) {
        rig_operator_remember(run->rig->person, items);
    } else if (!run->input_started) {
        char answer[ANSWER_MAX];
        let_words_pass(run);
        rig_operator_obey(run->rig->person, items, question_kind(awaited), answer);
        run->prompt_count++;
        if (!run->answers_file) {
            fprintf(stderr, "%s\n", answer);
        }
        cause_mishaps(run, words);
        dprintf(run->answers, "%s\n", answer);
    }
    json_decref(prompt);
}

static void read_prompts(Run *run) {
    char bytes[CHUNK_BYTES];
    const ssize_t got = read(run->prompts, bytes, sizeof bytes);
    for (ssize_t i = 0; i < got; i++) {
        *APPEND(run->line, run->line_length) = bytes[i];
        if (bytes[i] == '\n') {
            take_prompt(run);
            free(run->line);
            run->line = NULL;
            run->line_length = 0;
        }
    }
}

/* A pipe that polls as writable takes this much whole. */
static void pass_input(Run *run) {
    char bytes[512];
    if (poll(&(struct pollfd){.fd = run->answers, .events = POLLOUT}, 1, 0) <= 0) {
        return;
    }
    const ssize_t got = read(run->input, bytes, sizeof bytes);
    run->input_started |= got > 0;
    if (got <= 0 || write(run->answers, bytes, (size_t)got) != got) {
        run->input = -1;
        if (run->input_started) {
            close(run->answers);
            run->answers = -1;
        }
    }
}

/* Gives how long the board should run now. */
static Time serve_stand_ins(const Rig *rig) {
    Time span = 0;
    for (const struct StandIn *stand_in = rig->stand_ins; stand_in < rig->stand_ins + rig->stand_in_count; stand_in++) {
        const Time wanted = stand_in->type->serve(stand_in->self);
        span = wanted > 0 && (span == 0 || wanted < span) ? wanted : span;
    }
    return span;
}

static int serve_program(Run *run) {
    enum { PROMPTS, ERRORS, INPUT, OWN_SOURCES };
    Rig *rig = run->rig;
    for (;;) {
        const Time span = serve_stand_ins(rig);
        rig_run(rig, span);
        struct pollfd sources[OWN_SOURCES + RIG_STAND_INS_MAX] = {[PROMPTS] = {run->prompts, POLLIN, 0},
                                                                  [ERRORS] = {run->errors, POLLIN, 0},
                                                                  [INPUT] = {run->input, POLLIN, 0}};
        for (size_t i = 0; i < rig->stand_in_count; i++) {
            const struct StandIn *stand_in = &rig->stand_ins[i];
            sources[OWN_SOURCES + i] = (struct pollfd){
                stand_in->type->descriptor ? stand_in->type->descriptor(stand_in->self) : -1, POLLIN, 0};
        }
        poll(sources, OWN_SOURCES + rig->stand_in_count, span > 0 ? 0 : IDLE_POLL_MS);
        if (sources[INPUT].revents) {
            pass_input(run);
        }
        if (run->rig->program_stopped && rig_driving(rig) == 0) {
            run->rig->program_stopped = false;
            kill(run->child, SIGCONT);
        }
        int status = 0;
        if (sources[PROMPTS].revents) {
            read_prompts(run);
        } else if (sources[ERRORS].revents) {
            pass_errors(run, 0);
        } else if (waitpid(run->child, &status, WNOHANG) == run->child) {
            while (pass_errors(run, 0)) {
            }
            return WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status);
        }
    }
}

/* A program that was killed leaves it to the stand-ins to let go. */
static void await_floating(Rig *rig) {
    const Time ended = rig->now;
    json_object_set_new(rig->facts, "driving_at_exit", json_integer((json_int_t)rig_driving(rig)));
    while (rig_driving(rig) > 0 && rig->now - ended < FLOAT_PATIENCE) {
        serve_stand_ins(rig);
        rig_run(rig, MS(1));
    }
    json_object_set_new(rig->facts, "seconds_to_float", json_real(time_to_seconds(rig->now - ended)));
    if (rig_driving(rig) > 0) {
        rig_offence(rig, "%zu leads still drive the board, %.0f s after the program ended", rig_driving(rig),
                    time_to_seconds(FLOAT_PATIENCE));
    }
    rig_power(rig, false); /* Ends, and so counts, any fight that is still going on. */
}

int main(int argc, char **argv) {
    (void)argc;
    static Run run;
    char **command = read_arguments(&run, argv + 1);
    Rig *rig = run.rig;
    open_stand_ins(rig);
    rig_operator_let_start(rig->person);
    cause_mishaps(&run, NULL);
    start_program(&run, command);
    int status = serve_program(&run);
    json_object_set_new(rig->facts, "seconds", json_real(time_to_seconds(rig->now)));
    await_floating(rig);
    json_object_set_new(rig->facts, "contentions", json_integer((json_int_t)rig->contentions));
    json_object_set_new(rig->facts, "prompts", json_integer((json_int_t)run.prompt_count));
    if (rig->faulty && rig->contentions > 0) {
        fprintf(stderr, "rig: a lead fought the faulty board %zu times\n", rig->contentions);
    }
    if (rig->offences > 0) {
        fprintf(stderr, "rig: failed, for %zu offences against the board\n", rig->offences);
        status = RIG_FAILED;
    }
    json_t *facts = json_incref(rig->facts);
    rig_free(rig);
    if (run.report && json_dump_file(facts, run.report, JSON_INDENT(2) | JSON_REAL_PRECISION(6)) != 0) {
        rig_die("cannot write %s", run.report);
    }
    json_decref(facts);
    return status;
}
