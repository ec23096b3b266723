import { asList, own } from "../../../base/value.ts";
import { listed } from "../../../base/words.ts";
import { hasJinja } from "../../../syntax/jinja/search.ts";
import { columnId } from "../../../syntax/sql/names.ts";
import type { Rule } from "../../../vault/rule.ts";
import { type SourceModels, sourcesOf } from "../values.ts";

const ALL = ["hk_column", "bk_columns", "link_hk", "fk_columns", "payload", "ref_keys"] as const;

const TAKEN: Record<string, readonly string[]> = {
  hub: ["hk_column", "bk_columns"],
  link: ["link_hk", "fk_columns"],
  nh_link: ["link_hk", "fk_columns", "payload"],
  rec_track_sat: ["hk_column"],
  ref_hub: ["ref_keys"],
};

export const ignoredSourceKey: Rule = {
  code: "ignored-source-key",
  *checkModel(model) {
    const taken = own(TAKEN, model.type);
    if (!taken || model.customMacro) return;
    const usual = new Set(model.table.columns.map(({ name }) => columnId(name)));
    for (const source of sourcesOf(model.arguments.source_models as SourceModels)) {
      for (const key of ALL.filter((name) => !taken.includes(name))) {
        // One that only repeats the usual names does no harm.
        const names = asList(source[key]).filter((name) => !usual.has(columnId(name)) && !hasJinja(name));
        if (names.length === 0) continue;
        yield {
          message: `A ${model.type} ignores ${key}, so ${model.name} does not read ${listed(names)} from ${source.name}.`,
          hint: `Use ${listed(taken, "or")}.`,
          location: model.argument([...source.path, key]).locateKey(),
        };
      }
    }
  },
};
