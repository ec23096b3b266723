import { isUtf8 } from "node:buffer";

export type Encoding = "utf-8" | "utf-8-bom" | "utf-16le" | "utf-16be" | "windows-1252";

export interface DecodedText {
  /** Without a byte-order mark. Line endings are as they were. */
  text: string;
  encoding: Encoding;
}

/** Bytes 0x80 to 0x9F, the only ones where Windows-1252 is not Latin-1. Some Node versions decode them as Latin-1. */
const WINDOWS_EXTRAS = "€\u0081‚ƒ„…†‡ˆ‰Š‹Œ\u008dŽ\u008f\u0090‘’“”•–—˜™š›œ\u009džŸ";

/** Goes by the byte-order mark; without one by UTF-16's zero bytes, then by whether the bytes are valid UTF-8. */
export function decode(bytes: Buffer): DecodedText {
  const encoding = detect(bytes);
  return { text: decodeAs(bytes, encoding).replace(/^\ufeff/, ""), encoding };
}

function detect(bytes: Buffer): Encoding {
  const [first, second, third] = bytes;
  if (bytes.length % 2 === 0) {
    if ((first === 0xff && second === 0xfe) || (first && second === 0)) return "utf-16le";
    if ((first === 0xfe && second === 0xff) || (first === 0 && second)) return "utf-16be";
  }
  if (!isUtf8(bytes)) return "windows-1252";
  return first === 0xef && second === 0xbb && third === 0xbf ? "utf-8-bom" : "utf-8";
}

/** What Western text does not hold: four accented letters in a row, unassigned bytes, Shift JIS's kana, or UTF-8. */
const NOT_WESTERN =
  /[\xc0-\xff]{4}|(?:[\xb0-\xf7][\xa1-\xfe]){2}|[\x81\x8d\x8f\x90\x9d]|(?:[\x82\x83\x88-\x8b][@-\xfc]){2}|\xc3[\x80-\xbf]|\xe2\x80|^\xef\xbb\xbf/;

/** For bytes that are not UTF-8: the offset of the first sign that they are not Windows-1252 either, or -1. */
export function firstForeignByte(bytes: Buffer): number {
  return bytes.toString("latin1").search(NOT_WESTERN);
}

function decodeAs(bytes: Buffer, encoding: Encoding): string {
  if (encoding === "utf-16le") return bytes.toString("utf16le");
  if (encoding === "utf-16be") return Buffer.from(bytes).swap16().toString("utf16le");
  if (encoding !== "windows-1252") return bytes.toString("utf8");
  return bytes.toString("latin1").replace(/[\u0080-\u009f]/g, (c) => WINDOWS_EXTRAS[c.charCodeAt(0) - 0x80] ?? c);
}

/** The bytes of a text. It falls back to UTF-8 where Windows-1252 lacks one of its characters. */
export function encode(text: string, encoding: Encoding): Buffer {
  if (encoding === "utf-8-bom") return Buffer.from(`\ufeff${text}`);
  if (encoding === "utf-16le") return Buffer.from(`\ufeff${text}`, "utf16le");
  if (encoding === "utf-16be") return Buffer.from(`\ufeff${text}`, "utf16le").swap16();
  if (encoding === "utf-8") return Buffer.from(text);
  const toByte = (c: string) =>
    WINDOWS_EXTRAS.includes(c) ? String.fromCharCode(0x80 + WINDOWS_EXTRAS.indexOf(c)) : c;
  const latin1 = text.replace(/[\u0100-\uffff]/g, toByte);
  return /[\u0100-\uffff]/.test(latin1) ? Buffer.from(text) : Buffer.from(latin1, "latin1");
}
