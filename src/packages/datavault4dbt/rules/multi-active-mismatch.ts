import { suggestFrom } from "../../../base/diagnostics/suggest.ts";
import { asList } from "../../../base/value.ts";
import { listed } from "../../../base/words.ts";
import type { Datavault4DbtMaSatV0 } from "../../../generated/types.js";
import { hasJinja } from "../../../syntax/jinja/search.ts";
import { columnId, isSameColumn } from "../../../syntax/sql/names.ts";
import { type Computed, isComputed, namesInInput, originOf } from "../../../vault/lineage/walk.ts";
import type { Model } from "../../../vault/model.ts";
import type { Finding, Rule } from "../../../vault/rule.ts";
import type { Vault } from "../../../vault/vault.ts";

export const multiActiveMismatch: Rule = {
  code: "multi-active-mismatch",
  kinds: ["stage", "satellite"],
  *checkModel(model, { vault }) {
    if (model.table.kind === "stage") yield* unhashedMainKey(model);
    const hashdiff = model.table.kind === "satellite" ? hashdiffOf(vault, model) : undefined;
    if (!hashdiff) return;
    const found = model.type === "ma_sat_v0" ? wrongGroup(model, hashdiff) : unwantedGroup(model, hashdiff);
    if (found) yield { ...found, location: model.argument(["source_model"]).locate() };
  },
};

function hashdiffOf(vault: Vault, { table }: Model): Computed | undefined {
  const [input] = table.inputs;
  const column = table.columns.find(({ role }) => role === "hashdiff");
  const origin = input && column && originOf(vault, input, namesInInput(column, input)[0] ?? "");
  return origin && isComputed(origin) && origin.formula.hash?.purpose === "hashdiff" ? origin : undefined;
}

function wrongGroup(model: Model, { model: stage, formula }: Computed): Finding | undefined {
  const { parent_hashkey: key = "", src_ma_key: given }: Datavault4DbtMaSatV0 = model.arguments;
  const group = formula.hash?.group;
  const within = asList(given);
  if ([key, ...within, group?.key ?? "", ...(group?.order ?? [])].some(hasJinja)) return undefined;
  const config = `multi_active_config: { multi_active_key: [${within.join(", ")}], main_hashkey_column: ${key} }`;
  const hint = `Load it from a stage of its own that has ${config}.`;
  if (!group) {
    const message = `${model.name} is multi-active, but ${stage.name} has no multi_active_config, so ${formula.name} covers one row instead of all rows of a key. Loads will store parts of a group, and miss removed rows.`;
    return { message, hint };
  }
  const order = group.order.map(columnId);
  if (!isHashed(stage, group.key)) return undefined;
  if (isSameColumn(group.key, key) && within.every((name) => order.includes(columnId(name)))) return undefined;
  const message = `${model.name} identifies the rows of one ${key} by ${listed(within)}, but ${stage.name} hashes the rows of one ${group.key} by ${listed(group.order)}. The hashdiff will change when the rows do not, or the other way round.`;
  return { message, hint };
}

function unwantedGroup(model: Model, { model: stage, formula }: Computed): Finding | undefined {
  if (!formula.hash?.group || hasJinja(formula.hash.group.key)) return undefined;
  return {
    message: `${model.name} has one row for each key, but the multi_active_config of ${stage.name} makes ${formula.name} cover a group of rows. It changes whenever the group grows or shrinks.`,
    hint: "Load it from a stage without multi_active_config, or make it an ma_sat_v0.",
  };
}

/** The package compares these names letter for letter. */
function isHashed({ table }: Model, key: string): boolean {
  return table.isOpaque || hasJinja(key) || table.formulas.some(({ name, hash }) => hash && name === key);
}

function* unhashedMainKey(stage: Model): Iterable<Finding> {
  const { formulas } = stage.table;
  const key = formulas.find(({ hash }) => hash?.group)?.hash?.group?.key;
  if (key === undefined || isHashed(stage, key)) return;
  const keys = formulas.filter(({ hash }) => hash?.purpose === "key").map(({ name }) => name);
  yield {
    message: `The main_hashkey_column of ${stage.name} is ${key}, but none of its hashed_columns is spelled that way, so the stage will fail.`,
    hint: keys.length > 0 ? suggestFrom(key, keys) : `Add ${key} to hashed_columns.`,
    location: stage.argument(["multi_active_config", "main_hashkey_column"]).locate(),
  };
}
