import { cached, groupBy } from "../../../base/collections.ts";
import { columnId } from "../../../syntax/sql/names.ts";
import { columnsInRole } from "../../../vault/columns.ts";
import { holdsHistory } from "../../../vault/history.ts";
import { type Computed, inHashOrder, rowInputs } from "../../../vault/lineage/walk.ts";
import type { Model } from "../../../vault/model.ts";
import { relationshipsOf } from "../../../vault/relationships.ts";
import type { Operand } from "../../../vault/table.ts";
import type { Vault } from "../../../vault/vault.ts";
import { type Refusal, refusal } from "../refusal.ts";
import { type Demands, obstacleIn } from "./obstacles.ts";
import type { HashRecipe, Part } from "./recipe.ts";
import { valueOfColumn, valueOfOperand } from "./staged-value.ts";
import { isHashed, keyColumnOf, ownerOf, type StoredColumn, storedColumns } from "./stored-hashes.ts";

/** Works out how each stored hash can be computed again, and collects the reasons where one cannot. */
export class RecipeFinder {
  /** Each comes after those that it uses. */
  readonly recipes: HashRecipe[] = [];
  readonly refusals: Refusal[] = [];
  readonly #byColumn = new Map<StoredColumn, HashRecipe | "open" | undefined>();
  readonly #usable = new Map<Model, boolean>();

  constructor(
    private readonly vault: Vault,
    private readonly demands: Demands,
  ) {}

  /** A table's hashes by their columns' names, as far as they have a recipe. */
  hashesOf(model: Model): Map<string, HashRecipe> {
    const hashes = hashesAmong(storedColumns(this.vault, model));
    if ((model.table.kind === "reference" && hashes.length === 0) || !this.#isUsable(model)) return new Map();
    return new Map(
      hashes.flatMap((stored) => {
        const recipe = this.#recipeOf(model, stored);
        return recipe ? [[stored.column.name, recipe]] : [];
      }),
    );
  }

  recipeFor(model: Model, stored: StoredColumn): HashRecipe | undefined {
    if (!this.#isUsable(model)) return undefined;
    return isHashed(stored) ? this.#recipeOf(model, stored) : this.#refuse(model, stored, "is no longer a hash");
  }

  #isUsable(model: Model): boolean {
    if (!this.#usable.has(model)) {
      const obstacle = obstacleIn(this.vault, model, this.demands);
      if (obstacle) this.refusals.push(obstacle);
      this.#usable.set(model, !obstacle);
    }
    return this.#usable.get(model) === true;
  }

  #recipeOf(model: Model, stored: StoredColumn): HashRecipe | undefined {
    const known = this.#byColumn.get(stored);
    if (known === "open") return this.#refuse(model, stored, "leads back to itself by way of its references");
    if (this.#byColumn.has(stored)) return known;
    this.#byColumn.set(stored, "open");
    const owner = ownerOf(this.vault, model, stored);
    const recipe = owner === undefined ? this.#ownRecipe(model, stored) : this.#ownersRecipe(model, stored, owner);
    this.#byColumn.set(stored, recipe);
    return recipe;
  }

  /** A key that another table owns takes its new value from there, so the two cannot drift apart. */
  #ownersRecipe(model: Model, stored: StoredColumn, name: string): HashRecipe | undefined {
    const owner = this.vault.byName.get(name);
    if (!owner) return this.#refuse(model, stored, `leads to ${name}, which no dbtvault.yml describes`);
    if (!holdsHistory(owner))
      return this.#refuse(model, stored, `leads to ${name}, which each run rebuilds, so its old keys are gone`);
    const key = keyColumnOf(this.vault, owner);
    const recipe = key && this.#isUsable(owner) ? this.#recipeOf(owner, key) : undefined;
    const differing = stored.sources.find(
      ({ hash }) => hash?.formula.hash?.purpose !== "key" || hash.formula.operands.length !== recipe?.parts.length,
    );
    if (!recipe || !differing) return recipe;
    return this.#refuse(model, stored, `is hashed by ${differing.input.name} in another way than the key of ${name}`);
  }

  #ownRecipe(model: Model, stored: StoredColumn): HashRecipe | undefined {
    const hashes = stored.sources.flatMap(({ hash }) => hash ?? []);
    const [hash] = hashes;
    if (!hash) return undefined;
    if (hashes.some((other) => shapeOf(other) !== shapeOf(hash)))
      return this.#refuse(model, stored, "is not hashed in the same way by all of its sources");
    const { excludes, group } = hash.formula.hash ?? {};
    if (group && !keepsGroups(model, group.key)) {
      const why = `covers all rows of one ${group.key}, and the table does not keep those together`;
      return this.#refuse(model, stored, why);
    }
    const parts = excludes
      ? this.#allExcept(model, stored, hash)
      : this.#partsOf(model, stored, ({ formula }) => inHashOrder(formula));
    const order = group && this.#partsOf(model, stored, () => group.order.map((text) => ({ kind: "column", text })));
    if (!parts || (group && !order)) return undefined;
    const recipe = { model, stored, hash, parts, order };
    this.recipes.push(recipe);
    return recipe;
  }

  /** Only the warehouse knows the columns of a hash that names those to leave out. */
  #allExcept(model: Model, stored: StoredColumn, { model: stage, formula }: Computed): Part[] | undefined {
    const [input] = stage.table.inputs;
    if (!input || stored.column.role === "key" || stored.sources.length > 1)
      return this.#refuse(model, stored, "is hashed from all columns but some, which the config does not list");
    const except = formula.operands.map(({ text }) => columnId(text));
    return [{ kind: "all-except", input, except, sorted: formula.hash?.sorted === true }];
  }

  /** For each operand, a place in the vault that holds its value whichever source a row came from. */
  #partsOf(model: Model, stored: StoredColumn, operandsOf: (hash: Computed) => readonly Operand[]): Part[] | undefined {
    const refused = this.refusals.length;
    const places = stored.sources.map(({ hash }, source) =>
      hash ? operandsOf(hash).map((operand) => this.#placesOf(model, source, hash, operand)) : [],
    );
    const first = stored.sources[0]?.hash;
    const parts: Part[] = [];
    for (const [position, operand] of (first ? operandsOf(first) : []).entries()) {
      const isShared = (part: Part) =>
        places.every((ofSource) => ofSource[position]?.some((other) => samePart(part, other)));
      const part = places[0]?.[position]?.find(isShared);
      if (!part) {
        const isExplained = this.refusals.length > refused || this.#hasRefusedKey(model);
        const why = whyNotFound(operand, places[0]?.[position]?.length);
        return isExplained ? undefined : this.#refuse(model, stored, why, this.#hintFor(model));
      }
      parts.push(part);
    }
    return parts;
  }

  /** A part is usually missing because a foreign key has another name than its hub's key, so that its hub is unknown. */
  #hintFor(model: Model): string | undefined {
    const hashes = hashesAmong(storedColumns(this.vault, model)).map(({ column }) => column.name);
    const { looseEnds } = relationshipsOf(this.vault, model);
    const column = looseEnds.flatMap(({ parent }) => parent.columns).find((name) => hashes.includes(name));
    return (
      column && `If ${column} is the key of a hub or link, say which: columns: { ${column}: { references: its_hub } }.`
    );
  }

  /** A part may be missing only because the key that would lead to it has no recipe, which has a message of its own. */
  #hasRefusedKey(model: Model): boolean {
    return storedColumns(this.vault, model).some(
      (stored) => ownerOf(this.vault, model, stored) && this.#byColumn.has(stored) && !this.#byColumn.get(stored),
    );
  }

  /** Where the vault holds an operand's value, the most reliable place first. */
  #placesOf(model: Model, source: number, hash: Computed, operand: Operand): Part[] {
    const { id, constant } = valueOfOperand(this.vault, hash, operand);
    const constants: Part[] = constant === undefined ? [] : [{ kind: "constant", text: constant }];
    const columns = storedColumns(this.vault, model);
    const holders = columnsByValue(columns).get(`${source} ${id}`) ?? [];
    const stored = holders.map(({ column }): Part => ({ kind: "stored", column }));
    const behind = hashesAmong(columns).flatMap((key): Part[] => {
      const other = key.sources[source]?.hash;
      if (!other || other.formula === hash.formula || !ownerOf(this.vault, model, key)) return [];
      const index = inHashOrder(other.formula).findIndex((part) => valueOfOperand(this.vault, other, part).id === id);
      const recipe = index < 0 ? undefined : this.#recipeOf(model, key);
      return recipe ? [{ kind: "behind", column: key.column.name, recipe, index }] : [];
    });
    return [...constants, ...stored, ...behind, ...this.#passedOn(model, source, operand, id)];
  }

  /** A payload of all columns but some also holds those of the source that no config names. */
  #passedOn(model: Model, source: number, { kind, text }: Operand, id: string): Part[] {
    const { passThrough } = model.table;
    const input = rowInputs(model.table)[source];
    if (!passThrough || !input || kind !== "column" || passThrough.except.map(columnId).includes(columnId(text)))
      return [];
    return valueOfColumn(this.vault, input, text).id === id ? [{ kind: "stored", column: text }] : [];
  }

  #refuse(model: Model, { column }: StoredColumn, why: string, hint?: string): undefined {
    this.refusals.push(refusal(model, `${column.name} ${why}`, hint, model.argument(column.path).find(column.name)));
    return undefined;
  }
}

const hashesAmong = cached((columns: readonly StoredColumn[]) => columns.filter(isHashed));

/** By a source's position and the id of the value that it fills them with. */
const columnsByValue = cached((columns: readonly StoredColumn[]) => {
  const fillings = columns.flatMap(({ column, sources }) =>
    sources.map(({ value }, source) => ({ column: column.name, key: `${source} ${value.id}` })),
  );
  return groupBy(fillings, ({ key }) => key);
});

function shapeOf({ formula: { hash, operands, detail } }: Computed): string {
  return JSON.stringify([hash, operands.length, detail]);
}

/** Whether a table is a multi-active satellite with this key. */
function keepsGroups({ table }: Model, key: string): boolean {
  return table.key.map(columnId).join() === columnId(key) && columnsInRole(table, "dependent-key").length > 0;
}

function samePart(a: Part, b: Part): boolean {
  if (a.kind === "constant") return b.kind === "constant" && a.text === b.text;
  if (a.kind === "stored") return b.kind === "stored" && a.column === b.column;
  return a.kind === "behind" && b.kind === "behind" && a.column === b.column && a.index === b.index;
}

function whyNotFound({ kind, text }: Operand, placesInFirstSource = 0): string {
  const shown = kind === "constant" ? `!${text}` : text;
  return placesInFirstSource > 0
    ? `is hashed from ${shown} in one source and from something else in another, and no column tells which`
    : `is hashed from ${shown}, which neither the table nor a hub or link that it leads to stores`;
}
