import { spawnSync } from "node:child_process";
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { onTestFinished } from "vitest";
import { ROOT } from "../../scripts/lib/run.mjs";

export function writeFiles(folder: string, files: Record<string, string>) {
  for (const [path, text] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), text);
  }
}

/** A folder with these files, removed when the test ends. */
export function folderWith(files: Record<string, string>): string {
  const folder = mkdtempSync(join(tmpdir(), "dbtv-gen-scripts-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  writeFiles(folder, files);
  return folder;
}

export function runScript(name: string, argument: string, variables = {}) {
  const options = { encoding: "utf8", env: { ...process.env, ...variables } } as const;
  const { status, stdout } = spawnSync(process.execPath, [join(ROOT, "scripts", name), argument], options);
  return { status, lines: stdout.trimEnd().split("\n") };
}
