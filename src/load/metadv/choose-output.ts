import { posix } from "node:path";
import { diagnostic, type Location, type Result } from "../../base/diagnostics/diagnostic.ts";
import { suggestFrom } from "../../base/diagnostics/suggest.ts";
import { relativeTo } from "../../base/paths.ts";
import { own } from "../../base/value.ts";
import { filesBelow } from "../../dbt/scan.ts";
import { PACKAGES, packageNamed } from "../../packages/index.ts";
import type { MacroPackage } from "../../packages/package.ts";
import { loadPack, PACK_FILES, type Pack } from "../../templating/pack.ts";
import type { EntityModel } from "../../vault/entities.ts";
import { anchorDrafts } from "./outputs/anchor.ts";
import { dimensionalDrafts } from "./outputs/dimensional.ts";
import type { Drafts } from "./outputs/draft.ts";

/** What a `metadv.yml` is turned into. */
export type Output = { macros: MacroPackage } | { plain: string; drafts(model: EntityModel): Drafts } | { pack: Pack };

const PLAIN = { dimensional: dimensionalDrafts, anchor: anchorDrafts };

export interface OutputRequest {
  name: string;
  /** Where the name is written. Undefined for the command line. */
  at?(): Location;
  root: string;
  templatesDir?: string;
  /** Records the pack's `templates.yml` as an input. For an unknown name, it gets the path where that file would be. */
  noteFile(file: string): void;
}

/** A user's pack takes precedence over a built-in output of the same name. */
export function chooseOutput({ name, at, root, templatesDir, noteFile }: OutputRequest): Result<Output> {
  const macros = packageNamed(name);
  const folder = templatesDir === undefined ? undefined : relativeTo(root, templatesDir);
  const spellings = [name, name.toLowerCase(), macros?.install?.package.toLowerCase(), macros?.name];
  for (const spelling of new Set(spellings)) {
    if (folder === undefined || spelling === undefined) continue;
    const { value: pack, diagnostics } = loadPack(root, posix.join(folder, spelling));
    if (pack) noteFile(pack.file);
    if (pack || diagnostics.length > 0) return { value: pack && { pack }, diagnostics };
  }
  const drafts = own(PLAIN, name.toLowerCase());
  if (drafts) return { value: { plain: name.toLowerCase(), drafts }, diagnostics: [] };
  if (macros) return { value: { macros }, diagnostics: [] };
  if (folder !== undefined) noteFile(posix.join(folder, name, "templates.yml"));
  const allowed = [...PACKAGES.map((one) => one.name), ...Object.keys(PLAIN), ...packsIn(root, folder)];
  const message = `${at ? "" : "--package "}${name} is neither a package that dbtv-gen writes for nor a folder with a templates.yml in templates-dir.`;
  return {
    diagnostics: [diagnostic(at ? "unknown-package" : "bad-command-line", message, at?.(), suggestFrom(name, allowed))],
  };
}

function packsIn(root: string, folder: string | undefined): string[] {
  if (folder === undefined) return [];
  return (filesBelow(root, folder)?.files ?? [])
    .filter((file) => PACK_FILES.includes(posix.basename(file)))
    .map((file) => posix.relative(`/${folder}`, `/${posix.dirname(file)}`));
}
