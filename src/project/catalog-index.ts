// Finds a catalog's nodes without parsing them. The rules need a few of them, and parsing all would take a sixth of
// a run of `sql` and most of its memory.
import type { Value } from "../base/value.ts";

export interface NodeStart {
  id: string;
  /** The offset of its opening brace. */
  start: number;
}

/** A node's id and first key. The key tells it from a struct's field, whose name can look like an id. */
const NODE =
  /("(?:model|seed|snapshot|source)\.(?:[^"\\]|\\.)*")\s*:\s*(?=\{\s*"(?:metadata|columns|stats|unique_id)")/g;

export function nodesIn(text: string): NodeStart[] {
  return Array.from(text.matchAll(NODE), (match) => ({
    id: String(jsonOrNothing(match[1] ?? "")),
    start: match.index + match[0].length,
  }));
}

/** The object that opens at an offset. */
export function objectAt(text: string, start: number): Value | undefined {
  let depth = 0;
  for (let at = start; at < text.length; at++) {
    const character = text[at];
    if (character === '"') at = endOfString(text, at);
    else if (character === "{") depth++;
    else if (character === "}" && --depth === 0) return jsonOrNothing(text.slice(start, at + 1));
  }
  return undefined;
}

function endOfString(text: string, start: number): number {
  let at = start + 1;
  while (at < text.length && text[at] !== '"') at += text[at] === "\\" ? 2 : 1;
  return at;
}

export function jsonOrNothing(text: string): Value | undefined {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}
