// Shapes that the package's macros for one warehouse get wrong.
import { asList } from "../../../base/value.ts";
import { adaptersOf } from "../../../dbt/adapters.ts";
import { materialization } from "../../../vault/history.ts";
import type { Rule } from "../../../vault/rule.ts";
import { satellitesTakenWhole } from "../describe/views.ts";
import { rsrcStaticMayFail } from "../rsrc-static.ts";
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

/** To see whether a source has been loaded, these macros count the rows of a subquery that has no alias. */
export const unaliasedSubqueryOnPostgres: Rule = {
  code: "needs-postgres-16",
  *checkModel(model, { project }) {
    const { type, arguments: args, customMacro } = model;
    const isLink = type === "link" || type === "nh_link";
    const isAffected = isLink ? args.disable_hwm !== true : type === "ref_hub" && !hasVersion(project, "1.18.0");
    if (!isAffected || customMacro || materialization(model) !== "incremental") return;
    if (!rsrcStaticMayFail(adaptersOf(project))) return;
    const sources = sourcesOf(args.source_models as SourceModels);
    const [first] = sources;
    if (!first || sources.some((source) => source.rsrc_static === undefined)) return;
    yield {
      message: `On Postgres 15 and older, ${model.name} fails from its second run on: with rsrc_static, ${NAME} writes a subquery without an alias.`,
      hint: 'Remove rsrc_static from its source_models. On Postgres 16 or later, set rules: { needs-postgres-16: "off" } in defaults.',
      location: model.argument([...first.path, "rsrc_static"]).locateKey(),
    };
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
