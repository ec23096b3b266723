import { knownColumns } from "../../../load/known-columns.ts";
import { typeText } from "../../../load/sources/types.ts";
import type { Workspace } from "../../../load/workspace.ts";
import { rootOf } from "../../../vault/lineage/stages.ts";
import { storedFrom } from "../../../vault/lineage/stored.ts";
import type { Sources, SourceView } from "./protocol.ts";
import { namesInStage, type RawTable, rawTablesOf } from "./raw-tables.ts";
import type { Session, Snapshot } from "./session.ts";

export async function sourcesOf(session: Session, snapshot: Snapshot): Promise<Sources> {
  const { tables, diagnostics } = await rawTablesOf(session)(snapshot);
  const { whole } = snapshot;
  return { tables: whole ? tables.map((table) => viewOf(table, whole)) : [], findings: diagnostics };
}

function viewOf(raw: RawTable, workspace: Workspace): SourceView {
  const { name, table, stages } = raw;
  const isStored = storedIn(raw, workspace);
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

/** Tells whether the vault is known to keep a column of a table, or of one of its stages. */
export function storedIn(raw: RawTable, workspace: Workspace): (column: string) => boolean {
  const { vault } = workspace;
  const finder = knownColumns(workspace);
  const ways = raw.stages.map((stage) => ({
    namesFor: namesInStage(raw, stage, workspace),
    stored: storedFrom(rootOf(vault, stage), vault, finder),
  }));
  return (column) => ways.some(({ namesFor, stored }) => [column, ...namesFor(column)].some(stored.has));
}
