import { isMapping } from "../../../base/value.ts";
import { hasJinja } from "../../../syntax/jinja/search.ts";
import type { Rule } from "../../../vault/rule.ts";

export const ineffectiveExclusion: Rule = {
  code: "ineffective-exclusion",
  *checkModel(model) {
    const { src_payload: payload, hashed_columns: hashes } = model.arguments;
    if (isMapping(payload) && payload.exclude_columns === false) {
      yield {
        message: `src_payload of ${model.name} has exclude_columns: false, which gives the satellite no payload at all.`,
        hint: "Set it to true, or write the payload as a plain list: src_payload: [A, B].",
        location: model.argument(["src_payload", "exclude_columns"]).locate(),
      };
    }
    for (const [name, hash] of isMapping(hashes) ? Object.entries(hashes) : []) {
      if (!isMapping(hash) || hash.exclude_columns !== true) continue;
      if (typeof hash.columns !== "string" || hasJinja(hash.columns)) continue;
      yield {
        message: `${name} of ${model.name} excludes ${hash.columns}, but the macro takes only a list there.`,
        hint: `Write columns: [${hash.columns}].`,
        location: model.argument(["hashed_columns", name, "columns"]).locate(),
      };
    }
  },
};
