import type { Result } from "../base/diagnostics/diagnostic.ts";
import { SourceText } from "../base/diagnostics/place.ts";
import { parseYaml, type YamlDocument } from "../syntax/yaml/document.ts";
import { readText } from "./read-text.ts";

/** Reads one of dbt's own YAML files. One that does not exist gives neither a value nor a diagnostic. */
export function readDbtYaml(root: string, file: string): Result<YamlDocument> {
  const { value, diagnostics } = readText(root, file);
  return value ? parseYaml(new SourceText(file, value.text), { lenient: true }) : { diagnostics };
}
