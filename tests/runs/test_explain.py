"""--explain, --decode and --json, as a user meets them."""
import json
import re
import shutil

import harness


class Case(harness.TestCase):
    def instructions(self, *arguments, status=0):
        return json.loads(self.as386("--json", *arguments, status=status).stdout)["instructions"]

    def explained(self, text, *flags):
        return self.instructions("--explain", text, *flags)


class Explain(Case):
    def test_each_field_is_drawn_and_named(self):
        text = self.as386("--explain", "add word ptr [ebx+ecx*4+8], -2").stdout
        for line in [r"67 83 44 8B 08 FE +6 bytes in 16-bit code; 80386 and later",
                     "8 clocks on the 80386", r"8B  10 001 011 +SIB", "does +Adds -2 to the word",
                     r"67  01100111 +prefix +32-bit address in 16-bit code",
                     r"83  100000 1 1 +opcode", r"w = 1 +full size: a word",
                     r"s = 1 .*sign-extended",
                     r"44  01 000 100 +ModR/M.*\n +'--\|---\|--- mod 01", r"000 is ADD",
                     r"r/m 100 +a SIB byte follows",
                     r"index 001 +ECX", r"base 011 +EBX, so DS",
                     r"FE +imm +-2, which becomes FFFEh",
                     r"67 81 44 8B 08 FE FF +s = 0: one byte longer", r"changes OF SF ZF AF PF CF",
                     r"includes 1 for adding two address registers"]:
            self.assertRegex(text, line)
        self.assertNotIn("\033", text)

    def test_colour_changes_nothing_else(self):
        plain = self.as386("--explain", "mov ax, [bp]").stdout
        coloured = self.as386("--explain", "mov ax, [bp]", "--color=always").stdout
        self.assertIn("\033[", coloured)
        self.assertEqual(re.sub("\033\\[[0-9;]*m", "", coloured), plain)

    def test_a_long_or_strange_line_stays_within_the_terminal(self):
        text = self.as386("--explain", "nop ; \033[2J" + "x" * 200).stdout
        self.assertNotIn("\033", text)
        self.assertLess(max(map(len, text.splitlines())), 80)

    def test_json_has_the_fields_of_the_data_sheet(self):
        (mov,) = self.explained("mov ax, [bp]")
        self.assertEqual([mov[key] for key in ("address", "source", "bytes", "cpu", "clocks")],
                         [0, "mov ax, [bp]", "8b4600", "8086", {"real": "4", "protected": "4"}])
        self.assertEqual([(f["name"], f["byte"], f["bit"], f["width"], f["value"], f["operands"])
                          for f in mov["fields"]],
                         [("opcode", 0, 2, 6, 34, []), ("d", 0, 1, 1, 1, [0, 1]),
                          ("w", 0, 0, 1, 1, [0, 1]), ("mod", 1, 6, 2, 1, [1]),
                          ("reg", 1, 3, 3, 0, [0]),
                          ("r/m", 1, 0, 3, 6, [1]), ("disp", 2, 0, 8, 0, [1])])
        self.assertEqual(mov["alternatives"],
                         [{"bytes": "8b860000", "note": "16-bit displacement"}])

    def test_special_cases_have_their_reasons(self):
        assume = "c segment\nassume cs:c, ds:nothing\nmov al, v\nv db 1\nc ends\nend"
        for text, reason in {
            "mov ax, [bp]": r"\[BP\] has no form without a displacement",
            "mov ax, [esp]": r"\[ESP\] needs a SIB byte",
            "mov ax, [ebp+4]": "EBP as the base selects SS",
            "mov ax, [eax+esp]": "change places",
            "mov ax, [esi*4]": "no base always has a 32-bit displacement",
            "mov eax, 1": "EAX is 32-bit: the prefix 66h",
            "mov ax, es:[bx]": "ES needs an override",
            "mov ax, ds:[bx]": "naming it takes no prefix",
            assume: "ASSUME forced an override: v is reached through CS",
            "org 100h\njmp $+7": r"107h - 102h = \+5.*the jump is short",
            "jz $+300": "so this one is near",
            "jmp near ptr $": "the source asks for a near one",
            "jecxz $": "makes it ECX",
            "add bx, offset v\nv db 1": "is an address",
            "add bx, 200": "outside -128 to",
            "finit": "WAIT.*FNINIT",
            ".8086\njc t\ndb 200 dup (0)\nt:": "opposite condition",
            "sal ax, 1": "can also be written SHL",
            "add ax, 5": "ADD acc,imm has the same length: in a tie, the form with s = 1",
            "xchg ax, ax": "90h is also NOP", "nop": "XCHG",
            "hlt": "only at privilege level 0", "cli": "CPL <= IOPL", "sti": "CPL <= IOPL",
            "out dx, al": "I/O permission bitmap", "popf": "changes IF only if",
        }.items():
            with self.subTest(text):
                self.assertRegex(" ".join(self.explained(text)[0]["why"]), reason)

    def test_clocks_are_the_manuals(self):
        for text, real, protected in [
            ("add ax, bx", "2", "2"), ("add [bx], ax", "7", "7"), ("add ax, [bx]", "6", "6"),
            ("mov ds, [bx]", "5", "19"), ("div ecx", "38", "38"),
            ("mul byte ptr [bx]", "12-17", "12-17"),
            ("jnz $", "7+m or 3", "7+m or 3"), ("retf", "18+m", "32+m"),
            ("rep movsb", "5+4n", "5+4n"),
            ("in al, dx", "13", "7 or 27"), ("ltr ax", "invalid", "23"),
            ("fsqrt", "122-129", "122-129"),
            # What the operands select from the row, or add to it.
            ("mov al, [bx+si]", "5", "5"), ("mul byte ptr [bx+di]", "13-18", "13-18"),
            ("jmp word ptr [bx+si]", "11+m", "11+m"), ("mov al, [esi*4]", "4", "4"),
            ("enter 4, 0", "10", "10"), ("enter 4, 1", "12", "12"), ("enter 4, 35", "23", "23"),
            ("mov cr0, eax", "10", "10"), ("mov cr2, eax", "4", "4"), ("mov cr3, eax", "5", "5"),
            ("mov eax, cr3", "6", "6"), ("mov dr1, eax", "22", "22"), ("mov dr7, eax", "16", "16"),
            ("mov eax, dr6", "14", "14"),
            ("imul ax, 0", "9", "9"), ("imul ax, -100", "13", "13"),
            ("imul ax, [bx], 1000", "19", "19"),
            ("fninit", "33", "33"), ("finit", "39", "39"), ("fstsw ax", "19", "19"),
            (".8086\nfsqrt", "128-135", "128-135"),
            # Where the Programmer's Reference has a misprint, or no figure.
            ("rep outsb", "12+5n", "6+5n or 26+5n"), ("jmp dword ptr [bx]", "17+m", "31+m"),
            ("idiv byte ptr [bx]", "22", "22"),
        ]:
            with self.subTest(text):
                self.assertEqual(self.explained(text)[0]["clocks"],
                                 {"real": real, "protected": protected})

    def test_clocks_say_whose_they_are_and_what_they_depend_on(self):
        mul, fabs, cpuid, read, port = self.explained("mul bl\nfabs\ncpuid\nmov eax,cr3\nin al,dx")
        self.assertEqual([each.get("clocks_cpu") for each in (mul, fabs, cpuid)],
                         ["80386", "80387", None])
        self.assertEqual(read["clock_notes"], [])
        self.assertIn("virtual 8086 mode", port["clock_notes"][0])

    def test_the_listing_has_the_same_clocks(self):
        self.write("t.asm", "mov al, [bx+si]\n")
        self.assertRegex(self.as386("t.asm", "-l", "-", "-o", "t.bin").stdout, r"8A 00 +5 +mov")

    def test_it_says_what_an_instruction_does(self):
        for text, does in {
            "mul bl": "Multiplies AL by BL, unsigned, and puts the product in AX",
            "mul ecx": "Multiplies EAX by ECX, unsigned, and puts the product in EDX:EAX",
            "div word ptr [bp-2]": "Divides DX:AX by the word at SS:[BP-2]",
            "movsb": "Copies the byte at DS:[SI] to ES:[DI], then steps SI and DI by 1",
            "lods word ptr cs:[esi]": "Loads AX from the word at CS:[ESI], then steps ESI by 2",
            "repne scasb": "CX times, counting CX down to 0, but stops after a comparison that "
                           "gives ZF = 1",
            "sub [bx], ax": "Subtracts AX from the word at DS:[BX]",
            "sub ax, [bx]": "Subtracts the word at DS:[BX] from AX",
            "push eax": "Stores EAX at SS:[SP-4]", "lea ax, [ebx*4+1]": "offset EBX*4+1 in AX",
            "org 100h\njecxz $": "Jumps to 100h if ECX is 0", "setb al": "if CF = 1 (below)",
            "extrn f:far\ncall f": "jumps to f", "jmp 8:1234h": "Jumps to 8:1234h",
            "fsubr st(2), st": "Sets ST(2) to ST minus ST(2)", "fxch": "Swaps ST and ST(1)",
            "rdmsr": "Loads EDX:EAX with the model-specific register that ECX selects",
        }.items():
            with self.subTest(text):
                self.assertIn(does, self.explained(text)[0]["does"])
        self.assertIn("EIP, CS and EFLAGS", self.instructions("--decode", "66 CF")[0]["does"])

    def test_a_title_is_for_one_instruction(self):
        titles = [each["title"] for each in self.explained("daa\ndas\naaa\naas")]
        self.assertEqual([title.split(" after ")[1] for title in titles],
                         ["adding", "subtracting"] * 2)

    def test_json_names_the_modrm_and_sib_bytes(self):
        (mov,) = self.explained("mov ax, [esp]")
        self.assertEqual([(f["byte"], f["byte_name"]) for f in mov["fields"] if "byte_name" in f],
                         [(2, "ModR/M"), (3, "SIB")])

    def test_the_flags_of_a_shift_depend_on_its_count(self):
        for text, flags in {"sar ax, 0": "^none$", "rcl ax, 32": "^none$",
                            "shld ax, bx, 0": "^none$",
                            "rol ax, 33": "^changes OF CF$", "rol ax, 2": "undefined OF$",
                            "shl ax, cl": "none if CL, modulo 32, is 0"}.items():
            with self.subTest(text):
                self.assertRegex(self.explained(text)[0]["flags"], flags)

    def test_an_alternative_for_a_newer_processor_is_marked(self):
        self.assertEqual([each["alternatives"][0]["note"].partition(" (")[2]
                          for each in self.explained("top: jnz top\nshl ax, 1\njmp top")],
                         ["80386 and later)", "80186 and later)", ""])

    def test_an_undefined_target_gets_a_stand_in(self):
        done = self.as386("--json", "--explain", "jne done\ncall near ptr f\nloop done")
        self.assertEqual([each["bytes"] for each in json.loads(done.stdout)["instructions"]],
                         ["7505", "e80200", "e200"])
        self.assertEqual(sorted(re.findall(r"'(\w+)' is undefined, so a stand-in", done.stderr)),
                         ["done", "f"])

    def test_an_instruction_in_a_comment_is_pointed_out(self):
        for text in ["top: dec cx; jnz top", "nop ; first\ndec cx;jnz top"]:
            self.assertIn("';' starts a comment, so 'jnz top' is not assembled",
                          self.as386("--explain", text).stderr)
        for text in ["inc cx ; add one", "mov ax, ';'", "nop ; done"]:
            self.assertEqual(self.as386("--explain", text).stderr, "")

    def test_a_snippet_draws_no_warning_that_its_syntax_is_guessed(self):
        for text, status in [("mov [ax], 1", 1), ("v dw 1\nmov ax, v", 0)]:
            self.assertNotIn("syntax-guess", self.as386("--explain", text, status=status).stderr)

    def test_the_oldest_processor_counts_the_operands(self):
        lines = {"shl ax, 1": "8086", "shl ax, 2": "80186", "smsw ax": "80286", "push fs": "80386",
                 "inc byte ptr [eax]": "80386", "fabs": "8087", "fstsw ax": "80287",
                 "fsin": "80387"}
        self.assertEqual([each["cpu"] for each in self.explained("\n".join(lines))],
                         list(lines.values()))

    def test_an_error_names_its_rule_and_the_nearest_form(self):
        text = self.as386("--explain", "mov ds, 5", status=1).stdout
        self.assertRegex(text, r"refused +a segment register cannot be loaded with an immediate")
        self.assertRegex(text, r"nearest +MOV sreg,r/m16")

    def test_what_only_a_linker_knows_is_left_open(self):
        (call,) = self.explained("extrn f:far\ncall f")
        self.assertEqual([field["meaning"] for field in call["fields"][1:]],
                         ["left for the linker (f)", "left for the linker"])

    def test_an_undefined_name_gets_only_its_error(self):
        self.assertEqual(self.as386("--explain", "jmp [nowhere]", status=1).stdout, "")

    def test_text_with_no_instruction_is_an_error(self):
        self.assertIn("no instruction", self.as386("--explain", "; nothing", status=1).stderr)

    def test_a_whole_source_has_final_bytes_and_exact_text(self):
        comment = '; "\\ </script> \x01 é'
        self.write("t.asm", f"org 7C00h\nmov si, offset v {comment}\nnop ;".encode()
                   + b"\xe9\nv db 1\n")
        first, second = self.instructions("t.asm")
        self.assertEqual((first["address"], first["bytes"], first["line"]), (0x7C00, "be047c", 2))
        self.assertEqual((first["source"], second["source"]),
                         ("mov si, offset v " + comment, "nop ;é"))


# The same ten bytes: from xxd, hexdump -C, od -Ax -tx1z, xxd -i, objdump, gdb, DEBUG
# and ndisasm, and in C with comments.
DUMPS = [
    "00000000: b40e cd10 4141 4141 4190                 ....AAAAA.\n",
    "00000000  b4 0e cd 10 41 41 41 41  41 90                    |....AAAAA.|\n0000000a\n",
    "000000 b4 0e cd 10 41 41 41 41 41 90                    >....AAAAA.<\n00000a\n",
    "unsigned char a[] = {\n  0xb4, 0x0e, 0xcd, 0x10, 0x41, 0x41, 0x41, 0x41, 0x41, 0x90\n};\n"
    "unsigned int a_len = 10;\n",
    "00000000 <.data>:\n"
    "   0:\tb4 0e                \tmov    $0xe,%ah\n   2:\tcd 10                \tint    $0x10\n"
    + "".join(f"   {at}:\t41                   \tinc    %cx\n" for at in range(4, 9))
    + "   9:\t90                   \tnop\n",
    "0x7c00:\t0xb4\t0x0e\t0xcd\t0x10\t0x41\t0x41\t0x41\t0x41\n0x7c08:\t0x41\t0x90\n",
    "0B3C:0100  B4 0E CD 10 41 41 41 41-41 90                     ....AAAAA.\n",
    "00000000  B40E              mov ah,0xe\n00000002  CD10              int 0x10\n"
    + "".join(f"0000000{at}  41                inc cx\n" for at in range(4, 9))
    + "00000009  90                nop\n",
    "0000000 b4 0e cd 10 41 41 41 41 41 90\r\n0000012\r\n",
    "0x7c00 <start>:\t0xb4\t0x0e\t0xcd\t0x10\t0x41\t0x41\t0x41\t0x41\n"
    "0x7c08 <start+8>:\t0x41\t0x90\n",
    "char a[10] = { /* 00: */ 0xb4, 0x0e, // mov }\n0xcd,0x10,0x41,0x41,0x41,0x41,0x41,0x90};",
]


class Decode(Case):
    def test_bytes_are_read_however_they_are_pasted(self):
        for pasted in ["8b c3", "8BC3", "0x8B,0xC3", r"\x8b\xc3", "8Bh, 0C3h", "{0x8b, 0xc3}",
                       "$8B $C3", "0x8b0xc3"]:
            with self.subTest(pasted):
                self.assertEqual([each["source"] for each in self.instructions("--decode", pasted)],
                                 ["mov ax, bx"])

    def decoded_bytes(self, pasted):
        return "".join(each["bytes"] for each in self.instructions("--decode", pasted))

    def test_only_the_bytes_of_a_dump_are_read(self):
        for dump in DUMPS:
            with self.subTest(dump):
                self.assertEqual(self.decoded_bytes(dump), "b40ecd10414141414190")
        self.assertEqual(self.decoded_bytes("00000010: 1011 0001   ...."), "10110001")
        self.assertIn("read as a dump", self.as386("--decode", "7c00: 90").stderr)

    def test_plain_bytes_are_not_taken_for_a_dump(self):
        for pasted in ["8b:c3", "8b: c3", "0000 90", "8b4604 90 90", "8bc3:8bc3", "00009090 8bc3",
                       "8b c3  90 90"]:
            with self.subTest(pasted):
                self.assertEqual(self.decoded_bytes(pasted), re.sub("[ :]", "", pasted))
        self.assertEqual(self.decoded_bytes("00000000 11 000 011"), "00c3")

    def test_a_dump_that_would_give_other_bytes_is_refused(self):
        for pasted, error in {"0000000 0eb4 10cd\n0000004": "shows words",
                              "000000 0eb4 10cd\n000004": "shows words",
                              "000000 0eb4 10cd  >....<": "shows words",
                              "00000000: 10cd0eb4  ....": "shows words",
                              "0x7c00:\t0x10cd0eb4": "shows words",
                              "000000 90 90\n*\n000020 c3": "repeated lines"}.items():
            with self.subTest(pasted):
                self.assertIn(error, self.as386("--decode", pasted, status=1).stderr)

    def test_bits_are_read_as_binary(self):
        for pasted, wanted in {"10001011 11000011": "8bc3", "1000101111000011": "8bc3",
                               "100010 1 1 11 000 011": "8bc3", "0b10001011, 11000011b": "8bc3",
                               "00 01 10 11": "00011011", "0001 1011": "00011011",
                               "0x10001011": "10001011"}.items():
            with self.subTest(pasted):
                self.assertEqual(self.decoded_bytes(pasted), wanted)

    def test_an_operand_that_faults_is_named(self):
        for pasted, error in {"8ec8": "MOV CS", "8e0e3412": "MOV CS", "0f20c8": "MOV with CR1",
                              "8cf8": "MOV with segment register 7", "8dc0": "LEA with a register",
                              "ffe8": "JMP FAR with a register"}.items():
            with self.subTest(pasted):
                (decoded,) = self.instructions("--decode", pasted, status=1)
                self.assertIn(error + ", which faults", decoded["error"])
                self.assertEqual(self.assemble(decoded["source"] + "\n").hex(), pasted)

    def test_what_is_not_hex_is_refused(self):
        for pasted in ["8b c", "mov ax", "0x", " ", "8bc"]:
            with self.subTest(pasted):
                self.assertIn("hex", self.as386("--decode", pasted, status=1).stderr)

    def test_the_other_width_is_shown(self):
        text = self.as386("--decode", "B8 01 00 90 90").stdout
        self.assertRegex(text,
                         r"(?s)mov ax, 1\n.*In 32-bit code.*B8 01 00 90 90 +mov eax, 90900001h")

    def test_errors_are_named(self):
        for pasted, error in {"B8 01": "cut off: this MOV needs at least 1 more", "66": "cut off",
                              "0F": "cut off", "0F 0A": "undefined opcode",
                              "FF F8": "undefined opcode", "0F 01 D2": "undefined opcode",
                              "F0 90": "misplaced LOCK", "66" * 15 + "90": "too long"}.items():
            with self.subTest(pasted):
                self.assertIn(error, self.instructions("--decode", pasted, status=1)[0]["error"])

    def test_the_size_of_an_implied_address_is_kept(self):
        for pasted, syntax, source in [("67 0F 01 DF", "asm386", "invlpga eax, ecx"),
                                       ("67 0F 01 C8", "asm386", "db 67h, 0Fh, 1, 0C8h ; monitor"),
                                       ("67 0F 01 C8", "nasm", "a32 monitor")]:
            shown = self.as386("--decode", pasted, "--syntax", syntax).stdout
            self.assertEqual(shown.splitlines()[0], source)

    def test_cpu_leaves_later_instructions_undefined(self):
        self.assertIn("cpuid", self.as386("--cpu=586", "--decode", "0F A2").stdout)
        self.assertIn("no instruction of the 80486, which --cpu names",
                      self.as386("--cpu=486", "--decode", "0F A2", status=1).stderr)

    def test_the_source_keeps_a_longer_form(self):
        for pasted in ["81c30500", "e90000", "cd03", "c1e001", "c20000", "666a05", "67e2fd",
                       "6764a4", "66cf"]:
            with self.subTest(pasted):
                (decoded,) = self.instructions("--decode", pasted)
                self.assertEqual(self.assemble(decoded["source"] + "\n").hex(), pasted)

    def test_nasm_syntax_spells_every_prefix_and_order(self):
        for pasted in ["85f3", "66f8", "67a4", "2690", "8b4700", "66ff2f", "66678b044500000000"]:
            with self.subTest(pasted):
                (decoded,) = self.instructions("--decode", pasted, "--syntax=nasm")
                self.assertEqual(self.assemble(decoded["source"] + "\n", "--syntax=nasm").hex(),
                                 pasted)

    def test_a_prefix_with_no_effect_is_pointed_out(self):
        (clc,) = self.instructions("--decode", "66 F8")
        self.assertEqual(clc["source"], "clc")
        self.assertIn("no effect", clc["fields"][0]["meaning"])


class Course(Case):
    def test_the_manuals_examples_are_true(self):
        manual = (harness.ROOT / "man/as386-encoding.7.in").read_text()
        examples = re.findall(r"(?m)^((?:mov|add) \S+ \S+) +((?:[0-9A-F]{2} )+)", manual)
        self.assertGreaterEqual(len(examples), 7)
        for text, shown in examples:
            self.assertEqual(self.assemble(text + "\n"), bytes.fromhex(shown), text)

    def test_the_exercises_are_marked(self):
        harness.require("make")
        shutil.copytree(harness.ROOT / "examples/encoding", self.folder / "e",
                        copy_function=shutil.copyfile)
        (self.folder / "e").chmod(0o755)
        make = ("make", "-C", "e", f"AS386={harness.AS386}")
        self.assertEqual(self.tool(*make).stderr, "")
        self.assertEqual(self.tool(*make, "check", status=2).stdout.count("not right"), 10)
        answers = iter(["56", "B9 34 12", "2A D7", "89 0D", "8A 42 FE", "FF 46 00", "83 FE FF",
                        "66 26 31 07", "67 8D 44 D1 01", "72 F9"])

        def solve(_):
            return "<" + ", ".join(f"0{byte}h" for byte in next(answers).split()) + ">"

        self.write("e/exercises.asm", re.sub("<0>", solve, self.read("e/exercises.asm").decode()))
        self.assertIn("all right", self.tool(*make, "check").stdout)


if __name__ == "__main__":
    harness.main()
