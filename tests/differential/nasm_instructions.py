"""Random NASM instructions, in every addressing form and with every size keyword."""
from typing import Callable

import nasm_values as values
from nasm_values import Scope

REGISTERS = {8: "al cl dl bl ah ch dh bh al", 16: "ax cx dx bx sp bp si di ax",
             32: "eax ecx edx ebx esp ebp esi edi eax"}
SIZE_NAMES = {8: "byte", 16: "word", 32: "dword", 64: "qword", 80: "tword"}
CONDITIONS = "o no b c nae ae nb e z ne nz be na a s ns p pe np po l nge ge le ng g nle"
ARITHMETIC = "add or adc sbb and sub xor cmp mov test"
SHIFTS = "rol ror rcl rcr shl sal shr sar"

# Mnemonics, their operands, and the sizes that the instruction can have. The letters are:
#   r a register     m memory     M memory with its size stated     E the same, or a register
#   i an immediate   I the same, perhaps with a size keyword        b a byte    s a segment register
#   S an immediate with its size stated    F memory after FAR or NEAR    f an x87 register
# Any other word stands for itself.
FORMS_8086 = (
    *[(ARITHMETIC, operands, (8, 16, 32)) for operands in ("r r", "r m", "m r", "r I", "E I") * 2],
    ("mov", "m S", (8, 16, 32)),
    ("xchg", "r E", (8, 16, 32)), ("xchg", "E r", (8, 16, 32)),
    ("inc dec neg not mul imul div idiv", "E", (8, 16, 32)),
    ("push pop", "E", (16, 32)), ("push", "s", (16,)), ("pop", "es", (16,)),
    ("mov", "r s", (16, 32)), ("mov", "m s", (16,)), ("mov", "ds E", (16,)),
    ("mov", "es r", (16, 32)),
    ("lea lea lds les", "r m", (16, 32)),
    (SHIFTS, "E 1", (8, 16, 32)), (SHIFTS, "E cl", (8, 16, 32)),
    ("int aam aad", "b", (8,)), ("ret retf retn", "i", (16,)),
    ("in", "al b", (8,)), ("in", "ax dx", (8,)), ("out", "b ax", (8,)), ("out", "dx al", (8,)),
    ("jmp call", "E", (16, 32)), ("jmp call", "m", (16,)), ("jmp call", "F", (16, 32)),
    ("nop cbw cwd xlatb pushf popf iret ret retf int3 hlt aam cli lahf salc fwait", "", (8,)),
    ("fld fst fstp fadd fsubr fdiv fcom", "M", (32, 64)), ("fld fstp fbld", "M", (80,)),
    ("fild fistp fiadd ficom", "M", (16, 32)), ("fstsw fnstcw fldcw fsave fldenv", "m", (16,)),
    ("fadd fsub fsubr fdiv fdivr fmul", "st0 f", (8,)), ("fsub fdivr faddp fsubp", "f st0", (8,)),
    ("fadd fsub fdivp fsubrp fxch fld fcom ffree", "f", (8,)),
    ("fadd fsub fdivr fmulp fxch fcom finit fninit fclex", "", (8,)),
)
FORMS_386 = (
    ("push", "I", (16, 32)), ("push", "I", (16, 32)), (SHIFTS, "E b", (8, 16, 32)),
    ("imul", "r E I", (16, 32)), ("imul", "r I", (16, 32)), ("imul bsf bsr", "r E", (16, 32)),
    ("bt bts btr btc", "E b", (16, 32)), ("bt bts btr btc", "E r", (16, 32)),
    ("shld shrd", "E r 5", (16, 32)), ("shld shrd", "E r cl", (16, 32)),
    ("movzx movsx", "edx E", (8, 16)), ("movzx movsx", "si E", (8,)),
    ("setz setnbe setl", "E", (8,)), ("enter", "i 3", (16,)),
    ("lss lfs lgs bound lar lsl", "r m", (16, 32)), ("lgdt lidt sgdt sidt", "m", (16,)),
    ("lldt ltr lmsw verr sldt str smsw", "E", (16,)), ("arpl", "E r", (16,)),
    ("mov", "r cr0", (32,)), ("mov", "dr7 r", (32,)),
    ("pusha popa pushad popaw pushfd popfw iretd iretw cwde cdq leave clts retd retfw", "", (8,)),
)
FORMS_LATER = (
    ("bswap", "r", (32,)), ("xadd cmpxchg", "E r", (8, 16, 32)), ("rdrand rdseed", "r", (16, 32)),
    ("cmovz cmovnae cmovg popcnt lzcnt tzcnt", "r E", (16, 32)), ("nop", "E", (16, 32)),
    ("movbe", "r m", (16, 32)), ("movbe movnti", "m r", (32,)), ("mov", "cr4 r", (32,)),
    ("invlpg cmpxchg8b clflush prefetchnta fxsave xrstor ldmxcsr vmptrld", "m", (32,)),
    ("fcmovb fcmovnu fcomi fucomip", "st0 f", (8,)), ("fisttp", "M", (16, 32, 64)),
    ("cpuid rdtsc rdmsr wrmsr wbinvd ud2 pause mfence sysenter xgetbv stac vmcall", "", (8,)),
)
FORMS = {86: FORMS_8086, 386: FORMS_8086 + FORMS_386 + FORMS_LATER}


def registers_of_address(scope: Scope, bits: int) -> list[str]:
    dice = scope.dice
    if bits == 16:
        return [name for name in (dice.word("bx bp _"), dice.word("si di _")) if name]
    scale = dice.word("{} {} {}*1 {}*2 4*{} {}*8 ({}+1)*2")
    index = dice.word("eax ecx ebx ebp esi edi")
    if dice.chance(0.1):
        return [f"{index}*{dice.word('3 5 9')}"]
    return [name for name in (dice.maybe(dice.word(REGISTERS[32]), 0.7),
                              dice.maybe(scale.format(index), 0.5)) if name]


def memory(scope: Scope) -> str:
    dice = scope.dice
    bits = scope.bits if scope.cpu < 386 or dice.chance(0.8) else 48 - scope.bits
    terms = registers_of_address(scope, bits)
    wrt = frame = ""
    keywords = dice.maybe(dice.word(f"nosplit {SIZE_NAMES[bits]}") + " ", 0.15)
    if terms and dice.chance(0.05):
        keywords = "byte "
        terms.append(dice.word("0 1 -100 100"))
    elif not terms or dice.chance(0.7):
        displacement, wrt, frame = values.value(scope, bits).partition(" wrt ")
        terms.append(displacement)
        if dice.chance(0.1):
            terms.append(dice.word("0 4 -4"))
    dice.shuffle(terms)
    override = dice.maybe(segment_register(scope) + ":", 0.15)
    return f"[{keywords}{override}{dice.choice(('+', ' + ')).join(terms)}{wrt}{frame}]"


def segment_register(scope: Scope) -> str:
    return scope.dice.word("es cs ss ds fs gs" if scope.cpu >= 386 else "es cs ss ds")


def sized_immediate(scope: Scope, bits: int) -> str:
    dice = scope.dice
    if dice.chance(0.6):
        return values.value(scope, bits)
    return f"{dice.maybe('strict ')}{SIZE_NAMES[bits]} {values.value(scope, bits)}"


def operand(scope: Scope, letter: str, bits: int) -> str:
    dice, size = scope.dice, SIZE_NAMES[bits]
    makers: dict[str, Callable[[], str]] = {
        "r": lambda: dice.word(REGISTERS[bits]),
        "m": lambda: memory(scope),
        "M": lambda: f"{size} {memory(scope)}",
        "E": lambda: operand(scope, dice.word("r M"), bits),
        "F": lambda: f"{dice.maybe(size + ' ')}{dice.word('far far near')} {memory(scope)}",
        "i": lambda: values.value(scope, bits),
        "I": lambda: sized_immediate(scope, bits),
        "S": lambda: f"{size} {values.value(scope, bits)}",
        "b": lambda: dice.maybe("byte ", 0.1) + values.absolute(scope, dice.choice((2, 8))),
        "s": lambda: segment_register(scope),
        "f": lambda: f"st{dice.randrange(8)}",
    }
    return makers[letter]() if letter in makers else letter


def operand_size(scope: Scope, sizes: tuple[int, ...]) -> int:
    return scope.dice.choice([size for size in sizes if size != 32 or scope.cpu >= 386])


def from_table(scope: Scope) -> str:
    dice = scope.dice
    mnemonics, letters, sizes = dice.choice(FORMS[scope.cpu])
    bits = operand_size(scope, sizes)
    operands = ", ".join(operand(scope, letter, bits) for letter in letters.split())
    mnemonic = dice.word(mnemonics)
    return f"{mnemonic.upper() if dice.chance(0.1) else mnemonic} {operands}"


def with_byte_immediate(scope: Scope) -> str:
    dice = scope.dice
    bits = operand_size(scope, (16, 32))
    starts = [f"{dice.word('add and cmp sbb')} {operand(scope, 'E', bits)},"]
    if scope.cpu >= 386:
        starts += ["push", f"imul {operand(scope, 'r', bits)},"]
    return f"{dice.choice(starts)} {dice.maybe('strict ')}byte {dice.randint(-128, 127)}"


def with_prefixes(scope: Scope) -> str:
    dice = scope.dice
    if dice.chance(0.3):
        bits = operand_size(scope, (8, 16, 32))
        return f"lock {dice.word('inc not')} {operand(scope, 'M', bits)}"
    prefixes = [dice.word("rep repe repz repne _"), dice.maybe(segment_register(scope))]
    suffix = dice.word("b w")
    if scope.cpu >= 386:
        suffix = dice.word("b w d")
        prefixes += [dice.word("a16 a32 _ _"), dice.word("o16 o32 _ _") if suffix == "b" else ""]
    dice.shuffle(prefixes)
    return " ".join(filter(None, prefixes + [dice.word("movs lods stos cmps scas") + suffix]))


def jump(scope: Scope) -> str:
    """To a label of this section, at any distance."""
    dice = scope.dice
    mnemonic = dice.choice(("jmp", "jmp", "j" + dice.word(CONDITIONS), "jz", "call"))
    has_near_form = scope.cpu >= 386 or mnemonic in ("jmp", "call")
    size = SIZE_NAMES[scope.bits] + (" " if mnemonic in ("jmp", "call") else " near ")
    keywords = ("near ", "strict ", "strict near ", size)
    keyword = dice.maybe(dice.choice(keywords), 0.15 * has_near_form)
    return f"{mnemonic} {keyword}{dice.choice(scope.near_labels)}"


def other_branch(scope: Scope) -> str:
    dice = scope.dice
    mnemonic, label = dice.word("jmp call"), dice.choice(scope.labels)
    label = "$$" if label.startswith("section.") else label  # the manual lists such a jump
    size = SIZE_NAMES[operand_size(scope, (16, 32))] + " "
    selectors = [values.absolute(scope, 8), *scope.frames]
    selectors += [f"seg {label}"] if scope.frames else scope.labels[:2]
    selector = dice.choice(selectors)
    choices = [
        f"{dice.word('jmp jz loop loopne jcxz')} {dice.word('$ $+2 $-9 $+100')}",
        f"{dice.word('jmp jnc')} short {dice.word('$ $+2 $-126 $+129')}",
        f"{dice.word('jmp call jnz')} {label}",
        f"{mnemonic} {dice.maybe(size)}{selector}:{label}",
        f"{mnemonic} {selector}:{dice.maybe(size)}{values.absolute(scope, 16)}",
        f"{mnemonic} far {label}" if scope.frames else f"{mnemonic} {values.number(dice, 16)}",
    ]
    return dice.choice(choices)


def instruction(scope: Scope) -> str:
    makers = (from_table, with_byte_immediate, with_prefixes, jump, other_branch)
    return scope.dice.choices(makers, (20, 1, 1, 3, 2))[0](scope)
