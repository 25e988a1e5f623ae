/*
 * The directives that control the listing. ASM386's controls, such as $NOLIST, make the same
 * changes.
 */
#ifndef AS386_GRAMMAR_MASM_DIRECTIVES_SETTINGS_LISTING_H
#define AS386_GRAMMAR_MASM_DIRECTIVES_SETTINGS_LISTING_H

#include "grammar/masm/directives/table.h"

typedef enum {
    LIST_ALL_EXPANSIONS, /* which lines of macro expansions are listed */
    LIST_EXPANSIONS_WITH_BYTES,
    LIST_NO_EXPANSIONS,
    LIST_ON,
    LIST_OFF,
    LIST_SKIPPED, /* whether false branches of conditionals are listed */
    LIST_NOT_SKIPPED,
    LIST_TOGGLE_SKIPPED,
    LIST_USES, /* whether uses of symbols go in the cross-reference */
    LIST_NO_USES,
    LIST_EVERYTHING,
    LIST_NEW_PAGE,
    LIST_TITLE,
    LIST_SUBTITLE,
} ListingChange;

/* `text` is the directive's operand, such as a title. */
void masm_change_listing(Masm *masm, ListingChange change, Text text);

extern const Directive masm_listing_directives[];

#endif
