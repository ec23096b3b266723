// `node scripts/stage-package.mjs FOLDER`: builds the npm package's files into a folder, for the wheel.
// It builds in a copy, so `pip install .` changes nothing in the checkout.
import { cpSync, mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { hasNodePackages } from "./lib/node-packages.mjs";
import { main, node, npm, ROOT } from "./lib/run.mjs";

const SOURCES = [
  "src",
  "scripts",
  "schemas",
  "templates",
  "tsconfig.json",
  "package.json",
  "package-lock.json",
  ".npmrc",
];

/** Most of the download, and none of it needed for a build. A tool that is missing here only costs time. */
const TEST_TOOLS =
  /^(@(types|biomejs|dbml)\/.*|axe-core|fast-check|knip|mermaid|pinia|playwright-core|publint|typescript|vitest|vscode-jsonrpc|vue|yaml-language-server)$/;

const { devDependencies, scripts: _, ...manifest } = JSON.parse(readFileSync(join(ROOT, "package.json"), "utf8"));

function writeManifest(folder, more = {}) {
  writeFileSync(join(folder, "package.json"), `${JSON.stringify({ ...manifest, ...more }, null, 2)}\n`);
}

/** `npm ci` would refuse the shorter list. `npm install` takes the same versions from the lock file. */
function installBuildPackages(folder) {
  const needed = Object.entries(devDependencies).filter(([name]) => !TEST_TOOLS.test(name));
  writeManifest(folder, { devDependencies: Object.fromEntries(needed) });
  npm(["install", "--include=dev", "--ignore-scripts", "--no-audit", "--no-fund", "--no-update-notifier"], {
    cwd: folder,
  });
}

await main(() => {
  const [target] = process.argv.slice(2);
  const copy = mkdtempSync(join(tmpdir(), "dbtv-gen-build-"));
  try {
    for (const path of SOURCES) cpSync(join(ROOT, path), join(copy, path), { recursive: true });
    if (hasNodePackages(ROOT)) symlinkSync(join(ROOT, "node_modules"), join(copy, "node_modules"), "junction");
    else installBuildPackages(copy);
    node(["scripts/build.mjs"], { cwd: copy });
    for (const path of manifest.files) cpSync(join(copy, path), join(target, path), { recursive: true });
    writeManifest(target);
  } finally {
    rmSync(copy, { recursive: true, force: true });
  }
});
