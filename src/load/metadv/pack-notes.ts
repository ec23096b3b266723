import { type Diagnostic, diagnostic } from "../../base/diagnostics/diagnostic.ts";
import type { Workspace } from "../workspace.ts";

/** A note for each `metadv.yml` whose tables are unknown because a pack of the user's writes them. */
export function packNotes({ derivations }: Workspace, consequence: string): Diagnostic[] {
  return derivations
    .filter(({ packFiles }) => packFiles !== undefined)
    .map(({ model: { file } }) => {
      const message = `${file} is written by a pack of your own, whose tables dbtv-gen does not know, so ${consequence}.`;
      const hint = "Let the pack write its own schema.yml, or choose a built-in output with --package.";
      return diagnostic("pack-not-described", message, { file }, hint);
    });
}
