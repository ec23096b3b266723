// What a hand-written model in front of the stages takes from its source, as far as its text shows.

import { lazy } from "../base/collections.ts";
import { readText } from "../dbt/read-text.ts";
import { firstRelationIn } from "../syntax/jinja/search.ts";
import { columnId } from "../syntax/sql/names.ts";
import { parseQuery, type Query, type Select, type SelectItem } from "../syntax/sql/query.ts";
import { isColumnAt, sqlTokens } from "../syntax/sql/tokens.ts";
import type { RuleContext } from "../vault/rule.ts";
import type { Relation } from "../vault/table.ts";

export interface SourceReader {
  /** Its first `ref` or `source`. */
  source: Relation;
  /** Whether it has a `*`, or names this column of the source. */
  takes(column: string): boolean;
  /** The `columnId`s of its columns that may be made from one of the source. */
  namesFor(column: string): string[];
  /** The `columnId`s of its columns. Empty unless its last select names them all. */
  columns(): string[];
}

/** Undefined for a relation that is no hand-written SQL model, or that reads nothing. */
export function sourceReader(
  relation: Relation,
  { project, inventory }: Pick<RuleContext, "project" | "inventory">,
): SourceReader | undefined {
  const files = relation.source === undefined ? inventory.handWritten(relation.name) : [];
  const file = files.find((path) => path.endsWith(".sql"));
  const text = (file && readText(project.root, file).value?.text) || "";
  const source = firstRelationIn(text);
  if (!source) return undefined;
  const takes = takenBy(text.toLowerCase());
  const selects = lazy(() => selectsIn(queryOf(text)));
  return {
    source,
    takes,
    namesFor: (column) => (takes(column) ? namesMadeFrom(column, selects()) : []),
    columns() {
      const names =
        selects()
          .at(-1)
          ?.items.map(({ name }) => name) ?? [];
      return names.every((name) => name !== undefined) ? names : [];
    },
  };
}

function takenBy(sql: string): (column: string) => boolean {
  if (/(select|distinct|[,.])\s*\*|\bstar\s*\(/.test(sql)) return () => true;
  const words = new Set(sql.match(/[\p{L}\p{N}_$]+/gu));
  return (column) => {
    const id = column.toLowerCase();
    return words.has(id) || (/[^\p{L}\p{N}_$]/u.test(id) && sql.includes(JSON.stringify(id).slice(1, -1)));
  };
}

function queryOf(text: string): Query {
  return parseQuery(sqlTokens(text).filter((token) => !/^(\{\{ config \(|\{% set |;$)/.test(token)));
}

/** Each comes after those that it reads. A union takes its names from its first branch. */
function selectsIn(query: Query): Select[] {
  if (query.kind === "select") return [...query.from.flatMap((item) => selectsIn(item.query)), query];
  if (query.kind === "set-operation") return query.branches.toReversed().flatMap(selectsIn);
  return query.kind === "with" ? [...query.ctes.map((cte) => cte.query), query.body].flatMap(selectsIn) : [];
}

function namesMadeFrom(column: string, selects: readonly Select[]): string[] {
  const names = new Set([columnId(column)]);
  for (const { items } of selects) {
    const made = items.filter((item) => [...names].some((name) => reads(item, name)));
    for (const { name } of made) if (name !== undefined) names.add(name);
  }
  return [...names];
}

/** A macro that quotes a name takes it as a string. */
function reads({ tokens }: SelectItem, id: string): boolean {
  return tokens.some((token, index) =>
    token.startsWith("{{")
      ? token.toLowerCase().includes(JSON.stringify(id))
      : isColumnAt(tokens, index) && columnId(token) === id,
  );
}
