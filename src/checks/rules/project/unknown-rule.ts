import { whereIs } from "../../../base/diagnostics/diagnostic.ts";
import { nearMiss } from "../../../base/diagnostics/suggest.ts";
import type { Rule } from "../../../vault/rule.ts";

export function unknownRule(codes: readonly string[]): Rule {
  const known = new Set(codes);
  return {
    code: "unknown-rule",
    *checkModel(model) {
      for (const code in model.options.rules) {
        if (known.has(code)) continue;
        const guess = nearMiss(code, codes);
        const location = model.option(["rules", code]).locateKey();
        yield {
          message: `No rule has the code ${code}, so this level changes nothing for ${model.name}.`,
          hint: guess ? `Did you mean ${guess}?` : "A message shows its code in brackets.",
          location,
          cause: whereIs(location),
        };
      }
    },
  };
}
