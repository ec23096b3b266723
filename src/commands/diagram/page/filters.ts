import { type Choice, choose, currentChoice } from "./choice.ts";
import { byId, html } from "./dom.ts";
import { coloursOf, data, modelAt } from "./vault.ts";

const hiddenKinds = ({ hide }: Choice) => hide?.split(",") ?? [];

export function startFilters(): void {
  const select = byId<HTMLSelectElement>("folder");
  select.addEventListener("change", () => choose({ folder: select.value, area: "", model: "", column: "" }));
}

let offered = "";

/** The legend is the filter by kind. */
function offerFilters(): void {
  const drawn = new Set(data.models.flatMap(({ kind, isUndrawn }) => (isUndrawn ? [] : kind)));
  const [kinds, folders] = [data.kinds.filter(({ name }) => drawn.has(name)), foldersWithParents()];
  if (offered === JSON.stringify([kinds, folders])) return;
  offered = JSON.stringify([kinds, folders]);
  byId("legend").replaceChildren(
    ...kinds.map(({ name }) => html("label", { style: coloursOf(name) }, kindBox(name), name)),
  );
  const options = ["", ...folders].map((folder) => html("option", { value: folder }, folder || "All folders"));
  byId("folder").replaceChildren(...options);
}

function kindBox(name: string): HTMLInputElement {
  const box = html("input", { type: "checkbox", value: name });
  box.addEventListener("change", () => {
    const others = hiddenKinds(currentChoice()).filter((kind) => kind !== name);
    choose({ hide: (box.checked ? others : [...others, name]).join() });
  });
  return box;
}

function foldersWithParents(): string[] {
  const own = new Set(data.models.flatMap(({ folder, isUndrawn }) => (folder && !isUndrawn ? folder : [])));
  const all = [...own].flatMap((folder) => folder.split("/").map((_, i, parts) => parts.slice(0, i + 1).join("/")));
  return [...new Set(all)].sort((a, b) => a.localeCompare(b, "en", { numeric: true }));
}

export function showFilters(choice: Choice): void {
  offerFilters();
  for (const box of byId("legend").querySelectorAll("input")) box.checked = !hiddenKinds(choice).includes(box.value);
  byId<HTMLSelectElement>("folder").value = choice.folder ?? "";
}

export function filterOf(choice: Choice): (index: number) => boolean {
  const hidden = hiddenKinds(choice);
  return (index) => {
    const { kind, folder, isUndrawn } = modelAt(index);
    return !isUndrawn && !hidden.includes(kind) && (!choice.folder || `${folder}/`.startsWith(`${choice.folder}/`));
  };
}
