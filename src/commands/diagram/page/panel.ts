import type { PageColumn, PageModel, PageNotice } from "../page-data.ts";
import { choose } from "./choice.ts";
import { button, byId, type Child, html } from "./dom.ts";
import { coloursOf, data, edgesAt, modelAt, neighboursOf, positions } from "./vault.ts";

/** What the editor adds to the panel. */
export interface PanelExtras {
  /** Changes whenever what they give does. */
  version: string;
  ofModel(model: PageModel): Child[];
  ofColumn(model: PageModel, column: PageColumn): Child;
}

let shown: { name: string; version: string } | undefined;

/** Shows a model, with the lineage of one column, or closes the panel. */
export function showPanel(index: number | undefined, column: string | undefined, extras?: PanelExtras): void {
  const panel = byId("panel");
  panel.hidden = index === undefined;
  const model = index === undefined ? undefined : modelAt(index);
  const neighbours = index === undefined ? [] : neighboursOf(index).map((other) => modelAt(other).name);
  const next = model && { name: model.name, version: JSON.stringify([model, neighbours, extras?.version]) };
  if (index !== undefined && next?.version !== shown?.version)
    fill(panel, content(index, extras), next?.name === shown?.name);
  shown = next;
  for (const details of panel.querySelectorAll<HTMLDetailsElement>("details[data-column]")) {
    if (details.dataset.column !== column || details.open) continue;
    details.open = true;
    details.scrollIntoView({ block: "nearest" });
  }
}

/** A model that is shown anew keeps the reader's place in it. */
function fill(panel: HTMLElement, children: Child[], isSameModel: boolean): void {
  const focused = panel.contains(document.activeElement) ? document.activeElement?.outerHTML : undefined;
  const top = isSameModel ? panel.scrollTop : 0;
  panel.replaceChildren(html("div", {}, ...children));
  panel.scrollTop = top;
  if (focused === undefined) return;
  const controls = isSameModel ? [...panel.querySelectorAll<HTMLElement>("button, summary")] : [];
  (controls.find(({ outerHTML }) => outerHTML === focused) ?? panel).focus();
}

function content(index: number, extras: PanelExtras | undefined): Child[] {
  const model = modelAt(index);
  const { name, kind, type, description, grain, config, sql, warnings, failures = [] } = model;
  const close = button("✕", () => choose({ model: "", column: "" }), {
    "aria-label": "Close the panel",
    class: "close",
  });
  const facts = [
    ["Grain", grain.join(", ")],
    ["Config", config],
  ].filter(([, value]) => value);
  return [
    html("header", {}, html("h2", {}, name), html("span", { class: "badge", style: coloursOf(kind) }, type), close),
    description && html("p", { class: "description" }, description),
    html(
      "dl",
      {},
      ...facts.flatMap(([term, value]) => [html("dt", {}, term), html("dd", {}, html("code", {}, value))]),
    ),
    ...(extras?.ofModel(model) ?? []),
    section(
      "Failed audits",
      failures.map((failure) => notice("warning failure", failure)),
    ),
    section(
      "Warnings",
      warnings.map((warning) => notice("warning", warning)),
    ),
    section(
      "Columns",
      model.columns.map((column) => columnRow(model, column, extras?.ofColumn(model, column))),
      "Open one to see where it comes from.",
    ),
    section(
      "Relationships",
      edgesAt(index).map((edge) =>
        relationship(
          edge.child === index ? edge.parent : edge.child,
          edge.child === index ? `${edge.column} leads to ` : `${edge.parentColumn} is used by `,
        ),
      ),
    ),
    section("SQL", sql ? [html("pre", { tabindex: 0 }, sql)] : []),
  ];
}

function notice(style: string, { code, message, hint }: PageNotice): HTMLElement {
  return html("div", { class: style }, html("p", {}, message), hint && html("p", {}, hint), html("code", {}, code));
}

function section(title: string, items: readonly Node[], help?: string): Child {
  return (
    items.length > 0 &&
    html("section", {}, html("h3", {}, title), help && html("p", { class: "muted" }, help), ...items)
  );
}

export function modelLink(name: string): Child {
  return positions.has(name) ? button(name, () => choose({ model: name, column: "" }), { class: "link" }) : name;
}

function relationship(other: number, lead: string): HTMLElement {
  return html("p", { class: "relationship" }, html("span", { class: "muted" }, lead), modelLink(modelAt(other).name));
}

function columnRow(model: PageModel, { name, role, type, description, step }: PageColumn, extra: Child): HTMLElement {
  const facts = html("span", { class: "muted" }, [role.replaceAll("-", " "), type].filter(Boolean).join(" · "));
  const summary = html(
    "summary",
    {},
    html("code", { class: model.grain.includes(name) ? "in-grain" : undefined }, name),
    facts,
    description && html("span", { class: "description" }, description),
  );
  const details = html(
    "details",
    { "data-column": name },
    summary,
    step !== undefined && html("ul", { class: "lineage" }, ...sourcesOf(step)),
    extra,
  );
  summary.addEventListener("click", (event) => {
    event.preventDefault();
    const wasOpen = details.open;
    details.open = false;
    choose({ column: wasOpen ? "" : name });
  });
  return details;
}

/** A column that is only copied starts with where it is copied from. */
function sourcesOf(position: number): Child[] {
  const { how, from = [] } = data.steps[position] ?? {};
  const seen = new Set<number>();
  return (how || from.length === 0 ? [position] : from).map((next) => lineage(next, seen));
}

/** A step that this column has already shown is named again, but not followed again. */
function lineage(position: number, seen: Set<number>): Child {
  const step = data.steps[position];
  if (!step) return undefined;
  const from = seen.has(position) ? [] : step.from;
  seen.add(position);
  const where = step.relation && html("span", { class: "muted" }, " in ", modelLink(step.relation));
  const how = step.how && html("span", { class: "how" }, step.how);
  return html(
    "li",
    {},
    html("code", {}, step.column),
    where,
    " ",
    how,
    from.length > 0 && html("ul", {}, ...from.map((next) => lineage(next, seen))),
  );
}
