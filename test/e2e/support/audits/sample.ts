import { expect } from "vitest";
import type { Project } from "../project.ts";
import { checksIn, findingsOf, statuses } from "./findings.ts";
import { SAMPLE } from "./harmful.ts";
import { prepareLoad } from "./scenarios.ts";

/** Loads a sample of the harmful vaults into an empty project, on whichever engine and version of dbt it has. */
export async function expectSampleFound(project: Project) {
  await prepareLoad(project, SAMPLE, 1);
  await project.dbt("run");
  await prepareLoad(project, SAMPLE, 2);
  const findings = await findingsOf(project, "build");
  for (const [name, { finds }] of Object.entries(SAMPLE)) expect.soft(checksIn(findings, name), name).toEqual(finds);
  expect(statuses(project)).toMatchObject({
    rekeyed_hub: "skipped",
    rekeyed_sat: "skipped",
    shrunk_status: "skipped",
    emptied_status: "success",
  });
}
