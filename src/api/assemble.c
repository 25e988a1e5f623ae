/*
 * Chooses a source's syntax, and assembles it (stages.c). Most sources have some directive that
 * identifies their syntax; for the rest, trial.c chooses.
 */
#include "src/api/assemble.h"

#include "grammar/detect/detect.h"
#include "src/api/stages.h"
#include "src/api/trial.h"

/* A wrong guess may have caused the errors, so a note says what the guess was. */
static void note_guess(const Assembly *assembly, const SourceFile *file, const Detection *detection,
                       const Dialect *dialect)
{
    Buffer note = {0};
    buffer_printf(&note, "the syntax of %s was guessed to be %s's", file->path, dialect->title);
    if (detection->chosen_by == CHOSEN_BY_SIGNATURE) {
        const SourcePlace place =
            sources_place(assembly->sources, locate_point(assembly->sources, detection->signature));
        buffer_printf(&note, ", from line %u", place.line);
        if (detection->signature.file != file) {
            buffer_printf(&note, " of %s", detection->signature.file->path);
        }
    } else if (detection->chosen_by == CHOSEN_BY_OPTION) {
        buffer_printf(&note, ", from an option that only NASM has");
    } else {
        buffer_printf(&note, ", but no directive identifies it");
    }
    buffer_printf(&note, "; --syntax overrides the guess");
    report_closing_note(assembly->diagnostics, buffer_text(&note));
    buffer_free(&note);
}

bool assemble(const Assembly *assembly, const SourceFile *file, Module *module)
{
    Diagnostics *diagnostics = assembly->diagnostics;
    const uint32_t errors = diagnostics_error_count(diagnostics);
    const DiagnosticsCheckpoint mark = diagnostics_checkpoint(diagnostics);
    Program includer = {
        .settings = assembly->settings, .sources = assembly->sources, .diagnostics = diagnostics};
    Detection detection;
    if (!detect_dialect(&includer, file, &detection)) {
        return false;
    }
    if (assembly->settings->prelude.length && detection.dialect.grammar != GRAMMAR_NASM) {
        report_error(diagnostics, NOWHERE,
                     "-p, -U, --before and --pragma need NASM syntax, and '%s' is not read as that",
                     file->path);
        return false;
    }
    const SyntaxChoice choice =
        detection.chosen_by == CHOSEN_BY_DEFAULT
            ? choose_by_trial(assembly, file, &detection)
            : (SyntaxChoice){&detection.dialect, detection.chosen_by != CHOSEN_BY_USER};
    if (assembly->syntax) {
        *assembly->syntax = choice.dialect->option;
    }
    if (!assemble_as(assembly, file, choice.dialect, module) && choice.may_cause_errors &&
        diagnostics_summary(diagnostics, mark).errors) {
        const Dialect asm86 = dialect_of(SYNTAX_ASM86);
        note_guess(assembly, file, &detection, module->intel ? &asm86 : choice.dialect);
    }
    return diagnostics_error_count(diagnostics) == errors;
}
