/* The linker's state, and the steps that link.c runs. Only src/link includes this. */
#ifndef AS386_LINK_INTERNAL_H
#define AS386_LINK_INTERNAL_H

#include "src/link/link.h"
#include "src/module/module_error.h"
#include "src/support/name_map.h"

/* An entry of the global symbol table: a public symbol of one module. */
typedef struct {
    uint32_t module;
    uint32_t symbol; /* into that module's symbols */
    Place address;   /* set by locate_symbols */
} PublicDefinition;

/* Maps one module's indices to those of the whole program. */
typedef struct {
    Reference *frames;   /* by segment: what an address with no frame counts from */
    uint32_t *groups;    /* by group: into the linker's groups */
    uint32_t *externals; /* by external: into the definitions, or NO_INDEX */
    bool *reported;      /* by external: whether it has been reported as undefined */
} Bindings;

/* The modules' groups of one name, merged. */
typedef struct {
    const char *name;
    Place start;  /* of its lowest segment; a plain number until it has one */
    uint64_t end; /* of its highest segment */
    bool use32;   /* some segment of it is USE32, so it may exceed 64 KiB */
} LinkedGroup;

/* The order of segments under DOSSEG. The last four ranks are in DGROUP. */
typedef enum { RANK_CODE, RANK_FAR_DATA, RANK_BEGDATA, RANK_DATA, RANK_BSS, RANK_STACK } DosRank;

typedef struct Linker {
    Image *image;
    LinkOptions options;
    ModuleErrors errors;
    bool dos_order; /* some module has DOSSEG */
    uint64_t file_size;
    Module synthetic; /* made by the linker: communal variables, and DOSSEG's _edata and _end */
    VECTOR(PublicDefinition) definitions;
    NameMap names;       /* into the definitions, ignoring case */
    NameMap exact_names; /* likewise, for those that differ from an earlier one only in case */
    VECTOR(LinkedGroup) groups;
    Bindings *bindings; /* by module */
} Linker;

/* image.c */
Place segment_start(const ImageSegment *segment);

/* resolve.c */
void resolve_symbols(Linker *linker);
/* How the public symbol that a name would bind to is spelled, or NULL if there is none. */
const char *defined_spelling(const Linker *linker, const char *name);
void locate_symbols(Linker *linker);
/* False if the reference is to an undefined external, which is reported once for each module. */
bool check_defined(Linker *linker, uint32_t module, Reference reference, Location at);

/* communals.c */
void allocate_communals(Linker *linker);
ModuleGroup *synthetic_dgroup(Module *synthetic);

/* combine.c */
void combine_segments(Linker *linker);

/* locate.c */
void locate_parts(Linker *linker);

/* place_dos.c */
DosRank dos_rank(const ImageSegment *segment);
/* Fills image->order. */
void order_segments(Linker *linker);
/* The lowest address from `address` on at which the segment may start. */
uint64_t aligned_address(const ImageSegment *segment, uint64_t address);
void place_dos(Linker *linker);

/* place_located.c */
void place_located(Linker *linker);

/* place_linear.c */
void place_linear(Linker *linker);

/* link.c */
/* Records which addresses the file covers, and checks them against the limits. */
void size_image(Linker *linker, uint64_t start, uint64_t file_end);

/* relocate.c */
void relocate_image(Linker *linker);

#endif
