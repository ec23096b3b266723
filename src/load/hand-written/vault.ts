// The one way from hand-written files to a `Vault`.

import { posix } from "node:path";
import { cached, groupBy } from "../../base/collections.ts";
import { SourceText } from "../../base/diagnostics/place.ts";
import { withProgress } from "../../base/progress.ts";
import type { Project } from "../../dbt/project.ts";
import { packageNamed } from "../../packages/index.ts";
import { isEnabled } from "../../vault/history.ts";
import type { Model } from "../../vault/model.ts";
import { vaultOf } from "../describe.ts";
import type { UnreadModel, Workspace } from "../workspace.ts";
import { entryRank } from "./entry.ts";
import type { ModelFile } from "./files.ts";
import { type ModelSetting, modelIn } from "./model.ts";
import { isUnderstood, type Original, originalIn } from "./originals.ts";
import { Refusal } from "./refusal.ts";

export interface HandWritten {
  models: Model[];
  unread: UnreadModel[];
}

/** The workspace with the hand-written models in its vault, after those of the configs. Without any, it is the same one. */
export const withHandWritten = cached((configured: Workspace): Workspace => {
  if (configured.handWritten) return configured;
  const { project, vault } = configured;
  const { models, unread } = readHandWritten(configured.handWrittenFiles(), configured, vault.models);
  if (models.length + unread.length === 0) return configured;
  return { ...configured, vault: vaultOf([...vault.models, ...models], project), handWritten: { configured, unread } };
});

/** Reads the vault models among these files. The names of `listed` are taken. */
export function readHandWritten(
  files: readonly ModelFile[],
  setting: ModelSetting,
  listed: readonly Model[] = [],
): HandWritten {
  const read: [Model, Original][] = [];
  const unread: UnreadModel[] = [];
  for (const file of withProgress("Reading hand-written models", files)) {
    const original = originalOf(setting.project)(file);
    if (!original) continue;
    const { value: model, diagnostics: [mistake] = [] } = isUnderstood(original) ? modelIn(original, setting) : {};
    if (model) read.push([model, original]);
    else if (!mistake) unread.push(unreadModel(original));
    else {
      const { message, hint, line, column, sourceLine } = mistake;
      const location = { file: file.path, line, column, sourceLine };
      const advice = hint?.includes("dbtvault_arguments") ? "Pass it in the macro call." : hint;
      unread.push({ ...unreadModel(original), reason: message.replace(/\.$/, ""), hint: advice, location });
    }
  }
  const holders = holdersOfNames(
    listed,
    read.map(([model]) => model),
  );
  const models: Model[] = [];
  for (const [model, original] of read) {
    const holder = holders.get(model.name.toLowerCase());
    if (holder === model) models.push(model);
    else unread.push({ ...unreadModel(original), reason: `${holder?.path} has the same name` });
  }
  return { models: inImportOrder(models), unread };
}

/** The marts and the rules both ask for a file, which is parsed once. */
const originalOf = cached((project: Project) => cached((file: ModelFile) => originalIn(file, project)));

function unreadModel({ name, path, type, text, reading }: Original): UnreadModel {
  const { reason = "", hint } = reading instanceof Refusal ? reading : {};
  return { name, path, type, text, reason, hint, location: new SourceText(path, text).locate(reading.offset) };
}

/** dbt allows a name twice if only one of the models is enabled. */
function holdersOfNames(listed: readonly Model[], read: readonly Model[]): Map<string, Model | undefined> {
  const byPrecedence = [...listed, ...read.filter(isEnabled), ...read];
  const groups = groupBy(byPrecedence, ({ name }) => name.toLowerCase());
  return new Map([...groups].map(([name, [first]]) => [name, first]));
}

/** Where several models share a mistake, the first is blamed. So the order is the one that `import` would give them. */
function inImportOrder(models: readonly Model[]): Model[] {
  const rank = (model: Model) => entryRank(packageNamed(model.package), model.type);
  const byConfig = groupBy(models, ({ path }) => posix.join(posix.dirname(path), "dbtvault.yml"));
  return [...byConfig.keys()].sort().flatMap((config) => byConfig.get(config)?.sort((a, b) => rank(a) - rank(b)) ?? []);
}
