// A project with configs does not fail over its hand-written models, unless it asks to.
import { lazy } from "../../base/collections.ts";
import { type Diagnostic, diagnostic } from "../../base/diagnostics/diagnostic.ts";
import { listed } from "../../base/words.ts";
import type { UnreadModel, Workspace } from "../../load/workspace.ts";
import type { Model, ModelOptions } from "../../vault/model.ts";

/** `about` is the hand-written model that was checked. The finding may lie in another file, such as `dbt_project.yml`. */
export type Reported = Diagnostic & { about?: Model };

/** Whether the findings that concern hand-written models with these options keep their levels. */
export function keepsLevels({ handWritten }: ModelOptions, { configs }: Workspace): boolean {
  return (handWritten.findings ?? (configs.length > 0 ? "note" : "warning")) === "warning";
}

/**
 * Lowers the findings that concern hand-written models to notes. A finding elsewhere is lowered too if its rule finds
 * nothing once those models are left out. `runWithout` runs the rules without them.
 */
export async function withLoweredLevels(
  found: readonly Reported[],
  workspace: Workspace,
  runWithout: () => Promise<Diagnostic[]>,
): Promise<Diagnostic[]> {
  const owners = new Map(workspace.vault.models.flatMap((model) => (model.handWritten ? [[model.path, model]] : [])));
  const without = lazy(async () => new Set((await runWithout()).filter(isProblem).map(({ code }) => code)));
  const stays = async ({ file = "", code }: Diagnostic, about: Model | undefined) => {
    const owner = owners.get(file) ?? about;
    if (!owner) return keepsLevels(workspace.options, workspace) || (await without()).has(code);
    return keepsLevels(owner.options, workspace) || owner.handWritten?.raises.includes(code);
  };
  const result: Diagnostic[] = [];
  for (const { about, ...one } of found) {
    const isLowered = isProblem(one) && !(await stays(one, about));
    result.push(isLowered ? { ...one, severity: "note", isLowered } : one);
  }
  return result;
}

function isProblem({ severity }: Diagnostic): boolean {
  return severity !== "note";
}

export function notRead({ name, reason, location, hint }: UnreadModel): Diagnostic {
  return diagnostic("not-read", `${name} cannot be read: ${reason}.`, location, hint);
}

/** One note for a command that leaves out the models that cannot be read. */
export function unreadNote({ handWritten, options }: Workspace, done: "drawn" | "described"): Diagnostic[] {
  const names = handWritten?.unread.map(({ name }) => name) ?? [];
  if (names.length === 0 || options.rules["not-read"] === "off") return [];
  const message = `${listed(names)} cannot be read, so ${names.length === 1 ? "it is" : "they are"} not ${done}.`;
  return [diagnostic("not-read", message, undefined, "To see why, run dbtv-gen validate --unread.")];
}
