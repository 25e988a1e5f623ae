// Joins a program's lines to the symbols that they define and use, and sums up their bytes.
/** @import { Code, Line, Module, Piece, Program } from "./data.js" */
import { byteList, counted, element } from "./dom.js";
import { familyOf } from "./fields.js";

/** @type {(module: Module, first: number) => Line[]} */
function linkSymbols(module, first) {
  /** @type {Line[]} */
  const lines = module.lines.map((line, at) =>
    ({ ...line, index: first + at, id: `line-${first + at + 1}`, defines: [], uses: [] }));
  const symbols = module.symbols.map((symbol) => {
    const definition = lines[symbol.line];
    definition?.defines.push({ ...symbol, definition, users: [] });
    return definition?.defines.at(-1);
  });
  for (const use of module.uses) {
    const symbol = symbols[use.symbol], line = lines[use.line];
    if (symbol && line && !line.uses.includes(symbol)) {
      line.uses.push(symbol);
      symbol.users.push(line);
    }
  }
  return lines;
}

/** @type {(program: Program) => Line[]} */
export const linesOf = (program) => program.modules.reduce(
  (lines, module) => lines.concat(linkSymbols(module, lines.length)), /** @type {Line[]} */ ([]));

/** @type {(lines: Line[], id?: string) => Line | undefined} */
export const lineNamed = (lines, id = "") => lines[Number(/^#?line-(\d+)$/.exec(id)?.[1]) - 1];

/** @type {(pieces: Piece[]) => Code[]} */
export const codeAmong = (pieces) => pieces.filter((piece) => piece.kind === "code");

/** @type {(pieces: Piece[]) => number} */
export const lengthOf = (pieces) => pieces.reduce((sum, piece) => sum + piece.length, 0);

/** @type {(pieces: Piece[]) => boolean} */
export const isRefused = (pieces) => codeAmong(pieces).some((piece) => piece.error);

/** @type {(line: Line) => number | undefined} */
export const addressOf = (line) =>
  line.pieces[0]?.address ?? line.defines.find((symbol) => symbol.kind !== "segment")?.address;

/** @type {(lines: Line[]) => number} */
export const addressDigits = (lines) => lines.some((line) => (line.pieces[0]?.address ?? 0) > 0xFFFF) ? 8 : 4;

/** @param {Line[]} lines */
export function totalsOf(lines) {
  const pieces = lines.flatMap((line) => line.pieces);
  const instructions = pieces.reduce((sum, piece) => sum + (piece.kind === "code" ? 1 : piece.copies ?? 0), 0);
  return `${counted(instructions, "instruction")}, ${counted(lengthOf(pieces), "byte")}`;
}

/**
 * The bytes as a listing shows them, each in the colour of its first field.
 * @param {Piece[]} pieces
 * @param {number} room how many fit. Longer data is cut short; an instruction never is.
 */
export function byteNodes(pieces, room) {
  if (isRefused(pieces)) return [element("span", "refused", "refused")];
  const nodes = pieces.slice(0, 16).flatMap((piece) => byteList(piece.bytes).slice(0, 16).map((byte, at) => {
    const fields = piece.kind === "code" ? piece.fields : [];
    const field = fields.findLast((each) => each.byte <= at && (each.byte < at || each.bit + each.width >= 8));
    return element("span", field ? familyOf(field) : "", `${byte} `);
  }));
  const length = lengthOf(pieces);
  const isInstruction = pieces.length === 1 && pieces[0]?.kind === "code";
  if (length <= Math.min(isInstruction ? length : room, nodes.length)) return nodes;
  const first = nodes.slice(0, room - 4);
  return [...first, element("span", "more", `${first.length ? "… " : ""}${counted(length, "byte")}`)];
}
