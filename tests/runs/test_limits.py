"""An input that exceeds a limit gets one error that names it, and large valid inputs assemble.

Every run has caps on its memory and processor time. The cap on time is many times what a run
needs, and far below what quadratic work would take at these sizes.
"""
import re
import resource

import harness
from omf_files import counted, intel_library, record

GIB = 1 << 30
SANITIZED = harness.has_address_sanitizer()
MANY = 100_000


def apply_caps():
    resource.setrlimit(resource.RLIMIT_CPU, (100, 100) if SANITIZED else (30, 30))
    if not SANITIZED:  # AddressSanitizer reserves terabytes of addresses
        resource.setrlimit(resource.RLIMIT_AS, (2 * GIB, 2 * GIB))


def lines(pattern, count):
    return "".join(pattern.format(n=n, next=n + 1) + "\n" for n in range(count))


class Capped(harness.TestCase):
    def capped(self, syntax, source, *flags, status=0):
        self.write("t.asm", source)
        return self.as386("t.asm", "-o", "t.out", "--syntax", syntax, *flags, status=status,
                          preexec_fn=apply_caps).stderr


class Limits(Capped):
    def assert_limit(self, named, sources, *flags):
        for syntax, source in sources.items():
            with self.subTest(syntax):
                said = self.capped(syntax, source, *flags, status=1)
                errors = re.findall(r"^\S+ error: (.*)", said, re.M)
                self.assertEqual(len(errors), 1, said[:1000])
                self.assertRegex(errors[0], named)
                self.assertLess(len(said), 10_000)

    def assert_accepted(self, sources):
        for syntax, source in sources.items():
            with self.subTest(syntax):
                self.assertEqual(self.capped(syntax, source), "")
                self.assertEqual(self.read("t.out"), b"\1")

    def test_source(self):
        with open(self.folder / "huge", "wb") as huge:
            huge.truncate(GIB + 1)
        self.assert_limit("1 GiB", {"masm": "include huge\n", "nasm": "incbin 'huge'\n"})

    def test_a_tree_of_includes(self):
        self.write("i30", ";" * 100_000)
        for n in range(30):
            self.write(f"i{n}", f"include i{n + 1}\n" * 2)
        self.assert_limit("1 GiB", {"masm": "include i0\n"})

    def nested_includes(self, depth):
        for n in range(1, depth):
            self.write(f"m{n}", f"include m{n + 1}\n")
            self.write(f"n{n}", f"%include 'n{n + 1}'\n")
        for name in "mn":
            self.write(f"{name}{depth}", "db 1\n")
        return {"masm": "include m1\n", "nasm": "%include 'n1'\n"}

    def test_nested_includes(self):
        self.assert_accepted(self.nested_includes(64))
        self.assert_limit(r"\b64\b", {"masm": "include t.asm\n", "nasm": "%include 't.asm'\n",
                                      "asm386": "$include(t.asm)\n"})

    @staticmethod
    def nested_macros(depth):
        last = depth - 1
        return {"masm": lines("m{n} macro\nm{next}\nendm", last)
                + f"m{last} macro\ndb 1\nendm\nm0\n",
                "nasm": lines("%macro m{n} 0\nm{next}\n%endmacro", last)
                + f"%macro m{last} 0\ndb 1\n%endmacro\nm0\n",
                "asm386": lines("%*define(m{n})(%m{next})", last)
                + f"%*define(m{last})(db 1)\n%m0\n"}

    def test_nested_macros(self):
        self.assert_accepted(self.nested_macros(1000))
        self.assert_limit("1,?000", self.nested_macros(1001))

    def test_nested_parentheses(self):
        def nested(depth):
            return dict.fromkeys(["masm", "nasm"], f"db {'(' * depth}1{')' * depth}\n")

        self.assert_accepted(nested(1000))
        self.assert_limit("1,?000", nested(1001))
        self.assert_limit("1,?000", nested(MANY))

    def test_nested_dups(self):
        self.assert_accepted({"masm": f"db {'1 dup (' * 1000}1{')' * 1000}\n"})
        self.assert_limit("1,?000", {"masm": f"db {'1 dup (' * 1001}1{')' * 1001}\n"})

    def test_expansions(self):
        self.assert_limit("20 million", {"masm": "rept 30000000\n\nendm\n",
                                         "nasm": "%rep 5000\n%rep 6000\n\n%endrep\n%endrep\n"})

    def test_expanded_text(self):
        line = " " * 100_000 + "nop\n"
        self.assert_limit("256 MiB", {"masm": f"rept 3000\n{line}endm\n",
                                      "nasm": f"%rep 3000\n{line}%endrep\n",
                                      "asm386": f"%repeat(3000)({line})\n"})

    def test_an_endless_loop_in_a_source_of_unknown_syntax(self):
        """NASM's reading fails too, on the same line or an earlier one, and must not be shown."""
        loop = f"while 1\n{' ' * 100_000}nop\nendm\n"
        for start in ("", "n = 1\n"):
            self.assert_limit("256 MiB", {"auto": start + loop})

    def test_output(self):
        sources = {"masm": "use32\ndb 10000001h dup (1)\n", "nasm": "times 10000001h db 1\n"}
        self.assert_limit("256 MiB", sources)

    def test_reserved_space_in_an_object_costs_nothing(self):
        sources = {"masm": "b segment use32\ndb 0F0000000h dup (?)\nb ends\nend\n",
                   "nasm": "section .bss use32\nresb 0F0000000h\n"}
        for syntax, source in sources.items():
            with self.subTest(syntax):
                self.capped(syntax, source, "-f", "omf")
                self.assertLess(len(self.read("t.out")), 1000)

    def test_a_name(self):
        self.assert_accepted(dict.fromkeys(["masm", "nasm"], "n" * 255 + ": db 1\n"))
        self.assert_limit("255", dict.fromkeys(["masm", "nasm"], "n" * 256 + ": db 1\n"))

    def test_a_line(self):
        sources = dict.fromkeys(["masm", "nasm"], "db " + "1+1," * 4_000_000 + "1\nnop 1\n")
        self.assert_limit("16 million", sources)

    @staticmethod
    def chain_of_codemacro_jumps(count):
        """Each jump just reaches over the next, until that one grows. The last is out of range."""
        definitions = ("codemacro go a:Cb\ndb 0EBh\nrelb a\nendm\n"
                       "codemacro go a:Cw\ndb 0E9h\nrelw a\nendm\n")
        links = lines("db 125 dup (0)\ngo to{next}\nto{n}:", count - 1)
        return f"{definitions}go to0\n{links}db 128 dup (0)\nto{count - 1}:\n"

    def test_a_chain_of_codemacro_jumps(self):
        self.assertEqual(self.capped("asm386", self.chain_of_codemacro_jumps(200)), "")
        over_the_next = b"\xE9\x80\x00" + bytes(125)
        self.assertEqual(self.read("t.out"), over_the_next * 199 + b"\xE9\x80\x00" + bytes(128))
        comment = ";" * 1_000_000 + "\n"
        self.assert_limit("128 MiB", {"asm386": comment + self.chain_of_codemacro_jumps(200)})

    def test_errors(self):
        said = self.capped("masm", "nop 1\n" * MANY, status=1)
        self.assertEqual(said.count(": error: "), 50)


# Each gives a source of n parts, and the size of its flat output.
GROWING = {
    "labels": lambda n: ("use32\n" + lines("at{n}: jmp at{next}", n) + f"at{n}:\n", 2 * n),
    "equates": lambda n: ("dd e0\n" + lines("e{n} equ e{next} + 1", n) + f"e{n} equ 0\n", 4),
    "fixups": lambda n: ("use32\n" + lines("at{n}: dd at{n}", n), 4 * n),
    "one long line": lambda n: ("use32\ndb " + "1, " * 10 * n + "1\n", 10 * n + 1),
    "one long sum": lambda n: ("dd " + "1 + " * n + "late\nlate equ 1\n", 4),
}
GROWING_IN_MASM = {
    "macros": lambda n: ("use32\n" + lines("m{n} macro x\ndb x\nendm\nm{n} 1", n), n),
    "includes": lambda n: ("use32\n" + "include a.inc\n" * (n // 5), n // 5),
    "segments": lambda n: (lines("s{n} segment byte\ndb 1\ns{n} ends", n) + "end\n", n),
}
GROWING_IN_NASM = {
    "macros": lambda n: (lines("%macro m{n} 1\ndb %1\n%endmacro\nm{n} 1", n), n),
    "includes": lambda n: ("%include 'a.inc'\n" * (n // 5), n // 5),
    "segments": lambda n: (lines("section s{n} align=1\ndb 1", n), n),
}


class Growth(Capped):
    def test_large_inputs(self):
        self.write("a.inc", "db 1\n")
        for syntax, own in [("masm", GROWING_IN_MASM), ("nasm", GROWING_IN_NASM)]:
            for name, make in {**GROWING, **own}.items():
                with self.subTest(syntax=syntax, growing=name):
                    source, size = make(MANY)
                    self.assertEqual(self.capped(syntax, source), "")
                    self.assertEqual(len(self.read("t.out")), size)

    def test_a_listing_of_data_with_gaps(self):
        self.assertEqual(self.capped("masm", "db 1, ?, ?, ?\n" * MANY, "-l", "t.lst"), "")
        self.assertEqual(self.read("t.lst").count(b"  01 ?? ?? ?? "), MANY)

    def test_includes_named_in_the_wrong_case(self):
        count = MANY // 5
        for n in range(count):
            self.write(f"inc/file{n}.inc", f"db {n % 256}\n")
        self.assertEqual(self.capped("masm", lines("include INC\\FILE{n}.INC", count)), "")
        self.assertEqual(self.read("t.out"), bytes(n % 256 for n in range(count)))

    def test_wrong_guesses_in_many_segments(self):
        """Each guess is harmless, since no label follows it."""
        segment = "s{n} segment byte\nmov ax, k{n}\ns{n} ends\nk{n} equ bx"
        self.assertEqual(self.capped("masm5", lines(segment, MANY // 2) + "end\n", "--exact"), "")
        self.assertEqual(self.read("t.out"), b"\x8B\xC3" * (MANY // 2))

    def test_two_libraries_that_need_each_other(self):
        def member(n):
            """One byte, a public name, and the name of the next member as an external."""
            needs = record(0x8C, counted(f"m{n + 1}") + b"\0") if n + 1 < count else b""
            return (record(0x80, counted(f"m{n}")) + record(0x96, b"\0" + counted("c"))
                    + record(0x98, b"\x28\1\0\2\1\1") + needs
                    + record(0x90, b"\0\1" + counted(f"m{n}") + bytes(3))
                    + record(0xA0, bytes([1, 0, 0, n % 256])) + record(0x8A, b"\0"), [f"m{n}"])

        count = 16_000
        for first in 0, 1:
            self.write(f"{first}.lib", intel_library([member(n) for n in range(first, count, 2)]))
        source = "extrn m0:near\nc segment byte public\ndw m0\nc ends\nend\n"
        self.assertEqual(self.capped("masm", source, "0.lib", "1.lib"), "")
        self.assertEqual(self.read("t.out"), b"\2\0" + bytes(n % 256 for n in range(count)))


if __name__ == "__main__":
    harness.main()
