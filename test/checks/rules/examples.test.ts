// Runs the examples of docs/reference/rules.md: each mistake gives its code and nothing else, and its mended form gives nothing.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { RULE_CODES } from "../../../src/base/diagnostics/codes/rules.ts";
import { project, REPOSITORY } from "../../support/cli.ts";

const page = readFileSync(join(REPOSITORY, "docs/reference/rules.md"), "utf8");
const [general, ofDatavault4dbt] = page.split(/^## datavault4dbt$/m);
const examples = [
  ...examplesIn(general, {}),
  ...examplesIn(ofDatavault4dbt, {
    "dbt_project.yml": /```yaml\n(name:.*?)```/s.exec(ofDatavault4dbt)[1],
    "profiles.yml": "demo: { outputs: { dev: { type: postgres } } }",
    "dbt_packages/datavault4dbt/dbt_project.yml": "name: datavault4dbt\nversion: 2.0.0\n",
  }),
];

/** The examples of a part of the page, each with the files that it starts from. */
function examplesIn(part, more) {
  const vault = /```yaml\n(dbtvault:.*?)```/s.exec(part)[1];
  const files = { "models/dbtvault.yml": vault, "models/raw_orders.sql": "select 1", ...more };
  return [...part.matchAll(/^### (\S+)\n.*?```diff\n(.*?)```/gms)].map(([, code, diff]) => ({ code, diff, files }));
}

/** The lines of a diff that have one of these signs. */
function side(diff, signs) {
  const lines = diff.split(/(?<=\n)/).filter((line) => signs.includes(line[0]));
  return lines.map((line) => line.slice(1)).join("");
}

/** An example replaces its mended form, else its unchanged lines, or where the file has neither is added to it. */
function applied(text, diff, sign) {
  const found = [side(diff, " +"), side(diff, " ")].find((lines) => lines && text.includes(lines));
  return found ? text.replace(found, () => side(diff, ` ${sign}`)) : text + side(diff, ` ${sign}`);
}

async function codesOf({ code, diff, files }, sign) {
  const subject = project(files);
  const parts = ["models/dbtvault.yml", ...diff.split(/^ # (\S+)\n/m)];
  for (let i = 0; i < parts.length; i += 2) {
    const file = parts[i];
    const text = subject.has(file) ? subject.read(file) : "";
    const isVersion = file.startsWith("dbt_packages/");
    subject.write({ [file]: applied(isVersion ? text.replace(/^version:.*\n/m, "") : text, parts[i + 1], sign) });
  }
  const { codes, defaults } = await subject.json("validate");
  return [...codes, ...defaults.filter((found) => found === code)];
}

test("every rule has an example", () => {
  expect(examples.map(({ code }) => code).sort()).toEqual(Object.keys(RULE_CODES).sort());
});

test.each(examples)("$code", async (example) => {
  expect(await codesOf(example, "-")).toEqual([example.code]);
  expect(await codesOf(example, "+")).toEqual([]);
});
