import { listed } from "../../../base/words.ts";
import { isSameColumn } from "../../../syntax/sql/names.ts";
import { columnsInRole } from "../../../vault/columns.ts";
import { parentOfKey, relationshipsOf } from "../../../vault/relationships.ts";
import type { Rule } from "../../../vault/rule.ts";
import type { Column } from "../../../vault/table.ts";
import { isReportedElsewhere } from "../columns/keys.ts";

export const keysDifferFromLink: Rule = {
  code: "keys-differ-from-link",
  kinds: ["satellite"],
  *checkModel(model, context) {
    const own = columnsInRole(model.table, "foreign-key");
    const [first] = own;
    if (!first) return;
    const parent = parentOfKey(context.vault, model);
    if (!parent || parent.table.isOpaque || model.table.isOpaque) return;
    const theirs = columnsInRole(parent.table, "foreign-key");
    // A dependent key, which leads to no hub, need not be tracked.
    const leading = relationshipsOf(context.vault, parent).found.map(({ column }) => column);
    const tracked = theirs.filter(({ name }) => leading.includes(name));
    const [extra, lacking] = [without(own, parent.table.columns), without(tracked, model.table.columns)];
    if (extra.length + lacking.length === 0) return;
    if (extra.some(({ name }) => isReportedElsewhere(model, name, context))) return;
    if (lacking.some(({ name }) => isReportedElsewhere(parent, name, context))) return;
    const shown = (columns: readonly Column[]) => listed(columns.map(({ name }) => name));
    const [wrong = first] = extra;
    yield {
      message: `${model.name} tracks ${shown(own)}, but its parent ${parent.name} ${theirs.length > 0 ? `joins ${shown(theirs)}` : "is not a link"}. It will open and close the wrong relationships.`,
      hint: "Use the key of a link. The driving and secondary keys together must be that link's foreign keys.",
      location: model.argument(wrong.path).find(wrong.name).locate(),
    };
  },
};

function without(columns: readonly Column[], others: readonly Column[]): Column[] {
  return columns.filter(({ name }) => !others.some((other) => isSameColumn(other.name, name)));
}
