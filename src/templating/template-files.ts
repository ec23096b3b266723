import { diagnostic, type Location, type Result } from "../base/diagnostics/diagnostic.ts";
import { SourceText } from "../base/diagnostics/place.ts";
import { readText } from "../dbt/read-text.ts";

/** Reads templates and their partials, each once. Paths start at `root`. */
export class TemplateFiles {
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

  /** `at` is the place that names the file. */
  open(file: string, at: () => Location): Result<SourceText> {
    const result = this.find(file);
    if (result.value || result.diagnostics.length > 0) return result;
    const hint = "Create it, or correct the name.";
    return { diagnostics: [diagnostic("template-not-found", `The template ${file} does not exist.`, at(), hint)] };
  }
}
