import type { Archive } from "./archive.ts";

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
  return text.normalize().trim();
}

export async function readSharedStrings(archive: Archive, part: string): Promise<string[]> {
  const strings: string[] = [];
  let current = "";
  await archive.readXml(part, {
    text(text, element, parent) {
      if (isStringText(element, parent)) current += text;
    },
    close(name) {
      if (name !== "si") return;
      archive.budget.spend("strings");
      strings.push(shownText(current));
      current = "";
    },
  });
  return strings;
}

/** For each cell style, whether it shows a number as a date. Nothing else tells the two apart. */
export async function readDateStyles(archive: Archive, part: string): Promise<boolean[]> {
  const ownFormats = new Map<string, boolean>();
  const styles: string[] = [];
  await archive.readXml(part, {
    open(name, parent, attribute) {
      if (parent !== "numFmts" && parent !== "cellXfs") return;
      archive.budget.spend("definitions");
      const format = attribute("numFmtId") ?? "";
      if (name === "numFmt") ownFormats.set(format, showsDate(attribute("formatCode") ?? ""));
      if (name === "xf") styles.push(format);
    },
  });
  return styles.map((format) => ownFormats.get(format) ?? DATE_FORMATS.test(format));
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
