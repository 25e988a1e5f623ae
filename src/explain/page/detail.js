// Explains a line: its bit fields, the reasons for them, the alternatives and the clocks.
/** @import { Accepted, Code, Data, Explanation, Flip, Line, LinkedSymbol, Refused } from "./data.js" */
import { byteList, counted, element, hex, printable } from "./dom.js";
import { addFields } from "./fields.js";
import { codeAmong, lengthOf } from "./program.js";
import { sourceNodes, statementOf } from "./source.js";

/**
 * Each section is a heading and some paragraphs; one with no paragraph is left out.
 * @param {Record<string, (string | (Node | string)[] | undefined)[]>} entries
 */
function sections(entries) {
  return element("dl", "", ...Object.entries(entries).flatMap(([heading, paragraphs]) => {
    const nodes = paragraphs.flatMap((content) => content ? [element("p", "", ...[content].flat())] : []);
    return nodes.length ? [element("dt", "", heading), element("dd", "", ...nodes)] : [];
  }));
}

/** @param {Accepted} instruction */
function clocksSentence({ clocks: { real, protected: inProtected }, clocks_cpu: cpu }) {
  if (!inProtected) return `not given, since the 80386 lacks it${real ? "; invalid in real mode" : ""}`;
  if (real === inProtected) return `on the ${cpu}: ${real}, in real and in protected mode`;
  return `on the ${cpu}: ${real} in real mode; ${inProtected} in protected mode`;
}

/** @type {(instruction: Accepted, other: Accepted["alternatives"][0]) => (Node | string)[]} */
function alternativeNodes(instruction, other) {
  const more = (other.bytes.length - instruction.bytes.length) / 2;
  const difference = more ? `${counted(Math.abs(more), "byte")} ${more > 0 ? "longer" : "shorter"}` : "same length";
  return [element("code", "", byteList(other.bytes).join(" ")), `${other.note}: ${difference}`];
}

/** @type {(article: HTMLElement, instruction: Accepted, flip?: Flip) => void} */
function addInstruction(article, instruction, flip) {
  const { address, bits, bytes, cpu, form, title } = instruction;
  const summary = `${counted(bytes.length / 2, "byte")} at ${hex(address, 4)}h in ${bits}-bit code`;
  article.append(element("p", "summary", `${form ? `${form}: ${title} · ` : ""}${summary} · ${cpu} and later`));
  if (instruction.does) article.append(element("p", "does", `${instruction.does}.`));
  addFields(article, instruction, flip);
  article.append(sections({
    Why: instruction.why.map((sentence) => `${sentence}.`),
    Also: instruction.alternatives.map((other) => alternativeNodes(instruction, other)),
    Flags: [instruction.flags],
    Clocks: [clocksSentence(instruction), ...instruction.clock_notes],
  }));
}

/** @type {(article: HTMLElement, instruction: Refused) => void} */
function addRefusal(article, { error, fix, nearest, forms }) {
  article.append(element("p", "problem", `Refused: ${error}.`),
    sections({ Fix: [fix], Nearest: [nearest], Forms: [forms.join(" · ")] }));
}

/** @type {(article: HTMLElement, first: Data, pieces: Data[]) => void} */
function addData(article, first, pieces) {
  const nouns = { data: "data", text: "text", reserved: "reserved space", padding: "padding" };
  const length = lengthOf(pieces);
  const cut = pieces.findIndex((piece) => piece.bytes.length < 2 * piece.length);
  const bytes = pieces.slice(0, cut < 0 ? undefined : cut + 1).flatMap((piece) => byteList(piece.bytes)).slice(0, 64);
  const rows = [];
  for (let at = 0; at < bytes.length; at += 8) {
    const row = bytes.slice(at, at + 8);
    rows.push(`${hex(first.address + at, 4)}  ${row.join(" ").padEnd(25)}${row.map(printable).join("")}`);
  }
  if (bytes.length && bytes.length < length) rows.push(`and ${counted(length - bytes.length, "byte")} more`);
  const noun = first.copies ? "repeated code" : nouns[first.kind];
  const summary = `${counted(length, "byte")} of ${noun} at ${hex(first.address, 4)}h`;
  article.append(element("p", "summary", summary), element("pre", "dump", rows.join("\n")));
}

/** @param {LinkedSymbol} symbol */
function symbolNodes(symbol) {
  const number = symbol.address ?? (symbol.kind === "number" ? symbol.value : undefined);
  const value = number === undefined ? "" : number < 0 ? `, ${number}` : `, ${hex(number, 1)}h`;
  const links = symbol.users.flatMap((user, index) => {
    const link = element("a", "", String(user.number));
    link.href = `#${user.id}`;
    return [index ? ", " : " ", link];
  });
  const use = links.length ? `used on line${links.length > 2 ? "s" : ""}` : "never used";
  return [element("code", "", symbol.name), `${symbol.kind}${value}; ${use}`, ...links];
}

/** @type {(text: string, mnemonic?: string, line?: Line) => HTMLElement} */
export function articleFor(text, mnemonic, line) {
  return element("article", "", element("h2", "source", ...sourceNodes(text, mnemonic, line)));
}

/**
 * @param {Explanation} instruction
 * @param {Flip} [flip]
 * @param {Line} [line] that it came from; none for decoded bytes
 */
export function instructionDetail(instruction, flip, line) {
  const article = articleFor(line ? statementOf(line.text) : instruction.source, instruction.mnemonic, line);
  if (instruction.error === undefined) {
    addInstruction(article, instruction, flip);
  } else {
    addRefusal(article, instruction);
  }
  return article;
}

/**
 * @param {Line} line
 * @param {(piece: Code) => Flip} [flipOf] makes the bits of each instruction into buttons
 */
export function detailOf(line, flipOf) {
  const articles = codeAmong(line.pieces).slice(0, 4).map((piece) => instructionDetail(piece, flipOf?.(piece), line));
  const data = line.pieces.filter((piece) => piece.kind !== "code");
  const last = (data.length ? undefined : articles.pop()) ?? articleFor(statementOf(line.text), undefined, line);
  if (data[0]) addData(last, data[0], data);
  if (!line.pieces.length) {
    const why = line.origin === "skipped" ? "is in a branch that was not taken" : "makes no bytes";
    last.append(element("p", "summary", `Line ${line.number} ${why}.`));
  }
  last.append(sections({ Defines: line.defines.map(symbolNodes) }));
  return [...articles, last];
}
