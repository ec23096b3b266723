import { modelText } from "../sql/model-text.ts";
import { listed } from "../text/words.ts";
import { type Finding, finding } from "./change.ts";
import { missingFrom, type OwnFile, withoutConfig } from "./hand-written.ts";
import type { Version, Versions } from "./version.ts";

/** What it means that a model's file passes between a person and dbtv-gen, or that a person changes it. */
export function handoverFindings(name: string, [before, after]: Versions): Finding[] {
  const [old, now] = [before.ownFile(name), after.ownFile(name)];
  const [wasListed, isListed] = [before, after].map(({ workspace }) => workspace.vault.byName.has(name));
  const isSameFile = old?.tokens.join(" ") === now?.tokens.join(" ");
  const file = now ?? old;
  if (!file || (isSameFile && wasListed === isListed)) return [];
  const what = whatHappens(file, { wasOwn: old !== undefined, isOwn: now !== undefined, isAdopted: !wasListed });
  if (isSameFile && now) return [finding("safe", what, "dbt runs the same SQL, and its table and rows stay.")];
  const doubt = old && now ? "What the edit does" : doubtAbout(file, name, now ? before : after);
  if (!doubt)
    return [
      finding("safe", what, "The file and the entry name the same columns and sources, so its table and rows stay."),
    ];
  const advice =
    "Its table stays, but new rows may differ from loaded ones: compare what dbt compile gives before and after.";
  return [finding("migration", what, `${doubt} cannot be known from the files.`, advice)];
}

function whatHappens({ file }: OwnFile, { wasOwn, isOwn, isAdopted }: Record<string, boolean>): string {
  if (isAdopted || !isOwn) return `It was hand-written in ${file}, and is now generated.`;
  return wasOwn ? `dbt runs the hand-written ${file}.` : `It is now hand-written, in ${file}.`;
}

/** Why a file may not do what a version's entry says. Undefined where it does, as far as can be seen. */
function doubtAbout(file: OwnFile, name: string, { workspace }: Version): string | undefined {
  const model = workspace.vault.byName.get(name);
  if (!model) return "What it does";
  const generated = withoutConfig(modelText(model, workspace).value ?? "");
  if (generated.join(" ") === file.tokens.join(" ")) return undefined;
  const missing = missingFrom(file, model.arguments);
  return missing.length > 0
    ? `The file does not say ${listed(missing, "or", 4)}, so whether both do the same`
    : undefined;
}
