import { type Event, parseEvents, YAMLException } from "js-yaml";
import { diagnostic, type Result } from "../diagnostics/diagnostic.ts";
import type { SourceText } from "../diagnostics/place.ts";

const UNDERINDENTED = "deficient indentation";
const PADDING = " ".repeat(100);
/** Each line that needs padding costs one more parse. This many characters may be parsed in all. */
const PARSE_BUDGET = 50_000_000;
const OFFSETS = ["start", "valueStart", "valueEnd", "anchorStart", "anchorEnd", "tagStart", "tagEnd"];

/**
 * Parses YAML as leniently as dbt does. dbt lets a closing bracket, or the next line of a quoted text, stand at any
 * indentation, and js-yaml does not. Spaces mean nothing there, so a copy is parsed in which such lines have more.
 */
export function parseLikeDbt(source: SourceText): Result<Event[]> {
  const padded: number[] = [];
  for (let text = source.text; ; ) {
    try {
      const events = parseEvents(text, {});
      return { value: padded.length > 0 ? events.map((event) => unpadded(event, padded)) : events, diagnostics: [] };
    } catch (error) {
      if (!(error instanceof YAMLException)) throw error;
      const at = error.mark?.position ?? 0;
      const isNewLine = at > (padded.at(-1) ?? -Infinity) + PADDING.length;
      if (error.reason !== UNDERINDENTED || !isNewLine || padded.length * text.length > PARSE_BUDGET) {
        // After an unclosed quote or bracket, the first line that was padded is the nearest to the mistake.
        const reason = padded.length > 0 ? UNDERINDENTED : error.reason;
        return { diagnostics: [syntaxError(source, reason, padded[0] ?? at)] };
      }
      padded.push(at);
      text = text.slice(0, at) + PADDING + text.slice(at);
    }
  }
}

function syntaxError(source: SourceText, reason: string, offset: number) {
  const location = source.locate(Math.min(offset, source.text.trimEnd().length));
  const hint =
    reason === UNDERINDENTED
      ? "Close the quote or bracket that is open above this line, or indent the line further."
      : "Mend this line or the one before it. Indent with spaces, and put text with {{ or a colon in quotes.";
  return diagnostic("invalid-properties", `${source.file} is not valid YAML: ${reason}.`, location, hint);
}

function unpadded(event: Event, padded: readonly number[]): Event {
  const moved = Object.entries(event)
    .filter(([key]) => OFFSETS.includes(key))
    .map(([key, offset]) => [key, originalOffset(offset, padded)]);
  return { ...event, ...Object.fromEntries(moved) };
}

function originalOffset(offset: number, padded: readonly number[]): number {
  const before = padded.findLastIndex((at) => at < offset) + 1;
  return offset - before * PADDING.length;
}
