// Turns pasted bytes into source.
import { byId, element, hex, within } from "../../explain/page/dom.js";
import { byteNodes } from "../../explain/page/program.js";
import { fromHex, type Assembler, type Decoded, type Reading } from "./assembler.js";
import { announce, button, input, menu, moveByArrows, sentence } from "./controls.js";
import type { Inspector } from "./inspector.js";
import type { Workbench } from "./workbench.js";

const MOST_INSTRUCTIONS = 1024;
const MOST_CHARACTERS = 20_000;

export class DecodePanel {
  private instructions: Decoded[] = [];
  private bytes = "";

  constructor(private readonly assembler: Assembler, private readonly inspector: Inspector, private readonly bench: Workbench) {
    byId("decode-form").addEventListener("input", () => this.draw());
    byId("decode-insert").addEventListener("click", () => this.insert());
    moveByArrows(byId("decoded"), "button", () => 1);
  }

  private read(text: string): { bytes: string; error?: string } {
    if (text.length > MOST_CHARACTERS) return { bytes: "", error: `paste at most ${MOST_CHARACTERS} characters` };
    return text.trim() ? this.assembler.readBytes(text) : { bytes: "" };
  }

  private get reading(): Reading {
    return { bits: Number(menu("decode-bits").value), asNasm: menu("decode-syntax").value === "nasm" };
  }

  /** An empty page takes this panel's mode and syntax. Any other source keeps its own. */
  private insert() {
    const { bench, reading: { bits, asNasm } } = this;
    const isEmpty = !bench.editor.source.trim();
    if (isEmpty) {
      menu("bits").value = String(bits);
      menu("syntax").value = asNasm ? "nasm" : "";
    } else if (bench.bitsAtCursor !== bits) {
      announce(`This was read as ${bits}-bit code. The source here is ${bench.bitsAtCursor}-bit, so its bytes will differ.`);
    }
    const reading = { bits, asNasm: isEmpty ? asNasm : bench.assembly.syntax === "nasm" };
    const instructions = this.assembler.decodeAll(reading, fromHex(this.bytes), 0, MOST_INSTRUCTIONS);
    bench.editor.insertLines(instructions.map(({ source }) => `        ${source}`).join("\n"));
  }

  draw() {
    const { bytes, error } = this.read(input("decode-input").value);
    const { reading } = this;
    this.bytes = bytes;
    this.instructions = this.assembler.decodeAll(reading, fromHex(bytes), 0, MOST_INSTRUCTIONS);
    this.inspector.asNasm = reading.asNasm;
    const isCut = this.instructions.map((each) => each.bytes).join("") !== bytes;
    const problem = error ?? (isCut ? `only the first ${MOST_INSTRUCTIONS} instructions are shown` : "");
    Object.assign(byId("decode-problem"), { textContent: `${sentence(problem)}.`, hidden: !problem });
    input("decode-insert").disabled = !bytes;
    byId("decoded").replaceChildren(...this.instructions.map((each, index) => this.rowOf(each, index)));
    this.choose(0);
  }

  private rowOf(decoded: Decoded, index: number) {
    const length = decoded.bytes.length / 2;
    const piece = decoded.error === undefined ? { ...decoded, length, kind: "code" as const } : { ...decoded, length, kind: "data" as const };
    const row = button("", () => this.choose(index), element("span", "address", hex(decoded.address, 4)),
      element("span", "bytes", ...byteNodes([piece], length)), element("span", "source", decoded.source));
    row.tabIndex = index ? -1 : 0;
    return element("li", "", row);
  }

  private choose(index: number) {
    within(byId("decoded"), "button").forEach((row, at) => row.setAttribute("aria-pressed", String(at === index)));
    const chosen = this.instructions[index];
    byId("detail").hidden = !chosen;
    if (chosen) this.inspector.showDecoded(chosen, this.bytes.slice(2 * chosen.address + chosen.bytes.length));
  }
}
