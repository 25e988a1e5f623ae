/* Where Intel's assemblers and NASM choose differently. The table's "nasm" marks are the rest. */
#ifndef AS386_ENCODING_STYLE_H
#define AS386_ENCODING_STYLE_H

#include "encoding/instruction.h"

typedef struct {
    bool follows_nasm_marks;
    bool keeps_needless_override; /* DS:[SI], and any override on LEA */
    bool segment_prefix_first;    /* segment, operand size, address size; or else the reverse */
    bool bare_names_follow_code;  /* PUSHA is PUSHAD in 32-bit code */
    bool splits_scale;            /* [EAX*2] is [EAX+EAX], and [EAX*1] is [EAX] */
    bool far_is_stated;           /* a jump through memory is far only after FAR, and the size
                                     that it states is the offset's */
    bool heeds_value_size;        /* MOV AX, BYTE 5 is refused */
    bool widens_to_fit;           /* a large address or pushed value makes its operand 32-bit */
    bool takes_any_prefix;        /* REP RET, O32 NOP */
} Preferences;

static inline const Preferences *preferences(const Instruction *instruction)
{
    static const Preferences by_style[] = {
        [STYLE_INTEL] = {.widens_to_fit = true},
        [STYLE_NASM] = {.follows_nasm_marks = true,
                        .keeps_needless_override = true,
                        .segment_prefix_first = true,
                        .bare_names_follow_code = true,
                        .splits_scale = true,
                        .far_is_stated = true,
                        .heeds_value_size = true,
                        .takes_any_prefix = true},
    };
    return &by_style[instruction->machine.style];
}

#endif
