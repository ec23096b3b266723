import { cached } from "../../../base/collections.ts";
import type { PageData } from "../page-data.ts";
import { choose } from "./choice.ts";
import { byId, html } from "./dom.ts";
import { coloursOf, data } from "./vault.ts";

interface SearchItem {
  model: string;
  column?: string;
  kind: string;
  /** What is searched, in lower case. */
  text: string;
  /** Among equal matches a model comes before a column, and a hub before its links and satellites. */
  rank: number;
}

const MOST_RESULTS = 12;

const entriesOf = cached(({ models, kinds }: PageData) =>
  models.flatMap(({ name: model, kind, columns }): SearchItem[] => {
    const rank = kinds.findIndex(({ name }) => name === kind);
    const ofColumns = columns.map(({ name }) => ({
      model,
      kind,
      column: name,
      text: name.toLowerCase(),
      rank: rank + 50,
    }));
    return [{ model, kind, text: model.toLowerCase(), rank }, ...ofColumns];
  }),
);

/** Lower is better: the whole name, then whole words of it, then the start of a word, then any part. */
function scoreOf({ text, model, rank }: SearchItem, query: string, words: readonly string[]): number | undefined {
  const at = text.indexOf(query);
  const isMatch =
    at >= 0 ||
    (words.length > 1 &&
      words.some((word) => text.includes(word)) &&
      words.every((word) => text.includes(word) || model.toLowerCase().includes(word)));
  if (!isMatch) return undefined;
  const [startsWord, endsWord] = [
    at === 0 || text[at - 1] === "_",
    at + query.length === text.length || text[at + query.length] === "_",
  ];
  const closeness = text === query ? 0 : 4 - Number(at >= 0) - Number(startsWord) - Number(startsWord && endsWord);
  return closeness * 100 + rank + text.length / 1000;
}

function matches(typed: string): SearchItem[] {
  const query = typed.trim().toLowerCase();
  const words = query.split(/[\s.]+/).filter(Boolean);
  const scored = (query ? entriesOf(data) : []).flatMap((entry) => {
    const score = scoreOf(entry, query, words);
    return score === undefined ? [] : { entry, score };
  });
  return scored
    .sort((a, b) => a.score - b.score)
    .slice(0, MOST_RESULTS)
    .map(({ entry }) => entry);
}

export function startSearch(): void {
  const [input, list] = [byId<HTMLInputElement>("search"), byId("results")];
  let [found, active] = [[] as SearchItem[], 0];
  const take = (entry: SearchItem | undefined) => {
    if (!entry) return;
    close();
    choose({ model: entry.model, column: entry.column ?? "" });
  };
  const close = () => {
    list.hidden = true;
    input.setAttribute("aria-expanded", "false");
  };
  const show = () => {
    const options = found.map((entry, i) => option(entry, i, i === active, () => take(entry)));
    list.replaceChildren(
      ...(options.length > 0 ? options : [html("li", { class: "muted" }, "No model or column has that name.")]),
    );
    list.hidden = input.value.trim() === "";
    input.setAttribute("aria-expanded", String(!list.hidden));
    input.setAttribute("aria-activedescendant", `result-${active}`);
  };
  input.addEventListener("input", () => {
    [found, active] = [matches(input.value), 0];
    show();
  });
  input.addEventListener("blur", close);
  input.addEventListener("keydown", (event) => {
    if (event.key === "Enter") take(found[active]);
    if (event.key === "Escape" && !list.hidden) {
      event.stopPropagation();
      close();
    }
    if (event.key !== "ArrowDown" && event.key !== "ArrowUp") return;
    event.preventDefault();
    active = (active + (event.key === "ArrowDown" ? 1 : found.length - 1)) % (found.length || 1);
    show();
  });
}

function option(
  { model, column, kind }: SearchItem,
  position: number,
  isActive: boolean,
  onChoose: () => void,
): HTMLLIElement {
  const attributes = { id: `result-${position}`, role: "option", "aria-selected": String(isActive) };
  const swatch = html("span", { class: "swatch", style: coloursOf(kind) });
  const element = html(
    "li",
    attributes,
    swatch,
    column ?? model,
    column !== undefined && html("span", { class: "muted" }, ` in ${model}`),
  );
  // Before the input's blur closes the list.
  element.addEventListener("pointerdown", (event) => {
    event.preventDefault();
    onChoose();
  });
  return element;
}
