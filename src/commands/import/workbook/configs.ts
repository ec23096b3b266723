import { posix } from "node:path";
import { groupBy } from "../../../base/collections.ts";
import { shortened, wordsOf } from "../../../base/names.ts";
import { type Mapping, mappingOf } from "../../../base/value.ts";
import { configDraft, draftOf, ENTRY_INDENT, inBlock } from "../../../config/drafts.ts";
import type { WorkbookModel } from "../../../load/turbovault/model.ts";
import { withoutCalls } from "../../../syntax/jinja/write.ts";
import { blockLines, DEFAULT_STYLE, type Draft } from "../../../syntax/yaml/edit/draft.ts";
import { yamlComment } from "../../../syntax/yaml/quote.ts";

/** How each file of an import starts. It tells them from the files that were there before. */
export const IMPORTED = "Imported by dbtv-gen";

const LONGEST_FOLDER = 100;

export interface WorkbookConfig {
  path: string;
  text: string;
  models: WorkbookModel[];
}

/** A config for each group, in a folder of the group's name. */
export function configsFor(models: readonly WorkbookModel[], folder: string, defaults: Mapping, from: string) {
  const pathOf = ({ group = "" }: WorkbookModel) => posix.join(folder, folderName(group), "dbtvault.yml");
  return [...groupBy(models, pathOf)].map(([path, own]): WorkbookConfig => {
    const entries = own.map((model, index) => entryDraft(model, index > 0));
    return { path, text: fileText(configDraft(defaults, { key: "models", children: entries }), from), models: own };
  });
}

/** Groups that differ only in letter case share a folder. */
function folderName(group: string): string {
  return shortened(wordsOf(group.toLowerCase()).join("_"), LONGEST_FOLDER);
}

export function fileText(body: Draft, from: string): string {
  const head = yamlComment(`${IMPORTED} from ${from}, and yours to edit. Check each guess before the first load.`);
  return `${head.join("\n")}\nversion: 2\n\n${blockLines(body, 0, DEFAULT_STYLE)}`;
}

function entryDraft(model: WorkbookModel, spaced: boolean): Draft {
  const { name, type, description, config, references, args, comments } = model;
  const columns = new Map([...(references ?? [])].map(([column, parent]) => [column, { references: parent }]));
  const children = [
    { key: "name", value: name },
    { key: "model_type", value: type },
    ...(description ? [draftOf("description", withoutCalls(description), ENTRY_INDENT)] : []),
    ...(config ? [draftOf("config", config, ENTRY_INDENT)] : []),
    ...(columns.size > 0 ? [inBlock("columns", mappingOf(columns), ENTRY_INDENT)] : []),
    inBlock("dbtvault_arguments", args, ENTRY_INDENT),
  ];
  return { children, spaced, comments };
}
