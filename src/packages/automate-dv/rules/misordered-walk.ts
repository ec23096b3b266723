import type { AutomateDvBridge } from "../../../generated/types.js";
import { isSameColumn } from "../../../syntax/sql/names.ts";
import { relationshipsOf } from "../../../vault/relationships.ts";
import type { Rule } from "../../../vault/rule.ts";
import type { Vault } from "../../../vault/vault.ts";

/** Each step of a bridge joins its `link_fk1` to the `link_fk2` of the step before. */
export const misorderedWalk: Rule = {
  code: "misordered-list",
  kinds: ["bridge"],
  *checkModel(model, { vault }) {
    const { bridge_walk: walk }: AutomateDvBridge = model.arguments;
    const steps = typeof walk === "object" ? Object.entries(walk) : [];
    for (const [index, [label, step]] of steps.entries()) {
      const before = steps[index - 1]?.[1];
      if (typeof step !== "object" || typeof before !== "object") continue;
      const from = hubOf(vault, before.link_table, before.link_fk2);
      const to = hubOf(vault, step.link_table, step.link_fk1);
      if (!from || !to || from === to) continue;
      yield {
        message: `${model.name} joins ${before.link_fk2}, a key of ${from}, to ${step.link_fk1}, a key of ${to}, so it finds no path or the wrong ones.`,
        hint: "In each step, link_fk1 leads back to the step before, and link_fk2 leads on to the next.",
        location: model.argument(["bridge_walk", label, "link_fk1"]).locate(),
      };
    }
  },
};

function hubOf(vault: Vault, name: string, column: string): string | undefined {
  const link = vault.byName.get(name);
  return link && relationshipsOf(vault, link).found.find((edge) => isSameColumn(edge.column, column))?.parent;
}
