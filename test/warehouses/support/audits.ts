import { it } from "vitest";
import { expectSampleFound } from "../../e2e/support/audits/sample.ts";
import { type Adapter, describeWith, Project } from "../../e2e/support/index.ts";

export function describeAudits(adapter: Adapter) {
  describeWith({ adapter }, `audits and guards on ${adapter}`, () => {
    it("find the harm, and hold back its loads", async () => expectSampleFound(await Project.create({ adapter })));
  });
}
