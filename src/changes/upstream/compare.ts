import { lazy } from "../../base/collections.ts";
import { own } from "../../base/value.ts";
import { listed } from "../../base/words.ts";
import type { Raw, Recipe } from "../../vault/lineage/recipe.ts";
import type { Relation } from "../../vault/table.ts";
import type { Versions } from "../version.ts";
import { renamedSourceColumns } from "./source-renames.ts";
import { type RowEffect, type Term, termsIn } from "./term.ts";
import { Upstream } from "./upstream.ts";

/** How the rows of an input differ. `origin` means that they come from other tables. */
export interface RowDifference {
  kind: RowEffect["kind"] | "origin";
  /** A clause, such as `models/raw.sql changes`. */
  cause: string;
}

const LONGEST_SHOWN = 30;

/** Compares what the two versions read. It can prove that nothing changes, but never that something does. */
export class UpstreamComparison {
  /** `inVault` says what changes a column of a loaded table, which a hand-written model may read in turn. */
  constructor(
    readonly before: Upstream,
    readonly after: Upstream,
    private readonly inVault: (model: string, column: string) => string | undefined,
  ) {}

  /** Why a value may not be what it was. */
  ofValues(old: Recipe, now: Recipe): string | undefined {
    if (old.kind === "raw" && now.kind === "raw" && this.#isSameSourceColumn(old, now)) return undefined;
    return this.ofTerms([this.before.termOf(old)], [this.after.termOf(now)]);
  }

  /** The usual case needs no term for each column, since a source's definition is all that is known of its values. */
  #isSameSourceColumn(old: Raw, now: Raw): boolean {
    if (old.relation.source === undefined || now.relation.source === undefined || old.name !== now.name) return false;
    return this.before.outside(old.relation).rows().origin.id === this.after.outside(now.relation).rows().origin.id;
  }

  /** Whether two values differ only in the names of source columns that are declared as renamed. */
  isSameAfterRenames(old: Recipe, now: Recipe): boolean {
    const after = this.#afterRenames();
    return after !== undefined && this.ofTerms([this.before.termOf(old)], [after.termOf(now)]) === undefined;
  }

  readonly #afterRenames = lazy(() => {
    const { version, recipes, loadVars } = this.after;
    const renamed = renamedSourceColumns(this.before, this.after);
    return renamed.size > 0 ? new Upstream(version, recipes, loadVars, renamed) : undefined;
  });

  ofRows(old: Relation, now: Relation): RowDifference[] {
    const [was, is] = [this.before.relation(old).rows(), this.after.relation(now).rows()];
    const origin = this.ofTerms([was.origin], [is.origin]);
    const kinds = [...new Set([...was.effects, ...is.effects].map(({ kind }) => kind))];
    const effects = kinds.flatMap((kind) => {
      const termsOf = (all: readonly RowEffect[]) =>
        all.filter((effect) => effect.kind === kind).map(({ term }) => term);
      const cause = this.ofTerms(termsOf(was.effects), termsOf(is.effects));
      return cause ? { kind, cause } : [];
    });
    return origin ? [{ kind: "origin", cause: origin }, ...effects] : effects;
  }

  /** Why two sets of terms are not the same. */
  ofTerms(old: readonly Term[], now: readonly Term[]): string | undefined {
    const [oldIds, newIds] = [old, now].map((terms) => new Set(terms.map(({ id }) => id)));
    const differing = [...now.filter(({ id }) => !oldIds?.has(id)), ...old.filter(({ id }) => !newIds?.has(id))];
    if (differing.length > 0) return this.#blame(differing);
    for (const { stored } of termsIn(now.filter(({ readsStored }) => readsStored))) {
      const cause = stored && this.inVault(stored.model, stored.column);
      if (cause) return cause;
    }
    return undefined;
  }

  #blame(terms: readonly Term[]): string {
    const labels = [...new Set([...termsIn(terms)].flatMap(({ label }) => label ?? []))];
    const facts = labels.map((label) => ({
      label,
      was: this.before.facts.get(label),
      is: this.after.facts.get(label),
    }));
    const changed = facts.filter(({ was, is }) => was !== undefined && is !== undefined && was !== is);
    const [only] = changed;
    const isShort = (value = "") => value.length <= LONGEST_SHOWN;
    if (only?.label.startsWith("the var ") && changed.length === 1 && isShort(only.was) && isShort(only.is)) {
      return `${only.label} changes from ${only.was} to ${only.is}`;
    }
    const changedLabels = changed.map(({ label }) => label);
    if (only) return `${listed(changedLabels, "and", 3)} ${changed.length > 1 ? "change" : "changes"}`;
    const added = facts.find(({ was }) => was === undefined);
    const removed = facts.find(({ is }) => is === undefined);
    if (added) return `${added.label} is new on the way to it`;
    return removed ? `${removed.label} is no longer on the way to it` : "the way from its source changes";
  }
}

/** The names of vars that select one load, such as `load_date` or `batch_id`. `load_date_from` sets a range. */
const PICKS_LOAD = /^(load|batch|run|delivery)(_(id|no|nr|number|date|day|dt|ts|timestamp|datetime))?$/i;

/** The labels of the vars, such as `load_date`, that have only moved on to a later load. */
export function advancedLoadVars([before, after]: Versions): Set<string> {
  const advanced = Object.entries(after.project.vars).filter(([name, now]) => {
    const old = own(before.project.vars, name);
    const isDate = (value: unknown) => /^\d{4}-\d\d-\d\d/.test(String(value));
    const isLater = Number(now) > Number(old) || (isDate(old) && isDate(now) && String(now) > String(old));
    return PICKS_LOAD.test(name) && (old === undefined || isLater);
  });
  return new Set(advanced.map(([name]) => `the var ${name}`));
}
