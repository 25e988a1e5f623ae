"""Objects that an earlier release wrote are still read whole, and link to the same programs.

as386 0.1.0 made each object in tests/objects/0.1.0 from the source beside it (print.obj and
helper.obj with -g), and linked the programs there. They are a record: never make them again.
"""
import re

import harness
from omf_files import read_records

FOLDER = harness.ROOT / "tests/objects/0.1.0"
PROGRAMS = {"main.exe": ["main", "print"], "task.exe": ["task", "helper"],
            "tiny.com": ["tiny", "leave"], "high.bin": ["high"]}
OBJECTS = [FOLDER / f"{name}.obj" for names in PROGRAMS.values() for name in names]

# Every record type that 0.1.0 writes. An odd number is the 32-bit form of the one before it.
RECORD_TYPES = {0x80, 0x88, 0x8A, 0x8B, 0x8C, 0x90, 0x91, 0x94, 0x95, 0x96, 0x98, 0x99, 0x9A,
                0x9C, 0x9D, 0xA0, 0xA1, 0xA2, 0xA3, 0xB0}
# What the sources say that leaves no trace in a linked program.
DUMPED = {
    "main": ['translator: "as386"', "DOSSEG order", 'library: "unused"'],
    "print": ["line 16 at _TEXT:0000", "line 21 at _TEXT:0007"],
    "task": ["DS starts as segment data", "SS starts as segment stack",
             "segment data has the access RW", "segment code has the access ER",
             "procedure gate has WC 2"],
    "helper": ["line 9 at code:0000", "line 10 at code:0006"],
    "high": ["segment code has its origin at 12000h"],
}


def records(path):
    """The offset, type and length of each record. The length counts the checksum."""
    return [(offset, kind, len(body) + 1) for offset, kind, body in read_records(path.read_bytes())]


class ReleasedObjects(harness.TestCase):
    def dump(self, path):
        done = self.as386("--dump", path)
        self.assertEqual(done.stderr, "")
        return done.stdout

    def test_they_hold_every_record_type(self):
        self.assertEqual({kind for path in OBJECTS for _, kind, _ in records(path)}, RECORD_TYPES)

    def test_every_record_is_dumped(self):
        for path in OBJECTS:
            with self.subTest(path.name):
                headings = re.findall(r"^(\w{6})  \w+ \((\w\w)h\), length (\d+)$",
                                      self.dump(path), re.M)
                self.assertEqual([(int(offset, 16), int(kind, 16), int(length))
                                  for offset, kind, length in headings], records(path))

    def test_comments_and_line_numbers_are_understood(self):
        for name, phrases in DUMPED.items():
            dump = self.dump(FOLDER / f"{name}.obj")
            for phrase in phrases:
                with self.subTest(name, phrase=phrase):
                    self.assertIn(phrase, dump)

    def test_they_link_to_the_same_programs(self):
        for program, names in PROGRAMS.items():
            with self.subTest(program):
                self.as386(*(FOLDER / f"{name}.obj" for name in names), "-o", program)
                self.assertEqual(self.read(program), (FOLDER / program).read_bytes())


if __name__ == "__main__":
    harness.main()
