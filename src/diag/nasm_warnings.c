/*
 * Maps NASM's warning names to as386's. As in NASM, a name also stands for all that start with it
 * and a hyphen: "float" covers "float-overflow". Several of NASM's may be one warning here.
 */
#include "src/diag/nasm_warnings.h"

#include "src/support/compiler.h"
#include "src/support/text.h"

static const struct {
    const char *name;
    Warning warning;
} counterparts[] = {
    {"db-empty", WARNING_IGNORED},
    {"float-overflow", WARNING_TRUNCATED},
    {"float-underflow", WARNING_TRUNCATED},
    {"label-orphan", WARNING_LABEL_ORPHAN},
    {"lock", WARNING_LAX},
    {"negative-rep", WARNING_IGNORED},
    {"number-overflow", WARNING_TRUNCATED},
    {"orphan-labels", WARNING_LABEL_ORPHAN},
    {"other", WARNING_IGNORED},
    {"other", WARNING_LAX},
    {"other", WARNING_SEGMENT_ATTRIBUTES},
    {"pp-else-elif", WARNING_IGNORED},
    {"pp-else-else", WARNING_IGNORED},
    {"pp-rep-negative", WARNING_IGNORED},
    {"prefix-lock", WARNING_LAX},
    {"user", WARNING_USER},
};

/* The rest of NASM's names, old ones too, by their first word. as386 gives no such warnings. */
static const char *const other_families[] = {
    "bad",   "bnd",     "ea",      "environment", "float",   "forward", "gnu",    "hle",
    "label", "macro",   "not",     "obsolete",    "phase",   "pp",      "pragma", "prefix",
    "ptr",   "regsize", "unknown", "warn",        "zeroing", "zext",
};

typedef struct {
    enum { TURN_ON, TURN_OFF, RESTORE_DEFAULT } action;
    bool sets_error; /* the action is on whether it counts as an error */
    Text name;
} WarningChange;

static WarningChange parse_change(Text text)
{
    WarningChange change = {.action = TURN_ON};
    if (text_is(text, "none")) {
        text = text_of("-all");
    }
    if (text_take_prefix(&text, "-") || text_take_prefix(&text, "no-")) {
        change.action = TURN_OFF;
    } else if (text_take_prefix(&text, "*")) {
        change.action = RESTORE_DEFAULT;
    } else {
        text_take_prefix(&text, "+");
    }
    if (text_is(text, "error")) {
        text = text_of("error=all");
    }
    change.sets_error = text_take_prefix(&text, "error=");
    change.name = text;
    return change;
}

static void apply_change(WarningSettings *settings, const WarningChange *change, Warning warning)
{
    if (change->sets_error) {
        settings->as_error[warning] = change->action == TURN_ON;
    } else if (change->action == RESTORE_DEFAULT) {
        settings->enabled[warning] = warning_defaults().enabled[warning];
    } else {
        settings->enabled[warning] = change->action == TURN_ON;
    }
}

/* Whether `name` is `family`, or starts with it and a hyphen. */
static bool is_in_family(Text name, Text family)
{
    return name.length >= family.length &&
           text_equal_folded((Text){name.start, family.length}, family) &&
           (name.length == family.length || name.start[family.length] == '-');
}

bool nasm_warnings_apply(WarningSettings *settings, const char *option)
{
    const WarningChange change = parse_change(text_of(option));
    bool known = false;
    for (Warning warning = 0; warning < WARNING_COUNT; warning++) {
        if (text_is(change.name, "all") || text_is(change.name, warning_name(warning))) {
            apply_change(settings, &change, warning);
            known = true;
        }
    }
    for (size_t i = 0; i < COUNT_OF(counterparts); i++) {
        if (is_in_family(text_of(counterparts[i].name), change.name)) {
            apply_change(settings, &change, counterparts[i].warning);
            known = true;
        }
    }
    for (size_t i = 0; i < COUNT_OF(other_families); i++) {
        known |= is_in_family(change.name, text_of(other_families[i]));
    }
    return known;
}
