/* Every input in the fuzz corpus runs without a crash, whole and cut short, in every variant. */
#include "src/support/buffer.h"
#include "tests/fuzz/targets.h"
#include "tests/unit/suite.h"

#include <glob.h>
#include <stdio.h>
#include <stdlib.h>

/* Gives how many of the runs succeeded. */
static unsigned replay(const FuzzTarget *target, const char *path)
{
    FILE *file = fopen(path, "rb");
    ck_assert_ptr_nonnull(file);
    Buffer input = {0};
    for (int byte = getc(file); byte != EOF; byte = getc(file)) {
        buffer_add_byte(&input, (uint8_t)byte);
    }
    fclose(file);
    const size_t variants = fuzz_variant_count(target);
    unsigned successes = 0;
    for (size_t variant = 0; variant < variants; variant++) {
        const Text whole = buffer_text(&input);
        successes += fuzz_run(target, variant, whole);
        fuzz_run(target, variant, (Text){whole.start, whole.length * variant / variants});
    }
    buffer_free(&input);
    return successes;
}

START_TEST(the_corpus_replays)
{
    const FuzzTarget *target = &fuzz_targets[_i];
    const char *root = getenv("SOURCE_ROOT"); /* unset when run by hand, from build */
    Buffer pattern = {0};
    buffer_printf(&pattern, "%s/tests/fuzz/corpus/%s/*", root ? root : "..", target->name);

    glob_t corpus;
    ck_assert_int_eq(glob(buffer_string(&pattern), 0, NULL, &corpus), 0);
    unsigned successes = 0;
    for (size_t i = 0; i < corpus.gl_pathc; i++) {
        successes += replay(target, corpus.gl_pathv[i]);
    }
    ck_assert_msg(successes > 0, "no input for %s gets past the first stage", target->name);
    globfree(&corpus);
    buffer_free(&pattern);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, the_corpus_replays, 0, (int)fuzz_target_count);
}
