import { execFileSync } from "node:child_process";
import { devNull } from "node:os";
import { expect } from "vitest";
import { compareVaults } from "../../../src/changes/compare.ts";
import { judgeChanges } from "../../../src/commands/diff/verdicts/index.ts";
import { loadWorkspace } from "../../../src/load/load.ts";
import { project } from "../../support/cli.ts";

const ENV = { PATH: process.env.PATH, GIT_CONFIG_GLOBAL: devNull, GIT_CONFIG_NOSYSTEM: "1" };

export function git(cwd, ...args) {
  const author = ["-c", "user.name=test", "-c", "user.email=test@example.com"];
  return execFileSync("git", [...author, ...args], { cwd, env: ENV, encoding: "utf8", stdio: "pipe" });
}

/** Commits all that a folder holds, in a new repository if need be. */
export function commit(folder) {
  folder.env = { ...ENV };
  git(folder.root, "init", "--quiet", "--template=", "--initial-branch=main");
  git(folder.root, "add", "--all");
  git(folder.root, "commit", "--quiet", "--allow-empty", "--message", "Loaded");
  return folder;
}

export async function diff(folder, ...args) {
  const { changes, diagnostics, codes } = await folder.json("diff", ...args);
  expect(diagnostics.filter(({ severity }) => severity === "error")).toEqual([]);
  return { ...summed(changes), codes };
}

/** Each model's worst impact, where that is not `safe`, and each model's messages. */
function summed(changes) {
  const worse = changes.filter(({ impact }) => impact !== "safe").toReversed();
  const said = (name) => changes.flatMap(({ model, message }) => (model === name ? message : [])).join("\n");
  return { changes, said, verdicts: Object.fromEntries(worse.map(({ model, impact }) => [model, impact])) };
}

export const all = (impact, ...models) => Object.fromEntries(models.map((model) => [model, impact]));

export const config = (models) => JSON.stringify({ dbtvault: { models } });

export const stage = (name, source_model, args = {}, rest = {}) => ({
  name,
  model_type: "stage",
  dbtvault_arguments: { source_model, ...args },
  ...rest,
});

export const hub = (source_model, args = {}) => ({
  name: "hub",
  model_type: "hub",
  dbtvault_arguments: { src_pk: "HK", src_nk: "ID", src_ldts: "LDTS", src_source: "SRC", source_model, ...args },
});

/** Compares the projects in two folders, which is quicker than by way of git. */
export async function compare(...roots) {
  const [before, after] = await Promise.all(roots.map((cwd) => loadWorkspace({ cwd, env: {} })));
  expect([before, after].flatMap(({ diagnostics }) => diagnostics)).toEqual([]);
  return summed(judgeChanges(compareVaults(before.value, after.value).changes));
}

export const withModels = (models, files = {}) => project({ "models/dbtvault.yml": config(models), ...files });

/** Today's files are written over the earlier ones. */
export const between = (before, after, [oldFiles, newFiles] = []) =>
  compare(withModels(before, oldFiles).root, withModels(after, { ...oldFiles, ...newFiles }).root);
