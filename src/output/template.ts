import { readAsset } from "../base/assets.ts";
import { memoized } from "../base/collections.ts";
import { SourceText } from "../base/diagnostics/place.ts";
import { type MustacheHost, renderMustache } from "../syntax/mustache.ts";

const builtIn = memoized((name: string) => {
  const file = `templates/${name}.mustache`;
  return new SourceText(file, readAsset(file));
});

const HOST: MustacheHost = { partial: (name) => ({ value: builtIn(name), diagnostics: [] }), print: String };

/** Renders a file of `templates/`. A partial is named by its path from there, as in `<%> model/call %>`. */
export function renderTemplate(name: string, view: object): string {
  const { value, diagnostics } = renderMustache(builtIn(name), view, HOST);
  // A mistake in a built-in template is a bug.
  if (value === undefined)
    throw new Error(diagnostics.map((found) => `${found.file}:${found.line}: ${found.message}`).join("\n"));
  return value;
}

/** A built-in template with its variables. */
export interface Rendering {
  /** Below `templates/` and without `.mustache`. */
  template: string;
  view: object;
}
