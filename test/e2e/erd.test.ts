// The three formats in what really reads them: @dbml/core, Mermaid, and Chromium.
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { Parser } from "@dbml/core";
import { dump } from "js-yaml";
import { afterAll, beforeAll, expect, onTestFinished, test } from "vitest";
import { launchBrowser } from "../../scripts/lib/browser.mjs";
import { Folder, project, REPOSITORY, shop } from "../support/cli.ts";
import { describeWith, expectedEdges, recorded } from "./support/index.ts";

const HOSTILE =
  "It's \"odd\" `code` </script><script>document.title='hacked'</script> <!-- <img src=x onerror=alert(1)> C:\\new ''' %%{init}%% direction TB *a* ~b~ #35; &amp;\nsecond line\\";
const ODD_COLUMN = '"a ""b"" `c` </script>"';
const ODD_NAME = "hub_é&%`x`";

const shopWithCatalog = () => shop().write({ "target/catalog.json": recorded("catalog.json") });

function hostile() {
  const common = { src_ldts: "PK", src_source: "SRC", source_model: "raw" };
  const models = [
    {
      name: ODD_NAME,
      model_type: "hub",
      description: HOSTILE,
      columns: { ID: { description: HOSTILE } },
      dbtvault_arguments: { src_pk: ODD_COLUMN, src_nk: "ID", ...common },
    },
    {
      name: "class",
      model_type: "sat",
      dbtvault_arguments: { src_pk: ODD_COLUMN, src_hashdiff: "HD", src_payload: ["2ND"], ...common },
    },
  ];
  return project({ "models/raw.sql": "select 1", "models/dbtvault.yml": dump({ dbtvault: { models } }) });
}

async function dbml(subject, ...flags) {
  return Parser.parse((await subject.run("erd", ...flags)).stdout, "dbmlv2").schemas[0];
}

test("the DBML has exactly the shop's edges, with keys and types", async () => {
  const { tables, refs } = await dbml(shopWithCatalog());
  const edges = refs.map(({ endpoints }) =>
    endpoints
      .map((end) => `${end.tableName}.${end.fieldNames}`)
      .join(" > ")
      .toLowerCase(),
  );
  expect(edges.sort()).toEqual(expectedEdges());
  expect(tables).toHaveLength(25);
  const table = (name) => tables.find((found) => found.name === name);
  expect(table("hub_order").fields[0]).toMatchObject({ name: "ORDER_HK", pk: true, type: { type_name: "bytea" } });
  expect(table("sat_order").indexes[0].columns.map(({ value }) => value)).toEqual(["ORDER_HK", "LOAD_DATETIME"]);
});

test("text stays text in DBML", async () => {
  const [hub] = (await dbml(hostile())).tables;
  expect([hub.name, hub.note, hub.fields[0].name, hub.fields[1].note]).toEqual([
    ODD_NAME,
    HOSTILE,
    'a "b" `c` </script>',
    HOSTILE,
  ]);
});

describeWith({ browser: true }, "in Chromium", () => {
  let browser;
  beforeAll(async () => {
    browser = await launchBrowser();
  });
  afterAll(() => browser.close());

  /** What Mermaid parses and draws. */
  async function mermaid(subject) {
    await subject.run("erd", "--output", "vault.mmd");
    const page = await browser.newPage();
    await page.addScriptTag({ path: join(REPOSITORY, "node_modules/mermaid/dist/mermaid.min.js") });
    return page.evaluate(async (text) => {
      const { mermaid: library } = globalThis;
      document.body.innerHTML = (await library.render("diagram", text)).svg;
      const { db } = await library.mermaidAPI.getDiagramFromText(text);
      const names = new Map([...db.getEntities()].map(([name, { id }]) => [id, name]));
      const edges = db
        .getRelationships()
        .map(({ entityA, roleA, entityB }) => `${names.get(entityA)}.${roleA} > ${names.get(entityB)}`);
      return { edges, labels: [...document.querySelectorAll(".nodeLabel")].map((label) => label.textContent) };
    }, subject.read("vault.mmd"));
  }

  test("the Mermaid has exactly the shop's edges", async () => {
    const { edges } = await mermaid(shopWithCatalog());
    expect(edges.map((edge) => edge.toLowerCase()).sort()).toEqual(
      expectedEdges().map((edge) => edge.replace(/\.\w+$/, "")),
    );
  });

  test("text stays text in Mermaid", async () => {
    const { edges, labels } = await mermaid(hostile());
    expect(edges).toHaveLength(1);
    expect(labels).toEqual(
      expect.arrayContaining([ODD_NAME, "class", HOSTILE.replace("\n", " "), 'a "b" `c` </script>']),
    );
  });

  /** Opens a project's page. The test fails on any console error or request. */
  async function open(subject, fragment = "", options = {}) {
    expect((await subject.run("erd", "--output", "vault.html")).code).toBe(0);
    const url = pathToFileURL(join(subject.root, "vault.html")).href;
    const page = await browser.newPage({ viewport: { width: 1400, height: 850 }, ...options });
    const noise = [];
    page.on("console", (message) => noise.push(message.text()));
    page.on("pageerror", (error) => noise.push(String(error)));
    page.on("request", (request) => request.url().startsWith(url) || noise.push(request.url()));
    onTestFinished(async () => {
      await page.close();
      expect(noise).toEqual([]);
    });
    await page.goto(url + fragment);
    return page;
  }

  const namesOf = (page, selector) =>
    page.locator(selector).evaluateAll((cards) => cards.map((card) => card.dataset.model).sort());

  async function search(page, text) {
    await page.keyboard.press("/");
    await page.locator("#search").fill(text);
    await page.keyboard.press("Enter");
    return page.locator("#panel h2").textContent();
  }

  test("search chooses the best match, lights its neighbours and fills the panel", async () => {
    const page = await open(
      shopWithCatalog().edit("models/stage/dbtvault.yml", "[STATUS, TOTAL, ORDERED_ON]", "[STATUS, ORDERED_ON]"),
    );
    expect(await page.locator(".line").count()).toBe(32);
    expect(await search(page, "store")).toBe("hub_store");
    expect(await namesOf(page, ".card.lit")).toEqual(["hub_store", "link_order_store"]);
    expect(await search(page, "ordered_on")).toBe("sat_order");
    const text = await page.locator("#panel").innerText();
    for (const part of [
      "ORDER_HK, LOAD_DATETIME",
      "models/vault/sales/dbtvault.yml:23",
      "payload · numeric(10,2)",
      "automate_dv.sat(",
      "payload-not-in-hashdiff",
    ]) {
      expect(text).toContain(part);
    }
  });

  test("lineage leads through hashed and derived columns to the source", async () => {
    const page = await open(shop(), "#model=link_referral");
    await page.locator('[data-column="REFERRAL_HK"] summary').click();
    const lineage = await page.locator("details[open] .lineage").innerText();
    expect(lineage.split("\n").map((line) => line.trim())).toEqual([
      "REFERRAL_HK in stg_web_accounts hashed",
      "CUSTOMER_ID in stg_web_accounts derived: UPPER(TRIM(ACCOUNT_REF))",
      "ACCOUNT_REF in raw_web_accounts",
      "REFERRER_REF in raw_web_accounts",
    ]);
  });

  test("the fragment holds the choice, and the keyboard reaches it", async () => {
    const page = await open(shop());
    await page.locator('[data-model="hub_order"]').focus();
    await page.keyboard.press("Enter");
    await page.getByRole("checkbox", { name: "satellite" }).uncheck();
    expect(new URL(page.url()).hash).toBe("#model=hub_order&hide=satellite");
    await page.reload();
    expect([await page.locator("#panel h2").textContent(), await page.locator(".card").count()]).toEqual([
      "hub_order",
      16,
    ]);
    await page.keyboard.press("Escape");
    await page.getByLabel("Folder").selectOption("models/query");
    expect(await namesOf(page, ".card")).toEqual(["bridge_customer_products", "pit_customer"]);
    expect(await page.locator("#panel").isHidden()).toBe(true);
  });

  test("text stays text in the page and in the saved SVG", async () => {
    const page = await open(hostile());
    expect(await search(page, "é&")).toBe(ODD_NAME);
    await page.reload();
    expect(await page.locator("#panel p.description").textContent()).toBe(HOSTILE);
    expect([await page.title(), await page.locator("img").count()]).toEqual(["demo: Data Vault", 0]);
    const [download] = await Promise.all([page.waitForEvent("download"), page.getByText("Save SVG").click()]);
    const saved = readFileSync(await download.path(), "utf8");
    const names = await page.evaluate(
      (text) =>
        [...new DOMParser().parseFromString(text, "image/svg+xml").querySelectorAll("text")].map(
          (label) => label.textContent,
        ),
      saved,
    );
    expect(names).toEqual([ODD_NAME, "hub · ID", "class", "sat"]);
  });

  test("no cards overlap, no label is cut off, and a narrow screen does not scroll sideways", async () => {
    const page = await open(shop(), "#hub_order", { viewport: { width: 380, height: 740 }, colorScheme: "dark" });
    const faults = await page.evaluate(() => {
      const frames = [...document.querySelectorAll(".frame")].map((frame) => frame.getBoundingClientRect());
      const meet = (a, b) => a !== b && a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom;
      const sticksOut = (label) =>
        label.getBoundingClientRect().right > label.parentNode.firstChild.getBoundingClientRect().right;
      return {
        overlaps: frames.filter((a) => frames.some((b) => meet(a, b))).length,
        cutOff: [...document.querySelectorAll(".card text")].filter(sticksOut).length,
        tooWide: document.documentElement.scrollWidth > innerWidth,
      };
    });
    expect(faults).toEqual({ overlaps: 0, cutOff: 0, tooWide: false });
  });

  test("a large vault opens on its areas, and a model comes with its neighbours from other areas", async () => {
    const subject = new Folder();
    execFileSync(process.execPath, [join(REPOSITORY, "bench/make-project.mjs"), subject.root, "500"]);
    const page = await open(subject);
    expect(await page.locator(".area").count()).toBe(10);
    await page.locator('[data-area="models/area_3"]').click();
    expect(await page.locator(".card").count()).toBe(40);
    expect(await search(page, "hub_e20")).toBe("hub_e20");
    expect(await namesOf(page, ".card.lit")).toEqual(["hub_e20", "lnk_e19", "lnk_e20", "sat_e20_a", "sat_e20_b"]);
  });
});
