import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { npm, ROOT } from "./run.mjs";

const readJson = (path) => JSON.parse(readFileSync(path, "utf8"));

function isInstalled([name, version]) {
  const manifest = join(ROOT, "node_modules", name, "package.json");
  return existsSync(manifest) && readJson(manifest).version === version;
}

/** Installs the npm packages, unless each is there in the exact version that package.json pins. */
export function installNodePackages() {
  const { devDependencies } = readJson(join(ROOT, "package.json"));
  if (Object.entries(devDependencies).every(isInstalled)) return;
  console.log("Installing the npm packages");
  npm(["ci", "--include=dev", "--ignore-scripts", "--no-audit", "--no-fund"]);
}
