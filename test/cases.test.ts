// A case is a folder test/cases/AREA/NAME with:
//   input/        the project; dbt_project.yml, .dbtignore and an installed AutomateDV are there unless it has its own
//   commands.txt  the command lines, one a line; `sql` without it
//   output.txt    what they print, and their exit codes
//   expected/     every file that they create or change
// UPDATE_CASES=1 writes the last two afresh. Read what it wrote before you commit it.
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { describe, expect, test } from "vitest";
import { filesIn, project, REPOSITORY } from "./support/cli.ts";

const CASES = join(REPOSITORY, "test/cases");

async function runCase(folder) {
  const subject = project().copy(join(folder, "input"));
  const before = subject.files();
  const commands = existsSync(join(folder, "commands.txt"))
    ? readFileSync(join(folder, "commands.txt"), "utf8")
    : "sql";
  let output = "";
  for (const line of commands.trim().split(/\r?\n/)) {
    const args = [...line.matchAll(/"([^"]*)"|(\S+)/g)].map(([, quoted, word]) => quoted ?? word);
    const { code, stdout, stderr } = await subject.run(...args);
    output += `$ dbtv-gen ${line}\n${stderr}${stdout}[exit ${code}]\n`;
  }
  const after = subject.files();
  for (const path of Object.keys(before).filter((known) => !(known in after))) output += `[gone: ${path}]\n`;
  return { output, changed: Object.fromEntries(Object.entries(after).filter(([path, text]) => before[path] !== text)) };
}

function record(folder, { output, changed }) {
  writeFileSync(join(folder, "output.txt"), output);
  rmSync(join(folder, "expected"), { recursive: true, force: true });
  for (const [path, text] of Object.entries(changed)) {
    mkdirSync(dirname(join(folder, "expected", path)), { recursive: true });
    writeFileSync(join(folder, "expected", path), text);
  }
}

describe.each(readdirSync(CASES))("%s", (area) => {
  test.each(readdirSync(join(CASES, area)))("%s", async (name) => {
    const folder = join(CASES, area, name);
    const result = await runCase(folder);
    if (process.env.UPDATE_CASES) record(folder, result);
    expect(result.output).toBe(readFileSync(join(folder, "output.txt"), "utf8"));
    expect(result.changed).toEqual(filesIn(join(folder, "expected")));
  });
});
