// For each check, a vault in which it alone fails.
import {
  bridge,
  effSat,
  gaining,
  hashdiff,
  hub,
  link,
  maSat,
  pit,
  type Scenario,
  sat,
  snapshot,
  stage,
  twoCodes,
} from "./scenarios.ts";

const closing = { config: { is_auto_end_dating: true } };
const writtenOnce = { config: { only_new_snapshots: true } };

export const HARMFUL: Record<string, Scenario> = {
  late: {
    loads: [["2 C1 Oslo"], ["1 C1 Rome"]],
    models: () => [stage(), sat({ config: { apply_source_filter: true } })],
    finds: ["missing-row"],
  },
  unhashed: {
    loads: [["1 C1 Oslo Ann"], ["2 C1 Oslo Eve"]],
    models: () => [stage(), sat({ args: { src_payload: ["CITY", "NAME"] } })],
    finds: ["wrong-value"],
  },
  set: {
    loads: [
      ["1 C1 Oslo home A", "1 C1 Rome work A"],
      ["2 C1 Oslo home A", "2 C1 Rome work B"],
    ],
    models: () => [stage(), maSat({ args: { src_payload: ["CITY", "OTHER"] } })],
    finds: ["wrong-value"],
  },
  unstored: {
    loads: [["1 C1 Oslo Ann"], ["2 C1 Oslo Ann"]],
    models: (load) => [stage(), sat({ args: { src_payload: ["CITY", "NAME"].slice(0, load) } })],
    finds: ["wrong-value"],
  },
  dated: {
    loads: [["1 C1"], ["2 C2", "3 C2"]],
    models: () => [stage({ hashed: { $_HK: ["ID", "LOADED_AT"] } }), hub()],
    finds: ["two-hashes"],
  },
  salted: {
    loads: [[], ["2 C1"]],
    models: () => [
      stage(),
      stage({ name: "other", hashed: { $_HK: ["!EU", "ID"] } }),
      hub({ args: { source_model: ["$_stg", "$_other"] } }),
    ],
    finds: ["two-hashes"],
  },
  wide: {
    loads: [["1 C1 Oslo Ann"], ["2 C2 Rome Ann", "3 C2 Rome Eve"]],
    models: () => [stage({ hashed: { HD: hashdiff("CITY", "NAME") } }), sat()],
    finds: ["repeated-version"],
  },
  ended: {
    loads: [["1 O1 - - C1"], ["2 O1 - - C1"]],
    models: (load) => [
      stage({ derived: load > 1 ? { ENDS: "cast('2999-12-31' as timestamp)" } : {} }),
      effSat(closing),
    ],
    finds: ["not-open"],
  },
  unclosed: {
    loads: [["1 O1 - - C1"], ["2 O1 - - C2"]],
    models: () => [stage(), effSat()],
    finds: ["two-open"],
  },
  unfed: {
    loads: [["1 C1 Oslo"], ["2 C2 Rome"]],
    models: () => [
      stage(),
      stage({ name: "few", where: "id = 'C1'" }),
      hub({ args: { source_model: "$_few" } }),
      sat(),
    ],
    finds: ["orphan"],
  },
  stale: {
    loads: [["1 C1 Oslo"], ["2 C1 Rome"]],
    models: () => [stage(), hub(), sat(), pit(writtenOnce)],
    finds: ["wrong-pointer"],
  },
  walked: {
    loads: [["1 O1 - - C1"], ["2 O1 - - C2"]],
    models: () => [stage(), hub(), link(), effSat(closing), bridge(writtenOnce)],
    finds: ["wrong-pointer"],
  },
  unwalked: {
    loads: [["1 O1 - - C1"], ["2 O2 - - C1"]],
    models: () => [stage(), hub(), link(), effSat(closing), bridge(writtenOnce)],
    finds: ["missing-row"],
  },
  ghostless: {
    loads: [[], ["4 C1 Oslo"]],
    models: () => [stage(), hub(), sat(), pit({ config: { materialized: "table" } })],
    finds: ["missing-ghost"],
  },
  cased: {
    loads: [["1 C1 oslo"], ["2 C1 Oslo"]],
    models: () => [stage(), sat()],
    finds: ["ignored-difference?"],
  },
  kindless: {
    loads: [["1 C1 Oslo home"], ["2 C2 Rome -"]],
    models: () => [stage(), maSat()],
    finds: ["null-key?"],
  },
  rekeyed: {
    loads: [["1 C1 Oslo"], ["2 C1 Oslo", "2 C2 Rome"]],
    models: (load) => [
      stage({ hashed: load > 1 ? { $_HK: ["!EU", "ID"] } : {} }),
      hub({ config: { alias: "$_customers" } }),
      sat(),
    ],
    finds: ["changed-key"],
  },
  borrowed: {
    loads: [["1 C1 Oslo"], ["2 C1 Oslo"]],
    models: (load) => [
      stage({ hashed: load > 1 ? { $_HK: ["ID", "!EU"] } : {}, config: { materialized: "ephemeral" } }),
      stage({ name: "own" }),
      hub({ args: { source_model: "$_own" }, config: { schema: "raw_vault" } }),
      sat(),
    ],
    finds: ["changed-key"],
  },
  rediffed: {
    loads: [["1 C1 Oslo"], ["2 C1 Oslo"]],
    models: (load) => [stage({ hashed: load > 1 ? { HD: hashdiff("CITY", "ID") } : {} }), sat()],
    finds: ["changed-hashdiff"],
  },
  replayed: {
    loads: [
      ["1 C1 Oslo", "2 C1 Rome"],
      ["1 C1 Oslo", "2 C1 Rome", "3 C1 Bern"],
    ],
    models: () => [stage(), sat()],
    finds: ["replayed-history"],
  },
  resent: {
    loads: [["1 C1 Oslo home"], ["1 C1 Oslo home", "2 C1 Rome home"]],
    models: () => [stage(), maSat()],
    finds: ["replayed-history"],
  },
  rebuilt: {
    loads: [["1 C1 Oslo"], ["2 C1 Rome"]],
    models: () => [stage(), sat({ config: { materialized: "table" } })],
    finds: ["lost-history"],
  },
  shrunk: { ...snapshot(40), finds: ["mass-delete"] },
  keyless: { ...snapshot(100, {}, { isKeyless: true }), finds: ["empty-snapshot?", "mass-delete"] },
  recoded: {
    loads: [["1 C1 EU"], ["2 C1 EU"]],
    models: (load) => twoCodes((code) => (load > 1 ? ["ID", code] : [code, "ID"])),
    finds: ["changed-key"],
  },
  parted: {
    loads: [["1 C1 - T1 P1"], ["2 C1 - T1 P1"]],
    models: (load) => [stage({ hashed: load > 1 ? { $_LINK_HK: ["ID", "OTHER", "NAME"] } : {} }), link()],
    finds: ["changed-key"],
  },
  returned: {
    loads: [["1 C1 Oslo", "2 C1 Rome"], ["3 C1 Oslo"]],
    models: () => [stage(), sat({ config: { unique_key: ["$_HK", "HD"] } })],
    finds: ["lost-history"],
  },
  viewed: {
    loads: [["1 C1 Oslo"], ["2 C1 Rome"]],
    models: (load) => [stage(), sat({ config: load > 1 ? { materialized: "view" } : {} })],
    finds: ["lost-history"],
  },
  split: {
    loads: [["1 O1 - - C1"], ["2 O1 - - C2", "2 O1 - - C3"]],
    models: () => [stage(), effSat()],
    finds: ["two-open"],
  },
  drained: {
    loads: [["1 C1 Oslo"], []],
    models: (load) => [stage(), hub(), sat(), pit({ config: load > 1 ? { post_hook: "delete from {{ this }}" } : {} })],
    finds: ["missing-row"],
  },
  filled: {
    loads: [["1 C1 Oslo -", "1 C2 Oslo Ann", "3 C1 Rome -"], ["2 C1 Oslo Eve"]],
    models: () => gaining(2),
    finds: ["wrong-value"],
  },
  strict: { ...snapshot(80, { max_deleted_share: 0.1 }), finds: ["mass-delete"] },
  emptied: { ...snapshot(0), finds: ["empty-snapshot?"] },
  warned: {
    loads: [["1 C1 Oslo"], ["2 C1 Oslo"]],
    models: (load) => [stage({ hashed: load > 1 ? { HD: hashdiff("CITY", "ID") } : {} }), sat({ audit: "warn" })],
    finds: ["repeated-version?"],
  },
};

/** The scenarios that between them take each query of the checks, for the engines on which a test is slow. */
export const SAMPLE = Object.fromEntries(
  ["set", "walked", "ghostless", "rekeyed", "replayed", "rebuilt", "shrunk", "emptied"].map((name) => [
    name,
    HARMFUL[name],
  ]),
);
