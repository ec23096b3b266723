import { lazy, memoized } from "../../base/collections.ts";
import { columnId } from "../../syntax/sql/names.ts";
import type { Query } from "../../syntax/sql/query.ts";
import { FromClause } from "./from-clause.ts";
import { SelectRelation } from "./select.ts";
import { type RowEffect, type Rows, type Scope, type SqlRelation, term } from "./term.ts";
import { type QueryContext, unknownQuery } from "./unknown-query.ts";

/** What a query gives, in terms of the tables that it reads. */
export function evaluate(query: Query, scope: Scope): SqlRelation {
  return relationOf(query, { scope, ctes: new Map() });
}

function relationOf(query: Query, context: QueryContext): SqlRelation {
  switch (query.kind) {
    case "table":
      return context.ctes.get(columnId(query.name)) ?? context.scope.table(query.name);
    case "with": {
      let inner = context;
      for (const { name, query: body } of query.ctes) {
        inner = { ...inner, ctes: new Map([...inner.ctes, [name, relationOf(body, inner)]]) };
      }
      return relationOf(query.body, inner);
    }
    case "select": {
      const sources = query.from.map((item) => ({ ...item, relation: relationOf(item.query, context) }));
      return new SelectRelation(query, new FromClause(sources, query.where, context), context);
    }
    case "set-operation":
      return setOperation(
        query.operators,
        query.branches.map((branch) => relationOf(branch, context)),
      );
    case "unknown":
      return unknownQuery(query.tokens, context);
  }
}

/** Its columns have the first branch's names, and are matched by position. */
function setOperation(operators: string, branches: readonly SqlRelation[]): SqlRelation {
  const all = lazy(() => {
    const columns = branches.map((branch) => branch.all());
    return term(operators, columns);
  });
  const names = () => branches[0]?.names();
  const column = memoized((id: string) => {
    const position = names()?.indexOf(id) ?? -1;
    const columns = branches.flatMap((branch) => {
      const name = branch.names()?.[position];
      return name === undefined ? [] : branch.column(name);
    });
    return columns.length === branches.length ? term(operators, columns) : term(id, all());
  });
  const rows = lazy((): Rows => {
    const each = branches.map((branch) => branch.rows());
    const effects = each.flatMap(({ effects }, index) =>
      effects.map((effect) => ({ ...effect, term: term(String(index), effect.term) })),
    );
    const comparesRows = operators.replaceAll("union all", "").trim() !== "";
    const comparison: RowEffect[] = comparesRows ? [{ kind: "filter", term: all() }] : [];
    const origins = each.map(({ origin }) => origin);
    return { origin: term(operators, origins), effects: [...effects, ...comparison] };
  });
  return { column, all, rows, names, has: (id) => branches[0]?.has(id) };
}
