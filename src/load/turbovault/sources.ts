import type { Location } from "../../base/diagnostics/diagnostic.ts";
import { warehouse } from "../../dbt/warehouses/warehouse.ts";
import { isExpression } from "../../packages/datavault4dbt/values.ts";
import { NOW } from "../../packages/vault-form.ts";
import { hasJinja } from "../../syntax/jinja/search.ts";
import { escapeJinja } from "../../syntax/jinja/write.ts";
import { volatileIn } from "../../syntax/sql/clock.ts";
import { bareName, isPlainName, isQuotedName } from "../../syntax/sql/names.ts";
import { newTable, type SourceTable } from "../sources/table.ts";
import { Index, keyOf } from "./entity.ts";
import { type Findings, type Given, refuse } from "./findings.ts";
import { asColumn, type Row } from "./row.ts";

/** A row of `source_data`. */
export interface Source {
  id: string;
  table: SourceTable;
  /** The stage's arguments `ldts` and `rsrc`, and its models' `rsrc_static`. */
  loadDate: string;
  recordSource: string;
  staticPart?: string;
  /** Whether the load date is the time of the run, so that the stage holds one load. */
  isDatedByRun: boolean;
  group?: string;
  comments: string[];
  at: Location;
}

export interface Sources {
  index: Index<Source>;
  tables: SourceTable[];
}

export function readSourceRows(rows: readonly Row[], adapters: readonly string[], findings: Findings): Sources {
  const index = new Index<Source>("source table");
  const tables = new Map<string, SourceTable>();
  const seen = new Map<string, Given>();
  for (const row of rows) {
    const id = row.text("id") ?? row.required("table");
    const earlier = seen.get(keyOf(id.text));
    if (earlier) refuse(`${id.text} is also in ${earlier.at.cell}`, id.at, "Give each source its own identifier.");
    seen.set(keyOf(id.text), id);
    const source = findings.orLeave(`The source ${id.text}`, () => sourceOf(row, id, adapters, findings));
    if (source) {
      const { database, schema, name } = source.table;
      const place = JSON.stringify([database, schema, name]);
      source.table = tables.get(place) ?? source.table;
      tables.set(place, source.table);
    }
    index.add(row.shown("table") ?? id.text, [id.text], source);
  }
  return { index, tables: [...tables.values()] };
}

function sourceOf(row: Row, id: Given, adapters: readonly string[], findings: Findings): Source {
  const table = tableOf(row, adapters, findings);
  const comments: string[] = [];
  const guessed = (value: string, text: string, at: Location) => {
    comments.push(findings.guess(text, at));
    return value;
  };
  const [date, label, staticPart] = [row.text("loadDate"), row.text("recordSource"), row.text("staticPart")];
  for (const given of [date, label, staticPart]) warnOfJinja(given, findings);
  for (const given of [label?.text.startsWith("!") ? label : undefined, staticPart])
    warnOfQuoting(given, adapters, findings);
  if (date) warnOfSysdate(date, adapters, findings);
  const loadDate = date
    ? loadDateOf(date)
    : guessed(NOW, `the load date of ${id.text} is the time of the run.`, row.at("loadDate"));
  const constant = label?.text ?? [table.system, table.name].filter(Boolean).join(".");
  const recordSource =
    (label && recordSourceOf(label, adapters)) ??
    guessed(
      `!${inSqlString(constant, adapters)}`,
      `the record source of ${id.text} is the constant ${constant}.`,
      row.at("recordSource"),
    );
  return {
    id: id.text,
    table,
    loadDate,
    recordSource,
    staticPart: staticPart && inSqlString(staticPart.text, adapters),
    isDatedByRun: volatileIn(loadDate)?.kind === "time",
    group: row.shown("group"),
    comments,
    at: id.at,
  };
}

/** A name is read as SQL reads it: without quotes, its letter case counts only where the warehouse says so. */
function tableOf(row: Row, adapters: readonly string[], findings: Findings): SourceTable {
  const keepsCase = adapters.some((adapter) => warehouse(adapter).tableCaseMatters);
  const spelt = (text: string) => (isPlainName(text) && !keepsCase ? text.toLowerCase() : bareName(text));
  const [name, schema] = [row.required("table"), row.text("schema")];
  for (const given of [name, schema]) {
    if (!given || isPlainName(given.text) || isQuotedName(given.text)) continue;
    const hint = "If that is right, write it in double quotes. A schema and a database have columns of their own.";
    findings.warn(`${JSON.stringify(given.text)} is taken as one name, exactly as it is typed.`, given.at, hint);
  }
  return newTable({
    name: spelt(name.text),
    schema: schema && spelt(schema.text),
    database: row.text("database")?.text,
    system: row.shown("system")?.toLowerCase(),
    comment: [row.shown("object"), row.shown("notes")].filter(Boolean).join("\n") || undefined,
    file: name.at.file,
    locate: () => name.at,
  });
}

/** The package takes a value without parentheses, such as `current_timestamp`, for the name of a column. */
function loadDateOf(given: Given): string {
  const { text } = given;
  if (/^![\d\s:.T+-]+$/.test(text) || isExpression(text)) return escapeJinja(text);
  return volatileIn(text) ? `(${escapeJinja(text)})` : asColumn(given).text;
}

/** Undefined for a text that can be neither a column nor SQL, and lacks the `!` of a constant. */
function recordSourceOf(given: Given, adapters: readonly string[]): string | undefined {
  const { text } = given;
  if (text.startsWith("!")) return `!${inSqlString(text.slice(1), adapters)}`;
  if (isExpression(text)) return escapeJinja(text);
  return isPlainName(text) || isQuotedName(text) ? asColumn(given).text : undefined;
}

/** Text for an argument that the package puts between apostrophes as it is. */
export function inSqlString(text: string, [adapter = ""]: readonly string[]): string {
  return escapeJinja(warehouse(adapter).quoteString(text).slice(1, -1));
}

function warnOfJinja(given: Given | undefined, findings: Findings): void {
  if (!given || !hasJinja(given.text)) return;
  const hint = "If dbt should evaluate it, write the Jinja into the stage's config.";
  findings.warn(`${given.text} looks like Jinja, but a cell's text stays text.`, given.at, hint);
}

function warnOfQuoting(given: Given | undefined, adapters: readonly string[], findings: Findings): void {
  if (!given || adapters.length > 0 || !/['\\]/.test(given.text)) return;
  const message = `${given.text} is escaped for standard SQL, because the project's warehouse is not known.`;
  const hint = "For Snowflake, BigQuery or Databricks, set DBT_PROFILES_DIR and import again.";
  findings.warn(message, given.at, hint);
}

function warnOfSysdate({ text, at }: Given, adapters: readonly string[], findings: Findings): void {
  const other = adapters.find((adapter) => adapter !== "snowflake");
  if (!other || !/\bsysdate\s*\(\s*\)/i.test(text)) return;
  const message = `sysdate() is a function of Snowflake, so the stage will fail on ${warehouse(other).title}.`;
  findings.warn(message, at, `Write current_timestamp in the cell, or ldts: "${NOW}" in the stage.`);
}
