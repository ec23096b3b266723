import { groupBy } from "../../../base/collections.ts";
import { whereIs } from "../../../base/diagnostics/diagnostic.ts";
import { hasJinja } from "../../../syntax/jinja/search.ts";
import { columnId } from "../../../syntax/sql/names.ts";
import { namesIn } from "../../../syntax/sql/tokens.ts";
import { namesInRole } from "../../../vault/columns.ts";
import { holdsHistory, replacementRule } from "../../../vault/history.ts";
import { holdsCodes } from "../../../vault/kinds.ts";
import type { Model } from "../../../vault/model.ts";
import type { Rule } from "../../../vault/rule.ts";
import type { ColumnRole, Table } from "../../../vault/table.ts";

export const rowsReplaced: Rule = {
  code: "rows-replaced",
  *checkVault({ models }) {
    const found = models.flatMap((model) => {
      const key = replacingKey(model);
      return key ? { model, key, location: model.option(["config", key]).locate() } : [];
    });
    for (const [cause, alike] of groupBy(found, ({ location }) => whereIs(location))) {
      const [grain, otherGrain] = new Set(alike.map(({ model }) => model.table.grain.join(", ")));
      const otherwise =
        otherGrain === undefined ? `, or write unique_key: [${grain}]` : ". No one key fits all of these tables";
      for (const { model, key, location } of alike)
        yield {
          model,
          message: `${model.name} has ${key}: ${String(model.effectiveConfig[key])}, so new rows replace loaded ones, and that history is lost.`,
          hint:
            key === "unique_key"
              ? `Remove unique_key, since the model selects only new rows${otherwise}.`
              : "Remove incremental_strategy, or set it to append.",
          location,
          cause,
        };
    }
  },
};

/** The config key by which a table loses loaded rows. */
function replacingKey(model: Model): string | undefined {
  const { table } = model;
  const found = ["hub", "link", "satellite"].includes(table.kind) ? replacementRule(model) : undefined;
  if (!found || !holdsHistory(model) || holdsCodes(table)) return undefined;
  return found.key === "unique_key" && mayBeUnique(table, found.value) ? undefined : found.key;
}

/** A unique key may be SQL over the grain, or the columns that a hub's or link's key is hashed from. */
function mayBeUnique(table: Table, uniqueKey: string): boolean {
  const { kind, grain } = table;
  if (grain.length === 0 || hasJinja(uniqueKey)) return true;
  const ids = namesIn(uniqueKey).map(columnId);
  const holdsAll = (names: readonly string[]) =>
    names.length > 0 && names.every((name) => ids.includes(columnId(name)));
  const named = (role: ColumnRole) => namesInRole(table, role);
  const isPlainLink = kind === "link" && named("payload").length === 0;
  return holdsAll(grain) || holdsAll(named("business-key")) || (isPlainLink && holdsAll(named("foreign-key")));
}
