import { qualifiedName, type Reference, type SourceTable } from "../../load/sources/table.ts";
import { type Omission, type ResolvedReference, resolveReference, type Shape, type ShapeOf } from "./references.ts";

export interface TableDesign {
  table: SourceTable;
  shape: Shape;
  /** The references that identify a row of a link's table. */
  joins: ResolvedReference[];
  /** The other references, which get a link each. */
  others: ResolvedReference[];
}

interface VaultDesign {
  designs: TableDesign[];
  omissions: Omission[];
}

export function designTables(tables: readonly SourceTable[], shapeOf: ShapeOf): VaultDesign {
  const omissions: Omission[] = [];
  const designs = tables.flatMap((table): TableDesign[] => {
    const shape = shapeOf(table);
    if (!shape) {
      omissions.push(keyless(table));
      return [];
    }
    const outcomes = table.references.map((reference) => resolveReference(table, reference, shapeOf));
    omissions.push(...outcomes.filter((outcome) => "reason" in outcome));
    const relationships = outcomes.filter((outcome) => "reference" in outcome);
    const isJoin = (reference: Reference) => shape.joins.includes(reference);
    const joins = relationships.filter(({ reference }) => isJoin(reference));
    return [{ table, shape, joins, others: relationships.filter(({ reference }) => !isJoin(reference)) }];
  });
  return { designs, omissions };
}

function keyless(table: SourceTable): Omission {
  const hint = `Mark its key in ${table.file}, or name it with --business-key ${table.name}=COLUMNS.`;
  return { table, subject: qualifiedName(table), reason: "it has no key", hint };
}
