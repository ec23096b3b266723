import { posix } from "node:path";
import { cached } from "../base/collections.ts";
import { readHeader } from "../output/header.ts";
import type { Catalog, CatalogColumn } from "../project/catalog.ts";
import { type Dialect, dialectOf, findDbtVersion } from "../project/dbt-version.ts";
import { isInside, type Project } from "../project/project.ts";
import { readText } from "../project/read-text.ts";
import { ColumnFinder } from "../vault/columns.ts";
import type { Model } from "../vault/model.ts";
import type { Vault } from "../vault/vault.ts";
import type { Workspace } from "../workspace/workspace.ts";
import type { SchemaFiles } from "./schema-files.ts";

/** What `docs` knows of the project beyond the one model that it describes. */
export class DocsContext {
  readonly project: Project;
  readonly vault: Vault;
  readonly columns: ColumnFinder;
  /** The files of the models, seeds and snapshots that dbt finds, by name. */
  readonly nodeFiles: ReadonlyMap<string, string>;
  readonly #dialects = new Map<string | undefined, Dialect>();

  constructor(
    { project, vault }: Workspace,
    readonly catalog: Catalog | undefined,
    private readonly files: SchemaFiles,
  ) {
    this.project = project;
    this.vault = vault;
    this.columns = new ColumnFinder(vault, (relation) =>
      catalog
        ?.find(relation)
        ?.columns()
        .map(({ name }) => name),
    );
    const { models, seeds, snapshots } = project.paths;
    const paths = project.files.filter(
      (path) =>
        /\.(sql|py|csv)$/i.test(path) && isInside(path, /\.csv$/i.test(path) ? seeds : [...models, ...snapshots]),
    );
    this.nodeFiles = new Map(paths.map((path) => [posix.parse(path).name, path]));
  }

  /** The columns that a model's table has in the warehouse. */
  built(name: string): readonly CatalogColumn[] | undefined {
    const node = this.catalog?.find({ name });
    // A package's model of the same name says nothing of one of the vault.
    const columns = node && (node.own || !this.vault.byName.has(name)) ? builtColumns(node) : [];
    return columns.length > 0 ? columns : undefined;
  }

  /** Whether the project has this model. A generated file that the next `sql` will remove does not count. */
  exists(name: string): boolean {
    if (this.vault.byName.has(name)) return true;
    const path = this.nodeFiles.get(name);
    return path !== undefined && !readHeader(readText(this.project.root, path).value?.text ?? "")?.intact;
  }

  /** Whether `ref(name)` in a test of this model leads anywhere. */
  canRefer(model: Model, name: string): boolean {
    if ((this.files.versionedAs(name)?.name ?? name) !== name) return false;
    const parent = this.vault.byName.get(name);
    if (parent) return this.#dbtBuilds(parent) || !this.#dbtBuilds(model);
    const path = this.nodeFiles.get(name);
    return path ? !this.project.ignores(path) : this.catalog?.find({ name })?.own === false;
  }

  dialect({ options: { dbtVersion } }: Model): Dialect {
    const dialect = this.#dialects.get(dbtVersion) ?? dialectOf(this.project, findDbtVersion(this.project, dbtVersion));
    this.#dialects.set(dbtVersion, dialect);
    return dialect;
  }

  #dbtBuilds({ path, effectiveConfig }: Model): boolean {
    return (
      effectiveConfig.enabled !== false && isInside(path, this.project.paths.models) && !this.project.ignores(path)
    );
  }
}

const builtColumns = cached((node: { columns(): CatalogColumn[] }) => node.columns());
