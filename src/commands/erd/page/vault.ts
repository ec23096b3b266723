import { groupBy } from "../../../base/collections.ts";
import type { PageData, PageEdge, PageModel } from "../page-data.ts";
import { byId } from "./dom.ts";

export const data: PageData = JSON.parse(byId("data").textContent ?? "");

export function modelAt(index: number): PageModel {
  return data.models[index] as PageModel;
}

export const positions = new Map(data.models.map(({ name }, index) => [name, index]));

const ends = groupBy(
  data.edges.flatMap((edge) => [...new Set([edge.child, edge.parent])].map((index) => ({ index, edge }))),
  ({ index }) => index,
);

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
