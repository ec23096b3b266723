import { groupBy } from "../../../base/collections.ts";
import { textWidth } from "./dom.ts";
import { modelAt } from "./vault.ts";

export interface Box {
  x: number;
  y: number;
  width: number;
  height: number;
}

/** A hub or link, with its satellites stacked above and below. The boxes are relative to the middle of the head. */
export interface Block {
  head: number;
  cards: Map<number, Box>;
  width: number;
  above: number;
  below: number;
}

export const INDENT = 24;
export const NAME_SIZE = 13;
export const DETAIL_SIZE = 11;
export const PADDING = 10;
const HEAD_HEIGHT = 48;
const SIDE_HEIGHT = 38;
const GAP = 7;

/** A card's second line: a hub's business key says more than its type. */
export function detailOf(index: number): string {
  const { type, columns } = modelAt(index);
  const keys = columns
    .filter(({ role }) => role === "business-key")
    .map(({ name }) => name)
    .join(", ");
  return keys && keys.length <= 32 ? `${type} · ${keys}` : type;
}

function widthOf(index: number): number {
  const { name, warnings } = modelAt(index);
  const mark = warnings.length > 0 ? 20 : 0;
  return Math.max(textWidth(name, NAME_SIZE, 600), textWidth(detailOf(index), DETAIL_SIZE) + mark, 90) + 2 * PADDING;
}

export function blocksOf(shown: ReadonlySet<number>): Block[] {
  const headOf = (index: number) => {
    const { beside } = modelAt(index);
    return beside !== undefined && shown.has(beside) ? beside : index;
  };
  return [...groupBy(shown, headOf)].map(([head, members]) =>
    block(
      head,
      members.filter((index) => index !== head),
    ),
  );
}

/** A few hang below their parent. More go to both sides, so that all stay near it; a PIT stays with its satellites. */
function block(head: number, others: readonly number[]): Block {
  const isPit = (index: number) => Number(modelAt(index).kind === "pit");
  const sorted = others.toSorted((a, b) => isPit(a) - isPit(b));
  const upper = sorted.length > 3 && !sorted.some(isPit) ? Math.floor(sorted.length / 2) : 0;
  const width = Math.max(widthOf(head), ...sorted.map((index) => widthOf(index) + INDENT));
  const cards = new Map([[head, { x: -width / 2, y: -HEAD_HEIGHT / 2, width, height: HEAD_HEIGHT }]]);
  const step = SIDE_HEIGHT + GAP;
  for (const [position, index] of sorted.entries()) {
    const offset = (position - upper) * step;
    const y = position < upper ? offset - HEAD_HEIGHT / 2 - GAP : offset + HEAD_HEIGHT / 2 + 2 * GAP;
    cards.set(index, { x: -width / 2 + INDENT, y, width: width - INDENT, height: SIDE_HEIGHT });
  }
  const reach = (count: number) => HEAD_HEIGHT / 2 + (count > 0 ? count * step + GAP : 0);
  return { head, cards, width, above: reach(upper), below: reach(sorted.length - upper) };
}
