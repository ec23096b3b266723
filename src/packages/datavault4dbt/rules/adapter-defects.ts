// Shapes that the package's macros for one warehouse get wrong.
import { asList } from "../../../base/value.ts";
import { adaptersOf } from "../../../dbt/adapters.ts";
import type { Rule } from "../../../vault/rule.ts";
import { satellitesTakenWhole } from "../describe/views.ts";
import { type SourceModels, sourcesOf } from "../values.ts";
import { varName, varOf } from "../vars.ts";
import { hasVersion, NAME } from "../versions.ts";

export const wildcardOnSnowflake: Rule = {
  code: "unsupported-by-adapter",
  *checkModel(model, { project }) {
    const { type, arguments: args, customMacro } = model;
    if (!["hub", "link", "nh_link"].includes(type) || customMacro || args.disable_hwm === true) return;
    if (!adaptersOf(project).includes("snowflake") || !hasVersion(project, "1.15.0")) return;
    const sources = sourcesOf(args.source_models as SourceModels);
    // Unless every source has one, the macro uses none.
    if (sources.some((source) => source.rsrc_static === undefined)) return;
    for (const source of sources) {
      const pattern = asList(source.rsrc_static).find((text) => text.replace(/\{%.*?%\}/gs, "").includes("%"));
      if (pattern === undefined) continue;
      yield {
        message: `On Snowflake, ${NAME} compares the record source with the rsrc_static ${pattern} by =, not by like. After its first load, ${model.name} gets no more rows from ${source.name}, while dbt stays green.`,
        hint: "List each record source in full in rsrc_static, or set disable_hwm: true.",
        location: model.argument([...source.path, "rsrc_static"]).locate(),
      };
    }
  },
};

export const refTableOnDatabricks: Rule = {
  code: "unsupported-by-adapter",
  *checkModel(model, { project }) {
    if (model.type !== "ref_table" || model.customMacro || !adaptersOf(project).includes("databricks")) return;
    const isCased = /^(upper|lower)(case)?$|\{[{%]/i.test(String(varOf(project, "set_casing")));
    const [satellite] = satellitesTakenWhole(model.arguments);
    if (isCased || satellite === undefined || !hasVersion(project, "1.9.9")) return;
    yield {
      message: `On Databricks, ${model.name} selects the load date and the record source of ${satellite} a second time, so it will fail.`,
      hint: `Add to the vars of ${project.varsBlock.file}: ${varName("set_casing")}: lower`,
      location: model.argument(["ref_satellites"]).locateKey(),
      cause: "set_casing",
    };
  },
};
