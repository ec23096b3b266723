import { readdirSync } from "node:fs";
import { posix, resolve } from "node:path";
import { diagnostic, type Location, type Result } from "../base/diagnostics/diagnostic.ts";
import { SourceText } from "../base/diagnostics/place.ts";
import { nearMiss } from "../base/diagnostics/suggest.ts";
import { relativeTo, tidyPath } from "../base/paths.ts";
import { readText } from "../dbt/read-text.ts";
import { Budget } from "../syntax/yaml/budget.ts";
import { parseYaml, type YamlDocument } from "../syntax/yaml/document.ts";

export type Texts = readonly (readonly [file: string, text: string | undefined])[];

/** Reads a project's configs and the files that they include, each once. */
export class ConfigFiles {
  /** Every file that an `!include` named, whether or not it exists. */
  readonly included = new Set<string>();
  readonly #texts = new Map<string, Result<SourceText>>();
  readonly #includes = new Map<string, Set<string>>();
  readonly #budget = new Budget();

  /** `unsaved` holds texts that stand in for the files at their paths. */
  constructor(
    private readonly root: string,
    unsaved: ReadonlyMap<string, string> = new Map(),
  ) {
    for (const [file, text] of unsaved) this.#texts.set(file, { value: new SourceText(file, text), diagnostics: [] });
  }

  parse(file: string): Result<YamlDocument> {
    const { value: source, diagnostics } = this.#read(file);
    const includes = new Set<string>();
    this.#includes.set(file, includes);
    if (source)
      return parseYaml(source, {
        budget: this.#budget,
        open: (path, from, at) => this.#open(path, from, at, includes),
      });
    const broken = diagnostic("unreadable-file", `${file} is a link to a file that does not exist.`, { file });
    return { diagnostics: diagnostics.length > 0 ? diagnostics : [broken] };
  }

  /** The texts that a parsed config consists of: its own, then those that it includes. */
  textsOf(config: string): Texts {
    return [config, ...(this.#includes.get(config) ?? [])].map((file) => [file, this.#read(file).value?.text]);
  }

  /** Whether the files still have these texts. If so, they count as read. */
  stillHas(texts: Texts): boolean {
    if (texts.some(([file, text]) => this.#read(file).value?.text !== text)) return false;
    for (const [file] of texts.slice(1)) this.included.add(file);
    return true;
  }

  #read(file: string): Result<SourceText> {
    let result = this.#texts.get(file);
    if (!result) {
      const { value, diagnostics } = readText(this.root, file);
      result = { value: value && new SourceText(file, value.text), diagnostics };
      this.#texts.set(file, result);
    }
    return result;
  }

  #open(path: string, from: SourceText, at: () => Location, includes: Set<string>): Result<SourceText> {
    if (path.trim() === "" || path.includes("\0")) {
      return {
        diagnostics: [diagnostic("include-not-found", "!include needs a path.", at(), "Write !include other.yml.")],
      };
    }
    const file = relativeTo(this.root, resolve(this.root, posix.dirname(from.file), tidyPath(path)));
    this.included.add(file);
    includes.add(file);
    const { value, diagnostics } = this.#read(file);
    if (value || diagnostics.length > 0)
      return { value, diagnostics: diagnostics.map((found) => ({ ...found, ...at() })) };
    const guess = nearMiss(posix.basename(file), this.#siblingsOf(file));
    const hint = guess
      ? `Did you mean ${posix.join(posix.dirname(tidyPath(path)), guess)}?`
      : `The path is relative to the folder of ${from.file}.`;
    return { diagnostics: [diagnostic("include-not-found", `The included file ${file} does not exist.`, at(), hint)] };
  }

  #siblingsOf(file: string): string[] {
    try {
      return readdirSync(resolve(this.root, posix.dirname(file)));
    } catch {
      return [];
    }
  }
}
