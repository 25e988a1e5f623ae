"""The examples of as386(5) give the bytes in their comments, and the page leaves out no word."""
import re

import harness

PAGE = (harness.ROOT / "man/as386.5").read_text().replace("\\(aq", "'")
EXAMPLES = re.findall(r'^\.\\" example:(.*?)\n\.Bd -literal\n(.*?)^\.Ed', PAGE, re.M | re.S)


def rows_of(pattern, table):
    """The first string in each row of the C tables whose declarations match."""
    text = "".join(path.read_text() for path in harness.ROOT.glob(pattern))
    bodies = re.findall(rf"{table}\[\] = \{{$(.*?)^\}};", text, re.M | re.S)
    return set(re.findall(r'^ +(?:\{|(?!TESTS)[A-Z]+\()"([^"]+)"', "".join(bodies), re.M))


class LanguageManual(harness.TestCase):
    def test_each_example_gives_its_bytes(self):
        self.assertGreater(len(EXAMPLES), 10)
        for flags, source in EXAMPLES:
            with self.subTest(source):
                shown = " ".join(re.findall(r"; ((?:[0-9A-F]{2} ?)+)$", source, re.M))
                self.assertEqual(self.assemble(source, "-Werror", *flags.split()).hex(" ").upper(),
                                 shown)

    def test_every_word_of_the_language_is_described(self):
        described = set(re.findall(r"\.?\w+\??", PAGE))
        tables = [
            rows_of("grammar/masm/**/*.c", r"Directive \w+"),
            rows_of("grammar/masm/syntax/keywords.c", "Word words") - {"$", "?", "@@", "@B", "@F"},
            rows_of("grammar/masm/directives/settings/options.c", "options"),
            rows_of("grammar/asm386/codemacro/lexer.c", "body_keywords"),
            rows_of("grammar/asm386/mpl/builtins.c", "builtins"),
            {name.removeprefix("NO") for name in rows_of("grammar/asm386/controls.c", "controls")},
        ]
        for words in tables:
            self.assertGreater(len(words), 10)
            self.assertEqual(words - described, set())


if __name__ == "__main__":
    harness.main()
