"""A long list of constants is assembled in batches, to save memory. Nothing else may change."""
import re
import resource

import harness

SANITIZED = harness.has_address_sanitizer()
SYNTAXES = ["masm", "masm5", "nasm"]
COUNT = 40_000  # several batches
ONES = "1, " * COUNT


def cap_memory():
    if not SANITIZED:  # AddressSanitizer reserves terabytes of addresses
        resource.setrlimit(resource.RLIMIT_AS, (64 << 20, 64 << 20))


class LongLines(harness.TestCase):
    def assemble(self, syntax, source, *flags, **options):
        self.write("t.asm", source)
        return self.as386("t.asm", "-o", "t.bin", "--syntax", syntax, *flags, **options).stderr

    def assert_bytes(self, source, expected, syntaxes=SYNTAXES, **options):
        for syntax in syntaxes:
            with self.subTest(syntax):
                self.assertEqual(self.assemble(syntax, source, **options), "")
                self.assertTrue(self.read("t.bin") == expected)

    def test_memory_does_not_grow_with_the_tokens(self):
        """Held all at once, they would take 130 MB."""
        row = ",".join(str(n) for n in range(250))
        self.assert_bytes("table db " + ",".join([row] * 6000), bytes(range(250)) * 6000,
                          ["masm", "nasm"], preexec_fn=cap_memory)

    def test_no_cut_falls_in_a_string_or_the_comment(self):
        self.assert_bytes("db " + "',;\"', -2, \",'\", " * 8000 + "0 ; " + ONES,
                          b",;\"\xfe,'" * 8000 + b"\0")
        self.assert_bytes("db " + "`\\`,`," * COUNT, b"`," * COUNT, ["nasm"])

    def test_the_name_covers_the_whole_line(self):
        self.assert_bytes(f"v db {ONES}1\ndw SIZEOF v, LENGTHOF v, LENGTH v\n",
                          b"\1" * (COUNT + 1) + (COUNT + 1).to_bytes(2, "little") * 2 + b"\1\0",
                          ["masm"])

    def test_other_items_keep_their_meaning(self):
        self.assert_bytes(f"db {ONES}2 dup (3, 4), k\nk equ 5\n", b"\1" * COUNT + b"\3\4\3\4\5")
        self.assert_bytes(f"db {ONES}$-$$\n", b"\1" * COUNT + b"\0", ["nasm"])
        self.assert_bytes(f"times 2 db {ONES}2\n", (b"\1" * COUNT + b"\2") * 2, ["nasm"])
        self.assert_bytes(f"db {ONES}\n2\n", b"\1" * COUNT + b"\2", ["masm"])

    def test_a_message_has_its_column(self):
        for syntax in SYNTAXES:
            for item, status in [("12g", 1), ("300", int(syntax != "nasm"))]:
                with self.subTest(syntax=syntax, item=item):
                    said = self.assemble(syntax, f"db {ONES}{item}, 1\n", status=status)
                    self.assertEqual(re.findall(r"^t.asm:(\d+:\d+): [ew]", said, re.M),
                                     [f"1:{len(ONES) + 4}"])

    def test_a_refused_line_leaves_nothing_for_the_next(self):
        for start in ["v near", "ax db"]:
            with self.subTest(start):
                said = self.assemble("masm", f"{start} {ONES}300\ndb 1\n", status=1)
                self.assertEqual(said.count("error:"), 1)

    def test_a_listing_shows_one_statement(self):
        for syntax in SYNTAXES:
            with self.subTest(syntax):
                self.assemble(syntax, f"db {ONES}2\n", "-l", "t.lst")
                self.assertEqual(re.findall(rb"and (\d+) bytes more", self.read("t.lst")),
                                 [b"%d" % (COUNT + 1 - 512)])


if __name__ == "__main__":
    harness.main()
