import { type Mapping, mappingOf, type Value } from "../../base/value.ts";
import type { SourceColumn } from "../../load/sources/table.ts";
import { withoutCalls } from "../../syntax/jinja/write.ts";
import type { DraftedModel, Drafting, TableStage } from "./table-stage.ts";

interface Describing {
  stage: TableStage;
  /** The hash key of the parent. */
  key: string;
  isDated: boolean;
  /** What its names have after those of the table. */
  suffix?: string;
}

/** How many columns one hashdiff can cover. Where the project's warehouse is not known, the lowest limit holds. */
export function mostHashed({ landing: { adapters }, conventions }: Drafting): number {
  const limits = Object.entries(conventions.form.mostHashed);
  const applying = limits.filter(([adapter]) => adapters.length === 0 || adapters.includes(adapter));
  return Math.min(...applying.map(([, most]) => most));
}

/** One satellite for these columns, or as many as their number needs. */
export function satelliteModels(
  columns: readonly SourceColumn[],
  describing: Describing,
  drafting: Drafting,
): DraftedModel[] {
  const { stage, key, isDated, suffix = "" } = describing;
  const { names, conventions } = drafting;
  const size = Math.min(columns.length, mostHashed(drafting));
  return Array.from({ length: size && Math.ceil(columns.length / size) }, (_, index): DraftedModel => {
    const own = columns.slice(index * size, (index + 1) * size);
    const ending = index > 0 ? `${suffix}_${index + 1}` : suffix;
    const hashdiff = stage.taken.claim(`${names.entity(stage.table)}${ending}_hashdiff`);
    const payload = own.map(({ name }) => stage.source.nameOf(name));
    stage.hash(hashdiff, payload, true);
    const design = { key, hashdiff, multiActiveKey: [], payload, stage: stage.name, dated: isDated };
    return {
      ...conventions.form.satellite(design, conventions.technical),
      kind: "satellite",
      name: names.model("satellite", names.stem(stage.table) + ending),
      description: suffix === "" ? stage.table.comment : undefined,
      columns: describedColumns(own, stage),
    };
  });
}

export function describedColumns(columns: readonly SourceColumn[], { source }: TableStage): Mapping {
  const entries = columns.flatMap(({ name, comment }): [string, Value][] =>
    comment ? [[source.nameOf(name), { description: withoutCalls(comment) }]] : [],
  );
  return mappingOf(new Map(entries));
}
