import { modelText } from "../../packages/model-text.ts";
import { type Finding, finding } from "./change.ts";
import { isSameSql, type OwnFile, withoutConfig } from "./hand-written.ts";
import type { Version, Versions } from "./version.ts";

/** What it means that a model's file passes between a person and dbtv-gen, or that a person changes it. */
export function handoverFindings(name: string, versions: Versions): Finding[] {
  const [before, after] = versions;
  const [old, now] = [before.ownFile(name), after.ownFile(name)];
  const file = now ?? old;
  if (!file) return [];
  const what = whatHappens(name, file, versions);
  const isCompared = versions.every(({ ownFile, understood }) => !ownFile(name) || understood.has(name));
  const changesHands = !old || !now;
  if (isSameSql(old, now) || isCompared || (changesHands && isAsGenerated(file, name, now ? before : after)))
    return what ? [finding("safe", what, "That by itself leaves its table and rows as they are.")] : [];
  return [
    finding(
      "migration",
      what ?? `The hand-written ${file.file} changes.`,
      "The file cannot be read as one macro call, so whether it loads the same rows cannot be known.",
      "Its table stays: compare what dbt compile gives before and after.",
    ),
  ];
}

function whatHappens(name: string, { file }: OwnFile, versions: Versions): string | undefined {
  const [was, is] = versions.map(({ workspace, ownFile }) => {
    if (!workspace.vault.byName.has(name)) return "hand-written";
    return ownFile(name) ? "in a config, but hand-written" : "generated";
  });
  if (was === is) return undefined;
  return is === "generated" ? `It was hand-written in ${file}, and is now generated.` : `It is now ${is} in ${file}.`;
}

function isAsGenerated(file: OwnFile, name: string, { workspace }: Version): boolean {
  const model = workspace.vault.byName.get(name);
  const text = model && modelText(model, workspace).value;
  return text !== undefined && withoutConfig(text).join(" ") === file.tokens.join(" ");
}
