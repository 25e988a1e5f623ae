"""OMF objects and DOS programs: ours by the standard's layout, and NASM's through our linker."""
import struct

import harness
from machines import dos_output
from omf_files import read_records

THEADR, COMENT, MODEND, PUBDEF, LINNUM = 0x80, 0x88, 0x8A, 0x90, 0x94
SEGDEF, FIXUPP, LEDATA, LIDATA, COMDEF = 0x98, 0x9C, 0xA0, 0xA2, 0xB0

NASM_MAIN = """
        extern  greet, farewell
        common  shared 2:near
        group   DGROUP data
segment code class=CODE
..start:
        mov     ax, DGROUP
        mov     ds, ax
        mov     word [shared wrt DGROUP], '!$'
        call    far greet
        mov     dx, farewell
        mov     ah, 9
        int     21h
        mov     dx, shared wrt DGROUP
        int     21h
        call    far [vector]
        mov     ax, 4C00h
        int     21h
segment data class=DATA
vector  dw      greet, seg greet
segment stack stack class=STACK
        resb    256
"""

NASM_GREET = """
        global  GREET, farewell
        group   DGROUP data
segment other class=CODE
GREET:  mov     dx, hello
        mov     ah, 9
        int     21h
        retf
segment data class=DATA
hello   db      'hello $'
farewell db     'bye$'
"""


def records(data):
    """Each record's type and contents, once its checksum and its length are checked."""
    for offset, kind, body in read_records(data):
        length = len(body) + 1
        assert sum(data[offset:offset + 3 + length]) % 256 == 0 and length <= 1024
        yield kind, body


class Writing(harness.TestCase):
    def contents(self, source, kind, *flags):
        """In hex, those of every record of the kind; a 32-bit record's follow a plus."""
        return [("+" if found & 1 else "") + body.hex(" ").upper()
                for found, body in records(self.assemble(source, "-f", "omf", *flags))
                if found & ~1 == kind]

    def test_segment_attributes(self):
        for attributes, size, expected in [
            ("", 1, "60 01 00 02 01 01"),
            ("byte public 'X'", 2, "28 02 00 02 03 01"),
            ("word stack", 3, "54 03 00 02 01 01"),
            ("dword common", 4, "B8 04 00 02 01 01"),
            ("page", 0x10000, "82 00 00 02 01 01"),
            ("at 0B800h", 5, "00 00 B8 00 05 00 02 01 01"),
            ("use32", 0x12345, "+61 45 23 01 00 02 01 01"),
        ]:
            with self.subTest(attributes):
                source = f"s segment {attributes}\ndb {size} dup (?)\ns ends\nend\n"
                self.assertEqual(self.contents(source, SEGDEF), [expected])

    def test_uninitialised_space_and_its_padding_have_no_data(self):
        source = "s segment\ndb 3 dup (?)\neven\ndw ?\nalign 16\ndb ?\ns ends\nend\n"
        self.assertEqual(self.contents(source, LEDATA) + self.contents(source, LIDATA), [])

    def test_repeats_are_iterated_data(self):
        source = "s segment\ndw 30000 dup (1234h)\ns ends\nend\n"
        self.assertEqual(self.contents(source, LIDATA), ["01 00 00 30 75 00 00 02 34 12"])

    def test_each_kind_of_fixup(self):
        for line, expected in [
            ("db low v", "C0 00 10 01 02 01 00"),
            ("dw offset g:v", "C4 00 10 01 02 01 00"),
            ("dw offset d:v", "C4 00 50 02 01 00"),
            ("dw g", "C8 00 55 01"),
            ("dw d", "C8 00 54 02"),
            ("dd far_one", "CC 00 56 01"),
            ("call near_one", "84 01 56 02"),
        ]:
            with self.subTest(line):
                source = ("extrn far_one:far, near_one:near\ng group d\nc segment\nc ends\n"
                          f"d segment\ndb ?\nv db ?\nd ends\nc segment\nassume cs:c\n{line}\n"
                          "c ends\nend\n")
                self.assertEqual(self.contents(source, FIXUPP), [expected])

    def test_32_bit_fixups(self):
        source = (".386\nextrn f:far, n:near\n"
                  "c segment use32\ndd offset n\ndf f\ncall n\nc ends\nend\n")
        self.assertEqual(self.contents(source, FIXUPP), ["+E4 00 56 02 EC 04 56 01 A4 0B 56 02"])

    def test_communal_lengths_take_the_shortest_form(self):
        source = "comm near a:byte:128, near b:byte:129, far c:word:70000\ns segment\ns ends\nend\n"
        self.assertEqual(self.contents(source, COMDEF),
                         ["01 61 00 62 80 01 62 00 62 81 81 00 01 63 00 61 84 70 11 01 02"])

    def test_publics_and_the_start_address(self):
        source = "public k, go\nk equ 7\ns segment\nnop\ngo: nop\ns ends\nend go\n"
        self.assertCountEqual(self.contents(source, PUBDEF),
                              ["00 00 00 00 01 6B 07 00 00", "00 01 02 67 6F 01 00 00"])
        self.assertEqual(self.contents(source, MODEND), ["C1 00 01 01 01 00"])

    def test_line_numbers(self):
        source = "s segment\nnop\n\nint 3\ns ends\nend\n"
        self.assertEqual(self.contents(source, LINNUM, "-g"), ["00 01 02 00 00 00 04 00 01 00"])
        self.assertEqual(self.contents(source, LINNUM), [])

    def test_lines_from_an_include_follow_its_name(self):
        self.write("part.inc", "nop\n")
        headers = self.contents("s segment\ninclude part.inc\nnop\ns ends\nend\n", THEADR, "-g")
        self.assertEqual([bytes.fromhex(name)[1:] for name in headers],
                         [b"t.asm", b"part.inc", b"t.asm"])

    def test_directives_to_the_linker_survive_in_an_object(self):
        source = ("dosseg\nincludelib tools\ncomm far many:word:5\n"
                  "d segment 'DATA'\ndw seg many\nd ends\n"
                  "_TEXT segment public 'CODE'\nnop\n_TEXT ends\nend\n")
        self.assertEqual(self.contents(source, COMENT)[1:], ["80 9E", "80 9F 74 6F 6F 6C 73"])
        self.write("t.obj", self.read("t.bin"))
        self.assertIn("many, far communal, 5 elements of 2 bytes",
                      self.as386("--dump", "t.obj").stdout)
        self.as386("t.obj", "-o", "t.exe", "--map", "t.map")
        self.assertEqual(self.read("t.exe")[32:], bytes(16) + b"\x90" + bytes(15) + b"\3\0")
        self.assertIn("Asks for the library tools", self.read("t.map").decode())

    def test_long_lists_of_names_are_split_and_still_link(self):
        names = [f"a_rather_long_name_{number}" for number in range(300)]
        self.write("a.asm", "d segment public\n"
                   + "".join(f"extrn {name}:byte\ndw {name}\n" for name in names)
                   + "d ends\nend\n")
        self.write("b.asm", "d segment byte public\n"
                   + "".join(f"public {name}\n{name} db 1\n" for name in names)
                   + "d ends\nend\n")
        for name in "ab":
            self.as386(f"{name}.asm", "-o", f"{name}.obj")
            self.assertGreater(len(list(records(self.read(f"{name}.obj")))), 10)
        self.as386("a.obj", "b.obj", "-o", "t.bin")
        self.assertEqual(self.read("t.bin"), struct.pack("<300H", *range(600, 900)) + b"\1" * 300)

    def test_a_flat_file_starts_where_the_source_did(self):
        for lines, expected in [("org 100h\ndw $", b"\0\1"), ("dw ?\ndw $", b"\0\0\2\0")]:
            self.write("t.obj", self.assemble(f"s segment\n{lines}\ns ends\nend\n", "-f", "omf"))
            self.as386("t.obj", "-o", "t.com")
            self.assertEqual(self.read("t.com"), expected)

    def test_what_asm386_adds_is_kept_in_comments(self):
        source = ("name gate\nstk stackseg 64\nd segment ro\ndb 1\nd ends\nc segment er\n"
                  "service proc far wc(3)\nret\nservice endp\nc ends\nend service, ds:d, ss:stk\n")
        self.write("t.obj", self.assemble(source, "-f", "omf"))
        dump = self.as386("--dump", "t.obj").stdout
        self.as386("t.obj", "-o", "t.exe", "--map", "t.map")
        for fact in "segment d has the access RO", "DS starts as segment d", "service has WC 3":
            self.assertIn(fact, dump)
        for fact in "USE32 RO", "DS starts as d", "SS starts as stk", "service has WC 3":
            self.assertIn(fact, self.read("t.map").decode())


class Programs(harness.TestCase):
    def test_the_header(self):
        program = self.assemble("c segment\nnop\ngo: mov ax, d\nc ends\nd segment\ndb 1\nd ends\n"
                                "s segment stack\ndb 100 dup (?)\ns ends\nend go\n", "-f", "exe")
        self.assertEqual(struct.unpack_from("<2s15H", program),
                         (b"MZ", 49, 1, 1, 2, 8, 0xFFFF, 2, 100, 0, 1, 0, 28, 0, 2, 0))
        self.assertEqual(program[32:], b"\x90\xB8\x01\x00" + bytes(12) + b"\x01")

    def test_a_word_that_two_modules_fill_is_relocated_once(self):
        self.write("a.asm", "both segment common\ndw both, both\nboth ends\nend\n")
        program = self.assemble("both segment common\ndw both, 7\nboth ends\nend\n", "-f", "exe",
                                "a.asm")
        self.assertEqual((program[6:8], program[28:]), (b"\1\0", bytes(6) + b"\7\0"))

    def test_nasm_objects_are_dumped_linked_and_run(self):
        harness.require("nasm")
        for name, source in ("main", NASM_MAIN), ("greet", NASM_GREET):
            self.write(f"{name}.asm", source)
            self.tool("nasm", "-f", "obj", "-g", f"{name}.asm")
        dump = self.as386("--dump", "main.obj").stdout
        for words in ("segment value of group DGROUP", "16-bit offset of external farewell",
                      "shared, near communal, 2 bytes", "start at segment code"):
            self.assertIn(words, dump)
        self.assertEqual(self.as386("main.obj", "greet.obj", "-o", "t.exe").stderr, "")
        self.assertEqual(dos_output(self.folder / "t.exe"), "hello bye!hello ")

    def test_a_dump_shows_what_comes_before_the_damage(self):
        self.write("t.obj", self.assemble("s segment\ndb 'abc'\ns ends\nend\n", "-f", "omf")[:-8])
        done = self.as386("--dump", "t.obj", status=1)
        self.assertIn("segment 1: s", done.stdout)
        self.assertRegex(done.stderr, r"t\.obj: at offset 0x\w+, LEDATA: the file is truncated")

    def test_errors_in_objects_name_their_modules(self):
        self.write("a.asm",
                   "extrn big:abs, absent:near\ns segment\ncall absent\ndw big\ns ends\nend\n")
        self.write("b.asm", "public big\nbig equ 12345h\ns segment\ns ends\nend\n")
        for name in "ab":
            self.as386(f"{name}.asm", "-f", "omf")
        said = self.as386("a.obj", "b.obj", status=1).stderr
        self.assertRegex(said, r"undefined symbol 'absent': a\.obj")
        self.assertRegex(said, r"a\.obj: at s:0003, the reference to big .* 16 bits")
        self.assertIn("an object already", self.as386("a.obj", "-f", "elf", status=1).stderr)


if __name__ == "__main__":
    harness.main()
