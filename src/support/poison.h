/*
 * AddressSanitizer knows only the bounds of malloc's blocks. An allocator that divides a block
 * leaves a red zone beside each piece, and poisons it, so that an overrun is still reported. In any
 * other build this costs nothing.
 */
#ifndef AS386_SUPPORT_POISON_H
#define AS386_SUPPORT_POISON_H

#ifdef __has_feature
#define HAS_ADDRESS_SANITIZER __has_feature(address_sanitizer)
#elif defined(__SANITIZE_ADDRESS__)
#define HAS_ADDRESS_SANITIZER 1
#else
#define HAS_ADDRESS_SANITIZER 0
#endif

#if HAS_ADDRESS_SANITIZER
#include <sanitizer/asan_interface.h>
enum { RED_ZONE = 32 };
#define POISON(memory, size) __asan_poison_memory_region(memory, size)
#define UNPOISON(memory, size) __asan_unpoison_memory_region(memory, size)
#else
enum { RED_ZONE = 0 };
#define POISON(memory, size) ((void)0)
#define UNPOISON(memory, size) ((void)0)
#endif

#endif
