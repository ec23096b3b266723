import type { EntityModel } from "../../../vault/entities.ts";
import type { Rule } from "../../../vault/rule.ts";
import { feedsOf } from "../feeds.ts";

/** A fact of the `dimensional` output copies its sources. One with load dates may hold a row once for each load. */
export function factCountsVersions(model: EntityModel): Rule {
  return {
    code: "fact-counts-versions",
    *checkVault() {
      const feeds = feedsOf(model);
      for (const target of model.targets.filter(({ type }) => type === "relation")) {
        for (const { source } of feeds.of(target).filter((feed) => feed.source.loadDate !== undefined)) {
          yield {
            message: `fact_${target.name} takes every row of ${source.name}, which has the load date ${source.loadDate}. If that source keeps several versions of a row, the fact counts each of them.`,
            hint: `Give it a source with only the current rows, or build the fact from a vault with model_type: fact. If each row is an event of its own, set rules: { fact-counts-versions: "off" }.`,
            location: source.place.at("load_date").locate(),
          };
        }
      }
    },
  };
}
