import { groupBy } from "../../../base/collections.ts";
import { count } from "../../../base/words.ts";
import type { Area, PageEdge } from "../page-data.ts";
import { type Box, DETAIL_SIZE, detailOf, NAME_SIZE, PADDING } from "./blocks.ts";
import { choose } from "./choice.ts";
import { type Child, svg, textWidth } from "./dom.ts";
import { layOut } from "./layout.ts";
import { coloursOf, data, edgesAt, modelAt, neighboursOf } from "./vault.ts";

export interface Drawing {
  element: SVGGElement;
  /** Lights up a model and its neighbours, and returns the model's box. */
  light(chosen: number | undefined): Box | undefined;
}

export function drawModels(shown: ReadonlySet<number>, shape: number): Drawing {
  const { cards, lines } = layOut(shown, shape);
  const cardElements = new Map([...cards].map(([index, box]) => [index, modelCard(index, box)]));
  const lineElements = new Map([...lines].map(([edge, path]) => [edge, line(edge, path)]));
  const element = svg("g", {}, ...lineElements.values(), ...cardElements.values());
  const light = (chosen: number | undefined) => {
    const lit = new Set(chosen === undefined ? [] : [chosen, ...neighboursOf(chosen)]);
    element.classList.toggle("has-choice", chosen !== undefined && cards.has(chosen));
    for (const [edge, path] of lineElements)
      path.classList.toggle("lit", edge.child === chosen || edge.parent === chosen);
    for (const [index, card] of cardElements) {
      card.classList.toggle("lit", lit.has(index));
      card.setAttribute("aria-pressed", String(index === chosen));
    }
    return chosen === undefined ? undefined : cards.get(chosen);
  };
  return { element, light };
}

function line({ child, column, parent, parentColumn }: PageEdge, d: string): SVGPathElement {
  const from = modelAt(child);
  const title = svg("title", {}, `${from.name}.${column} → ${modelAt(parent).name}.${parentColumn}`);
  return svg("path", { d, class: from.kind === "pit" || from.kind === "bridge" ? "line dashed" : "line" }, title);
}

function card(
  { x, y, width, height }: Box,
  attributes: Record<string, string>,
  onChoose: () => void,
  ...content: Child[]
): SVGGElement {
  const frame = svg("rect", { class: "frame", width, height, rx: 7 });
  const element = svg(
    "g",
    { transform: `translate(${x} ${y})`, tabindex: 0, role: "button", ...attributes },
    frame,
    ...content,
  );
  element.addEventListener("click", onChoose);
  element.addEventListener("keydown", (event) => {
    if (event.key !== "Enter" && event.key !== " ") return;
    event.preventDefault();
    onChoose();
  });
  return element;
}

function label(
  text: string,
  x: number,
  y: number,
  isName: boolean,
  size = isName ? NAME_SIZE : DETAIL_SIZE,
): SVGTextElement {
  return svg(
    "text",
    { x, y, class: isName ? "name" : "detail", "font-size": size, "font-weight": isName ? 600 : 400 },
    text,
  );
}

function modelCard(index: number, box: Box): SVGGElement {
  const { name, kind, warnings, failures = [] } = modelAt(index);
  const middle = box.height / 2;
  const mark = svg(
    "text",
    {
      x: box.width - PADDING,
      y: middle + 13,
      class: "warning-mark",
      "font-size": 13,
      "text-anchor": "end",
      role: "img",
      "aria-label": count(warnings.length, "warning"),
    },
    "⚠",
  );
  return card(
    box,
    { class: "card", style: coloursOf(kind), "data-model": name },
    () => choose({ model: name, column: "" }),
    label(name, PADDING, middle - 2, true),
    label(detailOf(index), PADDING, middle + 12, false),
    warnings.length > 0 && mark,
    failures.length > 0 && failureMark(box.width),
  );
}

function failureMark(x: number): SVGGElement {
  const cross = svg("path", { d: "M-3 -3L3 3M3 -3L-3 3" });
  const title = svg("title", {}, "An audit failed in dbt's last run");
  return svg(
    "g",
    { class: "failure-mark", role: "img", transform: `translate(${x - 2} 2)` },
    title,
    svg("circle", { r: 9 }),
    cross,
  );
}

const AREA_HEIGHT = 92;
const AREA_GAP = 14;

/** One card for each area, with no lines between them: those are what would make a hairball. */
export function drawOverview(areas: readonly Area[], shape: number): Drawing {
  const summaries = areas.map(summaryOf);
  const widths = areas.map(({ name }, i) => Math.max(textWidth(name, 15, 600), textWidth(summaries[i] ?? "", 12)));
  const width = widths.reduce((a, b) => Math.max(a, b), 170) + 28;
  const columns = Math.max(
    1,
    Math.round(Math.sqrt((areas.length * shape * (AREA_HEIGHT + AREA_GAP)) / (width + AREA_GAP))),
  );
  const cards = areas.map((area, i) => {
    const box = {
      x: (i % columns) * (width + AREA_GAP),
      y: Math.floor(i / columns) * (AREA_HEIGHT + AREA_GAP),
      width,
      height: AREA_HEIGHT,
    };
    const warned = area.models.filter((index) => modelAt(index).warnings.length > 0).length;
    const hasFailed = area.models.some((index) => modelAt(index).failures?.length);
    const total = `${count(area.models.length, "model")}${warned > 0 ? `, ${warned} with warnings` : ""}`;
    const attributes = { class: "card area", "data-area": area.name };
    const texts = [
      label(area.name, 14, 25, true, 15),
      label(summaries[i] ?? "", 14, 45, false, 12),
      label(total, 14, 62, false, 12),
    ];
    return card(
      box,
      attributes,
      () => choose({ area: area.name }),
      ...texts,
      ...kindBar(area, width - 28),
      hasFailed && failureMark(width),
    );
  });
  return { element: svg("g", {}, ...cards), light: () => undefined };
}

/** The two best-joined hubs say what an area is about. */
function summaryOf({ models }: Area): string {
  const hubs = models
    .filter((index) => modelAt(index).kind === "hub")
    .sort((a, b) => edgesAt(b).length - edgesAt(a).length);
  const names = hubs.slice(0, 2).map((index) => modelAt(index).name);
  const shown = names.join(", ").length > 30 ? names.slice(0, 1) : names;
  return `${shown.join(", ")}${hubs.length > shown.length ? `, +${hubs.length - shown.length}` : ""}`;
}

function kindBar({ models }: Area, width: number): SVGRectElement[] {
  const byKind = groupBy(models, (index) => modelAt(index).kind);
  let x = 14;
  return data.kinds.flatMap(({ name }) => {
    const share = ((byKind.get(name)?.length ?? 0) / models.length) * width;
    x += share;
    return share > 0
      ? svg("rect", {
          class: "share",
          style: coloursOf(name),
          x: x - share,
          y: 72,
          width: Math.max(1, share - 2),
          height: 8,
          rx: 2,
        })
      : [];
  });
}
