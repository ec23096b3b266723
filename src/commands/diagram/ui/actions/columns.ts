// Changes of a payload.

import { groupBy } from "../../../../base/collections.ts";
import { listed } from "../../../../base/words.ts";
import { changePayload } from "../../../../changes/edits/payload.ts";
import { newlyRenamedColumns } from "../../../../changes/renames.ts";
import { readCatalog } from "../../../../dbt/catalog.ts";
import { knownColumns } from "../../../../load/known-columns.ts";
import { columnOf } from "../../../../load/sources/table.ts";
import { typeText } from "../../../../load/sources/types.ts";
import type { Workspace } from "../../../../load/workspace.ts";
import { columnId } from "../../../../syntax/sql/names.ts";
import { rootOf, stageChain } from "../../../../vault/lineage/stages.ts";
import { columnNamed, formerNames, originOf } from "../../../../vault/lineage/walk.ts";
import type { Model } from "../../../../vault/model.ts";
import type { Relation } from "../../../../vault/table.ts";
import type { Vault } from "../../../../vault/vault.ts";
import { modelOf, relationName } from "../../../../vault/vault.ts";
import type { Option } from "../protocol.ts";
import { namesInStage, type RawTable, readerIn } from "../raw-tables.ts";
import type { Action, Context } from "./action.ts";
import { columnNameProblem, Obstacle } from "./form.ts";
import { loadedAs, subjectOf } from "./models.ts";
import { isUpperCase } from "./naming.ts";
import { renameRefusal, withPlace } from "./read-only.ts";

/** The columns of a stage that are worth storing, each with its type. Its hashes are not among them. */
export function stagedColumns(workspace: Workspace, stage: Relation, tables: readonly RawTable[]): Option[] {
  const { vault, project } = workspace;
  const root = rootOf(vault, stage);
  const built = (relation: Relation) => readCatalog(project).value?.find(relation)?.columns() ?? [];
  const described = tables.find(({ name }) => name === relationName(root))?.table.columns ?? [];
  const raw = described.length > 0 ? described.map(({ name, type }) => ({ name, type: typeText(type) })) : built(root);
  const own = knownColumns(workspace).columnsOf(stage).columns;
  const passesAll = stageChain(vault, stage).every(({ table }) => table.passThrough);
  const model = modelOf(vault, stage);
  const behind = tables.find(({ stages }) => model && stages.includes(model));
  const plain = (behind?.table.columns ?? [])
    .filter(({ name }) => !columnNameProblem(name))
    .map(({ name, type }) => ({ name, type: typeText(type) }));
  const selected = behind && model ? selectedFor(model, behind, workspace) : [];
  // The most exact list comes first.
  const passed = [raw, selected, built(stage), plain].find((columns) => passesAll && columns.length > 0) ?? [];
  const hashes = new Set(
    own.flatMap(({ name, role }) => (role === "key" || role === "hashdiff" ? columnId(name) : [])),
  );
  const spelt = spellingOf(stageChain(vault, stage), passed);
  const options = new Map<string, Option>();
  for (const column of [...passed, ...own]) {
    const id = columnId(column.name);
    if (!options.has(id) && !hashes.has(id))
      options.set(id, { value: spelt(column.name), note: "type" in column ? column.type : undefined });
  }
  return [...options.values()];
}

/** The columns that a hand-written model selects for a stage. One that it only renames keeps its type. */
function selectedFor(stage: Model, raw: RawTable, workspace: Workspace): { name: string; type?: string }[] {
  const ids = readerIn(workspace, rootOf(workspace.vault, stage))?.columns() ?? [];
  const namesFor = namesInStage(raw, stage, workspace);
  const given = raw.table.columns.flatMap((column) => namesFor(column.name).map((id) => ({ id, column })));
  const inputsOf = groupBy(given, ({ id }) => id);
  return ids
    .filter((id) => !columnNameProblem(id))
    .map((id) => {
      const same = columnOf(raw.table, id);
      const [first, second] = inputsOf.get(id) ?? [];
      const origin = same ?? (second ? undefined : first?.column);
      return { name: same?.name ?? id, type: origin && typeText(origin.type) };
    });
}

/** A stage may write in upper case what its warehouse lists in lower case. Further columns are then written so too. */
function spellingOf(stages: readonly Model[], listed: readonly { name: string }[]): (name: string) => string {
  const names = new Set(listed.map(({ name }) => name));
  const used = stages.flatMap(({ table }) =>
    table.formulas.flatMap(({ operands }) => operands.map(({ text }) => text)),
  );
  const isUpper = used.some((text) => isUpperCase(text) && names.has(text.toLowerCase()));
  return (name) => (isUpper && /^[a-z_][a-z\d_]*$/.test(name) ? name.toUpperCase() : name);
}

async function columnsOffered(model: Model, { workspace, tables }: Context): Promise<Option[]> {
  const [stage] = model.table.inputs;
  return stage ? stagedColumns(workspace, stage, await tables()) : [];
}

function payloadOptions(model: Model, { workspace }: Context): Option[] {
  const { columns } = knownColumns(workspace).columnsOf(model);
  return columns.filter(({ role }) => role === "payload").map(({ name }) => ({ value: name }));
}

function hasColumn(model: Model, { workspace }: Context): (name: string) => boolean {
  const finder = knownColumns(workspace);
  return (name) => finder.has(model, name);
}

export const addColumns: Action = async (form, context) => {
  const model = subjectOf(form, context);
  form.title = `Add columns to ${model.name}`;
  const has = hasColumn(model, context);
  const options = (await columnsOffered(model, context)).filter(({ value }) => !has(value));
  const help = "They are added to its hashdiff too.";
  const add = form.list({
    name: "columns",
    label: "Columns",
    options,
    takesOthers: true,
    empty: "Choose a column.",
    help,
  });
  return { summary: `Add ${listed(add)} to ${model.name}`, make: (edits) => changePayload(edits, model, { add }) };
};

export const removeColumns: Action = (form, context) => {
  const model = subjectOf(form, context);
  form.title = `Remove columns from ${model.name}`;
  const remove = form.list({
    name: "columns",
    label: "Columns",
    options: payloadOptions(model, context),
    takesOthers: model.table.passThrough !== undefined,
    empty: "Choose a column.",
    help: "They leave its hashdiff too. A migration keeps their loaded values.",
  });
  return {
    summary: `Remove ${listed(remove)} from ${model.name}`,
    make: (edits) => changePayload(edits, model, { remove }),
  };
};

export const renameColumn: Action = async (form, context) => {
  const model = subjectOf(form, context);
  form.title = `Rename a column of ${model.name}`;
  const options = payloadOptions(model, context);
  if (options.length === 0) throw new Obstacle("Its payload columns are not known. Run dbt docs generate.");
  const from = form.choice({ name: "column", label: "Column", options });
  const has = hasColumn(model, context);
  const check = (name: string) => (has(name) ? `${model.name} already has a column ${name}.` : columnNameProblem(name));
  const to = form.text({
    name: "name",
    label: "New name",
    check: (name) => (name === "" ? "Give it a name." : check(name)),
  });
  const staged = new Set((await columnsOffered(model, context)).map(({ value }) => columnId(value)));
  const [hasOld, hasNew] = [staged.has(columnId(from)), staged.has(columnId(to))];
  const refusal = renameRefusal(context.workspace, model);
  const isInSource = form.flag({
    name: "inSource",
    label: "The source has renamed it too",
    suggestion: hasNew && !hasOld,
    help: refusal
      ? `If not, rename it in your editor, since the stage's derived columns are read-only. ${withPlace(refusal)}`
      : "If not, the stage gives the source's column under the new name.",
  });
  if (refusal && !isInSource) form.reject("Only a column that the source has renamed can be renamed here.");
  if (hasNew && !isInSource && !isGivenAs(context.workspace.vault, model, from, to))
    form.reject(`The stage already has a column ${to}, which the new name would hide.`);
  return {
    summary: `Rename ${from} to ${to} in ${model.name}`,
    make(edits, loaded) {
      const rename = { from, to, inVaultOnly: !isInSource, loadedAs: loadedName(model, from, loaded) };
      changePayload(edits, model, { rename: [rename] });
    },
  };
};

/** Whether the stage makes `name` from `source` by a mere rename. */
function isGivenAs(vault: Vault, { table }: Model, name: string, source: string): boolean {
  return formerNames(vault, originOf(vault, table.inputs[0], name), name)
    .map(columnId)
    .includes(columnId(source));
}

/** A column may have been renamed, or added, since the commit that is loaded. */
function loadedName(model: Model, column: string, loaded: Vault | undefined): string | null {
  const old = loaded && loadedAs(model, loaded);
  if (!old) return column;
  const pending = newlyRenamedColumns(old, model).find(({ name }) => columnId(name) === columnId(column));
  return pending?.was ?? (old.table.passThrough || columnNamed(old.table, column) ? column : null);
}
