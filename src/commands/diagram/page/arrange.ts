import { Graph, layout } from "@dagrejs/dagre";
import { groupBy } from "../../../base/collections.ts";
import type { Block } from "./blocks.ts";
import { type Cluster, COLUMN_GAP, type Column, compacted, foldings, type Point, ROW_GAP, widened } from "./cluster.ts";

export type Joins = ReadonlyMap<Block, readonly Block[]>;

const TALL = 1000;
/** Each try costs a layout, so a large cluster gets fewer. */
const TRIED_BLOCKS = 160;

export function pairId(a: Block, b: Block): string {
  return a.head < b.head ? `${a.head}-${b.head}` : `${b.head}-${a.head}`;
}

/** Lays out each connected group of blocks. `shape` is the width of the screen over its height. */
export function clustersOf(blocks: readonly Block[], joins: Joins, shape: number): Cluster[] {
  const left = new Set(blocks);
  const clusters: Cluster[] = [];
  for (const start of left) {
    const members = [...distancesFrom(start, joins).keys()];
    for (const member of members) left.delete(member);
    const tries = Math.max(1, Math.min(members.length, Math.floor(TRIED_BLOCKS / members.length)));
    const roots = members.toSorted((a, b) => (joins.get(b)?.length ?? 0) - (joins.get(a)?.length ?? 0));
    const candidates = Array.from({ length: tries }, (_, i) =>
      inColumns(roots[Math.round((i * (roots.length - 1)) / Math.max(1, tries - 1))] ?? start, joins),
    ).map((cluster) => widened(cluster.height > TALL ? compacted(cluster) : cluster, shape));
    const options = candidates.flatMap((cluster) => {
      const crossed = crossings(cluster, joins);
      return foldings(cluster).map((folded, turns) => ({
        folded,
        cost: Math.max(folded.width / shape, folded.height, 500) * (1 + 0.12 * crossed) * (turns > 0 ? 1.3 : 1),
      }));
    });
    clusters.push(options.reduce((best, next) => (next.cost < best.cost ? next : best)).folded);
  }
  return clusters;
}

function distancesFrom(root: Block, joins: Joins): Map<Block, number> {
  const distances = new Map([[root, 0]]);
  for (const [block, distance] of distances) {
    for (const next of joins.get(block) ?? []) if (!distances.has(next)) distances.set(next, distance + 1);
  }
  return distances;
}

/** Every link points at hubs, which would give two endless columns. So the columns go outward from one block instead. */
function inColumns(root: Block, joins: Joins): Cluster {
  const order = [...distancesFrom(root, joins).keys()];
  const rank = new Map(order.map((block, position) => [block, position]));
  const graph = new Graph().setGraph({ rankdir: "LR", ranksep: COLUMN_GAP, nodesep: ROW_GAP, edgesep: 16 });
  for (const block of order) graph.setNode(`${block.head}`, { width: block.width, height: block.above + block.below });
  const pairs = order.flatMap((from) => {
    const onward = (joins.get(from) ?? []).filter((to) => (rank.get(from) ?? 0) < (rank.get(to) ?? 0));
    // A busy root has half of its dead ends on its other side.
    const leaves = from === root ? onward.filter((to) => joins.get(to)?.length === 1) : [];
    const behind = new Set(leaves.slice(0, onward.length > 6 ? onward.length / 2 : 0));
    return onward.map((to): [Block, Block] => (behind.has(to) ? [to, from] : [from, to]));
  });
  for (const [from, to] of pairs) graph.setEdge(`${from.head}`, `${to.head}`, {});
  layout(graph);
  const heads = new Map(
    order.map((block) => {
      const { x, y } = graph.node(`${block.head}`);
      return [block, { x, y: y + (block.above - block.below) / 2 }];
    }),
  );
  const inColumn = groupBy(order, (block) => heads.get(block)?.x ?? 0);
  const widthOf = (members: readonly Block[]) => Math.max(...members.map(({ width }) => width));
  const columns = new Map(
    [...inColumn].map(([x, members]): [number, Column] => [x, { x, drop: 0, width: widthOf(members), direction: 1 }]),
  );
  const passesOf = (from: Block, to: Block): Point[] =>
    graph
      .edge(`${from.head}`, `${to.head}`)
      .points.slice(1, -1)
      .filter(({ x }: Point) => columns.has(x));
  const passes = new Map(pairs.map(([from, to]) => [pairId(from, to), passesOf(from, to)]));
  const { width = 0, height = 0 } = graph.graph();
  return { heads, passes, columns, width, height };
}

function crossings({ heads, passes }: Cluster, joins: Joins): number {
  const segments = [...heads].flatMap(([from, start]) =>
    (joins.get(from) ?? []).flatMap((to) => {
      const end = heads.get(to);
      const points = end && end.x > start.x ? [start, ...(passes.get(pairId(from, to)) ?? []), end] : [];
      return points.slice(1).map((right, i) => ({ left: points[i] ?? right, right }));
    }),
  );
  const cross = (a: (typeof segments)[number], b: typeof a) =>
    a.left.x === b.left.x && (a.left.y - b.left.y) * (a.right.y - b.right.y) < 0;
  return segments.reduce((sum, a) => sum + segments.filter((b) => cross(a, b)).length, 0) / 2;
}

/** Places the clusters in rows, the tallest first. Returns the corner of each. */
export function packed(clusters: readonly Cluster[], shape: number): Map<Cluster, Point> {
  const gap = 48;
  const area = clusters.reduce((sum, { width, height }) => sum + (width + gap) * (height + gap), 0);
  const rowWidth = Math.max(Math.sqrt(area * shape), ...clusters.map(({ width }) => width));
  const corners = new Map<Cluster, Point>();
  let [x, y, rowHeight] = [0, 0, 0];
  for (const cluster of clusters.toSorted((a, b) => b.height - a.height)) {
    if (x > 0 && x + cluster.width > rowWidth) [x, y, rowHeight] = [0, y + rowHeight + gap, 0];
    corners.set(cluster, { x, y });
    x += cluster.width + gap;
    rowHeight = Math.max(rowHeight, cluster.height);
  }
  return corners;
}
