// Changes inside brackets and braces that leave the layout as it is.

import { matchAt } from "../../match-at.ts";
import { yamlInline, yamlString } from "../quote.ts";
import type { YamlNode } from "../tree.ts";
import { type Draft, isList } from "./draft.ts";
import { endOfLine, flowMargin, nextLine, startOfLine, startsLine } from "./lines.ts";
import type { Splices } from "./splices.ts";

const LINE_WIDTH = 120;
const UP_TO_COMMA = /(?:\s|#[^\r\n]*[\r\n])*,/y;
const SPACES = /[ \t]*/y;
const END_OF_LINE = /[ \t]*(?:#|[\r\n])/y;

export class FlowEditor {
  constructor(
    private readonly text: string,
    private readonly splices: Splices,
    private readonly newline: string,
  ) {}

  change(collection: YamlNode, remove: readonly YamlNode[], add: readonly Draft[]): void {
    const { children, start, end, kind } = collection;
    const removed = new Set(remove);
    const last = children.findLast((child) => !removed.has(child));
    const items = add.map(inline);
    if (!last && !this.text.slice(start, end).includes("#")) {
      const padding = kind === "mapping" && items.length > 0 ? " " : "";
      this.splices.replace(start + 1, end - 1, padding + items.join(", ") + padding);
      return;
    }
    for (const node of remove) this.#remove(node, !last || node.start > last.start);
    if (last) this.#append(last, items, this.#commaAfter(children.at(-1) ?? last) !== undefined);
    else if (items.length > 0) this.splices.replace(start + 1, start + 1, items.join(", "));
  }

  #remove(node: YamlNode, isAtEnd: boolean): void {
    const { text, splices } = this;
    const comma = this.#commaAfter(node);
    const end = this.#endWithComma(node);
    if (comma !== undefined && comma >= end) splices.replace(comma, comma + 1, "");
    const afterSpaces = end + (matchAt(SPACES, text, end)?.length ?? 0);
    if (startsLine(text, node.entryStart)) {
      const isAlone = afterSpaces === endOfLine(text, end);
      if (isAlone) splices.replace(startOfLine(text, node.entryStart), nextLine(text, end), "");
      else splices.replace(node.entryStart, isAtEnd && text[afterSpaces] !== "#" ? end : afterSpaces, "");
    } else if (isAtEnd || this.#endsLine(end)) splices.replace(this.#beforeSpaces(node.entryStart), end, "");
    else splices.replace(node.entryStart, text[afterSpaces] === "#" ? end : afterSpaces, "");
  }

  /** `last` is the last entry that stays. It gets or loses its comma as the end of the collection needs. */
  #append(last: YamlNode, items: readonly string[], hasTrailingComma: boolean): void {
    const { text, splices } = this;
    const comma = this.#commaAfter(last);
    const end = this.#endWithComma(last);
    // A comma right after a colon would be a part of the key.
    const separator = last.start === last.end ? " ," : ",";
    const isOnePerLine = startsLine(text, last.entryStart) && this.#endsLine(end) && (comma ?? 0) < end;
    if (items.length > 0 && isOnePerLine) {
      const margin = text.slice(startOfLine(text, last.entryStart), last.entryStart);
      const lines = items.map((item) => margin + item).join(`,${this.newline}`);
      if (comma === undefined) splices.replace(last.end, last.end, separator);
      splices.insertLines(nextLine(text, end), lines + (hasTrailingComma ? "," : "") + this.newline, margin.length);
      return;
    }
    if (items.length > 0) splices.replace(last.end, last.end, separator + this.#filled(last, items));
    if (comma !== undefined && !hasTrailingComma) splices.replace(comma, comma + 1, "");
  }

  /** The items go on after `last`, and onto further lines where its line is full. One that was far too long stays one. */
  #filled(last: YamlNode, items: readonly string[]): string {
    const before = this.text.slice(Math.max(0, last.end - 2 * LINE_WIDTH), last.end);
    const start = Math.max(before.lastIndexOf("\n"), before.lastIndexOf("\r"));
    if (start < 0 || !last.parent) return ` ${items.join(", ")}`;
    const margin = " ".repeat(flowMargin(this.text, last.parent) + 2);
    let column = before.length - start;
    const placed = items.map((item) => {
      const fits = column + item.length + 2 <= LINE_WIDTH;
      column = (fits ? column + 1 : margin.length) + item.length + 1;
      return fits ? ` ${item}` : this.newline + margin + item;
    });
    return placed.join(",");
  }

  #commaAfter({ end }: YamlNode): number | undefined {
    const gap = matchAt(UP_TO_COMMA, this.text, end);
    return gap === undefined ? undefined : end + gap.length - 1;
  }

  /** Where an entry ends, after its comma if that is on the same line. */
  #endWithComma({ end }: YamlNode): number {
    const next = end + (matchAt(SPACES, this.text, end)?.length ?? 0);
    return this.text[next] === "," ? next + 1 : end;
  }

  #endsLine(offset: number): boolean {
    return matchAt(END_OF_LINE, this.text, offset) !== undefined;
  }

  #beforeSpaces(offset: number): number {
    let start = offset;
    while (this.text[start - 1] === " ") start--;
    return start;
  }
}

function inline({ key, value, children = [] }: Draft): string {
  const label = key === undefined ? "" : `${yamlString(key, "flow")}: `;
  if (value !== undefined) return label + yamlInline(value, "flow");
  const inside = children.map(inline).join(", ");
  return label + (isList(children) ? `[${inside}]` : `{ ${inside} }`);
}
