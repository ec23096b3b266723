import type { Diagnostic } from "../../base/diagnostics/diagnostic.ts";
import type { Workspace } from "../../load/workspace.ts";

/** The diagnostics of an applied plan, with one message for all the files that `import` has taken over. */
export async function withKeptFilesSummed(diagnostics: Diagnostic[], workspace: Workspace): Promise<Diagnostic[]> {
  const isKept = ({ code }: Diagnostic) => code === "hand-written-file";
  if (!diagnostics.some(isKept)) return diagnostics;
  const { withImportedAsOne } = await import("../../load/on-demand.ts");
  return [
    ...diagnostics.filter((found) => !isKept(found)),
    ...withImportedAsOne(diagnostics.filter(isKept), workspace),
  ];
}
