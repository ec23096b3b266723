import type { SourceText } from "../../base/diagnostics/place.ts";
import { jsonOrNothing, type Value } from "../../base/value.ts";
import { Unreadable } from "./unreadable.ts";

/** How far into a file its first brace or bracket is looked for. */
const HEAD = 64 * 1024;
const STRING = /"[^"\\]*(?:\\.[^"\\]*)*"/.source;

export function looksLikeJson({ text }: SourceText): boolean {
  const start = text
    .trimStart()
    .slice(0, HEAD)
    .replace(/\/\/.*/g, "");
  return /^\s*(\{\s*["}']|\[\s*([[{"\]]|$))/.test(start);
}

/** Also takes `//` comments, a comma after the last item, one object a line, and Python's NaN for an empty cell. */
export function parseJson(source: SourceText): Value {
  const strict = jsonOrNothing(source.text);
  if (strict) return strict;
  // Blanks keep every position, for a message.
  const blank = (found: string) => " ".repeat(found.length);
  const plain = outsideStrings(outsideStrings(source.text, /\/\/.*/, blank), /,(?=\s*[\]}])/, blank);
  try {
    return JSON.parse(plain);
  } catch (error) {
    const text = outsideStrings(plain.trim(), /\bNaN\b/, () => "null");
    const lines = text.split(/[\r\n]+/).filter((line) => line.trim() !== "");
    const value = jsonOrNothing(text) ?? (text.startsWith("{") ? jsonOrNothing(`[${lines.join()}]`) : undefined);
    if (value) return value;
    throw notJson(source, plain, String(error));
  }
}

function outsideStrings(text: string, pattern: RegExp, replace: (found: string) => string): string {
  const either = new RegExp(`(${STRING})|${pattern.source}`, "g");
  return text.replace(either, (found, string?: string) => string ?? replace(found));
}

/** Node's message gives either a position or the text around it. */
function offsetOf(error: string, text: string): number | undefined {
  const stated = /position (\d+)/.exec(error)?.[1];
  if (stated) return Number(stated);
  const around = /, (?:\.\.\.)?"(.*)"(?:\.\.\.)? is not valid/s.exec(error)?.[1];
  return around ? text.indexOf(around) + Math.floor(around.length / 2) : undefined;
}

function notJson(source: SourceText, text: string, error: string): Unreadable {
  const { file } = source;
  const end = text.trimEnd().length;
  const offset = offsetOf(error, text) ?? end;
  const why =
    offset >= end ? "it ends in the middle" : error.replace(/^SyntaxError: | (in|after) JSON.*|, [."].*/gs, "");
  const message = `${file} is not valid JSON: ${why}.`;
  return new Unreadable("invalid-source-file", message, source.locate(offset), "Fix it there, or export it again.");
}
