"""libas386 as its users get it: installed, found by pkg-config, short of memory, and in threads."""
import os
import re
import shlex
import shutil
import subprocess
import tempfile
import unittest
from pathlib import Path

import harness

CC = shlex.split(os.environ.get("CC", "cc"))
SANITIZERS = [flag for flag in shlex.split(os.environ.get("CFLAGS", "")) if "sanitize" in flag]
STRICT = ["-std=c11", "-Wall", "-Wextra", "-Wpedantic", "-Werror"]
STRESS = harness.ROOT / "tests/library"
HEADER = (harness.ROOT / "src/library/as386.h").read_text()
FUNCTIONS = set(re.findall(r"^\w[^(\n]*\b(as386_\w+)\(", HEADER, re.M))


def setUpModule():
    global STAGE
    harness.require("make", "pkg-config", "nm")
    folder = tempfile.TemporaryDirectory()
    unittest.addModuleCleanup(folder.cleanup)
    STAGE = Path(folder.name)
    done = subprocess.run(["make", "-C", harness.BUILD, "install", f"DESTDIR={STAGE}"], text=True,
                          stdout=subprocess.PIPE, stderr=subprocess.STDOUT)
    assert done.returncode == 0, done.stdout


def installed(name):
    return next(STAGE.rglob(name))


class LibraryCase(harness.TestCase):
    def setUp(self):
        super().setUp()
        self.environment = {**os.environ, "PKG_CONFIG_SYSROOT_DIR": str(STAGE),
                            "PKG_CONFIG_LIBDIR": str(installed("as386.pc").parent),
                            "PKG_CONFIG_ALLOW_SYSTEM_CFLAGS": "1",
                            "PKG_CONFIG_ALLOW_SYSTEM_LIBS": "1",
                            "LD_LIBRARY_PATH": str(installed("libas386.so").parent)}

    def link_statically(self, *arguments):
        self.tool(*CC, *SANITIZERS, "-I", installed("as386.h").parent, *arguments,
                  installed("libas386.a"), "-o", "program")

    def require_sanitizer(self, name):
        self.write("empty.c", "int main(void) { return 0; }")
        if (self.tool(*CC, f"-fsanitize={name}", "empty.c", status=None).returncode or
                self.tool(*self.fixed_addresses(), "./a.out", status=None).returncode):
            harness.missing(f"the {name} sanitizer")

    def fixed_addresses(self):
        """Older sanitizers cannot start under the address randomisation of newer kernels."""
        prefix = ["setarch", os.uname().machine, "-R"]
        works = shutil.which("setarch") and not self.tool(*prefix, "true", status=None).returncode
        return prefix if works else []


class Installed(LibraryCase):
    def symbols(self, library, *flags):
        listed = self.tool("nm", "--format=posix", *flags, installed(library)).stdout
        return set(re.findall(r"^([a-zA-Z]\w*)\S* [a-zA-Z]", listed, re.M))

    def test_the_example_builds_with_pkg_config_and_marks_answers(self):
        shutil.copytree(installed("mark.c").parent, self.folder, dirs_exist_ok=True)
        self.tool("make", f"CC={shlex.join(CC)}", f"CFLAGS={shlex.join(STRICT + SANITIZERS)}",
                  env=self.environment)
        self.assertIn("U as386_explain", self.tool("nm", "-D", "mark").stdout)
        # The bytes are from the 80386 Programmer's Reference Manual, table 17-2.
        for question, answer, status, verdict in [
                ("mov ax, [bx+4]", "8B 47 04", 0, "Right."),
                ("mov ax, [bx+4]", "8B 87 04 00", 0, "Right."),
                ("mov ax, bx", "89 D8", 0, "Right."),
                ("mov ax, bx", "8B C3", 0, "Right."),
                ("mov ax, bx", "89 D0", 1, "the reg field of byte 2"),
                ("mov ax, [bx+4]", "8B 46 04", 1, "the r/m field of byte 2"),
                ("mov ax, [bx+4]", "8A 47 04", 1, "the w field of byte 1"),
                ("mov ax, [bx+4]", "89 47 04", 1, "the d field of byte 1"),
                ("mov ax, [bx+4]", "8B 47 40", 1, "the disp field of byte 3"),
                ("mov ax, [bx+4]", "8B 47", 1, "needs at least 1 more byte"),
                ("int 10h", "CD 10 00", 1, "ends after byte 2"),
                ("mov ax, bl", "8B C3", 2, "operand sizes differ"),
                ("nop", "9G", 2, "usage")]:
            with self.subTest(question=question, answer=answer):
                done = self.tool("./mark", question, *answer.split(), status=status,
                                 env=self.environment)
                self.assertIn(verdict, done.stdout + done.stderr)

    def test_only_the_headers_functions_are_exported(self):
        self.assertGreater(len(FUNCTIONS), 10)
        self.assertEqual(self.symbols("libas386.so", "-D", "--defined-only"), FUNCTIONS)
        self.assertEqual(self.symbols("libas386.a", "-g", "--defined-only"), FUNCTIONS)

    def test_it_calls_nothing_that_reaches_outside(self):
        harmless = (r"mem\w+|str(?!tok)\w+|stpcpy|bcmp|v?snprintf|[mc]alloc|realloc|free"
                    r"|qsort|bsearch|l*abs")
        unreached = {"stdin", "stdout"}  # flex stores these, and never uses them
        used = self.symbols("libas386.so", "-D", "--undefined-only") - unreached
        self.assertEqual({name for name in used if not re.fullmatch(harmless, name)},
                         {"abort", "longjmp"} & used)
        self.assertIn("realloc", used)

    def test_the_command_needs_only_the_public_interface(self):
        sources = [*harness.ROOT.glob("src/command/*.c"), *harness.ROOT.glob("src/host/*.c"),
                   *harness.ROOT.glob("src/support/*.c")]
        self.link_statically("-I", harness.ROOT, *sources)
        self.write("t.asm", "int 21h\n")
        self.tool("./program", "t.asm")
        self.assertEqual(self.read("t.bin"), b"\xCD\x21")

    def test_the_manual_has_every_name_and_its_example_works(self):
        page = installed("as386.3").read_text()
        names = set(re.findall(r"\b(?:as386|AS386)_\w+", HEADER)) - {"AS386_H"}
        self.assertEqual({name for name in names if name not in page}, set())
        example = re.search(r"^\.Sh EXAMPLES\n.*?^\.Bd [^\n]*\n(.*?)^\.Ed", page, re.M | re.S)[1]
        self.write("example.c", example.replace("\\e", "\\"))
        self.link_statically(*STRICT, "example.c")
        self.assertEqual(self.tool("./program").stdout,
                         "7C00 B4 0E  mov ah, TELETYPE\n7C02 CD 10  int 10h\n")


class Stress(LibraryCase):
    def test_each_allocation_fails_in_turn(self):
        self.require_sanitizer("address")
        self.link_statically("-fsanitize=address", "-Wl,--wrap=malloc,--wrap=calloc,--wrap=realloc",
                             STRESS / "allocation_failures.c", STRESS / "workload.c")
        self.assertGreater(int(self.tool(*self.fixed_addresses(), "./program").stdout), 1000)

    def build_with_thread_sanitizer(self, *sources):
        """It sees only code that was compiled for it, so the whole library is compiled again."""
        self.require_sanitizer("thread")
        library = {path.relative_to(root): path for root in (harness.ROOT, harness.BUILD)
                   for folder in ("src", "grammar", "encoding")
                   for path in (root / folder).rglob("*.c")
                   if path.parent.name not in ("command", "host")}
        self.tool(*CC, "-fsanitize=thread", "-pthread", '-DPACKAGE_VERSION=""', "-I", harness.BUILD,
                  "-I", harness.ROOT, "-I", installed("as386.h").parent, *sources,
                  *library.values(), "-o", "program", timeout=5 * harness.HANG_SECONDS)

    def test_eight_threads(self):
        sources = [STRESS / "threads.c", STRESS / "workload.c"]
        if SANITIZERS:  # this build's own sanitizers watch instead
            self.link_statically("-pthread", *sources)
        else:
            self.build_with_thread_sanitizer(*sources)
        done = self.tool(*self.fixed_addresses(), "./program")
        self.assertEqual(done.stderr, "")
        self.assertGreater(int(done.stdout), 80)


if __name__ == "__main__":
    harness.main()
