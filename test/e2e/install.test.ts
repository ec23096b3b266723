import { readFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, describe, expect, it } from "vitest";
import { installPacked } from "../../scripts/lib/packed.mjs";
import { ROOT } from "../../scripts/lib/run.mjs";
import { EXAMPLE, Project, removeGeneratedFiles, run, scratchFolder, succeeded } from "./support/index.ts";

describe("the package, packed and installed outside the checkout", () => {
  let command: string;
  const gen = async (cwd, ...args) => succeeded(`dbtv-gen ${args.join(" ")}`, await run(command, args, { cwd }));

  beforeAll(() => {
    command = join(installPacked(scratchFolder()), "node_modules/.bin/dbtv-gen");
  });

  it("tells its version", async () => {
    const { version } = JSON.parse(readFileSync(join(ROOT, "package.json"), "utf8"));
    expect((await gen(scratchFolder(), "--version")).stdout.trim()).toBe(version);
  });

  it("words a wrong command line as the source does", async () => {
    const { stderr } = await run(command, ["erd", "--check"], { cwd: scratchFolder() });
    expect(stderr).toContain("--check needs --output.");
  });

  it("writes the example's committed files", async () => {
    const packages = readFileSync(join(EXAMPLE, "packages.yml"), "utf8");
    const project = await Project.create({ from: EXAMPLE, files: { "packages.yml": packages } });
    const committed = removeGeneratedFiles(project);
    expect(committed).toEqual(expect.arrayContaining(["models/query/pit_customer.sql", "models/query/schema.yml"]));

    await gen(project.root, "sql");
    await gen(project.root, "docs");
    for (const path of committed) expect(project.read(path), path).toBe(readFileSync(join(EXAMPLE, path), "utf8"));
  });
});
