import { type Diagnostic, diagnostic } from "../../base/diagnostics/diagnostic.ts";
import type { Place } from "../../base/diagnostics/place.ts";

/** Only a warning, since metadv takes a file that names a folder which is not there. */
export function missingFolder(folder: string, option: Place | undefined): Diagnostic {
  const message = `The folder ${folder} does not exist or cannot be read, so nothing in it is used.`;
  const hint = "Give its path relative to the project root, or remove the setting.";
  return diagnostic("folder-not-found", message, option?.locate(), hint);
}
