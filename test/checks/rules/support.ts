import { project } from "../../support/cli.ts";

export const model = (name, model_type, dbtvault_arguments, more = {}) => ({
  name,
  model_type,
  dbtvault_arguments,
  ...more,
});

const AUDIT = { src_ldts: "LDTS", src_source: "RSRC" };
const HASHES = { C_HK: "ID", O_HK: "ORDER_ID", L_HK: ["ID", "ORDER_ID"], HD: hashdiff("CITY") };

export function hashdiff(...columns) {
  return { is_hashdiff: true, columns };
}

const automateDv = {
  stage: ({ name = "stg", from = "raw", ldts = "LOADED_AT", rsrc = "!CRM", derived, hashes, args, ...more } = {}) => {
    const derived_columns = { LDTS: ldts, RSRC: rsrc, ...derived };
    return model(
      name,
      "stage",
      { source_model: from, derived_columns, hashed_columns: { ...HASHES, ...hashes }, ...args },
      more,
    );
  },
  hub: (name, src_pk, src_nk, source_model = "stg", more = {}) =>
    model(name, "hub", { src_pk, src_nk, source_model, ...AUDIT }, more),
  link: ({ from = "stg", payload } = {}) => {
    const args = { src_pk: "L_HK", src_fk: ["C_HK", "O_HK"], source_model: from, ...AUDIT };
    return payload
      ? model("lnk", "nh_link", { ...args, src_payload: payload, src_eff: "PAID_AT" })
      : model("lnk", "link", args);
  },
  sat: ({ key = "C_HK", from = "stg", payload = ["CITY"], args, ...more } = {}) =>
    model(
      "sat",
      "sat",
      { src_pk: key, src_hashdiff: "HD", src_payload: payload, source_model: from, ...AUDIT, ...args },
      more,
    ),
};

const datavault4dbt = {
  stage: ({ name = "stg", from = "raw", ldts = "LOADED_AT", rsrc = "!CRM", derived, hashes, args, ...more } = {}) => {
    // The package takes a value for SQL only if it has brackets.
    const sql = (text) => (/^(current_\w+|sysdate)$|\s/i.test(text) ? `(${text})` : text);
    const typed = Object.entries(derived ?? {}).map(([column, value]) => [
      column,
      { value: sql(value), datatype: "TEXT" },
    ]);
    const derived_columns = derived && Object.fromEntries(typed);
    const hashed_columns = { ...HASHES, ...hashes };
    return model(
      name,
      "stage",
      { source_model: from, ldts: sql(ldts), rsrc, derived_columns, hashed_columns, ...args },
      more,
    );
  },
  hub: (name, hashkey, business_keys, source_models = "stg", more = {}) =>
    model(name, "hub", { hashkey, business_keys, source_models }, more),
  link: ({ from = "stg", payload } = {}) =>
    model("lnk", payload ? "nh_link" : "link", {
      link_hashkey: "L_HK",
      foreign_hashkeys: ["C_HK", "O_HK"],
      source_models: from,
      payload,
    }),
  sat: ({ key = "C_HK", from = "stg", payload = ["CITY"], args, ...more } = {}) =>
    model(
      "sat",
      "sat_v0",
      { parent_hashkey: key, src_hashdiff: "HD", src_payload: payload, source_model: from, ...args },
      more,
    ),
};

/** Writes the models of a small vault in the terms of one package, and checks them. */
export function using(name) {
  const forms = name === "datavault4dbt" ? datavault4dbt : automateDv;
  const projectOf = (models, { settings = "", vars = "", files = {} } = {}) =>
    project({
      "dbt_project.yml": `name: demo\nvars: { hash_content_casing: upper, datavault4dbt.hashdiff_input_case_sensitive: true, datavault4dbt.copy_rsrc_ldts_input_columns: true, ${vars} }\n${settings}`,
      "dbt_packages/datavault4dbt/dbt_project.yml": "name: datavault4dbt\nversion: 2.0.0\n",
      "models/dbtvault.yml": JSON.stringify({ dbtvault: { defaults: { package: name }, models } }, null, 1),
      "models/raw.sql": "select 1",
      "models/raw2.sql": "select 1",
      ...files,
    });
  const codes = async (models, options) => {
    const found = await projectOf(models, options).json("validate");
    return [...found.codes, ...found.defaults];
  };
  const hubs = (from) => [forms.hub("hub", "C_HK", "ID", from), forms.hub("hub_order", "O_HK", "ORDER_ID", from)];
  return { ...forms, hubs, projectOf, codes };
}
