import { EVENT_ID, type Event, getScalarValue, SCALAR_STYLE, type ScalarEvent } from "js-yaml";
import type { Code } from "../../base/diagnostics/catalogue.ts";
import { type Diagnostic, diagnostic } from "../../base/diagnostics/diagnostic.ts";
import type { SourceText } from "../../base/diagnostics/place.ts";
import { nearMiss } from "../../base/diagnostics/suggest.ts";
import { isMapping, mappingOf, type Value } from "../../base/value.ts";
import { type Budget, type ExpandedSize, VALUE_SIZE } from "./budget.ts";
import { MAX_DEPTH, tooDeep, unquotedJinja } from "./events.ts";
import type { Spot, Spots } from "./place.ts";
import { plainValue } from "./scalar.ts";

export interface Built extends ExpandedSize, Spot {
  value: Value;
  /** Set on what an `!include` gave. `repeated` where the file has been included before. */
  included?: "first" | "repeated";
}

export interface BuildContext {
  diagnostics: Diagnostic[];
  budget: Budget;
  /** Given only when a document is read again, to find a place in it. */
  spots?: Spots;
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
    if (event.anchorStart < 0) return built;
    built.holdsAnchor = true;
    this.#anchors.set(this.source.text.slice(event.anchorStart, event.anchorEnd), built);
    return built;
  }

  #leaf(value: Value, offset: number, text?: string): Built {
    return {
      value,
      size: VALUE_SIZE + (text?.length ?? 0),
      depth: 0,
      source: this.source,
      offset,
      text,
      holdsAnchor: false,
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
    const items: Value[] = [];
    const spots = this.context.spots && new Map<number, Spot>();
    const list = this.#leaf(items, offset);
    while (!this.#atEnd()) {
      const item = this.#node();
      grow(list, item);
      if (item.included && item.value === null) continue;
      if (item.included && Array.isArray(item.value)) {
        if (item.included === "repeated") this.#charge(this.context.budget.copy(item.value.length), list.offset);
        for (const [index, spliced] of item.value.entries()) {
          spots?.set(items.length, this.context.spots?.get(item.value)?.get(index) ?? item);
          items.push(spliced);
        }
      } else {
        spots?.set(items.length, item.text === undefined && item.value === null ? list : item);
        items.push(item.value);
      }
    }
    if (spots) this.context.spots?.set(items, spots);
    return list;
  }

  #mapping(offset: number): Built {
    let entries = new Map<string, Value>();
    const spots = this.context.spots && new Map<string | number, Spot>();
    const mapping = this.#leaf(null, offset);
    const merges: Built[] = [];
    while (!this.#atEnd()) {
      const key = this.#node();
      const item = this.#node();
      const name = key.text;
      grow(mapping, key);
      grow(mapping, item);
      if (name === undefined) this.#badKey(key, offset);
      else if (name === "<<") merges.push({ ...key, value: item.value });
      else {
        if (entries.has(name) && !this.context.lenient) this.#repeatedKey(name, key);
        entries.set(name, item.value);
        spots?.set(name, { ...item, key });
      }
    }
    if (merges.length > 0) entries = new Map([...this.#merged(merges, spots), ...entries]);
    const value = mappingOf(entries);
    if (spots) this.context.spots?.set(value, spots);
    mapping.value = value;
    return mapping;
  }

  /** As in dbt's YAML: merged keys come first, own keys win, and of several mappings the earlier wins. */
  #merged(merges: readonly Built[], spots: Map<string | number, Spot> | undefined): Map<string, Value> {
    const merged = new Map<string, Value>();
    const ownKeys = new Set(spots?.keys());
    for (const spot of merges) {
      const { value } = spot;
      for (const part of Array.isArray(value) ? value.toReversed() : [value]) {
        if (part === null) continue;
        if (!isMapping(part)) {
          const hint = "Write <<: *anchor or <<: !include FILE.";
          this.#report("yaml-syntax", "<< takes a mapping or a list of mappings.", spot.offset, hint);
          continue;
        }
        const entries = Object.entries(part);
        this.#charge(this.context.budget.copy(entries.length), spot.offset);
        for (const [key, item] of entries) {
          merged.set(key, item);
          if (!ownKeys.has(key)) spots?.set(key, this.context.spots?.get(part)?.get(key) ?? spot);
        }
      }
    }
    return merged;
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
