"""What the test scripts share: where as386 is, a folder to work in, and running programs."""
import importlib.util
import os
import shutil
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

ROOT = Path(os.environ.get("SOURCE_ROOT", Path(__file__).resolve().parents[2]))
BUILD = Path(os.environ.get("BUILD_ROOT", ROOT / "build"))
AS386 = Path(os.environ.get("AS386", BUILD / "as386")).resolve()
HANG_SECONDS = 120

# A make that a test starts must not inherit the options of the make that runs the tests.
for variable in ("MAKEFLAGS", "MFLAGS", "MAKELEVEL"):
    os.environ.pop(variable, None)


def missing(what):
    """Skips the test for a user, and fails it in CI."""
    if os.environ.get("CI") == "true":
        raise AssertionError(f"{what} is missing, and CI skips nothing")
    raise unittest.SkipTest(f"needs {what}")


def require(*tools):
    for tool in tools:
        if not shutil.which(tool):
            missing(tool)


def require_module(name):
    if not importlib.util.find_spec(name):
        missing(f"the Python module {name}")


def has_address_sanitizer():
    return b"__asan_init" in AS386.read_bytes()


class TestCase(unittest.TestCase):
    """Each test works in an empty folder of its own, `self.folder`."""

    def setUp(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)

    def write(self, name, content):
        path = self.folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    def read(self, name):
        return (self.folder / name).read_bytes()

    def tool(self, *command, status=0, **options):
        """Runs a program, which must end with `status` unless that is None."""
        defaults = {"cwd": self.folder, "timeout": HANG_SECONDS, "text": True,
                    "stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
        if options.get("text", True):
            defaults["errors"] = "replace"
        if "input" not in options:
            defaults["stdin"] = subprocess.DEVNULL
        done = subprocess.run([str(word) for word in command], **{**defaults, **options})
        if status is not None:
            self.assertEqual(done.returncode, status, f"{done.args}\n{done.stderr}")
        return done

    def as386(self, *arguments, **options):
        return self.tool(AS386, *arguments, **options)

    def assemble(self, source, *flags):
        """The flat output of a source that must assemble."""
        self.write("t.asm", source)
        self.as386(*flags, "t.asm", "-o", "t.bin")
        return self.read("t.bin")


def main():
    result = unittest.main(exit=False).result
    for test, reason in result.skipped:
        os.write(int(os.environ.get("TERMINAL_FD", 2)), f"SKIP: {test}: {reason}\n".encode())
    failed = {getattr(test, "test_case", test).id() for test, _ in result.failures + result.errors}
    passed = max(0, result.testsRun - len(failed) - len(result.skipped))
    print(f"{passed} passed, {len(failed)} failed, {len(result.skipped)} skipped")
    sys.exit(0 if result.wasSuccessful() else 1)
