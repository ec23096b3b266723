import { cached, memoized } from "../../../base/collections.ts";
import { adaptersOf, runsOnlyOn } from "../../../dbt/adapters.ts";
import { isReserved } from "../../../dbt/warehouses/reserved-words.ts";
import { warehouse } from "../../../dbt/warehouses/warehouse.ts";
import { packageNamed } from "../../../packages/index.ts";
import { bareName, isPlainName, isQuotedName } from "../../../syntax/sql/names.ts";
import { isMart } from "../../../vault/kinds.ts";
import type { Rule } from "../../../vault/rule.ts";
import { holdsComma, holdsSpace, pastedNames } from "./names.ts";

interface Problem {
  what: string;
  hint: string;
}

export const unescapedName: Rule = {
  code: "unescaped-name",
  *checkModel(model, { project }) {
    const adapters = adaptersOf(project);
    const isOrdinary = ordinaryNames(adapters);
    for (const { name, path } of pastedNames(model)) {
      if (isOrdinary(name)) continue;
      const isEscaped = runsOnlyOn(project, (adapter) => packageNamed(model.package)?.quotesNames?.(adapter) === true);
      const rename = `Give it a plain name ${isMart(model.table) ? "under rename" : "in the stage's derived_columns"}`;
      const problem = isQuotedName(name)
        ? wrongQuotes(name, adapters, rename)
        : withoutQuotes(name, adapters, rename, isEscaped);
      if (!problem) continue;
      yield {
        message: `The column ${name} of ${model.name} ${problem.what}.`,
        hint: problem.hint,
        location: model.argument(path).find(name).locate(),
        cause: name.toLowerCase(),
      };
    }
  },
};

/** Tells the names that need no quotes on these warehouses. Most names occur in several models. */
const ordinaryNames = cached((adapters: readonly string[]) =>
  memoized((name: string) => isPlainName(name) && !isReserved(name, adapters)),
);

function withoutQuotes(
  name: string,
  adapters: readonly string[],
  rename: string,
  isEscaped: boolean,
): Problem | undefined {
  const unescaped = (why: string) =>
    isEscaped
      ? undefined
      : { what: `${why} and is not escaped, so the SQL will be wrong`, hint: quoteHint(name, adapters, rename) };
  if (isPlainName(name)) return unescaped("is a reserved word");
  if (holdsSpace(name)) return unescaped("contains a space");
  if (holdsComma(name) || !/[\s!'(“”]/.test(name)) return undefined;
  return {
    what: "is not the name of a column, so the SQL will be wrong",
    hint: `${name.includes(" - ") ? "Check the indentation of the list. " : ""}A constant or SQL belongs in a stage's derived_columns.`,
  };
}

function wrongQuotes(name: string, adapters: readonly string[], rename: string): Problem | undefined {
  const quote = name.charAt(0);
  const other = adapters.map(warehouse).find(({ nameQuotes }) => !nameQuotes.includes(quote));
  if (!other) return undefined;
  const hint = quoteHint(bareName(name), adapters, rename);
  if (quote !== '"') return { what: `is in quotes that ${other.title} does not know, so the SQL will be wrong`, hint };
  return {
    what: `is a string on ${other.title}, not a name, so every row gets that text in place of the column's value`,
    hint: `${hint} For a constant, write "!${bareName(name)}".`,
  };
}

function quoteHint(name: string, adapters: readonly string[], rename: string): string {
  const [quoted, other] = new Set(adapters.map((adapter) => warehouse(adapter).quoteName(name)));
  if (other !== undefined) return `${rename}, since the project's warehouses differ in their quotes.`;
  const spelling =
    quoted === undefined ? `'"${name}"', or '\`${name}\`' on BigQuery, Databricks and Spark` : `'${quoted}'`;
  return `${rename}, or write it in the warehouse's quotes: ${spelling}.`;
}
