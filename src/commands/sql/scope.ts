import type { Diagnostic, Result } from "../../base/diagnostics/diagnostic.ts";
import { keepsLevels, notRead } from "../../checks/rules/hand-written.ts";
import { runRules } from "../../checks/rules/run.ts";
import { wholeVault } from "../../load/load.ts";
import { type UnreadModel, type Workspace, withoutHandWritten } from "../../load/workspace.ts";
import { atLevels } from "../../output/apply.ts";
import type { Model } from "../../vault/model.ts";
import type { PackFile } from "./own-files.ts";

export interface SqlRequest {
  select?: readonly string[];
  /** For `validate`. Without it, a hand-written model is checked only if its findings could fail the run. */
  checksHandWritten?: boolean;
  /** Gives a note for each model that cannot be read. */
  explainsUnread?: boolean;
  /** The plan is for `applyToDisk`, and no warning will stop that. The rules may then run as its `lateCheck`. */
  allowsWarnings?: boolean;
}

/** What one run is about. */
export interface Scope {
  /** The workspace with its hand-written models. */
  whole: Workspace;
  generated: Model[];
  handWritten: Model[];
  unread: UnreadModel[];
  packFiles: PackFile[];
}

export async function scopeOf(
  workspace: Workspace,
  packFiles: readonly PackFile[],
  request: SqlRequest,
): Promise<Result<Scope>> {
  const whole = await wholeVault(workspace);
  const { models } = workspace.vault;
  const concernsRun = (model: Model) => isChecked(model, whole, request) || model.options.audit !== undefined;
  const handWritten = whole.vault.models.filter((model) => model.handWritten && concernsRun(model));
  const unread = (request.checksHandWritten && whole.handWritten?.unread) || [];
  const scope = { whole, generated: [...models], handWritten, unread: [...unread], packFiles: [...packFiles] };
  return request.select ? narrowed(scope, request.select) : { value: scope, diagnostics: [] };
}

async function narrowed(scope: Scope, patterns: readonly string[]): Promise<Result<Scope>> {
  const { whole, generated: models, handWritten, unread, packFiles } = scope;
  const { select } = await import("../../load/on-demand.ts");
  const { value: selected, diagnostics } = select([...models, ...packFiles, ...handWritten, ...unread], patterns);
  if (!selected) return { diagnostics };
  const chosen = new Set<object>(selected);
  const only = <T extends object>(items: readonly T[]) => items.filter((item) => chosen.has(item));
  const parts = { generated: only(models), handWritten: only(handWritten), unread: only(unread) };
  return { value: { whole, ...parts, packFiles: only(packFiles) }, diagnostics };
}

function isChecked({ options, handWritten }: Model, whole: Workspace, { checksHandWritten }: SqlRequest): boolean {
  const mayFail = keepsLevels(options, whole) || Boolean(handWritten?.raises.length);
  return checksHandWritten || (mayFail && whole.configs.length > 0);
}

/** What the rules find. `planned` names the models that the user's packs write. */
export async function findingsIn(scope: Scope, request: SqlRequest, planned: readonly string[]): Promise<Diagnostic[]> {
  const { whole, generated, unread } = scope;
  const handWritten = scope.handWritten.filter((model) => isChecked(model, whole, request));
  const checked = [...generated.map((model) => whole.vault.byName.get(model.name) ?? model), ...handWritten];
  const hasWork = checked.length > 0 || request.checksHandWritten;
  const found = await runRules(hasWork ? whole : withoutHandWritten(whole), checked, planned);
  // A project of only hand-written models can be checked without a config.
  const needsConfig = handWritten.length + unread.length === 0;
  const reasons = atLevels(unread.map(notRead), whole.options.rules);
  return [
    ...found.filter(({ code }) => needsConfig || code !== "no-config"),
    ...reasons.filter(({ severity }) => request.explainsUnread || severity !== "note"),
  ];
}
