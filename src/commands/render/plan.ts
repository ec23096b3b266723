import { basename, resolve } from "node:path";
import { diagnostic, type Result } from "../../base/diagnostics/diagnostic.ts";
import { SourceText } from "../../base/diagnostics/place.ts";
import { guessFrom } from "../../base/diagnostics/suggest.ts";
import { relativeTo } from "../../base/paths.ts";
import { listed } from "../../base/words.ts";
import type { Environment } from "../../dbt/project.ts";
import { filesBelow } from "../../dbt/scan.ts";
import { DIALECTS, type DialectName } from "../../dbt/warehouses/ddl-dialects.ts";
import { select } from "../../load/select.ts";
import { readColumnList } from "../../load/sources/dnaml/read.ts";
import { readSources } from "../../load/sources/read.ts";
import { qualifiedName, type SourceTable } from "../../load/sources/table.ts";
import { Unreadable } from "../../load/sources/unreadable.ts";
import type { Plan } from "../../output/plan.ts";
import { builtInPack, loadPack, type Pack } from "../../templating/pack.ts";
import { plannedFile } from "../../templating/planned-file.ts";
import { renderPack } from "../../templating/render.ts";
import { BUILT_IN_PACKS } from "./built-in.ts";
import { DEFAULT_TECHNICAL_COLUMNS, type Landing, type TechnicalColumns } from "./landing-table.ts";
import { tableDomain } from "./table-domain.ts";

export interface RenderRequest {
  pack: string;
  from: readonly string[];
  output: string;
  dialect?: DialectName;
  technicalColumns?: string;
  select?: readonly string[];
}

const COMMAND = "render";

/** Plans a pack's files for the source tables. Paths start at `cwd`, since there may be no dbt project. */
export async function planRender(request: RenderRequest, cwd: string, env: Environment): Promise<Result<Plan>> {
  const { value: pack, diagnostics: noPack } = packNamed(request.pack, cwd);
  const { value: technical, diagnostics: badColumns } = technicalColumns(request.technicalColumns);
  if (!pack || !technical) return { diagnostics: [...noPack, ...badColumns] };
  const files = request.from.map((file) => relativeTo(cwd, file));
  const { value: tables, diagnostics } = await readSources({ root: cwd, files, env });
  if (!tables) return { diagnostics };
  const { value: chosen, diagnostics: unmatched } = selected(tables, request.select);
  if (!chosen) return { diagnostics: [...diagnostics, ...unmatched] };
  const landing: Landing = { dialect: DIALECTS[request.dialect ?? "databricks"], technical, diagnostics };
  const rendered = await renderPack(pack, { table: tableDomain(tables, chosen, landing) });
  if (!rendered.value) return { diagnostics: [...diagnostics, ...rendered.diagnostics] };
  const folder = relativeTo(cwd, request.output);
  const mark = markOf(request.pack, cwd);
  const planned = rendered.value
    .map((file) => plannedFile(file, { folder, command: COMMAND, sqlComment: "sql" }))
    .map((file) => (file.kind === "generated" ? { ...file, source: file.source + mark } : file));
  const candidates = filesBelow(cwd, folder)?.files ?? [];
  // A folder below may be the output of another run of the same pack, such as another dialect's.
  const depth = planned.reduce((most, { path }) => Math.max(most, path.split("/").length), 0) || Infinity;
  const spares = (path: string, source: string) => !source.endsWith(mark) || path.split("/").length > depth;
  const sweep = request.select ? undefined : { command: COMMAND, candidates, spares };
  return { value: { root: cwd, alsoIn: folder, files: planned, sweep }, diagnostics };
}

/** What a header says of the pack, so that each pack removes only its own files. Generated files have this form, so it must not change. */
function markOf(pack: string, cwd: string): string {
  const name = BUILT_IN_PACKS.includes(pack)
    ? pack
    : `./${basename(resolve(cwd, pack)).replace(/[^\p{L}\p{N} ._-]/gu, "_")}`;
  return ` (pack ${name})`;
}

function packNamed(name: string, cwd: string): Result<Pack> {
  const found = BUILT_IN_PACKS.includes(name) ? builtInPack(name) : loadPack(cwd, relativeTo(cwd, name));
  if (found.value || found.diagnostics.length > 0) return found;
  const message = `${name} is neither ${listed(BUILT_IN_PACKS, "nor")}, nor a folder with a templates.yml.`;
  const guess = guessFrom(name, BUILT_IN_PACKS);
  const hint = guess
    ? `Did you mean ${guess}?`
    : 'A pack of your own lists its templates in templates.yml:\ntable: { main: { template: table.mustache, filename: "{file_name}.sql" } }';
  return { diagnostics: [diagnostic("bad-command-line", message, undefined, hint)] };
}

function technicalColumns(typed = DEFAULT_TECHNICAL_COLUMNS): Result<TechnicalColumns> {
  try {
    return { value: readColumnList(new SourceText("", /^none$/i.test(typed) ? "" : typed)), diagnostics: [] };
  } catch (error) {
    if (!(error instanceof Unreadable)) throw error;
    const message = `--technical-columns, at character ${error.diagnostic.column}: ${error.message}`;
    const hint =
      'Write the columns as in SQL: "LOADED_AT TIMESTAMP NOT NULL, ROW_ID BIGINT IDENTITY PRIMARY KEY", or none.';
    return { diagnostics: [diagnostic("bad-command-line", message, undefined, hint)] };
  }
}

function selected(tables: readonly SourceTable[], patterns: readonly string[] | undefined): Result<SourceTable[]> {
  const items = tables.flatMap((table) =>
    [table.name, qualifiedName(table)].map((name) => ({ name, type: table.kind, table })),
  );
  const forms = "Give a table's name with or without its schema, a glob such as 'sales.*', or type:view.";
  const { value, diagnostics } = select(items, patterns, forms);
  return { value: value && [...new Set(value.map(({ table }) => table))], diagnostics };
}
