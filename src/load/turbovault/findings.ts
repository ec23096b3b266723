import { type Diagnostic, diagnostic, type Location } from "../../base/diagnostics/diagnostic.ts";
import { Unreadable } from "../sources/unreadable.ts";

/** A cell's text, and where it stands. */
export interface Given {
  text: string;
  at: Location;
}

/** Something in the workbook that is in no config. */
export interface Left {
  name: string;
  reason: string;
  at: Location;
}

/** Stops the model that is being read. `reason` is a sentence without its full stop. */
export function refuse(reason: string, at: Location, hint: string): never {
  throw new Unreadable("invalid-source-file", `${reason}.`, at, hint);
}

/** All that there is to say about a workbook. */
export class Findings {
  readonly diagnostics: Diagnostic[] = [];
  readonly left: Left[] = [];

  /** A model is imported whole or not at all, since a part of its key or payload would give other hashes. */
  orLeave<T>(name: string, read: () => T): T | undefined {
    const before = this.diagnostics.length;
    try {
      return read();
    } catch (error) {
      if (!(error instanceof Unreadable)) throw error;
      this.diagnostics.length = before;
      const { message, hint, file = "", sheet, cell, line, column } = error.diagnostic;
      this.leave({ name, reason: message.replace(/\.$/, ""), at: { file, sheet, cell, line, column } }, hint);
      return undefined;
    }
  }

  /** `unused-in-workbook` is for what TurboVault does not read either, such as a sheet of notes. */
  leave(left: Left, hint?: string, code: "left-in-workbook" | "unused-in-workbook" = "left-in-workbook"): void {
    this.left.push(left);
    this.diagnostics.push(diagnostic(code, `${left.name} is not imported: ${left.reason}.`, left.at, hint));
  }

  /** Reports a guess, and returns the comment that marks it in the config. */
  guess(text: string, at: Location): string {
    this.note(`Guess: ${text}`, at);
    return `Guess: ${text}`;
  }

  note(message: string, at: Location): void {
    this.diagnostics.push(diagnostic("assumed-in-workbook", message, at));
  }

  warn(message: string, at: Location, hint: string): void {
    this.diagnostics.push(diagnostic("check-in-workbook", message, at, hint));
  }
}
