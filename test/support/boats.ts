import { project } from "./cli.ts";

// A small vault for either package, for tests that change one thing in it.

const RAW_BOATS = `{{ config(materialized='table') }}
select * from (values
  ('B1', 'H1', 'Tern', '1.5', 1, timestamp '2024-01-01'),
  ('B2', 'H1', 'Gull', '2.5', 2, timestamp '2024-01-01')
) as t(boat_no, harbour_no, boat_name, tonnage, slot, loaded_at)
`;

/** Gives a model of this type with `args` over the usual ones, and with other keys such as `config`. */
export const modelOf =
  (name, model_type, usual) =>
  (args = {}, rest = {}) => ({ name, model_type, dbtvault_arguments: { ...usual, ...args }, ...rest });

const HASHES = { hk_boat: "boat_no", hd_boat: { is_hashdiff: true, columns: ["boat_name", "tonnage"] } };
const SATELLITE = { src_hashdiff: "hd_boat", src_payload: ["boat_name", "tonnage"], source_model: "stg_boats" };
const TECHNICAL = { src_ldts: "loaded_at", src_source: "origin" };

export const automateDv = {
  name: "automate_dv",
  stage: modelOf("stg_boats", "stage", {
    source_model: "raw_boats",
    derived_columns: { origin: "!PORT" },
    hashed_columns: HASHES,
  }),
  hub: modelOf("hub_boat", "hub", { src_pk: "hk_boat", src_nk: "boat_no", source_model: "stg_boats", ...TECHNICAL }),
  sat: modelOf("sat_boat", "sat", { src_pk: "hk_boat", ...SATELLITE, ...TECHNICAL }),
};

export const datavault4dbt = {
  name: "datavault4dbt",
  stage: modelOf("stg_boats", "stage", {
    source_model: "raw_boats",
    ldts: "loaded_at",
    rsrc: "!PORT",
    hashed_columns: HASHES,
  }),
  hub: modelOf("hub_boat", "hub", { hashkey: "hk_boat", business_keys: "boat_no", source_models: "stg_boats" }),
  sat: modelOf("sat_boat", "sat_v0", { parent_hashkey: "hk_boat", ...SATELLITE }),
};

export const CASE_SENSITIVE = "datavault4dbt.hashdiff_input_case_sensitive";

export const settings = (text = "") => ({ "dbt_project.yml": `name: demo\nprofile: demo\n${text}\n` });

export const installed = (name, version) => ({
  [`dbt_packages/${name}/dbt_project.yml`]: `name: ${name}\nversion: ${version}\n`,
});

export const lastRun = (version) => ({
  "target/manifest.json": JSON.stringify({ metadata: { dbt_version: version } }),
});

/** `tables` has the type of each column, by model. */
export function catalog(tables) {
  const node = (types) => ({
    columns: Object.fromEntries(Object.entries(types).map(([name, type], index) => [name, { name, type, index }])),
  });
  const nodes = Object.fromEntries(Object.entries(tables).map(([name, types]) => [`model.demo.${name}`, node(types)]));
  return { "target/catalog.json": JSON.stringify({ metadata: {}, nodes }) };
}

/** The models' files. `stage`, `hub` and `sat` replace the usual model, and `more` are added. */
export function boatFiles(
  macros,
  { stage = macros.stage(), hub = macros.hub(), sat = macros.sat(), more = [], defaults } = {},
) {
  const models = [stage, hub, sat, ...more].filter(Boolean);
  return {
    "models/raw_boats.sql": RAW_BOATS,
    "models/dbtvault.yml": JSON.stringify({ dbtvault: { defaults: { package: macros.name, ...defaults }, models } }),
  };
}

export function boats(macros, { adapter = "postgres", files, ...models } = {}) {
  return project({
    ...settings(macros === datavault4dbt ? `vars: { ${CASE_SENSITIVE}: true }` : ""),
    ...installed("datavault4dbt", "2.0.0"),
    "profiles.yml": adapter && `demo: { outputs: { dev: { type: ${adapter} } } }`,
    ".gitignore": "dbt_packages\ntarget\n",
    ...boatFiles(macros, models),
    ...files,
  });
}

/** What `validate` reports under one code: each message with its hint. */
export async function reported(folder, code) {
  const { diagnostics } = await folder.json("validate");
  const errors = diagnostics.filter(({ severity }) => severity === "error");
  if (errors.length > 0) throw new Error(JSON.stringify(errors));
  return diagnostics.filter((found) => found.code === code).map(({ message, hint }) => `${message} ${hint}`);
}
