import type { CatalogColumn } from "../../dbt/catalog.ts";
import type { TestSyntax } from "../../dbt/dbt-version.ts";
import { keepOnlyCalls } from "../../syntax/jinja/write.ts";
import { columnId } from "../../syntax/sql/names.ts";
import type { Model } from "../../vault/model.ts";
import type { DocsContext } from "./context.ts";
import { type DataTest, testsOf } from "./data-tests.ts";
import { spellingOf } from "./spelling.ts";

/** What a model's entry should say, whatever a file holds now. Its texts are ready for dbt's Jinja. */
export interface ExpectedModel {
  name: string;
  description?: string;
  columns: readonly ExpectedColumn[];
  /** Whether these are all of the table's columns. Only then is any other column removed. */
  complete: boolean;
  tests: readonly DataTest[];
  syntax: TestSyntax;
}

export interface ExpectedColumn {
  /** Without quotes. */
  name: string;
  quote: boolean;
  /** Absent without a catalog, which is no reason to remove a type that an earlier run wrote. */
  type?: string;
  description?: string;
  tests: readonly DataTest[];
}

/** The functions that dbt offers in a description. Any other Jinja there would fail or vanish. */
const DESCRIPTION_CALLS = ["doc", "var", "env_var"];

export function expectedModel(context: DocsContext, model: Model): ExpectedModel {
  const built = context.built(model.name);
  const configured = configuredColumns(context, model);
  const found = built ? byId(built) : configured.byId;
  const tests = testsOf(context, model, (name) => found.has(columnId(name)));
  const columns = [...found].map(([id, column]) => {
    const written = configured.byId.get(id)?.name ?? model.columnNotes.get(id)?.name ?? column.name;
    const { name, quote } = spellingOf(context.project, written, built && column.name);
    return {
      name: keepOnlyCalls(name, []),
      quote,
      type: column.type && keepOnlyCalls(column.type, []),
      description: descriptionText(
        model.columnNotes.get(id)?.description ?? context.inheritedDescription(model, written),
      ),
      tests: tests.byColumn.get(id) ?? [],
    };
  });
  return {
    name: model.name,
    description: descriptionText(model.description),
    columns,
    complete: built !== undefined || configured.complete,
    tests: tests.ofModel,
    syntax: context.testSyntax(model),
  };
}

/** Where the arguments do not show all columns, a column that the config describes is assumed to exist. */
function configuredColumns(context: DocsContext, model: Model) {
  const { columns, complete } = context.columns.columnsOf({ name: model.name });
  const described = complete ? [] : [...model.columnNotes.values()].filter(({ kept }) => kept === undefined);
  return { byId: byId([...columns, ...described]), complete };
}

/** Keeps the first of those that differ only in case or quotes. */
function byId(columns: readonly CatalogColumn[]): Map<string, CatalogColumn> {
  const found = new Map<string, CatalogColumn>();
  for (const column of columns) {
    const id = columnId(column.name);
    if (!found.has(id)) found.set(id, column);
  }
  return found;
}

function descriptionText(text: string | undefined): string | undefined {
  return text ? keepOnlyCalls(text, DESCRIPTION_CALLS) : undefined;
}
