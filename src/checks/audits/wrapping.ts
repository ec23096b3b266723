import { cached } from "../../base/collections.ts";
import { columnId } from "../../syntax/sql/names.ts";
import { sqlTokens } from "../../syntax/sql/tokens.ts";
import type { Model } from "../../vault/model.ts";

/** What a model's own wrapper may do to the rows that its macro gives. */
interface Wrapping {
  dropsRows: boolean;
  dropsColumns: boolean;
  /** The columns that it gives values of its own, by `columnId`. */
  computes: ReadonlySet<string>;
}

const PICKS_ROWS = new Set(["where", "join", "qualify", "having", "limit", "top", "group", "except", "intersect"]);

export const wrappingOf = cached(({ wrapper = "select *" }: Model): Wrapping => {
  const tokens = sqlTokens(wrapper);
  const follows = (index: number, ...before: string[]) => before.includes(tokens[index - 1] ?? "");
  const hasStar = tokens.some((token, index) => token === "*" && follows(index, "select", "distinct", ",", "."));
  return {
    dropsRows: tokens.some((token, index) => PICKS_ROWS.has(token) || (token === "on" && follows(index, "distinct"))),
    dropsColumns: (tokens.includes("select") && !hasStar) || tokens.includes("exclude") || tokens.includes("except"),
    computes: new Set(tokens.filter((_, index) => follows(index, "as")).map(columnId)),
  };
});

/** Whether the wrapper gives a column values of its own. */
export function isComputedByWrapper(model: Model, column: string): boolean {
  return wrappingOf(model).computes.has(columnId(column));
}
