import { posix } from "node:path";
import { adaptersOf } from "../../dbt/adapters.ts";
import { isInside, type Project } from "../../dbt/project.ts";
import { packageNamed } from "../../packages/index.ts";
import { columnId } from "../../syntax/sql/names.ts";
import { namesInRole } from "../../vault/columns.ts";
import { isEphemeral, tablePlace } from "../../vault/history.ts";
import { namesInInput, rowInputs } from "../../vault/lineage/walk.ts";
import type { Model } from "../../vault/model.ts";
import type { ColumnRole } from "../../vault/table.ts";
import { modelOf, type Vault } from "../../vault/vault.ts";
import { catalogTypes, hashedAs, unstaged } from "./column-types.ts";
import type {
  ColumnPlan,
  HashPlan,
  KeyMap,
  LoadedTable,
  PartPlan,
  StagePlan,
  TablePlace,
  TablePlan,
} from "./format.ts";
import { hashingPackageOf } from "./neighbours.ts";
import type { HashRecipe, Part } from "./recipes/recipe.ts";
import { isHashed, storedColumn } from "./recipes/stored-hashes.ts";
import { type ColumnWork, type TableWork, unchangedColumns } from "./work.ts";

export interface DescriberContext {
  project: Project;
  /** The project as it was when the tables were loaded. */
  earlier: Project;
  vault: Vault;
  /** The earlier version of a model that has no work. */
  formerOf(model: Model): Model;
  /** See `StagePlan.mark`. */
  markOf(stage: Model): string | undefined;
  /** See `KeyMap.mayPartSpellings`. */
  mayPartSpellings(recipe: HashRecipe): boolean;
}

type Joins = LoadedTable["joins"];

export function placeOf(model: Model, project: Project): TablePlace {
  const folder = project.paths.models.find((path) => isInside(model.path, [path])) ?? ".";
  return { model: model.name, path: posix.relative(folder, model.path), ...tablePlace(model, adaptersOf(project)) };
}

/** Writes work down in the form that the macros read. */
export class Describer {
  /** Those that the described tables need, each after the ones that it uses. */
  readonly maps: KeyMap[] = [];
  readonly tables: TablePlan[];
  readonly #mapNumbers = new Map<HashRecipe, number>();
  readonly #workByModel: ReadonlyMap<Model, TableWork>;

  constructor(
    private readonly works: readonly TableWork[],
    private readonly context: DescriberContext,
  ) {
    this.#workByModel = new Map(works.map((work) => [work.now, work]));
    this.tables = works.map((work) => this.#table(work));
  }

  #table(work: TableWork): TablePlan {
    const { now, isSplit } = work;
    const joins: Joins = [];
    const columns = work.columns.map((column) => ({
      ...this.#column(now, column),
      ...this.#value(now, column, joins),
    }));
    return {
      ...this.#loaded(work, columns, joins),
      now: placeOf(now, this.context.project),
      isSplit,
      key: now.table.key,
      loadDate: namesInRole(now.table, "load-date")[0],
    };
  }

  #loaded({ old, now, columns: all }: TableWork, columns: ColumnPlan[], joins: Joins): LoadedTable {
    const loadedIn = (role: ColumnRole) => all.find(({ column, was }) => column.role === role && was)?.column.name;
    const [loadDate, recordSource] = [loadedIn("load-date"), loadedIn("record-source")];
    const hasher = hashingPackageOf(this.context.vault, now);
    const mayHoldGhosts = hasher?.hashing.mayHoldGhosts(now.table);
    return {
      model: now.name,
      package: hasher?.name ?? now.package,
      was: placeOf(old, this.context.earlier),
      ghosts: mayHoldGhosts && loadDate && recordSource ? { loadDate, recordSource } : undefined,
      joins,
      columns,
      stages: this.#stages(now),
    };
  }

  #column(model: Model, { column, was, constant }: ColumnWork): ColumnPlan {
    const { vault, project } = this.context;
    const stored = storedColumn(vault, model, column);
    const [input] = rowInputs(model.table);
    const staged = input && { model: input.name, column: namesInInput(column, input)[0] ?? column.name };
    const newName = was === column.name ? undefined : staged;
    const retypes = hashingPackageOf(vault, model)?.hashing.retypesValues;
    return {
      name: column.name,
      role: column.role,
      was,
      constant,
      isHash: (stored && isHashed(stored)) || undefined,
      ...(staged && was === undefined ? catalogTypes(project, vault, staged) : {}),
      unstaged: newName && isEphemeral(vault.byName.get(newName.model)) ? unstaged(vault, newName) : undefined,
      staged: newName,
      hashedAs: staged && retypes ? hashedAs(vault, staged) : undefined,
    };
  }

  #value(model: Model, { column, recipe, tracks }: ColumnWork, joins: Joins): Partial<ColumnPlan> {
    if (tracks)
      return { tracks: tracks.map(({ satellite, ...rest }) => ({ table: this.works.indexOf(satellite), ...rest })) };
    if (!recipe) return {};
    const isFromMap = recipe.model !== model || recipe.stored.column.role === "key";
    return isFromMap ? { join: this.#join(column.name, recipe, joins) } : { hash: this.#hash(recipe, joins) };
  }

  /** The number of the column's join, which is added if it is new. */
  #join(column: string, recipe: HashRecipe, joins: Joins): number {
    if (!joins.some((join) => join.column === column))
      joins.push({ column, map: this.#mapNumber(recipe), owner: recipe.model.name });
    return joins.findIndex((join) => join.column === column) + 1;
  }

  #hash({ hash, parts, order }: HashRecipe, joins: Joins): HashPlan {
    return {
      options: packageNamed(hash.model.package)?.hashing.hashOptions(hash) ?? {},
      parts: parts.map((part) => this.#part(part, joins)),
      order: order?.map((part) => this.#part(part, joins)),
    };
  }

  #part(part: Part, joins: Joins): PartPlan {
    switch (part.kind) {
      case "constant":
        return { constant: part.text };
      case "stored":
        return { column: part.column };
      case "behind":
        return { join: this.#join(part.column, part.recipe, joins), part: part.index + 1 };
      case "all-except":
        return {
          allOf: { name: part.input.name, source: part.input.source, except: part.except, sorted: part.sorted },
        };
    }
  }

  #mapNumber(recipe: HashRecipe): number {
    const known = this.#mapNumbers.get(recipe);
    if (known !== undefined) return known;
    const { model } = recipe;
    const work = this.#workByModel.get(model) ?? {
      old: this.context.formerOf(model),
      now: model,
      columns: unchangedColumns(this.context.vault, model),
    };
    const joins: Joins = [];
    const hash = this.#hash(recipe, joins);
    const columns = work.columns.map((column) => this.#column(model, column));
    const number = this.maps.push({
      ...this.#loaded(work, columns, joins),
      column: recipe.stored.column.name,
      hash,
      mayPartSpellings: this.context.mayPartSpellings(recipe),
    });
    this.#mapNumbers.set(recipe, number);
    return number;
  }

  #stages({ table }: Model): StagePlan[] {
    return rowInputs(table).flatMap((input) => {
      const stage = modelOf(this.context.vault, input);
      if (!stage || isEphemeral(stage)) return [];
      const names = table.columns
        .map((column) => [columnId(column.name), namesInInput(column, input)[0] ?? column.name] as const)
        .filter(([id, name]) => id !== columnId(name));
      return { model: stage.name, mark: this.context.markOf(stage), names: Object.fromEntries(names) };
    });
  }
}
