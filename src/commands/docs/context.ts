import { cached, memoized } from "../../base/collections.ts";
import type { Catalog, CatalogColumn } from "../../dbt/catalog.ts";
import { findDbtVersion, type TestSyntax, testSyntaxOf } from "../../dbt/dbt-version.ts";
import type { Project } from "../../dbt/project.ts";
import { inventoryOf } from "../../load/inventory.ts";
import { knownColumns } from "../../load/known-columns.ts";
import type { Workspace } from "../../load/workspace.ts";
import type { ColumnFinder } from "../../vault/columns.ts";
import { isBuilt } from "../../vault/history.ts";
import { isMart } from "../../vault/kinds.ts";
import { columnNamed, copiedFrom, pointerTarget } from "../../vault/lineage/walk.ts";
import type { Model } from "../../vault/model.ts";
import type { Inventory } from "../../vault/rule.ts";
import type { Vault } from "../../vault/vault.ts";
import type { SchemaFiles } from "./schema-files.ts";

/** What `docs` knows of the project beyond the one model that it describes. */
export class DocsContext {
  readonly project: Project;
  readonly vault: Vault;
  readonly columns: ColumnFinder;
  readonly #inventory: Inventory;
  readonly #syntaxOf = memoized((dbtVersion: string | undefined) =>
    testSyntaxOf(this.project, findDbtVersion(this.project, dbtVersion)),
  );

  constructor(
    workspace: Workspace,
    readonly catalog: Catalog | undefined,
    private readonly files: SchemaFiles,
  ) {
    this.project = workspace.project;
    this.vault = workspace.vault;
    this.#inventory = inventoryOf(workspace);
    this.columns = knownColumns(workspace);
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
    return this.vault.byName.has(name) || this.#inventory.handWritten(name).length > 0;
  }

  /** Whether `ref(name)` in a test of this model leads anywhere. */
  canRefer(model: Model, name: string): boolean {
    // The file of one version of a model is not a name that `ref` accepts.
    const versioned = this.files.versionedAs(name);
    if (versioned && versioned.name !== name) return false;
    const parent = this.vault.byName.get(name);
    if (!parent) return this.#inventory.has({ name }) === true;
    return isBuilt(parent, this.project) || !isBuilt(model, this.project);
  }

  /** For a mart's column: what a person has written in a properties file about the column that it shows. */
  inheritedDescription({ table }: Model, column: string): string | undefined {
    if (!isMart(table) || !columnNamed(table, column) || pointerTarget(table, column)) return undefined;
    const [origin] = copiedFrom(table, column);
    if (!origin) return undefined;
    const model = this.vault.byName.get(origin.input.name);
    return (
      this.files.ownDescription(origin.input.name, origin.name) ??
      (model && this.inheritedDescription(model, origin.name))
    );
  }

  /** How the model's dbt version wants tests to be written. */
  testSyntax({ options }: Model): TestSyntax {
    return this.#syntaxOf(options.dbtVersion);
  }
}

const builtColumns = cached((node: { columns(): CatalogColumn[] }) => node.columns());
