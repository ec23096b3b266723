import { groupBy, lazy, memoized } from "../../base/collections.ts";
import { hasJinja } from "../../syntax/jinja/search.ts";
import { columnId } from "../../syntax/sql/names.ts";
import type { Select, SelectItem } from "../../syntax/sql/query.ts";
import { isColumnAt, splitAt, type Tokens } from "../../syntax/sql/tokens.ts";
import { type FromClause, missing } from "./from-clause.ts";
import { type RowEffect, type Rows, rowsTerm, type SqlRelation, type Term, term, withEffects } from "./term.ts";
import type { QueryContext } from "./unknown-query.ts";

const AGGREGATE =
  /^(count\w*|sum|min|max|avg|median|mode|any_value|listagg|list|group_concat|collect_\w+|\w+_agg|(arg_?)(min|max)|(min|max)_by|(bool|bit|logical)_(and|or)|stddev\w*|var_\w+|percentile\w*|approx_\w+|first|last)$/;
/** In a select list, these give any number of rows for each row. */
const SET_RETURNING =
  /^(unnest|(pos)?explode(_outer)?|inline(_outer)?|stack|generate_\w+|\w+_to_table|regexp_matches|jsonb?_(array_elements|each|object_keys|path_query)\w*|arrayjoin)$/;

/** One select: its items in terms of its tables' columns, and its clauses as effects on their rows. */
export class SelectRelation implements SqlRelation {
  readonly #named: Map<string | undefined, SelectItem[]>;
  readonly #unnamed: readonly SelectItem[];
  readonly #stars: readonly string[];

  constructor(
    private readonly select: Select,
    private readonly from: FromClause,
    private readonly context: QueryContext,
  ) {
    this.#named = groupBy(select.items, ({ name }) => name);
    const others = this.#named.get(undefined) ?? [];
    this.#unnamed = others.filter(({ star }) => star === undefined);
    this.#stars = others.flatMap(({ star }) => star ?? []);
  }

  readonly column = memoized((id: string): Term => {
    const placed = id.startsWith("#") ? this.select.items[Number(id.slice(1))] : undefined;
    if (placed && isOneColumn(placed) && placed.name === undefined) return this.#item(placed);
    const named = this.#named.get(id) ?? [];
    // Jinja among the items may leave a named one out.
    const mayDecide = named.length === 0 || this.#unnamed.some(({ tokens }) => tokens.some(hasJinja));
    const items = [...named, ...(mayDecide ? this.#unnamed : [])];
    const aliases = this.#unnamed.length > 0 && named.length === 0 ? [""] : this.#stars;
    const passing = aliases
      .map((alias) => this.from.behind(alias))
      .filter((sources) => (named.length === 0 ? this.from.has(id, sources) !== false : this.from.has(id, sources)));
    const terms = [...items.map(this.#item), ...passing.map((sources) => this.from.column(id, sources))];
    if (named.length === 0 && items.length > 0) return term(id, terms);
    return terms.length > 1 ? term(terms) : (terms[0] ?? missing(id));
  });

  readonly all = lazy((): Term => {
    const terms = this.select.items.map((item) => {
      if (item.star !== undefined) return this.from.all(this.from.behind(item.star));
      return term(item.name ?? this.from.all(), this.#item(item));
    });
    return terms.length === 1 && terms[0] ? terms[0] : term(terms);
  });

  readonly has = memoized((id: string): boolean | undefined => {
    if (this.#named.has(id)) return true;
    const passed = this.from.has(
      id,
      this.#stars.flatMap((alias) => this.from.behind(alias)),
    );
    return passed || (this.#unnamed.length > 0 ? undefined : passed);
  });

  readonly names = lazy((): string[] | undefined => {
    const lists = this.select.items.flatMap((item, position) => {
      const { name, star } = item;
      if (star !== undefined) return this.from.behind(star).map(({ relation }) => relation.names());
      return [isOneColumn(item) ? [name ?? `#${position}`] : undefined];
    });
    const names = lists.flatMap((list) => list ?? []);
    return !lists.includes(undefined) && new Set(names).size === names.length ? names : undefined;
  });

  readonly rows = lazy((): Rows => {
    const { isDistinct, picks, items, groupBy } = this.select;
    const collapses = groupBy.length > 0 || items.some(({ tokens }) => aggregates(tokens));
    const filters = [
      ...(collapses ? [term("group", this.#grouped())] : []),
      ...(picks.length > 0 ? [term("pick", this.#grouped(), this.#clause(picks))] : []),
      ...(isDistinct ? [term("distinct")] : []),
      ...items.filter((item) => this.#makesRows(item)).map(this.#item),
    ];
    const effects = filters.map((filter): RowEffect => ({ kind: "filter", term: filter }));
    if (isDistinct) effects.push({ kind: "duplicates", term: this.all() });
    return withEffects(this.#filtered(), effects);
  });

  readonly #filtered = lazy((): Rows => {
    const conditions = this.select.where.map((tokens) => this.#withAliases(tokens, "filter"));
    return withEffects(
      this.from.rows(),
      conditions.map((condition) => ({ kind: "filter", term: condition })),
    );
  });

  /** The rows that a window or an aggregate of this select sees. */
  readonly #grouped = lazy((): Term => {
    const { groupBy, picks } = this.select;
    const having = picks.includes("having") ? this.#clause(picks) : [];
    return term(rowsTerm(this.#filtered()), this.#clause(groupBy), having);
  });

  readonly #item = memoized((item: SelectItem): Term => {
    const value = this.#withAliases(item.tokens, "value");
    const mixes = [item, ...this.#aliasesIn(item.tokens, false)].some(({ tokens }) => this.#mixesRows(tokens));
    return mixes ? term(value, this.#grouped()) : value;
  });

  /** A clause after the `where` may name an item, or give its position. */
  #clause(tokens: Tokens): Term {
    const { items } = this.select;
    const positions = tokens.filter((token, i) => /^\d+$/.test(token) && isWholeItemAt(tokens, i));
    const hasStar = this.#stars.length + this.#unnamed.length > 0;
    const meansAll = tokens.includes("all") || (hasStar && positions.length > 0);
    const placed = meansAll
      ? items.filter((item) => !aggregates(item.tokens))
      : positions.flatMap((position) => items[Number(position) - 1] ?? []);
    const named = this.#aliasesIn([...tokens, ...placed.flatMap((item) => item.tokens)], true);
    const values = [...placed, ...named].map((item) =>
      item.star === undefined ? this.from.expression(item.tokens, "value") : this.from.all(),
    );
    return term(this.from.expression(tokens, "filter"), values);
  }

  #withAliases(tokens: Tokens, use: "value" | "filter"): Term {
    const own = this.from.expression(tokens, use);
    const others = this.#aliasesIn(tokens, false).map((item) => this.from.expression(item.tokens, "value"));
    return others.length === 0 ? own : term(own, others);
  }

  /** Several warehouses let an expression use an item's name. A table's column of that name wins, unless `aliasWins`. */
  #aliasesIn(tokens: Tokens, aliasWins: boolean): SelectItem[] {
    const names = new Set(this.#namesIn(tokens));
    const found: SelectItem[] = [];
    for (const name of names) {
      for (const item of this.#named.get(name) ?? []) {
        const used = this.#namesIn(item.tokens);
        const isPlainColumn = item.tokens.length === 1 && used.includes(name);
        const isInTable = used.includes(name) || this.from.has(name) === true;
        if (isPlainColumn || item.tokens === tokens || (isInTable && !aliasWins)) continue;
        found.push(item);
        for (const other of used) names.add(other);
      }
    }
    return found;
  }

  #namesIn(tokens: Tokens): string[] {
    return tokens.flatMap((token, index) => {
      if (hasJinja(token)) return this.context.scope.wordsBehind(token);
      return isColumnAt(tokens, index) ? columnId(token) : [];
    });
  }

  #wordsIn(tokens: Tokens): string[] {
    return tokens.flatMap((token) => (hasJinja(token) ? this.context.scope.wordsBehind(token) : token));
  }

  /** In a grouped select any function may be an aggregate. */
  #mixesRows(tokens: Tokens): boolean {
    const { groupBy } = this.select;
    if (this.#wordsIn(tokens).includes("over") || aggregates(tokens)) return true;
    const isKey = splitAt(groupBy, ",").some((key) => key.join(" ") === tokens.join(" "));
    return groupBy.length > 0 && !isKey && tokens.some((token) => token === "(" || hasJinja(token));
  }

  #makesRows({ name, star, tokens }: SelectItem): boolean {
    const mayBeAnything = name === undefined && star === undefined && tokens.some(hasJinja);
    return mayBeAnything || this.#wordsIn(tokens).some((word) => SET_RETURNING.test(word));
  }
}

/** Whether an expression calls an aggregate, other than as a window or in a subquery. */
function aggregates(tokens: Tokens): boolean {
  if (tokens.includes("over") || tokens.includes("select")) return false;
  return tokens.some((token, index) => tokens[index + 1] === "(" && AGGREGATE.test(token));
}

function isOneColumn({ name, tokens }: SelectItem): boolean {
  return name !== undefined || !tokens.some((token) => token === "*" || token === "columns" || hasJinja(token));
}

function isWholeItemAt(tokens: Tokens, index: number): boolean {
  return index === 0 || ["by", ",", "("].includes(tokens[index - 1] ?? "");
}
