import { spawn } from "node:child_process";
import { once } from "node:events";
import { BROWSER, launchBrowser } from "../../scripts/lib/browser.mjs";
import { run } from "../../scripts/lib/run.mjs";
import { summarise } from "../lib/measure.mjs";

const MODELS = 2000;
const ROUNDS = 5;

/** Each starts from a model's panel, and ends with a form that is ready for its review. */
const EDITS = {
  "rename a column": async (page) => {
    await page.getByRole("button", { name: "Rename a column" }).click();
    await page.getByLabel("New name").fill("RENAMED");
  },
  "add a dimension": async (page) => {
    await page.getByRole("button", { name: "Add dimension" }).click();
    await page.getByLabel("Name", { exact: true }).waitFor();
  },
};

async function timed(work) {
  const start = performance.now();
  await work();
  return { seconds: (performance.now() - start) / 1000, megabytes: Number.NaN };
}

/** Playwright's own wait looks only twice a second after its first few tries, which would count as time. */
function appeared(page, selector) {
  const watch = (wanted) =>
    new Promise((resolve, reject) => {
      const look = () => document.querySelector(wanted) && resolve();
      new MutationObserver(look).observe(document, { childList: true, subtree: true });
      setTimeout(() => reject(new Error(`${wanted} did not appear.`)), 30_000);
      look();
    });
  return page.evaluate(watch, selector);
}

/** Every round has a new process, so nothing is cached when it starts. */
async function round(browser, [program, ...args]) {
  const page = await browser.newPage();
  const button = (name) => page.locator("dialog").getByRole("button", { name, exact: true });
  const times = {};
  let server;
  try {
    times.start = await timed(async () => {
      server = spawn(program, args, { stdio: ["ignore", "pipe", "ignore"] });
      const [address] = await once(server.stdout, "data");
      await page.goto(String(address).trim());
      await appeared(page, "[data-area]");
      await page.locator("#search").fill("sat_e250_a");
      await page.keyboard.press("Enter");
      await appeared(page, '[data-model="sat_e250_a"]');
    });
    for (const [name, fillIn] of Object.entries(EDITS)) {
      await fillIn(page);
      times[name] = await timed(async () => {
        await button("Review").click();
        await appeared(page, "dialog ins");
      });
      await button("Cancel").click();
    }
  } finally {
    await page.close();
    server.kill("SIGINT");
    await once(server, "exit");
  }
  return times;
}

export default async function (bench) {
  console.log(`\nui, ${MODELS} models (median of ${ROUNDS})`);
  if (!BROWSER) return console.log("  skipped: there is no Chromium on the PATH");
  const project = bench.project(MODELS);
  const [program, ...args] = bench.gen("sql")(project);
  run(program, args, { stdio: "pipe" });
  const git = (...words) =>
    run("git", ["-C", project, "-c", "user.name=b", "-c", "user.email=b@example.com", ...words], { stdio: "pipe" });
  git("init");
  git("add", "-A");
  git("commit", "-m", "loaded");
  const browser = await launchBrowser();
  const rounds = [];
  for (let count = 0; count < ROUNDS; count++) rounds.push(await round(browser, bench.gen("ui", "--no-open")(project)));
  await browser.close();
  const names = ["start", ...Object.keys(EDITS)];
  const times = bench.print(Object.fromEntries(names.map((name) => [name, summarise(rounds.map((one) => one[name]))])));
  bench.limit("seconds from the command to a model that was searched for", times.start.seconds, 2);
  for (const name of Object.keys(EDITS)) bench.limit(`seconds to review: ${name}`, times[name].seconds, 0.5);
}
