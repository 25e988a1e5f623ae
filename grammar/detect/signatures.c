/*
 * Finds the strongest signature in one line. The line is split roughly into words, with no real
 * parsing. Its first two words are looked up in a table of rules, and then its operands are
 * checked.
 *
 * A keyword alone proves little, since one syntax's keyword is another's ordinary name. So each
 * rule also tests what follows: "bits 16" is NASM, but "bits db 1" is not.
 */
#include "grammar/detect/signatures.h"

#include "encoding/mnemonic.h"
#include "src/support/compiler.h"
#include "src/support/text.h"

#include <string.h>

/* A list has a space on each side of every word, so that strstr can match a whole word. */
static const char sizes[] = " byte word dword qword tword near far ";
static const char local_definitions[] = " equ db dw dd dq dt ";
static const char defining_words[] =
    " db dw dd dp df dq dt equ = : , label proc endp segment ends struc "
    "struct record macro byte word dword resb resw resd ";
static const char directives_taking_names[] =
    " db dw dd dq global extern public common section segment struc "
    "istruc at align org if ifdef ifndef ";
static const char att_registers[] = " %al %ah %ax %bx %cx %dx %si %di %bp %sp %ds %es %ss %eax "
                                    "%ebx %ecx %edx %esi %edi %ebp %esp %rax %rdi %rbp %rsp ";
static const char controls[] =
    " include ic eject ej title tt list li nolist noli gen ge nogen noge genonly go save sa "
    "restore rs debug db nodebug nodb object oj noobject nooj errorprint ep noerrorprint noep "
    "macro mr nomacro nomr pagelength pl pagewidth pw paging pi nopaging nopi symbols sb "
    "nosymbols nosb type ty notype noty xref xr noxref noxr date da workfiles wf print pr noprint "
    "nopr use16 use32 mod186 m1 mod386 mod376 mod486 n387 n287 ";

static inline bool is_word_character(char c)
{
    return ascii_is_name_part(c) || c == '.';
}

/* Takes a word, a string or one other character. It is empty at the end and at a comment. */
static inline Text take_word(Text *rest)
{
    *rest = text_skip_blanks(*rest);
    if (!rest->length || rest->start[0] == ';') {
        return (Text){rest->start, 0};
    }
    const char first = rest->start[0];
    Text word = {rest->start, 1};
    if (first == '\'' || first == '"' || first == '`') {
        const char *end = memchr(rest->start + 1, first, rest->length - 1);
        word = text_between(rest->start, end ? end + 1 : text_end(*rest));
    } else if (is_word_character(first) || first == '%') {
        while (word.length < rest->length && is_word_character(word.start[word.length])) {
            word.length++;
        }
    }
    *rest = text_after(*rest, word.length);
    return word;
}

static Text next_word(Text rest)
{
    return take_word(&rest);
}

static bool is_among(Text word, const char *list)
{
    char key[16] = " ";
    if (!word.length || word.length + 3 > sizeof key) {
        return false;
    }
    for (size_t i = 0; i < word.length; i++) {
        key[i + 1] = ascii_lower(word.start[i]);
    }
    key[word.length + 1] = ' ';
    return strstr(list, key) != NULL;
}

static bool is_number(Text word)
{
    return word.length && ascii_is_digit(word.start[0]);
}

static bool is_name(Text word)
{
    return word.length && is_word_character(word.start[0]) && !is_number(word);
}

/* Whether the next word is an operand, and so no keyword: "call proc" opens no procedure. */
static bool takes_names(Text word)
{
    return (mnemonic_named(word) && !later_mnemonic(word)) ||
           is_among(word, directives_taking_names);
}

/* The tests that the rules use. Each is given the text after the keyword. */

static bool nothing(Text rest)
{
    return !next_word(rest).length;
}

static bool no_definition(Text rest)
{
    return !is_among(next_word(rest), defining_words);
}

static bool a_name(Text rest)
{
    return is_name(next_word(rest)) && no_definition(rest);
}

static bool attributes(Text rest)
{
    const Text word = next_word(rest);
    return !word.length || is_name(word) || strchr("'\"<", word.start[0]);
}

static bool a_number(Text rest)
{
    return is_number(next_word(rest));
}

static bool a_value(Text rest)
{
    const Text word = next_word(rest);
    return a_name(rest) || is_number(word) || (word.length && strchr("(%", word.start[0]));
}

static bool a_string(Text rest)
{
    const Text word = next_word(rest);
    return word.length && strchr("'\"`", word.start[0]);
}

static bool an_operand(Text rest)
{
    return !nothing(rest) && no_definition(rest);
}

static bool a_parenthesis(Text rest)
{
    return text_is(next_word(rest), "(");
}

static bool no_parenthesis(Text rest)
{
    return !a_parenthesis(rest);
}

static bool a_definition(Text rest)
{
    const bool starred = text_is(take_word(&rest), "*");
    return starred && text_is(take_word(&rest), "define") && a_parenthesis(rest);
}

static bool an_access_word(Text rest)
{
    for (Text word = take_word(&rest); word.length; word = take_word(&rest)) {
        if (is_among(word, " ro rw eo er ")) {
            return true;
        }
    }
    return false;
}

static bool an_assumption(Text rest)
{
    const Text word = take_word(&rest);
    return text_is(word, "nothing") || (is_name(word) && text_is(next_word(rest), ":"));
}

static bool an_untyped_name(Text rest)
{
    return a_name(rest) && !an_assumption(rest);
}

static bool a_fasm_format(Text rest)
{
    return is_among(next_word(rest), " binary mz pe pe64 elf elf64 coff ms ms64 ");
}

static bool a_bracketed_directive(Text rest)
{
    const Text word = take_word(&rest);
    return is_among(word, " bits org section segment global extern common cpu absolute map list "
                          "warning default ") &&
           !is_among(next_word(rest), " ] ");
}

/* Where a keyword stands: first, as in "segment code", or after a name, as in "code segment". */
typedef enum { FIRST = 1, AFTER_NAME = 2, EITHER = FIRST | AFTER_NAME } KeywordPosition;

typedef struct {
    const char *words;
    bool (*matches_rest)(Text rest);
    KeywordPosition position;
    SyntaxSignature signature;
} SignatureRule;

/* Strongest first, since the first that matches is used. */
static const SignatureRule rules[] = {
    {" % ", a_definition, FIRST, SIGNATURE_ASM386},
    {" %define ", a_parenthesis, FIRST, SIGNATURE_ASM386},
    {" segment ", an_access_word, AFTER_NAME, SIGNATURE_ASM386},
    {" stackseg ", a_value, AFTER_NAME, SIGNATURE_ASM386},
    {" codemacro ", a_name, FIRST, SIGNATURE_ASM386},
    {" ideal ", nothing, FIRST, SIGNATURE_IDEAL},
    {" segment proc macro ", attributes, AFTER_NAME, SIGNATURE_MASM},
    {" assume ", an_assumption, FIRST, SIGNATURE_MASM},
    {" .model ", a_name, FIRST, SIGNATURE_MASM},
    {" %define %idefine %xdefine %assign %undef %include %macro %imacro %endmacro %rep %endrep %if "
     "%ifdef %ifndef %endif %use %defstr %deftok %strcat %strlen %substr %iassign %defalias ",
     no_parenthesis, FIRST, SIGNATURE_NASM_PREPROCESSOR},
    {" format ", a_fasm_format, FIRST, SIGNATURE_FASM},
    {" macro ", a_name, FIRST, SIGNATURE_FASM},
    {" rb rw rd ", a_number, EITHER, SIGNATURE_FASM},
    {" .globl .global .section ", a_name, FIRST, SIGNATURE_ATT},
    {" .code16 .code32 .code64 .intel_syntax .att_syntax ", no_definition, FIRST, SIGNATURE_ATT},
    {" [ ", a_bracketed_directive, FIRST, SIGNATURE_NASM},
    {" bits cpu ", a_number, FIRST, SIGNATURE_NASM},
    {" times resb resw resd resq rest ", a_value, EITHER, SIGNATURE_NASM},
    {" section segment struc istruc global ", a_name, FIRST, SIGNATURE_NASM},
    {" extern ", an_untyped_name, FIRST, SIGNATURE_NASM},
    {" absolute alignb ", a_number, FIRST, SIGNATURE_NASM},
    {" include ", a_string, FIRST, SIGNATURE_QUOTED_INCLUDE},
    {" include includelib title subttl ", an_operand, FIRST, SIGNATURE_MASM_WEAK},
    {" page .8086 .186 .286 .286c .286p .386 .386c .386p .486 .486p .586 .586p .686 .686p .8087 "
     ".287 .387 .no87 .code .data .data? .const .fardata .fardata? .stack .startup .exit .dosseg "
     ".alpha .seq .radix .list .xlist .nolist .lall .sall .xall .lfcond .sfcond .tfcond .cref "
     ".xcref .err .if .while .repeat ",
     no_definition, FIRST, SIGNATURE_MASM_WEAK},
};

static SyntaxSignature stronger(SyntaxSignature a, SyntaxSignature b)
{
    return a < b ? a : b;
}

static size_t filter_slot(Text word)
{
    size_t hash = 0; /* setting the bit 'a' - 'A' makes it ignore case */
    for (size_t i = 0; i < word.length; i++) {
        hash = hash * 37 + ((unsigned char)word.start[i] | ('a' - 'A'));
    }
    return hash % FILTER_SIZE;
}

static void filter_words(WordFilter *filter, const char *list)
{
    for (const char *word = list + 1, *end = NULL; (end = strchr(word, ' ')); word = end + 1) {
        const size_t slot = filter_slot(text_between(word, end));
        filter->may_matter[slot / CHAR_BIT] |= (uint8_t)(1U << slot % CHAR_BIT);
    }
}

void word_filter_start(WordFilter *filter)
{
    *filter = (WordFilter){0};
    for (size_t i = 0; i < COUNT_OF(rules); i++) {
        filter_words(filter, rules[i].words);
    }
    filter_words(filter, sizes);
    filter_words(filter, att_registers);
    filter_words(filter, " $$ ptr offset comment ");
}

static bool may_matter(const WordFilter *filter, Text word)
{
    const size_t slot = filter_slot(word);
    return filter->may_matter[slot / CHAR_BIT] >> slot % CHAR_BIT & 1;
}

static SyntaxSignature signature_of_directive(Text word, Text rest, KeywordPosition position)
{
    for (const SignatureRule *row = rules; row < rules + COUNT_OF(rules); row++) {
        if ((row->position & position) && is_among(word, row->words) && row->matches_rest(rest)) {
            return row->signature;
        }
    }
    return SIGNATURE_NONE;
}

static SyntaxSignature signature_of_statement(const WordFilter *filter, Text first, Text rest)
{
    const SyntaxSignature signature =
        may_matter(filter, first) ? signature_of_directive(first, rest, FIRST) : SIGNATURE_NONE;
    const Text second = take_word(&rest);
    if (signature != SIGNATURE_NONE || !is_name(first) || !may_matter(filter, second)) {
        return signature;
    }
    const SyntaxSignature named = signature_of_directive(second, rest, AFTER_NAME);
    return named == SIGNATURE_NONE || takes_names(first) ? SIGNATURE_NONE : named;
}

/* Every word after the "$" must be a control, since to MASM "$" is a letter. */
static bool is_control_line(Text line)
{
    if (!line.length || line.start[0] != '$' || nothing(text_after(line, 1))) {
        return false;
    }
    Text rest = text_after(line, 1);
    for (Text word = take_word(&rest); word.length; word = take_word(&rest)) {
        if (!is_among(word, controls)) {
            return false;
        }
        if (a_parenthesis(rest)) {
            return true;
        }
    }
    return true;
}

/* Takes the statement's first word, after any label and its colon. Gives the label's signature. */
static SyntaxSignature take_first(Text *rest, Text *first)
{
    const Text name = *first = take_word(rest);
    *rest = text_skip_blanks(*rest);
    if (!is_name(name) || !rest->length) {
        return SIGNATURE_NONE;
    }
    if (rest->start[0] != ':') {
        return name.start[0] == '.' && is_among(next_word(*rest), local_definitions)
                   ? SIGNATURE_NASM_WEAK
                   : SIGNATURE_NONE;
    }
    *rest = text_after(*rest, 1);
    *first = take_word(rest);
    return memchr(name.start, '.', name.length) || text_is(*first, "equ") ? SIGNATURE_NASM_WEAK
                                                                          : SIGNATURE_NONE;
}

static SyntaxSignature signature_of_operand(Text before, Text word, Text rest)
{
    if (text_is(word, "$$")) {
        return SIGNATURE_NASM;
    }
    if (word.start[0] == '%' && is_among(word, att_registers)) {
        return SIGNATURE_ATT;
    }
    if (is_among(word, sizes) && !text_is(next_word(rest), "ptr") &&
        (text_is(next_word(rest), "[") ||
         (a_value(rest) && is_among(before, " , push jmp call ")))) {
        return SIGNATURE_NASM_WEAK;
    }
    return SIGNATURE_NONE;
}

/* To NASM these are ordinary names, but then no operand follows them. */
static bool is_ptr_or_offset(Text word, Text rest)
{
    const Text next = next_word(rest);
    return (text_is(word, "ptr") || text_is(word, "offset")) && next.length &&
           (is_word_character(next.start[0]) || strchr("[(", next.start[0]));
}

static void examine_operands(const WordFilter *filter, Text before, Text rest,
                             LineEvidence *evidence)
{
    for (Text word = take_word(&rest); word.length; before = word, word = take_word(&rest)) {
        if (word.length > 1 && may_matter(filter, word)) {
            evidence->signature =
                stronger(evidence->signature, signature_of_operand(before, word, rest));
            evidence->has_ptr_or_offset |= is_ptr_or_offset(word, rest);
        }
    }
}

static Text included_name(Text rest)
{
    if (a_string(rest)) {
        const Text quoted = next_word(rest);
        return (Text){quoted.start + 1, quoted.length - (quoted.length > 1 ? 2 : 1)};
    }
    const char *comment = memchr(rest.start, ';', rest.length);
    return text_trim(comment ? text_between(rest.start, comment) : rest);
}

/* "#", "/" and "*" start the comments of other assemblers. */
static bool starts_statement(Text word)
{
    return word.length && word.start[0] != '#' && word.start[0] != '/' && word.start[0] != '*';
}

LineEvidence examine_line(const WordFilter *filter, Text line)
{
    if (is_control_line(line)) {
        return (LineEvidence){.signature = SIGNATURE_ASM386};
    }
    line = text_skip_blanks(line);
    if (!line.length || line.start[0] == ';') {
        return (LineEvidence){.signature = SIGNATURE_NONE};
    }
    Text first;
    LineEvidence evidence = {.signature = take_first(&line, &first)};
    if (may_matter(filter, first) && text_is(first, "comment") && an_operand(line)) {
        evidence.comment = text_skip_blanks(line).start;
    } else if (starts_statement(first)) {
        const SyntaxSignature signature = signature_of_statement(filter, first, line);
        evidence.signature = stronger(evidence.signature, signature);
        if (signature != SIGNATURE_MASM_WEAK && signature != SIGNATURE_QUOTED_INCLUDE) {
            examine_operands(filter, first, line, &evidence);
        } else if (text_is(first, "include")) {
            evidence.included = included_name(line);
        }
    }
    return evidence;
}

static bool names_segment_register(Text rest)
{
    for (Text word = take_word(&rest); word.length; word = take_word(&rest)) {
        if (is_among(word, " ds ss ") && text_is(next_word(rest), ":")) {
            return true;
        }
    }
    return false;
}

bool is_intel_hint(Text line)
{
    if (line.length && line.start[0] == '&') {
        return true;
    }
    const Text first = take_word(&line);
    return (text_is(first, "%set") && a_parenthesis(line)) ||
           (text_is(first, "end") && names_segment_register(line));
}

bool is_only_masm(Text line)
{
    Text first;
    take_first(&line, &first);
    if (is_among(first, " comment irp irpc for forc rept include title subttl if ifdef ifndef ")) {
        return an_operand(line) || text_is(first, "comment");
    }
    return (first.length && first.start[0] == '.') || text_is(next_word(line), "macro");
}
