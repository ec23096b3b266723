import { contentsOf } from "../../dbt/contents.ts";
import type { Project } from "../../dbt/project.ts";
import { readText } from "../../dbt/read-text.ts";
import { readHeader } from "../../syntax/header.ts";
import { withCarriedVars } from "./carried-vars.ts";
import { mayCallMacro, mentionedType } from "./macros.ts";
import { type Meaning, readModel } from "./read-model.ts";
import { orRefusal, Refusal } from "./refusal.ts";

/** A hand-written vault model, with what it means or why that cannot be told. */
export interface Original<Reading = Meaning | Refusal> {
  name: string;
  path: string;
  type: string | undefined;
  /** With line feeds, as Jinja sees it. */
  text: string;
  reading: Reading;
}

/** The models that dbt reads, that call a vault macro, and that dbtv-gen did not write. */
export function findOriginals(project: Project): Original[] {
  return contentsOf(project)
    .nodeFiles()
    .filter(({ file }) => /\.sql$/i.test(file))
    .flatMap(({ name, file }) => originalIn(name, file, project) ?? []);
}

/** A file that cannot be read may be a vault model, so it is not passed over in silence. */
function originalIn(name: string, path: string, project: Project): Original | undefined {
  const { value, diagnostics } = readText(project.root, path);
  const [problem] = diagnostics;
  if (problem) {
    const reading = new Refusal(problem.message.replace(/\.$/, ""), 0, problem.hint);
    return { name, path, type: undefined, text: "", reading };
  }
  const text = value?.text.replace(/\r\n?/g, "\n") ?? "";
  const reading = mayCallMacro(text) && !readHeader(text) ? meaningOf(text, path, project) : undefined;
  const type = reading instanceof Refusal ? mentionedType(text) : reading?.macro.typeName;
  return reading && type ? { name, path, type, text, reading } : undefined;
}

export function meaningOf(text: string, path: string, project: Project): Meaning | Refusal | undefined {
  return orRefusal(() => {
    const meaning = readModel(text, project);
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
