/* Services for every module of the front end: error reporting, and a pool of line builders. */
#include "grammar/masm/masm.h"

void masm_error(const Masm *masm, Location at, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    report_verror(masm->program->diagnostics, at, format, arguments);
    va_end(arguments);
}

LineBuilder *masm_borrow_builder(Masm *masm)
{
    if (!masm->spare_builders.count) {
        return checked_zeroed(sizeof(LineBuilder));
    }
    LineBuilder *builder = masm->spare_builders.items[--masm->spare_builders.count];
    line_builder_clear(builder);
    return builder;
}

void masm_return_builder(Masm *masm, LineBuilder *builder)
{
    if (builder) {
        *VECTOR_ADD(&masm->spare_builders) = builder;
    }
}

void masm_free_builders(Masm *masm)
{
    VECTOR_EACH(LineBuilder *, builder, &masm->spare_builders) {
        line_builder_free(*builder);
        checked_free(*builder);
    }
    VECTOR_FREE(&masm->spare_builders);
}
