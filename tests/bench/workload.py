#!/usr/bin/env python3
"""Write one benchmark program in the syntax of as386 or of a peer.

usage: workload.py KIND SYNTAX LINES [SEED] > file

KIND    mixed        32-bit code as a compiler writes it: calls, branches, data
        chain        jumps placed so that each one's growth makes the one before grow
        macro        calls of nested macros with a local label; LINES counts the calls
        handwritten  a ROM BIOS as a person writes one; in MASM syntax only
SYNTAX  masm (as386, JWasm), nasm (NASM, yasm), fasm, gas

The same KIND, LINES and SEED give the same instructions in every SYNTAX.
"""
import random
import sys

from handwritten import handwritten

R32 = "eax ecx edx ebx esi edi".split()
R8 = "al cl dl bl ah ch dh bh".split()
ALU = "add sub and or xor cmp adc sbb".split()
JCC = "je jne jb jae jbe ja jl jge jle jg js jns".split()
HEAD = {
    "masm": ".386p\ncode segment use32 public 'CODE'\nassume cs:code, ds:code",
    "nasm": "bits 32",
    "fasm": "use32",
    "gas": ".intel_syntax noprefix\n.code32",
}


class Writer:
    def __init__(self, syntax: str, seed: int) -> None:
        self.syntax = syntax
        self.rng = random.Random(seed)
        self.lines = [HEAD[syntax]]
        self.ptr = " ptr" if syntax in ("masm", "gas") else ""

    def op(self, text: str) -> None:
        self.lines.append("        " + text)

    def label(self, name: str) -> None:
        self.lines.append(name + ":")

    def hex(self, value: int) -> str:
        return f"0x{value:X}" if self.syntax == "gas" else f"0{value:X}h"

    def mem(self) -> str:
        rng = self.rng
        kind = rng.random()
        if kind < 0.45:
            return f"[ebp-{4 * rng.randint(1, 48)}]"
        if kind < 0.8:
            return f"[{rng.choice(R32)}+{4 * rng.randint(1, 80)}]"
        base, index, scale = rng.choice(R32), rng.choice(R32), rng.choice((2, 4, 8))
        return f"[{base}+{index}*{scale}+{rng.randint(1, 300)}]"

    def instruction(self) -> None:
        rng = self.rng
        a, b, kind = rng.choice(R32), rng.choice(R32), rng.random()
        if kind < 0.22:
            text = f"mov     {a}, {self.mem()}"
        elif kind < 0.36:
            text = f"mov     {self.mem()}, {a}"
        elif kind < 0.46:
            text = f"mov     {a}, {b}"
        elif kind < 0.53:
            text = f"mov     {a}, {self.hex(rng.getrandbits(24))}"
        elif kind < 0.64:
            text = f"{rng.choice(ALU):7} {a}, {b}"
        elif kind < 0.74:
            text = f"{rng.choice(ALU):7} {a}, {rng.randint(1, 400)}"
        elif kind < 0.79:
            text = f"{rng.choice(ALU):7} dword{self.ptr} {self.mem()}, {rng.randint(1, 200)}"
        elif kind < 0.84:
            text = f"lea     {a}, {self.mem()}"
        elif kind < 0.90:
            text = f"{rng.choice(('push', 'pop', 'inc', 'dec')):7} {a}"
        elif kind < 0.94:
            text = f"{rng.choice(('shl', 'shr', 'sar')):7} {a}, {rng.randint(2, 31)}"
        elif kind < 0.97:
            text = f"movzx   {a}, byte{self.ptr} {self.mem()}"
        else:
            text = f"test    {rng.choice(R8)}, {rng.randint(1, 127)}"
        if rng.random() < 0.2:
            comment = "#" if self.syntax == "gas" else ";"
            text = f"{text:36}{comment} keep the running total in range"
        self.op(text)


def mixed(w: Writer, count: int) -> None:
    rng, functions = w.rng, max(1, count // 100)
    for f in range(functions):
        w.label(f"func_{f}")
        w.op("push    ebp")
        w.op("mov     ebp, esp")
        for block in range(12):
            w.label(f"f{f}_b{block}")
            for _ in range(rng.randint(3, 8)):
                w.instruction()
            if rng.random() < 0.3:
                w.op(f"call    func_{rng.randrange(functions)}")
            w.op(f"{rng.choice(JCC + ['jmp'] * 3):7} f{f}_b{rng.randrange(12)}")
        w.op("leave")
        w.op("ret")
        values = ", ".join(str(rng.getrandbits(16)) for _ in range(6))
        w.op(f"{'.long' if w.syntax == 'gas' else 'dd':7} {values}")


def chain(w: Writer, count: int) -> None:
    # Each jump reaches exactly 127 bytes while the next one is short; the last is out of range.
    jumps = max(2, count // 3)
    pad = {"masm": "db {} dup (90h)", "nasm": "times {} db 90h", "fasm": "db {} dup (90h)",
           "gas": ".fill {}, 1, 0x90"}
    for n in range(jumps):
        w.op(f"jmp     t{n}")
        w.op(pad[w.syntax].format(1))
        if n:
            w.label(f"t{n - 1}")
        w.op(pad[w.syntax].format(123))
    w.op(pad[w.syntax].format(200))
    w.label(f"t{jumps - 1}")


MACROS = {
    "masm": "step macro r, n\n add r, n\n rol r, 3\nendm\n"
            "clamp macro r, n\n local done\n step r, n\n"
            " cmp r, n*2\n jb done\n mov r, n\ndone:\nendm",
    "nasm": "%macro step 2\n add %1, %2\n rol %1, 3\n%endmacro\n"
            "%macro clamp 2\n step %1, %2\n"
            " cmp %1, %2*2\n jb %%done\n mov %1, %2\n%%done:\n%endmacro",
    "fasm": "macro step r, n {\n add r, n\n rol r, 3\n}\n"
            "macro clamp r, n {\n local done\n step r, n\n"
            " cmp r, n*2\n jb done\n mov r, n\ndone:\n}",
    "gas": ".macro step r, n\n add \\r, \\n\n rol \\r, 3\n.endm\n"
           ".macro clamp r, n\n step \\r, \\n\n"
           " cmp \\r, \\n*2\n jb .Ldone\\@\n mov \\r, \\n\n.Ldone\\@:\n.endm",
}


def macro(w: Writer, count: int) -> None:
    w.lines.append(MACROS[w.syntax])
    for _ in range(count):
        w.op(f"clamp   {w.rng.choice(R32)}, {w.rng.randint(1, 400)}")


KINDS = {"mixed": mixed, "chain": chain, "macro": macro}


def syntaxes_of(kind: str) -> list[str]:
    return ["masm"] if kind == "handwritten" else list(HEAD) if kind in KINDS else []


def source(kind: str, syntax: str, count: int, seed: int = 1) -> str:
    if kind == "handwritten":
        return "\n".join(handwritten(count, seed)) + "\n"
    w = Writer(syntax, seed)
    KINDS[kind](w, count)
    if syntax == "masm":
        w.lines.append("code ends\nend")
    return "\n".join(w.lines) + "\n"


def main() -> None:
    if len(sys.argv) not in (4, 5) or sys.argv[2] not in syntaxes_of(sys.argv[1]):
        sys.exit(__doc__)
    print(source(sys.argv[1], sys.argv[2], *map(int, sys.argv[3:])), end="")


if __name__ == "__main__":
    main()
