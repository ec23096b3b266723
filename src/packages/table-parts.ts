import type { Path } from "../base/diagnostics/place.ts";
import { asList } from "../base/value.ts";
import { hasJinja } from "../syntax/jinja/search.ts";
import { columnId, isPlainName, isQuotedName, isSameColumn } from "../syntax/sql/names.ts";
import type { Column, ColumnRole, Input, Operand, Parent, Read, Relation, Table, TableKind } from "../vault/table.ts";

export type Names = string | readonly string[] | undefined;

/** Model names, or `{source: table}`. */
type Relations = Names | Readonly<Record<string, string>>;

/** SQL words that look like a column and are none. */
const NILADIC =
  /^(null|true|false|sysdate|systimestamp|localtime(stamp)?|(current|session|system)_(date|datetime|time|timestamp|user|role|schema|catalog))$/i;

/** Collects a table's columns and inputs, and notes what Jinja hides. Each package's descriptions use one per model. */
export class TableParts {
  #isOpaque = false;
  readonly #columns = new Map<string, Column>();
  readonly #hiddenRoles = new Set<ColumnRole>();
  readonly #reads: Read[] = [];
  readonly #inputs: Input[] = [];

  get columnCount(): number {
    return this.#columns.size;
  }

  /** Notes that Jinja hides something, such as the columns of a role. */
  hide(role?: ColumnRole): void {
    if (role) this.#hiddenRoles.add(role);
    this.#isOpaque = true;
  }

  /** The names that Jinja does not hide. */
  visible(names: Names): readonly string[] {
    const all = asList(names);
    if (!all.some(hasJinja)) return all;
    this.#isOpaque = true;
    return all.filter((name) => !hasJinja(name));
  }

  /** The entries of a mapping that Jinja does not hide, as a whole or by its key. */
  entries<T>(mapping: Readonly<Record<string, T>> | string | undefined): [string, T][] {
    if (typeof mapping === "string") this.#isOpaque = true;
    return typeof mapping === "object" ? Object.entries(mapping).filter(([key]) => this.visible(key).length > 0) : [];
  }

  /** Output columns. Of two with one name the first stays. */
  give(names: Names, role: ColumnRole, path: Path, from?: readonly string[]): void {
    const visible = this.visible(names);
    if (visible.length < asList(names).length) this.#hiddenRoles.add(role);
    for (const name of visible) {
      const id = columnId(name);
      if (!this.#columns.has(id)) this.#columns.set(id, { name, role, path, from });
    }
  }

  /** Columns that every source of rows must have. */
  read(names: Names, path: Path): void {
    for (const name of asList(names)) if (!hasJinja(name)) this.#reads.push({ name, path });
  }

  /** Output columns that the sources of rows have under the same name. */
  copy(names: Names, role: ColumnRole, path: Path): void {
    this.give(names, role, path);
    this.read(names, path);
  }

  /** A satellite's `src_hashdiff`, which may store the stage's column under an alias. */
  copyHashdiff(hashdiff: string | { source_column: string; alias: string } | undefined): void {
    const path = ["src_hashdiff"];
    if (typeof hashdiff === "object") {
      this.give(hashdiff.alias, "hashdiff", path, [hashdiff.source_column]);
      this.read(hashdiff.source_column, path);
    } else this.copy(hashdiff, "hashdiff", path);
  }

  /** The sources of rows. `own` is for one that has its own names for the columns. */
  rowsFrom(relations: Relations, path: Path, own?: readonly Read[]): void {
    const reads = own?.filter(({ name }) => this.visible(name).length > 0) ?? this.#reads;
    for (const { name, source } of this.#relations(relations))
      this.#inputs.push({ name, source, use: "rows", path, reads });
  }

  lookUp(relations: Relations, path: Path, reads: readonly Read[], dropsRows = false): void {
    const visible = reads.filter(({ name }) => !hasJinja(name));
    for (const relation of this.#relations(relations))
      this.#inputs.push({ ...relation, use: "lookup", dropsRows, path, reads: visible });
  }

  #relations(given: Relations): Relation[] {
    if (typeof given !== "object" || Array.isArray(given))
      return this.visible(given as Names).map((name) => ({ name }));
    return Object.entries(given)
      .filter((pair) => this.visible(pair).length === 2)
      .map(([source, name]) => ({ name, source }));
  }

  table(rest: Pick<Table, "kind" | "keepsHistory"> & Partial<Table>): Table {
    const columns = [...this.#columns.values()];
    return {
      key: [],
      grain: [],
      parents: [],
      formulas: [],
      columns,
      inputs: this.#inputs,
      isOpaque: this.#isOpaque,
      hiddenRoles: this.#hiddenRoles.size > 0 ? [...this.#hiddenRoles] : undefined,
      ...rest,
    };
  }
}

/** Starts the description of a table that loads from `source_model`. */
export function loadedFrom(args: { source_model?: Relations }): TableParts {
  const parts = new TableParts();
  parts.rowsFrom(args.source_model, ["source_model"]);
  return parts;
}

/** These columns together, each once. Empty if Jinja hides one, since a partial key would give wrong tests. */
export function keyOf(...parts: Names[]): string[] {
  const names: string[] = [];
  for (const part of parts) names.push(...asList(part));
  if (names.some(hasJinja)) return [];
  return names.filter((name, i) => i === 0 || names.findIndex((other) => isSameColumn(other, name)) === i);
}

/** A parent of one of these kinds that has the columns of an argument as its key. */
export function parentByKey(names: Names, kinds: readonly TableKind[], argument: string): Parent[] {
  const columns = keyOf(names);
  return columns.length > 0 ? [{ columns, kinds, path: [argument] }] : [];
}

/** A parent that an argument names. */
export function parentByName(
  model: string | undefined,
  columns: Names,
  parentColumns: Names,
  path: Parent["path"],
): Parent[] {
  const [own, theirs] = [keyOf(columns), keyOf(parentColumns)];
  const visible =
    model !== undefined && !hasJinja(model) && own.length > 0 && theirs.length === asList(parentColumns).length;
  return visible ? [{ columns: own, target: { model, columns: theirs }, path }] : [];
}

/** What a value in a stage stands for: `!text` is a constant, a name is a column, and the rest is SQL. */
export function operandOf(text: string): Operand {
  if (hasJinja(text)) return { kind: "jinja", text };
  if (text.startsWith("!")) return { kind: "constant", text: text.slice(1) };
  const isName = (isPlainName(text) && !NILADIC.test(text)) || isQuotedName(text);
  return { kind: isName ? "column" : "sql", text };
}

/** A multi-active satellite compares all the rows of a key as one set. */
export const SETS_RELOADED: Table["whenFiltered"] = {
  impact: "migration",
  effect: "Each key whose set of rows has changed gets the whole set again, as a new version.",
};
