import { groupBy } from "../../../base/collections.ts";
import type { PageData, PageEdge, PageModel } from "../page-data.ts";

export let data: PageData = { models: [], edges: [], areas: [], steps: [], kinds: [] };
export let positions = new Map<string, number>();
let ends = new Map<number, { edge: PageEdge }[]>();

export function setVault(next: PageData): void {
  data = next;
  positions = new Map(data.models.map(({ name }, index) => [name, index]));
  ends = groupBy(
    data.edges.flatMap((edge) => [...new Set([edge.child, edge.parent])].map((index) => ({ index, edge }))),
    ({ index }) => index,
  );
}

export function modelAt(index: number): PageModel {
  return data.models[index] as PageModel;
}

export function edgesAt(index: number): PageEdge[] {
  return ends.get(index)?.map(({ edge }) => edge) ?? [];
}

export function neighboursOf(index: number): number[] {
  return [...new Set(edgesAt(index).map(({ child, parent }) => (child === index ? parent : child)))];
}

/** A kind's colours, as the variables that the style sheet reads. */
export function coloursOf(kind: string): string {
  const { fill, strong } = data.kinds.find(({ name }) => name === kind) ?? {};
  return `--fill:${fill};--strong:${strong}`;
}
