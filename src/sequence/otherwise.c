/* `otherwise` lines: what a bench that cannot do the line above does in its place. */
#include "src/sequence/compiler.h"

enum { OTHERWISE_STATEMENTS_MAX = 64 };

void otherwise_note_line(Compiler *compiler, size_t statements) {
    compiler->above.count = statements;
    compiler->above.otherwise = NULL;
}

bool otherwise_begin(Compiler *compiler, const Line *line) {
    Sequence *sequence = compiler->sequence;
    const Step *step = sequence->step_count ? &sequence->steps[sequence->step_count - 1] : NULL;
    Statement *statements = step ? step->statements : sequence->opening;
    const size_t count = step ? step->statement_count : sequence->opening_count;
    if (compiler->above.count == 0 || compiler->above.count > count) {
        return line_fail(line, line->tokens,
                         "\"otherwise\" goes under the stimulus or the check that it stands in for");
    }
    if (!compiler->above.otherwise) {
        compiler->above.otherwise = pool_keep(&sequence->pool, mem_zeroed(1, sizeof(Otherwise)));
        for (size_t i = count - compiler->above.count; i < count; i++) {
            statements[i].otherwise = compiler->above.otherwise;
        }
    }
    compiler->above.open = true;
    return true;
}

bool otherwise_add(Compiler *compiler, const Line *line, const Statement *statement) {
    Otherwise *otherwise = compiler->above.otherwise;
    if (otherwise->count == OTHERWISE_STATEMENTS_MAX) {
        return line_fail(line, line->tokens, "at most %d statements can stand in for one line",
                         OTHERWISE_STATEMENTS_MAX);
    }
    if (statement_is_check(statement) && !compiler->sequence->step_count) {
        return line_fail(line, line->tokens, "a check belongs in a step: put step \"TITLE\" above it");
    }
    Statement *grown = pool_keep(&compiler->sequence->pool, mem_zeroed(otherwise->count + 1, sizeof *grown));
    for (size_t i = 0; i < otherwise->count; i++) {
        grown[i] = otherwise->statements[i];
    }
    grown[otherwise->count++] = *statement;
    otherwise->statements = grown;
    return true;
}
