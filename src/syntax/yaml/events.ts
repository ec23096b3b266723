import { EVENT_ID, type Event, parseEvents, YAMLException } from "js-yaml";
import { type Diagnostic, diagnostic, type Result } from "../../base/diagnostics/diagnostic.ts";
import type { SourceText } from "../../base/diagnostics/place.ts";
import { joinContinuedLines } from "./lenient.ts";

export const MAX_DEPTH = 100;

/** The tags that are meant as tags. Any other `!` starts a constant, such as `!CRM`. */
const EXCLAMATION = /!!(?:str|int|float|bool|null|map|seq)(?=\s)|!include(?=\s|$)|!/gi;

/**
 * Parses YAML into events. The parser sees each constant's `!` as a letter, so that it reads a plain scalar; offsets
 * stay the same, and values are cut from the real text.
 */
export function yamlEvents(source: SourceText): Result<Event[]> {
  const masked = source.text.replace(EXCLAMATION, (match) => (match === "!" ? "x" : match));
  const events = eventsOrError(masked);
  if (!(events instanceof YAMLException)) return { value: events, diagnostics: [] };
  const found = explain(events, source);
  return found.code === "yaml-syntax" && events.reason.includes("deficient")
    ? asDbtReadsIt(masked, source)
    : { diagnostics: [found] };
}

function eventsOrError(text: string): Event[] | YAMLException {
  try {
    return parseEvents(text, { maxDepth: MAX_DEPTH });
  } catch (error) {
    if (error instanceof YAMLException) return error;
    throw error;
  }
}

function asDbtReadsIt(masked: string, source: SourceText): Result<Event[]> {
  const joined = joinContinuedLines(masked);
  const events = eventsOrError(joined);
  if (!(events instanceof YAMLException)) {
    // In the real text a scalar may span lines, which the parser has not seen.
    return {
      value: events.map((event) => (event.type === EVENT_ID.SCALAR ? { ...event, fast: false } : event)),
      diagnostics: [],
    };
  }
  const offset = events.mark?.position ?? 0;
  const lineStart = joined.lastIndexOf("\n", Math.min(offset, joined.length - 1) - 1) + 1;
  const breakBefore = source.text.slice(lineStart, offset + 1).includes("\n");
  const opener = joined.slice(lineStart, offset).search(/["'[{]/);
  if (!breakBefore || opener < 0) return { diagnostics: [explain(events, source)] };
  const message = `This ${joined[lineStart + opener]} is not closed correctly by line ${source.locate(offset).line}.`;
  const hint = "Look for a missing quote, bracket or comma.";
  return { diagnostics: [diagnostic("yaml-syntax", message, source.locate(lineStart + opener), hint)] };
}

export function unquotedJinja(source: SourceText, offset: number): Diagnostic {
  const message = "YAML reads a value that starts with { as a mapping, so this Jinja needs quotes.";
  return diagnostic("unquoted-jinja", message, source.locate(offset), `Put the whole value in quotes: "{{ … }}".`);
}

/** Text that a merge or a paste leaves behind. The parser fails on it only some lines later. */
const FOREIGN_TEXT: [pattern: RegExp, message: string, hint: string][] = [
  [/^(<{7}|={7}|>{7})/m, "This is a merge conflict marker.", "Resolve the conflict."],
  [/^```/m, "This is a Markdown fence, not YAML.", "Remove this line, and the one that closes it."],
  [
    /\u00a0(?<=^[ -]*(?:\w+:)?\u00a0)/m,
    "This is a no-break space, which YAML does not treat as white space.",
    "Type a plain space.",
  ],
];

function explain(error: YAMLException, source: SourceText): Diagnostic {
  const offset = Math.min(error.mark?.position ?? 0, source.text.trimEnd().length);
  const location = source.locate(offset);
  const { sourceLine: line = "", column = 1 } = location;
  const lineStart = offset - column + 1;
  const unquoted = line.replace(/"(?:[^"\\]|\\.)*"|'[^']*'/g, (text) => "_".repeat(text.length));
  const jinja = /(?<=^\s*|: +|- +|[[,] *)\{[{%#]/.exec(unquoted.slice(0, 1000));
  if (jinja) return unquotedJinja(source, lineStart + jinja.index);
  const tab = /^[ -]*\t/.exec(line);
  if (tab) {
    const at = source.locate(lineStart + tab[0].length - 1);
    return diagnostic("yaml-syntax", "This line is indented with a tab, which YAML forbids.", at, "Use spaces.");
  }
  for (const [pattern, message, hint] of FOREIGN_TEXT) {
    const found = source.text.search(pattern);
    if (found >= 0) return diagnostic("yaml-syntax", message, source.locate(found), hint);
  }
  if (error.reason.includes("maxDepth")) return tooDeep(source, offset);
  return diagnostic(
    "yaml-syntax",
    `This is not valid YAML: ${error.reason}.`,
    location,
    hintFor(error.reason, unquoted),
  );
}

export function tooDeep(source: SourceText, offset: number): Diagnostic {
  return diagnostic("limit-exceeded", `The YAML nests more than ${MAX_DEPTH} levels deep.`, source.locate(offset));
}

function hintFor(reason: string, line: string): string {
  if (/escape|hexadecimal/.test(reason))
    return "In double quotes a backslash starts an escape. Double it, or use single quotes.";
  if (/: .*: /.test(line) && !line.includes("{")) return 'Put a value that contains ": " in quotes.';
  if (/quoted|flow|deficient/.test(reason))
    return "Look for a quote or bracket that is not closed, here or on a line above.";
  return "Check the indentation and the colons, here and on the line above. Quote a value that starts with a symbol.";
}
