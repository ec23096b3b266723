import { whereIs } from "../../../../base/diagnostics/diagnostic.ts";
import { button, type Child, html } from "../../page/dom.ts";
import { modelLink, type PanelExtras } from "../../page/panel.ts";
import type { ActionLink, Finding, ModelDetails } from "../protocol.ts";

/** The editor's part of a model's panel: what it loads from, what can be done, and what is read-only. */
export function extrasOf(
  details: ModelDetails | null | undefined,
  canEdit: boolean,
  open: (edit: ActionLink) => void,
): PanelExtras {
  const buttons = (actions: readonly ActionLink[] = []) =>
    canEdit &&
    actions.length > 0 &&
    html("div", { class: "actions" }, ...actions.map((action) => button(action.label, () => open(action))));
  return {
    version: JSON.stringify([details, canEdit]),
    ofModel: ({ name }) =>
      name === details?.model.name
        ? [sourcesOf(details.sources), buttons(details.actions), ...details.readOnly.map(readOnlyNotice)]
        : [],
    ofColumn: (model, { name }) =>
      model.name === details?.model.name &&
      buttons(details.columnActions.find(({ column }) => column === name)?.actions),
  };
}

function sourcesOf(names: readonly string[]): Child {
  const links = names.flatMap((name, index) => [index > 0 && ", ", modelLink(name)]);
  return names.length > 0 && html("dl", { class: "more" }, html("dt", {}, "Reads"), html("dd", {}, ...links));
}

function readOnlyNotice({ message, hint, file, line }: Finding): Child {
  return html(
    "div",
    { class: "read-only" },
    html("p", {}, html("strong", {}, "Read-only. "), message, hint && ` ${hint}`),
    file !== undefined && html("code", {}, whereIs({ file, line })),
  );
}
