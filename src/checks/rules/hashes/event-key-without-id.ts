import { singular, wordsOf } from "../../../base/names.ts";
import { listed } from "../../../base/words.ts";
import { columnId } from "../../../syntax/sql/names.ts";
import { columnsInRole } from "../../../vault/columns.ts";
import { makeupOf } from "../../../vault/lineage/makeup.ts";
import { namesInInput, originOf } from "../../../vault/lineage/walk.ts";
import type { Model } from "../../../vault/model.ts";
import { parentOfKey } from "../../../vault/relationships.ts";
import type { Rule } from "../../../vault/rule.ts";
import { rawColumnsOf } from "../columns/by-role.ts";
import { isLinkWithHubKey } from "../columns/keys.ts";
import { hashesBehind } from "./hashes.ts";

const ID = /^(id|no|nr|num|number|key|uuid|guid|ref|reference)$/;
const EVENT =
  /^(event|transaction|trans|txn|trx|tx|payment|transfer|booking|posting|receipt|sale|purchase|refund|message|click|visit|reading|measurement|movement)$/;

export const eventKeyWithoutId: Rule = {
  code: "event-key-without-id",
  kinds: ["link", "satellite"],
  *checkModel(model, { vault }) {
    const { kind, key, grain } = model.table;
    // A satellite without a load date in its grain has one row for each row of its link.
    if (kind === "satellite" && grain.length !== key.length) return;
    const payload = columnsInRole(model.table, "payload");
    const link = kind === "link" ? model : parentOfKey(vault, model);
    if (payload.length === 0 || link?.table.kind !== "link" || isLinkWithHubKey(vault, link)) return;
    for (const hash of hashesBehind(vault, link, "key")) {
      const { model: stage, formula, input } = hash;
      const parts = makeupOf(vault, hash, formula.name).columns;
      const related = rawColumnsOf(vault, link, input, ["foreign-key"]);
      const isHidden = formula.hash?.excludes || formula.operands.some((operand) => operand.kind === "jinja");
      if (isHidden || !parts.every((name) => related.includes(columnId(name)))) continue;
      const isHashed = (name: string) =>
        makeupOf(vault, originOf(vault, input, name), name).columns.every((source) =>
          related.includes(columnId(source)),
        );
      const hubWords = [...related, ...link.table.parents.flatMap((parent) => parent.columns)].flatMap(wordsOf);
      const id = payload
        .flatMap((column) => namesInInput(column, input))
        .find((name) => namesEvent(name, link, hubWords) && !isHashed(name));
      if (id === undefined) continue;
      yield {
        model: stage,
        message: `${formula.name} of ${stage.name}, the key of ${link.name}, is hashed only from its foreign keys, without ${id}. Of the events with the same ${listed(parts)}, only the first is loaded.`,
        hint: `Add ${id} to ${formula.name}.`,
        location: stage.argument(formula.path).locateKey(),
        cause: `${stage.name}.${formula.name}`,
      };
    }
  },
};

/** Whether a name is that of an event's own identifier. If a hub is named after the event, its key does that job. */
function namesEvent(column: string, link: Model, hubWords: readonly string[]): boolean {
  const [last = "", subject] = wordsOf(column).reverse();
  if (!ID.test(last) || (subject !== undefined && hubWords.includes(subject))) return false;
  const linkWords = [link.name, ...link.table.key].flatMap(wordsOf).map(singular);
  return subject === undefined ? last === "id" : EVENT.test(subject) || linkWords.includes(subject);
}
