import { hash } from "node:crypto";
import { cached, reachable } from "../../base/collections.ts";
import { columnId } from "../../syntax/sql/names.ts";
import { behindCustomCode, type Raw, type Recipe } from "../../vault/lineage/recipe.ts";

export function digest(value: unknown): string {
  return hash("sha256", JSON.stringify(value)).slice(0, 12);
}

/**
 * Gives a text that is equal for two recipes if the configs make their values in the same way from columns that
 * `nameOf` gives the same names. What hand-written SQL does to those columns is no part of it.
 */
export function signatures(nameOf: (raw: Raw) => string): (recipe: Recipe) => string {
  const signature = (recipe: Recipe): string => (recipe.kind === "raw" ? nameOf(recipe) : ofComposed(recipe));
  const ofComposed = cached((recipe: Exclude<Recipe, Raw>): string => {
    switch (recipe.kind) {
      case "opaque":
        return signature(recipe.inner);
      case "expression":
        return digest(recipe.parts.map((part) => (typeof part === "string" ? part : [signature(part)])));
      case "stored":
        return recipe.sources[0] ? signature(recipe.sources[0].recipe) : "";
      case "operation": {
        const { method, detail, hash: kind } = recipe.formula;
        const how = [method, detail, kind?.scheme, kind?.purpose, recipe.settings, recipe.except];
        return digest([how, recipe.parts.map(signature)]);
      }
    }
  });
  return signature;
}

export const signatureOf = signatures(({ name }) => columnId(name));

/** A signature that ignores which raw columns are read. */
export const outlineOf = signatures(() => "");

/** The columns from outside the vault that go into a value, in order and each once. */
export function rawColumnsIn(start: Recipe): Raw[] {
  const recipes = reachable([behindCustomCode(start)], (recipe) => {
    const parts = recipe.kind === "expression" || recipe.kind === "operation" ? recipe.parts : [];
    return parts.flatMap((part) => (typeof part === "string" ? [] : behindCustomCode(part)));
  });
  return [...recipes].filter((recipe) => recipe.kind === "raw");
}
