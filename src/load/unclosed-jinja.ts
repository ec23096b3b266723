import { type Diagnostic, diagnostic } from "../base/diagnostics/diagnostic.ts";
import type { Path, Place } from "../base/diagnostics/place.ts";
import type { Value } from "../base/value.ts";
import { hasJinja, holdsJinja, unclosedTag } from "../syntax/jinja/search.ts";

/** dbt would stop at these too, but with a line of the generated file. */
export function unclosedJinja(data: Value, placeOf: (path: Path) => Place): Diagnostic[] {
  const diagnostics: Diagnostic[] = [];
  if (!holdsJinja(data)) return diagnostics;
  const path: string[] = [];
  const visit = (value: Value | undefined) => {
    const tag = typeof value === "string" && hasJinja(value) ? unclosedTag(value) : undefined;
    if (tag) {
      const hint = `Close it. For the characters themselves, write {{ '${tag}' }}.`;
      diagnostics.push(
        diagnostic(
          "invalid-jinja",
          `This value opens Jinja with ${tag} and never closes it.`,
          placeOf(path).locate(),
          hint,
        ),
      );
    }
    if (typeof value !== "object" || value === null) return;
    for (const key of Object.keys(value)) {
      path.push(key);
      visit(key);
      visit((value as Record<string, Value>)[key]);
      path.pop();
    }
  };
  visit(data);
  return diagnostics;
}
