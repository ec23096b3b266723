import { cachedOnce } from "../../../base/collections.ts";
import { columnId, columnSetId } from "../../../syntax/sql/names.ts";
import { namesInRole } from "../../../vault/columns.ts";
import { rowInputs } from "../../../vault/lineage/walk.ts";
import type { Model } from "../../../vault/model.ts";
import { relationshipsOf } from "../../../vault/relationships.ts";
import type { Rule, RuleContext } from "../../../vault/rule.ts";
import type { Input } from "../../../vault/table.ts";
import { modelOf, type Vault } from "../../../vault/vault.ts";

export const satelliteOfAnotherParent: Rule = {
  code: "satellite-of-another-parent",
  kinds: ["pit"],
  *checkModel(model, context) {
    for (const [{ name, path }, { tracked, parent }] of foreignSatellitesIn(model, context)) {
      yield {
        message: `${model.name} tracks ${tracked.name}, but lists ${name}, a satellite of ${parent.name}. It cannot find the right rows there.`,
        hint: `Remove ${name} here, and list it in a PIT of ${parent.name}.`,
        location: model.argument(path.slice(0, 1)).find(name).locateKey(),
      };
    }
  },
};

/** The satellites that a PIT lists although they have another parent. `missing-column` stays silent on these. */
export const foreignSatellitesIn = cachedOnce((model: Model, { vault }: RuleContext) => {
  const foreign = new Map<Input, { tracked: Model; parent: Model }>();
  const { kind, key, inputs } = model.table;
  const tracked = kind === "pit" ? modelOf(vault, rowInputs(model.table)[0]) : undefined;
  if (!tracked || !isParent(tracked) || columnSetId(key) !== columnSetId(tracked.table.key)) return foreign;
  for (const input of inputs) {
    const parents = isReadByForeignKey(vault, input) ? [] : parentsOfSatellite(vault, input);
    const [parent] = parents;
    if (parent && !parents.some((other) => holdSameKeys(other, tracked))) foreign.set(input, { tracked, parent });
  }
  return foreign;
});

function isParent({ table }: Model): boolean {
  return table.kind === "hub" || table.kind === "link";
}

/** An effectivity satellite can be looked up by its driving key, which is a hub's. */
function isReadByForeignKey(vault: Vault, input: Input): boolean {
  const read = input.reads.map(({ name }) => columnId(name));
  const columns = modelOf(vault, input)?.table.columns ?? [];
  return columns.some(({ name, role }) => role === "foreign-key" && read.includes(columnId(name)));
}

/** None where the input is no satellite or view of one, or where a parent is not in the vault. */
function parentsOfSatellite(vault: Vault, input: Input): Model[] {
  const model = modelOf(vault, input);
  if (model?.table.kind !== "satellite" && model?.table.kind !== "view") return [];
  const parents = relationshipsOf(vault, model).found.map(({ parent }) => vault.byName.get(parent));
  return parents.every((parent) => parent !== undefined) ? parents.filter(isParent) : [];
}

/** A vault may have two tables for one thing, such as a raw and a business hub. Their columns then have the same names. */
function holdSameKeys(a: Model, b: Model): boolean {
  const keysOf = ({ table }: Model) => columnSetId(namesInRole(table, "key", "business-key", "foreign-key"));
  return keysOf(a) === keysOf(b);
}
