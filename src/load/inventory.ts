import { cached, groupBy, lazy } from "../base/collections.ts";
import { nearMissAmong } from "../base/diagnostics/suggest.ts";
import { type Contents, contentsOf } from "../dbt/contents.ts";
import { effectiveConfigOf } from "../dbt/declared-config.ts";
import { loadProject } from "../dbt/load-project.ts";
import { inheritedConfig } from "../dbt/model-config.ts";
import { type DbtPackage, SQL_FILE } from "../dbt/project.ts";
import { readText } from "../dbt/read-text.ts";
import { packageNamed } from "../packages/index.ts";
import { readHeader } from "../syntax/header.ts";
import { callsOf, hasJinja } from "../syntax/jinja/search.ts";
import type { Inventory } from "../vault/rule.ts";
import type { Relation } from "../vault/table.ts";
import { relationName } from "../vault/vault.ts";
import type { Workspace } from "./workspace.ts";

/** Like the vault packages, these hold no model that a vault would read, so they need not be installed yet. */
const MACROS_ONLY = /^(dbt_)?(utils|codegen|expectations|date|constraints|audit_helper|external_tables)$/;

const HUB_OR_LINK_CALL = /\b\w*(hub|link)\w*\s*\(/;
const KEY_ARGUMENT = /(?<=\b(?:src_pk|hashkey|link_hashkey)["']?\s*[:=][\s"'[-]{0,40})\w+/g;

export const inventoryOf = cached((workspace: Workspace): Inventory => new ProjectInventory(workspace));

/** With the models that the user's packs are about to write. */
export function inventoryWith(workspace: Workspace, planned: readonly string[]): Inventory {
  return planned.length === 0 ? inventoryOf(workspace) : new ProjectInventory(workspace, new Set(planned));
}

/** Looks no further than it must: the vault first, then the project's files, then the packages. */
class ProjectInventory implements Inventory {
  readonly #own: Contents;

  constructor(
    private readonly workspace: Workspace,
    private readonly planned: ReadonlySet<string> = new Set(),
  ) {
    this.#own = contentsOf(workspace.project);
  }

  get knowsAllKeys(): boolean {
    return !this.workspace.unread?.mayHoldKeys && !this.#hasHiddenKeys();
  }

  has(relation: Relation): boolean | undefined {
    const { name, source } = relation;
    if (source === undefined && this.planned.has(name)) return true;
    if (source === undefined && (this.workspace.vault.byName.has(name) || this.#isHandWritten(name))) return true;
    const found = source === undefined ? this.#otherNodes().has(name) : this.#hasTable(relationName(relation));
    if (!found && source === undefined && this.workspace.unread?.mayBeNamed(name)) return undefined;
    return found || (this.#allPackagesKnown() ? found : undefined);
  }

  guess(relation: Relation, reader?: string): string | undefined {
    if (relation.source !== undefined) return this.#nearTable(relationName(relation));
    const [prefixed, ...others] = this.#byBaseName().get(relation.name.toLowerCase()) ?? [];
    const table = this.#tablesByName().get(relation.name)?.[0];
    const guesses = [
      others.length === 0 ? prefixed?.name : undefined,
      table,
      this.#nearNode(relation.name),
      prefixed?.name,
    ];
    return guesses.find((guess) => guess !== undefined && guess !== reader);
  }

  handWritten(name: string): readonly string[] {
    return (this.#filesByName().get(name.toLowerCase()) ?? [])
      .map(({ file }) => file)
      .filter((file) => !this.#isGenerated(file));
  }

  isDisabled(file: string): boolean {
    const { project } = this.workspace;
    const text = readText(project.root, file).value?.text ?? "";
    return (
      /\benabled\s*=\s*false\b/i.test(text) ||
      (!/\benabled\s*=/.test(text) && inheritedConfig(project, file).enabled === false)
    );
  }

  isEphemeral(name: string): boolean {
    const { project } = this.workspace;
    const file = this.#filesByName()
      .get(name.toLowerCase())
      ?.find((node) => SQL_FILE.test(node.file))?.file;
    if (file === undefined) return false;
    const text = readText(project.root, file).value?.text ?? "";
    const { materialized } = effectiveConfigOf(project, name, inheritedConfig(project, file), {});
    if (materialized !== "ephemeral" && !text.includes("ephemeral")) return false;
    const own = callsOf("config", text)
      .flatMap(({ parts }) => parts)
      .findLast(({ label }) => label === "materialized");
    return (own ? own.value : materialized) === "ephemeral";
  }

  /** Whether a model that cannot be read may be a hub or link, of which not even the text shows the key. */
  readonly #hasHiddenKeys = lazy(() => {
    const showsKey = (text: string) => HUB_OR_LINK_CALL.test(text) && text.search(KEY_ARGUMENT) >= 0;
    const unread = this.workspace.handWritten?.unread ?? [];
    return unread.some(({ type = "hub", text }) => /hub|link/.test(type) && text !== "" && !showsKey(text));
  });

  readonly handWrittenKeys = lazy(() => {
    const { root } = this.workspace.project;
    const texts = [...this.#filesByName().values()]
      .flat()
      .map(({ file }) => (SQL_FILE.test(file) && readText(root, file).value?.text) || "");
    const owners = texts.filter((text) => HUB_OR_LINK_CALL.test(text) && !readHeader(text)?.intact);
    return new Set(owners.flatMap((text) => text.toLowerCase().match(KEY_ARGUMENT) ?? []));
  });

  macros(namespace?: string): readonly string[] | undefined {
    const { project } = this.workspace;
    if (namespace === undefined || namespace === project.name) return this.#own.macros();
    const found = project.packages.find(({ name }) => name === namespace);
    return found ? this.#contents(found)?.macros() : [];
  }

  #isHandWritten(name: string): boolean {
    return (this.#filesByName().get(name.toLowerCase()) ?? []).some(
      (node) => node.name === name && !this.#isGenerated(node.file),
    );
  }

  /** A generated file that no model of the vault stands behind is about to be removed. */
  #isGenerated(file: string): boolean {
    return (
      file.endsWith(".sql") &&
      readHeader(readText(this.workspace.project.root, file).value?.text ?? "")?.intact === true
    );
  }

  #hasTable(table: string): boolean | undefined {
    if (this.#ownTables().has(table) || this.#allTables().has(table)) return true;
    return this.#tablesAreKnown() ? false : undefined;
  }

  readonly #contents = cached(({ folder }: DbtPackage) => {
    const { root, env } = this.workspace.project;
    const project = folder === undefined ? undefined : loadProject({ cwd: root, env, projectPath: folder }).value;
    return project && contentsOf(project);
  });

  readonly #packages = lazy(() =>
    this.workspace.project.packages
      .filter(({ name }) => !packageNamed(name) && !MACROS_ONLY.test(name))
      .map(this.#contents),
  );
  readonly #allPackagesKnown = lazy(() => !this.#packages().includes(undefined));
  readonly #everyone = lazy(() => [this.#own, ...this.#packages().filter((contents) => contents !== undefined)]);

  readonly #filesByName = lazy(() => {
    const planned = new Set(this.workspace.vault.models.map(({ path }) => path));
    return groupBy(
      this.#own.nodeFiles().filter(({ file }) => !planned.has(file)),
      ({ name }) => name.toLowerCase(),
    );
  });

  readonly #otherNodes = lazy(() => {
    const packaged = this.#everyone()
      .slice(1)
      .flatMap((contents) => contents.nodeFiles().map(({ name }) => name));
    return new Set([...packaged, ...this.#everyone().flatMap((contents) => contents.otherNodes())]);
  });

  readonly #ownTables = lazy(() => new Set(this.#own.sourceTables()));
  readonly #allTables = lazy(() => new Set(this.#everyone().flatMap((contents) => contents.sourceTables() ?? [])));
  readonly #tablesAreKnown = lazy(() =>
    this.#everyone().every((contents) => contents.sourceTables()?.some(hasJinja) === false),
  );
  readonly #tablesByName = lazy(() => groupBy(this.#allTables(), (table) => table.slice(table.indexOf(".") + 1)));
  readonly #byBaseName = lazy(() => groupBy(this.workspace.vault.models, ({ baseName }) => baseName.toLowerCase()));
  readonly #nearTable = nearMissAmong(() => this.#allTables());

  readonly #nearNode = nearMissAmong(
    lazy(() => {
      const files = [...this.#filesByName().values()].flat().filter(({ file }) => !this.#isGenerated(file));
      return [...this.workspace.vault.byName.keys(), ...files.map(({ name }) => name), ...this.#otherNodes()];
    }),
  );
}
