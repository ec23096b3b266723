import { diagnostic } from "../../base/diagnostics/diagnostic.ts";
import { asList } from "../../base/value.ts";
import { compareVaults } from "../../changes/compare.ts";
import { withEarlier } from "../../changes/earlier.ts";
import { coverageOf } from "../../changes/migrations/coverage.ts";
import { migrationsSince } from "../../changes/migrations/history.ts";
import { asMarkdown, asText } from "../../commands/diff/format.ts";
import { judgeChanges } from "../../commands/diff/verdicts/index.ts";
import { reaches } from "../../commands/diff/verdicts/verdict.ts";
import type { Impact } from "../../vault/table.ts";
import type { Flags, Host, Outcome } from "../command.ts";
import { load } from "../load.ts";

interface DiffFlags extends Flags {
  ref?: string | string[];
  format?: string;
  failOn?: Impact | "unmigrated";
}

export async function run(flags: DiffFlags, host: Host): Promise<Outcome> {
  const [ref = "HEAD", ...others] = asList(flags.ref);
  if (others.length > 0) {
    const hint = "The other side is always the working tree.";
    return { diagnostics: [diagnostic("bad-command-line", "diff takes one ref.", undefined, hint)] };
  }
  const { value: today, diagnostics } = await load(flags, host, { afterDeps: true });
  if (!today) return { diagnostics };
  const compared = await withEarlier(today, ref, { package: flags.package }, (earlier) => {
    const comparison = compareVaults(earlier, today);
    return judgeChanges(comparison.changes, today.vault, coverageOf(comparison, migrationsSince(today.project, ref)));
  });
  const { value: changes } = compared;
  const { failOn, format } = flags;
  return {
    diagnostics: [...diagnostics, ...compared.diagnostics],
    text: changes && (format === "markdown" ? asMarkdown : asText)(changes, ref),
    data: changes && { changes },
    failed: failOn !== undefined && changes?.some((change) => reaches(change, failOn)),
  };
}
