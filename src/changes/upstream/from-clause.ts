import { lazy, memoized } from "../../base/collections.ts";
import { wordSet } from "../../base/words.ts";
import { hasJinja } from "../../syntax/jinja/search.ts";
import { columnId, isQuotedName } from "../../syntax/sql/names.ts";
import type { FromItem } from "../../syntax/sql/query.ts";
import { isColumnAt, type Tokens, withoutBrackets } from "../../syntax/sql/tokens.ts";
import { type Part, type Rows, rowsTerm, type SqlRelation, type Term, term, withEffects } from "./term.ts";
import { isComparedForEquality, type QueryContext, readBy, usesWholeRow } from "./unknown-query.ts";

export interface FromSource extends FromItem {
  relation: SqlRelation;
}

/** After these, every row still has the first table's values as they are. */
const KEEPS_FIRST = new Set(["", ",", "join", "left join", "cross join"]);

/** Keywords that look like column names. One counts as a column only where a select list is known to give it. */
const SYNTAX =
  wordSet(`end over partition by asc desc nulls first last rows range row unbounded preceding following current interval ilike
  exists filter within ignore respect having qualify limit escape zone at year month day hour minute second`);

type Resolve = (id: string, sources: readonly FromSource[]) => Term;

/** The tables of one select, and what its expressions mean in terms of their columns. */
export class FromClause {
  readonly #keepsFirst: boolean;

  constructor(
    private readonly sources: readonly FromSource[],
    private readonly where: readonly Tokens[],
    private readonly context: QueryContext,
  ) {
    this.#keepsFirst = sources.every(({ join }) => KEEPS_FIRST.has(join));
  }

  /** The tables that `alias.*` stands for; with the empty alias, all of them. */
  behind(alias: string): readonly FromSource[] {
    return alias === "" ? this.sources : this.sources.filter((source) => source.alias === alias);
  }

  has(id: string, sources = this.sources): boolean | undefined {
    const answers = sources.map(({ relation }) => relation.has(id));
    return answers.includes(true) || (answers.includes(undefined) ? undefined : false);
  }

  /** Which row of a joined table gives a value depends on the whole join. That is not so for the first table, or a lookup. */
  readonly column: Resolve = (id, sources) => {
    const holders = this.#holders(id, sources);
    const [first] = holders;
    if (first && holders.length === 1 && this.#isFirst(first)) return first.relation.column(id);
    const lookup = first && holders.length === 1 ? this.#lookup(first) : undefined;
    if (first && lookup) return term(first.relation.column(id), lookup);
    return term(this.#unjoined(id, sources), first ? this.#join() : []);
  };

  all(sources = this.sources): Term {
    const [first] = sources;
    if (first && sources.length === 1 && this.#isFirst(first)) return first.relation.all();
    return term(
      sources.map(({ relation }) => relation.all()),
      this.#join(),
    );
  }

  rows(): Rows {
    const [first, ...joined] = this.sources;
    const rows = first?.relation.rows() ?? { origin: term("one row"), effects: [] };
    if (joined.length === 0) return rows;
    const keepsRows = joined.every(({ join }) => join === "left join");
    return withEffects(rows, [{ kind: keepsRows ? "duplicates" : "filter", term: this.#join() }]);
  }

  /** An expression that uses only the tables' columns. One that is only a column is that column. */
  expression(tokens: Tokens, use: "value" | "filter", resolve = this.column): Term {
    const parts = this.#parts(withoutBrackets(tokens), use, resolve);
    const [only] = parts;
    if (parts.length === 1 && typeof only === "object") return only;
    const readsMore = tokens.includes("select") || tokens.some(hasJinja);
    return term(parts, readsMore ? readBy(tokens, this.context) : []);
  }

  #parts(tokens: Tokens, use: "value" | "filter", resolve: Resolve): Part[] {
    const parts = tokens.flatMap((token, index): Part | Part[] => {
      if (hasJinja(token)) return this.#jinja(token, use === "filter" && isComparedForEquality(tokens, index), resolve);
      if (this.#isAliasAt(tokens, index) || (token === "." && this.#isAliasAt(tokens, index - 1))) return [];
      const isQualified = tokens[index - 1] === "." && this.#isAliasAt(tokens, index - 2);
      if (!isQualified && !this.#isUnqualifiedAt(tokens, index)) return token;
      const id = columnId(token);
      const column = resolve(id, isQualified ? this.behind(columnId(tokens[index - 2] ?? "")) : this.sources);
      // A table's alias by itself is its whole row.
      const row = isQualified ? [] : this.behind(id).filter(({ relation }) => !relation.has(id));
      // In quotes letter case counts, and on some warehouses the token is a string.
      return [...(isQuotedName(token) ? [token] : []), column, ...row.map(({ relation }) => relation.all())];
    });
    const usesAll = usesWholeRow(tokens) || tokens.includes("columns");
    return usesAll ? [...parts, ...this.sources.map(({ relation }) => relation.all())] : parts;
  }

  #jinja(token: string, mayPickLoad: boolean, resolve: Resolve): Part[] {
    const { scope } = this.context;
    const words = scope.wordsBehind(token).filter((word) => this.has(word) !== false);
    return ["jinja", scope.jinja(token, mayPickLoad), ...words.map((word) => resolve(word, this.sources))];
  }

  #isAliasAt(tokens: Tokens, index: number): boolean {
    const token = tokens[index];
    if (token === undefined || tokens[index + 1] !== "." || tokens[index - 1] === ".") return false;
    return this.behind(columnId(token)).length > 0;
  }

  /** In `address.city`, where `address` is no table, that is the column. */
  #isUnqualifiedAt(tokens: Tokens, index: number): boolean {
    const token = tokens[index] ?? "";
    const isColumn = tokens[index + 1] === "." ? isColumnAt([token], 0) : isColumnAt(tokens, index);
    return isColumn && tokens[index - 1] !== "." && (!SYNTAX.has(token) || this.has(token) === true);
  }

  #isFirst(source: FromSource): boolean {
    return source === this.sources[0] && this.#keepsFirst;
  }

  /** The tables that a column may come from. */
  #holders(id: string, sources: readonly FromSource[]): FromSource[] {
    const certain = sources.filter(({ relation }) => relation.has(id));
    const isShared = sources.some(({ condition }) => condition[0] === "using");
    return certain.length > 0 && !isShared ? certain : sources.filter(({ relation }) => relation.has(id) !== false);
  }

  readonly #unjoined: Resolve = (id, sources) => {
    const holders = this.#holders(id, sources);
    if (holders.length === 0) return missing(id);
    return term(holders.flatMap((source) => [String(this.sources.indexOf(source)), source.relation.column(id)]));
  };

  /** All that decides which rows are joined. Filters on the first table alone only decide which of its rows arrive. */
  readonly #join = lazy((): Term => {
    const tables = this.sources.map((source) =>
      term(
        source.join,
        this.#isFirst(source) ? [] : rowsTerm(source.relation.rows()),
        this.expression(source.condition, "filter", this.#unjoined),
      ),
    );
    const conditions = this.where.filter((condition) => !this.#readsOnlyFirst(condition));
    return term(
      tables,
      conditions.map((condition) => this.expression(condition, "filter", this.#unjoined)),
    );
  });

  /** What picks the row of a lookup. A lookup that is added or removed leaves the others as they are. */
  readonly #lookup = memoized((source: FromSource): Term | undefined => {
    const own = this.#lookupCondition(source);
    if (!own) return undefined;
    // Two equal lookups give different rows where several match.
    const earlier = this.sources.slice(1, this.sources.indexOf(source));
    return term(own, String(earlier.filter((other) => this.#lookupCondition(other)?.id === own.id).length));
  });

  /** A lookup is one of a chain of left joins, whose condition reads only itself and the first table. */
  readonly #lookupCondition = memoized((source: FromSource): Term | undefined => {
    const isChain = this.sources.slice(1).every(({ join, condition }) => join === "left join" && condition[0] === "on");
    if (!isChain || !this.where.every((condition) => this.#readsOnlyFirst(condition))) return undefined;
    let readsOthers = source.condition.includes("select");
    const condition = this.expression(source.condition, "filter", (id, sources) => {
      const [holder, rival] = this.#holders(id, sources);
      if (!holder || rival || (holder !== source && !this.#isFirst(holder))) readsOthers = true;
      return term(holder === source ? "own" : "first", holder?.relation.column(id) ?? missing(id));
    });
    return readsOthers ? undefined : term("lookup", rowsTerm(source.relation.rows()), condition);
  });

  #readsOnlyFirst(condition: Tokens): boolean {
    const read: FromSource[] = [];
    this.#parts(condition, "filter", (id, sources) => {
      read.push(...this.#holders(id, sources));
      return missing(id);
    });
    return read.every((source) => this.#isFirst(source));
  }
}

export function missing(id: string): Term {
  return term("missing", id);
}
