// Names the guards that would stop a harmful load, for the changes that `diff` cannot judge from the files.
import type { Check } from "../../../checks/audits/checks.ts";
import { guardsOf } from "../../../checks/audits/tests.ts";
import type { Model } from "../../../vault/model.ts";
import type { ColumnRole } from "../../../vault/table.ts";
import type { Vault } from "../../../vault/vault.ts";
import type { Verdict } from "./verdict.ts";

const CONDITIONS: Partial<Record<Check, string>> = {
  "changed-key": "a loaded key arrives under another hash",
  "changed-hashdiff": "an unchanged payload arrives under another hashdiff",
  "replayed-history": "loaded versions would be inserted again",
  "mass-delete": "a snapshot would mark too many keys as deleted",
};

/** The guards against other rows than before. */
export const ROW_GUARDS: readonly Check[] = ["replayed-history", "mass-delete"];

/** The guards against other values in columns of these roles. */
export function valueGuards(roles: readonly ColumnRole[]): Check[] {
  const hasKey = roles.includes("key");
  return [
    ...(hasKey ? (["changed-key", "mass-delete"] as const) : []),
    ...(roles.includes("hashdiff") ? (["changed-hashdiff"] as const) : []),
  ];
}

/** Ends a "may change" with the guards that the table has against it, or would have with audits on. */
export function withGuards({ guards = [], ...verdict }: Verdict, model: Model, vault: Vault | undefined): Verdict {
  if (verdict.certain || !vault) return verdict;
  const own = guardsOf(vault, model);
  const level = model.options.audit;
  const clauses = guards.filter((guard) => own.includes(guard)).map((guard) => `${guard} if ${CONDITIONS[guard]}`);
  if (clauses.length === 0)
    return level === "error" ? { ...verdict, message: `${verdict.message} No guard would stop it.` } : verdict;
  const lead =
    level === "error" ? "Under dbt build, a guard stops the load" : "With audit: error, a guard would stop the load";
  return { ...verdict, message: `${verdict.message} ${lead}: ${clauses.join("; ")}.` };
}
