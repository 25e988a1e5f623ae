"""MASM 6 syntax as a subject of differential testing, with JWasm as the judge."""
import random
import re
from typing import Callable, Optional

import driver
import masm_code
import masm_data
import masm_macros
import omf_meaning
from driver import Program, Result
from masm_scope import SIZES, Scope, Variable


def data_lines(scope: Scope) -> list[str]:
    return masm_data.variable(scope) + scope.lines(
        lambda: scope.pick(masm_data.data, masm_data.data, masm_macros.macro)(scope), 0, 2)


def external(scope: Scope) -> list[str]:
    variable = Variable(scope.name("v"), scope.pick(*SIZES, *scope.structures))
    scope.variables.append(variable)
    return [f"{scope.pick('extern', 'extrn', 'externdef')} {variable.name}:{variable.type}"]


def code_lines(scope: Scope) -> list[str]:
    makers: list[Callable[[Scope], list[str]]] = [
        masm_code.procedure, masm_code.statement, masm_code.statement, masm_code.external_procedure]
    return ["first::", *scope.lines(lambda: scope.pick(*makers)(scope), 2, 5), "last::", "nop"]


def simplified_segments(scope: Scope) -> list[str]:
    model = scope.pick("tiny", "small", "medium", "compact", "large")
    model = "flat" if scope.bits == 32 else model
    scope.is_flat, scope.frames = model == "flat", ["@data", "DGROUP", "_DATA"]
    head = [f".model {model}{scope.pick('', ', c', ', pascal', ', stdcall')}",
            ".386" if scope.has_386 else scope.pick(".8086", ".186", ".286")]
    lines = head[::-1] if scope.is_flat else head
    lines += scope.lines(lambda: masm_data.declaration(scope), 0, 3)
    lines += [".data", *data_lines(scope), *scope.lines(lambda: external(scope), 0, 1)]
    lines += scope.lines(lambda: [".const", *data_lines(scope)], 0, 1)
    return [*lines, ".code", *code_lines(scope)]


def assumptions(scope: Scope, held: list[str]) -> str:
    """Every segment can be reached, but through any of the registers."""
    registers = ["ds", "es", "ss"] + ["fs", "gs"] * scope.has_386
    scope.rng.shuffle(registers)
    frames = held + [scope.pick("nothing", *held) for _ in registers]
    return "assume " + ", ".join(f"{reg}:{frame}" for reg, frame in zip(registers, frames))


def full_segments(scope: Scope) -> list[str]:
    width = f"use{scope.bits}" if scope.has_386 else ""
    names = ["one", "two", "three"][:scope.between(1, 3)]
    grouped = [name for name in names if scope.chance(50)]
    scope.frames = names + ["both"] * bool(grouped)
    lines = [".386" if scope.has_386 else scope.pick(".8086", ".286")]
    lines += scope.lines(lambda: masm_data.declaration(scope), 0, 3)
    lines += [f"both group {', '.join(grouped)}"] * bool(grouped)
    for name in names:
        lines += [f"{name} segment {scope.pick('', 'word', 'dword', 'page')} "
                  f"{scope.pick('', 'public', 'common')} {width} 'DATA'", *data_lines(scope),
                  *scope.lines(lambda: external(scope), 0, 1), f"{name} ends"]
    # Given both a segment and its group, JWasm picks another register than ML does.
    held = ["both" if name in grouped else name for name in names]
    return [*lines, f"text segment {width} public 'CODE'", "assume cs:text",
            assumptions(scope, held), *code_lines(scope), "text ends"]


def generate(rng: random.Random) -> Program:
    scope = Scope(rng, bits=rng.choice((16, 16, 32)), labels=["first", "last"])
    scope.has_386 = scope.bits == 32 or scope.chance(50)
    lines = scope.pick(simplified_segments, full_segments)(scope)
    return Program((*filter(None, lines), "end"), "omf")


def as386_arguments(program: Program) -> list[str]:
    return ["--syntax=masm", "-f", program.output_format, driver.SOURCE, "-o", driver.OUTPUT]


def jwasm_arguments(program: Program) -> list[str]:
    return ["-q", f"-{program.output_format}", f"-Fo{driver.OUTPUT}", driver.SOURCE]


def meaning(program: Program, output: bytes) -> list[str]:
    """Without what a linker ignores: case, unused externals, the frame of a relative fixup."""
    lines = [re.sub(r"(relative .*), frame .*", r"\1", line).lower()
             for line in omf_meaning.meaning(output) if not line.startswith("external")]
    facts = ("public", "group")
    return ([line for line in lines if not line.startswith(facts)]
            + sorted(line for line in lines if line.startswith(facts)))


def listed(program: Program, ours: Result, theirs: Result) -> Optional[str]:
    """No difference from JWasm is excused: the generators avoid the known ones."""
    return None


SUBJECT = driver.Subject("jwasm", generate, as386_arguments, jwasm_arguments, meaning, listed)
