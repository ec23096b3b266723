// Holds the work tree to what each release promised. A failure here is a break for users: never edit a recording.
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { acceptedBy, commitAll, probe, runCommand, runJson } from "../scripts/lib/release/observe.mjs";
import { CODES } from "../src/base/diagnostics/catalogue.ts";
import { main } from "../src/cli/main.ts";
import * as library from "../src/library/index.ts";
import { Folder, REPOSITORY } from "./support/cli.ts";
import { RELEASES } from "./support/released.ts";

const lacking = (today, released) => released.filter((item) => !today.includes(item));
const pathOf = (key) => key.split(": ")[0];

/** The first line of `earlier` that `later` lacks, or has out of order. */
function firstLostLine(earlier, later) {
  const remaining = later.split("\n").values();
  return earlier.split("\n").find((line) => {
    for (const candidate of remaining) if (candidate === line) return false;
    return true;
  });
}

describe.each(RELEASES)("release $commit", (release) => {
  const open = (name) => new Folder().copy(release.project(name));

  test("each flag is accepted, by each of its names and with each of its values", async () => {
    const released = release.readJson("command-lines.json");
    const { root } = new Folder();
    const today = {};
    for (const line of Object.keys(released)) today[line] = (await runCommand(main, root, line)).exitCode;
    expect(today).toEqual(released);
  });

  test("each diagnostic code exists, and none has become an error", () => {
    const released = release.readJson("codes.json");
    const codes = Object.keys(released);
    expect(lacking(Object.keys(CODES), codes)).toEqual([]);
    expect(codes.filter((code) => CODES[code] === "error" && released[code] !== "error")).toEqual([]);
  });

  test("the option rules accepts each code", async () => {
    const codes = [...Object.keys(release.readJson("codes.json")), "never-released"];
    const rules = Object.fromEntries(codes.map((code) => [code, "warning"]));
    const subject = open("ferry").write({ "dbtvault.yml": JSON.stringify({ dbtvault: { defaults: { rules } } }) });
    const { diagnostics } = await subject.json("validate");
    expect(diagnostics).toMatchObject([{ code: "unknown-rule", message: expect.stringContaining("never-released") }]);
  });

  test("each JSON Schema accepts the same keys, types and values", () => {
    for (const [file, accepted] of Object.entries(release.readJson("schemas.json")))
      expect(lacking(acceptedBy(join(REPOSITORY, file)), accepted), file).toEqual([]);
  });

  test("the library has each export", () => {
    expect(lacking(Object.keys(library), release.readJson("exports.json"))).toEqual([]);
  });

  describe.each(Object.entries(release.readJson("projects.json")))("the project %s", (name, recorded) => {
    const { writes, generated, ownSchemaFiles, probes } = recorded;

    test.each(probes)("$line gives the same exit code, codes and JSON keys (%#)", async (released) => {
      const today = await probe(main, open(name).root, released);
      expect(today.exitCode, today.codes.join()).toBe(released.exitCode);
      expect(lacking(today.codes, released.codes)).toEqual([]);
      const paths = released.keys.map(pathOf);
      expect(today.keys.filter((key) => paths.includes(pathOf(key)))).toEqual(released.keys);
    });

    test("its generated files are updated, a person's stay, and no table is harmed", async () => {
      const subject = open(name);
      const before = subject.files();
      commitAll(subject.root);
      const actions = {};
      for (const line of writes) {
        const { exitCode, document } = await runJson(main, subject.root, `${line} --strict`);
        expect(exitCode, JSON.stringify(document.diagnostics)).toBe(0);
        for (const { path, action } of document.files) actions[path] = action;
      }
      expect(generated.filter((path) => !["updated", "unchanged"].includes(actions[path]))).toEqual([]);
      for (const path of lacking(generated, Object.keys(before))) expect(subject.read(path), path).toBe(before[path]);
      for (const [path, text] of Object.entries(ownSchemaFiles))
        expect(firstLostLine(text, subject.read(path)), path).toBeUndefined();

      const { exitCode, document } = await runJson(main, subject.root, "diff");
      expect([exitCode, document.changes.filter(({ impact }) => impact !== "safe")]).toEqual([0, []]);
      for (const line of writes)
        expect((await runCommand(main, subject.root, `${line} --check`)).exitCode, line).toBe(0);
    });
  });
});
