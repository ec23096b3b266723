import { groupBy } from "../../../base/collections.ts";
import { asList } from "../../../base/value.ts";
import { runsOnlyOn } from "../../../dbt/adapters.ts";
import { warehouse } from "../../../dbt/warehouses/warehouse.ts";
import type { Datavault4DbtHub } from "../../../generated/types.js";
import { hasJinja } from "../../../syntax/jinja/search.ts";
import { isLike } from "../../../syntax/sql/like.ts";
import { loadsInPlace } from "../../../vault/history.ts";
import { constantOf, type Makeup, makeupOf } from "../../../vault/lineage/makeup.ts";
import { rootOf } from "../../../vault/lineage/stages.ts";
import { originOf } from "../../../vault/lineage/walk.ts";
import type { Model } from "../../../vault/model.ts";
import type { Rule } from "../../../vault/rule.ts";
import type { ColumnRole } from "../../../vault/table.ts";
import { relationName, type Vault } from "../../../vault/vault.ts";
import { allHaveRsrcStatic, type SourceModel, sourcesOf } from "../values.ts";

/** A source whose new rows must be later than the loaded rows that match one of its patterns. */
interface Marked extends SourceModel {
  patterns: readonly string[];
  /** The record source that its rows are stored with, where that is known. */
  labels: readonly string[];
  root: string;
}

/** Comparing patterns takes a pass over all sources for each. Beyond this number, only equal patterns are found. */
const MOST_COMPARED = 200;

export const sharedHighWaterMark: Rule = {
  code: "shared-high-water-mark",
  *checkModel(model, { vault }) {
    const sources = markedSources(vault, model);
    const byPatterns = groupBy(sources, ({ patterns }) => patterns.join());
    for (const source of sources) {
      // The time of the run is later than any mark.
      if (makeupIn(vault, model, source, "load-date").volatile) continue;
      const rivals =
        sources.length > MOST_COMPARED ? (byPatterns.get(source.patterns.join()) ?? []).slice(0, 2) : sources;
      const other = rivals.find((rival) => rival.root !== source.root && sharedPattern(source, rival));
      if (!other) continue;
      yield {
        message: `In ${model.name}, the rsrc_static ${sharedPattern(source, other)} of ${source.name} also matches the rows of ${other.name}, so they share a high-water mark. Rows of ${source.name} that are not later than the latest of ${other.name} are never loaded.`,
        hint: "Give each source an rsrc_static that matches only its own record source, or remove rsrc_static from all.",
        location: model.argument([...source.path, "rsrc_static"]).locate(),
      };
      return;
    }
  },
};

export const unmatchedRsrcStatic: Rule = {
  code: "unmatched-rsrc-static",
  *checkModel(model, { vault, project }) {
    const sources = markedSources(vault, model);
    // In T-SQL, the collation decides whether LIKE ignores letter case.
    const compared = (text: string) =>
      runsOnlyOn(project, (adapter) => !warehouse(adapter).isTSql) ? text : text.toLowerCase();
    for (const source of sources.slice(0, MOST_COMPARED)) {
      const { name, patterns, labels, path } = source;
      const [label] = labels;
      if (label === undefined || patterns.some((pattern) => isLike(compared(label), compared(pattern)))) continue;
      if (sources.some((other) => other.root !== source.root && sharedPattern(source, other))) continue;
      yield {
        message: `In ${model.name}, the rsrc_static ${patterns.join(", ")} does not match ${label}, the record source of ${name}. Its rows never move its high-water mark.`,
        hint: `Write rsrc_static: "${label}". It is a LIKE pattern, so the wildcard is %.`,
        location: model.argument([...path, "rsrc_static"]).locate(),
      };
    }
  },
};

/** The sources that have a high-water mark of their own. */
function markedSources(vault: Vault, model: Model): Marked[] {
  const { source_models: given, disable_hwm: isDisabled }: Datavault4DbtHub = model.arguments;
  const sources = given === undefined || isDisabled || !loadsInPlace(model) ? [] : sourcesOf(given);
  if (!allHaveRsrcStatic(sources)) return [];
  return sources.flatMap((source) => {
    const patterns = asList(source.rsrc_static);
    if (patterns.some(hasJinja) || hasJinja(source.name)) return [];
    // A record tracking satellite stores the pattern itself.
    const labels =
      model.type === "rec_track_sat" ? patterns : asList(constantOf(makeupIn(vault, model, source, "record-source")));
    return { ...source, patterns, labels, root: relationName(rootOf(vault, { name: source.name })) };
  });
}

function makeupIn(vault: Vault, { table }: Model, { name }: SourceModel, role: ColumnRole): Makeup {
  const column = table.columns.find((found) => found.role === role)?.name ?? "";
  return makeupOf(vault, originOf(vault, { name }, column), column);
}

/** Where the other's record source is not known, its own pattern stands for it. */
function sharedPattern({ patterns }: Marked, other: Marked): string | undefined {
  const labels = other.labels.length > 0 ? other.labels : other.patterns;
  return patterns.find((pattern) => labels.some((label) => isLike(label, pattern)));
}
