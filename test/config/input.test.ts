import { win32 } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { leavesRoot, relativeTo } from "../../src/base/paths.ts";
import { shop } from "../support/cli.ts";
import { projectWithRaw, stages } from "../support/vault.ts";

const CONFIG = "models/dbtvault.yml";
const CLEAN = `dbtvault:
  models:
    - name: a
      model_type: stage
      dbtvault_arguments:
        source_model: raw
        derived_columns:
          SOURCE: "!Zoë’s €"
          KIND: |
            case when A
            then 1 end
`;

async function sqlOf(content) {
  const subject = projectWithRaw({ [CONFIG]: content });
  expect((await subject.json("sql")).codes).toEqual([]);
  return subject.read("models/a.sql");
}

test.each([
  ["a byte-order mark", `\ufeff${CLEAN}`],
  ["UTF-16", Buffer.from(`\ufeff${CLEAN}`, "utf16le")],
  ["UTF-16, big-endian", Buffer.from(`\ufeff${CLEAN}`, "utf16le").swap16()],
  ["UTF-16 without a mark", Buffer.from(CLEAN, "utf16le")],
  ["Windows-1252", Buffer.from(CLEAN.replace("’", "\x92").replace("€", "\x80"), "latin1")],
  ["CRLF", CLEAN.replaceAll("\n", "\r\n")],
  ["a --- line", `---\n${CLEAN}`],
  ["no final newline", CLEAN.trimEnd()],
  ["an unquoted constant", CLEAN.replaceAll('"', "")],
])("%s gives the same model", async (_, content) => {
  expect(await sqlOf(content)).toBe(await sqlOf(CLEAN));
});

test.each([
  ["a no-break space", CLEAN.replace("models:", "defaults:\u00a0{}\n  models:"), 2, "no-break space"],
  [
    "Cyrillic in Windows-1251",
    Buffer.from(CLEAN.replace("Zoë’s €", "\xcc\xee\xf1\xea\xe2\xe0"), "latin1"),
    8,
    "encoding",
  ],
  ["UTF-8 with a stray byte", Buffer.concat([Buffer.from(CLEAN), Buffer.from("# \xe9", "latin1")]), 8, "encoding"],
  ["a Markdown fence", `\`\`\`yaml\n${CLEAN}\`\`\``, 1, "Markdown fence"],
  ["a merge conflict", `${CLEAN}<<<<<<< HEAD\na: b\n=======`, 12, "merge conflict marker"],
])("%s is named", async (_, content, line, words) => {
  const { diagnostics } = await projectWithRaw({ [CONFIG]: content }).json("sql");
  expect(diagnostics).toMatchObject([{ line, message: expect.stringContaining(words) }]);
});

const nine = (item) => Array(9).fill(item).join(", ");
const levels = (count, level) => Array.from({ length: count }, (_, i) => level(i + 1)).join("\n");

test.each([
  [
    "aliases that multiply",
    { [CONFIG]: `x-0: &a0 [lol]\n${levels(12, (i) => `x-${i}: &a${i} [${nine(`*a${i - 1}`)}]`)}\ndbtvault:` },
  ],
  ["aliases that nest", { [CONFIG]: `x-0: &a0 []\n${levels(200, (i) => `x-${i}: &a${i} [*a${i - 1}]`)}\ndbtvault:` }],
  [
    "merges of a wide mapping",
    {
      [CONFIG]: `x-0: &a\n${levels(2000, (i) => `  k${i}: 1`)}\n${levels(2000, (i) => `x-${i}: { <<: *a }`)}\ndbtvault:`,
    },
  ],
  [
    "a long list spliced in often",
    { [CONFIG]: `dbtvault:\n${"- !include 0\n".repeat(200)}`, "models/0": "- a\n".repeat(10_000) },
  ],
  ["deep brackets", { [CONFIG]: `dbtvault: ${"[".repeat(5000)}` }],
  [
    "includes that multiply",
    {
      [CONFIG]: "dbtvault: !include 0",
      "models/20": "[lol]",
      ...Object.fromEntries(Array.from({ length: 20 }, (_, i) => [`models/${i}`, `[${nine(`!include ${i + 1}`)}]`])),
    },
  ],
  [
    "includes that nest",
    {
      [CONFIG]: "dbtvault: !include 0",
      ...Object.fromEntries(Array.from({ length: 40 }, (_, i) => [`models/${i}`, `!include ${i + 1}`])),
    },
  ],
])("%s are refused with a place", async (_, files) => {
  const { code, diagnostics } = await projectWithRaw(files).json("sql");
  expect(code).toBe(1);
  expect(diagnostics).toMatchObject([{ code: "limit-exceeded", line: expect.any(Number) }]);
});

test("a broken root config does not make every default seem missing", async () => {
  expect((await shop().edit("dbtvault.yml", "arguments:", "argumnets:").json("sql")).codes).toEqual(["unknown-key"]);
});

test("a mistake in an anchor or a default is reported once", async () => {
  const anchored = shop().edit(
    "models/vault/sales/dbtvault.yml",
    "src_payload: [PAYMENT_ID",
    "src_paylaod: [PAYMENT_ID",
  );
  expect((await anchored.json("sql")).codes).toEqual(["unknown-key"]);
  const defaulted = shop().edit("dbtvault.yml", "src_ldts: LOAD_DATETIME", "src_ldts: { A: B }");
  expect((await defaulted.json("sql")).codes).toEqual(["invalid-value"]);
});

test("an unknown package is an error in a config, and a wrong command line as a flag", async () => {
  const subject = projectWithRaw({ [CONFIG]: stages("a") });
  expect((await subject.json("sql", "--package", "automatedv")).code).toBe(2);
  const { code, diagnostics } = await subject
    .edit(CONFIG, "models:", "defaults: { package: automatedv }\n  models:")
    .json("sql");
  expect({ code, ...diagnostics[0] }).toMatchObject({
    code: "unknown-package",
    line: 2,
    hint: expect.stringMatching(/^Did you mean automate_dv\?/),
  });
});

test.each([
  [String.raw`models\vault\\`, "models/vault", false],
  [String.raw`C:\work\shop\models`, "models", false],
  [String.raw`c:\WORK\shop\models`, "models", false],
  [String.raw`..\other`, "../other", true],
  [String.raw`D:\models`, "D:/models", true],
  [String.raw`\\server\share\models`, "//server/share/models", true],
])("on Windows %s is %s", (typed, expected, outside) => {
  const path = relativeTo(String.raw`C:\work\shop`, typed, win32);
  expect([path, leavesRoot(path)]).toEqual([expected, outside]);
});

const PIECES = [
  "",
  " ",
  "\t",
  "\n",
  ":",
  "- ",
  "[",
  "]",
  "{",
  "}",
  "{{",
  "}}",
  '"',
  "'",
  "*erp",
  "&x ",
  "<<: ",
  "!include ",
  "!",
  "null",
  "7",
  "no",
  "[]",
  "{}",
  "|",
  "#",
  "__proto__",
  "constructor",
  '"{{ x }}"',
  "A, B",
  "../",
];

test("any mutation of a valid config gives diagnostics or output, never an exception", async () => {
  const subject = shop();
  const configs = Object.entries(subject.files()).filter(([path]) => /(dbtvault|dbt_project)\.yml$/.test(path));
  const mutation = fc.tuple(fc.nat(), fc.constantFrom("word", "value", "line", "swap"), fc.constantFrom(...PIECES));
  const property = fc.asyncProperty(
    fc.constantFrom(...configs),
    fc.array(mutation, { minLength: 1, maxLength: 2 }),
    async ([path, clean], mutations) => {
      subject.write({ [path]: mutations.reduce(mutated, clean) });
      const { code, ok, diagnostics } = await subject.json("validate");
      subject.write({ [path]: clean });
      const errors = diagnostics.filter(({ severity }) => severity === "error");
      expect([code, ok]).toEqual(errors.length > 0 ? [1, false] : [0, true]);
      expect(errors.filter(({ file, line, column }) => !(file && line > 0 && column > 0))).toEqual([]);
    },
  );
  await fc.assert(property, { seed: 1, numRuns: Number(process.env.RUNS ?? 60) });
}, 600_000);

function mutated(text, [pick, kind, piece]) {
  const found = [...text.matchAll({ word: /\w+|\S/g, value: /(?<=: ).*/g, line: /.+\n/g, swap: /\w+/g }[kind])];
  const { 0: old, index } = found[pick % found.length];
  const replacement = kind === "swap" ? found[(pick >> 8) % found.length][0] : piece;
  return text.slice(0, index) + replacement + text.slice(index + old.length);
}
