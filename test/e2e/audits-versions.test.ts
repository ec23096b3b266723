import { it } from "vitest";
import { NEW_DBTS, OLD_DBTS } from "../../scripts/lib/python.mjs";
import { expectSampleFound } from "./support/audits/sample.ts";
import { describeWith, Project } from "./support/index.ts";

for (const { version, adapter = "postgres", venv } of [...OLD_DBTS, ...NEW_DBTS]) {
  describeWith({ otherDbt: true, adapter }, `audits and guards on dbt ${version}`, () => {
    it("find the harm, and hold back its loads", async () =>
      expectSampleFound(await Project.create({ adapter, venv })));
  });
}
