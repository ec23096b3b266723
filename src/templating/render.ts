import { type Diagnostic, diagnostic, hasErrors, type Result, withoutRepeats } from "../base/diagnostics/diagnostic.ts";
import { suggestFrom } from "../base/diagnostics/suggest.ts";
import { own } from "../base/value.ts";
import { listed } from "../base/words.ts";
import type { Domain, Domains, PackItem } from "./domain.ts";
import { engineFor } from "./engines.ts";
import { fileNameOf } from "./file-name.ts";
import type { Pack, PackEntry } from "./pack.ts";

export interface RenderedFile<Item extends PackItem = PackItem> {
  /** Relative to the output folder, and inside it. */
  path: string;
  text: string;
  item: Item;
  entry: PackEntry;
}

/** Runs a pack's templates over the domains that the caller supplies. With an error anywhere there are no files. */
export async function renderPack<Item extends PackItem>(
  pack: Pack,
  domains: Domains<Item>,
): Promise<Result<RenderedFile<Item>[]>> {
  if (!pack.entries.some(({ domain }) => domains[domain])) return { diagnostics: [otherDomains(pack, domains)] };
  const results: Result<RenderedFile<Item>[]>[] = [];
  for (const entry of pack.entries) {
    const domain = domains[entry.domain];
    if (domain) results.push(await renderEntry(entry, domain, pack));
  }
  const { value, diagnostics: clashes } = distinctFiles(results.flatMap((result) => result.value ?? []));
  const diagnostics = withoutRepeats([...results.flatMap((result) => result.diagnostics), ...clashes]);
  return hasErrors(diagnostics) ? { diagnostics } : { value, diagnostics };
}

/** Stops at the first item that fails: a mistake in a template would be met again for each of the others. */
async function renderEntry<Item extends PackItem>(
  entry: PackEntry,
  domain: Domain<Item>,
  { templates }: Pack,
): Promise<Result<RenderedFile<Item>[]>> {
  const items = itemsFor(entry, domain);
  const template = templates.open(entry.template, () => entry.place.at("template").locate());
  const engine = template.value ? await engineFor(template.value, templates) : { diagnostics: template.diagnostics };
  if (!items.value || !engine.value) return { diagnostics: [...items.diagnostics, ...engine.diagnostics] };
  const files: RenderedFile<Item>[] = [];
  for (const item of items.value) {
    const path = fileNameOf(entry, item);
    const text = await engine.value(item);
    if (path.value === undefined || text.value === undefined)
      return { diagnostics: [...path.diagnostics, ...text.diagnostics] };
    files.push({ path: path.value, text: text.value, item, entry });
  }
  return { value: files, diagnostics: [] };
}

function itemsFor<Item extends PackItem>(entry: PackEntry, domain: Domain<Item>): Result<readonly Item[]> {
  const scopes = Object.keys(domain.scopes);
  const { scope = scopes[0] ?? "", condition } = entry;
  const items = own(domain.scopes, scope);
  const diagnostics: Diagnostic[] = [];
  const refuse = (key: "scope" | "condition", word: string, allowed: readonly string[]) => {
    const message = `${word} is not a ${key} of the domain ${entry.domain}.`;
    const hint = allowed.length > 0 ? suggestFrom(word, allowed) : "Remove it.";
    diagnostics.push(diagnostic(`unknown-${key}`, message, entry.place.at(key).locate(), hint));
  };
  if (!items) refuse("scope", scope, scopes);
  if (condition && !domain.conditions.includes(condition)) refuse("condition", condition, domain.conditions);
  if (!items || diagnostics.length > 0) return { diagnostics };
  return { value: condition ? items().filter(({ holds }) => holds.includes(condition)) : items(), diagnostics };
}

/** Letter case does not tell two files apart on every system. The same text twice is one file. */
function distinctFiles<File extends RenderedFile>(files: readonly File[]): Result<File[]> {
  const byPath = new Map<string, File>();
  const clashes = new Map<PackEntry, Diagnostic>();
  for (const file of files) {
    const id = file.path.normalize().toLowerCase();
    const first = byPath.get(id);
    if (!first) byPath.set(id, file);
    else if (first.text !== file.text && !clashes.has(file.entry)) clashes.set(file.entry, clash(file, first));
  }
  return { value: [...byPath.values()], diagnostics: [...clashes.values()] };
}

function clash({ path, item, entry }: RenderedFile, first: RenderedFile): Diagnostic {
  const message = `${path} would be written twice: for ${first.item.label} and for ${item.label}.`;
  const hint = "Add a variable to filename that makes the names different, or rename one.";
  return diagnostic("duplicate-file", message, entry.place.at("filename").locate(), hint);
}

function otherDomains({ file }: Pack, domains: Domains): Diagnostic {
  const wanted = listed(Object.keys(domains), "or");
  const message = `${file} has no template for what this command reads.`;
  return diagnostic("unusable-pack", message, { file }, `Add one under the domain ${wanted}.`);
}
