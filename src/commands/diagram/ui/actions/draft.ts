import { draftTable } from "../../../../changes/draft/add-tables.ts";
import { readRecords } from "../../../../changes/draft/record.ts";
import { sqlModelsOf } from "../../../../changes/reach.ts";
import { bestKeyOf, sameColumns } from "../../../../load/sources/table.ts";
import { typeText } from "../../../../load/sources/types.ts";
import type { Action } from "./action.ts";
import { Addition } from "./addition.ts";
import { NO_TABLES } from "./feed.ts";
import { ofKind } from "./hash-names.ts";

export const draftWholeTable: Action = async (form, { workspace, tables }) => {
  const { project, vault } = workspace;
  const models = new Set(sqlModelsOf(workspace).map(({ name }) => name));
  const all = (await tables()).filter(({ name }) => !models.has(name));
  const among = all.filter(({ stages, table }) => stages.length === 0 && table.columns.length > 0);
  const none = all.some(({ table }) => table.columns.length > 0)
    ? "The vault reads every source table already."
    : NO_TABLES;
  const raw = form.pick({
    name: "table",
    label: "Source table",
    among,
    none,
    help: "It gets its stage, its hub or link, its satellites, and links to the hubs that it refers to.",
  });
  const { table } = raw;
  const stated = bestKeyOf(table);
  const options = table.columns.map(({ name, type }) => ({ value: name, note: typeText(type) }));
  const key = form.list({
    name: "key",
    label: "Key",
    options,
    suggestion: stated,
    empty: "Choose the columns that identify a row.",
  });
  const addition = Addition.ask(form, workspace, [ofKind(vault, "hub").at(-1)]);
  const { folder, technical } = addition;
  const record = readRecords(project).value?.find((found) => found.folder === folder);
  const help = "Otherwise each load is a snapshot, and a missing row counts as deleted.";
  const isDeltas = form.flag({
    name: "deltas",
    label: "A load brings only new and changed rows",
    suggestion: record?.isDeltas,
    help,
  });
  return {
    summary: `Draft ${raw.name}`,
    // The drafter names the models, so the whole vault is shown.
    model: "",
    make(edits) {
      const { value, diagnostics } = draftTable(
        edits,
        table,
        all.map((other) => other.table),
        addition.config,
        {
          conventions: { ...addition.conventions, technical },
          key: sameColumns(key, stated) ? undefined : key,
          isDeltas,
          enter: (drafted) => addition.add(edits, addition.entries(drafted, technical)),
        },
      );
      (value ? edits.notes : edits.refusals).push(...diagnostics);
      edits.beside.push(...(value?.files ?? []));
    },
  };
};
