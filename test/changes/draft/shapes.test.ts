import { load } from "js-yaml";
import { describe, expect, test } from "vitest";
import { project } from "../../support/cli.ts";
import { argumentsOf, CONFIG, exportOf, modelsIn, PACKAGES, problems, SHOP, shop } from "./support.ts";

const init = (subject, ...flags) => subject.json("init", "--from", "shop.csv", ...flags);
const named = ({ models }, type) => models.filter((model) => model.type === type).map(({ name }) => name);

const SHAPES = {
  ...SHOP,
  returns: "*id, order_id>order_lines.order_id@line, line_no>order_lines.line_no@line",
  line_notes: "*order_id>order_lines.order_id@line, *line_no>order_lines.line_no@line, note:text",
  profiles: "*customer_id>customers.customer_id, bio:text",
  invoices: "*id, payer>customers.customer_id, payee>customers.customer_id, corrects>invoices.id",
  invoice_line: "*id, !invoice_id>invoices.id",
  tenants: "*tenant_id",
  sites: "*tenant_id>tenants.tenant_id, *code:text",
  stock: "*sku:text, *load_dt:date, amount",
  prices: "*sku:text, load_dt:timestamp, ldts:timestamp, record_source:text",
  wide: ["*id", ...Array.from({ length: 120 }, (_, index) => `c${index}`)].join(", "),
};

describe.each(PACKAGES)("under %s", (name) => {
  test("children, junctions and extensions get no hub, and no hash repeats a part", async () => {
    const subject = shop(SHAPES);
    const draft = await init(subject, "--package", name);
    expect(named(draft, "hub").join(" ")).toBe(
      "hub_customers hub_invoices hub_orders hub_prices hub_returns hub_sites hub_stock hub_tenants hub_wide",
    );
    expect(draft.models.flatMap(({ rebuilds }) => rebuilds ?? [])).toEqual(Object.keys(SHAPES).sort());
    const hashes = Object.values(modelsIn(subject)).flatMap((model) =>
      Object.values(model.dbtvault_arguments.hashed_columns ?? {}),
    );
    const lists = hashes.map((hash) => hash.columns ?? hash);
    expect(lists.filter((parts) => new Set(parts).size < parts.length)).toEqual([]);
    expect(Math.max(...lists.map(({ length }) => length))).toBe(name === "datavault4dbt" ? 50 : 99);
    expect(argumentsOf(subject, "stg_stock").hashed_columns.stock_hk).toEqual(["sku"]);
    expect(argumentsOf(subject, "stg_returns").hashed_columns.return_order_line_hk).toEqual([
      "id",
      "order_id_ref",
      "line_no",
    ]);
    expect(subject.read(CONFIG).match(/Guess: there are no late rows/g)).toHaveLength(1);
    expect(await problems(subject)).toEqual([]);
  });

  test("deltas with natural keys get no status, and look keys up in all deltas", async () => {
    const subject = shop(SHAPES);
    const draft = await init(
      subject,
      "--package",
      name,
      "--deltas",
      "--business-key",
      "customers=email",
      "orders=clerk",
    );
    expect(named(draft, "status_sat")).toEqual([]);
    expect(subject.read(CONFIG)).toContain("The sources are deltas");
    expect(subject.read("models/shop/src_orders.sql")).toContain('from {{ ref("keys_customers") }}');
    expect(argumentsOf(subject, "sat_tenants").src_payload).toBe("tenant_id");
    expect(await problems(subject)).toEqual([]);
  });

  test("a second system loads a hub, with its key cast and its own spelling kept", async () => {
    const subject = shop();
    await init(subject, "--package", name);
    subject.write({
      "web.csv": exportOf({ users: "*login:text, nick:text", visits: "*id, who:text>users.login" }, "web"),
    });
    const second = ["init", "--from", "web.csv", "--package", name, "--into", "users=hub_customers"];
    const draft = await subject.json(...second);
    expect(draft.diagnostics.map(({ message }) => message)).toEqual([
      "web.users loads hub_customers with login as customer_id, so equal keys become one entity. login is cast from TEXT, since the hub has INTEGER.",
    ]);
    expect(named(draft, "hub")).toEqual(["hub_visits"]);
    expect(JSON.stringify(argumentsOf(subject, "hub_customers"))).toMatch(/stg_users.*stg_visits/);
    expect(subject.read("models/web/src_visits.sql")).toContain("cast(t.who as {{ dbt.type_bigint() }})");
    expect(argumentsOf(subject, "sat_users", "models/web/dbtvault.yml").src_payload).toEqual(["login", "nick"]);
    expect(await problems(subject)).toEqual([]);
    expect((await subject.json(...second, "--check")).code).toBe(0);
    expect((await subject.json("init", "--from", "web.csv", "--update", "--check")).code).toBe(0);
  });
});

test("a hub loads from every stage that has its key", async () => {
  const subject = shop(SHAPES);
  await init(subject);
  expect(argumentsOf(subject, "hub_customers").source_model).toEqual([
    "stg_customers",
    "stg_profiles",
    "stg_invoices_payer",
    "stg_invoices_payee",
    "stg_orders",
  ]);
});

test("a natural key that no constraint vouches for is tested in the source", async () => {
  const subject = shop();
  expect((await init(subject, "--business-key", "SHOP.Customers=PHONE")).codes).toEqual(["unproven-key"]);
  const [customers] = load(subject.read("models/shop/sources.yml")).sources[0].tables;
  expect(customers.columns).toEqual([{ name: "phone", data_tests: ["not_null", "unique"] }]);
  expect(subject.read(CONFIG)).toContain("draft with --business-key orders=COLUMNS");
});

test.each([
  [["--business-key", "customers"], "is not of the form TABLE=COLUMNS"],
  [["--business-key", "customer=email"], "Did you mean customers?"],
  [["--business-key", "customers=emial"], "Did you mean email?"],
  [["--into", "customers=hub_nothing"], "hub_nothing, which is no hub"],
  [["--into", "order_lines=hub_things"], "its key has 2 parts (order_id and line_no), and that of the hub has 1"],
  [["--into", "customers=hub_things", "--package", "datavault4dbt"], "automate_dv hashes keys in another way"],
])("%j is refused", async (flags, message) => {
  const subject = shop(SHOP, { "old.csv": exportOf({ things: "*id" }, "old") });
  await subject.run("init", "--from", "old.csv");
  const { code, stderr } = await subject.run("init", "--from", "shop.csv", ...flags);
  expect(stderr).toContain(message);
  expect(code).not.toBe(0);
  expect(subject.has(CONFIG)).toBe(false);
});

test.each([
  ["ORDERS,id,int,Y\norders,total,int,", ["ORDERS"], []],
  ["ORDERS,id,int,Y\norders,line,int,Y\nOrders,total,int,", ["ORDERS"], []],
  ["ORDERS,id,int,Y\norders,ID,text,", ["ORDERS"], ["orders"]],
])("two spellings of a table are one table unless their columns collide: %j", async (rows, drafted, left) => {
  const subject = project({ "t.csv": `table_name,column_name,data_type,is_primary_key\n${rows}` });
  const draft = await subject.json("init", "--from", "t.csv");
  expect(draft.models.flatMap(({ rebuilds }) => rebuilds ?? [])).toEqual(drafted);
  expect(draft.left.map((omission) => omission.subject)).toEqual(left);
  expect(argumentsOf(subject, "hub_orders", "models/t/dbtvault.yml").src_nk).toEqual(
    rows.includes("line") ? ["id", "line"] : "id",
  );
});

test.each([
  ["deltas", SHOP.order_lines, ["--deltas"]],
  ["its own load date", `${SHOP.order_lines}, *load_dt:timestamp`, []],
])("with %s, a child whose parent's key is looked up is identified by its own key alone", async (_, lines, flags) => {
  const subject = shop({ ...SHOP, order_lines: lines });
  await subject.run("init", "--from", "shop.csv", ...flags, "--business-key", "orders=clerk");
  expect(argumentsOf(subject, "rebuilt_order_lines").parent).toBe("hub_order_lines");
  expect(argumentsOf(subject, "stg_order_lines").hashed_columns.order_line_hk).toEqual(["order_id", "line_no"]);
  expect(await problems(subject)).toEqual([]);
});

const TAGGED = { ...SHOP, tags: "*id", taggings: "who>customers.customer_id, tag>tags.id" };

test.each([
  [[], "lnk_taggings"],
  [["--deltas"], "lnk_taggings"],
  [["--business-key", "customers=email"], "lnk_taggings"],
  [["--business-key", "customers=email", "--deltas"], "hub_taggings"],
])("with %j, a junction without a key is identified by %s", async (flags, parent) => {
  const subject = shop(TAGGED);
  await init(subject, ...flags);
  expect(argumentsOf(subject, "rebuilt_taggings").parent).toBe(parent);
  expect(await problems(subject)).toEqual([]);
});

test("a junction without a key cannot load a hub", async () => {
  const subject = shop(TAGGED, { "old.csv": exportOf({ pairs: "*a, *b" }, "old") });
  await subject.run("init", "--from", "old.csv");
  const { stderr } = await subject.run("init", "--from", "shop.csv", "--into", "taggings=hub_pairs");
  expect(stderr).toContain("shop.taggings has no key, so it cannot load a hub.");
});

test.each([
  ["phone", "No constraint says that phone of shop.customers is never null and is unique."],
  ["phone,fax", "No constraint says that the key (phone, fax) of shop.customers is never null and is unique."],
])("the note about the unproven key %s is a sentence", async (key, sentence) => {
  const { diagnostics } = await init(shop(), "--business-key", `customers=${key}`);
  expect(diagnostics.map(({ message }) => message)).toEqual([expect.stringContaining(sentence)]);
});

describe("a numeric key without a scale", () => {
  const SIZES = {
    sizes: "*size:numeric",
    shoes: "*id, size:numeric>sizes.size",
    steps: "*id>shoes.id, *at_cm:numeric",
  };
  const viewOf = (subject, table, folder = "shop") => subject.read(`models/${folder}/src_${table}.sql`);

  test.each(PACKAGES)("loses its trailing zeros wherever %s hashes it", async (name) => {
    const subject = shop(SIZES);
    await init(subject, "--package", name);
    expect(viewOf(subject, "sizes")).toContain("trim_scale(t.size) as size\n");
    expect(viewOf(subject, "shoes")).toContain("t.size,\n    trim_scale(t.size) as size_ref\n");
    expect(viewOf(subject, "steps")).toContain("trim_scale(t.at_cm) as at_cm\n");
    expect(await problems(subject)).toEqual([]);
  });

  test("is still cast for a hub with a text key", async () => {
    const subject = shop({ codes: "*code:text", sizes: "*size:numeric>codes.code" });
    await init(subject);
    expect(viewOf(subject, "sizes")).toContain("cast(trim_scale(t.size) as {{ dbt.type_string() }})");
  });

  test("is trimmed only on Postgres, where the warehouse is not known", async () => {
    const subject = shop(SIZES, { "profiles.yml": null });
    await init(subject);
    expect(viewOf(subject, "sizes")).toContain('{{ "trim_scale" if target.type == "postgres" else "" }}(t.size)');
  });

  test.each([true, false])("is hashed as its hub has it, trimmed: %s", async (isTrimmed) => {
    const subject = shop(SIZES, { "web.csv": exportOf({ fits: "*fit:numeric" }, "web") });
    await init(subject);
    if (!isTrimmed) subject.write({ "models/shop/src_sizes.sql": viewOf(subject, "sizes").replace("trim_scale", "") });
    expect((await subject.json("init", "--from", "web.csv", "--into", "fits=hub_sizes")).code).toBe(0);
    expect(subject.has("models/web/src_fits.sql")).toBe(isTrimmed);
  });
});
