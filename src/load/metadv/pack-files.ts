import type { Result } from "../../base/diagnostics/diagnostic.ts";
import type { Project } from "../../dbt/project.ts";
import type { PlannedFile } from "../../output/plan.ts";
import type { Pack } from "../../templating/pack.ts";
import { plannedFile } from "../../templating/planned-file.ts";
import { renderPack } from "../../templating/render.ts";
import type { EntityModel } from "../../vault/entities.ts";
import { createVault } from "../../vault/vault.ts";
import { modelDomain } from "../extensions/model-domain.ts";
import { type Entry, resolveModel } from "../resolve-model.ts";
import { entityDomains } from "./pack-domains.ts";

interface PackInput {
  model: EntityModel;
  folder: string;
  /** The vault that would be derived without the pack, for the domain `model`. */
  entries: readonly Entry[];
  project: Project;
}

/** The files that a user's pack makes of a `metadv.yml`. */
export async function packFiles(
  pack: Pack,
  { model, folder, entries, project }: PackInput,
): Promise<Result<PlannedFile[]>> {
  const resolved = entries.map((entry) => resolveModel(entry, project, undefined));
  const vault = createVault(resolved.flatMap(({ value }) => value ?? []));
  const { value, diagnostics } = await renderPack(pack, {
    ...entityDomains(model),
    model: modelDomain(vault.models, vault),
  });
  return {
    value: value?.map((file) => plannedFile(file, { folder, command: "sql", sqlComment: "jinja" })),
    diagnostics: [...resolved.flatMap((result) => result.diagnostics), ...diagnostics],
  };
}
