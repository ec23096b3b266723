import { TextDecoder } from "node:util";
import { Parser } from "saxen";
import { own } from "../../base/value.ts";
import type { Budget } from "./budget.ts";
import { damaged, WorkbookError } from "./error.ts";

/** Gives an attribute's value by its name without a prefix. It works only while its element is being opened. */
export type Attributes = (name: string) => string | undefined;

/** Names come without their namespace prefix, which each program chooses for itself. */
export interface XmlHandlers {
  open?(name: string, parent: string, attribute: Attributes): void;
  text?(text: string, element: string): void;
  close?(name: string): void;
}

const DEEPEST = 100;
/** The parser reads an unfinished tag or text again with each chunk. Excel allows a cell 32,767 characters. */
const LONGEST_TOKEN = 1024 * 1024;
const ENTITIES = { amp: "&", lt: "<", gt: ">", quot: '"', apos: "'" };

/** Parses one part of a workbook, chunk by chunk. */
export class XmlStream {
  readonly #parser = new Parser();
  readonly #open: string[] = [];
  #decoder: TextDecoder | undefined;
  #sinceLastTag = 0;

  constructor(
    private readonly part: string,
    handlers: XmlHandlers,
    budget: Budget,
  ) {
    const [parser, open] = [this.#parser, this.#open];
    parser.on("openTag", (prefixed, attributes) => {
      budget.spend("elements");
      if (open.length >= DEEPEST) throw damaged(`its part ${part} nests more than ${DEEPEST} elements`);
      this.#sinceLastTag = 0;
      const name = withoutPrefix(prefixed);
      handlers.open?.(name, open.at(-1) ?? "", (wanted) => attributeIn(attributes(), wanted));
      open.push(name);
    });
    parser.on("closeTag", () => {
      const name = open.pop() ?? "";
      handlers.close?.(name);
    });
    const onText = (text: string) => handlers.text?.(text, open.at(-1) ?? "");
    parser.on("text", (text) => onText(withoutEntities(text)));
    parser.on("cdata", onText);
    parser.on("attention", () => {
      throw damaged(`its part ${part} has a DOCTYPE, which the format forbids`);
    });
    parser.on("error", ({ message }) => {
      throw damaged(`its part ${part} is not valid XML (${message})`);
    });
  }

  write(chunk: Buffer): void {
    if (this.#sinceLastTag > LONGEST_TOKEN)
      throw new WorkbookError("too-large", `has a text of more than 1 MB in ${this.part}, which is the limit`);
    this.#sinceLastTag += chunk.length;
    this.#parser.write(this.#decode(chunk));
  }

  end(): void {
    this.#parser.end();
  }

  #decode(chunk: Buffer): string {
    this.#decoder ??= new TextDecoder(encodingOf(chunk), { fatal: true });
    try {
      return this.#decoder.decode(chunk, { stream: true });
    } catch {
      throw damaged(`its part ${this.part} is not valid ${this.#decoder.encoding}`);
    }
  }
}

/** The value of an attribute that is a boolean. */
export function isOn(value: string | undefined): boolean {
  return value === "1" || value === "true";
}

function encodingOf([first]: Buffer): string {
  if (first === 0xff) return "utf-16le";
  return first === 0xfe ? "utf-16be" : "utf-8";
}

function withoutPrefix(name: string): string {
  return name.slice(name.indexOf(":") + 1);
}

function attributeIn(attributes: Record<string, string>, wanted: string): string | undefined {
  const value = attributes[wanted];
  if (value !== undefined) return withoutEntities(value);
  for (const name in attributes) if (name.endsWith(`:${wanted}`)) return withoutEntities(attributes[name] ?? "");
  return undefined;
}

/** saxen's own function cuts a character beyond U+FFFF to 16 bits. */
function withoutEntities(text: string): string {
  if (!text.includes("&")) return text;
  return text.replace(/&(?:#(x[\da-fA-F]+|\d+)|(\w+));/g, (whole, digits?: string, name = "") => {
    if (digits === undefined) return own(ENTITIES, name) ?? whole;
    const code = Number(`0${digits}`);
    return code <= 0x10ffff ? String.fromCodePoint(code) : whole;
  });
}
