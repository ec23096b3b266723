import { describe, expect, test, vi } from "vitest";
import { main } from "../../../src/cli/main.ts";
import { loadProject, validate } from "../../../src/library/index.ts";
import { project } from "../../support/cli.ts";
import {
  boats,
  defaults,
  FAULTY_SAT,
  generatedSat,
  HUB,
  INCREMENTAL,
  levels,
  STAGE,
  sat,
  TECHNICAL,
} from "./support.ts";

const FINDING = "payload-not-in-hashdiff";
const faulty = (files = {}) => boats({ "models/sat.sql": FAULTY_SAT, ...files });

describe("without a config", () => {
  test("validate and erd give what they give after an import, and change no file", async () => {
    const subject = faulty();
    const before = subject.files();
    const results = async () => [
      (await subject.json("validate")).diagnostics.map(({ severity, message }) => `${severity} ${message}`),
      (await subject.run("erd")).stdout,
    ];
    const [findings, diagram] = await results();
    expect([findings, diagram]).toEqual([[expect.stringContaining("COLOUR")], expect.stringContaining("Ref")]);
    expect((await subject.run("validate", "--strict")).code).toBe(1);
    expect(subject.files()).toEqual(before);
    await subject.run("import");
    await subject.run("sql", "--overwrite");
    expect(await results()).toEqual([findings, diagram]);
  });

  test("the summary says what was looked at", async () => {
    expect((await boats().run("validate")).stdout).toBe("3 hand-written models checked, no problems found.\n");
    expect((await project().run("validate")).stdout).not.toContain("no problems");
  });

  test("--select picks hand-written models", async () => {
    expect(await faulty().json("validate", "--select", "type:hub")).toMatchObject({
      codes: [],
      checked: { generated: 0, handWritten: 1 },
    });
    expect((await faulty().json("validate", "--select", "sat")).codes).toEqual([FINDING]);
  });

  test("sql has nothing to do, and does not fail", async () => {
    expect(await faulty().json("sql", "--strict")).toMatchObject({ code: 0, codes: ["no-config"], files: [] });
  });

  test("a folder with dbt's default materialization gets one message, and one from schema.yml counts", async () => {
    const subject = boats({ "models/hub.sql": HUB.replace(INCREMENTAL, ""), "models/sat.sql": sat() });
    expect((await subject.json("validate")).codes).toEqual(["history-not-kept"]);
    const entries = ["hub", "sat"].map((name) => `{ name: ${name}, config: { materialized: incremental } }`);
    subject.write({ "models/schema.yml": `models: [${entries}]` });
    expect((await subject.json("validate")).codes).toEqual([]);
  });

  test("a log around a stage hides nothing", async () => {
    const subject = faulty({ "models/stg.sql": `{% do log("Staging") %}${STAGE}` });
    expect((await subject.json("validate")).codes).toEqual([FINDING]);
  });
});

describe("with a config", () => {
  test.each([
    ["", "note"],
    [`rules: { ${FINDING}: error }`, "note"],
    ["hand_written: { findings: warning }", "warning"],
    [`hand_written: { findings: warning }, rules: { ${FINDING}: error }`, "error"],
  ])("{ %s } makes a finding a %s", async (yaml, level) => {
    const subject = faulty(defaults(yaml));
    const { stdout, code } = await subject.run("validate", "--strict");
    expect([code, stdout.includes("no problems")]).toEqual([level === "note" ? 0 : 1, false]);
    expect(levels(await subject.json("validate"))).toEqual([`${level} ${FINDING}`]);
    expect(levels(await subject.json("sql"))).toEqual(level === "note" ? [] : [`${level} ${FINDING}`]);
  });

  test("a generated model's mistake is a note if only a hand-written model shows it", async () => {
    const subject = boats(generatedSat("NAME, COLOUR"));
    expect(levels(await subject.json("sql", "--strict"))).toEqual([`note ${FINDING}`]);
    subject.edit("models/dbtvault.yml", "source_model: stg", "source_model: stgg");
    expect(levels(await subject.json("validate"))).toEqual(["warning unknown-model"]);
  });

  test("a mistake that a generated model shares with a hand-written one of another package stays a warning", async () => {
    const subject = boats({ ...generatedSat("NAME"), "models/hub.sql": HUB.replace('"stg"', '"gone"') });
    const link = "{ src_pk: L_HK, src_fk: [A_HK, B_HK], src_ldts: LDTS, src_source: SRC, source_model: gone }";
    const entry = `{ name: l, model_type: link, options: { package: plain_sql }, dbtvault_arguments: ${link} }`;
    subject.write({ "models/z/dbtvault.yml": `dbtvault: { models: [${entry}] }` });
    expect(levels(await subject.json("validate"))).toEqual(["warning unknown-model"]);
  });

  test("a hand-written model's finding in dbt_project.yml is a note, beside a generated model's warning", async () => {
    const models = "{ demo: { hub: { +materialized: table }, sat: { +materialized: view } } }";
    const files = {
      "dbt_project.yml": `name: demo\nmodels: ${models}`,
      "models/hub.sql": HUB.replace(INCREMENTAL, ""),
    };
    expect(levels(await boats({ ...generatedSat("NAME"), ...files }).json("validate"))).toEqual([
      "note history-not-kept",
      "warning history-not-kept",
    ]);
  });

  test("hand-written models read generated ones, and the other way round", async () => {
    const subject = faulty();
    await subject.run("import", "--select", "stg");
    await subject.run("sql", "--overwrite");
    expect(await subject.json("validate")).toMatchObject({
      codes: [FINDING],
      checked: { generated: 1, handWritten: 2 },
    });
    for (const mixed of [subject, boats(generatedSat("NAME"))])
      expect((await mixed.run("erd")).stdout).toContain('Ref: "sat"."BOAT_HK" > "hub"."BOAT_HK"');
  });

  test("default arguments, config and prefixes do not reach a hand-written model", async () => {
    const given = "use_prefix: true, config: { materialized: table }, arguments: { src_extra_columns: [A] }";
    const subject = boats(defaults(given));
    expect((await subject.json("validate")).codes).toEqual([]);
    expect((await subject.run("erd")).stdout).toBe((await boats().run("erd")).stdout);
  });

  test("a folder's config sets the levels of its hand-written models", async () => {
    const subject = faulty({ "models/dbtvault.yml": `dbtvault: { defaults: { rules: { ${FINDING}: "off" } } }` });
    expect((await subject.json("validate")).codes).toEqual([]);
  });

  test("--watch follows a new hand-written model", async () => {
    const subject = boats({ ...generatedSat("NAME, COLOUR"), "models/stg.sql": "select 1" });
    const stop = new AbortController();
    let printed = "";
    const stream = { write: (text) => (printed += text) };
    const host = { cwd: subject.root, env: {}, stdout: stream, stderr: stream, signal: stop.signal };
    const running = main(["sql", "--watch"], host);
    await vi.waitFor(() => expect(printed).toContain("Watching"), { timeout: 20_000 });
    subject.write({ "models/stg.sql": STAGE });
    await vi.waitFor(() => expect(printed).toContain(FINDING), { timeout: 20_000 });
    stop.abort();
    expect(await running).toBe(0);
  });
});

describe("a dbtv-gen comment", () => {
  const withComment = (yaml, files = {}) =>
    boats({ "models/sat.sql": `{#- dbtv-gen:${yaml} -#}\n${FAULTY_SAT}`, ...files });

  test("turns a rule off, before and after an import", async () => {
    const subject = withComment(` rules: { ${FINDING}: off }`);
    expect((await subject.json("validate")).codes).toEqual([]);
    await subject.run("import");
    await subject.run("sql", "--overwrite");
    expect((await subject.json("validate")).codes).toEqual([]);
  });

  test("raises a level in a project with a config", async () => {
    const subject = withComment(`\n  rules:\n    ${FINDING}: error`, defaults(""));
    expect(levels(await subject.json("sql"))).toEqual([`error ${FINDING}`]);
  });

  test("names a parent", async () => {
    const subject = withComment("\n  columns:\n    BOAT_HK: { references: hubb }");
    expect((await subject.json("validate")).diagnostics[0]).toMatchObject({ code: "unknown-model", line: 3 });
    subject.edit("models/sat.sql", "hubb", "hub");
    await subject.run("import");
    expect(subject.read("models/dbtvault.yml")).toMatch(/columns:\s+BOAT_HK: \{ references: hub \}/);
  });

  test.each([" rule: { a: off }", " ignore this", " rules: {", ""])("with %j is reported and ignored", async (yaml) => {
    const { diagnostics } = await withComment(yaml).json("validate");
    expect(diagnostics).toMatchObject([
      { code: "invalid-settings", file: "models/sat.sql", line: 1 },
      { code: FINDING },
    ]);
  });
});

describe("a model that cannot be read", () => {
  const macros = {
    "macros/hubs.sql": `{% macro inner(key) %}{{ automate_dv.hub(key, "N", none, "L", "S", "stg") }}{% endmacro %}
      {% macro outer(name) %}{{ inner(name ~ "_HK") }}{% endmacro %}{% macro other() %}1{% endmacro %}`,
    "models/plain.sql": "select {{ other() }}",
  };

  test.each([
    ["\n{{ outer('BOAT') }}", "the macro outer"],
    ["\n{{ demo.inner('BOAT_HK') }}", "the macro demo.inner"],
    ["\n{{ acme.hub(src_pk='BOAT_HK', source_model='stg') }}", "the macro acme.hub"],
    [HUB.replace("src_nk", "src_bk"), "src_bk is not a key"],
    [HUB.replace('src_nk="BOAT_NO", ', ""), "src_nk is missing"],
    [HUB.replace(", src_nk", " src_nk"), "its Jinja is broken"],
    [`\n/* {{ automate_dv.hub(src_pk="BOAT_HK", src_nk="BOAT_NO", ${TECHNICAL}) }} */`, "inside a comment"],
  ])("%j is counted, explained on request, and causes no other finding", async (sql, reason) => {
    const subject = boats({ ...macros, "models/hub.sql": sql });
    expect((await subject.run("validate")).stdout).toMatch(
      /^2 hand-written models checked\.\n1 hand-written model could not be read/,
    );
    const unread = [{ name: "hub", path: "models/hub.sql", line: 2, reason: expect.stringContaining(reason) }];
    expect(await subject.json("validate", "--strict")).toMatchObject({ code: 0, codes: [], unread });
    expect((await subject.json("validate", "--unread")).diagnostics).toMatchObject([{ code: "not-read", line: 2 }]);
    expect((await subject.json("erd")).codes).toEqual(["not-read"]);
  });

  test("fails the run if the project asks for that", async () => {
    const subject = boats({ "models/hub.sql": `${HUB}\0`, ...defaults("rules: { not-read: error }") });
    expect(await subject.json("validate", "--select", "hub")).toMatchObject({ code: 1, codes: ["not-read"] });
  });

  test("of two with one name, the enabled one is read", async () => {
    const subject = boats({ "models/a/sat.sql": `{{ config(enabled=false) }}${FAULTY_SAT}` });
    expect(await subject.json("validate")).toMatchObject({ codes: [], unread: [{ path: "models/a/sat.sql" }] });
    subject.edit("models/a/sat.sql", "{{ config(enabled=false) }}", "");
    expect((await subject.json("validate")).codes).toContain("name-taken");
  });
});

describe("docs", () => {
  const OWN_ENTRY = "models:\n  - name: hub # mine\n    description: All boats.\n";
  const testsOf = (subject) =>
    Object.entries(subject.files())
      .filter(([path]) => path.startsWith("tests/"))
      .map(([path, text]) => [path, text.slice(text.indexOf("\n"))]);

  test("describes hand-written models only when asked, and keeps what a person wrote", async () => {
    const subject = boats({ "models/schema.yml": OWN_ENTRY });
    const before = subject.files();
    expect((await subject.run("docs")).stdout).toContain("3 hand-written models too, add --hand-written");
    expect(subject.files()).toEqual(before);
    await subject.run("docs", "--hand-written");
    const described = subject.files();
    expect(described["models/schema.yml"]).toContain(OWN_ENTRY);
    expect(described["models/schema.yml"]).toContain("ref('hub')");
    expect(described).toMatchObject({ ...before, "models/schema.yml": expect.anything() });
    await subject.run("docs");
    expect(subject.files()).toEqual(described);
  });

  test("writes the audits of an imported vault, and sql keeps them until told otherwise", async () => {
    const imported = boats(defaults("audit: error"));
    await imported.run("import");
    await imported.run("sql", "--overwrite");
    const subject = boats(defaults("audit: error"));
    await subject.run("sql");
    expect(testsOf(subject)).toEqual([]);
    await subject.run("docs", "--hand-written");
    expect(subject.has("tests/dbtv_gen/dbtv_guard_stg.sql")).toBe(true);
    expect(testsOf(subject)).toEqual(testsOf(imported));
    expect([(await subject.run("sql", "--check")).code, (await subject.run("docs", "--check")).code]).toEqual([0, 0]);
    subject.write(defaults("audit: error, hand_written: { docs: false }"));
    await subject.run("sql");
    expect(testsOf(subject)).toEqual([]);
  });

  test("takes the option in place of the flag", async () => {
    const subject = boats({ ...generatedSat("NAME"), ...defaults("audit: warn, hand_written: { docs: true }") });
    await subject.run("sql");
    await subject.run("docs");
    expect(subject.read("models/schema.yml")).toContain("name: hub");
    expect(subject.has("tests/dbtv_gen/dbtv_audit_hub.sql")).toBe(true);
    expect((await subject.run("sql", "--check")).code).toBe(0);
  });
});

test("the library keeps hand-written models apart from the configs', and validates both", async () => {
  const subject = boats({ ...generatedSat("NAME, COLOUR"), "models/broken.sql": "{{ automate_dv.hub( }}" });
  const { project: loaded } = await loadProject({ projectPath: subject.root, env: {} });
  expect([[...loaded.vault.byName.keys()], [...loaded.handWritten.byName.keys()]]).toEqual([["sat"], ["stg", "hub"]]);
  expect(loaded.handWritten.unread).toMatchObject([{ name: "broken", line: 1 }]);
  const place = loaded.handWritten.byName.get("stg").place.at("dbtvault_arguments", "hashed_columns", "BOAT_HD");
  expect(place.locate()).toEqual({ file: "models/stg.sql", line: 7, column: 3 });
  expect(await validate(loaded)).toEqual(JSON.parse((await subject.run("validate", "--json")).stdout).diagnostics);
});

describe("import", () => {
  test("leaves one warning until sql --overwrite, and one more for a file that is edited since", async () => {
    const subject = boats();
    await subject.run("import");
    const kept = async () => (await subject.json("sql")).diagnostics.map(({ message }) => message);
    expect(await kept()).toEqual([expect.stringMatching(/^3 imported models .* sql --overwrite\.$/)]);
    subject.write({ "models/sat.sql": FAULTY_SAT });
    expect(await kept()).toEqual([
      expect.stringMatching(/^models\/sat.sql/),
      expect.stringMatching(/^2 imported models/),
    ]);
  });

  test("takes a stage that logs its own variables", async () => {
    const logs = `{%- do log("all: " ~ metadata, true) %}\n{% set m = metadata.source_model %}\n{%- do log(m) %}\n{{ auto`;
    const subject = boats({ "models/stg.sql": STAGE.replace("{{ auto", logs) });
    expect((await subject.json("import")).left).toEqual([]);
    expect(subject.read("models/dbtvault.yml")).toMatch(/# The model also logged its own variables/);
    expect(subject.read("models/dbtvault.yml")).not.toContain("wrapper");
  });
});
