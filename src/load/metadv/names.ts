import { isReserved } from "../../dbt/warehouses/reserved-words.ts";
import { bareName, isPlainName, isQuotedName } from "../../syntax/sql/names.ts";
import type { Target } from "../../vault/entities.ts";

/** `customer_id`, or `customer_id_1` and `customer_id_2` for a key of two parts. */
export function businessKey(label: string, parts: number): string[] {
  return parts === 1 ? [`${label}_id`] : Array.from({ length: parts }, (_, i) => `${label}_id_${i + 1}`);
}

export function isSelfLink({ entities }: Target): boolean {
  return new Set(entities).size < entities.length;
}

/** The names of a relation's entities in its columns. In a self-link all are numbered, even one that occurs once. */
export function roleLabels(relation: Target): readonly string[] {
  if (!isSelfLink(relation)) return relation.entities;
  const seen = new Map<string, number>();
  return relation.entities.map((entity) => {
    seen.set(entity, (seen.get(entity) ?? 0) + 1);
    return `${entity}_${seen.get(entity)}`;
  });
}

export function foreignKeys(relation: Target): string[] {
  return roleLabels(relation).map((label) => `${relation.name}_${label}_hk`);
}

/** Whether SQL takes a source's column only in quotes that it lacks. */
export function needsQuotes(column: string): boolean {
  return !isQuotedName(column) && (!isPlainName(column) || isReserved(column));
}

/** A name that needs no quotes: `Order Date` becomes `Order_Date`, and `group` becomes `group_`. */
export function plainName(name: string): string {
  if (isPlainName(name) && !isReserved(name)) return name;
  const plain = bareName(name)
    .trim()
    .replace(/[^\p{L}\p{N}_]+/gu, "_")
    .replace(/^(?=\p{N})/u, "_");
  return isReserved(plain) ? `${plain}_` : plain;
}
