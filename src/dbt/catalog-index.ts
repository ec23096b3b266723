// Finds a catalog's nodes without parsing them. The rules need a few of them, and parsing all would take a sixth of
// a run of `sql` and most of its memory.
import { jsonOrNothing, type Value } from "../base/value.ts";

interface NodeStart {
  id: string;
  /** The offset of its opening brace. */
  start: number;
}

const NODES = "model|seed|snapshot";

/** A node's id and first key. The key tells it from a struct's field, whose name can look like an id. */
function pattern(kinds: string): RegExp {
  return new RegExp(
    String.raw`"((?:${kinds})\.[^"\\]*(?:\\.[^"\\]*)*)"\s*:\s*(?=\{\s*"(?:metadata|columns|stats|unique_id)")`,
    "g",
  );
}

/** The tables of sources, or else all other nodes. */
export function nodesIn(text: string, ofSources: boolean): NodeStart[] {
  return Array.from(text.matchAll(pattern(ofSources ? "source" : NODES)), ({ 0: whole, 1: id = "", index }) => ({
    id: id.includes("\\") ? String(jsonOrNothing(`"${id}"`)) : id,
    start: index + whole.length,
  }));
}

/** Where the first node after an offset opens. */
export function nodeAfter(text: string, offset: number): number | undefined {
  const any = pattern(`${NODES}|source`);
  any.lastIndex = offset;
  return any.test(text) ? any.lastIndex : undefined;
}

/** The object that opens at an offset. */
export function objectAt(text: string, start: number): Value | undefined {
  let depth = 0;
  for (let at = start; at < text.length; at++) {
    const character = text[at];
    if (character === '"') at = endOfString(text, at);
    else if (character === "{") depth++;
    else if (character === "}") depth--;
    if (depth === 0) return jsonOrNothing(text.slice(start, at + 1));
  }
  return undefined;
}

function endOfString(text: string, start: number): number {
  let at = start + 1;
  while (at < text.length && text[at] !== '"') at += text[at] === "\\" ? 2 : 1;
  return at;
}
