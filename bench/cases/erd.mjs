import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { BROWSER, launchBrowser } from "../../scripts/lib/browser.mjs";
import { run } from "../../scripts/lib/run.mjs";
import { summarise } from "../lib/measure.mjs";

const MODELS = 2000;
const ROUNDS = 5;

/** From opening the file until a model that was searched for is drawn, with its panel. */
async function timeToUse(browser, file) {
  const page = await browser.newPage();
  const start = performance.now();
  await page.goto(pathToFileURL(file).href);
  await page.locator("#search").fill("hub_e250");
  await page.keyboard.press("Enter");
  await page.locator('[data-model="hub_e250"]').waitFor();
  const seconds = (performance.now() - start) / 1000;
  await page.close();
  return { seconds, megabytes: Number.NaN };
}

export default async function (bench) {
  console.log(`\nerd's page, ${MODELS} models (median of ${ROUNDS})`);
  if (!BROWSER) return console.log("  skipped: there is no Chromium on the PATH");
  const project = bench.project(MODELS);
  const file = join(project, "vault.html");
  const [program, ...args] = bench.gen("erd", "--output", file)(project);
  run(program, args, { stdio: "pipe" });
  const browser = await launchBrowser();
  const times = [];
  for (let round = 0; round < ROUNDS; round++) times.push(await timeToUse(browser, file));
  await browser.close();
  const { page } = bench.print({ page: summarise(times) });
  bench.limit("seconds to open and find a model", page.seconds, 3);
}
