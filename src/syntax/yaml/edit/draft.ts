import type { Value } from "../../../base/value.ts";
import { yamlComment, yamlInline, yamlLiteral, yamlString } from "../quote.ts";
import type { FileStyle } from "./lines.ts";
import { MARK } from "./marks.ts";

/** YAML that is yet to be written: a pair of a mapping, or without a key an item of a list. */
export interface Draft {
  key?: string;
  value?: DraftValue;
  /** In place of a value: the pairs of a mapping or the items of a list. */
  children?: readonly Draft[];
  /** Whether its line ends with the mark. */
  marked?: boolean;
  /** What stands above it: an empty line, then comments. */
  spaced?: boolean;
  comments?: readonly string[];
  /** Whether a text is written line by line after a `|`, where it can be. */
  literal?: boolean;
  /** In place of a value: the path of a file that holds it. */
  include?: string;
  /** The column at which a value in brackets goes on in the next line. */
  wrapAt?: number;
}

export type DraftValue = Value | readonly Value[];

/** That of a file that dbtv-gen starts. */
export const DEFAULT_STYLE: FileStyle = { newline: "\n", mappingIndent: 2, listIndent: 2 };

/** Whole lines, in block style. `lead` is what precedes the draft on its first line. */
export function blockLines(draft: Draft, indent: number, fileStyle: FileStyle, lead = " ".repeat(indent)): string {
  return linesAbove(draft, lead.search(/\S|$/), fileStyle) + blockEntry(draft, indent, fileStyle, lead);
}

function linesAbove({ spaced, comments = [] }: Draft, indent: number, { newline }: FileStyle): string {
  const lines = comments.flatMap(yamlComment).map((line) => " ".repeat(indent) + line + newline);
  return (spaced ? newline : "") + lines.join("");
}

function blockEntry(draft: Draft, indent: number, fileStyle: FileStyle, lead: string): string {
  const { key, value, children = [] } = draft;
  const label = key === undefined ? `${lead}-` : `${lead}${yamlString(key)}:`;
  if (draft.include) return `${label} ${includeTag(draft.include)}${lineEnd(draft, fileStyle)}`;
  const [header, ...lines] = (draft.literal && typeof value === "string" && yamlLiteral(value)) || [];
  if (header) {
    const margin = " ".repeat(indent + 2);
    return [`${label} ${header}`, ...lines.map((line) => line && margin + line), ""].join(fileStyle.newline);
  }
  if (value !== undefined) {
    const line = `${label} ${yamlInline(value, "block")}`;
    const width = typeof value === "object" ? draft.wrapAt : undefined;
    return wrapped(line, width, fileStyle.newline + " ".repeat(indent + 2)) + lineEnd(draft, fileStyle);
  }
  if (key === undefined) {
    return children.map((child, i) => blockLines(child, indent + 2, fileStyle, i ? undefined : `${label} `)).join("");
  }
  const inner = indent + indentFor(children, fileStyle);
  return label + lineEnd(draft, fileStyle) + children.map((child) => blockLines(child, inner, fileStyle)).join("");
}

function includeTag(path: string): string {
  return `!include ${/^[\w./][\w./-]*$/.test(path) ? path : yamlString(path, "flow")}`;
}

/** An item with its comma. A comma in quotes ends none. */
const FLOW_ITEM = /(?:"(?:[^"\\]|\\.)*"|'[^']*'|[^,])+,?/g;

function wrapped(line: string, width: number | undefined, lineBreak: string): string {
  if (width === undefined || line.length <= width) return line;
  const [first = "", ...items] = line.match(FLOW_ITEM) ?? [];
  let [text, column] = [first, first.length];
  for (const item of items) {
    const fits = column + item.length <= width;
    text += fits ? item : lineBreak + item.trimStart();
    column = (fits ? column : lineBreak.length - 2) + item.length;
  }
  return text;
}

/** Whole lines for the inside of brackets. Each entry has its own lines and comma, so it can be marked and removed. */
export function flowLines(draft: Draft, indent: number, fileStyle: FileStyle): string {
  const { key, value, children = [] } = draft;
  const margin = " ".repeat(indent);
  const label =
    linesAbove(draft, indent, fileStyle) + margin + (key === undefined ? "" : `${yamlString(key, "flow")}: `);
  if (draft.include) return `${label}${includeTag(draft.include)},${lineEnd(draft, fileStyle)}`;
  if (value !== undefined) return `${label}${yamlInline(value, "flow")},${lineEnd(draft, fileStyle)}`;
  const [open, close] = isList(children) ? "[]" : "{}";
  const inside = children.map((child) => flowLines(child, indent + 2, fileStyle)).join("");
  return `${label}${open}${lineEnd(draft, fileStyle)}${inside}${margin}${close},${fileStyle.newline}`;
}

/** How much further in than their key these stand. */
export function indentFor(children: readonly Draft[], fileStyle: FileStyle): number {
  return isList(children) ? fileStyle.listIndent : fileStyle.mappingIndent;
}

export function isList(children: readonly Draft[]): boolean {
  return children[0]?.key === undefined;
}

function lineEnd({ marked }: Draft, { newline }: FileStyle): string {
  return marked ? `  ${MARK}${newline}` : newline;
}
