import { resolve } from "node:path";
import { unreadNote } from "../../checks/rules/hand-written.ts";
import { diagramOf } from "../../commands/diagram/diagram.ts";
import { diagramText, type Format, formatFor, planDiagram } from "../../commands/diagram/erd/plan.ts";
import { readCatalog } from "../../dbt/catalog.ts";
import { wholeVault } from "../../load/load.ts";
import { packNotes } from "../../load/metadv/pack-notes.ts";
import { select } from "../../load/select.ts";
import { applyPlan } from "../apply.ts";
import type { Flags, Host, Outcome } from "../command.ts";
import { load } from "../load.ts";

interface ErdFlags extends Flags {
  format?: Format;
  output?: string;
}

export async function run(flags: ErdFlags, host: Host): Promise<Outcome> {
  const { value: format, diagnostics: badFormat } = formatFor(flags.format, flags.output);
  if (!format) return { diagnostics: badFormat };
  const { value: configured, diagnostics } = await load(flags, host);
  if (!configured) return { diagnostics };
  const workspace = await wholeVault(configured);
  const selection = select(workspace.vault.models, flags.select);
  const problems = [...selection.diagnostics, ...readCatalog(workspace.project).diagnostics];
  if (problems.length > 0) return { diagnostics: [...diagnostics, ...problems] };
  const text = await diagramText(diagramOf(workspace, flags.select && selection.value), format, workspace);
  const all = [
    ...diagnostics,
    ...packNotes(workspace, "the diagram has none of them"),
    ...unreadNote(workspace, "drawn"),
  ];
  if (!flags.output) return { diagnostics: all, text, data: { format, diagram: text } };
  const plan = planDiagram(text, format, resolve(host.cwd, flags.output), workspace);
  return applyPlan(plan, all, flags, workspace.options.rules);
}
