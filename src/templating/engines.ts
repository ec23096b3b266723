import { lazy } from "../base/collections.ts";
import { type Diagnostic, diagnostic, type Result } from "../base/diagnostics/diagnostic.ts";
import type { SourceText } from "../base/diagnostics/place.ts";
import { thrownText, UserModule } from "../dbt/user-module.ts";
import { renderMustache } from "../syntax/mustache.ts";
import type { PackItem } from "./domain.ts";
import { substitute } from "./substitution.ts";
import type { TemplateFiles } from "./template-files.ts";

export type Engine = (item: PackItem) => Result<string> | Promise<Result<string>>;

/** The template's extension picks the engine. */
export async function engineFor(template: SourceText, files: TemplateFiles): Promise<Result<Engine>> {
  if (/\.mjs$/i.test(template.file)) return moduleEngine(new UserModule(files.root, template.file, template.text));
  const value: Engine = /\.mustache$/i.test(template.file)
    ? ({ variables }) => renderMustache(template, variables, files)
    : ({ variables }) => substitute(template, variables);
  return { value, diagnostics: [] };
}

async function moduleEngine(module: UserModule): Promise<Result<Engine>> {
  const failed = (problem: string, thrown?: unknown): { diagnostics: Diagnostic[] } => {
    const hint = "A template module has the form: export function generate(md) { return text; }";
    return { diagnostics: [diagnostic("template-failed", `${module.file} ${problem}.`, module.locate(thrown), hint)] };
  };
  let exports: Record<string, unknown>;
  try {
    exports = await module.load();
  } catch (thrown) {
    return failed(`cannot be loaded: ${thrownText(thrown)}`, thrown);
  }
  const generate = exports.generate ?? exports.default;
  if (typeof generate !== "function") return failed("exports no function generate");
  const value: Engine = async ({ label, md, variables }) => {
    try {
      const text: unknown = await generate(copyOf(md ?? variables));
      return typeof text === "string" ? { value: text, diagnostics: [] } : failed(`returned no text for ${label}`);
    } catch (thrown) {
      return failed(`failed for ${label}: ${thrownText(thrown)}`, thrown);
    }
  };
  return { value, diagnostics: [] };
}

/**
 * A module that sorts or edits what it is given must change no other file. Each value is copied when it is first read,
 * since one that all items share may be as large as the project.
 */
function copyOf(values: object): object {
  const copy = {};
  for (const [name, value] of Object.entries(values)) {
    let read = lazy((): unknown => value && JSON.parse(JSON.stringify(value)));
    const set = (given: unknown) => {
      read = () => given;
    };
    Object.defineProperty(copy, name, { enumerable: true, configurable: true, get: () => read(), set });
  }
  return copy;
}
