"""ELF objects, as GNU ld, readelf and gdb see them."""
import re

import harness

SUMS = """\
        .386
        .model  flat
        public  SumTo, Greeting, _start
        extrn   main:near, twice:near, bias:dword
        comm    calls:dword
        .const
Greeting db     'ELF', 10, 0
        .data
steps   dd      offset add_one
        .data?
total   dd      ?
        .code
_start: call    main
        mov     ebx, eax
        mov     eax, 1
        int     80h
add_one:
        add     total, ecx
        ret
SumTo   proc
        mov     ecx, [esp + 4]
again:  call    steps
        loop    again
        inc     calls
        push    total
        call    twice
        pop     ecx
        add     eax, bias
        ret
SumTo   endp
        end
"""

MAIN = """
extern const char Greeting[];
extern int calls;
int SumTo(int), bias = 7;
int twice(int n) { return 2 * n; }
int main(void)
{
    int written;
    __asm__ volatile("int $0x80" : "=a"(written) : "a"(4), "b"(1), "c"(Greeting), "d"(4));
    int sum = SumTo(10);
    return sum + calls;
}
"""

LD = ["ld", "-m", "elf_i386", "--fatal-warnings"]


class Elf(harness.TestCase):
    def setUp(self):
        super().setUp()
        harness.require("ld", "objcopy", "readelf")

    def make_object(self, source, *flags):
        self.write("t.asm", source)
        self.assertEqual(self.as386("t.asm", "-o", "t.o", *flags).stderr, "")

    def readelf(self, *options):
        done = self.tool("readelf", "-W", *options, "t.o")
        self.assertEqual(done.stderr, "")
        return done.stdout

    def test_it_links_with_c_and_runs(self):
        harness.require("cc", "qemu-i386", "gdb")
        self.make_object(SUMS, "-g")
        self.write("main.c", MAIN)
        self.tool("cc", "-m32", "-march=i386", "-fno-pie", "-fno-stack-protector", "-g", "-c",
                  "main.c")
        self.assertEqual(self.tool(*LD, "main.o", "t.o", "-o", "program").stderr, "")
        self.assertEqual(self.tool("qemu-i386", "./program", status=2 * 55 + 7 + 1).stdout, "ELF\n")
        said = self.tool("gdb", "-nx", "-batch", "program", "-ex", "info line *SumTo+4")
        self.assertRegex(said.stdout, r'Line 22 of "t.asm" starts at address \w+ <')

    def test_a_fixed_address_is_reached_from_wherever_the_code_goes(self):
        harness.require("objdump")
        self.make_object("extrn _end:byte\npublic _start\nuse32\n"
                         "_start: call 1234h\njz 10h\ndd _end\n")
        self.tool(*LD, "-Ttext=0x20000", "t.o", "-o", "program")
        code = self.tool("objdump", "-d", "program").stdout
        self.assertRegex(code, r"call +(0x)?1234\b")
        self.assertRegex(code, r"je +(0x)?10\b")
        self.assertRegex(self.readelf("-r"), r"R_386_32 +0+ +_end")

    def test_sections_have_the_usual_names_and_flags(self):
        self.make_object(SUMS.replace("        end\n",
                                      "boot segment para use32 'CODE'\nnop\nboot ends\n"
                                      "heap segment use32\ndb 40000000h dup (?)\nheap ends\nend\n"))
        sections = {name: (kind, flags) for name, kind, flags in re.findall(
            r"\] (\S+) +(PROGBITS|NOBITS) +\w+ \w+ \w+ \w+ +([A-Z]*)", self.readelf("-S"))}
        self.assertEqual(sections, {
            ".text": ("PROGBITS", "AX"), ".data": ("PROGBITS", "WA"), ".rodata": ("PROGBITS", "A"),
            ".bss": ("NOBITS", "WA"), "boot": ("PROGBITS", "AX"), "heap": ("NOBITS", "WA"),
            ".note.GNU-stack": ("PROGBITS", "")})

    def test_access_words_and_nasm_sections_give_their_flags(self):
        for source, expected in [
            ("a segment ro\ndb 1\na ends\nb segment er\ndb 1\nb ends\nend\n", ["A", "AX"]),
            ("section a exec write\ndb 1\nsection b noalloc\ndb 1\n", ["WAX", ""]),
        ]:
            self.make_object(source)
            self.assertEqual(re.findall(r"\] [ab] +PROGBITS +\w+ \w+ \w+ \w+ +([A-Z]*)",
                                        self.readelf("-S")), expected)

    def test_an_at_segment_needs_no_relocation(self):
        self.make_object("bios segment at 40h\norg 6Ch\nticks dw ?\nbios ends\n"
                         "_DATA segment\ndw bios\ndd ticks\n_DATA ends\nend\n")
        self.assertIn("no relocations", self.readelf("-r"))
        self.assertIn("40006c00 4000", self.readelf("-x", ".data"))

    def test_a_source_of_unknown_syntax_is_32_bit_or_draws_a_warning(self):
        self.write("u.asm", "mov eax, ebx\nret\n")
        self.as386("-Werror", "-f", "elf32", "u.asm", "-o", "u.o")
        self.tool("objcopy", "-O", "binary", "u.o", "u.bin")
        self.assertEqual(self.read("u.bin"), bytes.fromhex("89 D8 C3"))
        self.assertRegex(self.as386("u.asm", "-o", "v.o").stderr,
                         "u.asm:1:.* warning: .*66 8B C3.*89 D8.*--syntax")

    def test_symbols(self):
        self.make_object(SUMS)
        symbols = self.readelf("-s")
        for row in (r"FUNC +GLOBAL DEFAULT +\d+ SumTo", r"OBJECT +GLOBAL DEFAULT +\d+ Greeting",
                    r"OBJECT +LOCAL +DEFAULT +\d+ total", r"NOTYPE +GLOBAL DEFAULT +UND twice",
                    r"00000004 +4 OBJECT +GLOBAL DEFAULT +COM calls"):
            self.assertRegex(symbols, row)

    def test_narrow_relocations(self):
        self.make_object("extrn there:near, small:abs\n_TEXT segment use16\n"
                         "here: mov si, offset here + 2\ncall there\njmp short there\n"
                         "mov al, small\n_TEXT ends\nend\n")
        self.assertEqual(re.findall(r"R_386_\w+", self.readelf("-r")),
                         ["R_386_16", "R_386_PC16", "R_386_PC8", "R_386_8"])
        self.tool(*LD, "t.o", "-Ttext=0x7C00", "-e", "0x7C00", "--oformat=binary", "-o", "t.bin",
                  "--defsym=there=0x7C20", "--defsym=small=9")
        self.assertEqual(self.read("t.bin").hex(" "), "be 02 7c e8 1a 00 eb 18 b0 09")

    def test_lines_follow_includes_and_sections(self):
        self.write("part.inc", "\n" * 40 + "int 3\n")
        self.make_object(".386\n.model flat\n.code\nnop\ndb 300 dup (90h)\ninclude part.inc\n"
                         "other segment 'CODE'\nhlt\nother ends\n.code\nret\nend\n", "-g")
        rows = re.findall(r"^(\S+) +(\d+) +(\w+)", self.readelf("--debug-dump=decodedline"), re.M)
        for row in [("t.asm", "4", "0"), ("part.inc", "41", "0x12d"), ("t.asm", "11", "0x12e"),
                    ("t.asm", "8", "0")]:
            self.assertIn(row, rows)

    def sections(self):
        """Each section's type, size, entry size, flags and alignment."""
        return {row[0]: row[1:] for row in re.findall(
            r"\] (\S+) +(\w+) +\w+ \w+ (\w+) (\w+) +([A-Z]*) +\d+ +\d+ +(\d+)", self.readelf("-S"))}

    def test_special_sections_are_as_nasm_writes_them(self):
        harness.require("nasm")
        declared = [".tdata", ".tbss", ".init_array", ".fini_array", ".preinit_array", ".note",
                    ".lbss", ".ldata", ".lrodata", "a tls", "b note", "c init_array",
                    "d fini_array", "e preinit_array", "f nobits tls", "g notls"]
        self.make_object("".join(f"section {text}\nresd 1\n" for text in declared), "-w")
        ours = self.sections()
        self.tool("nasm", "-f", "elf32", "t.asm")
        theirs = self.sections()
        for name in (text.split()[0] for text in declared):
            self.assertEqual(ours[name], theirs[name], name)

    def test_a_masm_segment_may_be_a_special_section(self):
        self.make_object(".386\noption dotname\n.init_array segment\ndd 0\n.init_array ends\nend\n")
        self.assertEqual(self.sections()[".init_array"], ("INIT_ARRAY", "000004", "04", "WA", "4"))

    def test_data_in_bss_only_reserves_space(self):
        self.make_object("section .bss\nhere: times 65536 db 1\ndd here\n", "-w")
        self.assertEqual(self.sections()[".bss"][:2], ("NOBITS", "010004"))
        self.assertIn("no relocations", self.readelf("-r"))

    def test_weak_hidden_and_thread_local_symbols(self):
        self.make_object("extern w:weak, h:data hidden, later:weak\n"
                         "global f:function weak protected (2+1), d:data internal size, t\n"
                         "size equ 8\nf: dd w, h\nd:\nlater:\nsection .tdata\nt: dd 1\n")
        symbols = self.readelf("-s")
        for row in ("WEAK +DEFAULT +UND w", "GLOBAL HIDDEN +UND h", "WEAK +DEFAULT +1 later",
                    "3 FUNC +WEAK +PROTECTED +1 f", "8 OBJECT +GLOBAL INTERNAL +1 d",
                    "TLS +GLOBAL DEFAULT +2 t"):
            self.assertRegex(symbols, row)

    def test_a_property_that_the_format_lacks_draws_a_warning(self):
        for word, output in [("weak", "t.obj"), ("feeble", "t.o")]:
            self.write("t.asm", f"extern x:{word}\nsection a\ndw x\n")
            messages = self.as386("t.asm", "-o", output).stderr
            self.assertIn(f"'{word}' is not a symbol attribute", messages)

    def test_gdb_finds_the_source_from_another_folder(self):
        harness.require("gdb")
        self.write("src/a.asm", "global _start\nsection .text\n_start: nop ; MARK\n")
        for output in ("a.o", "a.bin"):
            self.as386("-g", "a.asm", "-o", output, cwd=self.folder / "src")
        self.tool(*LD, "src/a.o", "-o", "a")
        for program in ("a", "src/a.sym"):
            said = self.tool("gdb", "-nx", "-batch", program, "-ex", "list a.asm:3")
            self.assertIn("MARK", said.stdout)


if __name__ == "__main__":
    harness.main()
