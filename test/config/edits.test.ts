import { readFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { SourceText } from "../../src/base/diagnostics/place.ts";
import { encode } from "../../src/base/encoding.ts";
import { applyEdits } from "../../src/config/edits/apply.ts";
import { applyToDisk } from "../../src/output/apply.ts";
import { parseYaml } from "../../src/syntax/yaml/document.ts";
import { Folder } from "../support/cli.ts";

const FILE = "dbtvault.yml";
const included = { value: new SourceText("other.yml", "{}"), diagnostics: [] };
const parsed = (text) => parseYaml(new SourceText(FILE, text), { open: () => included });

/** Each edit is for the entry at the position `entry`, or for the first. */
function edited(text, ...edits) {
  const { place } = parsed(text).value;
  const located = edits.map(({ entry = 0, ...edit }) => ({
    ...edit,
    at: place.at("dbtvault", "models", entry).locate(),
  }));
  const { files, refused } = applyEdits("/nowhere", located, new Map([[FILE, text]]));
  return { text: files[0]?.text ?? text, refused: refused.map(({ obstacle, at }) => `${obstacle} ${at.line}`) };
}

const HEAD = "dbtvault:\n  models:\n    - name: a\n      model_type: sat\n";
const add = (item, path = ["x"]) => ({ kind: "add-item", path, item });
const remove = (item, path = ["x"]) => ({ kind: "remove-item", path, item });
const replace = (item, by) => ({ kind: "replace-item", path: ["x"], item, by });

describe("an edit inside an entry", () => {
  it.each([
    ["x: [A, B]  # two", [add("C")], "x: [A, B, C]  # two"],
    ["x: [A, B, C]", [remove("b")], "x: [A, C]"],
    ["x: [A, B, C]", [remove("B"), remove("C"), add("D")], "x: [A, D]"],
    ["x: [ A,B ]", [replace("A", "no")], 'x: [ "no",B ]'],
    ["x: A  # one", [add("B"), add("b")], "x: [A, B]  # one"],
    ["x: A", [replace("a", "B")], "x: B"],
    [`x: [${"A".repeat(105)}]`, [add("B"), add("LONGER")], `x: [${"A".repeat(105)}, B,\n  LONGER]`],
    ["x:", [add("A")], "x: [A]"],
    ["x: [\n  A,\n  B  # last\n]", [add("C")], "x: [\n  A,\n  B,  # last\n  C\n]"],
    ["x: [\n  A,\n  B,\n]", [remove("B"), add("C")], "x: [\n  A,\n  C,\n]"],
    ["x:\n- A  # first\n- B", [remove("A"), add("C")], "x:\n# first\n- B\n- C"],
    ["x:\n  - A", [remove("A")], "x: []"],
    ['x: {"a":1}', [{ kind: "rename-key", path: ["x", "a"], key: "b" }], "x: {b: 1}"],
    ["x: { a: 1 }", [{ kind: "set", path: ["x", "b", "c"], value: 2 }], "x: { a: 1, b: { c: 2 } }"],
    ["x: 1", [{ kind: "set", path: ["z", "b", "c"], value: 2 }], "z:\n  b: { c: 2 }\nx: 1"],
    ["x: 1\ny:\n  b: { c: 2 }", [{ kind: "remove", path: ["y", "b", "c"] }], "x: 1"],
    ["x: old", [{ kind: "set", path: ["x"], value: "two\nlines" }], "x: |-\n  two\n  lines"],
    ["x: >  # why\n  old\n  text", [{ kind: "set", path: ["x"], value: "a: #b" }], 'x: "a: #b"  # why'],
  ])("%j", (before, edits, after) => {
    const file = (lines) => `${HEAD}${lines.replace(/^/gm, "      ")}\n`;
    expect(edited(file(before), ...edits)).toEqual({ text: file(after), refused: [] });
  });

  it.each([
    ["x: &list [A]\ny: *list", add("B"), "anchor 5"],
    ["y: &list [A]\nx: *list", add("B"), "alias 6"],
    ["y: &base { x: [A] }\n<<: *base", add("B"), "merge 6"],
    ["<<: !include other.yml", add("B"), "merge 5"],
    ["x: !include other.yml", add("B"), "include 5"],
    ["x:\n  - A\n  - !include other.yml", remove("B"), "include 7"],
    ["x: \"{{ var('x') }}\"", add("B"), "jinja 5"],
    ["x: \"{{ var('x') }}\"", { kind: "set", path: ["x", "a"], value: 1 }, "jinja 5"],
    ["x: [A]", replace("B", "C"), "missing 5"],
  ])("is refused in %j", (lines, edit, refusal) => {
    const text = `${HEAD}${lines.replace(/^/gm, "      ")}\n`;
    expect(edited(text, edit)).toEqual({ text, refused: [refusal] });
  });

  it.each(["utf-8-bom", "utf-16le", "utf-16be", "windows-1252"])(
    "keeps %s, CRLF and an unended line",
    async (encoding) => {
      const text = (items) => `${HEAD}      x:\n${items}# café`.replaceAll("\n", "\r\n");
      const folder = new Folder({ [FILE]: encode(text("        - A\n"), encoding) });
      const { files } = applyEdits(folder.root, [{ ...add("B"), at: { file: FILE, line: 3, column: 7 } }]);
      await applyToDisk({ root: folder.root, files }, [], {}, {});
      expect(readFileSync(join(folder.root, FILE))).toEqual(encode(text("        - A\n        - B\n"), encoding));
    },
  );
});

describe("an edit of the list of entries", () => {
  const entry = (name) => ({ spaced: true, children: [{ key: "name", value: name }] });
  const list = (...names) => `dbtvault:\n  models:\n${names.map((name) => `    - name: ${name}\n`).join("\n")}`;

  it("removes an entry with its empty line", () => {
    expect(edited(list("a", "b", "c"), { kind: "remove-entry", entry: 1 }).text).toBe(list("a", "c"));
    expect(edited(list("a", "b"), { kind: "remove-entry" }).text).toBe(list("b"));
    expect(edited(list("a"), { kind: "remove-entry" }).text).toBe("dbtvault:\n  models: []\n");
  });

  it("adds at the end, or after an entry", () => {
    const after = { file: FILE, line: 3, column: 7 };
    const edits = [
      { kind: "add-entries", entries: [entry("d")] },
      { kind: "add-entries", entries: [entry("b")], after },
    ];
    expect(edited(list("a", "c"), ...edits).text).toBe(list("a", "b", "c", "d"));
  });

  it.each(["", "dbtvault:\n", "dbtvault:\n  models:\n", "dbtvault:\n  models: []\n"])(
    "starts the list in %j",
    (text) => {
      const edit = { kind: "add-entries", at: { file: FILE }, entries: [entry("a"), entry("b")] };
      expect(applyEdits("/nowhere", [edit], new Map([[FILE, text]])).files[0].text).toBe(list("a", "b"));
    },
  );
});

describe("random edits", () => {
  const NAMES = ["A", "B", "C", "D", "E", "a b", "x,y", "#1", "no"];
  const quoted = (name) => (/^[A-E]$/.test(name) ? name : JSON.stringify(name));
  const LAYOUTS = [
    (items, note) => `[${items.join(", ")}]  ${note()}`,
    (items) => `[ ${items.join(" , ")}, ]`,
    (items, note) => `[  ${note()}\n${items.map((item) => `        ${item},  ${note()}\n`).join("")}      ]`,
    (items) => `[\n${items.map((item) => `        ${item}`).join(",\n")}\n       ]`,
    (items, note) => `[${items.map((item, i) => item + (i % 2 ? `,  ${note()}\n        ` : ", ")).join("")}]`,
    (items, note) => `[ ${items.map((item) => `${item}  ${note()}\n        `).join(", ")}]`,
    (items, note) => items.map((item) => `\n      - ${item}  ${note()}`).join(""),
    (items, note) => items.map((item) => `\n        ${note()}\n        - ${item}`).join(""),
  ];
  const name = fc.constantFrom(...NAMES);
  const entries = fc.array(
    fc.record({ items: fc.uniqueArray(name, { minLength: 1 }), layout: fc.constantFrom(...LAYOUTS) }),
    { minLength: 3, maxLength: 3 },
  );
  const edit = fc.oneof(
    name.map((item) => add(item)),
    name.map((item) => remove(item)),
    fc
      .string({ unit: fc.constantFrom(..."a :#\n'\"{"), minLength: 1 })
      .map((value) => ({ kind: "set", path: ["d"], value })),
  );

  it("give the values that they ask for, and keep every comment and the other entries", () => {
    const property = fc.property(entries, fc.array(edit), fc.constantFrom("\n", "\r\n"), (given, edits, newline) => {
      let notes = 0;
      const note = () => `# note ${++notes}.`;
      const texts = given.map(({ items, layout }, i) =>
        `    - name: m${i}\n      model_type: sat\n      x: ${layout(items.map(quoted), note)}\n`.replaceAll(
          "\n",
          newline,
        ),
      );
      const head = `dbtvault:${newline}  models:${newline}`;
      const expected = { name: "m1", model_type: "sat", x: given[1].items };
      for (const { kind, item, value } of edits) {
        if (kind === "set") expected.d = value;
        else if (kind === "remove-item") expected.x = expected.x.filter((other) => other !== item);
        else expected.x = [...new Set([...expected.x, item])];
      }
      const { text, refused } = edited(head + texts.join(""), ...edits.map((each) => ({ ...each, entry: 1 })));
      expect(refused).toEqual([]);
      expect(parsed(text).value?.data.dbtvault.models[1], text).toEqual(expected);
      expect(text.startsWith(head + texts[0]) && text.endsWith(texts[2])).toBe(true);
      expect(text.match(/# note \d+\./g)).toEqual(texts.join("").match(/# note \d+\./g));
      expect(text.replaceAll(newline, "")).not.toMatch(/[\r\n]/);
    });
    fc.assert(property, { seed: 23, numRuns: 400 });
  });
});
