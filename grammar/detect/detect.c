/*
 * Guesses which syntax a source is written in, before it is parsed.
 *
 * Some statements are signatures of one syntax: ".MODEL small" of MASM, "%define" of NASM
 * (signatures.c). The strong ones, of ASM386, IDEAL and MASM, are sought first, in the whole file.
 * Failing those, each line is examined until one is decisive. If the main file has only weak
 * signatures, its includes are scanned too. A source with none is left undecided, for
 * src/api/assemble.c to try both ways.
 */
#include "grammar/detect/detect.h"

#include "grammar/detect/intel_hints.h"
#include "grammar/detect/prefilter.h"
#include "grammar/detect/signatures.h"
#include "grammar/dialect.h"
#include "grammar/input/include.h"
#include "src/diag/diagnostics.h"
#include "src/diag/source_map.h"
#include "src/ir/program.h"
#include "src/ir/settings.h"
#include "src/support/text.h"
#include "src/support/vector.h"

#include <stdint.h>
#include <string.h>

typedef struct {
    Syntax syntax;
    bool is_undecided;
    const char *foreign; /* the name of a language that as386 does not read */
} SyntaxGuess;

static const SyntaxGuess guesses[] = {
    [SIGNATURE_ASM386] = {.syntax = SYNTAX_ASM386},
    [SIGNATURE_IDEAL] = {.foreign = "TASM's IDEAL mode"},
    [SIGNATURE_MASM] = {.syntax = SYNTAX_MASM},
    [SIGNATURE_NASM_PREPROCESSOR] = {.syntax = SYNTAX_NASM},
    [SIGNATURE_FASM] = {.foreign = "FASM syntax"},
    [SIGNATURE_ATT] = {.foreign = "the syntax of GNU as (AT&T)"},
    [SIGNATURE_NASM] = {.syntax = SYNTAX_NASM},
    [SIGNATURE_MASM_WEAK] = {.syntax = SYNTAX_MASM},
    [SIGNATURE_QUOTED_INCLUDE] = {.syntax = SYNTAX_MASM, .is_undecided = true},
    [SIGNATURE_NASM_WEAK] = {.syntax = SYNTAX_NASM},
    [SIGNATURE_NONE] = {.syntax = SYNTAX_ASM386, .is_undecided = true},
};

/* An INCLUDE that was seen, to be followed if the main file does not decide. */
typedef struct {
    const SourceFile *from;
    Text name;
} Inclusion;

typedef struct {
    SyntaxSignature signature; /* the strongest so far */
    FilePoint at;              /* where it stands */
    FilePoint ptr_or_offset;   /* the first line with one */
    WordFilter filter;
    VECTOR(Inclusion) inclusions;
    VECTOR(const SourceFile *) seen;
} Detector;

/*
 * Whether the signature shows a syntax that as386 reads, and is not a weak one. After such a one,
 * those of other languages are ignored, since macros can mimic them.
 */
static bool is_decisive(SyntaxSignature signature)
{
    return signature <= SIGNATURE_NASM && !guesses[signature].foreign;
}

static const char *line_end(Text text, const char *from)
{
    const char *end = memchr(from, '\n', (size_t)(text_end(text) - from));
    return end ? end : text_end(text);
}

/* The first character of a line, after its indentation. */
static FilePoint point_at(const SourceFile *file, const char *line)
{
    const Text rest = text_skip_blanks(text_between(line, text_end(file->text)));
    return (FilePoint){file, (size_t)(rest.start - file->text.start)};
}

/* Examines the line at `*at`, and moves that to the next, past any COMMENT block that it opens. */
static LineEvidence take_line(const WordFilter *filter, Text text, const char **at)
{
    const char *end = line_end(text, *at);
    const LineEvidence evidence = examine_line(filter, text_between(*at, end));
    if (evidence.comment) {
        const Text rest = text_between(evidence.comment + 1, text_end(text));
        const char *closing = memchr(rest.start, *evidence.comment, rest.length);
        end = closing ? line_end(text, closing) : end;
    }
    *at = end + (end < text_end(text));
    return evidence;
}

typedef struct {
    SyntaxSignature signature;
    const char *line;
} Finding;

/*
 * The first line with ASM386's signature, or else with MASM's or IDEAL's. Only a few keywords give
 * those away, so the prefilter can skip most lines.
 */
static Finding find_strong_signature(const WordFilter *filter, Text text)
{
    Finding found = {SIGNATURE_NONE, NULL};
    Prefilter prefilter;
    prefilter_start(&prefilter, text);
    for (const char *at = text.start; at < text_end(text) && found.signature != SIGNATURE_ASM386;) {
        const char *line = at = prefilter_next_line(&prefilter, at);
        const SyntaxSignature signature = take_line(filter, text, &at).signature;
        if (signature == SIGNATURE_ASM386 || (signature <= SIGNATURE_MASM && !found.line)) {
            found = (Finding){signature, line};
            prefilter_seek(&prefilter, SEEKING_ASM386);
        }
    }
    return found;
}

static void weigh_signature(Detector *detector, SyntaxSignature signature, FilePoint at)
{
    if (signature < detector->signature &&
        (is_decisive(signature) || !is_decisive(detector->signature))) {
        detector->signature = signature;
        detector->at = at;
    }
}

/* Reads every line until one is decisive; or with `to_end`, until the file ends. */
static void scan_lines(Detector *detector, const SourceFile *file, bool to_end)
{
    const char *at = file->text.start;
    while (at < text_end(file->text) && (to_end || !is_decisive(detector->signature))) {
        const FilePoint point = point_at(file, at);
        const LineEvidence evidence = take_line(&detector->filter, file->text, &at);
        weigh_signature(detector, evidence.signature, point);
        if (evidence.has_ptr_or_offset && !detector->ptr_or_offset.file) {
            detector->ptr_or_offset = point;
        }
        if (evidence.included.length) {
            *VECTOR_ADD(&detector->inclusions) = (Inclusion){file, evidence.included};
        }
    }
}

static void scan_file(Detector *detector, const SourceFile *file)
{
    VECTOR_EACH(const SourceFile *, seen, &detector->seen) {
        if (*seen == file) {
            return;
        }
    }
    *VECTOR_ADD(&detector->seen) = file;
    const Finding strong = find_strong_signature(&detector->filter, file->text);
    /* IDEAL counts only if no decisive line precedes it. An include may name further ones. */
    if (!is_decisive(strong.signature) || detector->seen.count > 1) {
        scan_lines(detector, file, strong.signature == SIGNATURE_IDEAL);
    }
    if (is_decisive(strong.signature)) {
        weigh_signature(detector, strong.signature, point_at(file, strong.line));
    }
}

static void scan_source(Detector *detector, Program *program, const SourceFile *main)
{
    word_filter_start(&detector->filter);
    scan_file(detector, main);
    const bool needs_includes = detector->signature > SIGNATURE_NASM;
    for (uint32_t i = 0; needs_includes && i < detector->inclusions.count; i++) {
        const Inclusion inclusion = detector->inclusions.items[i];
        const SourceFile *file =
            include_find(program, inclusion.from, inclusion.name, READ_AS_SOURCE, NOWHERE);
        if (file) {
            scan_file(detector, file);
        }
    }
    VECTOR_FREE(&detector->inclusions);
    VECTOR_FREE(&detector->seen);
}

static void report_foreign(Program *program, const Detector *detector)
{
    report_fatal(program->diagnostics, locate_point(program->sources, detector->at),
                 "this seems to be in %s; as386 reads ASM386, ASM86, MASM and NASM source, and "
                 "--syntax overrides this guess",
                 guesses[detector->signature].foreign);
}

/* A hint counts only where the source has nothing that Intel's language lacks. */
static void weigh_intel_hints(Detector *detector, const SourceFile *file)
{
    const bool is_neutral =
        detector->signature == SIGNATURE_MASM || detector->signature == SIGNATURE_NONE;
    const Text line = is_neutral ? find_intel_hint(file->text) : (Text){0};
    if (line.length) {
        detector->signature = SIGNATURE_ASM386;
        detector->at = point_at(file, line.start);
    }
}

static Detection weigh_evidence(const Detector *detector, const Settings *settings)
{
    SyntaxSignature signature = detector->signature;
    Detection detection = {.signature = detector->at, .chosen_by = CHOSEN_BY_SIGNATURE};
    if (detector->ptr_or_offset.file && signature >= SIGNATURE_QUOTED_INCLUDE) {
        /* NASM has no PTR or OFFSET, so they outweigh weak evidence for it. */
        signature = signature == SIGNATURE_NASM_WEAK ? SIGNATURE_NONE : signature;
        detection.signature = detector->ptr_or_offset;
    } else if (guesses[signature].is_undecided) {
        detection.chosen_by = settings->implies_nasm ? CHOSEN_BY_OPTION : CHOSEN_BY_DEFAULT;
        detection.nasm = dialect_of(SYNTAX_NASM);
        detection.nasm.plain_include = signature == SIGNATURE_QUOTED_INCLUDE;
    }
    detection.dialect = detection.chosen_by == CHOSEN_BY_OPTION
                            ? detection.nasm
                            : dialect_of(guesses[signature].syntax);
    detection.dialect.percent_macros = signature == SIGNATURE_ASM386;
    detection.dialect.dollar_is_line_start = signature == SIGNATURE_ASM386;
    detection.dialect.is_guessed = signature == SIGNATURE_ASM386;
    return detection;
}

bool detect_dialect(Program *program, const SourceFile *file, Detection *detection)
{
    const Syntax requested = program->settings->syntax;
    if (requested != SYNTAX_AUTO) {
        *detection = (Detection){.dialect = dialect_of(requested), .chosen_by = CHOSEN_BY_USER};
        if (requested == SYNTAX_ASM386) {
            detection->dialect.default_width = WIDTH_ALWAYS_32;
        }
        return true;
    }
    Detector detector = {.signature = SIGNATURE_NONE};
    scan_source(&detector, program, file);
    if (guesses[detector.signature].foreign) {
        report_foreign(program, &detector);
        return false;
    }
    if (detector.signature != SIGNATURE_ASM386) {
        weigh_intel_hints(&detector, file);
    }
    *detection = weigh_evidence(&detector, program->settings);
    return true;
}

static bool needs_later_assembler(const Program *program)
{
    bool found = program->context->directive_cpu > CPU_186;
    VECTOR_EACH(Segment *const, each, &program->segments) {
        const Segment *segment = *each;
        found |= segment->attributes.access || segment->attributes.use32 || segment->width_stated;
    }
    VECTOR_EACH(External *const, external, &program->externals) {
        found |= (*external)->communal;
    }
    return found;
}

bool revise_dialect(const Program *program, Dialect *dialect)
{
    if (!dialect->is_guessed || dialect->for_link86) {
        return false;
    }
    bool is_asm86 = program->groups.count || program->context->directive_cpu == CPU_186;
    VECTOR_EACH(Segment *const, segment, &program->segments) {
        const SegmentAttributes *attributes = &(*segment)->attributes;
        is_asm86 |=
            !(*segment)->implicit && (attributes->class_name || attributes->combine == COMBINE_AT ||
                                      attributes->in_page || program->settings->exact);
    }
    if (!is_asm86 || needs_later_assembler(program)) {
        return false;
    }
    *dialect = dialect_of(SYNTAX_ASM86);
    dialect->is_guessed = true;
    return true;
}
