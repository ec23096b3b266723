import { count } from "../../base/words.ts";
import { markdownText } from "../../syntax/markdown.ts";
import type { Impact } from "../../vault/table.ts";
import { type Change, IMPACTS } from "./change.ts";

const MEANINGS: Record<Impact, string> = {
  breaking: "new rows will not match loaded ones, or history is lost",
  migration: "a table needs altering, or each key gets one more row",
  safe: "nothing loaded is affected",
};

function sections(changes: readonly Change[]): [Impact, Change[]][] {
  const all = IMPACTS.map((impact): [Impact, Change[]] => [
    impact,
    changes.filter((change) => change.impact === impact),
  ]);
  return all.filter(([, found]) => found.length > 0);
}

function summary(changes: readonly Change[], ref: string): string {
  if (changes.length === 0) return `No changes to the vault since ${ref}.`;
  const amounts = sections(changes).map(([impact, found]) => `${found.length} ${impact}`);
  return `${count(changes.length, "change")} since ${ref}: ${amounts.join(", ")}.`;
}

export function asText(changes: readonly Change[], ref: string): string {
  const lines = sections(changes).flatMap(([impact, found]) => [
    `${impact}: ${MEANINGS[impact]}`,
    ...found.map(({ model, message }) => `  ${model}: ${message}`),
    "",
  ]);
  // A user's text must not steer the terminal.
  return [...lines, summary(changes, ref)].map((line) => `${line.replace(/\p{Cc}/gu, " ")}\n`).join("");
}

/** For a pull request. Beside worse ones, the safe changes are folded away. */
export function asMarkdown(changes: readonly Change[], ref: string): string {
  const blocks = sections(changes).map(([impact, found], index) => {
    const rows = found.map(({ model, message }) => `| ${markdownText(model)} | ${impact} | ${markdownText(message)} |`);
    const table = ["| model | impact | what happens, and what to do |", "|---|---|---|", ...rows].join("\n");
    const title = `${impact}: ${MEANINGS[impact]}`;
    const isFolded = impact === "safe" && index > 0;
    return isFolded ? `<details><summary>${title}</summary>\n\n${table}\n\n</details>` : `### ${title}\n\n${table}`;
  });
  return `${["## Changes to the vault", markdownText(summary(changes, ref)), ...blocks].join("\n\n")}\n`;
}
