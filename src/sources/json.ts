import type { Value } from "../base/value.ts";
import type { SourceText } from "../diagnostics/place.ts";
import { jsonOrNothing } from "../project/catalog-index.ts";
import { Unreadable } from "./values.ts";

/** Also takes one object a line, and the NaN that Python writes for an empty cell. */
export function parseJson(source: SourceText): Value {
  try {
    return JSON.parse(source.text);
  } catch (error) {
    const text = source.text.trim().replace(/("[^"\\]*(?:\\.[^"\\]*)*")|\bNaN\b/g, (_, string = "null") => string);
    const lines = text.split(/[\r\n]+/);
    const value = jsonOrNothing(text) ?? (text.startsWith("{") ? jsonOrNothing(`[${lines.join()}]`) : undefined);
    if (value) return value;
    throw notJson(source, String(error));
  }
}

/** Node gives either a position or the text around it. */
function notJson(source: SourceText, error: string): Unreadable {
  const { text, file } = source;
  const end = text.trimEnd().length;
  const stated = /position (\d+)/.exec(error)?.[1];
  const around = /, (?:\.\.\.)?"(.*)"(?:\.\.\.)? is not valid/s.exec(error)?.[1];
  const offset = stated ? Number(stated) : around ? text.indexOf(around) + (around.length >> 1) : end;
  const why =
    offset >= end ? "it ends in the middle" : error.replace(/^SyntaxError: | (in|after) JSON.*|, [."].*/gs, "");
  const message = `${file} is not valid JSON: ${why}.`;
  return new Unreadable("invalid-source-file", message, source.locate(offset), "Mend it there, or export it again.");
}
