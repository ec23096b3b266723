import { singular, snakeCase, UniqueNames } from "../../base/names.ts";
import { PORTABLE_NAME_BYTES } from "../../dbt/warehouses/warehouse.ts";
import { distinctNames } from "../../load/sources/distinct-names.ts";
import type { SourceTable } from "../../load/sources/table.ts";
import type { Conventions, Kind } from "./conventions.ts";
import type { TableDesign, Tie } from "./design.ts";
import { plainWord } from "./spelling.ts";

/** dbt adds up to 12 characters to a model's name while it builds, and Postgres allows 63. */
const LONGEST_MODEL = 51;

/** The names that the project has given away. */
export interface Taken {
  models: Iterable<string>;
  hashKeys: Iterable<string>;
}

/** A hub or a link. */
export interface Keyed {
  model: string;
  hashKey: string;
}

/** Names the models and hash keys of a draft. One that is taken gets the name of the source system too. */
export class VaultNames {
  readonly #stems: Map<SourceTable, string>;
  readonly #models: UniqueNames;
  readonly #hashKeys: UniqueNames;
  readonly #keyed = new Map<SourceTable | Tie, Keyed>();

  constructor(
    designs: readonly TableDesign[],
    private readonly prefixes: Conventions["prefixes"],
    taken: Taken,
    private readonly system: string,
  ) {
    const tables = designs.map(({ table }) => table);
    this.#stems = distinctNames(tables, (...parts) => plainWord(parts.join(" "), "table"));
    this.#models = new UniqueNames(taken.models, LONGEST_MODEL);
    this.#hashKeys = new UniqueNames(taken.hashKeys, PORTABLE_NAME_BYTES);
    for (const { table, key } of designs) {
      const stem = this.stem(table);
      this.#keyed.set(table, {
        model: this.model(key.length > 0 ? "hub" : "link", stem),
        hashKey: this.#hashKey(singular(stem)),
      });
    }
    for (const design of designs) {
      for (const tie of design.ties) {
        const [stem, other] = [this.stem(design.table), this.role(design, tie) ?? singular(this.stem(tie.target))];
        const [model, hashKey] = [this.model("link", `${stem}_${other}`), this.#hashKey(`${singular(stem)}_${other}`)];
        this.#keyed.set(tie, { model, hashKey });
      }
    }
  }

  stem(table: SourceTable): string {
    return this.#stems.get(table) ?? table.name;
  }

  /** The hub or link that a table becomes, or the link of a reference. */
  of(owner: SourceTable | Tie): Keyed {
    const found = this.#keyed.get(owner);
    if (!found) throw new Error("The draft has no name for a hub or link.");
    return found;
  }

  /** The final name of a new model. */
  model(kind: Kind | "view", stem: string): string {
    const prefix = kind === "view" ? "src_" : this.prefixes[kind];
    return this.#models.claim(prefix + stem, `${prefix}${stem}_${this.system}`);
  }

  /** What tells a reference from the table's others to the same hub, and from the table itself. */
  role({ table, joins, ties }: TableDesign, tie: Tie): string | undefined {
    const rivals = [...joins, ...ties].filter((other) => other !== tie && other.target === tie.target);
    if (rivals.length === 0 && tie.target !== table) return undefined;
    const { columns, targetColumns } = tie.reference;
    const telling = columns.filter((name, i) => name !== targetColumns[i]);
    const words = snakeCase(telling.at(-1) ?? columns.at(-1) ?? "").replace(/_(id|key|fk|no|nr|number|code)$/, "");
    return plainWord(words, "role");
  }

  /** The names to try for the hash key of a role. None is the key of a hub or link, which would lead elsewhere. */
  roleKeys(role: string, { target }: Tie): string[] {
    const hub = singular(this.stem(target));
    const whole = `_${role}_`.includes(`_${hub}_`) ? role : `${role}_${hub}`;
    const [short, long] = [`${whole}_hk`, `${whole}_role_hk`];
    return this.#hashKeys.has(short) ? [long] : [short, long];
  }

  #hashKey(stem: string): string {
    return this.#hashKeys.claim(`${stem}_hk`, `${stem}_${this.system}_hk`);
  }
}
