import { asList } from "../../../base/value.ts";
import type { Project } from "../../../dbt/project.ts";
import { hasJinja } from "../../../syntax/jinja/search.ts";
import { columnSetId } from "../../../syntax/sql/names.ts";
import type { ColumnRole, Read } from "../../../vault/table.ts";
import type { Names, TableParts } from "../../table-parts.ts";
import { type SourceModel, type SourceModels, sourcesOf } from "../values.ts";
import { aliasOf } from "../vars.ts";

export interface LoadColumns {
  src_ldts?: string;
  src_rsrc?: string;
}

/** The columns of one argument. `override` is the key by which one source gives its own names for them. */
export interface Columns {
  argument: string;
  names: Names;
  role: ColumnRole;
  override?: Exclude<keyof SourceModel, "name" | "path" | "rsrc_static">;
  /** Whether the macro renames them only in its union of several sources. One source's columns then keep their names. */
  renamedInUnion?: boolean;
}

export function loadDate({ src_ldts: name }: LoadColumns, project: Project): Columns & { names: string } {
  return { argument: "src_ldts", names: name ?? aliasOf(project, "ldts_alias"), role: "load-date" };
}

export function recordSource({ src_rsrc: name }: LoadColumns, project: Project): Columns & { names: string } {
  return { argument: "src_rsrc", names: name ?? aliasOf(project, "rsrc_alias"), role: "record-source" };
}

export function additional({ additional_columns: names }: { additional_columns?: Names }): Columns {
  return { argument: "additional_columns", names, role: "extra" };
}

/** Adds columns that the one source has under the same names. */
export function copyAll(parts: TableParts, ...all: Columns[]): void {
  for (const { argument, names, role } of all) parts.copy(names, role, [argument]);
}

export function giveAll(parts: TableParts, ...all: Columns[]): void {
  for (const { argument, names, role } of all) parts.give(names, role, [argument]);
}

/** Adds the sources of `source_models`, each with its own names for these columns. */
export function readSources(parts: TableParts, given: SourceModels, all: readonly Columns[]): void {
  const sources = sourcesOf(given);
  for (const source of sources) {
    const reads = all.flatMap((columns) => {
      const ignoresOverride = sources.length === 1 && keepsNames(source, columns);
      return readsOf(source, ignoresOverride ? { ...columns, override: undefined } : columns);
    });
    parts.rowsFrom(source.name, source.path, reads);
  }
}

/**
 * Whether a single source lists the table's own names, perhaps in another order. The macro then selects them by name.
 * With other names the load fails, which `ignored-source-key` reports.
 */
function keepsNames(source: SourceModel, { names, override, renamedInUnion }: Columns): boolean {
  if (!renamedInUnion || override === undefined) return false;
  return columnSetId(asList(source[override])) === columnSetId(asList(names));
}

function readsOf(source: SourceModel, { argument, names, override }: Columns): Read[] {
  const outputs = asList(names);
  if (!override || source[override] === undefined) return outputs.map((name) => ({ name, path: [argument] }));
  const theirs = asList(source[override]);
  // One Jinja value may stand for several names, so that the rest no longer line up.
  const linesUp = ![...outputs, ...theirs].some(hasJinja);
  return theirs.map((name, i) => ({
    name,
    output: linesUp ? outputs[i] : undefined,
    path: [...source.path, override],
  }));
}
