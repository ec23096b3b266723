import { snakeCase } from "../../../base/names.ts";
import { readersOf } from "../../../changes/edits/mentions.ts";
import { knownColumns } from "../../../load/known-columns.ts";
import { typeText } from "../../../load/sources/types.ts";
import type { Workspace } from "../../../load/workspace.ts";
import { columnId } from "../../../syntax/sql/names.ts";
import { ancestorsOf, isComputed, namesInInput, originOf } from "../../../vault/lineage/walk.ts";
import type { Model } from "../../../vault/model.ts";
import type { Sources, SourceView } from "./protocol.ts";
import { type RawTable, rawTablesOf } from "./raw-tables.ts";
import type { Session, Snapshot } from "./session.ts";

export async function sourcesOf(session: Session, snapshot: Snapshot): Promise<Sources> {
  const { tables, diagnostics } = await rawTablesOf(session)(snapshot);
  const { whole } = snapshot;
  return { tables: whole ? tables.map((table) => viewOf(table, whole)) : [], findings: diagnostics };
}

function viewOf({ name, table, stages }: RawTable, workspace: Workspace): SourceView {
  const isStored = storedFrom(stages, workspace);
  const link = (label: string, action: string) => ({ label, action, values: { table: name } });
  return {
    name,
    stages: stages.map((stage) => stage.name),
    columns: table.columns.map((column) => ({
      name: column.name,
      type: typeText(column.type),
      isStored: isStored(column.name),
    })),
    actions: [
      link("New hub", "add-hub"),
      link("New link", "add-link"),
      link("New satellite", "add-satellite"),
      ...(stages.length === 0 ? [link("Draft the whole table", "draft-table")] : []),
    ],
  };
}

/**
 * Tells whether a table with history keeps a column of these stages or of their source: as it is, in a value that is
 * made from it, or in a key. A hashdiff does not keep it. A view may have given it a plain name on the way.
 */
export function storedFrom(stages: readonly Model[], workspace: Workspace): (column: string) => boolean {
  const { vault } = workspace;
  const finder = knownColumns(workspace);
  const stored = new Set<string>();
  const exclusions: Set<string>[] = [];
  for (const stage of stages) {
    for (const reader of readersOf(vault, stage).filter(({ table }) => table.keepsHistory)) {
      const columns = finder.columnsOf(reader).columns.filter(({ role }) => role !== "hashdiff");
      const inputs = reader.table.inputs.filter(({ name }) => name === stage.name);
      for (const name of inputs.flatMap((input) => columns.flatMap((column) => namesInInput(column, input)))) {
        const origin = originOf(vault, stage, name);
        const parts = isComputed(origin) ? ancestorsOf(vault, origin).map((part) => part.name) : [];
        for (const part of [name, ...parts]) stored.add(columnId(part));
      }
      if (reader.table.passThrough) exclusions.push(new Set(reader.table.passThrough.except.map(columnId)));
    }
  }
  return (column) => {
    const ids = [columnId(column), snakeCase(column), `${snakeCase(column)}_value`];
    return ids.some((id) => stored.has(id)) || exclusions.some((except) => !ids.some((id) => except.has(id)));
  };
}
