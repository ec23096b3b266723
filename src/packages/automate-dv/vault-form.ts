import { type Mapping, mappingOf, type Value } from "../../base/value.ts";
import { runsOnlyOn } from "../../dbt/adapters.ts";
import { renderTemplate } from "../../output/template.ts";
import { jinjaString } from "../../syntax/jinja/write.ts";
import { stageArguments, type TechnicalColumns, type VaultForm } from "../vault-form.ts";
import { hashSettings } from "./vars.ts";

const technical = ({ loadDate, recordSource }: TechnicalColumns) => ({ src_ldts: loadDate, src_source: recordSource });

/** The package does not escape its separator and its placeholder, so they must be texts that no value holds. */
const FIRST_VARS = { hash_content_casing: "disabled", concat_string: "<~sep~>", null_placeholder_string: "<~null~>" };

export const vaultForm: VaultForm = {
  columns: () => ({ loadDate: "load_dt", recordSource: "record_source" }),
  groupsRows: false,
  sortsHashdiffs: true,
  // A function of Postgres takes 100 arguments, and the separator is one.
  mostHashed: { postgres: 99 },
  widensTypesOn: [],
  firstVars: ({ vars }) => Object.fromEntries(Object.entries(FIRST_VARS).filter(([name]) => vars[name] === undefined)),
  blindSpots(project) {
    const {
      hash_content_casing: casing,
      concat_string: separator,
      null_placeholder_string: forNull,
    } = hashSettings(project);
    const others = ["surrounding spaces", "empty text for null"];
    if (separator !== FIRST_VARS.concat_string) others.push(`${separator} that moves to the next column`);
    if (forNull !== FIRST_VARS.null_placeholder_string) others.push(`${forNull} for null`);
    return { keyCase: casing !== "disabled", payloadCase: casing !== "disabled", others };
  },
  runStart(project) {
    const hasZones = runsOnlyOn(project, (adapter) => ["postgres", "duckdb", "redshift"].includes(adapter));
    return `cast('{{ run_started_at }}' as ${hasZones ? "timestamptz" : "{{ dbt.type_timestamp() }}"})`;
  },
  stage(design, names) {
    const { loadDate, recordSource, copies } = design;
    const derived = new Map<string, Value>([
      [names.recordSource, recordSource],
      [names.loadDate, loadDate],
    ]);
    for (const { name, column, quoted } of copies)
      derived.set(name, quoted ? { source_column: column, escape: true } : column);
    const { source_model, hashed_columns } = stageArguments(design);
    return { type: "stage", args: { source_model, derived_columns: mappingOf(derived), hashed_columns } };
  },
  hub: ({ key, columns, stages }, names) => ({
    type: "hub",
    args: { src_pk: key, src_nk: columns, ...technical(names), source_model: stages },
  }),
  link({ key, columns, dependentKeys = [], stages }, names) {
    const extra: Mapping = dependentKeys.length > 0 ? { src_extra_columns: dependentKeys } : {};
    return {
      type: "link",
      args: { src_pk: key, src_fk: columns, ...extra, ...technical(names), source_model: stages },
    };
  },
  satellite({ key, hashdiff, multiActiveKey, payload, stage, dated, linkKeys }, names) {
    const args = {
      src_pk: key,
      src_hashdiff: hashdiff,
      src_payload: payload,
      ...technical(names),
      source_model: stage,
    };
    // A link leaves out a row with a null key, and the satellite's macro does not.
    const linked = (rows?: string) => (linkKeys ? linkedRows(key, linkKeys, stage, rows) : rows);
    if (multiActiveKey.length === 0)
      return { type: "sat", args, config: dated ? { apply_source_filter: true } : undefined, wrapper: linked() };
    return {
      type: "ma_sat",
      // The macro insists on a payload, and selects a column once however often it is named.
      args: { ...args, src_cdk: multiActiveKey, src_payload: payload.length > 0 ? payload : multiActiveKey },
      // It has no apply_source_filter, and would load old rows again.
      wrapper: linked(dated ? renderTemplate("model/newer-rows", { key, loadDate: names.loadDate }) : undefined),
    };
  },
};

function linkedRows(key: string, linkKeys: readonly string[], stage: string, rows = "{{ call }}"): string {
  const lacksKey = linkKeys.map((name) => `staged.${name} is null`).join(" or ");
  return renderTemplate("model/linked-rows", { rows: rows.trimEnd(), stage: jinjaString(stage), key, lacksKey });
}
