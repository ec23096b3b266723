import { type Diagnostic, diagnostic } from "../../base/diagnostics/diagnostic.ts";
import type { Path } from "../../base/diagnostics/place.ts";
import { suggestFrom } from "../../base/diagnostics/suggest.ts";
import { asList, isMapping, own } from "../../base/value.ts";
import { count } from "../../base/words.ts";
import type { Datavault4DbtRefTable, Datavault4DbtSatV0, Datavault4DbtStage } from "../../generated/types.js";
import { hasJinja } from "../../syntax/jinja/search.ts";
import { isOpaque } from "../../vault/columns.ts";
import type { Model } from "../../vault/model.ts";
import type { RenderContext } from "../package.ts";
import { operandOf } from "../table-parts.ts";
import { takesAnyShorthand } from "./derived-columns.ts";
import { aliasesOf, derivedColumn, entriesOf, hashedColumn, joinsOf, type SourceModels, sourcesOf } from "./values.ts";

interface Unsupported {
  path: Path;
  /** Follows the model's name. */
  problem: string;
  hint: string;
}

type Check = (model: Model, context: RenderContext) => Iterable<Unsupported>;

const CHECKS: Record<string, readonly Check[]> = {
  stage: [sequence, exclusions, untypedSql, joins],
  hub: [unevenNames("business_keys", "bk_columns")],
  link: [unevenNames("foreign_hashkeys", "fk_columns")],
  nh_link: [unevenNames("foreign_hashkeys", "fk_columns"), unevenNames("payload", "payload")],
  ref_hub: [unevenNames("ref_keys", "ref_keys")],
  sat_v0: [payloadWithoutHashdiff],
  ref_sat_v0: [payloadWithoutHashdiff],
  ref_table: [history, undatedSatellites],
};

/** What fails in the package on every warehouse, and cannot be fixed without knowing what was meant. */
export function refusals(model: Model, context: RenderContext): Diagnostic[] {
  return (own(CHECKS, model.type) ?? [])
    .flatMap((check) => [...check(model, context)])
    .map(({ path, problem, hint }) =>
      diagnostic("invalid-value", `${model.name} ${problem}`, model.argument(path).locate(), hint),
    );
}

function* sequence({ arguments: args }: Model): Iterable<Unsupported> {
  if (args.sequence === undefined || (args.enable_ghost_records ?? true) !== true) return;
  yield {
    path: ["sequence"],
    problem: "has a sequence, which the ghost records lack, so the stage would fail.",
    hint: `Remove it, and add edwSequence: ${args.sequence} to derived_columns if you need that name.`,
  };
}

function* exclusions(model: Model): Iterable<Unsupported> {
  const args: Datavault4DbtStage = model.arguments;
  for (const [name, value] of entriesOf(args.hashed_columns)) {
    const { exclude_columns: excludes, columns } = hashedColumn(value);
    if (excludes !== true && columns !== undefined) continue;
    yield {
      path: ["hashed_columns", name],
      problem: `hashes ${name} with exclude_columns, which fails in datavault4dbt.`,
      hint: "Remove it, and list the columns to hash under columns.",
    };
  }
}

function* untypedSql(model: Model, { project }: RenderContext): Iterable<Unsupported> {
  const args: Datavault4DbtStage = model.arguments;
  for (const [name, given] of entriesOf(args.derived_columns)) {
    const { value, datatype } = derivedColumn(given);
    if (datatype !== undefined || typeof value !== "string" || !isSql(value)) continue;
    if (typeof given === "string" && takesAnyShorthand(project)) continue;
    yield {
      path: ["derived_columns", name],
      problem: `derives ${name} from SQL without a datatype, which datavault4dbt needs for the ghost records.`,
      hint: `Write ${name}: { value: ${JSON.stringify(value)}, datatype: VARCHAR }, with the type that the SQL gives.`,
    };
  }
}

/** Words with spaces between them may be a column's name. */
function isSql(text: string): boolean {
  return operandOf(text).kind === "sql" && /[('|:+*]/.test(text);
}

function* joins(model: Model): Iterable<Unsupported> {
  const args: Datavault4DbtStage = model.arguments;
  for (const join of joinsOf(args.prejoined_columns)) {
    const { path } = join;
    if (join.ref_model === undefined && (join.src_name === undefined || join.src_table === undefined))
      yield { path, problem: "has a prejoin that names no table.", hint: "Add ref_model, or src_name and src_table." };
    yield* unpaired(path, ["aliases", aliasesOf(join)], ["extract_columns", asList(join.extract_columns)]);
    yield* unpaired(
      path,
      ["this_column_name", asList(join.this_column_name)],
      ["ref_column_name", asList(join.ref_column_name)],
    );
  }
}

function unevenNames(argument: string, key: "bk_columns" | "fk_columns" | "payload" | "ref_keys"): Check {
  return ({ arguments: args }) =>
    sourcesOf(args.source_models as SourceModels)
      .filter((source) => source[key] !== undefined)
      .flatMap((source) =>
        unpaired(source.path, [key, asList(source[key])], [argument, asList(args[argument]).map(String)]),
      );
}

type NamedList = [key: string, names: readonly string[]];

function unpaired(path: Path, [key, names]: NamedList, [otherKey, others]: NamedList): Unsupported[] {
  if (names.length === others.length || [...names, ...others].some(hasJinja)) return [];
  const problem = `has ${count(names.length, "name")} in ${key} for ${others.length} in ${otherKey}.`;
  return [{ path: [...path, key], problem, hint: "They are paired by position, so give one for each." }];
}

function* payloadWithoutHashdiff(model: Model): Iterable<Unsupported> {
  const args: Datavault4DbtSatV0 = model.arguments;
  if (args.src_hashdiff !== undefined || asList(args.src_payload).length < 2) return;
  yield {
    path: ["src_payload"],
    problem: "has several payload columns and no hashdiff to compare them by.",
    hint: "Add src_hashdiff, and hash the payload in the stage with is_hashdiff: true.",
  };
}

const HISTORIES = ["latest", "full", "snapshot"];

function* history(model: Model): Iterable<Unsupported> {
  const { historized = "latest", snapshot_relation: snapshots }: Datavault4DbtRefTable = model.arguments;
  const path = ["historized"];
  if (!HISTORIES.includes(historized) && !hasJinja(historized))
    yield { path, problem: `cannot be historized as ${historized}.`, hint: suggestFrom(historized, HISTORIES) };
  if (historized === "snapshot" && snapshots === undefined)
    yield { path, problem: "is historized by snapshot, but names none.", hint: "Add snapshot_relation." };
}

function* undatedSatellites(model: Model, { vault }: RenderContext): Iterable<Unsupported> {
  const given = model.arguments.ref_satellites;
  for (const name of isMapping(given) ? Object.keys(given) : asList(given).map(String)) {
    const satellite = vault.byName.get(name);
    if (satellite?.type !== "ref_sat_v0" || isOpaque(satellite)) continue;
    yield {
      path: ["ref_satellites"],
      problem: `joins ${name}, a ref_sat_v0, which has no load end date to join by.`,
      hint: `Name a ref_sat_v1 whose ref_sat_v0 is ${name}.`,
    };
  }
}
