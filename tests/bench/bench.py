#!/usr/bin/env python3
"""Time as386 and whichever other assemblers are installed, side by side."""
import argparse
import os
import re
import resource
import shutil
import statistics
import subprocess
import sys
import tempfile
from dataclasses import dataclass, field
from pathlib import Path
from typing import Optional

import workload

REFERENCE = "GNU as"
OUT = "out.bin"
# An assembler that needs longer than this is run once, and not on the larger size.
SLOW_SECONDS = 2.5
PATIENCE_SECONDS = 30


@dataclass(frozen=True)
class Row:
    kind: str  # of workload
    sizes: tuple[int, ...]
    output: str = "flat"
    unit: str = "line"
    # For a short run: more rounds are timed, and the count is of the whole process.
    is_short: bool = False


ROWS = {
    "mixed": Row("mixed", (50_000, 500_000)),
    "macro": Row("macro", (5_000, 50_000), unit="call"),
    "chain": Row("chain", (6_000, 60_000)),
    "listing": Row("mixed", (50_000, 500_000), "listing"),
    "object": Row("mixed", (50_000, 500_000), "object"),
    "debug": Row("mixed", (50_000, 500_000), "debug"),
    "handwritten": Row("handwritten", (12_000,), is_short=True),
    "start-up": Row("mixed", (100,), is_short=True),  # about the size of a boot sector
}


@dataclass(frozen=True)
class Assembler:
    name: str
    syntax: str
    command: tuple[str, ...]  # reads "in.SYNTAX" and writes OUT


@dataclass
class Result:
    seconds: list[float] = field(default_factory=list)
    size: int = 0
    peak_kib: Optional[int] = None

    @property
    def median(self) -> float:
        return statistics.median(self.seconds)


def assemblers(as386: str, row: Row) -> list[Assembler]:
    """Those that are installed, read the row's workload, and can write its output."""
    ours = {"flat": "", "listing": "-l out.lst", "object": "-f elf", "debug": "-f elf -g"}
    nasm = {"flat": "", "listing": "-l out.lst", "object": "-f elf32", "debug": "-f elf32 -g"}
    known = [
        ("as386", "masm", as386, f"in.masm -o {OUT}", ours),
        ("as386, NASM syntax", "nasm", as386, f"in.nasm -o {OUT}", ours),
        (REFERENCE, "gas", "as", f"--32 in.gas -o {OUT}",
         {"flat": "", "listing": "-al=out.lst", "object": "", "debug": "-g"}),
        ("fasm", "fasm", "fasm", f"-m 500000 in.fasm {OUT}", {"flat": "", "object": ""}),
        ("JWasm", "masm", "jwasm", f"-q -Fo{OUT} in.masm",
         {"flat": "-bin", "listing": "-bin -Fl=out.lst", "object": "-elf", "debug": "-elf -Zd"}),
        ("yasm", "nasm", "yasm", f"in.nasm -o {OUT}", {**nasm, "debug": "-f elf32 -g dwarf2"}),
        ("NASM", "nasm", "nasm", f"in.nasm -o {OUT}", nasm),
    ]
    return [Assembler(name, syntax, (program, *options[row.output].split(), *files.split()))
            for name, syntax, program, files, options in known
            if shutil.which(program) and row.output in options
            and syntax in workload.syntaxes_of(row.kind)]


def children_seconds() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def processor_seconds(assembler: Assembler) -> Optional[float]:
    """None if it fails, cannot run on this machine, or takes too long."""
    Path(OUT).unlink(missing_ok=True)
    before = children_seconds()
    try:
        subprocess.run(assembler.command, capture_output=True, timeout=PATIENCE_SECONDS, check=True)
    except (OSError, subprocess.SubprocessError):
        return None
    return children_seconds() - before if Path(OUT).exists() else None


def peak_kib(assembler: Assembler) -> Optional[int]:
    """By way of GNU time, since a child of this script would count Python's own memory."""
    if not shutil.which("time"):
        return None
    done = subprocess.run(["time", "-f", "%M", *assembler.command], capture_output=True, text=True)
    return int(done.stderr.split()[-1]) if done.returncode == 0 else None


def output_size() -> int:
    """Of an ELF object, the size of its code."""
    if Path(OUT).read_bytes().startswith(b"\x7fELF"):
        subprocess.run(["objcopy", "-O", "binary", "-j", ".text", "-j", "code", OUT], check=True)
    return Path(OUT).stat().st_size


def write_sources(row: Row, size: int, running: list[Assembler]) -> None:
    for syntax in {assembler.syntax for assembler in running}:
        # fasm takes its output format from the source.
        is_elf = (syntax, row.output) == ("fasm", "object")
        head = "format ELF\nsection '.text' executable\n" if is_elf else ""
        Path(f"in.{syntax}").write_text(head + workload.source(row.kind, syntax, size))


def measure(running: list[Assembler], rounds: int) -> dict[Assembler, Result]:
    """They take turns, so that a busy moment on the machine is shared among them."""
    results = {}
    for assembler in running:
        if (seconds := processor_seconds(assembler)) is not None:
            results[assembler] = Result([seconds], output_size(), peak_kib(assembler))
    for _ in range(rounds - 1):
        for assembler, result in results.items():
            if result.median < SLOW_SECONDS and (seconds := processor_seconds(assembler)):
                result.seconds.append(seconds)
    return results


def print_table(running: list[Assembler], results: dict[Assembler, Result]) -> bool:
    """Gives whether as386 ran, and its output has the size of its judge's."""
    by_name = {peer.name: result for peer, result in results.items()}
    reference_name = REFERENCE if REFERENCE in by_name else "JWasm"
    reference = by_name.get(reference_name)
    ratio = f"/ {reference_name}"
    print(f"  {'':20}{'CPU ms':>10}{ratio:>10}{'peak MiB':>10}{ratio:>10}{'bytes':>12}")
    sound = True
    for assembler in running:
        result = results.get(assembler)
        # NASM leaves a few jumps longer than they need be, and so does as386 in its syntax.
        judge = by_name.get("NASM", reference) if "NASM" in assembler.name else reference
        agrees = result is not None and (not judge or result.size == judge.size)
        sound &= agrees or not assembler.name.startswith("as386")
        if not result:
            print(f"  {assembler.name:20}failed, or took over {PATIENCE_SECONDS} s")
            continue
        figures = [result.median * 1000,
                   reference and reference.median and result.median / reference.median,
                   result.peak_kib and result.peak_kib / 1024,
                   reference and reference.peak_kib and (result.peak_kib or 0) / reference.peak_kib]
        cells = "".join(f"{figure:10.2f}" if figure else f"{'-':>10}" for figure in figures)
        print(f"  {assembler.name:20}{cells}{result.size:12,}{'' if agrees else '  differs'}")
    return sound


def time_row(name: str, running: list[Assembler], rounds: int) -> bool:
    row, sound = ROWS[name], True
    for size in row.sizes:
        print(f"\n{name}, {size:,} {row.unit}s", flush=True)
        write_sources(row, size, running)
        results = measure(running, rounds * 10 if row.is_short else rounds)
        sound &= print_table(running, results)
        running = [peer for peer, result in results.items() if result.median < SLOW_SECONDS]
    return sound


def count_row(name: str, running: list[Assembler]) -> bool:
    """Prints callgrind's counts at the row's smaller size: as386's, and JWasm's of a short run."""
    row, size = ROWS[name], ROWS[name].sizes[0]
    running = [assembler for assembler in running if assembler.name.startswith("as386")
               or (assembler.name == "JWasm" and row.is_short)]
    write_sources(row, size, running)
    print(f"\n{name}, {size:,} {row.unit}s: instructions "
          + ("in all" if row.is_short else f"for each {row.unit}"))
    for assembler in running:
        done = subprocess.run(["valgrind", "--tool=callgrind", *assembler.command],
                              capture_output=True, text=True)
        collected = re.search(r"Collected : (\d+)", done.stderr)
        if done.returncode or not collected:
            print(done.stderr)
            return False
        count = int(collected[1]) // (1 if row.is_short else size)
        print(f"  {assembler.name:20}{count:12,}", flush=True)
    return True


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("as386")
    parser.add_argument("--only", action="append", choices=ROWS, help="run this row")
    parser.add_argument("--rounds", type=int, default=5, help="runs to take the median of")
    parser.add_argument("--count", action="store_true",
                        help="count instructions with callgrind, in place of timing")
    arguments = parser.parse_args()
    if arguments.count and not shutil.which("valgrind"):
        sys.exit("--count needs valgrind")
    as386 = os.path.abspath(arguments.as386)
    sound = True
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        for name in arguments.only or ROWS:
            running = assemblers(as386, ROWS[name])
            sound &= (count_row(name, running) if arguments.count
                      else time_row(name, running, arguments.rounds))
    if not sound:
        sys.exit("as386 failed, or its output differs in size from that of GNU as, NASM or JWasm")


if __name__ == "__main__":
    main()
