import type { PageColumn, PageModel } from "../page-data.ts";
import { choose } from "./choice.ts";
import { button, byId, type Child, html } from "./dom.ts";
import { coloursOf, data, edgesAt, modelAt, positions } from "./vault.ts";

let shown: number | undefined;

/** Shows a model, with the lineage of one column, or closes the panel. */
export function showPanel(index: number | undefined, column: string | undefined): void {
  const panel = byId("panel");
  panel.hidden = index === undefined;
  if (index !== undefined && index !== shown) {
    const hadFocus = panel.contains(document.activeElement);
    panel.replaceChildren(html("div", {}, ...content(index)));
    panel.scrollTop = 0;
    if (hadFocus) panel.focus();
  }
  shown = index;
  for (const details of panel.querySelectorAll<HTMLDetailsElement>("details[data-column]")) {
    if (details.dataset.column !== column || details.open) continue;
    details.open = true;
    details.scrollIntoView({ block: "nearest" });
  }
}

function content(index: number): Child[] {
  const model = modelAt(index);
  const { name, kind, type, description, grain, config, sql, warnings } = model;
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
    section(
      "Warnings",
      warnings.map(({ code, message, hint }) =>
        html("div", { class: "warning" }, html("p", {}, message), hint && html("p", {}, hint), html("code", {}, code)),
      ),
    ),
    section(
      "Columns",
      model.columns.map((column) => columnRow(model, column)),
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

function section(title: string, items: readonly Node[], help?: string): Child {
  return (
    items.length > 0 &&
    html("section", {}, html("h3", {}, title), help && html("p", { class: "muted" }, help), ...items)
  );
}

function modelLink(name: string): Child {
  return positions.has(name) ? button(name, () => choose({ model: name, column: "" }), { class: "link" }) : name;
}

function relationship(other: number, lead: string): HTMLElement {
  return html("p", { class: "relationship" }, html("span", { class: "muted" }, lead), modelLink(modelAt(other).name));
}

function columnRow(model: PageModel, { name, role, type, description, step }: PageColumn): HTMLElement {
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
