import { posix } from "node:path";
import { groupBy, lazy } from "../../base/collections.ts";
import { wordsOf } from "../../base/names.ts";
import { distinctNames } from "../../load/sources/distinct-names.ts";
import { qualifiedName, type SourceTable } from "../../load/sources/table.ts";
import { typeText } from "../../load/sources/types.ts";
import { tsTypeName } from "../../syntax/typescript.ts";
import type { Domain, PackItem } from "../../templating/domain.ts";
import { mdOf } from "./analytixus.ts";
import { type Landing, LandingTable } from "./landing-table.ts";
import { typescriptOf } from "./typescript.ts";

const CONDITIONS: Record<string, (table: SourceTable) => boolean> = {
  has_primary_key: ({ primaryKey }) => primaryKey.length > 0,
  has_references: ({ references }) => references.length > 0,
  is_table: ({ kind }) => kind === "table",
  is_view: ({ kind }) => kind === "view",
};

const LONGEST_FILE_NAME = 180;

/** What `render` offers to a pack. Names are made distinct among `all`, so that `--select` changes none. */
export function tableDomain(all: readonly SourceTable[], chosen: readonly SourceTable[], landing: Landing): Domain {
  const fileNames = distinctNames(all, (...parts) => fileWord(parts.join("_")), LONGEST_FILE_NAME);
  const typeNames = lazy(() => distinctNames(all, (...parts) => tsTypeName(parts.flatMap(wordsOf))));
  const landingNames = lazy(() => {
    const schemas = groupBy(all, ({ schema }) => schema?.toLowerCase()).values();
    const spell = (...parts: string[]) => parts.join("_").replace(landing.dialect.forbidden.table, "_");
    return new Map([...schemas].flatMap((tables) => [...distinctNames(tables, spell)]));
  });
  const items = chosen.map((table): PackItem => {
    const fileName = fileNames.get(table) ?? table.name;
    const md = lazy(() => mdOf(table));
    const variables = lazyValues({
      table_name: () => table.name,
      schema_name: () => table.schema ?? null,
      file_name: () => fileName,
      file_name_lower: () => fileName.toLowerCase(),
      comment: () => table.comment ?? null,
      primary_key: () => table.primaryKey,
      columns: () => columnsOf(table),
      ddl: () => new LandingTable(table, landingNames().get(table) ?? table.name, landing).variables(),
      ts: () => typescriptOf(table, typeNames().get(table) ?? table.name, fileName.toLowerCase()),
      md,
      ...Object.fromEntries(MD_KEYS.map((key) => [key, () => md()[key] ?? null])),
    });
    return {
      label: `table ${qualifiedName(table)}`,
      variables,
      get md() {
        return JSON.parse(JSON.stringify(md()));
      },
      holds: Object.keys(CONDITIONS).filter((name) => CONDITIONS[name]?.(table)),
      // Without its folder, so that the output is the same from wherever the command is run.
      source: posix.basename(table.file),
    };
  });
  return { scopes: { table: () => items }, conditions: Object.keys(CONDITIONS) };
}

/** The keys of `md` that a template can use without `md.` in front. */
const MD_KEYS = [
  "Id",
  "SchemaName",
  "ObjectName",
  "TableName",
  "ObjectType",
  "CatalogName",
  "SourceName",
  "Description",
  "Column",
  "Reference",
  "Origin",
] as const;

/** Only what a pack uses is worked out, and only that can give a warning. */
function lazyValues(makers: Record<string, () => unknown>): Record<string, unknown> {
  const values = {};
  for (const [name, make] of Object.entries(makers))
    Object.defineProperty(values, name, { enumerable: true, get: lazy(make) });
  return values;
}

function columnsOf({ columns, primaryKey }: SourceTable) {
  return columns.map(({ name, type, nullable, comment }, index) => ({
    name,
    type: typeText(type),
    nullable: nullable !== false,
    is_primary_key: primaryKey.includes(name),
    comment: comment ?? null,
    first: index === 0,
    last: index === columns.length - 1,
  }));
}

/** A name as part of a file's name on any system. */
function fileWord(name: string): string {
  const word = name.match(/[\p{L}\p{M}\p{N}_-]+/gu)?.join("_") ?? "table";
  return /^(con|prn|aux|nul|com\d|lpt\d)$/i.test(word) ? `${word}_` : word;
}
