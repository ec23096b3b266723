import { cached, groupBy } from "../../../base/collections.ts";
import { columnId, isSameColumn } from "../../../syntax/sql/names.ts";
import { hashesFilling, ownersOfSameHash, ownersOfSameNames } from "../../../vault/lineage/key-owners.ts";
import { formerNames, originOf } from "../../../vault/lineage/walk.ts";
import type { Model } from "../../../vault/model.ts";
import { relationshipsOf } from "../../../vault/relationships.ts";
import type { Rule } from "../../../vault/rule.ts";
import type { Input, Read } from "../../../vault/table.ts";
import type { Vault } from "../../../vault/vault.ts";

/** A column of a source that fills one column of the table, and belongs in another. */
interface Misplaced {
  read: Read;
  belongsIn: string;
}

export const misorderedList: Rule = {
  code: "misordered-list",
  kinds: ["hub", "link", "reference"],
  *checkModel(model, { vault }) {
    for (const [input, { read, belongsIn }] of misorderedReads(vault, model)) {
      const outputs = input.reads.filter(({ path }) => path.join() === read.path.join()).map(({ output }) => output);
      yield {
        message: `${model.name} fills ${read.output} with ${read.name} of ${input.name}, which belongs in ${belongsIn}. The lists pair by position, so the values are stored in the wrong columns.`,
        hint: `List the columns of ${input.name} in the order of [${outputs.join(", ")}].`,
        location: model.argument(read.path).find(read.name).locate(),
      };
    }
  },
};

const NONE: ReadonlyMap<Input, Misplaced> = new Map();

/** The sources that list their own names for a table's columns in another order than the table does. */
export function misorderedReads(vault: Vault, model: Model): ReadonlyMap<Input, Misplaced> {
  const { kind, inputs } = model.table;
  // Only a hub renames the columns of a single source.
  if (kind !== "hub" && inputs.length < 2) return NONE;
  return inputs.some(({ reads }) => reads.some(isPaired)) ? knownIn(vault)(model) : NONE;
}

const knownIn = cached((vault: Vault) =>
  cached((model: Model) => {
    const found = new Map<Input, Misplaced>();
    for (const input of model.table.inputs) {
      const lists = groupBy(input.reads.filter(isPaired), ({ path }) => path.join());
      const [first] = [...lists.values()].flatMap((list) => misplacedIn(list, input, model, vault));
      if (first) found.set(input, first);
    }
    return found;
  }),
);

function isPaired(read: Read): read is Required<Read> {
  return read.output !== undefined;
}

function misplacedIn(list: readonly Required<Read>[], input: Input, model: Model, vault: Vault): Misplaced[] {
  if (list.length < 2) return [];
  const edges = relationshipsOf(vault, model).found;
  const parentOf = ({ output }: Required<Read>) => edges.find(({ column }) => column === output)?.parent;
  return list.flatMap((read) => {
    const names = formerNames(vault, originOf(vault, input, read.name), read.name).map(columnId);
    const hashes = hashesFilling(vault, model, read.output, input);
    const same = ownersOfSameHash(vault, hashes);
    const owners = (same.length > 0 ? same : ownersOfSameNames(vault, hashes)).map(({ name }) => name);
    const fits = (slot: Required<Read>) =>
      names.includes(columnId(slot.output)) || owners.includes(parentOf(slot) ?? "");
    // Two roles of one hub may be swapped on purpose, to load a relationship in both directions.
    const isOtherRole = (slot: Required<Read>) => parentOf(slot) !== undefined && parentOf(slot) === parentOf(read);
    const better = fits(read) ? undefined : list.find((slot) => fits(slot) && !isOtherRole(slot));
    const isTaken = better && isSameColumn(better.name, better.output);
    return better && !isTaken ? { read, belongsIn: better.output } : [];
  });
}
