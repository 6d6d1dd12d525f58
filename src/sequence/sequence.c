#include "src/sequence/sequence.h"

#include "emu/circuit/catalog.h"
#include "src/board/library.h"
#include "src/board/script.h"
#include "src/sequence/compiler.h"
#include "src/text/text.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

/* These are read before the compiler looks for a form. They are here for help and for suggestions. */
static const Form script_forms[] = {
    {{"otherwise", "otherwise [STATEMENT]", "stands in for the line above, on a bench that cannot do that"}, NULL},
    {{"for", "for NAME... in VALUE...", "repeats the lines up to `end`, with {NAME} replaced"}, NULL},
    {{"if", "if OPTION=VALUE... [STATEMENT]", "makes a statement, or the lines up to `end`, depend on options"}, NULL},
    {{"else", "else", "begins the lines for when the `if` does not hold"}, NULL},
    {{"end", "end", "closes a `for`, `if`, `define` or `table`"}, NULL},
    {{"define", "define NAME [PARAMETER...]", "names the lines up to `end`"}, NULL},
    {{"use", "use NAME [ARGUMENT...]", "repeats the lines of a `define`"}, NULL},
    {{"include", "include \"FILE\"", "reads another file here"}, NULL},
    {{0}, NULL},
};

static const Form *const form_lists[] = {check_forms, stimulus_forms,   play_forms,
                                         hands_forms, describing_forms, script_forms};

const char *origin_name(Origin origin) {
    static const char *const names[] = {[ORIGIN_MANUAL] = "manual",
                                        [ORIGIN_DATASHEET] = "datasheet",
                                        [ORIGIN_ARITHMETIC] = "arithmetic",
                                        [ORIGIN_DESIGN] = "design",
                                        [ORIGIN_USER] = "user"};
    return names[origin];
}

const char *origin_heading(Origin origin) {
    static const char *const headings[] = {[ORIGIN_MANUAL] = "manual",
                                           [ORIGIN_DATASHEET] = "data sheet",
                                           [ORIGIN_ARITHMETIC] = "arithmetic",
                                           [ORIGIN_DESIGN] = "our design",
                                           [ORIGIN_USER] = "expected"};
    return headings[origin];
}

const Keyword *sequence_statement(size_t index) {
    for (size_t i = 0; i < COUNT(form_lists); i++) {
        for (const Form *form = form_lists[i]; form->keyword.word; form++) {
            if (!index--) {
                return &form->keyword;
            }
        }
    }
    return NULL;
}

static const Form *find_form(const char *word) {
    for (size_t i = 0; i < COUNT(form_lists); i++) {
        for (const Form *form = form_lists[i]; form->keyword.word; form++) {
            if (!strcasecmp(form->keyword.word, word)) {
                return form;
            }
        }
    }
    return NULL;
}

static bool is_statement(const char *word) {
    return find_form(word) != NULL;
}

static bool unknown_statement(const Line *line) {
    Suggestion suggestion = suggest_start(line->tokens->text);
    for (size_t i = 0; sequence_statement(i); i++) {
        suggest_offer(&suggestion, sequence_statement(i)->word);
    }
    line_fail(line, line->tokens, "\"%.60s\" is not a statement", line->tokens->text);
    return suggest_finish(&suggestion, line->problem);
}

static bool compile_statement(Compiler *compiler, Line *line) {
    const Token *word = &line->tokens[line->at++];
    const Form *form = word->quoted ? NULL : find_form(word->text);
    if (!form || !form->read) {
        return unknown_statement(line);
    }
    if (token_is(word, "sequence") ? compiler->begun : !compiler->begun && !compiler->loose) {
        return line_fail(line, word, "a sequence starts with one line of the form: sequence \"TITLE\"");
    }
    compiler->begun = true;
    if (!form->read(compiler, line)) {
        return false;
    }
    return !line_peek(line) || line_fail(line, line_peek(line), "\"%.60s\" does not belong here; the form is: %s",
                                         line_peek(line)->text, form->keyword.usage);
}

static bool compile_otherwise(Compiler *compiler, Line *line) {
    static const char DESCRIBING[] = "sequence step source origin say hint erratum needs table set restart";
    Line rest = *line;
    rest.tokens++;
    rest.count--;
    if (rest.count > 0 && words_find(DESCRIBING, rest.tokens->text) != NONE) {
        return line_fail(line, rest.tokens, "\"%s\" cannot follow \"otherwise\"", rest.tokens->text);
    }
    const bool ok = otherwise_begin(compiler, line) && (rest.count == 0 || compile_statement(compiler, &rest));
    compiler->above.open = false;
    return ok;
}

static bool compile_line(void *context, Line *line, const Condition *when) {
    Compiler *compiler = context;
    compiler->when = when;
    compiler->text = NULL;
    if (!compiler->table.count && token_is(line->tokens, "otherwise")) {
        return compile_otherwise(compiler, line);
    }
    const size_t before = compiler->total - compiler->sequence->step_count;
    const bool ok = compiler->table.count ? table_row(compiler, line) : compile_statement(compiler, line);
    otherwise_note_line(compiler, compiler->total - compiler->sequence->step_count - before);
    return ok;
}

static void end_table(void *context) {
    ((Compiler *)context)->table.count = 0;
}

static Sequence *sequence_new(const char *path) {
    Sequence *sequence = mem_zeroed(1, sizeof *sequence);
    const char *slash = strrchr(path, '/');
    char *name = pool_keep(&sequence->pool, text_harmless(slash ? slash + 1 : path));
    char *ending = strrchr(name, '.');
    if (ending && !strcasecmp(ending, ".seq")) {
        *ending = 0;
    }
    sequence->name = sequence->title = name;
    sequence->source = sequence->about = "";
    sequence->path = pool_string(&sequence->pool, path);
    return sequence;
}

static Sequence *compile(const Board *board, const char *path, const char *text, bool loose, Problem *problem) {
    Script *script =
        script_open(path, text, &(LexOptions){.header = "sequence", .is_statement = is_statement}, problem);
    if (!script) {
        return NULL;
    }
    Compiler compiler = {.board = board, .circuit = board->circuit, .sequence = sequence_new(path), .loose = loose};
    bool ok = script_run(script, &(Language){&compiler, board->circuit, compile_line, "table", end_table, board->name});
    script_close(script);
    if (ok && !loose && !compiler.sequence->step_count) {
        ok = problem_set(problem, "%s:1:1: the sequence has no step", path);
    }
    if (!ok) {
        sequence_free(compiler.sequence);
    }
    return ok ? compiler.sequence : NULL;
}

Sequence *sequence_find(const Board *board, const char *name, Problem *problem) {
    char *path = library_sequence_path(board, name, problem);
    Sequence *sequence = path ? sequence_read(board, path, problem) : NULL;
    free(path);
    return sequence;
}

Sequence *sequence_parse(const Board *board, const char *name, const char *text, Problem *problem) {
    return compile(board, name, text, true, problem);
}

Sequence *sequence_read(const Board *board, const char *path, Problem *problem) {
    char *text = text_read(path, SOURCE_BYTES_MAX, problem);
    Sequence *sequence = text ? compile(board, path, text, false, problem) : NULL;
    free(text);
    return sequence;
}

void sequence_free(Sequence *sequence) {
    if (!sequence) {
        return;
    }
    for (size_t i = 0; i < sequence->step_count; i++) {
        free(sequence->steps[i].statements);
        free(sequence->steps[i].errata);
    }
    free(sequence->steps);
    free(sequence->opening);
    pool_free(&sequence->pool);
    free(sequence);
}
