"""The playground, used in headless Chromium as a reader would use it."""
import gzip
from urllib.parse import quote

import browser
import harness

MARKUP = "<img src=x onerror=\"document.title='changed'\">"


class Playground(browser.PlaygroundTestCase):
    def open(self, fragment="", width=1400, scheme="light"):
        self.browser.get("about:blank")
        self.browser.execute_cdp_cmd("Storage.clearDataForOrigin", {
            "origin": self.server.url.rstrip("/"), "storageTypes": "local_storage"})
        browser.set_screen(self.browser, width, 900, scheme)
        self.server.requested.clear()
        self.browser.get(self.server.url + fragment)
        self.settle()
        # The log would show an exception, or a request that the page's policy blocked.
        self.addCleanup(lambda: self.assertEqual(self.browser.get_log("browser"), []))

    def open_source(self, source, **options):
        self.open("#src=" + quote(source, safe=""), **options)

    def settle(self):
        self.wait_for(lambda: len(self.all("#bench[aria-busy=false]")), 1)

    def click(self, selector):
        self.all(selector)[0].click()

    def choose(self, menu, value):
        self.click(f"#{menu} option[value='{value}']")
        self.settle()

    def text(self, selector):
        return " ".join(" ".join(self.texts(selector)).split())

    def wait_for_text(self, selector, part):
        self.wait_for(lambda: part if part in (found := self.text(selector)) else found, part)

    def source(self):
        return "\n".join(self.texts(".cm-line"))

    def type_at_end(self, text):
        self.all(".cm-content")[0].send_keys(self.keys.CONTROL, self.keys.END)
        self.press(text)

    def listing(self):
        return list(zip(self.texts(".listed .address"),
                        (each.strip() for each in self.texts(".listed .bytes"))))

    def answer(self, text):
        self.all("#answer")[0].clear()
        self.all("#answer")[0].send_keys(text, self.keys.ENTER)

    def test_a_typed_program_shows_its_bytes(self):
        self.open_source("")
        self.type_at_end("bits 16\ntop: mov ax, [bx+4]\njmp top")
        self.wait_for(self.listing, [("0000", "8B 47 04"), ("0003", "EB FB")])
        self.assertEqual(self.text("#detected"), "Detected: NASM")
        self.press(self.keys.UP)
        self.wait_for(lambda: self.texts(".field .name"), "opcode d w mod reg r/m disp".split())
        self.assertIn("Clocks", self.texts("#detail dt"))

    def test_the_syntax_and_the_mode_can_be_chosen(self):
        self.open_source("mov ax, bx")
        self.choose("syntax", "nasm")
        self.assertEqual(self.listing(), [("0000", "89 D8")])
        self.choose("syntax", "masm")
        self.choose("bits", "32")
        self.assertEqual(self.listing(), [("0000", "66 8B C3")])

    def test_a_message_is_at_its_line_and_column_and_stays_text(self):
        self.open_source(f"bits 16 ; {MARKUP}\n%error {MARKUP}")
        self.assertIn(MARKUP, self.text("#messages"))
        self.assertEqual((self.all("img:not(.cm-widgetBuffer)"), self.browser.title),
                         ([], "as386 playground"))
        self.open_source("nop\ndb 'é', nowhere")
        self.assertEqual(self.texts("#messages .error .place"), ["2:9"])
        self.assertEqual(self.texts(".cm-lintRange-error"), ["nowhere"])

    def test_a_flipped_bit_makes_another_instruction(self):
        self.open_source("mov ax, [bx]\ndb 12h")
        self.click("[data-bit='0.1']")
        self.assertEqual((self.text("#detail h2"), self.text(".hex")), ("mov [bx], ax", "89 07"))
        self.press(*[self.keys.RIGHT] * 3, self.keys.ENTER)  # mod becomes 01
        self.assertEqual(self.text("#detail h2"), "mov [bx+12h], ax")
        self.assertIn("1 byte longer", self.text(".was"))
        self.click(".undo")
        self.assertEqual(self.text(".hex"), "89 07")

    def test_bytes_that_are_no_instruction_can_be_flipped_back(self):
        self.open_source("lea ax, [bx+4]")
        self.click("[data-bit='1.7']")
        self.assertIn("LEA with a register, which faults", self.text("#detail .problem"))
        self.click("[data-bit='1.7']")
        self.assertEqual((self.text(".hex"), self.all(".was")), ("8D 47 04", []))

    def test_pasted_bytes_become_source(self):
        self.open_source("")
        self.click("#tab-decode")
        self.all("#decode-input")[0].clear()
        self.all("#decode-input")[0].send_keys("{0xB4, 0x0E, 0xCD, 0x10}")
        self.assertEqual(self.texts("#decoded .source"), ["mov ah, 0Eh", "int 10h"])
        self.click("#decode-insert")
        self.wait_for(self.listing, [("0000", "B4 0E"), ("0002", "CD 10")])
        self.all("#decode-input")[0].send_keys(" xyz")
        self.assertIn("'xyz' is not bytes", self.text("#decode-problem"))

    def paste_bytes(self, text):
        self.click("#tab-decode")
        self.browser.execute_script(
            "arguments[0].value = arguments[1];"
            "arguments[0].dispatchEvent(new Event('input', {bubbles: true}))",
            self.all("#decode-input")[0], text)

    def test_a_dumps_addresses_and_text_are_not_taken_for_bytes(self):
        self.open_source("")
        self.paste_bytes("00000000: b40e cd10 4141 4141 4190                 ....AAAAA.\n")
        self.assertEqual(self.texts("#decoded .source"),
                         ["mov ah, 0Eh", "int 10h", *["inc cx"] * 5, "nop"])

    def test_inserted_source_suits_the_editor(self):
        self.open_source("bits 16")
        self.paste_bytes("FF 07")
        self.click("#decode-insert")
        self.wait_for(self.listing, [("0000", "FF 07")])
        self.choose("decode-bits", "32")
        self.click("#decode-insert")
        self.wait_for_text("#toast", "The source here is 16-bit")
        self.choose("examples", "empty")
        self.click("#decode-insert")
        self.wait_for(self.listing, [("0000", "FF 07")])
        self.assertEqual(self.source().strip(), "inc dword ptr [edi]")

    def test_the_tables_light_up_and_change_the_instruction(self):
        self.open_source("mov ax, [ebx+ecx*4]")
        self.click("#tab-tables")
        lit = [entry.get_attribute("data-value") for entry in self.all(".entry.chosen")]
        self.assertEqual(lit, [str(0x67), str(0x8B)])
        self.click("[data-table=sib]")
        self.assertEqual(self.texts(".entry.chosen"), ["8B"])
        self.click(f".entry[data-value='{0xD6}']")
        self.assertEqual(self.text("#detail h2"), "mov ax, [esi+edx*8]")
        self.click("[data-table=one_byte]")
        self.click(f".entry[data-value='{0xF4}']")
        self.assertEqual(self.text("#detail h2"), "hlt")

    def test_an_exercise_is_got_wrong_and_then_right(self):
        self.open("#practice=modrm,encode,3")
        question = self.text("#question .source")
        right = self.assemble(question + "\n")
        self.answer((bytes([right[0], right[1] ^ 0b1000]) + right[2:]).hex(" "))
        self.wait_for_text(".verdict", "The reg field is wrong")
        self.assertEqual(self.texts(".faulty .name"), ["reg"])
        self.answer(right.hex(" "))
        self.wait_for_text(".verdict", "Right")
        self.choose("task", "decode")
        self.assertEqual(self.text("#question .hex"), right.hex(" ").upper())
        self.answer("nop")
        self.wait_for_text(".verdict", "The opcode field is wrong")
        self.answer(question)
        self.wait_for_text(".verdict", "Right")

    def test_a_shared_link_holds_the_source_and_does_not_boot(self):
        source = "%define N 5 & 7\nmov al, N ; é+#!*'()"
        self.open_source("")
        self.type_at_end(source)
        self.click("#share")
        self.assertEqual(self.browser.current_url,
                         self.server.url + "#src=" + quote(source, safe=""))
        self.open_source(source)
        self.assertEqual((self.source(), self.listing()), (source, [("0000", "B0 05")]))
        self.open("#boot-sector&src=jmp%20$")
        self.assertEqual(len(self.all(".cells .cell")), 512)
        self.assertNotIn("v86.wasm", self.server.requested)

    def test_work_survives_a_reload_and_an_example(self):
        self.open_source("nop")
        self.type_at_end("\ncli")
        self.browser.refresh()
        self.settle()
        self.assertEqual(self.source(), "nop\ncli")
        self.choose("examples", "hello")
        self.choose("examples", "earlier")
        self.assertEqual(self.source(), "nop\ncli")

    def test_the_binary_is_downloaded(self):
        self.open_source("cli\nhlt")
        self.browser.execute_cdp_cmd("Browser.setDownloadBehavior",
                                     {"behavior": "allow", "downloadPath": str(self.folder)})
        self.click("#download")
        self.wait_for(lambda: [path.read_bytes() for path in self.folder.glob("program.bin")],
                      [b"\xFA\xF4"])

    def test_an_endless_macro_gives_a_message(self):
        self.open_source("x = 1\nWHILE x\nnop\nENDM")
        self.assertEqual(self.text("#totals"), "1 error")
        self.choose("examples", "hello")
        self.assertEqual(self.text("#totals"), "17 instructions, 512 bytes")

    def test_the_copies_of_an_instruction_are_counted(self):
        self.open_source("times 20000 nop")
        self.assertEqual(self.text("#totals"), "20000 instructions, 20000 bytes")

    def test_the_map_shows_a_sector_that_is_too_large(self):
        self.open("#boot-sector&src=" + quote("start: jmp $\nfont db 520 dup (1)", safe=""))
        self.assertEqual(self.text("#sector h2"), "The boot sector is 12 bytes too large")

    def test_every_example_assembles_with_no_message(self):
        self.open()
        for option in self.all("#examples option:not([hidden])"):
            self.choose("examples", option.get_attribute("value"))
            self.assertEqual(self.texts("#messages li"), [], option.text)

    def test_little_is_loaded_before_boot(self):
        self.open()
        sizes = [len(gzip.compress((browser.PLAYGROUND / name).read_bytes()))
                 for name in self.server.requested]
        self.assertLess(sum(sizes), 1_000_000)

    def test_it_fits_a_dark_phone(self):
        self.open(width=360, scheme="dark")
        for tab in self.all("[role=tab]"):
            tab.click()
            width = self.browser.execute_script("return document.documentElement.scrollWidth")
            self.assertLessEqual(width, 360, tab.text)
        self.assertEqual(self.all("body")[0].value_of_css_property("background-color"),
                         "rgba(18, 22, 28, 1)")

    def boot(self, example):
        self.open()
        self.choose("examples", example)
        self.click("#boot")

    def pause_at(self, status):
        """The PC may be in an interrupt at any moment, so this tries until it is not."""
        def pause_once():
            if self.all("#pc[data-state=paused]"):
                self.click("#pause")
            self.wait_for_text("#pause", "Pause")
            self.click("#pause")
            self.wait_for_text("#pause", "Resume")
            return self.text("#pc-status")

        self.wait_for(pause_once, status)

    def test_hello_boots(self):
        self.boot("hello")
        self.wait_for_text("#screen", "Hello from as386!")
        self.pause_at("Halted at line 22, in real mode.")
        self.assertEqual(self.text(".cm-line.paused"), "idle: hlt")

    def test_protected_mode_boots(self):
        self.boot("protected")
        self.wait_for_text("#screen", "Hello from 32-bit protected mode!")
        self.click("#pause")
        self.wait_for_text("#pc-status", "in protected mode")
        self.assertEqual(self.text("[data-register=CS] dd, [data-register=DS] dd"), "0008 0010")
        self.wait_for_text(".cm-line.paused", "idle: hlt")

    def test_keys_reach_the_pc_only_from_its_screen(self):
        self.boot("keyboard")
        self.wait_for_text("#screen", "Booting from Hard Disk")
        self.pause_at("Paused in the interrupt that line 8 called, in real mode.")
        self.click("#pause")
        self.wait_for_text("#pause", "Pause")
        self.type_at_end(";editor")
        self.click("#keyboard")
        self.press("typed")
        self.wait_for_text("#screen", "Disk... typed")
        leaving = self.webdriver.ActionChains(self.browser, duration=0).key_down(self.keys.SHIFT)
        leaving.send_keys("a", self.keys.TAB).key_up(self.keys.SHIFT).perform()
        self.click("#keyboard")
        self.press("b")
        self.wait_for_text("#screen", "typedAb")

    def test_later_sectors_are_on_the_disk(self):
        self.boot("two_sectors")
        self.wait_for(lambda: [each.is_displayed() for each in self.all("#screen canvas")], [True])

    def test_warnings_come_before_booting(self):
        self.open_source("org 7C00h\nmov al, [data]\njmp $\ndata db 0")
        self.click("#boot")
        self.wait_for_text("#boot-messages", "-Wboot-segment")
        self.assertNotIn("v86.wasm", self.server.requested)
        self.click("#boot-anyway")
        self.wait_for_text("#screen", "Booting from Hard Disk")


if __name__ == "__main__":
    harness.main()
