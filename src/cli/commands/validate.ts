import type { Diagnostic } from "../../base/diagnostics/diagnostic.ts";
import { count, listed } from "../../base/words.ts";
import type { Scope } from "../../commands/sql/scope.ts";
import { publicUnread } from "../../library/public-form.ts";
import { hidesAllColumns } from "../../vault/columns.ts";
import { annotations } from "../annotations.ts";
import type { Flags, Host, Outcome } from "../command.ts";
import { generate } from "../generate.ts";
import { load } from "../load.ts";

interface ValidateFlags extends Flags {
  format?: string;
  unread?: boolean;
}

export async function run(flags: ValidateFlags, host: Host): Promise<Outcome> {
  const loaded = await load(flags, host);
  const request = { checksHandWritten: true, explainsUnread: flags.unread };
  const { diagnostics, scope } = await generate(loaded, { ...flags, dryRun: true }, request);
  const data = scope && {
    checked: { generated: scope.generated.length, handWritten: scope.handWritten.length },
    unread: scope.unread.map(publicUnread),
  };
  if (flags.format === "github") {
    const left = scope ? unreadLine(scope, diagnostics).join("") : "";
    return { diagnostics, data, text: annotations(diagnostics, loaded.inputs.folders[0], host.env) + left };
  }
  return { diagnostics, data, text: scope && summary(scope, diagnostics) };
}

function summary(scope: Scope, diagnostics: readonly Diagnostic[]): string {
  const gaps = [...partlyCheckedLine(scope), ...unreadLine(scope, diagnostics)];
  return [checkedLine(scope, diagnostics), ...gaps, ...advice(scope, diagnostics)].join("");
}

function checkedLine({ generated, handWritten, unread, packFiles }: Scope, diagnostics: readonly Diagnostic[]): string {
  const total = generated.length + handWritten.length;
  if (total + unread.length + packFiles.length === 0)
    return "0 models checked: no config lists a model, and no model calls a vault macro.\n";
  const isWhole = unread.length === 0 && !handWritten.some(hidesAllColumns);
  const isClean = total > 0 && isWhole && !diagnostics.some(isProblem);
  const models = count(total, generated.length === 0 && total > 0 ? "hand-written model" : "model");
  const share = generated.length > 0 && handWritten.length > 0 ? `, ${handWritten.length} of them hand-written` : "";
  return `${models} checked${share}${isClean ? ", no problems found" : ""}.\n`;
}

function partlyCheckedLine({ handWritten }: Scope): string[] {
  const names = handWritten.filter(hidesAllColumns).map(({ name }) => name);
  if (names.length === 0) return [];
  return [
    `Checked only in part, because Jinja, a custom macro or SQL around the call hides columns: ${listed(names)}.\n`,
  ];
}

function unreadLine({ unread }: Scope, diagnostics: readonly Diagnostic[]): string[] {
  if (unread.length === 0) return [];
  const why = diagnostics.some(({ code }) => code === "not-read") ? "" : " To see why, run dbtv-gen validate --unread.";
  return [`${count(unread.length, "hand-written model")} could not be read.${why}\n`];
}

function advice({ handWritten }: Scope, diagnostics: readonly Diagnostic[]): string[] {
  const lines: string[] = [];
  const lowered = diagnostics.filter(({ isLowered }) => isLowered).length;
  if (lowered > 0) {
    const notes = count(
      lowered,
      "finding about hand-written models is a note",
      "findings about hand-written models are notes",
    );
    lines.push(`${notes}. For warnings, set hand_written: { findings: warning } in defaults.\n`);
  }
  const paths = new Set(handWritten.map(({ path }) => path));
  if (diagnostics.some((found) => isProblem(found) && paths.has(found.file ?? "")))
    lines.push("A hand-written model takes rules and columns in a comment: {# dbtv-gen: rules: { CODE: off } #}\n");
  return lines;
}

function isProblem({ severity, isLowered }: Diagnostic): boolean {
  return severity !== "note" || isLowered === true;
}
