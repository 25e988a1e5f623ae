"""The source keeps to docs/architecture.md: its layers, and one meaning for each type name."""
import collections
import re
import unittest

import harness

IR = ["src/ir/", "src/expr/", "src/lower/"]
BELOW_IR = ["src/module/", "encoding/", "src/diag/"]

# What each folder may include besides itself and src/support/. The command and its host see
# only the library's public header.
ALLOWED = {
    "src/playground": ["src/library/as386.h", "src/api/same_instruction.h", "src/explain/",
                       "src/module/module_query.h", "encoding/"],
    "src/command": ["src/library/as386.h", "src/host/"],
    "src/library": ["src/cli/", "src/explain/", "src/diag/"],
    "src/cli": ["(?!src/(command|host|library)/)"],
    "src/api": ["grammar/front_end.h", "grammar/dialect.h", "grammar/detect/detect.h",
                "src/layout/", "src/emit/", "src/link/link.h", "src/explain/decode/disassemble.h",
                *IR, *BELOW_IR],
    "src/host": ["src/library/as386.h"],
    "src/gdb": [],
    "grammar": [*IR, "src/module/", "src/diag/", r"encoding/(?!encoder/encoder\.h|decoder\.h)"],
    "src/layout": IR + BELOW_IR,
    "src/emit": IR + BELOW_IR,
    "src/report": ["src/explain/", "src/link/link.h", "src/ir/settings.h", *BELOW_IR],
    "src/explain": ["src/link/link.h", *BELOW_IR],
    "src/boot": ["src/link/link.h", *BELOW_IR],
    "src/format": ["src/link/link.h", "src/module/", "src/diag/"],
    "src/link": ["src/module/", "src/diag/"],
    "src/ir": IR + BELOW_IR,
    "src/expr": IR + BELOW_IR,
    "src/lower": IR + BELOW_IR,
    "src/module": ["encoding/", "src/diag/"],
    "encoding": [],
    "src/diag": [],
    "src/support": [],
}

ISO_C_HEADERS = {f"{name}.h" for name in """assert ctype errno float inttypes limits math setjmp
    stdalign stdarg stdbool stddef stdint stdio stdlib string time""".split()}


def matches(pattern, *folders):
    """Each match of a pattern in the C of these folders, after the name of its file."""
    for folder in folders:
        for path in sorted((harness.ROOT / folder).rglob("*.[chly]")):
            for found in re.findall(pattern, path.read_text("utf-8"), re.M):
                yield path.relative_to(harness.ROOT).as_posix(), found


def includes_of(*folders):
    return matches(r'^\s*#\s*include "(.*)"', *folders)


class Layers(unittest.TestCase):
    def test_each_folder_includes_only_what_it_may(self):
        for folder, others in ALLOWED.items():
            allowed = re.compile("|".join([folder + "/", "src/support/", *others]))
            with self.subTest(folder):
                wrong = [pair for pair in includes_of(folder) if not allowed.match(pair[1])]
                self.assertEqual(wrong, [])

    def test_every_folder_has_a_rule(self):
        folders = {f"src/{path.name}" for path in harness.ROOT.glob("src/*") if path.is_dir()}
        self.assertEqual(folders - set(ALLOWED), set())

    def test_the_two_front_ends_do_not_include_each_other(self):
        wrong = [pair for pair in includes_of("grammar/nasm") if "/masm/" in pair[1]]
        wrong += [pair for pair in includes_of("grammar/masm", "grammar/asm386")
                  if "/nasm/" in pair[1]]
        self.assertEqual(wrong, [])

    def test_only_the_host_uses_posix(self):
        found = matches(r"^\s*#\s*include <(.*)>", "src", "grammar", "encoding")
        users = {path for path, header in found
                 if header not in ISO_C_HEADERS and not header.startswith("sanitizer/")}
        self.assertEqual({path.rpartition("/")[0] for path in users}, {"src/host"})

    def test_each_type_name_is_defined_once(self):
        files = collections.defaultdict(list)
        for path, name in matches(r"^(?:\}|typedef .*) (\w+);", "src", "grammar", "encoding"):
            files[name].append(path)
        self.assertGreater(len(files), 200)
        self.assertEqual({name: paths for name, paths in files.items() if len(paths) > 1}, {})


if __name__ == "__main__":
    harness.main()
