import { lazy, memoized } from "../../base/collections.ts";
import { hasJinja } from "../../syntax/jinja/search.ts";
import { columnId } from "../../syntax/sql/names.ts";
import { isColumnAt, type Tokens } from "../../syntax/sql/tokens.ts";
import { type Part, rowsTerm, type Scope, type SqlRelation, type Term, term } from "./term.ts";

export interface QueryContext {
  scope: Scope;
  ctes: ReadonlyMap<string, SqlRelation>;
}

/** With one of these, a query can depend on columns that it does not name. */
const USES_ALL_COLUMNS = /^(union|intersect|except|minus|distinct|pivot|unpivot|natural|columns)$/;

/** A query whose shape is not recognised. Each column, and each row, depends on all of its text and all that it reads. */
export function unknownQuery(tokens: Tokens, context: QueryContext): SqlRelation {
  const whole = lazy(() => verbatim(tokens, context));
  const inputs = lazy(() => relationsIn(tokens, context));
  return {
    column: memoized((id: string) =>
      term(
        id,
        whole(),
        inputs().map((input) => input.column(id)),
      ),
    ),
    all: lazy(() =>
      term(
        whole(),
        inputs().map((input) => input.all()),
      ),
    ),
    rows: () => ({ origin: whole(), effects: [] }),
    has: () => undefined,
    names: () => undefined,
  };
}

function verbatim(tokens: Tokens, context: QueryContext): Term {
  const where = tokens.indexOf("where");
  const parts = tokens.map((token, index): Part => {
    const mayPickLoad = where >= 0 && index > where && isComparedForEquality(tokens, index);
    return hasJinja(token) ? context.scope.jinja(token, mayPickLoad) : token;
  });
  return term(parts, readBy(tokens, context));
}

/** What some SQL may take from the CTEs and models that it names: their rows, and each column that a word may mean. */
export function readBy(tokens: Tokens, context: QueryContext): Term[] {
  const relations = relationsIn(tokens, context);
  if (relations.length === 0) return [];
  const words = new Set(tokens.flatMap((token) => wordsOf(token, context.scope)));
  const usesAll = usesWholeRow(tokens) || tokens.some((token) => USES_ALL_COLUMNS.test(token));
  return relations.flatMap((relation) => [
    rowsTerm(relation.rows()),
    ...[...words].filter((word) => relation.has(word) !== false).map((word) => relation.column(word)),
    ...(usesAll ? [relation.all()] : []),
  ]);
}

function relationsIn(tokens: Tokens, { scope, ctes }: QueryContext): SqlRelation[] {
  const named = tokens.flatMap((token) => wordsOf(token, scope)).flatMap((word) => ctes.get(word) ?? []);
  const referred = tokens.filter(hasJinja).flatMap((token) => scope.relationsBehind(token));
  return [...new Set([...named, ...referred])];
}

function wordsOf(token: string, scope: Scope): readonly string[] {
  if (hasJinja(token)) return scope.wordsBehind(token);
  return isColumnAt([token], 0) ? [columnId(token)] : [];
}

/** As in `hash(*)` or `to_json(t.*)`. */
export function usesWholeRow(tokens: Tokens): boolean {
  return tokens.some((token, i) => token === "*" && tokens[i + 1] === ")" && tokens[i - 2] !== "count");
}

/** As in `day = {{ var('day') }}`, also through a cast. */
export function isComparedForEquality(tokens: Tokens, index: number): boolean {
  const before = tokens.slice(Math.max(0, index - 3), index);
  const operator = before.findLast((token) => /^[<>!=]|^(and|or|between)$/.test(token));
  return operator === "=" && !tokens.some((token, i) => token === "not" && tokens[i - 1] !== "is");
}
