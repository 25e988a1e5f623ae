// The JSON that src/explain/html.c and src/explain/json.c write, and what program.js adds to it.

/** `width` bits from bit `bit` of the little-endian number that starts at `byte`. */
export interface Field {
  name: string;
  byte: number;
  /** "ModR/M" or "SIB", on the first field of such a byte. */
  byte_name?: string;
  bit: number;
  width: number;
  value: number;
  meaning: string;
  /** The positions of the operands that it encodes. */
  operands: number[];
}

interface Explained {
  address: number;
  /** In hex, as are all strings of bytes here. */
  bytes: string;
  source: string;
  bits: number;
  fields: Field[];
  why: string[];
  alternatives: { bytes: string; note: string }[];
  mnemonic?: string;
}

export interface Accepted extends Explained {
  error?: undefined;
  cpu: string;
  form?: string;
  title?: string;
  does?: string;
  flags?: string;
  clocks: { real: string; protected: string };
  clocks_cpu?: string;
  clock_notes: string[];
}

export interface Refused extends Explained {
  error: string;
  fix?: string;
  nearest?: string;
  forms: string[];
}

export type Explanation = Accepted | Refused;

interface Placed {
  length: number;
  /** Its offset in the output file. */
  in_file?: number;
}

export type Code = Explanation & Placed & { kind: "code" };

export interface Data extends Placed {
  kind: "data" | "text" | "reserved" | "padding";
  address: number;
  /** Only the first, if there are many. */
  bytes: string;
  /** If it is an instruction under TIMES, how many copies there are. */
  copies?: number;
}

/** A run of bytes that a line made. */
export type Piece = Code | Data;

interface LineData {
  text: string;
  /** For a line from a macro, the number of the line that called it. */
  number: number;
  file?: string;
  origin?: "expanded" | "generated" | "skipped";
  pieces: Piece[];
}

interface SymbolData {
  name: string;
  kind: string;
  line: number;
  address?: number;
  value?: number;
}

export interface Module {
  title?: string;
  lines: LineData[];
  symbols: SymbolData[];
  uses: { symbol: number; line: number }[];
}

export interface Program {
  messages: string;
  /** The first 512 bytes, if they end in the boot signature; or the bytes of a sector that is too large. */
  sector?: string;
  /** By how many bytes it is too large. */
  excess?: number;
  modules: Module[];
}

export interface Line extends LineData {
  /** Among the lines of all modules. */
  index: number;
  /** For links: "line-1" is the first. */
  id: string;
  defines: LinkedSymbol[];
  uses: LinkedSymbol[];
}

export interface LinkedSymbol extends SymbolData {
  definition: Line;
  users: Line[];
}

/** Called when the reader flips a bit. Bit 0 is the lowest of its byte. */
export type Flip = (byte: number, bit: number) => void;
