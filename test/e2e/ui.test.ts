// The editor as a person uses it: the built command, Chromium, and real dbt.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { join } from "node:path";
import axe from "axe-core";
import { afterAll, beforeAll, expect, onTestFinished, test } from "vitest";
import { launchBrowser } from "../../scripts/lib/browser.mjs";
import { REPOSITORY, shop } from "../support/cli.ts";
import { commit } from "../support/ui.ts";
import { describeWith, Project } from "./support/index.ts";

const SOURCES =
  "version: 2\nsources:\n  - { name: crm, schema: crm, tables: [{ name: customers }, { name: orders }] }\n";
const TABLES = [
  "create schema crm",
  "create table crm.customers as from (values (1, 'Ann', '111'), (2, 'Bob', '222')) as t (id, name, phone)",
  "create table crm.orders as from (values (10, 1, 'open'), (11, 3, 'paid')) as t (id, customer_id, status)",
];
const HOSTILE = `<img src=x onerror="document.title='hacked'"> </script> {{ x }} & 'y'`;

describeWith({ browser: true }, "ui in Chromium", () => {
  let browser;
  beforeAll(async () => {
    browser = await launchBrowser();
  });
  afterAll(() => browser.close());

  /** `problems` collects the page's errors, which include what its policy refuses, and requests to elsewhere. */
  async function open({ root }) {
    const server = spawn(process.execPath, [join(REPOSITORY, "dist/cli.js"), "ui", "--no-open"], { cwd: root });
    onTestFinished(() => server.kill());
    const address = new URL(String((await once(server.stdout, "data"))[0]));
    const page = await browser.newPage({ viewport: { width: 1280, height: 720 } });
    onTestFinished(() => page.close());
    page.setDefaultTimeout(60_000);
    const problems = [];
    page.on("pageerror", ({ message }) => problems.push(message));
    page.on("console", (message) => message.type() === "error" && problems.push(message.text()));
    page.on("request", (request) => request.url().startsWith(address.origin) || problems.push(request.url()));
    await page.goto(address.href);
    const button = (name) => page.getByRole("button", { name, exact: true });
    const expectAccessible = async (...schemes) => {
      await page.evaluate(axe.source);
      for (const colorScheme of schemes) {
        await page.emulateMedia({ colorScheme });
        const { violations } = await page.evaluate('axe.run({ resultTypes: ["violations"] })');
        expect(violations.map(({ id, nodes }) => `${id}: ${nodes[0].html}`)).toEqual([]);
      }
    };
    return { server, page, problems, button, expectAccessible, card: (name) => page.locator(`[data-model="${name}"]`) };
  }

  test("clicks alone build a vault that dbt loads, and a renamed column is migrated", async () => {
    const project = await Project.create({
      files: { "models/sources.yml": SOURCES, ".gitignore": "target\nlogs\n*.duckdb*\n" },
    });
    for (const statement of TABLES) await project.database.query(statement);
    await project.dbt("docs", "generate", "--no-compile");
    const { server, page, problems, button, card, expectAccessible } = await open(project);
    const tick = (name) => page.getByRole("checkbox", { name, exact: true }).check();
    const choose = async (label, value) => {
      await Promise.all([
        page.waitForResponse(/api\/form/),
        page.getByLabel(label, { exact: true }).selectOption(value),
      ]);
    };
    const save = async (name) => {
      await button("Review").click();
      await button("Save").click();
      await page.getByRole("status").getByText(`Saved: Add ${name}.`).waitFor();
    };
    await page.getByRole("heading", { name: "Your vault has no tables yet" }).waitFor();
    await expectAccessible("dark");
    await page.getByRole("button", { name: "Start with a hub" }).click();
    await page.getByRole("checkbox", { name: "id", exact: true }).uncheck();
    await button("Review").click();
    await page.getByRole("alert").getByText("Choose the columns").waitFor();
    await expectAccessible("light");
    await tick("id");
    await save("hub_customer");
    await button("Add satellite").click();
    await save("sat_customer");
    await button("Add hub").click();
    await tick("id");
    await save("hub_order");
    await button("Add link").click();
    await page.getByLabel("First hub").waitFor();
    await choose("Source table", "crm.orders");
    await save("lnk_order_customer");
    await card("hub_order").click();
    await button("Add satellite").click();
    await save("sat_order");
    await card("hub_customer").click();
    await button("Add dimension").click();
    await tick("Keep history (type 2)");
    await save("dim_customer");

    const rows = (sql) => project.database.query(`${sql} order by 1`);
    await project.dbt("build");
    expect(await rows("select id from hub_customer")).toEqual([["1"], ["2"], ["3"]]);
    const linked = "lnk_order_customer join hub_customer as c using (customer_hk) join sat_order using (order_hk)";
    expect(await rows(`select c.id, status from ${linked}`)).toEqual([
      ["1", "open"],
      ["3", "paid"],
    ]);

    commit(project.root);
    await card("sat_customer").click();
    await button("Rename a column").click();
    await page.getByLabel("Column", { exact: true }).selectOption("phone");
    await page.getByLabel("New name").fill("contact");
    await button("Review").click();
    await page.getByText("The column phone becomes contact.").waitFor();
    await page.getByText("sat_customer: renames phone to contact; recomputes customer_hashdiff").waitFor();
    await expectAccessible("dark", "light");
    await button("Save").click();
    const steps = page.getByRole("status").getByRole("listitem");
    await steps.first().waitFor();
    for (const step of await steps.allTextContents()) await project.dbt(...step.split(" ").slice(1));
    await project.dbt("build", "--select", "sat_customer");
    expect(await rows("select name, contact from sat_customer")).toEqual([
      ["Ann", "111"],
      ["Bob", "222"],
    ]);
    expect(await rows("select contact from dim_customer where id < 3")).toEqual([["111"], ["222"]]);
    expect(problems).toEqual([]);
    server.kill("SIGINT");
    expect(await once(server, "exit")).toEqual(process.platform === "win32" ? [null, "SIGINT"] : [0, null]);
  });

  test("the page follows the disk and keeps its view, shows text as text, and works by keyboard", async () => {
    const folder = shop();
    const config = "models/vault/sales/dbtvault.yml";
    const { page, problems, button, card, expectAccessible } = await open(folder);
    await card("sat_order").waitFor();
    await page.keyboard.press("/");
    await page.keyboard.type("sat_order");
    await page.keyboard.press("Enter");
    await button("Edit description").press("Enter");
    await page.getByLabel("Description", { exact: true }).fill(HOSTILE);
    await button("Review").press("Enter");
    await button("Save").waitFor();
    folder.edit(config, "version: 2", "version: 2 # mine");
    await button("Save").press("Enter");
    await button("Review again").press("Enter");
    await button("Save").press("Enter");
    await page.locator("#panel").getByText(HOSTILE).waitFor();
    expect(folder.read(config)).toContain("# mine");

    await button("Zoom in").click();
    const view = () => page.locator("#content").getAttribute("transform");
    const zoomed = await view();
    const results = [{ unique_id: "test.shop.dbtv_audit_sat_order", status: "fail", failures: 3 }];
    folder.write({ "target/run_results.json": JSON.stringify({ results }) });
    await card("sat_order").getByRole("img", { name: "An audit failed" }).waitFor();
    await page.locator("#panel").getByText("The audit of sat_order found 3 rows").waitFor();
    folder.edit(config, "model_type: hub", "model_type hub");
    await page
      .getByRole("alert")
      .getByText(new RegExp(`${config}:\\d+`))
      .waitFor();
    await expectAccessible("light");
    folder.edit(config, "model_type hub", "model_type: hub").edit(config, "name: order_line", "name: é&%x");
    await card("sat_é&%x").waitFor();
    expect([await view(), await card("sat_order").getAttribute("aria-pressed")]).toEqual([zoomed, "true"]);
    await page.getByRole("button", { name: "Findings" }).click();
    await expectAccessible("dark");
    expect([await page.title(), problems]).toEqual(["shop: dbtv-gen", []]);
  });
});
