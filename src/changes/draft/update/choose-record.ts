import { diagnostic, type Result } from "../../../base/diagnostics/diagnostic.ts";
import { listed } from "../../../base/words.ts";
import type { Project } from "../../../dbt/project.ts";
import type { SourceTable } from "../../../load/sources/table.ts";
import { recordsOf } from "../modelled.ts";
import { draftFolder } from "../plan.ts";
import { type DraftRecord, RECORD_FILE } from "../record.ts";

/** The draft that was made from these tables. The files that describe them may have other names by now. */
export function chooseRecord(
  project: Project,
  tables: readonly SourceTable[],
  records: readonly DraftRecord[],
): Result<DraftRecord> {
  const folder = draftFolder(project, tables);
  const scored = records.flatMap((record) => {
    const shared = recordsOf(tables, record.tables).size;
    const isUsual = record.folder === folder;
    const fits = shared > 0 && (isUsual || shared * 2 >= Math.min(tables.length, record.tables.length));
    return fits ? { record, score: shared + Number(isUsual) * tables.length } : [];
  });
  const best = Math.max(...scored.map(({ score }) => score));
  const [first, ...rivals] = scored.filter(({ score }) => score === best).map(({ record }) => record);
  const config = `${folder}/dbtvault.yml`;
  const isUnrecorded = project.files.includes(config) && !records.some((record) => record.folder === folder);
  if (first && rivals.length === 0 && !isUnrecorded) return { value: first, diagnostics: [] };
  if (isUnrecorded) {
    const message = `${config} has no ${RECORD_FILE} beside it, so what its source has changed cannot be told from what you have. It was written by hand, or drafted by a version without --update.`;
    const hint =
      "Make the change in the config, and run dbtv-gen migrate. With a catalog, dbtv-gen validate lists the source columns that nothing stores.";
    return { diagnostics: [diagnostic("cannot-update", message, { file: config }, hint)] };
  }
  const folders = listed([first ?? [], rivals].flat().map((record) => record.folder));
  const [message, hint] = first
    ? [
        `The drafts in ${folders} have these tables.`,
        "Name the file after the folder of the one that you mean, or export the schema's name too.",
      ]
    : [
        `No draft has a ${RECORD_FILE} with these tables, so there is nothing to update.`,
        "For a new draft, run the command without --update.",
      ];
  return { diagnostics: [diagnostic("cannot-update", message, { file: tables[0]?.file ?? "" }, hint)] };
}
