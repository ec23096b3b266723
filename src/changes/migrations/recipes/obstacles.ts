import { columnId } from "../../../syntax/sql/names.ts";
import { passesAllColumns } from "../../../syntax/sql/wrapper.ts";
import { isOpaque, namesInRole } from "../../../vault/columns.ts";
import { loadsInPlace } from "../../../vault/history.ts";
import { holdsCodes } from "../../../vault/kinds.ts";
import { isComputed, rowInputs } from "../../../vault/lineage/walk.ts";
import type { Model } from "../../../vault/model.ts";
import type { Input } from "../../../vault/table.ts";
import { modelOf, relationName, type Vault } from "../../../vault/vault.ts";
import { hashingPackageOf, stagesBehind } from "../neighbours.ts";
import { type Refusal, refusal } from "../refusal.ts";
import { usesHash } from "./staged-value.ts";
import { isHashed, ownerOf, type StoredColumn, storedColumns } from "./stored-hashes.ts";

export interface Demands {
  /** The way of hashing that every model on the way must have. */
  scheme: string;
  /** Whether a wrapper may stand on the way if it changes no column. */
  acceptsFilters: boolean;
}

/** Why the config does not tell what a table's hashes are made of, if it does not. */
export function obstacleIn(vault: Vault, model: Model, demands: Demands): Refusal | undefined {
  const foreign = rowInputs(model.table).find((input) => modelOf(vault, input)?.table.kind !== "stage");
  if (foreign) {
    const hint = "Describe that model in a dbtvault.yml, as a stage.";
    const why = `it loads from ${relationName(foreign)}, which is no stage of the vault, so what it hashes is unknown`;
    return refusal(model, why, hint, model.argument(foreign.path));
  }
  for (const step of [model, ...stagesBehind(vault, [model])]) {
    const why = whyUnknown(vault, step, demands);
    if (why) return refusal(model, `${step === model ? "it" : `its stage ${step.name}`} ${why}`);
  }
  for (const stored of storedColumns(vault, model)) {
    const why = whyUnsure(vault, model, stored);
    if (why) return refusal(model, `${stored.column.name} ${why}`, undefined, model.argument(stored.column.path));
  }
  return undefined;
}

function whyUnknown(vault: Vault, model: Model, demands: Demands): string | undefined {
  if (hashingPackageOf(vault, model)?.hashing.scheme !== demands.scheme)
    return `is built by ${model.package}, not by ${demands.scheme}`;
  if (model.wrapper !== undefined && !(demands.acceptsFilters && passesAllColumns(model.wrapper)))
    return "has a wrapper, which may change what is hashed or stored";
  if (model.customMacro !== undefined) return `is built by ${model.customMacro}, which may hash in its own way`;
  if (isOpaque(model)) return "has Jinja in place of columns or sources, so they are unknown";
  if (model.table.kind !== "stage") return undefined;
  if (loadsInPlace(model))
    return `is materialized as ${model.effectiveConfig.materialized}, so it would feed old hashes into the next load`;
  const input = model.table.inputs.find((candidate) => passesHashes(vault, candidate));
  return input && `reads ${input.name}, whose hashes it would pass on while they change`;
}

function passesHashes(vault: Vault, input: Input): boolean {
  const table = modelOf(vault, input)?.table;
  if (!table || table.kind === "calendar") return false;
  if (input.use === "rows") return table.kind !== "stage";
  const hashes = holdsCodes(table)
    ? namesInRole(table, "hashdiff")
    : namesInRole(table, "hashdiff", "key", "foreign-key");
  const ids = hashes.map(columnId);
  return input.reads.some(({ name }) => ids.includes(columnId(name)));
}

function whyUnsure(vault: Vault, model: Model, stored: StoredColumn): string | undefined {
  const { column, sources } = stored;
  if (sources.some(({ value }) => isComputed(value.origin) && usesHash(vault, value.origin)))
    return "is made from another hash";
  const plain = sources.find(({ hash }) => !hash);
  const mustBeHash =
    isHashed(stored) ||
    column.role === "hashdiff" ||
    (column.role === "key" && !holdsCodes(model.table)) ||
    vault.byName.has(ownerOf(vault, model, stored) ?? "");
  return plain && mustBeHash ? `is not hashed by ${plain.input.name}, so what it is made of is unknown` : undefined;
}
