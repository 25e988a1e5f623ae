"""Teaches gdb to debug boot code in QEMU, in real mode and on into protected mode.

    gdb -x real_mode.py boot.sym -ex 'target qemu | qemu-system-i386 -S -gdb stdio -fda boot.bin'

"target qemu" connects through qemu_relay.py, which makes $pc a linear address, so that gdb's own
breakpoints and source lines work whatever CS is. At each stop this script then sets the width of
the disassembly from CS, and moves a program's symbols to where it is found to run. It replaces the
stepping commands, since gdb's own find the end of a call by reading a 32-bit stack frame.
See DEBUGGING in as386(1).
"""
from __future__ import annotations

import re
import shlex
import struct
from pathlib import Path
from typing import Callable, NamedTuple

import gdb  # type: ignore

RELAY = Path(__file__).resolve().with_name("qemu_relay.py")
BOOT_ADDRESS = 0x7C00
BIOS_DATA_END = 0x500  # no program runs below this
SEGMENT_REGISTERS = ("cs", "ds", "es", "fs", "gs", "ss")
PREFIXES = r"(?:(?:data|addr)(?:16|32) +|[c-gs]s +)*"
CALL = re.compile(PREFIXES + r"l?call")
# These run BIOS code, wait for an interrupt or repeat, so that one step would not finish them.
LENGTHY = re.compile(PREFIXES + r"(int|hlt|rep)")
RETURN = re.compile(PREFIXES + r"[il]?ret")


def quietly(command: str) -> str:
    return str(gdb.execute(command, to_string=True))


def register(name: str) -> int:
    return int(gdb.newest_frame().read_register(name)) % 2**32


def read_memory(address: int, size: int) -> bytes:
    return bytes(gdb.selected_inferior().read_memory(address, size))


def is_connected() -> bool:
    """Whether the target is one that "target qemu" opened."""
    connection = gdb.selected_inferior().connection
    return connection is not None and RELAY.name in (connection.details or "")


# ---- Segments ----

class Segment(NamedTuple):
    selector: int
    base: int
    is_32_bit: bool


def monitor_fields(name: str) -> list[int]:
    """The numbers of a line such as "CS =07c0 00007c00 0000ffff 00009b00" in QEMU's monitor."""
    found = re.search(rf"^{name} ?= *((?:[0-9a-f]{{4,}} ?)+)", quietly("monitor info registers"),
                      re.MULTILINE)
    if not found:
        raise gdb.GdbError(f"QEMU does not report {name}.")
    return [int(field, 16) for field in found[1].split()]


def segment(name: str) -> Segment:
    """What the processor has cached, which after a change of mode is not what the value implies."""
    default_size_bit = 1 << 22
    selector, base, _, flags = monitor_fields(name.upper())[:4]
    return Segment(selector, base, bool(flags & default_size_bit))


def selector_base(selector: int) -> int:
    protection_enable, virtual_8086, in_ldt = 1, 1 << 17, 4
    if (not is_connected() or not register("cr0") & protection_enable
            or register("eflags") & virtual_8086):
        return selector * 16
    table = monitor_fields("LDT")[1] if selector & in_ldt else monitor_fields("GDT")[0]
    descriptor = read_memory(table + (selector & ~7), 8)
    return int.from_bytes(descriptor[2:5] + descriptor[7:], "little")


def value_of(word: str) -> int:
    """A register or a hexadecimal number, as one half of SEGMENT:OFFSET."""
    name = word.lower().lstrip("$")
    if name in ("ip", "eip"):
        return register("eip") - segment("cs").base
    if re.fullmatch(r"e?([a-d]x|[sd]i|[sb]p)", name):
        return register("e" + name[-2:]) % (2**32 if len(name) == 3 else 2**16)
    if re.fullmatch(r"(0x)?[0-9a-f]+h?", name):
        return int(name.rstrip("h"), 16)
    raise gdb.GdbError(f"'{word}' is neither a register nor a hexadecimal number.")


def linear_address(pair: str) -> int:
    left, _, right = pair.partition(":")
    name = left.lower().lstrip("$")
    base = segment(name).base if name in SEGMENT_REGISTERS else selector_base(value_of(left))
    return (base + value_of(right)) % 2**32


# ---- Symbols ----

def sections_of(path: str) -> list[tuple[int, bytes]]:
    """The address and the bytes of each section of code in a 32-bit ELF file, lowest first."""
    program_bits, executable = 1, 4
    data = Path(path).read_bytes() if Path(path).is_file() else b""
    if not data.startswith(b"\x7fELF\x01"):
        return []
    table, entry_size, count = struct.unpack_from("<I10xHH", data, 32)
    headers = (struct.unpack_from("<4x5I", data, table + i * entry_size) for i in range(count))
    return sorted((address, data[offset:offset + size])
                  for kind, flags, address, offset, size in headers
                  if kind == program_bits and flags & executable)


def bytes_at(path: str, address: int, size: int) -> bytes:
    for start, data in sections_of(path):
        if start <= address < start + len(data):
            return data[address - start:address - start + size]
    return b""


class Symbols:
    """A symbol file has the addresses of its ORG, so ORG 0 code at 1000:0000 needs 10000h added."""

    def __init__(self) -> None:
        self.placed: set[tuple[str, int]] = set()

    @staticmethod
    def files() -> list[str]:
        return sorted({file.filename for file in gdb.objfiles() if sections_of(file.filename)})

    def is_placed(self, path: str) -> bool:
        return any(path == other for other, _ in self.placed)

    def place(self, path: str, shift: int) -> None:
        """Adds a copy of the symbols, as code may run in two places; or moves ones that cannot."""
        if (path, shift) in self.placed:
            return
        command = "add-symbol-file"
        if (not self.is_placed(path) and path in self.files()
                and sections_of(path)[0][0] < BIOS_DATA_END):
            if path == gdb.current_progspace().filename:
                command = "symbol-file"
            else:
                quietly(f"with confirm off -- remove-symbol-file {shlex.quote(path)}")
        quietly(f"with confirm off -- {command} {shlex.quote(path)} -o {shift % 2**32:#x}")
        self.placed.add((path, shift))

    def place_boot_sector(self) -> None:
        """Whatever its ORG, a boot sector starts at 7C00h. Only the main file is taken for one."""
        path = gdb.current_progspace().filename
        if path not in self.files() or self.is_placed(path):
            return
        origin = sections_of(path)[0][0]
        # The symbol file lacks a signature that --boot added.
        if origin < BOOT_ADDRESS and bytes_at(path, origin + 510, 2) in (b"\x55\xAA", b""):
            self.place(path, BOOT_ADDRESS - origin)

    def find_running_code(self, code: Segment) -> None:
        """Where there is no source line, looks for a file that has these bytes at this IP."""
        pc = register("eip")
        if not code.base or gdb.find_pc_line(pc).symtab:
            return
        for path in self.files():
            expected = bytes_at(path, pc - code.base, 8)
            if any(expected) and expected == read_memory(pc, len(expected)):
                self.place(path, code.base)
                return


# ---- Stopping and stepping ----

def instruction() -> tuple[str, int]:
    """The text and the length of the next instruction."""
    found = gdb.selected_inferior().architecture().disassemble(register("eip"))[0]
    return found["asm"], found["length"]


def source_line() -> tuple[str, int] | None:
    line = gdb.find_pc_line(register("eip"))
    return (line.symtab.filename, line.line) if line.symtab else None


class Debugger:
    def __init__(self) -> None:
        self.symbols = Symbols()
        self.is_stepping = False
        self.has_advised = False
        self.last_stop: gdb.StopEvent | None = None

    def follow_processor(self) -> Segment:
        code = segment("cs")
        wanted = "i386" if code.is_32_bit else "i8086"
        if gdb.selected_inferior().architecture().name() != wanted:
            quietly(f"set architecture {wanted}")
        self.symbols.find_running_code(code)
        return code

    def show_instruction(self) -> None:
        code = self.follow_processor()
        offset = (register("eip") - code.base) % 2**32
        print(f"{code.selector:04X}:{offset:0{8 if code.is_32_bit else 4}X}  {instruction()[0]}")

    def on_stop(self, event: gdb.StopEvent) -> None:
        self.last_stop = event
        if is_connected() and not self.is_stepping:
            had_line = source_line()
            self.follow_processor()
            if source_line() != had_line:
                gdb.execute("frame")
            self.show_instruction()
        elif not self.is_stepping and not self.has_advised:
            self.has_advised = True
            print('For real mode, connect with "target qemu" in place of "target remote".')

    def resume(self, command: str) -> bool:
        """False if a breakpoint of the user's, or Ctrl-C, is what stopped the program."""
        quietly(f"with suppress-cli-notifications on -- {command}")
        self.follow_processor()
        hit = [point for point in getattr(self.last_stop, "breakpoints", []) if point.visible]
        for point in hit:
            print(f"\nBreakpoint {point.number}" if point.is_valid() else "\nTemporary breakpoint")
        return not hit and not isinstance(self.last_stop, gdb.SignalEvent)

    def run_to(self, address: int) -> bool:
        """A recursive call passes the address with more on the stack, so it does not stop there."""
        stack = register("esp")
        point = gdb.Breakpoint(f"*{address:#x}", internal=True)
        try:
            while self.resume("continue"):
                if register("eip") == address and register("esp") >= stack:
                    return True
            return False
        finally:
            point.delete()

    def advance(self, enters_calls: bool = False) -> bool:
        text, length = instruction()
        following = register("eip") + length
        # A CALL of the very next instruction only pushes its address, and never returns.
        is_call = CALL.match(text) and not text.endswith(f" {following:#x}")
        if LENGTHY.match(text) or (is_call and not enters_calls):
            return self.run_to(following)
        return self.resume("stepi")

    def advance_line(self, enters_calls: bool = False) -> bool:
        start, line = register("eip"), source_line()
        while self.advance(enters_calls):
            # A line that jumps to itself, as JMP $ does, would never end.
            if not line or source_line() != line or register("eip") == start:
                return True
        return False

    def advance_to_caller(self) -> bool:
        while not RETURN.match(instruction()[0]):
            if not self.advance():
                return False
        return self.advance()

    def step(self, action: Callable[[], bool], count: str) -> None:
        if not is_connected():
            raise gdb.GdbError('The program is not being run; connect with "target qemu".')
        self.is_stepping = True
        try:
            for _ in range(int(gdb.parse_and_eval(count or "1"))):
                if not action():
                    break
        except gdb.error as error:
            raise gdb.GdbError(str(error)) from None
        finally:
            self.is_stepping = False
        print(quietly("frame").splitlines()[-1])
        gdb.execute("display")
        self.show_instruction()


# ---- Commands ----

debugger = Debugger()


def command(name: str, category: int) -> Callable[[Callable[[str], None]], None]:
    """Makes a function into a gdb command, whose help is the function's docstring."""
    def define(function: Callable[[str], None]) -> None:
        def invoke(_: gdb.Command, argument: str, _from_terminal: bool) -> None:
            try:
                function(argument.strip())
            except gdb.error as error:
                raise gdb.GdbError(str(error)) from None
        type(name, (gdb.Command,), {"__doc__": function.__doc__, "invoke": invoke})(name, category)
    return define


def replace_stepping_commands() -> None:
    """gdb cannot give its own back, so this waits until the target is known to be QEMU."""
    @command("nexti", gdb.COMMAND_RUNNING)
    def next_instruction(count: str) -> None:
        """Run one instruction, or N; a CALL or an INT runs until it returns."""
        debugger.step(debugger.advance, count)

    @command("next", gdb.COMMAND_RUNNING)
    def next_line(count: str) -> None:
        """Run one source line, or N; a CALL or an INT runs until it returns."""
        debugger.step(debugger.advance_line, count)

    @command("step", gdb.COMMAND_RUNNING)
    def step_line(count: str) -> None:
        """Run one source line, or N; enter a CALL, but not an INT."""
        debugger.step(lambda: debugger.advance_line(enters_calls=True), count)

    @command("finish", gdb.COMMAND_RUNNING)
    def finish(_: str) -> None:
        """Run until this routine has returned."""
        debugger.step(debugger.advance_to_caller, "1")


@command("target qemu", gdb.COMMAND_RUNNING)
def target_qemu(address: str) -> None:
    """Debug a PC in QEMU: target qemu HOST:PORT, SOCKET or | COMMAND."""
    if not address:
        raise gdb.GdbError("Give QEMU's address, such as :1234, or | and a command that starts it.")
    debugger.symbols.place_boot_sector()
    quietly("set osabi none")
    quietly("set architecture i8086")
    debugger.is_stepping = True
    try:
        gdb.execute(f"target remote | exec python3 {shlex.join([str(RELAY), address])}")
    finally:
        debugger.is_stepping = False
    replace_stepping_commands()
    debugger.follow_processor()


@command("far", gdb.COMMAND_DATA)
def far(line: str) -> None:
    """Run a command that has SEGMENT:OFFSET addresses: far x/s ds:si, far break 1000:0000."""
    star = "*" if re.match(r"(t?h?b|tb|br\w*|tbr\w*|[th]+break|until|advance|jump) ", line) else ""
    gdb.execute(re.sub(r"\*?(?<![\w./$])(\$?\w+:\$?\w+)",
                       lambda pair: f"{star}{linear_address(pair[1]):#x}", line))


@command("load-symbols", gdb.COMMAND_FILES)
def load_symbols(arguments: str) -> None:
    """Add the symbols of a program whose first byte is at an address: load-symbols FILE SEG:OFF."""
    words = gdb.string_to_argv(arguments)
    if len(words) != 2 or ":" not in words[1]:
        raise gdb.GdbError("Give a file and an address, as in: load-symbols stage2.sym 1000:0000")
    path = str(Path(words[0]).resolve())
    if not sections_of(path):
        raise gdb.GdbError(f"{words[0]} is not a symbol file; as386 -g writes one.")
    debugger.symbols.place(path, linear_address(words[1]) - sections_of(path)[0][0])


quietly("set disassembly-flavor intel")
gdb.events.stop.connect(debugger.on_stop)
