import { groupBy } from "../../base/collections.ts";
import type { PageEdge } from "../page-data.ts";
import { type Cluster, clustersOf, type Point, packed, pairId } from "./arrange.ts";
import { type Block, type Box, blocksOf, INDENT } from "./blocks.ts";
import { edgesAt } from "./vault.ts";

export interface Layout {
  cards: Map<number, Box>;
  /** Each edge with its SVG path. */
  lines: Map<PageEdge, string>;
}

interface Placed {
  block: Block;
  cluster: Cluster;
  corner: Point;
  box: Box;
}

/** An edge between two blocks, with its ends from left to right. */
interface Crossing {
  edge: PageEdge;
  ends: [End, End];
  passes: Point[];
}

interface End {
  placed: Placed;
  /** 1 for the card's right side, -1 for its left. */
  side: number;
  y: number;
}

export function layOut(shown: ReadonlySet<number>, shape: number): Layout {
  const edges = [...new Set([...shown].flatMap(edgesAt))].filter(
    ({ child, parent }) => shown.has(child) && shown.has(parent),
  );
  const placed = place(blocksOf(shown), edges, shape);
  const lines = new Map<PageEdge, string>();
  const crossings: Crossing[] = [];
  for (const edge of edges) {
    const [child, parent] = [placed.get(edge.child), placed.get(edge.parent)];
    if (!child || !parent) continue;
    if (child.block !== parent.block) crossings.push(crossingOf(edge, child, parent));
    else
      lines.set(
        edge,
        edge.parent === parent.block.head && child !== parent
          ? spine(child.box, parent.box)
          : arc(child.box, parent.box),
      );
  }
  spread(crossings);
  for (const crossing of crossings) lines.set(crossing.edge, curve(crossing));
  return { cards: new Map([...placed].map(([index, { box }]) => [index, box])), lines };
}

function place(blocks: readonly Block[], edges: readonly PageEdge[], shape: number): Map<number, Placed> {
  const blockOf = new Map(blocks.flatMap((block) => [...block.cards.keys()].map((index) => [index, block] as const)));
  const joins = new Map(blocks.map((block) => [block, [] as Block[]]));
  for (const { child, parent } of edges) {
    const [a, b] = [blockOf.get(child), blockOf.get(parent)];
    if (!a || !b || a === b || joins.get(a)?.includes(b)) continue;
    joins.get(a)?.push(b);
    joins.get(b)?.push(a);
  }
  const placed = new Map<number, Placed>();
  for (const [cluster, corner] of packed(clustersOf(blocks, joins, shape), shape)) {
    for (const [block, head] of cluster.heads) {
      for (const [index, box] of block.cards) {
        placed.set(index, {
          block,
          cluster,
          corner,
          box: { ...box, x: box.x + head.x + corner.x, y: box.y + head.y + corner.y },
        });
      }
    }
  }
  return placed;
}

function middle({ y, height }: Box): number {
  return y + height / 2;
}

/** From a parent's edge along the indent, and round a corner into its satellite. */
function spine(child: Box, parent: Box): string {
  const [x, y] = [parent.x + INDENT / 2, middle(child)];
  const [start, turn] = y > parent.y ? [parent.y + parent.height, y - 6] : [parent.y, y + 6];
  return `M${x} ${start}V${turn}Q${x} ${y} ${x + 6} ${y}H${child.x}`;
}

/** Between two cards of one stack, round their right side. */
function arc(child: Box, parent: Box): string {
  const x = child.x + child.width;
  const [from, to] = child === parent ? [child.y + 6, child.y + 18] : [middle(child), middle(parent)];
  const reach = x + Math.min(30, 14 + Math.abs(to - from) / 12);
  return `M${x} ${from}C${reach} ${from} ${reach} ${to} ${x} ${to}`;
}

function crossingOf(edge: PageEdge, child: Placed, parent: Placed): Crossing {
  const [left, right] = child.box.x < parent.box.x ? [child, parent] : [parent, child];
  const { cluster, corner } = left;
  const passes = (cluster.passes.get(pairId(left.block, right.block)) ?? []).map(({ x, y }) => ({
    x,
    y: y + corner.y,
  }));
  return {
    edge,
    passes,
    ends: [
      { placed: left, side: 1, y: middle(left.box) },
      { placed: right, side: -1, y: middle(right.box) },
    ],
  };
}

/** Lines that share a card's side each get a spot of their own, in the order in which they leave. */
function spread(crossings: readonly Crossing[]): void {
  const ends = crossings.flatMap(({ ends: [left, right], passes }) => [
    { end: left, toward: (passes[0] ?? right).y },
    { end: right, toward: (passes.at(-1) ?? left).y },
  ]);
  for (const group of groupBy(ends, ({ end }) => `${end.placed.box.x},${end.placed.box.y},${end.side}`).values()) {
    for (const [position, { end }] of group.sort((a, b) => a.toward - b.toward).entries()) {
      const step = Math.min(9, (end.placed.box.height - 14) / group.length);
      end.y += (position - (group.length - 1) / 2) * step;
    }
  }
}

/** Level through each column and bent only between columns, so that no line touches a card. */
function curve({ ends: [left, right], passes }: Crossing): string {
  const { cluster, corner } = left.placed;
  const edgeOf = (x: number, side: number) => corner.x + x + (side * (cluster.columns.get(x) ?? 0)) / 2;
  const columnOf = ({ placed }: End) => cluster.heads.get(placed.block)?.x ?? 0;
  let at = { x: edgeOf(columnOf(left), 1), y: left.y };
  let path = `M${left.placed.box.x + left.placed.box.width} ${at.y}`;
  for (const { x, y } of [...passes, { x: columnOf(right), y: right.y }]) {
    const entry = edgeOf(x, -1);
    const halfway = (at.x + entry) / 2;
    path += `H${at.x}C${halfway} ${at.y} ${halfway} ${y} ${entry} ${y}`;
    at = { x: edgeOf(x, 1), y };
  }
  return `${path}H${right.placed.box.x}`;
}
