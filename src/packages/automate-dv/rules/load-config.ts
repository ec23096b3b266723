import { asList, own } from "../../../base/value.ts";
import { listed } from "../../../base/words.ts";
import { hasJinja } from "../../../syntax/jinja/search.ts";
import { originOf, rowInputs } from "../../../vault/lineage/walk.ts";
import type { Model } from "../../../vault/model.ts";
import type { Rule } from "../../../vault/rule.ts";
import { modelOf } from "../../../vault/vault.ts";
import { packageConfig, placeOfPackageConfig } from "../config-keys.ts";

/**
 * The materializations that load in steps, with their config keys: the column to step by, the models to read it from,
 * and the required keys. One key of each inner list is enough.
 */
const STEPWISE: Record<string, { column: string; models: string; required: string[][] }> = {
  vault_insert_by_rank: {
    column: "rank_column",
    models: "rank_source_models",
    required: [["rank_column"], ["rank_source_models"]],
  },
  vault_insert_by_period: {
    column: "timestamp_field",
    models: "date_source_models",
    required: [["timestamp_field"], ["start_date", "date_source_models"]],
  },
};

/** These macros leave no room in their SQL for a step's filter. */
const ALL_AT_ONCE = ["xts", "ref_table", "pit", "bridge"];

function stepwise({ effectiveConfig }: Model) {
  return own(STEPWISE, String(effectiveConfig.materialized));
}

/** The models that the materialization queries and the macro does not. A `start_date` takes their place. */
export function loadModelsNotRead(model: Model): string[] {
  const keys = stepwise(model);
  if (!keys || (keys.column === "timestamp_field" && packageConfig(model, "start_date") !== undefined)) return [];
  const read = [model.name, ...model.table.inputs.map(({ name }) => name)];
  const named = new Set(asList(packageConfig(model, keys.models)).map(String));
  return [...named].filter((name) => !hasJinja(name) && !read.includes(name));
}

export const invalidLoadConfig: Rule = {
  code: "invalid-load-config",
  *checkModel(model) {
    const absent = stepwise(model)?.required.filter((keys) =>
      keys.every((key) => packageConfig(model, key) === undefined),
    );
    if (!absent) return;
    const problem = (why: string, hint: string) => ({
      message: `${model.name} is materialized as ${model.effectiveConfig.materialized}, ${why}, so the load will fail.`,
      hint,
      location: model.option(["config", "materialized"]).locate(),
    });
    const needed = listed(absent.map((keys) => keys.join(" or ")));
    if (ALL_AT_ONCE.includes(model.type))
      yield problem(`which the ${model.type} macro does not support`, "Remove materialized from its config.");
    else if (absent.length > 0) yield problem(`but lacks ${needed}`, `Add ${needed} to its config.`);
  },
};

export const missingLoadColumn: Rule = {
  code: "missing-load-column",
  *checkModel(model, { vault, columns }) {
    const keys = stepwise(model);
    const column = keys && packageConfig(model, keys.column);
    if (!keys || typeof column !== "string" || hasJinja(column)) return;
    const named = asList(packageConfig(model, keys.models)).map(String);
    for (const name of new Set([...rowInputs(model.table).map((input) => input.name), ...named])) {
      const formulas = keys.column === "rank_column" ? (modelOf(vault, { name })?.table.formulas ?? []) : [];
      const ranks = formulas.filter(({ method }) => method === "ranked").map((formula) => formula.name);
      // If the stage computes ranks, a rank column that it does not compute is a mistake, even without a catalog.
      const isNoRank =
        ranks.length > 0 && originOf(vault, { name }, column) === "raw" && !columns.has({ name }, column);
      if (!isNoRank && !columns.lacks({ name }, column)) continue;
      const guess = columns.guess({ name }, column) ?? ranks[0];
      const provider = rowInputs(model.table).find((input) => columns.has(input, column));
      const fix = provider ? `Set ${keys.models}: ${provider.name}, which has it.` : `Add ${column} to ${name}.`;
      yield {
        message: `${model.name} loads by the ${keys.column} ${column}, which ${name} does not provide, so the load will fail.`,
        hint: guess && !provider ? `Did you mean ${guess}?` : fix,
        location: placeOfPackageConfig(model, keys.column).locate(),
      };
    }
  },
};

export const unknownLoadModel: Rule = {
  code: "unknown-model",
  *checkModel(model, { inventory }) {
    const key = stepwise(model)?.models;
    if (!key) return;
    for (const name of asList(packageConfig(model, key)).map(String)) {
      if (hasJinja(name) || inventory.has({ name }) !== false) continue;
      const guess = inventory.guess({ name });
      yield {
        message: `${key} of ${model.name} names ${name}, but no model has that name, so the load will fail.`,
        hint: guess ? `Did you mean ${guess}?` : "Name the model's stage.",
        location: placeOfPackageConfig(model, key).find(name).locate(),
      };
    }
  },
};
