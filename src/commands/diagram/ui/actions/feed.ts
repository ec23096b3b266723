import { readOnlyReason } from "../../../../changes/edits/edits.ts";
import { typeText } from "../../../../load/sources/types.ts";
import type { Workspace } from "../../../../load/workspace.ts";
import { rootOf } from "../../../../vault/lineage/stages.ts";
import { formulaFor, isComputed, originOf } from "../../../../vault/lineage/walk.ts";
import type { Model } from "../../../../vault/model.ts";
import type { Formula, Relation } from "../../../../vault/table.ts";
import type { Option } from "../protocol.ts";
import type { RawTable } from "../raw-tables.ts";
import { stagedColumns } from "./columns.ts";
import type { Form } from "./form.ts";
import { hashRefusal, withPlace } from "./read-only.ts";

/** A source table, and the stage through which it is read. Without one, it gets a new stage. */
export interface Feed {
  raw: RawTable;
  stage?: Model;
  columns: Option[];
}

export function askFeed(
  form: Form,
  workspace: Workspace,
  tables: readonly RawTable[],
  likely: { table?: RawTable; stages?: readonly string[] },
): Feed {
  const raw = form.pick({
    name: "table",
    label: "Source table",
    among: tables,
    suggestion: likely.table,
    none: NO_TABLES,
  });
  const editable = raw.stages.filter((stage) => !readOnlyReason(stage));
  const options = [...editable.map(({ name }) => ({ value: name })), { value: "", label: "A new stage" }];
  const suggestion = editable.find(({ name }) => likely.stages?.includes(name))?.name;
  const name = editable.length > 0 ? form.choice({ name: "stage", label: "Stage", options, suggestion }) : "";
  const stage = editable.find((model) => model.name === name);
  const refusal = hashRefusal(workspace, stage);
  if (refusal) form.explain(`It can get no further hash here, so you may need a new stage. ${withPlace(refusal)}`);
  if (stage) return { raw, stage, columns: stagedColumns(workspace, stage, tables) };
  const [other] = raw.stages;
  if (!other || !preparedBy(raw, workspace))
    return { raw, columns: raw.table.columns.map(({ name: value, type }) => ({ value, note: typeText(type) })) };
  const isRaw = ({ value }: Option) => originOf(workspace.vault, other, value) === "raw";
  return { raw, columns: stagedColumns(workspace, other, tables).filter(isRaw) };
}

/** The hand-written model through which the vault reads a table. A new stage reads that too. */
export function preparedBy({ stages: [stage], relation }: RawTable, { vault }: Workspace): Relation | undefined {
  const root = stage && rootOf(vault, stage);
  return root && (root.name !== relation.name || root.source !== relation.source) ? { name: root.name } : undefined;
}

/** The formula by which a feed's stage gives a column, if it computes it. */
export function formulaIn({ stage }: Feed, { vault }: Workspace, column: string): Formula | undefined {
  const origin = stage && originOf(vault, stage, column);
  return origin && isComputed(origin) ? origin.formula : stage && formulaFor(stage.table, column);
}

export const NO_TABLES =
  "No source table is known. Declare your sources and run dbt docs generate, or start dbtv-gen ui with --from FILE.";
