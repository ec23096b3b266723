import { classifyHook } from "../../../dbt/hooks.ts";
import type { JinjaContext } from "../../../dbt/jinja-context.ts";
import { sqlTokens } from "../../../syntax/sql/tokens.ts";

/** A statement that changes or removes rows. Its names are in lower case. */
export interface DestructiveStatement {
  verb: string;
  /** `this` for the hook's own. Absent where a whole schema is dropped. */
  table?: string;
  schema?: string;
  /** The one column that it drops. */
  column?: string;
  /** Whether the hook also creates or fills the table, which suggests that it is a copy. */
  isRefilled?: boolean;
}

const VERB = String.raw`delete(?: from)?|truncate(?: table)?|update|merge(?: into)?|drop table(?: if exists)?|insert overwrite(?: into| table)?|replace (?:\w+ )?table`;
const NAME = String.raw`(?:\{\{[^{}]*\}\}|[\w"\x60])+`;
const TABLE = String.raw`(?<path>(?:(?<schema>${NAME}) \. ){0,2}(?<name>${NAME}))`;
const STATEMENTS = [
  new RegExp(String.raw`(?<!\. ?)\b(?<verb>${VERB}) ${TABLE}`, "g"),
  new RegExp(
    String.raw`\balter table (?:if exists )?${TABLE} (?<verb>drop)(?: column)?(?: if exists)? (?<column>${NAME})`,
    "g",
  ),
];
const DROPS_SCHEMA = new RegExp(String.raw`\bdrop schema (?:if exists )?(?:${NAME} \. )?(${NAME})`, "g");
const BY_ADAPTER = /\badapter \. (drop|truncate)_relation \( (?:relation = )?this \)/g;

export function destructiveStatements(sql: string, jinja: JinjaContext): DestructiveStatement[] {
  if (classifyHook(sql, jinja).kind === "harmless") return [];
  const typed = sqlTokens(sql).join(" ");
  const text = [typed, ...jinja.textsBehind(typed)].join(" ; ").toLowerCase();
  // In a macro that is called with only `this`, the table has the name of the parameter.
  const passesTable = /\( (\w+ = )?this \)/.test(typed);
  const ofTables = STATEMENTS.flatMap((statement) => [...text.matchAll(statement)]).map(({ groups = {} }) => {
    const { verb = "", path, schema, name = "", column } = groups;
    return {
      verb: column ? `drop column ${column}` : verb,
      table: tableOf(name, passesTable),
      schema: schema && unquoted(schema),
      column: column && unquoted(column),
      isRefilled: [`table ${path} as `, `table ${path} clone `, `insert into ${path} `].some((words) =>
        text.includes(words),
      ),
    };
  });
  // A conditional `drop schema` is the usual way to clean up after a run in CI.
  const ofSchemas = /\{% if\b/.test(text) ? [] : [...text.matchAll(DROPS_SCHEMA)];
  return [
    ...ofTables,
    ...ofSchemas.map(([, schema = ""]) => ({ verb: "drop schema", schema: unquoted(schema) })),
    ...[...text.matchAll(BY_ADAPTER)].map(([, verb = ""]) => ({ verb, table: "this" })),
  ];
}

function unquoted(name: string): string {
  return name.replace(/^["`]|["`]$/g, "");
}

function tableOf(name: string, passesTable: boolean): string {
  const bare = unquoted(name);
  const isOwn = /^\{\{ this( \. (name|identifier|table|render \( \)))? \}\}$/.test(bare);
  if (isOwn || (passesTable && /^\{\{ \w+ \}\}$/.test(bare))) return "this";
  return /^\{\{ ref \( ["'](\w+)["'] \) \}\}$/.exec(bare)?.[1] ?? bare;
}
