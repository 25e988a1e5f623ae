#!/usr/bin/env python3
"""Run case files against an as386 binary.

usage: run-cases.py AS386 FILE.cases...

A case is a heading, its source, and what must happen:

    ## what the case shows | extra flags
    source lines, written to t.asm
    -- file NAME           the lines that follow go to NAME
    => 8B C3 90*5          the whole flat output, in hex; 90*5 is five 90s
    => error 3 REGEX       exit status 1, no output, and such an error at line 3
    => warning 3 REGEX     such a warning at line 3
    => note 3 REGEX        such a note at line 3
    => errors 2            exactly two errors; "warnings 2" likewise
    => stdout REGEX        standard output holds this; "stderr REGEX" likewise
    => file NAME REGEX     as386 wrote NAME, and it holds this
    => quiet               exit status 0, and nothing on standard error

A line number of 0 stands for any line. Text before the first heading is a comment.
"""
import re
import shlex
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Callable, Iterator, Optional

HANG_SECONDS = 60
Fault = Optional[str]


@dataclass
class Case:
    title: str
    flags: list[str]
    files: dict[str, str]
    expected: list[str]


@dataclass
class Outcome:
    status: int
    stdout: str
    stderr: str
    files: dict[str, bytes]


def parse(path: Path) -> Iterator[Case]:
    for block in re.split(r"^## ", path.read_text(encoding="utf-8"), flags=re.M)[1:]:
        heading, *lines = block.rstrip("\n").split("\n")
        title, _, flags = heading.partition(" | ")
        name = "t.asm"
        case = Case(title, shlex.split(flags), {name: ""}, [])
        for line in lines:
            if line.startswith("=> "):
                case.expected.append(line.removeprefix("=> "))
            elif line.startswith("-- file "):
                name = line.removeprefix("-- file ")
                case.files[name] = ""
            else:
                case.files[name] += line + "\n"
        yield case


def run(as386: Path, case: Case) -> Outcome:
    with tempfile.TemporaryDirectory() as folder:
        for name, text in case.files.items():
            path = Path(folder, name)
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_text(text, encoding="utf-8")
        done = subprocess.run([as386, *case.flags, "t.asm", "-o", "t.bin"], cwd=folder,
                              timeout=HANG_SECONDS, stdin=subprocess.DEVNULL,
                              capture_output=True, encoding="utf-8", errors="replace")
        files = {path.name: path.read_bytes() for path in Path(folder).iterdir() if path.is_file()}
    return Outcome(done.returncode, done.stdout, done.stderr, files)


def expect_bytes(text: str, outcome: Outcome) -> Fault:
    items = (item.partition("*") for item in text.split())
    wanted = b"".join(bytes.fromhex(digits) * int(count or 1) for digits, _, count in items)
    output = outcome.files.get("t.bin")
    if outcome.status or output is None:
        return f"status {outcome.status}"
    return None if output == wanted else f"got {output.hex(' ')[:200]}"


def expect_message(kind: str, text: str, outcome: Outcome) -> Fault:
    line, _, pattern = text.partition(" ")
    at = r"\d+" if line == "0" else line
    if not re.search(rf":{at}:\d+: {kind}: .*(?:{pattern})", outcome.stderr, re.I):
        return f"no {kind} at line {line} matching /{pattern}/"
    if kind == "error" and (outcome.status != 1 or "t.bin" in outcome.files):
        return "an error, but not status 1 with no output"
    return None


def expect_count(kind: str, text: str, outcome: Outcome) -> Fault:
    count = len(re.findall(rf"^\S.*?: {kind}: ", outcome.stderr, re.M))
    return None if count == int(text) else f"{count} {kind}s, not {text}"


def expect_match(pattern: str, text: str) -> Fault:
    return None if re.search(pattern, text, re.M) else f"no /{pattern}/ in: {text[:400]}"


def expect_file(text: str, outcome: Outcome) -> Fault:
    name, _, pattern = text.partition(" ")
    if name not in outcome.files:
        return f"{name} was not written"
    return expect_match(pattern, outcome.files[name].decode(errors="replace"))


EXPECTATIONS: dict[str, Callable[[str, Outcome], Fault]] = {
    "error": partial(expect_message, "error"),
    "warning": partial(expect_message, "warning"),
    "note": partial(expect_message, "note"),
    "errors": partial(expect_count, "error"),
    "warnings": partial(expect_count, "warning"),
    "stdout": lambda pattern, outcome: expect_match(pattern, outcome.stdout),
    "stderr": lambda pattern, outcome: expect_match(pattern, outcome.stderr),
    "file": expect_file,
    "quiet": lambda _, outcome: "not quiet" if outcome.stderr or outcome.status else None,
}


def check(expectation: str, outcome: Outcome) -> Fault:
    kind, _, rest = expectation.partition(" ")
    if kind in EXPECTATIONS:
        return EXPECTATIONS[kind](rest, outcome)
    return expect_bytes(expectation, outcome)


def faults(as386: Path, case: Case) -> list[str]:
    if not case.expected:
        return ["the case expects nothing"]
    try:
        outcome = run(as386, case)
    except subprocess.TimeoutExpired:
        return [f"no answer in {HANG_SECONDS} s"]
    if outcome.status not in (0, 1, 2):
        return [f"crashed with status {outcome.status}: {outcome.stderr[:2000]}"]
    found = (check(expectation, outcome) for expectation in case.expected)
    return [f"{fault}: {outcome.stderr.strip()[:300]}" for fault in found if fault]


def main() -> None:
    if len(sys.argv) < 3:
        sys.exit(__doc__)
    as386, passed, failed = Path(sys.argv[1]).resolve(), 0, 0
    for path in map(Path, sys.argv[2:]):
        for case in parse(path):
            found = faults(as386, case)
            for text in found:
                print(f"{path.name}: {case.title}: {text}")
            passed, failed = passed + (not found), failed + bool(found)
    print(f"{passed} passed, {failed} failed")
    sys.exit(failed > 0)


if __name__ == "__main__":
    main()
