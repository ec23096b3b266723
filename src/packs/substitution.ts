import type { Diagnostic, Result } from "../diagnostics/diagnostic.ts";
import type { SourceText } from "../diagnostics/place.ts";
import type { Variables } from "./domain.ts";
import { unknownVariable, variableText } from "./variables.ts";

const PLACEHOLDER = /\$(?:\$|\{([A-Za-z_]\w*)\}|([A-Za-z_]\w*))/g;

/** metadv's engine: `${name}`, `$name`, and `$$` for a dollar sign. An unknown `$name` stays, since SQL has those. */
export function substitute(template: SourceText, variables: Variables): Result<string> {
  const diagnostics: Diagnostic[] = [];
  const value = template.text.replace(
    PLACEHOLDER,
    (whole, braced: string | undefined, bare: string | undefined, offset: number) => {
      const name = braced ?? bare;
      if (name === undefined) return "$";
      if (Object.hasOwn(variables, name)) return variableText(variables[name]);
      if (braced) diagnostics.push(unknownVariable(name, Object.keys(variables), template.locate(offset)));
      return whole;
    },
  );
  return diagnostics.length > 0 ? { diagnostics } : { value, diagnostics };
}
