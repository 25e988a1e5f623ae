/*
 * The constants of OMF, which its writer and its reader share. An object is a series of records:
 *
 *     +------+--------+----------------------+----------+
 *     | type | length | contents             | checksum |
 *     +------+--------+----------------------+----------+
 *        1       2      length - 1 bytes          1
 *
 * The checksum makes all the bytes of the record add up to 0, modulo 256. The contents are made of:
 *
 *     number   little-endian
 *     offset   a number of two bytes, or of four if the record's type is odd ("wide")
 *     name     a length byte, then the characters
 *     index    0xxxxxxx, or 1xxxxxxx xxxxxxxx with the high byte first
 *
 * An index refers to a name, segment, group or external. Each kind is numbered from 1 in order of
 * definition, and 0 means none.
 */
#ifndef AS386_FORMAT_OMF_FORMAT_H
#define AS386_FORMAT_OMF_FORMAT_H

#include "src/module/module.h"

/* Record types, by their names in the standard. OMF_WIDE is added for the 32-bit variant. */
typedef enum {
    OMF_WIDE = 0x01,
    OMF_REGINT = 0x70, /* Intel's: the initial value of a segment register */
    OMF_BLKDEF = 0x7A,
    OMF_BLKEND = 0x7C,
    OMF_DEBSYM = 0x7E,
    OMF_THEADR = 0x80, /* the module's name; always first */
    OMF_LHEADR = 0x82,
    OMF_COMENT = 0x88, /* a comment, or a directive to the linker */
    OMF_MODEND = 0x8A, /* the end, and the start address */
    OMF_EXTDEF = 0x8C, /* external symbols */
    OMF_TYPDEF = 0x8E,
    OMF_PUBDEF = 0x90, /* public symbols */
    OMF_LOCSYM = 0x92,
    OMF_LINNUM = 0x94, /* line numbers */
    OMF_LNAMES = 0x96, /* the names of segments, classes and groups */
    OMF_SEGDEF = 0x98, /* a segment */
    OMF_GRPDEF = 0x9A, /* a group */
    OMF_FIXUPP = 0x9C, /* fixups for the data record before it */
    OMF_LEDATA = 0xA0, /* "enumerated" data: plain bytes */
    OMF_LIDATA = 0xA2, /* "iterated" data: repeated bytes */
    OMF_LIBHED = 0xA4, /* this and the next three: the header and tables of an Intel library */
    OMF_LIBNAM = 0xA6,
    OMF_LIBLOC = 0xA8,
    OMF_LIBDIC = 0xAA,
    OMF_COMDEF = 0xB0,  /* communal variables */
    OMF_LEXTDEF = 0xB4, /* this and the next two: the same for symbols local to the module */
    OMF_LPUBDEF = 0xB6,
    OMF_LCOMDEF = 0xB8,
    OMF_CEXTDEF = 0xBC,
    OMF_COMDAT = 0xC2,
    OMF_LLNAMES = 0xCA,
    OMF_VERNUM = 0xCC,
    OMF_LIBRARY = 0xF0, /* the header of a Microsoft library */
    OMF_EXTENDED_DICTIONARY = 0xF2,
} OmfType;

enum {
    OMF_HEADER_SIZE = 3,     /* the type and the length */
    OMF_RECORD_LIMIT = 1024, /* the largest length field that every linker accepts */
    OMF_LARGEST_INDEX = 0x7FFF,
    OMF_LONG_INDEX = 0x80, /* set in the first byte of a two-byte index */
    OMF_LONGEST_NAME = 255,
};

/* COMENT: its attribute byte, and its classes. */
enum {
    OMF_COMMENT_KEEP = 0x80,
    OMF_COMMENT_UNLISTED = 0x40,
    OMF_CLASS_TRANSLATOR = 0x00,
    OMF_CLASS_OLD_LIBRARY = 0x81,
    OMF_CLASS_DOSSEG = 0x9E,
    OMF_CLASS_LIBRARY = 0x9F,
    OMF_CLASS_EXTENSION = 0xA0,
    OMF_CLASS_WEAK = 0xA8,
    OMF_CLASS_LAZY = 0xA9,
    OMF_CLASS_PHARLAP = 0xAA,
    OMF_CLASS_AS386 = 0xC3, /* from the range that is left to users */
};

/*
 * What OMF has no record for goes in a "note": a COMENT of our own class that holds this name, an
 * OmfNote in a byte, and the note's fields.
 */
#define OMF_SIGNATURE "as386"

typedef enum {
    OMF_NOTE_DATA = 1, /* END's DS: a target method and its index */
    OMF_NOTE_STACK,    /* END's SS, likewise */
    OMF_NOTE_ACCESS,   /* a segment's index, and an Access in a byte */
    OMF_NOTE_WORDS,    /* a procedure's name, and its WC in a byte */
    OMF_NOTE_ORIGIN,   /* a segment's index, and four bytes for where a flat file starts in it */
    OMF_NOTE_NEGATIVE, /* four bytes for which public, from 0, has a negative 16-bit offset */
} OmfNote;

/*
 * SEGDEF's attribute byte:
 *
 *       7   6   5   4   3   2    1      0
 *     +-----------+-----------+-----+-------+
 *     | alignment |  combine  | big | USE32 |
 *     +-----------+-----------+-----+-------+
 *
 * "Big" means a size of exactly 64 KiB (4 GiB in a wide record), which the size field cannot hold.
 * To Intel's tools, bit 0 means INPAGE.
 */
enum {
    OMF_ALIGN_SHIFT = 5,
    OMF_COMBINE_SHIFT = 2,
    OMF_BIG = 0x02,
    OMF_USE32 = 0x01,
    OMF_COMBINE_MEMORY = 1,  /* Intel's; Microsoft reserves it */
    OMF_FIELD_VALUES = 8,    /* of a three-bit field */
    OMF_GROUP_MEMBER = 0xFF, /* in GRPDEF, the byte before each segment's index */
};

/* Bytes, by the alignment field. 0 for an absolute (AT) segment and for the reserved value. */
extern const uint32_t omf_alignments[OMF_FIELD_VALUES];
/* Combine types, by the combine field. COMBINE_AT stands for a reserved value. */
extern const Combine omf_combines[OMF_FIELD_VALUES];

/* How a fixup or a start address specifies its frame or target. The first three take an index. */
typedef enum {
    OMF_BY_SEGMENT,
    OMF_BY_GROUP,
    OMF_BY_EXTERNAL,
    OMF_BY_NUMBER,   /* a fixed paragraph; not supported */
    OMF_BY_LOCATION, /* frames only: the segment that the fixup is in */
    OMF_BY_TARGET,   /* frames only: the target's frame */
} OmfMethod;

/* Bits of FIXUPP and MODEND records. write/fixups.c draws a fixup, and read/fixups.c a thread. */
enum {
    OMF_FIXUP = 0x80, /* the first byte of a subrecord */
    OMF_SEGMENT_RELATIVE = 0x40,
    OMF_LOCATION_SHIFT = 2,
    OMF_THREAD_OF_FRAME = 0x40,
    OMF_THREADS = 4,
    OMF_FRAME_BY_THREAD = 0x80, /* the Fix Data byte */
    OMF_FRAME_SHIFT = 4,
    OMF_TARGET_BY_THREAD = 0x08,
    OMF_NO_DISPLACEMENT = 0x04,
    OMF_MAIN_MODULE = 0x80, /* MODEND's first byte */
    OMF_HAS_START = 0x40,
    OMF_START_IS_LOGICAL = 0x01,
};

/*
 * REGINT is a list of registers. Each has a byte with one of these in its top two bits, and then an
 * address: encoded as a fixup's is if the byte has OMF_REGISTER_IS_LOGICAL, or else as a PUBDEF's.
 */
typedef enum { OMF_CS_IP, OMF_SS_SP, OMF_DS, OMF_ES } OmfRegister;
enum { OMF_REGISTER_SHIFT = 6, OMF_REGISTER_IS_LOGICAL = 0x01 };

/* In a TYPDEF, the description of no type at all. */
enum { OMF_NIL_LEAF = 0x80 };

/*
 * COMDEF: the kinds of variable. A length up to 80h is one byte; a larger one is a prefix byte and
 * then 2, 3 or 4 bytes.
 */
enum {
    OMF_FAR_COMMUNAL = 0x61,
    OMF_NEAR_COMMUNAL = 0x62,
    OMF_LARGEST_SHORT_LENGTH = 0x80,
    OMF_LENGTH_IN_2 = 0x81,
    OMF_LENGTH_IN_3 = 0x84,
    OMF_LENGTH_IN_4 = 0x88,
};

/* The segment, group and external members of the two enums are in the same order. */
static inline OmfMethod omf_method(ReferenceKind kind)
{
    return (OmfMethod)(kind - REFER_SEGMENT);
}

static inline ReferenceKind omf_reference_kind(OmfMethod method)
{
    return (ReferenceKind)(REFER_SEGMENT + method);
}

/* Converts a FixupKind to a fixup's Location field, and back; false for an undefined value. */
uint8_t omf_location(FixupKind kind);
bool omf_fixup_kind(unsigned location, FixupKind *kind);

/*
 * The origin that the reader assumes for a segment with no OMF_NOTE_ORIGIN: the offset of its first
 * byte or of the start address, whichever is lower.
 */
uint32_t omf_usual_origin(const Module *module, uint32_t segment);
/* Whether the start address is at 100h in that segment, as a COM program's is. */
bool omf_starts_as_com(const Module *module, uint32_t segment);

#endif
