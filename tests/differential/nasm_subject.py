"""NASM syntax as a subject of differential testing, with NASM as the judge."""
import dataclasses
import re
from typing import Optional

import driver
import elf_meaning
import nasm_programs
import omf_meaning
from driver import Program, Result

MEANINGS = {"bin": driver.hex_lines, "elf32": elf_meaning.meaning, "obj": omf_meaning.meaning}
PLAIN_JUMP = re.compile(r"\b(j[a-z]{1,3}(?<!cxz)) ((?:text|data|rodata|extra|more)\w+)$")


def nasm_arguments(program: Program) -> list[str]:
    return ["-f", program.output_format, *program.flags, driver.SOURCE, "-o", driver.OUTPUT]


def as386_arguments(program: Program) -> list[str]:
    return ["--syntax=nasm", *nasm_arguments(program)]


def meaning(program: Program, output: bytes) -> list[str]:
    return MEANINGS[program.output_format](output)


def without_selector_addends(lines: list[str], ours: list[str]) -> list[str]:
    """Clears what is added to a selector that follows an offset, unless as386 adds it too."""
    return [re.sub(r"selector, \w+", "selector, 0", line)
            if "offset" in before and line not in ours else line
            for before, line in zip(["", *lines], lines)]


def without_unused_externals(lines: list[str]) -> list[str]:
    """Those that no fixup names."""
    def is_unused(line: str) -> bool:
        found = re.match(r"external (\w+)|symbol (\w+): undefined", line)
        return bool(found and not any(re.search(rf"^at .*\b{found[1] or found[2]}\b", other)
                                      for other in lines))
    return [line for line in lines if not is_unused(line)]


def with_shortest_jumps(program: Program) -> Optional[list[str]]:
    """NASM's output when every jump is marked SHORT, except those that it finds out of range."""
    lines = [PLAIN_JUMP.sub(r"\1 short \2", line) for line in program.lines]
    while True:
        result = driver.ask_judge(SUBJECT, dataclasses.replace(program, lines=tuple(lines)))
        refused = [int(number) - 1 for number in re.findall(r":(\d+): error", result.messages)]
        if all(lines[index] == program.lines[index] for index in refused):
            return result.meaning
        for index in refused:
            lines[index] = program.lines[index]


def listed(program: Program, ours: Result, theirs: Result) -> Optional[str]:
    """Undoes entries of "DIFFERENCES FROM NASM" in NASM's output until it is as386's."""
    if ours.meaning is None or theirs.meaning is None:
        return None
    expected = theirs.meaning
    if re.search(r"(jmp|call) far \w", program.text):
        expected = without_selector_addends(expected, ours.meaning)
        if expected == ours.meaning:
            return "adds the label's offset to the selector"
    if without_unused_externals(expected) == ours.meaning:
        return "an external that no relocation needs"
    if {"-O0", "-O1"}.isdisjoint(program.flags) and with_shortest_jumps(program) == ours.meaning:
        return "more than one layout is right"
    return None


SUBJECT = driver.Subject("nasm", nasm_programs.generate, as386_arguments, nasm_arguments, meaning,
                         listed)
