// What a project's migrations add to the files of its models.

import { asList, isMapping, type Value } from "../../base/value.ts";
import type { Workspace } from "../../load/workspace.ts";
import { renderTemplate } from "../../output/template.ts";
import { jinjaLiteral } from "../../syntax/jinja/write.ts";
import { columnId } from "../../syntax/sql/names.ts";
import { holdsHistory, isDerived, isEphemeral, loadsInPlace } from "../../vault/history.ts";
import { columnNamed, rowInputs } from "../../vault/lineage/walk.ts";
import type { Model } from "../../vault/model.ts";
import { modelOf } from "../../vault/vault.ts";
import { migrationsOf } from "./files.ts";
import { digest } from "./signature.ts";
import { DERIVED_TAG, STAGE_TAG } from "./steps.ts";

/** The model as it is to be written. Without migrations and kept columns, that is the model itself. */
export function withMigrationSupport(model: Model, { project, vault }: Workspace): Model {
  const keeping = withKeptColumns(model);
  if (migrationsOf(project).length === 0) return keeping;
  if (isDerived(model) || (model.table.kind === "stage" && !loadsInPlace(model))) return forSteps(keeping);
  // A hand-written stage gets no tag, but the first step also rebuilds the views that a tagged model reads.
  const hasOwnStage = holdsHistory(model) && rowInputs(model.table).some((input) => !modelOf(vault, input));
  return hasOwnStage ? tagged(keeping, STAGE_TAG) : keeping;
}

function tagged(model: Model, tag: string): Model {
  return { ...model, config: { ...model.config, tags: [...asList(model.config.tags), tag] } };
}

/** A text in a stage's file, by which a migration knows that the stage is still the one that it was written for. */
export function stageMark(stage: Model): string {
  return `Recipes ${digest(stage.arguments)}`;
}

/** dbt inserts into every column of a loaded table, so the model must give the kept ones too, where they exist. */
function withKeptColumns(model: Model): Model {
  if (model.columnNotes.size === 0) return model;
  const kept = [...model.columnNotes.values()].filter(({ name, kept }) => kept && !columnNamed(model.table, name));
  if (kept.length === 0 || !loadsInPlace(model)) return model;
  const names = jinjaLiteral(kept.map(({ name }) => columnId(name)));
  return wrapped(model, "model/kept-columns", { names });
}

/** Tags a model that a migration's steps rebuild. It gets a placeholder there while its inputs are not built yet. */
function forSteps(given: Model): Model {
  const isStage = given.table.kind === "stage";
  const model = tagged(given, isStage ? STAGE_TAG : DERIVED_TAG);
  if (isEphemeral(model)) return model;
  const hooks = [...asList(model.config.post_hook).map(unlessPlaceholder), "{{ dbtv_migration_drop_placeholder() }}"];
  const view = { keepsRows: loadsInPlace(model), mark: isStage ? stageMark(model) : undefined };
  return { ...wrapped(model, "model/rebuilt", view), config: { ...model.config, post_hook: hooks } };
}

function unlessPlaceholder(hook: Value): Value {
  if (isMapping(hook)) return { ...hook, sql: unlessPlaceholder(hook.sql ?? "") };
  return `{% if not dbtv_migration_is_placeholder() %}${hook}{% endif %}`;
}

function wrapped(model: Model, template: string, view: object): Model {
  const rows = model.wrapper?.trimEnd() ?? "{{ call }}";
  return { ...model, wrapper: renderTemplate(template, { ...view, rows }) };
}
