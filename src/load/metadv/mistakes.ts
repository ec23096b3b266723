import { type Diagnostic, diagnostic, hasErrors } from "../../base/diagnostics/diagnostic.ts";
import { own } from "../../base/value.ts";
import type { Project } from "../../dbt/project.ts";
import type { EntityModel } from "../../vault/entities.ts";
import type { ModelOptions } from "../../vault/model.ts";
import { loadRules } from "../extensions/rules.ts";
import type { Output } from "./choose-output.ts";
import type { MetadvFile } from "./read.ts";
import { KEY_RULES } from "./rules/index.ts";
import { structureErrors, unusableNames } from "./structure.ts";

/** The errors that must be reported before models are derived from a `metadv.yml`. */
export async function mistakesIn(
  read: MetadvFile,
  output: Output | undefined,
  options: ModelOptions,
  project: Project,
): Promise<Diagnostic[]> {
  const { model, unknownKeys } = read;
  const isPack = output !== undefined && "pack" in output;
  const found = [
    // metadv hands every key on to the templates, so a user's pack may have a use for one that the schema lacks.
    ...unknownKeys.map((problem): Diagnostic => (isPack ? { ...problem, severity: "warning" } : problem)),
    ...structureErrors(model),
    ...(isPack ? [] : unusableNames(model)),
  ];
  return hasErrors(found) ? found : [...found, ...(await missingKeys(model, options, project))];
}

/** These rules run early: their errors leave models out, and `docs` and `diff` would treat those models as removed. */
async function missingKeys(model: EntityModel, options: ModelOptions, { root }: Project): Promise<Diagnostic[]> {
  const found = KEY_RULES.filter(({ code }) => (own(options.rules, code) ?? "error") === "error").flatMap(
    ({ code, check }) =>
      [...check(model)].map(({ message, location, hint }) => diagnostic(code, message, location, hint)),
  );
  if (found.length === 0 || options.validationsDir === undefined) return found;
  const { rules, diagnostics } = await loadRules(root, options.validationsDir);
  const left = found.filter(({ code }) => !rules.some((rule) => rule.code === code));
  return left.length > 0 ? [...left, ...diagnostics] : [];
}
