import { readFileSync } from "node:fs";
import { beforeAll, describe, expect, it } from "vitest";
import { checksIn, type Finding, findingsOf, statuses } from "./support/audits/findings.ts";
import { HARMFUL } from "./support/audits/harmful.ts";
import { prepareLoad } from "./support/audits/scenarios.ts";
import { SOUND } from "./support/audits/sound.ts";
import { Project } from "./support/index.ts";

const SCENARIOS = { ...HARMFUL, ...SOUND };
const GUARDED = ["rekeyed_customers", "rekeyed_sat", "borrowed_sat", "rediffed_sat", "replayed_sat", "shrunk_status"];
/** Inherited by an audit or guard, each of these would let it pass. */
const LAX_TESTS = "data_tests: { +severity: warn, +error_if: '>999', +warn_if: '>999', +limit: 0, +fail_calc: '0' }\n";

// The tests are steps of one story, each on what the last one left.
describe("audits and guards on DuckDB", () => {
  let project: Project;
  let second: Finding[];
  let before: object;
  beforeAll(async () => {
    project = await Project.create({});
    project.write({ "dbt_project.yml": project.read("dbt_project.yml") + LAX_TESTS });
    await prepareLoad(project, SCENARIOS, 1);
    await project.dbt("run");
    before = await project.database.tables(GUARDED);
    await prepareLoad(project, SCENARIOS, 2);
    second = await findingsOf(project, "build");
  });

  it.each(Object.entries(SCENARIOS).map(([name, { finds }]) => ({ name, finds })))(
    "find $finds in the vault $name",
    ({ name, finds }) => {
      expect(checksIn(second, name)).toEqual(finds);
    },
  );

  it("have a vault for each check", () => {
    const { properties } = JSON.parse(readFileSync(new URL("../../schemas/options.json", import.meta.url), "utf8"));
    const found = new Set(second.map(({ check_name }) => check_name));
    expect([...found].sort()).toEqual(Object.keys(properties.audit_checks.properties).sort());
  });

  it("leave the tables of a stopped stage as they were, and load those that only warn", async () => {
    expect(await project.database.tables(GUARDED)).toEqual(before);
    expect(statuses(project)).toMatchObject({
      rekeyed_sat: "skipped",
      dbtv_caution_warned_stg: "warn",
      warned_sat: "success",
    });
  });

  it("explain a failure", () => {
    expect(second.find(({ table_name }) => table_name === "unhashed_sat")).toMatchObject({
      test: "dbtv_audit_unhashed_sat",
      business_key: 'ID="C1"',
      staged_value: 'CITY="Oslo", NAME="Eve"',
      stored_value: 'CITY="Oslo", NAME="Ann"',
      cause: expect.stringContaining("missing from the hashdiff"),
    });
    expect(second.find(({ table_name }) => table_name === "shrunk_status")).toMatchObject({
      staged_value: "60 keys are missing",
      stored_value: "100 keys are active",
    });
  });

  it("pass under --full-refresh, and where a var skips the check", async () => {
    expect(await findingsOf(project, "build", "--full-refresh", "--select", "rekeyed_stg+")).toEqual([]);
    const skip = "{dbtv_skip_checks: [shrunk_status.mass-delete]}";
    const findings = await findingsOf(project, "build", "--select", "shrunk_stg+", "strict_stg+", "--vars", skip);
    expect(findings.map(({ table_name }) => table_name)).toEqual(["strict_status"]);
  });

  it("judge only the tables that a run has loaded", async () => {
    const selected = ["unhashed_stg", "unfed_hub", "replayed_stg"];
    expect(await findingsOf(project, "build", "--select", ...selected)).toEqual([]);
    expect(await findingsOf(project, "test", "--select", ...selected)).toEqual([]);
    const findings = await findingsOf(project, "test", "--select", "unfed_sat", "tag:dbtv_guard,replayed_stg");
    // Both loaded versions would be inserted again.
    expect(findings.map(({ table_name, check_name }) => `${table_name} ${check_name}`).sort()).toEqual([
      "replayed_sat replayed-history",
      "replayed_sat replayed-history",
      "unfed_sat orphan",
    ]);
  });

  it("pass under --empty", async () => {
    expect(await findingsOf(project, "build", "--empty", "--select", "emptied_stg+", "rebuilt_stg+")).toEqual([]);
  });
});
