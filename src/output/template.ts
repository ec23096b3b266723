import Mustache from "mustache";
import { readAsset } from "../base/assets.ts";

/** Jinja owns the double braces, and nothing here is HTML. */
export const MUSTACHE_OPTIONS = { tags: ["<%", "%>"] as [string, string], escape: String };

const templates = new Map<string, string>();

function builtIn(name: string): string {
  const text = templates.get(name) ?? readAsset(`templates/${name}.mustache`);
  templates.set(name, text);
  return text;
}

/** Renders a file of `templates/`. A partial is named by its path from there, as in `<%> model/call %>`. */
export function renderTemplate(name: string, view: object): string {
  return Mustache.render(builtIn(name), view, builtIn, MUSTACHE_OPTIONS);
}

/** A built-in template with its variables. */
export interface Rendering {
  /** Below `templates/` and without `.mustache`. */
  template: string;
  view: object;
}
