"""Writes the instruction table as C: write_c.py header|source TABLE...

The header has the enum of mnemonics and the prefix bytes. The source has the arrays that
encoding/table.h declares; each *_entry function here lists the members of one struct there, in
order.
"""

from __future__ import annotations

import json
import sys
from collections.abc import Callable, Iterable
from pathlib import Path

from check_table import load_table, reporting_errors
from expand_forms import Form, Slot, forms_by_name
from parse_table import CPUS, FPUS, MAX_OPERANDS, Row, Table, at_line, require

NOTICE = "/* Made from the instruction tables in encoding/. Change those, not this. */"
FPU_NAMES = ("NONE", *FPUS)
# The attributes that become a FormFlag as they are.
ATTRIBUTE_FLAGS = {
    "natural": "NATURAL",
    "lock": "LOCKABLE",
    "system": "SYSTEM",
    "nasm": "NASM_ONLY",
    "undocumented": "UNDOCUMENTED",
    "counts": "COUNTS",
    "faults": "FAULTS",
    "any/": "ANY_DIGIT",
    "np": "NO_PREFIX",
    "ring0": "RING_0",
    "pointer": "POINTER_IN_EAX",
    "shifts": "SHIFTS",
    "nests": "NESTS",
}


class Pool:
    """A C array that stores equal entries once. Its limit is set by the type of its indexes."""

    def __init__(self, declaration: str, limit: int) -> None:
        self.declaration = declaration
        self.limit = limit
        self.entries: dict[str, int] = {}

    def index(self, entry: str) -> int:
        index = self.entries.setdefault(entry, len(self.entries))
        require(index < self.limit, f"{self.declaration} needs more than {self.limit} entries")
        return index

    def __str__(self) -> str:
        return array(self.declaration, self.entries)


class Texts:
    """The C array table_texts, in which a string is known by its offset. None has offset 0."""

    def __init__(self) -> None:
        self.offsets: dict[str, int] = {}
        self.size = 1

    def offset(self, text: str | None) -> int:
        if text is not None and text not in self.offsets:
            require(self.size < 1 << 16, "the table's texts need more than 64 KiB")
            self.offsets[text] = self.size
            self.size += len(text.encode()) + 1
        return 0 if text is None else self.offsets[text]

    def __str__(self) -> str:
        lines = (f'\n    {string(text)} "\\0"' for text in ["", *self.offsets])
        return f"const char table_texts[] ={''.join(lines)};\n"


def array(declaration: str, entries: Iterable[str]) -> str:
    return f"const {declaration} = {{\n" + "".join(f"    {e},\n" for e in entries) + "};\n"


def braces(*members: object) -> str:
    return "{" + (", ".join(map(str, members)) or "0") + "}"


def string(text: str) -> str:
    """A C string literal. The question marks of a flags column must not form a trigraph."""
    return json.dumps(text).replace("??", "?\\?")


def flag_set(prefix: str, flags: dict[str, object]) -> str:
    return " | ".join(prefix + name for name, is_set in flags.items() if is_set) or "0"


def form_set(forms: list[Form], test: Callable[[Form], object]) -> str:
    """A FormSet: bit i is set if forms[i] passes the test."""
    return hex(sum(1 << i for i, form in enumerate(forms) if test(form)))


def cpu_of(form: Form, processor: str | None = None) -> int:
    """The oldest processor with the form. The 32-bit forms of every row came with the 80386."""
    processor = processor or ("8086" if form.row.processor in FPUS else form.row.processor)
    least = "386" if 4 in (form.width, form.address_width) else "8086"
    return max(CPUS.index(processor), CPUS.index(least))


def levels_of(form: Form) -> tuple[int, int]:
    """The levels from which MASM and NASM admit the form."""
    masm, nasm = (cpu_of(form, form.row.attribute_value(name)) for name in ("masm=", "nasm="))
    return min(masm, CPUS.index("686")), nasm


def cpu_entry(cpu: int) -> str:
    return f"CPU_{CPUS[cpu].upper()}"


def fpu_of(form: Form) -> int:
    """The oldest coprocessor. Any that a later processor has built in counts as an 80387."""
    is_escape = form.bits & 0xF8 == 0xD8
    processor = "387" if form.row.is_later and is_escape else form.row.processor
    return FPU_NAMES.index(processor) if processor in FPUS else 0


def slot_entry(form: Form, slot: Slot) -> str:
    place = sum(1 << field.shift for field in form.row.pattern.fields if field.name in slot.fields)
    return braces(hex(place), f"ROLE_{slot.role}", slot.size, slot.first)


def form_flags(form: Form) -> str:
    row = form.row
    flags: dict[str, object] = {
        flag: attribute in row.attributes for attribute, flag in ATTRIBUTE_FLAGS.items()
    }
    flags["LOCKABLE"] = flags["LOCKABLE"] and not form.d  # d = 1 writes the register
    flags["WAITS"] = form.name.waits
    flags["NEVER_WAITS"] = "(n)" in row.name
    flags["BARE"] = "bare" in row.attributes and not form.name.size
    flags["REPEATS"] = row.attribute_value("rep=")
    flags["FAR"] = {"far", "ptr"}.intersection(row.operands)
    flags["MODRM"] = row.pattern.has_modrm
    flags["ANY_MOD"] = row.pattern.find("eee")
    flags["DECODED"] = form.is_decoded
    flags["SUFFIXED"] = form.is_suffixed
    is_indirect = form.name.text in ("JMP", "CALL") and row.pattern.has_modrm
    is_special = any(flags[name] for name in ("SYSTEM", "NASM_ONLY", "FAULTS", "BARE"))
    is_special = is_special or row.is_later
    flags["FAST_PATH"] = not (is_special or is_indirect or fpu_of(form) or form.address_width)
    return flag_set("FORM_", flags)


def row_entry(table: Table, row: Row, pool: Texts) -> str:
    fields = [braces(f"FIELD_{f.name.upper()}", f.byte, f.bit, f.width) for f in row.pattern.fields]
    group = table.groups.get(row.opcode_text)
    remark = table.remarks.get(row.attribute_value("@") or "")
    note = table.notes.get(row.attribute_value("!") or "")
    texts: list[str | None] = [row.title, row.operation, ",".join(row.operands), row.encoding]
    texts += [row.flags, *(each.text if each else None for each in (group, remark, note))]
    return braces(*map(pool.offset, texts), len(fields), braces(*fields))


def timing_entry(form: Form, pool: Texts) -> str:
    texts = [form.row.real_clocks, form.row.protected_clocks, *form.row.repeated_clocks]
    no_figure = {"-": None, "?": ""}
    return braces(*(pool.offset(no_figure.get(text, form.clocks(text))) for text in texts))


def form_entry(form: Form, row: int, timing: int) -> str:
    return braces(
        hex(form.bits),
        braces(*(slot_entry(form, slot) for slot in form.slots or [Slot("NONE", ())])),
        form_flags(form),
        f"MNEMONIC_{form.name.text}",
        row,
        timing,
        sum(1 << i for i, slot in enumerate(form.slots) if slot.is_value),  # values
        form.row.pattern.length,
        form.size,
        form.width,
        form.address_width,
        hex(form.row.pattern.prefix),
        *map(cpu_entry, levels_of(form)),
        cpu_entry(cpu_of(form)),
        f"FPU_{FPU_NAMES[fpu_of(form)]}",
    )


def forms_by_class_entry(forms: list[Form], position: int) -> str:
    """For each operand class, the forms that accept it in this position."""

    def classes(form: Form) -> tuple[str, ...]:
        return form.slots[position].classes if position < len(form.slots) else ("NONE",)

    every = sorted({name for form in forms for name in classes(form)})
    return braces(*(f"[OPCLASS_{c}] = {form_set(forms, lambda f: c in classes(f))}" for c in every))


def index_entry(forms: list[Form], first: int, by_class: Pool) -> str:
    return braces(
        form_set(forms, lambda form: form.is_encodable),
        form_set(forms, lambda form: "-nasm" in form.row.attributes or form.d),
        form_set(forms, lambda form: "moffs" in form.row.operands),
        # 16-bit code needs a prefix for the 32-bit forms, and 32-bit code for the 16-bit ones.
        braces(*(form_set(forms, lambda form: form.width == other) for other in (4, 2))),
        first,
        braces(*(by_class.index(forms_by_class_entry(forms, i)) for i in range(MAX_OPERANDS))),
        len(forms),
    )


def opposite(table: Table, form: Form) -> str:
    """The Jcc with the opposite condition. The low bit of tttn, n, negates it."""
    if not form.name.condition or not form.name.text.startswith("J"):
        return "NONE"
    return "J" + table.conditions[form.name.condition.code ^ 1].names[0].upper()


def mnemonic_entry(table: Table, name: str, forms: list[Form]) -> str:
    slots = [slot for form in forms for slot in form.slots]
    roles = {slot.role for slot in slots}
    classes = {each for slot in slots for each in slot.classes}
    traits: dict[str, object] = {
        "BRANCH": "RELATIVE" in roles,
        "FAR": "POINTER" in roles,
        "IGNORES_SEGMENT": name == "LEA",
        "STRING": roles & {"SOURCE", "DESTINATION", "TABLE"},
        "FLOAT": fpu_of(forms[0]),
        "NEEDS_MEMORY": "M" in classes and not classes & {"IMMEDIATE", "TARGET"},
        "LATER": all(form.row.is_later for form in forms),
        "OPTIONAL": table.in_set("optional", name),
        "NOT_NASM": table.in_set("not-nasm", name),
    }
    return braces(
        string(name),
        flag_set("TRAIT_", traits),
        cpu_entry(min(map(cpu_of, forms))),
        f"FPU_{FPU_NAMES[min(map(fpu_of, forms))]}",
        f"MNEMONIC_{opposite(table, forms[0])}",
    )


def source(table: Table) -> str:
    rows = Pool("Row table_rows[]", limit=1 << 16)
    timings = Pool("Timing table_timings[]", limit=1 << 8)
    by_class = Pool("FormSet table_forms_by_class[][OPCLASS_COUNT]", limit=1 << 8)
    texts = Texts()
    form_entries: list[str] = []
    # MNEMONIC_NONE comes first, and has no forms.
    indexes = [braces(0, 0, 0, braces(0, 0), 0, braces(*[by_class.index("{0}")] * MAX_OPERANDS), 0)]
    mnemonics = [braces('""', 0, "CPU_8086", "FPU_NONE", "MNEMONIC_NONE")]
    for name, forms in forms_by_name(table).items():
        with at_line(forms[0].row.line):
            indexes.append(index_entry(forms, len(form_entries), by_class))
        mnemonics.append(mnemonic_entry(table, name, forms))
        for form in forms:
            with at_line(form.row.line):
                row = rows.index(row_entry(table, form.row, texts))
                timing = timings.index(timing_entry(form, texts))
                form_entries.append(form_entry(form, row, timing))
    conditions = (braces(string(c.meaning), string(c.flags)) for c in table.conditions)
    parts = [
        f'{NOTICE}\n#include "encoding/table.h"\n',
        array("Form table_forms[]", form_entries),
        f"const size_t table_form_count = {len(form_entries)};\n",
        array("FormIndex table_indexes[MNEMONIC_COUNT]", indexes),
        array("MnemonicInfo table_mnemonics[MNEMONIC_COUNT]", mnemonics),
        array("ConditionInfo table_conditions[CONDITION_COUNT]", conditions),
    ]
    return "\n".join(map(str, [*parts, by_class, rows, timings, texts]))


def header(table: Table) -> str:
    names = ["NONE", *forms_by_name(table), "COUNT"]
    return "\n".join(
        [
            NOTICE,
            "#ifndef AS386_ENCODING_MNEMONICS_H\n#define AS386_ENCODING_MNEMONICS_H\n",
            '#include "src/support/compiler.h"\n',
            "typedef enum SMALL {",
            *(f"    MNEMONIC_{name}," for name in names),
            "} Mnemonic;\n",
            f"enum {{ MNEMONIC_NAME_SIZE = {max(map(len, names)) + 1} }};\n\nenum {{",
            *(f"    BYTE_{name} = 0x{byte:02X}," for name, byte in table.prefixes.items()),
            "};\n\n#endif\n",
        ]
    )


def main(kind: str, paths: list[Path]) -> None:
    writer = {"header": header, "source": source}[kind]
    with reporting_errors(*paths):
        sys.stdout.write(writer(load_table(paths)))


if __name__ == "__main__":
    main(sys.argv[1], [Path(name) for name in sys.argv[2:]])
