import fc from "fast-check";
import { expect, test } from "vitest";
import { COMMANDS, flagsOf, nameOf } from "../../src/cli/commands.ts";
import { parseWithYargs } from "../../src/cli/parse.ts";
import { plainCommandLine } from "../../src/cli/plain-line.ts";

const VALUES = ["shop", "a b", "007", "true", "help", "a=b", "", "-", "-x", "--", "'quoted'", "--json"];

const lines = fc.constantFrom(...COMMANDS).chain((command) => {
  const flag = fc.constantFrom(...Object.keys(flagsOf(command)).map((name) => `--${name}`));
  const words = fc.oneof(fc.tuple(flag), fc.tuple(flag, fc.constantFrom(...VALUES)));
  return fc.array(words, { maxLength: 3 }).map((parts) => [nameOf(command), ...parts.flat()]);
});

test("a line that is read without yargs means what it means to yargs", () => {
  const plain = fc.sample(lines, { seed: 1, numRuns: 4000 }).filter(plainCommandLine);
  const distinct = new Map(plain.map((args) => [args.join(" "), args]));
  expect(distinct.size).toBeGreaterThan(100);
  for (const [line, args] of distinct) {
    const { command, flags = {} } = parseWithYargs(args);
    // yargs also gives each flag under its typed name and its alias.
    const named = Object.entries(flags).filter(([name]) => /^[a-z][A-Za-z]+$/.test(name) && name !== "projectDir");
    expect(plainCommandLine(args), line).toEqual({ command, flags: Object.fromEntries(named) });
  }
});
