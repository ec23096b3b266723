import { posix } from "node:path";
import { groupBy, lazy } from "../../base/collections.ts";
import { SourceText } from "../../base/diagnostics/place.ts";
import type { DecodedText } from "../../base/encoding.ts";
import { isMapping } from "../../base/value.ts";
import { configDraft } from "../../config/drafts.ts";
import { ConfigFiles } from "../../config/files.ts";
import { type OptionLayers, withLayer } from "../../config/options.ts";
import { readConfigs } from "../../config/read-configs.ts";
import { readText } from "../../dbt/read-text.ts";
import type { ImportedEntry } from "../../load/hand-written/entry.ts";
import type { Workspace } from "../../load/workspace.ts";
import { VOCABULARY } from "../../packages/index.ts";
import { blockLines, DEFAULT_STYLE, type Draft } from "../../syntax/yaml/edit/draft.ts";
import { Editor } from "../../syntax/yaml/edit/editor.ts";
import { field, itemsOf, parseTree } from "../../syntax/yaml/tree.ts";
import { entryDrafts } from "./entry-draft.ts";
import { lift } from "./lift.ts";

/** The config of a folder, which its imported models go into. */
export interface Target {
  path: string;
  present: DecodedText | undefined;
  /** The defaults that an entry gets there. */
  defaults: OptionLayers["merged"];
}

/** A target with entries added. */
export interface Written {
  text: string;
  /** The entry that a line belongs to. */
  entryAt(line: number): ImportedEntry | undefined;
}

/** Gives the target for a model's file: the same object for the same folder. */
export function targetsIn({ project, configs }: Workspace): (file: string) => Target {
  const files = new ConfigFiles(project.root);
  const byFolder = groupBy(configs, posix.dirname);
  const { options: atRoot } = readConfigs(byFolder.get(".") ?? [], files, VOCABULARY);
  const targets = new Map<string, Target>();
  const open = (folder: string): Target => {
    const [path] = byFolder.get(folder) ?? [];
    if (path === undefined)
      return { path: posix.join(folder, "dbtvault.yml"), present: undefined, defaults: atRoot.merged };
    const { data, place } = files.parse(path).value ?? {};
    const given = isMapping(data) && isMapping(data.dbtvault) ? data.dbtvault.defaults : undefined;
    const options = given && place ? withLayer(atRoot, given, place, VOCABULARY).options : atRoot;
    return { path, present: readText(project.root, path).value, defaults: options.merged };
  };
  return (file) => {
    const folder = posix.dirname(file);
    const target = targets.get(folder) ?? open(folder);
    targets.set(folder, target);
    return target;
  };
}

/**
 * Undefined where the config's `models` is nothing that can be added to. Only a new config below the root gets
 * `defaults`, since any other's reach further than these entries.
 */
export function withEntries(
  { path, present }: Target,
  given: readonly ImportedEntry[],
  mayLift: boolean,
): Written | undefined {
  const rank = ({ original: { reading } }: ImportedEntry) =>
    Object.keys(reading.macro.package.modelTypes).indexOf(reading.macro.typeName);
  const sorted = given.toSorted((a, b) => rank(a) - rank(b));
  const { defaults, entries } =
    mayLift && !present && path.includes("/") ? lift(sorted) : { defaults: {}, entries: sorted };
  const text = present
    ? appended(path, present.text, entries)
    : blockLines(configDraft(defaults, modelsDraft(entries)), 0, DEFAULT_STYLE);
  if (text === undefined) return undefined;
  const byLine = lazy(() => entriesByLine(new SourceText(path, text), sorted));
  return { text, entryAt: (line) => byLine().get(line) };
}

function modelsDraft(entries: readonly ImportedEntry[], before?: string): Draft {
  return { key: "models", children: entryDrafts(entries, before) };
}

function appended(path: string, before: string, entries: readonly ImportedEntry[]): string | undefined {
  const editor = Editor.open(path, before);
  if (!editor) return undefined;
  const { text, root } = editor;
  const vault = field(root, "dbtvault");
  const models = field(vault, "models");
  const whole = { key: "dbtvault", children: [modelsDraft(entries, before)] };
  if (root.kind === "null") return text + blockLines(whole, 0, editor.fileStyle);
  if (models) editor.change(models, { add: entryDrafts(entries, before, models.children.length > 0) });
  else editor.change(vault ?? root, { add: [vault ? modelsDraft(entries, before) : whole] });
  // A merged include may bring a `models` of its own, which a new one would hide.
  const isMerged = !models && vault?.children.some(({ key }) => key === "<<");
  return editor.refusals.length > 0 || isMerged ? undefined : editor.finish();
}

/** The entries are the last items of the list. */
function entriesByLine(source: SourceText, entries: readonly ImportedEntry[]): Map<number, ImportedEntry> {
  const items = itemsOf(field(field(parseTree(source).value, "dbtvault"), "models")).slice(-entries.length);
  const lineAt = (offset: number) => source.locate(offset).line ?? 0;
  const byLine = new Map<number, ImportedEntry>();
  for (const [index, entry] of entries.entries()) {
    const item = items[index];
    for (let line = lineAt(item?.entryStart ?? 0); item && line <= lineAt(item.end); line++) byLine.set(line, entry);
  }
  return byLine;
}
