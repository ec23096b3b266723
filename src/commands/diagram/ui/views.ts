// What the page shows of the saved project.

import { cached } from "../../../base/collections.ts";
import { type Diagnostic, isError, withoutRepeats } from "../../../base/diagnostics/diagnostic.ts";
import { inReadingOrder } from "../../../base/diagnostics/order.ts";
import { count } from "../../../base/words.ts";
import { compareVaults } from "../../../changes/compare.ts";
import { readersOf } from "../../../changes/edits/mentions.ts";
import { coverageOf } from "../../../changes/migrations/coverage.ts";
import { migrationsSince } from "../../../changes/migrations/history.ts";
import { STEP_COMMANDS } from "../../../changes/migrations/steps.ts";
import { type FailedTest, failedTests } from "../../../dbt/run-results.ts";
import { knownColumns } from "../../../load/known-columns.ts";
import type { Workspace } from "../../../load/workspace.ts";
import { rowInputs } from "../../../vault/lineage/walk.ts";
import { relationName, type Vault } from "../../../vault/vault.ts";
import { ColumnLineage } from "../column-lineage.ts";
import { untypedDiagramOf, withTypes } from "../diagram.ts";
import { modelsNamedIn, outlineOf, withDetails } from "../outline.ts";
import type { PageData } from "../page-data.ts";
import { offersFor } from "./actions/offers.ts";
import type { Changes, Finding, Findings, ModelDetails, State } from "./protocol.ts";
import type { Session, Snapshot } from "./session.ts";

const SEVERITIES = ["error", "warning", "note"];

/** A stage has a panel, but is drawn only where a relationship leads to it or from it. */
const outlineIn = cached((workspace: Workspace): PageData => {
  const { tables, edges } = untypedDiagramOf(workspace, workspace.vault.models);
  const joined = new Set(edges.flatMap(({ child, parent }) => [child, parent]));
  const undrawn = new Set(tables.filter(({ kind, name }) => kind === "stage" && !joined.has(name)));
  return outlineOf({ tables: tables.filter((table) => !undrawn.has(table)), edges }, [...undrawn]);
});

export class Views {
  #lastGood: Workspace | undefined;

  constructor(private readonly session: Session) {}

  async diagram(): Promise<Pick<State, "diagram" | "errors">> {
    const snapshot = await this.session.current();
    const drawn = this.#drawn(snapshot);
    const errors = inReadingOrder(withoutRepeats(snapshot.diagnostics)).filter(isError);
    return { diagram: drawn ? outlineIn(drawn) : outlineOf({ tables: [], edges: [] }), errors };
  }

  async findings(): Promise<Findings> {
    return this.#findings(await this.session.current());
  }

  /** What `diff` reports, from the two versions that are loaded already. */
  async changes(): Promise<Changes> {
    const { session } = this;
    const steps = STEP_COMMANDS;
    const { value: today, diagnostics } = await session.afterDeps(await session.current());
    if (!today) return { findings: diagnostics, steps };
    const { value: head, diagnostics: ofHead } = await session.head(today);
    const findings = [...diagnostics, ...ofHead];
    if (!head) return { findings, steps };
    const comparison = compareVaults(head, today);
    const coverage = coverageOf(comparison, migrationsSince(today.project, "HEAD"));
    return { verdicts: session.commands.judge(comparison.changes, today.vault, coverage), findings, steps };
  }

  async model(name: string): Promise<ModelDetails | null> {
    const snapshot = await this.session.current();
    const workspace = this.#drawn(snapshot);
    const outline = workspace && outlineIn(workspace).models.find((model) => model.name === name);
    if (!outline) return null;
    const lineage = new ColumnLineage(workspace.vault, knownColumns(workspace));
    const model = workspace.vault.byName.get(name);
    return {
      model: withDetails(withTypes(outline, workspace), workspace, lineage),
      steps: lineage.steps,
      sources: model ? [...new Set(rowInputs(model.table).map(relationName))] : [],
      ...(snapshot.whole ? offersFor(snapshot.whole, name) : { actions: [], columnActions: [], readOnly: [] }),
    };
  }

  /** A project that has never loaded shows the models that have no error. */
  #drawn({ whole, remainder }: Snapshot): Workspace | undefined {
    this.#lastGood = whole ?? this.#lastGood;
    return this.#lastGood ?? remainder;
  }

  readonly #findings = cached(async (snapshot: Snapshot): Promise<Findings> => {
    const found = inReadingOrder(withoutRepeats(await this.session.commands.validate(snapshot)));
    const workspace = this.#drawn(snapshot);
    // An empty project has its own welcome screen.
    const wanted = found.filter(({ code }) => code !== "no-config");
    const worstFirst = SEVERITIES.flatMap((level) => wanted.filter(({ severity }) => severity === level));
    const withModels = (one: Diagnostic) => ({
      ...one,
      models: workspace && modelsNamedIn(one.message, workspace.vault),
    });
    return {
      findings: worstFirst.map(withModels),
      failures: workspace ? failedTests(workspace.project).flatMap((test) => failureOf(test, workspace.vault)) : [],
    };
  });
}

/** A guard is named after its stage, and shows on the tables that load from that. */
function failureOf({ name, status, rows }: FailedTest, vault: Vault): Finding[] {
  const [, kind, subject = ""] = /^dbtv_(audit|notice|guard|caution)_(.*)$/s.exec(name) ?? [];
  const model = vault.byName.get(subject);
  if (!model) return [];
  const isGuard = kind === "guard" || kind === "caution";
  const guarded = readersOf(vault, model).filter(
    ({ table, options }) => table.keepsHistory && (options.audit ?? "off") !== "off",
  );
  const what = isGuard ? `The guard before the loads from ${subject}` : `The audit of ${subject}`;
  const outcome = status === "error" ? "could not run" : `found ${rows === undefined ? "rows" : count(rows, "row")}`;
  return [
    {
      severity: status === "warn" ? "warning" : "error",
      code: name,
      message: `${what} ${outcome} in dbt's last run.`,
      hint: `To see why: dbt show --select ${name} --output json`,
      models: [model, ...(isGuard ? guarded : [])].map((each) => each.name),
    },
  ];
}
