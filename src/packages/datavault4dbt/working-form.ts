import { asList, isMapping, type Mapping, mappingOf, own, type Value } from "../../base/value.ts";
import { runsOnlyOn } from "../../dbt/adapters.ts";
import { hasJinja, wholeExpression } from "../../syntax/jinja/search.ts";
import { isSameColumn } from "../../syntax/sql/names.ts";
import type { Model } from "../../vault/model.ts";
import type { RenderContext } from "../package.ts";
import { DerivedInputs } from "./derived-columns.ts";
import { isExpression } from "./values.ts";
import { hasVersion } from "./versions.ts";

type Rewrite = (value: Value, model: Model, context: RenderContext) => Value;

/** The macros loop over these, and would take a lone name letter by letter. */
const inList: Rewrite = (value) => (typeof value === "string" && !wholeExpression(value) ? [value] : value);

const REWRITES: Record<string, Rewrite> = {
  foreign_hashkeys: inList,
  payload: inList,
  sat_names: inList,
  source_models: (value) => {
    if (isMapping(value)) return mapValues(value, (entry) => entry ?? {});
    return Array.isArray(value) ? value.map((item) => (typeof item === "string" ? { name: item } : item)) : value;
  },
  // The macro adds the multi-active key itself.
  src_payload: (value, { arguments: { src_ma_key: key } }) => {
    const isKey = (name: Value) => asList(key).some((part) => isSameColumn(String(part), String(name)));
    return asList(value).some(isKey) ? asList(value).filter((name) => !isKey(name)) : value;
  },
  derived_columns: (value, model, { project }) => {
    if (!isMapping(value)) return value;
    const inputs = new DerivedInputs(model.arguments, project);
    return mapValues(value, (column, name) => inputs.workingForm(name, column));
  },
  // The ghost records are named by the aliases alone.
  prejoined_columns: (value, { arguments: args }) =>
    Array.isArray(value) && args.enable_ghost_records !== false ? value.map(withAliases) : value,
  pit_type: (value, model, context) =>
    isBareType(model, context) && hasVersion(context.project, "2.0.0") ? `!${value}` : value,
  // On Postgres an nh_sat with this flag lacks a parenthesis from its second run on. Without, it is only slower.
  source_is_single_batch: (value, { type }, { project }) => {
    if (type !== "nh_sat" || value !== true || runsOnlyOn(project, (adapter) => adapter !== "postgres")) return value;
    return runsOnlyOn(project, (adapter) => adapter === "postgres") ? false : "{{ target.type != 'postgres' }}";
  },
};

const inHandWritten = (how: string) => `${how} in the hand-written model, and import again.`;
const LONE_NAME = {
  reason: "the package would read a single name as a list of letters",
  hint: inHandWritten("Put it in a list"),
};

/** For each rewrite: what `import` tells the author of a hand-written model that the rewrite would change. */
export const REWRITE_NOTES = {
  foreign_hashkeys: LONE_NAME,
  payload: LONE_NAME,
  sat_names: LONE_NAME,
  source_models: {
    reason: "the package needs a mapping for each source",
    hint: inHandWritten("Write each as {name: ...} in a list, or as NAME: {} in a mapping,"),
  },
  src_payload: {
    reason: "the package adds the multi-active key itself, and would select it twice",
    hint: inHandWritten("Take the key out of src_payload"),
  },
  derived_columns: {
    reason: "the package cannot find the datatype or the source columns of a derived column, so dbtv-gen adds them",
    hint: inHandWritten(
      "Give that column a value and a datatype, and in src_cols_required only the source's columns that it reads,",
    ),
  },
  prejoined_columns: {
    reason: "the package's ghost records need aliases for a prejoin, so dbtv-gen adds them",
    hint: inHandWritten("Repeat extract_columns as aliases"),
  },
  pit_type: {
    reason: "from 2.0.0 on the package reads a pit_type without ! as a column, so dbtv-gen adds the !",
    hint: inHandWritten("Put ! before the text"),
  },
  source_is_single_batch: {
    reason:
      "on Postgres an nh_sat with source_is_single_batch fails from its second run on, so dbtv-gen turns it off there",
    hint: `${inHandWritten("Remove the argument")} On another warehouse, keep it and put profiles.yml in the project's folder.`,
  },
};

/** A model's arguments as typed, except for forms that fail in the package and have one obvious meaning. */
export function workingForm(model: Model, context: RenderContext): Mapping {
  return mapValues(model.arguments, (value, name) => own(REWRITES, name)?.(value, model, context) ?? value);
}

function mapValues(mapping: Mapping, change: (value: Value, key: string) => Value): Mapping {
  return mappingOf(new Map(Object.entries(mapping).map(([key, value]) => [key, change(value, key)])));
}

function withAliases(join: Value): Value {
  return isMapping(join) && asList(join.aliases).length === 0 ? { ...join, aliases: join.extract_columns ?? [] } : join;
}

/** Whether a `pit_type` is a text without its `!`, which the package would read as a column. */
export function isBareType({ arguments: args }: Model, { vault }: Pick<RenderContext, "vault">): boolean {
  const { pit_type: text, tracked_entity: entity } = args;
  if (typeof text !== "string" || text.startsWith("!") || hasJinja(text) || isExpression(text)) return false;
  return !vault.byName.get(String(entity))?.table.columns.some(({ name }) => isSameColumn(name, text));
}
