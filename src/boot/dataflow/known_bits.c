/*
 * Arithmetic on values of which only some bits are known. Each operation computes on `bits` as
 * usual, and then works out from the masks which bits of the result can be trusted.
 */
#include "src/boot/dataflow/known_bits.h"

static KnownBits plain(uint32_t bits, uint32_t mask)
{
    return (KnownBits){.bits = bits & mask, .mask = mask};
}

/* Copies a value's origin only with its whole low word: one byte of an address is no address. */
static KnownBits with_origin(KnownBits result, KnownBits from, unsigned first, unsigned size)
{
    if (first == 0 && size >= 2) {
        result.kind = from.kind;
        result.source = from.source;
    }
    return result;
}

KnownBits known_part(KnownBits value, unsigned first, unsigned size)
{
    uint32_t kept = size_mask(size);
    /* The bits above the part are known, since they are zero. */
    KnownBits part = plain(value.bits >> 8 * first & kept, value.mask >> 8 * first | ~kept);
    part.unset = (uint8_t)(value.unset >> first & ((1U << size) - 1));
    part.setter = first ? NULL : value.setter;
    return with_origin(part, value, first, size);
}

/* The origin belongs to the low word, so replacing the high word keeps it. */
KnownBits known_with_part(KnownBits value, unsigned first, unsigned size, KnownBits part)
{
    uint32_t field = size_mask(size) << 8 * first;
    KnownBits whole = plain((value.bits & ~field) | (part.bits << 8 * first & field),
                            (value.mask & ~field) | (part.mask << 8 * first & field));
    unsigned bytes = ((1U << size) - 1) << first;
    whole.unset = (uint8_t)((value.unset & ~bytes) | ((unsigned)part.unset << first & bytes));
    whole.setter = first ? value.setter : part.setter;
    return first >= 2 ? with_origin(whole, value, 0, 2) : with_origin(whole, part, first, size);
}

/* Whether it could be an offset into a table in the sector. */
static bool is_small(KnownBits value)
{
    return value.kind == KNOWN_INDEX ||
           (is_constant(value) && !value.source && value.bits < SECTOR_SIZE);
}

/*
 * An unknown bit may carry into any bit above it, so only the bits below the lowest unknown one
 * stay known: of the mask 1101 0111, that is 0000 0111. A label plus a small offset still refers to
 * the label.
 */
KnownBits known_sum(KnownBits a, KnownBits b)
{
    uint32_t both = a.mask & b.mask;
    uint32_t trailing_ones = both & ~(both + 1);
    KnownBits sum = plain(a.bits + b.bits, trailing_ones);
    if (label_of(a) && is_small(b)) {
        sum.source = a.source;
    } else if (label_of(b) && is_small(a)) {
        sum.source = b.source;
    } else if (a.kind == KNOWN_VIDEO || b.kind == KNOWN_VIDEO) {
        sum.kind = KNOWN_VIDEO;
    } else if (is_small(a) && is_small(b) && (a.kind == KNOWN_INDEX || b.kind == KNOWN_INDEX)) {
        sum.kind = KNOWN_INDEX;
    }
    return sum;
}

KnownBits known_not(KnownBits value)
{
    return plain(~value.bits, value.mask);
}

/* A bit that is known to be 0 on either side is 0, whatever the other side holds. */
KnownBits known_and(KnownBits a, KnownBits b)
{
    uint32_t zeros = (a.mask & ~a.bits) | (b.mask & ~b.bits);
    return plain(a.bits & b.bits, (a.mask & b.mask) | zeros);
}

KnownBits known_xor(KnownBits a, KnownBits b)
{
    return plain(a.bits ^ b.bits, a.mask & b.mask);
}

/* Shifts the set of unknown bits, ~mask, so that the zeros shifted in count as known. */
KnownBits known_shifted(KnownBits value, unsigned count, bool left)
{
    return left ? plain(value.bits << count, ~(~value.mask << count))
                : plain(value.bits >> count, ~(~value.mask >> count));
}

/* A bit stays known if it is known on both sides and they agree. */
bool known_join(KnownBits *into, KnownBits other)
{
    KnownBits joined = plain(into->bits, into->mask & other.mask & ~(into->bits ^ other.bits));
    if (into->kind == other.kind && into->source == other.source) {
        joined = with_origin(joined, other, 0, 2);
    }
    if (!is_constant(known_part(joined, 0, 2)) && is_small(known_part(*into, 0, 2)) &&
        is_small(known_part(other, 0, 2))) {
        joined.kind = KNOWN_INDEX;
    }
    joined.unset = into->unset & other.unset;
    joined.setter = into->setter == other.setter ? other.setter : NULL;
    bool changed = joined.mask != into->mask || joined.kind != into->kind ||
                   joined.source != into->source || joined.unset != into->unset ||
                   joined.setter != into->setter;
    *into = joined;
    return changed;
}
