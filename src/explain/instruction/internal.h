/* What the files that build an explanation share. It is private to this folder. */
#ifndef AS386_EXPLAIN_INSTRUCTION_INTERNAL_H
#define AS386_EXPLAIN_INSTRUCTION_INTERNAL_H

#include "encoding/encoder/modrm.h"
#include "encoding/messages/terms.h"
#include "src/explain/instruction/explanation.h"

/* The explanation that is being built, with shortcuts into its subject. */
typedef struct {
    Explanation *explanation;
    const Subject *subject;
    const Instruction *instruction;
    const Encoding *encoding;
    const Form *form;         /* NULL for prefixes that stand alone */
    const char *name;         /* the mnemonic's */
    int memory;               /* the operand that may take an override, or NO_OPERAND */
    EffectiveAddress address; /* of that operand; zeroed for a string instruction */
} Explainer;

/* The mode: 16 or 32. */
static inline int code_bits(const Explainer *explainer)
{
    return 8 * explainer->instruction->machine.width;
}

/* The size that an operand-size or address-size prefix switches to: 32 or 16. */
static inline int other_bits(const Explainer *explainer)
{
    return code_bits(explainer) == 16 ? 32 : 16;
}

/* The segment register that is used if there is no override. */
static inline Register usual_segment(const Explainer *explainer)
{
    return explainer->address.segment ? explainer->address.segment : REG_DS;
}

/* A number as source would spell it: 0FFh. */
const char *number_phrase(const Explainer *explainer, int64_t number);
/* A form's mnemonic and kinds of operand: "ADD r/m,imm". */
const char *outline_phrase(const Explainer *explainer, const Form *form);
/* The address that a relative jump or call goes to. */
uint64_t target_address(const Explainer *explainer);
/* An operand's value, read from the final bytes and sign-extended. */
int64_t final_value(const Explainer *explainer, int position);
/* Whether a prefix changes what the instruction does. */
bool prefix_has_effect(const Explainer *explainer, const Field *prefix);
/* Whether it selects the instruction, as the F3 of POPCNT does. */
bool is_mandatory_prefix(const Explainer *explainer, const Field *prefix);

/* The oldest processor that runs these bytes. */
Cpu encoding_cpu(const Instruction *instruction, const Encoding *encoding);

/* The parts of an explanation, each made by one file of this folder. */
const char *operation_phrase(const Explainer *explainer);
const char *field_meaning(const Explainer *explainer, const Field *field);
void find_reasons(const Explainer *explainer);
void find_alternatives(const Explainer *explainer);

#endif
