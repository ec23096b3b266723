import type { Model } from "../../vault/model.ts";
import type { Column } from "../../vault/table.ts";
import { declaredRenames } from "../renames.ts";
import type { Term } from "./term.ts";
import type { Upstream } from "./upstream.ts";

/**
 * The source columns that `renamed_from` shows to have a new name: a table stored one as it is, and now stores another of
 * the same source table in its place. Gives the earlier term of each, by the `id` of today's.
 */
export function renamedSourceColumns(before: Upstream, after: Upstream): Map<string, Term> {
  const renamed = new Map<string, Term>();
  for (const now of after.version.vault.models) {
    const old = before.version.vault.byName.get(now.name);
    if (!old || !now.table.keepsHistory) continue;
    for (const [from, to] of declaredRenames(old, now, old.table.columns, now.table.columns)) {
      const [was, is] = [onlyTerm(before, old, from), onlyTerm(after, now, to)];
      if (was?.table !== undefined && was.table === is?.table && was.id !== is.id) renamed.set(is.id, was);
    }
  }
  return renamed;
}

function onlyTerm(upstream: Upstream, model: Model, column: Column): Term | undefined {
  const [only, other] = upstream.recipes.stored(model, column).sources;
  return only && !other ? upstream.termOf(only.recipe) : undefined;
}
