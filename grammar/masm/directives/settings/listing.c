/*
 * TITLE, PAGE, .LIST and the other listing directives. They print nothing: each changes the
 * ListingState that is recorded with every line of the trace, from which src/report writes the
 * listing.
 */
#include "grammar/masm/directives/settings/listing.h"

#include "grammar/masm/syntax/text_cursor.h"

/* NULL if no trace is being kept. */
static TracedLine *current_line(const Masm *masm)
{
    Trace *trace = masm->program->trace;
    return trace ? trace_change_last_line(trace) : NULL;
}

static const char *keep_heading(const Masm *masm, Text text)
{
    return arena_string(&masm->program->trace->arena, text.start, text.length);
}

void masm_change_listing(Masm *masm, ListingChange change, Text text)
{
    static const ListedExpansions expansions[] = {
        [LIST_ALL_EXPANSIONS] = EXPANSIONS_ALL,
        [LIST_EXPANSIONS_WITH_BYTES] = EXPANSIONS_WITH_BYTES,
        [LIST_NO_EXPANSIONS] = EXPANSIONS_NONE,
    };
    ListingState *state = &masm->pass.listing;
    TracedLine *line = current_line(masm);
    switch (change) {
    case LIST_ON:
    case LIST_OFF:
        state->hidden = change == LIST_OFF;
        break;
    case LIST_SKIPPED:
    case LIST_NOT_SKIPPED:
    case LIST_TOGGLE_SKIPPED:
        state->shows_skipped =
            change == LIST_TOGGLE_SKIPPED ? !state->shows_skipped : change == LIST_SKIPPED;
        break;
    case LIST_USES:
    case LIST_NO_USES:
        /* ".XCREF name" would hide only that symbol, so it does not stop the recording. */
        state->hides_uses = change == LIST_NO_USES && is_at_end(text);
        break;
    case LIST_EVERYTHING:
        *state = (ListingState){.shows_skipped = true, .expansions = EXPANSIONS_ALL};
        break;
    case LIST_NEW_PAGE:
        if (line && (is_at_end(text) || starts_with(text, '+'))) {
            line->starts_page = true; /* "PAGE 60,132" sets the paper size, and is ignored */
        }
        break;
    case LIST_TITLE:
        if (line) {
            masm->program->trace->title = keep_heading(masm, text);
        }
        break;
    case LIST_SUBTITLE:
        if (line) {
            line->subtitle = keep_heading(masm, text);
        }
        break;
    default:
        state->expansions = expansions[change];
    }
}

static void list(Masm *masm, const Statement *statement)
{
    masm_change_listing(masm, (ListingChange)statement->directive->variant,
                        text_trim(statement->rest));
}

#define LISTING(name, change)                                                                      \
    {                                                                                              \
        name, RAW_TEXT, list, change, ANYWHERE, NULL                                               \
    }
#define HEADING(name, change)                                                                      \
    {                                                                                              \
        name, RAW_TEXT, list, change, ANYWHERE | FREE_TEXT, NULL                                   \
    }

const Directive masm_listing_directives[] = {
    HEADING("TITLE", LIST_TITLE),
    HEADING("SUBTITLE", LIST_SUBTITLE),
    HEADING("SUBTTL", LIST_SUBTITLE),
    LISTING("PAGE", LIST_NEW_PAGE),
    LISTING(".LIST", LIST_ON),
    LISTING(".XLIST", LIST_OFF),
    LISTING(".NOLIST", LIST_OFF),
    LISTING(".LISTALL", LIST_EVERYTHING),
    LISTING(".LALL", LIST_ALL_EXPANSIONS),
    LISTING(".LISTMACROALL", LIST_ALL_EXPANSIONS),
    LISTING(".XALL", LIST_EXPANSIONS_WITH_BYTES),
    LISTING(".LISTMACRO", LIST_EXPANSIONS_WITH_BYTES),
    LISTING(".SALL", LIST_NO_EXPANSIONS),
    LISTING(".NOLISTMACRO", LIST_NO_EXPANSIONS),
    LISTING(".LFCOND", LIST_SKIPPED),
    LISTING(".LISTIF", LIST_SKIPPED),
    LISTING(".SFCOND", LIST_NOT_SKIPPED),
    LISTING(".NOLISTIF", LIST_NOT_SKIPPED),
    LISTING(".TFCOND", LIST_TOGGLE_SKIPPED),
    LISTING(".CREF", LIST_USES),
    LISTING(".XCREF", LIST_NO_USES),
    LISTING(".NOCREF", LIST_NO_USES),
    END_OF_DIRECTIVES,
};
