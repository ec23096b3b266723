import { type Diagnostic, diagnostic, type Result } from "../../base/diagnostics/diagnostic.ts";
import { SourceText } from "../../base/diagnostics/place.ts";
import { type ModelEntry, modelEntries, type PropertiesFile, parseProperties } from "../../dbt/properties.ts";
import type { SharedFile } from "../../output/plan.ts";
import { blockLines, type Draft } from "../../syntax/yaml/edit/draft.ts";
import { Editor } from "../../syntax/yaml/edit/editor.ts";
import { withLastBreak } from "../../syntax/yaml/edit/lines.ts";
import { field, type YamlNode } from "../../syntax/yaml/tree.ts";

const PREFACE =
  "# `dbtv-gen docs` keeps marked entries up to date, and the columns of a marked model. All else is yours.";
const VERSION = "version: 2";

/** A properties file while `docs` works on it. */
export class SchemaFile {
  readonly editor: Editor;
  readonly entries: readonly ModelEntry[];
  readonly #added: Draft[] = [];
  readonly #removed: YamlNode[] = [];

  private constructor(
    readonly source: SourceText,
    root: YamlNode,
    /** Absent where the file does not exist yet. */
    private readonly onDisk?: PropertiesFile,
  ) {
    this.editor = new Editor(source.text, root);
    this.entries = modelEntries(root);
  }

  static open(path: string, onDisk?: PropertiesFile): Result<SchemaFile> {
    const source = new SourceText(path, withLastBreak(onDisk?.source.text ?? `${PREFACE}\n`));
    const { value: root, diagnostics } = parseProperties(source);
    return { value: root && new SchemaFile(source, root, onDisk), diagnostics };
  }

  get path(): string {
    return this.source.file;
  }

  add(model: Draft): void {
    this.#added.push(model);
  }

  remove(entry: YamlNode): void {
    this.#removed.push(entry);
  }

  /** The file as it should be. Call it once, after the last change. */
  finish(): { file: SharedFile; changed: boolean; diagnostics: Diagnostic[] } {
    const { path, onDisk } = this;
    const text = this.#edited();
    const changed = text !== this.source.text;
    const isSound = this.editor.refusals.length === 0 && (!changed || !onDisk || this.#readsBack(text));
    const file = (content: string | null): SharedFile => ({
      kind: "shared",
      path,
      text: content,
      encoding: onDisk?.encoding,
    });
    if (changed && isSound) return { file: file(this.#isEmptied(text) ? null : text), changed, diagnostics: [] };
    const message = `${path} has a structure that docs cannot edit safely, so it was not changed.`;
    const hint = 'Give "models:" a plain list with one "- name: ..." for each model, and no anchor or alias.';
    const diagnostics = isSound ? [] : [diagnostic("entry-not-updated", message, { file: path }, hint)];
    return { file: file(onDisk?.source.text ?? null), changed: false, diagnostics };
  }

  #edited(): string {
    const { editor } = this;
    const { root, text, fileStyle } = editor;
    const [add, remove] = [this.#added, this.#removed];
    const models = field(root, "models");
    if (models) editor.change(models, { add, remove, dropsKey: editor.isMarked(models) });
    else if (add.length > 0 && root.kind === "null") {
      return text + VERSION + fileStyle.newline.repeat(2) + blockLines({ key: "models", children: add }, 0, fileStyle);
    } else if (add.length > 0) editor.change(root, { add: [{ key: "models", children: add, marked: true }] });
    return editor.finish();
  }

  /** A safety check for unusual layouts: the new text must parse, and hold the models it should. */
  #readsBack(text: string): boolean {
    const { value: root } = parseProperties(new SourceText(this.path, text));
    return !!root && modelEntries(root).length === this.entries.length + this.#added.length - this.#removed.length;
  }

  /** Whether the last entry was removed, and only the lines with which `docs` starts a file are left. */
  #isEmptied(text: string): boolean {
    const isFrame = (line: string) => [PREFACE, VERSION, "models: []", ""].includes(line);
    return this.#removed.length > 0 && isSchemaFile(this.path) && text.split(/[\r\n]+/).every(isFrame);
  }
}

export function isSchemaFile(path: string): boolean {
  return /(?:^|\/)schema\.ya?ml$/i.test(path);
}
