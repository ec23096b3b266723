import { expect, test } from "vitest";
import { areasOf } from "../../src/commands/diagram/areas.ts";
import { shop } from "../support/cli.ts";

const tablesIn = (dbml) => dbml.match(/(?<=^Table ")\w+/gm).sort();

test("--select keeps the direct neighbours, and a stage only if it is selected", async () => {
  const { stdout } = await shop().run("erd", "--select", "link_order_store", "stg_orders");
  expect(tablesIn(stdout)).toEqual(["hub_order", "hub_store", "link_order_store", "stg_orders"]);
});

test("a hand-written parent is drawn, and one that exists nowhere is not", async () => {
  const subject = shop().edit(
    "models/vault/customer/dbtvault.yml",
    "references: hub_customer",
    "references: people.ID",
  );
  expect((await subject.run("erd")).stdout).not.toContain("people");
  subject.write({ "models/people.sql": "select 1" });
  expect((await subject.run("erd")).stdout).toContain('Ref: "link_referral"."REFERRER_HK" > "people"."ID"');
});

test.each([
  ["vault.dbml", /^\/\/ Generated.*\nTable /],
  ["vault.MMD", /^%% Generated.*\nerDiagram/],
  ["docs/vault.md", /^<!-- Generated.*\n\n```mermaid\nerDiagram/],
  ["vault.html", /^<!-- Generated.*\n<!doctype html>/],
])("%s gets the format of its extension, and is then up to date", async (file, start) => {
  const subject = shop();
  expect((await subject.json("erd", "--output", file)).actions).toEqual({ [file]: "created" });
  expect(subject.read(file)).toMatch(start);
  expect((await subject.json("erd", "--output", file, "--check")).code).toBe(0);
});

test("a person's file is kept", async () => {
  const subject = shop().write({ "README.md": "Mine." });
  expect((await subject.json("erd", "--output", "README.md")).codes).toEqual(["hand-written-file"]);
  expect(subject.read("README.md")).toBe("Mine.");
});

test("folders by kind are no areas: those are grown along the edges, and keep a satellite with its hub", () => {
  const models = Array.from({ length: 600 }, (_, i) => ({
    name: `m${i}`,
    folder: ["hubs", "sats", "links"][i % 3],
    beside: i % 3 === 1 ? i - 1 : undefined,
  }));
  const edges = models.flatMap((_, i) =>
    [[], [i - 1], [i - 2, (i + 1) % 600]][i % 3].map((parent) => ({ child: i, parent })),
  );
  const areas = areasOf(models, edges);
  expect(areas.flatMap((area) => area.models).sort((a, b) => a - b)).toEqual([...models.keys()]);
  expect(Math.max(...areas.map((area) => area.models.length))).toBeLessThan(50);
  expect(areas.length).toBeLessThan(20);
  expect(areas.filter((area) => area.models.some((i) => i % 3 === 1 && !area.models.includes(i - 1)))).toEqual([]);
});
