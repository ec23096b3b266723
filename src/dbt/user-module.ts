import { hash } from "node:crypto";
import module from "node:module";
import { resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { assetPath } from "../base/assets.ts";
import { lazy } from "../base/collections.ts";
import type { Location } from "../base/diagnostics/diagnostic.ts";

type Resolve = (specifier: string, context: object) => unknown;

/** Node has this from 22.15. */
interface Hooks {
  registerHooks?(hooks: { resolve(specifier: string, context: object, next: Resolve): unknown }): void;
}

/** Lets a module import "dbtv-gen" in a project that does not have it in `node_modules`, as after `pip install`. */
const offerLibrary = lazy(() => {
  const parentURL = pathToFileURL(assetPath("package.json")).href;
  (module as Hooks).registerHooks?.({
    resolve: (specifier, context, next) =>
      next(specifier, /^dbtv-gen($|\/)/.test(specifier) ? { ...context, parentURL } : context),
  });
});

/** A JavaScript module that a user wrote, with the name under which messages show it. */
export class UserModule {
  readonly #url: string;

  /** Node never loads a URL twice, so the text goes into it: an edited module is then a new one, as `--watch` needs. */
  constructor(
    root: string,
    readonly file: string,
    text: string,
  ) {
    this.#url = `${pathToFileURL(resolve(root, file)).href}?${hash("sha1", text)}`;
  }

  /** Runs the module, and rejects with whatever it throws. */
  load(): Promise<Record<string, unknown>> {
    offerLibrary();
    return import(/* @vite-ignore */ this.#url);
  }

  /** Where in the module an error arose, as far as its stack tells. */
  locate(thrown: unknown): Location {
    const stack = thrown instanceof Error ? (thrown.stack ?? "") : "";
    const [, line, column] = /^:(\d+):(\d+)/.exec(stack.split(this.#url)[1] ?? "") ?? [];
    return line ? { file: this.file, line: Number(line), column: Number(column) } : { file: this.file };
  }
}

/** What a user's code threw, in one line without a full stop. Anything at all can be thrown. */
export function thrownText(thrown: unknown): string {
  const text =
    thrown instanceof Error || typeof thrown !== "object" ? String(thrown) : "an object that is not an Error";
  return (text.split("\n")[0] ?? "").replace(/\.$/, "");
}
