import { columnId } from "../../text/sql.ts";
import { rowInputs } from "../../vault/lineage.ts";
import { relationshipsOf } from "../../vault/relationships.ts";
import type { Rule } from "../../vault/rule.ts";
import { modelOf } from "../../vault/vault.ts";

export const satelliteOfAnotherParent: Rule = {
  code: "satellite-of-another-parent",
  *checkModel(model, { vault }) {
    const { kind, key, parents } = model.table;
    const tracked = kind === "pit" ? modelOf(vault, rowInputs(model.table)[0]) : undefined;
    if (tracked?.table.kind !== "hub" && tracked?.table.kind !== "link") return;
    for (const { target, path } of parents) {
      const satellite = target && vault.byName.get(target.model);
      const [joined] = target?.columns ?? [];
      // Under one name, two tables may well hold the same hashes.
      if (satellite?.table.kind !== "satellite" || !joined || key.map(columnId).includes(columnId(joined))) continue;
      const edge = relationshipsOf(vault, satellite).found.find(({ column }) => columnId(column) === columnId(joined));
      if (!edge || edge.parent === tracked.name || !vault.byName.has(edge.parent)) continue;
      yield {
        message: `${model.name} looks up the keys of ${tracked.name} in ${joined} of ${satellite.name}, which holds those of ${edge.parent}. It will find no rows, or the wrong ones.`,
        hint: `Remove ${satellite.name} here, and list it in a PIT of ${edge.parent}.`,
        location: model.argument(path).locateKey(),
      };
    }
  },
};
