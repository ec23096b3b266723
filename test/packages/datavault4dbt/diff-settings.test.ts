import { expect, test } from "vitest";
import { compare } from "../../commands/diff/support.ts";
import { bikes, QUERY, STAGES, VAULT, withVar } from "./support.ts";

const between = (before, after) => compare(bikes(before).root, bikes(after).root);
const afterVar = (line) => between([], [withVar(`datavault4dbt.${line}`)]);
const FOREVER = "{ daily: { forever: true } }";
const logic = (text) => [[QUERY, FOREVER, text]];

test.each([
  ["end_of_all_times: { postgres: '2999-01-01 00:00:01' }", "breaking"],
  ["end_of_all_times: '2999-01-01 00:00:01'", "breaking"],
  ["end_of_all_times: { postgres: '8888-12-31 23:59:59', snowflake: '2999-01-01T00:00:01' }", undefined],
  ["beginning_of_all_times: { postgres: '1900-01-01 00:00:01' }", "migration"],
  ["default_unknown_rsrc: NOBODY", "migration"],
  ["unknown_value__STRING: none", undefined],
])("the var %s", async (line, impact) => {
  const { verdicts } = await afterVar(line);
  expect([verdicts.hub_member, verdicts.sat_member]).toEqual([impact, impact]);
});

test("the type of the active flag alters only effectivity satellites", async () => {
  const { verdicts } = await afterVar("is_active_datatype: integer");
  expect(verdicts).toEqual({ eff_sat_home: "migration", eff_sat_presence: "migration" });
});

test("a satellite without its high-water mark loads old versions again, and with it skips late ones", async () => {
  const off = [[VAULT, "tracked_hashkey: hk_member", "tracked_hashkey: hk_member, disable_hwm: true"]];
  expect((await between([], off)).verdicts).toEqual({ eff_sat_presence: "migration" });
  expect((await between(off, [])).verdicts).toEqual({ eff_sat_presence: "migration" });
});

test.each([
  [FOREVER, "{ daily: { duration: 1, unit: DAY } }", { pit_member: "migration" }],
  [FOREVER, "{ monthly: { forever: true } }", { pit_member: "migration" }],
  ["{ daily: { duration: 20, unit: DAY } }", "{ daily: { duration: 1, unit: MONTH } }", {}],
  ["{ monthly: { duration: 1, unit: YEAR } }", FOREVER, {}],
])("a log_logic of %s that becomes %s", async (old, now, expected) => {
  expect((await between(logic(old), logic(now))).verdicts).toEqual(expected);
});

test("a PIT loses rows only by its clean-up hook", async () => {
  const noHook = [QUERY, "model_type: pit\n", "model_type: pit\n      config: { post_hook: null }\n"];
  expect((await between([noHook], [])).verdicts).toEqual({ pit_member: "migration" });
  expect((await between([noHook], [noHook, ...logic("{ monthly: { forever: true } }")])).verdicts).toEqual({});
});

test("a filter closes the keys of an effectivity satellite", async () => {
  const wrapper = "model_type: stage\n      wrapper: select * from ({{ call }}) s where ok\n";
  const filtered = bikes();
  filtered.write({ [STAGES]: filtered.read(STAGES).replaceAll("model_type: stage\n", wrapper) });
  const { verdicts } = await compare(bikes().root, filtered.root);
  expect(
    Object.keys(verdicts)
      .filter((name) => verdicts[name] === "breaking")
      .sort(),
  ).toEqual(["eff_sat_home", "eff_sat_presence"]);
  expect(verdicts).toMatchObject({ ma_sat_phone: "migration", nh_lnk_ride: "migration" });
  expect(verdicts).not.toHaveProperty("hub_member");
});

test("a change to one hashdiff names the argument behind it", async () => {
  const trimmed = await between([], [[STAGES, "use_trim: false", "use_trim: true"]]);
  expect(trimmed.said("sat_station")).toMatch(/use_trim of \w+ changes from false to true/);
  const ordered = await between(
    [],
    [[STAGES, /multi_active_key: \w+/.exec(bikes().read(STAGES))[0], "multi_active_key: other"]],
  );
  expect(ordered.said("ma_sat_phone")).toContain("multi_active_config");
});

test("a hash var leads to rehash", async () => {
  expect((await afterVar("hash: SHA1")).said("hub_member")).toContain("dbtv-gen rehash");
});
