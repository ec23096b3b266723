import { columnId } from "../../../syntax/sql/names.ts";
import { asHash, type Raw, type Recipe } from "../../../vault/lineage/recipe.ts";
import type { Model } from "../../../vault/model.ts";
import type { Column } from "../../../vault/table.ts";
import { relationName } from "../../../vault/vault.ts";
import type { ModelEdit } from "../../change.ts";
import { type Differences, pairSources } from "../../difference.ts";
import { declaredRenames } from "../../renames.ts";
import { outlineOf, rawColumnsIn, signatureOf, signatures } from "../signature.ts";

const rawId = ({ relation, name }: Raw) => `${relationName(relation)} ${columnId(name)}`;

/** Tells whether a column still holds the same values, given the renames in the sources that `renamed_from` implies. */
export class ValueComparison {
  readonly #newNames = new Map<string, string>();
  /** The signature that a recipe of the earlier vault has once those renames are applied. */
  readonly renamed = signatures((raw) => this.#newNames.get(rawId(raw)) ?? columnId(raw.name));

  constructor(
    edits: readonly ModelEdit[],
    private readonly differences: Differences,
  ) {
    const [before, after] = differences.versions;
    for (const { old, now } of edits) {
      const columns = [before.columns.columnsOf(old).columns, after.columns.columnsOf(now).columns] as const;
      for (const [from, to] of declaredRenames(old, now, ...columns))
        for (const [was, is] of this.recipes(old, from, now, to)) this.#learn(was, is);
    }
  }

  /** Records which raw columns a declared rename implies. Not for a hash, whose parts may also have been reordered. */
  #learn(was: Recipe, is: Recipe): void {
    const [from, to] = [rawColumnsIn(was), rawColumnsIn(is)];
    if (outlineOf(was) !== outlineOf(is) || from.length !== to.length || asHash(is)) return;
    for (const [index, raw] of from.entries()) this.#newNames.set(rawId(raw), columnId(to[index]?.name ?? raw.name));
  }

  /** How each source that stays fills the column, before and after. */
  recipes(old: Model, from: Column, now: Model, to: Column): [Recipe, Recipe][] {
    const { before, after } = this.differences;
    const { pairs } = pairSources(before.stored(old, from).sources, after.stored(now, to).sources);
    return pairs.map(([was, is]) => [was.recipe, is.recipe]);
  }

  /** Whether the configs make it in another way. What `diff` proves to be the same is not. */
  isChanged(was: Recipe, is: Recipe): boolean {
    return this.renamed(was) !== signatureOf(is) && this.differences.between(was, is) !== undefined;
  }

  /** Whether one of a table's columns reads a renamed column, and is made as before. */
  followsRename({ old, now, columns }: ModelEdit): boolean {
    return columns
      .flatMap((change) => (change.kind === "new-recipe" ? this.recipes(old, change.old, now, change.now) : []))
      .some(([was, is]) => signatureOf(was) !== signatureOf(is) && this.renamed(was) === signatureOf(is));
  }

  /** Whether a column of `now` has the values that one of `old` had. */
  isCarried(old: Model, from: Column, now: Model, to: Column): boolean {
    const recipes = this.recipes(old, from, now, to);
    return recipes.length > 0 && recipes.every(([was, is]) => this.renamed(was) === signatureOf(is));
  }
}
