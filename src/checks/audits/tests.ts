// Sorts the checks of a vault into dbt tests: two after each table's load, and two before the loads from each stage.

import { isDeepStrictEqual } from "node:util";
import { cached, groupBy } from "../../base/collections.ts";
import { inventoryOf } from "../../load/inventory.ts";
import type { Workspace } from "../../load/workspace.ts";
import type { HashMacro } from "../../packages/hash-macros.ts";
import { isBuilt, isEphemeral } from "../../vault/history.ts";
import { isMart } from "../../vault/kinds.ts";
import type { Model } from "../../vault/model.ts";
import { parentOfKey } from "../../vault/relationships.ts";
import type { Vault } from "../../vault/vault.ts";
import { type CanRefer, type Check, GUARDS, NOTICES, obstacleOf, shapeOf } from "./checks.ts";
import type { Load } from "./format.ts";
import { describeLoad } from "./loads.ts";
import { hubKeyGuards } from "./parents.ts";
import { hasherOf } from "./recipes.ts";
import { type Staged, stagedFor } from "./staged.ts";

export interface AuditTest {
  name: string;
  /** The macro that it calls, which is its tag too. */
  macro: "dbtv_audit" | "dbtv_guard";
  severity: "warn" | "error";
  loads: Load[];
  /** For the `recipes` of its loads. */
  hasher?: HashMacro;
  /** The models that ask for it. */
  owners: Model[];
}

/** Whether a model asks for audits, and has a table that dbt loads. The plain outputs of a metadv.yml have none. */
export function wantsAudit(workspace: Workspace, model: Model): boolean {
  const isDescribed = !model.rendering || model.table.status !== undefined || isMart(model.table);
  const hasTable = shapeOf(model.table) !== undefined && isDescribed && !isEphemeral(model);
  return (model.options.audit ?? "off") !== "off" && hasTable && isBuilt(model, workspace.project);
}

export const auditTestsOf = cached((workspace: Workspace): AuditTest[] => {
  const { vault } = workspace;
  const canRefer: CanRefer = (name) => {
    const model = vault.byName.get(name);
    return model ? isBuilt(model, workspace.project) : inventoryOf(workspace).has({ name }) !== false;
  };
  const models = vault.models.filter((model) => wantsAudit(workspace, model) && !obstacleOf(model));
  const parts = models.flatMap((model) =>
    stagedFor(vault, model)
      .filter(({ input }) => input.source === undefined && canRefer(input.name))
      .flatMap((source) => testsOfLoad(source, canRefer)),
  );
  return [...groupBy(parts, ({ name }) => name).values()].flatMap((same) => merged(same) ?? []);
});

/** A guard depends on one stage alone. With two, dbt would hold back only the tables that read both. */
function testsOfLoad(source: Staged, canRefer: CanRefer): AuditTest[] {
  const { model, input } = source;
  const shape = shapeOf(model.table);
  if (!shape) return [];
  const load = describeLoad(source, shape, canRefer);
  const severity = model.options.audit === "error" ? "error" : "warn";
  const only = (wanted: (check: Check) => boolean) => forChecks(load, load.checks.filter(wanted));
  const isAudit = (check: Check) => !GUARDS.includes(check) && !NOTICES.includes(check) && check !== "empty-snapshot";
  const isNotice = (check: Check) => NOTICES.includes(check) || (check === "missing-ghost" && mayLackGhost(load));
  const ofHubKeys = hubKeyGuards(source, canRefer).flatMap((key) => forChecks(key, key.checks));
  const guards = [...only((check) => GUARDS.includes(check)), ...ofHubKeys];
  const emptySnapshot = only((check) => check === "empty-snapshot");
  const notices = only(isNotice).map((notice) => (shape === "pit" ? { ...notice, is_notice: true } : notice));
  const test = (name: string, macro: AuditTest["macro"], level: AuditTest["severity"], loads: Load[]) => ({
    name,
    macro,
    severity: level,
    loads,
    hasher: loads.some(({ recipes }) => recipes) ? hasherOf(source) : undefined,
    owners: [model],
  });
  const caution = `dbtv_caution_${input.name}`;
  return [
    test(`dbtv_audit_${model.name}`, "dbtv_audit", severity, only(isAudit)),
    test(`dbtv_notice_${model.name}`, "dbtv_audit", "warn", notices),
    test(severity === "error" ? `dbtv_guard_${input.name}` : caution, "dbtv_guard", severity, guards),
    test(caution, "dbtv_guard", "warn", emptySnapshot),
  ].filter(({ loads }) => loads.length > 0);
}

function mayLackGhost({ pointers = [] }: Load): boolean {
  return pointers.some(({ ghost_source }) => ghost_source);
}

/** The load without the fields that these checks do not read, so that their test depends on no model needlessly. */
function forChecks(load: Load, checks: Check[]): Load[] {
  if (checks.length === 0) return [];
  // A copy that starts empty is ten times slower in a large vault, where V8 stops sharing the layouts of such objects.
  const trimmed: Load = Object.assign({ table: load.table }, load, { checks });
  if (!checks.includes("orphan")) trimmed.parents &&= undefined;
  if (!checks.includes("two-hashes") && !checks.includes("changed-key")) trimmed.identity &&= undefined;
  if (!checks.includes("changed-key")) trimmed.recipes &&= undefined;
  if (!checks.includes("missing-row")) trimmed.calendar &&= undefined;
  return [trimmed];
}

/** Joins the tests of one name into one, with each load once. */
function merged(tests: readonly AuditTest[]): AuditTest | undefined {
  const all = tests.flatMap(({ loads }) => loads);
  const byTable = groupBy(all, ({ table }) => table);
  const loads = all.filter((load) => byTable.get(load.table)?.find((other) => isDeepStrictEqual(other, load)) === load);
  const hasher = tests.find((test) => test.hasher)?.hasher;
  return tests[0] && { ...tests[0], hasher, loads, owners: tests.flatMap(({ owners }) => owners) };
}

/** The guards that stand before a table's load where audits are on. A satellite's key is guarded through its parent. */
export function guardsOf(vault: Vault, model: Model): Check[] {
  const shape = shapeOf(model.table);
  if (!shape || model.rendering || obstacleOf(model)) return [];
  const parent = model.table.kind === "satellite" ? parentOfKey(vault, model) : undefined;
  const [source] = stagedFor(vault, model);
  const sharesStage =
    parent?.table.kind !== "satellite" && parent?.table.inputs.some(({ name }) => name === source?.input.name);
  const loads = source ? [describeLoad(source, shape, () => true), ...hubKeyGuards(source, () => true)] : [];
  const own = loads.flatMap(({ checks, newer_than }) =>
    checks.filter((check) => !(newer_than && check === "replayed-history")),
  );
  const ofKey = parent && sharesStage ? guardsOf(vault, parent).filter((check) => check === "changed-key") : [];
  return [...own, ...ofKey].filter((check) => GUARDS.includes(check));
}

/** The line by which a command mentions audits, unless the project has made its choice. */
export function auditHint({ vault, options }: Workspace): string {
  if (options.audit || vault.models.some((model) => model.options.audit)) return "";
  return "To have dbt stop a harmful load and check each table against its stage, set audit: error in defaults.\n";
}
