import type { AnySchemaObject, ErrorObject } from "ajv";
import { type Diagnostic, diagnostic } from "../base/diagnostics/diagnostic.ts";
import type { Path, Place } from "../base/diagnostics/place.ts";
import { guessFrom, suggestFrom } from "../base/diagnostics/suggest.ts";
import { asList, isMapping } from "../base/value.ts";
import { listed } from "../base/words.ts";

/** The data that is checked, as messages speak of it. */
export interface Subject {
  /** Such as `hub customer`. */
  name: string;
  placeOf(path: Path): Place;
  /** For a top-level key that belongs one level further in, the key that it belongs under. */
  misplaced?(key: string): string | undefined;
}

const TYPE_WORDS: Record<string, string> = {
  string: "text",
  array: "a list",
  object: "a mapping",
  boolean: "true or false",
  number: "a number",
  integer: "a whole number",
};

/** One message for each mistake: a misspelt key is not also missing, and a value has one thing wrong with it. */
export function explainErrors(errors: readonly ErrorObject[], subject: Subject): Diagnostic[] {
  const explained = new Set<string>();
  for (const error of errors.filter(({ keyword }) => keyword === "additionalProperties")) {
    const key: string = error.params.additionalProperty;
    const home = error.instancePath === "" ? subject.misplaced?.(key) : undefined;
    explained.add(`${error.instancePath}/${home ?? guessFrom(key, allowedKeys(error))}:missing`);
  }
  return errors.flatMap((error) => {
    const { missingProperty, additionalProperty } = error.params;
    const detail = missingProperty === undefined ? additionalProperty : `${missingProperty}:missing`;
    const id = detail === undefined ? error.instancePath : `${error.instancePath}/${detail}`;
    if (error.keyword === "if" || explained.has(id)) return [];
    explained.add(id);
    return [explain(error, subject)];
  });
}

export function pathOf({ instancePath }: ErrorObject): string[] {
  return instancePath
    .split("/")
    .slice(1)
    .map((step) => step.replaceAll("~1", "/").replaceAll("~0", "~"));
}

function allowedKeys(error: ErrorObject): string[] {
  return Object.keys(error.parentSchema?.properties ?? {});
}

function explain(error: ErrorObject, subject: Subject): Diagnostic {
  const path = pathOf(error);
  const what = path.length > 0 ? `${showPath(path)} of ${subject.name}` : subject.name;
  if (error.keyword === "additionalProperties") {
    const key: string = error.params.additionalProperty;
    const home = path.length === 0 ? subject.misplaced?.(key) : undefined;
    const hint = home ? `Move it under ${home}.` : suggestFrom(key, allowedKeys(error));
    return diagnostic(
      "unknown-key",
      `${key} is not a key of ${what}.`,
      subject.placeOf([...path, key]).locateKey(),
      hint,
    );
  }
  const location = subject.placeOf(path).locate();
  if (error.keyword === "required") {
    const key: string = error.params.missingProperty;
    const meaning = error.parentSchema?.properties?.[key]?.description;
    return diagnostic(
      "missing-key",
      `${key} is missing from ${what}.`,
      location,
      `Add ${key}. ${meaning ?? ""}`.trim(),
    );
  }
  const [problem, hint] = valueProblem(error, error.parentSchema ?? {});
  return diagnostic("invalid-value", `${what} ${problem}.`, location, hint);
}

function showPath(path: readonly string[]): string {
  return path.map((step, i) => (/^\d+$/.test(step) && i > 0 ? `[${step}]` : `${i > 0 ? "." : ""}${step}`)).join("");
}

function valueProblem({ keyword, data }: ErrorObject, schema: AnySchemaObject): [problem: string, hint?: string] {
  const meaning: string | undefined = schema.description;
  if (schema.enum) return [`cannot be ${shown(data)}`, suggestFrom(String(data), schema.enum)];
  if (keyword === "minimum") return [`must be at least ${schema.minimum}, not ${shown(data)}`, meaning];
  if (keyword === "maximum") return [`must be at most ${schema.maximum}, not ${shown(data)}`, meaning];
  if (/^min[A-Z]/.test(keyword)) return ["is empty", meaning ?? "Give it a value, or remove it."];
  if (/^max[A-Z]/.test(keyword)) return ["takes only one entry", meaning ?? "Keep one."];
  if (keyword === "pattern" && !standsForExpression(schema)) return [`cannot be ${shown(data)}`, meaning];
  const types = typeWords(schema);
  const hint =
    data === null && types.includes("text")
      ? `Give it a value. If you mean SQL's NULL, put it in quotes: "NULL".`
      : meaning;
  return [`must be ${listed(types, "or")}, not ${shown(data)}`, hint];
}

/** A schema takes text of this form only as a Jinja expression that yields one of its other types. */
function standsForExpression(schema: AnySchemaObject): boolean {
  return String(schema.pattern).startsWith("^\\{\\{");
}

function typeWords(schema: AnySchemaObject): string[] {
  return asList<string>(schema.type)
    .filter((type) => type !== "string" || !standsForExpression(schema))
    .flatMap((type) => TYPE_WORDS[type] ?? []);
}

function shown(data: unknown): string {
  if (data === null) return "empty";
  if (Array.isArray(data)) return "a list";
  return isMapping(data) ? "a mapping" : JSON.stringify(typeof data === "string" ? data.slice(0, 60) : data);
}
