import { diagnostic, type Result } from "../../base/diagnostics/diagnostic.ts";
import { SourceText } from "../../base/diagnostics/place.ts";
import { nearMiss } from "../../base/diagnostics/suggest.ts";
import { asList, isMapping } from "../../base/value.ts";
import { select } from "../../load/select.ts";
import { parseYaml } from "../../syntax/yaml/document.ts";
import type { Model } from "../../vault/model.ts";

/** The names in `--args "{model_names: [a, b]}"`. None stands for every model. */
export function modelNamesIn(args: string | undefined): Result<string[]> {
  const { value: document } = parseYaml(new SourceText("--args", args ?? ""));
  const data = document && (document.data ?? {});
  if (isMapping(data) && Object.keys(data).every((key) => key === "model_names")) {
    const names = asList(data.model_names);
    if (names.every((name) => typeof name !== "object")) return { value: names.map(String), diagnostics: [] };
  }
  const hint = 'Write --args "{model_names: [customer, order]}", with a space after the colon, or use --select.';
  return {
    diagnostics: [diagnostic("bad-command-line", `--args ${args} is not a list of model_names.`, undefined, hint)],
  };
}

/** The models that both `--select` and `--args` let through. */
export function selectModels(
  all: readonly Model[],
  patterns: readonly string[] | undefined,
  names: readonly string[],
): Result<readonly Model[]> {
  const named = modelsNamed(all, names);
  return named.value ? select(named.value, patterns) : named;
}

/** A name counts with or without its prefix. */
function modelsNamed(models: readonly Model[], names: readonly string[]): Result<readonly Model[]> {
  if (names.length === 0) return { value: models, diagnostics: [] };
  const known = new Set(models.flatMap(({ name, baseName }) => [name, baseName]));
  const diagnostics = names
    .filter((name) => !known.has(name))
    .map((name) => {
      const guess = nearMiss(name, known);
      const hint = guess ? `Did you mean ${guess}?` : "Use the model's name from its dbtvault.yml.";
      const message = `model_names has ${name}, which is not the name of a model.`;
      return diagnostic("nothing-selected", message, undefined, hint);
    });
  const wanted = new Set(names);
  const value = models.filter(({ name, baseName }) => wanted.has(name) || wanted.has(baseName));
  return diagnostics.length > 0 ? { diagnostics } : { value, diagnostics };
}
