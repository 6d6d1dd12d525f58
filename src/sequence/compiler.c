#include "src/sequence/compiler.h"

#include "emu/circuit/catalog.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

static bool count_one(Compiler *compiler, const Line *line) {
    return ++compiler->total <= SEQUENCE_STATEMENTS_MAX ||
           line_fail(line, line->tokens, "the sequence unrolls to more than the limit of %d statements",
                     SEQUENCE_STATEMENTS_MAX);
}

static void begin_run(Compiler *compiler, size_t start) {
    memset(&compiler->run, 0, sizeof compiler->run);
    compiler->run.start = start;
}

Step *compiler_add_step(Compiler *compiler, const Line *line, const char *title) {
    if (!count_one(compiler, line)) {
        return NULL;
    }
    Step *step = APPEND(compiler->sequence->steps, compiler->sequence->step_count);
    *step = (Step){.title = title, .source = compiler->sequence->source, .instruction = "", .hint = ""};
    begin_run(compiler, 0);
    compiler->step_origin = compiler->sequence_origin;
    return step;
}

Step *compiler_step(Compiler *compiler, const Line *line, const char *what) {
    Sequence *sequence = compiler->sequence;
    if (sequence->step_count) {
        return &sequence->steps[sequence->step_count - 1];
    }
    if (compiler->loose) {
        return compiler_add_step(compiler, line, "At the bench");
    }
    line_fail(line, line->tokens, "%s belongs in a step: put step \"TITLE\" above it", what);
    return NULL;
}

/* Whether it may look for something that happens only once. */
static bool needs_arming(Quantity quantity) {
    return quantity == QUANTITY_WIDTH || quantity == QUANTITY_DELAY || quantity == QUANTITY_SERIAL ||
           quantity == QUANTITY_TAPE;
}

static bool makes_bus_cycles(Quantity quantity) {
    return quantity == QUANTITY_BYTE || quantity == QUANTITY_CRC || quantity == QUANTITY_MEMORY ||
           quantity == QUANTITY_DECODE;
}

/* Inserts a copy of the step's last statement, a check, at the start of the run. */
static void arm(Compiler *compiler, Step *step) {
    Statement copy = step->statements[step->statement_count - 1];
    copy.request.action = ACTION_ARM;
    const size_t at = compiler->run.start + compiler->run.armed++;
    const size_t moved = step->statement_count - at;
    (void)APPEND(step->statements, step->statement_count);
    memmove(&step->statements[at + 1], &step->statements[at], moved * sizeof copy);
    step->statements[at] = copy;
}

static void follow_run(Compiler *compiler, Step *step) {
    const Statement *statement = &step->statements[step->statement_count - 1];
    const Request *request = &statement->request;
    const bool is_read = request->quantity == QUANTITY_BYTE && statement->limit.kind == LIMIT_NONE;
    if (statement->kind != STATEMENT_REQUEST) {
        begin_run(compiler, step->statement_count);
    } else if (request->action == ACTION_MEASURE && !is_read) {
        const bool wanted = needs_arming(request->quantity) && compiler->run.stimulated;
        compiler->run.checked = true;
        compiler->run.stimulated = compiler->run.stimulated || makes_bus_cycles(request->quantity);
        if (wanted && compiler->run.armed < SEQUENCE_ARMED_MAX) {
            arm(compiler, step);
        }
    } else if (request->action != ACTION_ARM) {
        if (compiler->run.checked) {
            begin_run(compiler, step->statement_count - 1);
        }
        compiler->run.stimulated = true;
    }
}

bool compiler_emit(Compiler *compiler, const Line *line, Statement statement) {
    Sequence *sequence = compiler->sequence;
    if (!count_one(compiler, line)) {
        return false;
    }
    if (!compiler->text) {
        compiler->text = pool_keep(&sequence->pool, line_text(line));
    }
    if (!compiler->path || strcmp(compiler->path, line->path) != 0) {
        compiler->path = pool_string(&sequence->pool, line->path);
    }
    statement.when = *compiler->when;
    statement.text = statement.text ? statement.text : compiler->text;
    statement.label = statement.label ? statement.label : "";
    statement.note = statement.note ? statement.note : "";
    statement.limit.text = statement.limit.text ? statement.limit.text : "";
    statement.file = compiler->path;
    statement.line = line->tokens->line;
    statement.column = line->tokens->column;
    if (compiler->above.open) {
        return otherwise_add(compiler, line, &statement);
    }
    if (!sequence->step_count && !compiler->loose && !statement_is_check(&statement)) {
        *APPEND(sequence->opening, sequence->opening_count) = statement;
        return true;
    }
    Step *step = compiler_step(compiler, line, "a check");
    if (step) {
        *APPEND(step->statements, step->statement_count) = statement;
        follow_run(compiler, step);
    }
    return step != NULL;
}

bool compiler_request(Compiler *compiler, const Line *line, Request request) {
    return compiler_emit(compiler, line, (Statement){.request = request});
}

bool compiler_text(Compiler *compiler, Line *line, const char *what, const char **text, size_t *length) {
    const Token *token = line_quoted(line, what);
    if (!token) {
        return false;
    }
    *text = pool_keep(&compiler->sequence->pool, mem_copy(token->text, token->length + 1));
    *length = token->length;
    return token->length || line_fail(line, token, "the text is empty");
}

const char *compiler_printf(Compiler *compiler, const char *format, ...) {
    char text[4 * READING_TEXT_MAX];
    va_list args;
    va_start(args, format);
    vsnprintf(text, sizeof text, format, args);
    va_end(args);
    return pool_string(&compiler->sequence->pool, text);
}

bool compiler_origin(Line *line, Origin *origin) {
    static const Origin origins[] = {ORIGIN_MANUAL, ORIGIN_DATASHEET, ORIGIN_ARITHMETIC, ORIGIN_DESIGN};
    uint32_t choice = 0;
    if (!line_choice(line, "manual datasheet arithmetic design", &choice)) {
        return false;
    }
    *origin = origins[choice];
    return true;
}

bool compiler_needs_bus(const Compiler *compiler, const Line *line) {
    return compiler->circuit->bus_count ||
           line_fail(line, line->tokens, "this needs bus cycles, but the board %s has no CPU and no \"bus\" line",
                     compiler->board->name);
}

bool compiler_needs_console(const Compiler *compiler, const Line *line) {
    return compiler->board->console != NONE ||
           line_fail(line, line->tokens, "this needs a serial console, but the board %s has no \"console\" line",
                     compiler->board->name);
}

uint32_t compiler_last_address(const Compiler *compiler) {
    uint32_t lines = 16;
    for (uint32_t i = 0; i < compiler->circuit->bus_count; i++) {
        const uint32_t count = compiler->circuit->buses[i].address_count;
        lines = count > lines ? count : lines;
    }
    return (1U << lines) - 1;
}

bool compiler_address(const Compiler *compiler, Line *line, uint32_t *address) {
    return compiler_needs_bus(compiler, line) &&
           line_integer(line, "an address, such as $F400", compiler_last_address(compiler), address);
}

bool compiler_span(const Compiler *compiler, Line *line, Request *request) {
    return compiler_needs_bus(compiler, line) &&
           line_span(line, compiler_last_address(compiler), &request->address, &request->last_address);
}

bool compiler_part_word(Compiler *compiler, Line *line, bool action, Request *request) {
    const Part *part = &compiler->circuit->parts[request->part];
    char words[512] = "";
    char word[WORD_MAX];
    for (size_t i = 0; i < PART_UNITS_MAX && part->type->units[i].model; i++) {
        const Model *model = part->type->units[i].model;
        for (const char *list = action ? model->actions : model->readouts; list && words_next(&list, word);) {
            const size_t used = strlen(words);
            if (words_find(words, word) == NONE) {
                snprintf(words + used, sizeof words - used, "%s%s", used ? " " : "", word);
            }
        }
    }
    if (!*words) {
        return line_fail(line, line_last(line), "%s (%s) has nothing to %s", part->ref, part->marking,
                         action ? "operate" : "show");
    }
    uint32_t choice = 0;
    if (!line_choice(line, words, &choice)) {
        return false;
    }
    for (const char *list = words; words_next(&list, word) && choice;) {
        choice--;
    }
    *(action ? &request->operation.action : &request->readout) = pool_string(&compiler->sequence->pool, word);
    return true;
}
