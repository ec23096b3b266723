// A var holds for the whole project, so whatever a rehash does not reach is named.

import { posix } from "node:path";
import { type Diagnostic, diagnostic } from "../../base/diagnostics/diagnostic.ts";
import { listed } from "../../base/words.ts";
import { contentsOf } from "../../dbt/contents.ts";
import { readText } from "../../dbt/read-text.ts";
import type { Workspace } from "../../load/workspace.ts";
import type { Rehasher } from "../../packages/rehashing.ts";
import { readHeader } from "../../syntax/header.ts";
import { holdsHistory } from "../../vault/history.ts";
import type { Model } from "../../vault/model.ts";
import type { Vault } from "../../vault/vault.ts";

/** Points to `migrate`, for the models of the packages that only it serves. */
export function otherPackages(models: readonly Model[], code: "cannot-rehash" | "not-rehashed"): Diagnostic {
  const packages = listed([...new Set(models.map((model) => model.package))]);
  if (packages === "") return diagnostic(code, "The project has no models to rehash.");
  const hint = "Commit the project as it is loaded, change the setting, and run dbtv-gen migrate.";
  return diagnostic(code, `rehash leaves the tables of ${packages} to dbtv-gen migrate.`, undefined, hint);
}

export function leftOut(vault: Vault, packageName: string, affected: ReadonlySet<Model>): Diagnostic[] {
  const names = vault.models
    .filter((model) => model.package === packageName && holdsHistory(model) && !affected.has(model))
    .filter(({ table }) => table.kind !== "reference")
    .map(({ name }) => name);
  if (names.length === 0) return [];
  const message = `--select leaves out ${listed(names)}. Their hashes stay as they are, in the tables that refer to them too.`;
  const hint =
    "If the changed setting concerns them, rehash them as well before the next load, or it will double their keys.";
  return [diagnostic("not-rehashed", message, undefined, hint)];
}

/** A model of the vault counts too where a person has edited its file, since the config no longer says what it does. */
export function handWrittenTables({ project }: Workspace, rehasher: Rehasher): Diagnostic[] {
  return contentsOf(project)
    .nodeFiles()
    .flatMap(({ file }) => {
      const text = file.endsWith(".sql") ? (readText(project.root, file).value?.text ?? "") : "";
      if (!rehasher.storesHashes(text) || readHeader(text)?.intact) return [];
      const message = `${posix.parse(file).name} stores hashes, but a person wrote or edited it, so the rehash may miss them. Its rows would no longer join, and the next load would add them again.`;
      const hint =
        "Describe it in a dbtvault.yml and let dbtv-gen sql write it, or keep its table and load a new one beside it.";
      return [diagnostic("hand-written-hashes", message, { file }, hint)];
    });
}
