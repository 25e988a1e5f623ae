"""Each example is built by its own Makefile, and run."""
import os
import shutil

import harness
from machines import dos_output, screen_after_boot

MADE = shutil.ignore_patterns("*.bin", "*.d", "*.elf", "*.exe", "*.img", "*.o", "*.obj", "*.sym")


class Examples(harness.TestCase):
    def build(self, example):
        shutil.copytree(harness.ROOT / "examples" / example, self.folder, ignore=MADE,
                        copy_function=shutil.copyfile, dirs_exist_ok=True)
        self.folder.chmod(0o700)
        self.make()

    def make(self):
        """The files that it made. No tool may have anything to say."""
        before = self.times()
        environment = {name: os.environ[name] for name in os.environ.keys() - {"CC", "LD"}}
        done = self.tool("make", f"AS386={harness.AS386}", env=environment)
        self.assertEqual(done.stderr, "")
        return {name for name, time in self.times().items() if before.get(name) != time}

    def times(self):
        return {path.name: path.stat().st_mtime_ns for path in self.folder.iterdir()}

    def touch(self, name):
        """Ages the other files, so that nothing depends on how fine the clock is."""
        for other, time in self.times().items():
            os.utime(self.folder / other, ns=(time - 10**10, time - 10**10))
        os.utime(self.folder / name)

    def assert_boots(self, disk, *lines):
        screen = screen_after_boot(self.folder / disk, lines[-1])
        self.assertIn("\n".join(lines), "\n".join(screen))

    def assert_floppy_says(self, disk, line):
        self.assertIn(line, screen_after_boot(self.folder / disk, line, "floppy"))

    def test_hello_boots_from_the_plainest_command(self):
        self.as386(harness.ROOT / "examples/hello/boot.asm", "-o", "boot.bin")
        self.assertEqual(len(self.read("boot.bin")), 512)
        self.assert_boots("boot.bin", "Hello from as386!")

    def test_gdb_finds_the_lines_and_labels_of_hello(self):
        harness.require("gdb")
        self.build("hello")
        lines = self.read("boot.asm").decode().splitlines()
        first = next(number for number, line in enumerate(lines, 1) if line.startswith("start:"))
        said = self.tool("gdb", "-nx", "-batch", "boot.sym",
                         "-ex", f"info line boot.asm:{first + 1}",
                         "-ex", "list *0x7C00", "-ex", "x/s &greeting")
        self.assertEqual(said.stderr, "")
        self.assertRegex(said.stdout, r"starts at address 0x7c02 <start\+2> and ends at 0x7c04")
        self.assertIn(f"{first}\t{lines[first - 1]}", said.stdout)
        self.assertIn('"Hello from as386!\\r\\n"', said.stdout)

    def test_protected_mode_is_entered(self):
        self.build("protected")
        self.assert_boots("boot.bin", "Hello from 32-bit protected mode!")

    def test_the_loader_calls_its_kernel(self):
        harness.require("cc", "ld", "objcopy")
        self.build("loader")
        self.assert_boots("disk.img", "Stage 1 is reading stage 2.",
                          "Stage 2 is reading the kernel.",
                          "The C kernel is running.")

    def test_an_include_rebuilds_what_uses_it_and_nothing_else(self):
        harness.require("cc", "ld", "objcopy")
        self.build("loader")
        self.assertEqual(self.make(), set())
        self.touch("bios.inc")
        stages = {f"stage{number}.{kind}" for number in (1, 2) for kind in ("bin", "d", "sym")}
        self.assertEqual(self.make(), stages | {"disk.img"})
        self.assertEqual(self.make(), set())

    def test_the_fat12_sector_runs_a_file(self):
        harness.require("mformat")
        self.build("fat12")
        self.assert_floppy_says("floppy.img", "Hello from a file on a FAT12 floppy!")
        self.assertEqual(self.make(), set())

    def test_the_fat12_sector_follows_a_scattered_file_on_another_geometry(self):
        harness.require("mformat")
        self.build("fat12")
        self.tool("mformat", "-C", "-f", "720", "-i", "other.img", "::")
        self.write("small", "x")
        for name in "ABC":
            self.tool("mcopy", "-i", "other.img", "small", f"::{name}")
        self.as386("--boot", "boot.asm", "--into", "other.img")
        self.assert_floppy_says("other.img", "PROGRAM.BIN is not on this disk.")
        self.tool("mdel", "-i", "other.img", "::B")
        self.tool("mcopy", "-i", "other.img", "program.bin", "::PROGRAM.BIN")
        self.assertIn("<3> <5>", self.tool("mshowfat", "-i", "other.img", "::PROGRAM.BIN").stdout)
        self.assert_floppy_says("other.img", "Hello from a file on a FAT12 floppy!")

    def test_the_dos_program_runs(self):
        self.build("dos")
        self.assertEqual(dos_output(self.folder / "primes.exe"),
                         "Primes: 2 3 5 7 11 13 17 19 23 29 31 37 41 43 47\r\n")
        self.as386("main.asm", "output.asm", "-o", "direct.exe")
        self.assertEqual(self.read("direct.exe"), self.read("primes.exe"))


if __name__ == "__main__":
    harness.main()
