import { modelText } from "../../packages/model-text.ts";
import type { Authorship, LoadChange } from "../change.ts";
import { isSameSql, type OwnFile, withoutConfig } from "../hand-written.ts";
import { changedBehind, type Version, type Versions } from "../version.ts";

/** A model's file passes between a person and dbtv-gen, or a person changes it. */
export function handoverChanges(name: string, versions: Versions): LoadChange[] {
  const [before, after] = versions;
  const [old, now] = [before.ownFile(name), after.ownFile(name)];
  const file = now ?? old;
  if (!file) return [];
  const isCompared = versions.every(({ ownFile, understood }) => !ownFile(name) || understood.has(name));
  const isUntouched = isSameSql(old, now) && !changedBehind(file.text, versions);
  const changesHands = !old || !now;
  const isProvenSame = isUntouched || isCompared || (changesHands && isAsGenerated(file, name, now ? before : after));
  const [from, to] = [authorship(name, before), authorship(name, after)];
  return isProvenSame && from === to ? [] : [{ kind: "handover", file: file.file, from, to, isProvenSame }];
}

function authorship(name: string, { workspace, ownFile }: Version): Authorship {
  if (!workspace.vault.byName.has(name)) return "hand-written";
  return ownFile(name) ? "in a config, but hand-written" : "generated";
}

function isAsGenerated(file: OwnFile, name: string, { workspace }: Version): boolean {
  const model = workspace.vault.byName.get(name);
  const text = model && modelText(model, workspace).value;
  return text !== undefined && withoutConfig(text).join(" ") === file.tokens.join(" ");
}
