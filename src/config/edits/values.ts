import type { Path } from "../../base/diagnostics/place.ts";
import type { Value } from "../../base/value.ts";
import { hasJinja } from "../../syntax/jinja/search.ts";
import { columnId } from "../../syntax/sql/names.ts";
import { textOf } from "../../syntax/yaml/tree.ts";
import type { ValueEdit } from "./edit.ts";
import { isIncluded, Obstructed, requireNoAnchorIn, requireOwn, requireUnmerged } from "./obstacles.ts";
import { type Collection, type Content, contentOf, type Slot } from "./slot.ts";

/** Applies edits to the slots of one entry. It throws `Obstructed`. */
export class ValueEditor {
  constructor(
    private readonly text: string,
    private readonly entry: Slot,
  ) {}

  apply(edit: ValueEdit): void {
    if (edit.kind === "set") this.#set(this.#made(edit.path), edit.value);
    else if (edit.kind === "remove") this.#remove(edit.path);
    else if (edit.kind === "rename-key") this.#renameKey(edit.path, edit.key);
    else if (edit.kind === "add-item") this.#addItem(this.#made(edit.path), edit.item);
    else if (edit.kind === "remove-item") this.#removeItem(this.#found(edit.path), edit.item);
    else this.#replaceItem(this.#required(edit.path), edit.item, edit.by);
  }

  #set(slot: Slot, value: Value): void {
    if (slot.node) {
      requireOwn(this.text, slot.node);
      requireNoAnchorIn(slot.node);
    }
    if (typeof value === "string" && textIn(slot) === value) return;
    slot.content = contentOf(value);
    slot.isRewritten = true;
  }

  #remove(path: Path): void {
    const [slot, above] = [this.#found(path), path.slice(0, -1)];
    if (!slot) return;
    const parent = this.#required(above);
    if (slot.node) requireNoAnchorIn(slot.node);
    if (slot.key !== undefined && parent.node) requireUnmerged(parent.node, slot.key);
    const siblings = this.#children(parent);
    if (siblings.length === 1 && slot.key !== undefined && parent.key !== undefined) this.#remove(above);
    else siblings.splice(siblings.indexOf(slot), 1);
  }

  #renameKey(path: Path, key: string): void {
    const [slot, parent] = [this.#required(path), this.#required(path.slice(0, -1))];
    if (parent.node) requireUnmerged(parent.node, slot.key ?? key);
    const rival = this.#children(parent).find((other) => other !== slot && other.key === key);
    if (rival) throw new Obstructed("layout", rival.node ?? parent.node);
    slot.key = key;
  }

  #addItem(slot: Slot, item: Value): void {
    if (typeof item === "string" && this.#items(slot).some(isItem(item))) return;
    this.#opened(slot, "list").children.push({ content: contentOf(item) });
  }

  #removeItem(slot: Slot | undefined, item: string): void {
    const found = slot ? this.#ownItems(slot, item) : [];
    if (!slot || found.length === 0) return;
    if (found[0] === slot) this.#set(slot, []);
    else this.#opened(slot, "list").children = this.#items(slot).filter((other) => !found.includes(other));
  }

  #replaceItem(slot: Slot, item: string, by: string): void {
    const found = this.#ownItems(slot, item);
    if (found.length === 0 && !this.#items(slot).some(isItem(by))) throw new Obstructed("missing", slot.node);
    for (const each of found) this.#set(each, by);
  }

  /** The items with this text. Where there is none, nothing in the list may hide one. */
  #ownItems(slot: Slot, item: string): Slot[] {
    const items = this.#items(slot);
    const found = items.filter(isItem(item));
    for (const { node } of found) if (node) requireOwn(this.text, node);
    for (const { node } of found.length > 0 ? [] : items) {
      if (node && isIncluded(this.text, node)) throw new Obstructed("include", node);
      if (node && hasJinja(node.text)) throw new Obstructed("jinja", node);
    }
    return found;
  }

  /** A single value is its own only item. */
  #items(slot: Slot): readonly Slot[] {
    const content = this.#content(slot);
    if (content.kind === "mapping") throw new Obstructed("layout", slot.node);
    if (content.kind !== "scalar") return content.children;
    return content.value === null ? [] : [slot];
  }

  #found(path: Path): Slot | undefined {
    return path.reduce<Slot | undefined>((slot, step) => slot && this.#child(slot, step), this.entry);
  }

  #required(path: Path): Slot {
    const slot = this.#found(path);
    if (!slot) throw new Obstructed("missing", this.entry.node);
    return slot;
  }

  #made(path: Path): Slot {
    return path.reduce<Slot>((slot, step) => this.#child(slot, step) ?? this.#added(slot, step), this.entry);
  }

  #added(parent: Slot, key: string | number): Slot {
    if (typeof key === "number") throw new Obstructed("missing", parent.node);
    const slot: Slot = { key, content: contentOf(null) };
    this.#opened(parent, "mapping").children.push(slot);
    return slot;
  }

  /** A renamed key is still found under its saved name, by which the other edits know it. */
  #child(parent: Slot, step: string | number): Slot | undefined {
    const children = this.#children(parent);
    const saved = parent.isRewritten ? undefined : parent.node;
    if (typeof step === "number") {
      const included = saved?.children.slice(0, step + 1).find((node) => isIncluded(this.text, node));
      if (included) throw new Obstructed("include", included);
      return saved ? children.find(({ node }) => node && node === saved.children[step]) : children[step];
    }
    const found = children.find(({ key }) => key === step) ?? children.find(({ node }) => node?.key === step);
    if (!found && saved) requireUnmerged(saved, step);
    return found;
  }

  #children(slot: Slot): Slot[] {
    const content = this.#content(slot);
    if (content.kind !== "scalar") return content.children;
    if (hasJinja(String(content.value))) throw new Obstructed("jinja", slot.node);
    return [];
  }

  /** An empty value becomes either kind, and a single value the first item of a list. */
  #opened(slot: Slot, kind: Collection["kind"]): Collection {
    const content = this.#content(slot);
    if (content.kind === kind) return content;
    if (content.kind !== "scalar") throw new Obstructed("layout", slot.node);
    if (hasJinja(String(content.value))) throw new Obstructed("jinja", slot.node);
    if (content.value !== null && kind === "mapping") throw new Obstructed("layout", slot.node);
    const opened: Collection = { kind, children: content.value === null ? [] : [{ content }] };
    slot.content = opened;
    slot.isRewritten = true;
    return opened;
  }

  #content(slot: Slot): Content {
    const { node } = slot;
    if (slot.content || !node) return slot.content ?? contentOf(null);
    requireOwn(this.text, node);
    if (node.style === "pair") throw new Obstructed("layout", node);
    slot.content =
      node.kind === "list" || node.kind === "mapping"
        ? { kind: node.kind, children: node.children.map((child) => ({ key: child.key, node: child })) }
        : contentOf(node.kind === "null" ? null : node.text);
    return slot.content;
  }
}

function textIn({ content, node }: Slot): string | undefined {
  if (!content) return textOf(node);
  return content.kind === "scalar" && content.value !== null ? String(content.value) : undefined;
}

function isItem(item: string): (slot: Slot) => boolean {
  const id = columnId(item);
  return (slot) => columnId(textIn(slot) ?? "") === id;
}
