/*
 * Places sections in one address space, by the rules of NASM's "bin" format (step 3 in link.c).
 *
 * Each section gets two addresses. The load address gives its position in the file: .text comes
 * first and the others in order of appearance, except that FOLLOWS= moves a section behind another
 * and START= fixes its address. Either takes along the sections after it that have no such
 * attribute; together they are called a run.
 *
 * The virtual address is the one that labels count from. It equals the load address unless VSTART=,
 * VFOLLOWS= or VALIGN= says otherwise, as for code that is copied elsewhere before it runs:
 *
 *     section stage2 follows=.text vstart=0x8000
 *
 * A NOBITS section, such as .bss, is not in the file and has only a virtual address.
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
#include "src/support/x86.h"

#include <stdint.h>
#include <string.h>

enum { DEFAULT_ALIGNMENT = 4 };

/* A section, and how its position depends on the others. */
typedef struct PlannedSection {
    ImageSegment *segment;
    const Module *module; /* the first that declares it; NULL for an implied .text */
    Location at;
    Placement placement;
    uint32_t alignment;
    struct PlannedSection *previous;    /* the section declared before it; NULL for .bss */
    struct PlannedSection *follower;    /* the section whose FOLLOWS= names this one */
    struct PlannedSection *anchor;      /* the one that it follows, or else the first of its run */
    struct PlannedSection *next_in_run; /* or NULL at the run's end */
    struct PlannedSection *leader;      /* the section after which its virtual address comes */
    struct PlannedSection *waiting;     /* the way back along a chain of leaders */
    bool continues_run;                 /* it is in a run, and not the first of it */
    bool in_order;                      /* it has been added to the plan's `file` */
    bool located;                       /* its virtual address is known */
} PlannedSection;

typedef struct {
    Linker *linker;
    PlannedSection *sections; /* by segment; then an empty .text, if the source has none */
    uint32_t count;
    NameMap names;
    PlannedSection *text;
    VECTOR(PlannedSection *) file; /* the sections that are in the file, in order */
    PlannedSection *last;          /* the one of them that ends highest */
} SectionPlan;

#define SECTION_ERROR(plan, section, ...)                                                          \
    report_module_error(&(plan)->linker->errors, (section)->module, (section)->at, __VA_ARGS__)

static const char *name_of(const PlannedSection *section)
{
    return section->segment->attributes.name;
}

static bool takes_file_space(const PlannedSection *section)
{
    return !section->segment->attributes.uninitialised &&
           section->segment->attributes.combine != COMBINE_AT;
}

static PlannedSection *find_section(SectionPlan *plan, const PlannedSection *referrer,
                                    const char *name)
{
    const uint32_t index = name_map_find(&plan->names, name);
    if (index == NO_INDEX) {
        SECTION_ERROR(plan, referrer, "section %s follows %s, but there is no such section",
                      name_of(referrer), name);
        return NULL;
    }
    return &plan->sections[index];
}

/* In a NOBITS section, START=, ALIGN= and FOLLOWS= mean VSTART=, VALIGN= and VFOLLOWS=. */
static void make_virtual(PlannedSection *section)
{
    Placement *placement = &section->placement;
    if (placement->has_start && !placement->has_virtual_start) {
        placement->has_virtual_start = true;
        placement->virtual_start = placement->start;
    }
    if (section->alignment > placement->virtual_alignment) {
        placement->virtual_alignment = section->alignment;
    }
    if (!placement->virtual_follows) {
        placement->virtual_follows = placement->follows;
    }
}

/*
 * Makes a PlannedSection of each segment. The modules are visited last to first, so that errors
 * point at a section's first declaration.
 */
static void describe_sections(SectionPlan *plan)
{
    Image *image = plan->linker->image;
    plan->count = image->segments.count;
    plan->sections = ARENA_ARRAY(&image->arena, PlannedSection, plan->count + 1);
    for (uint32_t i = image->modules.count; i--;) {
        const ImageModule *linked = &image->modules.items[i];
        for (uint32_t j = 0; j < linked->module->segments.count; j++) {
            ImageSegment *segment = &image->segments.items[linked->parts[j].segment];
            plan->sections[linked->parts[j].segment] = (PlannedSection){
                .segment = segment,
                .module = linked->module,
                .at = linked->module->segments.items[j].at,
                .placement = segment->attributes.placement,
                .alignment = segment->attributes.alignment,
            };
        }
    }
    for (uint32_t i = 0; i < plan->count; i++) {
        name_map_intern(&plan->names, name_of(&plan->sections[i]), i);
    }
    plan->text = &plan->sections[name_map_intern(&plan->names, ".text", plan->count)];
    if (!plan->text->segment) {
        plan->text->segment = ARENA_NEW(&image->arena, ImageSegment);
        plan->text->segment->attributes.name = ".text";
        plan->count++;
    }
}

static void attach_follower(SectionPlan *plan, PlannedSection *section)
{
    PlannedSection *leader = find_section(plan, section, section->placement.follows);
    if (!leader) {
        return;
    }
    if (!takes_file_space(leader)) {
        SECTION_ERROR(plan, section, "section %s cannot follow %s, which is not in the file",
                      name_of(section), name_of(leader));
    } else if (leader->follower) {
        SECTION_ERROR(plan, section, "sections %s and %s cannot both follow %s",
                      name_of(leader->follower), name_of(section), name_of(leader));
    } else {
        leader->follower = section;
        section->anchor = leader;
    }
}

/* Sets each section's `follower` and `previous`. */
static void relate_sections(SectionPlan *plan)
{
    PlannedSection *previous = plan->text;
    for (PlannedSection *section = plan->sections; section < plan->sections + plan->count;
         section++) {
        if (!takes_file_space(section)) {
            make_virtual(section);
        } else if (section->placement.follows) {
            attach_follower(plan, section);
        }
        if (section != plan->text && section->segment->attributes.combine != COMBINE_AT) {
            section->previous = strcmp(name_of(section), ".bss") == 0 ? NULL : previous;
            previous = section;
        }
    }
}

/* Whether `run` is to come after `section`, through any number of FOLLOWS=. */
static bool waits_for(const SectionPlan *plan, const PlannedSection *run,
                      const PlannedSection *section)
{
    for (uint32_t steps = plan->count; section->follower && run && steps; steps--) {
        run = run->anchor;
        if (run == section) {
            return true;
        }
    }
    return false;
}

/*
 * Divides the file's sections into runs. A new run starts at a START= or FOLLOWS=, and at the
 * section that the current run is to follow.
 */
static void find_runs(SectionPlan *plan)
{
    PlannedSection *first = plan->text;
    PlannedSection *last = plan->text;
    for (PlannedSection *section = plan->sections; section < plan->sections + plan->count;
         section++) {
        if (section == plan->text || !takes_file_space(section)) {
            continue;
        }
        if (section->placement.has_start || section->placement.follows ||
            waits_for(plan, first, section)) {
            first = section;
        } else {
            last->next_in_run = section;
            section->continues_run = true;
            section->anchor = first;
        }
        last = section;
    }
}

/* Adds a run to the file, depth first: a section's follower comes before the rest of its run. */
static void add_run(SectionPlan *plan, PlannedSection *first)
{
    VECTOR(PlannedSection *) pending = {0};
    *VECTOR_ADD(&pending) = first;
    while (pending.count) {
        PlannedSection *section = pending.items[--pending.count];
        if (section) {
            section->in_order = true;
            *VECTOR_ADD(&plan->file) = section;
            *VECTOR_ADD(&pending) = section->next_in_run;
            *VECTOR_ADD(&pending) = section->follower;
        }
    }
    VECTOR_FREE(&pending);
}

/* Adds the section's run, unless the section is reached through another one. */
static void add_run_if_first(SectionPlan *plan, PlannedSection *section)
{
    if (!section->in_order && takes_file_space(section) && !section->placement.follows &&
        !section->continues_run) {
        add_run(plan, section);
    }
}

/* A stable sort by START=, in which a section without one has the key of the one before. */
static void sort_by_start(SectionPlan *plan)
{
    Arena *arena = &plan->linker->image->arena;
    SortKey *keys = ARENA_ARRAY(arena, SortKey, plan->file.count);
    PlannedSection **unsorted = ARENA_ARRAY(arena, PlannedSection *, plan->file.count);
    uint64_t key = 0;
    for (uint32_t i = 0; i < plan->file.count; i++) {
        unsorted[i] = plan->file.items[i];
        key = unsorted[i]->placement.has_start ? unsorted[i]->placement.start : key;
        keys[i] = (SortKey){key, i};
    }
    sort_keys(keys, plan->file.count);
    for (uint32_t i = 0; i < plan->file.count; i++) {
        plan->file.items[i] = unsorted[keys[i].index];
    }
}

/* A section that is not reached from the start of any run is in, or behind, a FOLLOWS= cycle. */
static void order_file(SectionPlan *plan)
{
    find_runs(plan);
    add_run_if_first(plan, plan->text);
    for (uint32_t i = 0; i < plan->count; i++) {
        add_run_if_first(plan, &plan->sections[i]);
    }
    for (const PlannedSection *section = plan->sections; section < plan->sections + plan->count;
         section++) {
        if (takes_file_space(section) && !section->in_order && !plan->linker->errors.any) {
            SECTION_ERROR(plan, section, "section %s follows itself, directly or through others",
                          name_of(section));
        }
    }
    sort_by_start(plan);
}

/* The address of the file's first byte: the ORG, or else the first section's START=. */
static uint64_t file_origin(const SectionPlan *plan)
{
    const Module *module = plan->linker->image->modules.items[0].module;
    if (!module->has_linear_origin && !module->linear_origin && plan->file.count &&
        plan->file.items[0]->placement.has_start) {
        return plan->file.items[0]->placement.start;
    }
    return module->linear_origin;
}

static void check_no_overlap(SectionPlan *plan, const PlannedSection *section,
                             const PlannedSection *before, uint64_t end)
{
    const uint64_t start = section->segment->load_address;
    if (start >= end || !section->segment->size) {
        return;
    }
    if (before) {
        SECTION_ERROR(plan, section, "section %s starts at 0x%llX, but %s goes on to 0x%llX",
                      name_of(section), (unsigned long long)start, name_of(before),
                      (unsigned long long)end);
    } else {
        SECTION_ERROR(plan, section, "section %s starts at 0x%llX, before the origin, 0x%llX",
                      name_of(section), (unsigned long long)start, (unsigned long long)end);
    }
}

/*
 * Gives each section of the file its load address and a default virtual address. Returns the
 * address at which the file ends.
 */
static uint64_t place_in_file(SectionPlan *plan, uint64_t origin)
{
    uint64_t next = origin;
    uint64_t file_end = origin;
    const PlannedSection *before = NULL;
    for (uint32_t i = 0; i < plan->file.count; i++) {
        PlannedSection *section = plan->file.items[i];
        ImageSegment *segment = section->segment;
        const uint32_t by_default = i ? DEFAULT_ALIGNMENT : 1;
        segment->load_address =
            section->placement.has_start
                ? section->placement.start
                : align_up(next, section->alignment ? section->alignment : by_default);
        next = i ? next : segment->load_address;
        segment->address = section->placement.virtual_alignment
                               ? align_up(next, section->placement.virtual_alignment)
                               : segment->load_address;
        segment->in_file = true;
        check_no_overlap(plan, section, before, file_end);
        if (segment->load_address + segment->size >= next) {
            next = segment->load_address + segment->size;
            plan->last = section;
        }
        if (segment->size) {
            file_end = segment->load_address + segment->size;
            before = section;
        }
    }
    return file_end;
}

/* Sets the section's virtual address if it depends on no other's; otherwise sets its `leader`. */
static void start_locating(SectionPlan *plan, PlannedSection *section)
{
    const Placement *placement = &section->placement;
    ImageSegment *segment = section->segment;
    if (segment->attributes.combine == COMBINE_AT) {
        segment->address = (uint64_t)segment->attributes.paragraph * PARAGRAPH;
    } else if (placement->has_virtual_start) {
        segment->address = placement->virtual_start;
    } else if (placement->load_address_of) {
        segment->address =
            find_section(plan, section, placement->load_address_of)->segment->load_address;
    } else if (placement->virtual_follows) {
        section->leader = find_section(plan, section, placement->virtual_follows);
    } else if (!takes_file_space(section)) {
        section->leader = section->previous ? section->previous : plan->last;
    }
    section->located = !section->leader;
}

/*
 * Follows the chain of leaders to a section whose virtual address is known, then walks back and
 * places each section after its leader. Meeting a section twice means a cycle.
 */
static void locate_after_leaders(SectionPlan *plan, PlannedSection *section)
{
    PlannedSection *known = section;
    for (; !known->located; known = known->leader) {
        if (!known->leader->located && (known->leader->waiting || known->leader == section)) {
            SECTION_ERROR(plan, section, "the address of section %s depends on itself",
                          name_of(known));
            return;
        }
        known->leader->waiting = known;
    }
    while (known != section) {
        PlannedSection *next = known->waiting;
        const uint32_t alignment = next->placement.virtual_alignment;
        next->segment->address = align_up(known->segment->address + known->segment->size,
                                          alignment ? alignment : DEFAULT_ALIGNMENT);
        next->located = true;
        known = next;
    }
}

/* Adds the section to the image's order, unless it is only the implied .text. */
static void list_section(Image *image, const PlannedSection *section)
{
    if (section->module) {
        *VECTOR_ADD(&image->order) = (uint32_t)(section->segment - image->segments.items);
        const uint64_t end = section->segment->address + section->segment->size;
        image->end = end > image->end ? end : image->end;
    }
}

static void locate_sections(SectionPlan *plan)
{
    for (uint32_t i = 0; i < plan->count; i++) {
        start_locating(plan, &plan->sections[i]);
    }
    for (uint32_t i = 0; i < plan->count && !plan->linker->errors.any; i++) {
        locate_after_leaders(plan, &plan->sections[i]);
    }
    for (uint32_t i = 0; i < plan->file.count; i++) {
        list_section(plan->linker->image, plan->file.items[i]);
    }
    for (PlannedSection *section = plan->sections; section < plan->sections + plan->count;
         section++) {
        if (!takes_file_space(section)) {
            section->segment->load_address = section->segment->address;
            list_section(plan->linker->image, section);
        }
    }
}

void place_linear(Linker *linker)
{
    SectionPlan plan = {.linker = linker, .names.exact = true};
    describe_sections(&plan);
    relate_sections(&plan);
    order_file(&plan);
    if (!linker->errors.any) {
        const uint64_t origin = file_origin(&plan);
        const uint64_t file_end = place_in_file(&plan, origin);
        locate_sections(&plan);
        size_image(linker, origin, file_end);
    }
    name_map_free(&plan.names);
    VECTOR_FREE(&plan.file);
}
