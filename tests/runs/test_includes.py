"""Data goes one way: each folder includes only what docs/architecture.md allows it."""
import re
import unittest

import harness

SUPPORT = r"src/support/.*"
ENCODING = r"encoding/.*"
IR = r"src/ir/.*"
ALLOWED = {
    "src/support": [],
    # It knows no symbol, file or syntax.
    "encoding": [r"src/support/(?!source|diagnostics).*"],
    "src/ir": [ENCODING, SUPPORT],
    # It never sees text.
    "src/layout": [IR, ENCODING, SUPPORT],
    # They see only segments, symbols and fixups.
    "src/object": [r"src/ir/module\.h", SUPPORT],
    "src/report": [r"src/object/.*", IR, ENCODING, SUPPORT],
    "src/boot": [r"src/object/(link|query)\.h", IR, ENCODING, SUPPORT],
    # It never emits a byte.
    "grammar": [IR, r"encoding/(?!encoder|decoder).*", SUPPORT],
}


def includes_of(folder):
    for path in sorted((harness.ROOT / folder).rglob("*.[chly]")):
        for name in re.findall(r'^\s*#\s*include "(.*)"', path.read_text("utf-8"), re.M):
            yield str(path.relative_to(harness.ROOT)), name


class Includes(unittest.TestCase):
    def test_each_folder_includes_only_what_it_may(self):
        for folder, others in ALLOWED.items():
            allowed = re.compile("|".join([folder + "/.*", *others]))
            with self.subTest(folder):
                wrong = [pair for pair in includes_of(folder) if not allowed.fullmatch(pair[1])]
                self.assertEqual(wrong, [])

    def test_every_stage_has_a_rule(self):
        folders = {f"src/{path.parent.name}" for path in harness.ROOT.glob("src/*/*.c")}
        self.assertEqual(folders - set(ALLOWED), {"src/driver"})


if __name__ == "__main__":
    harness.main()
