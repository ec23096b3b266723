import { dbmlName, dbmlString } from "../../../syntax/dbml.ts";
import { COLOURS } from "../colours.ts";
import type { Diagram, DiagramColumn, DiagramEdge, DiagramTable } from "../diagram.ts";

export function dbmlOf({ tables, edges }: Diagram): string {
  return `${[...tables.map(table), edges.map(reference).join("\n")].join("\n\n").trimEnd()}\n`;
}

function table({ name, kind, model, columns }: DiagramTable): string {
  const grain = columns.filter(({ inGrain }) => inGrain).map((found) => dbmlName(found.name));
  const lines = columns.map((found) => column(found, grain.length === 1));
  // DBML refuses a table without columns.
  if (lines.length === 0) lines.push('"(columns not known)" unknown');
  if (grain.length > 1) lines.push("indexes {", `  (${grain.join(", ")}) [pk]`, "}");
  if (model?.description) lines.push(`Note: ${dbmlString(model.description)}`);
  return `Table ${dbmlName(name)} [headercolor: ${COLOURS[kind].strong}] {\n${lines.map((line) => `  ${line}\n`).join("")}}`;
}

function column({ name, type, description, inGrain }: DiagramColumn, aloneInGrain: boolean): string {
  const settings = [
    inGrain && (aloneInGrain ? "pk" : "not null"),
    description && `note: ${dbmlString(description)}`,
  ].filter(Boolean);
  return `${dbmlName(name)} ${type ? dbmlName(type) : "unknown"}${settings.length > 0 ? ` [${settings.join(", ")}]` : ""}`;
}

function reference({ child, column: from, parent, parentColumn }: DiagramEdge): string {
  return `Ref: ${dbmlName(child)}.${dbmlName(from)} > ${dbmlName(parent)}.${dbmlName(parentColumn)}`;
}
