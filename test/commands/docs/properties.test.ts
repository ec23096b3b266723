import fc from "fast-check";
import { dump, load } from "js-yaml";
import { expect, test } from "vitest";
import { CONFIG, docs, isSubsequence, SCHEMA, smallVault, testsIn } from "./support.ts";

const RUNS = Number(process.env.PROPERTY_RUNS ?? 30);

const some = <T>(...items: T[]) => fc.shuffledSubarray(items);
const text = fc.constantFrom("Mine", "two\nlines\n", "a # b", "- name: x\n\n", "{{ doc('x') }}", "", "x ".repeat(60));
const tests = some<unknown>("not_null", "unique", { accepted_values: { values: ["a", "b"] } });

const described = (name: string, more = {}) =>
  fc
    .record({ description: text, tests, ...more }, { requiredKeys: [], noNullPrototype: true })
    .chain((rest) => fc.constantFrom({ name, ...rest }, { ...rest, name }));
const entries = (names: string[], more = {}) =>
  some(...names).chain((chosen) => fc.tuple(...chosen.map((name) => described(name, more))));

const columns = entries(["customer_hk", "LDTS", "City", "not_there"], { data_type: fc.constant("mine") });
const models = entries(["hub_customer", "sat_customer", "by_hand"], { columns });

const layout = fc.record({
  indent: fc.integer({ min: 2, max: 4 }),
  seqNoIndent: fc.boolean(),
  flowLevel: fc.integer({ min: -1, max: 6 }),
});

/** A person's file: any entries in any layout, with comments, and with either line ending. */
const schemaFile = fc
  .tuple(models, layout, fc.array(fc.nat(), { maxLength: 4 }), fc.constantFrom("\n", "\r\n"), fc.boolean())
  .map(([entries, options, commented, newline, cutsLastBreak]) => {
    const lines = dump({ version: 2, models: entries, seeds: [] }, { ...options, noRefs: true }).split("\n");
    for (const at of commented) {
      const i = at % lines.length;
      if (/(:|\]|null|unique)$/.test(lines[i])) lines[i] += "  # note, [sic]";
    }
    return (cutsLastBreak ? lines.slice(0, -1) : lines).join(newline);
  });

/** Whether `after` has all that `before` has, with each list's new items behind the old. */
function holds(after, before): boolean {
  if (typeof before !== "object" || before === null) return after === before;
  return Object.keys(before).every((key) => holds(after?.[key], before[key]));
}

test("docs twice equals docs once, and keeps a person's bytes", async () => {
  const project = smallVault();
  await docs(project);
  const needed = ["hub_customer", "sat_customer"].map((name) => [name, testsIn(project.read(SCHEMA), name)] as const);

  const property = fc.asyncProperty(schemaFile, async (before) => {
    project.write({ [SCHEMA]: before });
    expect((await docs(project)).warnings).toEqual([]);
    const once = project.read(SCHEMA);
    await docs(project);
    expect(project.read(SCHEMA)).toBe(once);

    expect(isSubsequence(before.replaceAll(" []", ""), once)).toBe(true);
    expect(holds(load(once), load(before))).toBe(true);
    for (const [name, tests] of needed) {
      expect(testsIn(once, name).filter((line) => tests.includes(line))).toEqual(tests);
    }
  });
  await fc.assert(property, { seed: 3, numRuns: RUNS });
});

test("once the vault is gone, the person's file says what it said before", async () => {
  const project = smallVault();
  const config = project.read(CONFIG);
  const property = fc.asyncProperty(schemaFile, async (before) => {
    project.write({ [SCHEMA]: before, [CONFIG]: config.replace("defaults:", 'defaults:\n    dbt_version: "1.9"') });
    await docs(project);
    project.write({ [CONFIG]: config });
    await docs(project);
    project.write({ [CONFIG]: null });
    expect((await docs(project)).warnings).toEqual([]);
    const after = project.read(SCHEMA);
    expect(load(after)).toEqual(load(before));
    expect(after.match(/# note.*|# dbtv-gen/g)).toEqual(before.match(/# note.*/g));
  });
  await fc.assert(property, { seed: 4, numRuns: RUNS / 2 });
});
