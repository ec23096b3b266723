const MACROS = "stage hub link t_link nh_link sat eff_sat ma_sat xts pit bridge ref_table".split(" ");

/** A macro that compiles to its keyword arguments, as JSON. */
export const recordingMacro = (name: string) => `{% macro ${name}() %}{{ tojson(kwargs) }}{% endmacro %}\n`;

/** Files of a package that stands in for AutomateDV: dbt parses and compiles its models, but cannot run them. */
export const RECORDING_PACKAGE = {
  "dbt_packages/automate_dv/dbt_project.yml": 'name: automate_dv\nversion: "0.11.5"\nconfig-version: 2\n',
  "dbt_packages/automate_dv/macros/macros.sql": MACROS.map(recordingMacro).join(""),
};
