"""as386-nasm in NASM's place: the same command lines go to both, and CMake builds with it."""
import os
import re
import shlex
import shutil

import harness

SOURCES = {
    "src/t.asm": '%include "a.inc"\nmov ax, value\nvalue dw A\nincbin "b.dat"\n',
    "inc/a.inc": "%ifndef A\n%define A 1\n%endif\n",
    "b.dat": "x",
    "odd `name.inc": "db 9\n",
    "bare": "nop\n",
    "empty.asm": "",
    "call.asm": "db twice(4)\n",
    "warns.asm": "db 300\nalone\n%warning mine\n",
    "generated.asm": '%include "made.inc"\nincbin "made.bin"\n' + "made_macro 1, 2\n" * 60
                     + '%include "inc/a.inc"\n',
    "names.asm": "global g\nextern e\ncommon c 4\ng: call e\nown: dd c\n.part: nop\n",
    "lines": "-f bin\r\n-o\r\nmy output\r\n\r\n  -DA=2 + 3\r\n-Iinc\r\nsrc/t.asm",
}


class NasmOptions(harness.TestCase):
    def setUp(self):
        super().setUp()
        self.ours = self.folder / "as386-nasm"
        self.ours.symlink_to(harness.AS386)
        self.work = self.folder / "work"

    def run_afresh(self, program, line, status=0, **variables):
        """Runs in a new copy of the sources, and gives the run and the files that it made."""
        shutil.rmtree(self.work, ignore_errors=True)
        for name, text in SOURCES.items():
            self.write(f"work/{name}", text)
        done = self.tool(program, *shlex.split(line), cwd=self.work, status=status,
                         env={**os.environ, "NASMENV": "", **variables})
        files = {path.relative_to(self.work).as_posix(): path.read_bytes()
                 for path in self.work.rglob("*") if path.is_file()}
        return done, {name: files[name] for name in files.keys() - SOURCES.keys()}

    def assert_alike(self, lines, observe, status=0, **variables):
        """`observe` picks from a run and its files what must be the same for both programs."""
        harness.require("nasm")
        for line in lines:
            with self.subTest(line):
                self.assertEqual(observe(*self.run_afresh(self.ours, line, status, **variables)),
                                 observe(*self.run_afresh("nasm", line, status, **variables)))

    def test_flat_files_have_nasms_names_and_bytes(self):
        self.assert_alike([
            "-Iinc src/t.asm", "-i inc src/t.asm -o t.o", "'-I inc' src/t.asm -o t.exe -g",
            "bare", "empty.asm", "-p inc/a.inc -DA=2 -Iinc src/t.asm", "-P 'odd `name.inc' bare",
            "-DA=2 -UA -Iinc src/t.asm", "-UA -DA=2 -Iinc src/t.asm", "'-Dtwice(x)=2*x' call.asm",
            "--before 'org 100h' --before=nop -Iinc --include a.inc src/t.asm", "-@ lines",
            "--keep-all --no-line --reproducible -F null -MT x -MP -Z log empty.asm",
        ], lambda done, files: files)

    def test_objects_have_nasms_file_names(self):
        self.assert_alike(["-felf empty.asm", "-f obj empty.asm", "-f elf -MD -w-all names.asm",
                           "names.asm -MD rule -f elf32", "-f elf -MD -o out.o names.asm"],
                          lambda done, files: set(files))

    def test_nasmenv_comes_before_the_command_line(self):
        for value in ["-Iinc  -DA=2", "!-Iinc!-DA=2 + 3"]:
            self.assert_alike(["src/t.asm", "src/t.asm -DA=7"], lambda done, files: files,
                              NASMENV=value)
        _, files = self.run_afresh(harness.AS386, "bare", NASMENV="-felf")
        self.assertEqual(files, {"bare.bin": b"\x90"})

    def test_a_response_file_of_words_that_names_another(self):
        self.write("words", "-o out\n -@ ../more\n")
        self.write("more", "bare")
        self.assertEqual(self.run_afresh(self.ours, "@../words")[1], {"out": b"\x90"})

    def test_rules_for_make(self):
        def words(done, files):
            rule = files.get("rule", b"").decode() + done.stdout
            return set(files), rule.replace("\\\n", "").replace(" :", ":").split()
        self.assert_alike([
            "-M -Iinc src/t.asm", "-M -f elf -Iinc src/t.asm", "-M -MF rule bare -o out",
            "-MG generated.asm", "-M -p made.mac generated.asm", "-M -MQ 'a$b c#' bare",
            "-M -MT first -MT '$(LAST)' bare", "-MD rule -MQ 'a b' bare",
            "-E -o out -MD rule -MT out -Iinc src/t.asm",
        ], words)

    def test_a_rule_for_a_masm_source(self):
        self.write("t.asm", ".model tiny\ninclude made.inc\n.code\nmade_macro 1\nend\n")
        done = self.as386("-M", "t.asm", "-MQ", "a b", "-MT", "c")
        self.assertEqual(done.stdout, "a\\ b c: t.asm \\\n  made.inc\n")
        self.assertEqual(self.as386("-M", "absent.asm", status=1).stdout, "")

    def test_symbols_are_renamed(self):
        harness.require("nm")
        self.assert_alike([f"-f elf -g names.asm {flags}" for flags in [
            "--prefix _", "--gprefix=a --gpostfix b", "--postfix b --lprefix c --lpostfix d",
            "--pragma 'elf32 gprefix _' --pragma 'output lsuffix _x' --pragma 'win32 suffix y'",
        ]], lambda done, files: self.tool("nm", self.work / "names.o").stdout)

    def test_warnings_follow_nasms_options(self):
        def messages(done, files):
            return re.findall(r"^warns.asm:(\d+)[:\d]* (warning|error):", done.stderr, re.M)
        self.assert_alike([f"warns.asm {flags}" for flags in [
            "", "-w-all", "-w -all", "-Wnone", "-w-all -w+user", "-W no-number-overflow",
            "-w-label -Wno-USER", "-w-orphan-labels", "-w-number", "-Wsuch-thing -w+zeroing",
            "-w-all -Werror=user", "-Werror -w-error",
        ]], messages)
        self.assert_alike([f"warns.asm -w-all -w+number-overflow {flags}" for flags in [
            "-Werror", "-w+error", "-w+error=number-overflow", "-Werror -Wno-error=user",
        ]], messages, status=1)

    def test_a_warning_goes_back_to_its_default(self):
        for program in [self.ours, harness.AS386]:
            said = self.run_afresh(program, "warns.asm -w-all -w*user")[0].stderr
            self.assertEqual(re.findall(r"\[-W(.*)\]", said), ["user"])

    def test_where_messages_go_and_how_they_look(self):
        def places(done, files):
            texts = done.stdout, done.stderr, files.get("log", b"").decode()
            return [re.findall(r"^warns.asm(:\d|\(\d\) : warning)", text, re.M) for text in texts]
        self.assert_alike([f"warns.asm {flags}" for flags in
                           ["-s", "-Zlog", "-s -Z log", "-Xvc", "-X gnu -s"]], places)

    def test_messages_overwrite_no_source_and_are_never_lost(self):
        for path, reason in [("warns.asm", "one of the inputs"), ("no/log", "no such folder")]:
            done, _ = self.run_afresh(self.ours, f"warns.asm -Z {path}", status=1)
            self.assertRegex(done.stderr, f"(?s)warning: mine.*{reason}")
            self.assertEqual((self.work / "warns.asm").read_text(), SOURCES["warns.asm"])

    def test_what_is_refused_is_named(self):
        self.write("loop", "-@ ../loop\n")
        for line, message in [
            *((option, f"option {option} is not supported")
              for option in ["-a", "-t", "-y", "-Lp", "-MW", "--limit-rep"]),
            ("-f win32", "format win32 is not supported"), ("-f elf -F stabs", "not 'stabs'"),
            ("-gcv8", "not 'cv8'"), ("-Xsun", "not 'sun'"), ("empty.asm", "more than one input"),
            ("-@ absent", "response file 'absent'"), ("-@ ../loop", "name itself"),
            ("-w", "must be followed"), ("-o out -Z out", "names the output"),
            *((f"-Z x {option} x", "another output")
              for option in ["-l", "-MF", "--map", "--html"]),
        ]:
            with self.subTest(line):
                done, files = self.run_afresh(self.ours, f"bare {line}", status=2)
                self.assertIn(message, done.stderr)
                self.assertEqual(files, {})

    def test_every_option_in_nasms_help_is_known(self):
        harness.require("nasm")
        listed = set(re.findall(r"^ {3,4}(--[-a-z]+|-M[A-Z]|-[@a-zA-Z])",
                                self.tool("nasm", "-h").stdout, re.M))
        self.assertGreater(len(listed), 30)
        for option in listed:
            with self.subTest(option):
                self.assertNotIn("there is no option",
                                 self.tool(self.ours, option, status=None).stderr)

    def test_the_version_names_both_programs(self):
        own = self.as386("-v").stdout.strip()
        for option in ["-v", "--v", "--version"]:
            self.assertEqual(self.tool(self.ours, option).stdout,
                             f"NASM version 2.16.01 compatible ({own})\n")

    def test_cmake_builds_and_rebuilds_when_an_include_changes(self):
        harness.require("cmake", "make")
        self.write("CMakeLists.txt", "cmake_minimum_required(VERSION 3.20)\nproject(demo NONE)\n"
                   "enable_language(ASM_NASM)\nadd_library(demo OBJECT t.asm)\n"
                   "target_include_directories(demo PRIVATE inc)\n"
                   "target_compile_definitions(demo PRIVATE LAST=33)\n")
        self.write("t.asm", '%include "word.inc"\ndb WORD_TEXT, LAST\n')
        include = self.write("inc/word.inc", '%define WORD_TEXT "before"\n')
        done = self.tool("cmake", "-GUnix Makefiles", "-S.", "-Bbuild",
                         f"-DCMAKE_ASM_NASM_COMPILER={self.ours}")
        self.assertIn("identification is NASM", done.stdout)
        self.tool("cmake", "--build", "build")
        built = self.folder / "build/CMakeFiles/demo.dir/t.asm.o"
        self.assertIn(b"before!", built.read_bytes())
        self.assertNotIn("Building", self.tool("cmake", "--build", "build").stdout)
        include.write_text('%define WORD_TEXT "after"\n')
        os.utime(include, (built.stat().st_mtime + 1,) * 2)
        self.tool("cmake", "--build", "build")
        self.assertIn(b"after!", built.read_bytes())


if __name__ == "__main__":
    harness.main()
