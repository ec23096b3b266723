// Pieces of SQL that the templates in templates/marts/ share. In each, `src` is the table that is read.
import { jinjaString } from "../../syntax/jinja/write.ts";
import { bareName, isQuotedName } from "../../syntax/sql/names.ts";
import type { Var } from "../../vault/table.ts";
import { portableName } from "../dialect/sql.ts";

export function refTo({ name }: { name: string }): string {
  return `ref(${jinjaString(name)})`;
}

export function column(name: string, table = "src"): string {
  return `${table}.${portableName(name)}`;
}

/** The same as a Jinja expression, for a macro's argument. */
export function columnArgument(name: string, table = "src"): string {
  if (!isQuotedName(name)) return jinjaString(`${table}.${name}`);
  return `${jinjaString(`${table}.`)} ~ dbtv_quote(${jinjaString(bareName(name))})`;
}

export function varString({ var: name, usual }: Var): string {
  return `var(${jinjaString(name)}, ${jinjaString(usual)})`;
}

/** A key as the CTEs hold it, under names that are the same for every table. */
export class Key {
  readonly names: readonly string[];

  constructor(parts: number) {
    this.names = parts === 1 ? ["dbtv_key"] : Array.from({ length: parts }, (_, index) => `dbtv_key_${index + 1}`);
  }

  get list(): string {
    return this.names.join(", ");
  }

  /** The select list that takes it from these columns. */
  from(columns: readonly string[]): string {
    return columns.map((name, index) => `${column(name)} as ${this.names[index]}`).join(", ");
  }

  of(table: string): string {
    return this.names.map((name) => `${table}.${name}`).join(", ");
  }

  joins(left: string, right: string): string {
    return this.names.map((name) => `${left}.${name} = ${right}.${name}`).join(" and ");
  }
}

export function columnList(names: readonly string[]): string {
  return names.map((name) => column(name)).join(", ");
}

/** True for a row whose hash key is not that of a ghost record. */
export function hasRealKey(key: readonly string[]): string {
  return `not {{ dbtv_is_ghost_key(${columnArgument(key[0] ?? "")}) }}`;
}
