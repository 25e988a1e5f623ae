/*
 * Rewrites a line before it is scanned, in three steps: continuation lines are joined, a multi-line
 * macro's parameters are substituted (multi_line/parameters.c), and each %[...] is expanded.
 *
 * Strings and the comment are left alone. A LineBuilder records where each piece came from, so that
 * errors still point into the source.
 */
#include "grammar/nasm/preproc/substitute.h"

#include "grammar/nasm/preproc/multi_line/parameters.h"
#include "grammar/nasm/preproc/single_line/expand.h"
#include "grammar/nasm/syntax/syntax_errors.h"

void nasm_join_lines(Nasm *nasm, Line *line)
{
    LineBuilder *joined = &nasm->preprocessor.joined;
    const Location at = line->at;
    line_builder_clear(joined);
    for (bool more = true; more; more = more && input_next_line_in_frame(&nasm->input, line)) {
        more = nasm_is_continued(line);
        line_builder_add(joined, (Text){line->text.start, line->text.length - more}, line->at);
    }
    *line = line_builder_line(joined, at);
}

const char *nasm_after_string(const char *quote, const char *end)
{
    for (const char *c = quote + 1; c < end; c++) {
        if (*c == *quote) {
            return c + 1;
        }
        c += *c == '\\' && *quote == '`';
    }
    return end;
}

void nasm_note_empty_end(Nasm *nasm, const LineBuilder *out, Text rest)
{
    const Text done = buffer_text(&out->text);
    if (done.length && ascii_is_blank(text_end(done)[-1])) {
        rest = text_skip_blanks(rest);
        nasm->preprocessor.ends_in_empty_text |= !rest.length || rest.start[0] == ';';
    }
}

/* The last "%[" of the line, or NULL. No other is nested in it, so it is expanded first. */
static const char *last_indirection(Text text)
{
    const char *end = text_end(text);
    const char *last = NULL;
    if (!memchr(text.start, '[', text.length)) {
        return NULL;
    }
    for (const char *c = text.start; (c = nasm_find_either(c, end, '%', '%')); c++) {
        if (c + 1 < end && c[1] == '[') {
            last = c;
        }
    }
    return last;
}

static const char *closing_bracket(const char *c, const char *end)
{
    for (int depth = 0; (c = nasm_find_either(c, end, '[', ']')); c++) {
        depth += *c == '[' ? 1 : -1;
        if (!depth) {
            break;
        }
    }
    return c;
}

/* Replaces the %[...] at `open` with the expansion of the single-line macros in it. */
static bool substitute_indirection(Nasm *nasm, Line *line, const char *open, LineBuilder *out)
{
    const Location at = line_location(line, (size_t)(open - line->text.start));
    const char *close = closing_bracket(open, text_end(line->text));
    if (!close) {
        return nasm_fail(nasm, at, "this '%%[' has no ']'");
    }
    nasm->tokens.count = 0;
    nasm_scan_text(&nasm->lexer, text_between(open + 2, close), at, &nasm->tokens);
    const NasmToken *expanded = nasm_expand(nasm, 0);
    if (!expanded) {
        return false;
    }
    nasm->scratch.length = 0;
    nasm_spell(&nasm->scratch, expanded, NULL);
    line_builder_clear(out);
    line_builder_copy(out, line, text_between(line->text.start, open));
    line_builder_add_pinned(out, buffer_text(&nasm->scratch), at);
    nasm_note_empty_end(nasm, out, text_between(close + 1, text_end(line->text)));
    line_builder_copy(out, line, text_between(close + 1, text_end(line->text)));
    *line = line_builder_line(out, line->at);
    return input_count_expansion(&nasm->input, 1, line->text.length, at);
}

bool nasm_substitute(Nasm *nasm, Line *line)
{
    NasmPreprocessor *preprocessor = &nasm->preprocessor;
    nasm->statement.failed = false;
    if (preprocessor->call) {
        nasm_substitute_parameters(nasm, line);
    }
    const char *open;
    for (unsigned turn = 0; !nasm->statement.failed && (open = last_indirection(line->text));
         turn ^= 1) {
        if (!substitute_indirection(nasm, line, open, &preprocessor->with_indirections[turn])) {
            return false;
        }
    }
    return !nasm->statement.failed && !nasm->input.stopped;
}
