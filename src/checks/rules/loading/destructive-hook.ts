import { groupBy, lazy, memoized } from "../../../base/collections.ts";
import { type Location, whereIs } from "../../../base/diagnostics/diagnostic.ts";
import { targetSchemasOf } from "../../../dbt/adapters.ts";
import { HOOK_KEYS, hooksOf, hookTexts, nodeHooks } from "../../../dbt/hooks.ts";
import { JinjaContext } from "../../../dbt/jinja-context.ts";
import { isInside } from "../../../dbt/project.ts";
import { hasJinja } from "../../../syntax/jinja/search.ts";
import { isSameColumn } from "../../../syntax/sql/names.ts";
import { configText, holdsHistory } from "../../../vault/history.ts";
import { holdsCodes } from "../../../vault/kinds.ts";
import type { Model } from "../../../vault/model.ts";
import type { Finding, Rule, RuleContext } from "../../../vault/rule.ts";
import { type DestructiveStatement, destructiveStatements } from "./hook-changes.ts";

interface Hook {
  sql: string;
  /** As a sentence starts, such as `A pre_hook of sat_order`. */
  title: string;
  owner?: Model;
  locate(): Location | undefined;
}

export const destructiveHook: Rule = {
  code: "destructive-hook",
  *checkVault(context) {
    const { project, vault } = context;
    const jinja = new JinjaContext(project);
    const statementsIn = memoized((sql: string) => destructiveStatements(sql, jinja));
    const byTable = lazy(() =>
      groupBy(vault.models, (model) => (configText(model, "alias") ?? model.name).toLowerCase()),
    );
    const byName = lazy(() => groupBy(vault.models, ({ name }) => name.toLowerCase()));
    const modelsNamedBy = ({ table }: DestructiveStatement, { owner }: Hook) => {
      if (table === "this") return owner ? [owner] : [];
      return table === undefined ? vault.models : (byTable().get(table) ?? byName().get(table) ?? []);
    };
    for (const hook of hooksIn(context)) {
      for (const statement of statementsIn(hook.sql)) {
        for (const model of modelsNamedBy(statement, hook).filter((named) => losesRows(named, statement))) {
          const isThere = statement.schema === undefined || isInSchema(model, statement.schema, hook, jinja, context);
          const mayBeThere = isThere === undefined && statement.table !== undefined && !statement.isRefilled;
          if (isThere || mayBeThere) yield finding(model, statement, hook, mayBeThere);
        }
      }
    }
  },
};

function* hooksIn({ project, vault }: RuleContext): Iterable<Hook> {
  for (const key of ["on-run-start", "on-run-end"])
    for (const sql of hookTexts(project.settings[key]))
      yield { sql, title: `An ${key} hook`, locate: () => project.place.at(key).locate() };
  const nodePaths = [...project.paths.seeds, ...project.paths.snapshots];
  const hasNodes = project.files.some((file) => isInside(file, nodePaths));
  for (const { owner, config, projectKey } of hasNodes ? nodeHooks(project) : []) {
    const locate = () => (projectKey ? project.place.at(projectKey).locateKey() : undefined);
    for (const sql of hooksOf(config)) yield { sql, title: `A hook of ${owner}`, locate };
  }
  for (const owner of vault.models) {
    for (const key of HOOK_KEYS) {
      const hooks = owner.effectiveConfig[key];
      if (!hooks) continue;
      for (const sql of hookTexts(hooks))
        yield { sql, title: `A ${key} of ${owner.name}`, owner, locate: () => owner.option(["config", key]).locate() };
    }
  }
}

/** To drop a column that the model no longer has is the last step of a migration. */
function losesRows(model: Model, { column }: DestructiveStatement): boolean {
  const { table } = model;
  if (!table.keepsHistory || !holdsHistory(model) || holdsCodes(table)) return false;
  return column === undefined || table.columns.some(({ name }) => isSameColumn(name, column));
}

/** Whether the schema that a hook names is the model's. Undefined where the project does not tell. */
function isInSchema(
  model: Model,
  schema: string,
  { owner }: Hook,
  jinja: JinjaContext,
  { project }: RuleContext,
): boolean | undefined {
  const custom = customSchemaOf(model);
  const [, variable, rest] = /^\{\{ (this|target) \. (?:schema|dataset) \}\}(\w*)$/.exec(schema) ?? [];
  if (variable === "this") return rest === "" && owner && customSchemaOf(owner) === custom;
  if (hasJinja(custom ?? "") || jinja.defines("generate_schema_name")) return undefined;
  const suffix = custom ? `_${custom}` : "";
  if (variable === "target") return rest === suffix;
  if (hasJinja(schema)) return undefined;
  const defaults = targetSchemasOf(project);
  if (defaults.length > 0) return defaults.some((name) => name + suffix === schema);
  return schema.endsWith(suffix) ? undefined : false;
}

function customSchemaOf(model: Model): string | undefined {
  return (configText(model, "schema") ?? configText(model, "dataset"))?.toLowerCase();
}

function finding(model: Model, { verb, table, schema }: DestructiveStatement, hook: Hook, isUnsure: boolean): Finding {
  const name = hook.owner === model ? "its table" : model.name;
  const condition = isUnsure ? `, if that is in the schema ${schema}` : "";
  const location = hook.locate();
  return {
    model,
    message: `${hook.title} runs ${verb} on ${table === undefined ? "the schema of " : ""}${name}${condition}. The loaded rows that it changes or removes cannot be loaded again.`,
    hint: `Remove the hook. If it is intended, as for a retention period, set rules: { destructive-hook: "off" } in the options of ${model.name}.`,
    location,
    cause: location ? whereIs(location) : hook.title,
  };
}
