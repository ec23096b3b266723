import { groupBy } from "../../base/collections.ts";
import { columnId } from "../../text/sql.ts";
import { count } from "../../text/words.ts";
import { isOpaque } from "../../vault/columns.ts";
import { type Computed, formerNames, inHashOrder, isComputed, originWithin } from "../../vault/lineage.ts";
import type { Model } from "../../vault/model.ts";
import { relationshipsOf, tablesKeyedBy } from "../../vault/relationships.ts";
import type { Finding, Rule } from "../../vault/rule.ts";
import type { Formula } from "../../vault/table.ts";
import type { Vault } from "../../vault/vault.ts";
import { hashesBehind } from "./hashes.ts";

/** One value that goes into a key, with every name that it has had. */
type Part = { shown: string; ids: readonly string[] };
type Recipe = Computed & { key: string; parts: readonly Part[] };

const CONSTANT = ["!"];
const LOOKS_LIKE_HASHDIFF = /diff|^hd_|_hd$/i;

export const inconsistentKey: Rule = {
  code: "inconsistent-key",
  *checkVault({ vault }) {
    for (const family of groupBy(keyHashes(vault), ({ key }) => key).values()) {
      const distinct = [...new Map(family.map((hash) => [hash.formula, hash])).values()];
      const recipes = distinct.length > 1 ? distinct.flatMap((hash) => recipeOf(vault, hash) ?? []) : [];
      const standard = mostCommon(recipes);
      for (const recipe of recipes) {
        const difference = standard && differenceOf(recipe, standard);
        if (standard && difference) yield mismatch(recipe, standard, difference);
      }
    }
  },
};

/** Every hash of a key, labelled with the table that owns the key. A hub's or link's own come first. */
function keyHashes(vault: Vault): (Computed & { key: string })[] {
  const uses = vault.models.flatMap((model) =>
    [...hashesBehind(vault, model, "key"), ...hashesBehind(vault, model, "foreign-key")].map((use) => ({
      ...use,
      ...ownerOf(vault, model, use.column.name),
    })),
  );
  const read = new Set<Formula>(uses.map(({ formula }) => formula));
  for (const model of vault.models) for (const { formula } of hashesBehind(vault, model, "hashdiff")) read.add(formula);
  const unread = vault.models
    .filter((model) => model.table.kind === "stage" && !isOpaque(model))
    .flatMap((model) =>
      model.table.formulas
        .filter(
          (formula) => formula.hash?.purpose === "key" && !read.has(formula) && !LOOKS_LIKE_HASHDIFF.test(formula.name),
        )
        .map((formula) => ({ model, formula, key: labelByName(vault, model, formula.name) })),
    );
  return [...uses.filter(({ own }) => own), ...uses.filter(({ own }) => !own), ...unread];
}

function ownerOf(vault: Vault, model: Model, column: string): { key: string; own: boolean } {
  const id = columnId(column);
  if (model.table.kind !== "satellite" && model.table.key.some((name) => columnId(name) === id))
    return { key: `${model.name}.${id}`, own: true };
  const edge = relationshipsOf(vault, model).found.find((found) => columnId(found.column) === id);
  return {
    key: edge ? `${edge.parent}.${columnId(edge.parentColumn)}` : labelByName(vault, model, column),
    own: false,
  };
}

/** Where several tables have a key of this name, it is nobody's, and is compared with nothing. */
function labelByName(vault: Vault, user: Model, column: string): string {
  const hubs = tablesKeyedBy(vault, "hub", [column]);
  const [owner, other] = hubs.length > 0 ? hubs : tablesKeyedBy(vault, "link", [column]);
  return `${other ? `?${user.name}` : (owner?.name ?? "")}.${columnId(column)}`;
}

/** Undefined where the parts cannot be counted: behind Jinja, an exclusion, or SQL that joins values. */
function recipeOf(vault: Vault, hash: Computed & { key: string }): Recipe | undefined {
  const parts = hash.formula.hash?.excludes ? [undefined] : partsOf(vault, hash, true);
  return parts.every((part) => part !== undefined) ? { ...hash, parts } : undefined;
}

function partsOf(vault: Vault, computed: Computed, expand: boolean): (Part | undefined)[] {
  return inHashOrder(computed.formula).flatMap(({ kind, text }) => {
    if (kind === "constant") return { shown: `!${text}`, ids: CONSTANT };
    if (kind === "hidden") return text.startsWith("!") ? { shown: text, ids: CONSTANT } : undefined;
    if (kind === "sql") return joinsValues(text) ? undefined : { shown: text, ids: [] };
    const origin = originWithin(vault, computed, text);
    const operands = isComputed(origin) && origin.formula.method === "derived" ? origin.formula.operands : [];
    // A derived list is joined as a hash joins its parts.
    if (isComputed(origin) && operands.length > 1) return expand ? partsOf(vault, origin, false) : undefined;
    if (operands.some((operand) => operand.kind === "sql" && joinsValues(operand.text))) return undefined;
    return { shown: text, ids: formerNames(vault, origin, text).map(columnId) };
  });
}

function joinsValues(sql: string): boolean {
  return /\|\||\bconcat|^[^(]*,/i.test(sql);
}

/** Of the recipes with the commonest number of parts, the commonest; in a tie, the first. */
function mostCommon(recipes: readonly Recipe[]): Recipe | undefined {
  const largest = (groups: Map<unknown, Recipe[]>) =>
    [...groups.values()].reduce((a, b) => (b.length > a.length ? b : a), []);
  const sameLength = largest(groupBy(recipes, ({ parts }) => parts.length));
  return largest(groupBy(sameLength, ({ parts }) => parts.map(({ ids }) => ids[0]).join()))[0];
}

function differenceOf({ parts }: Recipe, { parts: standard }: Recipe): string | undefined {
  if (parts.length !== standard.length) return `from ${count(parts.length, "part")}`;
  const same = (a: Part, b: Part | undefined) => a.ids.some((id) => b?.ids.includes(id));
  const isMoved = (part: Part, i: number) =>
    !same(part, standard[i]) && standard.some((other, j) => same(part, other) && !same(other, parts[j]));
  return parts.some(isMoved) ? "in another order" : undefined;
}

function mismatch(recipe: Recipe, standard: Recipe, difference: string): Finding {
  const { model, formula } = recipe;
  const shown = ({ parts }: Recipe) => `[${parts.map((part) => part.shown).join(", ")}]`;
  return {
    model,
    message: `${model.name} hashes ${formula.name} ${difference}, ${shown(recipe)}, while ${standard.model.name} hashes ${standard.formula.name} from ${shown(standard)}. One business key gets two hashes, so its rows will not join.`,
    hint: "Hash the same parts in the same order in both. Their names may differ.",
    location: model.argument(formula.path).locateKey(),
  };
}
