"""The page that --html writes, driven in headless Chromium."""
import browser
import harness

HOSTILE = "</script><img src=x onerror=\"document.title='owned'\"><!--"
SOURCE = f"""\
        org 7C00h
start:  add word ptr [ebx+ecx*4+8], -2  ; {HOSTILE}

        jmp done
text    db 'Hi'
done:   jmp start
        db 510-($-start) dup (0)
        dw 0AA55h
"""


class Page(browser.TestCase):
    def open(self, source=SOURCE, width=1300, scheme="light", status=0, options=()):
        self.write("t.asm", source)
        self.as386("t.asm", "--html", "t.html", *options, status=status)
        browser.set_screen(self.browser, width, 900, scheme)
        self.browser.get((self.folder / "t.html").as_uri())
        self.addCleanup(lambda: self.assertEqual(self.browser.get_log("browser"), []))

    def point_at(self, node):
        self.webdriver.ActionChains(self.browser, duration=0).move_to_element(node).perform()

    def background(self):
        return self.all("body")[0].value_of_css_property("background-color")

    def chosen(self):
        return int(self.texts("[aria-current] .number")[0])

    def test_fields_are_labelled_and_light_their_operands(self):
        self.open()
        self.assertEqual(self.texts(".field .name"),
                         "prefix opcode s w mod opcode r/m ss index base disp imm".split())
        self.assertEqual("".join(self.texts(".field .bits")), f"{0x6783448B08FE:048b}")
        self.assertIn("SIB byte", self.texts("#detail dd")[0])
        self.assertEqual(self.texts(".byte-name"), ["ModR/M", "SIB"])
        self.assertEqual(self.texts(".does"), ["Adds -2 to the word at DS:[EBX+ECX*4+8]."])
        self.assertIn("on the 80386: 8,", " ".join(self.texts("#detail dd")))
        self.point_at(self.all(".field")[8])
        self.assertEqual(self.texts(".part.lit"), ["word ptr [ebx+ecx*4+8]"] * 2)
        self.point_at(self.all("#detail .part")[2])
        self.assertEqual(self.texts(".field.lit .name"), ["s", "w", "imm"])

    def test_it_works_by_keyboard(self):
        self.open()
        self.press(self.keys.DOWN)
        self.assertEqual(self.chosen(), 4)
        self.press(self.keys.RIGHT, self.keys.RIGHT)
        self.assertEqual(self.texts("#detail .part.lit"), ["done"])
        self.press(self.keys.ESCAPE, self.keys.ENTER)
        self.assertEqual(self.chosen(), 6)

    def test_labels_and_the_sector_lead_to_lines(self):
        self.open()
        self.all("#line-6 a")[0].click()
        self.assertEqual(self.chosen(), 2)
        self.browser.back()
        self.assertEqual(self.chosen(), 6)
        cells = self.all(".cells .cell")
        self.assertEqual(len(cells), 512)
        self.assertEqual(self.texts(".legend li"),
                         ["■code 10", "Atext 2", "○data 0", "free 498", "★signature 2"])
        cells[9].click()
        self.assertEqual((self.chosen(), self.texts(".cell.here")), (5, ["H", "i"]))

    def test_a_sector_that_is_too_large_shows_the_bytes_under_each_label(self):
        self.open("start: jmp $\nfont db 520 dup (1)\n", status=1, options=["--boot"])
        self.assertEqual(self.texts("#sector h2"), ["The boot sector is 12 bytes too large"])
        self.assertEqual(self.texts(".legend li")[-3:],
                         ["!over the limit 12", "font: 520 bytes", "start: 2 bytes"])

    def test_the_copies_of_an_instruction_are_code(self):
        self.open("bits 16\ntimes 200 int 3\ntimes 5 nop\ndb 1\n", options=["--boot", "-w"])
        self.assertEqual(self.texts("#totals"), ["205 instructions, 406 bytes"])
        self.assertEqual(self.texts(".legend li")[:3], ["■code 405", "Atext 0", "○data 1"])
        self.all("#line-2")[0].click()
        self.assertEqual(self.texts("#detail .summary"), ["400 bytes of repeated code at 0000h"])

    def test_source_stays_text_and_nothing_is_fetched(self):
        self.open()
        self.assertEqual(self.texts("#line-2 .comment"), ["; " + HOSTILE])
        self.assertEqual((self.browser.title, self.all("[src], link")), ("t.asm", []))

    def test_on_a_dark_phone_the_explanation_follows_its_line(self):
        self.open(width=360, scheme="dark")
        self.assertEqual(len(self.all("#line-2 + li #detail")), 1)
        width = self.browser.execute_script("return document.documentElement.scrollWidth")
        self.assertLessEqual(width, 360)
        self.assertEqual(self.background(), "rgba(18, 22, 28, 1)")
        self.all("#theme")[0].click()
        self.assertEqual(self.background(), "rgba(255, 255, 255, 1)")

    def in_view(self, selector):
        return self.browser.execute_script(
            """return [...document.querySelectorAll(arguments[0])].map((node) => {
                 const box = node.getBoundingClientRect(), pane = listing.getBoundingClientRect();
                 return box.top >= -1 && box.bottom <= innerHeight + 1 && box.right <= pane.right;
               })""", selector)

    def test_long_comments_are_not_cut_off(self):
        self.open(f"{'nop':40}; {'a long comment ' * 8}\n", width=1400)
        self.assertEqual(self.in_view(".line .comment"), [True])

    def test_on_a_phone_the_arrows_keep_the_explanation_in_view(self):
        self.open("inc ax\n" * 40, width=390)
        self.press(*[self.keys.DOWN] * 25)
        self.assertEqual(self.in_view("#line-26, #detail"), [True, True])

    def test_errors_are_shown(self):
        self.open("mov ax, bl\n", status=1)
        self.assertIn("t.asm:1:", self.texts("#messages")[0])
        self.assertIn("operand sizes differ", self.texts(".problem")[0])
        self.assertFalse(self.all("#sector")[0].is_displayed())


if __name__ == "__main__":
    harness.main()
