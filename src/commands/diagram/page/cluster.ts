// A group of joined blocks in columns, and the ways to give it the shape of the screen.
import { groupBy } from "../../../base/collections.ts";
import type { Block } from "./blocks.ts";

export interface Point {
  x: number;
  y: number;
}

/** Blocks that are joined to each other, placed in columns. */
export interface Cluster {
  /** The middle of each block's head. */
  heads: Map<Block, Point>;
  /** For each pair of joined blocks, by `pairId`: where its lines pass the columns between the two, from left to right. */
  passes: Map<string, Point[]>;
  /** Each column, by the `x` that `heads` and `passes` give it. */
  columns: Map<number, Column>;
  width: number;
  height: number;
}

/** Where a column ends up once its cluster is folded into rows. Every other row runs from right to left. */
export interface Column {
  x: number;
  /** How far its row is moved down. */
  drop: number;
  width: number;
  direction: 1 | -1;
}

export const COLUMN_GAP = 64;
export const ROW_GAP = 26;
const WIDEST_GAP = 360;

/** Gives up straight lines for height: each column keeps its order, and is spread over the height of the fullest. */
export function compacted(cluster: Cluster): Cluster {
  const heads = [...cluster.heads].map(([{ above, below }, point]) => ({ point, above: above + ROW_GAP, below }));
  const passes = [...cluster.passes.values()].flat().map((point) => ({ point, above: 12, below: 0 }));
  const columns = [...groupBy([...heads, ...passes], ({ point }) => point.x).values()];
  const heights = columns.map((items) => items.reduce((sum, { above, below }) => sum + above + below, 0));
  const height = Math.max(...heights);
  const moved = new Map<Point, Point>();
  for (const [i, items] of columns.entries()) {
    const spare = (height - (heights[i] ?? 0)) / items.length;
    let y = -spare / 2;
    for (const { point, above, below } of items.toSorted((a, b) => a.point.y - b.point.y)) {
      moved.set(point, { x: point.x, y: y + spare + above });
      y += spare + above + below;
    }
  }
  const move = (point: Point) => moved.get(point) ?? point;
  return {
    ...cluster,
    height,
    heads: new Map([...cluster.heads].map(([block, point]) => [block, move(point)])),
    passes: new Map([...cluster.passes].map(([pair, points]) => [pair, points.map(move)])),
  };
}

/** In a tall cluster the lines would run as one bundle, so its columns move apart into the width that is spare. */
export function widened(cluster: Cluster, shape: number): Cluster {
  const ordered = [...cluster.columns].sort(([a], [b]) => a - b);
  const extra = Math.min(
    WIDEST_GAP,
    Math.max(0, (cluster.height * shape - cluster.width) / Math.max(1, ordered.length - 1)),
  );
  const columns = new Map(ordered.map(([key, column], i) => [key, { ...column, x: column.x + i * extra }]));
  return { ...cluster, columns, width: cluster.width + extra * (ordered.length - 1) };
}

/** A cluster as it is, and if it is a long, thin chain, folded into two to five rows. */
export function foldings(cluster: Cluster): Cluster[] {
  const isChain = cluster.heads.size <= cluster.columns.size * 1.25 && cluster.columns.size > 6;
  return isChain ? [cluster, ...[2, 3, 4, 5].map((rows) => folded(cluster, rows))] : [cluster];
}

function folded(cluster: Cluster, rows: number): Cluster {
  const ordered = [...cluster.columns].sort(([a], [b]) => a - b);
  const perRow = Math.ceil(ordered.length / rows);
  const slot = Math.max(...ordered.map(([, { width }]) => width)) + COLUMN_GAP;
  const rowHeight = cluster.height + 2 * ROW_GAP;
  const columns = ordered.map(([key, { width }], i): [number, Column] => {
    const [row, position] = [Math.floor(i / perRow), i % perRow];
    const direction = row % 2 === 0 ? 1 : -1;
    return [
      key,
      { x: ((direction > 0 ? position : perRow - 1 - position) + 0.5) * slot, drop: row * rowHeight, width, direction },
    ];
  });
  return {
    ...cluster,
    columns: new Map(columns),
    width: perRow * slot,
    height: Math.ceil(ordered.length / perRow) * rowHeight,
  };
}
