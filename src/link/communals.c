/*
 * Allocates the communal variables that no module defines (step 1 in link.c), in segments of the
 * linker's own module. They get the addresses that Microsoft's LINK 3.65 gives them:
 *
 *     c_common    near variables, in DGROUP
 *     FAR_BSS     far ones, in as many segments as they fill
 *     HUGE_BSS    one for each far variable of 64 KiB or more
 */
#include "src/diag/source_map.h"
#include "src/link/internal.h"
#include "src/link/link.h"
#include "src/module/module.h"
#include "src/module/module_error.h"
#include "src/module/module_query.h"
#include "src/support/arena.h"
#include "src/support/name_map.h"
#include "src/support/sort.h"
#include "src/support/vector.h"

#include <stdint.h>
#include <string.h>

/*
 * All the modules' declarations of one name, merged. A name that is only an external so far has one
 * too, because the order of first mention decides the addresses.
 */
typedef struct {
    const char *name;
    uint64_t size;
    uint32_t element_size;
    uint32_t alignment;
    bool requested;
    bool far;
} Communal;

typedef struct {
    VECTOR(Communal) all;   /* in order of first mention */
    NameMap names;          /* into `all`, ignoring case */
    NameMap exact_names;    /* likewise, for the names in `case_sensitive` */
    NameMap case_sensitive; /* names that one module defines in two spellings */
} Communals;

static void note_spelling(Communals *communals, NameMap *folded, NameMap *exact, const char *name)
{
    const bool is_new_spelling = name_map_find(exact, name) == NO_INDEX;
    if (is_new_spelling && name_map_find(folded, name) != NO_INDEX) {
        name_map_intern(&communals->case_sensitive, name, 0);
    }
    name_map_intern(folded, name, 0);
    name_map_intern(exact, name, 0);
}

/* If a module has both "a" and "A", as public or communal names, they are two variables. */
static void find_case_clashes(Communals *communals, const Module *module)
{
    NameMap folded = {0};
    NameMap exact = {.exact = true};
    VECTOR_EACH(const ModuleExternal, external, &module->externals) {
        if (external->communal) {
            note_spelling(communals, &folded, &exact, external->name);
        }
    }
    for (uint32_t i = 0; exact.count && i < module->symbols.count; i++) {
        if (module->symbols.items[i].is_public) {
            note_spelling(communals, &folded, &exact, module->symbols.items[i].name);
        }
    }
    name_map_free(&folded);
    name_map_free(&exact);
}

/* Merges one declaration into the list: the largest size and alignment win, and so does NEAR. */
static void merge_request(const Linker *linker, Communals *communals, const ModuleExternal *request)
{
    const bool case_sensitive =
        name_map_find(&communals->case_sensitive, request->name) != NO_INDEX;
    const char *defined = defined_spelling(linker, request->name);
    if (defined && (!case_sensitive || strcmp(defined, request->name) == 0)) {
        return;
    }
    const uint32_t index =
        name_map_intern(case_sensitive ? &communals->exact_names : &communals->names, request->name,
                        communals->all.count);
    if (index >= communals->all.count) {
        *VECTOR_ADD(&communals->all) = (Communal){.name = request->name, .far = true};
    }
    if (!request->communal) {
        return;
    }
    Communal *communal = &communals->all.items[index];
    const uint64_t size = (uint64_t)request->element_size * request->element_count;
    if (size > communal->size) {
        communal->size = size;
        communal->element_size = request->element_size;
    }
    if (request->alignment > communal->alignment) {
        communal->alignment = request->alignment;
    }
    communal->requested = true;
    communal->far = communal->far && request->far;
}

/*
 * LINK allocates in the order of its hash table: by this bucket number, and in one bucket from the
 * name that it met last to the first.
 */
static uint8_t hash_bucket(const char *name)
{
    enum { LOWER_CASE_BIT = 0x20 };
    const size_t length = strlen(name);
    size_t sum = length;
    for (size_t i = 0; i < length; i++) {
        sum += ((uint8_t)name[i] | (size_t)LOWER_CASE_BIT) << (i + 1) % 4;
    }
    return (uint8_t)sum;
}

ModuleGroup *synthetic_dgroup(Module *synthetic)
{
    if (!synthetic->groups.count) {
        *VECTOR_ADD(&synthetic->groups) = (ModuleGroup){.name = "DGROUP"};
    }
    return synthetic->groups.items;
}

static uint32_t add_segment(Module *synthetic, const char *name, const char *class_name)
{
    *VECTOR_ADD(&synthetic->segments) = (ModuleSegment){
        .attributes = {.name = name, .class_name = class_name, .uninitialised = true},
    };
    return synthetic->segments.count - 1;
}

/* Unless it states an alignment, a variable of even size gets an even address. */
static uint64_t next_offset(const ModuleSegment *segment, const Communal *communal)
{
    return align_up(segment->size,
                    communal->alignment ? communal->alignment : 2 - (communal->size % 2));
}

/* Reserves the variable at the end of a segment, and makes it public. */
static void allocate(Module *synthetic, uint32_t index, uint64_t offset, const Communal *communal)
{
    ModuleSegment *segment = &synthetic->segments.items[index];
    if (communal->alignment > segment_alignment(&segment->attributes)) {
        segment->attributes.alignment = communal->alignment;
    }
    segment->size = offset + lesser(communal->size, UINT32_MAX);
    *VECTOR_ADD(&synthetic->symbols) = (ModuleSymbol){
        .name = communal->name,
        .address = {.target = {REFER_SEGMENT, index}, .addend = (int64_t)offset},
        .size = (uint32_t)lesser(communal->size, UINT32_MAX),
        .meaning = MEANING_DATA,
        .is_public = true,
    };
}

/* A huge array starts at such an offset that no element straddles the end of the first 64 KiB. */
static void allocate_huge(Module *synthetic, const Communal *communal)
{
    const uint32_t index = add_segment(synthetic, "HUGE_BSS", "HUGE_BSS");
    synthetic->segments.items[index].attributes.use32 = true;
    allocate(synthetic, index, SEGMENT16_SIZE % communal->element_size % SEGMENT16_SIZE, communal);
}

/* `open` is the FAR_BSS segment that is being filled, or NO_INDEX. */
static void allocate_far(Module *synthetic, uint32_t *open, const Communal *communal)
{
    if (*open == NO_INDEX ||
        next_offset(&synthetic->segments.items[*open], communal) + communal->size >
            SEGMENT16_SIZE) {
        *open = add_segment(synthetic, "FAR_BSS", "FAR_BSS");
    }
    allocate(synthetic, *open, next_offset(&synthetic->segments.items[*open], communal), communal);
}

/* Near variables may pass 64 KiB only if every module that declares one has 32-bit segments. */
static bool near_users_are_32_bit(const Image *image)
{
    VECTOR_EACH(const ImageModule, linked, &image->modules) {
        bool declares = false;
        bool use32 = false;
        VECTOR_EACH(const ModuleExternal, external, &linked->module->externals) {
            declares = declares || (external->communal && !external->far);
        }
        VECTOR_EACH(const ModuleSegment, segment, &linked->module->segments) {
            use32 = use32 || segment->attributes.use32;
        }
        if (declares && !use32) {
            return false;
        }
    }
    return true;
}

static void allocate_in_order(Linker *linker, const Communal *all, const SortKey *keys,
                              uint32_t count)
{
    Module *synthetic = &linker->synthetic;
    const uint32_t near = add_segment(synthetic, "c_common", "BSS");
    uint32_t far = NO_INDEX;
    ModuleGroup *dgroup = synthetic_dgroup(synthetic);
    *VECTOR_ADD(&dgroup->segments) = near;
    for (uint32_t i = 0; i < count; i++) {
        const Communal *communal = &all[keys[i].index];
        if (!communal->far) {
            allocate(synthetic, near, next_offset(&synthetic->segments.items[near], communal),
                     communal);
        } else if (communal->size < SEGMENT16_SIZE) {
            allocate_far(synthetic, &far, communal);
        } else {
            allocate_huge(synthetic, communal);
        }
    }
    ModuleSegment *common = &synthetic->segments.items[near];
    common->attributes.use32 = common->size > SEGMENT16_SIZE;
    if (common->attributes.use32 && !near_users_are_32_bit(linker->image)) {
        report_module_error(&linker->errors, NULL, NOWHERE,
                            "the near communal variables exceed 64 KiB by %llu bytes; make some "
                            "of them FAR",
                            (unsigned long long)(common->size - SEGMENT16_SIZE));
    }
}

void allocate_communals(Linker *linker)
{
    Communals communals = {.exact_names.exact = true};
    VECTOR_EACH(const ImageModule, linked, &linker->image->modules) {
        find_case_clashes(&communals, linked->module);
    }
    VECTOR_EACH(const ImageModule, linked, &linker->image->modules) {
        VECTOR_EACH(const ModuleExternal, external, &linked->module->externals) {
            merge_request(linker, &communals, external);
        }
    }
    SortKey *keys = ARENA_ARRAY(&linker->image->arena, SortKey, communals.all.count);
    uint32_t count = 0;
    for (uint32_t i = 0; i < communals.all.count; i++) {
        if (communals.all.items[i].requested) {
            const uint64_t bucket = hash_bucket(communals.all.items[i].name);
            keys[count++] = (SortKey){bucket << 32 | (UINT32_MAX - i), i};
        }
    }
    if (count) {
        sort_keys(keys, count);
        allocate_in_order(linker, communals.all.items, keys, count);
    }
    VECTOR_FREE(&communals.all);
    name_map_free(&communals.names);
    name_map_free(&communals.exact_names);
    name_map_free(&communals.case_sensitive);
}
