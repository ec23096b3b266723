import { groupBy } from "../../base/collections.ts";
import { type Area, MOST_DRAWN, type PageEdge, type PageModel } from "./page-data.ts";

const AREA_SIZE = 45;

/** Splits a vault by folder where its folders are subjects, and else by what is joined to what. */
export function areasOf(models: readonly PageModel[], edges: readonly PageEdge[]): Area[] {
  const isLocal = ({ child, parent }: PageEdge) => models[child]?.folder === models[parent]?.folder;
  const foldersAreSubjects = edges.filter(isLocal).length >= edges.length * 0.6;
  const folders = groupBy(models.keys(), (index) => (foldersAreSubjects ? (models[index]?.folder ?? "") : ""));
  const splitter = new Splitter(models, edges);
  const areas = [...folders].flatMap(([name, members]) =>
    name && members.length <= MOST_DRAWN ? { name, models: members } : splitter.split(members),
  );
  return areas.sort((a, b) => a.name.localeCompare(b.name, "en", { numeric: true }));
}

class Splitter {
  /** Each hub, link or other model that stands alone, with itself and what is drawn beside it. */
  readonly #blocks: Map<number, number[]>;
  readonly #neighbours: Map<number, { to: number }[]>;

  constructor(
    private readonly models: readonly PageModel[],
    edges: readonly PageEdge[],
  ) {
    const blockOf = (index: number) => models[index]?.beside ?? index;
    this.#blocks = groupBy(models.keys(), blockOf);
    const pairs = edges
      .map(({ child, parent }) => ({ from: blockOf(child), to: blockOf(parent) }))
      .filter(({ from, to }) => from !== to);
    this.#neighbours = groupBy(
      [...pairs, ...pairs.map(({ from, to }) => ({ from: to, to: from }))],
      ({ from }) => from,
    );
  }

  /** Grows each area outward from the best-joined model that is left. Leftovers join the last area that has room. */
  split(members: readonly number[]): Area[] {
    const left = new Set(members);
    const degree = (index: number) => this.#neighbours.get(index)?.length ?? 0;
    const areas: Area[] = [];
    for (const start of members.toSorted((a, b) => degree(b) - degree(a))) {
      if (!left.has(start)) continue;
      const models = this.#grow(start, left);
      const last = areas.at(-1);
      if (last && last.models.length + models.length <= AREA_SIZE) last.models.push(...models);
      else areas.push({ name: `around ${this.models[start]?.name}`, models });
    }
    return areas;
  }

  #grow(start: number, left: Set<number>): number[] {
    const taken: number[] = [];
    const queue = [start];
    for (const block of queue) {
      if (taken.length >= AREA_SIZE) break;
      if (!left.has(block)) continue;
      for (const index of this.#blocks.get(block) ?? [block]) if (left.delete(index)) taken.push(index);
      for (const { to } of this.#neighbours.get(block) ?? []) queue.push(to);
    }
    return taken;
  }
}
