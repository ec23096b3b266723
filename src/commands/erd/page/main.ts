import { count } from "../../../base/words.ts";
import { choose, currentChoice, onChoice } from "./choice.ts";
import { button, byId } from "./dom.ts";
import { type Drawing, drawModels, drawOverview } from "./drawing.ts";
import { showFilters, startFilters } from "./filters.ts";
import { showPanel } from "./panel.ts";
import { saveAsSvg } from "./save.ts";
import { type Scene, sceneFor } from "./scene.ts";
import { startSearch } from "./search.ts";
import { data, positions } from "./vault.ts";
import { Viewport } from "./viewport.ts";

/** Below this scale a card's name cannot be read. */
const READABLE = 0.65;
/** On a wide screen the whole shape is worth some zooming. */
const RECOGNISABLE = 0.35;
const STEP = 80;

const canvas = byId<SVGSVGElement>("canvas");
const content = byId<SVGGElement>("content");
const viewport = new Viewport(canvas, content);
let current: { key: string; drawing: Drawing; hasPanel: boolean } | undefined;

function render(): void {
  const choice = currentChoice();
  const chosen = positions.get(choice.model ?? "");
  const scene = sceneFor(choice, chosen);
  const [key, hasPanel] = [JSON.stringify(scene), chosen !== undefined];
  showFilters(choice);
  showStatus(scene);
  const drawing = current?.key === key ? current.drawing : draw(scene);
  showPanel(chosen, choice.column);
  if (drawing !== current?.drawing || hasPanel !== current.hasPanel)
    viewport.fit(innerWidth > 760 ? RECOGNISABLE : READABLE);
  current = { key, drawing, hasPanel };
  const box = drawing.light(chosen);
  if (box) viewport.reveal(box, READABLE);
}

function draw(scene: Scene): Drawing {
  const hadFocus = content.contains(document.activeElement);
  // The whole width counts, so that the layout is the same with the panel open.
  const shape = Math.max(0.4, innerWidth / innerHeight);
  const drawing = "overview" in scene ? drawOverview(scene.overview, shape) : drawModels(new Set(scene.models), shape);
  content.replaceChildren(drawing.element);
  if (hadFocus) canvas.focus();
  return drawing;
}

function showStatus(scene: Scene): void {
  const total = count(data.models.length, "model");
  const status = byId("status");
  if ("overview" in scene)
    status.replaceChildren(`${total} in ${count(scene.overview.length, "area")}. Choose one, or search.`);
  else if (scene.area)
    status.replaceChildren(
      button("← All areas", () => choose({ area: "", model: "", column: "" })),
      ` ${scene.area.name}`,
    );
  else status.replaceChildren(scene.models.length < data.models.length ? `${scene.models.length} of ${total}` : total);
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
  if (event.key === "Escape") goBack();
  const owners = event.key.startsWith("Arrow") ? "#search, select, #panel" : "#search, select";
  const isTaken =
    event.ctrlKey || event.metaKey || event.altKey || (event.target instanceof Element && event.target.closest(owners));
  const action = isTaken ? undefined : KEYS[event.key];
  if (!action) return;
  event.preventDefault();
  action();
}

/** A card that the Tab key reaches may be out of view. */
function onFocus({ target }: FocusEvent): void {
  if (!(target instanceof SVGGElement) || !target.matches(":focus-visible")) return;
  const { e: x = 0, f: y = 0 } = target.transform.baseVal.consolidate()?.matrix ?? {};
  const { width, height } = target.getBBox();
  viewport.reveal({ x, y, width, height }, READABLE);
}

for (const [id, action] of Object.entries(BUTTONS)) byId(id).addEventListener("click", action);
addEventListener("keydown", onKey);
document.addEventListener("focusin", onFocus);
canvas.addEventListener("click", ({ target }) => target === canvas && currentChoice().model && goBack());
startSearch();
startFilters();
onChoice(render);
render();
