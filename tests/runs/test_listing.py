"""The listing: its columns, its symbols, and the directives that control it."""
import re

import harness


class Listing(harness.TestCase):
    def listing(self, source, *flags, status=0):
        self.write("t.asm", source)
        self.as386("t.asm", "-l", "t.lst", *flags, status=status)
        return self.read("t.lst").decode()

    def test_a_line_has_its_address_final_bytes_and_clocks(self):
        text = self.listing("org 7C00h\nstart: mov si, offset v\njmp start\nten equ 10\n"
                            "v db 'abcdefghi'\ndb 300 dup (0)\ndw 20 dup (?)\n")
        for line in [r"2  7C00  BE 05 7C +2 +start: mov si, offset v",
                     r"3  7C03  EB FB +7\+m +jmp start",
                     r"4 += 0Ah +ten equ 10", r"5  7C05  61 62 63 64 65 66 67 68 +v db",
                     r"\n +7C0D  69\n",
                     r"7C0E  00 x 300", r"\?\? x 40"]:
            self.assertRegex(text, line)

    def test_symbols_are_sorted_and_cross_referenced(self):
        self.write("more.inc", "jmp zebra\n")
        text = self.listing("zebra: nop\napple dw 1\nmov ax, apple\ninclude more.inc\njmp zebra\n")
        self.assertRegex(text,
                         r"\napple +WORD variable +0001 +2#  3\nzebra .*0000 +1#  more.inc:1  5\n")
        self.assertIn("[more.inc]", text)

    def test_a_segment_is_defined_at_its_line_though_the_first_pass_read_more_lines(self):
        self.write("more.inc", "; a comment\n" * 100)
        text = self.listing("if1\ninclude more.inc\nendif\ng group s\ns segment\ns ends\nend\n")
        self.assertRegex(text, r"\ng +group +4#\ns +segment +0 bytes +5#")

    def test_it_is_written_despite_errors(self):
        text = self.listing("inc ax\nmov ax, bl\njmp nowhere\nhlt\n", status=1)
        self.assertRegex(text, r"40 +2 +inc ax\n.*mov ax, bl\n +error: operand sizes differ")
        self.assertRegex(text, r"(?s)F4 .*hlt.*t.asm:3:\d+: error: .*nowhere")
        self.assertFalse((self.folder / "t.bin").exists())

    def test_fields_go_under_their_line(self):
        self.assertRegex(self.listing("mov ax, bx\n", "--fields"),
                         r"mov ax, bx\n +8B  100010 1 1  opcode")

    def test_an_object_marks_what_the_linker_will_change(self):
        text = self.listing("extrn f:near\nc segment\nassume cs:c\ncall f\nmov ax, offset v\n"
                            "v db 1\nc ends\nend\n", "-f", "omf")
        self.assertRegex(text, r"(?s)E8 00r00r.*B8 06r00r")

    def test_the_gap_that_org_leaves_in_a_flat_file_is_zeros(self):
        self.assertRegex(self.listing("nop\norg 100\nnop\n"), r"0001  00 x 99")

    def test_overwritten_bytes_stay_with_their_line(self):
        self.assertRegex(self.listing("db 1, 2\norg 0\ndb 3\n"), r"0000  01 02 .*\n.*\n.*0000  03 ")

    def test_later_bytes_stay_with_their_line_after_an_org_that_passes_over_older_ones(self):
        text = self.listing("db 1, 2, 3, 4, 5, 6\norg 2\ndb 20h\norg 5\ndb 50h\n")
        self.assertRegex(text, r"0005  50 +db 50h")

    def test_later_bytes_stay_with_their_line_when_the_overwritten_ones_are_not_listed(self):
        text = self.listing(".xlist\ndb 1, 2\norg 0\n.list\ndb 3\n")
        self.assertRegex(text, r"0000  03 +db 3")

    def test_a_gap_in_later_data_does_not_show_older_bytes(self):
        for items, shown in [("?, 9", "?? 09"), ("9, ?", "09 ??"), ("8, ?, 9", "08 ?? 09")]:
            with self.subTest(items):
                text = self.listing(f"db 1, 2, 3, 4, 5\norg 0\ndb {items}\ndb 7\n")
                self.assertRegex(text, rf"0000  {shown.replace('?', '[?]')} +db ")
                self.assertRegex(text, r"  07 +db 7")

    def test_clocks_depend_on_the_operands_and_prefixes(self):
        clocks = {"add ax, bx": "2", "add ax, [bx]": "6", "add ax, [bx+si]": "7",
                  "enter 4, 0": "10", "enter 4, 1": "12", "enter 4, 3": "23", "movsb": "7"}
        text = self.listing(".386\n" + "\n".join(clocks))
        for statement, count in clocks.items():
            self.assertRegex(text, rf"  {count} +{re.escape(statement)}\n")

    def test_other_reports_do_not_change_it(self):
        source = ("m macro x\nrep stosb\nmov x, offset v\nendm\njz away\nm ax\nfinit\n"
                  "v db 200 dup (1, ?)\naway: mov ax, bl\n")
        self.assertEqual(self.listing(source, status=1),
                         self.listing(source, "--html", "t.html", status=1))

    def test_tabs_are_expanded_and_control_characters_replaced(self):
        text = self.listing("nop\t; a long comment\twith \x01 and \x7f and \u00e9 in it\n")
        self.assertIn("nop     ; a long comment        with ? and ? and \u00e9 in it\n", text)

    def test_long_lines_and_long_files_keep_their_text_and_numbers(self):
        source = [f"nop ; {n}" + "x" * (70_000 if n == 9 else 100) for n in range(1, 1000)]
        rows = re.findall(r"^ *(\d+)  \w{4}  90 +3 +(.*)", self.listing("\r\n".join(source)), re.M)
        self.assertEqual(rows, [(str(n), line) for n, line in enumerate(source, 1)])

    def test_the_directives_are_obeyed(self):
        macro = "m macro\nif 0\nclc\nendif\nstc\nendm\n"
        for directives, shown, hidden in [
            ("", r"\+ 0000  F9", r"\+.*if 0"),
            (".lall\n", r"\+.*if 0", r"\d-"),
            (".lall\n.lfcond\n", r"\d- +clc", r"F8"),
            (".sall\n", r"\d +m\n", r"\+.*stc"),
            (".xlist\n", r"Symbols", r"F9"),
        ]:
            with self.subTest(directives):
                text = self.listing(macro + directives + "m\n")
                self.assertRegex(text, shown)
                self.assertNotRegex(text, hidden)

    def test_titles_and_pages(self):
        text = self.listing("title The whole\nnop\nsubttl A part\npage\nhlt\n")
        self.assertRegex(text, r"(?s)^t.asm: The whole\n.*nop.*\f\nt.asm: The whole\nA part\n.*hlt")

    def test_intels_controls_are_obeyed(self):
        text = self.listing("$TITLE('Demo')\nc segment er use16\n$NOLIST\nclc\n$LIST\nstc\n"
                            "$EJECT\nhlt\nc ends\nend\n")
        self.assertRegex(text, r"(?s)Demo.*stc.*\f.*hlt")
        self.assertNotIn("clc", text)


class Reports(harness.TestCase):
    def test_the_map_gives_a_nasm_section_the_width_of_its_code(self):
        self.write("t.asm", "bits 16\nnop\nsection both\nnop\nbits 32\nnop\n"
                            "section wide\nnop\nsection .data\ndb 1\n")
        shown = self.as386("t.asm", "-o", "t.bin", "--map", "-").stdout
        for line in [r"\.text .*PUBLIC USE16\n", "both .*PUBLIC USE16 USE32\n",
                     "wide .*PUBLIC USE32\n", r"\.data .*PUBLIC\n"]:
            self.assertRegex(shown, line)

    def test_an_error_keeps_the_program_and_replaces_the_page(self):
        self.write("t.asm", "mov ds, 5\n")
        self.write("t.bin", "old")
        self.write("t.html", "old")
        self.as386("t.asm", "-o", "t.bin", "--html", "t.html", status=1)
        self.assertEqual(self.read("t.bin"), b"old")
        self.assertIn(b"mov ds, 5", self.read("t.html"))


if __name__ == "__main__":
    harness.main()
