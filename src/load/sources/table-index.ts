import type { SourceTable, TableName } from "./table.ts";

export function alike(a: string | undefined, b: string | undefined): boolean {
  return a === undefined || b === undefined || a.toLowerCase() === b.toLowerCase();
}

/** Finds tables by a name that may lack its schema, or be in another letter case. */
export class TableIndex {
  readonly tables: SourceTable[] = [];
  readonly #byKey = new Map<string, SourceTable[]>();

  add(table: SourceTable): void {
    this.tables.push(table);
    const { name, schema = "", id } = table;
    // DnAML refers to a table by any ending of its id.
    const endings = id?.split(".").map((_, i, parts) => `id:${parts.slice(i).join(".")}`) ?? [];
    for (const key of [`name:${name}`, `in:${schema}.${name}`, ...endings]) {
      const group = this.#byKey.get(key.toLowerCase());
      if (group) group.push(table);
      else this.#byKey.set(key.toLowerCase(), [table]);
    }
  }

  /** The tables that a name may mean. Of several, those spelt alike and those beside `near` come first and alone. */
  find({ name, schema, database }: TableName, near?: SourceTable): SourceTable[] {
    const beside = near?.schema === undefined ? [] : [`in:${near.schema}.${name}`];
    const keys =
      schema === undefined
        ? [...beside, `name:${name}`, `id:${name}`, `in:${name}`]
        : [`in:${schema}.${name}`, `id:${schema}.${name}`, `in:.${name}`];
    const preferences: ((table: SourceTable) => boolean)[] = [
      (table) => alike(table.database, database ?? near?.database),
      (table) => alike(table.system, near?.system),
      (table) => alike(table.schema, schema ?? near?.schema),
      (table) => table.name === name,
      (table) => table.schema === schema,
      (table) => table.file === near?.file,
    ];
    const found = keys.map((key) => this.#byKey.get(key.toLowerCase())).find(Boolean) ?? [];
    return preferences.reduce((left, prefers) => (left.some(prefers) ? left.filter(prefers) : left), found);
  }
}
