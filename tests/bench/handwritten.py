"""A 16-bit program in the style of a hand-written ROM BIOS, in MASM syntax.

Its proportions are those of real ones. A third of the lines are comments, and most of the others
end in one. It is laid out with tabs, and is full of equates, records, structures and conditional
assembly. It is made of drivers, each with its own definitions, data and procedures.
"""
import random

R16 = "AX BX CX DX SI DI".split()
R8 = "AL AH BL BH CL CH DL DH".split()
ALU = "ADD SUB AND OR XOR CMP".split()
JCC = "JZ JNZ JC JNC JA JBE".split()
PLAIN = "CLI STI CLD CLC STC LODSB STOSW CBW".split()
WORDS = ("the a next last status port buffer count drive ready error flag bit is to of if not save "
         "restore read write wait until controller page cursor timer return value").split()
OPTIONS = 24  # the even ones are off
LINES_PER_DRIVER = 400

MACROS = """\
SETTLE\tMACRO
\t\tLOCAL\tNEXT
\t\t\tIF OPTION_1
\tJMP\tSHORT NEXT\t\t\t; give the bus time
NEXT:
\t\t\tENDIF
\t\tENDM

WRITE_PORT\tMACRO\tPORT, VALUE
\t\t\tIFNB <VALUE>
\tMOV\tAL, VALUE\t\t\t; else it is in AL already
\t\t\tENDIF
\t\t\tIF PORT LT 100H
\tOUT\tPORT, AL
\t\t\tELSE
\tMOV\tDX, PORT\t\t\t; too high for an immediate
\tOUT\tDX, AL
\t\t\tENDIF
\tSETTLE
\t\tENDM

TEST_FIELD\tMACRO\tPLACE, FIELD
\tTEST\tPLACE, MASK FIELD\t\t; ZF is set if it is clear
\t\tENDM
"""


class Bios:
    def __init__(self, seed: int) -> None:
        self.rng = random.Random(seed)
        self.lines: list[str] = []
        self.prefix = ""  # of the names of the driver that is being written
        self.procedures: list[str] = []

    def prose(self, most: int) -> str:
        return " ".join(self.rng.choices(WORDS, k=self.rng.randint(2, most)))

    def add(self, text: str) -> None:
        self.lines.append(text + (f"\t\t\t; {self.prose(7)}" if self.rng.random() < 0.75 else ""))

    def banner(self, count: int) -> None:
        rule = ";" + "-" * 76 + ";"
        self.lines += ["", rule, *(f"; {self.prose(11)}" for _ in range(count)), rule]

    def any(self, kind: str, count: int) -> str:
        return f"{self.prefix}_{kind}_{self.rng.randrange(count)}"

    def definitions(self) -> None:
        rng, prefix = self.rng, self.prefix
        self.banner(12)
        for n in range(4):
            self.add(f"{prefix}_PORT_{n}\tEQU\t0{rng.randrange(0x20, 0x200):X}H")
        for n in range(8):
            self.add(f"{prefix}_CMD_{n}\tEQU\t{rng.getrandbits(7):08b}B")
            self.add(f"{prefix}_LIMIT_{n}\t=\t{prefix}_CMD_{n} * {rng.randint(2, 40)} + 200")
        for record in range(2):
            self.banner(8)
            fields = ", ".join(f"{prefix}_BIT_{4 * record + n}:2" for n in range(4))
            self.add(f"{prefix}_BITS_{record}\tRECORD\t{fields}")
        self.add(f"{prefix}_BLOCK\tSTRUC")
        for n in range(4):
            self.add(f"{prefix}_FIELD_{n}\tDW\t?")
        self.add(f"{prefix}_BLOCK\tENDS")

    def data(self) -> None:
        self.banner(3)
        self.add(f"{self.prefix}_FLAGS\t{self.prefix}_BITS_0 <1, 0, 2>")
        self.add(f"{self.prefix}_STATE\t{self.prefix}_BLOCK <>")
        for n in range(4):
            self.add(f"{self.prefix}_WORD_{n}\tDW\t{self.any('LIMIT', 8)}")
            self.add(f"{self.prefix}_TEXT_{n}\tDB\t'{self.prose(4)}', 13, 10, 0")
        for _ in range(8):
            self.add("\tDB\t" + ", ".join(f"0{self.rng.getrandbits(8):02X}H" for _ in range(8)))

    def instruction(self) -> None:
        rng = self.rng
        word, byte = rng.choice(R16), rng.choice(R8)
        weights = {
            f"MOV\t{word}, {rng.choice(R16)}": 10,
            f"MOV\t{byte}, {self.any('CMD', 8)}": 12,
            f"MOV\t{word}, {self.any('WORD', 4)}": 8,
            f"MOV\t[BX].{self.prefix}_BLOCK.{self.any('FIELD', 4)}, {word}": 4,
            f"MOV\tSI, OFFSET {self.any('TEXT', 4)}": 4,
            f"{rng.choice(ALU)}\t{byte}, {rng.choice(R8)}": 10,
            f"{rng.choice(ALU)}\t{word}, {self.any('LIMIT', 8)}": 6,
            f"AND\t{byte}, NOT MASK {self.any('BIT', 8)} AND 0FFH": 3,
            f"{rng.choice(('PUSH', 'POP', 'INC', 'DEC'))}\t{word}": 20,
            f"{rng.choice(('SHL', 'SHR'))}\t{word}, 1": 4,
            f"CALL\t{rng.choice(self.procedures)}": 8,
            rng.choice(PLAIN): 7,
            f"WRITE_PORT\t{self.any('PORT', 4)}, {self.any('CMD', 8)}": 2,
            f"TEST_FIELD\t{self.prefix}_FLAGS, {self.any('BIT', 4)}": 2,
        }
        self.add("\t" + rng.choices(list(weights), list(weights.values()))[0])

    def instructions(self) -> None:
        for _ in range(self.rng.randint(1, 4)):
            self.instruction()

    def conditional(self) -> None:
        self.lines.append(f"\t\t\tIF OPTION_{self.rng.randrange(OPTIONS)} EQ 1")
        self.instructions()
        if self.rng.random() < 0.4:
            self.lines.append("\t\t\tELSE")
            self.instructions()
        self.lines.append("\t\t\tENDIF")

    def procedure(self, name: str) -> None:
        self.procedures.append(name)
        self.banner(self.rng.randint(6, 18))
        self.lines.append(f"{name}\tPROC")
        for step in range(self.rng.randint(2, 5)):
            self.instructions()
            self.add(f"\t{self.rng.choice(JCC)}\t{name}_STEP_{step}")
            (self.conditional if self.rng.random() < 0.5 else self.instructions)()
            self.lines += ["", f"; {self.prose(9)}", f"{name}_STEP_{step}:"]
        self.lines += ["\tRET", f"{name}\tENDP"]

    def driver(self, number: int) -> None:
        end = len(self.lines) + LINES_PER_DRIVER
        self.prefix = f"DEV{number}"
        self.definitions()
        self.data()
        while len(self.lines) < end:
            self.procedure(f"{self.prefix}_FN{len(self.procedures)}")


def handwritten(count: int, seed: int) -> list[str]:
    bios = Bios(seed)
    bios.banner(60)
    for n in range(OPTIONS):
        bios.add(f"OPTION_{n}\t=\t{n % 2}")
    bios.lines += [MACROS, "ROM\tSEGMENT", "\tASSUME\tCS:ROM, DS:ROM"]
    while len(bios.lines) < count:
        bios.driver(len(bios.lines) // LINES_PER_DRIVER)
    return bios.lines + ["ROM\tENDS", "\tEND"]
