import type { Path } from "../../base/diagnostics/place.ts";
import { isMapping, type Mapping, mappingAt, own, type Value } from "../../base/value.ts";
import { draftOf, ENTRY_INDENT, inBlock, type Remark } from "../../config/drafts.ts";
import type { ImportedEntry } from "../../load/hand-written/entry.ts";
import type { Draft } from "../../syntax/yaml/edit/draft.ts";

/** An entry as one config holds it. */
export interface ConfigEntry extends ImportedEntry {
  /** The path from the config to the file of its wrapper, where it shares one. */
  wrapperPath?: string;
}

/** The items of `models`. `follows` says that other items stand before them. */
export function entryDrafts(entries: readonly ConfigEntry[], follows = false): Draft[] {
  return entries.map((entry, index) => entryDraft(entry, follows || index > 0));
}

function entryDraft(entry: ConfigEntry, spaced: boolean): Draft {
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
    ...wrapperDrafts(entry),
  ];
  const comments = remarks.filter((remark) => !isPlaced(remark)).map(({ text }) => text);
  return { children, spaced, comments: [...new Set(comments)] };
}

function wrapperDrafts({ wrapper, wrapperPath }: ConfigEntry): Draft[] {
  if (wrapperPath) return [{ key: "wrapper", include: wrapperPath }];
  return wrapper ? [draftOf("wrapper", wrapper, ENTRY_INDENT)] : [];
}

function holds(value: Value | undefined, [step, ...rest]: Path): boolean {
  if (step === undefined) return value !== undefined;
  if (Array.isArray(value)) return typeof step === "number" && holds(value[step], rest);
  return isMapping(value) && holds(own(value, String(step)), rest);
}
