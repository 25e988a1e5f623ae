/* Hints for the compiler, which mean nothing to one that lacks them. */
#ifndef AS386_SUPPORT_COMPILER_H
#define AS386_SUPPORT_COMPILER_H

#ifdef __GNUC__
#define SMALL __attribute__((packed)) /* an enum in the fewest bytes that hold it */
#define COLD __attribute__((cold, noinline))
/* For the longer path of a hot function, so that the short path need save no registers for it. */
#define NOT_INLINED __attribute__((noinline))
#define ALWAYS_INLINED inline __attribute__((always_inline))
/* Inlines all that a hot function calls, except what is COLD or NOT_INLINED. */
#define FLATTENED __attribute__((flatten))
#define UNROLLED _Pragma("GCC unroll 8") /* before a short loop that runs over a whole file */
#define NEVER_NULL __attribute__((returns_nonnull))
#define PRINTF(format_at, first_at) __attribute__((format(printf, format_at, first_at)))
#else
#define SMALL
#define COLD
#define NOT_INLINED
#define ALWAYS_INLINED inline
#define FLATTENED
#define UNROLLED
#define NEVER_NULL
#define PRINTF(format_at, first_at)
#endif

#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))

#endif
