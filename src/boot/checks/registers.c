/*
 * Warns about a register that is used before it is set: an input of a BIOS service, such as the
 * function number in AH, or the high half of a dividend.
 */
#include "src/boot/checks/checks.h"

enum { ANY_FUNCTION = -1 };

/* Registers that a service takes, and that people leave out. */
static const struct {
    uint8_t vector;
    int16_t function;
    Register reg;
    const char *meaning;
} inputs[] = {
    {VIDEO_VECTOR, ANY_FUNCTION, REG_AH, "the function, such as 0Eh to print AL"},
    {DISK_VECTOR, ANY_FUNCTION, REG_AH, "the function, such as 02h to read sectors"},
    {KEYBOARD_VECTOR, ANY_FUNCTION, REG_AH, "the function, such as 0 to wait for a key"},
    {VIDEO_VECTOR, 0x00, REG_AL, "the video mode, such as 3"},
    {VIDEO_VECTOR, 0x0E, REG_AL, "the character"},
    {VIDEO_VECTOR, 0x13, REG_BP, "the string's offset"},
    {VIDEO_VECTOR, 0x13, REG_CX, "the string's length"},
    {DISK_VECTOR, 0x02, REG_AL, "the number of sectors"},
    {DISK_VECTOR, 0x02, REG_BX, "the buffer's offset, such as 7E00h"},
    {DISK_VECTOR, 0x02, REG_CL, "the first sector, counted from 1"},
    {DISK_VECTOR, 0x02, REG_CH, "the cylinder, usually 0"},
    {DISK_VECTOR, 0x02, REG_DH, "the head, usually 0"},
    {DISK_VECTOR, 0x42, REG_SI, "the offset of the disk address packet"},
};

void check_service_inputs(Checker *checker, const Effect *effect, unsigned vector)
{
    KnownBits function = read_register(effect->before, REG_AH);
    if (vector == VIDEO_VECTOR && read_register(effect->before, REG_AX).kind == KNOWN_KEY) {
        report_warning(checker->diagnostics, WARNING_BOOT_REGISTER, effect->item->range->at,
                       "AH holds the scan code that INT 16h returned, not a function of INT 10h; "
                       "set it again, as to 0Eh to print AL");
    }
    for (size_t i = 0; i < COUNT_OF(inputs); i++) {
        Register reg = inputs[i].reg;
        bool applies =
            inputs[i].vector == vector && (inputs[i].function == ANY_FUNCTION ||
                                           is_equal_to(function, (uint32_t)inputs[i].function));
        if (applies && is_unset(read_register(effect->before, reg), register_size(reg))) {
            report_warning(
                checker->diagnostics, WARNING_BOOT_REGISTER, effect->item->range->at,
                "%s is not set before INT %02Xh, and holds whatever the BIOS left; set it "
                "to %s",
                register_name(reg), vector, inputs[i].meaning);
        }
    }
}

/* A quotient that does not fit raises interrupt 0, which the BIOS does not handle. */
void check_division(Checker *checker, const Effect *effect)
{
    const Operand *operand = &effect->instruction.operands[0];
    unsigned size = size_of_operand(operand);
    if (effect->instruction.mnemonic != MNEMONIC_DIV || size != 2) {
        return;
    }
    KnownBits divisor = operand_value(effect, 0);
    if (is_unset(read_register(effect->before, REG_DH), 1) ||
        (is_constant(divisor) && divisor.bits &&
         read_register(effect->before, REG_DX).bits >= divisor.bits)) {
        report_warning(checker->diagnostics, WARNING_BOOT_REGISTER, effect->item->range->at,
                       "DIV divides DX:AX, and DX has not been cleared: the result is wrong, or a "
                       "divide error hangs the machine; write XOR DX, DX first");
    }
}
