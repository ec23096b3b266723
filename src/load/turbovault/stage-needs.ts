import { columnId } from "../../syntax/sql/names.ts";
import { type Given, refuse } from "./findings.ts";
import type { Source } from "./sources.ts";

/** A lookup in another source table. The two lists pair by position. */
export interface Prejoin {
  table: Source;
  extract: string;
  ours: Given[];
  theirs: string[];
}

/** A column of the source, or under this name the result of a prejoin. */
export interface Input {
  name: Given;
  join?: Prejoin;
}

type Origin =
  | { kind: "read" }
  | { kind: "copy"; from: string }
  | { kind: "join"; join: Prejoin }
  | { kind: "key" | "hashdiff"; inputs: string[] };

/** `recipe` says in words how the column is made. Two columns of one name can share a stage if it is the same. */
export type StageColumn = Origin & { name: Given; recipe: string };

/** The columns that one model needs from a stage of one source. */
export class StageNeeds {
  readonly columns = new Map<string, StageColumn>();
  multiActive?: { key: string[]; hashKey: string };

  constructor(readonly source: Source) {}

  /** Each method returns the name of the column that it adds. */
  input({ name, join }: Input): string {
    if (!join) return this.#add({ kind: "read", name, recipe: "a column of the source" });
    const ours = join.ours.map((column) => this.input({ name: column }));
    const recipe = `${join.extract} of ${join.table.id} where ${join.theirs.join(", ")} is ${ours.join(", ")}`;
    return this.#add({ kind: "join", join, name, recipe });
  }

  /** A column of the source under the name `target`. */
  copy(column: Given, target = column): string {
    this.input({ name: column });
    if (columnId(column.text) === columnId(target.text)) return target.text;
    return this.#add({ kind: "copy", from: column.text, name: target, recipe: `a copy of ${column.text}` });
  }

  key(name: Given, parts: readonly Input[]): string {
    const inputs = parts.map((part) => this.input(part));
    return this.#add({ kind: "key", inputs, name, recipe: `the hash of ${inputs.join(", ")}` });
  }

  hashdiff(name: Given, inputs: string[]): string {
    return this.#add({ kind: "hashdiff", inputs, name, recipe: `the hashdiff of ${inputs.join(", ")}` });
  }

  #add(column: StageColumn): string {
    const { text, at } = column.name;
    const rival = rivalOf(column, this.columns);
    if (rival)
      refuse(`${text} would be both ${rival.recipe} and ${column.recipe}`, at, "Give one of them another name.");
    if (!this.columns.has(columnId(text))) this.columns.set(columnId(text), column);
    return text;
  }
}

/** The column of the same name that is made in another way. */
export function rivalOf(
  { name, recipe }: StageColumn,
  columns: ReadonlyMap<string, StageColumn>,
): StageColumn | undefined {
  const other = columns.get(columnId(name.text));
  return other && other.recipe.toLowerCase() !== recipe.toLowerCase() ? other : undefined;
}
