import { posix } from "node:path";
import { lazy } from "../../base/collections.ts";
import { SourceText } from "../../base/diagnostics/place.ts";
import { configDraft } from "../../config/drafts.ts";
import { entryRank, type ImportedEntry } from "../../load/hand-written/entry.ts";
import type { Original } from "../../load/hand-written/originals.ts";
import { blockLines, DEFAULT_STYLE, type Draft } from "../../syntax/yaml/edit/draft.ts";
import { Editor } from "../../syntax/yaml/edit/editor.ts";
import { field, itemsOf, parseTree } from "../../syntax/yaml/tree.ts";
import { type ConfigEntry, entryDrafts } from "./entry-draft.ts";
import { lift } from "./lift.ts";
import type { Target } from "./target.ts";
import type { WrapperFile } from "./wrapper-files.ts";

/** A target with entries added. */
export interface Written {
  text: string;
  /** The entry that a line belongs to. */
  entryAt(line: number): ImportedEntry | undefined;
}

/**
 * Undefined where the config's `models` is nothing that can be added to. Only a new config below the root gets
 * `defaults`, since any other's reach further than these entries.
 */
export function withEntries(
  { path, present }: Target,
  given: readonly ImportedEntry[],
  mayLift: boolean,
  wrapperFiles: ReadonlyMap<Original, WrapperFile>,
): Written | undefined {
  const rank = ({ original: { reading } }: ImportedEntry) => entryRank(reading.macro.package, reading.macro.typeName);
  const sorted = given.toSorted((a, b) => rank(a) - rank(b));
  const lifted = mayLift && !present && path.includes("/") ? lift(sorted) : { defaults: {}, entries: sorted };
  const entries = lifted.entries.map((entry): ConfigEntry => {
    const file = wrapperFiles.get(entry.original);
    return { ...entry, wrapperPath: file && posix.relative(posix.dirname(path), file.path) };
  });
  const text = present
    ? appended(path, present.text, entries)
    : blockLines(configDraft(lifted.defaults, modelsDraft(entries)), 0, DEFAULT_STYLE);
  if (text === undefined) return undefined;
  const byLine = lazy(() => entriesByLine(new SourceText(path, text), sorted));
  return { text, entryAt: (line) => byLine().get(line) };
}

function modelsDraft(entries: readonly ConfigEntry[]): Draft {
  return { key: "models", children: entryDrafts(entries) };
}

function appended(path: string, before: string, entries: readonly ConfigEntry[]): string | undefined {
  const editor = Editor.open(path, before);
  if (!editor) return undefined;
  const { text, root } = editor;
  const vault = field(root, "dbtvault");
  const models = field(vault, "models");
  const whole = { key: "dbtvault", children: [modelsDraft(entries)] };
  if (root.kind === "null") return text + blockLines(whole, 0, editor.fileStyle);
  if (models) editor.change(models, { add: entryDrafts(entries, models.children.length > 0) });
  else editor.change(vault ?? root, { add: [vault ? modelsDraft(entries) : whole] });
  // A merged include may bring a `models` of its own, which a new one would hide.
  const isMerged = !models && vault?.children.some(({ key }) => key === "<<");
  return editor.refusals.length > 0 || isMerged ? undefined : editor.finish();
}

function entriesByLine(source: SourceText, entries: readonly ImportedEntry[]): Map<number, ImportedEntry> {
  // New entries are the last items of `models`.
  const items = itemsOf(field(field(parseTree(source).value, "dbtvault"), "models")).slice(-entries.length);
  const lineAt = (offset: number) => source.locate(offset).line ?? 0;
  const byLine = new Map<number, ImportedEntry>();
  for (const [index, entry] of entries.entries()) {
    const item = items[index];
    for (let line = lineAt(item?.entryStart ?? 0); item && line <= lineAt(item.end); line++) byLine.set(line, entry);
  }
  return byLine;
}
