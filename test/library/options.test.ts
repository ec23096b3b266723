import { expect, test } from "vitest";
import { applyPlan, loadProject, planDocs, planSql, validate } from "../../src/library/index.ts";
import { library } from "../load/metadv/support.ts";

test("an option of the wrong type is a TypeError that names it", async () => {
  const { project } = await loadProject({ projectPath: library().root });
  const { plan } = await planSql(project, { select: ["hub_book"] });
  for (const [call, message] of [
    [() => loadProject({}), "projectPath of loadProject must be a string"],
    [() => loadProject("shop"), "loadProject takes its options as an object, with projectPath"],
    [() => planSql(project, { select: "hub_book" }), "select of planSql must be a list of strings"],
    [() => planDocs(project, null), "planDocs takes its options as an object"],
    [() => validate(project, { select: [1] }), "select of validate must be a list of strings"],
    [() => applyPlan(plan, { overwrite: "false" }), "overwrite of applyPlan must be true or false"],
  ])
    await expect(call()).rejects.toMatchObject({ name: "TypeError", message: expect.stringContaining(message) });
});
