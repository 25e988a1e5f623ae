/*
 * The fields of a structure, union or record, as a list in the order of their definition. struct.c
 * and record.c build the list, and each instance of the type is made by walking it.
 */
#ifndef AS386_GRAMMAR_MASM_TYPES_MEMBERS_H
#define AS386_GRAMMAR_MASM_TYPES_MEMBERS_H

#include "grammar/masm/statement.h"

enum { MAX_FIELD_BITS = 32 }; /* of a whole record, or of one DBIT */

typedef struct Member Member;
struct Member {
    Member *next;
    Symbol *symbol; /* NULL if it has no name */
    const Type *type;
    uint32_t offset;             /* in bytes, from the start of the structure */
    uint32_t count;              /* how many elements: 4 for "DW 4 DUP (0)" */
    const Initializer *defaults; /* NULL for a nested STRUCT or UNION, or a field of bits */
    uint32_t default_count;
    /* For a field of a record, or a DBIT field: */
    uint8_t shift; /* the position of its lowest bit */
    uint8_t width; /* in bits */
    uint32_t default_bits;
};

typedef struct Members {
    Member *first;
    Member *last;
    uint32_t alignment;         /* the largest applied to a field; the size is rounded up to it */
    uint32_t natural_alignment; /* the size of its largest scalar, however it is packed */
    uint32_t stated_alignment;  /* the operand of STRUCT; 1 for a nested STRUCT or UNION */
    uint32_t depth;             /* how deeply it contains fields of other structure types */
    bool is_union;
    bool has_backward_org; /* its fields may overlap, so it can have no instances */
} Members;

static inline void append_member(Members *members, Member *member)
{
    if (members->last) {
        members->last->next = member;
    } else {
        members->first = member;
    }
    members->last = member;
}

#endif
