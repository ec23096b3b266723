import { groupBy } from "../../base/collections.ts";
import { count } from "../../base/words.ts";
import { markdownText } from "../../syntax/markdown.ts";
import type { Impact } from "../../vault/table.ts";
import { IMPACTS, type ModelVerdict } from "./verdicts/verdict.ts";

const MEANINGS: Record<Impact, string> = {
  breaking: "new rows will not match loaded ones, or history is lost",
  migration: "a table needs altering, or a load adds or skips other rows",
  safe: "nothing loaded is affected",
};

interface Section {
  impact: Impact;
  title: string;
  changes: ModelVerdict[];
}

/** Within an impact, what is certain comes first. */
function sections(all: readonly ModelVerdict[]): Section[] {
  const found = IMPACTS.flatMap((impact) =>
    [true, false].map((certain) => ({
      impact,
      title: certain
        ? `${impact}: ${MEANINGS[impact]}`
        : `${impact}, may change: only the data can tell whether ${MEANINGS[impact]}`,
      changes: all.filter((change) => change.impact === impact && change.certain === certain && !change.migration),
    })),
  );
  const migrated: Section = {
    impact: "migration",
    title: "migrated: a migration carries the loaded rows over",
    changes: all.filter(({ migration }) => migration),
  };
  return found.toSpliced(-2, 0, migrated).filter(({ changes }) => changes.length > 0);
}

function summary(changes: readonly ModelVerdict[], ref: string): string {
  if (changes.length === 0) return `No changes to the vault since ${ref}.`;
  const amounts = [...groupBy(changes, ({ impact }) => impact)].map(([impact, found]) => {
    const doubts = found.filter(({ certain }) => !certain).length;
    return `${found.length} ${impact}${doubts > 0 ? ` (${doubts} may change)` : ""}`;
  });
  const migrated = changes.filter(({ migration }) => migration).length;
  const covered = migrated > 0 ? ` Migrations cover ${migrated} of them.` : "";
  return `${count(changes.length, "change")} since ${ref}: ${amounts.join(", ")}.${covered}`;
}

export function asText(changes: readonly ModelVerdict[], ref: string): string {
  const lines = sections(changes).flatMap(({ title, changes: found }) => [
    title,
    ...found.map(({ model, message }) => `  ${model}: ${message}`),
    "",
  ]);
  // A user's text must not steer the terminal.
  return [...lines, summary(changes, ref)].map((line) => `${line.replace(/\p{Cc}/gu, " ")}\n`).join("");
}

/** For a pull request. Beside worse ones, the safe changes are folded away. */
export function asMarkdown(changes: readonly ModelVerdict[], ref: string): string {
  const blocks = sections(changes).map(({ impact, title, changes: found }, index) => {
    const rows = found.map(
      (change) => `| ${markdownText(change.model)} | ${change.impact} | ${markdownText(change.message)} |`,
    );
    const table = ["| model | impact | what happens, and what to do |", "|---|---|---|", ...rows].join("\n");
    const isFolded = impact === "safe" && index > 0;
    return isFolded ? `<details><summary>${title}</summary>\n\n${table}\n\n</details>` : `### ${title}\n\n${table}`;
  });
  return `${["## Changes to the vault", markdownText(summary(changes, ref)), ...blocks].join("\n\n")}\n`;
}
