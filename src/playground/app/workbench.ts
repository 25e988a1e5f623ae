// The left half: the editor and its options, kept in step with the bytes, the messages and the map.
import type { Line, Program } from "../../explain/page/data.js";
import { byId, counted, eventTarget } from "../../explain/page/dom.js";
import { codeAmong, lineNamed, linesOf, totalsOf } from "../../explain/page/program.js";
import { drawSector, markInSector } from "../../explain/page/sector.js";
import { SOURCE_NAME, type Assembly, type Catalog } from "./assembler.js";
import type { BackgroundAssembler } from "./background.js";
import { announce, input, menu } from "./controls.js";
import { Editor } from "./editor.js";
import type { LinesByNumber } from "./listing.js";
import { messageItems } from "./messages.js";
import { restore, save, type Work } from "./work.js";

export class Workbench {
  readonly editor: Editor;
  assembly: Assembly = { messages: [] };
  private lines: Line[] = [];
  private byNumber: LinesByNumber = new Map();
  private isEdited = false;
  private couldSave = true;
  /** Set until the lines match the editor again. */
  private isStale = true;

  constructor(private readonly background: BackgroundAssembler, catalog: Catalog, private readonly chosen: () => void) {
    this.editor = new Editor(byId("editor"), catalog, {
      changed: (byUser) => byUser && this.edit(),
      moved: () => this.isStale || this.choose(),
    });
    byId("options").addEventListener("change", () => this.edit());
    addEventListener("click", (event) => {
      const link = eventTarget(event, 'a[href^="#line-"]');
      if (link) event.preventDefault();
      const line = lineNamed(this.lines, link?.getAttribute("href") ?? eventTarget(event, "[data-line]")?.dataset.line);
      if (line) this.editor.goToLine(line.number);
    });
  }

  /** Only what the menus offer gets through, so a link cannot pass options of its own. */
  get work(): Work {
    return {
      source: this.editor.source, syntax: menu("syntax").value, bits: menu("bits").value,
      boot: input("is-sector").checked, edited: this.isEdited,
    };
  }

  get chosenLines(): Line[] {
    return this.byNumber.get(this.editor.lineNumber) ?? [];
  }

  /** The mode of the last instruction up to the cursor's line, or else of the first after it. */
  get bitsAtCursor(): number {
    const code = this.lines.filter(({ pieces }) => codeAmong(pieces).length);
    const nearest = code.findLast(({ number }) => number <= this.editor.lineNumber) ?? code[0];
    return codeAmong(nearest?.pieces ?? [])[0]?.bits ?? Number(menu("bits").value || 16);
  }

  /** Puts edited work aside, and starts at the first instruction of the new. */
  async replace(work: Work) {
    const old = restore("current");
    if (old?.edited && old.source !== work.source) save("earlier", old);
    for (const [choice, value] of [[menu("syntax"), work.syntax], [menu("bits"), work.bits]] as const) {
      choice.value = [...choice.options].some((option) => option.value === value) ? value : "";
    }
    input("is-sector").checked = work.boot;
    this.isEdited = work.edited;
    this.editor.replace(work.source);
    if (await this.assemble() && this.editor.lineNumber === 1) {
      this.editor.goToLine(this.lines.find((line) => line.pieces[0]?.kind === "code")?.number ?? 1);
    }
  }

  private edit() {
    this.isEdited = true;
    // Otherwise a reload would bring back the link's source.
    if (location.hash) history.replaceState(null, "", location.pathname + location.search);
    void this.assemble();
  }

  /** Gives nothing if the source changed in the meantime. */
  async assemble(): Promise<Assembly | undefined> {
    const { work } = this;
    const options = [work.syntax && `--syntax=${work.syntax}`, work.bits && `--bits=${work.bits}`, work.boot ? "--boot" : ""];
    // An empty page is no error here, so it stands for a source that holds only a comment.
    const pending = this.background.assemble(work.source.trim() ? work.source : ";", options.join(" "));
    this.isStale = true;
    byId("bench").setAttribute("aria-busy", "true");
    const saved = save("current", work);
    if (this.couldSave && !saved) announce("This browser will not keep your work. Use Share to keep a link to it.");
    this.couldSave = saved;
    const assembly = await pending;
    if (!assembly || work.source !== this.editor.source) return undefined;
    this.show(assembly);
    return assembly;
  }

  private show(assembly: Assembly) {
    const { messages, program, bytes } = this.assembly = assembly;
    this.lines = program ? linesOf(program) : [];
    this.byNumber = new Map();
    for (const line of this.lines.filter(({ file }) => file === SOURCE_NAME)) {
      const group = this.byNumber.get(line.number) ?? [];
      group.push(line);
      this.byNumber.set(line.number, group);
    }
    this.isStale = false;
    this.editor.show(this.byNumber, messages);
    byId("messages").replaceChildren(...messageItems(messages, (note) => this.editor.goToMessage(note)));
    this.showStatus(assembly);
    this.showSector(program, bytes === undefined);
    this.choose();
    byId("bench").setAttribute("aria-busy", "false");
  }

  private showStatus({ messages, syntax, bytes = "", program }: Assembly) {
    const errors = messages.filter(({ severity }) => severity === "error").length;
    const name = [...menu("syntax").options].find((option) => option.value === syntax)?.text;
    const totals = program ? totalsOf(this.lines) : `${counted(bytes.length / 2, "byte")}: too long to list`;
    byId("totals").textContent = errors ? counted(errors, "error") : totals;
    byId("detected").textContent = name && !menu("syntax").value ? `Detected: ${name}` : "Detect";
    input("download").disabled = !bytes;
  }

  /** A half-typed line is an error, so the old map stays, dimmed, and the editor does not jump. */
  private showSector(program: Program | undefined, failed: boolean) {
    const section = byId("sector");
    section.inert = failed && !program?.excess;
    if (program?.sector) {
      drawSector(section, program.sector, this.lines, program.excess);
    } else if (!failed) {
      section.hidden = true;
    }
  }

  private choose() {
    markInSector(byId("sector"), this.chosenLines);
    this.chosen();
  }
}
