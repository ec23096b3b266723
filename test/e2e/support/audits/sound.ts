// Sound vaults that look like a mistake.
import { effSat, gaining, hashdiff, hub, link, type Scenario, sat, snapshot, stage, twoCodes } from "./scenarios.ts";

const coded = (name: string, code: string, source: string, where: string) =>
  stage({ name, where, derived: { SOURCE: `!${source}` }, hashed: { $_HK: [`!${code}`, "ID"] } });
const twoSources = { args: { source_model: ["$_eu", "$_us"] } };

const VAULTS: Record<string, Omit<Scenario, "finds">> = {
  codes: {
    loads: [["1 C1 EU"], ["2 C1 US"]],
    models: () => [coded("eu", "EU", "A", "city = 'EU'"), coded("us", "US", "B", "city = 'US'"), hub(twoSources)],
  },
  onesystem: {
    loads: [["1 C1 EU"], ["2 C1 US"]],
    models: () => twoCodes((code) => [code, "ID"]),
  },
  storedcode: {
    loads: [["1 C1 - EU"], ["2 C1 - US"]],
    models: () => [stage({ hashed: { $_HK: ["NAME", "ID"] } }), hub({ args: { src_extra_columns: "NAME" } })],
  },
  lines: {
    loads: [["1 O1 - 1 P1"], ["2 O1 - 2 P1"]],
    models: () => [stage({ hashed: { $_LINK_HK: ["ID", "OTHER", "NAME"] } }), link()],
  },
  basket: {
    loads: [["1 O1 - - P1", "1 O1 - - P2"], ["2 O1 - - P2"]],
    models: () => [stage(), effSat()],
  },
  clock: {
    loads: [["1 C1 Oslo"], ["2 C1 Oslo", "2 C2 Rome"]],
    models: () => [
      stage({ derived: { NOW: "current_timestamp", SEEN: "current_timestamp" } }),
      sat({ args: { src_ldts: "NOW", src_payload: ["CITY", "SEEN"] } }),
    ],
  },
  inline: {
    loads: [["1 C1 Oslo"], ["2 C1 Rome"]],
    models: () => [stage({ config: { materialized: "ephemeral" } }), hub(), sat()],
  },
  filtered: {
    loads: [["1 C1 Oslo"], ["2 C1 Test", "2 C2 Test"]],
    models: () => [stage(), sat({ wrapper: "select *, 1 as one from ({{ call }}) as loaded where city <> 'Test'" })],
  },
  widened: {
    loads: [["1 C1 Oslo Ann"], ["2 C1 Oslo Ann"]],
    models: (load) => {
      const payload = ["CITY", "NAME"].slice(0, load);
      const config = { on_schema_change: "append_new_columns" };
      return [stage({ hashed: { HD: hashdiff(...payload) } }), sat({ args: { src_payload: payload }, config })];
    },
  },
  gained: {
    loads: [
      ["1 C1 Oslo Ann", "1 C2 Oslo Eve", "3 C2 Bern Eve"],
      ["1 C1 Oslo Ann", "1 C2 Oslo Eve", "3 C2 Bern Eve", "2 C1 Rome Ann"],
    ],
    models: gaining,
  },
  retyped: {
    loads: [["1 C1 0.00000001"], ["2 C1 0.00000002"]],
    models: (load) => {
      const derived = {
        SMALL: `cast(CITY as decimal(${16 + 2 * load}, 8))`,
        LARGE: `cast('12345678901234567890123' as decimal(${load > 1 ? "38, 0" : "30, 2"}))`,
        ROUGH: `cast(0.1 as ${load > 1 ? "double" : "real"})`,
      };
      return [
        stage({ derived, hashed: { HD: hashdiff("SMALL") } }),
        sat({ args: { src_payload: Object.keys(derived) } }),
      ];
    },
  },
  planned: {
    loads: [["1 O1 - - C1"], ["2 O1 - - C2"]],
    models: (load) => [
      stage({ derived: load > 1 ? { EFFECTIVE: "cast('2999-01-01' as timestamp)" } : {} }),
      effSat({ config: { is_auto_end_dating: true } }),
    ],
  },
  hidden: {
    loads: [["1 C1 Oslo"], ["2 C1 Rome"]],
    models: () => [stage(), sat({ args: { src_payload: "{{ ['CITY'] }}" } })],
  },
  declared: {
    loads: [["1 C1 - - C1"], ["2 C1 - - -"]],
    models: () => [
      stage({ args: { null_columns: { optional: "OTHER" } } }),
      hub(),
      link({ columns: { $_OTHER_HK: { references: "$_hub" } } }),
    ],
  },
  excused: {
    loads: [["1 O1 - - C1"], ["2 O1 - - C2"]],
    models: () => [stage(), effSat({ options: { audit_checks: { "two-open": "off" } } })],
  },
  halved: snapshot(50),
};

export const SOUND: Record<string, Scenario> = Object.fromEntries(
  Object.entries(VAULTS).map(([name, vault]) => [name, { ...vault, finds: [] }]),
);
