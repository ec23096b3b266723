import { adaptersOf, catalogAdaptersOf } from "../../dbt/adapters.ts";
import type { Project } from "../../dbt/project.ts";
import { isReserved } from "../../dbt/warehouses/reserved-words.ts";
import { warehouse } from "../../dbt/warehouses/warehouse.ts";
import { bareName, isPlainName, isQuotedName, isSameColumn } from "../../syntax/sql/names.ts";
import type { DocsContext } from "./context.ts";

/** How a column must be written for SQL to find it. */
interface Spelling {
  /** Without quotes. */
  name: string;
  quote: boolean;
}

/** `typed` is the config's name of a column, and `built` the catalog's, whose letter case counts inside quotes. */
export function spellingOf(project: Project, typed: string, built?: string): Spelling {
  if (isQuotedName(typed)) return { name: bareName(typed), quote: true };
  const quote = needsQuotes(typed, adaptersOf(project)) || (built !== undefined && isCaseKept(built, project));
  return { name: quote ? (built ?? typed) : typed, quote };
}

/** A model's column as the argument of a test, which dbt pastes into SQL as it is. */
export function columnInSql(context: DocsContext, model: string, typed: string): string {
  if (isQuotedName(typed)) return typed;
  const built = context.built(model)?.find(({ name }) => isSameColumn(name, typed));
  const { name, quote } = spellingOf(context.project, typed, built?.name);
  return quote ? warehouse(catalogAdaptersOf(context.project)[0] ?? "").quoteName(name) : name;
}

/** A dotted name is a field of a BigQuery struct, which quotes would break. */
function needsQuotes(name: string, adapters: readonly string[]): boolean {
  if (!isPlainName(name)) return !name.split(".").every(isPlainName);
  return adapters.length > 0 && isReserved(name, adapters);
}

/** Whether the warehouse would have changed the letter case of this name, had it been created without quotes. */
function isCaseKept(name: string, project: Project): boolean {
  const adapters = catalogAdaptersOf(project);
  const changesIt = (adapter: string) => {
    const { nameCase } = warehouse(adapter);
    return nameCase === "lower" ? /[A-Z]/.test(name) : nameCase === "upper" && /[a-z]/.test(name);
  };
  return adapters.length > 0 && adapters.every(changesIt);
}
