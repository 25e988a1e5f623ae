"""Makes each fuzz target's seeds and dictionary, from the suite, the examples and the source."""
import functools
import os
import re
import runpy
import subprocess
import tempfile
from dataclasses import dataclass
from pathlib import Path
from typing import Callable, Iterable, Iterator

ROOT = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ.get("FUZZ_BUILD", ROOT / "build-fuzz"))
CASE_RUNNER = runpy.run_path(str(ROOT / "tests/tools/run-cases.py"))
OMF = runpy.run_path(str(ROOT / "tests/runs/omf_files.py"))

INTEL, MASM, NASM = {"asm386", "asm86"}, {"masm", "masm5"}, {"nasm"}


@dataclass
class Source:
    path: str  # of the file that it is from
    flags: list[str]
    files: dict[str, str]  # the main one first

    @property
    def text(self) -> str:
        return next(iter(self.files.values()))

    def may_be(self, syntaxes: set[str]) -> bool:
        """Going by its flags, or else by its path. If neither tells, it may be in any syntax."""
        for clue in " ".join(self.flags), self.path:
            for family in INTEL, MASM, NASM:
                if any(name in clue for name in family):
                    return bool(family & syntaxes)
        return True

    def as_input(self, dropped: str, added: Iterable[str] = ()) -> bytes:
        """As add_source in targets.c reads it, without the flags that match `dropped`."""
        flags = " ".join([*added, *(flag for flag in self.flags if not re.match(dropped, flag))])
        others = "".join(f"-- file {name}\n{text}" for name, text in list(self.files.items())[1:])
        return ((f";| {flags}\n" if flags else "") + self.text + others).encode()


def compact(path: Path) -> str:
    """Without comments and layout, which would take most of the mutations."""
    lines = (" ".join(line.partition(";")[0].split()) for line in path.read_text().splitlines())
    return "".join(f"{line}\n" for line in lines if line)


@functools.cache
def all_sources() -> list[Source]:
    cases = [Source(str(path.relative_to(ROOT)), case.flags, case.files)
             for path in sorted(ROOT.glob("tests/cases/*/*.cases"))
             for case in CASE_RUNNER["parse"](path)]
    programs = [*ROOT.glob("examples/*/*.asm"), *ROOT.glob("tests/objects/*/*.asm")]
    quoted = [Source(str(path.relative_to(ROOT)), [], {"t.asm": re.sub("[ \t]+", " ", text)})
              for path in sorted(ROOT.glob("tests/runs/*.py"))
              for text in re.findall(r'"""\n(.*?)"""', path.read_text(), re.S)]
    return cases + quoted + [
        Source(str(path.relative_to(ROOT)), [],
               {file.name: compact(file) for file in [path, *path.parent.glob("*.inc")]})
        for path in sorted(programs)]


def sources_in(syntaxes: set[str]) -> Iterator[bytes]:
    return (source.as_input("--syntax=|--exact|--boot")
            for source in all_sources() if source.may_be(syntaxes))


def unmarked_sources() -> Iterator[bytes]:
    """Also each source's instructions alone: with no directive, both syntaxes get a trial."""
    yield from sources_in(INTEL | MASM | NASM)
    yield from ("".join(instruction_lines(source)).encode() for source in all_sources())


def checked_program(source: Source, usual_syntax: str) -> bytes:
    """With its syntax named, since detection and trials would take longer than the checks."""
    syntax = "masm" if re.search(r"(?im)^\s*end\b", source.text) else "nasm"
    return source.as_input("--boot|-W", [] if syntax == usual_syntax else [f"--syntax={syntax}"])


def boot_sectors() -> Iterator[bytes]:
    return (checked_program(source, "nasm") for source in all_sources()
            if "--boot" in source.flags or re.search("examples/.*(boot|stage1)", source.path))


def dos_programs() -> Iterator[bytes]:
    return (checked_program(source, "masm") for source in all_sources()
            if re.search(r"(?i)\bint +(0x)?2[01]|\.startup", source.text) or "dos" in source.path)


def instruction_lines(source: Source) -> list[str]:
    known = set(mnemonics())
    return [line for line in source.text.splitlines(keepends=True)
            if known.intersection(line.lower().split()[:2])]


def instructions() -> Iterator[bytes]:
    yield from (line.encode() for source in all_sources() for line in instruction_lines(source))
    yield from (code.hex(" ").encode() for code in list(machine_code())[::50])


def machine_code() -> Iterator[bytes]:
    return (code[:16] for path in sorted(ROOT.glob("tests/cases/*/*.cases"))
            for case in CASE_RUNNER["parse"](path)
            for code in CASE_RUNNER["expected_outputs"](case))


# ---- Objects and libraries ----

def without_checksums(records: bytes) -> bytes:
    """A checksum of 0 is not checked, so a record can then be changed."""
    cleared, end = bytearray(records), 0
    while end < len(records):
        end += 3 + int.from_bytes(records[end + 1:end + 3], "little")
        cleared[end - 1] = 0
    return bytes(cleared)


def from_hex(text: str) -> bytes:
    return without_checksums(OMF["from_hex"](text))


def assembled(source: Source) -> bytes:
    """The objects of its sources, in a row."""
    flags = [flag for flag in source.flags if flag.startswith("--syntax=")]
    with tempfile.TemporaryDirectory() as folder:
        for name, text in source.files.items():
            Path(folder, Path(name).name).write_text(text)
        return b"".join(subprocess.run([BUILD / "as386", *flags, "-g", "-fomf", "-o-", name],
                                       cwd=folder, capture_output=True, check=False).stdout
                        for name in source.files if name.endswith(".asm"))


def written_objects() -> Iterator[bytes]:
    """The records that tests spell out in hex, among them those that as386 never writes."""
    start = "80 016D; 96 00 0141 0142 0147; 98 28 2000 02 01 01; 98 28 0400 03 01 01;" \
            "9A 04 FF01 FF02; 8C 016100 016200;"
    for path in sorted([*ROOT.glob("tests/unit/*.c"), *ROOT.glob("tests/runs/*.py")]):
        for records in re.findall(r'"((?: *[6-9A-C][0-9A-F](?: *[0-9A-F]{2})+;)+)',
                                  re.sub(r'"\s+"', "", path.read_text())):
            yield from_hex(f"{'' if records.startswith('80') else start}{records}"
                           f"{'' if re.search('8[AB][^;]*;$', records) else '8A 00;'}")


@functools.cache
def objects() -> list[bytes]:
    released = [path.read_bytes() for path in sorted(ROOT.glob("tests/objects/*/*.obj"))]
    linked = [assembled(source) for source in all_sources() if "cases/link" in source.path]
    pairs = [first + second for first in released for second in released]
    return [*map(without_checksums, released + linked + pairs), *written_objects()]


def libraries() -> Iterator[bytes]:
    """An object that needs a and b, then a library, which it also names as its default."""
    main = from_hex("80 016D; 88 009F 696E; 8C 016100 016200; 8A 00;")
    code = "96 00 0141; 98 28 0400 02 01 01; A0 01 0000 C3C3C3C3;"
    members = [(from_hex(f"80 0161; {code} 8C 016300; 90 00 01 0161 0000 00; 8A 00;"), ["a"]),
               (from_hex("80 0162; 88 009F 78; B0 0162 00 62 02; 8C 016400; 88 00A9 0102; 8A 00;"),
                ["b"]),
               (from_hex(f"80 0163; {code} 90 00 01 0163 0000 00 0144 0100 00; 8A 00;"),
                ["c", "D"])]
    for chosen in [members, *([(data, ["a", "b"])] for data in written_objects())][::4]:
        yield main + OMF["microsoft_library"](chosen)
        yield main + OMF["microsoft_library"](chosen, extended=True, page=32)
        yield main + without_checksums(OMF["intel_library"](chosen))


# ---- Dictionaries ----

@functools.cache
def mnemonics() -> list[str]:
    tables = "".join(path.read_text() for path in sorted(ROOT.glob("encoding/*instructions.txt")))
    conditions = re.findall(r"^condition +\d+ +(\w+)", tables, re.M)
    names = ",".join(re.findall(r"^([a-z][a-z0-9,]*) ", tables, re.M)).split(",")
    return names + [stem + condition for stem in ("j", "set") for condition in conditions]


def words_in(*patterns: str) -> list[str]:
    """Every string of one word in the files. A table's words stay together, as mutate.c needs."""
    paths = [path for pattern in (*patterns, "encoding/registers.*", "encoding/processors.c")
             for path in sorted(ROOT.glob(pattern))]
    found = [word for path in paths
             for word in re.findall(r'"((?!%[sdcuz.])[%.@$?\w]+|%\w{3,})"', path.read_text())]
    return list(dict.fromkeys(found + mnemonics()))


MASM_TABLES = ("grammar/masm/**/*.[ch]",)
INTEL_TABLES = (*MASM_TABLES, "grammar/asm386/**/*.c")
NASM_TABLES = ("grammar/nasm/**/*.[ch]",)


@dataclass
class Recipe:
    seeds: Callable[[], Iterable[bytes]]
    max_length: int
    tables: tuple[str, ...] = ()  # the files whose words go in the dictionary


RECIPES = {
    "asm386": Recipe(lambda: sources_in(INTEL), 1024, INTEL_TABLES),
    "masm": Recipe(lambda: sources_in(MASM), 1024, MASM_TABLES),
    "masm5": Recipe(lambda: sources_in(MASM), 1024, MASM_TABLES),
    "nasm": Recipe(lambda: sources_in(NASM), 1024, NASM_TABLES),
    "auto": Recipe(unmarked_sources, 512, (*INTEL_TABLES, *NASM_TABLES, "grammar/detect/*.c")),
    "exact": Recipe(lambda: sources_in(INTEL | MASM), 1024, INTEL_TABLES),
    "boot": Recipe(boot_sectors, 1024, NASM_TABLES),
    "dos": Recipe(dos_programs, 1024, MASM_TABLES),
    "explain": Recipe(instructions, 64, (*MASM_TABLES, *NASM_TABLES)),
    "decoder": Recipe(machine_code, 16),
    "omf": Recipe(objects, 2048),
    "lib": Recipe(libraries, 2048),
    "image": Recipe(lambda: [], 2048),  # tests/fuzz/corpus has its seeds
}
