import { expect, test } from "vitest";
import { projectWithRaw } from "../../support/vault.ts";
import { hub, projectFile } from "./support.ts";

const FIRST = "models/wrapper_1.dbtvault.yml";
const SECOND = "models/wrapper_2.dbtvault.yml";
const wrapped = (kind = "a b", gap = " ") => `select * from (\n${hub()}\n)${gap}s where kind = '${kind}'\n`;
const IN_FOLDERS = { "models/crm/a.sql": wrapped(), "models/erp/eu/b.sql": wrapped("a b", "\n  ") };
const includesOf = (subject, folder) => subject.read(`${folder}/dbtvault.yml`).match(/!include .*?\.yml"?/g);

async function imported(subject, ...flags) {
  const { left, diagnostics } = await subject.json("import", ...flags);
  expect([left, diagnostics.filter(({ severity }) => severity === "error")]).toEqual([[], []]);
  return subject;
}

test("a wrapper of several folders stands once, and one edit changes every model", async () => {
  const subject = await imported(projectWithRaw({ ...IN_FOLDERS, "models/crm/c.sql": wrapped("a  b") }));
  expect(includesOf(subject, "models/crm")).toEqual(["!include ../wrapper_1.dbtvault.yml"]);
  expect(includesOf(subject, "models/erp/eu")).toEqual(["!include ../../wrapper_1.dbtvault.yml"]);
  expect(subject.read(".dbtignore").split("\n")).toContain("*.dbtvault.yml");
  subject.write({ [FIRST]: subject.read(FIRST).replace("'a b'", "'new'") });
  await subject.run("sql", "--overwrite");
  const kinds = ["crm/a", "erp/eu/b", "crm/c"].map((name) => /kind = (.*)/.exec(subject.read(`models/${name}.sql`))[1]);
  expect(kinds).toEqual(["'new'", "'new'", "'a  b'"]);
});

test.each([
  ["one line", `select * from (${hub()}) s`],
  ["comments and Jinja", `-- depends_on: {{ ref('raw') }}\nwith s as (${hub()}) # x\n\n\tselect '{{ var("a", 1) }}'\n`],
  ["a character that needs an escape", `select '\u0007' from (\n${hub()}\n) s\n`],
])("a shared wrapper with %s gives the SQL of one that is not shared", async (_, sql) => {
  const alone = await imported(projectWithRaw({ "models/crm/a.sql": sql }));
  const shared = await imported(projectWithRaw({ "models/crm/a.sql": sql, "models/erp/b.sql": sql }));
  for (const subject of [alone, shared]) expect((await subject.run("sql", "--overwrite")).code).toBe(0);
  expect([alone.has(FIRST), shared.has(FIRST)]).toEqual([false, true]);
  expect(shared.read("models/crm/a.sql")).toBe(alone.read("models/crm/a.sql"));
});

test.each([
  ["a // comment", "1 = 1 // old:\nand deleted = 0", "1 = 1 // old: and deleted = 0"],
  ["a # comment", "1 = 1 # old:\nand deleted = 0", "1 = 1 # old: and deleted = 0"],
  ["a -- comment", "1 = 1 -- old\nand y = 1", "1 = 1 -- old and y = 1"],
  ["an escaped quote", "n = 'O\\'Neil' and t = 'a b'", "n = 'O\\'Neil' and t = 'a  b'"],
  ["a name in brackets", "[a b] = 1", "[a  b] = 1"],
  ["a string in dollars", "t = $t$a b$t$", "t = $t$a  b$t$"],
  ["a no-break space", "a = 1", "a\u00a0= 1"],
])("wrappers whose white space differs in %s are not shared", async (_, ...conditions) => {
  const [a, b] = conditions.map((condition) => `select * from (\n${hub()}\n) s where ${condition}\n`);
  const subject = await imported(projectWithRaw({ "models/a.sql": a, "models/b.sql": b }));
  await subject.run("sql", "--overwrite");
  expect(subject.read("models/a.sql")).toContain(conditions[0]);
  expect(subject.read("models/b.sql")).toContain(conditions[1]);
});

test("--dry-run lists the file, and writes none", async () => {
  const subject = projectWithRaw(IN_FOLDERS);
  const { files, imported } = await subject.json("import", "--dry-run");
  expect([files.map(({ path }) => path), imported.length]).toEqual([expect.arrayContaining([FIRST]), 2]);
  expect(subject.has(FIRST)).toBe(false);
});

test("an import of one folder at a time ends with the files of a whole import", async () => {
  const [whole, stepwise] = [await imported(projectWithRaw(IN_FOLDERS)), projectWithRaw(IN_FOLDERS)];
  await imported(stepwise, "--select", "models/erp");
  await imported(stepwise, "--select", "models/crm");
  const texts = (subject) =>
    [FIRST, "models/crm/dbtvault.yml", "models/erp/eu/dbtvault.yml"].map((f) => subject.read(f));
  expect([texts(stepwise), stepwise.has(SECOND)]).toEqual([texts(whole), false]);
});

test("a wrapper of models that are not selected gets no file yet", async () => {
  const subject = await imported(projectWithRaw({ ...IN_FOLDERS, "models/c.sql": hub() }), "--select", "c");
  expect(subject.has(FIRST)).toBe(false);
});

test("a later import into a config finds the file under another name", async () => {
  const subject = await imported(projectWithRaw({ "models/crm/a.sql": wrapped(), "models/crm/b.sql": wrapped() }));
  subject.write({
    "models/crm/dbtvault.yml": subject.read("models/crm/dbtvault.yml").replaceAll("wrapper_1", "kind, only"),
    "models/kind, only.dbtvault.yml": subject.read(FIRST),
    [FIRST]: null,
    "models/crm/c.sql": wrapped(),
  });
  await imported(subject);
  expect([includesOf(subject, "models/crm")[2], subject.has(FIRST)]).toEqual([
    '!include "../kind, only.dbtvault.yml"',
    false,
  ]);
});

test("a file that was edited is kept, and not used for the old wrapper", async () => {
  const subject = await imported(projectWithRaw(IN_FOLDERS));
  const edited = subject.read(FIRST).replace("'a b'", "'new'");
  await imported(subject.write({ [FIRST]: edited, "models/c.sql": wrapped(), "models/d.sql": wrapped() }));
  expect([subject.read(FIRST), subject.read(SECOND)]).toEqual([edited, expect.stringContaining("'a b'")]);
});

test("a person's file of that name is kept, and a config in brackets gets its include", async () => {
  const files = { [FIRST]: "mine: 1\n", "models/crm/dbtvault.yml": "dbtvault: { models: [] }\n" };
  const subject = await imported(projectWithRaw({ ...IN_FOLDERS, ...files }));
  expect([subject.read(FIRST), includesOf(subject, "models/crm")]).toEqual([
    "mine: 1\n",
    ["!include ../wrapper_2.dbtvault.yml"],
  ]);
});

test("models of two model-paths share one file", async () => {
  const files = { ...projectFile("model-paths: [models, vault]"), "models/a.sql": wrapped(), "vault/b.sql": wrapped() };
  const subject = await imported(projectWithRaw(files));
  expect(includesOf(subject, "vault")).toEqual(["!include ../models/wrapper_1.dbtvault.yml"]);
});
