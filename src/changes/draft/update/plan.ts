// Merges a new description of a source into the draft that was made from an earlier one.
import { posix } from "node:path";
import { diagnostic, type Result } from "../../../base/diagnostics/diagnostic.ts";
import { isConfigFile } from "../../../config/read-configs.ts";
import type { Project } from "../../../dbt/project.ts";
import { loadVault } from "../../../load/load.ts";
import { type Conventions, conventionsOf } from "../conventions.ts";
import { readTables } from "../plan.ts";
import { type DraftRecord, readRecords } from "../record.ts";
import { chooseRecord } from "./choose-record.ts";
import { withRenamedTables } from "./renamed-tables.ts";
import { type PlannedUpdate, type UpdateRequest, VaultUpdate } from "./vault-update.ts";

export async function planUpdate(project: Project, request: UpdateRequest): Promise<Result<PlannedUpdate>> {
  const { value: tables, diagnostics, origin } = await readTables(project, request.from);
  if (!tables) return { diagnostics };
  const { value: records, diagnostics: unread } = readRecords(project);
  if (!records) return { diagnostics: unread };
  const { value: chosen, diagnostics: unmatched } = chooseRecord(project, tables, records);
  if (!chosen) return { diagnostics: unmatched };
  const record = withRenamedTables(chosen, tables, project);
  const { value: workspace, diagnostics: broken } = await loadVault(project, { isForEdits: true });
  if (!workspace) return { diagnostics: broken };
  const config = workspace.configs.find((path) => isConfigFile(path) && posix.dirname(path) === record.folder) ?? "";
  const conventions = conventionsOf(workspace, undefined, config);
  const contradicted = contradictedChoice(request, record, conventions);
  if (contradicted) {
    const hint = "Remove that flag. An update keeps the choices of the draft.";
    return {
      diagnostics: [diagnostic("cannot-update", `${config} is drafted for ${contradicted}.`, { file: config }, hint)],
    };
  }
  const update = new VaultUpdate({ workspace, conventions, records, record, config, tables, origin }, request);
  const value = update.plan();
  return { value, diagnostics: [...diagnostics, ...update.diagnostics] };
}

/** What the draft was made for, where a flag now says otherwise. */
function contradictedChoice(request: UpdateRequest, { isDeltas }: DraftRecord, conventions: Conventions) {
  if (request.deltas !== undefined && request.deltas !== isDeltas) return isDeltas ? "deltas" : "snapshots";
  return request.package && request.package !== conventions.package ? conventions.package.name : undefined;
}
