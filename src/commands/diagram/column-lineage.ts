import { listed } from "../../base/words.ts";
import { isReserved } from "../../dbt/warehouses/reserved-words.ts";
import { bareName, columnId } from "../../syntax/sql/names.ts";
import { type ColumnFinder, DEEPEST } from "../../vault/columns.ts";
import { columnNamed, columnsIn, copiedFrom, formulaFor, inHashOrder } from "../../vault/lineage/walk.ts";
import type { Model } from "../../vault/model.ts";
import type { Formula, Operand, Relation } from "../../vault/table.ts";
import { modelOf, relationName, type Vault } from "../../vault/vault.ts";
import type { Step } from "./page-data.ts";

const METHODS: Record<Formula["method"], string> = {
  derived: "derived",
  "null-replaced": "nulls replaced",
  hashed: "hashed",
  ranked: "ranked",
  joined: "joined",
};

/** Collects the steps from columns back to their sources. A step that several columns share is kept once. */
export class ColumnLineage {
  readonly steps: Step[] = [];
  readonly #positions = new Map<string, number>();
  #depth = 0;

  constructor(
    private readonly vault: Vault,
    private readonly columns: ColumnFinder,
  ) {}

  /** The step of a relation's column, as the formulas of step `before` see it. */
  stepOf(relation: Relation, column: string, before = Number.POSITIVE_INFINITY): number {
    const model = modelOf(this.vault, relation);
    const formula = model && formulaFor(model.table, column, before);
    const [input] = model?.table.inputs ?? [];
    if (!formula && input && Number.isFinite(before)) return this.stepOf(input, column);
    const name = relationName(relation);
    return this.#once(
      `${name}.${columnId(column)}.${formula?.step}`,
      { relation: name, column: bareName(column), from: [] },
      (step) => {
        if (model) Object.assign(step, formula ? this.#computed(model, formula) : this.#copied(model, column));
      },
    );
  }

  #once(id: string, step: Step, fill?: (step: Step) => void): number {
    const known = this.#positions.get(id);
    if (known !== undefined) return known;
    const position = this.steps.push(step) - 1;
    this.#positions.set(id, position);
    this.#depth++;
    if (this.#depth <= DEEPEST) fill?.(step);
    this.#depth--;
    return position;
  }

  #copied(model: Model, name: string): Partial<Step> {
    const { table } = model;
    if (!columnNamed(table, name) && !table.passThrough) return {};
    const from = copiedFrom(table, name)
      .filter((copied) => !this.columns.lacks(copied.input, copied.name))
      .map((copied) => this.stepOf(copied.input, copied.name));
    return { from, how: model.wrapper === undefined ? undefined : "through a wrapper" };
  }

  #computed(model: Model, formula: Formula): Partial<Step> {
    if (formula.hash?.excludes) return this.#hashedFromOthers(model, formula);
    const sql = formula.operands.filter(({ kind }) => kind === "sql").map(({ text }) => text);
    const from = inHashOrder(formula).flatMap((operand) => this.#operand(model, formula, operand));
    return { how: [METHODS[formula.method], ...sql].join(": "), from };
  }

  #hashedFromOthers({ table }: Model, { operands }: Formula): Partial<Step> {
    const [input] = table.inputs;
    const excluded = operands.map(({ text }) => text);
    const but = excluded.length > 0 ? ` but ${listed(excluded)}` : "";
    if (!input) return { how: `hashed from all columns of its source${but}`, from: [] };
    const ids = new Set(excluded.map(columnId));
    const others = this.columns.columnsOf(input).columns.filter(({ name }) => !ids.has(columnId(name)));
    const from = others.map(({ name }) => this.stepOf(input, name));
    return { how: `hashed from all columns of ${relationName(input)}${but}`, from };
  }

  #operand(model: Model, formula: Formula, operand: Operand): number[] {
    const { kind, text } = operand;
    if (kind === "constant") return [this.#once(`!${text}`, { column: `'${text}'`, how: "constant", from: [] })];
    if (kind === "jinja") return [this.#once(`?${text}`, { column: text, how: "Jinja", from: [] })];
    const names = [...new Set(columnsIn(operand))].filter(
      (name) => kind === "column" || !(isReserved(name) || /^current_\w+$/i.test(name)),
    );
    return names.map((name) => this.stepOf(model, name, formula.step));
  }
}
