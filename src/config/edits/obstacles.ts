import { type Diagnostic, diagnostic } from "../../base/diagnostics/diagnostic.ts";
import { field, findNode, resolved, type YamlNode } from "../../syntax/yaml/tree.ts";
import type { Obstacle, RefusedEdit } from "./edit.ts";

/** Ends one edit before it has changed anything. */
export class Obstructed extends Error {
  constructor(
    readonly obstacle: Obstacle,
    readonly node: YamlNode | undefined,
  ) {
    super(obstacle);
  }
}

export const BY_HAND = "Make this change in your editor.";

const REASONS: Record<Obstacle, string> = {
  anchor: "This value has an anchor, so a change would also show wherever an alias repeats it.",
  alias: "This value is an alias, so it is shared with its anchor.",
  merge: "The value comes through this merge key, so it may be shared with other models.",
  include: "This value is included from another file, which other models may include too.",
  jinja: "This value is Jinja, and only dbt knows what it stands for.",
  layout: "This YAML does not have the form that the edit needs.",
  missing: "What is to be changed is not written here.",
};

export function refusalMessage({ obstacle, at }: Pick<RefusedEdit, "obstacle" | "at">): Diagnostic {
  return diagnostic("cannot-edit", REASONS[obstacle], at, BY_HAND);
}

export function isIncluded(text: string, { kind, labelEnd, start }: YamlNode): boolean {
  return kind === "scalar" && /!include\s*$/i.test(text.slice(labelEnd, start));
}

/** The value must be written in this place, and for this place alone. */
export function requireOwn(text: string, node: YamlNode): void {
  if (node.kind === "alias") throw new Obstructed("alias", node);
  if (node.aliased) throw new Obstructed("anchor", node);
  if (isIncluded(text, node)) throw new Obstructed("include", node);
}

/** No alias may stand for what holds the node. */
export function requireUnshared(node: YamlNode | undefined): void {
  for (let at = node; at; at = at.parent) if (at.aliased) throw new Obstructed("anchor", at);
}

/** An alias would be left without its anchor. */
export function requireNoAnchorIn(node: YamlNode): void {
  const anchored = findNode(node, ({ aliased }) => aliased);
  if (anchored) throw new Obstructed("anchor", anchored);
}

/** A key of the mapping's own would hide the one that a merge key brings. An included mapping may bring any. */
export function requireUnmerged(mapping: YamlNode, key: string): void {
  const merge = mapping.children.find((child) => child.key === "<<");
  if (merge && mayBring(merge, key)) throw new Obstructed("merge", merge);
}

function mayBring(merge: YamlNode, key: string): boolean {
  const bases = resolved(merge).kind === "list" ? resolved(merge).children : [merge];
  const isUnknown = (base: YamlNode) => resolved(base).kind === "scalar" || field(base, "<<")?.kind === "scalar";
  return bases.some((base) => isUnknown(base) || field(base, key) !== undefined);
}
