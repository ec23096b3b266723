import { adaptersOf } from "../../../dbt/adapters.ts";
import { warehouse } from "../../../dbt/warehouses/warehouse.ts";
import type { Rule } from "../../../vault/rule.ts";

export const anchorOnTSql: Rule = {
  code: "unsupported-by-adapter",
  *checkVault({ project, models }) {
    const other = adaptersOf(project)
      .map(warehouse)
      .find(({ lacksBooleans }) => lacksBooleans);
    const model = models.find((candidate) => candidate.package === "anchor");
    if (!other || !model) return;
    yield {
      model,
      message: `The anchor models use boolean values, which ${other.title} lacks, so they will fail there.`,
      hint: "Set package: datavault4dbt, which runs there.",
      location: model.option(["package"]).locate(),
    };
  },
};
