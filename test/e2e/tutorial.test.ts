// Does what docs/guides/tutorial.md says, in an empty folder, with the packed package and real dbt.
import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { delimiter, dirname, join } from "node:path";
import { expect, test } from "vitest";
import { installPacked } from "../../scripts/lib/packed.mjs";
import { venvProgram } from "../../scripts/lib/python.mjs";
import { Folder, project, REPOSITORY } from "../support/cli.ts";

const STEP =
  /Create `(?<file>.+?)`:\n\n```\w+\n(?<text>[^`]*)```|In `(?<edited>.+?)`, change `(?<from>.+?)` to `(?<to>.+?)`|```console\n(?<session>[^`]*)```/g;
const page = (path) => readFileSync(join(REPOSITORY, path), "utf8");

function environment() {
  const installed = installPacked(new Folder().root);
  const PATH = [join(installed, "node_modules/.bin"), dirname(venvProgram("dbt")), process.env.PATH].join(delimiter);
  const identity = { GIT_AUTHOR_NAME: "test", GIT_COMMITTER_NAME: "test", EMAIL: "test@example.com" };
  return {
    PATH,
    HOME: new Folder().root,
    DBT_SEND_ANONYMOUS_USAGE_STATS: "false",
    DBT_USE_COLORS: "false",
    DBT_VERSION_CHECK: "false",
    ...identity,
  };
}

test("the tutorial works as it is written", () => {
  const [folder, env] = [new Folder(), environment()];
  for (const { groups } of page("docs/guides/tutorial.md").matchAll(STEP)) {
    if (groups.file) folder.write({ [groups.file]: groups.text });
    if (groups.edited) folder.edit(groups.edited, groups.from, groups.to);
    for (const exchange of groups.session?.split(/^\$ /m).slice(1) ?? []) {
      const [command, ...shown] = exchange.trimEnd().split("\n");
      const { status, stdout, stderr } = spawnSync("sh", ["-c", command], { cwd: folder.root, env, encoding: "utf8" });
      expect(status, `${command}\n${stdout}${stderr}`).toBe(0);
      for (const line of shown) expect(stdout + stderr, command).toContain(line);
    }
  }
  expect(folder.has("vault.html")).toBe(true);
});

test("the README's config gives the model beside it", async () => {
  const [config, model] = ["yaml", "sql"].map(
    (language) => page("README.md").split(`\`\`\`${language}\n`)[1].split("```")[0],
  );
  const subject = project({ "models/dbtvault.yml": config, "models/raw_customers.sql": "select 1" });
  expect((await subject.json("sql")).codes).toEqual([]);
  const withoutHeader = (text) => text.slice(text.indexOf("\n"));
  expect(withoutHeader(subject.read("models/hub_customer.sql"))).toBe(withoutHeader(model));
});
