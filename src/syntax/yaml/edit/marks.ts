import { matchAt } from "../../match-at.ts";
import type { YamlNode } from "../tree.ts";
import { endOfLine } from "./lines.ts";

/** The comment at the end of each line that `docs` may change or remove again. */
export const MARK = "# dbtv-gen";

const MARK_AHEAD = /[ \t]*(?:[,[{]|[|>][-+\d]*)?[ \t]+# ?dbtv-gen[ \t]*(?![^\r\n])/y;
const ONLY_MARK = /^# ?dbtv-gen\s*$/;

/** Whether the mark follows a value, or the key of one that goes on over several lines. */
export function isMarked(text: string, node: YamlNode | undefined): boolean {
  if (!node || node.kind === "alias") return false;
  if (node.style === "text") return markAt(text, node.start);
  const endsOnOwnLine = node.style === "flow" || node.children.length === 0;
  return (endsOnOwnLine && markAt(text, node.end)) || (node.key !== undefined && markAt(text, node.labelEnd));
}

function markAt(text: string, offset: number): boolean {
  return matchAt(MARK_AHEAD, text, offset) !== undefined;
}

/** A person's comments in an entry, up to the end of its last line. */
export function commentsIn(text: string, node: YamlNode): string[] {
  const comments: string[] = [];
  let from = node.entryStart;
  const scanTo = (to: number) => {
    for (const [comment] of text.slice(from, to).matchAll(/(?<!\S)#.*/g)) {
      if (!ONLY_MARK.test(comment)) comments.push(comment);
    }
  };
  const visit = (inner: YamlNode) => {
    for (const child of inner.children) visit(child);
    if (inner.kind !== "scalar") return;
    scanTo(inner.style === "text" ? endOfLine(text, inner.start) : inner.start);
    from = inner.end;
  };
  visit(node);
  scanTo(endOfLine(text, node.end));
  return comments;
}
