import { type Diagnostic, diagnostic } from "../../base/diagnostics/diagnostic.ts";
import { thrownText, type UserModule } from "../../dbt/user-module.ts";
import type { Finding, Rule, RuleContext } from "../../vault/rule.ts";

const MOST_FINDINGS = 1_000_000;
const HINT =
  "A check returns or yields findings synchronously, each as { message, hint, location, model } with only message required.";

/** The rule returned something that is not a list of findings, as opposed to throwing an error itself. */
class InvalidResult extends Error {}

/** A user's rule that cannot crash the run: at its first failure it adds an error to `failures`, and stops. */
export function guarded(rule: Rule, module: UserModule, failures: Diagnostic[]): Rule {
  let failed = false;
  const run = (check: () => unknown, context: RuleContext, subject: string): Finding[] => {
    try {
      return failed ? [] : findingsIn(check(), context);
    } catch (thrown) {
      failed = true;
      const isInvalid = thrown instanceof InvalidResult;
      const message = `The rule ${rule.code} failed${subject}: ${isInvalid ? thrown.message : thrownText(thrown)}.`;
      failures.push(diagnostic("rule-failed", message, module.locate(isInvalid ? undefined : thrown), HINT));
      return [];
    }
  };
  return {
    code: rule.code,
    severity: rule.severity,
    checkModel: (model, context) => run(() => rule.checkModel?.(model, context), context, ` on ${model.name}`),
    checkVault: (context) => run(() => rule.checkVault?.(context), context, ""),
  };
}

export function isObject(value: unknown): value is Record<PropertyKey, unknown> {
  return typeof value === "object" && value !== null;
}

function findingsIn(result: unknown, context: RuleContext): Finding[] {
  if (result === undefined || result === null) return [];
  if (result instanceof Promise) {
    // An unhandled rejection would end the process.
    result.catch(() => {});
    throw new InvalidResult("it is async");
  }
  if (!isObject(result) || !(Symbol.iterator in result)) throw new InvalidResult("it returned no list of findings");
  const findings: Finding[] = [];
  for (const item of result as unknown as Iterable<unknown>) {
    findings.push(findingOf(item, context));
    if (findings.length > MOST_FINDINGS) throw new InvalidResult(`it gave more than ${MOST_FINDINGS} findings`);
  }
  return findings;
}

/** A copy with the known keys alone, since the others would reach the JSON output. */
function findingOf(item: unknown, { vault }: RuleContext): Finding {
  if (!isObject(item) || typeof item.message !== "string" || item.message === "")
    throw new InvalidResult("a finding has no message");
  const model = isObject(item.model) ? vault.byName.get(String(item.model.name)) : undefined;
  if (!model && !isAbsent(item.model)) throw new InvalidResult("a finding's model is not one of the vault");
  return {
    message: item.message,
    hint: textOf(item, "hint"),
    cause: textOf(item, "cause"),
    model,
    location: locationOf(item.location),
  };
}

function locationOf(given: unknown): Finding["location"] {
  if (isAbsent(given)) return undefined;
  const isPosition = (value: unknown): value is number | undefined =>
    value === undefined || (typeof value === "number" && Number.isInteger(value) && value > 0);
  if (!isObject(given) || typeof given.file !== "string" || !isPosition(given.line) || !isPosition(given.column))
    throw new InvalidResult("a finding's location is not { file, line, column }, as place.locate() gives it");
  return { file: given.file, line: given.line, column: given.column, sourceLine: textOf(given, "sourceLine") };
}

function textOf(item: Record<string, unknown>, key: string): string | undefined {
  const value = item[key] ?? undefined;
  if (value === undefined || typeof value === "string") return value;
  throw new InvalidResult(`a finding's ${key} is not text`);
}

function isAbsent(value: unknown): boolean {
  return value === undefined || value === null;
}
