import type { Project } from "../../dbt/project.ts";
import { calleeOf } from "../../syntax/jinja/expression.ts";
import { allExpressions } from "../../syntax/jinja/search.ts";
import { withCarriedVars } from "./carried-vars.ts";
import { handWrittenFiles, type ModelFile, wrappingMacros } from "./files.ts";
import { mayCallMacro, mentionedType, passesVaultArguments } from "./macros.ts";
import { type Meaning, readModel } from "./read-model.ts";
import { orRefusal, Refusal } from "./refusal.ts";
import { refuseCommentedCall } from "./sql.ts";

/** A hand-written vault model, with what it means or why that cannot be told. */
export interface Original<Reading = Meaning | Refusal> extends ModelFile {
  /** Its `model_type`, where that is known. */
  type: string | undefined;
  reading: Reading;
}

const TYPE_IN_NAME = /(?<![a-z])(stage|sat|hub|link)/;

export function findOriginals(project: Project): Original[] {
  return handWrittenFiles(project).flatMap((file) => originalIn(file, project) ?? []);
}

/** Undefined for a file that turns out to hold no vault model. */
export function originalIn(file: ModelFile, project: Project): Original | undefined {
  const { path, text, problem } = file;
  if (problem)
    return { ...file, type: undefined, reading: new Refusal(problem.message.replace(/\.$/, ""), 0, problem.hint) };
  const reading = mayCallMacro(text) ? meaningOf(text, path, project) : undefined;
  const type = reading instanceof Refusal ? mentionedType(text) : reading?.macro.typeName;
  if (reading && type) return { ...file, type, reading };
  const indirect = indirectCall(text, project);
  return indirect && { ...file, type: indirect.type, reading: reading ?? indirect.reading };
}

/** A call of a macro that builds a vault model in a way of its own. */
function indirectCall(text: string, project: Project): Pick<Original, "type" | "reading"> | undefined {
  for (const call of allExpressions(text)) {
    const name = calleeOf(call);
    if (name === undefined) continue;
    const types = wrappingMacros(project).get(name.replace(`${project.name}.`, ""));
    if (!types && !passesVaultArguments(call)) continue;
    const hint = "Call the package's macro, or pass your macro every argument of the package's by keyword.";
    const reading = new Refusal(`only dbt can tell what the macro ${name} makes of its arguments`, call.start, hint);
    return { type: types?.size === 1 ? [...types][0] : TYPE_IN_NAME.exec(name)?.[0], reading };
  }
  return undefined;
}

export function meaningOf(text: string, path: string, project: Project): Meaning | Refusal | undefined {
  return orRefusal(() => {
    const meaning = readModel(text, project);
    if (meaning) refuseCommentedCall(meaning);
    return meaning && withCarriedVars(meaning, path, project);
  });
}

export function isUnderstood(original: Original): original is Original<Meaning> {
  return !(original.reading instanceof Refusal);
}

/** Where the model first names a key, else where it calls the macro. */
export function offsetOfKey({ text, reading }: Original<Meaning>, key: string | undefined): number {
  const found = key && /^\w+$/.test(key) ? text.search(new RegExp(String.raw`\b${key}["']?\s*[:=]`)) : -1;
  return found < 0 ? reading.offset : found;
}
