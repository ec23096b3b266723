import { dirname, resolve } from "node:path";
import { type Diagnostic, diagnostic, hasErrors, type Result } from "../../base/diagnostics/diagnostic.ts";
import { SourceText } from "../../base/diagnostics/place.ts";
import { listed } from "../../base/words.ts";
import type { Environment, Project } from "../../dbt/project.ts";
import { readBytes, textIn } from "../../dbt/read-text.ts";
import { readAnalytixus } from "./analytixus.ts";
import { guessFromNames } from "./catalog/guess.ts";
import { propertiesOf } from "./catalog/properties.ts";
import { isCatalog, readCatalogTables } from "./catalog/read.ts";
import { jsonGrid, textGrid } from "./dictionary/grid.ts";
import { readDictionary } from "./dictionary/read.ts";
import { looksLikeDnaml, readDnaml } from "./dnaml/read.ts";
import { looksLikeJson, parseJson } from "./json.ts";
import { applyConstraints } from "./keys.ts";
import { mergeTables } from "./merge.ts";
import { qualifiedName, type Reading, type SourceTable } from "./table.ts";
import { Unreadable } from "./unreadable.ts";
import { isWorkbook } from "./workbook/detect.ts";

interface SourceRequest {
  /** The absolute folder that the paths start at. */
  root: string;
  files: readonly string[];
  env: Environment;
  /** The project whose tests tell the keys of a catalog's tables. Default: the one that the catalog lies in. */
  project?: Project;
}

const FORMATS =
  "--from takes a data dictionary export (CSV, JSON or .xlsx, with TABLE_NAME, COLUMN_NAME and DATA_TYPE), dbt's catalog.json, Analytixus JSON or DnAML.";

/** Reads the files, each in the format that its content shows. The tables are sorted by name. */
export async function readSources(request: SourceRequest): Promise<Result<SourceTable[]>> {
  const diagnostics: Diagnostic[] = [];
  const readings: Reading[] = [];
  for (const file of new Set(request.files)) {
    const found = (await reporting(diagnostics, () => readFile(file, request, diagnostics))) ?? [];
    readings.push(...found);
    diagnostics.push(...found.flatMap(({ notes = [] }) => notes));
  }
  if (hasErrors(diagnostics)) return { diagnostics };
  const tables = await reporting(diagnostics, () => combine(readings, diagnostics));
  if (tables?.length !== 0) return { value: tables, diagnostics };
  // Rendering nothing would remove every file of the last run.
  const message = `There is no table with columns in ${listed(request.files)}.`;
  const hint =
    "Check that the export has rows. From a catalog, only sources and seeds are read. A file of keys also needs a file of columns.";
  return { diagnostics: [diagnostic("no-source-tables", message, { file: request.files[0] ?? "" }, hint)] };
}

async function reporting<T>(diagnostics: Diagnostic[], read: () => T | Promise<T>): Promise<T | undefined> {
  try {
    return await read();
  } catch (error) {
    if (!(error instanceof Unreadable)) throw error;
    diagnostics.push(error.diagnostic);
    return undefined;
  }
}

function combine(readings: readonly Reading[], diagnostics: Diagnostic[]): SourceTable[] {
  const files = readings.map(({ tables }) => tables);
  const index = mergeTables(files, diagnostics);
  const constraints = readings.flatMap((reading) => reading.constraints);
  applyConstraints(index, constraints, diagnostics);
  guessFromNames(index.tables);
  const { tables } = index;
  const keyOf = (table: SourceTable) => `${qualifiedName(table)}\0${table.id ?? table.database}`;
  for (const table of tables) sortReferences(table);
  return tables.filter(({ columns }) => columns.length > 0).sort((a, b) => (keyOf(a) < keyOf(b) ? -1 : 1));
}

/** So that the order of an export's rows does not show in what is generated. */
function sortReferences({ columns, references }: SourceTable): void {
  if (references.length < 2) return;
  const place = new Map(columns.map(({ name }, i) => [name, i]));
  const last = (names: string[]) => Math.max(0, ...names.map((name) => place.get(name) ?? 0));
  references.sort((a, b) => last(a.columns) - last(b.columns));
}

/** `given` is a path, which for a workbook may end in `#` and the name of a sheet. */
async function readFile(given: string, request: SourceRequest, diagnostics: Diagnostic[]): Promise<Reading[]> {
  const [, file = given, sheet] = /^(.*\.xls[xm])#([^/]+)$/is.exec(given) ?? [];
  const { value: bytes, diagnostics: problems } = readBytes(request.root, file);
  diagnostics.push(...problems);
  if (problems.length > 0) return [];
  if (!bytes)
    throw new Unreadable("unreadable-file", `${file} does not exist.`, { file }, "Correct the path after --from.");
  if (isWorkbook(bytes, file)) {
    const { readDictionaryWorkbook } = await import("./workbook/read.ts");
    return readDictionaryWorkbook(bytes, file, sheet);
  }
  const { value, diagnostics: undecodable } = textIn(bytes, file);
  diagnostics.push(...undecodable);
  return value ? [await readSourceText(new SourceText(file, value.text.normalize()), request)] : [];
}

async function readSourceText(source: SourceText, request: SourceRequest): Promise<Reading> {
  const { file } = source;
  const reading = looksLikeJson(source) ? await readJson(source, request) : readOther(source);
  if (reading) return reading;
  const problem = source.text.trim() === "" ? "is empty" : "is in none of the formats that describe source tables";
  throw new Unreadable("unknown-format", `${file} ${problem}.`, { file }, FORMATS);
}

function readOther(source: SourceText): Reading | undefined {
  const grid = textGrid(source);
  // A line of DnAML, or of a comment in it, can hold words that pass for a header.
  if (looksLikeDnaml(source) && (!grid || /\bcolumns\s*[{[]/i.test(source.text))) return readDnaml(source);
  if (grid) return readDictionary(grid, source.file);
  return /\bcolumns\s*\{/i.test(source.text) ? readDnaml(source) : undefined;
}

async function readJson(source: SourceText, { root, env, project }: SourceRequest): Promise<Reading | undefined> {
  const { file } = source;
  const json = parseJson(source);
  if (isCatalog(json)) {
    // Only a catalog needs a project, so `render` starts without the code that loads one.
    const { loadProject } = await import("../../dbt/load-project.ts");
    const around = project ?? loadProject({ cwd: dirname(resolve(root, file)), env }).value;
    return readCatalogTables(json, file, propertiesOf(root, file, around));
  }
  const objects = readAnalytixus(json, source);
  const grid = objects ? undefined : jsonGrid(json, file);
  return grid ? readDictionary(grid, file) : objects;
}
