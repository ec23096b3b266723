// What the formulas of a stage say of the columns that a table reads from it.

import { comparesDates } from "../../syntax/sql/clock.ts";
import { columnId } from "../../syntax/sql/names.ts";
import { isOpaque, namesInRole } from "../../vault/columns.ts";
import { isEphemeral } from "../../vault/history.ts";
import { type Makeup, makeupOf } from "../../vault/lineage/makeup.ts";
import { type Computed, columnNamed, isComputed, namesInInput, originOf, rowInputs } from "../../vault/lineage/walk.ts";
import type { Model } from "../../vault/model.ts";
import type { Input } from "../../vault/table.ts";
import { modelOf, type Vault } from "../../vault/vault.ts";

/** One table with one of its sources of rows. Methods take the table's names for columns, unless they say otherwise. */
export class Staged {
  constructor(
    readonly vault: Vault,
    readonly model: Model,
    readonly input: Input,
  ) {}

  /** The stage's name for a column. */
  nameOf(name: string): string {
    const column = columnNamed(this.model.table, name);
    return (column && namesInInput(column, this.input)[0]) ?? name;
  }

  makeupOf(name: string): Makeup {
    const staged = this.nameOf(name);
    return makeupOf(this.vault, originOf(this.vault, this.input, staged), staged);
  }

  /** The formula that hashes a column, where its parts are known. */
  hashOf(name: string): Computed | undefined {
    const origin = originOf(this.vault, this.input, this.nameOf(name));
    return isComputed(origin) && origin.formula.hash && !origin.formula.hash.excludes ? origin : undefined;
  }

  /** Whether a column is a hash that is sure to change with the letter case of its parts. */
  keepsCase(name: string): boolean {
    const origin = originOf(this.vault, this.input, this.nameOf(name));
    return isComputed(origin) && origin.formula.hash?.keepsCase === true;
  }

  /** The stage's columns that a hash is made of. */
  partsOf(name: string): string[] {
    return (this.hashOf(name)?.formula.operands ?? []).flatMap(({ kind, text }) => (kind === "column" ? text : []));
  }

  /** The value that the stage puts in place of a null in one of its own columns. */
  nullReplacement(stagedName: string): string | undefined {
    const origin = originOf(this.vault, this.input, stagedName);
    return isComputed(origin) && origin.formula.method === "null-replaced" ? origin.formula.detail : undefined;
  }

  /** The raw column that the load date is made of, by `columnId`, if there is just one. */
  get rawLoadDate(): string | undefined {
    const [loadDate] = namesInRole(this.model.table, "load-date");
    const raw = new Set(loadDate ? this.makeupOf(loadDate).columns.map(columnId) : []);
    return raw.size === 1 ? [...raw][0] : undefined;
  }

  /** Whether a column only says when, or in which run, a row was loaded. It differs in each load by design. */
  isLoadTime(name: string): boolean {
    const { columns, sql, volatile } = this.makeupOf(name);
    if (columns.length === 0) return volatile !== undefined;
    return columns.every((column) => columnId(column) === this.rawLoadDate) && !sql.some(comparesDates);
  }

  /** Whether a test may be unable to read the columns behind a hash. It cannot look up those of an ephemeral stage. */
  get mayLackParts(): boolean {
    const stage = modelOf(this.vault, this.input);
    return !stage || (isEphemeral(stage) && !this.keepsParts);
  }

  /** Whether the stage is sure to give every column that its formulas read. */
  get keepsParts(): boolean {
    const stage = modelOf(this.vault, this.input);
    const source = modelOf(this.vault, stage?.table.inputs[0]);
    const keepsAll = (model: Model) => model.table.passThrough !== undefined && !isOpaque(model);
    return stage !== undefined && keepsAll(stage) && (source?.table.kind !== "stage" || keepsAll(source));
  }
}

/** A table with each of its sources of rows. */
export function stagedFor(vault: Vault, model: Model): Staged[] {
  return rowInputs(model.table).map((input) => new Staged(vault, model, input));
}
