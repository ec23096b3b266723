import { whereIs } from "../../base/diagnostics/diagnostic.ts";
import { hasJinja } from "../../syntax/jinja/search.ts";
import { columnId } from "../../syntax/sql/names.ts";
import { namesIn } from "../../syntax/sql/tokens.ts";
import { holdsHistory, replacementRule } from "../../vault/history.ts";
import { holdsCodes } from "../../vault/kinds.ts";
import type { Rule } from "../../vault/rule.ts";
import type { Table } from "../../vault/table.ts";

export const rowsReplaced: Rule = {
  code: "rows-replaced",
  kinds: ["hub", "link", "satellite"],
  *checkModel(model) {
    const found = replacementRule(model);
    if (!found || !holdsHistory(model) || holdsCodes(model.table)) return;
    const { key, value } = found;
    if (key === "unique_key" && mayBeUnique(model.table, value)) return;
    const location = model.option(["config", key]).locate();
    yield {
      message: `${model.name} has ${key}: ${String(model.effectiveConfig[key])}, so new rows replace loaded ones, and that history is lost.`,
      hint:
        key === "unique_key"
          ? `Remove unique_key, since the model selects only new rows, or write unique_key: [${model.table.grain.join(", ")}].`
          : "Remove incremental_strategy, or set it to append.",
      location,
      cause: whereIs(location),
    };
  },
};

/** A unique key may be SQL over the grain, or the columns that a hub's or link's key is hashed from. */
function mayBeUnique({ kind, grain, columns }: Table, uniqueKey: string): boolean {
  if (grain.length === 0 || hasJinja(uniqueKey)) return true;
  const ids = namesIn(uniqueKey).map(columnId);
  const holdsAll = (names: readonly string[]) =>
    names.length > 0 && names.every((name) => ids.includes(columnId(name)));
  const named = (wanted: string) => columns.filter(({ role }) => role === wanted).map(({ name }) => name);
  const isPlainLink = kind === "link" && named("payload").length === 0;
  return holdsAll(grain) || holdsAll(named("business-key")) || (isPlainLink && holdsAll(named("foreign-key")));
}
