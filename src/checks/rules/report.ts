import { groupBy } from "../../base/collections.ts";
import { CODES } from "../../base/diagnostics/catalogue.ts";
import { type Severity, whereIs } from "../../base/diagnostics/diagnostic.ts";
import { own } from "../../base/value.ts";
import { listed } from "../../base/words.ts";
import type { Model, ModelOptions, RuleLevel } from "../../vault/model.ts";
import type { Finding, Rule } from "../../vault/rule.ts";
import type { Reported } from "./hand-written.ts";

/** A finding, with the model that was being checked. */
export type Found = Finding & { checked?: Model };

/** A rule's findings as diagnostics, at the levels that the options set. Findings of one cause become one. */
export function report(rule: Rule, findings: readonly Found[], options: ModelOptions): Reported[] {
  const live = findings.flatMap((finding) => {
    const severity = levelOf(rule, finding, options);
    const model = finding.checked ?? finding.model;
    const location = finding.location ?? (finding.model ?? model)?.place.at("name").locate();
    return severity === "off" ? [] : [{ ...finding, severity, model, location }];
  });
  const causeOf = ({ cause, location: at, message, severity }: (typeof live)[number]) =>
    `${severity}:${cause ?? `${at && whereIs(at)}:${message}`}`;
  // A shared cause is reported where a config has it, so that a hand-written model does not lower its level.
  live.sort((a, b) => Number(a.model?.handWritten !== undefined) - Number(b.model?.handWritten !== undefined));
  return [...groupBy(live, causeOf).values()].flatMap(([first, ...rest]) => {
    if (!first) return [];
    const { severity, message, hint, location, model } = first;
    const others = new Set(rest.flatMap((found) => (found.model && found.model !== model ? found.model.name : [])));
    const also = others.size > 0 ? ` This also affects ${listed([...others])}.` : "";
    const about = model?.handWritten ? { about: model } : {};
    return { severity, code: rule.code, message: message + also, ...(hint ? { hint } : {}), ...location, ...about };
  });
}

/** The model that the finding points at decides, then the one that was checked, then the project. */
function levelOf(rule: Rule, { model, checked }: Found, options: ModelOptions): Severity | RuleLevel {
  const { code } = rule;
  const set =
    model || checked
      ? (own(model?.options.rules, code) ?? own(checked?.options.rules, code))
      : own(options.rules, code);
  return set ?? usualLevel(rule);
}

export function usualLevel({ code, severity }: Rule): Severity {
  return severity ?? own<Severity>(CODES, code) ?? "warning";
}
