// Reads --renamed.
import { type Diagnostic, diagnostic } from "../../../base/diagnostics/diagnostic.ts";
import { columnOf, qualifiedName, type SourceTable } from "../../../load/sources/table.ts";
import { tableNamed } from "../choices.ts";
import type { TableRecord } from "../record.ts";
import { type KnownColumn, knownColumns } from "./table-change.ts";

export interface DeclaredRenames {
  /** Of the columns that go in this update: each new name by the old one, for each table. */
  present: Map<SourceTable, Map<string, string>>;
  /** Those that an earlier update has taken for two columns. */
  late: { table: SourceTable; was: KnownColumn; now: KnownColumn }[];
}

export function declaredRenames(
  given: readonly string[],
  records: ReadonlyMap<SourceTable, TableRecord>,
  problems: Diagnostic[],
): DeclaredRenames {
  const declared: DeclaredRenames = { present: new Map(), late: [] };
  const tables = [...records.keys()];
  for (const text of given) {
    const [, old = "", to = ""] = /^([^=]+\.[^=]+)=(.*)$/s.exec(text) ?? [];
    if (old === "") {
      problems.push(diagnostic("bad-command-line", `--renamed ${text} is not of the form TABLE.OLD=NEW.`));
      continue;
    }
    const length = tablePartOf(old, tables);
    const table = tableNamed(old.slice(0, length), `--renamed ${text}`, tables, problems);
    const known = table && records.get(table);
    const problem = table && known && declare(declared, table, known, old.slice(length + 1), to.trim());
    if (problem)
      problems.push(
        diagnostic(
          "cannot-update",
          `--renamed ${text} does not fit: ${problem}.`,
          table.locate(),
          "Correct the names.",
        ),
      );
  }
  return declared;
}

/** The name of a table or a column may have a dot itself. */
function tablePartOf(text: string, tables: readonly SourceTable[]): number {
  const names = tables.flatMap((table) => [qualifiedName(table), table.name]);
  const lengths = names
    .filter((name) => text.toLowerCase().startsWith(`${name.toLowerCase()}.`))
    .map(({ length }) => length);
  return lengths.length > 0 ? Math.max(...lengths) : text.lastIndexOf(".");
}

function named(columns: readonly KnownColumn[], name: string): KnownColumn | undefined {
  return (
    columns.find((column) => column.name === name) ??
    columns.find((column) => column.name.toLowerCase() === name.toLowerCase())
  );
}

/** Adds one rename, or says what is wrong with it. */
function declare(
  { present, late }: DeclaredRenames,
  table: SourceTable,
  known: TableRecord,
  from: string,
  to: string,
): string | undefined {
  const columns = knownColumns(known.columns);
  const name = to === "" ? "" : columnOf(table, to)?.name;
  if (name === undefined) return `${table.name} has no column ${to}`;
  const now = columns.find((column) => column.name === name);
  const earlier = named(knownColumns(known.former ?? []), from);
  const was = named(columns, from);
  if (earlier && (!was || was === now) && (now || name === "")) {
    if (now) late.push({ table, was: earlier, now });
    return undefined;
  }
  if (!was) return `${table.name} had no column ${from}`;
  if (table.columns.some((column) => column.name === was.name)) return `${table.name} still has ${was.name}`;
  if (now) return `${table.name} had ${name} already`;
  const ofTable = present.get(table) ?? new Map<string, string>();
  if (ofTable.has(was.name) || (name !== "" && [...ofTable.values()].includes(name)))
    return "another one has the same column";
  present.set(table, ofTable.set(was.name, name));
  return undefined;
}
