/*
 * The fuzz targets. Each gives the fuzzer's input to the library as files in memory, and runs a
 * command line on them. There are no callbacks, so nothing reaches the disk.
 */
#include "tests/fuzz/targets.h"

#include "src/format/omf/format.h"
#include "src/library/as386.h"
#include "src/support/arena.h"
#include "src/support/buffer.h"
#include "src/support/vector.h"

#include <stdio.h>

#define LIST(...) ((const char *const[]){__VA_ARGS__, NULL})

/* The reports that explain every instruction take longest, so they have few rows. */
static const char *const source_options[] = {
    "-f bin",
    "-f bin --bits 32 -g",
    "-o out.com --map out.map",
    "-f omf",
    "-MD -MP -MQ a$b -f omf -g",
    "-f omf -l out.lst",
    "-f elf",
    "-f elf -g --map out.map",
    "-f exe -l out.lst",
    "-f exe -Wall --map out.map",
    "-l out.lst --fields --html out.html --json",
    "-E",
    "-M",
    "-f omf --color=always",
    NULL,
};

static const char *const object_options[] = {
    "-o out.exe --map out.map in.obj",
    "-o out.com in.obj",
    "-o out.bin --base 70h -g in.obj",
    "-o out.bin --locate code=0F0000h --locate A=400h --map out.map in.obj",
    "--dump in.obj",
    NULL,
};

const FuzzTarget fuzz_targets[] = {
    {"auto", FUZZ_SOURCE, LIST("as386"), source_options},
    {"boot", FUZZ_SOURCE, LIST("as386 --syntax=nasm --boot -Wall"),
     LIST("", "--map out.map", "--into floppy.img")},
    {"dos", FUZZ_SOURCE, LIST("as386 --syntax=masm -Wall"),
     LIST("-o out.com", "-o out.exe", "-o out.obj")},
    {"exact", FUZZ_SOURCE,
     LIST("as386 --exact --syntax=masm5", "as386 --exact --syntax=masm",
          "as386 --exact --syntax=asm386", "as386 --exact --syntax=asm86"),
     LIST("-o out.obj", "-o out.bin", "-o out.exe -l out.lst")},
    {"asm386", FUZZ_SOURCE, LIST("as386 --syntax=asm386", "as386 --syntax=asm86"), source_options},
    {"masm", FUZZ_SOURCE, LIST("as386 --syntax=masm"), source_options},
    {"masm5", FUZZ_SOURCE, LIST("as386 --syntax=masm5"), source_options},
    {"nasm", FUZZ_SOURCE,
     LIST("as386 --syntax=nasm", "as386 --syntax=nasm -O0", "as386-nasm --prefix _"),
     source_options},
    {"explain", FUZZ_ARGUMENT,
     LIST("as386 --syntax=masm", "as386 --syntax=nasm", "as386 --syntax=asm386",
          "as386 --syntax=nasm --color=always", "as386"),
     LIST("--explain", "--bits 32 --explain", "--json --explain", "--decode")},
    {"decoder", FUZZ_CODE, LIST("as386 --bits 16", "as386 --bits 32"),
     LIST("--decode", "--json --decode", "--syntax=nasm --color=always --decode")},
    {"omf", FUZZ_OBJECTS, LIST("as386"), object_options},
    {"lib", FUZZ_LIBRARY, LIST("as386"),
     LIST("-o out.exe --map out.map in.obj in.lib", "-o out.bin --noextdictionary in.obj in.lib",
          "-o out.exe in.obj", "--dump in.lib")},
    {"image", FUZZ_IMAGE, LIST("as386 --syntax=nasm --boot -w sector.asm --into in.img"),
     LIST("", "-D BLOCK", "-D MORE")},
};

const size_t fuzz_target_count = COUNT_OF(fuzz_targets);

static const char boot_sector[] = "jmp short start\n"
                                  "%ifdef BLOCK\n"
                                  "db 90h,'NAME    ',0,2,1,1,0,2,224,0,40h,0Bh,0F0h,9,0\n"
                                  "%endif\n"
                                  "times 90-($-$$) db 0\n"
                                  "start: jmp start\n"
                                  "%ifdef MORE\n"
                                  "times 510-($-$$) db 0\n"
                                  "dw 0AA55h\n"
                                  "times 600 db 1\n"
                                  "%endif\n";

/* The start of a FAT12 disk with two reserved sectors. */
static const char floppy[1024] = "\xEB\x3C\x90NAME    \0\2\1\2\0\2\xE0\0\x40\x0B\xF0\x09";

typedef struct {
    as386_context *context;
    VECTOR(char *) words; /* the command line */
    bool has_own_options; /* from the input, so they may be wrong */
    Arena arena;
} FuzzCall;

static void add_word(FuzzCall *call, Text word)
{
    *VECTOR_ADD(&call->words) = arena_string(&call->arena, word.start, word.length);
}

/* Removes and gives what comes before the separator, or all the text if it has none. */
static Text take_until(Text *text, const char *separator)
{
    const Text whole = *text;
    const size_t length = strlen(separator);
    for (size_t at = 0; at + length <= whole.length; at++) {
        if (whole.start[at] == *separator && memcmp(whole.start + at, separator, length) == 0) {
            *text = text_after(whole, at + length);
            return (Text){whole.start, at};
        }
    }
    *text = text_after(whole, whole.length);
    return whole;
}

static void add_words(FuzzCall *call, Text words)
{
    while (words.length) {
        add_word(call, take_until(&words, " "));
    }
}

static void add_file(FuzzCall *call, const char *name, Text contents)
{
    as386_add_file(call->context, name, contents.start, contents.length);
}

/*
 * Most inputs are a plain source. But one can have options and further files, much as a case does:
 *
 *     ;| --base 70h
 *     include a.inc
 *     -- file a.inc
 *     db 1
 */
static void add_source(FuzzCall *call, Text input)
{
    static const char options_mark[] = ";| ";
    static const char file_mark[] = "-- file ";
    const size_t length = strlen(options_mark);
    add_word(call, text_of("in.asm"));
    call->has_own_options = input.length > length && !memcmp(input.start, options_mark, length);
    if (call->has_own_options) {
        add_words(call, text_after(take_until(&input, "\n"), length));
    }
    add_file(call, "floppy.img", (Text){floppy, sizeof floppy});
    add_file(call, "in.asm", take_until(&input, file_mark));
    while (input.length) {
        const Text name = take_until(&input, "\n");
        add_file(call, arena_string(&call->arena, name.start, name.length),
                 take_until(&input, file_mark));
    }
}

static void add_code(FuzzCall *call, Text input)
{
    Buffer hex = {0};
    for (size_t i = 0; i < input.length; i++) {
        buffer_printf(&hex, "%02X", (uint8_t)input.start[i]);
    }
    add_word(call, buffer_text(&hex));
    buffer_free(&hex);
}

size_t fuzz_record_length(Text bytes)
{
    if (bytes.length < OMF_HEADER_SIZE) {
        return bytes.length;
    }
    const size_t length = OMF_HEADER_SIZE + load_number((const uint8_t *)bytes.start + 1, 2);
    return length < bytes.length ? length : bytes.length;
}

/* Makes in.obj of the first module, and gives the rest. */
static Text add_first_object(FuzzCall *call, Text input)
{
    Text rest = input;
    for (bool is_last = false; rest.length && !is_last;) {
        is_last = ((uint8_t)*rest.start & ~OMF_WIDE) == OMF_MODEND;
        rest = text_after(rest, fuzz_record_length(rest));
    }
    add_file(call, "in.obj", text_between(input.start, rest.start));
    return rest;
}

static void add_objects(FuzzCall *call, Text input)
{
    const Text rest = add_first_object(call, input);
    call->has_own_options = rest.length; /* some options take only one object */
    if (rest.length) {
        add_file(call, "more.obj", rest);
        add_word(call, text_of("more.obj"));
    }
}

static void add_library(FuzzCall *call, Text input)
{
    add_file(call, "in.lib", add_first_object(call, input));
}

static void add_image(FuzzCall *call, Text input)
{
    add_file(call, "sector.asm", text_of(boot_sector));
    add_file(call, "in.img", input);
}

static void (*const input_adders[])(FuzzCall *, Text) = {
    [FUZZ_SOURCE] = add_source,   [FUZZ_ARGUMENT] = add_word,   [FUZZ_CODE] = add_code,
    [FUZZ_OBJECTS] = add_objects, [FUZZ_LIBRARY] = add_library, [FUZZ_IMAGE] = add_image,
};

static void require(bool holds, const char *promise, const as386_result *result)
{
    if (!holds) {
        fprintf(stderr, "%sbroken promise: %s\n", result->message_text, promise);
        abort();
    }
}

/* Reading each part also lets a sanitizer find one that has been freed. */
static void check_result(const FuzzCall *call, const as386_result *result)
{
    require(result->status != AS386_NO_MEMORY, "a limit is met before memory runs out", result);
    require(result->status != AS386_BAD_OPTIONS || call->has_own_options,
            "the target's options are valid", result);
    bool has_error = false;
    for (const as386_message *message = result->messages; message; message = message->next) {
        require(strlen(message->text) > 0, "a message has a text", result);
        has_error |= message->severity == AS386_ERROR;
    }
    require(has_error == (result->status != AS386_OK), "an error goes with each failure", result);
    for (const as386_output *output = result->outputs; output; output = output->next) {
        require(output->bytes[output->size] == '\0', "a NUL follows each output", result);
    }
}

static size_t count_of_list(const char *const *list)
{
    size_t count = 1;
    while (list[count]) {
        count++;
    }
    return count;
}

size_t fuzz_variant_count(const FuzzTarget *target)
{
    return count_of_list(target->commands) * count_of_list(target->options);
}

bool fuzz_run(const FuzzTarget *target, size_t variant, Text input)
{
    const size_t commands = count_of_list(target->commands);
    const char *options = target->options[variant / commands];
    FuzzCall call = {.context = as386_new()};
    add_words(&call, text_of(target->commands[variant % commands]));
    add_words(&call, text_of(options));
    input_adders[target->input](&call, input);
    as386_want(call.context, strstr(options, "--json") ? AS386_WANT_LINES : 0);

    const as386_result *result = as386_run(call.context, (int)call.words.count, call.words.items);
    as386_free(call.context); /* a result may outlive it */
    check_result(&call, result);
    const bool succeeded = result->status == AS386_OK;
    as386_result_free(result);
    VECTOR_FREE(&call.words);
    arena_free(&call.arena);
    return succeeded;
}
