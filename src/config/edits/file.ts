import { lazy } from "../../base/collections.ts";
import type { Location } from "../../base/diagnostics/diagnostic.ts";
import { SourceText } from "../../base/diagnostics/place.ts";
import type { Mapping } from "../../base/value.ts";
import { blockLines, type Draft } from "../../syntax/yaml/edit/draft.ts";
import type { Editor } from "../../syntax/yaml/edit/editor.ts";
import { field, resolved, type YamlNode } from "../../syntax/yaml/tree.ts";
import { configDraft } from "../drafts.ts";
import type { ConfigEdit, EntryLocation, HookEdit, RefusedEdit } from "./edit.ts";
import { Obstructed, requireNoAnchorIn, requireOwn, requireUnmerged, requireUnshared } from "./obstacles.ts";
import { type Slot, writeEntry } from "./slot.ts";
import { ValueEditor } from "./values.ts";

type Addition = Extract<ConfigEdit, { kind: "add-entries" }>;

/** Collects the edits of one file, which is parsed once and written once however many they are. */
export class FileEdits {
  readonly refused: RefusedEdit[] = [];
  readonly #source: SourceText;
  readonly #edited = new Map<YamlNode, { slot: Slot; edit: ConfigEdit }>();
  readonly #removed = new Map<YamlNode, ConfigEdit>();
  readonly #additions: Addition[] = [];

  constructor(
    file: string,
    private readonly editor: Editor,
  ) {
    this.#source = new SourceText(file, editor.text);
  }

  apply(edit: ConfigEdit): void {
    this.#attempt(edit, () => {
      if (edit.kind === "add-entries") this.#addEntries(edit);
      else if (edit.kind === "remove-entry") this.#removeEntry(edit);
      else if ("hook" in edit) this.#editHook(edit);
      else new ValueEditor(this.editor.text, this.#slotOf(edit)).apply(edit);
    });
  }

  finish(): string {
    const { editor } = this;
    for (const [node, { slot, edit }] of this.#edited) {
      if (!this.#removed.has(node)) this.#attempt(edit, () => writeEntry(editor, slot));
    }
    const [first] = this.#additions;
    if (first && editor.root.kind === "null") return editor.text + this.#newConfig(first.defaults ?? {});
    const anyEdit = first ?? [...this.#removed.values()][0];
    if (anyEdit) this.#attempt(anyEdit, () => this.#writeLists());
    return editor.finish();
  }

  #attempt(edit: ConfigEdit, action: () => void): void {
    try {
      action();
      const [skipped] = this.editor.refusals.splice(0);
      if (skipped) throw new Obstructed(skipped.reason === "shared" ? "anchor" : "layout", skipped.node);
    } catch (error) {
      if (!(error instanceof Obstructed)) throw error;
      const at = error.node ? this.#source.locate(error.node.entryStart) : edit.at;
      this.refused.push({ edit, obstacle: error.obstacle, at });
    }
  }

  /** Every mapping that may be an entry, by where it starts. */
  readonly #entries = lazy(() => {
    const found = new Map<string, YamlNode>();
    const visit = (node: YamlNode) => {
      if (node.kind === "mapping") found.set(positionOf(this.#source.locate(node.start)), node);
      for (const child of node.children) if (child.key !== "dbtvault_arguments") visit(child);
    };
    visit(this.editor.root);
    return found;
  });

  #find(at: EntryLocation): YamlNode | undefined {
    if (!at.way) return this.#entries().get(positionOf(at));
    const step = (node: YamlNode | undefined, key: string | number) =>
      node && (typeof key === "number" ? resolved(node).children[key] : field(node, key));
    const node = at.way.reduce<YamlNode | undefined>(step, this.editor.root);
    return node && resolved(node);
  }

  #entryAt(at: EntryLocation): YamlNode {
    const node = this.#find(at);
    if (!node) throw new Obstructed("missing", undefined);
    requireUnshared(node);
    return node;
  }

  #slotOf(edit: ConfigEdit): Slot {
    const node = this.#entryAt(edit.at);
    const known = this.#edited.get(node) ?? { slot: { node }, edit };
    this.#edited.set(node, known);
    return known.slot;
  }

  #removeEntry(edit: ConfigEdit): void {
    const node = this.#entryAt(edit.at);
    if (node.parent?.kind !== "list") throw new Obstructed("include", node);
    requireNoAnchorIn(node);
    this.#removed.set(node, edit);
  }

  #addEntries(edit: Addition): void {
    this.#modelsPath();
    if (edit.entries.length > 0) this.#additions.push(edit);
  }

  /** As much of the way to `dbtvault.models` as the file has. */
  #modelsPath(): { vault?: YamlNode; models?: YamlNode } {
    const own = (mapping: YamlNode | undefined, key: string) => {
      const node = childOf(mapping, key);
      if (node) requireOwn(this.editor.text, node);
      else if (mapping) requireUnmerged(mapping, key);
      return node;
    };
    const vault = own(this.editor.root, "dbtvault");
    return { vault, models: own(vault, "models") };
  }

  #newConfig(defaults: Mapping): string {
    const children = spacedOut(this.#additions.flatMap(({ entries }) => entries));
    return blockLines(configDraft(defaults, { key: "models", children }), 0, this.editor.fileStyle);
  }

  #writeLists(): void {
    const { editor } = this;
    const { vault, models } = this.#additions.length > 0 ? this.#modelsPath() : {};
    const atEnd = this.#additions.flatMap((addition) => (this.#addBeside(addition, models) ? [] : addition.entries));
    for (const node of this.#removed.keys()) editor.markWhole(node);
    const lists = new Set([...this.#removed.keys()].flatMap(({ parent }) => parent ?? []));
    for (const list of lists) {
      const remove = list.children.filter((node) => this.#removed.has(node));
      editor.changeInPlace(list, { remove, add: list === models ? atEnd : [] });
    }
    if (atEnd.length === 0 || (models && lists.has(models))) return;
    const whole = { key: "models", children: spacedOut(atEnd), spaced: (vault?.children.length ?? 0) > 0 };
    if (models) editor.change(models, { add: models.children.length > 0 ? atEnd : whole.children });
    else editor.change(vault ?? editor.root, { add: [vault ? whole : { key: "dbtvault", children: [whole] }] });
  }

  #addBeside({ after, entries }: Addition, models: YamlNode | undefined): boolean {
    const node = after?.file === this.#source.file ? this.#find(after) : undefined;
    if (!node || node.parent !== models || models?.style !== "block" || this.#removed.has(node)) return false;
    for (const entry of entries) this.editor.addAfter(models, node, entry);
    return true;
  }

  #editHook({ kind, hook }: HookEdit): void {
    const { editor } = this;
    const key = "on-run-start";
    const hooks = childOf(editor.root, key);
    if (kind === "remove-run-hook") {
      if (hooks?.kind !== "list") throw new Obstructed("layout", hooks);
      editor.change(hooks, { remove: hooks.children.filter(({ text }) => text === hook), dropsKey: true });
    } else if (!hooks) editor.change(editor.root, { add: [{ key, spaced: true, children: [{ value: hook }] }] });
    else if (hooks.kind !== "scalar") editor.change(hooks, { add: [{ value: hook }] });
    else editor.replace(hooks, { key, children: [{ value: hooks.text, literal: true }, { value: hook }] });
  }
}

function positionOf({ line, column }: Location): string {
  return `${line}:${column}`;
}

function childOf(node: YamlNode | undefined, key: string): YamlNode | undefined {
  return node?.children.find((child) => child.key === key);
}

/** The first entry of a list has no empty line above it. */
function spacedOut(entries: readonly Draft[]): Draft[] {
  return entries.map((entry, index) => (index === 0 ? { ...entry, spaced: false } : entry));
}
