/* %warning, %error and %fatal, with which a source reports its own messages. */
#ifndef AS386_GRAMMAR_NASM_PREPROC_DIRECTIVES_MESSAGES_H
#define AS386_GRAMMAR_NASM_PREPROC_DIRECTIVES_MESSAGES_H

#include "grammar/nasm/nasm.h"

void nasm_user_warning(Nasm *nasm);
void nasm_user_error(Nasm *nasm);
/* Also stops the assembly. */
void nasm_user_fatal(Nasm *nasm);

#endif
