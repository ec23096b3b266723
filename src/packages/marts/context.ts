import type { Code } from "../../base/diagnostics/catalogue.ts";
import { type Diagnostic, diagnostic } from "../../base/diagnostics/diagnostic.ts";
import type { Path } from "../../base/diagnostics/place.ts";
import { nearMiss } from "../../base/diagnostics/suggest.ts";
import type { ColumnFinder } from "../../vault/columns.ts";
import type { Model } from "../../vault/model.ts";
import type { Vault } from "../../vault/vault.ts";

/** What a mart may read. */
export interface Surroundings {
  /** The configs' models and the hand-written vault models, with their vars filled in. */
  vault: Vault;
  columns: ColumnFinder;
  /** The hand-written models that seem to call a vault macro, but cannot be read. */
  unread: readonly { name: string; type: string | undefined; text: string; reason: string; hint?: string }[];
  /** A model by name. A mart comes with its whole table. */
  find(name: string): Model | undefined;
}

/** Stops the work on one model. Without a diagnostic, it follows from a mistake in a mart that the model reads. */
export class MartError extends Error {
  constructor(readonly diagnostic?: Diagnostic) {
    super(diagnostic?.message);
  }
}

/** An argument, and the text within it that a message is about. */
export interface Spot {
  path: Path;
  text?: string;
}

/** One model while it is worked out. */
export class MartContext {
  readonly remarks: Diagnostic[] = [];

  constructor(
    readonly model: Model,
    readonly around: Surroundings,
  ) {}

  refuse(spot: Spot, reason: string, hint: string, code: Code = "invalid-mart"): never {
    throw new MartError(this.#diagnostic(code, spot, `${this.model.name} cannot be written: ${reason}.`, hint));
  }

  remark(code: Code, spot: Spot, message: string, hint: string): void {
    this.remarks.push(this.#diagnostic(code, spot, message, hint));
  }

  /** The model that an argument names. */
  modelAt(path: Path, name: string): Model {
    const { vault, unread } = this.around;
    const found = this.around.find(name);
    if (found) return found;
    const spot = { path, text: name };
    const unreadable = unread.find((model) => model.name === name);
    if (unreadable)
      this.refuse(
        spot,
        `the macro call in ${name} cannot be read: ${unreadable.reason}`,
        unreadable.hint ?? "Correct that model, or name another.",
      );
    const prefixed = vault.models.filter(({ baseName }) => baseName === name).map((model) => model.name);
    const guess = prefixed.find((other) => other !== this.model.name) ?? nearMiss(name, vault.byName.keys());
    const usual = "Use the final name, including the prefix. A hand-written model must call a package's macro.";
    this.refuse(spot, `no model of the vault is named ${name}`, guess ? `Did you mean ${guess}?` : usual);
  }

  #diagnostic(code: Code, { path, text }: Spot, message: string, hint: string): Diagnostic {
    const place = this.model.argument(path);
    return diagnostic(code, message, (text === undefined ? place : place.find(text)).locate(), hint);
  }
}
