import colours from "picocolors";
import { type Diagnostic, whereIs } from "../base/diagnostics/diagnostic.ts";
import { inReadingOrder } from "../base/diagnostics/order.ts";
import { count } from "../base/words.ts";
import { publicDiagnostics } from "../library/public-form.ts";
import { fails } from "../output/apply.ts";
import type { Flags, Host, Outcome } from "./command.ts";

type Colours = ReturnType<typeof colours.createColors>;

const WIDEST_LINE = 160;

/** Prints an outcome, and returns the exit code. */
export function report(outcome: Outcome, flags: Flags, host: Host): number {
  const diagnostics = inReadingOrder(outcome.diagnostics);
  const ok = !outcome.failed && !fails(diagnostics, flags);
  if (flags.json) {
    const document = {
      ok,
      diagnostics: publicDiagnostics(outcome.diagnostics),
      files: outcome.files ?? [],
      ...outcome.data,
    };
    host.stdout.write(`${JSON.stringify(document, null, 2)}\n`);
  } else {
    const paint = colours.createColors(Boolean(host.stderr.isTTY) && !host.env.NO_COLOR && host.env.TERM !== "dumb");
    const messages = diagnostics.map((found) => formatDiagnostic(found, paint)).join("") + tally(diagnostics, flags);
    if (messages) host.stderr.write(messages);
    if (outcome.text) host.stdout.write(outcome.text);
  }
  if (isUsageError(diagnostics)) return 2;
  return ok ? 0 : 1;
}

function isUsageError(diagnostics: readonly Diagnostic[]): boolean {
  return diagnostics.some(({ code }) => code === "bad-command-line");
}

function formatDiagnostic(found: Diagnostic, paint: Colours): string {
  const { severity, code, message, hint, file } = found;
  const colour = { error: paint.red, warning: paint.yellow, note: paint.cyan }[severity];
  const where = file === undefined ? "" : `${whereIs({ ...found, file })}: `;
  const advice = hint?.split("\n").map((text) => `  ${printable(text)}`) ?? [];
  const head = `${paint.bold(printable(where))}${colour(severity)}: ${printable(message)} ${paint.dim(`[${code}]`)}`;
  return `${[head, ...excerpt(found, colour), ...advice].join("\n")}\n\n`;
}

function excerpt({ sourceLine, line, column = 1 }: Diagnostic, colour: (text: string) => string): string[] {
  if (!sourceLine) return [];
  const start = column > WIDEST_LINE - 40 ? column - 40 : 0;
  const text = printable(sourceLine.slice(start, start + WIDEST_LINE));
  return [
    `  ${line} | ${text}`,
    `  ${" ".repeat(String(line).length)} | ${" ".repeat(column - 1 - start)}${colour("^")}`,
  ];
}

/** A user's text must not steer the terminal, and a tab would move the caret. */
function printable(text: string): string {
  return text.replace(/\p{Cc}/gu, " ");
}

function tally(diagnostics: readonly Diagnostic[], flags: Flags): string {
  if (isUsageError(diagnostics)) return "";
  const amount = (wanted: string) => diagnostics.filter(({ severity }) => severity === wanted).length;
  const parts = ["error", "warning"].filter(amount).map((severity) => count(amount(severity), severity));
  const strict = flags.strict && amount("error") === 0 ? ", which --strict does not allow" : "";
  return parts.length > 0 ? `${parts.join(", ")}${strict}.\n` : "";
}
