import { lazy } from "../../base/collections.ts";
import type { SourceText } from "../../base/diagnostics/place.ts";
import type { Spot } from "./place.ts";

/** A scalar, list or mapping of an `Outline`. */
export type NodeId = number;

const [SOURCE, OFFSET, FLAGS, FIRST_MEMBER, MEMBER_COUNT, FIELD_COUNT] = [0, 1, 2, 3, 4, 5];
const [IS_MAPPING, HOLDS_ANCHOR] = [1, 2];

/**
 * Where each value of a document stands, with its includes and aliases in place. A large config has millions of values,
 * so they are kept as numbers, and become objects only where somebody looks.
 */
export class Outline {
  readonly #fields = new Integers();
  readonly #members = new Integers();
  readonly #texts: (string | undefined)[] = [];
  readonly #sources: SourceText[] = [];

  /** `text` is a scalar as it was typed. */
  add(source: SourceText, offset: number, text?: string): NodeId {
    if (this.#sources.at(-1) !== source) this.#sources.push(source);
    const node = this.#texts.push(text) - 1;
    this.#fields.extend(FIELD_COUNT);
    this.#set(node, SOURCE, this.#sources.length - 1);
    this.#set(node, OFFSET, offset);
    return node;
  }

  setItems(list: NodeId, items: readonly NodeId[]): void {
    const first = this.#members.extend(items.length);
    this.#members.values.set(items, first);
    this.#set(list, FIRST_MEMBER, first);
    this.#set(list, MEMBER_COUNT, items.length);
  }

  /** Keys and values alternate. Of two equal keys, the last wins. */
  setEntries(mapping: NodeId, keysAndValues: readonly NodeId[]): void {
    this.setItems(mapping, keysAndValues);
    this.#mark(mapping, IS_MAPPING);
  }

  markAnchor(node: NodeId): void {
    this.#mark(node, HOLDS_ANCHOR);
  }

  itemsOf(list: NodeId): NodeId[] {
    const first = this.#get(list, FIRST_MEMBER);
    return [...this.#members.values.subarray(first, first + this.#get(list, MEMBER_COUNT))];
  }

  /** What `setEntries` takes, with each key once. */
  entriesOf(mapping: NodeId, except?: string): NodeId[] {
    return [...this.#byKey(mapping)].flatMap(([name, entry]) => (name === except ? [] : entry));
  }

  spotOf(node: NodeId, key?: NodeId): Spot {
    return {
      source: this.#sources[this.#get(node, SOURCE)] as SourceText,
      offset: this.#get(node, OFFSET),
      key: key === undefined ? undefined : this.spotOf(key),
      text: this.#texts[node],
      holdsAnchor: this.#is(node, HOLDS_ANCHOR),
      members: this.#get(node, MEMBER_COUNT) > 0 ? lazy(() => this.#membersOf(node)) : undefined,
    };
  }

  #membersOf(node: NodeId): Map<string, Spot> {
    if (!this.#is(node, IS_MAPPING)) {
      return new Map(this.itemsOf(node).map((item, index) => [String(index), this.spotOf(item)]));
    }
    return new Map([...this.#byKey(node)].map(([name, [key, value]]) => [name, this.spotOf(value, key)]));
  }

  #byKey(mapping: NodeId): Map<string, [key: NodeId, value: NodeId]> {
    const members = this.itemsOf(mapping);
    const entries = new Map<string, [NodeId, NodeId]>();
    for (let index = 0; index < members.length; index += 2) {
      const [key = mapping, value = mapping] = members.slice(index, index + 2);
      entries.set(this.#texts[key] ?? "", [key, value]);
    }
    return entries;
  }

  #is(node: NodeId, flag: number): boolean {
    return (this.#get(node, FLAGS) & flag) !== 0;
  }

  #mark(node: NodeId, flag: number): void {
    this.#set(node, FLAGS, this.#get(node, FLAGS) | flag);
  }

  #get(node: NodeId, field: number): number {
    return this.#fields.values[node * FIELD_COUNT + field] ?? 0;
  }

  #set(node: NodeId, field: number, value: number): void {
    this.#fields.values[node * FIELD_COUNT + field] = value;
  }
}

/** A list of integers that grows. */
class Integers {
  values = new Int32Array(256);
  #length = 0;

  /** Adds zeros, and returns the position of the first. */
  extend(count: number): number {
    const first = this.#length;
    this.#length += count;
    if (this.#length <= this.values.length) return first;
    const larger = new Int32Array(2 * this.#length);
    larger.set(this.values);
    this.values = larger;
    return first;
  }
}
