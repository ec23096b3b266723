import { listed } from "../../base/words.ts";
import { tablesKeyedBy } from "../../vault/relationships.ts";
import type { Rule } from "../../vault/rule.ts";

export const linkKeyedByHub: Rule = {
  code: "link-keyed-by-hub",
  *checkModel(model, { vault }) {
    const { kind, key, columns } = model.table;
    const [hub] = kind === "link" && key.length > 0 ? tablesKeyedBy(vault, "hub", key) : [];
    if (!hub) return;
    yield {
      message: `The link ${model.name} is keyed by ${listed(key)}, the key of ${hub.name}. It will keep only the first relationship of each, and lose the others.`,
      hint: "Give the link a key of its own, hashed in the stage from the business keys of all its hubs.",
      location: model.argument(columns.find(({ role }) => role === "key")?.path ?? []).locate(),
    };
  },
};
