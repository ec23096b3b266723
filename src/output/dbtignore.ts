import type { Result } from "../base/diagnostics/diagnostic.ts";
import type { Project } from "../dbt/project.ts";
import { readText } from "../dbt/read-text.ts";
import type { SharedFile } from "./plan.ts";

const FILE = ".dbtignore";
const USUAL_LINES = ["dbtvault.yml", "*.dbtvault.yml"];

/** `.dbtignore` with the usual lines and these, after what it holds. */
export function withIgnoreLines(project: Project, more: readonly string[] = []): Result<SharedFile> {
  const { value: present, diagnostics } = readText(project.root, FILE);
  if (diagnostics.length > 0) return { diagnostics };
  const before = present?.text ?? "";
  const has = new Set(before.split(/\r?\n/).map((line) => line.trim()));
  const newline = before.includes("\r\n") ? "\r\n" : "\n";
  const added = [...new Set([...USUAL_LINES, ...more])].filter((line) => !has.has(line)).map((line) => line + newline);
  const gap = added.length > 0 && before !== "" && !before.endsWith("\n") ? newline : "";
  return {
    value: { kind: "shared", path: FILE, text: before + gap + added.join(""), encoding: present?.encoding },
    diagnostics,
  };
}
