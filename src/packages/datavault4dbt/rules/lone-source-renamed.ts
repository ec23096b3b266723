import { asList, own } from "../../../base/value.ts";
import { listed } from "../../../base/words.ts";
import { runsOnlyOn } from "../../../dbt/adapters.ts";
import { hasJinja } from "../../../syntax/jinja/search.ts";
import { isSameColumn } from "../../../syntax/sql/names.ts";
import type { Rule } from "../../../vault/rule.ts";
import { type SourceModels, sourcesOf } from "../values.ts";

/** A source's key with the argument whose names it stands in for. The macros rename these only in a union. */
const RENAMED_IN_UNION: Record<string, [key: "fk_columns" | "payload" | "ref_keys", argument: string][]> = {
  link: [["fk_columns", "foreign_hashkeys"]],
  nh_link: [
    ["fk_columns", "foreign_hashkeys"],
    ["payload", "payload"],
  ],
  ref_hub: [["ref_keys", "ref_keys"]],
};

export const loneSourceRenamed: Rule = {
  code: "ignored-source-key",
  *checkModel(model, { project }) {
    const pairs = own(RENAMED_IN_UNION, model.type);
    if (!pairs || model.customMacro) return;
    if (model.type === "ref_hub" && runsOnlyOn(project, (adapter) => adapter === "trino")) return;
    const [source, another] = sourcesOf(model.arguments.source_models as SourceModels);
    if (!source || another) return;
    for (const [key, argument] of pairs) {
      const [theirs, wanted] = [asList(source[key]), asList(model.arguments[argument]).map(String)];
      const absent = wanted.filter((name) => !theirs.some((other) => isSameColumn(other, name)));
      if (theirs.length === 0 || absent.length === 0 || [...theirs, ...wanted].some(hasJinja)) continue;
      const effect = runsOnlyOn(project, (adapter) => adapter === "redshift") ? "" : " and the load will fail";
      yield {
        message: `A ${model.type} with one source does not rename its ${key}, so ${model.name} gets no ${listed(absent)}${effect}.`,
        hint: `Write ${argument}: [${theirs.join(", ")}] and remove ${key} from the source, or give the columns their final names in ${source.name}.`,
        location: model.argument([...source.path, key]).locateKey(),
      };
    }
  },
};
