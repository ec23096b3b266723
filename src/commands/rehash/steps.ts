import { posix } from "node:path";
import { count } from "../../base/words.ts";
import { type DbtStep, numberedSteps } from "../../changes/migrations/steps.ts";
import { shellWord } from "../../syntax/shell.ts";
import { isEphemeral } from "../../vault/history.ts";
import type { Model } from "../../vault/model.ts";

const OPERATIONS: readonly DbtStep[] = [
  {
    command: "dbt run-operation dbtv_gen_rehash",
    purpose: "Check the vault, then replace its hashes. The old ones stay, in columns that end in _deprecated",
  },
  {
    command: "dbt run-operation dbtv_gen_rehash_finish",
    purpose: "Check that no row was lost or changed, and only then drop the old hashes",
  },
];

/** The dbt commands, from the moment that the vars are changed until loading can resume. */
export function stepsOf(stages: readonly Model[], rebuilt: readonly Model[]): DbtStep[] {
  return [
    ...build("dbt run", stages, "Rebuild the stages with the new settings"),
    ...OPERATIONS,
    ...build("dbt run --full-refresh", rebuilt, "Rebuild the views and PITs"),
  ];
}

/** Models are selected by their files' names. A bare name would also select a folder of that name, with its hubs. */
function build(command: string, models: readonly Model[], purpose: string): DbtStep[] {
  const files = models.filter((model) => !isEphemeral(model)).map(({ path }) => shellWord(posix.basename(path)));
  return files.length > 0 ? [{ command: `${command} --select ${files.join(" ")}`, purpose }] : [];
}

export function stepsText(steps: readonly DbtStep[], tables: readonly string[]): string {
  return [
    `\nTo rehash ${count(tables.length, "table")}, pause the loads, back the vault up, and change the vars. Then:\n`,
    ...numberedSteps(steps),
    "Stop at a step that fails. Loading can resume once the last one has succeeded.",
  ].join("\n");
}
