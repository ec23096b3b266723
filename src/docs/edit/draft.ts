import { yamlList, yamlString } from "../../text/yaml.ts";
import { MARK } from "./marks.ts";

/** YAML that is yet to be written: a pair of a mapping, or without a key an item of a list. */
export interface Draft {
  key?: string;
  value?: DraftValue;
  /** In place of a value: the pairs of a mapping or the items of a list. */
  children?: readonly Draft[];
  /** Whether its line ends with the mark. */
  marked?: boolean;
}

export type DraftValue = string | true | readonly string[];

/** The habits of a file, which what is added to it follows. */
export interface Layout {
  newline: string;
  /** How much further in than their key the pairs of a mapping stand, and the dashes of a list. */
  mappingIndent: number;
  listIndent: number;
}

export function valueText(value: DraftValue, context: "block" | "flow"): string {
  if (value === true) return "true";
  return typeof value === "string" ? yamlString(value, context) : yamlList(value);
}

/** Whole lines, in block style. `lead` is what precedes the draft on its first line. */
export function blockLines(draft: Draft, indent: number, layout: Layout, lead = " ".repeat(indent)): string {
  const { key, value, children = [] } = draft;
  const label = key === undefined ? `${lead}-` : `${lead}${key}:`;
  if (value !== undefined) return `${label} ${valueText(value, "block")}${lineEnd(draft, layout)}`;
  if (key === undefined) {
    return children.map((child, i) => blockLines(child, indent + 2, layout, i ? undefined : `${label} `)).join("");
  }
  const inner = indent + indentFor(children, layout);
  return label + lineEnd(draft, layout) + children.map((child) => blockLines(child, inner, layout)).join("");
}

/** Whole lines for the inside of brackets. Each entry has its own lines and comma, so it can be marked and removed. */
export function flowLines(draft: Draft, indent: number, layout: Layout): string {
  const { key, value, children = [] } = draft;
  const margin = " ".repeat(indent);
  const label = key === undefined ? margin : `${margin}${key}: `;
  if (value !== undefined) return `${label}${valueText(value, "flow")},${lineEnd(draft, layout)}`;
  const [open, close] = isList(children) ? "[]" : "{}";
  const inside = children.map((child) => flowLines(child, indent + 2, layout)).join("");
  return `${label}${open}${lineEnd(draft, layout)}${inside}${margin}${close},${layout.newline}`;
}

/** How much further in than their key these stand. */
export function indentFor(children: readonly Draft[], layout: Layout): number {
  return isList(children) ? layout.listIndent : layout.mappingIndent;
}

function isList(children: readonly Draft[]): boolean {
  return children[0]?.key === undefined;
}

function lineEnd({ marked }: Draft, { newline }: Layout): string {
  return marked ? `  ${MARK}${newline}` : newline;
}
