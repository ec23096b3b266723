import type { Budget, Limit } from "./budget.ts";
import type { Attributes, XmlHandlers } from "./xml.ts";

/** The elements that are copied, as `parent/name`, each with the attributes that it keeps. */
const COPIED = new Map<string, readonly string[]>([
  ["/workbook", []],
  ["workbook/workbookPr", ["date1904"]],
  ["workbook/sheets", []],
  ["sheets/sheet", ["name", "state", "r:id"]],

  ["/styleSheet", []],
  ["styleSheet/numFmts", []],
  ["numFmts/numFmt", ["numFmtId", "formatCode"]],
  ["styleSheet/fonts", []],
  ["fonts/font", []],
  ["font/strike", ["val"]],
  ["styleSheet/cellXfs", []],
  ["cellXfs/xf", ["numFmtId", "fontId"]],

  ["/sst", []],
  ["sst/si", []],
  ["si/t", []],
  ["si/r", []],
  ["r/t", []],
  ["r/rPr", []],
  ["rPr/strike", ["val"]],

  ["row/c", ["t", "s"]],
  ["c/v", []],
  ["c/is", []],
  ["is/t", []],
  ["is/r", []],
  ["mergeCells/mergeCell", ["ref"]],
]);

/** Excel allows no longer number format, and hucre scans the format again for each cell. */
const LONGEST_ATTRIBUTE = 255;
const CHUNK = 65_536;

/** A copy of one part's XML in UTF-8, with only the elements that say what a cell shows. */
export class Excerpt implements XmlHandlers {
  readonly #chunks: Buffer[] = [];
  #pending = "";
  /** How many of the open elements are left out. */
  #skipped = 0;

  /** Each copied element counts toward `limit`. */
  constructor(
    private readonly budget: Budget,
    private readonly limit?: Limit,
  ) {}

  /** Returns whether the element is copied. */
  open(name: string, parent: string, attribute: Attributes): boolean {
    const kept = this.#skipped === 0 ? COPIED.get(`${parent}/${name}`) : undefined;
    if (!kept) {
      this.#skipped++;
      return false;
    }
    if (this.limit) this.budget.spend(this.limit);
    this.write(`<${name}${kept.map((key) => attributeXml(key, attribute)).join("")}>`);
    return true;
  }

  /** Returns whether the text is copied. */
  text(text: string, element: string): boolean {
    const isValue = this.#skipped === 0 && (element === "t" || element === "v");
    if (isValue) this.write(textXml(text));
    return isValue;
  }

  close(name: string): void {
    if (this.#skipped > 0) this.#skipped--;
    else this.write(`</${name}>`);
  }

  write(xml: string): void {
    this.budget.spend("excerpts", xml.length);
    this.#pending += xml;
    if (this.#pending.length < CHUNK) return;
    this.#chunks.push(Buffer.from(this.#pending));
    this.#pending = "";
  }

  bytes(): Buffer {
    return Buffer.concat([...this.#chunks, Buffer.from(this.#pending)]);
  }
}

function attributeXml(key: string, attribute: Attributes): string {
  const value = attribute(key)?.slice(0, LONGEST_ATTRIBUTE);
  if (value === undefined) return "";
  return ` ${key}="${value.replace(/[&<"]/g, (character) => `&#${character.charCodeAt(0)};`)}"`;
}

/** As entities, a long run of `&` would grow fivefold, and be slow to read. */
function textXml(text: string): string {
  return /[&<]/.test(text) ? `<![CDATA[${text.split("]]>").join("]]]]><![CDATA[>")}]]>` : text;
}
