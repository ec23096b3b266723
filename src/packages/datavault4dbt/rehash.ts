import { type Diagnostic, diagnostic } from "../../base/diagnostics/diagnostic.ts";
import type { Mapping } from "../../base/value.ts";
import { listed } from "../../base/words.ts";
import { adaptersOf, runsOnlyOn } from "../../dbt/adapters.ts";
import { isDbt2 } from "../../dbt/dbt-version.ts";
import type { Project } from "../../dbt/project.ts";
import type { Datavault4DbtStage } from "../../generated/types.js";
import type { Rendering } from "../../output/template.ts";
import { JinjaWriter } from "../../syntax/jinja/write.ts";
import { isQuotedName } from "../../syntax/sql/names.ts";
import { namesInInput } from "../../vault/lineage/walk.ts";
import type { Model } from "../../vault/model.ts";
import type { ColumnRole, Input } from "../../vault/table.ts";
import type { ContextColumn, Part, Rehasher, RehashRecipe, RehashWork, TableChange } from "../rehashing.ts";
import { entriesOf, hashedColumn } from "./values.ts";
import { hasVersion, knownVersion, NAME, NEWEST } from "./versions.ts";

/** The warehouses that take the macros' SQL. */
const ADAPTERS = ["postgres", "redshift", "snowflake"];
const STORING_CALL = /\bdatavault4dbt\s*\.\s*(hash|hash_columns|hub|(nh_)?link|\w*sat(_v0)?|pit)\s*\(/;

/**
 * The package's own rehash macros are not used: they hash the ghost record's text for a null foreign key, and know
 * neither roles nor half of the satellites. Only its hash expression is, so that every var is followed.
 */
export const rehasher: Rehasher = {
  check,
  storesHashes: (text) => STORING_CALL.test(text),
  operations: ["dbtv_gen_rehash", "dbtv_gen_rehash_finish"],
  render,
};

function check(project: Project): Diagnostic[] {
  if (!hasVersion(project, NEWEST)) {
    const message = `Rehashing needs ${NAME} ${NEWEST}, and the project has ${knownVersion(project)}.`;
    const hint = `Upgrade in packages.yml, and run dbt deps. ${NEWEST} hashes differently, and the same rehash handles that too.`;
    return [diagnostic("cannot-rehash", message, undefined, hint)];
  }
  const where = listed(adaptersOf(project), "or");
  if (runsOnlyOn(project, (adapter) => !ADAPTERS.includes(adapter))) {
    const hint = "Reload the vault with a full refresh, which is safe only while the sources hold all history.";
    return [diagnostic("cannot-rehash", `Rehashing runs on ${listed(ADAPTERS)}, not on ${where}.`, undefined, hint)];
  }
  if (isDbt2(project.dbt)) {
    const message =
      "The rehash is not tested on dbt 2, where a transaction may not last: a failure can leave tables half rehashed.";
    return [
      diagnostic("untested-rehash", message, undefined, "Run the operations with dbt 1, or back up the vault first."),
    ];
  }
  if (!runsOnlyOn(project, (adapter) => adapter !== "postgres")) return [];
  const message = `The rehash is tested on postgres only, not on ${where}.`;
  return [diagnostic("untested-rehash", message, undefined, "Test the steps on a copy of the vault.")];
}

function render({ recipes, tables, rebuilt }: RehashWork): Rendering {
  const numbers = new Map(recipes.map((recipe, i) => [recipe, i + 1]));
  const mapOf = (recipe: RehashRecipe) => numbers.get(recipe) ?? 0;
  const names = (test: (config: Mapping) => boolean) =>
    rebuilt.filter((model) => test(model.effectiveConfig)).map(({ name }) => name);
  const plan = {
    adapters: ADAPTERS,
    tables: tables.map((table) => tableView(table, mapOf)),
    maps: recipes.map((recipe) => mapView(recipe, mapOf)),
    references: referencesOf(tables, recipes),
    views: names(({ materialized }) => materialized === "view"),
    // dbt ignores --full-refresh for these.
    guarded: names(({ materialized, full_refresh: flag }) => materialized === "incremental" && flag !== undefined),
  };
  const jinja = new JinjaWriter();
  const text = jinja.expression(plan, "plan", "    ");
  return { template: "datavault4dbt/rehash", view: { plan: text, captures: jinja.captures } };
}

type MapOf = (recipe: RehashRecipe) => number;

function tableView({ model, columns }: TableChange, mapOf: MapOf): Mapping {
  return {
    ...loadColumns(model),
    columns: columns.map(({ column, recipe, changes }) => ({
      name: column,
      old: changes ? deprecated(column) : column,
      map: mapOf(recipe),
    })),
  };
}

/** Each key that is taken from another table, once. */
function referencesOf(tables: readonly TableChange[], recipes: readonly RehashRecipe[]): Mapping[] {
  const users = [...tables, ...recipes.map((recipe) => ({ model: recipe.model, columns: inputsOf(recipe) }))];
  const references = users.flatMap(({ model, columns }) =>
    columns.flatMap(({ column, recipe }): [string, Mapping][] => {
      if (!recipe || recipe.model === model) return [];
      return [
        [`${model.name}.${column}`, { ...loadColumns(model), column, parent: recipe.model.name, key: recipe.column }],
      ];
    }),
  );
  return [...new Map(references).values()];
}

/** The columns of its table that a recipe uses, each once. */
function inputsOf({ context, parts, order = [] }: RehashRecipe): ContextColumn[] {
  const used: ContextColumn[] = [...context, ...[...parts, ...order].filter((part) => part.kind !== "constant")];
  return [...new Map(used.map((input) => [input.column, input])).values()];
}

function deprecated(column: string): string {
  return isQuotedName(column) ? `${column.slice(0, -1)}_deprecated${column.slice(-1)}` : `${column}_deprecated`;
}

/** A ghost record is known by these. */
function loadColumns({ name, table }: Model): Mapping {
  const named = (role: ColumnRole) => table.columns.find((column) => column.role === role)?.name ?? "";
  return { model: name, ldts: named("load-date"), rsrc: named("record-source") };
}

function mapView(recipe: RehashRecipe, mapOf: MapOf): Mapping {
  const { model, column, context, parts, order = [], stages } = recipe;
  const inputs = inputsOf(recipe);
  const partView = (part: Part): Mapping => {
    if (part.kind === "constant") return { constant: part.text };
    return part.kind === "stored" ? { column: part.column } : { column: part.column, part: part.index + 1 };
  };
  return {
    ...loadColumns(model),
    column,
    context: context.map((input) => input.column),
    keys: Object.fromEntries(inputs.flatMap((input) => (input.recipe ? [[input.column, mapOf(input.recipe)]] : []))),
    parts: parts.map(partView),
    order: order.map(partView),
    options: optionsOf(recipe),
    stages: stages.map((stage) => stageView(stage, model, [column, ...inputs.map((input) => input.column)])),
  };
}

function optionsOf({ hash: { model, formula } }: RehashRecipe): Mapping {
  const { hashed_columns: hashes }: Datavault4DbtStage = model.arguments;
  const [, given = []] = entriesOf(hashes).find(([name]) => name === formula.name) ?? [];
  const { columns, ...options } = hashedColumn(given);
  return options.is_hashdiff ? options : {};
}

/** A stage, with its names for some of the table's columns. */
function stageView(stage: Input, { table }: Model, names: readonly string[]): Mapping {
  const wanted = new Set(names);
  const columns = table.columns.filter(({ name }) => wanted.has(name));
  return {
    model: stage.name,
    names: Object.fromEntries(columns.map((column) => [column.name, namesInInput(column, stage)[0] ?? column.name])),
  };
}
