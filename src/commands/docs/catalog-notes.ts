import { type Diagnostic, diagnostic } from "../../base/diagnostics/diagnostic.ts";
import { count, listed } from "../../base/words.ts";
import { type Catalog, catalogPath } from "../../dbt/catalog.ts";
import { catalogCommand } from "../../dbt/dbt-version.ts";
import { modifiedAt } from "../../dbt/file-facts.ts";
import { columnId } from "../../syntax/sql/names.ts";
import { isEnabled, isEphemeral } from "../../vault/history.ts";
import type { Model } from "../../vault/model.ts";
import type { DocsContext } from "./context.ts";

const refresh = ({ project }: DocsContext) => `Run: dbt run && ${catalogCommand(project)} && dbtv-gen docs`;

/** Says where the warehouse, as the catalog shows it, lags behind the config, and what to run. */
export function catalogNotes(context: DocsContext, models: readonly Model[]): Diagnostic[] {
  const { catalog, project } = context;
  if (models.length === 0) return [];
  const times = new Map(models.map((model) => [model, modifiedAt(project.root, model.path)]));
  const unwritten = models.filter((model) => times.get(model) === undefined);
  const notes = unwritten.length > 0 ? [notWritten(unwritten)] : [];
  if (!catalog) {
    const message = `There is no ${catalogPath(project)}, so the columns come from the config and have no types.`;
    return [...notes, diagnostic("no-catalog", message, undefined, refresh(context))];
  }
  const newer = models.filter((model) => (times.get(model) ?? 0) > catalog.madeAt && context.built(model.name));
  return [...notes, ...lacking(context, catalog, models), ...stale(context, catalog, models, newer)];
}

function notWritten(models: readonly Model[]): Diagnostic {
  const message = `There is no SQL file yet for ${names(models)}, and dbt warns about an entry without a model.`;
  return diagnostic("models-not-written", message, undefined, "Run dbtv-gen sql.");
}

function lacking(context: DocsContext, { file }: Catalog, models: readonly Model[]): Diagnostic[] {
  const getsTable = (model: Model) => isEnabled(model) && !isEphemeral(model);
  const absent = models.filter((model) => getsTable(model) && !context.built(model.name));
  if (absent.length === 0) return [];
  const message = `The catalog lacks ${count(absent.length, "model")}, whose columns come from the config and have no types: ${names(absent)}.`;
  return [diagnostic("incomplete-catalog", message, { file }, refresh(context))];
}

function stale(context: DocsContext, { file }: Catalog, models: readonly Model[], newer: Model[]): Diagnostic[] {
  const unbuilt = models.flatMap((model) => unbuiltColumns(context, model));
  if (unbuilt.length > 0) {
    const message = `The catalog lacks columns that the config gives, so they get no entry and no test: ${listed(unbuilt)}.`;
    const hint = `An incremental table gains a column only with the config on_schema_change. ${refresh(context)}`;
    return [diagnostic("stale-catalog", message, { file }, hint)];
  }
  const message = `The catalog is older than ${names(newer)}, so its columns and types may be out of date.`;
  return newer.length > 0 ? [diagnostic("stale-catalog", message, { file }, refresh(context))] : [];
}

/** A wrapper or a custom macro may drop a column on purpose. */
function unbuiltColumns(context: DocsContext, model: Model): string[] {
  const built = context.built(model.name);
  if (!built || model.wrapper !== undefined || model.customMacro !== undefined) return [];
  const ids = new Set(built.map(({ name }) => columnId(name)));
  return model.table.columns.filter(({ name }) => !ids.has(columnId(name))).map(({ name }) => `${model.name}.${name}`);
}

function names(models: readonly Model[]): string {
  return listed(models.map(({ name }) => name));
}
