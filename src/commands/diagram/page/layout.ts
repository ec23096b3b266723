import { groupBy } from "../../../base/collections.ts";
import type { PageEdge } from "../page-data.ts";
import { clustersOf, packed, pairId } from "./arrange.ts";
import { type Block, type Box, blocksOf, INDENT } from "./blocks.ts";
import { type Cluster, COLUMN_GAP, type Column, type Point } from "./cluster.ts";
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
  column: Column;
  box: Box;
}

/** An edge between two blocks, with its ends in the order of their columns. */
interface Crossing {
  edge: PageEdge;
  ends: [End, End];
  passes: { column: Column; y: number }[];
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
      const column = columnAt(cluster, head);
      const [x, y] = [corner.x + column.x, corner.y + column.drop + head.y];
      for (const [index, box] of block.cards)
        placed.set(index, { block, cluster, corner, column, box: { ...box, x: box.x + x, y: box.y + y } });
    }
  }
  return placed;
}

function columnAt({ columns }: Cluster, { x }: Point): Column {
  return columns.get(x) as Column;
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
  const { cluster, corner } = child;
  const rankOf = ({ block }: Placed) => cluster.heads.get(block)?.x ?? 0;
  const [first, last] = rankOf(child) < rankOf(parent) ? [child, parent] : [parent, child];
  const passes = (cluster.passes.get(pairId(first.block, last.block)) ?? []).map((point) => {
    const column = columnAt(cluster, point);
    return { column, y: corner.y + column.drop + point.y };
  });
  const endAt = (placed: Placed, side: number) => ({
    placed,
    side: side * placed.column.direction,
    y: middle(placed.box),
  });
  return { edge, passes, ends: [endAt(first, 1), endAt(last, -1)] };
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
function curve({ ends: [first, last], passes }: Crossing): string {
  const sideOf = ({ placed: { box }, side }: End) => box.x + (side > 0 ? box.width : 0);
  const edgeOf = ({ x, width, direction }: Column, side: number) =>
    first.placed.corner.x + x + (side * direction * width) / 2;
  let at = { column: first.placed.column, y: first.y };
  let path = `M${sideOf(first)} ${at.y}`;
  for (const next of [...passes, { column: last.placed.column, y: last.y }]) {
    const [exit, entry] = [edgeOf(at.column, 1), edgeOf(next.column, -1)];
    const turn = at.column.drop === next.column.drop ? 0 : at.column.direction * COLUMN_GAP * 0.8;
    const bend = (exit + entry) / 2 + turn;
    path += `H${exit}C${bend} ${at.y} ${bend} ${next.y} ${entry} ${next.y}`;
    at = next;
  }
  return `${path}H${sideOf(last)}`;
}
