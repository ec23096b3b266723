import { posix } from "node:path";
import { groupBy } from "../../base/collections.ts";
import { type Diagnostic, diagnostic } from "../../base/diagnostics/diagnostic.ts";
import { type ModelEntry, propertiesPaths, readProperties, versionFiles } from "../../dbt/properties.ts";
import type { Workspace } from "../../load/workspace.ts";
import { columnId } from "../../syntax/sql/names.ts";
import { field, itemsOf, textOf, type YamlNode } from "../../syntax/yaml/tree.ts";
import type { Model } from "../../vault/model.ts";
import { isSchemaFile, SchemaFile } from "./schema-file.ts";

export interface SchemaEntry extends ModelEntry {
  file: SchemaFile;
}

/** The project's properties files that describe models, and the `schema.yml` of each folder of vault models. */
export class SchemaFiles {
  /** Files that could not be read, and that may describe a vault model. */
  readonly diagnostics: Diagnostic[] = [];
  readonly #files = new Map<string, SchemaFile>();
  readonly #readByDbt: ReadonlySet<string>;
  readonly #schemaByFolder: ReadonlyMap<string, string>;
  readonly #entries: ReadonlyMap<string, SchemaEntry[]>;
  readonly #versioned: ReadonlyMap<string, SchemaEntry>;

  constructor(
    private readonly workspace: Workspace,
    models: readonly Model[],
  ) {
    const { project, configs, included } = workspace;
    const vaultFiles = new Set([...configs, ...included]);
    this.#readByDbt = new Set(propertiesPaths(project).filter((path) => !vaultFiles.has(path)));
    this.#schemaByFolder = new Map(project.files.filter(isSchemaFile).map((path) => [posix.dirname(path), path]));
    const homes = new Set(models.map((model) => this.#homePath(model)));
    for (const path of new Set([...homes, ...this.#readByDbt])) {
      if (vaultFiles.has(path)) this.diagnostics.push(takenByVault(path));
      else this.#open(path, homes.has(path));
    }
    const entries = this.all().flatMap((file) => file.entries.map((entry) => ({ ...entry, file })));
    this.#entries = groupBy(entries, ({ name }) => name);
    this.#versioned = new Map(entries.flatMap((entry) => versionFiles(entry).map((name) => [name, entry])));
  }

  all(): SchemaFile[] {
    return [...this.#files.values()];
  }

  /** The `schema.yml` of the model's folder. */
  homeOf(model: Model): SchemaFile | undefined {
    return this.#files.get(this.#homePath(model));
  }

  entriesOf(model: Model): SchemaEntry[] {
    const counts = ({ file }: SchemaEntry) => this.#readByDbt.has(file.path) || file === this.homeOf(model);
    return this.#entries.get(model.name)?.filter(counts) ?? [];
  }

  /** What a person has written about a model's column. */
  ownDescription(model: string, column: string): string | undefined {
    for (const { file, node } of this.#entries.get(model) ?? []) {
      const isColumn = (item: YamlNode) => columnId(textOf(field(item, "name")) ?? "") === columnId(column);
      const description = field(itemsOf(field(node, "columns")).find(isColumn), "description");
      if (description && !file.editor.isMarked(description)) return textOf(description);
    }
    return undefined;
  }

  /** The entry that lists the model of this name among its `versions`. */
  versionedAs(name: string): SchemaEntry | undefined {
    return this.#versioned.get(name);
  }

  #homePath(model: Model): string {
    const folder = posix.dirname(model.path);
    return this.#schemaByFolder.get(folder) ?? posix.join(folder, "schema.yml");
  }

  #open(path: string, isHome: boolean): void {
    const { project, vault } = this.workspace;
    const { value: onDisk, diagnostics: unread } = readProperties(project, path);
    this.diagnostics.push(...unread);
    const text = onDisk?.source.text ?? "";
    if (unread.length > 0 || (!isHome && !text.includes("models"))) return;
    const { value: file, diagnostics } = SchemaFile.open(path, onDisk);
    if (file) this.#files.set(path, file);
    else if (isHome || namesIn(text).some((name) => vault.byName.has(name))) this.diagnostics.push(...diagnostics);
  }
}

/** For a file that cannot be parsed: whatever might be a model's name. */
function namesIn(text: string): string[] {
  return [...text.matchAll(/\bname["']?\s*:\s*["']?([^\s"',}]+)/g)].map(([, name = ""]) => name);
}

function takenByVault(file: string): Diagnostic {
  const message = `${file} is included by a dbtvault.yml, but docs needs that name for the folder's tests.`;
  return diagnostic("invalid-properties", message, { file }, "Rename the file, and its !include.");
}
