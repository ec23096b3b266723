import { count } from "../../../base/words.ts";
import type { PageData } from "../page-data.ts";
import { choose, currentChoice, onChoice } from "./choice.ts";
import { button, byId } from "./dom.ts";
import { type Drawing, drawModels, drawOverview } from "./drawing.ts";
import { showFilters, startFilters } from "./filters.ts";
import { type PanelExtras, showPanel } from "./panel.ts";
import { saveAsSvg } from "./save.ts";
import { type Scene, sceneFor } from "./scene.ts";
import { startSearch } from "./search.ts";
import { data, positions, setVault } from "./vault.ts";
import { Viewport } from "./viewport.ts";

/** Below this scale a card's name cannot be read. */
const READABLE = 0.65;
/** On a wide screen the whole shape is worth some zooming. */
const RECOGNISABLE = 0.35;
const STEP = 80;

const canvas = byId<SVGSVGElement>("canvas");
const content = byId<SVGGElement>("content");
const viewport = new Viewport(canvas, content);
let current: { key: string; drawing: Drawing; hasPanel: boolean; isOverview: boolean } | undefined;
let extras: PanelExtras | undefined;
let isRestoringFocus = false;

/** What is new about a vault: what the panel shows of it, what is drawn too, or so much that the view starts afresh. */
export type News = "details" | "models" | "all";

export function showVault(next: PageData, news: News, ofEditor?: PanelExtras): void {
  setVault(next);
  extras = ofEditor;
  render(news);
}

/** Without `news`, it is the reader who has chosen something else. */
function render(news?: News): void {
  const choice = currentChoice();
  const chosen = positions.get(choice.model ?? "");
  const scene = sceneFor(choice, chosen);
  const [key, hasPanel, isOverview] = [JSON.stringify(scene), chosen !== undefined, "overview" in scene];
  showFilters(choice);
  showStatus(scene);
  const drawing = current?.key === key && (news ?? "details") === "details" ? current.drawing : draw(scene);
  showPanel(chosen, choice.column, extras);
  const keepsView = (news === "details" || news === "models") && isOverview === current?.isOverview;
  const isAnother = drawing !== current?.drawing || hasPanel !== current.hasPanel;
  if (isAnother && !keepsView) fitView();
  current = { key, drawing, hasPanel, isOverview };
  const box = drawing.light(chosen);
  if (box && !keepsView) viewport.reveal(box, READABLE);
}

export function fitView(): void {
  viewport.fit(innerWidth > 760 ? RECOGNISABLE : READABLE);
}

function draw(scene: Scene): Drawing {
  const focused = content.contains(document.activeElement) ? document.activeElement : null;
  // The whole width counts, so that the layout is the same with the panel open.
  const shape = Math.max(0.4, innerWidth / innerHeight);
  const drawing = "overview" in scene ? drawOverview(scene.overview, shape) : drawModels(new Set(scene.models), shape);
  content.replaceChildren(drawing.element);
  const name = focused?.getAttribute("data-model");
  const card = [...content.querySelectorAll<SVGGElement>("[data-model]")].find(({ dataset }) => dataset.model === name);
  // The card has not been reached anew, so the view is to stay.
  isRestoringFocus = true;
  if (focused) (card ?? canvas).focus({ preventScroll: true });
  isRestoringFocus = false;
  return drawing;
}

function showStatus(scene: Scene): void {
  const drawable = data.models.filter(({ isUndrawn }) => !isUndrawn).length;
  const total = count(drawable, "model");
  const status = byId("status");
  if ("overview" in scene)
    status.replaceChildren(`${total} in ${count(scene.overview.length, "area")}. Choose one, or search.`);
  else if (scene.area)
    status.replaceChildren(
      button("← All areas", () => choose({ area: "", model: "", column: "" })),
      ` ${scene.area.name}`,
    );
  else status.replaceChildren(scene.models.length < drawable ? `${scene.models.length} of ${total}` : total);
}

/** Closes the panel and stays in its model's area; a second time it goes back to the overview. */
function goBack(): void {
  const choice = currentChoice();
  const scene = sceneFor(choice, positions.get(choice.model ?? ""));
  choose({ model: "", column: "", area: choice.model && "area" in scene ? scene.area?.name : "" });
}

function toggleTheme(): void {
  const { dataset } = document.documentElement;
  const isDark = dataset.theme ? dataset.theme === "dark" : matchMedia("(prefers-color-scheme: dark)").matches;
  dataset.theme = isDark ? "light" : "dark";
}

const BUTTONS: Record<string, () => void> = {
  "zoom-in": () => viewport.zoom(1.25),
  "zoom-out": () => viewport.zoom(0.8),
  fit: () => viewport.fit(),
  save: () => current && saveAsSvg(current.drawing.element, byId("title").textContent ?? "vault"),
  theme: toggleTheme,
};

const KEYS: Record<string, (() => void) | undefined> = {
  "/": () => byId<HTMLInputElement>("search").select(),
  "+": BUTTONS["zoom-in"],
  "=": BUTTONS["zoom-in"],
  "-": BUTTONS["zoom-out"],
  "0": BUTTONS.fit,
  ArrowLeft: () => viewport.pan(STEP, 0),
  ArrowRight: () => viewport.pan(-STEP, 0),
  ArrowUp: () => viewport.pan(0, STEP),
  ArrowDown: () => viewport.pan(0, -STEP),
};

function onKey(event: KeyboardEvent): void {
  if (document.querySelector("dialog[open]")) return;
  if (event.key === "Escape") goBack();
  const owners = event.key.startsWith("Arrow") ? "input[type=search], select, aside" : "input[type=search], select";
  const isTaken =
    event.ctrlKey || event.metaKey || event.altKey || (event.target instanceof Element && event.target.closest(owners));
  const action = isTaken ? undefined : KEYS[event.key];
  if (!action) return;
  event.preventDefault();
  action();
}

/** A card that the Tab key reaches may be out of view. */
function onFocus({ target }: FocusEvent): void {
  if (isRestoringFocus || !(target instanceof SVGGElement) || !target.matches(":focus-visible")) return;
  const { e: x = 0, f: y = 0 } = target.transform.baseVal.consolidate()?.matrix ?? {};
  const { width, height } = target.getBBox();
  viewport.reveal({ x, y, width, height }, READABLE);
}

export function startDiagram(): void {
  for (const [id, action] of Object.entries(BUTTONS)) byId(id).addEventListener("click", action);
  addEventListener("keydown", onKey);
  document.addEventListener("focusin", onFocus);
  canvas.addEventListener("click", ({ target }) => target === canvas && currentChoice().model && goBack());
  startSearch();
  startFilters();
  onChoice(() => render());
}
