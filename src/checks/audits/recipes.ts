// The other ways in which a staged key may have been hashed, for tables whose stored columns do not tell keys apart.
import { type HashMacro, hashMacroOf } from "../../packages/hash-macros.ts";
import { columnId } from "../../syntax/sql/names.ts";
import { materialization } from "../../vault/history.ts";
import { constantOf, makeupOf } from "../../vault/lineage/makeup.ts";
import { originOf, rowInputs } from "../../vault/lineage/walk.ts";
import { modelOf } from "../../vault/vault.ts";
import { namesInRole } from "./checks.ts";
import { hiddenPartsOf, identityOf } from "./identity.ts";
import { Staged } from "./staged.ts";

/** The parts of a hash, as a stage's config lists them: its columns, and constants after `!`. */
type Recipe = string[];

export interface Recipes {
  own: Recipe;
  /** Either the own one without parts that the table does not store, or that of each source over this stage's columns. */
  former?: Recipe[];
  current?: Recipe[];
}

export function recipesOf(source: Staged): Recipes | undefined {
  const { vault, model, input } = source;
  const stage = modelOf(vault, input);
  const own = recipeOf(source);
  if (!own || !stage || (materialization(stage) === "ephemeral" && !source.keepsParts)) return undefined;
  const sources = rowInputs(model.table).map((other) => new Staged(vault, model, other));
  // A source without such parts gives the shorter hash by design.
  if (sources.every((other) => hiddenPartsOf(other).length > 0)) return withFormer(source, own);
  if ((identityOf(vault, model)?.mostHashes ?? 1) === 1) return undefined;
  const current = sources.map((other) => translated(other, source, own));
  return current.every((recipe) => recipe !== undefined) ? { own, current } : undefined;
}

export function hasherOf(source: Staged): HashMacro | undefined {
  const [key, another] = source.model.table.key;
  const hash = key && !another ? source.hashOf(key) : undefined;
  return hash && hashMacroOf(hash.model);
}

function recipeOf(source: Staged): Recipe | undefined {
  const operands = source.hashOf(source.model.table.key[0] ?? "")?.formula.operands ?? [];
  const isPlain = operands.every(({ kind, escaped }) => kind === "constant" || (kind === "column" && !escaped));
  if (!isPlain || !hasherOf(source)) return undefined;
  return operands.map(({ kind, text }) => (kind === "constant" ? `!${text}` : text));
}

const isConstant = (part: string) => part.startsWith("!");

function makeupOfPart({ vault, input }: Staged, part: string) {
  return makeupOf(vault, originOf(vault, input, part), part);
}

function withFormer(source: Staged, own: Recipe): Recipes | undefined {
  const hidden = hiddenPartsOf(source);
  const isHidden = (part: string) =>
    !isConstant(part) && makeupOfPart(source, part).columns.some((raw) => hidden.includes(columnId(raw)));
  const added = own.filter(isHidden);
  const omissions = added.length > 1 ? [added, ...added.map((part) => [part])] : [added];
  const former = omissions
    .map((omitted) => own.filter((part) => !omitted.includes(part)))
    .filter((recipe) => recipe.length < own.length && !recipe.every(isConstant));
  return former.length > 0 ? { own, former } : undefined;
}

/** Another source's recipe in the columns of this one. Undefined where a part has no counterpart. */
function translated(other: Staged, source: Staged, own: Recipe): Recipe | undefined {
  const isSame = (left: string, right: string) => columnId(left) === columnId(right);
  const keys = namesInRole(source.model.table, "business-key");
  const counterpart = (part: string) => {
    if (isConstant(part)) return part;
    const constant = constantOf(makeupOfPart(other, part));
    if (constant !== undefined) return `!${constant}`;
    const key = keys.find((name) => isSame(other.nameOf(name), part));
    return own.find((name) => isSame(name, key ? source.nameOf(key) : part));
  };
  const parts = hasherOf(other) === hasherOf(source) ? recipeOf(other)?.map(counterpart) : undefined;
  return parts?.every((part) => part !== undefined) ? parts : undefined;
}
