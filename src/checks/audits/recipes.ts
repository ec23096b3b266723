// The other ways in which a staged key may have been hashed, for tables whose stored columns do not tell keys apart.

import { type HashMacro, hashMacroOf } from "../../packages/hash-macros.ts";
import { columnId, isSameColumn } from "../../syntax/sql/names.ts";
import { namesInRole } from "../../vault/columns.ts";
import { constantOf, makeupOf } from "../../vault/lineage/makeup.ts";
import { originOf } from "../../vault/lineage/walk.ts";
import { hiddenPartsOf, identityOf } from "./identity.ts";
import { type Staged, stagedFor } from "./staged.ts";

/** The parts of a hash, as a stage's config lists them: its columns, and constants after `!`. */
type HashParts = string[];

export interface KeyRecipes {
  own: HashParts;
  /** How the key may have been hashed before it gained a part that the table does not store. */
  former?: HashParts[];
  /** Without `former`: how each of the table's sources hashes the key, in this stage's column names. */
  current?: HashParts[];
}

export function keyRecipesOf(source: Staged): KeyRecipes | undefined {
  const { vault, model } = source;
  const own = recipeOf(source);
  if (!own || source.mayLackParts) return undefined;
  const sources = stagedFor(vault, model);
  // If one source hashes only stored columns, the shorter hash is expected, and is no sign of a changed key.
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

function recipeOf(source: Staged): HashParts | undefined {
  const operands = source.hashOf(source.model.table.key[0] ?? "")?.formula.operands ?? [];
  const isPlain = operands.every(({ kind, escaped }) => kind === "constant" || (kind === "column" && !escaped));
  if (!isPlain || !hasherOf(source)) return undefined;
  return operands.map(({ kind, text }) => (kind === "constant" ? `!${text}` : text));
}

const isConstant = (part: string) => part.startsWith("!");

function makeupOfPart({ vault, input }: Staged, part: string) {
  return makeupOf(vault, originOf(vault, input, part), part);
}

function withFormer(source: Staged, own: HashParts): KeyRecipes | undefined {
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
function translated(other: Staged, source: Staged, own: HashParts): HashParts | undefined {
  const keys = namesInRole(source.model.table, "business-key");
  const counterpart = (part: string) => {
    if (isConstant(part)) return part;
    const constant = constantOf(makeupOfPart(other, part));
    if (constant !== undefined) return `!${constant}`;
    const key = keys.find((name) => isSameColumn(other.nameOf(name), part));
    return own.find((name) => isSameColumn(name, key ? source.nameOf(key) : part));
  };
  const parts = hasherOf(other) === hasherOf(source) ? recipeOf(other)?.map(counterpart) : undefined;
  return parts?.every((part) => part !== undefined) ? parts : undefined;
}
