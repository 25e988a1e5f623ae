"""Loads the table, and rejects what is well formed but cannot be right.

Each check stands for a mistake that would otherwise give wrong bytes or a wrong explanation
without a word. "mov  r/m,reg  100010dw /0", for one, has no field to put its register in.
"""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from expand_forms import Form, forms_by_name, forms_of
from parse_table import Definition, Row, Table, TableError, at_line, parse_table, require, unknown

MAX_FORMS = 64  # of one mnemonic: the bits of a FormSet
REGISTER_FIELDS = ("reg", "sreg2", "sreg3", "eee")


def check_opcode_fields(row: Row) -> None:
    """The fields that forms_of() fills in must have something to stand for."""
    find = row.pattern.find
    require(
        bool(find("tttn")) == ("*" in row.name),
        "a '*' in the name and a tttn field go together",
    )
    require(not find("d") or len(row.operands) == 2, "a d field needs two operands to swap")
    require(not find("s") or "imm" in row.operands, "an s field needs an 'imm' operand")
    require(find("w") or "[bwd]" not in row.name, "'[bwd]' needs a w field")
    require(find("w") or "narrow" not in row.operands, "'narrow' needs a w field")
    for field in row.pattern.fields:
        # The decoder relies on this: see field_mask() and opcode_matches().
        if field.name == "sreg2":
            require(field.shift == 3, "sreg2 must be bits 3 and 4 of the first byte")
        elif field.name in REGISTER_FIELDS and field.byte == 0:
            require(field.bit == 0, f"in the first byte, {field.name} must be bits 0 to 2")


def check_operand_fields(form: Form) -> None:
    """Every operand must have a place in the encoding, and every place one operand."""
    pattern = form.row.pattern
    in_rm = sum(slot.role == "RM" for slot in form.slots)
    require(pattern.has_modrm or not in_rm, "an operand needs a ModR/M byte, and there is none")
    require(not pattern.has_modrm or in_rm == 1, "exactly one operand must go in mod and r/m")
    for name in REGISTER_FIELDS:
        users = sum(name in slot.fields for slot in form.slots)
        if pattern.find(name):
            require(users == 1, f"exactly one operand must go in the {name} field")
        else:
            require(not users, f"an operand needs the {name} field, and there is none")


def check_operand_order(form: Form) -> None:
    """The encoder looks for some kinds of operand only where the 80386 has them."""
    for slot in form.slots[1:]:
        require(
            slot.role not in ("RELATIVE", "POINTER", "ESCAPE"),
            "'rel', 'ptr' and 'esc' must be the first operand",
        )
    for slot in form.slots[2:]:
        require(
            slot.is_value or slot.role == "FIXED",
            "a third operand must be a number or an implied register",
        )


def check_clocks(row: Row, forms: list[Form]) -> None:
    require((row.real_clocks, row.protected_clocks) != ("-", "-"), "the row is valid in no mode")
    for text in (row.real_clocks, row.protected_clocks):
        require(
            text == "-" or (text == "?") == row.is_later,
            "the clocks are '?' if, and only if, the row is for a processor after the 80386",
        )
    for text in (row.real_clocks, row.protected_clocks, *row.repeated_clocks):
        choices = len(text.split("|"))
        require(choices <= 3, f"'{text}' has more than three clock counts")
        require(choices != 2 or row.pattern.find("d"), f"'{text}' needs a d field to choose by")
        require(choices != 3 or forms[0].size, f"'{text}' needs an operand size to choose by")


def check_operation(row: Row, forms: list[Form]) -> None:
    """src/explain/instruction/operation.c must be able to fill in each placeholder."""
    placeholder = r"\{([^{}]+)\}"
    require(not re.search("[{}]", re.sub(placeholder, "", row.operation)), "an unmatched brace")
    is_memory = any(slot.role == "RM" and slot.classes[0] == "M" for slot in forms[0].slots)
    usable = {"acc", "n", "seg", "size", "ax", "bx", "cx", "si", "di", "sp", "bp", "ip", "rm"}
    usable |= {str(position + 1) for position in range(len(row.operands))}
    usable |= {"address", "offset"} if is_memory else set()
    usable |= {"cc"} if row.pattern.find("tttn") else set()
    for name in re.findall(placeholder, row.operation):
        require(name in usable or name.count("|") in (1, 2), f"the row has nothing for {{{name}}}")


def check_attributes(table: Table, row: Row, forms: list[Form]) -> None:
    for kind, mark, definitions in (("remark", "@", table.remarks), ("note", "!", table.notes)):
        name = row.attribute_value(mark)
        if name is not None and name not in definitions:
            raise unknown(kind, name, definitions)
    has_memory = any("M" in slot.classes for slot in forms[0].slots)
    needs = {
        "lock": (has_memory, "a memory operand"),
        "natural": (has_memory, "a memory operand"),
        "counts": ("(wd)" in row.name, "a name that ends in '(wd)'"),
        "np": (row.is_later, "a processor after the 80386"),
        "any/": (re.search("/[0-7]$", row.encoding), "an encoding that ends in /0 to /7"),
    }
    for attribute, (is_met, what) in needs.items():
        require(is_met or attribute not in row.attributes, f"'{attribute}' needs {what}")


def check_row(table: Table, row: Row) -> None:
    forms = list(forms_of(table, row))
    check_opcode_fields(row)
    for form in forms:
        check_operand_fields(form)
        check_operand_order(form)
    check_clocks(row, forms)
    check_operation(row, forms)
    check_attributes(table, row, forms)


def check_rows(table: Table) -> None:
    seen: dict[tuple[object, ...], int] = {}
    for row in table.rows:
        with at_line(row.line):
            check_row(table, row)
            first = seen.setdefault((row.name, row.operands, row.pattern), row.line)
            require(first == row.line, f"the row repeats line {first}")


def check_form_counts(mnemonics: dict[str, list[Form]]) -> None:
    for name, forms in mnemonics.items():
        if len(forms) > MAX_FORMS:
            first_too_many = sorted(form.row.line for form in forms)[MAX_FORMS]
            raise TableError(
                f"{name} has {len(forms)} forms; the limit is {MAX_FORMS}", first_too_many
            )


def check_used(kind: str, definitions: dict[str, Definition], used: set[str | None]) -> None:
    for name, definition in definitions.items():
        if name not in used:
            raise TableError(f"no row uses the {kind} '{name}'", definition.line)


def check_table(table: Table) -> None:
    with at_line(table.line_count):
        require(len(table.conditions) == 16, f"only {len(table.conditions)} of the 16 conditions")
    check_rows(table)
    mnemonics = forms_by_name(table)
    check_form_counts(mnemonics)
    check_used("group", table.groups, {row.opcode_text for row in table.rows})
    check_used("remark", table.remarks, {row.attribute_value("@") for row in table.rows})
    check_used("note", table.notes, {row.attribute_value("!") for row in table.rows})
    for patterns in table.name_sets.values():
        for pattern, line in patterns:
            if not any(re.fullmatch(pattern, name) for name in mnemonics):
                raise TableError(f"'{pattern}' matches no mnemonic", line)


@contextmanager
def reporting_errors(*paths: Path) -> Iterator[None]:
    """Ends the program at a TableError, with a message such as a compiler gives.

    The error's line number counts through all the files, as if they were one.
    """
    try:
        yield
    except TableError as error:
        line = error.line
        for path in paths:
            count = len(read_lines(path))
            if line <= count:
                break
            line -= count
        raise SystemExit(f"{path}:{line}: error: {error}") from error


def read_lines(path: Path) -> list[str]:
    return path.read_text(encoding="ascii", errors="replace").splitlines()


def load_table(paths: Sequence[Path]) -> Table:
    """Reads the files as one table."""
    with reporting_errors(*paths):
        table = parse_table([line for path in paths for line in read_lines(path)])
        check_table(table)
    return table
