import { groupBy } from "../../base/collections.ts";
import { count, listed } from "../../base/words.ts";
import { bareName, columnId } from "../../syntax/sql/names.ts";
import type { Context } from "./context.ts";
import { type Index, sameText } from "./entity.ts";
import { type Given, refuse } from "./findings.ts";
import type { Hub } from "./hubs.ts";
import { inOrder, type Row } from "./row.ts";
import type { Input, Prejoin } from "./stage-needs.ts";

/** A column of a link, as one source gives it. Only a foreign key can have several inputs. */
export interface LinkColumn {
  name: Given;
  /** A child key is a column that is part of the link's key, but refers to no hub. */
  kind: "foreign-key" | "child-key" | "payload";
  hub?: Hub;
  inputs: Input[];
  rows: Row[];
}

export interface LinkContext extends Context {
  hubs: Index<Hub>;
  /** The hubs by the name of their hash key, for a row that gives only that. */
  hubsByKey: Index<Hub>;
}

/** The columns that one source's rows describe, in their sort order. */
export function linkColumns(rows: readonly Row[], context: LinkContext): LinkColumn[] {
  const mapped = inOrder(rows).map((row) => columnOf(row, context));
  const columns = [...groupBy(mapped, ({ name }) => columnId(name.text)).values()].flatMap(([first, ...others]) =>
    first ? [combined(first, others)] : [],
  );
  giveAliases(columns);
  return columns;
}

function columnOf(row: Row, context: LinkContext): LinkColumn {
  const [column, target, hubKey] = [row.requiredColumn("column"), row.column("target"), row.column("hubKey")];
  const join = prejoinOf(row, context);
  const hub = hubOf(row, context);
  const joinedName = join && (row.column("joinAlias") ?? row.requiredColumn("joinExtract"));
  if (hub) {
    const name = target ?? hubKey ?? { text: hub.hashKey.text, at: row.at("hub") };
    return { name, kind: "foreign-key", hub, inputs: [{ name: joinedName ?? column, join }], rows: [row] };
  }
  const name = target ?? joinedName ?? column;
  const kind = row.text("hashKey") ? "child-key" : "payload";
  return { name, kind, inputs: [{ name: join ? name : column, join }], rows: [row] };
}

function hubOf(row: Row, { hubs, hubsByKey, findings }: LinkContext): Hub | undefined {
  const [id, key] = [row.text("hub"), row.text("hubKey")];
  if (!id) return key && hubsByKey.find(key);
  const hub = hubs.find(id);
  const isExplained = (text: string) =>
    [hub.hashKey.text, row.text("target")?.text ?? text].some((name) => sameText(name, text));
  if (key && !isExplained(key.text))
    findings.note(`${key.text} is ignored: ${id.text} is ${hub.name}, whose hash key is ${hub.hashKey.text}.`, key.at);
  return hub;
}

function prejoinOf(row: Row, { sources }: Context): Prejoin | undefined {
  const fields = ["joinTable", "joinColumn", "joinExtract", "joinAlias"] as const;
  if (!fields.some((field) => row.text(field))) return undefined;
  return {
    table: sources.find(row.required("joinTable")),
    extract: row.requiredColumn("joinExtract").text,
    ours: [row.requiredColumn("column")],
    theirs: [row.requiredColumn("joinColumn").text],
  };
}

/** Several rows for one column are the parts of a composite key, or the conditions of one prejoin. */
function combined(first: LinkColumn, others: readonly LinkColumn[]): LinkColumn {
  const conflicting = others.find(({ hub, kind }) => hub !== first.hub || kind !== first.kind);
  if (conflicting)
    refuse(`${first.name.text} stands for two things`, conflicting.name.at, "Give each column its own name.");
  const all = [first, ...others];
  const parts = all.flatMap((column) => column.inputs);
  const inputs = withConditionsJoined(parts);
  const keys = first.hub?.businessKeys.map(({ text }) => text);
  if (inputs.length === (keys?.length ?? 1)) return { ...first, inputs, rows: all.flatMap(({ rows }) => rows) };
  const given = `${first.name.text} is made of ${count(inputs.length, "column")}`;
  const reason = keys ? `${given}, but the key of ${first.hub?.name} consists of ${listed(keys)}` : given;
  const hint =
    "Give the parts of a composite key one row each, with the same Target_Column_Physical_Name. Give each role of a hub its own.";
  return refuse(reason, (others.at(-1) ?? first).name.at, hint);
}

/** Rows that extract the same column under the same name, but join by different columns, are one prejoin. */
function withConditionsJoined(parts: readonly Input[]): Input[] {
  const inputs: Input[] = [];
  const joins = new Map<string, Prejoin>();
  for (const part of parts) {
    const { name, join } = part;
    const id = [join?.table.id, join?.extract, name.text].join().toLowerCase();
    const earlier = joins.get(id);
    const isCondition = join && earlier && !earlier.theirs.some((column) => sameText(column, join.theirs[0] ?? ""));
    if (isCondition) {
      earlier.ours.push(...join.ours);
      earlier.theirs.push(...join.theirs);
    } else inputs.push(part);
    if (join && !earlier) joins.set(id, join);
  }
  return inputs;
}

/** A prejoined key without an alias keeps its column's name, unless the link has another column of that name. */
function giveAliases(columns: readonly LinkColumn[]): void {
  const inputs = columns.flatMap((column) => column.inputs);
  const names = inputs.flatMap(({ name, join }) => [name, ...(join?.ours ?? [])]);
  const uses = groupBy(names, ({ text }) => columnId(text));
  for (const { name, kind, inputs: own, rows } of columns) {
    if (kind !== "foreign-key" || rows.some((row) => row.text("joinAlias"))) continue;
    for (const input of own) {
      const isShared = (uses.get(columnId(input.name.text))?.length ?? 0) > 1;
      const alias = `${bareName(name.text)}_${bareName(input.name.text)}`.replace(/[^\p{L}\p{N}_]/gu, "_");
      if (input.join && isShared) input.name = { text: alias, at: input.name.at };
    }
  }
}
