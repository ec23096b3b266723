// The comment in which a hand-written model says what an entry would: `{# dbtv-gen: rules: { payload-in-key: off } #}`.
import { type Diagnostic, diagnostic } from "../../base/diagnostics/diagnostic.ts";
import { type Place, SourceText } from "../../base/diagnostics/place.ts";
import { isMapping, type Mapping, mergeDeep } from "../../base/value.ts";
import { checkSchema } from "../../config/schema.ts";
import { lex, type Span } from "../../syntax/jinja/lexer.ts";
import { parseYaml, type YamlDocument } from "../../syntax/yaml/document.ts";
import type { ModelFile } from "./files.ts";

const LABEL = "dbtv-gen:";

export interface Settings {
  /** The settings of all valid comments, merged. */
  data: Mapping;
  /** The settings of each valid comment, the last comment first. */
  layers: { data: Mapping; place: Place; text: string }[];
  diagnostics: Diagnostic[];
}

export function settingsIn(file: ModelFile): Settings {
  const settings: Settings = { data: {}, layers: [], diagnostics: [] };
  for (const comment of file.text.includes(LABEL) ? lex(file.text) : []) {
    if (comment.kind !== "comment" || !comment.text.trimStart().startsWith(LABEL)) continue;
    const { value: document, diagnostics } = parseYaml(yamlOf(comment, file));
    const mistakes = document ? mistakesIn(document) : diagnostics;
    settings.diagnostics.push(...mistakes.map((mistake) => ignored(mistake, file)));
    if (mistakes.length > 0 || !isMapping(document?.data)) continue;
    settings.data = mergeDeep(settings.data, document.data);
    settings.layers.unshift({ data: document.data, place: document.place, text: comment.text });
  }
  return settings;
}

function mistakesIn({ data, place }: YamlDocument): Diagnostic[] {
  return checkSchema("hand-written", data, { name: "the comment", placeOf: (path) => place.at(...path) });
}

/** What follows the label, in the same line and column as in the file. */
function yamlOf({ start, end }: Span, { path, text }: ModelFile): SourceText {
  const from = text.indexOf(LABEL, start) + LABEL.length;
  const blanks = text.slice(0, from).replace(/[^\n]/g, " ");
  return new SourceText(path, blanks + text.slice(from, end).replace(/[-+]?#\}$/, ""));
}

function ignored({ message, hint, line = 1, column }: Diagnostic, { path, text }: ModelFile): Diagnostic {
  const location = { file: path, line, column, sourceLine: text.split("\n")[line - 1] };
  return diagnostic("invalid-settings", `This dbtv-gen comment is ignored: ${message}`, location, hint);
}
