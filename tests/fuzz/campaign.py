"""Fuzzes targets under ASan and UBSan, and prints a row for each. tests/fuzz/run starts this.

Any other option that starts with one hyphen is libFuzzer's, such as -runs=500000. A finding is
saved in build-fuzz/findings. To see its report again, give its target and its path.
"""
import argparse
import os
import re
import shutil
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

from seeds import BUILD, RECIPES, ROOT, words_in

FUZZER = BUILD / "tests/fuzz/fuzzer"
# The "entropic" schedule takes twice as long to score an input as as386 takes to assemble it.
# Counting how often an edge is taken would favour long inputs, which are slow.
FUZZER_OPTIONS = ["-entropic=0", "-use_counters=0", "-timeout=10", "-malloc_limit_mb=64",
                  "-reload=0", "-print_funcs=0", "-print_final_stats=1"]
DEFAULT_LENGTH = "-max_total_time=300"
# Stack traces of allocations and a large quarantine cost speed. A replay has both.
FAST_ASAN = ("malloc_context_size=0:quarantine_size_mb=2:thread_local_quarantine_size_kb=256:"
             "allocator_release_to_os_interval_ms=-1")
ROW = "{:8} {:>9} {:>7} {:>7} {:>8}  {}"


def write_seeds(target: str) -> Path:
    folder = BUILD / "seeds" / target
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir(parents=True)
    for number, seed in enumerate(dict.fromkeys(RECIPES[target].seeds())):
        (folder / str(number)).write_bytes(seed)
    return folder


@dataclass
class Run:
    failed: bool
    log: Path
    seconds: float  # of processor time, which other work on the machine does not change

    def last(self, pattern: str, default: str = "0") -> str:
        found: list[str] = re.findall(pattern, self.log.read_text(errors="replace"))
        return found[-1] if found else default


def run_fuzzer(target: str, arguments: list[str]) -> Run:
    recipe = RECIPES[target]
    words = words_in(*recipe.tables) if recipe.tables else []
    environment = {"ASAN_OPTIONS": FAST_ASAN, **os.environ,
                   "FUZZ_TARGET": target, "FUZZ_WORDS": " ".join(words)}
    command = [str(FUZZER), *FUZZER_OPTIONS, f"-max_len={recipe.max_length}",
               f"-artifact_prefix={BUILD}/findings/{target}-", *arguments]
    log = BUILD / f"{target}.log"
    with log.open("w") as file, subprocess.Popen(command, env=environment, stderr=file) as fuzzer:
        _, status, usage = os.wait4(fuzzer.pid, 0)
    return Run(status != 0, log, usage.ru_utime + usage.ru_stime)


def fuzz(target: str, corpus: Path, options: list[str]) -> bool:
    """Gives whether there was no finding."""
    folders = [corpus / target, write_seeds(target), ROOT / "tests/fuzz/corpus" / target]
    folders[0].mkdir(parents=True, exist_ok=True)
    run = run_fuzzer(target, [*options, *map(str, folders)])
    runs = int(run.last(r"number_of_executed_units: *(\d+)"))
    finding = run.last(r"written to (.*)", f"see {run.log}") if run.failed else "none"
    print(ROW.format(target, runs, run.last(r" cov: (\d+)"), round(runs / run.seconds),
                     round(run.seconds), finding), flush=True)
    return not run.failed


def minimise(target: str, corpus: Path) -> None:
    """Keeps only enough inputs to reach all the edges that the corpus reaches."""
    kept = corpus / f"{target}.kept"
    kept.mkdir(exist_ok=True)
    run = run_fuzzer(target, ["-merge=1", str(kept), str(corpus / target)])
    if run.failed:
        sys.exit(f"see {run.log}")
    shutil.rmtree(corpus / target)
    kept.rename(corpus / target)


def main() -> int:
    targets = subprocess.check_output([FUZZER], text=True).split()
    parser = argparse.ArgumentParser(prog="tests/fuzz/run", description=__doc__, allow_abbrev=False)
    parser.add_argument("names", nargs="*", metavar="TARGET", help=", ".join(targets))
    parser.add_argument("--all", action="store_true", help="every target")
    parser.add_argument("--jobs", type=int, default=os.cpu_count(), help="targets at a time")
    parser.add_argument("--corpus", type=Path, default=BUILD / "corpus", metavar="DIR",
                        help="start from the inputs in DIR/TARGET too, and add new ones there")
    parser.add_argument("--minimise", action="store_true", help="only shrink that corpus")
    options = [word for word in sys.argv[1:] if re.match(r"-\w+=", word)]
    given = parser.parse_args([word for word in sys.argv[1:] if word not in options])
    names = targets if given.all else given.names
    if not names or names[0] not in targets:
        parser.error("name a target, or give --all")
    if not set(names) <= set(targets):
        return subprocess.call([FUZZER, *options, *names[1:]],
                               env={**os.environ, "FUZZ_TARGET": names[0]})

    (BUILD / "findings").mkdir(exist_ok=True)
    if not any(re.match("-(runs|max_total_time)=", option) for option in options):
        options.append(DEFAULT_LENGTH)
    with ThreadPoolExecutor(given.jobs) as pool:
        if given.minimise:
            list(pool.map(lambda name: minimise(name, given.corpus), names))
            return 0
        print(ROW.format("target", "runs", "edges", "runs/s", "seconds", "finding"), flush=True)
        return not all(list(pool.map(lambda name: fuzz(name, given.corpus, options), names)))


if __name__ == "__main__":
    sys.exit(main())
