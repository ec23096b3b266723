import { EVENT_ID, type Event, getScalarValue, SCALAR_STYLE, type ScalarEvent } from "js-yaml";
import type { Code } from "../../base/diagnostics/catalogue.ts";
import { type Diagnostic, diagnostic } from "../../base/diagnostics/diagnostic.ts";
import type { SourceText } from "../../base/diagnostics/place.ts";
import { nearMiss } from "../../base/diagnostics/suggest.ts";
import { isMapping, type Mapping, mappingOf, type Value } from "../../base/value.ts";
import { type Budget, type ExpandedSize, VALUE_SIZE } from "./budget.ts";
import { MAX_DEPTH, tooDeep, unquotedJinja } from "./events.ts";
import type { NodeId, Outline } from "./outline.ts";
import { plainValue } from "./scalar.ts";

export interface Built extends ExpandedSize {
  value: Value;
  offset: number;
  /** A scalar as it was typed. */
  text: string | undefined;
  holdsAnchor: boolean;
  /** Its number in the outline, where one is made. */
  node: NodeId;
  /** Set on what an `!include` gave. `repeated` where the file has been included before. */
  included?: "first" | "repeated";
}

export interface BuildContext {
  diagnostics: Diagnostic[];
  budget: Budget;
  /** Given where the places of the values are wanted too. */
  outline?: Outline;
  /** As dbt does, let the last of two equal keys win. */
  lenient?: boolean;
  include(path: string, source: SourceText, offset: number): Built | undefined;
}

/** Ends the reading of a config at a limit. */
export class LimitReached extends Error {}

/**
 * Turns one file's events into values. js-yaml's own constructor cannot splice or merge an include, keep the order of
 * integer-like keys, bound what aliases expand to, or say where a value stood.
 */
export class Builder {
  #next = 0;
  readonly #anchors = new Map<string, Built>();

  constructor(
    private readonly source: SourceText,
    private readonly events: readonly Event[],
    private readonly context: BuildContext,
  ) {}

  document(): Built {
    let first: Built | undefined;
    while (this.#next < this.events.length) {
      this.#next++;
      const built = this.#atEnd() ? undefined : this.#node();
      if (built) this.#next++;
      if (!built || built.value === null) continue;
      const hint = "Remove the --- line above, and join the two.";
      if (first) this.#report("yaml-syntax", "A second YAML document starts here.", built.offset, hint);
      first ??= built;
    }
    return first ?? this.#leaf(null, 0);
  }

  #atEnd(): boolean {
    if (this.events[this.#next]?.type !== EVENT_ID.POP) return false;
    this.#next++;
    return true;
  }

  #node(): Built {
    const event = this.events[this.#next++];
    if (!event || event.type === EVENT_ID.POP || event.type === EVENT_ID.DOCUMENT)
      throw new Error("A YAML value was expected.");
    if (event.type === EVENT_ID.ALIAS) return this.#alias(event.anchorStart, event.anchorEnd);
    let built: Built;
    if (event.type === EVENT_ID.SCALAR) built = this.#scalar(event);
    else built = event.type === EVENT_ID.SEQUENCE ? this.#list(event.start) : this.#mapping(event.start);
    if (built.depth > MAX_DEPTH) this.#stop(tooDeep(this.source, built.offset));
    if (event.anchorStart >= 0) {
      built.holdsAnchor = true;
      this.#anchors.set(this.source.text.slice(event.anchorStart, event.anchorEnd), built);
    }
    if (built.holdsAnchor) this.context.outline?.markAnchor(built.node);
    return built;
  }

  #leaf(value: Value, offset: number, text?: string): Built {
    return {
      value,
      size: VALUE_SIZE + (text?.length ?? 0),
      depth: 0,
      offset,
      text,
      holdsAnchor: false,
      node: this.context.outline?.add(this.source, offset, text) ?? 0,
    };
  }

  #scalar(event: ScalarEvent): Built {
    const text = getScalarValue(this.source.text, event);
    const plain = event.style === SCALAR_STYLE.PLAIN;
    const quoted = event.style === SCALAR_STYLE.SINGLE_QUOTED || event.style === SCALAR_STYLE.DOUBLE_QUOTED;
    const offset = Math.max(0, event.valueStart - (quoted ? 1 : 0));
    const tag = event.tagStart < 0 ? "" : this.source.text.slice(event.tagStart, event.tagEnd).toLowerCase();
    if (tag === "!include") return this.#include(text, event.tagStart);
    if (plain && text[0] === "!" && /^!\w+\s*\S*\.ya?ml["']?$/.test(text)) {
      const hint = "Write !include, a space and the path. If it is a constant, put it in quotes.";
      this.#report("yaml-syntax", `${text} looks like a misspelt !include.`, offset, hint);
    }
    const value = plain && tag !== "!!str" ? plainValue(text) : text;
    return this.#leaf(value, offset, event.valueStart < 0 ? undefined : text);
  }

  #include(path: string, offset: number): Built {
    const built = this.context.include(path, this.source, offset);
    if (built?.included === "repeated") this.#charge(this.context.budget.repeat(built), offset);
    return built ?? this.#leaf(null, offset);
  }

  #alias(start: number, end: number): Built {
    const name = this.source.text.slice(start, end);
    const anchored = this.#anchors.get(name);
    if (anchored) {
      this.#charge(this.context.budget.repeat(anchored), start - 1);
      return anchored;
    }
    const guess = nearMiss(name, this.#anchors.keys());
    const hint = guess ? `Did you mean *${guess}?` : "An anchor must be complete above its alias, in the same file.";
    this.#report("yaml-syntax", `There is no anchor &${name}.`, start - 1, hint);
    return this.#leaf(null, start - 1);
  }

  #list(offset: number): Built {
    const { outline } = this.context;
    const items: Value[] = [];
    const nodes: NodeId[] | undefined = outline && [];
    const list = this.#leaf(items, offset);
    while (!this.#atEnd()) {
      const item = this.#node();
      grow(list, item);
      if (item.included && item.value === null) continue;
      if (item.included && Array.isArray(item.value)) {
        if (item.included === "repeated") this.#charge(this.context.budget.copy(item.value.length), list.offset);
        for (const spliced of item.value) items.push(spliced);
        for (const spliced of outline?.itemsOf(item.node) ?? []) nodes?.push(spliced);
      } else {
        // An empty item has no place of its own.
        nodes?.push(item.text === undefined && item.value === null ? this.#leaf(null, offset).node : item.node);
        items.push(item.value);
      }
    }
    if (nodes) outline?.setItems(list.node, nodes);
    return list;
  }

  #mapping(offset: number): Built {
    const { outline } = this.context;
    let entries = new Map<string, Value>();
    let nodes: NodeId[] | undefined = outline && [];
    const mapping = this.#leaf(null, offset);
    const merges: Built[] = [];
    while (!this.#atEnd()) {
      const key = this.#node();
      const item = this.#node();
      const name = key.text;
      grow(mapping, key);
      grow(mapping, item);
      if (name === undefined) this.#badKey(key, offset);
      else if (name === "<<") merges.push({ ...item, offset: key.offset });
      else {
        if (entries.has(name) && !this.context.lenient) this.#repeatedKey(name, key);
        entries.set(name, item.value);
        nodes?.push(key.node, item.node);
      }
    }
    if (merges.length > 0) {
      const parts = merges.flatMap((merge) => this.#mergedParts(merge));
      entries = new Map([...parts.flatMap(({ value }) => Object.entries(value)), ...entries]);
      nodes = nodes && [...parts.flatMap(({ node }) => outline?.entriesOf(node) ?? []), ...nodes];
    }
    if (nodes) outline?.setEntries(mapping.node, nodes);
    mapping.value = mappingOf(entries);
    return mapping;
  }

  /** The weakest first. As in dbt's YAML, own keys win over merged ones, and of several mappings the earlier wins. */
  #mergedParts({ value, node, offset }: Built): { value: Mapping; node: NodeId }[] {
    const [values, nodes] = Array.isArray(value) ? [value, this.context.outline?.itemsOf(node)] : [[value], [node]];
    const parts = values.flatMap((part, index) => {
      if (isMapping(part)) {
        this.#charge(this.context.budget.copy(Object.keys(part).length), offset);
        return [{ value: part, node: nodes?.[index] ?? node }];
      }
      const hint = "Write <<: *anchor or <<: !include FILE.";
      if (part !== null) this.#report("yaml-syntax", "<< takes a mapping or a list of mappings.", offset, hint);
      return [];
    });
    return parts.reverse();
  }

  #badKey(key: Built, mappingOffset: number): void {
    if (this.source.text.startsWith("{{", mappingOffset))
      this.context.diagnostics.push(unquotedJinja(this.source, mappingOffset));
    else if (!this.source.text.startsWith("{{", key.offset)) {
      this.#report("yaml-syntax", "A key must be a name.", Math.max(mappingOffset, key.offset));
    }
  }

  #repeatedKey(name: string, key: Built): void {
    const message = `The key ${name} appears twice in this mapping, so one of its values would be lost.`;
    const hint = "Remove or rename one. If this starts another list item, put a dash before it.";
    this.#report("duplicate-key", message, key.offset, hint);
  }

  #charge(problem: string | undefined, offset: number): void {
    const hint = "Look for aliases or includes that repeat each other many times.";
    if (problem) this.#stop(diagnostic("limit-exceeded", problem, this.source.locate(offset), hint));
  }

  #stop(reason: Diagnostic): never {
    this.context.diagnostics.push(reason);
    throw new LimitReached();
  }

  #report(code: Code, message: string, offset: number, hint?: string): void {
    this.context.diagnostics.push(diagnostic(code, message, this.source.locate(offset), hint));
  }
}

function grow(container: Built, item: Built): void {
  if (item.holdsAnchor) container.holdsAnchor = true;
  container.size += item.size;
  container.depth = Math.max(container.depth, item.depth + 1);
}
