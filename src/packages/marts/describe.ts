import { groupBy } from "../../base/collections.ts";
import { columnId, isSameColumn } from "../../syntax/sql/names.ts";
import type { ColumnNote, Model } from "../../vault/model.ts";
import type { Column, Formula, Input, Parent, Table } from "../../vault/table.ts";
import type { Field } from "./fields.ts";
import { type Lookup, type Mart, PERIOD } from "./plan.ts";
import { memberKeyOf, type Source } from "./sources.ts";

export function describeMart(mart: Mart): Table {
  const { kind, parent, lookups, surrogateKey, hasHistory } = mart;
  const memberKey = parent.key.map((name) => outputOf(mart, { source: parent, name }) ?? name);
  const toParent: Parent = {
    columns: memberKey,
    target: { model: parent.model.name, columns: parent.key },
    path: parent.path,
  };
  return {
    kind,
    keepsHistory: false,
    rewritesRows: true,
    key: surrogateKey === undefined ? memberKey : [surrogateKey],
    grain: hasHistory ? [...memberKey, PERIOD.from] : memberKey,
    period: hasHistory ? PERIOD : undefined,
    trackedBy: trackingOf(mart),
    nullKeysAreGhosts: parent.model.table.nullKeysAreGhosts,
    columns: columnsOf(mart),
    looksUpColumns: mart.others.map(({ source }) => source.model.name),
    isOpaque: mart.others.length > 0,
    inputs: [...inputsOf(mart), ...lookups.map(lookupInput)],
    parents: [toParent, ...lookups.map(lookupParent)],
    formulas: surrogateKey === undefined ? [] : [surrogateFormula(surrogateKey, mart)],
  };
}

function trackingOf({ parent: { model: parent }, trackers }: Mart): Table["trackedBy"] {
  if (parent.table.period || (parent.table.kind === "reference" && parent.table.ghostSources)) return undefined;
  return trackers.map(({ satellite: { model, key, loadDate } }) => {
    const { status, endDate, openEnd } = model.table;
    return { model: model.name, key, loadDate, flag: status?.column, endDate, openEnd };
  });
}

function outputOf({ shown }: Mart, { source, name }: Pick<Field, "source" | "name">): string | undefined {
  return shown.find((field) => field.source === source && isSameColumn(field.name, name))?.output;
}

const lookupPath = ({ label }: Lookup) => ["dimensions", label];

function columnsOf({ parent, shown, lookups, surrogateKey, hasHistory }: Mart): Column[] {
  const surrogate: Column[] =
    surrogateKey === undefined ? [] : [{ name: surrogateKey, role: "key", path: parent.path }];
  const copied = shown.map(({ source, name, role, output }): Column => {
    const ofParent = role === "key" && surrogateKey !== undefined ? "foreign-key" : role;
    const isOwn = source === parent && role !== "load-date" && role !== "computed";
    return {
      name: output,
      role: isOwn ? ofParent : "payload",
      path: source.path,
      from: name === output && source === parent ? undefined : [name],
    };
  });
  const pointers = lookups.map(
    (lookup): Column => ({
      name: lookup.output,
      role: "foreign-key",
      path: lookupPath(lookup),
      from: lookup.dimension.table.key,
    }),
  );
  const period = (hasHistory ? Object.values(PERIOD) : []).map(
    (name): Column => ({ name, role: "computed", path: ["history"] }),
  );
  return [...surrogate, ...copied, ...pointers, ...period];
}

export function inputsOf({ parent, satellites, trackers, shown, lookups, moment }: Mart): Input[] {
  const fields = [...shown, ...moment, ...lookups.flatMap((lookup) => lookup.fields)];
  const tracking = trackers.flatMap(({ satellite, witness }) => [satellite, witness ?? []]).flat();
  const byModel = groupBy<Source, Model>([parent, ...satellites, ...tracking], ({ model }) => model);
  return [...byModel].flatMap(([model, [source]]): Input[] => {
    if (!source) return [];
    const { key, path } = source;
    const used = fields.filter((field) => field.source.model === model).map(({ name }) => name);
    const reads = [...new Set([...key, ...used])].map((name) => ({ name, path }));
    return [{ name: model.name, use: source === parent ? "rows" : "lookup", path, reads }];
  });
}

function lookupInput(lookup: Lookup): Input {
  const { name, table } = lookup.dimension;
  const path = lookupPath(lookup);
  const reads = [...table.key, ...memberKeyOf(table)].map((column) => ({ name: column, path }));
  return { name, use: "lookup", path, reads };
}

function lookupParent(lookup: Lookup): Parent {
  const { name, table } = lookup.dimension;
  return { columns: [lookup.output], target: { model: name, columns: table.key }, path: lookupPath(lookup) };
}

function surrogateFormula(name: string, { parent, hasHistory }: Mart): Formula {
  const operands = parent.key.map((text) => ({ kind: "column" as const, text }));
  const detail = hasHistory ? `a surrogate key of each ${PERIOD.from}` : "a surrogate key";
  return { name, method: "derived", step: 0, operands, detail, path: parent.path };
}

const PERIOD_NOTES = [
  { name: PERIOD.from, description: "The load date from which this row holds." },
  { name: PERIOD.to, description: "The load date from which this row no longer holds. Null while it is current." },
  { name: PERIOD.isCurrent, description: "Whether this row holds now." },
];

/** What the mart's config says of its columns, over the descriptions of the columns that they come from. */
export function columnNotesOf(mart: Mart, own: Model["columnNotes"]): Model["columnNotes"] {
  const { shown, others, lookups, surrogateKey, hasHistory } = mart;
  const inherited: ColumnNote[] = [
    ...(surrogateKey === undefined ? [] : [{ name: surrogateKey, description: "The surrogate key of this row." }]),
    ...shown.map(({ source, name, output }) => ({
      name: output,
      description: source.model.columnNotes.get(columnId(name))?.description,
    })),
    ...others.flatMap(({ source, except }) =>
      [...source.model.columnNotes].flatMap(([id, { name, description }]) =>
        except.includes(id) ? [] : { name, description },
      ),
    ),
    ...lookups.map(({ label, dimension, output }) => ({
      name: output,
      description: `The row of ${dimension.name} for ${label}. Null where it has none.`,
    })),
    ...(hasHistory ? PERIOD_NOTES : []),
  ];
  const notes = new Map(inherited.filter(({ description }) => description).map((note) => [columnId(note.name), note]));
  for (const [id, note] of own) notes.set(id, { ...note, description: note.description ?? notes.get(id)?.description });
  return notes;
}
