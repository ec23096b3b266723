import type { SourceText } from "../../../base/diagnostics/place.ts";
import { Attributes, columnsAndKeys } from "../attributes.ts";
import { type Lineage, newTable, type Options, type Origin, type Reading, type SourceColumn } from "../table.ts";
import { likelyVendorOf } from "../vendor.ts";
import { column, type TypedColumn } from "./columns.ts";
import { term } from "./expression.ts";
import { reference } from "./references.ts";
import { Tokens } from "./tokens.ts";

const STATEMENTS = ["TABLE", "VIEW", "REFERENCES", "SOURCES", "SOURCE", "FOLDER"] as const;

/** The sources and folders around a statement. Their options hold for all that is in them. */
interface Scope {
  path: string[];
  system?: string;
  options: Options;
}

/** Whether a text is meant as DnAML, so that a mistake in it is reported as one. */
export function looksLikeDnaml({ file, text }: SourceText): boolean {
  const start = text.slice(0, 64 * 1024).trimStart();
  const opensBlock = /^(table|view|references|sources?|folder)\b[^,;\t|{[]*[{[]/i.test(start);
  return /\.dnaml$/i.test(file) || start.startsWith("/*") || opensBlock;
}

export function readDnaml(source: SourceText): Reading {
  const tokens = new Tokens(source);
  const reading: Reading = { tables: [], constraints: [] };
  for (tokens.skipSeparators(); tokens.next.kind !== "end"; tokens.skipSeparators())
    statement(tokens, { path: [], options: {} }, reading);
  return reading;
}

/** What stands inside `Columns { }`, by itself. */
export function readColumnList(source: SourceText): { columns: SourceColumn[]; primaryKey: string[] } {
  const tokens = new Tokens(source);
  const columns: TypedColumn[] = [];
  while (tokens.next.kind !== "end") {
    columns.push(column(tokens));
    tokens.skipSeparators();
  }
  return columnsAndKeys(columns);
}

function statement(tokens: Tokens, scope: Scope, reading: Reading): void {
  const keyword = tokens.accept(...STATEMENTS) ?? tokens.fail("TABLE, VIEW, REFERENCES, SOURCES, SOURCE or FOLDER");
  if (keyword === "TABLE" || keyword === "VIEW") table(tokens, keyword === "VIEW" ? "view" : "table", scope, reading);
  else if (keyword === "REFERENCES") references(tokens, reading);
  else group(tokens, keyword, scope, reading);
}

function group(tokens: Tokens, keyword: string, scope: Scope, reading: Reading): void {
  const name = keyword === "SOURCES" ? [] : tokens.name(`the ${keyword.toLowerCase()}'s name`);
  const isSource = keyword === "SOURCE";
  const inner: Scope = {
    path: [...scope.path, ...(isSource ? ["Source"] : []), ...name],
    system: isSource ? name.join(".") : scope.system,
    options: { ...scope.options, ...tokens.options() },
  };
  // A folder's comment does not describe its tables.
  for (const key of Object.keys(inner.options)) if (/^(description|comment)$/i.test(key)) delete inner.options[key];
  if (tokens.at("{") || !isSource) tokens.block(() => statement(tokens, inner, reading));
}

function references(tokens: Tokens, reading: Reading): void {
  const options = tokens.options();
  tokens.block(() => reading.constraints.push(reference(tokens, options)));
}

function table(tokens: Tokens, kind: "table" | "view", scope: Scope, reading: Reading): void {
  const locate = tokens.place();
  const parts = tokens.name(`the ${kind}'s name`);
  const attributes = new Attributes({ ...scope.options, ...tokens.options() }, parts.join("."), locate);
  const columns: TypedColumn[] = [];
  let lineage: Lineage | undefined;
  let columnOptions: Options = {};
  tokens.block(() => {
    const part = tokens.accept("COLUMNS", "ORIGINS", "REFERENCES") ?? tokens.fail('COLUMNS, ORIGINS or "}"');
    if (part === "ORIGINS") lineage = origins(tokens, lineage);
    else if (part === "REFERENCES") references(tokens, reading);
    else {
      columnOptions = tokens.options();
      tokens.block(() => columns.push(column(tokens)), true);
    }
  });
  reading.tables.push(
    newTable({
      name: attributes.take("ObjectName") ?? parts.at(-1) ?? "",
      schema: attributes.take("SchemaName") ?? parts.at(-2),
      database: attributes.take("CatalogName") ?? parts.at(-3),
      system: scope.system ?? attributes.take("SourceName"),
      id: [...scope.path, ...parts].join("."),
      kind,
      vendor: likelyVendorOf(columns.map(({ typed }) => typed)),
      comment: attributes.comment(),
      ...columnsAndKeys(columns),
      lineage,
      options: { ...columnOptions, ...attributes.rest() },
      file: tokens.source.file,
      locate,
    }),
  );
}

function origins(tokens: Tokens, earlier: Lineage | undefined): Lineage {
  const composition = tokens.accept("UNION", "JOIN");
  const lineage: Lineage = { composition, origins: earlier?.origins ?? [], options: tokens.options() };
  tokens.block(() => lineage.origins.push(origin(tokens)));
  return lineage;
}

function origin(tokens: Tokens): Origin {
  tokens.expect("OBJECT", 'OBJECT or "}"');
  const object = tokens.name("the object's name").join(".");
  const alias = tokens.accept("AS") && tokens.name("an alias").join(".");
  const found: Origin = { object, alias, options: tokens.options(), mappings: [] };
  const mapping = () => {
    const from = tokens.written(() => term(tokens));
    tokens.expect("=");
    found.mappings.push({ from, to: tokens.name("a column's name").join("."), options: tokens.options() });
  };
  if (tokens.at("{")) tokens.block(mapping, true);
  return found;
}
