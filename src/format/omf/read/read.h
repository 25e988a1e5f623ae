/* The OMF reader's state and its record-by-record interface, for its own files and the dump. */
#ifndef AS386_FORMAT_OMF_READ_READ_H
#define AS386_FORMAT_OMF_READ_READ_H

#include "src/format/omf/cursor.h"

/* A frame or a target, as a fixup or a thread gives it. */
typedef struct {
    bool defined;
    OmfMethod method;
    Reference reference; /* for the methods that take an index */
} OmfDatum;

/* A frame or target that is stored under a number from 0 to 3, for later fixups to refer to. */
typedef struct {
    bool of_frame;
    uint8_t number;
    OmfDatum datum;
} OmfThread;

/* The last LEDATA or LIDATA record. It is held back until all of its fixups have been read. */
typedef struct {
    bool present;
    OmfCursor contents; /* at its first byte of data */
    uint32_t segment;
    uint32_t offset;
    uint64_t size;        /* once expanded */
    VECTOR(Fixup) fixups; /* their offsets count from `contents`, not from the segment */
} OmfData;

/* What is known of a segment, but can be acted on only at the end of the module. */
typedef struct {
    bool origin_stated; /* by a note */
    bool wide;          /* its SEGDEF had the 32-bit form */
} OmfSegmentFacts;

/* What a TYPDEF says of a communal variable. For any other type, `kind` is 0. */
typedef struct {
    uint32_t kind; /* OMF_NEAR_COMMUNAL or OMF_FAR_COMMUNAL */
    uint32_t element_size;
    uint32_t element_count;
} OmfTypeSize;

typedef struct {
    OmfCursor cursor;
    Module *module;
    bool for_dump;              /* data is not stored, and unsupported records are passed over */
    size_t start;               /* of the module in the file; not 0 for a member of a library */
    bool ended;                 /* MODEND has been read */
    VECTOR(const char *) names; /* from LNAMES */
    VECTOR(OmfSegmentFacts) segments;
    VECTOR(OmfTypeSize) types;        /* from TYPDEF */
    OmfDatum threads[2][OMF_THREADS]; /* of targets, then of frames */
    VECTOR(OmfThread) new_threads;    /* those of the current record */
    OmfNote note;                     /* of the last comment, or 0 */
    uint32_t noted;                   /* the segment or symbol that the note is about */
    OmfData data;
    uint64_t expanded; /* the memory that LIDATA records have taken */
} OmfReader;

OmfReader omf_reader(const char *path, Text file, Diagnostics *diagnostics, Module *module);
/* Makes a new reader start at a library's member, whose offset must be in the file and not 0. */
void omf_reader_seek(OmfReader *reader, size_t start);
/* Reads one record into the module. False after an error, and when MODEND has already been read. */
bool omf_read_record(OmfReader *reader);
void omf_reader_free(OmfReader *reader);

/* These two return a copy that the module owns. */
const char *copy_name(OmfReader *reader, Text name);
const char *read_name(OmfReader *reader);
/* Reads an index. If nothing of that kind has it, reports an error and returns REFER_NONE. */
Reference read_reference(OmfReader *reader, ReferenceKind kind);
/*
 * Recovers the sign of an offset from a target. One that lies in a target segment is positive; any
 * other is sign-extended, from 16 bits if `wraps16` and it fits, so that FFFEh is -2.
 */
int64_t signed_offset(const OmfReader *reader, Reference target, uint32_t offset, bool wraps16);

/* The group and segment that a PUBDEF's symbols share. With no segment, a paragraph follows. */
ModuleSymbol read_public_base(OmfReader *reader);

/* communals.c */
void read_type(OmfReader *reader);
/* Reads what follows an external's name: its type and, in a COMDEF, its size. */
void read_external_type(OmfReader *reader, ModuleExternal *external);

/* intel.c */
void read_registers(OmfReader *reader);

/* comments.c */
void read_comment(OmfReader *reader);

/* fixups.c */
void read_fixups(OmfReader *reader);
/* Reads the Fix Data byte and what follows it, in a FIXUPP or MODEND record. */
Address read_address(OmfReader *reader, bool wraps16);

/* data.c */
void read_data(OmfReader *reader);
/* Adds the data that was held back to its segment. */
void flush_data(OmfReader *reader);

/* psp.c */
/* Drops the zeros that lie before 100h in a COM program's segment, if nothing else does. */
void drop_blank_psp(ModuleSegment *segment);

#endif
