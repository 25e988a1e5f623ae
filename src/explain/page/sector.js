// The map of a boot sector: a cell for each byte, marked with what it is.
/** @import { Line, Piece } from "./data.js" */
import { byteList, counted, element, hex, printable, within } from "./dom.js";

const SIGNATURE_AT = 510;
const CELL_KINDS = {
  code: { name: "code", family: "family-opcode", mark: "■" },
  text: { name: "text", family: "family-register", mark: "A" },
  data: { name: "data", family: "family-switch", mark: "○" },
  padding: { name: "free", family: "padding", mark: "" },
  signature: { name: "signature", family: "family-value", mark: "★" },
  excess: { name: "over the limit", family: "family-value", mark: "!" },
};

/**
 * Zeros that lead up to the signature are free, however they were written.
 * @type {(piece: Piece | undefined, offset: number, excess: number) => keyof typeof CELL_KINDS}
 */
function cellKind(piece, offset, excess) {
  if (offset >= SIGNATURE_AT) return excess ? "excess" : "signature";
  if (!piece) return "padding";
  if (piece.kind === "code" || piece.copies) return "code";
  if (piece.kind === "reserved") return "data";
  const fills = piece.kind === "data" && /^0*$/.test(piece.bytes) && piece.in_file === SIGNATURE_AT - piece.length;
  return fills ? "padding" : piece.kind;
}

/** @type {(lines: Line[], size: number) => { line: Line, piece: Piece }[]} */
function findOwners(lines, size) {
  const owners = [];
  for (const line of lines) {
    for (const piece of line.pieces) {
      const start = piece.in_file ?? size;
      for (let at = start; at < Math.min(start + piece.length, size); at++) {
        owners[at] = { line, piece };
      }
    }
  }
  return owners;
}

/**
 * The bytes under each label that is not a local one, the largest first.
 * @type {(lines: Line[], end: number) => HTMLElement}
 */
function labelList(lines, end) {
  let block = { name: "(no label)", size: 0 };
  const blocks = [block];
  for (const line of lines) {
    const label = line.defines.find((symbol) =>
      symbol.address !== undefined && symbol.kind !== "segment" && !/[.@?]/.test(symbol.name));
    if (label) blocks.push(block = { name: label.name, size: 0 });
    for (const piece of line.pieces) block.size += (piece.in_file ?? end) < end ? piece.length : 0;
  }
  const used = blocks.filter(({ size }) => size).sort((a, b) => b.size - a.size);
  return element("ul", "legend", ...used.map(({ name, size }) => element("li", "", `${name}: ${counted(size, "byte")}`)));
}

/**
 * Fills `section` with the map. A cell's data-line is the id of the line that made it.
 * @type {(section: HTMLElement, digits: string, lines: Line[], excess?: number) => void}
 */
export function drawSector(section, digits, lines, excess = 0) {
  const bytes = byteList(digits);
  const owners = findOwners(lines, bytes.length);
  const cells = element("div", "cells");
  /** @type {Record<string, number>} */
  const counts = {};
  bytes.forEach((byte, offset) => {
    const { line, piece } = owners[offset] ?? {};
    const kind = cellKind(piece, offset, excess);
    const { name, family, mark } = CELL_KINDS[kind];
    const cell = element("span", `cell ${family}`, kind === "text" ? printable(byte) : mark);
    cell.title = `${hex(offset, 3)}h: ${byte}, ${name}${line ? `, line ${line.number}` : ""}`;
    if (line) cell.dataset.line = line.id;
    if (offset % 64 === 0) cells.append(element("span", "offset", hex(offset, 3)));
    cells.append(cell);
    counts[kind] = (counts[kind] ?? 0) + 1;
  });
  const kinds = Object.entries(CELL_KINDS).filter(([kind]) => kind !== (excess ? "signature" : "excess"));
  const entries = kinds.map(([kind, { name, family, mark }]) =>
    element("li", "", element("span", `cell ${family}`, mark), `${name} ${counts[kind] ?? 0}`));
  cells.setAttribute("role", "img");
  cells.setAttribute("aria-label", "A map of the sector; the list before it has its totals");
  const title = excess ? `The boot sector is ${counted(excess, "byte")} too large` : "The boot sector’s 512 bytes";
  section.replaceChildren(element("h2", "", title), element("ul", "legend", ...entries), cells);
  if (excess) section.append(labelList(lines, SIGNATURE_AT + excess));
  section.hidden = false;
}

/** @type {(section: HTMLElement, lines: Line[]) => void} */
export function markInSector(section, lines) {
  const ids = new Set(lines.map((line) => line.id));
  for (const cell of within(section, "[data-line]")) {
    cell.classList.toggle("here", ids.has(cell.dataset.line ?? ""));
  }
}
