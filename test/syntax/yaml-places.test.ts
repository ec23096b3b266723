import { describe, expect, test } from "vitest";
import { SourceText } from "../../src/base/diagnostics/place.ts";
import { parseYaml } from "../../src/syntax/yaml/document.ts";

const INCLUDED = {
  "items.yml": new SourceText("items.yml", "- one\n- two\n"),
  "shared.yml": new SourceText("shared.yml", "version: 2\ncolumns: [version]\n"),
};

const CONFIG = `first: &first
  kind: hub
  flag: NO
second: &second { kind: link, extra: X }
list:
  - zero
  - !include items.yml
  -
  - *first
merged:
  <<: [*first, *second]
  flag: own
shared: !include shared.yml
`;

describe.each([
  ["a small file, which is read again", "", 4],
  ["a large file, which is read once", `# ${"x".repeat(600_000)}\n`, 2],
])("places in %s", (_, padding, includesOpened) => {
  let opened = 0;
  const open = (path) => {
    opened++;
    return { value: INCLUDED[path], diagnostics: [] };
  };
  const { place } = parseYaml(new SourceText("main.yml", CONFIG + padding), { open }).value;
  const shown = ({ file, line, column }) => `${file}:${line}:${column}`;

  test.each([
    [["first", "kind"], "main.yml:2:9"],
    [["first"], "main.yml:1:1"],
    [["list", 2], "items.yml:2:3"],
    [["list", 3], "main.yml:6:3"],
    [["list", 4, "flag"], "main.yml:3:9"],
    [["merged", "kind"], "main.yml:2:9"],
    [["merged", "extra"], "main.yml:4:38"],
    [["merged", "flag"], "main.yml:12:9"],
    [["merged", "absent", "deeper"], "main.yml:10:1"],
    [["shared", "columns", 0], "shared.yml:2:11"],
  ])("%j stands at %s", (path, expected) => {
    expect(shown(place.at(...path).locate())).toBe(expected);
  });

  test("a text is found below a place, and not in the version of an included file", () => {
    expect(shown(place.at("list").find("two").locate())).toBe("items.yml:2:3");
    expect(shown(place.at("shared").find("version").locate())).toBe("shared.yml:2:11");
  });

  test("a scalar keeps its spelling, and a value knows of the anchors in it", () => {
    expect(place.at("first", "flag").typed()).toBe("NO");
    expect(["second", "shared"].map((key) => place.at(key).holdsAnchor())).toEqual([true, false]);
    expect(opened).toBe(includesOpened);
  });
});
