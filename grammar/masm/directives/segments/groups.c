/*
 * The GROUP directive. It may list segments that are declared later; each then joins as it is
 * declared.
 *
 *   DGROUP  GROUP  _DATA, _BSS
 */
#include "grammar/masm/directives/segments/groups.h"

#include "src/ir/define.h"

/*
 * Maps the name of a future segment to its group. The symbol table serves as the map: the entry is
 * a symbol of that name in a private scope, and its alias is the group.
 */
static Symbol *pending_membership(Masm *masm, const Symbol *segment_name)
{
    return symbols_intern(&masm->program->symbols, &masm->pass.segments.forward_refs,
                          symbol_name(segment_name));
}

static void report_second_group(Masm *masm, const Symbol *segment, const Symbol *first, Location at)
{
    masm_error(masm, at, "'%s' is in the group '%s' already", segment->name, first->name);
}

void masm_join_group(Masm *masm, Segment *segment, Group *group, Location at)
{
    if (segment->group && segment->group != group && !segment->group->is_flat) {
        report_second_group(masm, segment->symbol, segment->group->symbol, at);
        return;
    }
    segment->group = group;
}

void masm_join_pending_group(Masm *masm, Segment *segment, Location at)
{
    const Symbol *group = pending_membership(masm, segment->symbol)->as.alias;
    if (group) {
        masm_join_group(masm, segment, group->as.group, at);
    }
}

Group *masm_declare_group(Masm *masm, Symbol *name, Location at)
{
    if (name->kind == SYMBOL_GROUP) {
        declare_again(masm->program, name);
        return name->as.group;
    }
    return define_symbol(masm->program, name, SYMBOL_UNDEFINED, at)
               ? program_add_group(masm->program, name, at)
               : NULL;
}

Group *masm_flat_group(Masm *masm)
{
    Symbol *name = symbols_intern(&masm->program->symbols, NULL, text_of("FLAT"));
    name->any_case = true;
    memcpy(name->name, "FLAT", name->length); /* in capitals, however the source spelt it */
    Group *group = masm_declare_group(masm, name, NOWHERE);
    if (group) {
        group->is_flat = true;
    }
    return group;
}

static void add_pending_member(Masm *masm, Symbol *member, const Group *group, Location at)
{
    Symbol **pending = &pending_membership(masm, member)->as.alias;
    if (*pending && *pending != group->symbol) {
        report_second_group(masm, member, *pending, at);
        return;
    }
    *pending = group->symbol;
    *VECTOR_ADD(&masm->pass.segments.forward_refs) = (SegmentForwardRef){member, at, true};
}

/* Intel's "SEG name" stands for the segment of an earlier variable, label or external. */
static void add_segment_of(Masm *masm, const Symbol *name, Group *group, Location at)
{
    Segment *segment = name->kind == SYMBOL_LABEL      ? name->as.position.segment
                       : name->kind == SYMBOL_EXTERNAL ? name->as.external->segment
                                                       : NULL;
    if (segment && !segment->implicit && is_defined(masm->program, name)) {
        masm_join_group(masm, segment, group, at);
    } else {
        masm_error(masm, at,
                   "SEG in a GROUP needs a variable, label or external that an earlier line "
                   "declares inside a segment");
    }
}

static void add_member(Masm *masm, const Argument *argument, Group *group)
{
    Symbol *member = argument->word->as.symbol;
    const bool follows_seg = argument->qualifier && text_is(token_text(argument->qualifier), "SEG");
    if ((argument->qualifier && !follows_seg) || argument->type || argument->value.count) {
        masm_error(masm, argument->at,
                   "GROUP takes the names of segments, with commas between them");
    } else if (follows_seg) {
        add_segment_of(masm, member, group, argument->at);
    } else if (member->kind == SYMBOL_SEGMENT) {
        masm_join_group(masm, member->as.segment, group, argument->at);
    } else {
        add_pending_member(masm, member, group, argument->at);
    }
}

static void define_group(Masm *masm, const Statement *statement)
{
    Group *group = masm_declare_group(masm, statement->name, statement->name_at);
    for (uint32_t i = 0; group && i < masm->parsed.arguments.count; i++) {
        add_member(masm, &masm->parsed.arguments.items[i], group);
    }
}

const Directive masm_group_directives[] = {
    {"GROUP", MEMBERS, define_group, 0, NEEDS_NAME | ANYWHERE, NULL},
    END_OF_DIRECTIVES,
};
