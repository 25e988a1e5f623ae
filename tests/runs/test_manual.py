"""The option table, --help, the manual page and the bash completion say the same."""
import re

import harness

PAGE = (harness.ROOT / "man/as386.1").read_text()


def source(path):
    return (harness.ROOT / path).read_text()


def section(title):
    return re.search(rf"^\.Sh {title}\n(.*?)^\.Sh", PAGE, re.M | re.S).group(1)


def options_in_table():
    rows = re.findall(r'^ *\{("-.*?", (?:NULL|"-.*?")), VALUE_',
                      source("src/cli/options/option_table.c"), re.M)
    return {name for row in rows for name in re.findall(r'"(.*?)"', row)}


def warnings_in_table():
    return set(re.findall(r'ROW\(\w+, "(.*?)"', source("src/diag/warnings.h")))


class Manual(harness.TestCase):
    def help(self):
        return self.as386("--help").stdout

    def test_help_is_short_and_starts_with_examples(self):
        lines = self.help().splitlines()
        self.assertLessEqual(len(lines), 70)
        self.assertLessEqual(max(map(len, lines)), 80)
        self.assertIn("as386 boot.asm -o boot.bin", lines[2])

    def test_help_has_every_option_and_warning(self):
        (self.folder / "as386-nasm").symlink_to(harness.AS386)
        whole = self.tool(self.folder / "as386-nasm", "--help").stdout
        self.assertLessEqual(max(map(len, whole.splitlines())), 80)
        spellings = " ".join(re.findall(r"^  (-.*?)  ", whole, re.M)).replace("-Ox", "-O")
        self.assertEqual(set(re.findall(r"(?<!\S)(-\S*?)(?:NAME|[,= ]|$)", spellings)),
                         options_in_table())
        listed = re.search(r"^Warnings:\n(.*?)\n\n", self.help(), re.M | re.S).group(1)
        self.assertEqual(set(listed.split()), warnings_in_table())

    def test_the_page_has_every_option_and_no_other(self):
        items = " ".join(re.findall(r"^\.It (Fl .*)", section("DESCRIPTION"), re.M))
        self.assertEqual({"-" + name for name in re.findall(r"\bFl (\S+)", items)},
                         options_in_table())

    def test_the_page_has_every_warning_and_no_other(self):
        lists = section("WARNINGS") + section("BOOT SECTORS") + section("DOS PROGRAMS")
        described = re.findall(r"^\.It Cm (\S+)$", lists, re.M)
        self.assertEqual(set(described), warnings_in_table())

    def test_every_page_is_clean(self):
        harness.require("mandoc")
        pages = {*harness.ROOT.glob("man/*.[1357]"), *harness.BUILD.glob("man/*.[1357]")}
        self.assertGreater(len(pages), 0)
        done = self.tool("mandoc", "-Tlint", *pages, status=None)
        self.assertEqual((done.returncode, done.stdout + done.stderr), (0, ""))

    def test_no_heading_starts_with_a_macro(self):
        """Unless it is escaped, the "In" of ".Ss In NASM syntax" makes groff print <NASM>."""
        for page in harness.ROOT.glob("man/as386*"):
            self.assertNotRegex(page.read_text(), r"(?m)^\.S[hs] (In|An|At|No|Do|So|To) ")

    def test_the_readmes_explanation_is_what_is_printed(self):
        text, shown = re.search(r"\$ as386 --explain '(.*?)'\n(.*?)\n\n(?! )", source("README.md"),
                                re.S).groups()
        self.assertIn(re.sub("(?m)^    ", "", shown), self.as386("--explain", text).stdout)

    def complete(self, *words):
        script = ('. "$1"; shift; COMP_WORDS=("$@"); COMP_CWORD=$(($# - 1)); _as386 "$1"; '
                  'printf "%s\\n" "${COMPREPLY[@]}"')
        completion = harness.ROOT / "src/cli/completion/as386"
        done = self.tool("bash", "-c", script, "bash", completion, harness.AS386, *words)
        return set(filter(None, done.stdout.splitlines()))

    def test_bash_completes_options_values_and_files(self):
        harness.require("bash")
        self.write("my boot.asm", "")
        self.write("more/x", "")
        self.assertEqual(self.complete("--"),
                         {name for name in options_in_table() if name[1] == "-"})
        self.assertEqual(self.complete("-Wno-"), {"-Wno-" + name for name in warnings_in_table()})
        self.assertEqual(self.complete("--syntax", "=", "ma"), {"masm", "masm5"})
        self.assertEqual(self.complete("--bits", "="), {"16", "32"})
        self.assertEqual(self.complete("-f", "e"), {"elf", "exe"})
        self.assertEqual(self.complete("-I", "m"), {"more"})
        self.assertEqual(self.complete("--color", "m"), {"more", "my boot.asm"})


if __name__ == "__main__":
    harness.main()
