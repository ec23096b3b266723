// The promises of each release that need dbt or the built package. test/released.test.ts holds the others.
import { copyFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { runProgram } from "../../scripts/lib/release/observe.mjs";
import { ROOT } from "../../scripts/lib/run.mjs";
import { RELEASES } from "../support/released.ts";
import { Project, scratchFolder } from "./support/index.ts";

const OTHER_VARS = {
  hash: "sha",
  concat_string: ";",
  null_placeholder_string: "~",
  hash_content_casing: "disabled",
  null_key_optional: "none",
  enable_ghost_records: true,
};

const UPGRADE = ["sql", "docs"];
/** The other models stay as released and call today's macros, as does a model that a person has edited. */
const PARTIAL_UPGRADE = ["sql --select hub_ticket"];

/** TypeScript that compiles only if each of today's types can stand for the released one, and the reverse for options. */
function typeChecks(declarations) {
  const names = [...declarations.matchAll(/^export (?:interface|type) (\w+)/gm)].map(([, name]) => name);
  const options = names.filter((name) => name.endsWith("Options"));
  return [
    'import type * as Today from "dbtv-gen";',
    'import type * as Released from "./released.mjs";',
    ...names.map((name) => `(value: Today.${name}): Released.${name} => value;`),
    ...options.map((name) => `(value: Released.${name}): Today.${name} => value;`),
  ].join("\n");
}

describe.each(RELEASES)("release $commit", (release) => {
  test("a program written for its library compiles, and prints the same", () => {
    const folder = scratchFolder();
    writeFileSync(join(folder, "released.d.mts"), release.read("api.d.ts"));
    writeFileSync(join(folder, "types.mts"), typeChecks(release.read("api.d.ts")));
    const printed = runProgram({ checkout: ROOT, recording: release.folder, folder, otherFiles: ["types.mts"] });
    expect(printed).toBe(release.read("program-output.txt"));
  });

  test.each([
    ["default", {}, [PARTIAL_UPGRADE, UPGRADE]],
    ["other", OTHER_VARS, [UPGRADE]],
  ])("a vault that it loaded on DuckDB with %s hash vars loads on with the same rows", async (_, vars, upgrades) => {
    const ferry = await Project.create({ from: release.project("ferry") });
    ferry.write({ "dbt_project.yml": `${ferry.read("dbt_project.yml")}vars: ${JSON.stringify(vars)}\n` });
    const { generated } = release.readJson("projects.json").ferry;
    const models = generated.flatMap((path) => /^models\/(?:.*\/)?(\w+)\.sql$/.exec(path)?.[1] ?? []);
    const load = async (delivery) => {
      ferry.env.LOAD = delivery;
      await ferry.dbt("run");
      return ferry.database.tables(models);
    };

    const first = await load("1");
    copyFileSync(ferry.database.output.path, ferry.path("first-load"));
    const byRelease = await load("2");
    for (const model of models) expect(byRelease[model].rows, model).not.toEqual(first[model].rows);

    for (const commands of upgrades) {
      copyFileSync(ferry.path("first-load"), ferry.database.output.path);
      for (const line of commands) await ferry.gen(...line.split(" "), "--strict");
      expect(await load("2"), commands.join()).toEqual(byRelease);
    }
  });
});
