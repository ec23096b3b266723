import { type Mapping, mappingOf, type Value } from "../../base/value.ts";
import { stageArguments, type TechnicalColumns, type VaultForm } from "../vault-form.ts";
import { MOST_HASHED_ON_POSTGRES } from "./values.ts";
import { aliasOf, CASE_SENSITIVE, hashSettings, varName, varOf } from "./vars.ts";

const technical = ({ loadDate, recordSource }: TechnicalColumns) => ({ src_ldts: loadDate, src_rsrc: recordSource });
const named = (stages: readonly Value[]) => stages.map((name) => (typeof name === "string" ? { name } : name));

const KEY_CASE_SENSITIVE = "hashkey_input_case_sensitive";

export const vaultForm: VaultForm = {
  columns: (project) => ({ loadDate: aliasOf(project, "ldts_alias"), recordSource: aliasOf(project, "rsrc_alias") }),
  groupsRows: true,
  sortsHashdiffs: false,
  mostHashed: { postgres: MOST_HASHED_ON_POSTGRES },
  // The stage's union with the ghost records widens the types.
  widensTypesOn: ["postgres"],
  firstVars(project) {
    const unset = [CASE_SENSITIVE, KEY_CASE_SENSITIVE].filter((name) => varOf(project, name) === undefined);
    return Object.fromEntries(unset.map((name) => [varName(name), true]));
  },
  blindSpots(project) {
    const isOff = (name: string) => hashSettings(project)[varName(name)] !== "true";
    const others = ["surrounding spaces", "a tab or line break"];
    return { keyCase: isOff(KEY_CASE_SENSITIVE), payloadCase: isOff(CASE_SENSITIVE), others };
  },
  // The stage macro casts this text to a timestamp.
  runStart: () => "('{{ run_started_at }}')",
  stage(design) {
    const { loadDate, recordSource, reads, copies, group } = design;
    // The macro renames a column that it is given by name, and leaves one in parentheses where it is.
    const kept = (value: string) => (reads(value) ? `(${value})` : value);
    const { source_model, hashed_columns } = stageArguments(design);
    const args: Mapping = { source_model, ldts: kept(loadDate), rsrc: kept(recordSource), hashed_columns };
    if (copies.length > 0) args.derived_columns = mappingOf(new Map(copies.map(({ name, column }) => [name, column])));
    if (group) args.multi_active_config = { multi_active_key: group.within, main_hashkey_column: group.key };
    return { type: "stage", args };
  },
  renamingSource: (name, key, columns) => ({ name, hk_column: key, bk_columns: columns }),
  hub: ({ key, columns, stages }, names) => ({
    type: "hub",
    args: { hashkey: key, business_keys: columns, source_models: named(stages), ...technical(names) },
  }),
  link({ key, columns, dependentKeys = [], stages }, names) {
    const extra: Mapping = dependentKeys.length > 0 ? { additional_columns: dependentKeys } : {};
    const args = { link_hashkey: key, foreign_hashkeys: columns, ...extra, source_models: named(stages) };
    return { type: "link", args: { ...args, ...technical(names) } };
  },
  satellite({ key, hashdiff, multiActiveKey, payload, stage }, names) {
    const args = {
      parent_hashkey: key,
      src_hashdiff: hashdiff,
      src_payload: payload,
      source_model: stage,
      ...technical(names),
    };
    if (multiActiveKey.length === 0) return { type: "sat_v0", args };
    // The payload may not be empty here. The key is taken out of it again when the call is written.
    const filled = payload.length > 0 ? payload : multiActiveKey;
    return { type: "ma_sat_v0", args: { ...args, src_ma_key: multiActiveKey, src_payload: filled } };
  },
};
