import { isMapping } from "../base/value.ts";

// Callers in JavaScript have no compiler to tell them of an option of the wrong type.
const isText = (value: unknown) => typeof value === "string";

type Check = [wanted: string, test: (value: unknown) => boolean];

const TEXT: Check = ["a string", isText];
const FLAG: Check = ["true or false", (value) => typeof value === "boolean"];
const CHECKS = new Map<string, Check>([
  ["projectPath", TEXT],
  ["package", TEXT],
  ["output", TEXT],
  ["targetFolder", TEXT],
  ["env", ["an object", isMapping]],
  ["select", ['a list of strings, such as ["hub_book"]', (value) => Array.isArray(value) && value.every(isText)]],
  ["overwrite", FLAG],
  ["handWritten", FLAG],
  ["dryRun", FLAG],
  ["strict", FLAG],
]);

/** Throws a TypeError that names the function and the option. */
export function checkOptions(caller: string, options: unknown, required?: string): void {
  if (!isMapping(options)) {
    const example = required ? `, with ${required}` : "";
    throw new TypeError(`dbtv-gen: ${caller} takes its options as an object${example}.`);
  }
  for (const [name, [wanted, test]] of CHECKS) {
    const value = options[name];
    if ((value !== undefined || name === required) && !test(value))
      throw new TypeError(`dbtv-gen: the option ${name} of ${caller} must be ${wanted}.`);
  }
}
