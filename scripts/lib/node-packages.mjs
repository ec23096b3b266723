import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { npm, ROOT } from "./run.mjs";

export const NPM_CI = ["ci", "--include=dev", "--ignore-scripts", "--no-audit", "--no-fund"];

const readJson = (path) => JSON.parse(readFileSync(path, "utf8"));

function isInstalled([name, version]) {
  const manifest = join(ROOT, "node_modules", name, "package.json");
  return existsSync(manifest) && readJson(manifest).version === version;
}

/** Whether our node_modules holds each package in the exact version that a checkout's package.json pins. */
export function hasNodePackages(checkout) {
  const { devDependencies } = readJson(join(checkout, "package.json"));
  return Object.entries(devDependencies).every(isInstalled);
}

export function installNodePackages() {
  if (hasNodePackages(ROOT)) return;
  console.log("Installing the npm packages");
  npm(NPM_CI);
}
