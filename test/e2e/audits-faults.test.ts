// The planted mistakes and edits, with the real packages. They share one dbt project, so that one build judges them all.
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, expect, it } from "vitest";
import { git } from "../commands/diff/support.ts";
import { Folder, REPOSITORY } from "../support/cli.ts";
import { checksIn, findingsOf } from "./support/audits/findings.ts";
import { describeWith, Project } from "./support/index.ts";

const packages = ["automate_dv", "dbt_utils", "datavault4dbt"];
const FIXTURES = join(REPOSITORY, "test/fixtures");

/** The load at which a test fails, with its checks. The loads before it run without tests. */
const MISTAKES = {
  "automate-dv-case-blind": "2 ignored-difference?",
  "business-date-as-ldts": "2 wrong-value",
  "clock-in-hashdiff": "2 changed-hashdiff",
  "eff-sat-never-closes": "2 two-open",
  "eff-sat-wrong-open-end": "2 two-open",
  "filter-wrapper-hides-rules": "2 wrong-value",
  "fk-columns-swapped-two-sources": "1 orphan",
  "hashdiff-wider-than-payload": "2 changed-hashdiff",
  "hub-not-fed-by-satellite-stage": "1 orphan",
  "incremental-stage-replays": "3 replayed-history",
  "key-cast-in-one-source": "1 two-hashes",
  "ldts-current-date-hwm": "2 wrong-value",
  "load-date-current-date": "2 wrong-value",
  "load-date-in-link-key": "2 changed-key",
  "no-ghosts-empty-first-load": "2 missing-row",
  "null-key-replaced-in-one-stage": "1 two-hashes",
  "payload-in-hub-key": "2 changed-key",
  "pit-without-ghosts": "1 missing-ghost",
  "rsrc-static-shared": "3 missing-row",
  "sat-full-refresh": "2 lost-history",
  "sat-unique-key": "2 lost-history",
  "satellite-on-coarser-key": "1 wrong-value",
  "transaction-key-without-id": "2 wrong-value",
};

/** Each is made after the second load. */
const EDITS = {
  "eff-sat-open-end-changed": "3 not-open",
  "filter-widened-above-sat": "3 replayed-history",
  "foreign-hashkeys-reordered": undefined,
  "hub-source-removed-orphans": "3 orphan",
  "rsrc-static-added": "3 missing-row",
  "source-removed-turns-hwm-on": "3 missing-row",
  "stage-becomes-incremental": "5 replayed-history",
  "time-zone-hook": "3 repeated-version",
  "to-insert-by-period": "3 missing-row",
  "unique-key-in-schema-yml": "3 lost-history",
};
const STOPPED = ["filter-widened-above-sat", "stage-becomes-incremental", "unique-key-in-schema-yml"];

const CASES = { ...MISTAKES, ...EDITS };
const idOf = (name: string) => `v${Object.keys(CASES).indexOf(name)}`;

/** A fixture's files, in a folder and with names of their own. */
function filesOf(name: string, { isEdited = false } = {}): Record<string, string> {
  const folder = new Folder({}, afterAll).copy(join(FIXTURES, name in EDITS ? "edits" : "mistakes", name));
  if (isEdited) git(folder.root, "apply", "change.patch");
  const id = idOf(name);
  const own = (text: string) =>
    text
      .replace(/\bx_/g, `${id}_`)
      .replace(/_HK\b/g, `_${id}_HK`)
      .replace(/\bhk_/g, `hk_${id}_`)
      .replace("var('load', 1)", "env_var('LOAD')");
  const files = Object.entries(folder.files()).filter(([path]) => /^(models|seeds)\//.test(path));
  return Object.fromEntries(files.map(([path, text]) => [own(path.replace("/", `/${id}/`)), own(text)]));
}

describeWith({ postgres: true, packages }, "planted mistakes and edits", () => {
  const found: Record<string, string> = {};
  const kept: Record<string, object[]> = {};
  const files = Object.assign({}, ...Object.keys(CASES).map((name) => filesOf(name)));
  const edited = Object.assign({}, ...Object.keys(EDITS).map((name) => filesOf(name, { isEdited: true })));

  /** Loads the vaults in which nothing has been found yet. */
  async function load(project: Project, number: number, names: string[]) {
    project.env.LOAD = String(number);
    const isEarly = (name: string) => number < Number.parseInt(CASES[name] ?? "3", 10);
    const early = names.filter(isEarly).map((name) => `demo.${idOf(name)}`);
    if (early.length > 0) await project.dbt("run", "--select", ...early);
    const open = names.filter((name) => !found[name] && !isEarly(name));
    if (open.length === 0) return;
    const watched = open.filter((name) => number > 2 && STOPPED.includes(name));
    const satellites = () => Promise.all(watched.map((name) => project.database.tables([`${idOf(name)}_sat`])));
    const before = await satellites();
    const findings = await findingsOf(
      project,
      "build",
      "--select",
      ...open.map((name) => `demo.${idOf(name)}`),
      "--exclude",
      "resource_type:seed",
    );
    for (const [index, after] of (await satellites()).entries()) kept[watched[index]] = [before[index], after];
    for (const name of open) {
      const checks = checksIn(findings, idOf(name));
      if (checks.length > 0) found[name] = [number, ...checks].join(" ");
    }
  }

  beforeAll(async () => {
    const project = await Project.create({ adapter: "postgres", packages, files });
    project.write({
      "dbtvault.yml": "dbtvault: { defaults: { audit: error } }",
      "dbt_project.yml": `${project.read("dbt_project.yml")}vars: { datavault4dbt.hashdiff_input_case_sensitive: true }\n`,
    });
    project.env.LOAD = "1";
    await project.gen("sql");
    await project.dbt("seed");
    for (const number of [1, 2]) await load(project, number, Object.keys(CASES));
    project.write(edited);
    await project.gen("sql");
    await load(project, 3, Object.keys(CASES));
    for (const number of [4, 5]) await load(project, number, ["stage-becomes-incremental"]);
  });

  it("has every mistake", () => {
    expect(readdirSync(join(FIXTURES, "mistakes"))).toEqual(Object.keys(MISTAKES));
  });

  it.each(Object.entries(CASES))("%s: %s", (name, expected) => {
    expect(found[name]).toBe(expected);
  });

  it.each(STOPPED)("leaves the satellite of %s as it was", (name) => {
    expect(kept[name][1]).toEqual(kept[name][0]);
  });
});
