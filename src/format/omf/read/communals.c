/*
 * Reads the sizes of communal variables. A COMDEF record gives each with its name. Microsoft's
 * older compilers write an EXTDEF instead, whose type index leads to a TYPDEF of one of these
 * forms:
 *
 *     62h  class  size in bits                              a near variable
 *     61h  77h    number of elements, index of their type   a far one
 */
#include "src/format/omf/cursor.h"
#include "src/format/omf/format.h"
#include "src/format/omf/read/read.h"
#include "src/module/module.h"
#include "src/module/module_query.h"
#include "src/support/vector.h"

#include <limits.h>
#include <stdint.h>

/* One byte up to 80h; or a prefix byte that says how many bytes follow. */
static uint32_t read_communal_length(OmfCursor *cursor)
{
    const uint32_t first = cursor_number(cursor, 1);
    switch (first) {
    case OMF_LENGTH_IN_2:
        return cursor_number(cursor, 2);
    case OMF_LENGTH_IN_3:
        return cursor_number(cursor, 3);
    case OMF_LENGTH_IN_4:
        return cursor_number(cursor, 4);
    default:
        if (first > OMF_LARGEST_SHORT_LENGTH) {
            cursor_fail(cursor, "a length cannot start with %02Xh", first);
        }
        return first;
    }
}

static void read_communal_size(OmfCursor *cursor, ModuleExternal *external)
{
    const uint32_t kind = cursor_number(cursor, 1);
    if (kind != OMF_FAR_COMMUNAL && kind != OMF_NEAR_COMMUNAL) {
        cursor_fail(cursor, "a communal variable of type %02Xh is not supported", kind);
    }
    external->communal = true;
    external->far = kind == OMF_FAR_COMMUNAL;
    external->element_count = external->far ? read_communal_length(cursor) : 1;
    external->element_size = read_communal_length(cursor);
}

/* The type with that index, which counts from 1. One that is not defined has no size. */
static OmfTypeSize read_type_index(OmfReader *reader)
{
    const uint32_t index = cursor_index(&reader->cursor);
    return index && index <= reader->types.count ? reader->types.items[index - 1]
                                                 : (OmfTypeSize){0};
}

static OmfTypeSize read_type_size(OmfReader *reader, uint32_t kind)
{
    OmfCursor *cursor = &reader->cursor;
    cursor_number(cursor, 1); /* array, structure or scalar */
    const uint32_t length = read_communal_length(cursor);
    if (kind == OMF_NEAR_COMMUNAL) {
        return (OmfTypeSize){kind, (uint32_t)(align_up(length, CHAR_BIT) / CHAR_BIT), 1};
    }
    const OmfTypeSize element = read_type_index(reader);
    if (element.kind != OMF_NEAR_COMMUNAL) {
        cursor_fail(cursor, "the elements of a far variable need a type that gives their size");
    }
    return (OmfTypeSize){kind, element.element_size, length};
}

/* Any other TYPDEF does not affect a link, but shows that Intel's tools made the object. */
void read_type(OmfReader *reader)
{
    OmfCursor *cursor = &reader->cursor;
    cursor_name(cursor);
    cursor_number(cursor, 1); /* a bit for each leaf that follows */
    const uint32_t leaf = cursor_has_more(cursor) ? cursor_number(cursor, 1) : OMF_NIL_LEAF;
    const bool has_size = leaf == OMF_FAR_COMMUNAL || leaf == OMF_NEAR_COMMUNAL;
    const OmfTypeSize type = has_size ? read_type_size(reader, leaf) : (OmfTypeSize){0};
    *VECTOR_ADD(&reader->types) = type;
    reader->module->intel = reader->module->intel || !has_size;
}

void read_external_type(OmfReader *reader, ModuleExternal *external)
{
    OmfCursor *cursor = &reader->cursor;
    const OmfTypeSize type = read_type_index(reader);
    if (cursor->type == OMF_COMDEF || cursor->type == OMF_LCOMDEF) {
        read_communal_size(cursor, external);
    } else if (type.kind) {
        external->communal = true;
        external->far = type.kind == OMF_FAR_COMMUNAL;
        external->element_size = type.element_size;
        external->element_count = type.element_count;
    }
}
