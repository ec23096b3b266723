import { expect, test } from "vitest";
import { CONFIG, SHOP, shop } from "../../changes/draft/support.ts";

async function drafted(customers = SHOP.customers) {
  const subject = shop({ customers });
  await subject.run("init", "--from", "shop.csv");
  return subject;
}

async function selected(subject) {
  expect((await subject.json("sql", "--strict")).code).toBe(0);
  const [, list] = /\nselect\n(.*)\nfrom timeline/s.exec(subject.read("models/shop/rebuilt_customers.sql"));
  return list.replace(/\w+\.|\s+(?= )/g, "").trim();
}

test("it has the table's columns in their order, and a period that clashes with none", async () => {
  const subject = await drafted("valid_to:date, *id, tags:text[]");
  expect(await selected(subject)).toBe(
    "valid_to, id, cast(tags as text[]) as tags, dbtv_moment as vault_valid_from, dbtv_until as vault_valid_to",
  );
});

test("a column that is no longer loaded is shown only if it is kept, and the target has it", async () => {
  const subject = await drafted("*id, name:text, Old One");
  subject.write({ [CONFIG]: subject.read(CONFIG).replaceAll("[name, old_one]", "[name]") });
  expect(await selected(subject)).not.toContain("old_one");
  subject.edit(CONFIG, "model_type: sat\n", "model_type: sat\n      columns: { old_one: { kept: true } }\n");
  expect(await selected(subject)).toContain(
    '{%- if "old_one" in sat_customers_columns %} old_one as {{ dbtv_quote("Old One") }},',
  );
});

test.each([
  ["src_payload: [email, phone, fax]", "src_payload: { exclude_columns: true, columns: [x] }", "invalid-mart"],
  ["{ parent: hub_customers,", "{ parent: hub_customers, rename: { fax: phone },", "column-clash"],
  ["{ parent: hub_customers,", "{ parent: sat_customers,", "invalid-mart"],
])("%s as %s is refused", async (before, after, code) => {
  const subject = (await drafted()).edit(CONFIG, before, after);
  expect((await subject.json("validate")).codes).toEqual([code]);
});
