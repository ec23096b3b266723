const QUOTED = /^(?:"((?:[^"]|"")+)"|`([^`]+)`|\[([^\]]+)\])$/;

/** Whether a name is written in one of the warehouses' identifier quotes. */
export function isQuotedName(name: string): boolean {
  return QUOTED.test(name);
}

/** A name without its identifier quotes, as a catalog lists it. */
export function bareName(name: string): string {
  const first = name[0];
  const match = first === '"' || first === "`" || first === "[" ? QUOTED.exec(name) : null;
  return match ? (match[1]?.replaceAll('""', '"') ?? match[2] ?? match[3] ?? name) : name;
}

/** What two spellings of one column have in common: names compare without regard to quotes and case. */
export function columnId(name: string): string {
  let id = ids.get(name);
  if (id === undefined) {
    if (ids.size >= REMEMBERED) ids.clear();
    id = bareName(name).toLowerCase();
    ids.set(name, id);
  }
  return id;
}

export function isSameColumn(a: string, b: string): boolean {
  return columnId(a) === columnId(b);
}

/** The rules ask for the same names many times. The cache also saves V8 from hashing a new string for each look-up. */
const ids = new Map<string, string>();
const REMEMBERED = 50_000;

/** What two lists of the same columns have in common, whatever their order. */
export function columnSetId(names: readonly string[]): string {
  return names.length === 1 ? columnId(names[0] ?? "") : names.map(columnId).sort().join();
}

/** Whether two lists name the same columns in the same order. */
export function isSameColumnList(a: readonly string[], b: readonly string[]): boolean {
  return a.map(columnId).join() === b.map(columnId).join();
}

/** Whether a name has the form that SQL takes without quotes. It may still be a reserved word. */
export function isPlainName(name: string): boolean {
  return /^[A-Za-z_]\w*$/.test(name) || /^[\p{L}_][\p{L}\p{N}_$]*$/u.test(name);
}

/** A name in the double quotes of standard SQL. */
export function sqlName(name: string): string {
  return `"${name.replaceAll('"', '""')}"`;
}

/** A name in backquotes. Databricks doubles one inside it, and BigQuery escapes it. */
export function backquotedName(name: string, inner: "doubled" | "escaped"): string {
  return `\`${inner === "doubled" ? name.replaceAll("`", "``") : name.replace(/[\\`]/g, "\\$&")}\``;
}

/** A string for the warehouses in which a backslash escapes. Databricks would read `''` as the end of one and the start of another. */
export function escapedSqlString(text: string): string {
  return `'${text.replace(/[\\']/g, "\\$&").replaceAll("\n", "\\n").replaceAll("\r", "\\r")}'`;
}

export function sqlString(text: string): string {
  return `'${text.replaceAll("'", "''")}'`;
}
