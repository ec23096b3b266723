import { listed } from "../../../base/words.ts";
import { coveredWarehouses, uncoveredAdapters } from "../../../packages/dialect/coverage.ts";
import type { Rule } from "../../../vault/rule.ts";

/** For an output that is plain SQL on the dialect layer. */
export function unsupportedAdapter(output: string): Rule {
  return {
    code: "unsupported-by-adapter",
    *checkVault({ project, models }) {
      const model = models.find((candidate) => candidate.package === output);
      const uncovered = model ? uncoveredAdapters(project) : [];
      if (!model || uncovered.length === 0) return;
      yield {
        model,
        message: `${output} is written for ${coveredWarehouses()}. Its SQL may fail on ${listed(uncovered)}, and does on SQL Server, Synapse and Fabric.`,
        hint: `Choose another package, or add the warehouse by defining the macro ${uncovered[0]}__dbtv_dialect.`,
        location: model.option(["package"]).locate(),
      };
    },
  };
}
