import { asList, isMapping, type Mapping, type Value } from "../../base/value.ts";
import type { Project } from "../../dbt/project.ts";
import type { Datavault4DbtStage } from "../../generated/types.js";
import { columnId, isSameColumn } from "../../syntax/sql/names.ts";
import { columnsIn } from "../../vault/lineage/walk.ts";
import { operandOf } from "../table-parts.ts";
import { aliasesOf, derivedColumn, entriesOf, hashedColumn, joinsOf } from "./values.ts";
import { aliasOf } from "./vars.ts";
import { hasVersion, NAME } from "./versions.ts";

/** The type that the package itself assumes for a derived column. */
const TEXT_TYPE = `{{ ${NAME}.string_default_dtype(type='derived_columns') }}`;
const LOAD_DATE_TYPE = `{{ ${NAME}.timestamp_default_dtype() }}`;

/**
 * Whether `NAME: value` may hold SQL or a constant. From 1.9.0 on, the package selects that value from the source, so
 * it must be a column.
 */
export function takesAnyShorthand(project: Project): boolean {
  return !hasVersion(project, "1.9.0");
}

/**
 * What a stage's derived columns can read. The package drops a source column that one of them replaces, and with
 * `include_source_columns: false` nearly all, unless a shorthand or `src_cols_required` asks for it.
 */
export class DerivedInputs {
  /** The columns that earlier steps add, by `columnId`, each with its type where that is known. */
  readonly #added: ReadonlyMap<string, string | undefined>;
  readonly #asked: ReadonlySet<string>;

  constructor(
    private readonly args: Datavault4DbtStage,
    private readonly project: Project,
  ) {
    const joins = joinsOf(args.prejoined_columns);
    const added: [string, string | undefined][] = [
      [aliasOf(project, "ldts_alias"), LOAD_DATE_TYPE],
      [aliasOf(project, "rsrc_alias"), TEXT_TYPE],
      ...entriesOf(args.missing_columns),
      ...joins.flatMap(aliasesOf).map((name): [string, undefined] => [name, undefined]),
    ];
    this.#added = new Map(added.map(([name, type]) => [columnId(name), type]));
    const derived = entriesOf(args.derived_columns);
    const asked = derived.flatMap(([, column]) =>
      typeof column === "string" ? column : asList(derivedColumn(column).src_cols_required),
    );
    if (args.include_source_columns === false) {
      const isDerived = (name: string) => derived.some(([other]) => isSameColumn(other, name));
      const hashed = entriesOf(args.hashed_columns).flatMap(([, hash]) => asList(hashedColumn(hash).columns));
      const { multi_active_config: group } = args;
      asked.push(
        ...hashed.filter((name) => !isDerived(name)),
        ...joins.flatMap((join) => asList(join.this_column_name)),
      );
      if (typeof group === "object") asked.push(...asList(group.multi_active_key));
    }
    this.#asked = new Set(asked.map(columnId));
  }

  /** A derived column in a form that the package can build, where its meaning is plain. */
  workingForm(name: string, given: Value): Value {
    const typed = this.#withDatatype(given);
    if (!isMapping(typed) || takesAnyShorthand(this.project)) return typed;
    const { src_cols_required: listed, ...rest } = typed;
    const before = asList(listed).map(String);
    // A name inside SQL may not be a column. It counts only if it is the name of the derived column itself.
    const isSure = (read: string) => isSameColumn(read, name) || asList(typed.value).includes(read);
    const required = [
      ...before.filter((read) => !this.isAdded(read)),
      ...this.dropped(name, typed.value).filter(isSure),
    ];
    if (required.join() === before.join()) return typed;
    return required.length > 0 ? { ...rest, src_cols_required: required } : rest;
  }

  /** The names in a derived column's value that do not reach its step. */
  dropped(name: string, value: Value | undefined): string[] {
    const names = asList(value).flatMap((text) => columnsIn(operandOf(String(text))));
    const isLeftOut = (read: string) => this.args.include_source_columns === false || isSameColumn(read, name);
    return [...new Set(names)].filter(
      (read) => isLeftOut(read) && !this.#asked.has(columnId(read)) && !this.isAdded(read),
    );
  }

  isAdded(name: string): boolean {
    return this.#added.has(columnId(name));
  }

  /** The package finds a datatype only for a column of the source. A constant and a joined list are text. */
  #withDatatype(column: Value): Value {
    const long: Mapping = isMapping(column) ? column : { value: column };
    if (long.datatype !== undefined || (typeof column === "string" && takesAnyShorthand(this.project))) return column;
    const { value } = long;
    const isText = Array.isArray(value) || String(value).startsWith("!");
    // A renamed column that keeps its name is still in the source. Only its shorthand would select it twice.
    const isInSource = [this.args.ldts, this.args.rsrc].some((read) => isSameColumn(String(read), String(value)));
    const datatype = isText ? TEXT_TYPE : this.#added.get(columnId(String(value)));
    return datatype === undefined || (!isText && isInSource && isMapping(column)) ? column : { ...long, datatype };
  }
}
