import { expect, test } from "vitest";
import { describeWith } from "../../e2e/support/index.ts";
import { expectStarToHold } from "../../e2e/support/star.ts";

async function expectJoinsOnKeys(project) {
  for (const name of ["p_status", "p_history", "p_fact"]) {
    const [[plan]] = await project.database.query(
      `explain ${project.read(`target/compiled/demo/models/p/${name}.sql`)}`,
    );
    expect.soft(plan, name).toMatch(/^== Physical Plan ==/);
    expect.soft(plan, name).not.toMatch(/CartesianProduct|NestedLoopJoin/);
  }
}

/** The rows and surrogate keys must be those that are worked out without SQL, so they are the same on every engine. */
export function describeStar(adapter) {
  describeWith({ adapter }, `status satellites, dimensions and facts on ${adapter}`, () => {
    test("hold what the snapshots say after each run", async () => {
      // The audits would double the time that Spark takes.
      const project = await expectStarToHold({ adapter, runs: 2, size: 8, audits: adapter !== "spark" });
      if (adapter === "spark") await expectJoinsOnKeys(project);
    });
  });
}
