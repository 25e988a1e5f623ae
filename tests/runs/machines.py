"""Runs programs on emulated PCs, and gives back what they print."""
import json
import os
import subprocess
import time

from harness import HANG_SECONDS, ROOT, require

SCREEN, COLUMNS, ROWS = 0xB8000, 80, 25
GDB_SCRIPT = ROOT / "src/gdb/real_mode.py"
HEADLESS_QEMU = "qemu-system-i386 -display none -nic none -m 4 -no-reboot"
DOSBOX_SETTINGS = "[cpu]\ncycles=max\n[mixer]\nnosound=true\n[midi]\nmididevice=none\n"


def screen_after_boot(disk, awaited, interface="ide"):
    """The lines on QEMU's screen once it shows `awaited`, or after HANG_SECONDS."""
    require("qemu-system-i386")
    command = [*HEADLESS_QEMU.split(), "-no-shutdown", "-qmp", "stdio",
               "-drive", f"format=raw,if={interface},file={disk.name}"]
    with subprocess.Popen(command, cwd=disk.parent, stdin=subprocess.PIPE,
                          stdout=subprocess.PIPE, text=True) as qemu:
        def ask(name, **arguments):
            print(json.dumps({"execute": name, "arguments": arguments}), file=qemu.stdin,
                  flush=True)
            while not {"return", "error"} & json.loads(qemu.stdout.readline()).keys():
                pass

        try:
            ask("qmp_capabilities")
            deadline = time.monotonic() + HANG_SECONDS
            while True:
                ask("pmemsave", val=SCREEN, size=2 * COLUMNS * ROWS, filename="screen")
                text = (disk.parent / "screen").read_bytes()[::2].decode("cp437")
                if awaited in text or time.monotonic() > deadline:
                    return [text[at:at + COLUMNS].rstrip() for at in range(0, len(text), COLUMNS)]
                time.sleep(0.05)
        finally:
            qemu.kill()


def dos_output(program):
    """What a program writes to standard output in DOSBox."""
    require("dosbox")
    folder = program.parent
    (folder / "dosbox.conf").write_text(DOSBOX_SETTINGS)
    steps = ["mount c .", "c:", f"{program.name} > OUTPUT.TXT", "exit"]
    subprocess.run(["dosbox", "-conf", "dosbox.conf",
                    *(word for step in steps for word in ("-c", step))],
                   cwd=folder, timeout=HANG_SECONDS, check=True, capture_output=True,
                   stdin=subprocess.DEVNULL,
                   env={**os.environ, "HOME": str(folder), "SDL_VIDEODRIVER": "dummy",
                        "SDL_AUDIODRIVER": "dummy"})
    return (folder / "OUTPUT.TXT").read_bytes().decode("cp437")
