import { memoized } from "../../../base/collections.ts";
import { columnId } from "../../../syntax/sql/names.ts";
import { asHash, behindCustomCode, type Recipe, shown } from "../../../vault/lineage/recipe.ts";
import { columnNamed } from "../../../vault/lineage/walk.ts";
import type { Model } from "../../../vault/model.ts";
import type { Column } from "../../../vault/table.ts";
import type { Vault } from "../../../vault/vault.ts";
import type { Differences } from "../../difference.ts";
import { isLoadMetadata } from "../coverage.ts";
import { hashingPackageOf } from "../neighbours.ts";
import { RecipeFinder } from "../recipes/finder.ts";
import type { HashRecipe } from "../recipes/recipe.ts";
import { valueOfOperand } from "../recipes/staged-value.ts";
import { isHashed, ownerOf, type StoredColumn, storedColumn } from "../recipes/stored-hashes.ts";
import { type Refusal, refusal } from "../refusal.ts";
import { rawColumnsIn, signatureOf } from "../signature.ts";
import type { ColumnWork, TableWork } from "../work.ts";
import { isTracking, trackedBy } from "./tracking.ts";
import type { ValueComparison } from "./value-comparison.ts";

/** Gives a recipe to each hash that must be computed again, and refuses the values that cannot be. */
export class HashPlanner {
  /** The keys that ignored letter case, and no longer do. */
  readonly newlyCaseSensitive = new Set<HashRecipe>();
  readonly #refusals: Refusal[] = [];
  readonly #finders: RecipeFinder[] = [];
  readonly #vault: Vault;
  readonly #finderFor = memoized((scheme: string) => {
    const finder = new RecipeFinder(this.#vault, { scheme, acceptsFilters: true });
    this.#finders.push(finder);
    return finder;
  });

  constructor(
    private readonly differences: Differences,
    private readonly values: ValueComparison,
  ) {
    this.#vault = differences.versions[1].vault;
  }

  get refusals(): Refusal[] {
    return [...this.#refusals, ...this.#finders.flatMap(({ refusals }) => refusals)];
  }

  plan(works: readonly TableWork[]): void {
    for (const work of works) for (const column of work.columns) this.#planColumn(work, column);
    for (const work of works) {
      for (const column of work.columns.filter((found) => isTracking(work.now, found.column))) {
        const { tracks, refusals } = trackedBy(work, column, works, this.differences, this.values);
        if (tracks.length > 0) column.tracks = tracks;
        this.#refusals.push(...refusals);
      }
    }
    this.#checkKeysLeftBehind(works);
  }

  #planColumn(work: TableWork, planned: ColumnWork): void {
    const { old, now } = work;
    const { column, was } = planned;
    const stored = storedColumn(this.#vault, now, column);
    if (!stored || isTracking(now, column)) return;
    const former = was === undefined ? undefined : (columnNamed(old.table, was) ?? { ...column, name: was });
    const recipes = former ? this.values.recipes(old, former, now, column) : [];
    const changed = recipes.filter((pair) => this.values.isChanged(...pair));
    if (!former && column.role === "business-key" && planned.constant === undefined && now.table.kind === "hub")
      this.#checkNewBusinessKey(work, stored);
    const isOutdated =
      column.role === "hashdiff" && (!former || work.isSplit || this.#coversOtherColumns(work, stored));
    if (changed.length === 0 && !isOutdated) return;
    if (!isOutdated && !changed.every(([, is]) => asHash(is))) {
      this.#refuseOtherValue(now, column, changed);
      return;
    }
    planned.recipe = this.#finderFor(hashingPackageOf(this.#vault, now)?.hashing.scheme ?? "").recipeFor(now, stored);
    if (planned.recipe?.model === now && column.role === "key") this.#checkKey(work, planned.recipe, recipes);
  }

  /**
   * Whether a hashdiff covers a column that the table only now stores. Loaded rows hold null there, but their hashdiff
   * matches the source's, so no load would bring the value unless the hashdiff is recomputed.
   */
  #coversOtherColumns({ now, columns, dropped = [] }: TableWork, { sources }: StoredColumn): boolean {
    const added = columns.filter(({ was }) => was === undefined);
    const isReshaped = dropped.length > 0 || columns.some(({ column, was }) => was !== column.name);
    return sources.some(({ hash }, source) => {
      if (!hash || hash.formula.hash?.excludes) return hash !== undefined && isReshaped;
      const ids = new Set(hash.formula.operands.map((operand) => valueOfOperand(this.#vault, hash, operand).id));
      return added.some(({ column }) =>
        ids.has(storedColumn(this.#vault, now, column)?.sources[source]?.value.id ?? ""),
      );
    });
  }

  #checkNewBusinessKey({ now, dropped = [] }: TableWork, { column }: StoredColumn): void {
    const former = dropped.find(({ role }) => role === "business-key");
    const hint =
      former &&
      `If it is the new name of ${former.name}, say so: columns: {${column.name}: {renamed_from: ${former.name}}}. Else load a new hub beside this one.`;
    this.#refusals.push(refusal(now, `it has not stored its new business key ${column.name}`, hint));
  }

  #refuseOtherValue(now: Model, column: Column, changed: readonly [Recipe, Recipe][]): void {
    const ordersVersions = column.role === "load-date" && now.table.grain.map(columnId).includes(columnId(column.name));
    const [pair] = changed;
    if (!pair || (isLoadMetadata(column) && !ordersVersions)) return;
    const { name } = column;
    const [was, is] = pair.map((recipe) => shown(recipe));
    const why = `${name} is made in another way (${was === is ? `what goes into ${is} changes` : `${is} in place of ${was}`}), and its new values cannot be computed from the stored ones`;
    const hint = `If the source has only renamed the column, say so: columns: {${name}: {renamed_from: ${name}}}. Else store the new value in a column of another name, or in a new model beside this one.`;
    this.#refusals.push(refusal(now, why, hint, now.argument(column.path).find(name)));
  }

  #checkKey({ now, columns }: TableWork, recipe: HashRecipe, recipes: readonly [Recipe, Recipe][]): void {
    const isNew = (name: string) => columns.some(({ column, was }) => column.name === name && was === undefined);
    const missing = recipe.parts.find((part) => part.kind === "stored" && isNew(part.column));
    if (missing?.kind === "stored" && columnNamed(now.table, missing.column)?.role !== "business-key")
      this.#refusals.push(refusal(now, `its key gains ${missing.column}, which it has not stored`));
    const lost = this.#lostPart(recipes);
    if (lost && !missing) {
      const why = `its key loses ${shown(lost)}, which would merge the keys that differ only in that`;
      this.#refusals.push(refusal(now, why));
    }
    const ignoredCase = recipes.some(([was]) => asHash(was)?.formula.hash?.ignoresCase);
    if (ignoredCase && !recipe.hash.formula.hash?.ignoresCase) this.newlyCaseSensitive.add(recipe);
  }

  /** A part that the key no longer has. A constant that all sources share does not count, since it separates no keys. */
  #lostPart(recipes: readonly [Recipe, Recipe][]): Recipe | undefined {
    const partsOf = (recipe: Recipe) => asHash(recipe)?.parts ?? [recipe];
    const isShared = (part: Recipe) =>
      rawColumnsIn(part).length === 0 &&
      recipes.every(([was]) => partsOf(was).some((other) => signatureOf(other) === signatureOf(part)));
    return recipes
      .flatMap(([was, is]) =>
        partsOf(was).filter((part) => partsOf(is).every((other) => this.values.isChanged(part, other))),
      )
      .map(behindCustomCode)
      .find((part) => !isShared(part));
  }

  /** A table whose stage still hashes a key in the old way would no longer join its hub or link. */
  #checkKeysLeftBehind(works: readonly TableWork[]): void {
    if (this.refusals.length > 0) return;
    const hasNewKey = ({ columns }: TableWork) => columns.some(({ column, recipe }) => column.role === "key" && recipe);
    const rekeyed = new Set(works.filter(hasNewKey).map(({ now }) => now.name));
    if (rekeyed.size === 0) return;
    for (const { now, columns } of works) {
      for (const { column } of columns.filter(({ was, recipe }) => was !== undefined && !recipe)) {
        const stored = storedColumn(this.#vault, now, column);
        const owner = stored && ownerOf(this.#vault, now, stored);
        if (!stored || owner === undefined || !rekeyed.has(owner)) continue;
        const stage = stored.sources[0]?.input.name;
        const how = isHashed(stored) ? "still hashes it in the old way" : "does not show how it is hashed";
        const why = `${column.name} leads to ${owner}, whose key changes, but ${stage} ${how}`;
        this.#refusals.push(refusal(now, why, `Hash ${column.name} in ${stage} as the key of ${owner} is hashed.`));
      }
    }
  }
}
