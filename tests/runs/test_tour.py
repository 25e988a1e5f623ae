"""docs/tour.md names only files, functions and types that exist, and its example is true."""
import re

import harness

TOUR = (harness.ROOT / "docs/tour.md").read_text("utf-8")
PATH = r"(?:src|grammar|encoding)/[\w./]*"


def defines(path, name):
    """A definition starts in the first column; a call is indented."""
    function, type_name = rf"^\w[^\n(;]*\b{name}\(", rf"^(\}}|typedef .*|struct) {name}(;| \{{)"
    return re.search(f"{function}|{type_name}", (harness.ROOT / path).read_text("utf-8"), re.M)


class Tour(harness.TestCase):
    def test_its_files_exist(self):
        paths = re.findall(f"`({PATH})`", TOUR)
        self.assertGreater(len(paths), 30)
        self.assertEqual([path for path in paths if not (harness.ROOT / path).exists()], [])

    def test_each_function_and_type_is_in_the_file_that_it_names(self):
        pairs = re.findall(rf"`(\w+)`\s+(?:in\s+|\()`({PATH})`", TOUR)
        self.assertGreater(len(pairs), 25)
        self.assertEqual([(name, path) for name, path in pairs if not defines(path, name)], [])

    def test_a_call_is_not_taken_for_a_definition(self):
        caller = "src/api/stages.c"
        self.assertIn(" relax(", (harness.ROOT / caller).read_text("utf-8"))
        self.assertFalse(defines(caller, "relax"))

    def test_its_command_gives_the_bytes_in_the_example(self):
        source = re.search(r"^ +org .*?\n\n", TOUR, re.M | re.S)[0]
        expected = bytes.fromhex("".join(re.findall(r"; \w{4}  (.*)", source)))
        self.write("t.asm", source)
        listing = self.as386(*re.search("run `as386 (.*?)`", TOUR)[1].split()).stdout
        self.assertEqual(self.read("t.bin"), expected)
        self.assertIn("mod 10", listing)

    def test_its_rows_are_in_the_instruction_table(self):
        table = " ".join((harness.ROOT / "encoding/instructions.txt").read_text("utf-8").split())
        for row in re.search(r"our rows:\n\n(.*?)\n\n", TOUR, re.S)[1].splitlines():
            self.assertIn(" ".join(row.split()), table)


if __name__ == "__main__":
    harness.main()
