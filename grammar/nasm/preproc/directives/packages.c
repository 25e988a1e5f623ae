/*
 * A package is source text that %use reads as if it were included, once. It also defines a macro
 * such as __?USE_FP?__.
 */
#include "grammar/nasm/preproc/directives/packages.h"

#include "grammar/nasm/preproc/single_line/expand.h"
#include "grammar/nasm/syntax/actions.h"
#include "grammar/nasm/syntax/syntax_errors.h"

/* clang-format off */
static const char altreg[] =
    "%macro __?altreg?__ 1-*\n"
    "  %rep %0 / 2\n"
    "    %idefine %1 %2\n"
    "    %rotate 2\n"
    "  %endrep\n"
    "%endmacro\n"
    "__?altreg?__ r0d,eax, r1d,ecx, r2d,edx, r3d,ebx, r4d,esp, r5d,ebp, r6d,esi, r7d,edi\n"
    "__?altreg?__ r0w,ax, r1w,cx, r2w,dx, r3w,bx, r4w,sp, r5w,bp, r6w,si, r7w,di\n"
    "__?altreg?__ r0b,al, r1b,cl, r2b,dl, r3b,bl, r0l,al, r1l,cl, r2l,dl, r3l,bl\n"
    "__?altreg?__ r0h,ah, r1h,ch, r2h,dh, r3h,bh\n";

static const char fp[] =
    "%define Inf __?Infinity?__\n"
    "%define NaN __?QNaN?__\n"
    "%define QNaN __?QNaN?__\n"
    "%define SNaN __?SNaN?__\n"
    "%define float8(x) __?float8?__(x)\n"
    "%define float16(x) __?float16?__(x)\n"
    "%define bfloat16(x) __?bfloat16?__(x)\n"
    "%define float32(x) __?float32?__(x)\n"
    "%define float64(x) __?float64?__(x)\n"
    "%define float80m(x) __?float80m?__(x)\n"
    "%define float80e(x) __?float80e?__(x)\n"
    "%define float128l(x) __?float128l?__(x)\n"
    "%define float128h(x) __?float128h?__(x)\n"
    "%imacro bf16 1+\n"
    "  %error reals in the format bfloat16 are not supported\n"
    "%endmacro\n";

static const char ifunc[] =
    "%idefine ilog2(x) (__?ilog2e?__(x))\n"
    "%idefine ilog2e(x) (__?ilog2e?__(x))\n"
    "%idefine ilog2w(x) (__?ilog2w?__(x))\n"
    "%idefine ilog2f(x) (__?ilog2f?__(x))\n"
    "%idefine ilog2c(x) (__?ilog2c?__(x))\n"
    "%idefine ilog2fw(x) (__?ilog2w?__(x))\n"
    "%idefine ilog2cw(x) (__?ilog2w?__(x) * 0 + __?ilog2c?__(x))\n";

/*
 * Each list holds instructions with no effect, of one byte, of two bytes, and so on. The longest is
 * repeated, and one other makes up the rest. A long gap is jumped over instead.
 */
static const char smartalign[] =
    "%define __?nops_nop_16?__ 0x90\n"
    "%define __?nops_nop_32?__ 0x90\n"
    "%define __?nops_generic_16?__ 0x90,0x89f6,0x8d7400,0x8db40000,0x8db4000090,"
    "0x8db4000089ff,0x8db400008d7d00,0x8db400008dbd0000\n"
    "%define __?nops_generic_32?__ 0x90,0x89f6,0x8d7600,0x8d742600,0x908d742600,"
    "0x8db600000000,0x8db42600000000\n"
    "%define __?nops_k7_16?__ 0x90,0x6690,0x666690,0x66666690,0x8db4000090,0x8db4000089ff,"
    "0x8db400008d7d00,0x8db400008dbd0000\n"
    "%define __?nops_k7_32?__ 0x90,0x8bc0,0x8d0420,0x8d442000,0x8d44200090,0x8d8000000000,"
    "0x8d040500000000\n"
    "%define __?nops_k8_16?__ 0x90,0x6690,0x666690,0x66666690\n"
    "%define __?nops_k8_32?__ 0x90,0x6690,0x666690,0x66666690\n"
    "%define __?nops_p6_16?__ 0x90,0x6690,0x0f1f00,0x0f1f4000\n"
    "%define __?nops_p6_32?__ 0x90,0x6690,0x0f1f00,0x0f1f4000,0x0f1f440000,0x660f1f440000,"
    "0x0f1f8000000000,0x0f1f840000000000\n"
    "%macro __?nop?__ 2\n"
    "  %assign %%shift %1 * 8\n"
    "  %rep %1\n"
    "    %assign %%shift %%shift - 8\n"
    "    db (%2 >> %%shift) & 0xFF\n"
    "  %endrep\n"
    "%endmacro\n"
    "%macro __?pad?__ 2-*\n"
    "  %rep %1 / (%0 - 1)\n"
    "    __?nop?__ (%0 - 1), %{-1:-1}\n"
    "  %endrep\n"
    "  %assign %%rest %1 % (%0 - 1)\n"
    "  %if %%rest\n"
    "    %rotate %%rest\n"
    "    __?nop?__ %%rest, %1\n"
    "  %endif\n"
    "%endmacro\n"
    "%imacro alignmode 1-2.nolist\n"
    "  %ifidni %1,generic\n"
    "    %define __?align_mode?__ generic\n"
    "  %elifidni %1,nop\n"
    "    %define __?align_mode?__ nop\n"
    "  %elifidni %1,k7\n"
    "    %define __?align_mode?__ k7\n"
    "  %elifidni %1,k8\n"
    "    %define __?align_mode?__ k8\n"
    "  %elifidni %1,p6\n"
    "    %define __?align_mode?__ p6\n"
    "  %else\n"
    "    %error ALIGNMODE takes generic, nop, k7, k8 or p6\n"
    "  %endif\n"
    "  %ifempty %2\n"
    "    %assign __?align_jump?__ %cond(%isidni(%1,generic), 8, 16)\n"
    "  %else\n"
    "    %xdefine __?align_jump?__ %cond(%isidni(%2,nojmp), -1, %2)\n"
    "  %endif\n"
    "  %xdefine __?ALIGNMODE?__ %1,__?align_jump?__\n"
    "%endmacro\n"
    "%defalias __ALIGNMODE__ __?ALIGNMODE?__\n"
    "%imacro align 1-2+.nolist\n"
    "  %ifnempty %2\n"
    "    align %1, %2\n"
    "    %exitmacro\n"
    "  %endif\n"
    "  %assign %%size ($$ - $) & ((%1) - 1)\n"
    "  %if __?align_jump?__ != -1 && %%size > __?align_jump?__\n"
    "    jmp %%end\n"
    "  %else\n"
    "    __?pad?__ %%size, __?nops_%[__?align_mode?__]_%[__?BITS?__]?__\n"
    "  %endif\n"
    "  align %1\n"
    "  %%end:\n"
    "%endmacro\n"
    "alignmode generic\n";
/* clang-format on */

static const struct {
    const char *name;
    const char *text;
} packages[] = {{"ALTREG", altreg}, {"FP", fp}, {"IFUNC", ifunc}, {"SMARTALIGN", smartalign}};

static void read_package(Nasm *nasm, const char *name, const char *text, Location at)
{
    Buffer source = {0};
    buffer_printf(&source, "%%define __?USE_%s?__\n%s", name, text);
    input_push_file(&nasm->input,
                    sources_add_text(nasm->program->sources, "<%use>", buffer_text(&source)), at);
    buffer_free(&source);
}

void nasm_use_package(Nasm *nasm)
{
    const NasmToken *word = nasm_expand(nasm, 1);
    if (!word || (word->kind == TOKEN_END && !nasm_expected(nasm, word, "a package's name")) ||
        (word[1].kind != TOKEN_END && !nasm_expected(nasm, word + 1, "the end of the line"))) {
        return;
    }
    const Text name =
        word->kind == TOKEN_STRING ? nasm_string_bytes(nasm, word, 0) : token_text(word);
    for (unsigned i = 0; i < COUNT_OF(packages); i++) {
        if (text_is(name, packages[i].name)) {
            if (!(nasm->preprocessor.used_packages & 1U << i)) {
                nasm->preprocessor.used_packages |= 1U << i;
                read_package(nasm, packages[i].name, packages[i].text, word->at);
            }
            return;
        }
    }
    nasm_fail(nasm, word->at,
              "the package '%.*s' is not supported; as386 has altreg, fp, ifunc and smartalign",
              TEXT_ARGS(name));
}
