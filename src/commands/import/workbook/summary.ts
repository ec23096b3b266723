import { whereIs } from "../../../base/diagnostics/diagnostic.ts";
import { count } from "../../../base/words.ts";
import type { WorkbookImport } from "./plan.ts";

/** How many models the workbook gives, and what is left in it. */
export function summary({ models, left, folder }: WorkbookImport, written: boolean): string {
  const lines = [
    `${written ? "Imported" : "The workbook gives"} ${count(models.length, "model")} ${written ? "into" : "for"} ${folder}.`,
    ...(left.length > 0 ? ["Not imported:"] : []),
    ...left.map(({ name, reason, at }) => `  ${whereIs(at)}: ${name}: ${reason}`.replace(/\p{Cc}/gu, " ")),
  ];
  return `${lines.join("\n")}\n`;
}

/** The keys of `--json`, as for hand-written models. */
export function results({ models, left }: WorkbookImport) {
  return {
    imported: models.map(({ name, type, path, configFile }) => ({ name, type, path, config: configFile })),
    left: left.map(({ name, reason, at: { file, line, sheet, cell } }) => ({
      name,
      path: file,
      line,
      reason,
      sheet,
      cell,
    })),
    described: [],
  };
}
