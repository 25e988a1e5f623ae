/*
 * The entry points that libFuzzer calls. The environment names the target in FUZZ_TARGET, and has
 * the words of its dictionary in FUZZ_WORDS; tests/fuzz/campaign.py sets both. With no target, the
 * program lists them.
 */
#include "src/support/vector.h"
#include "tests/fuzz/mutate.h"

#include <stdio.h>

/* libFuzzer passes no state to its callbacks. These are set once. */
static const FuzzTarget *target;
static VECTOR(Text) words;

static void read_words(const char *list)
{
    while (list && *list) {
        const size_t length = strcspn(list, " ");
        *VECTOR_ADD(&words) = (Text){list, length};
        list += length + strspn(list + length, " ");
    }
}

int LLVMFuzzerInitialize(const int *count, char ***arguments)
{
    (void)count;
    (void)arguments;
    const char *name = getenv("FUZZ_TARGET");
    for (size_t i = 0; i < fuzz_target_count; i++) {
        if (!name) {
            puts(fuzz_targets[i].name);
        } else if (strcmp(fuzz_targets[i].name, name) == 0) {
            target = &fuzz_targets[i];
        }
    }
    if (!target) {
        exit(name ? EXIT_FAILURE : EXIT_SUCCESS);
    }
    read_words(getenv("FUZZ_WORDS"));
    return 0;
}

/* The length picks the variant, so that no byte is reserved for it, and sources stay plain. */
int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t length)
{
    fuzz_run(target, length % fuzz_variant_count(target), (Text){(const char *)bytes, length});
    return 0;
}

static Mutation mutation_of(uint8_t *bytes, size_t length, size_t max_length, unsigned seed)
{
    return (Mutation){words.items, words.count, target->input, bytes, length, max_length, seed};
}

size_t LLVMFuzzerCustomMutator(uint8_t *bytes, size_t length, size_t max_length, unsigned seed)
{
    Mutation mutation = mutation_of(bytes, length, max_length, seed);
    mutate(&mutation);
    return mutation.length;
}

size_t LLVMFuzzerCustomCrossOver(const uint8_t *bytes, size_t length, const uint8_t *other,
                                 size_t other_length, uint8_t *out, size_t max_length,
                                 unsigned seed)
{
    length = length < max_length ? length : max_length;
    Mutation mutation = mutation_of(memcpy(out, bytes, length), length, max_length, seed);
    cross_over(&mutation, (Text){(const char *)other, other_length});
    return mutation.length;
}
