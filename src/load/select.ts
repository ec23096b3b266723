import micromatch from "micromatch";
import { diagnostic, type Result } from "../base/diagnostics/diagnostic.ts";
import { nearMiss } from "../base/diagnostics/suggest.ts";
import { tidyPath } from "../base/paths.ts";
import { isInside } from "../dbt/project.ts";

/** What `--select` can pick from: a model, or anything else with a name. */
export interface Selectable {
  name: string;
  baseName?: string;
  type?: string;
  path?: string;
  configFile?: string;
}

const FORMS = "Give a name, a glob such as 'sat_*', a folder relative to the project root, or a type such as type:hub.";

/**
 * The items that match a pattern, in their own order; all of them without patterns. A pattern must match something,
 * and `forms` tells what to type where no name is near.
 */
export function select<T extends Selectable>(
  items: readonly T[],
  patterns: readonly string[] | undefined,
  forms = FORMS,
): Result<readonly T[]> {
  if (!patterns) return { value: items, diagnostics: [] };
  const matches = patterns
    .flatMap((pattern) => split(pattern, items))
    .map((pattern) => ({ pattern, found: matching(items, pattern) }));
  const diagnostics = matches
    .filter(({ found }) => found.length === 0)
    .map(({ pattern }) =>
      diagnostic(
        "nothing-selected",
        `--select ${pattern} matches nothing.`,
        undefined,
        guessFor(pattern, items) ?? forms,
      ),
    );
  const chosen = new Set(matches.flatMap(({ found }) => found));
  return { value: diagnostics.length > 0 ? undefined : items.filter((item) => chosen.has(item)), diagnostics };
}

/** dbt takes several names in one quoted argument, so people write that here too. */
function split(pattern: string, items: readonly Selectable[]): string[] {
  return /\S\s+\S/.test(pattern) && matching(items, pattern).length === 0 ? pattern.trim().split(/\s+/) : [pattern];
}

function matching<T extends Selectable>(items: readonly T[], pattern: string): T[] {
  if (pattern === "") return [];
  if (pattern.startsWith("type:"))
    return items.filter(({ type }) => type === pattern.slice("type:".length).toLowerCase());
  const tidy = tidyPath(pattern.replace(/^path:/, ""));
  const matches = micromatch.matcher(tidy, { nocase: true, dot: true });
  const holds = (path: string | undefined) => path !== undefined && (isInside(path, [tidy]) || matches(path));
  const found = items.filter(
    ({ name, path, configFile }) => name === pattern || matches(name) || holds(path) || holds(configFile),
  );
  return found.length > 0 ? found : items.filter(({ baseName }) => baseName !== undefined && matches(baseName));
}

function guessFor(pattern: string, items: readonly Selectable[]): string | undefined {
  const guess = nearMiss(
    pattern,
    items.map(({ name, type }) => (pattern.startsWith("type:") ? `type:${type}` : name)),
  );
  return guess && `Did you mean ${guess}?`;
}
