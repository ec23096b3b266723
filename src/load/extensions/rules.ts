import { posix } from "node:path";
import { type Diagnostic, diagnostic, type Result } from "../../base/diagnostics/diagnostic.ts";
import type { Place } from "../../base/diagnostics/place.ts";
import { readText } from "../../dbt/read-text.ts";
import { filesBelow } from "../../dbt/scan.ts";
import { thrownText, UserModule } from "../../dbt/user-module.ts";
import type { Rule } from "../../vault/rule.ts";
import { missingFolder } from "./folders.ts";
import { guarded, isObject } from "./guard.ts";

export interface OwnRules {
  rules: Rule[];
  /** A rule that fails as it runs adds to these. */
  diagnostics: Diagnostic[];
}

const MODULE = /\.[cm]?[jt]s$/i;
const NOT_A_RULE = /^_|\.(d|test|spec)\.\w+$/i;
const SEVERITIES: readonly unknown[] = [undefined, "error", "warning", "note"];
const FORM = 'A rule has the form: export default { code: "my-rule", *checkModel(model) { yield { message: "…" }; } };';

/** Runs the modules that lie directly in a `validations-dir`, and takes the rules that they export. */
export async function loadRules(root: string, folder: string, option?: Place): Promise<OwnRules> {
  const listing = filesBelow(root, folder);
  if (!listing) return { rules: [], diagnostics: [missingFolder(folder, option)] };
  const files = listing.files.filter(
    (file) => posix.dirname(file) === folder && !NOT_A_RULE.test(posix.basename(file)),
  );
  const diagnostics = files.filter((file) => /\.py$/i.test(file)).map(pythonRule);
  const rules: Rule[] = [];
  const filesByCode = new Map<string, string>();
  for (const file of files.filter((name) => MODULE.test(name))) {
    const { value: source, diagnostics: unread } = readText(root, file);
    const module = new UserModule(root, file, source?.text ?? "");
    const { value = [], diagnostics: found } = unread.length > 0 ? { diagnostics: unread } : await rulesOf(module);
    diagnostics.push(...found);
    for (const rule of value) {
      const firstFile = filesByCode.get(rule.code);
      if (firstFile) diagnostics.push(codeTaken(module, rule.code, firstFile));
      else rules.push(guarded(rule, module, diagnostics));
      filesByCode.set(rule.code, file);
    }
  }
  return { rules, diagnostics };
}

async function rulesOf(module: UserModule): Promise<Result<Rule[]>> {
  try {
    const exported = Object.values(await module.load()).flat();
    // CommonJS gives its named exports as one default export.
    const values = exported.flatMap((value) =>
      isObject(value) && !looksLikeRule(value) ? Object.values(value) : [value],
    );
    const candidates = [...new Set(values.filter(looksLikeRule))];
    const problem = candidates.length === 0 ? "exports no rule" : candidates.map(problemOf).find(Boolean);
    const hint = `${FORM}\nA module whose name starts with _ is not taken for a rule.`;
    if (problem) return { diagnostics: [notLoaded(module, problem, hint)] };
    return { value: candidates as unknown as Rule[], diagnostics: [] };
  } catch (thrown) {
    const hint = `Fix it, or move it out of the folder. node ${module.file} shows the whole error.`;
    return { diagnostics: [notLoaded(module, `cannot be loaded: ${thrownText(thrown)}`, hint, thrown)] };
  }
}

function looksLikeRule(value: unknown): value is Record<string, unknown> {
  return isObject(value) && ("code" in value || "checkModel" in value || "checkVault" in value);
}

function problemOf({ code, severity, checkModel, checkVault }: Record<string, unknown>): string | undefined {
  if (typeof code !== "string" || !/^[\w./-]+$/.test(code))
    return "exports a rule without a code of letters, digits and hyphens";
  if (!SEVERITIES.includes(severity)) return `gives ${code} a severity other than error, warning or note`;
  const checks = [checkModel, checkVault].filter((check) => check !== undefined);
  const hasCheck = checks.length > 0 && checks.every((check) => typeof check === "function");
  return hasCheck ? undefined : `gives ${code} no function checkModel or checkVault`;
}

function notLoaded(module: UserModule, problem: string, hint: string, thrown?: unknown): Diagnostic {
  return diagnostic("rule-not-loaded", `${module.file} ${problem}.`, module.locate(thrown), hint);
}

function codeTaken(module: UserModule, code: string, firstFile: string): Diagnostic {
  return notLoaded(module, `has the code ${code}, as a rule in ${firstFile} does`, "Give each rule a code of its own.");
}

function pythonRule(file: string): Diagnostic {
  const hint = 'Port it to a .mjs module: see "Porting a metadv validator" in docs/guides/extending.md of dbtv-gen.';
  return diagnostic(
    "python-rule",
    `${file} is Python, which dbtv-gen does not run, so its checks are skipped.`,
    { file },
    hint,
  );
}
