/* Tests syntax detection on a table of short sources, each with the syntax it should get. */
#include "grammar/detect/detect.h"
#include "tests/unit/suite.h"

typedef enum { ASM386, MASM, NASM, NO_SIGNATURE, NOT_NASM, FOREIGN } Detected;

static Detected classify(const Detection *detection)
{
    const Dialect *dialect = &detection->dialect;
    if (detection->chosen_by == CHOSEN_BY_DEFAULT) {
        return NO_SIGNATURE;
    }
    if (dialect->grammar == GRAMMAR_NASM) {
        return NASM;
    }
    if (dialect->masm_words_reserved) {
        return MASM;
    }
    return dialect->percent_macros ? ASM386 : NOT_NASM;
}

static Detected detect(Text source, Syntax requested, Detection *detection)
{
    const WarningSettings warnings = warning_defaults();
    const Settings settings = {.syntax = requested};
    Program program = {.settings = &settings, .sources = sources_new(&empty_host)};
    program.diagnostics = diagnostics_new(program.sources, &warnings);
    const bool is_read =
        detect_dialect(&program, sources_add_text(program.sources, "t.asm", source), detection);
    ck_assert_uint_eq(diagnostics_error_count(program.diagnostics), !is_read);
    diagnostics_free(program.diagnostics);
    sources_free(program.sources);
    return is_read ? classify(detection) : FOREIGN;
}

static const struct {
    Detected detected;
    const char *source;
} samples[] = {
    {ASM386, "$TITLE('x') NOXREF\ncode segment\n"},
    {ASM386, "code segment\n$ eject ; here\n"},
    {ASM386, "%*DEFINE (m) (nop)\n"},
    {ASM386, "assume cs:code\ncode segment public er use16\n"},
    {ASM386, "s stackseg 100h\n"},
    {ASM386, "codemacro x\n"},
    {MASM, "code segment 'RO'\n"},
    {MASM, "$save db 1\n$eject: nop\n $eject\nf proc near\n"},
    {MASM, "m macro a, b\n"},
    {MASM, "bits 16\nassume ds:nothing\n"},
    {MASM, "  .MODEL small\n"},
    {MASM, "include x.inc\n.next: inc word [di]\n"},
    {MASM, "title the $$ times\n"},
    {MASM, ".386\n"},
    {MASM, "comment *\n$eject\nbits 16\n* bits 16\n.code\n"},
    {NASM, "bits 16\ncomment ~\nx segment\n~\n"},
    {NASM, "[ORG 0x7c00]\n"},
    {NASM, "pad: times 5 db 0\n"},
    {NASM, "dw $ - $$\n"},
    {NASM, "section .text\ncall proc\njnz macro\nglobal segment\n; x segment\ndb 'x proc'\n"},
    {NASM, "segment code\n"},
    {NASM, "buffer resb 16\n.386\n"},
    {NASM, "%define x 1\n"},
    {NASM, "%include \"x\"\nmacro y\nrb 5\n"},
    {NASM, "extern f\n"},
    {NASM, ".code: nop\n"},
    {NASM, "n: equ 1\n"},
    {NASM, "inc word [di] ; no ptr\n"},
    {NASM, "push dword 5\n"},
    {NASM, ".len equ $ - tab\n"},
    {NO_SIGNATURE, "include 'x.inc'\nuse32\n"},
    {MASM, "include 'x.inc'\nmov si, offset x\n"},
    {NO_SIGNATURE, "mov si, offset\nmov ax, [ptr + 2]\n"},
    {NOT_NASM, ".next: mov ax, offset x\n"},
    {NASM, "video.clear: nop\n"},
    {NO_SIGNATURE, "mov ax, [count]\n"},
    {NO_SIGNATURE, "mov ax, [bx]\nmov ax, [5]\n"},
    {NO_SIGNATURE, "mov ah, 0x0e\n"},
    {NO_SIGNATURE, "text: db 'x'\n"},
    {NOT_NASM, "mov word ptr [di], 0x0e\n"},
    {NO_SIGNATURE, "Bits db 1\nTimes dw 2\nStackSeg dw 3\n$$IF1 db 4\nadd bits, 3\n"},
    {NO_SIGNATURE, "title db 'x'\npage equ 1\nextern f:near\nx word 5\n%out x\n"},
    {NO_SIGNATURE, ""},
    {FOREIGN, "    movw %ax, %ds\n"},
    {FOREIGN, "# times 5\n.code16\n"},
    {FOREIGN, "format binary\ntimes 5 db 0\n"},
    {FOREIGN, "org 100h\nbuffer rb 16\n"},
    {FOREIGN, "ideal\nsegment code\nassume cs:code\n"},
};

START_TEST(each_sample_gets_its_syntax)
{
    Detection detection;
    const Detected detected = detect(text_of(samples[_i].source), SYNTAX_AUTO, &detection);
    ck_assert_msg(detected == samples[_i].detected, "%d for: %s", detected, samples[_i].source);
}
END_TEST

/* The prefilter looks at every third pair of characters, and must take care at the text's ends. */
START_TEST(a_stronger_signature_is_found_at_any_offset)
{
    static const struct {
        Detected detected;
        const char *line;
    } signatures[] = {{ASM386, "$EJECT"},       {ASM386, "%*define("}, {ASM386, "s STACKSEG 1"},
                      {ASM386, "CodeMacro m"},  {MASM, "s segment"},   {MASM, "p PROC"},
                      {MASM, "assume nothing"}, {MASM, "m macro"},     {MASM, ".model tiny"}};
    for (size_t i = 0; i < COUNT_OF(signatures); i++) {
        for (int place = 0; place < 36; place++) {
            Buffer source = {0};
            Detection detection;
            buffer_printf(&source, "bits 16\n%.*s%s%.*s", place % 6, "\n\n\n\n\n",
                          signatures[i].line, place / 6, "\nnop\n");
            ck_assert_int_eq(detect(buffer_text(&source), SYNTAX_AUTO, &detection),
                             signatures[i].detected);
            buffer_free(&source);
        }
    }
}
END_TEST

START_TEST(a_requested_syntax_overrules_the_signatures)
{
    Detection detection;
    ck_assert_int_eq(detect(text_of("format binary\n"), SYNTAX_NASM, &detection), NASM);
    ck_assert_int_eq(detect(text_of("bits 16\n"), SYNTAX_ASM386, &detection), ASM386);
    ck_assert_int_eq(detection.dialect.default_width, WIDTH_ALWAYS_32);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, each_sample_gets_its_syntax, 0, COUNT_OF(samples));
    tcase_add_test(tests, a_stronger_signature_is_found_at_any_offset);
    tcase_add_test(tests, a_requested_syntax_overrules_the_signatures);
}
