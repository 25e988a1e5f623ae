"""Linking and writing objects in ASM86's form. Expected addresses are those of LOC86."""
import re
import struct

import harness
from omf_files import from_hex, read_records

# The names "", C, D and S; and the TYPDEF that marks an object as Intel's.
HEADER = "80 014D; 96 00 0143 0144 0153; 8E 00 00 80;"
CODE = "98 68 0400 02 01 01; A0 01 0000 90909090;"
END = "8A 00;"


class IntelObjects(harness.TestCase):
    def link(self, *arguments, status=0, **objects):
        for name, records in objects.items():
            self.write(f"{name}.obj", from_hex(HEADER + records))
        return self.as386(*(f"{name}.obj" for name in objects), *arguments, status=status)

    def segments(self, *arguments, **objects):
        """The address of each segment."""
        text = self.link(*arguments, "-o", "t.bin", "--map", "-", **objects).stdout
        return {name: int(address, 16)
                for address, name in re.findall(r"^(\w{8})  \S+ +\w{8}  (\w+)", text, re.M)}

    def test_regint_gives_the_start_address_and_the_stack(self):
        segments = CODE + "98 74 2000 04 01 01;"
        for registers in ("01 00 01 01 0200  81 54 01  41 00 02 02 1000",  # as in a fixup
                          "00 00 01 0200  80 00 01  40 00 02 1000"):       # as in a PUBDEF
            self.link("-o", "t.exe", a=f"{segments} 70 {registers}; 8A 80;")
            ss, sp, _, ip, cs = struct.unpack_from("<5H", self.read("t.exe"), 14)
            self.assertEqual((cs, ip, ss, sp), (0, 2, 1, 0x10))
            self.assertRegex(self.as386("--dump", "a.obj").stdout,
                             r"REGINT.*\n +CS:IP starts as segment C \+ 0002h.*\n"
                             r" +SS:SP starts as segment S \+ 0010h.*\n +DS starts as segment C")

    def test_the_parts_of_a_stack_share_their_top(self):
        def module(size):
            return (f"98 28 0200 02 01 01; 98 74 {size} 04 01 01;"
                    f"A0 01 0000 0000; 9C C400 50 02 {size};" + END)

        self.link("-o", "t.bin", a=module("1400"), b=module("0E00"))
        self.assertEqual(self.read("t.bin"), bytes.fromhex("2200 2200"))

    def test_an_inpage_segment_stays_in_one_page(self):
        for size, address in ("FC00", 0x1004), ("FD00", 0x1100):
            self.assertEqual(self.segments("--locate", "C=1000h", "--locate", "D=1004h", "-w",
                                           a=f"{CODE} 98 21 {size} 03 01 01; {END}")["D"], address)

    def test_a_memory_segment_lies_on_top_if_there_is_room(self):
        records = f"{CODE} 98 64 0100 03 01 01; {END}"
        self.assertEqual(self.segments("--locate", "C=0FF000h", a=records)["D"], 0xFF010)
        self.assertEqual(self.segments("--locate", "C=0FFFF0h", a=records)["D"], 0x200)

    def test_bytes_in_an_at_segment_make_a_rom(self):
        rom = "98 00 FFFF 00 0500 02 01 01; A0 01 0000 EA00000000; 9C CC01 50 01 0300;" + END
        self.assertEqual(self.segments(a=rom), {"C": 0xFFFF0})
        self.assertEqual(self.read("t.bin"), bytes.fromhex("EA 0300 FFFF"))
        for arguments in ("-o", "t.exe"), ("--base", "70h"):
            self.assertIn("the AT segment C has bytes, so the program cannot be moved",
                          self.link(*arguments, a=rom, status=1).stderr)


SOURCE = """$NOXREF
NAME demo
PUBLIC go
EXTRN away:FAR
pile SEGMENT STACK 'Stack'
     DW 8 DUP (?)
top  DW ?
pile ENDS
text SEGMENT INPAGE
     ASSUME CS:text
     NOP
go:  NOP
text ENDS
free SEGMENT MEMORY
free ENDS
END go{}
"""


class WrittenObjects(harness.TestCase):
    """LINK86 3.1 takes objects of this form, and LOC86 makes the same image as of ASM86's."""

    def records(self, registers, *options):
        self.write("t.a86", SOURCE.format(registers))
        self.as386("t.a86", "-o", "t.obj", *options)
        found = {}
        for _, kind, body in read_records(self.read("t.obj")):
            found.setdefault(kind, []).append(body)
        return found

    def test_names_are_capitals_and_have_a_type(self):
        records = self.records("", "--syntax=asm86")
        self.assertEqual(records[0x80], [b"\4DEMO"])
        self.assertEqual(records[0x8E], [bytes.fromhex("00 00 80")])
        self.assertEqual(records[0x8C], [b"\4AWAY\1"])
        self.assertEqual(records[0x90], [b"\0\2\2GO\1\0\1"])
        self.assertIn(b"\4PILE\5STACK", records[0x96][0])
        self.assertEqual([segment[0] for segment in records[0x98]], [0x74, 0x21, 0x64])

    def test_names_keep_their_case_if_the_syntax_is_guessed(self):
        """A case-sensitive linker must still match them with those of other modules."""
        records = self.records("")
        self.assertEqual(self.records("", "--exact")[0x8C], [b"\4AWAY\1"])
        self.assertEqual(records[0x8C], [b"\4away\1"])
        self.assertEqual(records[0x90], [b"\0\2\2go\1\0\1"])

    def test_the_start_address_is_in_one_record_unless_the_syntax_is_guessed(self):
        start = bytes.fromhex("00 02 02 0100")
        alone = self.records("", "--syntax=asm86")
        self.assertEqual((alone.get(0x70), alone[0x8A]), (None, [b"\xC1" + start]))
        stated = self.records(", SS:pile:top", "--syntax=asm86")
        self.assertEqual(stated[0x70], [bytes.fromhex("01 50 02 0100  41 50 01 1000")])
        self.assertEqual(stated[0x8A], [b"\x80"])
        guessed = self.records(", SS:pile:top")
        self.assertEqual((guessed[0x70], guessed[0x8A]), (stated[0x70], alone[0x8A]))


if __name__ == "__main__":
    harness.main()
