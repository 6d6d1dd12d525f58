/* The person at a plain terminal. */
#include "probes/prompt/log.h"
#include "src/cli/command.h"
#include "src/report/report.h"

#include <signal.h>
#include <string.h>
#include <unistd.h>

static volatile sig_atomic_t interrupted;
static bool input_used_up;
static const Session *followed;

static void on_signal(int number) {
    (void)number;
    interrupted = 1;
}

static bool poll_signals(void *context) {
    (void)context;
    return !interrupted;
}

void command_input_used_up(void) {
    input_used_up = true;
}

/* NULL if there is nobody to ask: with standard error elsewhere, nobody at the terminal would see the question. */
static FILE *answers(void) {
    static FILE *terminal;
    if (input_used_up && !terminal && isatty(STDERR_FILENO)) {
        terminal = fopen("/dev/tty", "re");
    }
    return input_used_up ? terminal : stdin;
}

void command_follow(const Session *session) {
    followed = session;
}

static void print_bearings(void) {
    const Answers *given = followed ? followed->answers : NULL;
    const size_t left = given && !answers_is_asking_again(given) ? runner_questions_left(followed->runner) : 0;
    Problem words = {0};
    if (left > 0) {
        problem_set(&words, "%zu question%s left", left, left == 1 ? "" : "s");
    } else if (answers_is_asking_again(given)) {
        problem_set(&words, "s keeps the old answer");
    }
    if (answers_may_go_back(given)) {
        problem_set(&words, "%s%s" ANSWER_TAKE_BACK " goes back", words.text, words.text[0] ? "; " : "");
    }
    if (words.text[0]) {
        fprintf(stderr, "(%s) ", words.text);
    }
}

static bool ask(void *context, const Question *question, char *answer, size_t capacity) {
    static const char *const endings[] = {
        [QUESTION_DONE] = "[Enter when done, s to skip]",
        [QUESTION_YES_NO] = "[y/n, s to skip]",
        [QUESTION_READING] = "[reading, s to skip]",
    };
    (void)context;
    FILE *input = answers();
    if (interrupted || !input || feof(input)) {
        return false;
    }
    fflush(stdout);
    Problem problem;
    if (!prompt_log_question(question, &problem)) {
        report_printf(stderr, "%s\n", problem.text);
    }
    report_printf(stderr, "%s\n", question->text);
    print_bearings();
    fprintf(stderr, "%s > ", endings[question->kind]);
    char line[512];
    if (!fgets(line, sizeof line, input)) {
        fputs("\n", stderr);
        return false;
    }
    for (int c = strchr(line, '\n') ? '\n' : 0; c != '\n' && c != EOF;) {
        c = fgetc(input);
    }
    line[strcspn(line, "\r\n")] = '\0';
    snprintf(answer, capacity, "%s", line);
    return strcmp(line, "s") != 0 && strcmp(line, "skip") != 0;
}

bool command_interrupted(void) {
    return interrupted;
}

const Person *command_person(void) {
    static const Person person = {.poll = poll_signals, .ask = ask};
    /* No SA_RESTART: a signal must end a wait for an answer. A second Ctrl-C is not caught. */
    const int numbers[] = {SIGINT, SIGTERM, SIGHUP, SIGQUIT, SIGPIPE};
    for (size_t i = 0; i < COUNT(numbers); i++) {
        const struct sigaction action = {.sa_handler = on_signal,
                                         .sa_flags = numbers[i] == SIGINT ? (int)SA_RESETHAND : 0};
        sigaction(numbers[i], &action, NULL);
    }
    return &person;
}

void command_progress(void *context, const char *what, size_t done, size_t total) {
    enum { BAR = 20, WHAT = 44 };
    (void)context;
    if (!isatty(STDERR_FILENO)) {
        return;
    }
    fflush(stdout);
    fputc('\r', stderr);
    if (what) {
        const int filled = total ? (int)(done * BAR / total) : 0;
        report_printf(stderr, "%-*.*s [%-*.*s] %5zu/%-5zu", WHAT, WHAT, what, BAR, filled, "####################", done,
                      total);
    } else {
        fprintf(stderr, "%79s\r", "");
    }
}
