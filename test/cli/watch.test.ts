import { expect, onTestFinished, test, vi } from "vitest";
import { main } from "../../src/cli/main.ts";
import { Folder } from "../support/cli.ts";
import { projectWithRaw, stages } from "../support/vault.ts";

const hub = (source) => `dbtvault:
  models:
    - name: hub_a
      model_type: hub
      dbtvault_arguments: { src_pk: HK, src_nk: !include key.txt, src_ldts: AT, src_source: SRC, source_model: ${source} }
`;

const SAVES = [
  { "models/one/dbtvault.yml": stages("a", "b") },
  { "models/two/key.txt": "CODE" },
  { "dbtvault.yml": "dbtvault: { defaults: { config: { tags: [daily] } } }" },
  // The file of stage a is still there while the rules run.
  { "models/one/dbtvault.yml": stages("b") },
  { "models/two/dbtvault.yml": hub("b") },
  { "models/one/dbtvault.yml": "dbtvault: [" },
  { "models/one/dbtvault.yml": stages("b") },
  { "models/two/key.txt": "NUMBER" },
  { "models/one/b.sql": null, "models/two/key.txt": "CODE" },
  { "dbt_project.yml": "name: demo\nprofile: demo\nmodels: { +materialized: incremental }\n" },
  { "models/two/schema.yml": "models: [{ name: hub_a, config: { materialized: table } }]" },
  { "models/two/key.txt": "ID" },
  { "dbtvault.yml": "dbtvault: { defaults: { rules: { unknown-model: error } } }" },
  { "models/one/dbtvault.yml": stages("c") },
];

test("after each save, --watch writes and reports what a new run would", async () => {
  const subject = projectWithRaw({
    "dbtvault.yml": "dbtvault: {}",
    "models/one/dbtvault.yml": stages("a"),
    "models/two/dbtvault.yml": hub("a"),
    "models/two/key.txt": "ID",
  });
  const twin = new Folder(subject.files());
  const printed = { stdout: "", stderr: "" };
  const stream = (name) => ({ write: (text) => (printed[name] += text) });
  const stop = new AbortController();
  const host = { cwd: subject.root, env: {}, stdout: stream("stdout"), stderr: stream("stderr"), signal: stop.signal };
  const running = main(["sql", "--watch"], host);
  onTestFinished(() => {
    stop.abort();
    return running;
  });
  const messages = [];
  for (const save of [{}, ...SAVES]) {
    subject.write(save);
    const { stdout, stderr } = await twin.write(save).run("sql");
    await vi.waitFor(() => expect(printed.stderr).toContain("Watching"), 20_000);
    expect(printed).toEqual({ stdout, stderr: `${stderr}Watching for changes. Ctrl-C stops.\n` });
    expect(subject.files()).toEqual(twin.files());
    Object.assign(printed, { stdout: "", stderr: "" });
    messages.push(stderr);
  }
  expect(messages[4]).toMatch(/warning: .*\[unknown-model\]/);
  expect(messages.at(-1)).toMatch(/error: .*\[unknown-model\]/);
  expect(subject.has("models/one/c.sql")).toBe(false);
});
