// A vault of two hubs, a link and some satellites, for any package. Many of them fit into one project.

export const PAYLOAD = ["name", "phone", "fax"];

const USUAL = { id: "id", hubKey: ["id"], linkKey: ["id", "shop"], sats: { sat: { payload: PAYLOAD } } };

/**
 * The models of the vault `name`. A satellite has `payload`, and may have `hashed` (the hashdiff's inputs), `parent`
 * (`link`), `member` (its multi-active key) and any key of a model's entry. `only` leaves out the link and its hub.
 */
export function smallVault(packageName, name, given = {}) {
  const vault = { ...USUAL, source: "raw", ...given };
  const models = packageName === "datavault4dbt" ? datavault4dbt(name, vault) : automateDv(name, vault);
  return models.filter((model) => vault.withLink || !/_(link|shop)$/.test(model.name));
}

export const vaultConfig = (packageName, models) =>
  JSON.stringify({ dbtvault: { defaults: { package: packageName }, models } }, null, 1);

const entry = (name, model_type, dbtvault_arguments, rest = {}) => ({ name, model_type, ...rest, dbtvault_arguments });

function hashes({ hubKey, linkKey, sats, withLink }) {
  const hashdiffs = Object.entries(sats).map(([sat, { payload, hashed = payload }]) => [
    `hd_${sat}`,
    { is_hashdiff: true, columns: hashed },
  ]);
  return { hk: hubKey, ...(withLink && { shop_hk: "shop", link_hk: linkKey }), ...Object.fromEntries(hashdiffs) };
}

function satellites(name, { sats }, make) {
  return Object.entries(sats).map(([sat, { payload, hashed, parent, member, ...rest }]) => {
    const hashdiff = { source_column: `hd_${sat}`, alias: "hashdiff" };
    const [type, args] = make({ key: parent ? "link_hk" : "hk", hashdiff, payload, member });
    return entry(`${name}_${sat}`, type, args, rest);
  });
}

function automateDv(name, vault) {
  const loaded = { source_model: `${name}_stage`, src_ldts: "ldts", src_source: "rsrc" };
  const [sat] = Object.keys(vault.sats);
  const pit = entry(`${name}_pit`, "pit", {
    source_model: `${name}_hub`,
    src_pk: "hk",
    as_of_dates_table: { crm: "dates" },
    satellites: { [`${name}_${sat}`]: { pk: { PK: "hk" }, ldts: { LDTS: "ldts" } } },
    stage_tables_ldts: { [`${name}_stage`]: "ldts" },
    src_ldts: "ldts",
  });
  return [
    entry(`${name}_stage`, "stage", {
      source_model: { crm: vault.source },
      derived_columns: { ldts: "loaded_at", rsrc: "!crm", ...vault.derived },
      hashed_columns: hashes(vault),
    }),
    entry(`${name}_hub`, "hub", { ...loaded, src_pk: "hk", src_nk: vault.id }, vault.hub),
    entry(`${name}_shop`, "hub", { ...loaded, src_pk: "shop_hk", src_nk: "shop" }),
    entry(`${name}_link`, "link", { ...loaded, src_pk: "link_hk", src_fk: ["hk", "shop_hk"] }),
    ...satellites(name, vault, ({ key, hashdiff, payload, member }) => [
      member ? "ma_sat" : "sat",
      { ...loaded, src_pk: key, src_cdk: member, src_hashdiff: hashdiff, src_payload: payload },
    ]),
    ...(vault.withDerived ? [pit] : []),
  ];
}

function datavault4dbt(name, vault) {
  const stage = `${name}_stage`;
  const [[sat, { member }]] = Object.entries(vault.sats);
  const view = entry(`${name}_view`, "sat_v1", { sat_v0: `${name}_${sat}`, hashkey: "hk", hashdiff: "hashdiff" });
  return [
    entry(stage, "stage", {
      source_model: { crm: vault.source },
      ldts: "loaded_at",
      rsrc: "!crm",
      hashed_columns: hashes(vault),
      multi_active_config: member && { multi_active_key: member, main_hashkey_column: "hk" },
    }),
    entry(`${name}_hub`, "hub", { hashkey: "hk", business_keys: vault.id, source_models: stage }, vault.hub),
    entry(`${name}_shop`, "hub", { hashkey: "shop_hk", business_keys: "shop", source_models: stage }),
    entry(`${name}_link`, "link", {
      link_hashkey: "link_hk",
      foreign_hashkeys: ["hk", "shop_hk"],
      source_models: stage,
    }),
    ...satellites(name, vault, ({ key, hashdiff, payload, member }) => [
      member ? "ma_sat_v0" : "sat_v0",
      { source_model: stage, parent_hashkey: key, src_ma_key: member, src_hashdiff: hashdiff, src_payload: payload },
    ]),
    ...(vault.withDerived ? [view] : []),
  ];
}
