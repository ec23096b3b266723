import { NOW, type StageDesign, type TechnicalColumns } from "../../../packages/vault-form.ts";
import { columnId, isSameColumn } from "../../../syntax/sql/names.ts";
import type { Source } from "../../../vault/entities.ts";
import { needsQuotes, plainName } from "../names.ts";

type Hash = StageDesign["hashes"][number];

/** What one hub, link or satellite needs of a stage. */
export interface Need {
  /** Goes into the stage's name, if it takes one of its own. */
  label: string;
  /** The columns that it loads, each with the source column that fills it. */
  columns: readonly (readonly [name: string, column: string])[];
  hashes: readonly Hash[];
  /** For a satellite: the rows that its hashdiff covers, or null for one. Undefined where that is no concern. */
  group?: StageDesign["group"] | null;
}

/**
 * The stages of one source. As a rule there is one, `stg_S`. A need that gives one of its columns another meaning,
 * such as the second role of a self-link does to `E_hk`, gets a stage of its own.
 */
export class Stages {
  readonly all: Stage[] = [];

  constructor(
    private readonly source: Source,
    private readonly names: TechnicalColumns,
  ) {}

  /** The name of the stage that meets the need. Undefined where the need contradicts itself. */
  meet(given: Need): string | undefined {
    const need = this.#withCopiesHashed(given);
    const [main] = this.all;
    if (main?.take(need)) return main.name;
    const stage = new Stage(main ? `${main.name}__${need.label}` : `stg_${this.source.name}`, this.source, this.names);
    if (!stage.take(need)) return undefined;
    this.all.push(stage);
    return stage.name;
  }

  /**
   * A stage hashes after it has copied columns. If a copy has replaced a source column by then, a hash must read that
   * source column's own copy.
   */
  #withCopiesHashed(need: Need): Need {
    const renamed = need.columns.filter(([name, column]) => !isSameColumn(name, column));
    const replaced = new Set([...renamed.map(([name]) => name), ...Object.values(this.names)].map(columnId));
    const copies = new Map(renamed.map(([name, column]) => [columnId(column), name]));
    const copyOf = (column: string) => (replaced.has(columnId(column)) ? copies.get(columnId(column)) : undefined);
    const hashes = need.hashes.map((hash) => ({ ...hash, columns: hash.columns.map((name) => copyOf(name) ?? name) }));
    const raw = need.hashes.flatMap((hash) => hash.columns).filter((column) => !copyOf(column));
    // A column that needs quotes gets them, wherever it is used, from a copy under a plain name.
    const quoted = raw.filter(needsQuotes).map((column) => [plainName(column), column] as const);
    return { ...need, hashes, columns: [...need.columns, ...raw.map((name) => [name, name] as const), ...quoted] };
  }
}

class Stage {
  /** By `columnId`: what each column in use holds, which is a source column, a hash or a technical value. */
  readonly #meanings = new Map<string, string>();
  readonly #copies = new Map<string, StageDesign["copies"][number]>();
  readonly #hashes = new Map<string, Hash>();
  #group: StageDesign["group"];

  constructor(
    readonly name: string,
    readonly source: Source,
    names: TechnicalColumns,
  ) {
    for (const technical of Object.values(names)) this.#meanings.set(columnId(technical), "(technical)");
  }

  /** Adds what the need asks for, unless that contradicts what is there. */
  take({ columns, hashes, group }: Need): boolean {
    const claims: [string, string][] = [
      ...columns.map(([name, column]): [string, string] => [columnId(name), columnId(column)]),
      ...hashes.map((hash): [string, string] => [columnId(hash.name), `(hash) ${hash.columns.map(columnId).join()}`]),
    ];
    if (group !== undefined) claims.push(["(group)", group?.key ?? ""]);
    const wanted = new Map(claims);
    const contradictsItself = claims.some(([id, meaning]) => wanted.get(id) !== meaning);
    const contradictsStage = claims.some(([id, meaning]) => (this.#meanings.get(id) ?? meaning) !== meaning);
    if (contradictsItself || contradictsStage) return false;
    for (const [id, meaning] of claims) this.#meanings.set(id, meaning);
    for (const [name, column] of columns.filter(([name, column]) => !isSameColumn(name, column)))
      this.#copies.set(columnId(name), { name, column, quoted: needsQuotes(column) });
    for (const hash of hashes) this.#hashes.set(hash.name, hash);
    this.#group ??= group ?? undefined;
    return true;
  }

  design(): StageDesign {
    const { relation, loadDate = NOW, recordSource } = this.source;
    const copies = [...this.#copies.values()];
    return {
      from: relation,
      loadDate,
      recordSource: "column" in recordSource ? recordSource.column : `!${recordSource.text.replaceAll("'", "''")}`,
      reads: (column) => this.#meanings.get(columnId(column)) === columnId(column),
      copies,
      hashes: [...this.#hashes.values()],
      group: this.#group,
    };
  }
}
