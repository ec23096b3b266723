import { own } from "../../base/value.ts";
import { keysOf } from "../../config/schema.ts";
import { PACKAGES } from "../../packages/index.ts";
import type { CallConventions, MacroPackage, ModelType } from "../../packages/package.ts";
import { calleeOf, type Expression } from "../../syntax/jinja/expression.ts";

/** The macro that builds a model. */
export interface Macro {
  /** As it is called. */
  name: string;
  package: MacroPackage;
  conventions: CallConventions;
  typeName: string;
  /** Absent for a macro that only a fork of the package has. */
  type?: ModelType;
  /** Whether it is the project's own, in place of the package's. */
  custom: boolean;
}

const CALLABLE = PACKAGES.flatMap((found) => (found.calls ? { package: found, conventions: found.calls } : []));
const SOURCE_ARGUMENT = /^source_models?$/;
const VAULT_ARGUMENT = /^(src_(pk|nk|fk|hashdiff|payload)|\w*hashkeys?|hashed_columns|business_keys)$/;
const PASSES_SOURCE = /\bsource_models?\s*=/;
const MENTION = new RegExp(
  String.raw`\b(?:${CALLABLE.map((found) => found.package.name).join("|")})\s*[.[]\W{0,9}(\w+)`,
  "g",
);

/** Whether a file is worth parsing. */
export function mayCallMacro(text: string): boolean {
  return text.search(MENTION) >= 0 || PASSES_SOURCE.test(text);
}

/** The model types whose macros a text seems to call. */
export function mentionedTypes(text: string): string[] {
  return mentionedMacros(text).filter((name) => CALLABLE.some((found) => own(found.package.modelTypes, name)));
}

/** The vault macro that a text seems to call, for a model that cannot be understood. */
export function mentionedType(text: string): string | undefined {
  return mentionedTypes(text)[0] ?? (PASSES_SOURCE.test(text) ? mentionedMacros(text)[0] : undefined);
}

function mentionedMacros(text: string): string[] {
  return [...text.matchAll(MENTION)].map(([, name = ""]) => name);
}

/** Whether a call has keywords for a source model and for something that only a vault has. */
export function passesVaultArguments({ parts }: Expression): boolean {
  return [SOURCE_ARGUMENT, VAULT_ARGUMENT].every((pattern) => parts.some(({ label = "" }) => pattern.test(label)));
}

/** The macro that an expression calls, if that builds a vault model. A custom one counts as of the `usual` package. */
export function macroOf(call: Expression, usual: MacroPackage): Macro | undefined {
  const name = calleeOf(call);
  if (name === undefined) return undefined;
  const [namespace, typeName = ""] = name.split(".");
  const labels = call.parts.slice(1).map(({ label = "" }) => label);
  const hasSource = labels.some((label) => SOURCE_ARGUMENT.test(label));
  const owner = CALLABLE.find((found) => found.package.name === namespace);
  if (!owner) return hasSource ? customMacro(name, labels, usual) : undefined;
  const type = own(owner.package.modelTypes, typeName);
  return type || hasSource ? { name, ...owner, typeName, type, custom: false } : undefined;
}

/** Generators give a custom macro every argument of the macro that it stands in for, and that tells its type. */
function customMacro(name: string, labels: readonly string[], usual: MacroPackage): Macro | undefined {
  const fitting = [...CALLABLE.filter((found) => found.package === usual), ...CALLABLE].flatMap((owner) =>
    Object.entries(owner.package.modelTypes)
      .filter(([, { schema }]) => keysOf(schema).toSorted().join() === labels.toSorted().join())
      .map(([typeName, type]) => ({ name, ...owner, typeName, type, custom: true })),
  );
  return fitting.find(({ typeName }) => name.includes(typeName)) ?? fitting[0];
}
