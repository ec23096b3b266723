import { cached, groupBy } from "../../../base/collections.ts";
import { count } from "../../../base/words.ts";
import { columnId } from "../../../syntax/sql/names.ts";
import { type Computed, formerNames, inHashOrder, isComputed, originWithin } from "../../../vault/lineage/walk.ts";
import type { Finding, Rule } from "../../../vault/rule.ts";
import type { Formula } from "../../../vault/table.ts";
import type { Vault } from "../../../vault/vault.ts";
import { hashedOtherwise } from "./hashed-otherwise.ts";
import type { HashUse } from "./hashes.ts";
import { familiesOf, isRenamedBySource } from "./key-families.ts";

/** One value that goes into a key, with every name that it has had. */
type Part = { shown: string; ids: readonly string[] };
type KeyHash = Computed & { parts: readonly Part[] };

const CONSTANT = ["!"];

export const inconsistentKey: Rule = {
  code: "inconsistent-key",
  *checkVault(context) {
    const mismatches = mismatchesIn(context.vault);
    yield* mismatches.values();
    const inOrder = familiesOf(context.vault).filter(
      (family) => !family.some(({ formula }) => mismatches.has(formula)),
    );
    yield* hashedOtherwise(inOrder, context);
  },
};

/** By the formula that differs from the others of its key. */
export const mismatchesIn = cached((vault: Vault) => {
  const findings = new Map<Formula, Finding>();
  for (const family of familiesOf(vault)) {
    const keys = family.flatMap((hash) => withParts(vault, hash) ?? []);
    const standard = mostCommon(keys);
    if (!standard) continue;
    for (const key of keys) {
      const difference = differenceOf(key, standard);
      if (difference) findings.set(key.formula, mismatch(key, standard, difference));
    }
  }
  return findings;
});

/** Undefined where the parts cannot be counted: behind Jinja, an exclusion, or SQL that joins values. */
function withParts(vault: Vault, hash: Computed): KeyHash | undefined {
  if (hash.formula.hash?.excludes) return undefined;
  const parts = partsOf(vault, hash, true);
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

/** Of the keys with the commonest number of parts, the commonest; in a tie, the first. */
function mostCommon(keys: readonly KeyHash[]): KeyHash | undefined {
  const largest = (groups: Map<unknown, KeyHash[]>) =>
    [...groups.values()].reduce((a, b) => (b.length > a.length ? b : a), []);
  const sameLength = largest(groupBy(keys, ({ parts }) => parts.length));
  return largest(groupBy(sameLength, ({ parts }) => parts.map(({ ids }) => ids[0]).join()))[0];
}

function differenceOf(key: KeyHash, other: KeyHash): string | undefined {
  const [parts, standard] = [key.parts, other.parts];
  if (parts.length !== standard.length) return `from ${count(parts.length, "part")}`;
  if ([key, other].some(isKeyOfRoles)) return undefined;
  const same = (a: Part, b: Part | undefined) => a.ids.some((id) => b?.ids.includes(id));
  const isMoved = (part: Part, i: number) =>
    !same(part, standard[i]) && standard.some((theirs, j) => same(part, theirs) && !same(theirs, parts[j]));
  return parts.some(isMoved) ? "in another order" : undefined;
}

/**
 * A link's source with its own names for the foreign keys may swap their roles on purpose, so the order of the names
 * proves nothing.
 */
function isKeyOfRoles(hash: Computed | HashUse): boolean {
  return isRenamedBySource(hash) && hash.user.table.kind === "link" && hash.column.role === "key";
}

function mismatch(key: KeyHash, standard: KeyHash, difference: string): Finding {
  const { model, formula } = key;
  const shown = ({ parts }: KeyHash) => `[${parts.map((part) => part.shown).join(", ")}]`;
  return {
    model,
    message: `${model.name} hashes ${formula.name} ${difference}, ${shown(key)}, while ${standard.model.name} hashes ${standard.formula.name} from ${shown(standard)}. One business key gets two hashes, so its rows will not join.`,
    hint: "Hash the same parts in the same order in both. Their names may differ.",
    location: model.argument(formula.path).locateKey(),
  };
}
