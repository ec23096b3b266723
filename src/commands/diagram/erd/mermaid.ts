import { mermaidText, mermaidWord } from "../../../syntax/mermaid.ts";
import { COLOURS } from "../colours.ts";
import type { Diagram, DiagramColumn, DiagramEdge, DiagramTable } from "../diagram.ts";

export function mermaidOf({ tables, edges }: Diagram): string {
  const kinds = [...new Set(tables.map(({ kind }) => kind))];
  const styles = kinds.map(
    (kind) => `classDef ${kind} fill:${COLOURS[kind].fill},stroke:${COLOURS[kind].strong},color:#1b1f24`,
  );
  const lines = [...tables.flatMap(entity), ...edges.map(relationship), ...styles];
  return `erDiagram\n${lines.map((line) => `  ${line}\n`).join("")}`;
}

/** An entity has no place for a description, so that becomes a comment. */
function entity({ name, kind, model, columns }: DiagramTable): string[] {
  const comment = model?.description ? [`%% ${mermaidText(model.description)}`] : [];
  return [...comment, `"${mermaidText(name)}":::${kind} {`, ...columns.map(attribute), "}"];
}

function attribute({ name, type = "unknown", description, inGrain, isReference }: DiagramColumn): string {
  const word = mermaidWord(name);
  const keys = [inGrain && "PK", isReference && "FK"].filter(Boolean).join(", ");
  const comment = mermaidText([word !== name && name, description].filter(Boolean).join(" - "));
  return `  ${[mermaidWord(type), word, keys, comment && `"${comment}"`].filter(Boolean).join(" ")}`;
}

function relationship({ child, column, parent }: DiagramEdge): string {
  return `"${mermaidText(child)}" }o--|| "${mermaidText(parent)}" : "${mermaidText(column)}"`;
}
