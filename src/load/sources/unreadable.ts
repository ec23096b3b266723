import type { Code } from "../../base/diagnostics/catalogue.ts";
import { type Diagnostic, diagnostic, type Location } from "../../base/diagnostics/diagnostic.ts";

/** Ends the reading of a file from any depth. `readSources` turns it back into its diagnostic. */
export class Unreadable extends Error {
  readonly diagnostic: Diagnostic;

  constructor(code: Code, message: string, location: Location, hint?: string) {
    super(message);
    this.diagnostic = diagnostic(code, message, location, hint);
  }
}
