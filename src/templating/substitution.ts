import type { Diagnostic, Result } from "../base/diagnostics/diagnostic.ts";
import type { SourceText } from "../base/diagnostics/place.ts";
import { unknownVariable } from "../syntax/mustache.ts";
import type { Variables } from "./domain.ts";
import { variableText } from "./variables.ts";

const PLACEHOLDER = /\$(?:\$|\{([^{}\n]*)\}|([A-Za-z_]\w*))/g;

/** metadv's engine: `${name}`, `$name`, and `$$` for a dollar sign. */
export function substitute(template: SourceText, variables: Variables): Result<string> {
  const diagnostics: Diagnostic[] = [];
  const value = template.text.replace(
    PLACEHOLDER,
    (whole, braced: string | undefined, bare: string | undefined, offset: number) => {
      const name = braced ?? bare;
      if (name === undefined) return "$";
      if (Object.hasOwn(variables, name)) return variableText(variables[name]);
      const unknown = unknownVariable(name, Object.keys(variables), template.locate(offset));
      diagnostics.push({ ...unknown, hint: `${unknown.hint} For a dollar sign, write $$.` });
      return whole;
    },
  );
  return diagnostics.length > 0 ? { diagnostics } : { value, diagnostics };
}
