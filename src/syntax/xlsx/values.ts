import { visibleText } from "../../base/words.ts";
import type { Archive } from "./archive.ts";
import type { Cell } from "./sheet.ts";
import { type Attributes, isOn } from "./xml.ts";

/** The built-in number formats that show a date or a time. */
const DATE_FORMATS = /^(1[4-9]|2[0-27-9]|3[0-6]|4[5-7]|5[0-8])$/;
const DAY = 86_400_000;

/** Whether an element's text is that of a string. A phonetic guide, `rPh`, has a `t` too. */
export function isStringText(element: string, parent: string): boolean {
  return element === "t" && parent !== "rPh";
}

/** A string as its cell shows it. The format writes a character that XML lacks as `_x000D_`. */
export function shownText(stored: string): string {
  const text = stored.replace(/_x([\da-fA-F]{4})_/g, (_, code) => String.fromCharCode(Number.parseInt(code, 16)));
  return visibleText(text.normalize());
}

/** Whether an element of a font, or of a part of a string, strikes the text through. */
export function isStrike(element: string, attribute: Attributes): boolean {
  return element === "strike" && isOn(attribute("val") ?? "1");
}

export async function readSharedStrings(archive: Archive, part: string): Promise<Cell[]> {
  const strings: Cell[] = [];
  let current: Cell = { kind: "text", text: "" };
  await archive.readXml(part, {
    open(name, _, attribute) {
      if (isStrike(name, attribute)) current.isStruck = true;
    },
    text(text, element, parent) {
      if (isStringText(element, parent)) current.text += text;
    },
    close(name) {
      if (name !== "si") return;
      archive.budget.spend("strings");
      current.text = shownText(current.text);
      strings.push(current);
      current = { kind: "text", text: "" };
    },
  });
  return strings;
}

export interface CellStyle {
  /** Whether it shows a number as a date. Nothing else tells the two apart. */
  isDate: boolean;
  isStruck: boolean;
}

export async function readStyles(archive: Archive, part: string): Promise<CellStyle[]> {
  const ownFormats = new Map<string, boolean>();
  const struckFonts = new Set<number>();
  const styles: { format: string; font: number }[] = [];
  let lastFont = -1;
  await archive.readXml(part, {
    open(name, parent, attribute) {
      // The fonts of conditional formats come after these, and no cell style refers to them.
      if (parent === "font" && styles.length === 0 && isStrike(name, attribute)) struckFonts.add(lastFont);
      if (parent !== "numFmts" && parent !== "cellXfs" && parent !== "fonts") return;
      archive.budget.spend("definitions");
      const format = attribute("numFmtId") ?? "";
      if (name === "font") lastFont++;
      if (name === "numFmt") ownFormats.set(format, showsDate(attribute("formatCode") ?? ""));
      if (name === "xf") styles.push({ format, font: Number(attribute("fontId") ?? 0) });
    },
  });
  return styles.map(({ format, font }) => ({
    isDate: ownFormats.get(format) ?? DATE_FORMATS.test(format),
    isStruck: struckFonts.has(font),
  }));
}

function showsDate(format: string): boolean {
  const withoutLiterals = format.replace(/"[^"]*"|\[[^[\]]*\]|[\\_*]./g, "");
  return /[dmyhs]/i.test(withoutLiterals) && !/standard/i.test(withoutLiterals);
}

/** Excel shows 15 digits, so a sum that is stored as 9.999999999999998 is 10. */
export function numberText(value: number): string {
  return String(Number.isInteger(value) ? value : Number(value.toPrecision(15)));
}

/** A date is stored as the days since 1900, or in some workbooks since 1904. Undefined where it is out of range. */
export function dateText(days: number, startsIn1904: boolean): string | undefined {
  if (!(days >= 0 && days < 2_900_000)) return undefined;
  // Excel counts a 29 February 1900.
  const start = startsIn1904 ? Date.UTC(1904, 0, 1) : Date.UTC(1899, 11, days < 60 ? 31 : 30);
  const moment = new Date(start + Math.round((days * DAY) / 1000) * 1000).toISOString();
  const [date, time] = [moment.slice(0, 10), moment.slice(11, 19)];
  if (days < 1) return time;
  return time === "00:00:00" ? date : `${date} ${time}`;
}
