import { projectWithRaw } from "../../support/vault.ts";

export const INCREMENTAL = '{{ config(materialized="incremental") }}';
export const TECHNICAL = 'src_ldts="LDTS", src_source="SRC", source_model="stg"';

export const STAGE = `{%- set yaml_metadata -%}
source_model: raw
derived_columns:
  SRC: "!CRM"
hashed_columns:
  BOAT_HK: BOAT_NO
  BOAT_HD:
    is_hashdiff: true
    columns:
      - NAME
      - LENGTH
{%- endset -%}
{% set metadata = fromyaml(yaml_metadata) %}
{{ automate_dv.stage(source_model=metadata["source_model"], derived_columns=metadata.derived_columns,
                     hashed_columns=metadata.get("hashed_columns")) }}
`;

export const HUB = `${INCREMENTAL}\n{{ automate_dv.hub(src_pk="BOAT_HK", src_nk="BOAT_NO", ${TECHNICAL}) }}\n`;

/** The satellite's call. `COLOUR` is a payload column that the stage does not hash. */
export const sat = (payload = '["NAME", "LENGTH"]') =>
  `{{ automate_dv.sat(src_pk="BOAT_HK", src_hashdiff="BOAT_HD", src_payload=${payload}, ${TECHNICAL}) }}\n`;

export const FAULTY_SAT = `${INCREMENTAL}\n${sat('["NAME", "LENGTH", "COLOUR"]')}`;

/** A sound vault of a stage, a hub and a satellite, all hand-written. */
export const boats = (files = {}) =>
  projectWithRaw({
    "models/stg.sql": STAGE,
    "models/hub.sql": HUB,
    "models/sat.sql": `${INCREMENTAL}\n${sat()}`,
    ...files,
  });

export const defaults = (yaml) => ({ "dbtvault.yml": `dbtvault:\n  defaults: { ${yaml} }\n` });

/** Replaces the hand-written satellite with a generated one. */
export const generatedSat = (payload) => ({
  "models/sat.sql": null,
  "models/dbtvault.yml": `dbtvault:
  models:
    - name: sat
      model_type: sat
      dbtvault_arguments:
        { src_pk: BOAT_HK, src_hashdiff: BOAT_HD, src_payload: [${payload}], src_ldts: LDTS, src_source: SRC, source_model: stg }
`,
});

export const levels = ({ diagnostics }) => diagnostics.map(({ severity, code }) => `${severity} ${code}`);
