// A sound vault with random settings for each package, and random deliveries that those settings allow.
import fc from "fast-check";
import { dump } from "js-yaml";

type Row = (string | null)[];
type Delivery = Record<"customers" | "phones" | "orders", Row[]>;

const COLUMNS = { customers: ["id", "city", "note"], phones: ["id", "kind", "phone"], orders: ["id", "order_no"] };
const CUSTOMERS = ["C1", "C2", "C3", "C4"];
/** Each vault gets every kind of load once, in an order of its own. */
const KINDS = ["usual", "repeated", "empty", "several", "late"] as const;
export const LOADS = KINDS.length + 1;

export class RandomVault {
  readonly #numbers: number[];
  readonly #kinds: (typeof KINDS)[number][];
  readonly #isDatavault4dbt: boolean;
  /** Whether the customers' stage holds all loads, which a high-water mark or a source filter then skips. */
  readonly #keepsLoads: boolean;
  readonly #keyParts: string[];
  #staged: Delivery = { customers: [], phones: [], orders: [] };
  #lastDay: Delivery = this.#staged;
  #day = 0;

  constructor(
    readonly name: string,
    readonly macroPackage: string,
    seed: number,
  ) {
    this.#numbers = fc.sample(fc.nat(999_999), { seed, numRuns: 2000, unbiased: true });
    this.#isDatavault4dbt = macroPackage === "datavault4dbt";
    this.#keepsLoads = this.#pick([true, false]);
    this.#keyParts = this.#pick([["id"], ["!EU", "id"]]);
    const ranked = [...KINDS, "usual" as const].map((kind) => ({ kind, rank: this.#numbers.pop() }));
    this.#kinds = ranked.sort((a, b) => a.rank - b.rank).map(({ kind }) => kind);
  }

  #pick<T>(choices: readonly T[]): T {
    return choices[this.#numbers.pop() % choices.length];
  }

  /** A snapshot of the next day. Few values make for changes back, and a key that is left out is deleted. */
  #nextDay(): Delivery {
    const at = `2024-01-${String(++this.#day + 10)} 06:00:00`;
    const some = <T>(items: T[]) => items.filter((_, index) => index === 0 || this.#pick([true, true, false]));
    const customers = some(CUSTOMERS).map((id) => [id, this.#pick(["Oslo", "Rome"]), this.#pick(["it's", null]), at]);
    return {
      customers: [...customers, customers[0]],
      phones: customers.flatMap(([id]) => some(["home", "work"]).map((kind) => [id, kind, this.#pick(["1", "2"]), at])),
      orders: some(["O1", "O2", "O3"]).map((order) => [this.#pick(CUSTOMERS), order, at]),
    };
  }

  /** Only customers come late, or several days at once: the other loads of AutomateDV take one snapshot at a time. */
  #arrivals(kind: (typeof KINDS)[number]): Delivery {
    const nothing = { customers: [], phones: [], orders: [] };
    const allowsLate = !this.#isDatavault4dbt && !this.#keepsLoads && this.#day > 0;
    if (kind === "empty") return nothing;
    if (kind === "repeated") return this.#lastDay;
    if (kind === "late" && allowsLate)
      return { ...nothing, customers: [["C1", "Late", null, `2024-01-${this.#day + 9} 18:00:00`]] };
    const earlier = kind === "several" ? this.#nextDay() : nothing;
    this.#lastDay = this.#nextDay();
    const orders = [...(this.#isDatavault4dbt ? earlier.orders : []), ...this.#lastDay.orders];
    return { ...this.#lastDay, orders, customers: [...earlier.customers, ...this.#lastDay.customers] };
  }

  /** The statements that put a load in place, counted from 0. */
  deliver(load: number): string[] {
    const arrivals = this.#arrivals(this.#kinds[load]);
    const kept = this.#keepsLoads ? this.#staged.customers : [];
    this.#staged = { ...arrivals, customers: [...kept, ...arrivals.customers] };
    const dates = Array.from({ length: this.#day }, (_, day) => [`2024-01-${day + 11} 23:00:00`]);
    const tables = Object.entries(COLUMNS).map(([table, columns]) => ({
      table,
      columns: [...columns.map((column) => `${column} text`), "loaded_at timestamp"],
      rows: this.#staged[table],
    }));
    const literal = (value: string | null) => (value === null ? "null" : `'${value.replaceAll("'", "''")}'`);
    return [...tables, { table: "dates", columns: ["as_of_date timestamp"], rows: dates }].flatMap(
      ({ table, columns, rows }) => [
        `create table if not exists ${this.name}_${table} (${columns.join(", ")})`,
        `delete from ${this.name}_${table}`,
        ...rows.map((row) => `insert into ${this.name}_${table} values (${row.map(literal).join(", ")})`),
      ],
    );
  }

  get files(): Record<string, string> {
    const models = this.#isDatavault4dbt ? this.#datavault4dbt() : this.#automateDv();
    const args = this.#isDatavault4dbt ? {} : { src_ldts: "loaded_at", src_source: "rsrc" };
    const config = {
      defaults: { package: this.macroPackage, audit: "error", arguments: args },
      models: models.map(([name, model_type, dbtvault_arguments, config]) => ({
        name: `$_${name}`,
        model_type,
        dbtvault_arguments,
        config,
      })),
    };
    const tables = [...Object.keys(COLUMNS), "dates"].map((table) => ({ name: `$_${table}` }));
    const files = {
      "dbtvault.yml": dump({ dbtvault: config }, { skipInvalid: true }),
      "sources.yml": dump({ version: 2, sources: [{ name: "$", schema: "public", tables }] }),
      "$_calendar.sql": "select as_of_date, as_of_date as sdts from {{ source('$', '$_dates') }}",
    };
    const named = (text: string) => text.replaceAll("$", this.name);
    return Object.fromEntries(Object.entries(files).map(([path, text]) => [named(`models/$/${path}`), named(text)]));
  }

  #stages(rest: object, forPhones: object = {}) {
    const diff = (...columns: string[]) => ({ is_hashdiff: true, columns });
    const hashes = {
      customers: { hd: diff("city", "note") },
      phones: { hd: diff("kind", "phone") },
      orders: { $_order_hk: "order_no", $_sale_hk: [...this.#keyParts, "order_no"] },
    };
    return Object.entries(hashes).map(([table, own]) => {
      const args = { source_model: { $: `$_${table}` }, hashed_columns: { $_hk: this.#keyParts, ...own } };
      return [`stg_${table}`, "stage", { ...args, ...rest, ...(table === "phones" && forPhones) }];
    });
  }

  #automateDv() {
    const dates = { starts: "loaded_at", effective: "loaded_at", ends: "cast('9999-12-31' as timestamp)" };
    const satellite = { src_pk: "$_hk", src_hashdiff: "hd" };
    const sale = { src_pk: "$_sale_hk", source_model: "$_stg_orders" };
    return [
      ...this.#stages({ derived_columns: { rsrc: "!CRM", ...dates } }),
      ["hub", "hub", { src_pk: "$_hk", src_nk: "id", source_model: ["$_stg_customers", "$_stg_orders"] }],
      ["hub_order", "hub", { src_pk: "$_order_hk", src_nk: "order_no", source_model: "$_stg_orders" }],
      ["link", "link", { ...sale, src_fk: ["$_hk", "$_order_hk"] }],
      [
        "sat",
        "sat",
        { ...satellite, src_payload: ["city", "note"], source_model: "$_stg_customers" },
        { apply_source_filter: this.#keepsLoads },
      ],
      ["sets", "ma_sat", { ...satellite, src_cdk: "kind", src_payload: "phone", source_model: "$_stg_phones" }],
      [
        "eff",
        "eff_sat",
        {
          ...sale,
          src_dfk: "$_order_hk",
          src_sfk: "$_hk",
          src_start_date: "starts",
          src_end_date: "ends",
          src_eff: "effective",
        },
        { is_auto_end_dating: true },
      ],
      [
        "pit",
        "pit",
        {
          source_model: "$_hub",
          src_pk: "$_hk",
          as_of_dates_table: "$_calendar",
          satellites: { $_sat: { pk: { PK: "$_hk" }, ldts: { LDTS: "loaded_at" } } },
          stage_tables_ldts: { $_stg_customers: "loaded_at" },
        },
        { materialized: "table" },
      ],
    ];
  }

  #datavault4dbt() {
    const satellite = { parent_hashkey: "$_hk", src_hashdiff: "hd" };
    const sets = { multi_active_config: { multi_active_key: "kind", main_hashkey_column: "$_hk" } };
    return [
      ...this.#stages({ ldts: "loaded_at", rsrc: "!CRM" }, sets),
      ["hub", "hub", { hashkey: "$_hk", business_keys: "id", source_models: ["$_stg_customers", "$_stg_orders"] }],
      ["hub_order", "hub", { hashkey: "$_order_hk", business_keys: "order_no", source_models: "$_stg_orders" }],
      [
        "link",
        "link",
        { link_hashkey: "$_sale_hk", foreign_hashkeys: ["$_hk", "$_order_hk"], source_models: "$_stg_orders" },
      ],
      ["sat", "sat_v0", { ...satellite, src_payload: ["city", "note"], source_model: "$_stg_customers" }],
      ["sets", "ma_sat_v0", { ...satellite, src_ma_key: "kind", src_payload: ["phone"], source_model: "$_stg_phones" }],
      [
        "eff",
        "eff_sat_v0",
        { tracked_hashkey: "$_sale_hk", source_is_single_batch: false, source_model: "$_stg_orders" },
      ],
      [
        "pit",
        "pit",
        {
          tracked_entity: "$_hub",
          hashkey: "$_hk",
          sat_names: ["$_sat"],
          snapshot_relation: "$_calendar",
          dimension_key: "$_pit_key",
        },
      ],
    ];
  }
}
