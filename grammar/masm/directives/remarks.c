/* Text that is meant for people, and is not assembled: COMMENT skips it, and ECHO prints it. */
#include "grammar/masm/directives/remarks.h"

#include "grammar/input/conditional_stack.h"
#include "grammar/masm/passes.h"
#include "grammar/masm/syntax/text_cursor.h"

/* "COMMENT *" skips everything through the next line that has a "*". Any character will do. */
static void skip_comment(Masm *masm, const Statement *statement)
{
    Text rest = text_skip_blanks(statement->rest);
    if (!rest.length) {
        if (!conditions_skipping(&masm->pass.input)) {
            masm_error(masm, statement->at, "COMMENT needs a character that will end the comment");
        }
        return;
    }
    const char delimiter = *rest.start;
    Line line = {.text = text_after(rest, 1)};
    while (!memchr(line.text.start, delimiter, line.text.length)) {
        if (!input_next_line_in_frame(&masm->pass.input, &line)) {
            masm_error(masm, statement->at,
                       "unterminated COMMENT: its closing delimiter is missing");
            return;
        }
        masm_trace_line(masm, &line, conditions_skipping(&masm->pass.input));
    }
}

static void echo(Masm *masm, const Statement *statement)
{
    const char *comment = memchr(statement->rest.start, ';', statement->rest.length);
    report_echo(
        masm->program->diagnostics,
        text_trim(comment ? text_between(statement->rest.start, comment) : statement->rest));
}

const Directive masm_remark_directives[] = {
    {"COMMENT", RAW_TEXT, skip_comment, 0,
     ANYWHERE | FREE_TEXT | PREPROCESSING | RUNS_WHEN_SKIPPING, NULL},
    {"ECHO", RAW_TEXT, echo, 0, ANYWHERE | FREE_TEXT | SINCE_MASM6, NULL},
    END_OF_DIRECTIVES,
};
