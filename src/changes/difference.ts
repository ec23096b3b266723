import { cached } from "../base/collections.ts";
import { type Pairs, pairUp } from "../base/pairs.ts";
import { listed } from "../base/words.ts";
import { changedDependency } from "../dbt/jinja-context.ts";
import { changedCustomCode, customCodeOf } from "../packages/custom-code.ts";
import { columnId, isQuotedName, isSameColumn } from "../syntax/sql/names.ts";
import {
  behindCustomCode,
  changedSetting,
  isReordered,
  type Opaque,
  type Operation,
  type Raw,
  type Recipe,
  type SourceRecipe,
  type SqlExpression,
  shown,
} from "../vault/lineage/recipe.ts";
import { Recipes } from "../vault/lineage/recipes.ts";
import { relationName } from "../vault/vault.ts";
import { advancedLoadVars, UpstreamComparison } from "./upstream/compare.ts";
import { Upstream } from "./upstream/upstream.ts";
import type { Version, Versions } from "./version.ts";

/** Why a column's value is not what it was. */
export interface Difference {
  /** A clause, such as `A becomes upper(A)`. */
  cause: string;
  /** False where the values may be the same after all, which only the data can tell. */
  certain: boolean;
  /** Whether the cause is a setting of all hashes. */
  isSetting?: boolean;
  /** Set where a hash changes only for rows that have a value in one of these parts. */
  onlyWhere?: readonly string[];
  /** Set where the cause is that another column of the same raw table is read. */
  rawColumns?: { old: string; now: string };
}

const certain = (cause: string): Difference => ({ cause, certain: true });
const possible = (cause: string | undefined) => (cause === undefined ? undefined : { cause, certain: false });

/** Compares recipes of the earlier version with those of today's, each pair once. */
export class Differences {
  readonly before: Recipes;
  readonly after: Recipes;
  readonly upstream: UpstreamComparison;
  readonly #known = cached((_: Recipe) => new Map<Recipe, Difference | undefined>());

  constructor(readonly versions: Versions) {
    this.before = recipesOf(versions[0]);
    this.after = recipesOf(versions[1]);
    const loadVars = advancedLoadVars(versions);
    const before = new Upstream(versions[0], this.before, loadVars);
    const after = new Upstream(versions[1], this.after, loadVars);
    this.upstream = new UpstreamComparison(before, after, (name, column) => {
      return this.between(this.before.of({ name }, column), this.after.of({ name }, column))?.cause;
    });
  }

  between(old: Recipe, now: Recipe): Difference | undefined {
    if (old.kind === "raw" && now.kind === "raw") return this.#raw(old, now);
    // Most columns have one source. Their recipes are made anew on each call, so remembering them would gain nothing.
    const [was, is] = [onlySource(old), onlySource(now)];
    if (was && is) return this.#source(was, is);
    const known = this.#known(old);
    if (!known.has(now)) {
      // The answer for a comparison that leads back to itself.
      known.set(now, undefined);
      known.set(now, this.#compare(old, now));
    }
    return known.get(now);
  }

  #compare(old: Recipe, now: Recipe): Difference | undefined {
    if (old.kind === "opaque" || now.kind === "opaque") return this.#opaque(old, now);
    if (old.kind === "expression" && now.kind === "expression") return this.#expression(old, now);
    if (old.kind === "operation" && now.kind === "operation") return this.#operation(old, now);
    if (old.kind === "stored" && now.kind === "stored")
      return mostCertain(pairSources(old.sources, now.sources).pairs.map(([a, b]) => this.#source(a, b)));
    // Work may have moved between a stage and a hand-written model.
    return this.upstream.ofValues(old, now) === undefined ? undefined : replaced(old, now);
  }

  #source(old: SourceRecipe, now: SourceRecipe): Difference | undefined {
    const found = this.between(old.recipe, now.recipe);
    const [was, is] = [behindCustomCode(old.recipe), behindCustomCode(now.recipe)];
    if (!found || is.kind !== "raw" || (was.kind !== "operation" && was.kind !== "expression")) return found;
    const raw = relationName(is.relation);
    if (old.name !== now.name || raw === now.name || is.name !== now.column) return found;
    return certain(`${now.name} no longer makes ${is.name}, so the load fails unless ${raw} has a column of that name`);
  }

  #raw(old: Raw, now: Raw): Difference | undefined {
    const [from, to] = [relationName(old.relation), relationName(now.relation)];
    const isRenamed = !isSameColumn(old.name, now.name);
    // A quoted name is case-sensitive, and on some warehouses it is a string.
    const differsInQuotes = !isRenamed && old.name !== now.name && isQuotedName(old.name) && isQuotedName(now.name);
    if (differsInQuotes) return replaced(old, now);
    const cause = this.upstream.ofValues(old, now);
    if (cause === undefined) return undefined;
    if (from === to && isRenamed) return { ...replaced(old, now), rawColumns: { old: old.name, now: now.name } };
    if (from === to) return this.upstream.isSameAfterRenames(old, now) ? undefined : possible(cause);
    const [was, is] = isRenamed ? [`${old.name} of ${from}`, `${now.name} of ${to}`] : [from, to];
    return possible(`${is} is read in place of ${was}`);
  }

  #expression(old: SqlExpression, now: SqlExpression): Difference | undefined {
    const isAlike = (part: string | Recipe, other: string | Recipe | undefined) =>
      typeof part === "string" ? part === other : typeof other === "object";
    if (old.parts.length !== now.parts.length || !old.parts.every((part, i) => isAlike(part, now.parts[i])))
      return replaced(old, now);
    const dependency = changedDependency(old.dependencies, now.dependencies);
    if (dependency) return possible(`${dependency} changes, which ${shown(now)} uses`);
    const recipesIn = ({ parts }: SqlExpression) => parts.filter((part) => typeof part === "object");
    return this.#parts(recipesIn(old), recipesIn(now));
  }

  #operation(old: Operation, now: Operation): Difference | undefined {
    const [a, b] = [old.formula, now.formula];
    if (a.method !== b.method) return replaced(old, now);
    if (a.hash?.scheme !== b.hash?.scheme)
      return certain(`it is hashed as ${b.hash?.scheme} does, no longer as ${a.hash?.scheme} does`);
    if (old.parts.length !== now.parts.length) return otherParts(old, now);
    const setting = otherSetting(old, now);
    if (setting) return setting;
    const inParts = this.#parts(old.parts, now.parts);
    if (inParts?.certain) {
      const hasOtherParts =
        a.hash && (isReordered(old, now) || (a.hash.purpose === "hashdiff" && hasOtherColumns(old, now)));
      return hasOtherParts ? otherParts(old, now) : inParts;
    }
    if (old.except.join() !== now.except.join())
      return certain(`its hash leaves out [${now.except.join(", ")}] in place of [${old.except.join(", ")}]`);
    if (a.detail !== b.detail) {
      const details = `${shown(now)} changes from ${a.detail ?? "the default"} to ${b.detail ?? "the default"}`;
      return shown(old) === shown(now) ? certain(details) : replaced(old, now);
    }
    const [joined] = old.joins && now.joins ? this.upstream.ofRows(old.joins, now.joins) : [];
    if (joined) return inParts ?? possible(joined.cause);
    if (inParts || a.hash?.purpose === b.hash?.purpose) return inParts;
    // Only a key is null when all of its parts are.
    return possible(`it is hashed as a ${b.hash?.purpose}, which treats null otherwise`);
  }

  #parts(old: readonly Recipe[], now: readonly Recipe[]): Difference | undefined {
    return mostCertain(old.map((part, i) => this.between(part, now[i] ?? part)));
  }

  #opaque(old: Recipe, now: Recipe): Difference | undefined {
    const [a, b] = [layersOf(old), layersOf(now)];
    const inCode = Array.from({ length: Math.max(a.length, b.length) }, (_, i) =>
      changedCustomCode(a[i]?.customCode, b[i]?.customCode),
    );
    const others = a.flatMap(({ others }, i) =>
      [...others].map(([id, recipe]) => {
        const other = b[i]?.others.get(id);
        return other && possible(this.between(recipe, other)?.cause);
      }),
    );
    return mostCertain([
      this.between(behindCustomCode(old), behindCustomCode(now)),
      ...inCode.map(possible),
      ...others,
    ]);
  }
}

function recipesOf(version: Version): Recipes {
  return new Recipes({ ...version, customCodeOf: (model) => customCodeOf(model, version.jinja) });
}

function onlySource(recipe: Recipe): SourceRecipe | undefined {
  return recipe.kind === "stored" && recipe.sources.length === 1 ? recipe.sources[0] : undefined;
}

function layersOf(recipe: Recipe): Opaque[] {
  return recipe.kind === "opaque" ? [recipe, ...layersOf(recipe.inner)] : [];
}

/** Pairs sources by name, then by the raw table that they start at. If that pairs none, it pairs them in order. */
export function pairSources<T extends Omit<SourceRecipe, "recipe">>(old: readonly T[], now: readonly T[]): Pairs<T> {
  const same = pairUp(
    old,
    now,
    ({ name, role }) => `${name} ${role}`,
    ({ name }) => name,
    ({ root }) => root,
  );
  return same.pairs.length > 0 ? same : pairUp(old, now, () => "");
}

/** A var, or the argument by which one hash overrides it. */
function otherSetting(old: Operation, now: Operation): Difference | undefined {
  const overrides = { ...old.formula.hash?.overrides, ...now.formula.hash?.overrides };
  const [a, b] = [old.settings, now.settings];
  const own = Object.keys(overrides).find((name) => a[name] !== b[name]);
  if (own) return certain(`${overrides[own]} of ${now.formula.name} changes from ${a[own]} to ${b[own]}`);
  const cause = changedSetting(a, b);
  return cause ? { ...certain(cause), isSetting: true } : undefined;
}

function mostCertain(differences: readonly (Difference | undefined)[]): Difference | undefined {
  return differences.find((found) => found?.certain) ?? differences.find(Boolean);
}

function replaced(old: Recipe, now: Recipe): Difference {
  const [a, b] = [shown(old), shown(now)];
  return certain(a === b ? `what goes into ${b} changes` : `${a} becomes ${b}`);
}

function otherParts(old: Operation, now: Operation): Difference {
  if (!now.formula.hash) return replaced(old, now);
  const [a = [], b = []] = [old, now].map(({ parts }) => parts.map((part) => shown(part)));
  const { added, removed } = pairUp(a, b, (text) => text.toLowerCase());
  const changes = [added.length > 0 && `gains ${listed(added)}`, removed.length > 0 && `loses ${listed(removed)}`];
  if (changes.some(Boolean)) {
    const cause = `its hash ${changes.filter(Boolean).join(" and ")}`;
    // A source may have renamed its columns, which leaves a hashdiff as it is unless that re-sorts its parts.
    const mayBeRenamed = now.formula.hash.purpose === "hashdiff" && a.length === b.length;
    return { cause, certain: !mayBeRenamed, onlyWhere: trailingParts(old, now, [...added, ...removed]) };
  }
  const why = now.formula.hash.sorted ? ", since they are sorted by name" : "";
  return certain(`its parts are hashed in the order [${b.join(", ")}], no longer [${a.join(", ")}]${why}`);
}

function hasOtherColumns(old: Operation, now: Operation): boolean {
  const columns = ({ parts }: Operation) => parts.flatMap((part) => (part.kind === "raw" ? columnId(part.name) : []));
  const [was, is] = [columns(old), columns(now)];
  return was.length === is.length && was.toSorted().join() !== is.toSorted().join();
}

/** The parts that are added or removed, if they all stand at the end of a hash that drops trailing nulls. */
function trailingParts(old: Operation, now: Operation, changed: readonly string[]): readonly string[] | undefined {
  if (!old.formula.hash?.dropsTrailingNulls || !now.formula.hash?.dropsTrailingNulls) return undefined;
  const [shorter = [], longer = []] = [old, now]
    .map(({ parts }) => parts.map((part) => shown(part)))
    .sort((a, b) => a.length - b.length);
  return shorter.every((part, index) => part === longer[index]) ? changed : undefined;
}
