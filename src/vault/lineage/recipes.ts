import { cached } from "../../base/collections.ts";
import type { Dependencies, JinjaContext } from "../../dbt/jinja-context.ts";
import { hasJinja, normalizeJinja } from "../../syntax/jinja/search.ts";
import { columnId, sqlString } from "../../syntax/sql/names.ts";
import { closingBracket, isColumnAt, sqlTokens, withoutBrackets } from "../../syntax/sql/tokens.ts";
import type { ColumnFinder } from "../columns.ts";
import type { Model } from "../model.ts";
import type { Column, Formula, Input, Operand, Relation } from "../table.ts";
import { modelOf, relationName, type Vault } from "../vault.ts";
import type { Recipe, SourceRecipe, SqlExpression, Stored } from "./recipe.ts";
import { rootOf } from "./stages.ts";
import {
  columnNamed,
  formulaFor,
  formulasFor,
  inHashOrder,
  joinedInput,
  LONGEST_CHAIN,
  namesInInput,
  pointerTarget,
  rowInputs,
} from "./walk.ts";

/** An expression with more tokens is not inlined, since each stage that uses it twice would double its length. */
const LONGEST_INLINED = 500;
/** dbt's own clock and types, with any quotes around them. */
const NAMES_NO_COLUMN = /^'?\{\{\s*(run_started_at|dbt\s*\.\s*(type_\w+|current_timestamp)\s*\(\s*\))\s*\}\}'?$/;
const HIDDEN_INPUT: Relation = { name: "a model that Jinja names" };

export interface RecipeContext {
  vault: Vault;
  columns: ColumnFinder;
  jinja: JinjaContext;
  /** What may make a model's columns other than its `Table` says. */
  customCodeOf(model: Model): Dependencies;
}

/** Works out how each column of a vault is made. */
export class Recipes {
  readonly #known = cached((_: Model) => new Map<string, Recipe>());
  readonly #customCodeOf = cached((model: Model) => this.context.customCodeOf(model));
  #depth = 0;

  constructor(private readonly context: RecipeContext) {}

  of(relation: Relation, name: string): Recipe {
    const model = modelOf(this.context.vault, relation);
    const raw: Recipe = { kind: "raw", relation, name };
    if (!model || this.#depth > LONGEST_CHAIN) return raw;
    const known = this.#known(model);
    const id = columnId(name);
    if (!known.has(id)) {
      // A cycle of models ends at this first answer.
      known.set(id, raw);
      this.#depth++;
      known.set(id, model.table.kind === "stage" ? this.#staged(model, name) : this.#loaded(model, name));
      this.#depth--;
    }
    return known.get(id) ?? raw;
  }

  /** What each source gives a column of a table that is no stage. The table's own custom code is left out. */
  stored(model: Model, column: Column): Stored {
    const { name } = column;
    const formula = formulaFor(model.table, name);
    const alone = (recipe: Recipe, source = ""): SourceRecipe[] => [{ name: source, root: source, role: "", recipe }];
    if (formula) return { kind: "stored", name, sources: alone(this.#computed(model, formula)) };
    const target = pointerTarget(model.table, name);
    if (target) return { kind: "stored", name, sources: alone(this.of(target.input, target.name), target.input.name) };
    const inputs = isLoaded(model, column) ? this.sourcesOf(model) : [];
    const sources: SourceRecipe[] = [];
    for (const { input, name: source, root, role } of inputs)
      for (const own of namesInInput(column, input))
        sources.push({ name: source, root, role, column: own, recipe: this.of(input, own) });
    return { kind: "stored", name, sources };
  }

  /** A table's sources of rows. Where Jinja hides all of them, one placeholder stands for them. */
  readonly sourcesOf = cached(({ table }: Model): (Omit<SourceRecipe, "recipe"> & { input: Input })[] => {
    const inputs = rowInputs(table);
    const [key] = table.columns;
    const all: Input[] = inputs.length > 0 ? inputs : [{ ...HIDDEN_INPUT, use: "rows", path: [], reads: [] }];
    return all.map((input) => ({
      input,
      name: relationName(input),
      root: relationName(rootOf(this.context.vault, input)),
      role: key ? namesInInput(key, input).map(columnId).join() : "",
    }));
  });

  #loaded(model: Model, name: string): Recipe {
    const column = columnNamed(model.table, name) ?? { name, role: "source", path: [] };
    return this.#opaque(model, this.stored(model, column), []);
  }

  #staged(model: Model, name: string): Recipe {
    const inner = this.#within(model, name, Infinity);
    if (this.#customCodeOf(model).size === 0) return inner;
    const others = this.#mayFeed(model, name).map((other) => [other, this.#within(model, other, Infinity)] as const);
    return this.#opaque(model, inner, others);
  }

  #opaque(model: Model, inner: Recipe, others: readonly (readonly [string, Recipe])[]): Recipe {
    const customCode = this.#customCodeOf(model);
    if (customCode.size === 0) return inner;
    // Behind a stage's custom code, a column that no formula gives may be a hash.
    const mayHash = model.table.isOpaque && inner.kind === "raw";
    const settings = Object.entries((mayHash && model.table.hashSettings) || {});
    return { kind: "opaque", customCode: new Map([...customCode, ...settings]), inner, others: new Map(others) };
  }

  /** The columns from which a stage's wrapper, macro or Jinja may make this one. */
  #mayFeed(model: Model, name: string): string[] {
    const { table, customMacro } = model;
    const mentioned = wordsOfWrapper(model);
    const isHidden = (table.isOpaque || customMacro !== undefined) && formulasFor(table, name).length === 0;
    if (!isHidden && !mentioned.has(columnId(name))) return [];
    const known = this.context.columns.columnsOf(model).columns;
    const ids = known
      .filter(({ role }) => !isHidden || role === "computed" || role === "source")
      .map((column) => columnId(column.name));
    return isHidden && table.isOpaque ? ids : ids.filter((id) => mentioned.has(id));
  }

  /** A column as the formulas of one step see it. */
  #within(model: Model, name: string, step: number): Recipe {
    const formula = formulaFor(model.table, name, step);
    return formula ? this.#computed(model, formula) : this.of(rowInputs(model.table)[0] ?? HIDDEN_INPUT, name);
  }

  #computed(model: Model, formula: Formula): Recipe {
    const { method, hash, detail, operands } = formula;
    const named = hash?.excludes ? operands.filter(({ kind }) => kind === "jinja") : inHashOrder(formula);
    const except = hash?.excludes ? operands.map(({ text }) => columnId(text)).sort() : [];
    const parts = named.map((operand) => this.#operand(model, operand, formula.step));
    if (hash?.excludes) parts.push(...this.#allExcept(model, except, formula.step));
    const joins = joinedInput(model.table, formula);
    if (joins) parts.push(...(formula.lookedUp ?? []).map((name) => this.of(joins, name)));
    if (method === "derived" && parts[0] && parts.length === 1 && detail === undefined) return parts[0];
    const settings = (hash && (hash.settings ?? model.table.hashSettings)) ?? {};
    return { kind: "operation", formula, parts, settings, except, joins };
  }

  /** The parts of a hash of all columns except some: each known column, and `*` for those that are not known. */
  #allExcept(model: Model, except: readonly string[], step: number): Recipe[] {
    const input = rowInputs(model.table)[0] ?? HIDDEN_INPUT;
    const replaced = model.table.formulas.filter(
      ({ name, operands, step: own }) =>
        own < step && operands.some(({ text }) => sqlTokens(text).map(columnId).includes(columnId(name))),
    );
    const { columns, complete } = this.context.columns.columnsOf(input);
    const ids = [...new Set([...columns, ...replaced].map(({ name }) => columnId(name)))].sort();
    const parts = ids.filter((id) => !except.includes(id)).map((id) => this.#within(model, id, step));
    return complete ? parts : [...parts, this.of(input, "*")];
  }

  #operand(model: Model, { kind, text }: Operand, step: number): Recipe {
    if (kind === "column") return this.#within(model, text, step);
    const isConstant = kind === "constant" || text.startsWith("!");
    const dependencies = this.context.jinja.dependenciesOf(text, isConstant ? "text" : "sql");
    if (isConstant) {
      const literal = sqlString(kind === "constant" ? text : text.slice(1));
      return { kind: "expression", parts: [normalizeJinja(literal)], text: literal, dependencies };
    }
    const tokens = withoutBrackets(sqlTokens(text));
    const [only] = tokens;
    if (only && tokens.length === 1 && isColumnAt(tokens, 0)) return this.#within(model, only, step);
    const parts = tokens.flatMap((token, index): SqlExpression["parts"] => {
      if (hasJinja(token)) return [token, ...this.#usedByJinja(model, token, step)];
      return isColumnAt(tokens, index) ? inlined(this.#within(model, token, step)) : [token];
    });
    return { kind: "expression", parts, text, dependencies };
  }

  /** Any word of a tag, or of the macros that it calls, may name a column that the vault computes. */
  #usedByJinja(model: Model, tag: string, step: number): Recipe[] {
    if (NAMES_NO_COLUMN.test(tag)) return [];
    const words = new Set([tag, ...this.context.jinja.textsBehind(tag)].join(" ").toLowerCase().match(/\w+/g));
    return [...words].map((word) => this.#within(model, word, step));
  }
}

/** An expression's tokens in place of the column that holds it, so that it does not matter which stage does what. */
function inlined(recipe: Recipe): SqlExpression["parts"] {
  if (recipe.kind !== "expression" || recipe.dependencies.size > 0 || recipe.parts.length > LONGEST_INLINED)
    return [recipe];
  const { parts } = recipe;
  const isWhole = parts.length === 1 || (parts[1] === "(" && closingBracket(parts, 1) === parts.length - 1);
  return isWhole ? parts : ["(", ...parts, ")"];
}

const wordsOfWrapper = cached(({ wrapper = "" }: Model) => new Set(sqlTokens(wrapper).map(columnId)));

const readByRows = cached(
  ({ table }: Model) =>
    new Set(rowInputs(table).flatMap(({ reads }) => reads.map(({ name, output }) => columnId(output ?? name)))),
);

/** Whether a column comes from the sources of rows, and is not one that the macro makes or looks up. */
function isLoaded(model: Model, column: Column): boolean {
  const isOwn = columnNamed(model.table, column.name) !== undefined;
  if (!isOwn || rowInputs(model.table).length === 0) return true;
  const isLookedUp = column.from !== undefined && model.table.inputs.some(({ use }) => use === "lookup");
  return !isLookedUp && (column.from ?? [column.name]).some((name) => readByRows(model).has(columnId(name)));
}
