// A small star over a vault of any package, as the files of a dbt project. Several packages can share one project.
import { dump } from "js-yaml";

export const SHORT = { plain_sql: "p", automate_dv: "a", datavault4dbt: "d" };

const model = (name, model_type, dbtvault_arguments, rest = {}) => ({ name, model_type, dbtvault_arguments, ...rest });
const hashdiff = (...columns) => ({ is_hashdiff: true, columns });

const HASHES = {
  crm: { hk_customer: "id", hd: hashdiff("name", "city") },
  web: { hk_customer: "id", hd: hashdiff("email") },
  feed: { hk_customer: "id" },
  sales: { hk_sale: ["sale_no", "id", "payer"], hk_buyer: "id", hk_payer: "payer", hd: hashdiff("amount", "sold_on") },
};

function automateDvVault(p) {
  const technical = { src_ldts: "loaded_at", src_source: "origin" };
  const sat = (name, src_pk, src_payload, more = {}) =>
    model(`${p}_sat_${name}`, "sat", {
      src_pk,
      src_hashdiff: "hd",
      src_payload,
      source_model: `${p}_stg_${name}`,
      ...technical,
      ...more,
    });
  return [
    ...Object.entries(HASHES).map(([name, hashed_columns]) =>
      model(`${p}_stg_${name}`, "stage", {
        source_model: `raw_${name}`,
        derived_columns: { origin: "!SHOP" },
        hashed_columns,
      }),
    ),
    model(`${p}_hub`, "hub", {
      src_pk: "hk_customer",
      src_nk: "id",
      source_model: [`${p}_stg_crm`, `${p}_stg_web`],
      ...technical,
    }),
    model(`${p}_link`, "link", {
      src_pk: "hk_sale",
      src_fk: ["hk_buyer", "hk_payer"],
      src_extra_columns: "sale_no",
      source_model: `${p}_stg_sales`,
      ...technical,
    }),
    sat("crm", "hk_customer", ["name", "city"]),
    // Only the warehouse knows this payload.
    sat("web", "hk_customer", { exclude_columns: true }),
    sat("sales", "hk_sale", ["amount", "sold_on"]),
    model(`${p}_status`, "status_sat", { src_pk: "hk_customer", source_model: `${p}_stg_crm` }, { audit: "error" }),
  ];
}

function datavault4dbtVault(p) {
  const sat = (name, parent_hashkey, src_payload) =>
    model(`${p}_sat_${name}`, "sat_v0", {
      parent_hashkey,
      src_hashdiff: "hd",
      src_payload,
      source_model: `${p}_stg_${name}`,
    });
  return [
    ...Object.entries(HASHES).map(([name, hashed_columns]) =>
      model(`${p}_stg_${name}`, "stage", {
        source_model: `raw_${name}`,
        ldts: "loaded_at",
        rsrc: "!SHOP",
        hashed_columns,
      }),
    ),
    model(`${p}_hub`, "hub", {
      hashkey: "hk_customer",
      business_keys: "id",
      source_models: [{ name: `${p}_stg_crm` }, { name: `${p}_stg_web` }],
    }),
    model(`${p}_link`, "link", {
      link_hashkey: "hk_sale",
      foreign_hashkeys: ["hk_buyer", "hk_payer"],
      additional_columns: ["sale_no"],
      source_models: `${p}_stg_sales`,
    }),
    sat("crm", "hk_customer", ["name", "city"]),
    sat("web", "hk_customer", ["email"]),
    sat("sales", "hk_sale", ["amount", "sold_on"]),
    model(`${p}_status`, "eff_sat_v0", {
      tracked_hashkey: "hk_customer",
      source_model: `${p}_stg_crm`,
      source_is_single_batch: false,
    }),
  ];
}

function marts(p) {
  const satellites = [`${p}_sat_crm`, `${p}_sat_web`, `${p}_status`];
  const parent = `${p}_hub`;
  return [
    model(`${p}_status_sale`, "status_sat", { src_pk: "hk_sale", source_model: `${p}_stg_sales` }),
    model(`${p}_status_feed`, "status_sat", {
      src_pk: "hk_customer",
      source_model: `${p}_stg_feed`,
      src_delete_flag: "operation",
    }),
    model(`${p}_now`, "dimension", { parent, satellites }),
    model(`${p}_history`, "dimension", { parent, satellites, history: true }),
    model(`${p}_cities`, "dimension", {
      parent,
      satellites: satellites.slice(0, 2),
      history: true,
      columns: ["city", `${p}_sat_web.email`],
      rename: { city: "town" },
    }),
    model(`${p}_fact`, "fact", {
      parent: `${p}_link`,
      dimensions: { hk_buyer: `${p}_history`, hk_payer: `${p}_history` },
      at: "sold_on",
    }),
    model(`${p}_fact_loaded`, "fact", {
      parent: `${p}_link`,
      dimensions: { hk_buyer: `${p}_now`, hk_payer: `${p}_cities` },
    }),
  ].map((entry) => ({ ...entry, audit: "error" }));
}

const RAW = {
  crm: "id, name, city",
  web: "id, email",
  feed: "id, operation",
  sales: "sale_no, id, payer, amount, sold_on",
};

/** The raw models read the seed `deliveries`, and of that the rows of the run in the environment variable RUN. */
export function starFiles(packages) {
  const configs = packages.map((name) => {
    const p = SHORT[name];
    const models = [...(name === "datavault4dbt" ? datavault4dbtVault(p) : automateDvVault(p)), ...marts(p)];
    return [`models/${p}/dbtvault.yml`, dump({ dbtvault: { defaults: { package: name }, models } }, { noRefs: true })];
  });
  const raw = Object.entries(RAW).map(([name, columns]) => [
    `models/raw_${name}.sql`,
    `select ${columns}, loaded_at from {{ ref('deliveries') }} where kind = '${name}' and run_no = {{ env_var('RUN') }}`,
  ]);
  return Object.fromEntries([...configs, ...raw]);
}
