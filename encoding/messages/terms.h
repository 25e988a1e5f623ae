/* The words for sizes, processors and operands that messages and explanations share. */
#ifndef AS386_ENCODING_MESSAGES_TERMS_H
#define AS386_ENCODING_MESSAGES_TERMS_H

#include "encoding/table.h"
#include "src/support/buffer.h"

/* How the source's syntax writes what a hint suggests. The caller supplies it. */
typedef struct {
    const char *after_size;     /* what follows BYTE or WORD before memory: " PTR", or nothing */
    const char *before_address; /* what makes "[100h]" a memory operand: "DS:", or nothing */
    const char *before_cpu;     /* what precedes a processor's number to select it: "." or "CPU " */
    const char *after_system_cpu;        /* what follows it to allow system instructions too: "P" */
    const char *select_fpu[FPU_387 + 1]; /* the directive that allows each coprocessor */
    const char *wide_operand; /* what makes a lone immediate 32-bit; NULL if there is no need */
    const char *wide_address; /* likewise for an address with no register */
} SyntaxWords;

/* "byte", "word" and so on; NULL for a size that has no name. */
const char *size_name(unsigned size);
/* "8086", "80186" and so on. */
const char *cpu_name(Cpu cpu);
const char *fpu_name(Fpu fpu);

/* A size operator for memory, as in "WORD PTR". */
void add_size_operator(Buffer *out, unsigned size, const SyntaxWords *words);

typedef struct {
    char text[sizeof "0FFFFFFFFFFFFFFFFh"];
} HexNumber;

/* As source writes a number: in decimal below 10, and otherwise as in 7C00h or 0FFh. */
HexNumber hex_number(uint64_t number);
/* The same, with a minus sign if it is negative. */
void add_number(Buffer *out, int64_t number);

/* As in "ADD r/m,imm", with the operands in the order in which the form takes them. */
void add_form_outline(Buffer *out, const Form *form);
/* What goes before the item at `index` in a list of `count`: nothing, a comma or `last`. */
const char *list_separator(size_t index, size_t count, const char *last);

#endif
