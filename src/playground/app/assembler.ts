// The typed interface of the WebAssembly module, whose C side is module/exports.h.
import type { Explanation, Program } from "../../explain/page/data.js";

export interface Note {
  severity: "error" | "warning" | "note";
  name?: string;
  text: string;
  file?: string;
  line: number;
  column: number;
  /** These two count the bytes of UTF-8. */
  offset: number;
  length: number;
}

export interface Message extends Note {
  notes: Note[];
}

export interface Assembly {
  messages: Message[];
  syntax?: string;
  /** In hex. Absent after an error. */
  bytes?: string;
  /** Absent if it is very long. */
  program?: Program;
}

export type MapName = "one_byte" | "two_byte";
export type TableName = MapName | "modrm16" | "modrm32" | "sib";

/** `cells` names the table in which each byte is looked up, if any. */
export type Decoded = Explanation & { cells: (TableName | "")[] };

export interface Opcode {
  prefix?: string;
  leads_to?: MapName;
  /** One for each mnemonic that has this opcode. */
  samples: { name: string; form: string; field: string; bytes: string }[];
}

/** `leading` is bytes that can come before the table's own byte, to make an instruction of it. */
export interface Tables extends Record<MapName, Opcode[]> {
  modrm16: { leading: string; middle: string[]; outer: string[] };
  modrm32: Tables["modrm16"];
  sib: { leading: string; bases: string[]; indexes: string[] };
}

export interface Catalog {
  mnemonics: string[];
  registers: string[];
  topics: { name: string; title: string }[];
}

export interface Marking {
  verdict: "right" | "wrong";
  why: string[];
  field?: string;
  byte?: number;
  bit?: number;
}

/** How bytes are to be read and written out. */
export interface Reading {
  bits: number;
  asNasm: boolean;
}

export const SOURCE_NAME = "program.asm";

export const fromHex = (digits: string) =>
  Uint8Array.from({ length: digits.length / 2 }, (_, at) => parseInt(digits.slice(2 * at, 2 * at + 2), 16));

export const utf8 = (text: string) => new TextEncoder().encode(text);

/** Does not use compileStreaming, which fails unless the server knows the type of .wasm. */
export async function loadModule(): Promise<WebAssembly.Module> {
  const response = await fetch(new URL("as386.wasm", import.meta.url));
  if (!response.ok) throw new Error(`as386.wasm: ${response.status} ${response.statusText}`);
  return WebAssembly.compile(await response.arrayBuffer());
}

/** Of the operating system, the library needs only the time, for macros such as __DATE__. */
function systemCalls(memory: () => WebAssembly.Memory): WebAssembly.ModuleImports {
  const NOT_SUPPORTED = 52;
  const clock = (_id: number, _precision: bigint, result: number) => {
    new DataView(memory().buffer).setBigUint64(result, BigInt(Date.now()) * 1_000_000n, true);
    return 0;
  };
  return new Proxy({}, { get: (_, name) => name === "clock_time_get" ? clock : () => NOT_SUPPORTED });
}

type Exports = Record<
  "_initialize" | "allocate" | "release" | "catalog" | "assemble" | "read_bytes" | "decode" | "tables" | "exercise" | "mark",
  (...values: number[]) => number
> & { memory: WebAssembly.Memory };

export class Assembler {
  private constructor(private readonly wasm: Exports) {
    wasm._initialize();
  }

  static async start(module: WebAssembly.Module): Promise<Assembler> {
    const instance: WebAssembly.Instance = await WebAssembly.instantiate(module, {
      wasi_snapshot_preview1: systemCalls(() => (instance.exports as Exports).memory),
    });
    return new Assembler(instance.exports as Exports);
  }

  /** An allocation may move the memory, so no view of it is kept. */
  private get memory() {
    return new Uint8Array(this.wasm.memory.buffer);
  }

  private copyIn(bytes: Uint8Array): number {
    const address = this.wasm.allocate(bytes.length + 1);
    this.memory.set(bytes, address);
    this.memory[address + bytes.length] = 0;
    return address;
  }

  /** Bytes are passed as the address of a copy that ends in a NUL. Returns the reply's JSON. */
  private call(name: Exclude<keyof Exports, "memory">, ...values: (number | boolean | Uint8Array)[]): string {
    const numbers = values.map((value) => value instanceof Uint8Array ? this.copyIn(value) : Number(value));
    const start = this.wasm[name](...numbers);
    const reply = new TextDecoder().decode(this.memory.subarray(start, this.memory.indexOf(0, start)));
    for (const address of [start, ...numbers.filter((_, at) => values[at] instanceof Uint8Array)]) {
      this.wasm.release(address);
    }
    return reply;
  }

  catalog(): Catalog {
    return JSON.parse(this.call("catalog"));
  }

  /** The JSON of an Assembly. A worker hands over a string much faster than the objects. */
  assemble(source: string, options: string, name = SOURCE_NAME): string {
    const bytes = utf8(source);
    return this.call("assemble", utf8(name), bytes, bytes.length, utf8(options));
  }

  readBytes(text: string): { bytes: string; error?: string } {
    return JSON.parse(this.call("read_bytes", utf8(text)));
  }

  decode({ bits, asNasm }: Reading, bytes: Uint8Array, address = 0): Decoded {
    return JSON.parse(this.call("decode", bits, asNasm, bytes, bytes.length, address));
  }

  /** The first `limit` instructions. */
  decodeAll(reading: Reading, bytes: Uint8Array, address: number, limit: number): Decoded[] {
    const found: Decoded[] = [];
    for (let at = 0; at < bytes.length && found.length < limit;) {
      const next = this.decode(reading, bytes.subarray(at, at + 32), address + at);
      found.push(next);
      at += next.bytes.length / 2;
    }
    return found;
  }

  tables(bits: number): Tables {
    return JSON.parse(this.call("tables", bits));
  }

  exercise(topic: number, seed: number): { bits: number; bytes: string } {
    return JSON.parse(this.call("exercise", topic, seed));
  }

  mark(bits: number, wasDecoded: boolean, question: Uint8Array, answer: Uint8Array): Marking {
    return JSON.parse(this.call("mark", bits, wasDecoded, question, question.length, answer, answer.length));
  }
}
