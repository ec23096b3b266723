// Analytixus says the same things by the same names in its JSON and in DnAML's options.
import type { Location } from "../../base/diagnostics/diagnostic.ts";
import type { Options, SourceColumn, SourceTable } from "./table.ts";
import { parseType } from "./types.ts";
import { commentIn, fieldId, flagIn, numberIn } from "./values.ts";

/** Named values, in any letter case. What is never asked for is left as free options. */
export class Attributes {
  readonly #values = new Map<string, [key: string, value: string]>();

  constructor(
    values: Options,
    private readonly owner: string,
    private readonly at: () => Location,
  ) {
    for (const key in values) this.#values.set(idOf(key), [key, values[key]?.trim() ?? ""]);
  }

  /** The first of these that has a value. */
  take(...names: string[]): string | undefined {
    let found: string | undefined;
    for (const id of names.map(idOf)) {
      found ||= this.#values.get(id)?.[1];
      this.#values.delete(id);
    }
    return found || undefined;
  }

  flag(...names: string[]): boolean | undefined {
    return flagIn(this.take(...names), () => [`${names[0]} of ${this.owner}`, this.at()]);
  }

  number(...names: string[]): number | undefined {
    return numberIn(this.take(...names), () => [`${names[0]} of ${this.owner}`, this.at()]);
  }

  comment(): string | undefined {
    return commentIn(this.take("Description", "Comment"));
  }

  rest(): Options {
    return Object.fromEntries(this.#values.values());
  }
}

/** Every column has the same few keys. */
const ids = new Map<string, string>();
const REMEMBERED = 1000;

function idOf(key: string): string {
  const id = ids.get(key) ?? (fieldId(key) || key);
  if (ids.size < REMEMBERED) ids.set(key, id);
  return id;
}

export interface DescribedColumn {
  column: SourceColumn;
  ordinal?: number;
  isPrimary?: boolean;
  isUnique?: boolean;
  /** Analytixus marks a view's key like this, where there is no primary one. */
  isKey?: boolean;
}

export function describedColumn(name: string, typed: string, attributes: Attributes): DescribedColumn {
  const length = attributes.number("Length");
  // Some exports give a decimal's digits as its Length.
  const sizes = { length, precision: attributes.number("Precision") ?? length, scale: attributes.number("Scale") };
  const column: SourceColumn = {
    name,
    type: parseType(typed, sizes),
    nullable: attributes.flag("IsNullable"),
    comment: attributes.comment(),
    isBusinessKey: attributes.flag("IsBK") || undefined,
    isTechnical: attributes.flag("IsTechnical") || undefined,
    default: attributes.take("Default", "DefaultValue"),
  };
  const [isPrimary, isKey, isUnique] = ["IsPK", "IsKey", "IsUnique"].map((flag) => attributes.flag(flag));
  const ordinal = attributes.number("Ordinal");
  column.options = attributes.rest();
  // Length is also a time's digits, which a pack of the user's may want.
  if (length !== undefined && !column.type.length && !column.type.precision) column.options.Length = String(length);
  return { column, ordinal, isPrimary, isKey, isUnique };
}

/** A table's columns in the order of their ordinals, and the keys that they are marked with. */
export function columnsAndKeys(
  described: readonly DescribedColumn[],
): Pick<SourceTable, "columns" | "primaryKey" | "uniqueKeys"> {
  const ordered = described
    .map((found, index) => ({ ...found, ordinal: found.ordinal ?? index + 1 }))
    .sort((a, b) => a.ordinal - b.ordinal);
  const marked = (flag: "isPrimary" | "isUnique" | "isKey") =>
    ordered.filter((found) => found[flag]).map(({ column }) => column.name);
  const [primaryKey, key] = [marked("isPrimary"), marked("isKey")];
  const singles = marked("isUnique").map((name) => [name]);
  const keyStandsIn = primaryKey.length === 0 && key.length > 0;
  return {
    columns: ordered.map(({ column }) => column),
    primaryKey,
    uniqueKeys: keyStandsIn ? [key, ...singles.filter(([name]) => key.join() !== name)] : singles,
  };
}
