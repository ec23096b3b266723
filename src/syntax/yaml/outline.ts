import { lazy } from "../../base/collections.ts";
import type { SourceText } from "../../base/diagnostics/place.ts";
import type { Spot } from "./place.ts";

/** A scalar, list or mapping of an `Outline`. */
export type NodeId = number;

/** A node's fields. `LENGTH` counts its members, or the characters of a plain scalar. */
const [SOURCE, OFFSET, FLAGS, FIRST_MEMBER, LENGTH, FIELD_COUNT] = [0, 1, 2, 3, 4, 5];
const [IS_LIST, IS_MAPPING, IS_PLAIN, HOLDS_ANCHOR] = [1, 2, 4, 8];

/**
 * Where each value of a document stands, with its includes and aliases in place. A large config has millions of values,
 * so they are kept as numbers, and become objects only where somebody looks.
 */
export class Outline {
  readonly #fields = new Integers();
  readonly #members = new Integers();
  /** The scalars that cannot be cut from their file as they are. */
  readonly #texts = new Map<NodeId, string>();
  readonly #sources: SourceText[] = [];

  /** Makes room for this many more nodes, which spares the copies of growing in steps. */
  reserve(nodes: number): void {
    this.#fields.reserve(nodes * FIELD_COUNT);
    this.#members.reserve(nodes);
  }

  /** `text` is a scalar as it was typed. */
  add(source: SourceText, offset: number, text?: string): NodeId {
    if (this.#sources.at(-1) !== source) this.#sources.push(source);
    const node = this.#fields.extend(FIELD_COUNT) / FIELD_COUNT;
    this.#set(node, SOURCE, this.#sources.length - 1);
    this.#set(node, OFFSET, offset);
    if (text !== undefined && source.text.startsWith(text, offset)) {
      this.#set(node, LENGTH, text.length);
      this.#mark(node, IS_PLAIN);
    } else if (text !== undefined) this.#texts.set(node, text);
    return node;
  }

  setItems(list: NodeId, items: readonly NodeId[]): void {
    this.#setMembers(list, items);
    this.#mark(list, IS_LIST);
  }

  /** Keys and values alternate. Of two equal keys, the last wins. */
  setEntries(mapping: NodeId, keysAndValues: readonly NodeId[]): void {
    this.#setMembers(mapping, keysAndValues);
    this.#mark(mapping, IS_MAPPING);
  }

  markAnchor(node: NodeId): void {
    this.#mark(node, HOLDS_ANCHOR);
  }

  itemsOf(list: NodeId): NodeId[] {
    const first = this.#get(list, FIRST_MEMBER);
    return [...this.#members.values.subarray(first, first + this.#get(list, LENGTH))];
  }

  /** What `setEntries` takes, with each key once. */
  entriesOf(mapping: NodeId, except?: string): NodeId[] {
    return [...this.#byKey(mapping)].flatMap(([name, entry]) => (name === except ? [] : entry));
  }

  spotOf(node: NodeId, key?: NodeId): Spot {
    return {
      source: this.#sourceOf(node),
      offset: this.#get(node, OFFSET),
      key: key === undefined ? undefined : this.spotOf(key),
      text: this.#textOf(node),
      holdsAnchor: this.#is(node, HOLDS_ANCHOR),
      members: this.#is(node, IS_LIST | IS_MAPPING) ? lazy(() => this.#membersOf(node)) : undefined,
    };
  }

  #sourceOf(node: NodeId): SourceText {
    return this.#sources[this.#get(node, SOURCE)] as SourceText;
  }

  #textOf(node: NodeId): string | undefined {
    if (!this.#is(node, IS_PLAIN)) return this.#texts.get(node);
    const offset = this.#get(node, OFFSET);
    return this.#sourceOf(node).text.slice(offset, offset + this.#get(node, LENGTH));
  }

  #setMembers(node: NodeId, members: readonly NodeId[]): void {
    const first = this.#members.extend(members.length);
    this.#members.values.set(members, first);
    this.#set(node, FIRST_MEMBER, first);
    this.#set(node, LENGTH, members.length);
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
      entries.set(this.#textOf(key) ?? "", [key, value]);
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
    this.reserve(count);
    this.#length += count;
    return this.#length - count;
  }

  reserve(count: number): void {
    if (this.#length + count <= this.values.length) return;
    const larger = new Int32Array(2 * this.#length + count);
    larger.set(this.values);
    this.values = larger;
  }
}
