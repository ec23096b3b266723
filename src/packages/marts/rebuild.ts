// A source table as the vault has it. It has the periods of a dimension with history, and only the table's own columns.
import { groupBy } from "../../base/collections.ts";
import { asList } from "../../base/value.ts";
import { listed } from "../../base/words.ts";
import type { MartsRebuild } from "../../generated/types.js";
import { jinjaLiteral, jinjaString } from "../../syntax/jinja/write.ts";
import { bareName, columnId, isPlainName, isQuotedName } from "../../syntax/sql/names.ts";
import { isMart } from "../../vault/kinds.ts";
import type { Model } from "../../vault/model.ts";
import type { Column, Table } from "../../vault/table.ts";
import { portableName } from "../dialect/sql.ts";
import { TableParts } from "../table-parts.ts";
import type { MartContext } from "./context.ts";
import { columnNotesOf, inputsOf } from "./describe.ts";
import { type Field, fieldsOf, type ShownField } from "./fields.ts";
import { periodNames } from "./period-names.ts";
import type { Mart } from "./plan.ts";
import { MartSql } from "./render.ts";
import { parentOf, type Satellite, type Source, satellitesOf, trackerOf, tracksKeys } from "./sources.ts";
import { column, refTo } from "./sql.ts";

interface Cell extends ShownField {
  type?: string;
  /** Whether a migration has kept the column. A target that was loaded later does not have it. */
  isKept: boolean;
}

const DERIVED = { kind: "view", keepsHistory: false, rewritesRows: true, showsKeptColumns: true } as const;

/** Its table as far as its arguments tell. */
export function outlineRebuild({ parent, satellites }: MartsRebuild): Table {
  const parts = new TableParts();
  parts.rowsFrom(parent, ["parent"]);
  parts.lookUp(satellites, ["satellites"], []);
  return parts.table({ ...DERIVED, isOpaque: true });
}

export function completeRebuild(args: MartsRebuild, context: MartContext): Partial<Model> {
  const parent = parentOf(args.parent ?? "", context);
  const satellites = satellitesOf(parent, args.satellites, context);
  checkSources(parent, satellites, context);
  const describing = satellites.filter((satellite) => !tracksKeys(satellite));
  const cells = cellsOf(args, parent, describing);
  checkOutputs(cells, context);
  const keeping = describing.filter((satellite) => cells.some(({ source, isKept }) => isKept && source === satellite));
  const mart: Mart = {
    kind: "view",
    parent,
    satellites: describing,
    trackers: satellites.filter(tracksKeys).map((satellite) => trackerOf(satellite, parent, context)),
    shown: cells.filter(({ isKept }) => !isKept),
    others: keeping.map((source) => ({ source, except: [] })),
    hasHistory: false,
    lookups: [],
    moment: [],
  };
  const period = periodNames(cells.map(({ output }) => output));
  const table = describe(mart, Object.values(period));
  const view = { ...viewOf(mart, cells, table, context.model.name), validFrom: period.from, validTo: period.to };
  const columnNotes = columnNotesOf({ ...mart, others: [] }, context.model.columnNotes);
  return { table, rendering: { template: "marts/rebuild", view }, columnNotes };
}

function checkSources(parent: Source, satellites: readonly Satellite[], context: MartContext): void {
  const { name, table } = parent.model;
  if (isMart(table) || parent.loadDate === undefined)
    context.refuse({ path: ["parent"] }, `its parent ${name} has no load dates`, "Name a hub or a link.");
  const open = [parent, ...satellites].find(({ hasOthers }) => hasOthers)?.model.name;
  if (open === undefined) return;
  const hint = `List the columns in ${open}, or use a dimension with history: true.`;
  context.refuse({ path: [], text: open }, `only the warehouse knows the columns of ${open}`, hint);
}

/** An argument may name a column that is not stored, so that one can leave a payload without an edit here. */
function cellsOf(args: MartsRebuild, parent: Source, satellites: readonly Satellite[]): Cell[] {
  const byId = (given: Record<string, string> = {}) =>
    new Map(Object.entries(given).map(([name, value]) => [columnId(name), value]));
  const [outputs, types] = [byId(args.rename), byId(args.types)];
  const excluded = new Set(asList(args.exclude_columns).map(columnId));
  const order = new Map(asList(args.column_order).map((name, index) => [columnId(name), index]));
  const cellOf = (field: Field, isKept: boolean): Cell => {
    const id = columnId(field.name);
    return { ...field, output: outputs.get(id) ?? field.name, type: types.get(id), isKept };
  };
  const placeOf = ({ name }: Cell) => order.get(columnId(name)) ?? order.size;
  const loaded = loadedFields(parent, satellites);
  return [
    ...loaded.map((field) => cellOf(field, false)),
    ...keptFields(satellites, loaded).map((field) => cellOf(field, true)),
  ]
    .filter(({ name }) => !excluded.has(columnId(name)))
    .sort((a, b) => placeOf(a) - placeOf(b));
}

/** A key column that a satellite has too is read there, since the parent keeps only the first spelling from any source. */
function loadedFields(parent: Source, satellites: readonly Satellite[]): Field[] {
  const payload = satellites.flatMap(fieldsOf).filter(({ role }) => role === "payload");
  const described = new Set(payload.map(({ name }) => columnId(name)));
  const ownRoles = parent.model.table.kind === "hub" ? ["business-key"] : ["extra", "payload"];
  const own = fieldsOf(parent).filter(({ name, role }) => ownRoles.includes(role) && !described.has(columnId(name)));
  return [...own, ...payload];
}

/** A column that has moved to another satellite is read there. */
function keptFields(satellites: readonly Satellite[], loaded: readonly Field[]): Field[] {
  const isLoaded = (id: string) => loaded.some(({ name }) => columnId(name) === id);
  return satellites.flatMap((source) =>
    [...source.model.columnNotes].flatMap(([id, { name, kept }]): Field[] =>
      kept && isPlainName(name) && !isLoaded(id) ? [{ source, name, role: "payload" }] : [],
    ),
  );
}

/** A name in quotes keeps its letter case, so a table can have both `name` and `"Name"`. */
function checkOutputs(cells: readonly Cell[], context: MartContext): void {
  const spelling = ({ output }: Cell) => (isQuotedName(output) ? bareName(output) : output.toLowerCase());
  const clash = [...groupBy(cells, spelling).values()].find((alike) => alike.length > 1);
  if (!clash) return;
  const owners = listed(clash.map(({ source, name }) => `${source.model.name}.${name}`));
  const hint = "List only the satellites of one source table, and give each column a name of its own.";
  context.refuse({ path: ["satellites"] }, `${owners} would have one name`, hint, "column-clash");
}

function describe(mart: Mart, period: readonly string[]): Table {
  const copied = mart.shown.map(
    ({ source, name, output }): Column => ({ name: output, role: "payload", path: source.path, from: [name] }),
  );
  return {
    ...DERIVED,
    key: [],
    grain: [],
    columns: [...copied, ...period.map((name): Column => ({ name, role: "computed", path: ["parent"] }))],
    looksUpColumns: mart.others.map(({ source }) => source.model.name),
    isOpaque: false,
    inputs: inputsOf(mart),
    parents: [],
    formulas: [],
  };
}

function viewOf(mart: Mart, cells: readonly Cell[], table: Table, name: string) {
  const sql = new MartSql(mart);
  const keptIn = (satellite: Source) => cells.filter(({ source, isKept }) => isKept && source === satellite);
  const select = ({ source, name: stored, output, type }: Cell) => {
    const value = column(stored, sql.rowsOf(source));
    if (type !== undefined) return `cast(${value} as ${type}) as ${portableName(output)}`;
    return output === stored ? value : `${value} as ${portableName(output)}`;
  };
  return {
    ...sql.view(name, table),
    taken: false,
    lookedUp: [],
    // A hub also has the keys that other tables only refer to.
    firstsJoin: "inner",
    kept: mart.others.map(({ source }) => ({
      variable: sql.othersOf(source),
      relation: refTo(source.model),
      names: jinjaLiteral(keptIn(source).map((cell) => columnId(cell.name))),
    })),
    cells: cells.map((cell) => ({
      sql: select(cell),
      condition: cell.isKept && `${jinjaString(columnId(cell.name))} in ${sql.othersOf(cell.source)}`,
    })),
  };
}
