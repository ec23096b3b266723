import { type Area, MOST_DRAWN } from "../page-data.ts";
import type { Choice } from "./choice.ts";
import { filterOf } from "./filters.ts";
import { data, modelAt, neighboursOf } from "./vault.ts";

/** What to draw: some models, perhaps those of one area, or the overview of the areas. */
export type Scene = { models: number[]; area?: Area } | { overview: Area[] };

const MOST_VISITORS = 40;

export function sceneFor(choice: Choice, given: number | undefined): Scene {
  const chosen = given !== undefined && modelAt(given).isUndrawn ? undefined : given;
  const passes = filterOf(choice);
  const all = [...data.models.keys()].filter(passes);
  const isChosen = ({ name, models }: Area) => (chosen === undefined ? name === choice.area : models.includes(chosen));
  const area = all.length > MOST_DRAWN ? data.areas.find(isChosen) : undefined;
  if (all.length > MOST_DRAWN && !area) {
    const filtered = data.areas.map(({ name, models }) => ({ name, models: models.filter(passes) }));
    return { overview: filtered.filter(({ models }) => models.length > 0) };
  }
  const models = new Set(area?.models.filter(passes) ?? all);
  if (chosen === undefined) return { models: [...models], area };
  // The chosen model comes with its neighbours, whichever area or folder they belong to.
  const hasKind = filterOf({ hide: choice.hide });
  const visitors = [chosen, ...neighboursOf(chosen).filter(hasKind)].filter((index) => !models.has(index));
  return { models: [...models, ...visitors.slice(0, MOST_VISITORS)], area };
}
