"""Parses instructions.txt and later_instructions.txt, whose own headings explain the notation.

This is the first step of the generator:

    parse_table.py    text to rows; rejects a line that is malformed
    expand_forms.py   rows to forms, one for each name, size and value of the d, w and s bits
    check_table.py    rejects columns, or lines, that contradict each other
    write_c.py        forms to the C arrays that encoding/table.h declares
    write_man.py      the same forms to the tables of as386-encoding(7)
"""

from __future__ import annotations

import difflib
import re
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

# Limits that the C structures in encoding/table.h set.
MAX_OPERANDS = 3
MAX_OPCODE_BYTES = 4  # Form.bits holds the opcode and the ModR/M byte
MAX_ROW_FIELDS = 7


def read_processors() -> tuple[str, ...]:
    """The members of the enum Cpu, oldest first and without CPU_NONE: "8086", "186" and so on."""
    header = (Path(__file__).parent.parent / "processors.h").read_text(encoding="ascii")
    return tuple(name.lower() for name in re.findall(r"\bCPU_(\w+),", header)[1:])


CPUS = read_processors()
FPUS = ("8087", "287", "387")

# Beside these, a row may have "rep=CLOCKS", "nasm=CPU", "masm=CPU", "@REMARK" and "!NOTE".
ATTRIBUTES = frozenset(
    "o16 o32 a16 a32 bare natural counts lock system alias any/ read nasm -nasm faults "
    "undocumented np ring0 pointer shifts nests".split()
)

# The fields that an opcode byte may hold. The longer names come first, to be matched first.
FIELD_WIDTHS = {"sreg2": 2, "sreg3": 3, "tttn": 4, "reg": 3, "d": 1, "w": 1, "s": 1}
OPCODE_PART = "|".join(FIELD_WIDTHS) + "|[01]+"
# What each way of writing a ModR/M byte puts in its middle field. /0 to /7 put opcode bits there.
MIDDLE_FIELDS = {"/r": "reg", "/sreg3": "sreg3", "/eee": "eee"}
MOD_REGISTER = 0b11_000_000
MANDATORY_PREFIXES = ("66", "F3")

WORD = "[a-z][a-z0-9]*"
NAME = rf"({WORD}(,{WORD})*|{WORD}\*|f\(n\){WORD})(\(wd\)|\[bwd\])?"
CLOCK_TERM = r"(\d+(n|\(n-1\))?|m)"
CLOCKS = rf"{CLOCK_TERM}([-+/,|]{CLOCK_TERM})*"


class TableError(Exception):
    """A mistake in the table, which stops the build."""

    def __init__(self, message: str, line: int = 0) -> None:
        super().__init__(message)
        self.line = line


@contextmanager
def at_line(line: int) -> Iterator[None]:
    """Gives a line number to any TableError that is raised inside."""
    try:
        yield
    except TableError as error:
        error.line = line
        raise


def require(condition: object, message: str) -> None:
    if not condition:
        raise TableError(message)


def unknown(kind: str, word: str, known: Collection[str]) -> TableError:
    guesses = difflib.get_close_matches(word, sorted(known), n=1)
    hint = f"; did you mean '{guesses[0]}'?" if guesses else ""
    return TableError(f"unknown {kind} '{word}'{hint}")


@dataclass(frozen=True)
class Field:
    """`width` bits of an encoding, the lowest of which is bit `bit` of byte `byte`."""

    name: str
    byte: int
    bit: int
    width: int

    @property
    def shift(self) -> int:
        return 8 * self.byte + self.bit


@dataclass(frozen=True)
class Pattern:
    """The encoding column: an opcode and its ModR/M byte, if it has one.

    `bits` is the bytes as a little-endian number, with mod = 11 and zeros in the other fields.
    So "100010dw /r" is 0xC088.
    """

    bits: int
    length: int
    fields: tuple[Field, ...]
    has_modrm: bool
    prefix: int  # a mandatory prefix, which is no part of the above; or 0

    def find(self, name: str) -> Field | None:
        return next((each for each in self.fields if each.name == name), None)


@dataclass(frozen=True)
class Condition:
    """One of the sixteen values of the tttn field of Jcc and SETcc."""

    code: int
    names: tuple[str, ...]
    flags: str
    meaning: str


@dataclass(frozen=True)
class Row:
    """One line that describes an instruction, with the title and flags of its heading."""

    line: int
    title: str
    flags: str
    operation: str
    name: str
    operands: tuple[str, ...]
    encoding: str
    pattern: Pattern
    processor: str
    real_clocks: str
    protected_clocks: str
    attributes: frozenset[str]

    def attribute_value(self, start: str) -> str | None:
        """The rest of the attribute that starts so: "5+4n" for "rep=" and "rep=5+4n"."""
        return next((each[len(start):] for each in self.attributes if each.startswith(start)), None)

    @property
    def repeated_clocks(self) -> tuple[str, str]:
        """After a REP prefix, in real and in protected mode."""
        texts = (self.attribute_value("rep=") or "-").split(";")
        return texts[0], texts[-1]

    @property
    def is_later(self) -> bool:
        """Whether it came after the 80386 and 80387."""
        return self.processor in CPUS[CPUS.index("486"):]

    @property
    def opcode_text(self) -> str:
        """The encoding without its mandatory prefix and its ModR/M byte."""
        return " ".join(self.encoding.split(" /")[0].split()[bool(self.pattern.prefix):])


class Definition(NamedTuple):
    text: str
    line: int


@dataclass
class Table:
    rows: list[Row] = field(default_factory=list)
    prefixes: dict[str, int] = field(default_factory=dict)
    conditions: list[Condition] = field(default_factory=list)
    groups: dict[str, Definition] = field(default_factory=dict)  # by Row.opcode_text
    remarks: dict[str, Definition] = field(default_factory=dict)
    notes: dict[str, Definition] = field(default_factory=dict)
    # Regular expressions for the mnemonics that are "optional" and "not-nasm".
    name_sets: dict[str, list[Definition]] = field(default_factory=dict)
    line_count: int = 0

    def in_set(self, which: str, name: str) -> bool:
        return any(re.fullmatch(each.text, name) for each in self.name_sets.get(which, []))


def parse_opcode_byte(text: str, byte: int) -> tuple[int, list[Field]]:
    """Parses "8D" or "100010dw" into the bits that are fixed and the fields."""
    if re.fullmatch("[0-9A-F]{2}", text):
        return int(text, 16), [Field("opcode", byte, 0, 8)]
    parts = re.findall(OPCODE_PART, text)
    widths = [FIELD_WIDTHS.get(part, len(part)) for part in parts]
    require(
        "".join(parts) == text.replace("_", ""),
        f"'{text}' is neither two hex digits in capitals nor bits and fields",
    )
    require(sum(widths) == 8, f"'{text}' has {sum(widths)} bits, not 8")
    bits, bit, fields = 0, 8, []
    for part, width in zip(parts, widths):
        bit -= width
        fields.append(Field(part if part in FIELD_WIDTHS else "opcode", byte, bit, width))
        if part not in FIELD_WIDTHS:
            bits |= int(part, 2) << bit
    return bits, fields


def parse_modrm_byte(text: str, byte: int) -> tuple[int, list[Field]]:
    """Likewise for "/r" or "/5"."""
    is_digit = re.fullmatch("/[0-7]", text)
    require(
        is_digit or text in MIDDLE_FIELDS,
        f"unknown ModR/M byte '{text}'; write {', '.join(MIDDLE_FIELDS)} or /0 to /7",
    )
    middle = MIDDLE_FIELDS.get(text, "opcode")
    bits = MOD_REGISTER | (int(text[1]) << 3 if is_digit else 0)
    return bits, [Field("mod", byte, 6, 2), Field(middle, byte, 3, 3), Field("rm", byte, 0, 3)]


def parse_pattern(encoding: str) -> Pattern:
    parts = encoding.split()
    prefix = int(parts.pop(0), 16) if parts[0] in MANDATORY_PREFIXES and parts[1:] else 0
    require(
        len(parts) <= MAX_OPCODE_BYTES,
        f"the encoding has {len(parts)} bytes; the limit is {MAX_OPCODE_BYTES}",
    )
    bits = 0
    fields: list[Field] = []
    for byte, part in enumerate(parts):
        is_modrm = part.startswith("/")
        require(
            not is_modrm or 0 < byte == len(parts) - 1,
            "the ModR/M byte must come last, after an opcode",
        )
        value, more = (parse_modrm_byte if is_modrm else parse_opcode_byte)(part, byte)
        bits |= value << 8 * byte
        fields += more
    names = [each.name for each in fields]
    for name in names:
        require(name == "opcode" or names.count(name) == 1, f"the field '{name}' occurs twice")
    require(
        len(fields) <= MAX_ROW_FIELDS,
        f"the encoding has {len(fields)} fields; the limit is {MAX_ROW_FIELDS}",
    )
    return Pattern(bits, len(parts), tuple(fields), parts[-1].startswith("/"), prefix)


def parse_flags(text: str) -> str:
    require(
        re.fullmatch("[MTX01?.]{9}", text),
        f"bad flags '{text}'; write one of M T X 0 1 ? . for each of the nine",
    )
    return text


def parse_clocks(text: str) -> str:
    require(text in ("-", "?") or re.fullmatch(CLOCKS, text), f"bad clock count '{text}'")
    return text


def parse_attributes(words: list[str]) -> frozenset[str]:
    for word in words:
        if word.startswith("rep="):
            require(re.fullmatch(f"rep={CLOCKS}(;{CLOCKS})?", word), f"bad clock count '{word}'")
        elif word.startswith(("nasm=", "masm=")):
            if word[len("nasm="):] not in CPUS:
                raise unknown("processor", word[len("nasm="):], CPUS)
        elif word not in ATTRIBUTES and not word.startswith(("@", "!")):
            raise unknown("attribute", word, ATTRIBUTES)
        require(words.count(word) == 1, f"the attribute '{word}' occurs twice")
    for exclusive in ("o16|o32", "a16|a32|counts", "rep=.*", "@.*", "!.*", "nasm=.*", "masm=.*"):
        found = [word for word in words if re.fullmatch(exclusive, word)]
        require(len(found) <= 1, f"the attributes {' and '.join(found)} exclude each other")
    return frozenset(words)


class Heading(NamedTuple):
    title: str
    flags: str
    operation: str = ""  # from the latest ">" lines under it


def parse_heading(text: str) -> Heading:
    words = text[1:].strip().rsplit(maxsplit=1)
    require(len(words) == 2, "a heading needs a title and the flags")
    return Heading(words[0], parse_flags(words[1]))


def add_operation(heading: Heading | None, text: str, continues: bool) -> Heading:
    if heading is None:
        raise TableError("a '>' line needs a heading, '= title  flags', above it")
    start = heading.operation + " " if continues else ""
    return heading._replace(operation=start + text[1:].strip())


def parse_row(line: int, heading: Heading | None, columns: list[str]) -> Row:
    require(
        len(columns) >= 6,
        f"a row needs 6 columns, with two or more spaces between them; this has {len(columns)}",
    )
    if heading is None:
        raise TableError("a row needs a heading, '= title  flags', above it")
    require(heading.operation, "a row needs a line, '> what it does', above it")
    name, operand_list, encoding, processor, real, protected, *attributes = columns
    operands = () if operand_list == "-" else tuple(operand_list.split(","))
    require(re.fullmatch(NAME, name), f"bad instruction name '{name}'")
    require(
        len(operands) <= MAX_OPERANDS,
        f"the row has {len(operands)} operands; the limit is {MAX_OPERANDS}",
    )
    if processor not in CPUS + FPUS:
        raise unknown("processor", processor, CPUS + FPUS)
    return Row(
        line=line,
        title=heading.title,
        flags=heading.flags,
        operation=heading.operation,
        name=name,
        operands=operands,
        encoding=encoding,
        pattern=parse_pattern(encoding),
        processor=processor,
        real_clocks=parse_clocks(real),
        protected_clocks=parse_clocks(real if protected == "=" else protected),
        attributes=parse_attributes(" ".join(attributes).split()),
    )


def add_prefix(table: Table, name: str, byte: str) -> None:
    require(re.fullmatch("[A-Z_]+", name), f"bad prefix name '{name}'")
    require(re.fullmatch("[0-9A-F]{2}", byte), f"'{byte}' is not two hex digits in capitals")
    require(name not in table.prefixes, f"the prefix '{name}' is already defined")
    require(int(byte, 16) not in table.prefixes.values(), f"{byte} is already a prefix")
    table.prefixes[name] = int(byte, 16)


def add_condition(table: Table, tttn: str, name_list: str, flags: str, meaning: str) -> None:
    code = len(table.conditions)  # the C array is indexed by it
    require(code < 16, "there are only 16 conditions")
    require(tttn == f"{code:04b}", f"the conditions go in order: expected {code:04b}, not {tttn}")
    names = name_list.split(",")
    taken = [name for condition in table.conditions for name in condition.names]
    for name in names:
        require(re.fullmatch("[a-z]+", name), f"bad condition name '{name}'")
        require((taken + names).count(name) == 1, f"the condition '{name}' is already defined")
    table.conditions.append(Condition(code, tuple(names), parse_flags(flags), meaning))


def add_name_patterns(patterns: list[Definition], line: int, text: str) -> None:
    for pattern in text.split():
        try:
            re.compile(pattern)
        except re.error as error:
            raise TableError(f"bad regular expression '{pattern}': {error}") from error
        patterns.append(Definition(pattern, line))


# The lines that are not rows, and how many columns follow the keyword of each.
KEYWORDS = {
    "prefix": 2, "condition": 4, "group": 2, "remark": 2, "note": 2, "optional": 1, "not-nasm": 1,
}


def add_declaration(table: Table, line: int, keyword: str, columns: list[str]) -> None:
    require(
        len(columns) == KEYWORDS[keyword],
        f"'{keyword}' takes {KEYWORDS[keyword]} column(s); this has {len(columns)}",
    )
    if keyword == "prefix":
        add_prefix(table, *columns)
    elif keyword == "condition":
        add_condition(table, *columns)
    elif keyword in ("group", "remark", "note"):
        definitions = {"group": table.groups, "remark": table.remarks, "note": table.notes}[keyword]
        name, text = columns
        require(name not in definitions, f"the {keyword} '{name}' is already defined")
        definitions[name] = Definition(text, line)
    else:
        add_name_patterns(table.name_sets.setdefault(keyword, []), line, columns[0])


def parse_table(lines: list[str]) -> Table:
    table = Table(line_count=len(lines))
    heading = None
    for line, text in enumerate(lines, 1):
        with at_line(line):
            require(re.fullmatch("[ -~]*", text), "a tab, or a character that is not plain ASCII")
            if not text.strip() or text.startswith("#"):
                continue
            columns = re.split(" {2,}", text.strip())
            if text.startswith("="):
                heading = parse_heading(text)
            elif text.startswith(">"):
                heading = add_operation(heading, text, continues=lines[line - 2].startswith(">"))
            elif columns[0] in KEYWORDS:
                add_declaration(table, line, columns[0], columns[1:])
            else:
                table.rows.append(parse_row(line, heading, columns))
    return table
