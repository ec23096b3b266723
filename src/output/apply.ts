import { compareText, lazy } from "../base/collections.ts";
import type { Diagnostic, Severity } from "../base/diagnostics/diagnostic.ts";
import { own } from "../base/value.ts";
import { compare, type FileChange } from "./compare.ts";
import type { FileResult, Plan } from "./plan.ts";
import { writeAside } from "./write-aside.ts";

/** A `rules` option. */
export type Levels = Readonly<Record<string, Severity | "off">>;

export interface ApplyOptions {
  overwrite?: boolean;
  dryRun?: boolean;
  strict?: boolean;
}

export interface Applied {
  diagnostics: Diagnostic[];
  /** What was done, or in a dry run would be. Undefined where the diagnostics kept anything from being done. */
  changes?: FileChange[];
}

/** `earlier` is what the run has found so far: with an error in it, or under `strict` a warning, nothing is written. */
export async function applyToDisk(
  plan: Plan,
  earlier: readonly Diagnostic[],
  options: ApplyOptions,
  levels: Levels,
): Promise<Applied> {
  const { changes, diagnostics: found } = compare(plan, options.overwrite ?? false);
  const ofFiles = atLevels(found, levels);
  const check = lazy(async () => [...earlier, ...((await plan.lateCheck?.()) ?? []), ...ofFiles]);
  if (fails([...earlier, ...ofFiles], options)) return { diagnostics: await check() };
  if (options.dryRun) return { diagnostics: await check(), changes };
  // The rules read the project's files, so they must finish before one is removed or a person's is overwritten.
  if (options.overwrite || changes.some(({ action }) => action === "removed")) await check();
  const [{ done, diagnostics: failures }, diagnostics] = await Promise.all([writeAside(changes), check()]);
  return { diagnostics: [...diagnostics, ...failures], changes: done };
}

/** Whether these diagnostics end a run with nothing written. */
export function fails(diagnostics: readonly Diagnostic[], { strict }: { strict?: boolean }): boolean {
  return diagnostics.some(({ severity }) => severity === "error" || (strict && severity === "warning"));
}

/** Sets warnings and notes to the levels of a `rules` option. An error stays one. */
export function atLevels(diagnostics: readonly Diagnostic[], levels: Levels): Diagnostic[] {
  return diagnostics.flatMap((found) => {
    const severity = (found.severity !== "error" && own(levels, found.code)) || found.severity;
    return severity === "off" ? [] : [{ ...found, severity }];
  });
}

export function fileResults(changes: readonly FileChange[]): FileResult[] {
  return changes.map(({ path, action }) => ({ path, action })).sort((a, b) => compareText(a.path, b.path));
}
