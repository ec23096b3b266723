// A source table may have several rows for one key of a hub or link.

import { type Diagnostic, diagnostic } from "../../../../base/diagnostics/diagnostic.ts";
import { listed } from "../../../../base/words.ts";
import { bestKeyOf } from "../../../../load/sources/table.ts";
import type { Workspace } from "../../../../load/workspace.ts";
import { columnId } from "../../../../syntax/sql/names.ts";
import { ancestorsOf, isComputed, originOf } from "../../../../vault/lineage/walk.ts";
import type { Model } from "../../../../vault/model.ts";
import { namesInStage } from "../raw-tables.ts";
import type { Feed } from "./feed.ts";
import type { Form } from "./form.ts";

/** What these columns of a feed lack to identify a row of its table. Empty too where the table has no known key. */
function missingKeyParts({ raw, stage }: Feed, columns: readonly string[], workspace: Workspace): string[] {
  const { vault } = workspace;
  const inputs = columns.flatMap((name) => {
    const origin = originOf(vault, stage, name);
    return [name, ...(isComputed(origin) ? ancestorsOf(vault, origin).map((part) => part.name) : [])];
  });
  const ids = new Set(inputs.map(columnId));
  const isHeld = (part: string) =>
    [columnId(part), ...namesInStage(raw, stage, workspace)(part)].some((id) => ids.has(id));
  return raw.table.uniqueKeys.some((key) => key.every(isHeld))
    ? []
    : bestKeyOf(raw.table).filter((part) => !isHeld(part));
}

/** The further columns of a link's key, such as a line number. `held` are those that hold the keys of its hubs. */
export function askDependentKey(form: Form, feed: Feed, held: readonly string[], workspace: Workspace): string[] {
  const missing = missingKeyParts(feed, held, workspace).map(columnId);
  const isRowIdentified = missing.length === 0 && bestKeyOf(feed.raw.table).length > 0;
  if (isRowIdentified) return [];
  const label = "Keep rows with the same hubs apart";
  const help = "For order lines or payments, which need a row each, also in a satellite.";
  if (!form.flag({ name: "hasDependentKey", label, help })) return [];
  const options = feed.columns.filter(({ value }) => !held.includes(value));
  return form.list({
    name: "dependentKey",
    label: "Dependent key",
    options,
    suggestion: options.map(({ value }) => value).filter((name) => missing.includes(columnId(name))),
    takesOthers: true,
    empty: "Choose the columns that tell those rows apart.",
  });
}

/** `held` are the feed's columns that give the parent's key and the load date. */
export function grainWarnings(parent: Model, feed: Feed, held: readonly string[], workspace: Workspace): Diagnostic[] {
  const missing = missingKeyParts(feed, held, workspace);
  if (missing.length === 0) return [];
  const { name, table } = feed.raw;
  const message = `The key of ${name} ${table.keyGuessed ? "seems to have" : "has"} ${listed(missing)}, which the key of ${parent.name} lacks. If a load has several rows for one key of ${parent.name}, the satellite cannot keep them apart.`;
  const hint = `If that can happen, choose a parent that has ${listed(missing)} in its key: a hub, or a link with that dependent key.`;
  return [diagnostic("several-rows-per-key", message, undefined, hint)];
}
