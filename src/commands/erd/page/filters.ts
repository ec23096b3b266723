import { type Choice, choose, currentChoice } from "./choice.ts";
import { byId, html } from "./dom.ts";
import { coloursOf, data, modelAt } from "./vault.ts";

const hiddenKinds = ({ hide }: Choice) => hide?.split(",") ?? [];

/** The legend is the filter by kind. */
export function startFilters(): void {
  for (const { name } of data.kinds) {
    const box = html("input", { type: "checkbox", value: name });
    box.addEventListener("change", () => {
      const others = hiddenKinds(currentChoice()).filter((kind) => kind !== name);
      choose({ hide: (box.checked ? others : [...others, name]).join() });
    });
    byId("legend").append(html("label", { style: coloursOf(name) }, box, name));
  }
  const select = byId<HTMLSelectElement>("folder");
  for (const folder of foldersWithParents()) select.append(html("option", { value: folder }, folder));
  select.addEventListener("change", () => choose({ folder: select.value, area: "", model: "", column: "" }));
}

function foldersWithParents(): string[] {
  const own = new Set(data.models.map(({ folder }) => folder).filter(Boolean));
  const all = [...own].flatMap((folder) => folder.split("/").map((_, i, parts) => parts.slice(0, i + 1).join("/")));
  return [...new Set(all)].sort((a, b) => a.localeCompare(b, "en", { numeric: true }));
}

export function showFilters(choice: Choice): void {
  for (const box of byId("legend").querySelectorAll("input")) box.checked = !hiddenKinds(choice).includes(box.value);
  byId<HTMLSelectElement>("folder").value = choice.folder ?? "";
}

export function filterOf(choice: Choice): (index: number) => boolean {
  const hidden = hiddenKinds(choice);
  return (index) => {
    const { kind, folder } = modelAt(index);
    return !hidden.includes(kind) && (!choice.folder || `${folder}/`.startsWith(`${choice.folder}/`));
  };
}
