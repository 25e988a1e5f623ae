/* Arenas, buffers, vectors and name maps keep what is put in them as they grow. */
#include "src/support/arena.h"
#include "src/support/buffer.h"
#include "src/support/name_map.h"
#include "src/support/vector.h"
#include "tests/unit/suite.h"

START_TEST(arena_pieces_are_zeroed_and_apart)
{
    enum { PIECES = 200 };
    Arena arena = {0};
    uint8_t *pieces[PIECES];
    for (size_t i = 0; i < PIECES; i++) {
        size_t size = i * i + 1;
        pieces[i] = arena_allocate(&arena, size);
        ck_assert_uint_eq(pieces[i][0] | pieces[i][size - 1], 0);
        memset(pieces[i], (int)i, size);
    }
    for (size_t i = 0; i < PIECES; i++) {
        ck_assert(pieces[i][0] == i && pieces[i][i * i] == i);
    }
    arena_free(&arena);
}
END_TEST

START_TEST(buffer_joins_text_and_numbers)
{
    Buffer buffer = {0};
    ck_assert_str_eq(buffer_string(&buffer), "");
    buffer_printf(&buffer, "%s %d", "port", 60);
    buffer_add_number(&buffer, 0x2168, 2);
    ck_assert_str_eq(buffer_string(&buffer), "port 60h!");
    buffer_free(&buffer);
}
END_TEST

START_TEST(vector_keeps_its_items_in_order)
{
    VECTOR(uint32_t) numbers = {0};
    for (uint32_t i = 0; i < 1000; i++) {
        *VECTOR_ADD(&numbers) = i;
    }
    uint32_t expected = 0;
    VECTOR_EACH(uint32_t, number, &numbers) {
        ck_assert(*number == expected++);
    }
    ck_assert_uint_eq(expected, 1000);
    VECTOR_FREE(&numbers);
}
END_TEST

START_TEST(name_map_finds_each_name_and_no_other)
{
    enum { LONGEST = 300 };
    char letters[LONGEST + 1] = {0};
    memset(letters, 'a', LONGEST);
    NameMap map = {.exact = _i};
    ck_assert_uint_eq(name_map_find(&map, "a"), NO_INDEX);
    for (uint32_t i = 0; i < LONGEST; i++) {
        ck_assert_uint_eq(name_map_intern(&map, letters + i, i), i);
    }
    for (uint32_t i = 0; i < LONGEST; i++) {
        ck_assert_uint_eq(name_map_intern(&map, letters + i, 0), i);
    }
    ck_assert_uint_eq(name_map_find(&map, "A"), map.exact ? NO_INDEX : LONGEST - 1);
    name_map_free(&map);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, arena_pieces_are_zeroed_and_apart);
    tcase_add_test(tests, buffer_joins_text_and_numbers);
    tcase_add_test(tests, vector_keeps_its_items_in_order);
    tcase_add_loop_test(tests, name_map_finds_each_name_and_no_other, 0, 2);
}
