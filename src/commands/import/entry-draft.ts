import type { Path } from "../../base/diagnostics/place.ts";
import { isMapping, type Mapping, own, type Value } from "../../base/value.ts";
import { draftOf, ENTRY_INDENT, inBlock, type Remark } from "../../config/drafts.ts";
import type { ImportedEntry } from "../../load/hand-written/entry.ts";
import type { Draft } from "../../syntax/yaml/edit/draft.ts";

export function entryDraft(entry: ImportedEntry, spaced: boolean): Draft {
  const { name, original, wrapper } = entry;
  const remarks = entry.remarks.filter(({ text }) => text.trim());
  const isPlaced = ({ path }: Remark) => path.length > 0 && holds(entry.arguments, path);
  const block = (key: string, value: Mapping) =>
    Object.keys(value).length > 0 ? [draftOf(key, value, ENTRY_INDENT)] : [];
  const children: Draft[] = [
    { key: "name", value: name },
    { key: "model_type", value: original.reading.macro.typeName },
    ...block("options", entry.options),
    ...block("config", entry.config),
    inBlock("dbtvault_arguments", entry.arguments, ENTRY_INDENT, remarks.filter(isPlaced)),
    ...(wrapper === undefined ? [] : [{ key: "wrapper", value: wrapper, literal: wrapper.includes("\n") }]),
  ];
  const comments = remarks.filter((remark) => !isPlaced(remark)).map(({ text }) => text);
  return { children, spaced, comments: [...new Set(comments)] };
}

function holds(value: Value | undefined, [step, ...rest]: Path): boolean {
  if (step === undefined) return value !== undefined;
  if (Array.isArray(value)) return typeof step === "number" && holds(value[step], rest);
  return isMapping(value) && holds(own(value, String(step)), rest);
}
