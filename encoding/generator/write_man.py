"""Fills in the tables of as386-encoding(7): write_man.py TEMPLATE TABLE...

In the template, a line "@name@" stands for the table that the function of that name makes.
"""

from __future__ import annotations

import itertools
import re
import sys
import textwrap
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path

from check_table import load_table, reporting_errors
from expand_forms import Form, forms_of
from parse_table import CPUS, FPUS, Row, Table, at_line, unknown
from write_c import levels_of

WIDTH = 73  # of a display, so that the indented page fits 80 columns
BYTE_REGISTERS = "AL CL DL BL AH CH DH BH".split()
WORD_REGISTERS = "AX CX DX BX SP BP SI DI".split()
DWORD_REGISTERS = ["E" + name for name in WORD_REGISTERS]
ADDRESSES_16 = "BX+SI BX+DI BP+SI BP+DI SI DI BP BX".split()
PREFIX_NAMES = {"OPERAND_SIZE": "op size", "ADDRESS_SIZE": "ad size"}


def columns(width: int, first: str, cells: Iterable[str]) -> str:
    return (first + "".join(cell.ljust(width) for cell in cells)).rstrip()


def registers(_: Table) -> Iterator[str]:
    yield columns(6, " " * 22, (f"{number:03b}" for number in range(8)))
    for heading, names in {
        "reg, w = 0": BYTE_REGISTERS,
        "reg, 16-bit": WORD_REGISTERS,
        "reg, 32-bit": DWORD_REGISTERS,
        "sreg3 (and sreg2)": "ES CS SS DS FS GS - -".split(),
        "eee, control": "CR0 - CR2 CR3 CR4 - - -".split(),
        "eee, debug": "DR0 DR1 DR2 DR3 - - DR6 DR7".split(),
        "eee, test": "- - - TR3 TR4 TR5 TR6 TR7".split(),
    }.items():
        yield columns(6, heading.ljust(22), names)


def modrm(addresses: list[str], direct: int, bits: int) -> Iterator[str]:
    """What each mod and r/m means. `direct` is the r/m that has no register when mod is 00."""
    yield columns(17, "r/m   ", ["mod 00", "mod 01", "mod 10", "mod 11"])
    for rm, address in enumerate(addresses):
        segment = "SS" if "BP" in address else "DS"
        cells = [f"{segment}:[{address}{more}]" for more in ("", "+d8", f"+d{bits}")]
        if address == "SIB":
            cells = [cell[3:] for cell in cells]
        elif rm == direct:
            cells[0] = f"DS:[d{bits}]"
        register = f"{BYTE_REGISTERS[rm]} {WORD_REGISTERS[rm]} {DWORD_REGISTERS[rm]}"
        yield columns(17, f"{rm:03b}   ", [*cells, register])


def modrm_16(_: Table) -> Iterator[str]:
    return modrm(ADDRESSES_16, direct=6, bits=16)


def modrm_32(_: Table) -> Iterator[str]:
    return modrm([name.replace("ESP", "SIB") for name in DWORD_REGISTERS], direct=5, bits=32)


def sib(_: Table) -> Iterator[str]:
    yield "ss  scale     index           base"
    for number, name in enumerate(DWORD_REGISTERS):
        scale = f"{number:02b}  x{1 << number}" if number < 4 else ""
        index = f"{number:03b}  {'none' if name == 'ESP' else name}"
        base = f"{number:03b}  {'SS' if name in ('ESP', 'EBP') else 'DS'}:[{name}]"
        yield f"{scale:14}{index:16}{base}" + ("; with mod 00, DS:[d32]" if name == "EBP" else "")


def conditions(table: Table) -> Iterator[str]:
    yield "tttn  names      true when"
    for condition in table.conditions:
        yield f"{condition.code:04b}  {' '.join(condition.names).upper():11}{condition.meaning}"


def prefixes(table: Table) -> Iterator[str]:
    words = {"OPERAND_SIZE": "operand size", "ADDRESS_SIZE": "address size"}
    cells = [f"{byte:02X}  {words.get(name, name)}" for name, byte in table.prefixes.items()]
    for first in range(0, len(cells), 4):
        yield columns(18, "", cells[first:first + 4])


def opcodes_of(form: Form) -> Iterator[int]:
    """The form's bits with each register number that an opcode byte can hold."""
    pattern = form.row.pattern
    for slot in form.slots:
        field = next((f for f in pattern.fields if f.name in slot.fields), None)
        if field and not pattern.has_modrm:
            numbers = {"sreg2": (0, 1, 2, 3), "sreg3": (4, 5)}.get(field.name, range(8))
            lacks_cs = field.name == "sreg2" and "CS" not in slot.classes
            yield from (form.bits | n << field.shift for n in numbers if not (lacks_cs and n == 1))
            return
    yield form.bits


def documented_forms(table: Table) -> Iterator[Form]:
    """The forms in Intel's manuals for the 80386 and 80387, each under one name only."""
    for row in table.rows:
        if "undocumented" not in row.attributes and not row.is_later:
            for form in forms_of(table, row):
                if form.is_decoded and form.is_encodable and not form.is_suffixed:
                    yield form


def opcode_cells(table: Table) -> dict[int, str]:
    """The text of each cell of the opcode maps, by opcode. 0F xx has the key 0xFxx."""
    cells = {
        byte: PREFIX_NAMES.get(name, name + ":" * (len(name) == 2))
        for name, byte in table.prefixes.items()
    }
    cells[0x0F] = "2-byte"
    # NOP comes before the XCHG that it is a case of.
    for form in sorted(documented_forms(table), key=lambda form: bool(form.slots)):
        name = "group" if form.row.opcode_text in table.groups else form.name.text
        for bits in opcodes_of(form):
            opcode = 0xF00 | bits >> 8 & 0xFF if bits & 0xFF == 0x0F else bits & 0xFF
            cells.setdefault(opcode, "FPU" if form.row.processor in FPUS else name)
    return cells


def opcode_map(table: Table, base: int) -> Iterator[str]:
    """256 opcodes from `base`, in two halves of eight columns."""
    cells = opcode_cells(table)
    for half in (0, 8):
        yield columns(8, "     ", (f"x{half + low:X}" for low in range(8)))
        for high in range(16):
            row = [cells.get(base + 16 * high + half + low, "-") for low in range(8)]
            if set(row) != {"-"}:
                yield columns(8, f"{high:X}x   ", row)
        yield ""


def one_byte_map(table: Table) -> Iterator[str]:
    return opcode_map(table, 0)


def two_byte_map(table: Table) -> Iterator[str]:
    return opcode_map(table, 0xF00)


def groups(table: Table) -> Iterator[str]:
    """For each opcode that several instructions share, which one each /digit selects."""
    found: dict[str, dict[int, str]] = {}
    for form in documented_forms(table):
        if form.row.opcode_text in table.groups:
            *opcode, modrm_byte = form.bits.to_bytes(form.row.pattern.length, "little")
            name = form.name.text + "F" * ("far" in form.row.operands)
            found.setdefault(bytes(opcode).hex(" ").upper(), {})[modrm_byte >> 3 & 7] = name
    yield columns(8, " " * 7, (f"/{digit}" for digit in range(8)))
    for label, names in sorted(found.items(), key=lambda item: (len(item[0]), item[0])):
        yield columns(8, label.ljust(7), (names.get(digit, "-") for digit in range(8)))


def usage_of(row: Row) -> str:
    return f"{row.name.upper().replace('*', 'cc')} {','.join(row.operands).replace('!', '')}"


def row_lines(row: Row) -> Iterator[str]:
    usage = usage_of(row)
    clocks = row.real_clocks
    if row.protected_clocks != clocks:
        clocks += f"; pm {row.protected_clocks}"
    if len(usage) > 26:
        yield "  " + usage
        usage = ""
    line = f"  {usage:27}{row.encoding.replace('_', ' '):18}{row.processor:5}"
    if len(line + clocks) > WIDTH:
        yield line.rstrip()
        line = " " * (WIDTH - len(clocks))
    yield line + clocks


def later_row_lines(table: Table, row: Row) -> Iterator[str]:
    """In place of clocks, the levels from which MASM and NASM admit it."""
    form = next(forms_of(table, row))
    masm, nasm = (CPUS[level] for level in levels_of(form))
    masm += "P" * ("system" in row.attributes)
    nasm = {"k8": "x64"}.get(nasm, "any" if CPUS.index(nasm) > CPUS.index("sandybridge") else nasm)
    first = row.processor.replace("_", "-")
    yield f"  {usage_of(row):22}{row.encoding:18}{first:12}{'.' + masm:7}{nasm}"


def listed(rows: Iterable[Row], lines_of: Callable[[Row], Iterator[str]]) -> Iterator[str]:
    for title, some in itertools.groupby(rows, key=lambda row: row.title):
        first, *rest = some
        flags = first.flags if first.flags.strip(".") else ""
        yield from textwrap.wrap(title.ljust(WIDTH - 9) + flags, WIDTH)
        for row in (first, *rest):
            yield from lines_of(row)


def instructions(table: Table) -> Iterator[str]:
    rows = (row for row in table.rows if not row.attributes & {"read", "nasm"})
    return listed((row for row in rows if not row.is_later), row_lines)


def later_instructions(table: Table) -> Iterator[str]:
    yield f"{'':24}{'encoding':18}{'first':12}{'MASM':7}NASM"
    rows = (row for row in table.rows if row.is_later)
    yield from listed(rows, lambda row: later_row_lines(table, row))


TABLES: dict[str, Callable[[Table], Iterator[str]]] = {
    maker.__name__: maker
    for maker in (
        registers, modrm_16, modrm_32, sib, conditions, prefixes,
        one_byte_map, two_byte_map, groups, instructions, later_instructions,
    )
}


def fill(text: str, table: Table) -> str:
    """One line of the template as it goes into the page."""
    match = re.fullmatch(r"@(\w+)@\n", text)
    if not match:
        return text
    if match[1] not in TABLES:
        raise unknown("table", match[1], TABLES)
    return ".Bd -literal\n" + "\n".join(TABLES[match[1]](table)).rstrip() + "\n.Ed\n"


def main(template: Path, table: Table) -> None:
    lines = template.read_text(encoding="ascii").splitlines(keepends=True)
    for line, text in enumerate(lines, 1):
        with reporting_errors(template), at_line(line):
            sys.stdout.write(fill(text, table))


if __name__ == "__main__":
    main(Path(sys.argv[1]), load_table([Path(name) for name in sys.argv[2:]]))
