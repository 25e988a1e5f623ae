/*
 * INCLUDE reads another source file, INCBIN copies a file's bytes into the segment, and INCLUDELIB
 * records a library for the linker. A file name is not made of tokens, so all three read raw text.
 */
#include "grammar/masm/directives/include.h"

#include "grammar/input/include.h"
#include "grammar/masm/macro/text/items.h"
#include "grammar/masm/passes.h"
#include "grammar/masm/syntax/run_parser.h"
#include "grammar/masm/syntax/text_cursor.h"

/* A file's name may be bare, quoted or in angle brackets. A bare one ends at any of `stops`. */
static Text take_file_name(Text *rest, const char *stops)
{
    *rest = text_skip_blanks(*rest);
    const char *close = NULL;
    if (rest->length && (is_quote(*rest->start) || *rest->start == '<')) {
        close = memchr(rest->start + 1, *rest->start == '<' ? '>' : *rest->start, rest->length - 1);
    }
    size_t length = 0;
    while (!close && length < rest->length && !strchr(stops, rest->start[length])) {
        length++;
    }
    Text name =
        close ? text_between(rest->start + 1, close) : text_trim((Text){rest->start, length});
    *rest = close ? text_between(close + 1, text_end(*rest)) : text_after(*rest, length);
    return name;
}

static bool check_file_name(Masm *masm, const Statement *statement, Text name)
{
    if (!name.length) {
        masm_error(masm, statement->at, "%s needs the name of a file", statement->directive->name);
    }
    return name.length > 0;
}

/* In old sources the name ends at a blank, and the rest of the line is ignored. */
static void include(Masm *masm, const Statement *statement)
{
    Text rest = statement->rest;
    bool is_lax = masm->pass.dialect.rules.lax_operands;
    Text name = take_file_name(&rest, is_lax ? "; \t" : ";");
    if (check_file_name(masm, statement, name) &&
        (is_lax || masm_expect_end(masm, statement->line, rest))) {
        masm_include_source(masm, name, statement_location(statement, name));
    }
}

/* Reads an optional ", number". False after an error. */
static bool take_size(Masm *masm, const Statement *statement, Text *rest, int64_t *size)
{
    if (!masm_take_char(rest, ',')) {
        return true;
    }
    Text operand = masm_text_until(*rest, ",;");
    Expression expression;
    *rest = text_after(*rest, operand.length);
    return masm_parse_expression(masm, statement->line, operand, REPORT, &expression) &&
           masm_speculate_in_range(masm, expression, 0, UINT32_MAX, "a number of bytes", size);
}

/* INCBIN file [, bytes to skip [, most bytes to take]] */
static void include_bytes(Masm *masm, const Statement *statement)
{
    Text rest = statement->rest;
    Text name = take_file_name(&rest, ",;");
    int64_t skipped = 0;
    int64_t most = INT64_MAX;
    if (check_file_name(masm, statement, name) && take_size(masm, statement, &rest, &skipped) &&
        take_size(masm, statement, &rest, &most) && masm_expect_end(masm, statement->line, rest)) {
        include_binary(&masm->pass.input, name, (uint64_t)skipped, (uint64_t)most,
                       statement_location(statement, name));
    }
}

static void include_library(Masm *masm, const Statement *statement)
{
    Module *module = masm->program->module;
    Text rest = statement->rest;
    Text name = take_file_name(&rest, ";");
    VECTOR_EACH(const char *const, library, &module->libraries) {
        if (text_is(name, *library)) {
            return;
        }
    }
    if (check_file_name(masm, statement, name) && masm_expect_end(masm, statement->line, rest)) {
        *VECTOR_ADD(&module->libraries) = arena_string(&module->arena, name.start, name.length);
    }
}

const Directive masm_include_directives[] = {
    {"INCLUDE", RAW_TEXT, include, 0, ANYWHERE | FREE_TEXT | PREPROCESSING, NULL},
    {"INCBIN", RAW_TEXT, include_bytes, 0, 0, NULL},
    {"INCLUDELIB", RAW_TEXT, include_library, 0, ANYWHERE | FREE_TEXT, NULL},
    END_OF_DIRECTIVES,
};
