import { SourceText } from "../../../base/diagnostics/place.ts";
import { matchAt } from "../../match-at.ts";
import { yamlInline } from "../quote.ts";
import { findNode, parseTree, resolved, type YamlNode } from "../tree.ts";
import { blockLines, type Draft, type DraftValue, flowLines, indentFor } from "./draft.ts";
import { FlowEditor } from "./flow.ts";
import type { FileStyle } from "./lines.ts";
import {
  columnOf,
  endOfLine,
  flowMargin,
  lineAfterComments,
  nextLine,
  startOfLine,
  startsLine,
  styleOf,
  withLastBreak,
  withSpacing,
} from "./lines.ts";
import { commentsIn, isMarked, MARK } from "./marks.ts";
import { Splices } from "./splices.ts";

/** A change that was not made, since it would have reached further than the one entry. */
export interface SkippedEdit {
  node: YamlNode;
  reason: "shared" | "layout";
}

export interface CollectionEdit {
  remove?: readonly YamlNode[];
  add?: readonly Draft[];
  /** Whether the key goes too once nothing is left under it. Otherwise it is left with `[]`. */
  dropsKey?: boolean;
}

const REST_OF_LINE = /[ \t]*,?[ \t]*(?:#|[\r\n]|$)/y;

/** Changes a YAML file by splicing its text, so that every other byte stays. The text must end with a line break. */
export class Editor {
  /** The caller empties this as it reports them. */
  readonly refusals: SkippedEdit[] = [];
  readonly fileStyle: FileStyle;
  readonly #splices: Splices;
  readonly #removed = new Set<YamlNode>();
  readonly #whole = new Set<YamlNode>();
  readonly #additions = new Map<YamlNode, Draft[]>();

  constructor(
    readonly text: string,
    readonly root: YamlNode,
  ) {
    this.fileStyle = styleOf(text, root);
    this.#splices = new Splices(text);
  }

  /** Undefined where the text is no YAML. */
  static open(file: string, saved: string): Editor | undefined {
    const text = withLastBreak(saved);
    const root = parseTree(new SourceText(file, text)).value;
    return root && new Editor(text, root);
  }

  isMarked(node: YamlNode | undefined): boolean {
    return isMarked(this.text, node);
  }

  hasComments(node: YamlNode): boolean {
    return commentsIn(this.text, node).length > 0;
  }

  /** Whether an entry has lines of its own, and no alias leads to it, into it or to what holds it. */
  canRemove(node: YamlNode): boolean {
    return !isShared(node) && !holdsAliased(node) && this.#hasOwnLines(node);
  }

  /** Removes entries of a mapping or list, and adds others at its end. An empty value counts as either. */
  change(collection: YamlNode, { remove = [], add = [], dropsKey }: CollectionEdit): void {
    const removable = remove.filter((node) => this.canRemove(node) || this.#refuse(node));
    const emptied = removable.length > 0 && removable.length === collection.children.length && add.length === 0;
    if (emptied && dropsKey && this.canRemove(collection)) this.#removeLines(collection);
    else {
      for (const node of removable) this.#removeLines(node);
      if (emptied && collection.style === "block") this.#insert(collection.labelEnd, emptyOf(collection));
      if (add.length > 0 && this.#accepts(collection, add)) {
        this.#additions.set(collection, [...(this.#additions.get(collection) ?? []), ...add]);
      }
    }
  }

  /** Like `change`, also for entries that share a line. The caller has made sure that no alias leads there. */
  changeInPlace(collection: YamlNode, { remove = [], add = [] }: CollectionEdit): void {
    const { text, fileStyle } = this;
    if (collection.style === "flow") {
      new FlowEditor(text, this.#splices, fileStyle.newline).change(collection, remove, add);
      return;
    }
    const afterDash = remove.find((node) => !startsLine(text, node.entryStart));
    if (afterDash) this.#splices.replace(collection.labelEnd, afterDash.end, "");
    this.change(collection, { remove: remove.filter((node) => node !== afterDash), add });
  }

  /** Has the next `change` remove this entry with the comments inside it, and with the empty line that sets it apart. */
  markWhole(node: YamlNode): void {
    this.#whole.add(node);
  }

  /** Adds to a mapping or list: right after one of its entries where the layout allows, else at its end. */
  addAfter(mapping: YamlNode, pair: YamlNode | undefined, draft: Draft): void {
    if (pair?.parent !== mapping || mapping.style !== "block" || isShared(mapping)) {
      this.change(mapping, { add: [draft] });
    } else this.#insertBlock(pair.end, columnOf(this.text, mapping.start), [draft]);
  }

  /** Writes an entry afresh, in its place. */
  replace(node: YamlNode, draft: Draft): void {
    if (!this.canRemove(node)) return void this.#refuse(node);
    const lines = node.parent?.style === "block" ? blockLines : flowLines;
    this.#removeLines(node, lines(draft, columnOf(this.text, node.entryStart), this.fileStyle));
  }

  /** Replaces a value. With `mark`, the line gets the mark unless something else follows the value. */
  setValue(node: YamlNode, value: DraftValue, mark = false): void {
    if (isShared(node) || (node.style === "block" && node.children.length > 0)) return void this.#refuse(node);
    const { text } = this;
    const context = node.parent?.style === "block" ? "block" : "flow";
    const isBare = node.start === node.end;
    const header = node.style === "text" ? text.slice(node.start, endOfLine(text, node.start)) : "";
    const endsLine = context === "block" && text.slice(node.end, endOfLine(text, node.end)).trim() === "";
    const comment = /\s+#.*/.exec(header)?.[0] ?? (mark && endsLine ? `  ${MARK}` : "");
    const label = isBare && text[node.start - 1] !== ":" && context === "flow" ? ":" : "";
    this.#splices.replace(node.start, node.end, `${label}${isBare ? " " : ""}${yamlInline(value, context)}${comment}`);
  }

  renameKey(node: YamlNode, key: string): void {
    if (node.parent && isShared(node.parent)) this.#refuse(node);
    // Only a quoted key, as in JSON, may do without the space after its colon.
    else this.#splices.replace(node.entryStart, node.labelEnd, `${key}:${touchesLabel(node) ? " " : ""}`);
  }

  /** The new text. Call it once, after the last change. */
  finish(): string {
    const deepestFirst = [...this.#additions].sort(([a], [b]) => b.start - a.start);
    for (const [collection, drafts] of deepestFirst) this.#append(collection, drafts);
    return this.#splices.result();
  }

  #accepts(collection: YamlNode, [draft]: readonly Draft[]): boolean {
    const fits = collection.kind === (draft?.key === undefined ? "list" : "mapping") && collection.style !== "pair";
    const isEmpty = collection.kind === "null" && (collection.parent?.style ?? "block") === "block";
    return ((fits || isEmpty) && !isShared(collection)) || this.#refuse(collection);
  }

  #refuse(node: YamlNode): false {
    const shared = isShared(resolved(node)) || holdsAliased(node);
    this.refusals.push({ node, reason: shared ? "shared" : "layout" });
    return false;
  }

  #append(collection: YamlNode, drafts: readonly Draft[]): void {
    const { text } = this;
    const { parent, children, start, end } = collection;
    const isEmpty = children.length === 0 && !text.slice(start, end).includes("#");
    if (isEmpty && parent?.style === "block") {
      this.#splices.replace(collection.labelEnd + text.slice(collection.labelEnd, start).trimEnd().length, end, "");
      this.#insertBlock(end, columnOf(text, parent.start) + indentFor(drafts, this.fileStyle), drafts);
    } else if (collection.style === "flow") this.#appendInFlow(collection, drafts);
    else this.#insertBlock(end, columnOf(text, start), drafts);
  }

  #insertBlock(after: number, indent: number, drafts: readonly Draft[]): void {
    const lines = drafts.map((draft) => blockLines(draft, indent, this.fileStyle)).join("");
    this.#splices.insertLines(lineAfterComments(this.text, after, indent), lines, indent);
  }

  #appendInFlow(collection: YamlNode, drafts: readonly Draft[]): void {
    const { text, fileStyle } = this;
    const closer = collection.end - 1;
    const last = collection.children.at(-1);
    if (last && !this.#removed.has(last) && !/^(?:\s|#.*[\r\n])*,/.test(text.slice(last.end, closer))) {
      this.#insert(last.end, last.start === last.end ? " ," : ",");
    }
    const indent = flowMargin(text, collection) + 2;
    const lines = drafts.map((draft) => flowLines(draft, indent, fileStyle)).join("");
    if (startsLine(text, closer)) this.#splices.insertLines(startOfLine(text, closer), lines, indent);
    else this.#splices.insertLines(closer, fileStyle.newline + lines + " ".repeat(indent), indent);
  }

  #insert(at: number, text: string): void {
    this.#splices.replace(at, at, text);
  }

  #hasOwnLines(node: YamlNode): boolean {
    return startsLine(this.text, node.entryStart) && matchAt(REST_OF_LINE, this.text, node.end) !== undefined;
  }

  /** A person's comments among the lines stay. */
  #removeLines(node: YamlNode, replacement = ""): void {
    const { text } = this;
    const start = startOfLine(text, node.entryStart);
    this.#removed.add(node);
    if (this.#whole.has(node)) {
      const end = lineAfterComments(text, node.end, node.entryStart - start);
      this.#splices.replace(...withSpacing(text, start, end, node === node.parent?.children[0]), "");
      return;
    }
    const margin = text.slice(start, node.entryStart);
    const comments = commentsIn(text, node).map((comment) => margin + comment + this.fileStyle.newline);
    this.#splices.replace(start, nextLine(text, node.end), comments.join("") + replacement);
  }
}

function touchesLabel({ labelEnd, start, end }: YamlNode): boolean {
  return start === labelEnd && end > start;
}

/** Whether a change to this node would also show wherever an alias repeats it. */
function isShared(node: YamlNode): boolean {
  return node.aliased || (node.parent !== undefined && isShared(node.parent));
}

function holdsAliased(node: YamlNode): boolean {
  return findNode(node, ({ aliased }) => aliased) !== undefined;
}

function emptyOf({ kind }: YamlNode): string {
  return kind === "list" ? " []" : " {}";
}
