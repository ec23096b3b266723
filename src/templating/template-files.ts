import { posix } from "node:path";
import { diagnostic, type Location, type Result } from "../base/diagnostics/diagnostic.ts";
import { SourceText } from "../base/diagnostics/place.ts";
import { readText } from "../dbt/read-text.ts";
import type { MustacheHost } from "../syntax/mustache.ts";
import { variableText } from "./variables.ts";

/** Reads templates and their partials, each once. Paths start at `root`. */
export class TemplateFiles implements MustacheHost {
  readonly print = variableText;
  readonly #texts = new Map<string, Result<SourceText>>();

  constructor(readonly root: string) {}

  /** Every file that was asked for, whether or not it exists. */
  get paths(): string[] {
    return [...this.#texts.keys()];
  }

  /** A file that does not exist gives neither a value nor a diagnostic. */
  find(file: string): Result<SourceText> {
    let result = this.#texts.get(file);
    if (!result) {
      const { value, diagnostics } = readText(this.root, file);
      // Git gives a template the line endings of the machine, which must not show in the output.
      result = { value: value && new SourceText(file, value.text.replace(/\r\n?/g, "\n")), diagnostics };
      this.#texts.set(file, result);
    }
    return result;
  }

  /** A partial is a file, named from the folder of the template that uses it. */
  partial(name: string, from: SourceText, at: () => Location): Result<SourceText> {
    return this.open(posix.join(posix.dirname(from.file), `${name.replace(/\.mustache$/, "")}.mustache`), at);
  }

  /** `at` is the place that names the file. */
  open(file: string, at: () => Location): Result<SourceText> {
    const result = this.find(file);
    if (result.value || result.diagnostics.length > 0) return result;
    const hint = "Create it, or correct the name.";
    return { diagnostics: [diagnostic("template-not-found", `The template ${file} does not exist.`, at(), hint)] };
  }
}
