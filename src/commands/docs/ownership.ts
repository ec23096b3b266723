import type { Editor } from "../../syntax/yaml/edit/editor.ts";
import { field, type YamlNode } from "../../syntax/yaml/tree.ts";

export const TESTS_KEYS = ["data_tests", "tests"];

const ARGUMENTS = ["to", "field", "combination_of_columns"];
const GROUPS = ["arguments", "config", "meta"];

/** Tells what `docs` wrote in one model's entry from what a person wrote or added. */
export class Ownership {
  /** Whether the model has the mark, which also covers its columns' names and types. */
  readonly markedModel: boolean;

  constructor(
    private readonly editor: Editor,
    private readonly model: YamlNode,
  ) {
    this.markedModel = editor.isMarked(field(model, "name"));
  }

  /** Whether the model's entry can be removed without losing anything that a person wrote. */
  ownsModel(): boolean {
    const ownsPart = (node: YamlNode) =>
      node.key === "columns" ? this.#ownsList(node, (column) => this.ownsColumn(column)) : this.#ownsPart(node);
    return this.markedModel && this.#isPlain(this.model) && this.model.children.every(ownsPart);
  }

  ownsColumn(column: YamlNode): boolean {
    const covered = this.markedModel || this.editor.isMarked(field(column, "name"));
    return covered && this.#isPlain(column) && column.children.every((node) => this.#ownsPart(node));
  }

  /** A description, a type or a `quote`. */
  ownsValue(node: YamlNode): boolean {
    const covered = this.markedModel && node.kind === "scalar" && node.key === "data_type";
    return covered || this.editor.isMarked(node);
  }

  /** The `columns` or `data_tests` key itself, not its items. */
  ownsKey(list: YamlNode): boolean {
    if (this.editor.isMarked(list)) return true;
    if (!this.markedModel || list.kind === "alias") return false;
    return list.key === "columns" || list.children.every((test) => this.isMarkedTest(test));
  }

  isMarkedTest(test: YamlNode): boolean {
    return this.editor.isMarked(test) || (test.children.length === 1 && this.editor.isMarked(test.children[0]));
  }

  /** A marked test that no person has given a setting, such as a severity. */
  ownsTest(test: YamlNode): boolean {
    return this.isMarkedTest(test) && (test.children[0]?.children ?? []).every((node) => this.ownsSetting(node));
  }

  /** A key in the body of a marked test. */
  ownsSetting(node: YamlNode): boolean {
    const key = node.key ?? "";
    if (!GROUPS.includes(key)) return ARGUMENTS.includes(key) || this.editor.isMarked(node);
    return node.kind === "mapping" && node.children.every((child) => this.ownsSetting(child));
  }

  #ownsPart(node: YamlNode): boolean {
    if (TESTS_KEYS.includes(node.key ?? "")) {
      return this.ownsKey(node) && this.#ownsList(node, (test) => this.ownsTest(test));
    }
    return node.key === "name" || this.ownsValue(node);
  }

  #ownsList(list: YamlNode, owns: (item: YamlNode) => boolean): boolean {
    return list.kind === "list" && list.children.every(owns);
  }

  #isPlain(entry: YamlNode): boolean {
    return entry.kind === "mapping" && this.editor.canRemove(entry) && !this.editor.hasComments(entry);
  }
}
