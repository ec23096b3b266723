import { groupBy } from "../../base/collections.ts";
import { jinjaString } from "../../syntax/jinja/write.ts";
import { columnId, isSameColumn } from "../../syntax/sql/names.ts";
import { formulaFor } from "../../vault/lineage/walk.ts";
import type { Model } from "../../vault/model.ts";
import { type Relationship, relationshipsOf } from "../../vault/relationships.ts";
import type { DocsContext } from "./context.ts";
import { GRAIN_TEST, PERIOD_TEST } from "./own-tests.ts";
import { columnInSql } from "./spelling.ts";
import { combinationId, relationshipId } from "./test-identity.ts";

/** A dbt test, before it is written in the syntax of one dbt version. */
export interface DataTest {
  /** The same for every spelling of a test that checks the same thing on the same column. */
  id: string;
  name: string;
  arguments?: Readonly<Record<string, string | readonly string[]>>;
  where?: string;
  /** dbterd draws a line for any test with "relationship" in its id, unless it is told not to. */
  hiddenFromErd?: boolean;
}

export interface ModelTests {
  ofModel: DataTest[];
  /** By `columnId`. */
  byColumn: Map<string, DataTest[]>;
}

type ColumnTest = DataTest & { column: string };

const NO_ROWS = "1 != 1";

/** The tests that hold for a correctly loaded table. None names a column that the table does not have. */
export function testsOf(context: DocsContext, model: Model, has: (column: string) => boolean): ModelTests {
  const distinct = new Map(columnTests(context, model).map((test) => [`${columnId(test.column)} ${test.id}`, test]));
  const { grain } = model.table;
  return {
    ofModel: grain.length > 1 && grain.every(has) ? grainTests(context, model) : [],
    byColumn: groupBy(distinct.values(), ({ column }) => columnId(column)),
  };
}

function columnTests(context: DocsContext, model: Model): ColumnTest[] {
  const { grain, kind, key } = model.table;
  const surrogateKey = kind === "dimension" ? key : [];
  const simple = (name: string, column: string, where?: string): ColumnTest => ({
    id: name,
    name,
    column,
    where,
    hiddenFromErd: looksLikeRelationship(context, model, [column]),
  });
  const edges = relationshipsOf(context.vault, model).found.filter((edge) => leadsSomewhere(context, model, edge));
  return [
    ...grain.map((column) => simple("not_null", column, nullGhostFilter(context, model, column))),
    ...(grain.length === 1 ? grain.map((column) => simple("unique", column)) : []),
    ...surrogateKey.flatMap((column) => [simple("not_null", column), simple("unique", column)]),
    ...edges.map((edge) => relationshipTest(context, model, edge)),
  ];
}

/** For a grain of several columns: it is unique, and the periods of a dimension with history do not overlap. */
function grainTests(context: DocsContext, model: Model): DataTest[] {
  const { grain, period, parents } = model.table;
  const inSql = (column: string) => columnInSql(context, model.name, column);
  const hiddenFromErd = looksLikeRelationship(context, model, grain);
  const unique = {
    id: combinationId(grain),
    name: GRAIN_TEST,
    arguments: { combination_of_columns: grain.map(inSql) },
    hiddenFromErd,
  };
  if (!period) return [unique];
  const columns = {
    key_columns: parents[0]?.columns.map(inSql) ?? [],
    from_column: inSql(period.from),
    to_column: inSql(period.to),
  };
  return [unique, { id: PERIOD_TEST, name: PERIOD_TEST, arguments: columns, hiddenFromErd }];
}

function looksLikeRelationship({ project }: DocsContext, model: Model, columns: readonly string[]): boolean {
  return /relationship/i.test([project.name, model.name, ...columns].join());
}

/** A ghost record has zeros for a hashed key, and null for any other. */
function nullGhostFilter({ vault }: DocsContext, { table }: Model, column: string): string | undefined {
  if (!table.ghosts || !table.key.some((name) => isSameColumn(name, column))) return undefined;
  const stage = vault.byName.get(table.inputs[0]?.name ?? "");
  const isHashed = stage && formulaFor(stage.table, column)?.method === "hashed";
  return isHashed ? undefined : table.ghosts.realRows;
}

/** dbt warns of a test whose parent it does not know, and fails one whose field the parent lacks. */
function leadsSomewhere(context: DocsContext, model: Model, { parent, parentColumn }: Relationship): boolean {
  if (!context.canRefer(model, parent)) return false;
  const built = context.built(parent);
  const { columns, complete } = built
    ? { columns: built, complete: true }
    : context.columns.columnsOf({ name: parent });
  return !complete || columns.some(({ name }) => isSameColumn(name, parentColumn));
}

function relationshipTest(
  context: DocsContext,
  model: Model,
  { column, parent, parentColumn, where }: Relationship,
): ColumnTest {
  const name = /['\\]/.test(parent) ? jinjaString(parent) : `'${parent}'`;
  return {
    id: relationshipId(parent, parentColumn),
    name: "relationships",
    column,
    arguments: { to: `ref(${name})`, field: columnInSql(context, parent, parentColumn) },
    where: model.options.relationships === "enforced" ? where : NO_ROWS,
  };
}
