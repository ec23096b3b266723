import { diagnostic, type Result } from "../base/diagnostics/diagnostic.ts";
import { leavesRoot, tidyPath } from "../base/paths.ts";
import { unknownVariable } from "../syntax/mustache.ts";
import type { PackItem } from "./domain.ts";
import type { PackEntry } from "./pack.ts";
import { variableText } from "./variables.ts";

const PLACEHOLDER = /\{\{|\}\}|\{([^{}]*)\}/g;
const NOT_ON_WINDOWS = /[:*?"<>|\p{Cc}]/u;
const LONGEST_PART = 255;

/** An entry's `filename` with its variables filled in: a tidy path that stays inside the output folder. */
export function fileNameOf({ filename, place }: PackEntry, { variables, label }: PackItem): Result<string> {
  const at = () => place.at("filename").locate();
  const unknown: string[] = [];
  const typed = filename.replace(PLACEHOLDER, (whole, name: string | undefined) => {
    if (name === undefined) return whole.charAt(0);
    if (Object.hasOwn(variables, name)) return variableText(variables[name]);
    unknown.push(name);
    return whole;
  });
  if (unknown.length > 0)
    return { diagnostics: unknown.map((name) => unknownVariable(name, Object.keys(variables), at())) };
  const path = tidyPath(typed);
  const problem = problemWith(path, typed);
  if (!problem) return { value: path, diagnostics: [] };
  const message = `The file for ${label} would be ${JSON.stringify(typed)}, which ${problem}.`;
  const hint = "Give a path below the output folder, such as hub/{name}.sql, and check the names that go into it.";
  return { diagnostics: [diagnostic("invalid-file-name", message, at(), hint)] };
}

function problemWith(path: string, typed: string): string | undefined {
  if (leavesRoot(path)) return "is outside the output folder";
  if (path === "." || /[\\/]$/.test(typed)) return "is a folder";
  if (NOT_ON_WINDOWS.test(path)) return "contains a character that is not allowed in a file name";
  return path.split("/").some((part) => Buffer.byteLength(part) > LONGEST_PART) ? "is too long" : undefined;
}
