import { snakeCase, type UniqueNames } from "../../base/names.ts";
import { type Mapping, mappingOf, type Value } from "../../base/value.ts";
import { columnId } from "../../syntax/sql/names.ts";
import type { Relation } from "../../vault/table.ts";
import type { SourceTable } from "../sources/table.ts";
import type { Findings } from "./findings.ts";
import type { WorkbookModel } from "./model.ts";
import type { Source } from "./sources.ts";
import { rivalOf, type StageColumn, type StageNeeds } from "./stage-needs.ts";

interface Stage extends Pick<StageNeeds, "source" | "multiActive"> {
  name: string;
  columns: Map<string, StageColumn>;
  comments: string[];
}

/** A source has one stage, and further ones for the models that cannot share it. */
export class Stages {
  readonly #bySource = new Map<Source, Stage[]>();

  constructor(
    private readonly names: UniqueNames,
    private readonly findings: Findings,
  ) {}

  /** The name of a stage that has these columns. Call it once nothing can stop the model any more. */
  place(needs: StageNeeds, model: string): string {
    const stages = this.#bySource.get(needs.source) ?? [];
    this.#bySource.set(needs.source, stages);
    const shared = needs.multiActive ? [] : stages.filter(({ multiActive }) => !multiActive);
    let stage = shared.find((candidate) => !clashIn(candidate, needs));
    if (!stage) {
      stage = this.#open(needs, model, shared[0]);
      stages.push(stage);
    }
    for (const [id, column] of needs.columns) if (!stage.columns.has(id)) stage.columns.set(id, column);
    return stage.name;
  }

  /** The entry of `source_models` for such a stage. */
  entry(needs: StageNeeds, model: string): Mapping {
    const { staticPart } = needs.source;
    return { name: this.place(needs, model), ...(staticPart ? { rsrc_static: staticPart } : {}) };
  }

  models(relations: ReadonlyMap<SourceTable, Relation>): WorkbookModel[] {
    const relationOf = ({ table }: Source) => relations.get(table) ?? { name: table.name };
    return [...this.#bySource.values()].flat().map((stage) => stageModel(stage, relationOf));
  }

  #open(needs: StageNeeds, model: string, main: Stage | undefined): Stage {
    const { source, multiActive } = needs;
    const table = snakeCase(source.table.name) || "source";
    const stage = { source, multiActive, columns: new Map() };
    const clash = main && clashIn(main, needs);
    if (!clash && !multiActive) {
      const system = snakeCase(source.table.system ?? source.id);
      return { ...stage, name: this.names.claim(`stg_${table}`, `stg_${system}_${table}`), comments: [] };
    }
    const name = this.names.claim(`stg_${model.toLowerCase()}`, `stg_${table}_${model.toLowerCase()}`);
    if (!clash)
      return { ...stage, name, comments: [`${model} has its own stage, where a hashdiff covers all rows of a key.`] };
    const [{ name: column, recipe }, rival] = clash;
    const reason = `${model} gets the stage ${name}: it needs ${column.text} as ${recipe}, but in ${main.name} that is ${rival.recipe}.`;
    this.findings.note(reason, column.at);
    return { ...stage, name, comments: [reason] };
  }
}

function clashIn(stage: Stage, needs: StageNeeds): [wanted: StageColumn, present: StageColumn] | undefined {
  for (const column of needs.columns.values()) {
    const rival = rivalOf(column, stage.columns);
    if (rival) return [column, rival];
  }
  return undefined;
}

function stageModel(stage: Stage, relationOf: (source: Source) => Relation): WorkbookModel {
  const { name, source, multiActive, columns } = stage;
  const from = relationOf(source);
  // The macro renames a column that it is given by name, and leaves one in parentheses where it is.
  const kept = (value: string) => (columns.get(columnId(value))?.kind === "read" ? `(${value})` : value);
  const args: Mapping = {
    source_model: from.source === undefined ? from.name : { [from.source]: from.name },
    ldts: kept(source.loadDate),
    rsrc: kept(source.recordSource),
    ...addedColumns([...columns.values()], relationOf),
  };
  if (multiActive)
    args.multi_active_config = { multi_active_key: multiActive.key, main_hashkey_column: multiActive.hashKey };
  return {
    name,
    type: "stage",
    args,
    // A table fixes the time of the run once, so that all that is loaded from it has one load date.
    config: source.isDatedByRun ? { materialized: "table" } : undefined,
    comments: [...stage.comments, ...source.comments],
    group: source.group ?? "stages",
    at: source.at,
  };
}

function addedColumns(columns: readonly StageColumn[], relationOf: (source: Source) => Relation): Mapping {
  const joins: Mapping[] = [];
  const [copies, hashes] = [new Map<string, Value>(), new Map<string, Value>()];
  for (const column of columns) {
    const name = column.name.text;
    if (column.kind === "copy") copies.set(name, column.from);
    if (column.kind === "key") hashes.set(name, column.inputs);
    if (column.kind === "hashdiff") hashes.set(name, { is_hashdiff: true, columns: column.inputs });
    if (column.kind !== "join") continue;
    const { table, extract, ours, theirs } = column.join;
    const joined = relationOf(table);
    joins.push({
      ...(joined.source === undefined
        ? { ref_model: joined.name }
        : { src_name: joined.source, src_table: joined.name }),
      extract_columns: [extract],
      aliases: [name],
      this_column_name: ours.map(({ text }) => text),
      ref_column_name: theirs,
    });
  }
  return {
    ...(joins.length > 0 ? { prejoined_columns: joins } : {}),
    ...(copies.size > 0 ? { derived_columns: mappingOf(copies) } : {}),
    ...(hashes.size > 0 ? { hashed_columns: mappingOf(hashes) } : {}),
  };
}
