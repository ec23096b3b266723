import { resolve } from "node:path";
import type { Diagnostic } from "../base/diagnostics/diagnostic.ts";
import { inReadingOrder } from "../base/diagnostics/order.ts";
import { leavesRoot, relativeTo } from "../base/paths.ts";
import type { Environment } from "../dbt/project.ts";

/** Diagnostics as GitHub workflow commands, which show on the lines of a pull request. */
export function annotations(diagnostics: readonly Diagnostic[], root: string | undefined, env: Environment): string {
  return inReadingOrder(diagnostics)
    .map(({ severity, code, message, hint, file, line, column }) => {
      const properties = Object.entries({ file: file && inRepository(file, root, env), line, col: column, title: code })
        .filter(([, value]) => value !== undefined)
        .map(([name, value]) => `${name}=${escaped(String(value), /[%\r\n:,]/g)}`);
      const text = escaped(hint ? `${message}\n${hint}` : message, /[%\r\n]/g);
      return `::${severity === "note" ? "notice" : severity} ${properties.join(",")}::${text}\n`;
    })
    .join("");
}

/** GitHub wants a path from the repository's root, and the dbt project may lie deeper. */
function inRepository(file: string, root: string | undefined, { GITHUB_WORKSPACE: repository }: Environment): string {
  const path = root && repository ? relativeTo(repository, resolve(root, file)) : file;
  return leavesRoot(path) ? file : path;
}

function escaped(text: string, special: RegExp): string {
  return text.replace(special, encodeURIComponent);
}
