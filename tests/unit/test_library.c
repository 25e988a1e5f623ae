/* What as386.h promises. The expected bytes are from the 80386 Programmer's Reference Manual. */
#include "src/library/as386.h"
#include "tests/unit/suite.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

static as386_context *context;
static const as386_result *result;

static void start(void)
{
    context = as386_new();
    result = NULL;
}

static void finish(void)
{
    as386_result_free(result);
    as386_free(context);
}

static as386_status assemble_text(const char *source, const char *options)
{
    as386_result_free(result);
    result = as386_assemble(context, "t.asm", source, strlen(source), options);
    return result->status;
}

static void add_text(const char *name, const char *text)
{
    ck_assert_int_eq(as386_add_file(context, name, text, strlen(text)), AS386_OK);
}

#define ASSERT_BYTES(owner, expected)                                                              \
    do {                                                                                           \
        ck_assert_uint_eq((owner)->size, sizeof(expected) - 1);                                    \
        ck_assert_mem_eq((owner)->bytes, expected, sizeof(expected) - 1);                          \
    } while (0)

START_TEST(it_writes_each_format)
{
    static const char *const formats[][2] = {
        {"-f bin", "\xCD\x21"}, {"-f omf", "\x80"}, {"-o t.o", "\177ELF"}, {"-f exe", "MZ"}};
    assemble_text("code segment use16\nstart: int 21h\ncode ends\nend start\n", formats[_i][0]);
    ck_assert_msg(result->status == AS386_OK, "%s", result->message_text);
    ck_assert_mem_eq(result->bytes, formats[_i][1], strlen(formats[_i][1]));
    ck_assert(!result->lines && !result->page_data);
}
END_TEST

START_TEST(it_links_an_object_with_a_source)
{
    assemble_text(".model tiny\n.code\npublic f\nf: ret\nend\n", "-f omf");
    const char *caller = ".model tiny\n.code\nextern f:near\nnop\ncall f\nend\n";
    const as386_file inputs[] = {{"main.asm", caller, strlen(caller)},
                                 {"f.obj", result->bytes, result->size}};
    const as386_result *linked = as386_link(context, inputs, 2, "--map m");
    ck_assert_str_eq(linked->message_text, "");
    ASSERT_BYTES(linked, "\x90\xE8\x00\x00\xC3");
    ck_assert_str_eq(linked->outputs->name, "main.bin");
    ck_assert_str_eq(linked->outputs->next->name, "m");
    ck_assert_uint_eq(strlen((const char *)linked->outputs->next->bytes),
                      linked->outputs->next->size);
    as386_result_free(linked);
}
END_TEST

START_TEST(a_message_has_its_place_and_notes)
{
    ck_assert_int_eq(assemble_text("%macro m 0\n\tjmp nowhere\n%endmacro\nm\n", "--syntax nasm"),
                     AS386_ERRORS);
    const as386_message *error = result->messages;
    ck_assert(!result->bytes && error->severity == AS386_ERROR && !error->name && !error->next);
    ck_assert_str_eq(error->file, "t.asm");
    ck_assert(strstr(error->text, "'nowhere'") && strstr(result->message_text, error->text));
    ck_assert(error->line == 2 && error->column == 13 && error->offset == 5 && error->length == 7);
    ck_assert_str_eq(error->notes->text, "in the expansion of m, called here");
    ck_assert(error->notes->line == 4 && !error->notes->next);
}
END_TEST

START_TEST(a_warning_keeps_its_name_as_an_error)
{
    assemble_text("org 7C00h\nint 21h\njmp $\n", _i ? "--boot -Werror" : "--boot");
    ck_assert_int_eq(result->messages->severity, _i ? AS386_ERROR : AS386_WARNING);
    ck_assert_str_eq(result->messages->name, "boot-dos");
    ck_assert_ptr_null(strstr(result->messages->text, "[-W"));
    ck_assert_uint_eq(result->size, _i ? 0 : 512);
}
END_TEST

START_TEST(options_are_split_as_a_shell_would)
{
    assemble_text("db X\n", "\t--syntax=nasm  -D \"X='a b'\" ");
    ASSERT_BYTES(result, "a b");
    ck_assert_int_eq(assemble_text("nop", "-D 'X"), AS386_BAD_OPTIONS);
    ck_assert_int_eq(assemble_text("nop", "--bots"), AS386_BAD_OPTIONS);
    ck_assert_str_eq(result->messages->text, "there is no option --bots; did you mean --bits?");
}
END_TEST

START_TEST(an_input_is_never_the_value_of_an_option)
{
    ck_assert_int_eq(assemble_text("nop", "-o"), AS386_BAD_OPTIONS);
    ck_assert_str_eq(result->messages->text, "-o must be followed by FILE");
    as386_result_free(result);
    result = as386_assemble(context, "-w", "nop", 3, NULL);
    ASSERT_BYTES(result, "\x90");
}
END_TEST

START_TEST(a_null_argument_is_refused)
{
    const as386_result *refusals[] = {as386_assemble(context, NULL, "nop", 3, NULL),
                                      as386_assemble(context, "t.asm", NULL, 3, NULL),
                                      as386_link(context, NULL, 2, NULL),
                                      as386_explain(context, NULL, NULL),
                                      as386_decode(context, NULL, 2, NULL),
                                      as386_run(context, 2, NULL),
                                      as386_run(context, 2, (char *[]){"as386", NULL})};
    for (size_t i = 0; i < sizeof refusals / sizeof(const as386_result *); i++) {
        ck_assert_int_eq(refusals[i]->status, AS386_BAD_OPTIONS);
        ck_assert_ptr_nonnull(strstr(refusals[i]->messages->text, "is NULL"));
        as386_result_free(refusals[i]);
    }
    ck_assert_int_eq(as386_add_file(context, NULL, "x", 1), AS386_BAD_OPTIONS);
    ck_assert_int_eq(as386_add_file(context, "x", NULL, 1), AS386_BAD_OPTIONS);
    ck_assert(!as386_put(NULL, "x", 1));
    ck_assert(!as386_reserve(NULL, 1));
}
END_TEST

START_TEST(different_inputs_cannot_share_a_name)
{
    const as386_file inputs[] = {{"a.asm", "db 1", 4}, {_i ? "./a.asm" : "a.asm", "db 2", 4}};
    result = as386_link(context, inputs, 2, NULL);
    ck_assert_int_eq(result->status, AS386_BAD_OPTIONS);
    ck_assert_ptr_nonnull(strstr(result->messages->text, "two different inputs are named"));
}
END_TEST

START_TEST(an_output_cannot_replace_another_or_an_input)
{
    static const char *const clashes[][2] = {
        {"-o a -l a", "cannot write 'a': two of the outputs are this same file"},
        {"--map m --html ./m", "cannot write './m': two of the outputs are this same file"},
        {"-l t.asm", "cannot write 't.asm': it is one of the inputs"}};
    ck_assert_int_eq(assemble_text("nop", clashes[_i][0]), AS386_ERRORS);
    ck_assert_str_eq(result->messages->text, clashes[_i][1]);
    ck_assert_ptr_null(result->bytes);
    ck_assert_int_eq(assemble_text("nop", "-l - --map -"), AS386_OK);
}
END_TEST

START_TEST(a_printed_report_is_the_main_output)
{
    assemble_text("nop", "-M");
    ASSERT_BYTES(result, "t.bin: t.asm\n");
}
END_TEST

START_TEST(it_gives_the_syntax_and_the_lines)
{
    as386_want(context, AS386_WANT_LINES | AS386_WANT_PAGE_DATA);
    assemble_text("bits 16\norg 100h\nmov si,text\ntext: db 'hi'\nsection .bss\nresb 4\n", NULL);
    ck_assert_str_eq(result->syntax, "nasm");
    const as386_line *line = result->lines;
    ck_assert(line->line == 3 && line->address == 0x100 && line->instruction->bits == 16);
    ASSERT_BYTES(line, "\xBE\x03\x01");
    line = line->next;
    ck_assert(line->line == 4 && line->address == 0x103 && !line->instruction);
    ASSERT_BYTES(line, "hi");
    line = line->next;
    ck_assert(line->size == 4 && !line->bytes && !line->next);
    ck_assert(result->page_data[0] == '{' && strstr(result->page_data, "\"modules\""));
}
END_TEST

START_TEST(the_lines_hold_no_more_data_than_an_image_could)
{
    as386_want(context, AS386_WANT_LINES);
    assemble_text("segment data use32\ndb 1\ntimes 0F0000000h db 2\n", "--syntax=nasm -f obj");
    ASSERT_BYTES(result->lines, "\x01");
    ck_assert(result->lines->next->size == 0xF0000000 && !result->lines->next->bytes);
}
END_TEST

START_TEST(explaining_and_decoding_give_the_same_fields)
{
    static const as386_field fields[] = {
        {NULL, "opcode", "", 0, 2, 6, 0x22}, {NULL, "d", "", 0, 1, 1, 1},
        {NULL, "w", "", 0, 0, 1, 1},         {NULL, "mod", "", 1, 6, 2, 2},
        {NULL, "reg", "", 1, 3, 3, 1},       {NULL, "r/m", "", 1, 0, 3, 7},
        {NULL, "disp", "", 2, 0, 16, 0x1234}};
    result = _i ? as386_decode(context, "\x8B\x8F\x34\x12", 4, NULL)
                : as386_explain(context, "mov cx, [bx+1234h]", NULL);
    ASSERT_BYTES(result->lines, "\x8B\x8F\x34\x12");
    ck_assert_str_eq(result->lines->instruction->clocks, "4");
    const as386_field *field = result->lines->instruction->fields;
    for (size_t i = 0; i < sizeof fields / sizeof *fields; i++, field = field->next) {
        ck_assert_str_eq(field->name, fields[i].name);
        ck_assert(field->byte == fields[i].byte && field->bit == fields[i].bit);
        ck_assert(field->width == fields[i].width && field->value == fields[i].value);
    }
    ck_assert_ptr_null(field);
}
END_TEST

START_TEST(added_files_are_found_as_on_a_disk)
{
    add_text("inc/a.inc", "db 0\n");
    add_text("inc/a.inc", "db 1\n%include 'b.inc'\n");
    add_text("./inc/b.inc", "db 2\n");
    assemble_text("%include 'INC\\A.INC'\n%include './inc/b.inc'\n", NULL);
    ASSERT_BYTES(result, "\1\2\2");
    assemble_text("%include 'b.inc'\n", "-I inc");
    ASSERT_BYTES(result, "\2");
    ck_assert_int_eq(assemble_text("%include 'b.inc'\n", NULL), AS386_ERRORS);
}
END_TEST

/* Makes a file by using the library itself. */
static int read_generated(void *user, const char *path, as386_reply *contents)
{
    if (strcmp(path, "gen/code.bin") != 0) {
        return strcmp(path, "secret") == 0 ? EACCES : ENOENT;
    }
    const as386_result *inner = as386_assemble(user, "g.asm", "hlt", 3, NULL);
    void *room = as386_reserve(contents, inner->size + 100); /* more than is put */
    if (room) {
        as386_put(contents, memcpy(room, inner->bytes, inner->size), inner->size);
    }
    as386_result_free(inner);
    return 0;
}

static const char *never_called(void *user, const char *name)
{
    (void)user, (void)name;
    abort();
}

START_TEST(includes_come_through_the_callback)
{
    const as386_host host = {.user = context, .read = read_generated, .variable = never_called};
    as386_set_host(context, &host, offsetof(as386_host, exists)); /* as from an older header */
    assemble_text("bits 16\nincbin 'code.bin'\n", "-I gen");
    ASSERT_BYTES(result, "\xF4");
    assemble_text("%include 'secret'\n", NULL);
    ck_assert_str_eq(result->messages->text, "cannot read 'secret': Permission denied");
}
END_TEST

START_TEST(without_callbacks_there_is_no_outside)
{
    ck_assert_int_eq(assemble_text("bits 16\nincbin '/dev/null'\n", NULL), AS386_ERRORS);
    setenv("LIBRARY_TEST", "1", 1);
    assemble_text(".model tiny\n.code\ndb 7 @Environ(LIBRARY_TEST)\nend\n", NULL);
    ASSERT_BYTES(result, "\7");
}
END_TEST

static const char *the_epoch(void *user, const char *name)
{
    return strcmp(name, "SOURCE_DATE_EPOCH") == 0 ? user : NULL;
}

/* The dates are those that GNU date gives. */
START_TEST(the_date_comes_from_the_callback)
{
    static char *const dates[][2] = {{"951868799", "2000-02-29 23:59:59"},
                                     {"4107542400", "2100-03-01 00:00:00"},
                                     {"-1", "1969-12-31 23:59:59"},
                                     {"253402300799", "9999-12-31 23:59:59"}};
    const as386_host host = {.user = dates[_i][0], .variable = the_epoch};
    as386_set_host(context, &host, sizeof host);
    ck_assert_int_eq(assemble_text("db __UTC_DATE__, ' ', __UTC_TIME__\n", "--syntax nasm"),
                     AS386_OK);
    ck_assert_str_eq((const char *)result->bytes, dates[_i][1]);
}
END_TEST

/* Entry 1 is a partition of type 06h, of one sector, that starts at sector 1. */
START_TEST(an_image_in_memory_is_given_back_whole)
{
    uint8_t image[1024] = {[450] = 6, [454] = 1, [458] = 1, [510] = 0x55, 0xAA, [1023] = 7};
    as386_add_file(context, "disk.img", image, sizeof image);
    ck_assert_int_eq(assemble_text("jmp $\n", "--syntax nasm --boot --into disk.img"), AS386_OK);
    image[0] = 0xEB;
    image[1] = 0xFE;
    ck_assert_uint_eq(result->size, sizeof image);
    ck_assert_mem_eq(result->bytes, image, sizeof image);
    ck_assert(!result->outputs->keeps_rest && !result->outputs->next);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_checked_fixture(tests, start, finish);
    tcase_add_loop_test(tests, it_writes_each_format, 0, 4);
    tcase_add_test(tests, it_links_an_object_with_a_source);
    tcase_add_test(tests, a_message_has_its_place_and_notes);
    tcase_add_loop_test(tests, a_warning_keeps_its_name_as_an_error, 0, 2);
    tcase_add_test(tests, options_are_split_as_a_shell_would);
    tcase_add_test(tests, an_input_is_never_the_value_of_an_option);
    tcase_add_test(tests, a_null_argument_is_refused);
    tcase_add_loop_test(tests, different_inputs_cannot_share_a_name, 0, 2);
    tcase_add_loop_test(tests, an_output_cannot_replace_another_or_an_input, 0, 3);
    tcase_add_test(tests, a_printed_report_is_the_main_output);
    tcase_add_test(tests, it_gives_the_syntax_and_the_lines);
    tcase_add_test(tests, the_lines_hold_no_more_data_than_an_image_could);
    tcase_add_loop_test(tests, explaining_and_decoding_give_the_same_fields, 0, 2);
    tcase_add_test(tests, added_files_are_found_as_on_a_disk);
    tcase_add_test(tests, an_image_in_memory_is_given_back_whole);
    tcase_add_test(tests, includes_come_through_the_callback);
    tcase_add_test(tests, without_callbacks_there_is_no_outside);
    tcase_add_loop_test(tests, the_date_comes_from_the_callback, 0, 4);
}
