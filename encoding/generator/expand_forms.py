"""Expands the table's rows into forms: one for each name, size and value of the d, w and s bits.

A row is as compact as the data sheet's. A form leaves nothing open but the operands' values:

    add  r/m,imm  100000sw /0      80 /0  r/m8,imm8
                                   81 /0  r/m16,imm16  and  r/m32,imm32
                                   83 /0  r/m16,imm8   and  r/m32,imm8
                                   82 /0  r/m8,imm8, which is decoded but never encoded
"""

from __future__ import annotations

import itertools
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

from parse_table import Condition, Row, Table, require, unknown

# Operand classes, as OperandClass in encoding/table.h names them. Sizes are in bytes.
GENERAL = {1: ("AL", "CL", "R8"), 2: ("AX", "CX", "DX", "R16"), 4: ("EAX", "ECX", "EDX", "R32")}
ACCUMULATOR = {1: "AL", 2: "AX", 4: "EAX"}
ANY_MEMORY = ("M", "M8", "M16", "M32", "M48", "M64", "M80", "M_OTHER")
VALUE_CLASSES = ("IMMEDIATE", "TARGET", "POINTER")
SUFFIX_SIZES = {"b": 1, "w": 2, "d": 4}


@dataclass(frozen=True)
class Slot:
    """What one operand of a form may be, and where it goes. It becomes a FormOperand in C."""

    role: str
    classes: tuple[str, ...]  # the operand classes that it accepts
    size: int = 0  # of the register or memory, or of a value's field
    first: str = "0"  # the register that number 0 stands for, or the one register or value
    fields: tuple[str, ...] = ()  # the fields that take a register's number

    @property
    def is_value(self) -> bool:
        return self.classes[0] in VALUE_CLASSES

    @property
    def value_length(self) -> int:
        """The bytes that its value adds to the instruction."""
        return self.size if self.is_value else 0


@dataclass(frozen=True)
class Name:
    """One mnemonic that a row's name stands for."""

    text: str
    size: int = 0  # what its suffix states, as the D of PUSHD does
    waits: bool = False  # FINIT, which is WAIT and then FNINIT
    condition: Condition | None = None
    is_first: bool = True  # of its synonyms, and so the one that the decoder gives


@dataclass(frozen=True)
class Form:
    row: Row
    name: Name
    size: int  # of the operation, or 0 if it has only one
    d: int
    w: int
    s: int
    slots: tuple[Slot, ...]

    @property
    def bits(self) -> int:
        """The row's pattern with d, w, s and tttn filled in."""
        tttn = self.name.condition.code if self.name.condition else 0
        values = {"d": self.d, "w": self.w, "s": self.s, "tttn": tttn}
        pattern = self.row.pattern
        return pattern.bits | sum(values.get(f.name, 0) << f.shift for f in pattern.fields)

    def stated_width(self, letter: str) -> int:
        attributes = self.row.attributes
        return 2 if f"{letter}16" in attributes else 4 if f"{letter}32" in attributes else 0

    @property
    def width(self) -> int:
        """The operand size that the form needs, 2 or 4; 0 if it runs the same in both."""
        return self.stated_width("o") or (self.size if self.size > 1 else 0)

    @property
    def address_width(self) -> int:
        return self.stated_width("a") or (self.name.size if "counts" in self.row.attributes else 0)

    @property
    def is_encodable(self) -> bool:
        """False for an encoding that the processor takes but that an assembler never picks."""
        sign_extends_to_byte = self.s and self.size == 1
        extends_word_to_word = "narrow" in self.row.operands and self.w and self.size == 2
        return not ("read" in self.row.attributes or sign_extends_to_byte or extends_word_to_word)

    @property
    def is_decoded(self) -> bool:
        return "alias" not in self.row.attributes and self.name.is_first and not self.name.waits

    @property
    def is_suffixed(self) -> bool:
        """Whether its name ends in an optional W or D, as PUSHD does."""
        return bool(self.name.size) and "(wd)" in self.row.name

    @property
    def rank(self) -> tuple[int, int, int]:
        """Sorts the best form first: the shortest, then s = 1, then d = 1."""
        length = self.row.pattern.length + sum(slot.value_length for slot in self.slots)
        return length, -self.s, -self.d

    def clocks(self, text: str) -> str:
        """Picks this form's part of "a|b" (by d) or "a|b|c" (by size)."""
        choices = text.split("|")
        by_size = 0 if self.s else self.size // 2
        return choices[{1: 0, 2: self.d, 3: by_size}[len(choices)]].replace(",", " or ")


def memory(size: int) -> tuple[str, ...]:
    """Memory of this size, or of no stated size."""
    return ("M", f"M{8 * size}")


def general(role: str, size: int, fields: tuple[str, ...], more: tuple[str, ...] = ()) -> Slot:
    return Slot(role, GENERAL[size] + more, size, "REG_" + ACCUMULATOR[size], fields)


def fixed(name: str, size: int) -> Slot:
    return Slot("FIXED", (name,), size, "REG_" + name)


def special(size: int, first: str, field: str, *classes: str) -> Slot:
    return Slot("REGISTER", classes, size, "REG_" + first, (field,))


# Operands that are the same whatever the size of the operation.
FIXED_SIZE_SLOTS = {
    "m": Slot("RM", ANY_MEMORY),
    "table": Slot("TABLE", ANY_MEMORY, 1),
    "imm8": Slot("NUMBER", ("IMMEDIATE",), 1),
    "imm16": Slot("NUMBER", ("IMMEDIATE",), 2),
    "esc": Slot("ESCAPE", ("IMMEDIATE",)),
    "cl": fixed("CL", 1),
    "ax": fixed("AX", 2),
    "cx": fixed("CX", 2),
    "dx": fixed("DX", 2),
    "eax": fixed("EAX", 4),
    "ecx": fixed("ECX", 4),
    "edx": fixed("EDX", 4),
    "cs": fixed("CS", 2),
    "st": fixed("ST0", 10),
    "st(i)": Slot("RM", ("ST0", "ST"), 10, "REG_ST0", ("rm",)),
    "sreg": special(2, "ES", "sreg3", "SEGMENT", "CS", "FS_GS"),
    "sreg!": special(2, "ES", "sreg3", "SEGMENT", "FS_GS"),
    "sreg2": special(2, "ES", "sreg2", "SEGMENT", "CS"),
    "sreg2!": special(2, "ES", "sreg2", "SEGMENT"),
    "fs/gs": special(2, "ES", "sreg3", "FS_GS"),
    "cr": special(4, "CR0", "eee", "CONTROL"),
    "dr": special(4, "DR0", "eee", "DEBUG"),
    "tr": special(4, "TR6 - 6", "eee", "TEST"),
    "cr4": special(4, "CR0", "eee", "CR4"),
    "tr3-5": special(4, "TR6 - 6", "eee", "CACHE_TEST"),
}

# Operands that take the size of the operation.
SIZED_SLOTS: dict[str, Callable[[int], Slot]] = {
    "reg": lambda size: general("REGISTER", size, ("reg",)),
    "r": lambda size: general("RM", size, ("rm",)),
    "r/m": lambda size: general("RM", size, ("rm",), memory(size)),
    "reg=r/m": lambda size: general("RM", size, ("reg", "rm")),
    "mem": lambda size: Slot("RM", memory(size), size),
    "far": lambda size: Slot("RM", memory(size + 2), size + 2),
    "acc": lambda size: fixed(ACCUMULATOR[size], size),
    "moffs": lambda size: Slot("OFFSET", memory(size), size),
    "src": lambda size: Slot("SOURCE", memory(size), size),
    "dst": lambda size: Slot("DESTINATION", memory(size), size),
    "imm": lambda size: Slot("IMMEDIATE", ("IMMEDIATE",), size),
    "rel": lambda size: Slot("RELATIVE", ("TARGET",), size),
    "ptr": lambda size: Slot("POINTER", ("POINTER",), size),
}


# Some of those may state a size of their own, in bits.
STATED_SIZE_SLOTS = {
    f"{kind}{8 * size}": SIZED_SLOTS[kind](size)
    for kind, sizes in {
        "reg": (1, 2, 4),
        "r": (1, 2, 4),
        "r/m": (1, 2, 4),
        "mem": (1, 2, 4, 6, 8, 10),
        "rel": (1,),
    }.items()
    for size in sizes
}


def make_slot(operand: str, size: int, w: int, s: int) -> Slot:
    if operand.isdigit():
        require(int(operand) <= 0xFF, f"the implied number {operand} does not fit a byte")
        return Slot("CONSTANT", ("IMMEDIATE",), 0, str(int(operand)))
    if operand == "narrow":
        return SIZED_SLOTS["r/m"](1 + w)
    if operand == "imm" and s:
        return Slot("EXTENDED", ("IMMEDIATE",), 1)
    if operand in SIZED_SLOTS:
        return SIZED_SLOTS[operand](size)
    slot = FIXED_SIZE_SLOTS.get(operand) or STATED_SIZE_SLOTS.get(operand)
    if not slot:
        raise unknown("operand", operand, [*FIXED_SIZE_SLOTS, *SIZED_SLOTS, *STATED_SIZE_SLOTS])
    return slot


def names_of(table: Table, row: Row) -> Iterator[Name]:
    """Spells out a name: "ret,retn(wd)" is RET, RETW, RETD, RETN, RETNW and RETND."""
    stems, bracket, suffixes = row.name, "(", ""
    if match := re.fullmatch(r"(.*)([(\[])(b?wd).", row.name):
        stems, bracket, suffixes = match.groups()
    names = [Name(stem, is_first=not i) for i, stem in enumerate(stems.split(","))]
    if stems.endswith("*"):
        names = [
            Name(stems[:-1] + ending, condition=condition, is_first=not i)
            for condition in table.conditions
            for i, ending in enumerate(condition.names)
        ]
    elif "(n)" in stems:
        names = [Name(stems.replace("(n)", "n")), Name(stems.replace("(n)", ""), waits=True)]
    for name, suffix in itertools.product(names, [""] * (bracket == "(") + list(suffixes)):
        yield replace(name, text=(name.text + suffix).upper(), size=SUFFIX_SIZES.get(suffix, 0))


def sizes_of(row: Row, name: Name) -> list[tuple[int, int]]:
    """The operation's sizes, each with its value of w."""
    if "narrow" in row.operands:
        return [(2, 0), (4, 0), (2, 1), (4, 1)]
    if name.size and "counts" not in row.attributes:
        sizes = [name.size]
    elif row.pattern.find("w"):
        sizes = [1, 2, 4]
    else:
        sizes = [2, 4] if SIZED_SLOTS.keys() & row.operands else [0]
    return [(size, int(size > 1)) for size in sizes]


def forms_of(table: Table, row: Row) -> Iterator[Form]:
    directions, signs = ((0, 1) if row.pattern.find(name) else (0,) for name in "ds")
    for name in names_of(table, row):
        for (size, w), d, s in itertools.product(sizes_of(row, name), directions, signs):
            operands = row.operands[::-1] if d else row.operands
            slots = tuple(make_slot(operand, size, w, s) for operand in operands)
            yield Form(row, name, size, d, w, s, slots)


def forms_by_name(table: Table) -> dict[str, list[Form]]:
    """The mnemonics in alphabetical order, each with its forms, the best first."""
    found: dict[str, list[Form]] = {}
    for row in table.rows:
        for form in forms_of(table, row):
            found.setdefault(form.name.text, []).append(form)
    return {name: sorted(found[name], key=lambda form: form.rank) for name in sorted(found)}
