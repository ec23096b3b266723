import { closeSync, openSync, readFileSync, readSync, statSync } from "node:fs";
import { resolve } from "node:path";
import { diagnostic, type Result } from "../base/diagnostics/diagnostic.ts";
import { SourceText } from "../base/diagnostics/place.ts";
import { type DecodedText, decode, firstForeignByte } from "../base/encoding.ts";
import { errorCode, reasonFor } from "../base/system-error.ts";
import { unsavedBytes } from "./unsaved.ts";

const MEGABYTE = 1024 * 1024;
const DEFAULT_LIMIT = 128 * MEGABYTE;

/**
 * Reads any file that a user gives, in whichever encoding it was saved. A file that does not exist gives neither a
 * value nor a diagnostic, since only the caller knows whether that is a mistake.
 */
export function readText(root: string, file: string, limit = DEFAULT_LIMIT): Result<DecodedText> {
  const { value: bytes, diagnostics } = readBytes(root, file, limit);
  return bytes ? textIn(bytes, file) : { diagnostics };
}

/** The text of a file that has been read as bytes. */
export function textIn(bytes: Buffer, file: string): Result<DecodedText> {
  const value = decode(bytes);
  if (value.text.includes("\0")) {
    return {
      diagnostics: [diagnostic("unreadable-file", `${file} is not a text file.`, { file }, "Save it as UTF-8 text.")],
    };
  }
  const foreign = value.encoding === "windows-1252" ? firstForeignByte(bytes) : -1;
  if (foreign < 0) return { value, diagnostics: [] };
  const message = `${file} is not valid UTF-8, and this does not look like Windows-1252, so its encoding cannot be detected.`;
  return {
    diagnostics: [
      diagnostic("unknown-encoding", message, new SourceText(file, value.text).locate(foreign), "Save it as UTF-8."),
    ],
  };
}

export function readBytes(root: string, file: string, limit = DEFAULT_LIMIT): Result<Buffer> {
  try {
    const path = resolve(root, file);
    const unsaved = unsavedBytes(path);
    if (unsaved) return { value: unsaved, diagnostics: [] };
    const stats = statSync(path, { throwIfNoEntry: false });
    if (!stats) return { diagnostics: [] };
    if (!stats.isFile()) {
      const what = stats.isDirectory() ? "a folder, not a file" : "not an ordinary file";
      return { diagnostics: [diagnostic("unreadable-file", `${file} is ${what}.`, { file })] };
    }
    if (stats.size <= limit) return { value: readFileSync(path), diagnostics: [] };
    const message = `${file} has ${Math.ceil(stats.size / MEGABYTE)} MB; the limit is ${limit / MEGABYTE} MB.`;
    return { diagnostics: [diagnostic("file-too-large", message, { file }, "Split it into smaller files.")] };
  } catch (error) {
    if (errorCode(error) === "ENOTDIR") return { diagnostics: [] };
    return { diagnostics: [diagnostic("unreadable-file", `${file} cannot be read: ${reasonFor(error)}.`, { file })] };
  }
}

/** Whether an ordinary file is this text in UTF-8. Most files of a run are, and this is quicker than `readText`. */
export function holdsExactly(path: string, text: string): boolean {
  const wanted = Buffer.from(text);
  const found = Buffer.allocUnsafe(wanted.length + 1);
  let file: number | undefined;
  try {
    file = openSync(path, "r");
    return wanted.equals(found.subarray(0, readSync(file, found, 0, found.length, 0)));
  } catch {
    return false;
  } finally {
    if (file !== undefined) closeSync(file);
  }
}
