// The opcode map and the ModR/M and SIB tables. The chosen instruction lights its cells, and a click
// on a cell puts that byte into it.
import { binary, byId, element, eventTarget, hex, within } from "../../explain/page/dom.js";
import { fromHex, type Assembler, type Decoded, type MapName, type Opcode, type TableName, type Tables } from "./assembler.js";
import { button, moveByArrows } from "./controls.js";
import type { Inspector } from "./inspector.js";

const TITLES: Record<TableName, string> = {
  one_byte: "Opcodes", two_byte: "0F opcodes", modrm16: "ModR/M 16", modrm32: "ModR/M 32", sib: "SIB",
};

/** The colour of an opcode's cell, by the field that module/tables.c picks for it. */
const KINDS: Record<string, [family: string, legend?: string]> = {
  mod: ["address", "ModR/M follows"], reg: ["register", "register in the opcode"], sreg2: ["register"], sreg3: ["register"],
  rel: ["switch", "relative jump"], imm: ["value", "immediate follows"], prefix: ["prefix", "prefix"], opcode: ["opcode", "other"],
};

const isMap = (name: TableName): name is MapName => name === "one_byte" || name === "two_byte";
const range = (count: number) => [...Array(count).keys()];

function cell(value: number, family: string, title: string, ...children: (Node | string)[]) {
  const made = element("button", `entry ${family}`, ...children);
  made.dataset.value = String(value);
  made.title = `${hex(value, 2)}: ${title}`;
  made.setAttribute("aria-label", made.title);
  made.tabIndex = value ? -1 : 0;
  return element("td", "", made);
}

/** A long name gets smaller letters. */
const fitted = (name: string) => element("span", `letters-${Math.min(name.length, 7)}`, name);

function opcodeCell({ prefix, leads_to: escape, samples }: Opcode, value: number) {
  const [first] = samples;
  if (prefix) return cell(value, "family-prefix", `the prefix ${prefix}`, fitted(prefix));
  if (escape) return cell(value, "family-prefix", "a second opcode byte follows", "0F…");
  if (!first) return cell(value, "undefined", "undefined on the 80386");
  return cell(value, `family-${KINDS[first.field]?.[0]}`, samples.map((sample) => sample.form).join("\n"),
    fitted(samples.length > 1 ? `${first.name}…` : first.name));
}

function opcodeMap(opcodes: Opcode[]) {
  const legend = Object.values(KINDS).flatMap(([family, text]) =>
    text ? [element("li", "", element("span", `cell family-${family}`), text)] : []);
  return [
    element("table", "map",
      element("tr", "", element("td"), ...range(16).map((low) => element("th", "", hex(low, 1)))),
      ...range(16).map((high) => element("tr", "", element("th", "", hex(high, 1)),
        ...opcodes.slice(16 * high, 16 * high + 16).map((opcode, low) => opcodeCell(opcode, 16 * high + low))))),
    element("ul", "legend", ...legend),
  ];
}

/** ModR/M and SIB alike have a 2-bit field and two 3-bit fields. One of those picks the column. */
function fieldTable(names: [top: string, row: string, column: string], rows: string[], columns: string[], columnShift: 0 | 3) {
  const heading = (bits: string, text: string) => element("th", "", element("span", "code", bits), element("span", "", text));
  const body = rows.map((rowText, row) => {
    const cells = columns.map((columnText, column) => {
      const value = row >> 3 << 6 | (row & 7) << 3 - columnShift | column << columnShift;
      return cell(value, columnShift ? "family-address" : "family-register", `${rowText}; ${names[2]} ${columnText}`, hex(value, 2));
    });
    return element("tr", row % 8 ? "" : "first", heading(`${binary(row >> 3, 2)} ${binary(row & 7, 3)}`, rowText), ...cells);
  });
  const corner = heading(`${names[0]} ${names[1]}`, `${names[2]} →`);
  return [element("table", "bytes-table",
    element("tr", "top", corner, ...columns.map((text, column) => heading(binary(column, 3), text))), ...body)];
}

function drawTable(tables: Tables, name: TableName) {
  if (isMap(name)) return opcodeMap(tables[name]);
  if (name === "sib") return fieldTable(["ss", "index", "base"], tables.sib.indexes, tables.sib.bases, 0);
  return fieldTable(["mod", "r/m", "reg"], tables[name].outer, tables[name].middle, 3);
}

export class TablesPanel {
  private readonly root = byId("table");
  private readonly byBits = new Map<number, Tables>();
  private name: TableName = "one_byte";
  private decoded?: Decoded;
  private drawn = "";

  constructor(private readonly assembler: Assembler, private readonly inspector: () => Inspector) {
    byId("table-names").append(...Object.entries(TITLES).map(([name, title]) => {
      const made = button("", () => this.open(name as TableName), title, element("code"));
      made.dataset.table = name;
      return made;
    }));
    moveByArrows(this.root, ".entry", () => isMap(this.name) ? 16 : 8);
    this.root.addEventListener("click", (event) => {
      const value = eventTarget(event, ".entry")?.dataset.value;
      if (value) this.pick(Number(value));
    });
  }

  private get bits() {
    return this.decoded?.bits ?? 16;
  }

  private get tables() {
    const tables = this.byBits.get(this.bits) ?? this.assembler.tables(this.bits);
    this.byBits.set(this.bits, tables);
    return tables;
  }

  light(decoded?: Decoded) {
    this.decoded = decoded;
    if (!byId("tables").hidden) this.draw();
  }

  private valuesIn(name: string) {
    return [...fromHex(this.decoded?.bytes ?? "")].filter((_, at) => this.decoded?.cells[at] === name);
  }

  private open(name: TableName) {
    this.name = name;
    this.draw();
    this.root.querySelector(".chosen")?.scrollIntoView({ block: "nearest", inline: "nearest" });
  }

  draw() {
    if (this.drawn !== this.name + this.bits) this.root.replaceChildren(...drawTable(this.tables, this.name));
    this.drawn = this.name + this.bits;
    const lit = this.valuesIn(this.name);
    for (const entry of within(this.root, ".entry")) {
      entry.classList.toggle("chosen", lit.includes(Number(entry.dataset.value)));
    }
    for (const tab of within(byId("table-names"), "button")) {
      tab.setAttribute("aria-pressed", String(tab.dataset.table === this.name));
      tab.querySelector("code")?.replaceChildren(this.valuesIn(tab.dataset.table ?? "").map((value) => hex(value, 2)).join(" "));
    }
  }

  private pick(value: number) {
    const bytes = isMap(this.name) ? this.withOpcode(this.name, value) : this.withAddressByte(this.name, value);
    if (bytes) this.inspector().change(Uint8Array.from(bytes), this.bits);
  }

  /** A prefix is added or taken away. An opcode gives an example of itself. */
  private withOpcode(name: MapName, value: number) {
    const { prefix, leads_to: escape, samples = [] } = this.tables[name][value] ?? {};
    const stream = [...this.inspector().stream];
    if (escape) {
      this.open(escape);
      return undefined;
    }
    if (prefix) {
      const at = stream.findIndex((byte, index) => byte === value && this.decoded?.cells[index] === name);
      return at < 0 ? [value, ...stream] : stream.toSpliced(at, 1);
    }
    // Another click on a group gives its next member.
    const next = samples[(samples.findIndex((sample) => sample.bytes === this.decoded?.bytes) + 1) % samples.length];
    const lead = name === "one_byte" ? [] : [this.tables.one_byte.findIndex((opcode) => opcode.leads_to === name)];
    return next ? [...fromHex(next.bytes)] : [...lead, value];
  }

  private withAddressByte(name: Exclude<TableName, MapName>, value: number) {
    const at = this.decoded?.cells.indexOf(name) ?? -1;
    return at < 0 ? [...fromHex(this.tables[name].leading), value] : [...this.inspector().stream].with(at, value);
  }
}
