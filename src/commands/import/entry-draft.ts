import { groupBy } from "../../base/collections.ts";
import type { Path } from "../../base/diagnostics/place.ts";
import { isMapping, type Mapping, mappingAt, own, type Value } from "../../base/value.ts";
import { draftOf, ENTRY_INDENT, inBlock, type Remark } from "../../config/drafts.ts";
import type { ImportedEntry } from "../../load/hand-written/entry.ts";
import { plainSql } from "../../load/hand-written/sql.ts";
import { template } from "../../load/hand-written/term.ts";
import type { Draft } from "../../syntax/yaml/edit/draft.ts";

/** The items of `models`. `before` is the text of a config that they are added to. */
export function entryDrafts(entries: readonly ImportedEntry[], before = "", follows = false): Draft[] {
  const wrappers = wrapperDrafts(entries, before);
  return entries.map((entry, index) => entryDraft(entry, follows || index > 0, wrappers.get(entry)));
}

/** A wrapper that entries share is written once, under an anchor. Only its white space may differ between them. */
function wrapperDrafts(entries: readonly ImportedEntry[], before: string): Map<ImportedEntry, Draft> {
  const wrapped = entries.filter(({ wrapper }) => wrapper !== undefined);
  const formOf = ({ wrapper = "", original }: ImportedEntry) =>
    JSON.stringify([wrapper.replace(/\s+/g, ""), template(plainSql(original.reading))]);
  const drafts = new Map<ImportedEntry, Draft>();
  const names = unusedAnchors(before);
  for (const [first, ...others] of groupBy(wrapped, formOf).values()) {
    if (!first?.wrapper) continue;
    const draft = { key: "wrapper", value: first.wrapper, literal: first.wrapper.includes("\n") };
    const anchor = others.length > 0 ? names.next().value : undefined;
    drafts.set(first, { ...draft, anchor });
    for (const entry of others) drafts.set(entry, { ...draft, alias: anchor });
  }
  return drafts;
}

function* unusedAnchors(text: string): Generator<string, never> {
  for (let number = 1; ; number++) if (!text.includes(`&wrapper_${number}`)) yield `wrapper_${number}`;
}

function entryDraft(entry: ImportedEntry, spaced: boolean, wrapper: Draft | undefined): Draft {
  const { name, original } = entry;
  const remarks = entry.remarks.filter(({ text }) => text.trim());
  const isPlaced = ({ path }: Remark) => path.length > 0 && holds(entry.arguments, path);
  const block = (key: string, value: Mapping) =>
    Object.keys(value).length > 0 ? [draftOf(key, value, ENTRY_INDENT)] : [];
  const children: Draft[] = [
    { key: "name", value: name },
    { key: "model_type", value: original.reading.macro.typeName },
    ...block("options", entry.options),
    ...block("config", entry.config),
    ...block("columns", mappingAt(entry.settings.data.columns)),
    inBlock("dbtvault_arguments", entry.arguments, ENTRY_INDENT, remarks.filter(isPlaced)),
    ...(wrapper ? [wrapper] : []),
  ];
  const comments = remarks.filter((remark) => !isPlaced(remark)).map(({ text }) => text);
  return { children, spaced, comments: [...new Set(comments)] };
}

function holds(value: Value | undefined, [step, ...rest]: Path): boolean {
  if (step === undefined) return value !== undefined;
  if (Array.isArray(value)) return typeof step === "number" && holds(value[step], rest);
  return isMapping(value) && holds(own(value, String(step)), rest);
}
