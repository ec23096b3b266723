import { singular, snakeCase, UniqueNames } from "../../base/names.ts";
import { PORTABLE_NAME_BYTES } from "../../dbt/warehouses/warehouse.ts";
import { distinctNames } from "../../load/sources/distinct-names.ts";
import type { SourceTable } from "../../load/sources/table.ts";
import type { Conventions, Kind } from "./conventions.ts";
import type { Tie } from "./references.ts";
import { plainWord } from "./spelling.ts";

/** dbt adds up to 12 characters to a model's name while it builds, and Postgres allows 63. */
const LONGEST_MODEL = 51;

const SQL_PREFIXES = { view: "src_", keys: "keys_" };

/** The names that the project has given away. */
export interface Taken {
  models: Iterable<string>;
  hashKeys: Iterable<string>;
}

/** Names the models and hash keys of a draft. One that is taken gets the name of the source system too. */
export class VaultNames {
  readonly #stems: Map<SourceTable, string>;
  readonly #models: UniqueNames;
  readonly #hashKeys: UniqueNames;

  constructor(
    tables: readonly SourceTable[],
    private readonly prefixes: Conventions["prefixes"],
    taken: Taken,
    private readonly system: string,
  ) {
    this.#stems = distinctNames(tables, (...parts) => plainWord(parts.join(" "), "table"));
    this.#models = new UniqueNames(taken.models, LONGEST_MODEL);
    this.#hashKeys = new UniqueNames(taken.hashKeys, PORTABLE_NAME_BYTES);
  }

  stem(table: SourceTable): string {
    return this.#stems.get(table) ?? table.name;
  }

  /** What one of its rows is: `customer` for `customers`. */
  entity(table: SourceTable): string {
    return singular(this.stem(table));
  }

  /** The final name of a new model. */
  model(kind: Kind | keyof typeof SQL_PREFIXES, stem: string): string {
    const prefix = kind === "view" || kind === "keys" ? SQL_PREFIXES[kind] : this.prefixes[kind];
    return this.#models.claim(prefix + stem, `${prefix}${stem}_${this.system}`);
  }

  /** The key of a new hub or link. `columns` are those of its stage, where they have their names already. */
  hashKey(stem: string, columns?: UniqueNames): string {
    const name = this.#hashKeys.claim(`${stem}_hk`, `${stem}_${this.system}_hk`);
    return columns?.has(name) ? this.hashKey(stem, columns) : name;
  }

  /** The names to try for the hash key of a role. They avoid the keys of hubs and links, whose names imply a reference. */
  roleKeys(role: string, { target }: Tie): string[] {
    const hub = this.entity(target);
    const whole = `_${role}_`.includes(`_${hub}_`) ? role : `${role}_${hub}`;
    const [short, long] = [`${whole}_hk`, `${whole}_role_hk`];
    return this.#hashKeys.has(short) ? [long] : [short, long];
  }
}

/** What tells a reference from others to the same table: `ship_to` for `ship_to_id`. */
export function roleOf({ columns, targetColumns }: Pick<Tie, "columns" | "targetColumns">): string {
  const telling = columns.filter((name, i) => name !== targetColumns[i]);
  const words = snakeCase(telling.at(-1) ?? columns.at(-1) ?? "").replace(/_(id|key|fk|no|nr|number|code)$/, "");
  return plainWord(words, "role");
}
