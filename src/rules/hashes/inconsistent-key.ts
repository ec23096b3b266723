import { cached, groupBy } from "../../base/collections.ts";
import { count } from "../../base/words.ts";
import { columnId } from "../../syntax/sql/names.ts";
import { type Computed, formerNames, inHashOrder, isComputed, originWithin } from "../../vault/lineage/walk.ts";
import type { Finding, Rule } from "../../vault/rule.ts";
import type { Formula } from "../../vault/table.ts";
import type { Vault } from "../../vault/vault.ts";
import { familiesOf } from "./key-families.ts";

/** One value that goes into a key, with every name that it has had. */
type Part = { shown: string; ids: readonly string[] };
type Recipe = Computed & { parts: readonly Part[] };

const CONSTANT = ["!"];

export const inconsistentKey: Rule = {
  code: "inconsistent-key",
  checkVault: ({ vault }) => mismatchesIn(vault).values(),
};

/** By the formula that differs from the others of its key. */
export const mismatchesIn = cached((vault: Vault) => {
  const findings = new Map<Formula, Finding>();
  for (const family of familiesOf(vault)) {
    const recipes = areAlike(vault, family) ? [] : family.flatMap((hash) => recipeOf(vault, hash) ?? []);
    const standard = mostCommon(recipes);
    for (const recipe of recipes) {
      const difference = standard && differenceOf(recipe, standard);
      if (standard && difference) findings.set(recipe.formula, mismatch(recipe, standard, difference));
    }
  }
  return findings;
});

/** The usual case, which needs no closer look: the same raw columns everywhere. */
function areAlike(vault: Vault, [first, ...others]: readonly Computed[]): boolean {
  const isSame = (hash: Computed) =>
    hash.formula.hash?.sorted === first?.formula.hash?.sorted &&
    hash.formula.operands.length === first?.formula.operands.length &&
    hash.formula.operands.every(
      ({ text }, i) => text === first.formula.operands[i]?.text && !isComputed(originWithin(vault, hash, text)),
    );
  return !first || others.length === 0 || [first, ...others].every(isSame);
}

/** Undefined where the parts cannot be counted: behind Jinja, an exclusion, or SQL that joins values. */
function recipeOf(vault: Vault, hash: Computed): Recipe | undefined {
  const parts = hash.formula.hash?.excludes ? [undefined] : partsOf(vault, hash, true);
  return parts.every((part) => part !== undefined) ? { ...hash, parts } : undefined;
}

function partsOf(vault: Vault, computed: Computed, expand: boolean): (Part | undefined)[] {
  return inHashOrder(computed.formula).flatMap(({ kind, text }) => {
    if (kind === "constant") return { shown: `!${text}`, ids: CONSTANT };
    if (kind === "jinja") return text.startsWith("!") ? { shown: text, ids: CONSTANT } : undefined;
    if (kind === "sql") return joinsValues(text) ? undefined : { shown: text, ids: [] };
    const origin = originWithin(vault, computed, text);
    const operands = isComputed(origin) && origin.formula.method === "derived" ? origin.formula.operands : [];
    // A derived list is joined as a hash joins its parts.
    if (isComputed(origin) && operands.length > 1) return expand ? partsOf(vault, origin, false) : undefined;
    if (operands.some((operand) => operand.kind === "sql" && joinsValues(operand.text))) return undefined;
    const hubNames = (storedNames(vault).get(`${computed.model.name}.${columnId(text)}`) ?? []).map(({ to }) => to);
    return { shown: text, ids: [...hubNames, ...formerNames(vault, origin, text).map(columnId)] };
  });
}

/** The names under which hubs store a stage's columns, where a source gives its own for the business key. */
const storedNames = cached((vault: Vault) => {
  const renames = vault.models
    .filter(({ table }) => table.kind === "hub")
    .flatMap(({ table }) => table.inputs)
    .flatMap(({ name: stage, reads }) =>
      reads.flatMap(({ name, output }) => (output ? { from: `${stage}.${columnId(name)}`, to: columnId(output) } : [])),
    );
  return groupBy(renames, ({ from }) => from);
});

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
