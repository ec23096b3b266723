import { posix } from "node:path";
import { assetPath } from "../base/assets.ts";
import { diagnostic, hasErrors, type Result } from "../base/diagnostics/diagnostic.ts";
import type { Place } from "../base/diagnostics/place.ts";
import { tidyPath } from "../base/paths.ts";
import { mappingAt } from "../base/value.ts";
import { checkSchema } from "../config/schema.ts";
import { readDbtYaml } from "../dbt/read-yaml.ts";
import type { Pack as PackFile } from "../generated/types.js";
import type { DomainName } from "./domain.ts";
import { TemplateFiles } from "./template-files.ts";

/** A folder of templates with its `templates.yml`. */
export interface Pack {
  /** The path of its `templates.yml`. */
  file: string;
  entries: readonly PackEntry[];
  templates: TemplateFiles;
}

export interface PackEntry {
  domain: DomainName;
  /** The template's path, like the pack's own. */
  template: string;
  filename: string;
  scope?: string;
  condition?: string;
  place: Place;
}

export const PACK_FILES = ["templates.yml", "templates.yaml"];

/** Reads the pack in a folder, given from `root`. A folder that holds none gives neither a value nor a diagnostic. */
export function loadPack(root: string, folder: string): Result<Pack> {
  for (const file of PACK_FILES.map((name) => posix.join(folder, name))) {
    const { value: document, diagnostics } = readDbtYaml(root, file);
    if (hasErrors(diagnostics)) return { diagnostics };
    if (!document) continue;
    const { data, place } = document;
    const found = checkSchema("pack", data ?? {}, { name: file, placeOf: (path) => place.at(...path) });
    if (found.length > 0) return { diagnostics: found };
    const entries = entriesOf(mappingAt(data), folder, place);
    if (entries.length > 0) return { value: { file, entries, templates: new TemplateFiles(root) }, diagnostics };
    const hint = "Add one under a domain, with template and filename.";
    return { diagnostics: [diagnostic("unusable-pack", `${file} lists no template.`, { file }, hint)] };
  }
  return { diagnostics: [] };
}

/** A pack that ships in `templates/`. */
export function builtInPack(name: string): Result<Pack> {
  return loadPack(assetPath(""), `templates/${name}`);
}

function entriesOf({ version: _, ...domains }: PackFile, folder: string, top: Place): PackEntry[] {
  return Object.entries(domains).flatMap(([domain, entries]) =>
    Object.entries(entries ?? {}).map(([label, { template, filename, scope, condition }]) => ({
      domain: domain as DomainName,
      template: posix.join(folder, tidyPath(template)),
      filename,
      scope: scope || undefined,
      condition: condition || undefined,
      place: top.at(domain, label),
    })),
  );
}
