import type { Constraint, TableName } from "../table.ts";
import type { Row } from "./rows.ts";

interface Gathered {
  kind: Constraint["kind"];
  name?: string;
  table: TableName;
  first: Row;
  /** By column and target, since a join repeats rows. */
  parts: Map<string, { column: string; target?: string; position: number; ordinal: number }>;
}

const PRIMARY = /^(P|PK|PRI|PRIMARY[ _]?KEY|PRIMARY)$/i;
const UNIQUE = /^(U|UQ|UK|UNI|UNIQUE([ _]KEY)?)$/i;
const OTHER_KIND = /^(R|F|FK|C|MUL|FOREIGN[ _]?KEY|CHECK)$/i;

/** Gathers the keys and foreign keys that an export spreads over its rows. */
export class ConstraintRows {
  readonly #gathered = new Map<string, Gathered>();

  add(row: Row, table: TableName): void {
    const [stated = "", marked = ""] = [row.text("constraintType"), row.text("primary")];
    // In a file of keys, ORDINAL_POSITION counts within the key.
    const position = row.number("position") ?? (row.layout.type === undefined ? row.number("ordinal") : undefined);
    const name = row.text("constraint");
    const target = row.text("targetTable");
    const isUnique = UNIQUE.test(stated) || UNIQUE.test(marked);
    const isPrimary = PRIMARY.test(stated) || name === "PRIMARY";
    // constraint_column_usage gives a key's own table as its target.
    const namesItself =
      (isPrimary || isUnique) && target === table.name && row.text("targetColumn") === row.name("column");
    const isForeign = (target !== undefined || row.text("targetKey") !== undefined) && !namesItself;
    if (isPrimary || isMarkedPrimary(row, marked) || row.number("primaryPosition")) {
      const ownsPosition = isPrimary || (!isForeign && stated === "" && row.layout.targetTable === undefined);
      const place = row.number("primaryPosition") ?? (ownsPosition ? position : undefined);
      this.#part("primary", "", isPrimary ? name : undefined, table, row, place ?? rank(marked));
    }
    if (isUnique) this.#part("unique", name ?? (stated ? "" : row.name("column")), name, table, row, position);
    else if (row.flag("unique")) this.#part("unique", row.name("column"), undefined, table, row, position);
    if (!isForeign) return;
    const own = row.text("foreignKey") ?? (isPrimary || isUnique ? undefined : name);
    const id = [own, row.text("targetSchema"), target, row.text("targetKey")].join("\0");
    this.#part("foreign", id, own, table, row, position);
  }

  all(): Constraint[] {
    return [...this.#gathered.values()].map(constraintOf);
  }

  #part(kind: Gathered["kind"], id: string, name: string | undefined, table: TableName, row: Row, position?: number) {
    const key = [table.database, table.schema, table.name, kind, id].join("\0");
    const gathered: Gathered = this.#gathered.get(key) ?? { kind, table, first: row, parts: new Map() };
    this.#gathered.set(key, gathered);
    gathered.name ??= name;
    const [column, target] = [row.name("column"), kind === "foreign" ? row.text("targetColumn") : undefined];
    const part = `${column}\0${target}`;
    const ordinal = row.layout.type === undefined ? 0 : (row.number("ordinal") ?? 0);
    if (position !== undefined || !gathered.parts.has(part))
      gathered.parts.set(part, { column, target, position: position ?? 0, ordinal });
  }
}

function isMarkedPrimary(row: Row, marked: string): boolean {
  if (marked === "" || UNIQUE.test(marked) || OTHER_KIND.test(marked)) return false;
  return PRIMARY.test(marked) || rank(marked) !== undefined || row.flag("primary") === true;
}

/** SQLite and others mark a key's columns 1, 2, 3. A 1 is also a plain yes, and then sorts as all the others do. */
function rank(marked: string): number | undefined {
  return /^[1-9]\d*(\.0)?$/.test(marked) ? Number(marked) : undefined;
}

function constraintOf({ kind, name, table, first, parts }: Gathered): Constraint {
  const ungrouped = name === undefined;
  // Without positions a key is in the order of the table's columns, however the rows are sorted.
  const ordered = [...parts.values()].sort((a, b) => a.ordinal - b.ordinal);
  // The rows of an unnamed foreign key may be those of several, whose positions would mix them up.
  const mayBeSeveral = kind === "foreign" && ungrouped && first.text("targetColumn") !== undefined;
  if (!mayBeSeveral) ordered.sort((a, b) => a.position - b.position);
  const shared = { name, table, columns: ordered.map(({ column }) => column), locate: first.place() };
  if (kind !== "foreign") return { kind, ...shared };
  const targetName = first.text("targetTable");
  return {
    kind,
    ...shared,
    target: targetName === undefined ? undefined : { name: targetName, schema: first.text("targetSchema") },
    targetKey: first.text("targetKey"),
    targetColumns: ordered.flatMap(({ target }) => target ?? []),
    ungrouped,
  };
}
