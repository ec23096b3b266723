// Values that a model's file states and its macro never gets. Jinja and YAML drop them without a word.
import { type Diagnostic, diagnostic } from "../../base/diagnostics/diagnostic.ts";
import { SourceText } from "../../base/diagnostics/place.ts";
import { guessFrom } from "../../base/diagnostics/suggest.ts";
import { keysOf } from "../../config/schema.ts";
import { type Original, offsetOfKey } from "./originals.ts";
import type { Meaning } from "./read-model.ts";

export function lostValues(original: Original<Meaning>): Diagnostic[] {
  const { name: model, path, text, reading } = original;
  const { macro, type, arguments: given } = reading;
  const source = new SourceText(path, text);
  const lost = (message: string, offset: number, hint: string) =>
    diagnostic("lost-value", message, source.locate(offset), hint);
  const overwritten = reading.remarks.flatMap(({ overwrites }) => {
    if (!overwrites) return [];
    const message = `The YAML of ${model} has ${overwrites.key} twice, so its earlier value is ignored.`;
    return lost(message, overwrites.offset, "Merge the two values, or rename or remove one.");
  });
  const unused = reading.unused.flatMap((name) => {
    const argument = guessFrom(name, keysOf(type.schema));
    if (argument === undefined || (given.get(argument) ?? null) !== null) return [];
    const message = `${model} sets ${name} and never uses it, so ${macro.name} gets no ${argument}.`;
    const hint = `Pass it as ${argument}, with the same spelling in both places. If it is not needed, remove it.`;
    return lost(message, offsetOfKey(original, name), hint);
  });
  return [...overwritten, ...unused];
}
