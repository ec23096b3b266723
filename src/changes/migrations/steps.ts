export interface DbtStep {
  command: string;
  purpose: string;
}

/** The tags by which the steps select models, so that they are the same for every migration. */
export const STAGE_TAG = "dbtv_stage";
export const DERIVED_TAG = "dbtv_derived";

/** Selects the stages and their upstream views and tables. It leaves out incremental models, since no step may load. */
const STAGES = ["view", "table"].map((kind) => `+tag:${STAGE_TAG},config.materialized:${kind}`).join(" ");

export const STEPS: readonly DbtStep[] = [
  { command: `dbt run --select ${STAGES}`, purpose: "Rebuild the stages" },
  { command: "dbt run-operation dbtv_migrate", purpose: "Apply the pending migrations" },
  { command: `dbt run --select tag:${DERIVED_TAG}`, purpose: "Rebuild the PITs, bridges and views" },
];

export const DRY_RUN = 'dbt run-operation dbtv_migrate --args "{dry_run: true}"';

export function numberedSteps(steps: readonly DbtStep[]): string[] {
  return steps.map(({ command, purpose }, i) => `${i + 1}. ${purpose}:\n   ${command}\n`);
}

export const STEP_COMMANDS = STEPS.map(({ command }) => command);
