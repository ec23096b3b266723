// What the page knows of the project, and the ways in which that changes.

import { groupBy } from "../../../../base/collections.ts";
import { choose, currentChoice, onChoice } from "../../page/choice.ts";
import { fitView, type News, showVault } from "../../page/diagram.ts";
import type { PageData } from "../../page-data.ts";
import type { ActionLink, Changes, Finding, Findings, ModelDetails, Outcome, Sources, State } from "../protocol.ts";
import { ask, follow, messageOf, send } from "./api.ts";
import { extrasOf } from "./panel-extras.ts";

export type Side = "sources" | "findings" | "changes";

export interface Store {
  state?: State;
  findings?: Findings;
  sources?: Sources;
  changes?: Changes;
  details?: ModelDetails | null;
  side?: Side;
  /** The edit whose dialog is open. */
  edit?: ActionLink;
  /** Of the last save or undo. */
  outcome?: Outcome;
  isLost?: boolean;
}

export const store: Store = {};
let draw = () => {};

export function update(changes: Store): void {
  Object.assign(store, changes);
  draw();
}

export function start(drawStore: () => void): void {
  draw = drawStore;
  draw();
  onChoice(() => reporting(loadDetails));
  follow(refresh, () => {
    update({ isLost: true });
    show("details");
  });
}

export function openEdit(edit: ActionLink): void {
  update({ edit, outcome: undefined });
}

export function toggleSide(side: Side): void {
  const wasOpen = store.side !== undefined;
  update({ side: store.side === side ? undefined : side });
  if (wasOpen !== (store.side !== undefined)) fitView();
  reporting(loadSide);
}

export function undo(): void {
  const id = store.state?.undo?.id;
  if (id) reporting(async () => finish(await send("undo", { id })));
}

/** `model` is one that is new, or has a new name. The view starts afresh on it. */
export async function finish(outcome: Outcome, model?: string): Promise<void> {
  await loadState();
  update({ outcome, edit: undefined });
  if (model === undefined) return;
  choose({ model, column: "" });
  show("all");
}

async function reporting(work: () => Promise<void>): Promise<void> {
  try {
    await work();
  } catch (error) {
    if (!store.isLost) update({ outcome: { isDone: false, message: messageOf(error), findings: [] } });
  }
}

/** The server answers nothing else while it compares a large vault with `HEAD`, so that waits for a quiet disk. */
const QUIET_MS = 500;

let [isRefreshing, isOutdated] = [false, false];
let sideTimer: ReturnType<typeof setTimeout> | undefined;

/** Changes that come during a refresh lead to one more, however many they are. */
async function refresh(): Promise<void> {
  isOutdated = true;
  clearTimeout(sideTimer);
  if (isRefreshing) return;
  isRefreshing = true;
  while (isOutdated) {
    isOutdated = false;
    await reporting(async () => {
      await loadState();
      if (!isOutdated) await loadFindings();
    });
  }
  isRefreshing = false;
  sideTimer = setTimeout(() => reporting(loadSide), store.side === "changes" ? QUIET_MS : 0);
}

let hasDrawn = false;

/** The view stays as it is, unless it has shown nothing yet. */
async function loadState(): Promise<void> {
  const [state, details] = await Promise.all([ask("state"), askDetails()]);
  const isSame = JSON.stringify(store.state?.diagram) === JSON.stringify(state.diagram);
  update({ state, isLost: false, details: isChosen(details) ? details : undefined });
  show(hasDrawn ? (isSame ? "details" : "models") : "all");
  hasDrawn ||= state.diagram.models.length > 0;
  await loadDetails();
}

async function loadFindings(): Promise<void> {
  const findings = await ask("findings");
  const isSame = JSON.stringify(marksOf(findings)) === JSON.stringify(marksOf(store.findings));
  update({ findings });
  if (!isSame) show("models");
}

async function loadSide(): Promise<void> {
  if (store.side === "sources") update({ sources: await ask("sources") });
  if (store.side === "changes") update({ changes: await ask("changes") });
}

async function askDetails(): Promise<ModelDetails | null> {
  const { model: name } = currentChoice();
  return name ? ask("model", { name }) : null;
}

function isChosen(details: ModelDetails | null | undefined): boolean {
  return details?.model.name === currentChoice().model;
}

async function loadDetails(): Promise<void> {
  if (isChosen(store.details)) return;
  const details = await askDetails();
  if (!isChosen(details)) return;
  update({ details });
  show("details");
}

function show(news: News): void {
  const { state, details, isLost } = store;
  if (state)
    showVault(composed(state.diagram), news, extrasOf(details, !isLost && state.errors.length === 0, openEdit));
}

function marksOf(all: Findings | undefined): { warnings: Finding[]; failures: Finding[] } {
  return { warnings: all?.findings.filter(({ severity }) => severity !== "note") ?? [], failures: all?.failures ?? [] };
}

/** The diagram with the findings on their models, and the details of the chosen one. */
function composed(diagram: PageData): PageData {
  const { details } = store;
  const marks = marksOf(store.findings);
  const [warningsOf, failuresOf] = [byModel(marks.warnings), byModel(marks.failures)];
  const models = diagram.models.map((outline) => ({
    ...(outline.name === details?.model.name ? { ...details.model, beside: outline.beside } : outline),
    warnings: warningsOf(outline.name),
    failures: failuresOf(outline.name),
  }));
  return { ...diagram, models, steps: details?.steps ?? [] };
}

function byModel(findings: readonly Finding[]): (model: string) => Finding[] {
  const pairs = findings.flatMap((finding) => finding.models?.map((model) => ({ model, finding })) ?? []);
  const groups = groupBy(pairs, ({ model }) => model);
  return (model) => groups.get(model)?.map(({ finding }) => finding) ?? [];
}
