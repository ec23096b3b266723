import {
  type AliasEvent,
  CHOMPING_MODE,
  COLLECTION_STYLE,
  EVENT_ID,
  type Event,
  getScalarValue,
  type MappingEvent,
  SCALAR_STYLE,
  type ScalarEvent,
  type SequenceEvent,
} from "js-yaml";
import { diagnostic, type Result } from "../../base/diagnostics/diagnostic.ts";
import type { SourceText } from "../../base/diagnostics/place.ts";
import { yamlEvents } from "./events.ts";

/** A value in a YAML file, with the offsets that it takes to change the file's text around it. */
export interface YamlNode {
  kind: "scalar" | "null" | "alias" | "mapping" | "list";
  /** `flow` is in brackets or braces. `pair` is a mapping without braces in a flow list. `text` follows `|` or `>`. */
  style: "block" | "flow" | "pair" | "text";
  /** A scalar's content, untyped. */
  text: string;
  /** Its key, if it stands in a mapping. */
  key: string | undefined;
  parent: YamlNode | undefined;
  children: readonly YamlNode[];
  /** Where its key or its dash starts, and where its colon or dash ends. */
  entryStart: number;
  labelEnd: number;
  /** The value, with its quotes or brackets. */
  start: number;
  end: number;
  /** What an alias stands for. */
  target: YamlNode | undefined;
  /** Whether an alias stands for it. */
  aliased: boolean;
}

type NodeEvent = ScalarEvent | AliasEvent | MappingEvent | SequenceEvent;

const NO_CHILDREN: readonly YamlNode[] = [];
const NULL = /^(?:~|null|Null|NULL|)$/;
const GAP = /(?:[ \t\r\n]+|#[^\r\n]*)*/y;
const FLOW_GAP = /(?:[ \t\r\n,]+|#[^\r\n]*)*/y;
/** What stands between a label and a `|` or `>`: white space, comments, an anchor, a tag. */
const BEFORE_TEXT = /(?:[ \t\r\n]+|#[^\r\n]*|[&!]\S*)*/y;

/** The tree of a file. One that is empty, or holds only comments, has a root of kind `null`. */
export function parseTree(source: SourceText): Result<YamlNode> {
  const { value: events, diagnostics } = yamlEvents(source);
  if (!events) return { diagnostics };
  const [root = blankNode(undefined), second] = new TreeBuilder(source.text, events).documents();
  if (!second) return { value: root, diagnostics };
  const message = `${source.file} contains more than one YAML document, which dbt refuses.`;
  const location = source.locate(source.text.indexOf("---", root.end));
  return { diagnostics: [diagnostic("invalid-properties", message, location, "Remove this --- line.")] };
}

/** What a node stands for: itself, unless it is an alias. */
export function resolved(node: YamlNode): YamlNode {
  return node.target ?? node;
}

/** A mapping's value for a key as dbt reads it: the last of its own, else one that a merge key brings. */
export function field(mapping: YamlNode | undefined, key: string, seen?: Set<YamlNode>): YamlNode | undefined {
  const node = mapping && resolved(mapping);
  if (node?.kind !== "mapping" || seen?.has(node)) return undefined;
  let merge: YamlNode | undefined;
  let found: YamlNode | undefined;
  for (const child of node.children) {
    if (child.key === key) found = child;
    else if (child.key === "<<") merge = resolved(child);
  }
  if (found || !merge) return found;
  const visited = (seen ?? new Set<YamlNode>()).add(node);
  for (const base of merge.kind === "list" ? merge.children : [merge]) found ??= field(base, key, visited);
  return found;
}

export function itemsOf(list: YamlNode | undefined): readonly YamlNode[] {
  const node = list && resolved(list);
  return node?.kind === "list" ? node.children : NO_CHILDREN;
}

export function textOf(scalar: YamlNode | undefined): string | undefined {
  const node = scalar && resolved(scalar);
  return node?.kind === "scalar" ? node.text : undefined;
}

/** The first node, at or below this one, that passes the test. */
export function findNode(node: YamlNode, test: (node: YamlNode) => boolean): YamlNode | undefined {
  let found = test(node) ? node : undefined;
  for (const child of node.children) found ??= findNode(child, test);
  return found;
}

function blankNode(parent: YamlNode | undefined, key?: string, entryStart = 0, labelEnd = 0): YamlNode {
  return {
    kind: "null",
    style: "block",
    text: "",
    key,
    parent,
    children: NO_CHILDREN,
    entryStart,
    labelEnd,
    start: labelEnd,
    end: labelEnd,
    target: undefined,
    aliased: false,
  };
}

/** js-yaml's events lack the offsets of dashes, colons and closing brackets, so a cursor follows them in the text. */
class TreeBuilder {
  readonly #anchors = new Map<string, YamlNode>();
  #next = 0;
  #cursor = 0;

  constructor(
    private readonly text: string,
    private readonly events: readonly Event[],
  ) {}

  documents(): YamlNode[] {
    const roots: YamlNode[] = [];
    while (this.events[this.#next++]?.type === EVENT_ID.DOCUMENT) {
      roots.push(this.#read(blankNode(undefined)));
      this.#next++;
    }
    return roots;
  }

  #read(node: YamlNode): YamlNode {
    const event = this.events[this.#next++] as NodeEvent;
    if (event.type === EVENT_ID.ALIAS) this.#alias(node, event);
    else {
      if (event.anchorStart >= 0) this.#anchors.set(this.text.slice(event.anchorStart, event.anchorEnd), node);
      if (event.type === EVENT_ID.SCALAR) this.#scalar(node, event);
      else this.#collection(node, event);
    }
    this.#cursor = node.end;
    return node;
  }

  #alias(node: YamlNode, { anchorStart, anchorEnd }: AliasEvent): void {
    node.kind = "alias";
    node.start = anchorStart - 1;
    node.end = anchorEnd;
    node.target = this.#anchors.get(this.text.slice(anchorStart, anchorEnd));
    if (node.target) node.target.aliased = true;
  }

  #scalar(node: YamlNode, event: ScalarEvent): void {
    const { style, valueStart, valueEnd } = event;
    if (valueStart < 0) {
      node.start = node.end = Math.max(node.labelEnd, event.anchorEnd, event.tagEnd);
      return;
    }
    node.text = getScalarValue(this.text, event);
    node.kind = style === SCALAR_STYLE.PLAIN && node.text.length < 5 && NULL.test(node.text) ? "null" : "scalar";
    const quote = style === SCALAR_STYLE.SINGLE_QUOTED || style === SCALAR_STYLE.DOUBLE_QUOTED ? 1 : 0;
    node.start = valueStart - quote;
    node.end = valueEnd + quote;
    if (style !== SCALAR_STYLE.LITERAL_BLOCK && style !== SCALAR_STYLE.FOLDED_BLOCK) return;
    node.style = "text";
    node.start = this.#skip(BEFORE_TEXT);
    const written = this.text.slice(node.start, valueEnd);
    const keepsBlankLines = event.chomping === CHOMPING_MODE.KEEP;
    node.end = node.start + (keepsBlankLines ? written.replace(/\r?\n$/, "") : written.trimEnd()).length;
  }

  #collection(node: YamlNode, event: MappingEvent | SequenceEvent): void {
    const children: YamlNode[] = [];
    node.kind = event.type === EVENT_ID.MAPPING ? "mapping" : "list";
    node.children = children;
    node.start = this.#cursor = event.start;
    if (event.style === COLLECTION_STYLE.FLOW) {
      node.style = node.kind === "list" || this.text[event.start] === "{" ? "flow" : "pair";
    }
    if (node.style === "flow") this.#cursor++;
    while (this.events[this.#next]?.type !== EVENT_ID.POP) {
      children.push(this.#read(node.kind === "mapping" ? this.#pair(node) : this.#item(node)));
    }
    this.#next++;
    node.end = node.style === "flow" ? this.#skip(FLOW_GAP) + 1 : this.#cursor;
  }

  #item(list: YamlNode): YamlNode {
    const start = this.#skip(FLOW_GAP);
    this.#cursor = list.style === "block" ? start + 1 : start;
    return blankNode(list, undefined, start, this.#cursor);
  }

  #pair(mapping: YamlNode): YamlNode {
    const start = this.#skip(FLOW_GAP);
    const key = this.#read(blankNode(mapping, undefined, start, start));
    const colon = this.text[this.#cursor] === ":" ? this.#cursor : this.#skip(GAP);
    if (this.text[colon] === ":") this.#cursor = colon + 1;
    return blankNode(mapping, resolved(key).text, start, this.#cursor);
  }

  #skip(pattern: RegExp): number {
    pattern.lastIndex = this.#cursor;
    pattern.test(this.text);
    return pattern.lastIndex;
  }
}
