import { lazy } from "../../../base/collections.ts";
import { JinjaContext } from "../../../dbt/jinja-context.ts";
import { isOpaque } from "../../../vault/columns.ts";
import {
  type Contradiction,
  contradiction,
  type Shape,
  shapeOf,
  shownBeside,
} from "../../../vault/lineage/key-shapes.ts";
import { changedSetting } from "../../../vault/lineage/recipe.ts";
import { Recipes } from "../../../vault/lineage/recipes.ts";
import { type Computed, rowInputs } from "../../../vault/lineage/walk.ts";
import type { Model } from "../../../vault/model.ts";
import type { Finding, RuleContext } from "../../../vault/rule.ts";
import { misorderedReads } from "../columns/misordered-list.ts";
import { type HashUse, hashesBehind } from "./hashes.ts";

type Shaped = HashUse & { shape: Shape };

const TWO_HASHES = "One business key gets two hashes, so its rows will not join.";

const WORDING: Record<Contradiction | "code" | "purpose", { effect: string; hint: string }> = {
  package: { effect: TWO_HASHES, hint: "Use one package for all stages that hash this key." },
  order: { effect: TWO_HASHES, hint: "Hash the same parts in the same order in both." },
  sql: {
    effect: TWO_HASHES,
    hint: "Hash the business key as it is stored. If a source needs another format, derive the business key itself in that format.",
  },
  null: {
    effect: "A business key with a null part gets two hashes, so its rows will not join.",
    hint: "Replace the same nulls with the same values in both stages.",
  },
  purpose: {
    effect:
      "Only one has is_hashdiff, and hashdiffs treat letter case or spaces in another way than keys. A business key can get two hashes, so its rows will not join.",
    hint: "Remove is_hashdiff from the key.",
  },
  code: {
    effect: "No source of the parent hashes that constant, so these rows will not join to it.",
    hint: "Use the same constant in both, or add this stage to the sources of the parent.",
  },
};

/** The hashes that have as many parts as the others of their key, but pass them through other SQL or another package. */
export function* hashedOtherwise(
  families: readonly (readonly (Computed | HashUse)[])[],
  { project, vault, columns }: RuleContext,
): Iterable<Finding> {
  // The rules only ask whether there is custom code, and never what it is.
  const customCodeOf = (model: Model) => new Map(isOpaque(model) ? [[model.name, ""]] : []);
  const recipes = lazy(() => new Recipes({ vault, columns, jinja: new JinjaContext(project), customCodeOf }));
  for (const family of families) {
    const uses = family
      .filter((hash) => "user" in hash)
      .filter((use) => !misorderedReads(vault, use.user).has(use.input));
    if (uses.length < 2) continue;
    const shaped = uses.flatMap((use): Shaped[] => {
      const shape = shapeOf(use.user, use.column, use.input, recipes());
      return shape ? [{ ...use, shape }] : [];
    });
    const [standard, ...others] = shaped;
    if (!standard) continue;
    const sources = shaped.filter(({ user, column }) => user === standard.user && column.role === "key");
    const knowsAll = hashesBehind(vault, standard.user, "key").length === rowInputs(standard.user.table).length;
    const codes = knowsAll && standard.user.table.kind !== "satellite" ? codesOf(sources) : undefined;
    for (const other of others) {
      const kind = contradiction(other.shape, standard.shape) ?? (hasForeignCode(other, codes) ? "code" : undefined);
      if (kind) yield finding(other, standard, kind);
      else if (differByPurpose(other, standard)) {
        const isHashdiff = other.formula.hash?.purpose === "hashdiff";
        yield isHashdiff ? finding(other, standard, "purpose") : finding(standard, other, "purpose");
      }
    }
  }
}

/** A package may have each setting twice, once for keys and once for hashdiffs. */
function differByPurpose(one: Shaped, other: Shaped): boolean {
  const settingsOf = ({ shape }: Shaped) =>
    Object.fromEntries(
      Object.entries(shape.hash.settings).map(([name, value]) => [name.replace(/hash(key|diff)_/, ""), value]),
    );
  return (
    one.formula.hash?.purpose !== other.formula.hash?.purpose &&
    changedSetting(settingsOf(one), settingsOf(other)) !== undefined
  );
}

/** The constants among a key's parts, such as a tenant's code. Undefined if it has none, or Jinja may give some. */
function codeOf({ shape: { parts, hash } }: Shaped): string | undefined {
  const code = parts.map(({ origin, sql }) => (origin === "" ? sql : "")).join();
  const isKnown = parts.some(({ origin }) => origin === "") && !parts.some(({ isHidden }) => isHidden);
  if (!isKnown) return undefined;
  return hash.formula.hash?.ignoresCase ? code.toLowerCase() : code;
}

function codesOf(sources: readonly Shaped[]): ReadonlySet<string | undefined> | undefined {
  const codes = new Set(sources.map(codeOf));
  return codes.size === 0 || codes.has(undefined) ? undefined : codes;
}

function hasForeignCode(use: Shaped, codes: ReadonlySet<string | undefined> | undefined): boolean {
  const code = codeOf(use);
  return codes !== undefined && code !== undefined && !codes.has(code);
}

function finding({ model, formula, shape }: Shaped, standard: Shaped, kind: keyof typeof WORDING): Finding {
  const { effect, hint } = WORDING[kind];
  return {
    model,
    message: `${model.name} gives ${formula.name} as ${shownBeside(shape, standard.shape)}, while ${standard.model.name} gives ${standard.formula.name} as ${shownBeside(standard.shape, shape)}. ${effect}`,
    hint,
    location: model.argument(formula.path).locateKey(),
  };
}
